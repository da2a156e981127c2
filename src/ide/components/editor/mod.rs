//! The text on screen: typing, moving, and selecting with the mouse.

mod gutter;
mod keys;
mod painter;
mod pointer;
mod sides;
mod source;
mod styles;
mod viewport;

use ratatui::layout::Rect;

pub use self::keys::{move_cursor, text_key, type_burst};
use self::pointer::Pointer;
use self::source::View;
pub use self::viewport::{Inlay, Viewport};
use crate::editor::editing;
use crate::ide::actions::files;
use crate::ide::command::Mode;
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::{Frame, Notes};
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::paint::{self, report};
use crate::ide::workspace::Workspace;

#[derive(Default)]
pub struct Editor {
    pointer: Pointer,
    /// The place of the file beside the active one. It is empty while only one is drawn.
    beside_area: Rect,
}

impl Component for Editor {
    fn layer(&self) -> Layer {
        Layer::Text
    }

    fn key(&mut self, key: Key, context: &mut Context) -> Response {
        if key.code == KeyCode::Esc || context.workspace.bound_command(key).is_some() {
            return Response::Ignored;
        }
        if let Some(motion) = keys::selecting_motion(key, context.workspace) {
            context.defer(move |app| move_cursor(app, motion, true));
        } else if key.alt && matches!(key.code, KeyCode::Char(_)) {
            return Response::Ignored;
        } else {
            context.defer(move |app| text_key(app, key));
        }
        Response::Consumed
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) -> Response {
        if self.pointer.drag(mouse, context) == Response::Consumed {
            return Response::Consumed;
        }
        if self.beside_area.contains(mouse.cell) {
            self.mouse_beside(mouse, context);
        } else if !context.workspace.tabs.is_drawn_at(mouse.cell) {
            return Response::Ignored;
        } else if mouse.is_click() {
            self.pointer.click(mouse, context);
        } else if let Some(tab) = context.workspace.tabs.shown_mut() {
            pointer::scroll(tab, mouse);
        }
        Response::Consumed
    }

    fn paste(&mut self, text: &str, context: &mut Context) -> Response {
        let text = text.to_owned();
        context.defer(move |app| {
            files::new_if_none(app);
            app.workspace
                .edit(|document| editing::paste(document, &text));
        });
        Response::Consumed
    }

    fn draw(&mut self, frame: &mut Frame, workspace: &mut Workspace) {
        let area = self.draw_beside(frame, workspace).unwrap_or(frame.free);
        let view = View::of(area, true, workspace);
        let Some(tab) = workspace.tabs.shown_mut() else {
            return;
        };
        let cut_message = source::draw(tab, view, frame);
        frame.cursor = tab.cursor_cell();

        let mut notes = Vec::new();
        if frame.decorations.notes != Notes::Nothing {
            notes.extend(cut_message);
        }
        if frame.decorations.notes == Notes::MessageAndHelp
            && let Some(problem) = tab.problem_at_cursor()
            && problem.span.touches(tab.document.cursor() as u32)
        {
            notes.extend(report::help(problem, "", frame.look));
        }
        let cursor_row = frame.cursor.map(|cell| cell.y);
        paint::overflow(&notes, cursor_row, area, frame.buffer, frame.look);
    }
}

impl Editor {
    /// Draws the file beside the active one, and gives the room that is left for that.
    fn draw_beside(&mut self, frame: &mut Frame, workspace: &mut Workspace) -> Option<Rect> {
        self.beside_area = Rect::ZERO;
        // The debugger needs the room.
        if workspace.mode == Mode::Debugging {
            return None;
        }
        let tabs = &workspace.tabs;
        let beside = tabs.beside()?;
        let sides = sides::divide(
            tabs.active()?,
            &tabs.all()[beside.index],
            beside.side,
            frame,
        )?;
        let view = View::of(sides.other, false, workspace);
        source::draw(&mut workspace.tabs.all_mut()[beside.index], view, frame);
        self.beside_area = sides.other;
        Some(sides.active)
    }

    /// The wheel scrolls the other file. A click makes it the active one, and then acts in it.
    fn mouse_beside(&mut self, mouse: Mouse, context: &mut Context) {
        let tabs = &mut context.workspace.tabs;
        let Some(beside) = tabs.beside() else { return };
        if !mouse.is_click() {
            pointer::scroll(&mut tabs.all_mut()[beside.index], mouse);
            return;
        }
        self.beside_area = Rect::ZERO;
        context.defer(move |app| {
            files::switch_to(app, beside.index);
            app.point(mouse);
        });
    }
}
