//! Works out what a reader would take for granted about a routine's inputs.

use super::flow::Flow;
use super::graph::{Holder, Node};
use super::names::{self, holds_any, starts_with_any};
use super::positions::Position;
use super::subjects::{Subject, subjects};
use super::{Assumption, Demand, Excuse, Legality, Role, stated};
use crate::check::{Program, VarId};
use crate::inputs::term::{Condition, Term, Unknown, add_consequences};
use crate::inputs::{Operation, Parameter, Scalar, Shape};
use crate::syntax::ast::BinaryOp::{self, Greater, GreaterEqual, Less, LessEqual};
use crate::text;
use crate::text::Text;

pub(super) struct Finder<'f> {
    pub(super) program: &'f Program,
    pub(super) routine: &'f Operation,
    pub(super) stated: &'f [Condition],
    pub(super) subjects: &'f [Subject<'f>],
    pub(super) prose: String,
    pub(super) found: Legality,
}

pub(super) fn find(program: &Program, routine: &Operation, stated: &[Condition]) -> Legality {
    let flow = Flow::of(program, routine.routine);
    let subjects = subjects(routine, &flow);
    let mut finder = Finder {
        program,
        routine,
        stated,
        subjects: &subjects,
        prose: stated::prose(program, routine.routine),
        found: Legality::default(),
    };
    let positions: Vec<Position> = subjects
        .iter()
        .flat_map(|each| finder.positions(each))
        .collect();
    finder.keep_inside(&positions);
    for subject in &subjects {
        if positions
            .iter()
            .all(|position| position.subject.unknown != subject.unknown)
        {
            finder.keep_sign(subject);
        }
    }
    finder.keep_ends_in_order(&flow);
    finder.keep_local_arrays_filled();
    for parameter in routine.inputs() {
        finder.keep_structure(parameter, &flow);
    }
    finder.name_boundaries(&positions);
    finder.found
}

impl<'f> Finder<'f> {
    pub(super) fn assume(&mut self, conditions: Vec<Condition>, excuse: Excuse, breach: Text) {
        let mut known = self.found.assumptions.iter();
        if conditions.is_empty() || known.any(|known| known.conditions == conditions) {
            return;
        }
        let preconditions = vec![self.write(&conditions)];
        let mut conditions = conditions;
        add_consequences(&mut conditions);
        self.found.assumptions.push(Assumption {
            breach,
            preconditions,
            excuse,
            conditions,
            demand: None,
        });
    }

    pub(super) fn demand(&mut self, demand: Demand, precondition: Option<String>, breach: Text) {
        self.found.assumptions.push(Assumption {
            breach,
            preconditions: Vec::from_iter(precondition),
            excuse: Excuse::Anything,
            conditions: Vec::new(),
            demand: Some(demand),
        });
    }

    /// Conditions as a PRE. Those on elements go under a `forall`.
    fn write(&self, conditions: &[Condition]) -> String {
        let subject = |unknown| {
            self.subjects
                .iter()
                .find(|subject| subject.unknown == unknown)
        };
        let is_whole = |subject: &Subject| matches!(subject.parameter.shape, Shape::Tuple(_));
        let element = if self.routine.parameters.iter().any(|each| each.name == "x") {
            "x'"
        } else {
            "x"
        };
        let name = |unknown| match (unknown, subject(unknown)) {
            (Unknown::Number(variable), _) => self.program[variable].name.to_string(),
            (Unknown::Length(variable), _) => format!("length({})", self.program[variable].name),
            (Unknown::Field(..), Some(field)) if is_whole(field) => {
                format!("{}.{}", field.parameter.name, field.name())
            }
            (Unknown::Field(..), Some(field)) => format!("{element}.{}", field.name()),
            _ => element.to_owned(),
        };
        let write = |each: &Condition| {
            format!(
                "{} {} {}",
                each.left.write(&name),
                each.op.symbol(),
                each.right.write(&name)
            )
        };
        let written = conditions
            .iter()
            .map(write)
            .collect::<Vec<_>>()
            .join(" && ");
        let mut quantified = self
            .subjects
            .iter()
            .filter(|each| !each.is_scalar() && !is_whole(each));
        match quantified.find(|each| {
            conditions
                .iter()
                .any(|condition| condition.mentions(each.unknown))
        }) {
            Some(each) => format!("forall {element} in {} : {written}", each.parameter.name),
            None => written,
        }
    }

    /// Whether the PRE says how low, or how high, some numbers go. It then has the last word.
    pub(super) fn is_stated(&self, unknown: Unknown, is_lower: bool) -> bool {
        let is_fixed = |term: &Term| {
            let mut numbers = self.routine.numbers();
            numbers.all(|(number, _)| !term.mentions(Unknown::Number(number)))
        };
        self.stated
            .iter()
            .any(|condition| match condition.ordered_sides() {
                Some((low, high)) if is_lower => high.mentions(unknown) && is_fixed(low),
                Some((low, high)) => low.mentions(unknown) && is_fixed(high),
                None => condition.op == BinaryOp::Equal && condition.mentions(unknown),
            })
    }

    pub(super) fn are_related(&self, one: Unknown, other: Unknown) -> bool {
        self.stated
            .iter()
            .any(|condition| condition.mentions(one) && condition.mentions(other))
    }

