//! What the mouse does on a text.

use std::time::{Duration, Instant};

use ratatui::layout::Position;

use crate::editor::{folding, motion};
use crate::ide::actions::breakpoints;
use crate::ide::command::{Command, Mode};
use crate::ide::component::{Context, Response};
use crate::ide::input::{Mouse, MouseAction};
use crate::ide::paint::WHEEL_ROWS;
use crate::ide::tab::Tab;

/// Clicks on one cell that are closer than this make a double or a triple click.
const MULTIPLE_CLICK_TIME: Duration = Duration::from_millis(400);

#[derive(Default)]
pub struct Pointer {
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

impl Pointer {
    /// Carries on a selection, wherever the mouse has gone.
    pub fn drag(&mut self, mouse: Mouse, context: &mut Context) -> Response {
        if matches!(mouse.action, MouseAction::Press | MouseAction::Release) {
            self.is_selecting = false;
        }
        let is_dragging = mouse.action == MouseAction::Drag && self.is_selecting;
        if is_dragging && let Some(tab) = context.workspace.tabs.shown_mut() {
            let offset = tab.viewport.offset_at(&tab.document, mouse.cell);
            tab.document.extend_to(offset);
            tab.viewport.hold(&tab.document);
        }
        Response::consumed_if(is_dragging)
    }

    /// Acts on a click in the text on screen, or in its gutter.
    pub fn click(&mut self, mouse: Mouse, context: &mut Context) {
        let count = self.count_click(mouse.cell, context.workspace.environment.host.now());
        let Some(tab) = context.workspace.tabs.shown_mut() else {
            return;
        };
        let document = &mut tab.document;
        let viewport = &mut tab.viewport;
        if let Some(line) = viewport.fold_at(document, mouse.cell) {
            folding::unfold(document, line);
            return;
        }
        if viewport.gutter.contains(mouse.cell) {
            if let Some(row) = viewport.row_at(document, mouse.cell.y) {
                context.defer(move |app| breakpoints::toggle_by_click(app, row.line));
            }
            return;
        }
        let offset = viewport.offset_at(document, mouse.cell);
        match count {
            1 if mouse.shift => document.extend_to(offset),
            1 => document.move_to(offset),
            2 => motion::select_word(document, offset),
            _ => motion::select_line(document, document.text().line_of(offset)),
        }
        viewport.hold(document);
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

pub fn scroll(tab: &mut Tab, mouse: Mouse) {
    match mouse.action {
        MouseAction::ScrollLeft => tab.viewport.scroll_sideways(-WHEEL_ROWS),
        MouseAction::ScrollRight => tab.viewport.scroll_sideways(WHEEL_ROWS),
        MouseAction::ScrollUp | MouseAction::ScrollDown => {
            tab.viewport
                .scroll(&tab.document, mouse.wheel() * WHEEL_ROWS);
        }
        _ => {}
    }
}
