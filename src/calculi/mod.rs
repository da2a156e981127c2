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

/// Some bytes of a text, and the class of the token that they spell.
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

    /// The derivation of the routine around the cursor, so that a reader can move out to it.
    fn surrounding_derivation(&self, offset: u32) -> Option<Derivation> {
        self.derivation(offset)
    }

    /// The type equations of the thing under the cursor and their solution, step by step, in a
    /// language whose paper infers types that way.
    fn equations(&self, _offset: u32) -> Option<Derivation> {
        None
    }

    /// A run of a program without errors, paused before its first step; or why there is none.
    fn start(&self, limits: Limits) -> Result<Box<dyn Execution>, Text>;

    /// The proof obligations as SMT-LIB, in a language whose checker leaves some.
    fn obligations(&self) -> Option<String> {
        None
    }
}
