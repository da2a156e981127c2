//! Tables of names (stage 2 of section 9). Types, values and modules do not hide one another.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::{Checker, Mention};
use crate::calculi::predicate::ast::{Expr, ExprKind, RoutineKind};
use crate::calculi::predicate::parser::LEXICON;
use crate::calculi::predicate::universe::{Formal, Substitution, Symbol, Type};
use crate::calculi::reading::{Name, duplicate, suggest};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

pub type ScopeId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Argument,
    Result,
    Variable,
    /// Of a type or a module.
    Parameter,
    Field,
    Constructor,
    Type,
    TypeParameter,
    Routine(RoutineKind),
}

#[derive(Clone, Copy, Debug)]
pub enum Entity {
    Variable(Symbol, Type, Role),
    Type(Symbol),
    Generic(Symbol),
    Routine(usize),
    /// With the type that it builds.
    Constructor(Type),
    Module(usize),
}

/// An entity, with the arguments of the module that it is reached through.
#[derive(Clone, Debug)]
pub struct Binding {
    pub entity: Entity,
    pub declared: Span,
    pub with: Rc<Substitution>,
}

#[derive(Default)]
pub struct Scope {
    pub parent: Option<ScopeId>,
    pub names: FxHashMap<SmolStr, Vec<Binding>>,
    pub imports: Vec<(ScopeId, Rc<Substitution>)>,
    /// The parameters of the modules around it.
    pub captured: Vec<Formal>,
    /// It holds parameters or fields, so constructors declared in it belong further out.
    pub is_header: bool,
    /// It imports a module that is missing, so any name may be defined.
    pub is_open: bool,
    /// The variables declared with `var` whose types are still to be found, and their generic types.
    pub implicit: Vec<(Name, Symbol)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Space {
    Type,
    Value,
    Module,
}

impl Entity {
    pub fn space(self) -> Space {
        match self {
            Entity::Type(_) | Entity::Generic(_) => Space::Type,
            Entity::Module(_) => Space::Module,
            _ => Space::Value,
        }
    }
}

impl Checker<'_> {
    pub fn open_scope(&mut self, is_header: bool) -> ScopeId {
        let captured = self.scopes[self.scope].captured.clone();
        self.scopes.push(Scope {
            parent: Some(self.scope),
            captured,
            is_header,
            ..Scope::default()
        });
        self.scopes.len() - 1
    }

    pub fn scoped<T>(&mut self, is_header: bool, check: impl FnOnce(&mut Self) -> T) -> T {
        let inner = self.open_scope(is_header);
        let outer = std::mem::replace(&mut self.scope, inner);
        let result = check(self);
        self.scope = outer;
        result
    }

