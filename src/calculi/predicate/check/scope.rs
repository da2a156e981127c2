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
    /// A parameter of a type or a module.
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
    /// A constructor, with the type that it builds.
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

impl Binding {
    /// The symbol and the type of a variable; none for any other entity.
    pub fn variable(&self) -> Option<(Symbol, Type)> {
        let Entity::Variable(symbol, ty, _) = self.entity else {
            return None;
        };
        Some((symbol, ty))
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum ScopeKind {
    #[default]
    Block,
    /// A scope of parameters or fields. The constructors declared in one belong further out.
    Header,
}

#[derive(Default)]
pub struct Scope {
    pub parent: Option<ScopeId>,
    pub names: FxHashMap<SmolStr, Vec<Binding>>,
    pub imports: Vec<(ScopeId, Rc<Substitution>)>,
    /// The parameters of the modules around the scope.
    pub captured: Vec<Formal>,
    pub kind: ScopeKind,
    /// The scope imports a module that is missing, so any name may be defined.
    pub is_open: bool,
    /// The variables declared with `var` whose types are still to be found, and their generic
    /// types.
    pub implicit: Vec<(Name, Symbol)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Space {
    Type,
    Value,
    Module,
}

impl Scope {
    /// The names that the scope itself declares in one space.
    pub fn names_in(&self, space: Space) -> impl Iterator<Item = &str> {
        let is_in_space = move |meaning: &Binding| meaning.entity.space() == space;
        let declared = self
            .names
            .iter()
            .filter(move |(_, meanings)| meanings.iter().any(is_in_space));
        declared.map(|(name, _)| name.as_str())
    }
}

impl Entity {
    pub fn space(self) -> Space {
        match self {
            Entity::Type(_) | Entity::Generic(_) => Space::Type,
            Entity::Module(_) => Space::Module,
            Entity::Variable(..) | Entity::Routine(_) | Entity::Constructor(_) => Space::Value,
        }
    }
}

impl Checker<'_> {
    pub fn open_scope(&mut self, kind: ScopeKind) -> ScopeId {
        let captured = self.scopes[self.scope].captured.clone();
        self.scopes.push(Scope {
            parent: Some(self.scope),
            captured,
            kind,
            ..Scope::default()
        });
        self.scopes.len() - 1
    }

    pub fn scoped<T>(&mut self, kind: ScopeKind, check: impl FnOnce(&mut Self) -> T) -> T {
        let inner = self.open_scope(kind);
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
            .find(|&scope| !is_constructor || self.scopes[scope].kind == ScopeKind::Block)
            .unwrap_or(self.scope);
        let others = self.scopes[home]
            .names
            .entry(name.text.clone())
            .or_default();
        let is_variable = |entity: Entity| matches!(entity, Entity::Variable(..));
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
        let symbol = self.universe.symbol(name.text.clone(), ty);
        self.bind(name, Entity::Variable(symbol, ty, role), Rc::default());
        self.mention(name.span, role, ty);
        symbol
    }

    pub fn mention(&mut self, span: Span, role: Role, ty: Type) {
        self.mentions.push(Mention { span, role, ty });
    }

    /// The meanings that the current scope itself gives to a name.
    pub fn meanings_here(&mut self, name: &SmolStr) -> &mut Vec<Binding> {
        let names = &mut self.scopes[self.scope].names;
        names.entry(name.clone()).or_default()
    }

    /// The symbol, the type and the role of a variable or a routine.
    pub fn value_of(&mut self, entity: Entity) -> Option<(Symbol, Type, Role)> {
        match entity {
            Entity::Variable(symbol, ty, role) => Some((symbol, ty, role)),
            Entity::Routine(id) => {
                let role = Role::Routine(self.routines[id].syntax.kind);
                Some((self.routines[id].symbol, self.routine_type(id), role))
            }
            Entity::Type(_) | Entity::Generic(_) | Entity::Constructor(_) | Entity::Module(_) => {
                None
            }
        }
    }

    /// The meanings that one scope gives to a name, when its module is reached with some arguments.
    pub fn declared_in(
        &mut self,
        scope: ScopeId,
        with: &Rc<Substitution>,
        name: &str,
        space: Space,
    ) -> Vec<Binding> {
        let mut meanings = self.scopes[scope]
            .names
            .get(name)
            .cloned()
            .unwrap_or_default();
        meanings.retain(|meaning| meaning.entity.space() == space);
        for meaning in &mut meanings {
            if meaning.with.is_empty() {
                meaning.with = Rc::clone(with);
            } else if !with.is_empty() {
                meaning.with = Rc::new(self.universe.compose(&meaning.with, with));
            }
        }
        meanings
    }

    /// Every meaning of a name, the nearest first.
    pub fn lookup(&mut self, name: &str, space: Space) -> Vec<Binding> {
        let no_arguments = Rc::default();
        let mut meanings = Vec::new();
        let chain: Vec<ScopeId> = self.chain().collect();
        for scope in chain {
            meanings.extend(self.declared_in(scope, &no_arguments, name, space));
            for (module, with) in self.scopes[scope].imports.clone() {
                meanings.extend(self.declared_in(module, &with, name, space));
            }
        }
        meanings
    }

    /// The last name of `x`, `M.x` or `M.N.x` and its meanings; nothing for any other expression.
    pub fn path<'e>(&mut self, expr: &'e Expr, space: Space) -> Option<(&'e Name, Vec<Binding>)> {
        if let Some(name) = expr.as_name() {
            return Some((name, self.lookup(&name.text, space)));
        }
        let ExprKind::Field(qualifier, name) = &expr.kind else {
            return None;
        };
        // A variable hides a module of the same name, so that its fields can be read.
        let values = self.lookup(&qualifier.root()?.text, Space::Value);
        if values.iter().any(|meaning| meaning.variable().is_some()) {
            return None;
        }
        Some((name, self.member(qualifier, name, space)?))
    }

    /// Whether an expression can only be a type.
    pub fn denotes_type(&mut self, expr: &Expr) -> bool {
        if matches!(expr.kind, ExprKind::Type(_)) {
            return true;
        }
        let head = expr.as_call().map_or(expr, |call| &call.callee);
        let Some((name, types)) = self.path(head, Space::Type) else {
            return false;
        };
        if types.is_empty() && !LEXICON.predefined_types.contains(&name.text.as_str()) {
            return false;
        }
        self.path(head, Space::Value)
            .is_some_and(|(_, values)| values.is_empty())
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
        let mut candidates = Vec::new();
        for scope in self.chain() {
            candidates.extend(self.scopes[scope].names_in(space));
        }
        if space == Space::Type {
            candidates.extend(LEXICON.types);
            candidates.extend(LEXICON.predefined_types);
        }
        let error = Diagnostic::error(code, name.span, message);
        self.report(suggest(error, name, candidates));
    }
}
