//! Declarations, in two passes: first names and types, then the code, which may therefore use any
//! of them.

use std::rc::Rc;

use super::Checker;
use super::scope::{Entity, Role, ScopeId, ScopeKind};
use super::variables::Initializer;
use crate::calculi::predicate::ast::{
    Declaration, DeclarationKind, Expr, Operator, RoutineKind, TypeDeclaration,
};
use crate::calculi::predicate::universe::{Argument, Fields, Shape, Symbol, Type};
use crate::calculi::reading::Name;
use crate::text::Span;

#[derive(Clone, Copy)]
pub struct TypeEntry<'a> {
    pub declaration: &'a TypeDeclaration,
    scope: ScopeId,
    /// The scope of the type's parameters, from the moment that they are first needed.
    header: Option<ScopeId>,
}

/// Work that is left for the second pass.
pub enum Pending<'a> {
    Ring(Symbol),
    Formula(usize),
    Initializer(ScopeId, Initializer<'a>),
    Contract(usize),
    Body(usize),
    Lemma(ScopeId, Span, &'a Expr),
}

impl Pending<'_> {
    /// Each kind of work may rely on the results of the kinds before it.
    fn order(&self) -> u8 {
        match self {
            Pending::Ring(_) => 0,
            Pending::Formula(_) => 1,
            Pending::Initializer(_, initializer) if initializer.is_constant => 2,
            Pending::Contract(_) => 3,
            Pending::Initializer(..) | Pending::Body(_) | Pending::Lemma(..) => 4,
        }
    }
}

/// Whether a type declaration only announces one with a body among `declarations`.
fn only_announces(declared: &TypeDeclaration, declarations: &[Declaration]) -> bool {
    let defines_it = |other: &Declaration| {
        let DeclarationKind::Type(other) = &other.kind else {
            return false;
        };
        other.body.is_some() && other.name.text == declared.name.text
    };
    declared.body.is_none() && declarations.iter().any(defines_it)
}

impl<'a> Checker<'a> {
    pub fn declare_and_check(&mut self, declarations: &'a [Declaration]) {
        let first = self.pending.len();
        self.note_module_names(declarations);
        self.declare(declarations);
        // Checking code can declare more, as a class written in a signature does.
        while self.pending.len() > first {
            let mut pending = self.pending.split_off(first);
            pending.sort_by_key(Pending::order);
            let mut types = Vec::new();
            for work in &pending {
                if let Pending::Ring(name) = work {
                    types.push(*name);
                }
            }
            self.check_rings(&types);
            for work in pending {
                self.check_pending(work);
            }
        }
    }

    fn check_pending(&mut self, pending: Pending<'a>) {
        match pending {
            Pending::Ring(_) => {}
            Pending::Contract(routine) => self.check_contract(routine),
            Pending::Formula(routine) | Pending::Body(routine) => self.check_definition(routine),
            Pending::Initializer(scope, initializer) => {
                self.elsewhere(scope, |checker| checker.initialize(initializer))
            }
            Pending::Lemma(scope, span, formula) => self.elsewhere(scope, |checker| {
                checker.construct(span, |checker| {
                    checker.condition(formula);
                    "§2"
                });
            }),
        }
    }

    /// The first pass. Types and routines get their names first, so that they may refer to one
    /// another.
    pub fn declare(&mut self, declarations: &'a [Declaration]) {
        let named_types: Vec<Option<Symbol>> = declarations
            .iter()
            .map(|declaration| self.announce(declaration, declarations))
            .collect();
        for (Declaration { kind, span }, named_type) in declarations.iter().zip(named_types) {
            match kind {
                DeclarationKind::Type(_) => {
                    if let Some(symbol) = named_type {
                        self.define_type(symbol, *span);
                    }
                }
                DeclarationKind::Module(name, parameters, inner) => {
                    self.declare_module(name, parameters, inner)
                }
                DeclarationKind::Import {
                    module,
                    arguments,
                    alias,
                } => self.construct(*span, |checker| {
                    checker.import(module, arguments, alias.as_ref());
                    "§6.11"
                }),
                DeclarationKind::Variables(variables) => self.declare_globals(variables),
                DeclarationKind::Lemma(formula) => self
                    .pending
                    .push(Pending::Lemma(self.scope, *span, formula)),
                DeclarationKind::Routine(..) => {}
            }
        }
    }

