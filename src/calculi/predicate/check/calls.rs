//! Calls and the passing of arguments (sections 6.1 and 6.11 to 6.14).

use super::compatibility::Position;
use super::instances::Instance;
use super::scope::{Binding, Entity, Role, Space};
use super::{Checker, Value};
use crate::calculi::predicate::ast::{Call, Expr, ExprKind, RoutineKind};
use crate::calculi::predicate::preorder::{Subject, relate};
use crate::calculi::predicate::universe::{
    Argument, Formal, Node, Shape, Signature, Substitution, Symbol, Term, Type,
};
use crate::calculi::reading::{Name, argument_count, declared_here};
use crate::diagnostic::Code;
use crate::text;
use crate::text::Span;

const MAX_OVERLOADS: usize = 32;

/// Something that can be called.
struct Callee {
    ty: Type,
    symbol: Symbol,
    /// What tells apart the functions that share `symbol`.
    identity: Vec<Term>,
    role: Role,
    declared: Option<Span>,
}

struct Site<'a> {
    name: Name,
    call: &'a Call,
    span: Span,
    is_statement: bool,
}

pub fn values_of(formals: &[Formal], with: &Substitution) -> Vec<Term> {
    formals
        .iter()
        .filter_map(|it| {
            if let Some(Argument::Value(term)) = with.get(&it.symbol) {
                Some(*term)
            } else {
                None
            }
        })
        .collect()
}

fn is_omitted(argument: &Expr) -> bool {
    matches!(argument.kind, ExprKind::Hole | ExprKind::Rest)
}

