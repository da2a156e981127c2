//! Works out what a reader would take for granted about a routine's inputs.

use super::flow::{Flow, Holder, Node, Route};
use super::names::{self, holds_any, starts_with_any};
use super::{Assumption, Demand, Excuse, Legality, Role, stated};
use crate::check::{Container, Program, VarId, VarKind};
use crate::inputs::term::{Condition, Term, Unknown, add_consequences};
use crate::inputs::{Operation, Parameter, Scalar, Shape};
use crate::syntax::ast::BinaryOp::{self, Greater, GreaterEqual, Less, LessEqual, Subtract};
use crate::text;
use crate::text::Text;

/// Some of the numbers of an input: a scalar parameter, the elements of one, or a field of those.
struct Subject<'s> {
    unknown: Unknown,
    parameter: &'s Parameter,
    field: Option<&'s str>,
    scalar: Scalar,
    uses: Vec<(Node, Route)>,
}

/// A subject that is an index, with the first and the last value that it may have.
struct Position<'p> {
    subject: &'p Subject<'p>,
    indexed: (Holder, usize),
    first: Term,
    last: Term,
}

struct Finder<'f> {
    program: &'f Program,
    routine: &'f Operation,
    stated: &'f [Condition],
    subjects: &'f [Subject<'f>],
    prose: String,
    found: Legality,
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
    finder.found
}

fn subjects<'s>(routine: &'s Operation, flow: &Flow) -> Vec<Subject<'s>> {
    let mut subjects: Vec<Subject> = Vec::new();
    for parameter in routine.inputs() {
        let variable = parameter.variable;
        let mut add = |unknown, holder, field, shape: &Shape| {
            if let Some(scalar @ (Scalar::Int | Scalar::Nat | Scalar::Real | Scalar::Char)) =
                shape.scalar()
                && subjects.iter().all(|known| known.unknown != unknown)
            {
                subjects.push(Subject {
                    unknown,
                    parameter,
                    field,
                    scalar,
                    uses: flow.reach(holder, matches!(unknown, Unknown::Number(_))),
                });
            }
        };
        let whole = Holder::Variable(variable);
        if routine.numbers().any(|(number, _)| number == variable) {
            add(Unknown::Number(variable), whole, None, &parameter.shape);
        }
        for shape in parameter.shape.all() {
            match shape {
                Shape::Array(array) => add(Unknown::Element(variable), whole, None, &array.element),
                Shape::Container(_, element) => {
                    add(Unknown::Element(variable), whole, None, element)
                }
                Shape::String => add(
                    Unknown::Element(variable),
                    whole,
                    None,
                    &Shape::Scalar(Scalar::Char),
                ),
                Shape::Tuple(record) => {
                    for (position, (name, shape)) in record.fields.iter().enumerate() {
                        let unknown = Unknown::Field(record.definition, position);
                        add(
                            unknown,
                            Holder::Field(record.definition, position),
                            Some(name),
                            shape,
                        );
                    }
                }
                _ => {}
            }
        }
    }
    subjects
}

impl Subject<'_> {
    fn term(&self) -> Term {
        Term::Unknown(self.unknown)
    }

    fn is_scalar(&self) -> bool {
        matches!(self.unknown, Unknown::Number(_))
    }

    fn name(&self) -> &str {
        self.field.unwrap_or(&self.parameter.name)
    }

    fn reaches(&self, node: Node) -> bool {
        self.uses
            .iter()
            .any(|&(used, route)| used == node && !route.is_subtracted)
    }

    /// Whether the numbers are the steps of a descent, as coins and weights are.
    fn is_stride(&self) -> bool {
        let is_descent = |node| matches!(node, Node::Countdown | Node::Index(..));
        self.uses
            .iter()
            .any(|&(node, route)| route.is_subtracted && is_descent(node))
    }

    /// The subject as a message speaks of it.
    fn description(&self) -> Text {
        let name = self.name();
        match self.unknown {
            Unknown::Element(_) => text!("an element of `{name}`", "un elemento de `{name}`"),
            Unknown::Field(..) => text!("a field `{name}`", "un campo `{name}`"),
            _ => Text::verbatim(format!("`{name}`")),
        }
    }
}

impl<'f> Finder<'f> {
    fn assume(&mut self, conditions: Vec<Condition>, excuse: Excuse, breach: Text) {
        if conditions.is_empty() {
            return;
        }
        let precondition = Some(self.write(&conditions));
        let mut conditions = conditions;
        add_consequences(&mut conditions);
        self.found.assumptions.push(Assumption {
            breach,
            precondition,
            excuse,
            conditions,
            demand: None,
        });
    }

