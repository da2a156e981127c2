//! Expressions, by precedence climbing.

use super::statements::cases;
use super::type_terms::type_term;
use super::{LEXICON, branches, parameter};
use crate::calculi::predicate::ast::{
    Aggregate, CONDITIONAL, Call, Case, Element, Expr, ExprKind, Operator, PREFIX, Parameter,
    Quantifier, RANGE, TypeTerm, Unary,
};
use crate::calculi::reading::{Cursor, Kind, Parsed, Token};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

/// What a `{` after an operand opens.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Brace {
    TypedSet,
    Body,
    /// A body too, and a `.` before a blank ends the range of a quantifier.
    Quantified,
}

fn node(p: &Cursor, start: Span, kind: ExprKind) -> Expr {
    Expr {
        kind,
        span: p.since(start),
    }
}

pub fn expression(p: &mut Cursor) -> Parsed<Expr> {
    p.nested(|p| binary(p, 0, Brace::TypedSet))
}

/// The expression of a `pre`, `post` or `measure`.
pub fn clause_expression(p: &mut Cursor) -> Parsed<Expr> {
    p.nested(|p| binary(p, 0, Brace::Body))
}

/// An expression with no binary operator.
pub fn operand(p: &mut Cursor) -> Parsed<Expr> {
    p.nested(|p| prefixed(p, Brace::Body))
}

pub fn type_before_name(p: &mut Cursor) -> Parsed<Expr> {
    p.subtree(|p| {
        let first = operand(p)?;
        rest_of_type(p, first)
    })
}

/// The rest of `1..n` after `1`. The `*` of `T* x` is left alone.
pub fn rest_of_type(p: &mut Cursor, first: Expr) -> Parsed<Expr> {
    let is_starred =
        p.at("*") && p.nth(1).kind == Kind::Name && matches!(p.nth(2).text, "," | ":" | ")");
    if is_starred {
        Ok(first)
    } else {
        p.nested(|p| operators(p, first, RANGE, Brace::Body))
    }
}

/// An expression, or a declaration such as `int x`.
pub fn pattern(p: &mut Cursor) -> Parsed<Expr> {
    let expr = expression(p)?;
    if !p.at_name() || !matches!(p.nth(1).text, "," | ":" | ")" | "#") {
        return Ok(expr);
    }
    let name = p.bump_name();
    Ok(node(p, expr.span, ExprKind::Declare(Box::new(expr), name)))
}

fn binary(p: &mut Cursor, loosest: u8, brace: Brace) -> Parsed<Expr> {
    p.subtree(|p| {
        let left = prefixed(p, brace)?;
        operators(p, left, loosest, brace)
    })
}

fn operators(p: &mut Cursor, mut left: Expr, loosest: u8, brace: Brace) -> Parsed<Expr> {
    loop {
        let start = left.span;
        let found = Operator::ALL
            .iter()
            .copied()
            .find(|it| it.precedence() >= loosest && p.at(it.sign()));
        let kind = if let Some(operator) = found {
            p.bump();
            let right = match operator {
                Operator::Implies | Operator::Power => {
                    p.nested(|p| binary(p, operator.precedence(), brace))?
                }
                _ => binary(p, operator.precedence() + 1, brace)?,
            };
            ExprKind::Binary(operator, Box::new(left), Box::new(right))
        } else if loosest <= RANGE && p.eat("..") {
            ExprKind::Type(TypeTerm::Range(
                Box::new(left),
                Box::new(binary(p, RANGE + 1, brace)?),
            ))
        } else if loosest <= CONDITIONAL && p.eat("?") {
            let first = expression(p)?;
            p.expect(":")?;
            ExprKind::Conditional(Box::new([
                left,
                first,
                p.nested(|p| binary(p, CONDITIONAL, brace))?,
            ]))
        } else {
            return Ok(left);
        };
        left = node(p, start, kind);
        p.grow()?;
    }
}

