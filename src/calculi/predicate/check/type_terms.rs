//! From type terms as written (sections 2 and 6.10) to types.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::scope::{Binding, Entity, Role, Space};
use super::{Checker, Claim};
use crate::calculi::predicate::ast::{
    Declaration, Expr, ExprKind, NumberKind, Parameter, TypeTerm,
};
use crate::calculi::predicate::parser::LEXICON;
use crate::calculi::predicate::solver::{Answer, prove};
use crate::calculi::predicate::universe::{
    Fields, Formal, Number, Shape, Substitution, Symbol, Type,
};
use crate::calculi::reading::{Name, argument_count, duplicate};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

impl<'a> Checker<'a> {
    pub fn ty(&mut self, expr: &'a Expr) -> Type {
        self.type_named(expr, None)
    }

    /// `name` is the named type that `expr` defines, if any, which its constructors then build.
    pub fn type_named(&mut self, expr: &'a Expr, name: Option<Type>) -> Type {
        let ty = self.step(expr.span, |c| {
            let (rule, ty) = match &expr.kind {
                ExprKind::Type(term @ (TypeTerm::Range(..) | TypeTerm::Subtype(..))) => {
                    ("§6.10", c.type_term(term, expr.span, name))
                }
                ExprKind::Type(term) => ("§2", c.type_term(term, expr.span, name)),
                ExprKind::Call(call) if call.branches.is_empty() => {
                    ("§6.10", c.type_by_name(&call.callee, &call.arguments))
                }
                _ => ("§6.10", c.type_by_name(expr, &[])),
            };
            (rule, Claim::IsType(ty), ty)
        });
        ty.unwrap_or(Type::UNKNOWN)
    }

    fn type_term(&mut self, term: &'a TypeTerm, span: Span, name: Option<Type>) -> Type {
        match term {
            &TypeTerm::Number(kind, bits) => self.number_type(kind, bits, span),
            TypeTerm::Bool => Type::BOOL,
            TypeTerm::Char => Type::CHAR,
            TypeTerm::Var | TypeTerm::Type => self.not_a_type(span),
            TypeTerm::Range(low, high) => self.range(low, high, span),
            TypeTerm::Subtype(bound, predicate) => self.subtype(bound, predicate, span),
            TypeTerm::Struct(fields) => {
                let fields = self.fields(fields);
                self.u.ty(Shape::Struct(fields))
            }
            TypeTerm::Union(constructors) => self.union(constructors, name),
            TypeTerm::Predicate(signature) => self.predicate_type(signature),
            TypeTerm::Class(parent, members) => self.class(parent.as_deref(), members),
        }
    }

    fn not_a_type(&mut self, span: Span) -> Type {
        let code = self.code(span);
        self.error(
            Code::UndefinedType,
            span,
            text!(
                "a type is needed here, and `{code}` is not one",
                "acá hace falta un tipo, y `{code}` no lo es"
            ),
        );
        Type::UNKNOWN
    }

    fn number_type(&mut self, kind: NumberKind, bits: Option<i64>, span: Span) -> Type {
        let message = match (kind, bits) {
            (NumberKind::Nat, None) => return Type::NAT,
            (NumberKind::Int, None) => return Type::INT,
            (NumberKind::Real, None) => return Type::REAL,
            (NumberKind::Real, Some(bits @ (32 | 64 | 128)))
            | (NumberKind::Nat | NumberKind::Int, Some(bits @ 1..=64)) => {
                return self.u.ty(Shape::Number(Number::sized(kind, bits as u8)));
            }
            (NumberKind::Real, _) => text!(
                "a `real` has 32, 64 or 128 bits",
                "un `real` tiene 32, 64 o 128 bits"
            ),
            _ => text!(
                "an integer type has from 1 to 64 bits",
                "un tipo entero tiene de 1 a 64 bits"
            ),
        };
        self.error(Code::InvalidBound, span, message);
        Type::UNKNOWN
    }

