//! Expressions, with the language's own precedence.

use crate::calculi::bopl::ast::{Expr, ExprKind, Operator};
use crate::calculi::bopl::precedence;
use crate::calculi::reading::{Cursor, Kind, Parsed};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

fn node(p: &Cursor, start: Span, kind: ExprKind) -> Expr {
    Expr {
        kind,
        span: p.since(start),
        is_parenthesized: false,
    }
}

fn operator(p: &Cursor, level: usize) -> Option<Operator> {
    Operator::LEVELS[level]
        .iter()
        .copied()
        .find(|operator| p.at(operator.sign()))
}

pub fn expression(p: &mut Cursor) -> Parsed<Expr> {
    p.nested(|p| {
        let mut left = operation(p, 1)?;
        loop {
            let start = left.span;
            left = if let Some(operator) = operator(p, 0) {
                p.bump();
                let right = operation(p, 1)?;
                node(
                    p,
                    start,
                    ExprKind::Binary(operator, Box::new(left), Box::new(right)),
                )
            } else if p.at(".") {
                member(p, left)?
            } else if p.eat("instanceof") {
                let class = p.name()?;
                node(p, start, ExprKind::InstanceOf(Box::new(left), class))
            } else if let Some(tighter) = operator(p, 1).or(operator(p, 2)) {
                let error = precedence::tighter_operator(p.source, &left, tighter, p.peek().span);
                return Err(p.report(error));
            } else {
                return foreign_operator(p).map(|()| left);
            };
            p.grow()?;
        }
    })
}

fn foreign_operator(p: &mut Cursor) -> Parsed<()> {
    let sign = p.peek().text;
    let instead = match sign {
        ">" => "b < a",
        "<=" => "not (b < a)",
        ">=" => "not (a < b)",
        "!=" | "<>" => "not (a = b)",
        "==" => "a = b",
        _ => return Ok(()),
    };
    let message = text!(
        "BOPL has no `{sign}`: for `a {sign} b`, write `{instead}`",
        "BOPL no tiene `{sign}`: en vez de `a {sign} b`, escribí `{instead}`"
    );
    Err(p.report(Diagnostic::error(Code::Syntax, p.peek().span, message)))
}

pub fn member(p: &mut Cursor, object: Expr) -> Parsed<Expr> {
    let start = object.span;
    p.bump();
    let name = p.name()?;
    let kind = match p.at("(") {
        true => ExprKind::Call(Box::new(object), name, p.parenthesized(expression)?),
        false => ExprKind::Field(Box::new(object), name),
    };
    Ok(node(p, start, kind))
}

fn operation(p: &mut Cursor, level: usize) -> Parsed<Expr> {
    if level == Operator::LEVELS.len() {
        return basic(p);
    }
    p.subtree(|p| {
        let mut left = operation(p, level + 1)?;
        while let Some(operator) = operator(p, level) {
            p.bump();
            let right = operation(p, level + 1)?;
            left = node(
                p,
                left.span,
                ExprKind::Binary(operator, Box::new(left), Box::new(right)),
            );
            p.grow()?;
        }
        Ok(left)
    })
}

pub fn basic(p: &mut Cursor) -> Parsed<Expr> {
    let first = p.peek();
    let is_negative = first.text == "-"
        && p.nth(1).kind == Kind::Integer
        && p.nth(1).span.start == first.span.end;
    let kind = if p.at_name() {
        ExprKind::Variable(p.bump_name())
    } else if first.kind == Kind::Integer || is_negative {
        p.eat("-");
        p.bump();
        ExprKind::Integer(p.integer(first.span))
    } else if p.eat("(") {
        let inner = expression(p)?;
        p.close(")", first)?;
        return Ok(Expr {
            span: p.since(first.span),
            is_parenthesized: true,
            ..inner
        });
    } else if p.eat("not") {
        ExprKind::Not(Box::new(expression(p)?))
    } else if p.eat("new") {
        ExprKind::New(p.name()?)
    } else {
        let kind = match first.text {
            "true" | "false" => ExprKind::Boolean(first.text == "true"),
            "nil" => ExprKind::Nil,
            "self" => ExprKind::SelfObject,
            "super" => ExprKind::Super,
            _ => return Err(p.expected(text!("an expression", "una expresión"))),
        };
        p.bump();
        kind
    };
    Ok(node(p, first.span, kind))
}
