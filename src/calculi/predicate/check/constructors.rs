//! Conversions and constructors, which are written like calls.

use super::calls::values_of;
use super::compatibility::Position;
use super::scope::{Binding, Entity};
use super::{Checker, Value, value_formal};
use crate::calculi::predicate::ast::{Call, Expr};
use crate::calculi::predicate::universe::{
    Argument, Formal, Node, Shape, Substitution, Symbol, Term, Type, named,
};
use crate::calculi::reading::Name;
use crate::text::Span;

impl<'a> Checker<'a> {
    /// `Point(1, 2)` builds a struct, and `int(x)` converts between numbers and characters.
    pub fn conversion(&mut self, call: &'a Call, span: Span) -> Value {
        let ty = self.ty(&call.callee);
        let is_scalar = |checker: &mut Self, ty| {
            matches!(
                *checker.universe.structure(ty),
                Shape::Number(_) | Shape::Char | Shape::Unknown
            )
        };
        let formals = match (&*self.universe.structure(ty), call.arguments.as_slice()) {
            (Shape::Struct(fields), _) => fields
                .iter()
                .map(|(name, ty)| value_formal(self.universe.function(name), *ty))
                .collect(),
            (_, [argument]) if is_scalar(self, ty) && !self.denotes_type(argument) => {
                let value = self.operand(argument, None);
                if !is_scalar(self, value.ty) {
                    self.coerce(value, ty, Position::Place(call.callee.span));
                }
                return self.opaque(ty, span);
            }
            (Shape::Unknown, _) => return self.unknown(span),
            _ => vec![value_formal(Symbol::ELEMENT, ty)],
        };
        let name = self.name_for(call.callee.span);
        self.instantiate(
            &name,
            None,
            &formals,
            &call.arguments,
            Substitution::default(),
        );
        self.opaque(ty, span)
    }

    /// The value of an enumeration's constant.
    pub fn constant_of(&mut self, ty: Type, name: &str) -> Option<Term> {
        self.universe.enumeration(ty)?;
        let constants = self.universe.constructors(ty)?;
        let position = constants
            .iter()
            .position(|(constant, _)| constant == name)?;
        Some(
            self.universe
                .term(Node::Ordinal(position as i128, name.into())),
        )
    }

    /// Applies a constructor, if `name` is one.
    pub fn construct_value(
        &mut self,
        name: &Name,
        meanings: &[Binding],
        arguments: &'a [Expr],
        expected: Option<Type>,
        span: Span,
    ) -> Option<Value> {
        let union = self.union_of(name, meanings, expected);
        let ty = match (union, name.text.as_str(), arguments) {
            (Some(ty), ..) => ty,
            (None, "nil", _) => self.universe.ty(Shape::List(Type::MIN)),
            (None, "cons", [head, tail]) => return Some(self.cons(head, tail, span)),
            (None, "cons", _) => self.universe.ty(Shape::List(Type::UNKNOWN)),
            (None, ..) => return None,
        };
        let Some(fields) = self.constructor_fields(ty, name) else {
            return Some(self.unknown(span));
        };
        let formals: Vec<Formal> = fields
            .iter()
            .map(|(name, ty)| value_formal(self.universe.symbol(name.clone(), *ty), *ty))
            .collect();
        let with = self.instantiate(name, None, &formals, arguments, Substitution::default());
        let parts = values_of(&formals, &with);
        let term = self
            .constant_of(ty, &name.text)
            .unwrap_or_else(|| self.universe.apply(&name.text, parts, ty));
        Some(Value { ty, term, span })
    }

    /// The type that a constructor builds: the one expected if it can, or else the nearest
    /// declared.
    fn union_of(
        &mut self,
        name: &Name,
        meanings: &[Binding],
        expected: Option<Type>,
    ) -> Option<Type> {
        if let Some(ty) = expected
            && let Some(constructors) = self.universe.constructors(ty)
            && named(&constructors, &name.text).is_some()
        {
            return Some(if self.universe.is_subtype(ty) {
                self.universe.carrier(ty)
            } else {
                ty
            });
        }
        for meaning in meanings {
            if let Entity::Constructor(ty) = meaning.entity {
                return Some(self.unconstrained(ty, &meaning.with));
            }
        }
        None
    }

    /// A constructor's type when nothing says what its type parameters are.
    fn unconstrained(&mut self, ty: Type, with: &Substitution) -> Type {
        let mut with = with.clone();
        if let Shape::Named(name, _) = *self.universe.shape(ty) {
            for formal in self.universe[name]
                .parameters
                .iter()
                .skip(self.universe[name].captured)
            {
                if formal.ty.is_none() {
                    with.insert(formal.symbol, Argument::Type(Type::UNKNOWN));
                }
            }
        }
        self.universe.substitute(ty, &with)
    }

    fn cons(&mut self, head: &'a Expr, tail: &'a Expr, span: Span) -> Value {
        let head = self.operand(head, None);
        let tail = self.operand(tail, None);
        let rest = self.list_operand("cons", tail);
        let element = self.agree(head, Value { ty: rest, ..tail }, span);
        let ty = self.universe.ty(Shape::List(element));
        self.applied("cons", vec![head.term, tail.term], ty, span)
    }
}
