//! The boundaries of an input, which excuse no failure, but which a PRE could exclude.

use super::assumptions::Finder;
use super::positions::Position;
use super::subjects::Subject;
use super::{Excuse, Role};
use crate::inputs::Scalar;
use crate::inputs::term::{Condition, Term};
use crate::syntax::ast::BinaryOp::{Greater, GreaterEqual, Less, LessEqual, NotEqual};
use crate::text;

/// With more numbers than this, there are too many ways to order two of them.
const MOST_ORDERED: usize = 3;

impl Finder<'_> {
    pub(super) fn name_boundaries(&mut self, positions: &[Position]) {
        for position in positions.iter().filter(|each| each.subject.is_scalar()) {
            self.name_ends(position);
        }
        let is_number = |subject: &&Subject| {
            subject.is_scalar()
                && subject.scalar != Scalar::Char
                && self.found.role(subject.unknown) != Role::Position
        };
        let numbers: Vec<&Subject> = self.subjects.iter().filter(is_number).collect();
        for number in &numbers {
            self.name_signs(number);
        }
        for low in numbers.iter().filter(|_| numbers.len() <= MOST_ORDERED) {
            for high in numbers.iter().filter(|high| high.unknown != low.unknown) {
                let (less, more) = (low.name(), high.name());
                let breach = text!(
                    "`{less}` is greater than `{more}`",
                    "`{less}` es mayor que `{more}`"
                );
                let condition = Condition::new(low.term(), LessEqual, high.term());
                self.assume(vec![condition], Excuse::Nothing, breach);
            }
        }
    }

    fn name_ends(&mut self, position: &Position) {
        let Position {
            subject,
            first,
            last,
            ..
        } = position;
        let name = subject.name();
        let breach = text!(
            "`{name}` is the first position",
            "`{name}` es la primera posición"
        );
        let condition = Condition::new(subject.term(), Greater, first.clone());
        self.assume(vec![condition], Excuse::Nothing, breach);
        let breach = text!(
            "`{name}` is the last position",
            "`{name}` es la última posición"
        );
        let condition = Condition::new(subject.term(), Less, last.clone());
        self.assume(vec![condition], Excuse::Nothing, breach);
    }

    fn name_signs(&mut self, number: &Subject) {
        let name = number.name();
        let compared = |op| vec![Condition::new(number.term(), op, Term::Constant(0))];
        let is_natural = number.scalar == Scalar::Nat;
        let breach = text!("`{name}` is 0", "`{name}` es 0");
        self.assume(
            compared(if is_natural { Greater } else { NotEqual }),
            Excuse::Nothing,
            breach,
        );
        if !is_natural {
            let breach = text!("`{name}` is negative", "`{name}` es negativo");
            self.assume(compared(GreaterEqual), Excuse::Nothing, breach);
        }
    }
}
