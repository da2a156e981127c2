//! The error that a test says it expects.

use super::instruction::Reg;
use super::machine::Machine;
use crate::text::Span;

const LONGEST_CODE: usize = 60;

/// A call of `expect_error`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expectation {
    /// The text that was given, which may be no code at all.
    pub code: String,
    pub call: Span,
}

impl Machine {
    /// The latest expectation that the run has stated.
    pub fn expectation(&self) -> Option<&Expectation> {
        self.expectation.as_deref()
    }

    /// Only the outermost routine's own file is heeded, so that the code under a teacher's test
    /// cannot excuse its errors.
    pub(super) fn expect(&mut self, code: Reg) {
        let call = self.code.site(self.pc).span;
        if call.file == self.code.site(self.pc_of(0)).span.file {
            let code = self.memory.string(self.memory.register(code), LONGEST_CODE);
            self.expectation = Some(Box::new(Expectation { code, call }));
        }
    }
}
