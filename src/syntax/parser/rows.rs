//! Cuts the tokens of a definition into one row for each case.
//!
//! Cases are laid out for the eye: a value or a guard may go on below, even after the guard has
//! begun. Rows undo that, so that each case is then parsed alone and a slip stays within it.

use super::Parser;
use super::case_words::implied_before;
use super::lookahead::MAX_LOOKAHEAD;
use crate::syntax::token::{Token, TokenKind as T};

/// The tokens of one case.
#[derive(Default)]
pub(super) struct Row {
    /// All of the case, unless a word introduces its guard.
    pub head: Vec<Token>,
    /// The `si` or `otherwise` after a value, and what follows it.
    pub tail: Vec<Token>,
    /// The brackets of `head` that are open.
    depth: i32,
}

/// The tokens that no bracket encloses, with their indices.
pub(super) fn outermost(tokens: &[Token]) -> impl Iterator<Item = (usize, Token)> {
    let mut depth = 0;
    tokens
        .iter()
        .copied()
        .enumerate()
        .filter(move |(_, token)| {
            let is_outside = depth <= 0;
            depth += token.kind.depth_change();
            is_outside
        })
}

fn has_outermost(tokens: &[Token], wanted: impl Fn(T) -> bool) -> bool {
    let near = &tokens[..tokens.len().min(MAX_LOOKAHEAD)];
    outermost(near).any(|(_, token)| wanted(token.kind))
}

fn depth_after(tokens: &[Token]) -> i32 {
    tokens.iter().map(|token| token.kind.depth_change()).sum()
}

/// Whether a token of this kind shows by itself that there are cases.
pub(super) fn is_case_word(kind: T) -> bool {
    matches!(kind, T::When | T::Else | T::Then)
}

/// Whether `tokens` hold a whole guard that a word or an arrow marks.
fn has_marked_guard(tokens: &[Token]) -> bool {
    let near = &tokens[..tokens.len().min(MAX_LOOKAHEAD)];
    let after_when = match near {
        [first, rest @ ..] if first.kind == T::When => rest,
        _ => near,
    };
    after_when.iter().any(|token| is_case_word(token.kind))
}

fn has_guard(tokens: &[Token]) -> bool {
    has_marked_guard(tokens) || has_outermost(tokens, T::is_comparison)
}

/// `tokens` without the commas and arrows that end them.
pub(super) fn without_separators(mut tokens: &[Token]) -> &[Token] {
    while let [rest @ .., last] = tokens
        && matches!(
            last.kind,
            T::Comma | T::Then | T::Implies | T::Colon | T::Dot
        )
    {
        tokens = rest;
    }
    tokens
}

fn ends_unfinished(tokens: &[Token]) -> bool {
    tokens.last().is_some_and(|last| {
        let is_mark = matches!(last.kind, T::When | T::Then | T::Colon | T::Min | T::Max);
        is_mark || (last.kind.awaits_value() && last.kind != T::Comma)
    })
}

/// Whether `tokens` end with the head of a fold, as in `min_{q ∈ s}`, and so lack its term.
fn ends_with_fold_head(tokens: &[Token]) -> bool {
    let near = &tokens[tokens.len().saturating_sub(MAX_LOOKAHEAD)..];
    let mut depth = 0;
    let mut outside = Vec::new();
    for token in near.iter().rev() {
        depth += token.kind.depth_change();
        if depth == 0 {
            outside.push(token.kind);
        }
    }
    let head = match &outside[..] {
        [_, T::Power, head @ ..] => head,
        head => head,
    };
    matches!(
        head,
        [
            T::OpenParen,
            T::Subscript,
            T::Min | T::Max | T::Quantifier,
            ..
        ]
    )
}

/// Whether `tokens` start with brackets that hold more than one value, or that they do not close.
fn opens_arguments(tokens: &[Token]) -> bool {
    let [opener, inside @ ..] = tokens else {
        return false;
    };
    let mut kinds = outermost(inside).map(|(_, token)| token.kind);
    let mark = kinds.find(|kind| {
        matches!(
            kind,
            T::CloseParen | T::Comma | T::Bar | T::Colon | T::In | T::Member
        )
    });
    opener.kind == T::OpenParen && mark != Some(T::CloseParen)
}

impl Row {
    pub fn first(&self) -> Token {
        self.head[0]
    }

    pub fn last(&self) -> Token {
        let ends = self.head.last().into_iter().chain(self.tail.last());
        ends.copied()
            .max_by_key(|token| token.end)
            .unwrap_or(self.first())
    }

    fn has_marked_guard(&self) -> bool {
        !self.tail.is_empty() || has_marked_guard(&self.head)
    }

