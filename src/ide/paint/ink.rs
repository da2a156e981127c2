//! The theme's colours for the debugger's drawings.

use ratatui::text::Line;

use super::Look;
use crate::debugger::drawing::{Ink, Run};
use crate::ide::theme::Role;

impl Look<'_> {
    /// A row of a drawing.
    pub fn inked(self, run: Run) -> Line<'static> {
        run.into_iter()
            .map(|(text, ink)| self.span(text, Role::of_ink(ink)))
            .collect()
    }
}

impl Role {
    pub fn of_ink(ink: Ink) -> Role {
        match ink {
            Ink::Text => Role::Text,
            Ink::Muted => Role::Muted,
            Ink::Accent => Role::Accent,
            Ink::Error => Role::Error,
            Ink::Warning => Role::Warning,
            Ink::Success => Role::Success,
            Ink::Title => Role::Title,
            Ink::Code => Role::Code,
            Ink::Breakpoint => Role::Breakpoint,
            Ink::Changed => Role::Changed,
            Ink::Pointer => Role::Pointer,
            Ink::Keyword => Role::Keyword,
            Ink::Function => Role::Function,
            Ink::Parameter => Role::Parameter,
            Ink::Field => Role::Field,
            Ink::Constant => Role::Constant,
        }
    }
}
