//! The rules TC, for expressions.

use super::{Builder, NO_RULE, equivalence, rule_name, step};
use crate::analysis::display::{header, quote, substitution};
use crate::check::{Adjustment, Definition, Rule, Ty};
use crate::diagnostic::derivation::Derivation;
use crate::syntax::ast::{Call, Expr, ExprKind};
use crate::text::Text;

const UNIFICATION: &str = "U: Unificación";

/// The derivation of an expression, and the type that it concludes.
struct Typing {
    /// The expression as the judgement writes it, which may have gained a star.
    subject: String,
    ty: Ty,
    derivation: Derivation,
}

impl Builder<'_> {
    /// Derives the type that the expression's place asks for.
    pub(super) fn expression(&mut self, expr: &Expr) -> Derivation {
        self.in_place(expr).derivation
    }

    /// Like [`Builder::expression`], for a place that needs to see through a synonym.
    pub(super) fn operand(&mut self, expr: &Expr) -> Derivation {
        let typing = self.in_place(expr);
        self.unfolded(typing).derivation
    }

    pub(super) fn call_notes(&self, call: &Call) -> Vec<Text> {
        let Some(facts) = self.program.call(call.callee.id) else {
            return Vec::new();
        };
        let mut notes = vec![Text::verbatim(header(self.program, facts.callee))];
        if let Some(pairs) = substitution(self.program, facts, "↦") {
            notes.push(Text::verbatim(format!("δ = [{pairs}]")));
        }
        notes
    }

    fn in_place(&mut self, expr: &Expr) -> Typing {
        let facts = self.program.node(expr.id);
        let mut typing = self.by_own_rule(expr);
        if let Some(expected) = facts.expected {
            // This is the step that the place needed and that does not hold.
            typing = self.conclude(UNIFICATION, expected, typing);
            typing.derivation.failure = self.claim_error(|error| error.span == expr.span);
            return typing;
        }
        typing = match facts.adjustment {
            Adjustment::ToReal => self.conclude("TC: Subtipado", Ty::REAL, self.unfolded(typing)),
            Adjustment::Deref => self.followed(typing),
            Adjustment::None
            | Adjustment::StarMoved
            | Adjustment::Temporary
            | Adjustment::Unfinished => typing,
        };
        match facts.required {
            Some(required) => self.unified(typing, required),
            None => typing,
        }
    }

    fn by_own_rule(&mut self, expr: &Expr) -> Typing {
        let rule = self.program.node(expr.id).rule;
        let mut notes = Vec::new();
        let premises = match &expr.kind {
            // Parentheses, and a star that applies further in, prove nothing of their own.
            ExprKind::Paren(inner) | ExprKind::Deref(inner) if rule.is_none() => {
                let mut typing = self.in_place(inner);
                typing.derivation.span = expr.span;
                return typing;
            }
            ExprKind::Field {
                base, arrow: true, ..
            } => {
                let pointer = self.in_place(base);
                vec![self.unfolded(self.followed(pointer)).derivation]
            }
            ExprKind::Field { base, .. } | ExprKind::Deref(base) => vec![self.operand(base)],
            ExprKind::Index { base, index } => vec![self.operand(base), self.expression(index)],
            ExprKind::Unary { operand, .. } => vec![self.operand(operand)],
            ExprKind::Binary { left, right, .. } if rule == Some(Rule::Equality) => {
                vec![self.expression(left), self.expression(right)]
            }
            ExprKind::Binary { left, right, .. } => vec![self.operand(left), self.operand(right)],
            ExprKind::Call(call) => {
                notes = self.call_notes(call);
                self.expressions(&call.arguments)
            }
            ExprKind::Array(items) | ExprKind::Tuple(items) => self.expressions(items),
            ExprKind::Fold(fold) => {
                let variables = fold.binders.iter().map(|binder| &binder.variable);
                notes.extend(variables.filter_map(|variable| self.addition(variable)));
                fold.parts().map(|part| self.operand(part)).collect()
            }
            ExprKind::Paren(field) => vec![self.expression(field)],
            ExprKind::Int(_)
            | ExprKind::Real(_)
            | ExprKind::Bool(_)
            | ExprKind::Char(_)
            | ExprKind::String(_)
            | ExprKind::Infinity
            | ExprKind::Null
            | ExprKind::Name(_)
            | ExprKind::Placeholder
            | ExprKind::Unfinished
            | ExprKind::Error => Vec::new(),
        };
        let ty = self.program.type_of(expr);
        let rule = match (rule, self.program.node(expr.id).definition) {
            (Some(rule), _) => rule_name(rule),
            (None, Some(Definition::Type(_))) => "TC+: Enumerados como Rangos",
            (None, _) => NO_RULE,
        };
        let mut derivation = self.typed(rule, expr.span, &self.program.display(ty), premises);
        derivation.notes = notes;
        Typing {
            subject: quote(self.program, expr.span),
            ty,
            derivation,
        }
    }

    pub(super) fn expressions(&mut self, exprs: &[Expr]) -> Vec<Derivation> {
        exprs.iter().map(|expr| self.expression(expr)).collect()
    }

    /// A further step that gives the same subject another type.
    fn conclude(&self, rule: &str, ty: Ty, premise: Typing) -> Typing {
        let judgement = format!("π ⊢ {} : {}", premise.subject, self.program.display(ty));
        let span = premise.derivation.span;
        Typing {
            subject: premise.subject,
            ty,
            derivation: step(rule, judgement, span, vec![premise.derivation]),
        }
    }

    /// The step from a pointer to what it points to, where no star of its own is written.
    fn followed(&self, pointer: Typing) -> Typing {
        let mut pointer = self.unfolded(pointer);
        pointer.subject.insert(0, '*');
        let target = self.program.types.pointee(pointer.ty).unwrap_or(Ty::ERROR);
        self.conclude(rule_name(Rule::PointerAccess), target, pointer)
    }

    fn unfolded(&self, typing: Typing) -> Typing {
        let expanded = self.program.types.expand(typing.ty);
        self.unified(typing, expanded)
    }

    /// Adds a step only where a synonym stands between the two types.
    fn unified(&self, typing: Typing, wanted: Ty) -> Typing {
        let span = typing.derivation.span.at_start();
        let Some(proof) = equivalence::through_synonyms(self.program, typing.ty, wanted, span)
        else {
            return typing;
        };
        let mut unified = self.conclude(UNIFICATION, wanted, typing);
        unified.derivation.premises.push(proof);
        unified
    }
}
