//! Checking each type argument against the concept of its parameter (section 7).

use smol_str::SmolStr;

use super::Checker;
use super::concepts::Bound;
use crate::calculi::predicate::ast::Operator;
use crate::calculi::predicate::solver::{Answer, prove};
use crate::calculi::predicate::universe::{Argument, Shape, Substitution, Symbol, Term, Type};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

const MAX_ROUNDS: usize = 32;
const MAX_PROJECTIONS: usize = 256;

/// A use of something with type parameters, to be checked once their concepts are complete.
pub struct Instance {
    pub parameter: Symbol,
    pub with: Substitution,
    pub span: Span,
}

impl Checker<'_> {
    /// The type of a field of a generic type, which is generic too. Reading it asks for a struct that has it.
    pub fn projection(&mut self, owner: Symbol, field: &SmolStr, span: Span) -> Type {
        if let Some(&(.., known)) = self
            .projections
            .iter()
            .find(|it| it.0 == owner && it.1 == *field)
        {
            return self.u.ty(Shape::Generic(known));
        }
        if self.projections.len() >= MAX_PROJECTIONS {
            self.too_complex(span);
            return Type::UNKNOWN;
        }
        let symbol = self
            .u
            .symbol(format!("{}.{field}", self.u[owner].name), Type::UNKNOWN);
        self.projections.push((owner, field.clone(), symbol));
        let (whole, ty) = (
            self.u.ty(Shape::Generic(owner)),
            self.u.ty(Shape::Generic(symbol)),
        );
        let with_field = self.u.ty(Shape::Struct(vec![(field.clone(), ty)]));
        self.require(whole, Bound::Upper(vec![with_field]), span);
        ty
    }

    /// A generic argument inherits the concept of its parameter, so this goes round until no concept grows.
    pub fn check_instantiations(&mut self) {
        let mut pending: Vec<(Instance, (usize, usize))> = Vec::new();
        for _ in 0..MAX_ROUNDS {
            let work = self.concept_work;
            pending.extend(self.instantiations.drain(..).map(|it| (it, (0, 0))));
            pending.retain_mut(|(instantiation, checked)| {
                self.project(instantiation);
                let concept = self
                    .concepts
                    .get(&instantiation.parameter)
                    .filter(|it| !it.is_contradictory);
                let Some(concept) = concept else { return true };
                let (bounds, operations) = (
                    concept.bounds[checked.0..].to_vec(),
                    concept.operations[checked.1..].to_vec(),
                );
                *checked = (concept.bounds.len(), concept.operations.len());
                let holds = bounds
                    .into_iter()
                    .all(|(bound, origin)| self.satisfies(instantiation, &bound, origin));
                operations
                    .into_iter()
                    .filter(|_| holds)
                    .for_each(|it| self.stays_inside(instantiation, it));
                holds
            });
            if work == self.concept_work && self.instantiations.is_empty() {
                return;
            }
        }
        if let Some((instantiation, _)) = pending.first() {
            self.too_complex(instantiation.span);
        }
    }

    /// The arguments also fix the types of the fields that are read from them.
    fn project(&mut self, instantiation: &mut Instance) {
        let mut own = Vec::new();
        for (owner, field, symbol) in self.projections.clone() {
            let Some(&Argument::Type(actual)) = instantiation.with.get(&owner) else {
                continue;
            };
            if instantiation.with.contains_key(&symbol) {
                continue;
            }
            let ty = match self.generic(actual) {
                Some(generic) => self.projection(generic, &field, instantiation.span),
                None => self
                    .members(actual)
                    .into_iter()
                    .find(|it| it.0 == field)
                    .map_or(Type::MAX, |it| it.1),
            };
            instantiation.with.insert(symbol, Argument::Type(ty));
            own.extend((owner == instantiation.parameter && ty != Type::MAX).then_some(symbol));
        }
        let Instance { with, span, .. } = instantiation;
        self.instantiations
            .extend(own.into_iter().map(|parameter| Instance {
                parameter,
                with: with.clone(),
                span: *span,
            }));
    }

    /// An operation on a generic type gives that type, which `-` on `nat`, or `+` on a range, may leave.
    fn stays_inside(
        &mut self,
        Instance {
            parameter,
            with,
            span,
        }: &Instance,
        operator: Operator,
    ) {
        let Some(&Argument::Type(actual)) = with.get(parameter) else {
            return;
        };
        self.require_operation(actual, operator);
        let Some(number) = self.u.number(actual) else {
            return;
        };
        let [a, b] = ["a", "b"].map(|name| self.u.fresh(name, actual));
        let result = self.u.binary(operator, a, b);
        let mut goal = self.u.refinement(actual, result);
        if !number.holds_integer(-1) {
            let zero = self.u.integer(0);
            let sign = if operator == Operator::Subtract {
                self.u.binary(Operator::GreaterEqual, result, zero)
            } else {
                Term::TRUE
            };
            goal = self.u.binary(Operator::And, sign, goal);
        }
        let (answer, implication) = prove(&mut self.u, &[], goal);
        if answer != Answer::Valid {
            self.oblige(implication, *span);
        }
    }

    fn satisfies(
        &mut self,
        Instance {
            parameter,
            with,
            span,
        }: &Instance,
        bound: &Bound,
        origin: Span,
    ) -> bool {
        let Some(&Argument::Type(actual)) = with.get(parameter) else {
            return true;
        };
        let (lower, uppers) = match bound {
            Bound::Lower(lower) => (self.u.substitute(*lower, with), vec![actual]),
            Bound::Upper(uppers) => (
                actual,
                uppers
                    .iter()
                    .map(|&upper| self.u.substitute(upper, with))
                    .collect(),
            ),
        };
        let concerns_a_var = [lower, uppers[0]]
            .into_iter()
            .any(|it| self.implicit(it).is_some());
        if concerns_a_var || self.is_below_one(lower, &uppers, false, *span) {
            return true;
        }
        let (name, actual) = (&self.u[*parameter].name, self.u.show(actual));
        let needs = bound.describe(&self.u, name);
        let message = text!(
            "`{actual}` cannot be `{name}`, whose concept needs {needs}",
            "`{actual}` no puede ser `{name}`, cuyo concepto pide {needs}"
        );
        let error = Diagnostic::error(Code::TypeMismatch, *span, message.clone());
        self.findings
            .diagnostics
            .push(error.with_related(origin, text!("this needs {needs}", "esto pide {needs}")));
        let mut steps = &mut self.finished_steps;
        while let Some(index) = steps.iter().position(|step| step.span.contains(*span)) {
            if steps[index].span == *span {
                steps[index].failure = Some(message);
                break;
            }
            steps = &mut steps[index].premises;
        }
        false
    }
}
