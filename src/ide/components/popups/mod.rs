//! Components that are drawn over everything else, and keep the keyboard until they close.

mod dialog;
mod pager;
mod picker;
mod prompt;

use ratatui::layout::{Margin, Rect};
use ratatui::widgets::{Block, Widget};

pub use self::dialog::{Answer, Dialog};
pub use self::pager::Pager;
pub use self::picker::{Item, Picker, rank};
pub use self::prompt::Prompt;
use crate::ide::command::{Command, Hint};
use crate::ide::component::{Context, Response};
use crate::ide::frame::{Frame, Notes};
use crate::ide::input::{Key, KeyCode, Mouse, MouseAction};
use crate::ide::paint::{self, area::cells};
use crate::ide::theme::Role;

/// The columns that a popup's border and padding take.
const BORDER_COLUMNS: u16 = 4;

/// Handles a key that a popup has no use for, when the popup must be answered or cancelled.
fn hold_key(key: Key, context: &mut Context) -> Response {
    if key.code == KeyCode::Esc {
        context.close();
        return Response::Consumed;
    }
    match context.workspace.bound_command(key) {
        Some(Command::Paste) => Response::Ignored,
        // These commands must work from anywhere.
        Some(Command::Quit | Command::Save | Command::Palette) => {
            context.close();
            Response::Ignored
        }
        None if key.alt => {
            context.defer(move |app| app.press_as_escape_and_key(key));
            Response::Consumed
        }
        _ => Response::Consumed,
    }
}

/// Handles such a key when the popup only informs: it closes, and the key does its usual work.
fn give_way(key: Key, context: &mut Context) -> Response {
    context.close();
    Response::consumed_if(key.code == KeyCode::Esc)
}

fn is_click_outside(mouse: Mouse, popup: Rect) -> bool {
    matches!(mouse.action, MouseAction::Press | MouseAction::OtherPress)
        && !popup.contains(mouse.cell)
}

/// Takes the hint line, and keeps the editor's advice from competing with the popup.
fn take_focus(frame: &mut Frame, hints: Vec<Hint>) {
    frame.offer_hints(hints);
    frame.limit_notes(Notes::Message);
}

/// The widest inside that a popup can have, up to `wanted`.
fn inner_width(wanted: u16, frame: &Frame) -> u16 {
    wanted.min(frame.regions.popups.width.saturating_sub(BORDER_COLUMNS))
}

/// The place of a popup with `width` by `height` cells inside: centred, and near the top.
fn centred(width: u16, height: usize, room: Rect) -> Rect {
    let width = width.saturating_add(BORDER_COLUMNS).min(room.width);
    let height = cells(height + 2).min(room.height);
    let x = room.x + (room.width - width) / 2;
    let y = room.y + (room.height - height).min(1);
    Rect::new(x, y, width, height)
}

/// Draws a popup's border, and gives the area inside its padding.
fn draw_border(title: &str, area: Rect, frame: &mut Frame) -> Rect {
    let look = frame.look;
    paint::clear(area, Role::Popup, frame.buffer, look);
    Block::bordered()
        .border_style(look.style(Role::BorderFocused))
        .title(look.span(format!(" {title} "), Role::Title))
        .render(area, frame.buffer);
    // The cursor of the text beneath must not show through.
    frame.cursor = None;
    area.inner(Margin::new(BORDER_COLUMNS / 2, 1))
}
