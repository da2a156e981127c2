//! The results of a call (sections 6.1 and 8).

use super::calls::values_of;
use super::scope::{Binding, Role, Space};
use super::{Checker, Value};
use crate::calculi::predicate::ast::{Call, Expr, ExprKind};
use crate::calculi::predicate::universe::{Argument, Signature, Substitution, Term, Type};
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
        let wanted = show_counts(signature.exits.iter().map(|exit| exit.results.len()));
        let given = show_counts(call.branches.iter().map(|branch| branch.results.len()));
        let has_no_results =
            call.branches.is_empty() && signature.exits.iter().all(|exit| exit.results.is_empty());
        if wanted != given && !has_no_results {
            let word = &name.text;
            let message = text!(
                "the number of results of `{word}` is {wanted}, but this call takes {given}",
                "la cantidad de resultados de `{word}` es {wanted}, pero esta llamada toma {given}"
            );
            self.error(Code::ArgumentCount, name.span, message);
            self.unchecked_results(call);
            return;
        }
        for (exit, branch) in signature.exits.iter().zip(&call.branches) {
            for (position, (formal, result)) in exit.results.iter().zip(&branch.results).enumerate()
            {
                let ty = self
                    .universe
                    .substitute(formal.ty.unwrap_or(Type::UNKNOWN), &with);
                let term = self.receive(&branch.results[..position], result, ty);
                with.insert(formal.symbol, Argument::Value(term));
            }
        }
        let changed = self.changed_by(call.results());
        let arguments = values_of(&signature.parameters, &with);
        let has_changed = |&argument: &Term| self.mentions_any(argument, &changed);
        if !arguments.iter().any(has_changed) {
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

    /// Checks a result of a call: a place, a new variable or `_`. In `nat q, r` the type carries
    /// over, unless `r` exists.
    pub fn receive(&mut self, before: &'a [Expr], result: &'a Expr, ty: Type) -> Term {
        let value = self.opaque(ty, result.span);
        if matches!(result.kind, ExprKind::Hole) {
            return value.term;
        }
        let carried = before.iter().rev().find_map(declared_type);
        let place = if let ExprKind::Declare(written, name) = &result.kind {
            self.declare_from(Some(written), name, ty, result.span)
        } else if carried.is_some()
            && let Some(name) = result.as_name()
            && self.lookup(&name.text, Space::Value).is_empty()
        {
            self.declare_from(carried, name, ty, result.span)
        } else {
            self.place(result)
        };
        if place.ty != ty {
            self.identical(value, place.ty);
        }
        self.forget(&self.changed_by([result]));
        place.term
    }

    /// Declares a variable that is to hold a value of type `offered`, which `var` stands for
    /// (section 8).
    pub fn declare_from(
        &mut self,
        written: Option<&'a Expr>,
        name: &Name,
        offered: Type,
        span: Span,
    ) -> Value {
        let ty = match written {
            Some(written) if !written.is_var() => self.ty(written),
            _ => offered,
        };
        // Two exits of a hyperfunction may fill the same new variable.
        let nearest = self.meanings_here(&name.text).iter();
        let earlier = nearest
            .filter_map(Binding::variable)
            .find(|&(_, declared)| declared == ty);
        let symbol = match earlier {
            Some((symbol, _)) => symbol,
            None => self.declare_variable(name, ty, Role::Variable),
        };
        Value::new(ty, self.universe.variable(symbol), span)
    }
}

/// The type in a result such as `int x`.
fn declared_type(result: &Expr) -> Option<&Expr> {
    let ExprKind::Declare(ty, _) = &result.kind else {
        return None;
    };
    Some(ty)
}

/// The number of results of each exit: `2 : 0`.
fn show_counts(counts: impl Iterator<Item = usize>) -> String {
    let shown: Vec<String> = counts.map(|count| count.to_string()).collect();
    if shown.is_empty() {
        "0".to_owned()
    } else {
        shown.join(" : ")
    }
}
