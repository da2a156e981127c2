//! The things that a user does, in the IDE's own terms.

mod key;
mod mouse;
mod queue;

pub use self::key::{Key, KeyCode};
pub use self::mouse::{Mouse, MouseAction};
pub(super) use self::queue::{Burst, InputQueue};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    Key(Key),
    /// Pasted text, whose lines end in a line feed alone.
    Paste(String),
    Mouse(Mouse),
    FocusGained,
}
