//! The choice among the routines that share a name.

use super::calls::is_omitted;
use super::scope::{Binding, Entity, Role};
use super::{Checker, Value};
use crate::calculi::predicate::ast::{Call, Expr, ExprKind, RoutineKind};
use crate::calculi::predicate::preorder::{Subject, relate};
use crate::calculi::predicate::universe::{Shape, Symbol, Term, Type};
use crate::text::Span;

const MAX_OVERLOADS: usize = 32;

/// Something that can be called.
pub struct Callee {
    pub ty: Type,
    pub symbol: Symbol,
    /// The terms that tell apart the functions that share `symbol`.
    pub identity: Vec<Term>,
    pub role: Role,
    pub declared: Option<Span>,
}

impl Callee {
    pub fn is_formula(&self) -> bool {
        self.role == Role::Routine(RoutineKind::Formula)
    }
}

/// The ways in which a callee does not suit the form of a call, the gravest first.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Misfit {
    has_wrong_count: bool,
    has_wrong_kind: bool,
}

/// How well an argument suits its parameter, from the best to the worst.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Certain,
    Conditional,
    Wrong,
}

impl<'a> Checker<'a> {
    /// The meanings of a name that can be called.
    pub fn callees(&mut self, meanings: &[Binding]) -> Vec<Callee> {
        meanings
            .iter()
            .take(MAX_OVERLOADS)
            .filter_map(|meaning| self.callee(meaning))
            .collect()
    }

    fn callee(&mut self, meaning: &Binding) -> Option<Callee> {
        let (mut symbol, mut ty, role) = self.value_of(meaning.entity)?;
        if matches!(meaning.entity, Entity::Variable(..)) {
            ty = self.relied_on(ty);
        }
        let ty = self.universe.substitute(ty, &meaning.with);
        if !matches!(
            *self.universe.structure(ty),
            Shape::Predicate(_) | Shape::Unknown
        ) {
            return None;
        }
        // A formula's definition speaks of its module's parameters, so it is of no use in an
        // instance.
        if !meaning.with.is_empty() {
            symbol = self
                .universe
                .symbol(self.universe[symbol].name.clone(), Type::UNKNOWN);
        }
        Some(Callee {
            ty,
            symbol,
            identity: Vec::new(),
            role,
            declared: Some(meaning.declared),
        })
    }

    /// Puts first the overload that suits the call. Gives the arguments if it had to check them to
    /// tell.
    pub fn choose(
        &mut self,
        callees: &mut [Callee],
        call: &'a Call,
        is_statement: bool,
    ) -> Vec<Value> {
        let mut misfit = |callee: &Callee| self.misfit(callee, call, is_statement);
        callees.sort_by_cached_key(&mut misfit);
        let rivals = callees
            .iter()
            .take_while(|callee| misfit(callee) == Misfit::default())
            .count();
        let needs_its_parameter = |argument: &Expr| {
            is_omitted(argument)
                || self.denotes_type(argument)
                || matches!(argument.kind, ExprKind::Aggregate(..))
        };
        if rivals < 2 || call.arguments.iter().any(needs_its_parameter) {
            return Vec::new();
        }
        let values = self.operands(&call.arguments);
        callees[..rivals].sort_by_cached_key(|callee| self.worst_fit(callee, &values));
        values
    }

    fn misfit(&mut self, callee: &Callee, call: &Call, is_statement: bool) -> Misfit {
        let Shape::Predicate(signature) = &*self.universe.structure(callee.ty) else {
            return Misfit {
                has_wrong_count: true,
                has_wrong_kind: true,
            };
        };
        let is_function_call = !is_statement && call.branches.is_empty();
        Misfit {
            has_wrong_count: signature.parameters.len() != call.arguments.len(),
            has_wrong_kind: if is_function_call {
                signature.only_result().is_none()
            } else {
                callee.is_formula()
            },
        }
    }

    fn worst_fit(&mut self, callee: &Callee, values: &[Value]) -> Fit {
        let Shape::Predicate(signature) = &*self.universe.structure(callee.ty) else {
            return Fit::Wrong;
        };
        let mut worst = Fit::Certain;
        for (formal, value) in signature.parameters.iter().zip(values) {
            let subject = Subject {
                term: value.term,
                is_arbitrary: false,
            };
            let wanted = formal.ty.unwrap_or(Type::MIN);
            let proof = relate(
                &mut self.universe,
                &self.context.facts,
                value.ty,
                wanted,
                Some(subject),
            );
            if proof.fails() {
                worst = Fit::Wrong;
            } else if !proof.is_unconditional() {
                worst = worst.max(Fit::Conditional);
            }
        }
        worst
    }
}
