//! Literals (table 6.3), and the placeholders `_` and `...`.

use crate::calculi::predicate::ast::ExprKind;
use crate::calculi::reading::{Cursor, Kind, Parsed, Token};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;

pub fn literal(cursor: &mut Cursor, token: Token) -> Parsed<ExprKind> {
    Ok(match (token.kind, token.text) {
        (_, "true" | "false") => ExprKind::Boolean(token.text == "true"),
        (_, "_") => ExprKind::Hole,
        (_, "...") => ExprKind::Rest,
        (Kind::String, _) => ExprKind::String,
        (Kind::Real, digits) => ExprKind::Real(digits.into()),
        (Kind::Integer, digits) => integer(digits),
        (Kind::Char, quoted) => {
            ExprKind::Char(character(&quoted[1..quoted.len() - 1]).unwrap_or_else(|| {
                let message = text!(
                    "single quotes hold exactly one character",
                    "entre comillas simples va exactamente un carácter"
                );
                cursor.note(Diagnostic::error(Code::Syntax, token.span, message));
                0
            }))
        }
        _ => {
            return Err(
                cursor.expected(text!("an expression or a type", "una expresión o un tipo"))
            );
        }
    })
}

fn integer(digits: &str) -> ExprKind {
    let value = match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        Some(hexadecimal) => u64::from_str_radix(hexadecimal, 16),
        None => digits.parse(),
    };
    match value {
        Ok(value) => ExprKind::Integer(value.into()),
        Err(_) => ExprKind::Oversized(digits.into()),
    }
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