impl<'a> Checker<'a> {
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
        let (name, mut callees) = match self.path(&call.callee, Space::Value) {
            Some((name, meanings)) => {
                let callees = self.callees(&meanings);
                if callees.is_empty() {
                    return ("§2", self.other_call(name, &meanings, call, expected, span));
                }
                (name.clone(), callees)
            }
            None => {
                let value = self.operand(&call.callee, None);
                let callee = Callee {
                    ty: value.ty,
                    symbol: self.u.function("apply"),
                    identity: vec![value.term],
                    role: Role::Variable,
                    declared: None,
                };
                (
                    Name {
                        text: self.code(value.span).into(),
                        span: value.span,
                    },
                    vec![callee],
                )
            }
        };
        let checked = self.choose(&mut callees, call, is_statement);
        let callee = callees.swap_remove(0);
        let rule = match callee.role {
            Role::Routine(RoutineKind::Formula) => "§6.12",
            Role::Routine(RoutineKind::Process) => "§6.13",
            Role::Routine(RoutineKind::Message) => "§6.14",
            _ => "§6.1",
        };
        let Shape::Predicate(signature) = &*self.u.structure(callee.ty) else {
            return (rule, self.not_callable(&name, callee.ty, call, span));
        };
        if callee.declared.is_some() {
            self.mention(name.span, callee.role, callee.ty);
        }
        let with = self.bind_arguments(
            &name,
            callee.declared,
            &signature.parameters,
            &call.arguments,
            &checked,
            Substitution::default(),
        );
        (
            rule,
            self.finish_call(
                Site {
                    name,
                    call,
                    span,
                    is_statement,
                },
                callee,
                signature,
                with,
            ),
        )
    }

    fn callees(&mut self, meanings: &[Binding]) -> Vec<Callee> {
        let mut callees = Vec::new();
        for Binding {
            entity,
            declared,
            with,
        } in meanings.iter().take(MAX_OVERLOADS)
        {
            let (symbol, ty, role) = match *entity {
                Entity::Routine(id) => (
                    self.routines[id].symbol,
                    self.routine_type(id),
                    Role::Routine(self.routines[id].syntax.kind),
                ),
                Entity::Variable(symbol, ty, role) => (symbol, self.relied_on(ty), role),
                _ => continue,
            };
            let ty = self.u.substitute(ty, with);
            if matches!(*self.u.structure(ty), Shape::Predicate(_) | Shape::Unknown) {
                // A formula's definition speaks of its module's parameters, so it is of no use in an instance.
                let symbol = if with.is_empty() {
                    symbol
                } else {
                    self.u.symbol(self.u[symbol].name.clone(), Type::UNKNOWN)
                };
                callees.push(Callee {
                    ty,
                    symbol,
                    identity: Vec::new(),
                    role,
                    declared: Some(*declared),
                });
            }
        }
        callees
    }

    /// Puts first the overload that suits the call. Gives the arguments if it had to check them to tell.
    fn choose(&mut self, callees: &mut [Callee], call: &'a Call, is_statement: bool) -> Vec<Value> {
        let mut misfit = |callee: &Callee| match &*self.u.structure(callee.ty) {
            Shape::Predicate(it) => {
                let is_formula = callee.role == Role::Routine(RoutineKind::Formula);
                let lacks_value =
                    !is_statement && call.branches.is_empty() && it.only_result().is_none();
                (
                    it.parameters.len() != call.arguments.len(),
                    lacks_value || (is_formula && (is_statement || !call.branches.is_empty())),
                )
            }
            _ => (true, true),
        };
        callees.sort_by_cached_key(&mut misfit);
        let rivals = callees
            .iter()
            .take_while(|it| misfit(it) == (false, false))
            .count();
        if rivals < 2
            || call.arguments.iter().any(|it| {
                is_omitted(it)
                    || self.denotes_type(it)
                    || matches!(it.kind, ExprKind::Aggregate(..))
            })
        {
            return Vec::new();
        }
        let values: Vec<Value> = call
            .arguments
            .iter()
            .map(|argument| self.operand(argument, None))
            .collect();
        callees[..rivals].sort_by_cached_key(|callee| {
            let Shape::Predicate(signature) = &*self.u.structure(callee.ty) else {
                return 2;
            };
            let costs = signature
                .parameters
                .iter()
                .zip(&values)
                .map(|(formal, value)| {
                    let subject = Some(Subject {
                        term: value.term,
                        is_arbitrary: false,
                    });
                    let proof = relate(
                        &mut self.u,
                        &self.context.facts,
                        value.ty,
                        formal.ty.unwrap_or(Type::MIN),
                        subject,
                    );
                    if proof.fault().is_some() {
                        2
                    } else {
                        u8::from(!proof.is_unconditional())
                    }
                });
            costs.max().unwrap_or(0)
        });
        values
    }

    /// Checks arguments against parameters, each of which may occur in the types after it.
    pub fn instantiate(
        &mut self,
        name: &Name,
        declared: Option<Span>,
        formals: &[Formal],
        arguments: &'a [Expr],
        with: Substitution,
    ) -> Substitution {
        self.bind_arguments(name, declared, formals, arguments, &[], with)
    }

    fn bind_arguments(
        &mut self,
        name: &Name,
        declared: Option<Span>,
        formals: &[Formal],
        arguments: &'a [Expr],
        checked: &[Value],
        mut with: Substitution,
    ) -> Substitution {
        let has_rest = matches!(
            arguments.last(),
            Some(Expr {
                kind: ExprKind::Rest,
                ..
            })
        );
        if arguments.len() != formals.len() && !(has_rest && arguments.len() <= formals.len() + 1) {
            let mut error = argument_count(name.span, &name.text, formals.len(), arguments.len());
            error.related.extend(declared.map(declared_here));
            self.report(error);
            for formal in formals {
                let unknown = if formal.ty.is_some() {
                    Argument::Value(self.u.fresh("?", Type::UNKNOWN))
                } else {
                    Argument::Type(Type::UNKNOWN)
                };
                with.insert(formal.symbol, unknown);
            }
            return with;
        }
        let given = || {
            formals
                .iter()
                .zip(arguments)
                .enumerate()
                .filter(|(_, (_, argument))| !is_omitted(argument))
        };
        for (position, (formal, argument)) in given() {
            let actual = match formal.ty.map(|ty| self.u.substitute(ty, &with)) {
                None => Argument::Type(self.ty(argument)),
                Some(wanted) => {
                    let value = checked
                        .get(position)
                        .copied()
                        .unwrap_or_else(|| self.infer(argument, Some(wanted)));
                    self.coerce(value, wanted, Position::Parameter(formal.symbol));
                    Argument::Value(value.term)
                }
            };
            with.insert(formal.symbol, actual);
        }
        let types = given().filter(|(_, (formal, _))| formal.ty.is_none());
        self.instantiations
            .extend(types.map(|(_, (formal, argument))| Instance {
                parameter: formal.symbol,
                with: with.clone(),
                span: argument.span,
            }));
        with
    }

    fn finish_call(
        &mut self,
        site: Site<'a>,
        mut callee: Callee,
        signature: &Signature,
        mut with: Substitution,
    ) -> Value {
        let Site {
            ref name,
            call,
            span,
            is_statement,
        } = site;
        let word = &name.text;
        if call.arguments.iter().any(is_omitted) {
            let parameters = signature
                .parameters
                .iter()
                .copied()
                .filter(|it| !with.contains_key(&it.symbol))
                .collect();
            let rest = self.u.ty(Shape::Predicate(Signature {
                parameters,
                ..signature.clone()
            }));
            let ty = self.u.substitute(rest, &with);
            return self.opaque(ty, span);
        }
        if is_statement || !call.branches.is_empty() {
            if callee.role == Role::Routine(RoutineKind::Formula) && is_statement {
                self.error(
                    Code::WrongCallKind,
                    name.span,
                    text!(
                        "`{word}` is a formula, so it cannot be a statement",
                        "`{word}` es una fórmula, así que no puede ser una sentencia"
                    ),
                );
            } else {
                self.results(name, signature, call, with);
            }
            return self.opaque(Type::BOOL, span);
        }
        let Some(result) = signature.only_result() else {
            let message = text!(
                "`{word}` does not have exactly one result, so it cannot be a value: call it as `{word}(… : …)`",
                "`{word}` no tiene exactamente un resultado, así que no puede ser un valor: llamalo con `{word}(… : …)`"
            );
            self.error(Code::WrongCallKind, name.span, message);
            return self.unknown(span);
        };
        let ty = self.u.substitute(result, &with);
        callee
            .identity
            .extend(values_of(&signature.parameters, &with));
        let term = self.u.term(Node::Apply(callee.symbol, callee.identity, ty));
        with.extend(
            signature.exits[0]
                .results
                .iter()
                .map(|result| (result.symbol, Argument::Value(term))),
        );
        self.remember_promise(signature, &with);
        Value { ty, term, span }
    }

    fn not_callable(&mut self, name: &Name, ty: Type, call: &'a Call, span: Span) -> Value {
        if self.u.carrier(ty) != Type::UNKNOWN {
            let (word, ty) = (&name.text, self.show(ty));
            self.error(
                Code::TypeMismatch,
                name.span,
                text!(
                    "`{word}` has type `{ty}`, so it cannot be called",
                    "`{word}` tiene tipo `{ty}`, así que no se puede llamar"
                ),
            );
        }
        self.unchecked_results(call);
        self.unknown(span)
    }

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
            for result in call.branches.iter().flat_map(|branch| &branch.results) {
                self.receive(&[], result, value.ty);
            }
            return value;
        }
        let ty = match meanings.first().map(|it| it.entity) {
            Some(Entity::Variable(_, ty, _)) => ty,
            _ => {
                self.undefined(name, Space::Value);
                Type::UNKNOWN
            }
        };
        self.not_callable(name, ty, call, span)
    }
}
