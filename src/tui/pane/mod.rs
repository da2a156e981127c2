//! What can be shown under the text, one at a time.

mod cost;
mod derivation;
mod output;
mod tests;

use crossterm::event::MouseEvent;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

pub use self::cost::CostPane;
pub use self::derivation::DerivationPane;
pub use self::output::OutputPane;
pub use self::tests::TestsPane;
use super::Look;
use super::input::Key;
use super::widget::Hint;
use crate::diagnostic::Diagnostic;
use crate::text::{Lang, Span, Text};

/// What a pane asks of the editor. Its spans are those of the text that it was opened on.
pub enum Request {
    /// The key means nothing to the pane.
    Ignored,
    Nothing,
    /// Put the cursor there, and give the keys back to the text.
    GoTo(Span),
    /// Mark the error that stopped a run.
    Mark(Diagnostic),
    /// Debug this call.
    Debug(String),
    /// Save this text, offering this name.
    Export(String, String),
    /// Report a fault of ours.
    Fault(Text),
}

pub trait Pane {
    fn title(&self, lang: Lang) -> String;

    /// The rows that it would like inside its frame, given the room that it shares with the text.
    fn height(&self, shared: Rect, look: Look) -> u16;

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look);

    fn key(&mut self, key: Key) -> Request;

    fn mouse(&mut self, mouse: MouseEvent) -> Request;

    /// The keys that it takes while it has the focus.
    fn hints(&self, lang: Lang) -> Vec<Hint>;

    /// Takes its worker's news.
    fn poll(&mut self) -> Request {
        Request::Nothing
    }

    fn is_busy(&self) -> bool {
        false
    }

    fn stop(&mut self) {}

    /// The part of the source that it is speaking of.
    fn subject(&self) -> Option<Span> {
        None
    }

    /// The call that the debug command should start while this pane has the focus.
    fn call_to_debug(&self) -> Option<String> {
        None
    }
}
