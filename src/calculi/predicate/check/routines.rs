//! Predicates, formulas, processes and messages: their signatures, contracts and bodies.

use std::rc::Rc;

use super::compatibility::Position;
use super::scope::{Entity, Role, ScopeId, Space};
use super::{Checker, Context, value_formal};
use crate::calculi::predicate::ast::{
    ClauseKind, ExprKind, Operator, Parameter, Routine, RoutineKind, StatementKind, TypeTerm,
};
use crate::calculi::predicate::universe::{Exit, Formal, Shape, Signature, Symbol, Term, Type};
use crate::calculi::reading::{Name, duplicate};
use crate::diagnostic::Code;
use crate::text;
use crate::text::Span;

pub struct RoutineEntry<'a> {
    pub name: &'a Name,
    pub syntax: &'a Routine,
    pub symbol: Symbol,
    span: Span,
    scope: ScopeId,
    is_started: bool,
    /// With the scope of its parameters.
    signature: Option<(ScopeId, Signature)>,
}

impl<'a> Checker<'a> {
    pub fn name_routine(&mut self, name: &'a Name, syntax: &'a Routine, span: Span) -> usize {
        let symbol = self.u.symbol(name.text.clone(), Type::UNKNOWN);
        self.assigned_anywhere.extend(
            syntax
                .body
                .iter()
                .flat_map(|body| body.assigned())
                .map(|it| it.text.clone()),
        );
        self.routines.push(RoutineEntry {
            name,
            syntax,
            symbol,
            span,
            scope: self.scope,
            is_started: false,
            signature: None,
        });
        self.bind(
            name,
            Entity::Routine(self.routines.len() - 1),
            Rc::default(),
        );
        self.routines.len() - 1
    }

    /// Resolves the signature when it is first needed. There is none while that is under way.
    fn resolved(&mut self, id: usize) -> Option<(ScopeId, Signature)> {
        let RoutineEntry {
            syntax,
            scope,
            symbol,
            ..
        } = self.routines[id];
        if !std::mem::replace(&mut self.routines[id].is_started, true) {
            let (scope, signature) = self.elsewhere(scope, |c| {
                c.scoped(true, |c| (c.scope, c.signature(syntax)))
            });
            self.u[symbol].parameters.clone_from(&signature.parameters);
            self.routines[id].signature = Some((scope, signature));
        }
        self.routines[id].signature.clone()
    }

    pub fn routine_type(&mut self, id: usize) -> Type {
        self.resolved(id).map_or(Type::UNKNOWN, |(_, signature)| {
            self.u.ty(Shape::Predicate(signature))
        })
    }

