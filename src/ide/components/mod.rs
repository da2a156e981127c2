//! Everything on screen. Each part is a [`Component`](super::component::Component).

pub mod assist;
mod bars;
mod coach;
pub mod debugger;
pub mod editor;
mod find_bar;
mod line_counter;
pub mod pane;
mod pane_selection;
pub mod popups;
pub mod tour;
mod welcome;

pub use self::bars::{FileBar, HintLine, StatusLine};
pub use self::coach::Coach;
pub use self::editor::Editor;
pub use self::find_bar::FindBar;
pub use self::line_counter::LineCounter;
pub use self::pane_selection::PaneSelection;
pub use self::welcome::Welcome;
