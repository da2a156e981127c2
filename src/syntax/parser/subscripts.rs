//! Subscripts, which index: `d_i`, `dᵢ`, `d_{i-1}` and `c_{i,j}`.

use std::ops::Range;

use smol_str::SmolStr;
use unicode_normalization::UnicodeNormalization;

use super::Parser;
use super::notation::Notation;
use crate::syntax::ast::{BinaryOp, Call, Expr, ExprKind, Name};
use crate::syntax::lexer::{is_subscript, normalize_word};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text::Span;

/// A longer word is a plain name.
const MAX_SUBSCRIPTED_BYTES: usize = 100;

/// A name with its subscript, cut into the pieces of the source that spell them.
struct Subscripted {
    stem: Range<usize>,
    /// Names, numbers and signs. Two values with no sign between them are two indices.
    pieces: Vec<Range<usize>>,
}

/// The plain form of a name or a subscript: `i` for `ᵢ`.
fn plain(written: &str) -> SmolStr {
    let small: String = written.nfkc().collect();
    SmolStr::new(normalize_word(&small))
}

fn is_number(written: &str) -> bool {
    !written.is_empty() && written.chars().all(char::is_numeric)
}

impl Parser<'_> {
    /// The name that starts here with its subscript, if it has one.
    pub(super) fn subscripted(&mut self) -> Option<Expr> {
        if self.notation < Notation::Fold {
            return None;
        }
        let token = self.token();
        let (stem, indices) = if self.ahead(1).kind == T::Subscript {
            let stem = self.name();
            self.bump();
            (stem, self.indices_in_subscript())
        } else {
            let parts = self.split_name(token)?;
            self.bump();
            let stem = self.name_of(self.part_of(token, parts.stem));
            (stem, self.indices_from(parts.pieces))
        };
        if self.is(T::OpenParen) && self.is_word("(") && self.previous().touches(self.token()) {
            return Some(self.subscripted_call(stem, indices));
        }
        let mut indexed = Expr {
            id: stem.id,
            span: stem.span,
            kind: ExprKind::Name(stem.text),
        };
        for index in indices {
            let kind = ExprKind::Index {
                base: Box::new(indexed),
                index: Box::new(index),
            };
            indexed = self.make_expression(token.start, kind);
        }
        Some(indexed)
    }

    /// `path_{k-1}(i, j)`, whose subscript is its first argument.
    fn subscripted_call(&mut self, callee: Name, mut arguments: Vec<Expr>) -> Expr {
        let start = callee.span.start;
        arguments.append(&mut self.bracketed());
        self.make_expression(start, ExprKind::Call(Box::new(Call { callee, arguments })))
    }

    fn indices_in_subscript(&mut self) -> Vec<Expr> {
        if !self.is(T::OpenParen) {
            return vec![self.script()];
        }
        // In `c_{ij}` each letter is an index.
        let word = self.ahead(1);
        let is_lone_word = word.kind == T::Name && self.ahead(2).kind == T::CloseParen;
        if is_lone_word && let Some(letters) = self.variables_in(word.range()) {
            self.position += 3;
            return self.indices_from(letters);
        }
        if self.ahead(1).kind == T::CloseParen {
            self.bump();
            self.fail_on_missing_value();
            return Vec::new();
        }
        self.bracketed()
    }

    /// What a `_` or a `^` applies to: a group in brackets, or else one name or number.
    pub(super) fn script(&mut self) -> Expr {
        let token = self.token();
        if !token.kind.can_be_name() {
            return self
                .nested(Self::primary)
                .unwrap_or_else(|| self.missing_expression());
        }
        self.bump();
        self.make_expression(token.start, ExprKind::Name(self.word(token)))
    }

    /// The part of `token` at `bytes` of the source.
    pub(super) fn part_of(&self, token: Token, bytes: Range<usize>) -> Token {
        Token {
            start: bytes.start as u32,
            end: bytes.end as u32,
            ..token
        }
    }

    /// Cuts the name `token` before its subscript, if that is made of variables and numbers.
    fn split_name(&mut self, token: Token) -> Option<Subscripted> {
        let written = self.text(token);
        let has_mark = written.contains(|mark| mark == '_' || is_subscript(mark));
        if !has_mark || written.len() > MAX_SUBSCRIPTED_BYTES {
            return None;
        }
        let word = self.word(token);
        let is_called = self.ahead(1).kind == T::OpenParen && token.touches(self.ahead(1));
        let parts = self
            .split_small_letters(token)
            .or_else(|| self.split_at_underscore(token))?;
        let stem = plain(&self.source.text[parts.stem.clone()]);
        if self.variables.contains(&word) || (is_called && self.family.as_ref() != Some(&stem)) {
            return None;
        }
        // Nothing in `d_1` shows that it is no plain name, so it is one if the program declares it.
        let mut pieces = parts.pieces.iter();
        if pieces.all(|piece| is_number(&self.source.text[piece.clone()])) {
            if self.notation != Notation::Mathematics || self.rereading.names.contains(&word) {
                return None;
            }
            self.output.assumed_words.insert(word);
        }
        Some(parts)
    }

    fn split_small_letters(&self, token: Token) -> Option<Subscripted> {
        let written = self.text(token);
        let start = token.start as usize;
        let stem_length = written.find(is_subscript).filter(|&length| length > 0)?;
        let mut pieces: Vec<Range<usize>> = Vec::new();
        for (offset, small) in written[stem_length..].match_indices(|mark| mark != ',') {
            let piece = start + stem_length + offset..start + stem_length + offset + small.len();
            let is_known = is_number(small) || self.variables.contains(&plain(small));
            let is_sign = matches!(small, "₊" | "₋") && !pieces.is_empty();
            match pieces.last_mut() {
                _ if !is_known && !is_sign => return None,
                Some(last) if is_number(&self.source.text[last.start..piece.end]) => {
                    last.end = piece.end;
                }
                _ => pieces.push(piece),
            }
        }
        let stem = start..start + stem_length;
        (!written.ends_with(['₊', '₋'])).then_some(Subscripted { stem, pieces })
    }

    fn split_at_underscore(&self, token: Token) -> Option<Subscripted> {
        if self.notation != Notation::Mathematics {
            return None;
        }
        let start = token.start as usize;
        let underscores = self.text(token).match_indices('_');
        underscores
            .filter(|&(offset, _)| offset > 0)
            .find_map(|(offset, _)| {
                let pieces =
                    self.pieces_after_underscore(start + offset + 1..token.end as usize)?;
                let stem = self.text(token)[..offset].trim_end_matches('\\');
                Some(Subscripted {
                    stem: start..start + stem.len(),
                    pieces,
                })
            })
    }

    /// The indices in `i`, `ij`, `i_j`, `1` or `{1}`.
    fn pieces_after_underscore(&self, bytes: Range<usize>) -> Option<Vec<Range<usize>>> {
        if let Some(whole) = self.variables_in(bytes.clone()) {
            return Some(whole);
        }
        let mut pieces = Vec::new();
        let mut start = bytes.start;
        for part in self.source.text[bytes].split('_') {
            let digits = part.trim_matches(['{', '}']);
            if is_number(digits) {
                let first = start + usize::from(part.starts_with('{'));
                pieces.push(first..first + digits.len());
            } else {
                pieces.append(&mut self.variables_in(start..start + part.len())?);
            }
            start += part.len() + 1;
        }
        Some(pieces)
    }

    /// The variable at `bytes`, or else the variables that its letters are.
    fn variables_in(&self, bytes: Range<usize>) -> Option<Vec<Range<usize>>> {
        let written = &self.source.text[bytes.clone()];
        let is_variable = |word: &str| self.variables.contains(&plain(word));
        if is_variable(written) {
            return Some(vec![bytes]);
        }
        let mut letters = Vec::new();
        for (offset, letter) in written.match_indices(|_| true) {
            if !is_variable(letter) {
                return None;
            }
            letters.push(bytes.start + offset..bytes.start + offset + letter.len());
        }
        (!letters.is_empty()).then_some(letters)
    }

    fn indices_from(&mut self, pieces: Vec<Range<usize>>) -> Vec<Expr> {
        let mut indices: Vec<Expr> = Vec::new();
        let mut sign = None;
        for piece in pieces {
            let span = Span::of(self.source.id, piece);
            let word = plain(self.source.slice(span));
            let kind = match word.as_str() {
                "+" | "−" => {
                    let op = if word == "+" {
                        BinaryOp::Add
                    } else {
                        BinaryOp::Subtract
                    };
                    sign = Some((op, span));
                    continue;
                }
                digits if let Ok(value) = digits.parse::<u32>() => ExprKind::Int(value.into()),
                _ => ExprKind::Name(word),
            };
            let mut index = Expr {
                id: self.new_node(),
                span,
                kind,
            };
            if let Some((op, op_span)) = sign.take()
                && let Some(left) = indices.pop()
            {
                index = self.binary(left, op, op_span, index);
                index.span.end = span.end;
            }
            indices.push(index);
        }
        indices
    }
}