fn prefixed(p: &mut Cursor, brace: Brace) -> Parsed<Expr> {
    let start = p.peek().span;
    let unary = match p.peek().text {
        "+" => Unary::Plus,
        "-" => Unary::Minus,
        "!" => Unary::Not,
        "~" => Unary::Complement,
        "forall" | "exists" => return quantified(p, brace),
        "for" => return comprehension(p, brace),
        _ => return p.subtree(|p| postfixed(p, brace)),
    };
    p.bump();
    let operand = p.nested(|p| binary(p, PREFIX, brace))?;
    Ok(node(p, start, ExprKind::Unary(unary, Box::new(operand))))
}

fn quantified(p: &mut Cursor, brace: Brace) -> Parsed<Expr> {
    let word = p.bump();
    let quantifier = if word.text == "forall" {
        Quantifier::Forall
    } else {
        Quantifier::Exists
    };
    let bound = p.commas(|p| {
        if !p.at_name() || !matches!(p.nth(1).text, "=" | "in") {
            return parameter(p);
        }
        // `forall i = 1..n. …`
        let (name, _) = (p.bump_name(), p.bump());
        Ok(Parameter {
            ty: Some(p.nested(|p| binary(p, RANGE, Brace::Quantified))?),
            name,
            is_starred: false,
        })
    })?;
    if !p.at_any(&["forall", "exists"]) {
        p.expect(".")?;
    }
    let body = p.nested(|p| binary(p, 0, brace))?;
    Ok(node(
        p,
        word.span,
        ExprKind::Quantified(quantifier, bound, Box::new(body)),
    ))
}

fn comprehension(p: &mut Cursor, brace: Brace) -> Parsed<Expr> {
    let start = p.bump().span;
    let indices = p.parenthesized(parameter)?;
    let cases = match p.at("{") && matches!(p.nth(1).text, "case" | "default") {
        true => cases(p, expression)?,
        false => vec![Case {
            patterns: Vec::new(),
            body: p.nested(|p| binary(p, 0, brace))?,
        }],
    };
    Ok(node(p, start, ExprKind::Comprehension(indices, cases)))
}

fn postfixed(p: &mut Cursor, brace: Brace) -> Parsed<Expr> {
    let mut expr = primary(p)?;
    loop {
        let (start, opener) = (expr.span, p.peek());
        let may_be_type = matches!(
            expr.kind,
            ExprKind::Name(_) | ExprKind::Call(_) | ExprKind::Field(..)
        );
        let kind = match opener.text {
            "." if brace != Brace::Quantified || p.nth(1).span.start == opener.span.end => {
                p.bump();
                ExprKind::Field(Box::new(expr), p.name()?)
            }
            "(" => {
                p.bump();
                let arguments = if p.at_any(&[":", ")"]) {
                    Vec::new()
                } else {
                    p.commas(pattern)?
                };
                let branches = branches(p, pattern)?;
                p.close(")", opener)?;
                ExprKind::Call(Box::new(Call {
                    callee: expr,
                    arguments,
                    branches,
                }))
            }
            "[" => indexed(expr, primary(p)?),
            "{" if brace == Brace::TypedSet && may_be_type && !opener.starts_line => {
                ExprKind::Typed(Box::new(expr), Box::new(primary(p)?))
            }
            "with" => {
                p.bump();
                ExprKind::With(Box::new(expr), Box::new(replacement(p, brace)?))
            }
            _ => return Ok(expr),
        };
        expr = node(p, start, kind);
        p.grow()?;
    }
}

fn replacement(p: &mut Cursor, brace: Brace) -> Parsed<Expr> {
    if p.at("for") {
        p.nested(|p| comprehension(p, brace))
    } else {
        primary(p)
    }
}

/// `a[i]` is an element, `T [[1]]` a typed list, and `a[i: v]` short for `a with [i: v]`.
fn indexed(base: Expr, brackets: Expr) -> ExprKind {
    match brackets.kind {
        ExprKind::Aggregate(Aggregate::Array, elements)
            if !elements.is_empty() && elements.iter().all(|it| it.label.is_none()) =>
        {
            ExprKind::Index(
                Box::new(base),
                elements.into_iter().map(|element| element.value).collect(),
            )
        }
        _ => ExprKind::Typed(Box::new(base), Box::new(brackets)),
    }
}

