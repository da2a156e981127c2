//! Calls and the passing of arguments (sections 6.1 and 6.11 to 6.14).

use super::compatibility::Position;
use super::instances::Instance;
use super::overloads::Callee;
use super::scope::{Binding, Role, Space};
use super::{Checker, Value};
use crate::calculi::predicate::ast::{Call, Expr, ExprKind, RoutineKind};
use crate::calculi::predicate::universe::{
    Argument, Formal, Node, Shape, Signature, Substitution, Term, Type,
};
use crate::calculi::reading::{Name, argument_count, declared_here};
use crate::diagnostic::Code;
use crate::text;
use crate::text::Span;

/// A call, with the name that messages give its callee.
struct Site<'a> {
    name: Name,
    call: &'a Call,
    span: Span,
    is_statement: bool,
}

/// The arguments that `with` gives to the value parameters among `formals`.
pub fn values_of(formals: &[Formal], with: &Substitution) -> Vec<Term> {
    formals
        .iter()
        .filter_map(|formal| with.get(&formal.symbol)?.value())
        .collect()
}

pub fn is_omitted(argument: &Expr) -> bool {
    matches!(argument.kind, ExprKind::Hole | ExprKind::Rest)
}

impl<'a> Checker<'a> {
    /// Checks a call, and gives the section that constrains it and its value.
    pub fn call(
        &mut self,
        call: &'a Call,
        expected: Option<Type>,
        span: Span,
        is_statement: bool,
    ) -> (&'static str, Value) {
        if self.denotes_type(&call.callee) {
            return ("§6.16", self.conversion(call, span));
        }
        let Some((name, meanings)) = self.path(&call.callee, Space::Value) else {
            let value = self.operand(&call.callee, None);
            let callee = Callee {
                ty: value.ty,
                symbol: self.universe.function("apply"),
                identity: vec![value.term],
                role: Role::Variable,
                declared: None,
            };
            let name = self.name_for(value.span);
            return self.call_one_of(
                vec![callee],
                Site {
                    name,
                    call,
                    span,
                    is_statement,
                },
            );
        };
        let callees = self.callees(&meanings);
        if callees.is_empty() {
            return ("§2", self.other_call(name, &meanings, call, expected, span));
        }
        let name = name.clone();
        self.call_one_of(
            callees,
            Site {
                name,
                call,
                span,
                is_statement,
            },
        )
    }

    fn call_one_of(&mut self, mut callees: Vec<Callee>, site: Site<'a>) -> (&'static str, Value) {
        let checked = self.choose(&mut callees, site.call, site.is_statement);
        let callee = callees.swap_remove(0);
        let rule = match callee.role {
            Role::Routine(RoutineKind::Formula) => "§6.12",
            Role::Routine(RoutineKind::Process) => "§6.13",
            Role::Routine(RoutineKind::Message) => "§6.14",
            _ => "§6.1",
        };
        let Shape::Predicate(signature) = &*self.universe.structure(callee.ty) else {
            return (
                rule,
                self.not_callable(&site.name, callee.ty, site.call, site.span),
            );
        };
        if callee.declared.is_some() {
            self.mention(site.name.span, callee.role, callee.ty);
        }
        let formals = &signature.parameters;
        let arguments = &site.call.arguments;
        let mut with = Substitution::default();
        if self.check_count(&site.name, callee.declared, formals, arguments) {
            self.bind_arguments(formals, arguments, &checked, &mut with);
        } else {
            self.bind_unknowns(formals, &mut with);
        }
        (rule, self.finish_call(&site, callee, signature, with))
    }

    /// Checks the arguments of a type, a module or a constructor, and adds them to `with`.
    pub fn instantiate(
        &mut self,
        name: &Name,
        declared: Option<Span>,
        formals: &[Formal],
        arguments: &'a [Expr],
        mut with: Substitution,
    ) -> Substitution {
        if self.check_count(name, declared, formals, arguments) {
            self.bind_arguments(formals, arguments, &[], &mut with);
        } else {
            self.bind_unknowns(formals, &mut with);
        }
        with
    }

    /// Whether there is an argument for each parameter. A last `...` stands for any number.
    fn check_count(
        &mut self,
        name: &Name,
        declared: Option<Span>,
        formals: &[Formal],
        arguments: &[Expr],
    ) -> bool {
        let has_rest = arguments
            .last()
            .is_some_and(|last| matches!(last.kind, ExprKind::Rest));
        if arguments.len() == formals.len() || (has_rest && arguments.len() <= formals.len() + 1) {
            return true;
        }
        let mut error = argument_count(name.span, &name.text, formals.len(), arguments.len());
        error.related.extend(declared.map(declared_here));
        self.report(error);
        false
    }

    fn bind_unknowns(&mut self, formals: &[Formal], with: &mut Substitution) {
        for formal in formals {
            let unknown = match formal.ty {
                Some(_) => Argument::Value(self.universe.fresh("?", Type::UNKNOWN)),
                None => Argument::Type(Type::UNKNOWN),
            };
            with.insert(formal.symbol, unknown);
        }
    }