    fn has_guard_first(&self) -> bool {
        is_case_word(self.first().kind)
    }

    fn has_guard(&self) -> bool {
        !self.tail.is_empty() || has_guard(&self.head)
    }

    fn is_value_unfinished(&self) -> bool {
        let head = if self.tail.is_empty() {
            &self.head[..]
        } else {
            without_separators(&self.head)
        };
        self.depth > 0 || ends_unfinished(head) || ends_with_fold_head(head)
    }

    fn is_guard_unfinished(&self) -> bool {
        ends_unfinished(&self.tail) || depth_after(&self.tail) > 0
    }

    /// Adds `line` to the head, as far as the word that introduces a guard.
    fn extend_head(&mut self, line: &[Token]) {
        let is_guard_first = self
            .head
            .first()
            .or(line.first())
            .is_some_and(|first| is_case_word(first.kind));
        let guard = line
            .iter()
            .position(|token| matches!(token.kind, T::When | T::Else));
        let length = guard.filter(|_| !is_guard_first).unwrap_or(line.len());
        self.depth += depth_after(&line[..length]);
        self.head.extend(&line[..length]);
        self.tail.extend(&line[length..]);
    }
}

impl Parser<'_> {
    pub(super) fn rows(&self, body: &[Token]) -> Vec<Row> {
        let mut rows: Vec<Row> = Vec::new();
        for written in self.lines(body) {
            let commas = written
                .iter()
                .take_while(|token| token.kind == T::Comma)
                .count();
            let line = &written[commas..];
            match rows.last_mut() {
                _ if line.is_empty() => {}
                Some(row) if self.continues_row(row, line) => self.extend_row(row, line),
                Some(row) if commas > 0 && !row.has_guard() => row.extend_head(&written),
                Some(row) if self.is_guard_below(row, line) => {
                    row.extend_head(&[implied_before(line[0], T::Comma)]);
                    row.extend_head(line);
                }
                _ => {
                    let mut row = Row::default();
                    row.extend_head(line);
                    rows.push(row);
                }
            }
        }
        rows
    }

    /// The runs of tokens between line breaks and the marks before cases, which are dropped.
    fn lines(&self, body: &[Token]) -> Vec<Vec<Token>> {
        let mut lines = Vec::new();
        let mut line: Vec<Token> = Vec::new();
        let mut depth = 0;
        let mut index = 0;
        while let Some(&token) = body.get(index) {
            let mark_length = self.mark_length(&line, &body[index..]);
            let is_separator = depth <= 0 && matches!(token.kind, T::Bar | T::Semicolon);
            let joint = is_separator
                .then(|| joint(&line, token, &body[index + 1..]))
                .flatten();
            let is_dropped = mark_length > 0 || (is_separator && joint.is_none());
            if token.starts_line || is_dropped || starts_alternative(&line, token) {
                lines.push(std::mem::take(&mut line));
                depth = 0;
            }
            if let Some(comma) = comma_between_cases(&line, token) {
                let next_case = line.split_off(comma + 1);
                lines.push(std::mem::replace(&mut line, next_case));
            }
            if !is_dropped {
                depth += token.kind.depth_change();
                line.push(Token {
                    kind: joint.unwrap_or(token.kind),
                    ..token
                });
            }
            index += mark_length.max(1);
        }
        lines.push(line);
        lines
    }

    /// The number of tokens in the mark that starts `rest`, after the tokens of `line`.
    fn mark_length(&self, line: &[Token], rest: &[Token]) -> usize {
        match rest {
            [mark, ..] if matches!(mark.kind, T::CaseMark | T::GuardBox) => 1,
            // `[]` is the empty list where a value is due, or where a guard follows.
            [open, close, next, ..]
                if open.kind == T::OpenBracket && close.kind == T::CloseBracket =>
            {
                let is_value_due =
                    !open.starts_line && line.last().is_some_and(|last| !last.kind.ends_value());
                let mut later = rest[3..]
                    .iter()
                    .take(MAX_LOOKAHEAD)
                    .take_while(|token| !token.starts_line);
                let is_guard_first = later.any(|token| token.kind == T::Then);
                let is_guarded = next.kind == T::Comma
                    || (matches!(next.kind, T::When | T::Else) && !is_guard_first);
                if is_value_due || is_guarded { 0 } else { 2 }
            }
            _ => 0,
        }
    }

    fn continues_row(&self, row: &Row, line: &[Token]) -> bool {
        let first = line[0];
        if row.has_marked_guard() && (has_marked_guard(line) || first.kind == T::When) {
            return false;
        }
        let ends_with_comma = row.head.last().is_some_and(|last| last.kind == T::Comma);
        if row.is_value_unfinished() || row.is_guard_unfinished() {
            return true;
        }
        let next = line.get(1).copied().unwrap_or(first);
        match first.kind {
            _ if ends_with_comma && !row.has_guard() => true,
            T::Else => without_separators(line).len() == 1 && !row.has_guard_first(),
            T::When => {
                let is_guard_first = line.iter().any(|token| token.kind == T::Then);
                !is_guard_first && !row.has_guard_first()
            }
            T::Minus | T::Plus if next.kind == T::Infinity => false,
            T::Minus => !(first.touches(next) || (row.has_guard() && has_guard(line))),
            T::Min | T::Max => {
                let is_applied = next.kind == T::Subscript || opens_arguments(&line[1..]);
                let is_fold = line
                    .get(2)
                    .is_some_and(|third| matches!(third.kind, T::In | T::Member));
                !is_applied && !is_fold
            }
            T::Div | T::Mod | T::Then | T::CloseParen | T::CloseBracket | T::Colon => true,
            T::OpenParen | T::OpenBracket | T::Not | T::Hash => false,
            T::Less => line.get(3).is_none_or(|fourth| fourth.kind != T::Colon),
            kind => kind.awaits_value(),
        }
    }

    /// Whether `line` is just a guard, set further right than the value above it that lacks one.
    fn is_guard_below(&self, row: &Row, line: &[Token]) -> bool {
        let is_bare_guard = has_guard(line) && !has_marked_guard(line);
        is_bare_guard
            && !row.has_guard()
            && self.column_of(line[0]) > self.column_of(row.first()) + 1
    }

    fn extend_row(&self, row: &mut Row, line: &[Token]) {
        let Some(&guard_word) = row.tail.first() else {
            row.extend_head(line);
            return;
        };
        let is_logical = matches!(line[0].kind, T::And | T::Or) && guard_word.kind == T::When;
        let is_under_guard = self.column_of(line[0]) >= self.column_of(guard_word);
        if !row.is_value_unfinished() && (row.is_guard_unfinished() || is_logical || is_under_guard)
        {
            row.tail.extend(line);
            return;
        }
        // The comma or arrow before the guard is no part of the value, unless it is in brackets.
        if row.depth <= 0 {
            row.head
                .truncate(without_separators(&row.head).len().max(1));
        }
        row.extend_head(line);
    }

    fn column_of(&self, token: Token) -> usize {
        let before = self.source.text[..token.start as usize].chars().rev();
        let near = before.take(MAX_LOOKAHEAD);
        near.take_while(|&last| last != '\n' && last != '\r')
            .count()
    }
}

