//! The lines at the top and the bottom of the screen.

mod file_bar;
mod hint_line;
mod status_line;

use ratatui::layout::Rect;

pub use self::file_bar::FileBar;
pub use self::hint_line::HintLine;
pub use self::status_line::StatusLine;
use crate::ide::input::Mouse;

/// The meaning of the place that `mouse` clicks on, among those of the last frame.
fn clicked<T: Copy>(targets: &[(Rect, T)], mouse: Mouse) -> Option<T> {
    if !mouse.is_click() {
        return None;
    }
    let &(_, meaning) = targets
        .iter()
        .find(|(place, _)| place.contains(mouse.cell))?;
    Some(meaning)
}