    /// Amounts are not negative, and coins and weights are positive.
    fn keep_sign(&mut self, subject: &Subject) {
        let is_amount = subject.reaches(Node::Extent)
            || subject.reaches(Node::Countdown)
            || subject.is_stride();
        if is_amount {
            self.found.roles.insert(subject.unknown, Role::Amount);
        }
        if subject.scalar == Scalar::Char || self.is_stated(subject.unknown, true) {
            return;
        }
        let is_weight = subject.reaches(Node::Divisor)
            && (subject.scalar != Scalar::Int || subject.field.is_some());
        let is_positive = !subject.is_scalar() && (subject.is_stride() || is_weight);
        let what = subject.description();
        let compared = |op| vec![Condition::new(subject.term(), op, Term::Constant(0))];
        if is_positive || holds_any(&self.prose, names::POSITIVE) {
            let breach = text!("{what} is not positive", "{what} no es positivo", what);
            self.assume(compared(Greater), Excuse::Anything, breach);
        } else if subject.scalar != Scalar::Nat {
            let is_certain =
                (is_amount && subject.is_scalar()) || holds_any(&self.prose, names::NOT_NEGATIVE);
            let breach = text!("{what} is negative", "{what} es negativo", what);
            if is_certain {
                self.assume(compared(GreaterEqual), Excuse::Anything, breach);
            } else if subject.is_scalar() && !self.is_generic(subject.parameter.variable) {
                self.assume(compared(GreaterEqual), Excuse::Endlessness, breach);
            }
        }
        self.keep_within_list(subject);
    }

    fn is_generic(&self, variable: VarId) -> bool {
        let kind = self.program.types.kind(self.program[variable].ty);
        matches!(kind, crate::check::TypeKind::Param(_))
    }

    /// A count beside a list, such as the `k` of "the k-th element", is of its elements.
    fn keep_within_list(&mut self, subject: &Subject) {
        let is_list =
            |input: &&Parameter| matches!(input.shape, Shape::Linked(_) | Shape::Container(..));
        let counts = subject.reaches(Node::Extent)
            || subject.reaches(Node::Countdown)
            || subject.reaches(Node::Ordered);
        let Some(list) = self.routine.inputs().find(is_list) else {
            return;
        };
        let gives_one = self
            .routine
            .result
            .as_ref()
            .is_some_and(|result| list.shape.parts().contains(&result));
        if counts && gives_one && subject.is_scalar() && !self.is_stated(subject.unknown, false) {
            let length = Term::Unknown(Unknown::Length(list.variable));
            let (number, list) = (subject.name(), &list.name);
            let breach = text!(
                "`{list}` is too short for `{number}`",
                "`{list}` es muy corta para `{number}`"
            );
            self.assume(
                vec![Condition::new(subject.term(), Less, length)],
                Excuse::Absence,
                breach,
            );
        }
    }

    /// The ends of a loop, and a start and an end by name, are in order.
    fn keep_ends_in_order(&mut self, flow: &Flow) {
        for low in self.subjects {
            for high in self.subjects {
                let op = match (low.unknown, high.unknown) {
                    (Unknown::Number(from), Unknown::Number(to))
                        if flow.loop_ends.contains(&(from, to)) =>
                    {
                        LessEqual
                    }
                    (Unknown::Field(one, _), Unknown::Field(other, _))
                        if one == other
                            && starts_with_any(low.name(), names::STARTS)
                            && starts_with_any(high.name(), names::ENDS) =>
                    {
                        Less
                    }
                    _ => continue,
                };
                if self.found.role(low.unknown) != Role::Position
                    && !self.are_related(low.unknown, high.unknown)
                {
                    let (start, end) = (low.name(), high.name());
                    let breach = text!(
                        "`{start}` does not come before `{end}`",
                        "`{start}` no está antes de `{end}`"
                    );
                    self.assume(
                        vec![Condition::new(low.term(), op, high.term())],
                        Excuse::Anything,
                        breach,
                    );
                }
            }
        }
    }

    /// An array that a parameter sizes has an element, as an array that is a parameter does.
    fn keep_local_arrays_filled(&mut self) {
        let routine = &self.program[self.routine.routine];
        for &local in routine.result.iter().chain(&routine.locals) {
            for depth in 0..self
                .program
                .types
                .dimensions(self.program[local].ty)
                .count()
            {
                let Some((first, last)) = self.indices(Holder::Variable(local), depth) else {
                    continue;
                };
                let is_free = |&(number, _): &(VarId, Scalar)| {
                    let unknown = Unknown::Number(number);
                    last.mentions(unknown)
                        && self.found.role(unknown) != Role::Position
                        && !self.is_stated(unknown, true)
                };
                let is_sized = self.routine.numbers().any(|number| is_free(&number));
                let condition = Condition::new(last.clone(), GreaterEqual, first);
                let is_empty_at_zero = self
                    .routine
                    .numbers()
                    .any(|(number, _)| condition.forbids(Unknown::Number(number), 0, &|_| None));

                if is_sized && is_empty_at_zero {
                    let name = &self.program[local].name;
                    let breach = text!("`{name}` has no elements", "`{name}` no tiene elementos");
                    self.assume(vec![condition], Excuse::Absence, breach);
                }
            }
        }
    }

    /// Like [`Finder::assume`], with looser conditions that a PRE might have to settle for.
    pub(super) fn assume_at_most(
        &mut self,
        conditions: Vec<Condition>,
        looser: &[Vec<Condition>],
        breach: Text,
    ) {
        let count = self.found.assumptions.len();
        self.assume(conditions, Excuse::Anything, breach);
        let looser = looser.iter().filter(|conditions| !conditions.is_empty());
        let wordings: Vec<String> = looser.map(|conditions| self.write(conditions)).collect();
        if let Some(added) = self.found.assumptions.get_mut(count) {
            added.preconditions.extend(wordings);
        }
    }

    /// Gives the latest assumption a plainer PRE than its conditions make.
    pub(super) fn reword(&mut self, precondition: String) {
        if let Some(assumption) = self.found.assumptions.last_mut() {
            assumption.preconditions = vec![precondition];
        }
    }
}
