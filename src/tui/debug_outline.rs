//! The shape of the debugging panes, which will take the place of this file.

use super::{Look, Waker, command::Spec};
use crate::debugger::{Direction, Stride};
use crate::text::{SourceFile, Span, Text};
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DebugCommand {
    Step(Stride, Direction),
}
pub static COMMANDS: &[Spec<DebugCommand>] = &[Spec::new(
    DebugCommand::Step(Stride::Continue, Direction::Forward),
    "continue",
    &["c"],
    ["Continue", "Continuar"],
)];
pub struct Location {
    pub file: std::sync::Arc<SourceFile>,
    pub statement: Span,
    pub expression: Option<Span>,
    pub note: Option<Text>,
    pub error: Option<crate::diagnostic::Diagnostic>,
}
pub struct DebugView;
impl DebugView {
    pub fn start(
        _: Box<dyn crate::debugger::Execution>,
        _: &[crate::editor::Breakpoint],
        _: Waker,
    ) -> std::io::Result<Self> {
        Ok(DebugView)
    }
    pub fn poll(&mut self) {}
    pub fn command(&mut self, _: DebugCommand) -> Option<Text> {
        None
    }
    pub fn answer(&mut self, _: DebugCommand, _: &str) {}
    pub fn set_breakpoints(&mut self, _: &[crate::editor::Breakpoint]) {}
    pub fn mouse(&mut self, _: crossterm::event::MouseEvent) -> bool {
        false
    }
    pub fn escape(&mut self) -> bool {
        false
    }
    pub fn is_busy(&self) -> bool {
        false
    }
    pub fn source_has_focus(&self) -> bool {
        true
    }
    pub fn focus_source(&mut self) {}
    pub fn run_to(&mut self, _: usize) {}
    pub fn message(&self) -> Option<Text> {
        None
    }
    pub fn hints(&self) -> Vec<DebugCommand> {
        vec![]
    }
    pub fn location(&self) -> Option<Location> {
        None
    }
    pub fn draw(
        &mut self,
        a: ratatui::layout::Rect,
        _: &mut ratatui::buffer::Buffer,
        _: Look,
    ) -> ratatui::layout::Rect {
        a
    }
}
