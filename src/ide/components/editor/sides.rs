//! Sharing the editor's room between two files.

use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::widgets::{Block, Borders, Widget};

use crate::ide::frame::Frame;
use crate::ide::paint::{self, area};
use crate::ide::tab::Tab;
use crate::ide::tabs::Side;
use crate::ide::theme::Role;

/// A smaller editor shows only the active file.
const MIN_WIDTH: u16 = 40;
const MIN_HEIGHT: u16 = 2;

/// The room for each text, under its name.
pub struct Sides {
    pub active: Rect,
    pub other: Rect,
}

/// Divides the frame's free room, and draws the names and the line between the two texts.
pub fn divide(active: &Tab, other: &Tab, other_side: Side, frame: &mut Frame) -> Option<Sides> {
    if frame.free.width < MIN_WIDTH || frame.free.height < MIN_HEIGHT {
        return None;
    }
    let [left, divider, right] = Layout::horizontal([
        Constraint::Fill(1),
        Constraint::Length(1),
        Constraint::Fill(1),
    ])
    .areas(frame.free);
    Block::new()
        .borders(Borders::LEFT)
        .border_style(frame.look.style(Role::Border))
        .render(divider, frame.buffer);
    let (active_room, other_room) = match other_side {
        Side::Left => (right, left),
        Side::Right => (left, right),
    };
    Some(Sides {
        active: draw_name(active, true, active_room, frame),
        other: draw_name(other, false, other_room, frame),
    })
}

/// Gives the room under the name.
fn draw_name(tab: &Tab, is_active: bool, room: Rect, frame: &mut Frame) -> Rect {
    let look = frame.look;
    let role = if is_active { Role::Title } else { Role::Muted };
    paint::pane_border(is_active, look)
        .borders(Borders::TOP)
        .title(look.span(format!(" {} ", tab.name(look.lang)), role))
        .render(area::row(room, 0), frame.buffer);
    area::below(room, 1)
}