    fn demand(&mut self, demand: Demand, precondition: Option<String>, breach: Text) {
        self.found.assumptions.push(Assumption {
            breach,
            precondition,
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
            Some(each) => format!("(forall {element} in {} : {written})", each.parameter.name),
            None => written,
        }
    }

    /// Whether the PRE says how low, or how high, some numbers go. It then has the last word.
    fn is_stated(&self, unknown: Unknown, is_lower: bool) -> bool {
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

    fn are_related(&self, one: Unknown, other: Unknown) -> bool {
        self.stated
            .iter()
            .any(|condition| condition.mentions(one) && condition.mentions(other))
    }

    /// The first and last index of a dimension, if the header alone gives them.
    fn indices(&self, holder: Holder, depth: usize) -> Option<(Term, Term)> {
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
    fn positions(&self, subject: &'f Subject<'f>) -> Vec<Position<'f>> {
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
    fn keep_inside(&mut self, positions: &[Position]) {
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
        let mut conditions = Vec::new();
        if !self.is_stated(subject.unknown, true) {
            conditions.push(Condition::new(first, LessEqual, subject.term()));
        }
        if !self.is_stated(subject.unknown, false) {
            conditions.push(Condition::new(subject.term(), below, position.last.clone()));
        }
        let what = subject.description();
        let array = self.array_name(position);
        let breach = text!(
            "{what} is no position in `{array}`",
            "{what} no es una posición de `{array}`",
            what
        );
        self.assume(conditions, Excuse::Anything, breach);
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
        self.assume(conditions, Excuse::Anything, breach);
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
                let is_new = self
                    .found
                    .assumptions
                    .iter()
                    .all(|known| !known.conditions.contains(&condition));
                if is_sized && is_empty_at_zero && is_new {
                    let name = &self.program[local].name;
                    let breach = text!("`{name}` has no elements", "`{name}` no tiene elementos");
                    self.assume(vec![condition], Excuse::Absence, breach);
                }
            }
        }
    }

    /// What the names, or a PRE in prose, say of a collection.
    fn keep_structure(&mut self, parameter: &Parameter, flow: &Flow) {
        let Parameter {
            variable,
            name,
            shape,
            ..
        } = parameter;
        let variable = *variable;
        let is_tree = match shape {
            Shape::Container(kind, _) => *kind == Container::Tree,
            Shape::Linked(node) => node.links() == 2,
            Shape::Array(_) | Shape::String | Shape::Abstract(_) => false,
            _ => return,
        };
        let said = format!(
            "{} {} {}",
            self.routine.name,
            self.program.display(self.program[variable].ty),
            self.prose
        );
        if is_tree && holds_any(&said, names::SEARCH_TREE) {
            let breach = text!(
                "`{name}` is no search tree",
                "`{name}` no es un árbol de búsqueda"
            );
            self.demand(Demand::SearchTree(variable), None, breach);
        }
        if holds_any(&self.prose, names::SORTED)
            || holds_any(&self.routine.name, names::BINARY_SEARCH)
        {
            let breach = text!("`{name}` is not sorted", "`{name}` no está ordenado");
            self.demand(
                Demand::Sorted(variable),
                Some(format!("is_sorted({name})")),
                breach,
            );
        }
        if holds_any(&self.prose, names::DISTINCT) {
            let breach = text!(
                "`{name}` has a repeated element",
                "`{name}` tiene un elemento repetido"
            );
            self.demand(Demand::Distinct(variable), None, breach);
        }
        if shape.has_own_length() {
            self.keep_an_element(parameter);
        }
        if let [rows, columns] = shape.arrays()[..]
            && rows.upper == columns.upper
            && flow.mentions_infinity
        {
            self.found
                .stated_demands
                .push(Demand::MayBeInfinite(variable));
            let element = Term::Unknown(Unknown::Element(variable));
            let finite = Condition::new(element, LessEqual, Term::Constant(i32::MAX.into()));
            let breach = text!(
                "an element of `{name}` is `inf`",
                "un elemento de `{name}` es `inf`"
            );
            self.assume(vec![finite], Excuse::Anything, breach);
            self.reword(format!("(forall x in {name} : x < inf)"));
        }
    }

    fn keep_an_element(&mut self, parameter: &Parameter) {
        let name = &parameter.name;
        let first_word = self.routine.name.split('_').next().unwrap_or_default();
        let is_by_name =
            names::NEEDS_AN_ELEMENT.contains(&first_word) && !self.routine.has_precondition;
        let excuse = match (holds_any(&self.prose, names::NOT_EMPTY), is_by_name) {
            (true, _) => Excuse::Anything,
            (false, true) => Excuse::Absence,
            (false, false) => return,
        };
        let length = Term::Unknown(Unknown::Length(parameter.variable));
        let breach = text!("`{name}` is empty", "`{name}` no tiene elementos");
        self.assume(
            vec![Condition::new(length, Greater, Term::Constant(0))],
            excuse,
            breach,
        );
        match parameter.shape {
            Shape::Linked(_) => self.reword(format!("{name} != null")),
            Shape::String => {}
            _ => self.reword(format!("not is_empty({name})")),
        }
    }

    /// Gives the latest assumption a plainer PRE than its conditions make.
    fn reword(&mut self, precondition: String) {
        if let Some(assumption) = self.found.assumptions.last_mut() {
            assumption.precondition = Some(precondition);
        }
    }
}
