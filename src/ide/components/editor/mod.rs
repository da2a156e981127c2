//! The text on screen: typing, moving, and selecting with the mouse.

mod gutter;
mod keys;
mod source;
mod styles;
mod viewport;

use std::time::{Duration, Instant};

use ratatui::layout::Position;

pub use self::keys::{move_cursor, text_key, type_burst};
pub use self::viewport::{Inlay, Viewport};
use crate::editor::{editing, motion};
use crate::ide::actions::{breakpoints, files};
use crate::ide::command::{Command, Mode};
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::{Frame, Notes};
use crate::ide::input::{Key, KeyCode, Mouse, MouseAction};
use crate::ide::paint::{self, WHEEL_ROWS, report};
use crate::ide::workspace::Workspace;

/// Clicks on one cell that are closer than this make a double or a triple click.
const MULTIPLE_CLICK_TIME: Duration = Duration::from_millis(400);

#[derive(Default)]
pub struct Editor {
    last_click: Option<Click>,
    /// Whether the button went down on the text and has not come up.
    is_selecting: bool,
}

#[derive(Clone, Copy)]
struct Click {
    cell: Position,
    time: Instant,
    /// 1 for a single click, 2 for a double one, 3 for a triple one.
    count: usize,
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
        if matches!(mouse.action, MouseAction::Press | MouseAction::Release) {
            self.is_selecting = false;
        }
        let is_dragging = mouse.action == MouseAction::Drag && self.is_selecting;
        if !is_dragging && !context.workspace.tabs.is_drawn_at(mouse.cell) {
            return Response::Ignored;
        }
        if mouse.is_click() {
            self.click(mouse, context);
        } else if let Some(tab) = context.workspace.tabs.shown_mut() {
            let viewport = &mut tab.viewport;
            match mouse.action {
                MouseAction::Drag if is_dragging => {
                    tab.document
                        .extend_to(viewport.offset_at(&tab.document, mouse.cell));
                    viewport.hold(&tab.document);
                }
                MouseAction::ScrollLeft => viewport.scroll_sideways(-WHEEL_ROWS),
                MouseAction::ScrollRight => viewport.scroll_sideways(WHEEL_ROWS),
                _ => viewport.scroll(&tab.document, mouse.wheel() * WHEEL_ROWS),
            }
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
        let shows_inlays = workspace.preferences.settings.inlay_hints;
        let Some(tab) = workspace.tabs.shown_mut() else {
            return;
        };
        let cut_message = source::draw(tab, shows_inlays, frame);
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
        paint::overflow(&notes, cursor_row, frame.free, frame.buffer, frame.look);
    }
}

impl Editor {
    fn click(&mut self, mouse: Mouse, context: &mut Context) {
        let count = self.count_click(mouse.cell, context.workspace.environment.host.now());
        let Some(tab) = context.workspace.tabs.shown_mut() else {
            return;
        };
        let line = tab.viewport.line_at(mouse.cell.y);
        if tab.viewport.gutter.contains(mouse.cell) {
            context.defer(move |app| breakpoints::toggle_by_click(app, line));
            return;
        }
        let document = &mut tab.document;
        let offset = tab.viewport.offset_at(document, mouse.cell);
        match count {
            1 if mouse.shift => document.extend_to(offset),
            1 => document.move_to(offset),
            2 => motion::select_word(document, offset),
            _ => motion::select_line(document, line),
        }
        tab.viewport.hold(document);
        self.is_selecting = true;
        if mouse.ctrl && context.workspace.mode == Mode::Editing {
            context.defer(|app| app.execute(Command::Definition));
        }
    }

    fn count_click(&mut self, cell: Position, time: Instant) -> usize {
        let count = match self.last_click {
            Some(last) if last.cell == cell && time - last.time < MULTIPLE_CLICK_TIME => {
                last.count % 3 + 1
            }
            _ => 1,
        };
        self.last_click = Some(Click { cell, time, count });
        count
    }
}
