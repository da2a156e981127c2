//! The companion languages, each behind the same small interface.

mod bopl;
mod lambda;
mod predicate;
mod reading;

use std::ops::Range;
use std::sync::Arc;

use crate::debugger::Execution;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::derivation::Derivation;
use crate::runtime::Limits;
use crate::text::{SourceFile, Text, TokenClass};

/// Some bytes of a text, and what they are.
pub type Coloured = (Range<usize>, TokenClass);

/// A language other than ΔΔLang.
pub struct Companion {
    pub name: &'static str,
    pub extension: &'static str,
    pub line_comment: &'static str,
    /// The colours of a text, in order.
    pub tokens: fn(&str) -> Vec<Coloured>,
    pub check: fn(Arc<SourceFile>) -> Box<dyn Checked>,
}

pub static COMPANIONS: &[Companion] = &[lambda::COMPANION, bopl::COMPANION, predicate::COMPANION];

/// A program that has been checked, with or without errors.
pub trait Checked: Send + Sync {
    fn diagnostics(&self) -> &[Diagnostic];

    /// One line on the thing under the cursor: `x: int`.
    fn describe(&self, offset: u32) -> Option<Text>;

    /// The derivation of the thing under the cursor.
    fn derivation(&self, offset: u32) -> Option<Derivation>;

    /// A run, paused before its first step, or why the language has none. The program has no errors.
    fn start(&self, limits: Limits) -> Result<Box<dyn Execution>, Text>;

    /// What the checker could not decide, as SMT-LIB, in a language that leaves proof obligations.
    fn obligations(&self) -> Option<String> {
        None
    }
}
