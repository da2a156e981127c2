//! Questions about what comes next, which take no token.

use std::ops::Range;

use super::Parser;
use crate::syntax::token::{Token, TokenKind as T};

/// No question looks further than this many tokens, so that parsing stays linear on one endless line.
pub(super) const HORIZON: usize = 256;

impl Parser<'_> {
    /// The tokens from this one to the end of its line.
    pub(super) fn rest_of_line(&self) -> &[Token] {
        let rest = &self.tokens[self.at..];
        let length = rest
            .iter()
            .skip(1)
            .take(HORIZON)
            .take_while(|token| !token.starts_line)
            .count();
        &rest[..=length]
    }

    /// The indices of the tokens on the line of token `index`.
    pub(super) fn line_around(&self, index: usize) -> Range<usize> {
        let before = self.tokens[..=index]
            .iter()
            .rev()
            .take(HORIZON)
            .take_while(|token| !token.starts_line)
            .count();
        let after = self.tokens[index + 1..]
            .iter()
            .take(HORIZON)
            .take_while(|token| !token.starts_line)
            .count();
        index.saturating_sub(before)..index + after + 1
    }

    /// The index after the bracket that closes the one at `index`.
    pub(super) fn past_brackets(&self, index: usize) -> Option<usize> {
        let mut depth = 0;
        for (distance, token) in self.tokens.get(index..)?.iter().take(HORIZON).enumerate() {
            match token.kind {
                T::OpenParen | T::OpenBracket => depth += 1,
                T::CloseParen | T::CloseBracket if depth == 1 => return Some(index + distance + 1),
                T::CloseParen | T::CloseBracket => depth -= 1,
                T::Assign => return None,
                _ => {}
            }
        }
        None
    }

    /// The index after the place or call, such as `*p->a[i]`, that starts here.
    fn past_place(&self) -> Option<usize> {
        let is_star = |token: &&Token| matches!(token.kind, T::Star | T::Hash | T::Power);
        let mut index = self.at
            + self.tokens[self.at..]
                .iter()
                .take(HORIZON)
                .take_while(is_star)
                .count();
        index = match self.token_at(index).kind {
            T::OpenParen => self.past_brackets(index)?,
            kind if kind.can_be_name() => index + 1,
            _ => return None,
        };
        while index < self.at + HORIZON && !self.token_at(index).starts_line {
            index = match self.token_at(index).kind {
                T::OpenParen | T::OpenBracket => self.past_brackets(index)?,
                T::Dot => index + 2,
                T::Arrow if self.is_field_arrow(index) => index + 2,
                _ => break,
            };
        }
        Some(index)
    }

    pub(super) fn starts_assignment(&self) -> bool {
        self.past_place()
            .map(|index| self.token_at(index))
            .is_some_and(|next| next.kind == T::Assign && !next.starts_line)
    }

    /// Whether what starts here is plainly a statement, slips included.
    pub(super) fn starts_statement(&self) -> bool {
        match self.kind() {
            T::If | T::While | T::For | T::Do | T::Var | T::Skip | T::Ellipsis => true,
            T::Alloc | T::Free => true,
            _ if self.starts_jump() => true,
            first => self.past_place().is_some_and(|index| {
                let (last, next) = (self.token_at(index - 1), self.token_at(index));
                let is_update =
                    matches!(self.token_at(index + 1).kind, T::Equal | T::Plus | T::Minus)
                        && next.end == self.token_at(index + 1).start;
                (last.kind == T::CloseParen && first.can_be_name())
                    || (!next.starts_line
                        && (is_update || matches!(next.kind, T::Assign | T::Equal)))
            }),
        }
    }

    /// Whether this word is used as a variable or a routine, though it may look like a keyword.
    pub(super) fn is_used_as_name(&self) -> bool {
        let next = self.ahead(1);
        !next.starts_line
            && matches!(
                next.kind,
                T::Assign | T::Equal | T::OpenBracket | T::OpenParen | T::Dot | T::Arrow
            )
    }

    /// Whether `name, name: ` starts here.
    pub(super) fn starts_typed_names(&self) -> bool {
        let mut pairs = self.tokens[self.at..].chunks_exact(2).take(HORIZON);
        let last = pairs.find(|pair| !pair[0].kind.can_be_name() || pair[1].kind != T::Comma);
        last.is_some_and(|pair| pair[0].kind.can_be_name() && pair[1].kind == T::Colon)
    }

    pub(super) fn starts_declaration(&self) -> bool {
        let next = self.ahead(1);
        match self.kind() {
            T::Fun | T::Proc | T::EndSpec | T::EndImplement => true,
            T::Type | T::Syn | T::Enum | T::Tuple | T::Const | T::Spec | T::Implement => {
                !next.starts_line
                    && (next.kind.can_be_name() || (self.open.is_empty() && next.kind == T::Equal))
            }
            T::Label => (self.section.is_some() || self.open.is_empty()) && !self.is_used_as_name(),
            _ => {
                self.open.is_empty()
                    && self.token().starts_line
                    && self.unnamed_declaration().is_some()
            }
        }
    }

    /// The keyword that is missing, if a declaration starts here without it.
    pub(super) fn unnamed_declaration(&self) -> Option<T> {
        if !self.is(T::Name) {
            return None;
        }
        let line = self.rest_of_line();
        let has = |kind: T| line.iter().any(|token| token.kind == kind);
        match line.get(1)?.kind {
            T::OpenParen if has(T::Ret) && !has(T::Assign) => Some(T::Fun),
            T::OpenParen if has(T::Colon) && !has(T::Assign) && !has(T::Var) => Some(T::Proc),
            T::OpenParen
                if line.len() == 3
                    && self.ahead(3).indent > line[0].indent
                    && self.has_body(self.at..self.at + HORIZON) =>
            {
                Some(T::Proc)
            }
            T::Of | T::Where if has(T::Where) => {
                let has_spec = self
                    .out
                    .sections
                    .last()
                    .is_some_and(|section| section.name.text == self.text(line[0]));
                Some(if has_spec { T::Implement } else { T::Spec })
            }
            T::Of if has(T::Equal) => Some(T::Type),
            T::Equal => match line.get(2)?.kind {
                T::Tuple | T::Enumerate => Some(T::Type),
                _ => (has(T::Of) || has(T::Pointer)).then_some(T::Type),
            },
            _ => None,
        }
    }

    /// The `then`, `do` or `to` that this line holds before anything that could own it.
    pub(super) fn orphan_keyword(&self) -> Option<T> {
        let mut assignments = 0;
        for token in self.rest_of_line() {
            match token.kind {
                T::Then if assignments == 0 => return Some(T::Then),
                T::Do if assignments == 0 => return Some(T::Do),
                T::To | T::Downto
                    if assignments == 1
                        && self.rest_of_line().iter().any(|later| later.kind == T::Do) =>
                {
                    return Some(T::To);
                }
                T::Assign => assignments += 1,
                T::If | T::Elif | T::Else | T::While | T::For | T::Do | T::Var | T::Semicolon => {
                    return None;
                }
                kind if kind.is_closer() => return None,
                _ => {}
            }
        }
        None
    }

    /// The index of the `keyword` that ends this header, if it comes before any statement does.
    pub(super) fn find_in_header(&self, keyword: T) -> Option<usize> {
        let mut later = self.tokens.iter().enumerate().skip(self.at).take(HORIZON);
        let (index, token) = later.find(|&(index, token)| {
            let is_other = matches!(
                token.kind,
                T::If | T::Elif | T::Else | T::While | T::For | T::Var | T::Fun | T::Proc
            );
            let is_statement = token.kind == T::Assign && self.line_around(index).start >= self.at;
            token.kind == keyword || token.kind.is_closer() || is_other || is_statement
        })?;
        // A `do` that starts a line and goes on is a loop of its own.
        let is_loop =
            keyword == T::Do && token.starts_line && !self.token_at(index + 1).starts_line;
        (token.kind == keyword && !is_loop).then_some(index)
    }
}