    /// Checks arguments against parameters, each of which may occur in the types after it.
    /// `checked` has the values of the arguments, if the choice of an overload needed them.
    fn bind_arguments(
        &mut self,
        formals: &[Formal],
        arguments: &'a [Expr],
        checked: &[Value],
        with: &mut Substitution,
    ) {
        let mut type_arguments = Vec::new();
        let mut value_arguments = Vec::new();
        for (position, (formal, argument)) in formals.iter().zip(arguments).enumerate() {
            if is_omitted(argument) {
                continue;
            }
            let Some(declared) = formal.ty else {
                with.insert(formal.symbol, Argument::Type(self.ty(argument)));
                type_arguments.push((formal.symbol, argument.span));
                continue;
            };
            let wanted = self.universe.substitute(declared, with);
            let value = match checked.get(position) {
                Some(&value) => value,
                None => self.infer(argument, Some(wanted)),
            };
            self.coerce(value, wanted, Position::Parameter(formal.symbol));
            let term = self.universe.convert(value.term, value.ty, wanted);
            with.insert(formal.symbol, Argument::Value(term));
            value_arguments.push((formal.symbol, argument.span));
        }
        self.note_value_arguments(value_arguments, with);
        for (parameter, span) in type_arguments {
            self.instantiations
                .push(Instance::new(parameter, with.clone(), span));
        }
    }

    fn finish_call(
        &mut self,
        site: &Site<'a>,
        callee: Callee,
        signature: &Signature,
        with: Substitution,
    ) -> Value {
        if site.call.arguments.iter().any(is_omitted) {
            let ty = self.partial_application(signature, &with);
            return self.opaque(ty, site.span);
        }
        if !site.is_statement && site.call.branches.is_empty() {
            return self.function_value(site, callee, signature, with);
        }
        if site.is_statement && callee.is_formula() {
            let word = &site.name.text;
            let message = text!(
                "`{word}` is a formula, so it cannot be a statement",
                "`{word}` es una fórmula, así que no puede ser una sentencia"
            );
            self.error(Code::WrongCallKind, site.name.span, message);
        } else {
            self.results(&site.name, signature, site.call, with);
        }
        self.opaque(Type::BOOL, site.span)
    }

    /// The type of a predicate that has been given only some of its arguments.
    fn partial_application(&mut self, signature: &Signature, with: &Substitution) -> Type {
        let mut rest = signature.clone();
        rest.parameters
            .retain(|formal| !with.contains_key(&formal.symbol));
        let rest = self.universe.ty(Shape::Predicate(rest));
        self.universe.substitute(rest, with)
    }

    /// The value of a predicate that is called as a function.
    fn function_value(
        &mut self,
        site: &Site,
        callee: Callee,
        signature: &Signature,
        mut with: Substitution,
    ) -> Value {
        let span = site.span;
        let Some(result) = signature.only_result() else {
            let word = &site.name.text;
            let message = text!(
                "`{word}` does not have exactly one result, so it cannot be a value: call it as \
                 `{word}(… : …)`",
                "`{word}` no tiene exactamente un resultado, así que no puede ser un valor: \
                 llamalo con `{word}(… : …)`"
            );
            self.error(Code::WrongCallKind, site.name.span, message);
            return self.unknown(span);
        };
        let ty = self.universe.substitute(result, &with);
        let operands = [callee.identity, values_of(&signature.parameters, &with)].concat();
        let term = self.universe.term(Node::Apply(callee.symbol, operands, ty));
        with.insert(signature.exits[0].results[0].symbol, Argument::Value(term));
        self.remember_promise(signature, &with);
        Value { ty, term, span }
    }

    fn not_callable(&mut self, name: &Name, ty: Type, call: &'a Call, span: Span) -> Value {
        if self.universe.carrier(ty) != Type::UNKNOWN {
            let word = &name.text;
            let ty = self.show(ty);
            let message = text!(
                "`{word}` has type `{ty}`, so it cannot be called",
                "`{word}` tiene tipo `{ty}`, así que no se puede llamar"
            );
            self.error(Code::TypeMismatch, name.span, message);
        }
        self.unchecked_results(call);
        self.unknown(span)
    }

    /// Checks a call of a name that is no routine: a constructor, a predefined function or a
    /// mistake.
    fn other_call(
        &mut self,
        name: &Name,
        meanings: &[Binding],
        call: &'a Call,
        expected: Option<Type>,
        span: Span,
    ) -> Value {
        let known = self
            .construct_value(name, meanings, &call.arguments, expected, span)
            .or_else(|| self.predefined(name, &call.arguments, span));
        if let Some(value) = known {
            for result in call.results() {
                self.receive(&[], result, value.ty);
            }
            return value;
        }
        let ty = match meanings.first().and_then(Binding::variable) {
            Some((_, ty)) => ty,
            None => {
                self.undefined(name, Space::Value);
                Type::UNKNOWN
            }
        };
        self.not_callable(name, ty, call, span)
    }
}