fn primary(p: &mut Cursor) -> Parsed<Expr> {
    let first = p.peek();
    let kind = match first.text {
        "(" => {
            let mut elements = elements(p, ")")?;
            match elements.as_slice() {
                [Element { label: None, .. }] => elements.remove(0).value.kind,
                _ => ExprKind::Aggregate(Aggregate::Struct, elements),
            }
        }
        "{" => ExprKind::Aggregate(Aggregate::Set, elements(p, "}")?),
        "[" => {
            let elements = elements(p, "]")?;
            bracketed(elements, p.since(first.span))
        }
        word if word == "type" || LEXICON.types.contains(&word) => p.nested(type_term)?,
        _ if at_constructor_use(p) => {
            let (name, sign, opener) = (p.bump_name(), p.bump(), p.bump());
            let union = Box::new(expression(p)?);
            p.close(")", opener)?;
            if sign.text == "?" {
                ExprKind::Recognize(name, union)
            } else {
                ExprKind::Access(name, union)
            }
        }
        _ if p.at_name() && first.text != "_" => ExprKind::Name(p.bump_name()),
        _ => {
            let kind = literal(p, first)?;
            p.bump();
            kind
        }
    };
    Ok(node(p, first.span, kind))
}

/// `c?(`, with no blank after the name, which tells it from a conditional.
fn at_constructor_use(p: &Cursor) -> bool {
    let sign = p.nth(1);
    let is_tight = sign.span.start == p.peek().span.end && sign.span.end == p.nth(2).span.start;
    p.at_name() && p.nth(2).text == "(" && (sign.text == "!" || (sign.text == "?" && is_tight))
}

fn elements(p: &mut Cursor, closer: &str) -> Parsed<Vec<Element>> {
    let opener = p.bump();
    let element = |p: &mut Cursor| {
        let first = expression(p)?;
        Ok(if p.eat(":") {
            Element {
                label: Some(first),
                value: expression(p)?,
            }
        } else {
            Element {
                label: None,
                value: first,
            }
        })
    };
    let all = if p.at(closer) {
        Vec::new()
    } else {
        p.commas(element)?
    };
    p.close(closer, opener)?;
    Ok(all)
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
            _ => {}
        }
    }
    ExprKind::Aggregate(Aggregate::Array, elements)
}

fn literal(p: &mut Cursor, token: Token) -> Parsed<ExprKind> {
    Ok(match (token.kind, token.text) {
        (_, "true" | "false") => ExprKind::Boolean(token.text == "true"),
        (_, "_") => ExprKind::Hole,
        (_, "...") => ExprKind::Rest,
        (Kind::String, _) => ExprKind::String,
        (Kind::Real, digits) => ExprKind::Real(digits.into()),
        (Kind::Integer, digits) => {
            let hexadecimal = digits.strip_prefix("0x").or(digits.strip_prefix("0X"));
            let value = hexadecimal
                .map_or_else(|| digits.parse(), |digits| u64::from_str_radix(digits, 16));
            value.map_or_else(
                |_| ExprKind::Real(digits.into()),
                |value| ExprKind::Integer(value.into()),
            )
        }
        (Kind::Char, quoted) => {
            ExprKind::Char(character(&quoted[1..quoted.len() - 1]).unwrap_or_else(|| {
                let message = text!(
                    "single quotes hold exactly one character",
                    "entre comillas simples va exactamente un carácter"
                );
                p.note(Diagnostic::error(Code::Syntax, token.span, message));
                0
            }))
        }
        _ => return Err(p.expected(text!("an expression or a type", "una expresión o un tipo"))),
    })
}

fn character(inside: &str) -> Option<u32> {
    let plain = match inside.strip_prefix('\\') {
        Some("n") => "\n",
        Some("r") => "\r",
        Some("t") => "\t",
        Some("0") => "\0",
        Some(escaped) if escaped.starts_with('x') => {
            return u32::from_str_radix(&escaped[1..], 16).ok();
        }
        Some(escaped) => escaped,
        None => inside,
    };
    plain.parse::<char>().ok().map(u32::from)
}
