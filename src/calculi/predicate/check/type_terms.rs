//! From type terms as written (sections 2 and 6.10) to types.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::scope::{Binding, Entity, Role, ScopeKind};
use super::{Checker, Claim};
use crate::calculi::predicate::ast::{
    Declaration, Expr, ExprKind, NumberKind, Parameter, TypeTerm,
};
use crate::calculi::predicate::solver::{Answer, prove};
use crate::calculi::predicate::universe::{Fields, Number, Shape, Type};
use crate::calculi::reading::{Name, duplicate};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

impl<'a> Checker<'a> {
    pub fn ty(&mut self, expr: &'a Expr) -> Type {
        self.type_named(expr, None)
    }

    /// Checks a type term. `name` is the named type that `expr` defines, if any, which its
    /// constructors then build.
    pub fn type_named(&mut self, expr: &'a Expr, name: Option<Type>) -> Type {
        let ty = self.step(expr.span, |checker| {
            let mut rule = "§6.10";
            let ty = if let ExprKind::Type(term) = &expr.kind {
                if !matches!(term, TypeTerm::Range(..) | TypeTerm::Subtype(..)) {
                    rule = "§2";
                }
                checker.type_term(term, expr.span, name)
            } else if let Some(call) = expr.as_call()
                && call.branches.is_empty()
            {
                checker.type_by_name(&call.callee, &call.arguments)
            } else {
                checker.type_by_name(expr, &[])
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
                self.universe.ty(Shape::Struct(fields))
            }
            TypeTerm::Union(constructors) => self.union(constructors, name),
            TypeTerm::Predicate(signature) => self.predicate_type(signature),
            TypeTerm::Class(parent, members) => self.class(parent.as_deref(), members),
        }
    }

    pub fn not_a_type(&mut self, span: Span) -> Type {
        let code = self.code(span);
        let message = text!(
            "a type is needed here, and `{code}` is not one",
            "acá hace falta un tipo, y `{code}` no lo es"
        );
        self.error(Code::UndefinedType, span, message);
        Type::UNKNOWN
    }

    fn number_type(&mut self, kind: NumberKind, bits: Option<i64>, span: Span) -> Type {
        let message = match (kind, bits) {
            (NumberKind::Nat, None) => return Type::NAT,
            (NumberKind::Int, None) => return Type::INT,
            (NumberKind::Real, None) => return Type::REAL,
            (NumberKind::Real, Some(bits @ (32 | 64 | 128)))
            | (NumberKind::Nat | NumberKind::Int, Some(bits @ 1..=64)) => {
                return self
                    .universe
                    .ty(Shape::Number(Number::sized(kind, bits as u8)));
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
        let base = match *self.universe.structure(common) {
            Shape::Unknown => return Type::UNKNOWN,
            Shape::Number(number) if number.fits_in(Number::INT) => Type::INT,
            Shape::Number(number) if number.kind != NumberKind::Real => {
                self.universe.carrier(common)
            }
            Shape::Char => Type::CHAR,
            Shape::Generic(_) => {
                self.bound(common, Type::INT, span);
                Type::INT
            }
            _ if self.universe.enumeration(common).is_some() => common,
            _ => {
                let ty = self.show(common);
                let message = text!(
                    "the ends of a range are integers, characters or constants of an `enum`, \
                     not `{ty}`",
                    "los extremos de un rango son enteros, caracteres o constantes de un \
                     `enum`, no `{ty}`"
                );
                self.error(Code::TypeMismatch, span, message);
                return Type::UNKNOWN;
            }
        };
        let range = self.universe.range(base, low.term, high.term);
        self.warn_if_empty(range, span)
    }

    fn subtype(&mut self, bound: &'a Parameter, predicate: &'a Expr, span: Span) -> Type {
        let ty = self.scoped(ScopeKind::Header, |checker| {
            let formal = checker.formals(std::slice::from_ref(bound), Role::Variable)[0];
            let Some(base) = formal.ty else {
                return checker.not_a_type(span);
            };
            let predicate = checker.condition(predicate);
            checker.settle_implicit_types(checker.scope);
            checker.universe.ty(Shape::Subtype {
                base,
                bound: formal.symbol,
                predicate,
            })
        });
        self.warn_if_empty(ty, span)
    }

    fn warn_if_empty(&mut self, ty: Type, span: Span) -> Type {
        let carrier = self.universe.carrier(ty);
        let element = self.universe.fresh("x", carrier);
        let exists = self.universe.membership(ty, element);
        let is_absent = self.universe.not(exists);
        if let (Answer::Valid, _) = prove(&mut self.universe, &[], is_absent) {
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
        let formals = self.scoped(ScopeKind::Header, |checker| {
            checker.formals(fields, Role::Field)
        });
        let mut fields = Fields::new();
        for formal in formals {
            let name = self.universe[formal.symbol].name.clone();
            fields.push((name, formal.ty.unwrap_or(Type::UNKNOWN)));
        }
        fields
    }

    fn union(&mut self, constructors: &'a [(Name, Vec<Parameter>)], name: Option<Type>) -> Type {
        let all = constructors
            .iter()
            .map(|(name, fields)| (name.text.clone(), self.fields(fields)))
            .collect();
        let union = self.universe.ty(Shape::Union(all));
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
            if matches!(
                *self.universe.structure(ty),
                Shape::Class { .. } | Shape::Unknown
            ) {
                return ty;
            }
            let code = self.code(expr.span);
            let message = text!("`{code}` is not a class", "`{code}` no es una clase");
            self.error(Code::TypeMismatch, expr.span, message);
            Type::UNKNOWN
        });
        let members = self.scoped(ScopeKind::Header, |checker| {
            for (name, ty) in parent
                .map(|parent| checker.members(parent))
                .unwrap_or_default()
            {
                let entity =
                    Entity::Variable(checker.universe.symbol(name.clone(), ty), ty, Role::Field);
                checker.meanings_here(&name).push(Binding {
                    entity,
                    declared: Span::default(),
                    with: Rc::default(),
                });
            }
            checker.scoped(ScopeKind::Header, |checker| {
                checker.declared_members(declarations)
            })
        });
        let identity = self.universe.symbol("class", Type::UNKNOWN);
        self.universe.ty(Shape::Class {
            identity,
            parent,
            members,
        })
    }

    fn declared_members(&mut self, declarations: &'a [Declaration]) -> Fields {
        self.declare(declarations);
        let mut declared = Vec::new();
        for (name, meanings) in &self.scopes[self.scope].names {
            for meaning in meanings {
                declared.push((name.clone(), meaning.clone()));
            }
        }
        declared.sort_by_key(|(_, meaning)| meaning.declared);
        let mut members = Fields::new();
        for (name, meaning) in declared {
            if let Some((_, ty, _)) = self.value_of(meaning.entity) {
                members.push((name, ty));
            }
        }
        members
    }
}
