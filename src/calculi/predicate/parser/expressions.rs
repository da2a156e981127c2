//! Expressions, by precedence climbing.

use super::LEXICON;
use super::literals::literal;
use super::routines::{branches, parameter};
use super::statements::cases;
use super::type_terms::type_term;
use crate::calculi::predicate::ast::{
    Aggregate, CONDITIONAL, Call, Case, Element, Expr, ExprKind, Operator, PREFIX, Parameter,
    Quantifier, RANGE, TypeTerm, Unary,
};
use crate::calculi::reading::{Cursor, Kind, Parsed};
use crate::text::Span;

/// The meaning of a `{` after an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Brace {
    TypedSet,
    Body,
    /// A body too, and a `.` before a blank ends the range of a quantifier.
    Quantified,
}

fn node(cursor: &Cursor, start: Span, kind: ExprKind) -> Expr {
    Expr {
        kind,
        span: cursor.since(start),
    }
}

pub fn expression(cursor: &mut Cursor) -> Parsed<Expr> {
    cursor.nested(|cursor| binary(cursor, 0, Brace::TypedSet))
}

/// The expression of a `pre`, `post` or `measure`.
pub fn clause_expression(cursor: &mut Cursor) -> Parsed<Expr> {
    cursor.nested(|cursor| binary(cursor, 0, Brace::Body))
}

/// An expression with no binary operator.
pub fn operand(cursor: &mut Cursor) -> Parsed<Expr> {
    cursor.nested(|cursor| prefixed(cursor, Brace::Body))
}

pub fn type_before_name(cursor: &mut Cursor) -> Parsed<Expr> {
    cursor.subtree(|cursor| {
        let first = operand(cursor)?;
        rest_of_type(cursor, first)
    })
}

/// The rest of `1..n` after `1`. The `*` of `T* x` is left alone.
pub fn rest_of_type(cursor: &mut Cursor, first: Expr) -> Parsed<Expr> {
    let is_starred = cursor.at("*")
        && cursor.nth(1).kind == Kind::Name
        && matches!(cursor.nth(2).text, "," | ":" | ")");
    if is_starred {
        Ok(first)
    } else {
        cursor.nested(|cursor| operators(cursor, first, RANGE, Brace::Body))
    }
}

/// An expression, or a declaration such as `int x`.
pub fn pattern(cursor: &mut Cursor) -> Parsed<Expr> {
    let expr = expression(cursor)?;
    if !cursor.at_name() || !matches!(cursor.nth(1).text, "," | ":" | ")" | "#") {
        return Ok(expr);
    }
    let name = cursor.bump_name();
    Ok(node(
        cursor,
        expr.span,
        ExprKind::Declare(Box::new(expr), name),
    ))
}

fn binary(cursor: &mut Cursor, loosest: u8, brace: Brace) -> Parsed<Expr> {
    cursor.subtree(|cursor| {
        let left = prefixed(cursor, brace)?;
        operators(cursor, left, loosest, brace)
    })
}

fn operators(cursor: &mut Cursor, mut left: Expr, loosest: u8, brace: Brace) -> Parsed<Expr> {
    loop {
        let start = left.span;
        let found = Operator::ALL
            .iter()
            .copied()
            .find(|operator| operator.precedence() >= loosest && cursor.at(operator.sign()));
        let kind = if let Some(operator) = found {
            cursor.bump();
            let right = match operator {
                Operator::Implies | Operator::Power => {
                    cursor.nested(|cursor| binary(cursor, operator.precedence(), brace))?
                }
                _ => binary(cursor, operator.precedence() + 1, brace)?,
            };
            ExprKind::Binary(operator, Box::new(left), Box::new(right))
        } else if loosest <= RANGE && cursor.eat("..") {
            let high = binary(cursor, RANGE + 1, brace)?;
            ExprKind::Type(TypeTerm::Range(Box::new(left), Box::new(high)))
        } else if loosest <= CONDITIONAL && cursor.eat("?") {
            let first = expression(cursor)?;
            cursor.expect(":")?;
            let second = cursor.nested(|cursor| binary(cursor, CONDITIONAL, brace))?;
            ExprKind::Conditional(Box::new([left, first, second]))
        } else {
            return Ok(left);
        };
        left = node(cursor, start, kind);
        cursor.grow()?;
    }
}

