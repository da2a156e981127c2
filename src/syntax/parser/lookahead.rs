//! Questions about what comes next, which take no token.

use std::ops::Range;

use super::Parser;
use crate::syntax::token::{Token, TokenKind as T};

/// No question looks further than this many tokens, so that parsing stays linear on one endless
/// line.
pub(super) const MAX_LOOKAHEAD: usize = 256;

impl Parser<'_> {
    /// The tokens from this one to the end of its line.
    pub(super) fn rest_of_line(&self) -> &[Token] {
        &self.tokens[self.position..self.line_end(self.position)]
    }

    /// The index after the last token on the line of token `index`.
    fn line_end(&self, index: usize) -> usize {
        let later = self.tokens[index + 1..].iter().take(MAX_LOOKAHEAD);
        index + 1 + later.take_while(|token| !token.starts_line).count()
    }

    /// How many tokens of `kind` there are from this one to the end of its line.
    pub(super) fn count_on_line(&self, kind: T) -> usize {
        let line = self.rest_of_line().iter();
        line.filter(|token| token.kind == kind).count()
    }

    pub(super) fn line_has(&self, kind: T) -> bool {
        self.count_on_line(kind) > 0
    }

    pub(super) fn line_has_closer(&self) -> bool {
        self.rest_of_line()
            .iter()
            .any(|token| token.kind.is_closer())
    }

    /// The indices of the tokens on the line of token `index`.
    pub(super) fn line_around(&self, index: usize) -> Range<usize> {
        let earlier = self.tokens[..=index].iter().rev().take(MAX_LOOKAHEAD);
        let before = earlier.take_while(|token| !token.starts_line).count();
        index.saturating_sub(before)..self.line_end(index)
    }

    /// The index after the bracket that closes the one at `index`.
    pub(super) fn past_brackets(&self, index: usize) -> Option<usize> {
        let mut depth = 0;
        for (distance, token) in self
            .tokens
            .get(index..)?
            .iter()
            .take(MAX_LOOKAHEAD)
            .enumerate()
        {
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
        let later = self.tokens[self.position..].iter().take(MAX_LOOKAHEAD);
        let mut index = self.position + later.take_while(is_star).count();
        index = match self.token_at(index).kind {
            T::OpenParen => self.past_brackets(index)?,
            kind if kind.can_be_name() => index + 1,
            _ => return None,
        };
        while index < self.position + MAX_LOOKAHEAD && !self.token_at(index).starts_line {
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

    /// Whether a statement plainly starts here, slips included.
    pub(super) fn starts_statement(&self) -> bool {
        match self.kind() {
            T::If | T::While | T::For | T::Do | T::Var | T::Skip | T::Ellipsis => true,
            T::Alloc | T::Free => true,
            _ => self.starts_jump() || self.starts_assignment_or_call(),
        }
    }

    fn starts_assignment_or_call(&self) -> bool {
        let Some(index) = self.past_place() else {
            return false;
        };
        let is_call = self.kind().can_be_name() && self.token_at(index - 1).kind == T::CloseParen;
        let operator = self.token_at(index);
        let second = self.token_at(index + 1);
        let is_update =
            matches!(second.kind, T::Equal | T::Plus | T::Minus) && operator.touches(second);
        let assigns = is_update || matches!(operator.kind, T::Assign | T::Equal);
        is_call || (assigns && !operator.starts_line)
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
        let mut pairs = self.tokens[self.position..]
            .chunks_exact(2)
            .take(MAX_LOOKAHEAD);
        let last = pairs.find(|pair| !pair[0].kind.can_be_name() || pair[1].kind != T::Comma);
        last.is_some_and(|pair| pair[0].kind.can_be_name() && pair[1].kind == T::Colon)
    }

    pub(super) fn starts_declaration(&self) -> bool {
        let next = self.ahead(1);
        match self.kind() {
            T::Fun | T::Proc | T::DefinitionStart | T::EndSpec | T::EndImplement => true,
            T::Type | T::Syn | T::Enum | T::Tuple | T::Const | T::Spec | T::Implement => {
                !next.starts_line
                    && (next.kind.can_be_name()
                        || (self.open_blocks.is_empty() && next.kind == T::Equal))
            }
            T::Label => {
                (self.section.is_some() || self.open_blocks.is_empty()) && !self.is_used_as_name()
            }
            _ => {
                self.open_blocks.is_empty()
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
        let has = |kind: T| self.line_has(kind);
        match line.get(1)?.kind {
            T::OpenParen if has(T::Ret) && !has(T::Assign) => Some(T::Fun),
            T::OpenParen if self.line_has_fold() => None,
            T::OpenParen if has(T::Colon) && !has(T::Assign) && !has(T::Var) => Some(T::Proc),
            T::OpenParen
                if line.len() == 3
                    && self.ahead(3).indent > line[0].indent
                    && self.has_body(self.position..self.position + MAX_LOOKAHEAD) =>
            {
                Some(T::Proc)
            }
            T::Of | T::Where if has(T::Where) => {
                let has_spec = self
                    .output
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
                T::To | T::Downto if assignments == 1 && self.line_has(T::Do) => {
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
        let mut later = self
            .tokens
            .iter()
            .enumerate()
            .skip(self.position)
            .take(MAX_LOOKAHEAD);
        let (index, token) = later.find(|&(index, token)| {
            let is_other = matches!(
                token.kind,
                T::If | T::Elif | T::Else | T::While | T::For | T::Var | T::Fun | T::Proc
            );
            let is_statement =
                token.kind == T::Assign && self.line_around(index).start >= self.position;
            token.kind == keyword || token.kind.is_closer() || is_other || is_statement
        })?;
        // A `do` that starts a line and goes on is a loop of its own.
        let is_loop =
            keyword == T::Do && token.starts_line && !self.token_at(index + 1).starts_line;
        (token.kind == keyword && !is_loop).then_some(index)
    }
}
