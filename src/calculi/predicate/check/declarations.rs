//! Declarations, in two passes: first names and types, then the code, which may therefore use any of them.

use std::rc::Rc;

use super::Checker;
use super::compatibility::Position;
use super::scope::{Binding, Entity, Role, ScopeId, Space};
use crate::calculi::predicate::ast::{
    Declaration, DeclarationKind, Expr, ExprKind, Operator, Parameter, RoutineKind,
    TypeDeclaration, TypeTerm, Variables,
};
use crate::calculi::predicate::logic::Sort;
use crate::calculi::predicate::universe::{
    Argument, Formal, Node, Shape, Substitution, Symbol, Type,
};
use crate::calculi::reading::Name;
use crate::text::Span;

const MAX_IMPORTS: usize = 64;

pub struct Module {
    pub scope: ScopeId,
    parameters: Vec<Formal>,
}

pub struct TypeEntry<'a> {
    pub declaration: &'a TypeDeclaration,
    scope: ScopeId,
    /// The scope of its parameters, from the moment that they are first needed.
    header: Option<ScopeId>,
}

/// What is left for the second pass, which takes the kinds in this order.
pub enum Pending<'a> {
    Ring(Symbol),
    Formula(usize),
    Initializer(ScopeId, Span, Initializer<'a>),
    Contract(usize),
    Body(usize),
    Lemma(ScopeId, Span, &'a Expr),
}

#[derive(Clone, Copy)]
pub struct Initializer<'a> {
    variable: Symbol,
    ty: Type,
    value: &'a Expr,
    is_constant: bool,
}

impl Pending<'_> {
    fn order(&self) -> u8 {
        match self {
            Pending::Ring(_) => 0,
            Pending::Formula(_) => 1,
            Pending::Initializer(_, _, initializer) if initializer.is_constant => 2,
            Pending::Contract(_) => 3,
            Pending::Initializer(..) | Pending::Body(_) | Pending::Lemma(..) => 4,
        }
    }
}

impl<'a> Checker<'a> {
    pub fn declare_and_check(&mut self, declarations: &'a [Declaration]) {
        let first = self.pending.len();
        self.declare(declarations);
        // Checking code can declare more, as a class written in a signature does.
        while self.pending.len() > first {
            let mut pending = self.pending.split_off(first);
            pending.sort_by_key(Pending::order);
            let types: Vec<Symbol> = pending
                .iter()
                .filter_map(|it| {
                    if let Pending::Ring(name) = it {
                        Some(*name)
                    } else {
                        None
                    }
                })
                .collect();
            self.check_rings(&types);
            pending.into_iter().for_each(|it| self.check_pending(it));
        }
    }

    fn check_pending(&mut self, pending: Pending<'a>) {
        match pending {
            Pending::Ring(_) => {}
            Pending::Contract(routine) => self.check_contract(routine),
            Pending::Formula(routine) | Pending::Body(routine) => self.check_definition(routine),
            Pending::Initializer(scope, span, initializer) => {
                self.elsewhere(scope, |c| c.initialize(span, initializer))
            }
            Pending::Lemma(scope, span, formula) => self.elsewhere(scope, |c| {
                c.construct(span, |c| {
                    c.condition(formula);
                    "§2"
                });
            }),
        }
    }

