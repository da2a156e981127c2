//! `+` on lists and on arrays (rows 7, 8 and 10 of table 6.2).

use super::compatibility::Position;
use super::{Checker, Value};
use crate::calculi::predicate::agreement::join;
use crate::calculi::predicate::ast::Operator;
use crate::calculi::predicate::preorder::relate;
use crate::calculi::predicate::proof::Proof;
use crate::calculi::predicate::solver::{Answer, prove};
use crate::calculi::predicate::universe::{Shape, Type};
use crate::diagnostic::Code;
use crate::text;
use crate::text::Span;

impl Checker<'_> {
    /// Rows 7 and 8: a list and a list, or a list and an element. Gives the row and the type.
    pub fn concatenation(
        &mut self,
        a: Value,
        b: Value,
        expected: Option<Type>,
    ) -> Option<(&'static str, Type)> {
        let left = self.list_element(a.ty);
        let right = self.list_element(b.ty);
        if let (Some(left), Some(right)) = (left, right)
            && let Some(element) = join(&mut self.universe, left, right)
        {
            return Some(("T6.2.7", self.universe.ty(Shape::List(element))));
        }
        let (element, item) = match (left, right) {
            (Some(element), _) if self.may_hold(element, b) => (element, b),
            (_, Some(element)) if self.may_hold(element, a) => (element, a),
            _ => return None,
        };
        // An `int` may join a `list(nat)` if the result is wanted as one, as long as it is not
        // negative.
        let element = match expected.and_then(|ty| self.list_element(ty)) {
            Some(wanted) if wanted == element || element == Type::MIN => wanted,
            _ if self.generic(element).is_some() => element,
            _ => join(&mut self.universe, element, item.ty).unwrap_or(element),
        };
        self.coerce(item, element, Position::Element);
        Some(("T6.2.8", self.universe.ty(Shape::List(element))))
    }

    /// Whether `item` may join a list with elements of type `element`.
    fn may_hold(&mut self, element: Type, item: Value) -> bool {
        self.generic(element).is_some()
            || self.generic(item.ty).is_some()
            || join(&mut self.universe, element, item.ty).is_some()
    }

    /// Row 10: two arrays join along one dimension, and have the same indices in the others.
    pub fn array_union(&mut self, a: Value, b: Value, span: Span) -> Type {
        let (Some((i, x)), Some((j, y))) = (self.indexing(a.ty), self.indexing(b.ty)) else {
            return Type::UNKNOWN;
        };
        let mut is_array = |ty| matches!(*self.universe.structure(ty), Shape::Array { .. });
        if !(is_array(x) && is_array(y)) {
            return self.join_along_first(a, b, span);
        }
        let facts = &self.context.facts;
        let same_indices = [(i, j), (j, i)]
            .map(|(lower, upper)| relate(&mut self.universe, facts, lower, upper, None));
        if !same_indices.iter().all(Proof::is_unconditional)
            && join(&mut self.universe, x, y).is_some()
        {
            return self.join_along_first(a, b, span);
        }
        if same_indices.iter().any(Proof::fails) {
            let first = self.show(a.ty);
            let second = self.show(b.ty);
            let message = text!(
                "`+` joins arrays that differ only in the indices of one dimension, and \
                 `{first}` and `{second}` differ in more",
                "`+` une arreglos que sólo difieren en los índices de una dimensión, y \
                 `{first}` y `{second}` difieren en más"
            );
            self.error(Code::TypeMismatch, span, message);
            return Type::UNKNOWN;
        }
        for proof in &same_indices {
            self.commit(proof, span);
        }
        let element = self.array_union(Value { ty: x, ..a }, Value { ty: y, ..b }, span);
        if element == Type::UNKNOWN {
            return element;
        }
        self.universe.ty(Shape::Array { element, index: i })
    }

    /// Joins two arrays along their first dimension, whose indices must not overlap.
    fn join_along_first(&mut self, a: Value, b: Value, span: Span) -> Type {
        let (Some((i, x)), Some((j, y))) = (self.indexing(a.ty), self.indexing(b.ty)) else {
            return Type::UNKNOWN;
        };
        let element = self.agree(Value { ty: x, ..a }, Value { ty: y, ..b }, span);
        if self.agree(Value { ty: i, ..a }, Value { ty: j, ..b }, span) == Type::UNKNOWN {
            return Type::UNKNOWN;
        }
        let shared = self.universe.fresh("x", i);
        let in_second = self.universe.membership(j, shared);
        let goal = self.universe.not(in_second);
        match prove(&mut self.universe, &self.context.facts, goal) {
            (Answer::Valid, _) => {}
            (answer, _)
                if answer == Answer::Never
                    || (self.universe.has_constant_bounds(i)
                        && self.universe.has_constant_bounds(j)) =>
            {
                let first = self.show(i);
                let second = self.show(j);
                let message = text!(
                    "`+` joins arrays whose indices do not overlap, and `{first}` and \
                     `{second}` do",
                    "`+` une arreglos con índices disjuntos, y `{first}` y `{second}` no lo son"
                );
                self.error(Code::TypeMismatch, span, message);
                return Type::UNKNOWN;
            }
            (_, implication) => self.oblige(implication, span),
        }
        let base = self.universe.carrier(i);
        let index = self.universe.subtype(base, |universe, x| {
            let first = universe.refinement(i, x);
            let second = universe.refinement(j, x);
            universe.binary(Operator::Or, first, second)
        });
        self.universe.ty(Shape::Array { element, index })
    }
}
