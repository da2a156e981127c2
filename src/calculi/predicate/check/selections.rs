//! Taking values apart: fields, elements and constructors.

use super::compatibility::Position;
use super::scope::Role;
use super::{Checker, Value};
use crate::calculi::predicate::ast::{Expr, Operator};
use crate::calculi::predicate::universe::{Fields, Shape, Term, Type, named};
use crate::calculi::reading::{Name, suggest};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::MAX_NESTING;
use crate::text;
use crate::text::Span;

impl<'a> Checker<'a> {
    /// The element type of a list, or of a union written out as one.
    pub fn list_element(&mut self, ty: Type) -> Option<Type> {
        match &*self.universe.structure(ty) {
            Shape::List(element) => Some(*element),
            Shape::Union(all) if all.len() == 2 && named(all, "nil").is_some() => {
                let [(_, element), _] = named(all, "cons")?[..] else {
                    return None;
                };
                Some(element)
            }
            _ => None,
        }
    }

    /// The fields of a struct or of all of a union's constructors, or a class's members, the
    /// inherited ones last.
    pub fn members(&mut self, mut ty: Type) -> Fields {
        let mut all = Fields::new();
        for _ in 0..MAX_NESTING {
            match &*self.universe.structure(ty) {
                Shape::Struct(fields) => return fields.clone(),
                Shape::Class {
                    parent, members, ..
                } => {
                    all.extend_from_slice(members);
                    ty = parent.unwrap_or(Type::MIN);
                }
                _ => break,
            }
        }
        for (_, fields) in self.universe.constructors(ty).unwrap_or_default() {
            all.extend(fields);
        }
        all
    }

    fn is_unknown(&mut self, ty: Type) -> bool {
        matches!(self.universe.carrier(ty), Type::UNKNOWN | Type::MIN)
    }

    pub fn field_type(&mut self, owner: Type, name: &Name) -> Type {
        let members = self.members(owner);
        if let Some(&ty) = named(&members, &name.text) {
            self.mention(name.span, Role::Field, ty);
            return ty;
        }
        if let Some(generic) = self.generic(owner) {
            return self.projection(generic, &name.text, name.span);
        }
        if !self.is_unknown(owner) && self.findings.should_report(&name.text) {
            let owner = self.show(owner);
            let word = &name.text;
            let error = Diagnostic::error(
                Code::UndefinedField,
                name.span,
                text!(
                    "`{owner}` has no field `{word}`",
                    "`{owner}` no tiene un campo `{word}`"
                ),
            );
            self.report(suggest(
                error,
                name,
                members.iter().map(|(name, _)| name.as_str()),
            ));
        }
        Type::UNKNOWN
    }

    pub fn field(&mut self, whole: &'a Expr, name: &Name, span: Span) -> Value {
        let whole = self.operand(whole, None);
        let ty = self.field_type(whole.ty, name);
        self.applied(&format!(".{}", name.text), vec![whole.term], ty, span)
    }

    /// The index type and the element type of what can be indexed.
    pub fn indexing(&mut self, ty: Type) -> Option<(Type, Type)> {
        match *self.universe.structure(ty) {
            Shape::Array { element, index }
            | Shape::Map {
                value: element,
                key: index,
            } => Some((index, element)),
            Shape::Unknown | Shape::Min => Some((Type::UNKNOWN, Type::UNKNOWN)),
            _ => self.list_element(ty).map(|element| (Type::NAT, element)),
        }
    }

    pub fn index(
        &mut self,
        whole: &'a Expr,
        indices: &'a [Expr],
        span: Span,
    ) -> (&'static str, Value) {
        if self.denotes_type(whole) {
            let ty = self.ty(whole);
            let elements: Vec<_> = indices.iter().map(|value| (None, value)).collect();
            return ("T6.4", self.array_of_type(&elements, ty, span));
        }
        let mut value = self.operand(whole, None);
        for index in indices {
            let Some((index_type, element)) = self.indexing(value.ty) else {
                let ty = self.show(value.ty);
                let message = text!(
                    "a value of type `{ty}` cannot be indexed",
                    "un valor de tipo `{ty}` no se puede indexar"
                );
                self.error(Code::TypeMismatch, index.span, message);
                return ("§2", self.unknown(span));
            };
            if self.denotes_type(index) {
                value = self.slice(value, index, index_type, element, span);
                continue;
            }
            let index = self.check(index, index_type, Position::Index);
            value = self.applied("[]", vec![value.term, index.term], element, span);
        }
        ("§2", value)
    }

    /// Checks `a[m..n]`, the part of an array at some of its indices.
    fn slice(
        &mut self,
        whole: Value,
        range: &'a Expr,
        index_type: Type,
        element: Type,
        span: Span,
    ) -> Value {
        let index = self.ty(range);
        let any = Value {
            term: self.universe.fresh("x", index),
            ty: index,
            span: range.span,
        };
        self.coerce(any, index_type, Position::Index);
        let ty = if self.list_element(whole.ty).is_some() {
            Shape::List(element)
        } else {
            Shape::Array { element, index }
        };
        let ty = self.universe.ty(ty);
        self.opaque(ty, span)
    }

    /// The fields of a union's constructor. Nothing, after an error, if it has no such constructor.
    pub fn constructor_fields(&mut self, union: Type, name: &Name) -> Option<Fields> {
        let all = self.universe.constructors(union).unwrap_or_default();
        if let Some(fields) = named(&all, &name.text) {
            self.mention(name.span, Role::Constructor, union);
            return Some(fields.clone());
        }
        if !self.is_unknown(union) {
            let ty = self.show(union);
            let word = &name.text;
            let code = if all.is_empty() {
                Code::TypeMismatch
            } else {
                Code::UndefinedName
            };
            let error = Diagnostic::error(
                code,
                name.span,
                text!(
                    "`{ty}` has no constructor `{word}`",
                    "`{ty}` no tiene un constructor `{word}`"
                ),
            );
            self.report(suggest(
                error,
                name,
                all.iter().map(|(name, _)| name.as_str()),
            ));
        }
        None
    }

    pub fn is_built_by(&mut self, union: Value, constructor: &str) -> Term {
        match self.constant_of(union.ty, constructor) {
            Some(constant) => self.universe.binary(Operator::Equal, union.term, constant),
            None => self
                .universe
                .apply(&format!("{constructor}?"), vec![union.term], Type::BOOL),
        }
    }

    /// Checks `c?(u)`.
    pub fn recognize(&mut self, name: &Name, union: &'a Expr, span: Span) -> Value {
        let union = self.operand(union, None);
        self.constructor_fields(union.ty, name);
        Value::new(Type::BOOL, self.is_built_by(union, &name.text), span)
    }

    /// Checks `c!(u)`, which gives the constructor's only field or else a struct of them all.
    pub fn access(&mut self, name: &Name, union: &'a Expr, span: Span) -> Value {
        let union = self.operand(union, None);
        let ty = match self.constructor_fields(union.ty, name) {
            Some(fields) if let [(_, only)] = fields[..] => only,
            Some(fields) => self.universe.ty(Shape::Struct(fields)),
            None => Type::UNKNOWN,
        };
        self.applied(&format!("{}!", name.text), vec![union.term], ty, span)
    }
}
