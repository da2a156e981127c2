//! Tells a `{` that opens a block, as in C, from one that opens a comment.

use super::skip_inline_blanks;
use crate::syntax::token::{Token, TokenKind as T};

/// How many tokens before a brace, and how many bytes after it, may decide what it is.
const LOOK_BEHIND: usize = 200;
const LOOK_AHEAD: usize = 200;

/// What stands straight before a brace.
#[derive(Clone, Copy)]
enum Head {
    /// `fun f(x: int) ret r: int`, or its like in another language.
    Header,
    /// `while x < n`, with no `do` yet.
    Condition,
    /// `then`, `do` or `else`.
    Keyword,
}

/// Whether the `{` between the tokens `before` and the text `after` is a C brace.
pub(super) fn opens_block(before: &[Token], starts_line: bool, after: &str) -> bool {
    if let [.., brace, last] = before
        && (brace.kind, last.kind) == (T::CloseBrace, T::Else)
    {
        return true;
    }
    let Some(head) = head(before) else {
        return false;
    };
    let after = &after[..after.floor_char_boundary(LOOK_AHEAD)];
    let rest_of_line = skip_inline_blanks(after);
    let ends_line =
        rest_of_line.is_empty() || ["\n", "//"].iter().any(|end| rest_of_line.starts_with(end));
    match head {
        Head::Header => ends_line && !starts_line,
        Head::Condition => (ends_line && !starts_line) || starts_with_code(after),
        Head::Keyword => ends_line && !starts_line && starts_with_code(after),
    }
}

fn head(before: &[Token]) -> Option<Head> {
    match before.last()?.kind {
        T::Then | T::Do | T::Else => return Some(Head::Keyword),
        T::Tuple | T::Enumerate => return Some(Head::Header),
        _ => {}
    }
    let (mut unopened, mut assigns) = (0, false);
    for (index, token) in before.iter().enumerate().rev().take(LOOK_BEHIND) {
        match token.kind {
            T::For => return Some(Head::Condition),
            T::If | T::Elif | T::While => return (!assigns).then_some(Head::Condition),
            T::Do => return (token.starts_line && !assigns).then_some(Head::Condition),
            T::Fun | T::Proc | T::Ret => return (!assigns).then_some(Head::Header),
            T::Then | T::Else | T::Var | T::OpenBrace | T::CloseBrace => return None,
            T::Assign | T::Skip => assigns = true,
            T::CloseParen => unopened += 1,
            T::OpenParen => unopened -= 1,
            kind if kind.is_closer() => return None,
            _ => {}
        }
        if token.starts_line && unopened <= 0 && !matches!(token.kind, T::And | T::Or | T::Where) {
            let two_names = token.kind == T::Name
                && before
                    .get(index + 1)
                    .is_some_and(|next| next.kind == T::Name);
            return (two_names && !assigns).then_some(Head::Header);
        }
    }
    None
}

/// Whether the first line with anything on it reads as a statement rather than as a remark.
fn starts_with_code(text: &str) -> bool {
    let mut lines = text
        .lines()
        .map(|line| line.split("//").next().unwrap_or(line).trim());
    let Some(line) = lines.find(|line| !line.is_empty()) else {
        return false;
    };
    let line = line.split('}').next().unwrap_or(line).trim_end();
    let (first_word, rest) = line.split_at(
        line.find(|next: char| !next.is_alphanumeric() && next != '_')
            .unwrap_or(line.len()),
    );
    line.contains(":=")
        || line.ends_with([';', '{'])
        || line.ends_with("++")
        || (rest.starts_with('(') && rest.ends_with(')'))
        || matches!(
            first_word,
            "if" | "while" | "for" | "var" | "skip" | "return"
        )
}
