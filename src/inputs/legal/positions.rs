//! The assumptions that indices are inside their arrays, and that segments are in order.

use super::assumptions::Finder;
use super::graph::{Holder, Node};
use super::names::{self, starts_with_any};
use super::subjects::Subject;
use super::{Role, stated};
use crate::check::VarKind;
use crate::inputs::Scalar;
use crate::inputs::term::{Condition, Term, Unknown};
use crate::syntax::ast::BinaryOp::{self, Less, LessEqual, Subtract};
use crate::text;

/// A subject that is an index, with the first and the last value that it may have.
pub(super) struct Position<'p> {
    pub(super) subject: &'p Subject<'p>,
    pub(super) indexed: (Holder, usize),
    pub(super) first: Term,
    pub(super) last: Term,
}

impl<'f> Finder<'f> {
    /// The first and last index of a dimension, if the header alone gives them.
    pub(super) fn indices(&self, holder: Holder, depth: usize) -> Option<(Term, Term)> {
        let program = self.program;
        let ty = match holder {
            Holder::Variable(variable)
                if !program
                    .variables_of(self.routine.routine)
                    .any(|own| own == variable) =>
            {
                return None;
            }
            Holder::Variable(variable) => program[variable].ty,
            Holder::Field(tuple, position) => program[tuple].fields().get(position)?.ty,
        };
        if let Some(array) = program.types.dimensions(ty).nth(depth) {
            let bound = |bound| Term::of_bound(&program.types, bound);
            return bound(array.lower).zip(bound(array.upper));
        }
        let mut inputs = self.routine.inputs();
        let list = inputs.find(|input| Holder::Variable(input.variable) == holder && depth == 0)?;
        let length = Term::Unknown(Unknown::Length(list.variable));
        Some((Term::Constant(0), length.with(Subtract, Term::Constant(1))))
    }