fn prefixed(cursor: &mut Cursor, brace: Brace) -> Parsed<Expr> {
    let start = cursor.peek().span;
    let unary = match cursor.peek().text {
        "+" => Unary::Plus,
        "-" => Unary::Minus,
        "!" => Unary::Not,
        "~" => Unary::Complement,
        "forall" | "exists" => return quantified(cursor, brace),
        "for" => return comprehension(cursor, brace),
        _ => return cursor.subtree(|cursor| postfixed(cursor, brace)),
    };
    cursor.bump();
    let operand = cursor.nested(|cursor| binary(cursor, PREFIX, brace))?;
    Ok(node(
        cursor,
        start,
        ExprKind::Unary(unary, Box::new(operand)),
    ))
}

fn quantified(cursor: &mut Cursor, brace: Brace) -> Parsed<Expr> {
    let word = cursor.bump();
    let quantifier = if word.text == "forall" {
        Quantifier::Forall
    } else {
        Quantifier::Exists
    };
    let bound = cursor.commas(|cursor| {
        if !cursor.at_name() || !matches!(cursor.nth(1).text, "=" | "in") {
            return parameter(cursor);
        }
        // The variable of `forall i = 1..n. …` comes before its type.
        let name = cursor.bump_name();
        cursor.bump();
        Ok(Parameter {
            ty: Some(cursor.nested(|cursor| binary(cursor, RANGE, Brace::Quantified))?),
            name,
            is_starred: false,
        })
    })?;
    if !cursor.at_any(&["forall", "exists"]) {
        cursor.expect(".")?;
    }
    let body = cursor.nested(|cursor| binary(cursor, 0, brace))?;
    Ok(node(
        cursor,
        word.span,
        ExprKind::Quantified(quantifier, bound, Box::new(body)),
    ))
}

fn comprehension(cursor: &mut Cursor, brace: Brace) -> Parsed<Expr> {
    let start = cursor.bump().span;
    let indices = cursor.parenthesized(parameter)?;
    let cases = if cursor.at("{") && matches!(cursor.nth(1).text, "case" | "default") {
        cases(cursor, expression)?
    } else {
        vec![Case {
            patterns: Vec::new(),
            body: cursor.nested(|cursor| binary(cursor, 0, brace))?,
        }]
    };
    Ok(node(cursor, start, ExprKind::Comprehension(indices, cases)))
}

fn postfixed(cursor: &mut Cursor, brace: Brace) -> Parsed<Expr> {
    let mut expr = primary(cursor)?;
    loop {
        let start = expr.span;
        let opener = cursor.peek();
        let may_be_type = matches!(
            expr.kind,
            ExprKind::Name(_) | ExprKind::Call(_) | ExprKind::Field(..)
        );
        let kind = match opener.text {
            "." if brace != Brace::Quantified || cursor.nth(1).span.start == opener.span.end => {
                cursor.bump();
                ExprKind::Field(Box::new(expr), cursor.name()?)
            }
            "(" => {
                cursor.bump();
                let arguments = cursor.commas_until(&[":", ")"], pattern)?;
                let branches = branches(cursor, pattern)?;
                cursor.close(")", opener)?;
                ExprKind::Call(Box::new(Call {
                    callee: expr,
                    arguments,
                    branches,
                }))
            }
            "[" => indexed(expr, primary(cursor)?),
            "{" if brace == Brace::TypedSet && may_be_type && !opener.starts_line => {
                ExprKind::Typed(Box::new(expr), Box::new(primary(cursor)?))
            }
            "with" => {
                cursor.bump();
                ExprKind::With(Box::new(expr), Box::new(replacement(cursor, brace)?))
            }
            _ => return Ok(expr),
        };
        expr = node(cursor, start, kind);
        cursor.grow()?;
    }
}

fn replacement(cursor: &mut Cursor, brace: Brace) -> Parsed<Expr> {
    if cursor.at("for") {
        cursor.nested(|cursor| comprehension(cursor, brace))
    } else {
        primary(cursor)
    }
}