    pub fn declare(&mut self, declarations: &'a [Declaration]) {
        let is_defined = |name: &Name| {
            declarations.iter().any(
                |it| matches!(&it.kind, DeclarationKind::Type(it) if it.body.is_some() && it.name.text == name.text),
            )
        };
        let is_named = |it: &TypeDeclaration| {
            it.body.is_some() || !(it.parameters.is_empty() || is_defined(&it.name))
        };
        let mut types = Vec::new();
        for declaration in declarations {
            match &declaration.kind {
                DeclarationKind::Type(declared) if is_named(declared) => {
                    types.push(self.name_type(declared))
                }
                DeclarationKind::Type(declared) if !is_defined(&declared.name) => {
                    _ = self.declare_generic(&declared.name)
                }
                DeclarationKind::Routine(name, routine) => {
                    let id = self.name_routine(name, routine, declaration.span);
                    match routine.kind {
                        RoutineKind::Formula => self.pending.push(Pending::Formula(id)),
                        _ => self
                            .pending
                            .extend([Pending::Contract(id), Pending::Body(id)]),
                    }
                }
                _ => {}
            }
        }
        let mut types = types.into_iter();
        for Declaration { kind, span } in declarations {
            match kind {
                DeclarationKind::Type(declared) if is_named(declared) => types
                    .next()
                    .into_iter()
                    .for_each(|it| self.define_type(it, declared.body.as_ref(), *span)),
                DeclarationKind::Module(name, parameters, inner) => {
                    self.declare_module(name, parameters, inner)
                }
                DeclarationKind::Import {
                    module,
                    arguments,
                    alias,
                } => self.construct(*span, |c| {
                    c.import(module, arguments, alias.as_ref());
                    "§6.11"
                }),
                DeclarationKind::Variables(variables) => {
                    let declared = self.declare_variables(variables, |c, span, it| {
                        c.pending.push(Pending::Initializer(c.scope, span, it))
                    });
                    self.globals.extend(declared);
                }
                DeclarationKind::Lemma(formula) => self
                    .pending
                    .push(Pending::Lemma(self.scope, *span, formula)),
                DeclarationKind::Type(_) | DeclarationKind::Routine(..) => {}
            }
        }
    }

    pub fn declare_generic(&mut self, name: &Name) -> Symbol {
        let symbol = self.u.symbol(name.text.clone(), Type::UNKNOWN);
        self.bind(name, Entity::Generic(symbol), Rc::default());
        let ty = self.u.ty(Shape::Generic(symbol));
        self.mention(name.span, Role::TypeParameter, ty);
        symbol
    }

    fn name_type(&mut self, declaration: &'a TypeDeclaration) -> Symbol {
        let symbol = self.u.symbol(declaration.name.text.clone(), Type::UNKNOWN);
        let captured = self.scopes[self.scope].captured.clone();
        (self.u[symbol].captured, self.u[symbol].parameters) = (captured.len(), captured);
        self.types.insert(
            symbol,
            TypeEntry {
                declaration,
                scope: self.scope,
                header: None,
            },
        );
        self.bind(&declaration.name, Entity::Type(symbol), Rc::default());
        self.pending.push(Pending::Ring(symbol));
        symbol
    }

    /// Resolves a type's parameters, if that is still to do, and gives their scope.
    pub fn type_header(&mut self, symbol: Symbol) -> ScopeId {
        let TypeEntry {
            declaration,
            scope,
            header,
        } = self.types[&symbol];
        header.unwrap_or_else(|| {
            self.elsewhere(scope, |c| {
                c.scope = c.open_scope(true);
                c.types.insert(
                    symbol,
                    TypeEntry {
                        declaration,
                        scope,
                        header: Some(c.scope),
                    },
                );
                let own = c.formals(&declaration.parameters, Role::Parameter);
                c.u[symbol].parameters.extend(own);
                c.scope
            })
        })
    }

    fn define_type(&mut self, symbol: Symbol, body: Option<&'a Expr>, span: Span) {
        let header = self.type_header(symbol);
        let arguments: Vec<Argument> = self.u[symbol]
            .parameters
            .clone()
            .into_iter()
            .map(|it| self.u.itself(it))
            .collect();
        let (itself, name) = (
            self.u.ty(Shape::Named(symbol, arguments)),
            self.types[&symbol].declaration.name.span,
        );
        self.mention(name, Role::Type, itself);
        self.elsewhere(header, |c| {
            c.construct(span, |c| {
                c.u[symbol].ty = match body {
                    Some(body) => c.type_named(body, Some(itself)),
                    None => c.abstract_type(symbol),
                };
                "§4"
            });
        });
    }

    /// `type Stack(type T);` is a class of its own. Its arguments are the keys of its members, so they cannot vary.
    fn abstract_type(&mut self, identity: Symbol) -> Type {
        let parameters = self.u[identity].parameters.clone();
        let member = |formal: Formal| {
            let key = match self.u.itself(formal) {
                Argument::Type(ty) => ty,
                Argument::Value(value) => {
                    self.u.subtype(formal.ty.unwrap_or(Type::UNKNOWN), |u, x| {
                        u.binary(Operator::Equal, x, value)
                    })
                }
            };
            (
                format!("#{}", self.u[formal.symbol].name).into(),
                self.u.ty(Shape::Map {
                    key,
                    value: Type::BOOL,
                }),
            )
        };
        let members = parameters.into_iter().map(member).collect();
        self.u.ty(Shape::Class {
            identity,
            parent: None,
            members,
        })
    }