    /// Declares parameters in the current scope.
    pub fn formals(&mut self, parameters: &'a [Parameter], role: Role) -> Vec<Formal> {
        let mut carried: Option<Option<Type>> = None;
        let formal = |parameter: &'a Parameter| {
            let name = &parameter.name;
            // In `predicate(T, T : bool)` each `T` is a type, not a parameter that takes the type before it.
            if parameter.ty.is_none()
                && carried.is_none()
                && let Some(ty) = self.plain_type(name)
            {
                return value_formal(self.u.symbol("_", ty), ty);
            }
            let ty = match &parameter.ty {
                Some(ty) if matches!(ty.kind, ExprKind::Type(TypeTerm::Type)) => None,
                Some(ty) if matches!(ty.kind, ExprKind::Type(TypeTerm::Var)) => {
                    Some(self.implicit_type(name))
                }
                Some(ty) => Some(self.ty(ty)),
                None if role == Role::Variable && carried.is_none() => {
                    Some(self.implicit_type(name))
                }
                None => self
                    .tied_type(name)
                    .map(Some)
                    .or(carried)
                    .unwrap_or_else(|| Some(self.missing_type(name))),
            };
            // Each implicit type is found on its own.
            let is_implicit =
                role == Role::Variable && ty.is_some_and(|ty| self.implicit(ty).is_some());
            carried = Some(ty).filter(|_| !is_implicit && name.text != "_");
            match ty {
                Some(ty) => value_formal(self.declare_variable(name, ty, role), ty),
                None => Formal {
                    symbol: self.declare_generic(name),
                    ty,
                },
            }
        };
        parameters.iter().map(formal).collect()
    }

    /// `x'` has the type of `x`.
    fn tied_type(&self, name: &Name) -> Option<Type> {
        match self
            .lookup(name.text.strip_suffix('\'')?, Space::Value)
            .first()?
            .entity
        {
            Entity::Variable(_, ty, Role::Argument) => Some(ty),
            _ => None,
        }
    }

    pub fn missing_type(&mut self, name: &Name) -> Type {
        let word = &name.text;
        let message = text!(
            "nothing here tells the type of `{word}`; write it",
            "nada de acá indica el tipo de `{word}`; escribilo"
        );
        self.error(Code::MissingType, name.span, message);
        Type::UNKNOWN
    }

    fn signature(&mut self, routine: &'a Routine) -> Signature {
        let parameters = self.formals(&routine.parameters, Role::Argument);
        let is_listed = |name: &str| {
            routine
                .branches
                .iter()
                .flat_map(|it| &it.results)
                .any(|it| it.name.text == name)
        };
        let mut tied = Vec::new();
        for (parameter, formal) in routine
            .parameters
            .iter()
            .zip(&parameters)
            .filter(|(it, _)| it.is_starred)
        {
            let name = Name {
                text: format!("{}'", parameter.name.text).into(),
                span: parameter.name.span.at_end(),
            };
            if let Some(ty) = formal.ty.filter(|_| !is_listed(&name.text)) {
                tied.push(value_formal(
                    self.declare_variable(&name, ty, Role::Result),
                    ty,
                ));
            }
        }
        let mut exits = Vec::new();
        for branch in &routine.branches {
            // Each exit has its own results, which may have the names of another's.
            let (results, inner) = self.scoped(true, |c| {
                (c.formals(&branch.results, Role::Result), c.scope)
            });
            for (name, meanings) in std::mem::take(&mut self.scopes[inner].names) {
                self.scopes[self.scope]
                    .names
                    .entry(name)
                    .or_default()
                    .extend(meanings);
            }
            let label = branch.label.as_ref().map(|label| label.text.clone());
            exits.push(Exit {
                label,
                results: [tied.clone(), results].concat(),
                post: Term::TRUE,
            });
        }
        if routine.kind == RoutineKind::Formula {
            let ty = routine.result.as_ref().map_or(Type::BOOL, |ty| self.ty(ty));
            tied = vec![value_formal(self.u.symbol("value", ty), ty)];
        }
        if exits.is_empty() {
            exits.push(Exit {
                label: None,
                results: tied,
                post: Term::TRUE,
            });
        }
        Signature {
            parameters,
            exits,
            pre: Term::TRUE,
        }
    }

    pub fn check_contract(&mut self, id: usize) {
        let Some((scope, mut signature)) = self.resolved(id) else {
            return;
        };
        let syntax = self.routines[id].syntax;
        self.elsewhere(scope, |c| c.contract(syntax, &mut signature));
        self.routines[id].signature = Some((scope, signature));
    }

    fn contract(&mut self, routine: &'a Routine, signature: &mut Signature) {
        for clause in &routine.clauses {
            if clause.kind == ClauseKind::Measure {
                self.assuming(signature.pre, |c| c.infer(&clause.expr, None));
                continue;
            }
            let condition = self.assuming(signature.pre, |c| c.condition(&clause.expr));
            let exit = clause
                .label
                .as_ref()
                .map(|label| self.exit_named(signature, label));
            if clause.kind == ClauseKind::Pre && exit.is_none() {
                signature.pre = self.u.binary(Operator::And, signature.pre, condition);
                continue;
            }
            // The precondition of an exit holds whenever that exit is taken.
            for (_, it) in signature
                .exits
                .iter_mut()
                .enumerate()
                .filter(|(index, _)| exit.is_none_or(|it| it == Some(*index)))
            {
                it.post = self.u.binary(Operator::And, it.post, condition);
            }
        }
    }

    fn exit_named(&mut self, signature: &Signature, label: &Name) -> Option<usize> {
        let found = signature.exit(&label.text);
        if found.is_none() {
            self.undefined_label(label);
        }
        found
    }

    pub fn undefined_label(&mut self, label: &Name) {
        let word = &label.text;
        if self.findings.should_report(word) {
            self.error(
                Code::UndefinedName,
                label.span,
                text!(
                    "there is no label `{word}` here",
                    "acá no existe la etiqueta `{word}`"
                ),
            );
        }
    }

    pub fn check_definition(&mut self, id: usize) {
        let Some((scope, signature)) = self.resolved(id) else {
            return;
        };
        let RoutineEntry {
            name,
            syntax,
            symbol,
            span,
            ..
        } = self.routines[id];
        let ty = self.routine_type(id);
        self.mention(name.span, Role::Routine(syntax.kind), ty);
        self.elsewhere(scope, |c| {
            c.construct(span, |c| {
                c.check_unique(id, &signature);
                if let (Some(definition), Some(result)) =
                    (&syntax.definition, signature.only_result())
                {
                    c.u[symbol].definition =
                        Some(c.check(definition, result, Position::Formula).term);
                }
                if syntax.kind == RoutineKind::Formula {
                    c.contract(syntax, &mut signature.clone());
                }
                c.body(syntax, &signature);
                "§2"
            });
        });
    }

    /// Routines may share a name if their parameters differ, or if one only announces the other.
    fn check_unique(&mut self, id: usize, signature: &Signature) {
        let RoutineEntry {
            name,
            syntax,
            scope,
            ..
        } = self.routines[id];
        let is_defined = |it: &Routine| it.body.is_some() || it.definition.is_some();
        let outline = |it: &Signature| it.formals().map(|formal| formal.ty).collect::<Vec<_>>();
        let mut earlier = self.scopes[scope].names[&name.text]
            .iter()
            .filter_map(|it| match it.entity {
                Entity::Routine(other) if other < id => Some(&self.routines[other]),
                _ => None,
            });
        let first = earlier.find(|other| {
            let is_alike = other
                .signature
                .as_ref()
                .is_some_and(|(_, it)| outline(it) == outline(signature));
            is_alike
                && other.syntax.kind == syntax.kind
                && is_defined(other.syntax)
                && is_defined(syntax)
        });
        if let Some(first) = first {
            self.report(duplicate(name, first.name.span));
        }
    }

    fn body(&mut self, routine: &'a Routine, signature: &Signature) {
        let Some(body) = &routine.body else { return };
        let mut context = Context {
            facts: vec![signature.pre],
            given: 1,
            ..Context::default()
        };
        context
            .labels
            .extend(signature.exits.iter().filter_map(|exit| exit.label.clone()));
        context
            .labels
            .extend((1..=signature.exits.len()).map(|number| number.to_string().into()));
        body.walk(&mut |statement| match &statement.kind {
            StatementKind::Labelled(label, _) => _ = context.labels.insert(label.text.clone()),
            StatementKind::Call(_, handlers) => context
                .labels
                .extend(handlers.iter().map(|(label, _)| label.text.clone())),
            _ => {}
        });
        context.assigned = body
            .assigned()
            .into_iter()
            .map(|name| name.text.clone())
            .collect();
        context.fixed = signature
            .parameters
            .iter()
            .map(|it| it.symbol)
            .filter(|&it| !context.assigned.contains(&self.u[it].name))
            .collect();
        let outer = std::mem::replace(&mut self.context, context);
        self.statement(body);
        self.context = outer;
    }

    /// A predicate type, or the type of an anonymous predicate, whose body is then checked.
    pub fn predicate_type(&mut self, routine: &'a Routine) -> Type {
        self.scoped(true, |c| {
            let mut signature = c.signature(routine);
            c.contract(routine, &mut signature);
            c.body(routine, &signature);
            c.u.ty(Shape::Predicate(signature))
        })
    }
}
