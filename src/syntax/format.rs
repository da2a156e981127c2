//! Lays a program out: indentation, and the blanks between tokens. Line breaks, spellings and comments stay.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::parser::{INDENT, Parser};
use super::token::{Token, TokenKind as T};
use super::{is_notes, notes, tokenize};
use crate::diagnostic::Diagnostic;
use crate::text::{Edit, SourceFile, Span, apply_edits};

/// The file's text, laid out. A program with a syntax error is refused with its errors; in notes, only
/// the faulty fences are left alone.
pub fn format(source: &Arc<SourceFile>) -> Result<String, Vec<Diagnostic>> {
    if !is_notes(&source.name) {
        return lay_out(source, "");
    }
    let edit_of = |fence: notes::Fence| {
        let span = Span::of(source.id, fence.bytes);
        let margin = source.indentation_at(span.start.saturating_sub(1));
        let is_quoted = source.slice(span) != fence.code;
        let code = lay_out(&SourceFile::new(source.id, "", fence.code), margin)
            .ok()
            .filter(|_| !is_quoted)?;
        Some(Edit::replace(span, code))
    };
    let edits: Vec<Edit> = notes::fences(&source.text)
        .into_iter()
        .filter_map(edit_of)
        .collect();
    Ok(apply_edits(&source.text, &edits))
}

/// The column of each line that has one of its own, by the offset of its first token.
fn columns(source: &SourceFile) -> Result<Vec<(u32, u16)>, Vec<Diagnostic>> {
    let mut parser = Parser::new(source);
    parser.program(&source.text, 0);
    let mut output = parser.finish();
    output.diagnostics.retain(Diagnostic::is_error);
    if output.diagnostics.is_empty() {
        Ok(output.layout)
    } else {
        Err(output.diagnostics)
    }
}

fn lay_out(source: &SourceFile, margin: &str) -> Result<String, Vec<Diagnostic>> {
    let layout = columns(source)?;
    let tokens = tokenize(&source.text);
    let text = write_out(source, &tokens, &layout.iter().copied().collect(), margin);
    // Blanks can join tokens or change what an arrow means. If they would here, the text is better left as it is.
    let after = SourceFile::new(source.id, "", text.as_str());
    let is_same = tokenize(&text)
        .iter()
        .map(|token| token.kind)
        .eq(tokens.iter().map(|token| token.kind))
        && columns(&after).is_ok_and(|new| {
            new.iter()
                .map(|line| line.1)
                .eq(layout.iter().map(|line| line.1))
        });
    Ok(if is_same { text } else { source.text.clone() })
}

fn write_out(
    source: &SourceFile,
    tokens: &[Token],
    columns: &FxHashMap<u32, u16>,
    margin: &str,
) -> String {
    let (text, ending) = (source.text.as_str(), source.line_ending());
    let mut written = String::with_capacity(text.len());
    // The last line with a column of its own: its old indentation, and its new one.
    let mut anchor: (u16, u16) = (0, 0);
    let mut next_code = 0;
    for (index, &token) in tokens.iter().enumerate() {
        let gap = index.checked_sub(1).map_or("\n", |last| {
            &text[tokens[last].end as usize..token.start as usize]
        });
        let breaks = gap
            .matches('\n')
            .count()
            .max(gap.matches('\r').count().min(1));
        if breaks == 0 {
            written.push_str(blanks_between(&tokens[..index], token, gap));
        } else {
            next_code = next_code.max(index);
            while tokens
                .get(next_code)
                .is_some_and(|later| later.kind == T::Comment)
            {
                next_code += 1;
            }
            let column = match tokens
                .get(next_code)
                .map(|code| (code, columns.get(&code.start)))
            {
                Some((code, Some(&column))) if token.kind == T::Comment => {
                    let ends_block =
                        code.kind.is_closer() || matches!(code.kind, T::Else | T::Elif);
                    let is_under_header =
                        token.indent > code.indent && anchor.0 < token.indent && column == anchor.1;
                    if (ends_block && token.indent > code.indent) || is_under_header {
                        column + INDENT
                    } else {
                        column
                    }
                }
                Some((_, Some(&column))) => {
                    anchor = (token.indent, column);
                    column
                }
                None if token.indent <= anchor.0 => 0,
                _ => anchor
                    .1
                    .saturating_add(token.indent.saturating_sub(anchor.0).max(INDENT)),
            };
            if index > 0 {
                written.push_str(&ending.repeat(breaks.min(2)));
            }
            written.push_str(margin);
            written.extend(std::iter::repeat_n(' ', column.into()));
        }
        written.push_str(&text[token.range()]);
    }
    if !tokens.is_empty() {
        written.push_str(ending);
    }
    written
}

