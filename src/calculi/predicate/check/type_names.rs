//! Types that are written by name, with their arguments (section 6.10).

use super::Checker;
use super::scope::{Binding, Entity, Role, Space};
use crate::calculi::predicate::ast::{Expr, ExprKind};
use crate::calculi::predicate::parser::LEXICON;
use crate::calculi::predicate::universe::{Shape, Substitution, Symbol, Type};
use crate::calculi::reading::{Name, argument_count};
use crate::diagnostic::{Code, Diagnostic};

impl<'a> Checker<'a> {
    pub fn type_by_name(&mut self, path: &'a Expr, arguments: &'a [Expr]) -> Type {
        let Some((name, meanings)) = self.path(path, Space::Type) else {
            if let ExprKind::Field(module, _) = &path.kind
                && module.root().is_some()
            {
                self.undefined_module(module);
                return Type::UNKNOWN;
            }
            return self.not_a_type(path.span);
        };
        self.type_meant(name, meanings, arguments)
    }

    /// The type that a name stands for, if it is the name of one.
    pub fn plain_type(&mut self, name: &Name) -> Option<Type> {
        let meanings = self.lookup(&name.text, Space::Type);
        if meanings.is_empty() && name.text != "string" {
            return None;
        }
        Some(self.type_meant(name, meanings, &[]))
    }

    fn type_meant(&mut self, name: &Name, meanings: Vec<Binding>, arguments: &'a [Expr]) -> Type {
        let Some(meaning) = meanings.first() else {
            return self.predefined_type(name, arguments);
        };
        let (ty, role) = match meaning.entity {
            Entity::Type(symbol) => (
                self.named_type(symbol, name, meaning, arguments),
                Role::Type,
            ),
            Entity::Generic(symbol) if self.has_type_arguments(name, 0, arguments.len()) => {
                let generic = self.universe.ty(Shape::Generic(symbol));
                (
                    self.universe.substitute(generic, &meaning.with),
                    Role::TypeParameter,
                )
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
        meaning: &Binding,
        arguments: &'a [Expr],
    ) -> Type {
        self.type_header(symbol);
        let parameters = self.universe[symbol].parameters.clone();
        let written = &parameters[self.universe[symbol].captured..];
        let mut with = Substitution::clone(&meaning.with);
        // Inside its own definition, a type's bare name stands for it with its own parameters.
        let body = self.types[&symbol].declaration.body.as_ref();
        let is_itself =
            arguments.is_empty() && body.is_some_and(|body| body.span.contains(name.span));
        if !is_itself {
            if !self.has_type_arguments(name, written.len(), arguments.len()) {
                return Type::UNKNOWN;
            }
            with = self.instantiate(name, Some(meaning.declared), written, arguments, with);
        }
        let actuals = parameters
            .iter()
            .map(|&formal| match with.get(&formal.symbol) {
                Some(&argument) => argument,
                None => self.universe.itself(formal),
            });
        let shape = Shape::Named(symbol, actuals.collect());
        self.universe.ty(shape)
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
            ("set", &[element]) => self.universe.ty(Shape::Set(element)),
            ("array", &[element, ref indices @ ..]) => {
                indices.iter().rfold(element, |element, &index| {
                    self.universe.ty(Shape::Array { element, index })
                })
            }
            ("map", &[ref keys @ .., value]) => keys.iter().rfold(value, |value, &key| {
                self.universe.ty(Shape::Map { key, value })
            }),
            (_, &[element]) => self.universe.ty(Shape::List(element)),
            _ => Type::STRING,
        }
    }
}
