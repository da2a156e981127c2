//! Tells a `{` that opens a block, as in C, from one that opens a comment.

use super::skip_inline_blanks;
use crate::syntax::token::{Token, TokenKind as T};

/// How many tokens before a brace, and how many bytes after it, may decide what it is.
const LOOK_BEHIND: usize = 200;
const LOOK_AHEAD: usize = 200;

/// The construct that stands straight before a brace.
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
        && brace.kind == T::CloseBrace
        && last.kind == T::Else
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
    let mut paren_depth = 0;
    let mut has_statement = false;
    for (index, token) in before.iter().enumerate().rev().take(LOOK_BEHIND) {
        match token.kind {
            T::For => return Some(Head::Condition),
            T::If | T::Elif | T::While if !has_statement => return Some(Head::Condition),
            T::Do if token.starts_line && !has_statement => return Some(Head::Condition),
            T::Fun | T::Proc | T::Ret if !has_statement => return Some(Head::Header),
            T::If | T::Elif | T::While | T::Do | T::Fun | T::Proc | T::Ret => return None,
            T::Then | T::Else | T::Var | T::OpenBrace | T::CloseBrace => return None,
            T::Assign | T::Skip => has_statement = true,
            T::CloseParen => paren_depth += 1,
            T::OpenParen => paren_depth -= 1,
            kind if kind.is_closer() => return None,
            _ => {}
        }
        let continues_line = paren_depth > 0 || matches!(token.kind, T::And | T::Or | T::Where);
        if token.starts_line && !continues_line {
            let is_c_header = !has_statement && starts_with_two_names(&before[index..]);
            return is_c_header.then_some(Head::Header);
        }
    }
    None
}

fn starts_with_two_names(tokens: &[Token]) -> bool {
    matches!(tokens, [first, second, ..] if first.kind == T::Name && second.kind == T::Name)
}

/// Whether the first line with anything on it reads as a statement rather than as a remark.
pub(in crate::syntax) fn starts_with_code(text: &str) -> bool {
    let mut lines = text
        .lines()
        .map(|line| line.split("//").next().unwrap_or(line).trim());
    let Some(line) = lines.find(|line| !line.is_empty()) else {
        return false;
    };
    let line = line.split('}').next().unwrap_or(line).trim_end();
    let rest = line.trim_start_matches(|next: char| next.is_alphanumeric() || next == '_');
    let first_word = &line[..line.len() - rest.len()];
    line.contains(":=")
        || line.ends_with([';', '{'])
        || line.ends_with("++")
        || (rest.starts_with('(') && rest.ends_with(')'))
        || matches!(
            first_word,
            "if" | "while" | "for" | "var" | "skip" | "return"
        )
}
