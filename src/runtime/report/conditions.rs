//! Assertions and contracts that do not hold.

use super::{LONGEST_VALUE, Reporter, join};
use crate::check::VarId;
use crate::diagnostic::Diagnostic;
use crate::runtime::code::{Home, Subject};
use crate::runtime::compare::MAX_VALUE_DEPTH;
use crate::runtime::inspect::View;
use crate::runtime::memory::Value;
use crate::runtime::print::integer_text;
use crate::text;
use crate::text::Text;

const LONGEST_MESSAGE: usize = 2_000;
/// Reals that differ by this share of their size, or by this little near zero, are nearly equal.
const RELATIVE_ROUNDING: f64 = 1e-9;
const ABSOLUTE_ROUNDING: f64 = 1e-12;

impl Reporter<'_> {
    pub(super) fn failure(&self, failure: u32) -> Diagnostic {
        let memory = &self.machine.memory;
        let failure = &self.machine.code.failures[failure as usize];
        let mut diagnostic = failure.diagnostic.clone();
        if let Some(string) = failure.message {
            let message = memory.string(memory.register(string), LONGEST_MESSAGE);
            if !message.trim().is_empty() {
                diagnostic.message = Text::verbatim(message);
            }
        }
        diagnostic.message = self.with_values(diagnostic.message, &failure.values);
        if let Some(sides) = failure.unequal {
            let [left, right] = sides.map(|slot| self.machine.slot_value(memory.stack.base, slot));
            if let Some(difference) = self.first_difference([left, right]) {
                diagnostic.message = join(&[diagnostic.message, difference], "; ");
            }
            diagnostic
                .help
                .extend(self.rounding_error(left, right, 0).and_then(rounding_help));
        }
        if let Some(change) = failure.change {
            let [before, after] = change.map(|slot| integer_text(memory.register(slot.register)));
            let turn = text!(
                "a turn takes it from {before} to {after}",
                "una vuelta la lleva de {before} a {after}"
            );
            diagnostic.message = join(&[diagnostic.message, turn], ": ");
        }
        diagnostic
    }

    /// The largest difference between the reals of two values that differ in nothing else, and in
    /// those only as much as rounding explains.
    fn rounding_error(&self, left: Value, right: Value, depth: usize) -> Option<f64> {
        let machine = self.machine;
        let parts = |value: Value| -> Vec<Value> {
            let parts = (0..).map_while(|position| machine.part(value, position));
            parts.chain(machine.items(value, 0, usize::MAX)).collect()
        };
        match (machine.view(left), machine.view(right)) {
            _ if depth > MAX_VALUE_DEPTH => None,
            (View::Real(one), View::Real(other)) if one != other => {
                let difference = (one - other).abs();
                let scale = one.abs().max(other.abs());
                let is_near =
                    difference <= RELATIVE_ROUNDING * scale || difference <= ABSOLUTE_ROUNDING;
                (is_near && scale.is_finite()).then_some(difference)
            }
            (one, other) if one != other => None,
            _ => {
                let mut largest = 0.0;
                for (left, right) in parts(left).into_iter().zip(parts(right)) {
                    largest = self.rounding_error(left, right, depth + 1)?.max(largest);
                }
                Some(largest)
            }
        }
    }

    /// Adds to `message` the values of some expressions of the innermost frame.
    pub(super) fn with_values(&self, message: Text, subjects: &[(Subject, Home)]) -> Text {
        let machine = self.machine;
        let mut values = Vec::new();
        for &(subject, home) in subjects {
            let Some(value) = machine.value_at(machine.memory.stack.base, home) else {
                continue;
            };
            let (source, value) = self.named(subject, value);
            let value = machine.show(value, LONGEST_VALUE);
            if source != value {
                values.push(text!("`{source}` is {value}", "`{source}` es {value}"));
            }
        }
        if values.is_empty() {
            return message;
        }
        join(&[message, join(&values, ", ")], ": ")
    }

    fn named(&self, subject: Subject, value: Value) -> (String, Value) {
        let machine = self.machine;
        let name = |id: VarId| machine.program()[id].name.to_string();
        match subject {
            Subject::Expression(span) => (self.quote(span), value),
            Subject::Target(id)
                if let View::Pointer(cell) = machine.view(value)
                    && let Some(target) = machine.cell(cell) =>
            {
                (format!("*{}", name(id)), target)
            }
            Subject::Variable(id) | Subject::Target(id) => (name(id), value),
        }
    }
}

fn rounding_help(difference: f64) -> Option<Text> {
    if difference == 0.0 {
        return None;
    }
    Some(text!(
        "the two sides are nearly equal: they differ by only {difference:.1e}. Reals are rounded, \
         so compare them within a margin, as in `abs(x - y) < 1e-9`",
        "los dos lados son casi iguales: difieren sólo en {difference:.1e}. Los reales se \
         redondean, así que comparalos con un margen, como en `abs(x - y) < 1e-9`"
    ))
}