    fn chain(&self) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(self.scope), |&scope| self.scopes[scope].parent)
    }

    pub fn bind(&mut self, name: &Name, entity: Entity, with: Rc<Substitution>) {
        let is_constructor = matches!(entity, Entity::Constructor(_));
        let home = self
            .chain()
            .find(|&scope| !is_constructor || !self.scopes[scope].is_header)
            .unwrap_or(self.scope);
        let others = self.scopes[home]
            .names
            .entry(name.text.clone())
            .or_default();
        let is_variable = |it: Entity| matches!(it, Entity::Variable(..));
        let clashes = |other: Entity| match entity.space() {
            Space::Value => is_variable(entity) && is_variable(other) && name.text != "_",
            space => space == other.space(),
        };
        match others
            .iter()
            .find(|other| clashes(other.entity))
            .map(|other| other.declared)
        {
            Some(first) => self.report(duplicate(name, first)),
            None => others.push(Binding {
                entity,
                declared: name.span,
                with,
            }),
        }
    }

    pub fn declare_variable(&mut self, name: &Name, ty: Type, role: Role) -> Symbol {
        let symbol = self.u.symbol(name.text.clone(), ty);
        self.bind(name, Entity::Variable(symbol, ty, role), Rc::default());
        self.mention(name.span, role, ty);
        symbol
    }

    pub fn mention(&mut self, span: Span, role: Role, ty: Type) {
        self.mentions.push(Mention { span, role, ty });
    }

    fn own(
        &self,
        scope: ScopeId,
        with: Option<&Rc<Substitution>>,
        name: &str,
        space: Space,
    ) -> Vec<Binding> {
        let all = self.scopes[scope]
            .names
            .get(name)
            .into_iter()
            .flatten()
            .filter(|it| it.entity.space() == space);
        let through = |it: &Binding| {
            with.filter(|_| it.with.is_empty())
                .unwrap_or(&it.with)
                .clone()
        };
        all.map(|it| Binding {
            with: through(it),
            ..it.clone()
        })
        .collect()
    }

    /// Every meaning of a name, the nearest first.
    pub fn lookup(&self, name: &str, space: Space) -> Vec<Binding> {
        let in_scope = |scope: ScopeId| {
            let imported = self.scopes[scope]
                .imports
                .iter()
                .flat_map(move |(module, with)| self.own(*module, Some(with), name, space));
            self.own(scope, None, name, space)
                .into_iter()
                .chain(imported)
        };
        self.chain().flat_map(in_scope).collect()
    }

    /// The last name of `x` or `M.x` and its meanings; nothing for any other expression.
    pub fn path<'e>(&self, expr: &'e Expr, space: Space) -> Option<(&'e Name, Vec<Binding>)> {
        match &expr.kind {
            ExprKind::Name(name) => Some((name, self.lookup(&name.text, space))),
            ExprKind::Field(qualifier, name) => {
                let ExprKind::Name(word) = &qualifier.kind else {
                    return None;
                };
                let is_variable = self
                    .lookup(&word.text, Space::Value)
                    .iter()
                    .any(|it| matches!(it.entity, Entity::Variable(..)));
                match self
                    .lookup(&word.text, Space::Module)
                    .first()
                    .filter(|_| !is_variable)?
                {
                    Binding {
                        entity: Entity::Module(module),
                        with,
                        ..
                    } => Some((
                        name,
                        self.own(self.modules[*module].scope, Some(with), &name.text, space),
                    )),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Whether an expression can only be a type.
    pub fn denotes_type(&self, expr: &Expr) -> bool {
        let head = match &expr.kind {
            ExprKind::Type(_) => return true,
            ExprKind::Call(call) => &call.callee,
            _ => expr,
        };
        self.path(head, Space::Type).is_some_and(|(name, types)| {
            let is_type =
                !types.is_empty() || LEXICON.predefined_types.contains(&name.text.as_str());
            is_type
                && self
                    .path(head, Space::Value)
                    .is_some_and(|(_, values)| values.is_empty())
        })
    }

    pub fn undefined(&mut self, name: &Name, space: Space) {
        let word = &name.text;
        if !self.findings.should_report(word)
            || self.chain().any(|scope| self.scopes[scope].is_open)
        {
            return;
        }
        let (code, message) = match space {
            Space::Type => (
                Code::UndefinedType,
                text!("there is no type `{word}`", "no existe el tipo `{word}`"),
            ),
            Space::Value => (
                Code::UndefinedName,
                text!("`{word}` is not declared", "`{word}` no tiene declaración"),
            ),
            Space::Module => (
                Code::UndefinedName,
                text!(
                    "there is no module `{word}` earlier in this file",
                    "no hay un módulo `{word}` antes en este archivo"
                ),
            ),
        };
        let visible = self.chain().flat_map(|scope| &self.scopes[scope].names);
        let declared = visible
            .filter(|(_, all)| all.iter().any(|it| it.entity.space() == space))
            .map(|(name, _)| name.as_str());
        let predefined = LEXICON
            .types
            .iter()
            .chain(LEXICON.predefined_types)
            .copied()
            .filter(|_| space == Space::Type);
        self.report(suggest(
            Diagnostic::error(code, name.span, message),
            name,
            declared.chain(predefined),
        ));
    }
}