    fn range(&mut self, low: &'a Expr, high: &'a Expr, span: Span) -> Type {
        let low = self.infer(low, None);
        let high = self.infer(high, Some(low.ty));
        let common = self.agree(low, high, span);
        let base = match *self.u.structure(common) {
            Shape::Unknown => return Type::UNKNOWN,
            Shape::Number(number) if number.fits_in(Number::INT) => Type::INT,
            Shape::Number(Number {
                kind: NumberKind::Nat | NumberKind::Int,
                ..
            })
            | Shape::Char => self.u.carrier(common),
            Shape::Generic(_) => {
                self.bound(common, Type::INT, span);
                Type::INT
            }
            _ if self.u.enumeration(common).is_some() => common,
            _ => {
                let ty = self.show(common);
                let message = text!(
                    "the ends of a range are integers, characters or constants of an `enum`, not `{ty}`",
                    "los extremos de un rango son enteros, caracteres o constantes de un `enum`, no `{ty}`"
                );
                self.error(Code::TypeMismatch, span, message);
                return Type::UNKNOWN;
            }
        };
        let range = self.u.range(base, low.term, high.term);
        self.warn_if_empty(range, span)
    }

    fn subtype(&mut self, bound: &'a Parameter, predicate: &'a Expr, span: Span) -> Type {
        let ty = self.scoped(true, |c| {
            let Some(&Formal {
                symbol,
                ty: Some(base),
            }) = c
                .formals(std::slice::from_ref(bound), Role::Variable)
                .first()
            else {
                return c.not_a_type(span);
            };
            let predicate = c.condition(predicate);
            c.settle_implicit_types(c.scope);
            c.u.ty(Shape::Subtype {
                base,
                bound: symbol,
                predicate,
            })
        });
        self.warn_if_empty(ty, span)
    }

    fn warn_if_empty(&mut self, ty: Type, span: Span) -> Type {
        let carrier = self.u.carrier(ty);
        let element = self.u.fresh("x", carrier);
        let exists = self.u.membership(ty, element);
        let is_absent = self.u.not(exists);
        if prove(&mut self.u, &[], is_absent).0 == Answer::Valid {
            let code = self.code(span);
            self.report(Diagnostic::warning(
                Code::EmptyRange,
                span,
                text!("`{code}` has no values", "`{code}` no tiene ningún valor"),
            ));
        }
        ty
    }

    fn fields(&mut self, fields: &'a [Parameter]) -> Fields {
        let formals = self.scoped(true, |c| c.formals(fields, Role::Field));
        formals
            .into_iter()
            .map(|it| {
                (
                    self.u[it.symbol].name.clone(),
                    it.ty.unwrap_or(Type::UNKNOWN),
                )
            })
            .collect()
    }

    fn union(&mut self, constructors: &'a [(Name, Vec<Parameter>)], name: Option<Type>) -> Type {
        let all = constructors
            .iter()
            .map(|(name, fields)| (name.text.clone(), self.fields(fields)))
            .collect();
        let union = self.u.ty(Shape::Union(all));
        let mut seen = FxHashMap::default();
        for (constructor, _) in constructors {
            if let Some(first) = seen.insert(&constructor.text, constructor.span) {
                self.report(duplicate(constructor, first));
            }
            self.bind(
                constructor,
                Entity::Constructor(name.unwrap_or(union)),
                Rc::default(),
            );
            self.mention(constructor.span, Role::Constructor, name.unwrap_or(union));
        }
        union
    }

    fn class(&mut self, parent: Option<&'a Expr>, declarations: &'a [Declaration]) -> Type {
        let parent = parent.map(|expr| {
            let ty = self.ty(expr);
            if matches!(*self.u.structure(ty), Shape::Class { .. } | Shape::Unknown) {
                return ty;
            }
            let code = self.code(expr.span);
            self.error(
                Code::TypeMismatch,
                expr.span,
                text!("`{code}` is not a class", "`{code}` no es una clase"),
            );
            Type::UNKNOWN
        });
        let members = self.scoped(true, |c| {
            for (name, ty) in parent.map(|parent| c.members(parent)).unwrap_or_default() {
                let entity = Entity::Variable(c.u.symbol(name.clone(), ty), ty, Role::Field);
                c.scopes[c.scope]
                    .names
                    .entry(name)
                    .or_default()
                    .push(Binding {
                        entity,
                        declared: Span::default(),
                        with: Rc::default(),
                    });
            }
            c.scoped(true, |c| c.own_members(declarations))
        });
        let identity = self.u.symbol("class", Type::UNKNOWN);
        self.u.ty(Shape::Class {
            identity,
            parent,
            members,
        })
    }

    fn own_members(&mut self, declarations: &'a [Declaration]) -> Fields {
        self.declare(declarations);
        let names = &self.scopes[self.scope].names;
        let mut all: Vec<_> = names
            .iter()
            .flat_map(|(name, all)| all.iter().map(|it| (it.declared, name.clone(), it.entity)))
            .collect();
        all.sort_by_key(|(declared, ..)| *declared);
        let member = |(_, name, entity)| match entity {
            Entity::Variable(_, ty, _) => Some((name, ty)),
            Entity::Routine(id) => Some((name, self.routine_type(id))),
            _ => None,
        };
        all.into_iter().filter_map(member).collect()
    }

