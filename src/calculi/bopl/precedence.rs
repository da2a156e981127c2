//! Errors that come of BOPL's precedence, in which `.` is as loose as `+`, and `=` and `<` are the
//! tightest of all.

use super::ast::{Expr, ExprKind, Operator};
use crate::calculi::reading::excerpt;
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::{Edit, SourceFile, Span, Text};

fn with_parentheses(error: Diagnostic, source: &SourceFile, span: Span) -> Diagnostic {
    let code = excerpt(source, span);
    let edits = [
        Edit::replace(span.at_start(), "("),
        Edit::replace(span.at_end(), ")"),
    ];
    error.with_fix(text!("write `({code})`", "escribí `({code})`"), edits)
}

/// The last operand of `expr` with the selections that follow it: `p.x.y` in `1 + p.x.y`.
fn selection(expr: &Expr) -> Span {
    let mut object = expr;
    while !object.is_parenthesized
        && let ExprKind::Field(inner, _)
        | ExprKind::Call(inner, ..)
        | ExprKind::InstanceOf(inner, _) = &object.kind
    {
        object = inner;
    }
    object.last_operand().span.to(expr.span.at_end())
}

/// The error for `p.x * 2`, which does not parse.
pub fn tighter_operator(
    source: &SourceFile,
    left: &Expr,
    operator: Operator,
    at: Span,
) -> Diagnostic {
    let loose = if matches!(left.kind, ExprKind::InstanceOf(..)) {
        "instanceof"
    } else {
        "."
    };
    let sign = operator.sign();
    let span = selection(left);
    let code = excerpt(source, span);
    let message = text!(
        "in BOPL `{loose}` has lower precedence than `{sign}`, so this needs parentheses: \
         `({code}) {sign} …`",
        "en BOPL `{loose}` tiene menor precedencia que `{sign}`, así que esto necesita \
         paréntesis: `({code}) {sign} …`"
    );
    with_parentheses(Diagnostic::error(Code::Syntax, at, message), source, span)
}

/// The error for `1 + p.x`, which selects from `1 + p`. The selection ends where `whole` does.
pub fn selection_from_operation(source: &SourceFile, object: &Expr, whole: Span) -> Diagnostic {
    let meant = object.last_operand().span.to(whole.at_end());
    let rest = excerpt(source, Span::new(whole.file, object.span.end, whole.end));
    let object = excerpt(source, object.span);
    let code = excerpt(source, meant);
    let message = text!(
        "BOPL's precedence reads this as `({object}){rest}`; write `({code})` in parentheses",
        "por la precedencia de BOPL esto se lee `({object}){rest}`; escribí `({code})` entre \
         paréntesis"
    );
    with_parentheses(
        Diagnostic::error(Code::TypeMismatch, whole, message),
        source,
        meant,
    )
}

/// The reason why `a + 1 < b` adds a Boolean, if `operand` is such a comparison.
pub fn tight_comparison(operand: &Expr) -> Option<Text> {
    let sign = operand
        .bare_operator()
        .filter(|operator| Operator::LEVELS[2].contains(operator))?
        .sign();
    Some(text!(
        "in BOPL `{sign}` has higher precedence than arithmetic: put parentheses around each side",
        "en BOPL `{sign}` tiene mayor precedencia que la aritmética: poné cada lado entre \
         paréntesis"
    ))
}