/// `a[i]` is an element, `T [[1]]` a typed list, and `a[i: v]` short for `a with [i: v]`.
fn indexed(base: Expr, brackets: Expr) -> ExprKind {
    if let ExprKind::Aggregate(Aggregate::Array, elements) = &brackets.kind
        && !elements.is_empty()
        && elements.iter().all(|element| element.label.is_none())
        && let ExprKind::Aggregate(_, elements) = brackets.kind
    {
        let indices = elements.into_iter().map(|element| element.value).collect();
        return ExprKind::Index(Box::new(base), indices);
    }
    ExprKind::Typed(Box::new(base), Box::new(brackets))
}

fn primary(cursor: &mut Cursor) -> Parsed<Expr> {
    let first = cursor.peek();
    let kind = match first.text {
        "(" => {
            let mut elements = elements(cursor, ")")?;
            match elements.as_slice() {
                [Element { label: None, .. }] => elements.remove(0).value.kind,
                _ => ExprKind::Aggregate(Aggregate::Struct, elements),
            }
        }
        "{" => ExprKind::Aggregate(Aggregate::Set, elements(cursor, "}")?),
        "[" => {
            let elements = elements(cursor, "]")?;
            bracketed(elements, cursor.since(first.span))
        }
        word if word == "type" || LEXICON.types.contains(&word) => cursor.nested(type_term)?,
        _ if at_constructor_use(cursor) => {
            let name = cursor.bump_name();
            let sign = cursor.bump();
            let opener = cursor.bump();
            let union = Box::new(expression(cursor)?);
            cursor.close(")", opener)?;
            if sign.text == "?" {
                ExprKind::Recognize(name, union)
            } else {
                ExprKind::Access(name, union)
            }
        }
        _ if cursor.at_name() && first.text != "_" => ExprKind::Name(cursor.bump_name()),
        _ => {
            let kind = literal(cursor, first)?;
            cursor.bump();
            kind
        }
    };
    Ok(node(cursor, first.span, kind))
}

/// Whether `c!(` or `c?(` comes next. Only the lack of blanks tells the second from a conditional.
fn at_constructor_use(cursor: &Cursor) -> bool {
    let sign = cursor.nth(1);
    let is_tight =
        sign.span.start == cursor.peek().span.end && sign.span.end == cursor.nth(2).span.start;
    cursor.at_name()
        && cursor.nth(2).text == "("
        && (sign.text == "!" || (sign.text == "?" && is_tight))
}

fn elements(cursor: &mut Cursor, closer: &str) -> Parsed<Vec<Element>> {
    let opener = cursor.bump();
    let all = cursor.commas_until(&[closer], element)?;
    cursor.close(closer, opener)?;
    Ok(all)
}

fn element(cursor: &mut Cursor) -> Parsed<Element> {
    let first = expression(cursor)?;
    Ok(match cursor.after(":", expression)? {
        Some(value) => Element {
            label: Some(first),
            value,
        },
        None => Element {
            label: None,
            value: first,
        },
    })
}

/// `[[ ]]` and `[{ }]` are told from nested aggregates by their brackets, which touch at both ends.
fn bracketed(mut elements: Vec<Element>, span: Span) -> ExprKind {
    if let [Element { label: None, value }] = elements.as_mut_slice()
        && value.span.len() + 2 == span.len()
        && let ExprKind::Aggregate(inner, parts) = &mut value.kind
    {
        match inner {
            Aggregate::Array => return ExprKind::Aggregate(Aggregate::List, std::mem::take(parts)),
            Aggregate::Set => return ExprKind::Aggregate(Aggregate::Map, std::mem::take(parts)),
            // `[[[1]]]` is an array in a list.
            Aggregate::List => {
                *inner = Aggregate::Array;
                value.span = Span::new(span.file, span.start + 2, span.end - 2);
                return ExprKind::Aggregate(Aggregate::List, elements);
            }
            Aggregate::Struct | Aggregate::Map => {}
        }
    }
    ExprKind::Aggregate(Aggregate::Array, elements)
}