    /// The arrays that a subject indexes: those among the parameters, or else a local one.
    pub(super) fn positions(&self, subject: &'f Subject<'f>) -> Vec<Position<'f>> {
        let mut positions: Vec<Position> = Vec::new();
        if subject.scalar == Scalar::Real || (!subject.is_scalar() && subject.is_stride()) {
            return positions;
        }
        for &(node, route) in &subject.uses {
            if let Node::Index(holder, depth) = node
                && !route.is_subtracted
                && let Some((first, last)) = self.indices(holder, depth)
                && !first.mentions(subject.unknown)
                && !last.mentions(subject.unknown)
                && positions
                    .iter()
                    .all(|known| known.indexed != (holder, depth))
            {
                positions.push(Position {
                    subject,
                    indexed: (holder, depth),
                    first,
                    last,
                });
            }
        }
        let is_local = |position: &Position| match position.indexed.0 {
            Holder::Variable(variable) => {
                !matches!(self.program[variable].kind, VarKind::Parameter(_))
            }
            Holder::Field(..) => false,
        };
        if !positions.iter().all(is_local) {
            positions.retain(|position| !is_local(position));
        }
        positions.truncate(1);
        positions
    }

    /// Indices stay inside their arrays, and those that delimit a segment are in order.
    pub(super) fn keep_inside(&mut self, positions: &[Position]) {
        for position in positions {
            self.found
                .roles
                .insert(position.subject.unknown, Role::Position);
            let mut ends: Vec<&Position> = positions
                .iter()
                .filter(|other| other.indexed == position.indexed)
                .collect();
            ends.retain(|other| self.is_end(other));
            if ends.len() < 2 || !self.is_end(position) {
                self.keep_index_inside(position);
            } else if ends[0].subject.unknown == position.subject.unknown {
                self.keep_segment_inside(ends);
            }
        }
    }

    fn is_end(&self, position: &Position) -> bool {
        let is_flat = self.indices(position.indexed.0, 1).is_none();
        is_flat && position.subject.is_scalar() && position.subject.reaches(Node::Ordered)
    }

    fn array_name(&self, position: &Position) -> &'f str {
        match position.indexed.0 {
            Holder::Variable(variable) => &self.program[variable].name,
            Holder::Field(tuple, field) => &self.program[tuple].fields()[field].name,
        }
    }

    /// Whether the routine tests that an index is not beyond one end, and so means to handle it.
    fn is_checked(&self, position: &Position, is_lower: bool) -> bool {
        let index = position.subject.unknown;
        let (end, outwards) = if is_lower {
            (&position.first, -1)
        } else {
            (&position.last, 1)
        };
        // A guard is about that end if it tells it from the next value, whatever the sizes are.
        let tells_apart = |guard: &Condition, size: i64| {
            let known = |other| position.last.mentions(other).then_some(size);
            end.value(&known).is_some_and(|end| {
                guard.forbids(index, end, &known) != guard.forbids(index, end + outwards, &known)
            })
        };
        let guards = stated::guards(self.program, self.routine.routine);
        position.subject.is_scalar()
            && guards
                .iter()
                .any(|guard| tells_apart(guard, 7) && tells_apart(guard, 20))
    }

    fn keep_index_inside(&mut self, position: &Position) {
        let Position {
            subject, indexed, ..
        } = *position;
        let index = Node::Index(indexed.0, indexed.1);
        let mut routes = subject.uses.iter().filter(|&&(node, _)| node == index);
        // A count of the elements to take may be none.
        let is_count =
            routes.all(|(_, route)| route.is_upper_limit) || subject.reaches(Node::TestedForZero);
        let first = match position.first {
            Term::Constant(1) if is_count && subject.is_scalar() => Term::Constant(0),
            _ => position.first.clone(),
        };
        // The count that a tuple keeps of its own array leaves room for one more.
        let is_own_count = matches!(
            (subject.unknown, indexed.0),
            (Unknown::Field(..), Holder::Field(..))
        );
        let below = if is_own_count { Less } else { LessEqual };
        let between = |first: &Term, last: &Term| {
            let lower = Condition::new(first.clone(), LessEqual, subject.term());
            let upper = Condition::new(subject.term(), below, last.clone());
            let unstated = [(lower, true), (upper, false)]
                .into_iter()
                .filter(|&(_, is_lower)| {
                    !self.is_stated(subject.unknown, is_lower)
                        && !self.is_checked(position, is_lower)
                });
            unstated.map(|(condition, _)| condition).collect::<Vec<_>>()
        };
        let last = &position.last;
        let before = position.first.clone().with(Subtract, Term::Constant(1));
        let after = last.clone().with(BinaryOp::Add, Term::Constant(1));
        let conditions = between(&first, last);
        let looser = [
            between(&before, last),
            between(&first, &after),
            between(&before, &after),
        ];
        let what = subject.description();
        let array = self.array_name(position);
        let breach = text!(
            "{what} is no position in `{array}`",
            "{what} no es una posición de `{array}`",
            what
        );
        self.assume_at_most(conditions, &looser, breach);
    }

    fn keep_segment_inside(&mut self, mut ends: Vec<&Position>) {
        if ends.len() == 3 && starts_with_any(ends[2].subject.name(), names::MIDDLES) {
            ends.swap(1, 2);
        }
        let (first, last) = (ends[0], ends[ends.len() - 1]);
        let mut conditions = Vec::new();
        if !self.is_stated(first.subject.unknown, true) {
            conditions.push(Condition::new(
                first.first.clone(),
                LessEqual,
                first.subject.term(),
            ));
        }
        let mut end = last.subject.term();
        if starts_with_any(last.subject.name(), names::LENGTHS) {
            conditions.push(Condition::new(Term::Constant(1), LessEqual, end.clone()));
            conditions.push(Condition::new(
                first.subject.term(),
                LessEqual,
                last.last.clone(),
            ));
            end = first
                .subject
                .term()
                .with(BinaryOp::Add, end)
                .with(Subtract, Term::Constant(1));
        } else {
            for (nth, pair) in ends.windows(2).enumerate() {
                let [low, high] = [pair[0].subject, pair[1].subject];
                // The middle is the last position of the first half.
                let op = if nth == 1 && ends.len() == 3 {
                    Less
                } else {
                    LessEqual
                };
                if !self.are_related(low.unknown, high.unknown) {
                    conditions.push(Condition::new(low.term(), op, high.term()));
                }
            }
        }
        if !self.is_stated(last.subject.unknown, false) {
            conditions.push(Condition::new(end, LessEqual, last.last.clone()));
        }
        let listed: Vec<String> = ends
            .iter()
            .map(|end| format!("`{}`", end.subject.name()))
            .collect();
        let listed = listed.join(", ");
        let array = self.array_name(first);
        let breach = text!(
            "{listed} mark no segment of `{array}`",
            "{listed} no marcan un segmento de `{array}`"
        );
        // A recursion ends on an empty segment, whose ends have crossed.
        let mut unordered = conditions.clone();
        unordered.retain(|each| {
            ends.iter()
                .filter(|end| each.mentions(end.subject.unknown))
                .count()
                < 2
        });
        self.assume_at_most(conditions, &[unordered], breach);
    }
}
