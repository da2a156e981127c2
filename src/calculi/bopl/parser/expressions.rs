//! Expressions, with the language's own precedence.

use crate::calculi::bopl::ast::{Expr, ExprKind, Operator};
use crate::calculi::bopl::precedence;
use crate::calculi::reading::{Cursor, Kind, Parsed};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

fn node(cursor: &Cursor, start: Span, kind: ExprKind) -> Expr {
    Expr {
        kind,
        span: cursor.since(start),
        is_parenthesized: false,
    }
}

fn binary(operator: Operator, left: Expr, right: Expr) -> Expr {
    Expr {
        span: left.span.to(right.span),
        kind: ExprKind::Binary(operator, Box::new(left), Box::new(right)),
        is_parenthesized: false,
    }
}

fn operator(cursor: &Cursor, level: usize) -> Option<Operator> {
    Operator::LEVELS[level]
        .iter()
        .copied()
        .find(|operator| cursor.at(operator.sign()))
}

pub fn expression(cursor: &mut Cursor) -> Parsed<Expr> {
    cursor.nested(|cursor| {
        let mut left = operation(cursor, 1)?;
        loop {
            let start = left.span;
            left = if let Some(operator) = operator(cursor, 0) {
                cursor.bump();
                let right = operation(cursor, 1)?;
                binary(operator, left, right)
            } else if cursor.at(".") {
                member(cursor, left)?
            } else if cursor.eat("instanceof") {
                let class = cursor.name()?;
                node(cursor, start, ExprKind::InstanceOf(Box::new(left), class))
            } else if let Some(tighter) = operator(cursor, 1).or(operator(cursor, 2)) {
                let error =
                    precedence::tighter_operator(cursor.source, &left, tighter, cursor.peek().span);
                return Err(cursor.report(error));
            } else {
                refuse_foreign_operator(cursor)?;
                return Ok(left);
            };
            cursor.grow()?;
        }
    })
}

fn refuse_foreign_operator(cursor: &mut Cursor) -> Parsed<()> {
    let sign = cursor.peek().text;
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
    Err(cursor.report(Diagnostic::error(Code::Syntax, cursor.peek().span, message)))
}

pub fn member(cursor: &mut Cursor, object: Expr) -> Parsed<Expr> {
    let start = object.span;
    cursor.bump();
    let name = cursor.name()?;
    let kind = if cursor.at("(") {
        ExprKind::Call(Box::new(object), name, cursor.parenthesized(expression)?)
    } else {
        ExprKind::Field(Box::new(object), name)
    };
    Ok(node(cursor, start, kind))
}

fn operation(cursor: &mut Cursor, level: usize) -> Parsed<Expr> {
    if level == Operator::LEVELS.len() {
        return basic(cursor);
    }
    cursor.subtree(|cursor| {
        let mut left = operation(cursor, level + 1)?;
        while let Some(operator) = operator(cursor, level) {
            cursor.bump();
            let right = operation(cursor, level + 1)?;
            left = binary(operator, left, right);
            cursor.grow()?;
        }
        Ok(left)
    })
}

pub fn basic(cursor: &mut Cursor) -> Parsed<Expr> {
    let first = cursor.peek();

    let kind = if cursor.at_name() {
        ExprKind::Variable(cursor.bump_name())
    } else if first.kind == Kind::Integer || cursor.at_negative_number() {
        cursor.eat("-");
        cursor.bump();
        ExprKind::Integer(cursor.integer(first.span))
    } else if cursor.eat("(") {
        let inner = expression(cursor)?;
        cursor.close(")", first)?;
        return Ok(Expr {
            span: cursor.since(first.span),
            is_parenthesized: true,
            ..inner
        });
    } else if cursor.eat("not") {
        ExprKind::Not(Box::new(expression(cursor)?))
    } else if cursor.eat("new") {
        ExprKind::New(cursor.name()?)
    } else {
        let kind = match first.text {
            "true" | "false" => ExprKind::Boolean(first.text == "true"),
            "nil" => ExprKind::Nil,
            "self" => ExprKind::SelfObject,
            "super" => ExprKind::Super,
            _ => return Err(cursor.expected(text!("an expression", "una expresión"))),
        };
        cursor.bump();
        kind
    };
    Ok(node(cursor, first.span, kind))
}
