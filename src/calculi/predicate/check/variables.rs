//! Declarations of variables, and their initialisation (section 6.7).

use std::rc::Rc;

use super::Checker;
use super::compatibility::Position;
use super::declarations::Pending;
use super::scope::{Entity, Role};
use crate::calculi::predicate::ast::{Expr, Variables};
use crate::calculi::predicate::logic::Sort;
use crate::calculi::predicate::universe::{Shape, Symbol, Type};
use crate::text::Span;

#[derive(Clone, Copy)]
pub struct Initializer<'a> {
    variable: Symbol,
    ty: Type,
    value: &'a Expr,
    span: Span,
    pub is_constant: bool,
}

impl<'a> Checker<'a> {
    /// Declares the variables of a module or a class, whose values are checked in the second pass.
    pub fn declare_globals(&mut self, variables: &'a Variables) {
        let declared = self.declare_variables(variables, |checker, initializer| {
            checker
                .pending
                .push(Pending::Initializer(checker.scope, initializer));
        });
        self.globals.extend(declared);
    }

    pub fn declare_locals(&mut self, variables: &'a Variables) {
        self.declare_variables(variables, |checker, mut initializer| {
            initializer.is_constant = false;
            checker.initialize(initializer);
        });
    }

    fn declare_variables(
        &mut self,
        variables: &'a Variables,
        initialize: fn(&mut Self, Initializer<'a>),
    ) -> Vec<Symbol> {
        let mut declared = Vec::new();
        let written = if variables.ty.is_var() {
            None
        } else {
            Some(self.ty(&variables.ty))
        };
        for (name, value) in &variables.names {
            let ty = written.unwrap_or_else(|| self.implicit_type(name));
            let variable = self.universe.symbol(name.text.clone(), ty);
            if let Some(value) = value {
                let span = name.span.to(value.span);
                let is_constant = !variables.is_mutable
                    && !matches!(*self.universe.structure(ty), Shape::Predicate(_));
                let initializer = Initializer {
                    variable,
                    ty,
                    value,
                    span,
                    is_constant,
                };
                initialize(self, initializer);
            }
            let entity = Entity::Variable(variable, ty, Role::Variable);
            self.bind(name, entity, Rc::default());
            self.mention(name.span, Role::Variable, ty);
            declared.push(variable);
        }
        declared
    }

    pub fn initialize(&mut self, initializer: Initializer<'a>) {
        let variable = initializer.variable;
        self.construct(initializer.span, |checker| {
            let position = Position::Variable(variable);
            let value = checker
                .check(initializer.value, initializer.ty, position)
                .term;
            let is_sound = checker
                .steps
                .last()
                .is_some_and(|step| step.failure.is_none());
            // A definition from later variables could be circular, and would then prove anything.
            let is_unsettled = |symbol| symbol >= variable || checker.is_volatile(symbol);
            let may_vary =
                checker.is_volatile(variable) || checker.universe.mentions(value, &is_unsettled);
            if initializer.is_constant
                && is_sound
                && !may_vary
                && checker.universe.sort(value) == Sort::Int
            {
                checker.universe[variable].definition = Some(value);
            }
            let place = checker.universe.variable(variable);
            checker.remember_value(place, value, &[]);
            "§6.7"
        });
    }
}
