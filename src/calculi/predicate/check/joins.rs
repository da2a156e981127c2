//! `+` on lists and on arrays (rows 7, 8 and 10 of table 6.2).

use super::compatibility::Position;
use super::{Checker, Value};
use crate::calculi::predicate::agreement::join;
use crate::calculi::predicate::ast::Operator;
use crate::calculi::predicate::solver::{Answer, prove};
use crate::calculi::predicate::universe::{Shape, Type};
use crate::diagnostic::Code;
use crate::text;
use crate::text::Span;

impl Checker<'_> {
    /// Rows 7 and 8: a list and a list, or a list and an element.
    pub fn concatenation(
        &mut self,
        a: Value,
        b: Value,
        expected: Option<Type>,
    ) -> Option<(&'static str, Type)> {
        let elements = (self.list_element(a.ty), self.list_element(b.ty));
        if let (Some(left), Some(right)) = elements
            && let Some(element) = join(&mut self.u, left, right)
        {
            return Some(("T6.2.7", self.u.ty(Shape::List(element))));
        }
        let (element, item) =
            [(elements.0, b), (elements.1, a)]
                .into_iter()
                .find_map(|(element, item)| {
                    let is_generic = element.is_some_and(|it| self.generic(it).is_some())
                        || self.generic(item.ty).is_some();
                    element
                        .filter(|&it| is_generic || join(&mut self.u, it, item.ty).is_some())
                        .map(|it| (it, item))
                })?;
        // An `int` may join a `list(nat)` if the result is wanted as one, as long as it is not negative.
        let element = match expected.and_then(|ty| self.list_element(ty)) {
            Some(wanted) if wanted == element || element == Type::MIN => wanted,
            _ if self.generic(element).is_some() => element,
            _ => join(&mut self.u, element, item.ty).unwrap_or(element),
        };
        self.coerce(item, element, Position::Element);
        Some(("T6.2.8", self.u.ty(Shape::List(element))))
    }

    /// Row 10: the indices of the two must not overlap.
    pub fn array_union(&mut self, a: Value, b: Value, span: Span) -> Type {
        let (
            &Shape::Array {
                element: x,
                index: i,
            },
            &Shape::Array {
                element: y,
                index: j,
            },
        ) = (&*self.u.structure(a.ty), &*self.u.structure(b.ty))
        else {
            return Type::UNKNOWN;
        };
        let element = self.agree(Value { ty: x, ..a }, Value { ty: y, ..b }, span);
        if self.agree(Value { ty: i, ..a }, Value { ty: j, ..b }, span) == Type::UNKNOWN {
            return Type::UNKNOWN;
        }
        let shared = self.u.fresh("x", i);
        let in_second = self.u.membership(j, shared);
        let goal = self.u.not(in_second);
        match prove(&mut self.u, &self.context.facts, goal) {
            (Answer::Valid, _) => {}
            (answer, _)
                if answer == Answer::Never || [i, j].into_iter().all(|it| self.u.is_closed(it)) =>
            {
                let (first, second) = (self.show(i), self.show(j));
                let message = text!(
                    "`+` joins arrays whose indices do not overlap, and `{first}` and `{second}` do",
                    "`+` une arreglos con índices disjuntos, y `{first}` y `{second}` no lo son"
                );
                self.error(Code::TypeMismatch, span, message);
                return Type::UNKNOWN;
            }
            (_, implication) => self.oblige(implication, span),
        }
        let base = self.u.carrier(i);
        let index = self.u.subtype(base, |u, x| {
            let (first, second) = (u.refinement(i, x), u.refinement(j, x));
            u.binary(Operator::Or, first, second)
        });
        self.u.ty(Shape::Array { element, index })
    }
}
