//! The blanks between two tokens of one line.

use crate::syntax::token::{Token, TokenKind as T};

/// How many tokens back an array's `[` or `..` is looked for.
const LONGEST_BOUND: usize = 12;

/// The blanks that go between `token` and the last of `before`, where the author wrote `gap`.
pub(super) fn blanks_between<'a>(
    before: &[Token],
    token: Token,
    gap: &'a str,
    is_in_fold: bool,
) -> &'a str {
    let Some((last, earlier)) = before.split_last() else {
        return "";
    };
    let next = token.kind;
    let precedes_infix =
        last.kind.ends_value() && (is_arithmetic(next) || (next == T::Star && !gap.is_empty()));
    let follows_infix = is_arithmetic(last.kind)
        && !last.starts_line
        && earlier
            .last()
            .is_some_and(|operand| operand.kind.ends_value());
    match (last.kind, next) {
        _ if gap.contains(['$', '\\']) => gap,
        (_, T::Comment) if !gap.is_empty() => gap,
        (_, T::Comment) | (T::Comment, _) => " ",
        // A fold is spaced as mathematics, in which `1..n-1` and `_{i=1}` are tight on purpose.
        (_, T::Colon) | (T::Colon | T::Comma, _) if is_in_fold => " ",
        _ if is_in_fold && gap.is_empty() => "",
        _ if is_in_fold => " ",
        (T::OpenParen | T::OpenBracket | T::Dot, _) => "",
        (_, T::CloseParen | T::CloseBracket | T::Comma | T::Semicolon | T::Colon | T::Dot) => "",
        (T::Comma | T::Semicolon | T::Colon, _) => " ",
        (T::DotDot, _) | (_, T::DotDot) => "",
        (T::Array, T::OpenBracket) | (T::Name, T::OpenParen) => "",
        (T::In, T::Slash) | (T::Slash, T::Out) => "",
        _ if is_always_spaced(last.kind) || is_always_spaced(next) => " ",
        _ if gap.is_empty() && is_in_bounds(before) => "",
        _ if precedes_infix || follows_infix => " ",
        // The tightness of an arrow or a star may be part of its meaning.
        _ if gap.is_empty() => "",
        _ => " ",
    }
}

fn is_arithmetic(kind: T) -> bool {
    matches!(kind, T::Plus | T::Minus | T::Slash)
}

fn is_always_spaced(kind: T) -> bool {
    match kind {
        T::Equal | T::NotEqual | T::Less | T::LessEqual | T::Greater | T::GreaterEqual => true,
        T::Assign | T::And | T::Or | T::Times | T::DivSign | T::ModSign => true,
        T::Member | T::NotMember => true,
        T::If | T::Elif | T::Then | T::Else | T::While | T::Do => true,
        _ => kind.is_closer(),
    }
}

/// Whether the tokens end inside an array's bounds, where `0..n-1` reads better tight.
fn is_in_bounds(before: &[Token]) -> bool {
    for token in before.iter().rev().take(LONGEST_BOUND) {
        match token.kind {
            T::DotDot | T::Array => return true,
            T::CloseBracket | T::Of | T::Assign => return false,
            _ => {}
        }
    }
    false
}
