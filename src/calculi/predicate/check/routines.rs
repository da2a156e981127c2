//! Predicates, formulas, processes and messages: their signatures, contracts and bodies.

use std::rc::Rc;

use super::compatibility::Position;
use super::scope::{Entity, Role, ScopeId, ScopeKind, Space};
use super::subtype_concepts::Owner;
use super::{Checker, Context, value_formal};
use crate::calculi::predicate::ast::{
    ClauseKind, ExprKind, Operator, Parameter, Routine, RoutineKind, Statement, StatementKind,
    TypeTerm,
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
    /// The scope of the parameters and the signature, once they are resolved.
    signature: Option<(ScopeId, Signature)>,
}

impl<'a> Checker<'a> {
    pub fn name_routine(&mut self, name: &'a Name, syntax: &'a Routine, span: Span) -> usize {
        let symbol = self.universe.symbol(name.text.clone(), Type::UNKNOWN);
        let places = syntax.body.iter().flat_map(Statement::assigned);
        for assigned in self.changed_by(places) {
            self.assigned_anywhere.insert(assigned.text.clone());
        }
        self.routines.push(RoutineEntry {
            name,
            syntax,
            symbol,
            span,
            scope: self.scope,
            is_started: false,
            signature: None,
        });
        let id = self.routines.len() - 1;
        self.bind(name, Entity::Routine(id), Rc::default());
        id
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
            let (scope, signature) = self.elsewhere(scope, |checker| {
                checker.scoped(ScopeKind::Header, |checker| {
                    (checker.scope, checker.signature(syntax))
                })
            });
            self.universe[symbol]
                .parameters
                .clone_from(&signature.parameters);
            self.routines[id].signature = Some((scope, signature));
        }
        self.routines[id].signature.clone()
    }

    pub fn routine_type(&mut self, id: usize) -> Type {
        self.resolved(id).map_or(Type::UNKNOWN, |(_, signature)| {
            self.universe.ty(Shape::Predicate(signature))
        })
    }

    /// Declares parameters in the current scope. One with no type takes that of the one before it.
    pub fn formals(&mut self, parameters: &'a [Parameter], role: Role) -> Vec<Formal> {
        let mut formals = Vec::new();
        let mut carried: Option<Formal> = None;
        for parameter in parameters {
            let name = &parameter.name;
            // In `predicate(T, T : bool)` each `T` is a type, not a parameter that takes the type
            // before it.
            if parameter.ty.is_none()
                && carried.is_none()
                && let Some(ty) = self.plain_type(name)
            {
                formals.push(value_formal(self.universe.symbol("_", ty), ty));
                continue;
            }
            let ty = self.parameter_type(parameter, role, carried);
            // Each implicit type is found on its own.
            let is_implicit =
                role == Role::Variable && ty.is_some_and(|ty| self.implicit(ty).is_some());
            let symbol = match ty {
                Some(ty) => self.declare_variable(name, ty, role),
                None => self.declare_generic(name),
            };
            if ty.is_some() && matches!(role, Role::Argument | Role::Parameter) {
                self.value_parameters.insert(symbol, Owner::Other);
            }
            let formal = Formal { symbol, ty };
            carried = (!is_implicit && name.text != "_").then_some(formal);
            formals.push(formal);
        }
        formals
    }

    /// The type of a parameter; none for a type parameter.
    fn parameter_type(
        &mut self,
        parameter: &'a Parameter,
        role: Role,
        carried: Option<Formal>,
    ) -> Option<Type> {
        let name = &parameter.name;
        match (&parameter.ty, carried) {
            (Some(ty), _) if matches!(ty.kind, ExprKind::Type(TypeTerm::Type)) => None,
            (Some(ty), _) if ty.is_var() => Some(self.implicit_type(name)),
            (Some(ty), _) => Some(self.ty(ty)),
            (None, None) if role == Role::Variable => Some(self.implicit_type(name)),
            (None, _) if let Some(tied) = self.tied_type(name) => Some(tied),
            (None, Some(previous)) => previous.ty,
            (None, None) => Some(self.missing_type(name)),
        }
    }

    /// `x'` has the type of `x`.
    fn tied_type(&mut self, name: &Name) -> Option<Type> {
        let meanings = self.lookup(name.text.strip_suffix('\'')?, Space::Value);
        let Entity::Variable(_, ty, Role::Argument) = meanings.first()?.entity else {
            return None;
        };
        Some(ty)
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
        let mut tied = self.starred_results(routine, &parameters);
        let mut exits = Vec::new();
        for branch in &routine.branches {
            // Each exit has its own results, which may have the names of another's.
            let (results, inner) = self.scoped(ScopeKind::Header, |checker| {
                (
                    checker.formals(&branch.results, Role::Result),
                    checker.scope,
                )
            });
            for (name, meanings) in std::mem::take(&mut self.scopes[inner].names) {
                self.meanings_here(&name).extend(meanings);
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
            tied = vec![value_formal(self.universe.symbol("value", ty), ty)];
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
            has_unread_clauses: !routine.clauses.is_empty(),
        }
    }

    /// Declares the result `x'` of each `T* x`, unless the signature lists it.
    fn starred_results(&mut self, routine: &Routine, parameters: &[Formal]) -> Vec<Formal> {
        let mut results = Vec::new();
        for (parameter, formal) in routine.parameters.iter().zip(parameters) {
            let name = Name {
                text: format!("{}'", parameter.name.text).into(),
                span: parameter.name.span.at_end(),
            };
            let mut listed = routine.branches.iter().flat_map(|branch| &branch.results);
            if parameter.is_starred
                && let Some(ty) = formal.ty
                && !listed.any(|result| result.name.text == name.text)
            {
                let symbol = self.declare_variable(&name, ty, Role::Result);
                results.push(value_formal(symbol, ty));
            }
        }
        results
    }

    pub fn check_contract(&mut self, id: usize) {
        let Some((scope, mut signature)) = self.resolved(id) else {
            return;
        };
        let syntax = self.routines[id].syntax;
        self.elsewhere(scope, |checker| checker.contract(syntax, &mut signature));
        self.routines[id].signature = Some((scope, signature));
    }

    fn contract(&mut self, routine: &'a Routine, signature: &mut Signature) {
        signature.has_unread_clauses = false;
        for clause in &routine.clauses {
            if clause.kind == ClauseKind::Measure {
                self.assuming(signature.pre, |checker| checker.infer(&clause.expr, None));
                continue;
            }
            let condition = self.assuming(signature.pre, |checker| checker.condition(&clause.expr));
            match &clause.label {
                None if clause.kind == ClauseKind::Pre => {
                    signature.pre = self
                        .universe
                        .binary(Operator::And, signature.pre, condition);
                }
                None => {
                    for exit in &mut signature.exits {
                        exit.post = self.universe.binary(Operator::And, exit.post, condition);
                    }
                }
                // The precondition of an exit holds whenever that exit is taken.
                Some(label) if let Some(index) = signature.exit(&label.text) => {
                    let exit = &mut signature.exits[index];
                    exit.post = self.universe.binary(Operator::And, exit.post, condition);
                }
                Some(label) => self.undefined_label(label),
            }
        }
    }

    pub fn undefined_label(&mut self, label: &Name) {
        let word = &label.text;
        if self.findings.should_report(word) {
            let message = text!(
                "there is no label `{word}` here",
                "acá no existe la etiqueta `{word}`"
            );
            self.error(Code::UndefinedName, label.span, message);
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
        self.elsewhere(scope, |checker| {
            checker.construct(span, |checker| {
                checker.check_unique(id, &signature);
                if let (Some(definition), Some(result)) =
                    (&syntax.definition, signature.only_result())
                {
                    checker.universe[symbol].definition =
                        Some(checker.check(definition, result, Position::Formula).term);
                }
                if syntax.kind == RoutineKind::Formula {
                    checker.contract(syntax, &mut signature.clone());
                }
                checker.body(syntax, &signature);
                "§2"
            });
        });
    }

    /// Routines may share a name if their parameters differ, or if one only announces the other.
    fn check_unique(&mut self, id: usize, signature: &Signature) {
        let entry = &self.routines[id];
        let is_defined = |routine: &Routine| routine.body.is_some() || routine.definition.is_some();
        let types = |signature: &Signature| -> Vec<Option<Type>> {
            signature.formals().map(|formal| formal.ty).collect()
        };
        for meaning in &self.scopes[entry.scope].names[&entry.name.text] {
            let Entity::Routine(other_id) = meaning.entity else {
                continue;
            };
            let other = &self.routines[other_id];
            if other_id < id
                && other.syntax.kind == entry.syntax.kind
                && is_defined(other.syntax)
                && is_defined(entry.syntax)
                && let Some((_, other_signature)) = &other.signature
                && types(other_signature) == types(signature)
            {
                self.report(duplicate(entry.name, other.name.span));
                return;
            }
        }
    }

    fn body(&mut self, routine: &'a Routine, signature: &Signature) {
        let Some(body) = &routine.body else { return };
        let mut context = Context {
            facts: vec![signature.pre],
            given: 1,
            ..Context::default()
        };
        for (index, exit) in signature.exits.iter().enumerate() {
            context.labels.extend(exit.label.clone());
            context.labels.insert((index + 1).to_string().into());
        }
        body.walk(&mut |statement| {
            if let StatementKind::Labelled(label, _) = &statement.kind {
                context.labels.insert(label.text.clone());
            } else if let StatementKind::Call(_, handlers) = &statement.kind {
                for (label, _) in handlers {
                    context.labels.insert(label.text.clone());
                }
            }
        });
        for name in self.changed_by(body.assigned()) {
            context.assigned.insert(name.text.clone());
        }
        for parameter in &signature.parameters {
            if !context
                .assigned
                .contains(&self.universe[parameter.symbol].name)
            {
                context.fixed.insert(parameter.symbol);
            }
        }
        let outer = std::mem::replace(&mut self.context, context);
        self.statement(body);
        self.context = outer;
    }

    /// A predicate type, or the type of an anonymous predicate, whose body is then checked.
    pub fn predicate_type(&mut self, routine: &'a Routine) -> Type {
        self.scoped(ScopeKind::Header, |checker| {
            let mut signature = checker.signature(routine);
            checker.contract(routine, &mut signature);
            checker.body(routine, &signature);
            checker.universe.ty(Shape::Predicate(signature))
        })
    }
}