fn ends_value(kind: T) -> bool {
    let is_literal = matches!(
        kind,
        T::Int | T::Real | T::Char | T::String | T::True | T::False | T::Null | T::Infinity
    );
    is_literal || matches!(kind, T::Name | T::CloseParen | T::CloseBracket)
}

/// Whether the tokens end inside an array's bounds, where `0..n-1` reads better tight.
fn is_in_bounds(before: &[Token]) -> bool {
    const LONGEST_BOUND: usize = 12;
    let is_mark = |kind: &T| {
        matches!(
            kind,
            T::DotDot | T::Array | T::CloseBracket | T::Of | T::Assign
        )
    };
    let mark = before
        .iter()
        .rev()
        .take(LONGEST_BOUND)
        .map(|token| token.kind)
        .find(is_mark);
    matches!(mark, Some(T::DotDot | T::Array))
}

/// What goes between `token` and the last of `before`, on one line, where the author wrote `gap`.
fn blanks_between<'a>(before: &[Token], token: Token, gap: &'a str) -> &'a str {
    let kind_before = |distance: usize| {
        before
            .len()
            .checked_sub(distance)
            .map_or(T::EndOfText, |index| before[index].kind)
    };
    let (last, next) = (kind_before(1), token.kind);
    let is_spaced = |kind: T| {
        let is_comparison = matches!(
            kind,
            T::Equal | T::NotEqual | T::Less | T::LessEqual | T::Greater | T::GreaterEqual
        );
        is_comparison
            || matches!(
                kind,
                T::Assign | T::And | T::Or | T::Times | T::DivSign | T::ModSign
            )
    };
    let is_arithmetic = |kind: T| matches!(kind, T::Plus | T::Minus | T::Slash);
    let last_starts_line = before.last().is_some_and(|last| last.starts_line);
    let is_keyword = |kind: T| {
        kind.is_closer() || matches!(kind, T::If | T::Elif | T::Then | T::Else | T::While | T::Do)
    };
    match (last, next) {
        (_, T::Comment) if !gap.is_empty() => gap,
        (_, T::Comment) | (T::Comment, _) => " ",
        (T::OpenParen | T::OpenBracket | T::Dot, _) => "",
        (_, T::CloseParen | T::CloseBracket | T::Comma | T::Semicolon | T::Colon | T::Dot) => "",
        (T::Comma | T::Semicolon | T::Colon, _) => " ",
        (T::DotDot, _) | (_, T::DotDot) | (T::Array, T::OpenBracket) | (T::Name, T::OpenParen) => {
            ""
        }
        (T::In, T::Slash) | (T::Slash, T::Out) => "",
        _ if is_spaced(last) || is_spaced(next) || is_keyword(last) || is_keyword(next) => " ",
        _ if gap.is_empty() && is_in_bounds(before) => "",
        _ if (is_arithmetic(next) || next == T::Star && !gap.is_empty()) && ends_value(last) => " ",
        _ if is_arithmetic(last) && ends_value(kind_before(2)) && !last_starts_line => " ",
        // Whether an arrow or a star is tight may be part of its meaning.
        _ if gap.is_empty() => "",
        _ => " ",
    }
}
