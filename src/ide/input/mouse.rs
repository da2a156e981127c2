//! Clicks, drags and the wheel.

use ratatui::layout::Position;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mouse {
    pub action: MouseAction,
    pub cell: Position,
    pub ctrl: bool,
    pub shift: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MouseAction {
    /// The left button went down.
    Press,
    /// The pointer moved with the left button down.
    Drag,
    Release,
    /// Another button went down, which only dismisses popups.
    OtherPress,
    ScrollUp,
    ScrollDown,
    ScrollLeft,
    ScrollRight,
}

impl Mouse {
    pub fn new(action: MouseAction, cell: Position) -> Mouse {
        Mouse {
            action,
            cell,
            ctrl: false,
            shift: false,
        }
    }

    pub fn is_click(self) -> bool {
        self.action == MouseAction::Press
    }

    /// The turn of the wheel: -1 for up, 1 for down, and 0 for any other action.
    pub fn wheel(self) -> isize {
        match self.action {
            MouseAction::ScrollUp => -1,
            MouseAction::ScrollDown => 1,
            _ => 0,
        }
    }
}