    fn declare_module(
        &mut self,
        name: &Name,
        parameters: &'a [Parameter],
        declarations: &'a [Declaration],
    ) {
        let module = self.scoped(false, |c| {
            let parameters = c.formals(parameters, Role::Parameter);
            c.scopes[c.scope].captured.extend(&parameters);
            c.declare(declarations);
            Module {
                scope: c.scope,
                parameters,
            }
        });
        self.modules.push(module);
        self.bind(name, Entity::Module(self.modules.len() - 1), Rc::default());
    }

    fn import(&mut self, name: &Name, arguments: &'a [Expr], alias: Option<&Name>) {
        let Some(Binding {
            entity: Entity::Module(module),
            with,
            declared,
        }) = self.lookup(&name.text, Space::Module).into_iter().next()
        else {
            self.undefined(name, Space::Module);
            self.scopes[self.scope].is_open = true;
            return;
        };
        let (scope, parameters) = (
            self.modules[module].scope,
            self.modules[module].parameters.clone(),
        );
        let with = Rc::new(self.instantiate(
            name,
            Some(declared),
            &parameters,
            arguments,
            Substitution::clone(&with),
        ));
        let mut imports = vec![(scope, with.clone())];
        for (inner, theirs) in self.scopes[scope]
            .imports
            .clone()
            .into_iter()
            .take(MAX_IMPORTS)
        {
            imports.push((inner, Rc::new(self.u.compose(&theirs, &with))));
        }
        self.scopes[self.scope].imports.extend(imports);
        match alias {
            Some(alias) => self.bind(alias, Entity::Module(module), with),
            // From here on, the module's own name means this instance.
            None => {
                let meanings = self.scopes[self.scope]
                    .names
                    .entry(name.text.clone())
                    .or_default();
                meanings.insert(
                    0,
                    Binding {
                        entity: Entity::Module(module),
                        declared,
                        with,
                    },
                );
            }
        }
    }

    fn declare_variables(
        &mut self,
        variables: &'a Variables,
        mut initialize: impl FnMut(&mut Self, Span, Initializer<'a>),
    ) -> Vec<Symbol> {
        let mut declared = Vec::new();
        let is_implicit = matches!(variables.ty.kind, ExprKind::Type(TypeTerm::Var));
        let written = (!is_implicit).then(|| self.ty(&variables.ty));
        for (name, value) in &variables.names {
            let ty = written.unwrap_or_else(|| self.implicit_type(name));
            let variable = self.u.symbol(name.text.clone(), ty);
            if let Some(value) = value {
                let is_constant =
                    !variables.is_mutable && !matches!(*self.u.structure(ty), Shape::Predicate(_));
                initialize(
                    self,
                    name.span.to(value.span),
                    Initializer {
                        variable,
                        ty,
                        value,
                        is_constant,
                    },
                );
            }
            self.bind(
                name,
                Entity::Variable(variable, ty, Role::Variable),
                Rc::default(),
            );
            self.mention(name.span, Role::Variable, ty);
            declared.push(variable);
        }
        declared
    }

    pub fn declare_locals(&mut self, variables: &'a Variables) {
        self.declare_variables(variables, |c, span, it| {
            c.initialize(
                span,
                Initializer {
                    is_constant: false,
                    ..it
                },
            )
        });
    }

    fn initialize(
        &mut self,
        span: Span,
        Initializer {
            variable,
            ty,
            value,
            is_constant,
        }: Initializer<'a>,
    ) {
        self.construct(span, |c| {
            let value = c.check(value, ty, Position::Variable(variable));
            let is_sound = c.steps.last().is_some_and(|it| it.failure.is_none());
            // A definition from later variables could be circular, and would then prove anything.
            let may_vary = c.is_volatile(variable)
                || c.u
                    .mentions(value.term, &|it| it >= variable || c.is_volatile(it));
            if is_constant && is_sound && !may_vary && c.u.sort(value.term) == Sort::Int {
                c.u[variable].definition = Some(value.term);
            }
            let place = c.u.term(Node::Variable(variable));
            c.remember_value(place, value.term, &[]);
            "§6.7"
        });
    }
}
