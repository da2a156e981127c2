//! Assertions and contracts that do not hold.

use super::{LONGEST_VALUE, Reporter, join};
use crate::diagnostic::Diagnostic;
use crate::runtime::code::Home;
use crate::text;
use crate::text::{Span, Text};

impl Reporter<'_> {
    pub(super) fn failure(&self, failure: u32) -> Diagnostic {
        let failure = &self.machine.code.failures[failure as usize];
        let mut diagnostic = failure.diagnostic.clone();
        diagnostic.message = self.with_values(diagnostic.message, &failure.values);
        diagnostic
    }

    /// Adds to `message` the values of some expressions of the innermost frame.
    pub(super) fn with_values(&self, message: Text, expressions: &[(Span, Home)]) -> Text {
        let machine = self.machine;
        let mut values = Vec::new();
        for &(span, home) in expressions {
            let Some(value) = machine.value_at(machine.memory.stack.base, home) else {
                continue;
            };
            let value = machine.show(value, LONGEST_VALUE);
            let source = self.quote(span);
            if source != value {
                values.push(text!("`{source}` is {value}", "`{source}` es {value}"));
            }
        }
        if values.is_empty() {
            return message;
        }
        join(&[message, join(&values, ", ")], ": ")
    }
}
