//! The other readings of an expression whose plain type does not fit its place.

use super::checker::Checker;
use super::coerce::Wanted;
use super::{Adjustment, ArrayType, Rule, Ty, TypeKind};
use crate::syntax::ast::{Expr, ExprKind};

/// Whether `expr` is a string of several words, which the slides use for a step still to be
/// written.
pub(super) fn is_prose(expr: &Expr) -> bool {
    match &expr.without_parens().kind {
        ExprKind::String(text) => text.split_whitespace().nth(1).is_some(),
        _ => false,
    }
}

impl Checker {
    /// Reads `expr` as a tuple of one field, an array of characters or an unfinished step, and
    /// gives its new type.
    pub fn reread(&mut self, expr: &Expr, found: Ty, expected: Ty) -> Option<Ty> {
        if let ExprKind::Paren(inner) = &expr.kind
            && let Some(field) = self.only_field(expected)
            && self.program.node(expr.id).rule.is_none()
        {
            self.coerce(inner, found, field, Wanted::Element);
            return Some(self.typed(expr, expected, Some(Rule::Literal)));
        }
        if self.head(found) != Ty::STRING {
            return None;
        }
        if let ExprKind::String(text) = &expr.without_parens().kind
            && let TypeKind::Array(wanted) = self.kind(expected)
            && (self.head(wanted.element) == Ty::CHAR || self.is_unknown(wanted.element))
        {
            let wanted = ArrayType {
                element: Ty::CHAR,
                ..wanted
            };
            let ty = self.literal_type(wanted, text.chars().count());
            self.retype(expr, ty, Some(Rule::Literal));
            return Some(ty);
        }
        if self.read_as_unfinished(expr, expected) {
            Some(expected)
        } else {
            None
        }
    }

    /// Takes `expr`, if it is prose, for an unfinished value of type `ty`, and tells whether it
    /// did.
    pub fn read_as_unfinished(&mut self, expr: &Expr, ty: Ty) -> bool {
        if !is_prose(expr) {
            return false;
        }
        let prose = expr.without_parens();
        self.retype(expr, ty, None);
        self.row(prose.id).adjustment = Adjustment::Unfinished;
        self.report_unfinished(prose.span);
        true
    }

    /// Gives another type to a literal and to the parentheses around it.
    fn retype(&mut self, expr: &Expr, ty: Ty, rule: Option<Rule>) {
        if let ExprKind::Paren(inner) = &expr.kind {
            self.retype(inner, ty, rule);
            self.typed(expr, ty, None);
        } else {
            self.typed(expr, ty, rule);
        }
    }

    /// The hint for `inner` in `(inner)`: the field's type, if the whole can only be a tuple's
    /// literal.
    pub fn hint_inside_parens(&mut self, inner: &Expr, hint: Ty) -> Ty {
        match self.only_field(hint) {
            Some(field) if !self.could_be(inner, hint) => field,
            _ => hint,
        }
    }

    /// The type of the field of a tuple that has just one.
    pub fn only_field(&mut self, tuple: Ty) -> Option<Ty> {
        match self.visible_field_types(tuple)?[..] {
            [field] => Some(field),
            _ => None,
        }
    }
}