/// Whether `token` is the `else` of `if b then x else y`, after the tokens of `line`.
fn starts_alternative(line: &[Token], token: Token) -> bool {
    let is_guard_first = line
        .first()
        .is_some_and(|first| matches!(first.kind, T::When | T::Then));
    matches!(token.kind, T::When | T::Else) && is_guard_first && has_marked_guard(line)
}

/// The index in `line` of the comma in `0 if x = 0, 1 if x > 0`, when `token` is the second `if`.
fn comma_between_cases(line: &[Token], token: Token) -> Option<usize> {
    if !matches!(token.kind, T::When | T::Else) || line.len() > MAX_LOOKAHEAD {
        return None;
    }
    let later = outermost(without_separators(line))
        .skip(1)
        .skip_while(|(_, earlier)| earlier.kind != T::When);
    later
        .filter(|(_, earlier)| earlier.kind == T::Comma)
        .last()
        .map(|(index, _)| index)
}

/// What a `|` or a `;` in the middle of a line stands for, unless it starts the next case.
fn joint(before: &[Token], separator: Token, after: &[Token]) -> Option<T> {
    let is_next_part = |token: &&Token| {
        token.starts_line || matches!(token.kind, T::Bar | T::Semicolon | T::CaseMark)
    };
    let length = after
        .iter()
        .take(MAX_LOOKAHEAD)
        .take_while(|token| !is_next_part(token))
        .count();
    let after = &after[..length];
    if before.is_empty() || after.is_empty() || separator.starts_line {
        return None;
    }
    if !has_guard(before) {
        return Some(T::Comma);
    }
    let is_whole_case = |tokens: &[Token]| {
        has_marked_guard(tokens)
            || has_outermost(tokens, |kind| matches!(kind, T::Comma | T::Implies))
    };
    let joins_conditions = has_guard(after) && !(is_whole_case(before) && is_whole_case(after));
    (separator.kind == T::Bar && joins_conditions).then_some(T::Or)
}
