//! Checking each type argument against the concept of its parameter (section 7).

use smol_str::SmolStr;

use super::Checker;
use super::concepts::Bound;
use crate::calculi::predicate::ast::Operator;
use crate::calculi::predicate::solver::{Answer, prove};
use crate::calculi::predicate::universe::{Argument, Shape, Substitution, Symbol, Type, named};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

const MAX_ROUNDS: usize = 32;
const MAX_PROJECTIONS: usize = 256;

/// A use of something with type parameters, to be checked once their concepts are complete.
pub struct Instance {
    parameter: Symbol,
    with: Substitution,
    span: Span,
    checked_bounds: usize,
    checked_operations: usize,
}

impl Instance {
    pub fn new(parameter: Symbol, with: Substitution, span: Span) -> Instance {
        Instance {
            parameter,
            with,
            span,
            checked_bounds: 0,
            checked_operations: 0,
        }
    }

    fn argument(&self, parameter: Symbol) -> Option<Type> {
        self.with.get(&parameter)?.ty()
    }
}

/// A field that is read from a generic type, and the generic type that stands for the field's.
#[derive(Clone)]
pub struct Projection {
    owner: Symbol,
    field: SmolStr,
    symbol: Symbol,
}

impl Checker<'_> {
    /// The type of a field of a generic type, which is generic too. Reading it asks for a struct
    /// that has it.
    pub fn projection(&mut self, owner: Symbol, field: &SmolStr, span: Span) -> Type {
        let is_this = |known: &&Projection| known.owner == owner && known.field == *field;
        if let Some(known) = self.projections.iter().find(is_this) {
            return self.universe.ty(Shape::Generic(known.symbol));
        }
        if self.projections.len() >= MAX_PROJECTIONS {
            self.too_complex(span);
            return Type::UNKNOWN;
        }
        let symbol = self.universe.symbol(
            format!("{}.{field}", self.universe[owner].name),
            Type::UNKNOWN,
        );
        self.projections.push(Projection {
            owner,
            field: field.clone(),
            symbol,
        });
        let whole = self.universe.ty(Shape::Generic(owner));
        let ty = self.universe.ty(Shape::Generic(symbol));
        let with_field = self.universe.ty(Shape::Struct(vec![(field.clone(), ty)]));
        self.require(whole, Bound::Upper(vec![with_field]), span);
        ty
    }

    /// A generic argument inherits the concept of its parameter, so this goes round until no
    /// concept grows.
    pub fn check_instantiations(&mut self) {
        let mut pending = Vec::new();
        for _ in 0..MAX_ROUNDS {
            let work = self.concept_work;
            pending.append(&mut self.instantiations);
            pending.retain_mut(|instance| self.check_instance(instance));
            if work == self.concept_work && self.instantiations.is_empty() {
                return;
            }
        }
        if let Some(instance) = pending.first() {
            self.too_complex(instance.span);
        }
    }

    /// Checks an argument against the newest part of its concept, and says whether it still fits.
    fn check_instance(&mut self, instance: &mut Instance) -> bool {
        self.project(instance);
        let concept = match self.concepts.get(&instance.parameter) {
            Some(concept) if !concept.is_contradictory => concept,
            _ => return true,
        };
        let bounds = concept.bounds[instance.checked_bounds..].to_vec();
        let operations = concept.operations[instance.checked_operations..].to_vec();
        instance.checked_bounds = concept.bounds.len();
        instance.checked_operations = concept.operations.len();
        for (bound, origin) in bounds {
            if !self.satisfies(instance, &bound, origin) {
                return false;
            }
        }
        for operator in operations {
            self.stays_inside(instance, operator);
        }
        true
    }

    /// The arguments also fix the types of the fields that are read from them.
    fn project(&mut self, instance: &mut Instance) {
        let mut fixed = Vec::new();
        for Projection {
            owner,
            field,
            symbol,
        } in self.projections.clone()
        {
            let Some(actual) = instance.argument(owner) else {
                continue;
            };
            if instance.with.contains_key(&symbol) {
                continue;
            }
            let ty = match self.generic(actual) {
                Some(generic) => self.projection(generic, &field, instance.span),
                None => *named(&self.members(actual), &field).unwrap_or(&Type::MAX),
            };
            instance.with.insert(symbol, Argument::Type(ty));
            if owner == instance.parameter && ty != Type::MAX {
                fixed.push(symbol);
            }
        }
        for parameter in fixed {
            let inner = Instance::new(parameter, instance.with.clone(), instance.span);
            self.instantiations.push(inner);
        }
    }

    /// An operation on a generic type gives that type, which `-` on `nat`, or `+` on a range, may
    /// leave.
    fn stays_inside(&mut self, instance: &Instance, operator: Operator) {
        let Some(actual) = instance.argument(instance.parameter) else {
            return;
        };
        self.require_operation(actual, operator);
        let Some(number) = self.universe.number(actual) else {
            return;
        };
        let [a, b] = ["a", "b"].map(|name| self.universe.fresh(name, actual));
        let result = self.universe.binary(operator, a, b);
        let mut goal = self.universe.refinement(actual, result);
        if operator == Operator::Subtract && !number.holds_integer(-1) {
            let zero = self.universe.integer(0);
            let sign = self.universe.binary(Operator::GreaterEqual, result, zero);
            goal = self.universe.binary(Operator::And, sign, goal);
        }
        let (answer, implication) = prove(&mut self.universe, &[], goal);
        if answer != Answer::Valid {
            self.oblige(implication, instance.span);
        }
    }

    fn satisfies(&mut self, instance: &Instance, bound: &Bound, origin: Span) -> bool {
        let Some(actual) = instance.argument(instance.parameter) else {
            return true;
        };
        let mut substitute = |&ty: &Type| self.universe.substitute(ty, &instance.with);
        let (lower, uppers) = match bound {
            Bound::Lower(lower) => (substitute(lower), vec![actual]),
            Bound::Upper(uppers) => (actual, uppers.iter().map(substitute).collect()),
        };
        let concerns_a_var = self.implicit(lower).is_some() || self.implicit(uppers[0]).is_some();
        if concerns_a_var || self.is_below_one(lower, &uppers, false, instance.span) {
            return true;
        }
        let name = &self.universe[instance.parameter].name;
        let actual = self.universe.show(actual);
        let needs = bound.describe(&self.universe, name);
        let message = text!(
            "`{actual}` cannot be `{name}`, whose concept needs {needs}",
            "`{actual}` no puede ser `{name}`, cuyo concepto pide {needs}"
        );
        let error = Diagnostic::error(Code::TypeMismatch, instance.span, message);
        let label = text!("this needs {needs}", "esto pide {needs}");
        self.report_late(error.with_related(origin, label));
        false
    }

    /// Reports an error in a step that is already finished.
    pub fn report_late(&mut self, error: Diagnostic) {
        let mut steps = &mut self.finished_steps;
        while let Some(index) = steps.iter().position(|step| step.span.contains(error.span)) {
            if steps[index].span == error.span {
                steps[index].failure = Some(error.message.clone());
                break;
            }
            steps = &mut steps[index].premises;
        }
        self.findings.diagnostics.push(error);
    }
}