    /// Binds the name of a type or a routine. Gives the symbol of a type that is still to define.
    fn announce(&mut self, declaration: &'a Declaration, all: &[Declaration]) -> Option<Symbol> {
        match &declaration.kind {
            DeclarationKind::Type(declared) if only_announces(declared, all) => {}
            DeclarationKind::Type(declared) => {
                if declared.body.is_some() || !declared.parameters.is_empty() {
                    return Some(self.name_type(declared));
                }
                self.declare_generic(&declared.name);
            }
            DeclarationKind::Routine(name, routine) => {
                let id = self.name_routine(name, routine, declaration.span);
                if routine.kind == RoutineKind::Formula {
                    self.pending.push(Pending::Formula(id));
                } else {
                    self.pending.push(Pending::Contract(id));
                    self.pending.push(Pending::Body(id));
                }
            }
            DeclarationKind::Module(..)
            | DeclarationKind::Import { .. }
            | DeclarationKind::Variables(_)
            | DeclarationKind::Lemma(_) => {}
        }
        None
    }

    pub fn declare_generic(&mut self, name: &Name) -> Symbol {
        let symbol = self.universe.symbol(name.text.clone(), Type::UNKNOWN);
        self.bind(name, Entity::Generic(symbol), Rc::default());
        let ty = self.universe.ty(Shape::Generic(symbol));
        self.mention(name.span, Role::TypeParameter, ty);
        symbol
    }

    fn name_type(&mut self, declaration: &'a TypeDeclaration) -> Symbol {
        let symbol = self
            .universe
            .symbol(declaration.name.text.clone(), Type::UNKNOWN);
        let captured = self.scopes[self.scope].captured.clone();
        self.universe[symbol].captured = captured.len();
        self.universe[symbol].parameters = captured;
        let entry = TypeEntry {
            declaration,
            scope: self.scope,
            header: None,
        };
        self.types.insert(symbol, entry);
        self.bind(&declaration.name, Entity::Type(symbol), Rc::default());
        self.pending.push(Pending::Ring(symbol));
        symbol
    }

    /// Resolves a type's parameters, if that is still to do, and gives their scope.
    pub fn type_header(&mut self, symbol: Symbol) -> ScopeId {
        let mut entry = self.types[&symbol];
        if let Some(header) = entry.header {
            return header;
        }
        self.elsewhere(entry.scope, |checker| {
            checker.scope = checker.open_scope(ScopeKind::Header);
            entry.header = Some(checker.scope);
            checker.types.insert(symbol, entry);
            let parameters = checker.formals(&entry.declaration.parameters, Role::Parameter);
            checker.universe[symbol].parameters.extend(parameters);
            checker.scope
        })
    }

    fn define_type(&mut self, symbol: Symbol, span: Span) {
        let header = self.type_header(symbol);
        let declaration = self.types[&symbol].declaration;
        let parameters = self.universe[symbol].parameters.clone();
        let arguments = parameters
            .into_iter()
            .map(|formal| self.universe.itself(formal))
            .collect();
        let itself = self.universe.ty(Shape::Named(symbol, arguments));
        self.mention(declaration.name.span, Role::Type, itself);
        self.elsewhere(header, |checker| {
            checker.construct(span, |checker| {
                checker.universe[symbol].ty = match &declaration.body {
                    Some(body) => checker.type_named(body, Some(itself)),
                    None => checker.abstract_type(symbol),
                };
                "§4"
            });
        });
    }

    /// `type Stack(type T);` is a class of its own. Its arguments are the keys of its members, so
    /// they cannot vary.
    fn abstract_type(&mut self, identity: Symbol) -> Type {
        let mut members = Fields::new();
        for formal in self.universe[identity].parameters.clone() {
            let key = match self.universe.itself(formal) {
                Argument::Type(ty) => ty,
                Argument::Value(value) => {
                    let base = formal.ty.unwrap_or(Type::UNKNOWN);
                    self.universe.subtype(base, |universe, x| {
                        universe.binary(Operator::Equal, x, value)
                    })
                }
            };
            let name = format!("#{}", self.universe[formal.symbol].name);
            let value = Type::BOOL;
            members.push((name.into(), self.universe.ty(Shape::Map { key, value })));
        }
        self.universe.ty(Shape::Class {
            identity,
            parent: None,
            members,
        })
    }
}
