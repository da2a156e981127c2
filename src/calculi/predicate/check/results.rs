//! The results of a call (sections 6.1 and 8).

use super::calls::values_of;
use super::scope::{Entity, Role, Space};
use super::{Checker, Value};
use crate::calculi::predicate::ast::{Call, Expr, ExprKind, TypeTerm};
use crate::calculi::predicate::universe::{Argument, Node, Signature, Substitution, Term, Type};
use crate::calculi::reading::Name;
use crate::diagnostic::Code;
use crate::text;
use crate::text::Span;

impl<'a> Checker<'a> {
    pub fn results(
        &mut self,
        name: &Name,
        signature: &Signature,
        call: &'a Call,
        mut with: Substitution,
    ) {
        let counts = |all: Vec<usize>| {
            if all.is_empty() {
                "0".to_owned()
            } else {
                all.iter()
                    .map(usize::to_string)
                    .collect::<Vec<_>>()
                    .join(" : ")
            }
        };
        let wanted = counts(
            signature
                .exits
                .iter()
                .map(|exit| exit.results.len())
                .collect(),
        );
        let given = counts(
            call.branches
                .iter()
                .map(|branch| branch.results.len())
                .collect(),
        );
        let has_no_results =
            call.branches.is_empty() && signature.exits.iter().all(|exit| exit.results.is_empty());
        if wanted != given && !has_no_results {
            let word = &name.text;
            let message = text!(
                "the number of results of `{word}` is {wanted}, but this call takes {given}",
                "la cantidad de resultados de `{word}` es {wanted}, pero esta llamada toma {given}"
            );
            self.error(Code::ArgumentCount, name.span, message);
            return self.unchecked_results(call);
        }
        for (exit, branch) in signature.exits.iter().zip(&call.branches) {
            for (position, (formal, result)) in exit.results.iter().zip(&branch.results).enumerate()
            {
                let ty = self.u.substitute(formal.ty.unwrap_or(Type::UNKNOWN), &with);
                let term = self.receive(&branch.results[..position], result, ty);
                with.insert(formal.symbol, Argument::Value(term));
            }
        }
        let changed: Vec<&Name> = call
            .branches
            .iter()
            .flat_map(|it| &it.results)
            .filter_map(Expr::root)
            .collect();
        if !values_of(&signature.parameters, &with)
            .into_iter()
            .any(|it| self.mentions_any(it, &changed))
        {
            self.remember_promise(signature, &with);
        }
    }

    pub fn unchecked_results(&mut self, call: &'a Call) {
        for branch in &call.branches {
            for (position, result) in branch.results.iter().enumerate() {
                self.receive(&branch.results[..position], result, Type::UNKNOWN);
            }
        }
    }

    /// A result of a call: a place, a new variable or `_`. In `nat q, r` the type carries over, unless `r` exists.
    pub fn receive(&mut self, before: &'a [Expr], result: &'a Expr, ty: Type) -> Term {
        let value = self.opaque(ty, result.span);
        let carried = before.iter().rev().find_map(|it| {
            if let ExprKind::Declare(ty, _) = &it.kind {
                Some(&**ty)
            } else {
                None
            }
        });
        let place = match &result.kind {
            ExprKind::Name(name)
                if carried.is_some() && self.lookup(&name.text, Space::Value).is_empty() =>
            {
                self.declare_from(carried, name, ty, result.span)
            }
            ExprKind::Hole => return value.term,
            ExprKind::Declare(written, name) => {
                self.declare_from(Some(written), name, ty, result.span)
            }
            _ => self.place(result),
        };
        if place.ty != ty {
            self.identical(value, place.ty);
        }
        self.forget(result.root().as_slice());
        place.term
    }

    /// Declares a variable that is to hold a value of type `offered`, which `var` stands for (section 8).
    pub fn declare_from(
        &mut self,
        written: Option<&'a Expr>,
        name: &Name,
        offered: Type,
        span: Span,
    ) -> Value {
        let ty = written
            .filter(|it| !matches!(it.kind, ExprKind::Type(TypeTerm::Var)))
            .map_or(offered, |it| self.ty(it));
        // Two exits of a hyperfunction may fill the same new variable.
        let mut nearest = self.scopes[self.scope]
            .names
            .get(&name.text)
            .into_iter()
            .flatten();
        let earlier = nearest.find_map(|it| {
            if let Entity::Variable(symbol, own, _) = it.entity {
                Some(symbol).filter(|_| own == ty)
            } else {
                None
            }
        });
        let symbol = earlier.unwrap_or_else(|| self.declare_variable(name, ty, Role::Variable));
        Value {
            ty,
            term: self.u.term(Node::Variable(symbol)),
            span,
        }
    }
}
