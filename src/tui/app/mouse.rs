//! Clicks, drags and the wheel.

use std::time::{Duration, Instant};

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::App;
use super::tab::Tab;
use crate::tui::command::Command;
use crate::tui::view::bars::Target;
use crate::tui::widget::{WHEEL_ROWS, pointer};

const MULTIPLE_CLICK: Duration = Duration::from_millis(400);

#[derive(Default)]
pub struct Clicks {
    /// Where and when the last one was, and how many came straight before it.
    last: Option<(Position, Instant, usize)>,
    /// Whether the button went down on the text and has not come up.
    is_selecting: bool,
}

impl Clicks {
    /// 0 for a single click, 1 for a double one, 2 for a triple one.
    fn repeats(&mut self, cell: Position, now: Instant) -> usize {
        let previous = self
            .last
            .filter(|&(place, time, _)| place == cell && now.duration_since(time) < MULTIPLE_CLICK);
        let repeats = previous.map_or(0, |(_, _, repeats)| (repeats + 1) % 3);
        self.last = Some((cell, now, repeats));
        repeats
    }
}

fn hit<T: Copy>(targets: &[Target<T>], cell: Position) -> Option<T> {
    targets
        .iter()
        .find(|(place, _)| place.contains(cell))
        .map(|&(_, meaning)| meaning)
}

impl App {
    pub(super) fn mouse(&mut self, mouse: MouseEvent, at: Instant) {
        let (cell, is_click) = (
            pointer(mouse),
            mouse.kind == MouseEventKind::Down(MouseButton::Left),
        );
        if is_click {
            (self.message, self.clicks.is_selecting) = (None, false);
        }
        if let Some(overlay) = self.overlays.last_mut() {
            let response = overlay.widget.mouse(mouse);
            self.respond(response);
        } else if mouse.kind == MouseEventKind::Drag(MouseButton::Left) && self.clicks.is_selecting
        {
            self.drag(cell);
        } else if let Some(command) = hit(&self.places.commands, cell).filter(|_| is_click) {
            self.execute(command);
        } else if let Some(index) = hit(&self.places.tabs, cell).filter(|_| is_click) {
            if index != self.active {
                self.activate(index);
            }
        } else if self.tabs.is_empty() {
            let response = self.welcome().mouse(mouse);
            self.welcome_response(&response);
        } else if self.completion_mouse(mouse) {
            // It has been used.
        } else if let Some(open) = self
            .pane
            .as_mut()
            .filter(|_| self.places.pane.contains(cell))
        {
            open.is_focused |= is_click;
            let request = open.pane.mouse(mouse);
            self.grant(request);
        } else if self.places.source.contains(cell) {
            self.source_mouse(mouse, at);
        } else if let Some(debugging) = &mut self.debugging {
            debugging.view.mouse(mouse);
        }
    }

    fn source_mouse(&mut self, mouse: MouseEvent, at: Instant) {
        if mouse.kind == MouseEventKind::Down(MouseButton::Left) {
            return self.click(mouse, at);
        }
        let Some(Tab {
            document, viewport, ..
        }) = self.shown_tab_mut()
        else {
            return;
        };
        match mouse.kind {
            MouseEventKind::ScrollUp => viewport.scroll(document, -WHEEL_ROWS),
            MouseEventKind::ScrollDown => viewport.scroll(document, WHEEL_ROWS),
            MouseEventKind::ScrollLeft => {
                viewport.left = viewport.left.saturating_add_signed(-WHEEL_ROWS)
            }
            MouseEventKind::ScrollRight => {
                viewport.left = viewport.left.saturating_add_signed(WHEEL_ROWS)
            }
            _ => return,
        }
        self.leave_typing();
    }

    fn click(&mut self, mouse: MouseEvent, at: Instant) {
        self.leave_typing();
        self.close_find();
        self.pane
            .iter_mut()
            .for_each(|open| open.is_focused = false);
        self.debugging
            .iter_mut()
            .for_each(|debugging| debugging.view.focus_source());
        let cell = pointer(mouse);
        let repeats = self.clicks.repeats(cell, at);
        let Some(Tab {
            document, viewport, ..
        }) = self.shown_tab_mut()
        else {
            return;
        };
        let (line, offset) = (viewport.line_at(cell.y), viewport.offset_at(document, cell));
        if viewport.gutter.contains(cell) {
            self.tour
                .iter_mut()
                .for_each(|(_, tour)| tour.observe(Command::Breakpoint));
            return self.toggle_breakpoint(Some(line));
        }
        match repeats {
            0 => document.move_to(offset, mouse.modifiers.contains(KeyModifiers::SHIFT)),
            1 => document.select_word(offset),
            _ => document.select_line(line),
        }
        viewport.hold(document);
        self.clicks.is_selecting = true;
        if mouse.modifiers.contains(KeyModifiers::CONTROL) && self.debugging.is_none() {
            self.execute(Command::Definition);
        }
    }

    fn drag(&mut self, cell: Position) {
        if let Some(Tab {
            document, viewport, ..
        }) = self.shown_tab_mut()
        {
            document.move_to(viewport.offset_at(document, cell), true);
            viewport.hold(document);
        }
    }
}