    fn type_by_name(&mut self, path: &'a Expr, arguments: &'a [Expr]) -> Type {
        let Some((name, meanings)) = self.path(path, Space::Type) else {
            match &path.kind {
                ExprKind::Field(module, _) if let ExprKind::Name(module) = &module.kind => {
                    self.undefined(module, Space::Module)
                }
                _ => _ = self.not_a_type(path.span),
            }
            return Type::UNKNOWN;
        };
        self.type_meant(name, meanings, arguments)
    }

    /// The type that a name stands for, if it is the name of one.
    pub fn plain_type(&mut self, name: &Name) -> Option<Type> {
        let meanings = self.lookup(&name.text, Space::Type);
        (!meanings.is_empty() || name.text == "string")
            .then(|| self.type_meant(name, meanings, &[]))
    }

    fn type_meant(&mut self, name: &Name, meanings: Vec<Binding>, arguments: &'a [Expr]) -> Type {
        let Some(Binding {
            entity,
            declared,
            with,
        }) = meanings.into_iter().next()
        else {
            return self.predefined_type(name, arguments);
        };
        let (ty, role) = match entity {
            Entity::Type(symbol) => (
                self.named_type(symbol, name, declared, arguments, &with),
                Role::Type,
            ),
            Entity::Generic(symbol) if self.has_type_arguments(name, 0, arguments.len()) => {
                let generic = self.u.ty(Shape::Generic(symbol));
                (self.u.substitute(generic, &with), Role::TypeParameter)
            }
            _ => return Type::UNKNOWN,
        };
        self.mention(name.span, role, ty);
        ty
    }

    fn named_type(
        &mut self,
        symbol: Symbol,
        name: &Name,
        declared: Span,
        arguments: &'a [Expr],
        with: &Substitution,
    ) -> Type {
        self.type_header(symbol);
        let (parameters, captured) = (self.u[symbol].parameters.clone(), self.u[symbol].captured);
        let own = &parameters[captured..];
        // Inside its own definition, a type's bare name stands for it with its own parameters.
        let is_itself = arguments.is_empty()
            && self.types[&symbol]
                .declaration
                .body
                .as_ref()
                .is_some_and(|body| body.span.contains(name.span));
        if !is_itself && !self.has_type_arguments(name, own.len(), arguments.len()) {
            return Type::UNKNOWN;
        }
        let with = if is_itself {
            with.clone()
        } else {
            self.instantiate(name, Some(declared), own, arguments, with.clone())
        };
        let actuals = parameters
            .iter()
            .map(|&it| {
                with.get(&it.symbol)
                    .copied()
                    .unwrap_or_else(|| self.u.itself(it))
            })
            .collect();
        self.u.ty(Shape::Named(symbol, actuals))
    }

    fn has_type_arguments(&mut self, name: &Name, wanted: usize, given: usize) -> bool {
        if wanted != given {
            let error = argument_count(name.span, &name.text, wanted, given);
            self.report(Diagnostic {
                code: Code::TypeArgumentCount,
                ..error
            });
        }
        wanted == given
    }

    fn predefined_type(&mut self, name: &Name, arguments: &'a [Expr]) -> Type {
        let word = name.text.as_str();
        if !LEXICON.predefined_types.contains(&word) {
            self.undefined(name, Space::Type);
            return Type::UNKNOWN;
        }
        let count = match word {
            "string" => 0,
            "array" | "map" => arguments.len().max(2),
            _ => 1,
        };
        if !self.has_type_arguments(name, count, arguments.len()) {
            return Type::UNKNOWN;
        }
        let types: Vec<Type> = arguments.iter().map(|argument| self.ty(argument)).collect();
        match (word, types.as_slice()) {
            ("set", &[element]) => self.u.ty(Shape::Set(element)),
            ("array", &[element, ref indices @ ..]) => {
                indices.iter().rfold(element, |element, &index| {
                    self.u.ty(Shape::Array { element, index })
                })
            }
            ("map", &[ref keys @ .., value]) => keys
                .iter()
                .rfold(value, |value, &key| self.u.ty(Shape::Map { key, value })),
            (_, &[element]) => self.u.ty(Shape::List(element)),
            _ => Type::STRING,
        }
    }
}
