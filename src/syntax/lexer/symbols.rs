//! Numbers, operators and punctuation, as they are typed and as a PDF pastes them.

use super::words::{is_word_character, loose_accent};
use super::{Lexer, literal, skip_inline_blanks};
use crate::syntax::token::{Token, TokenKind as T};

/// Slides print `≠` as this mark on either side of `=`.
pub(super) const STROKE: char = '\u{338}';

pub(super) fn is_superscript(character: char) -> bool {
    !character.is_ascii() && "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁱʲᵏᵐⁿ".contains(character)
}

/// Whether the last of `tokens` ends an operand, so that only an operator can follow it.
fn ends_with_operand(tokens: &[Token]) -> bool {
    match tokens {
        [.., open, close] if open.kind == T::OpenBracket && close.kind == T::CloseBracket => false,
        // `max` is an operator in `a max`, and a variable in `if max`. So is `"mod"`, or a string.
        [.., before, last]
            if last.kind == T::String || (last.kind != T::Name && last.kind.can_be_name()) =>
        {
            !before.kind.ends_value() && !before.kind.can_be_name() && last.kind != T::Otherwise
        }
        [.., last] => last.kind.ends_value(),
        [] => false,
    }
}

impl Lexer<'_> {
    pub(super) fn follows_operand(&self) -> bool {
        !self.starts_line && ends_with_operand(&self.lexed.tokens)
    }

    pub(super) fn number(&mut self) -> T {
        if let Some(operator) = self.pasted_negation() {
            return operator;
        }
        let mut kind = T::Int;
        self.eat_while(|digit| digit.is_ascii_digit());
        if self.byte(0) == b'.' && self.byte(1).is_ascii_digit() {
            self.offset += 1;
            self.eat_while(|digit| digit.is_ascii_digit());
            kind = T::Real;
        }
        let sign = usize::from(matches!(self.byte(1), b'+' | b'-'));
        if matches!(self.byte(0), b'e' | b'E') && self.byte(1 + sign).is_ascii_digit() {
            self.offset += 1 + sign;
            self.eat_while(|digit| digit.is_ascii_digit());
            kind = T::Real;
        }
        kind
    }

    /// Eats `6=` or `6∈` after an operand: a PDF pastes the stroke of `≠` and `∉` as a six.
    fn pasted_negation(&mut self) -> Option<T> {
        let after = skip_inline_blanks(self.rest().strip_prefix('6')?);
        let kind = match after.chars().next()? {
            '=' => T::NotEqual,
            '∈' => T::NotMember,
            _ => return None,
        };
        if !self.follows_operand() {
            return None;
        }
        self.move_to(after.strip_prefix(['=', '∈'])?);
        Some(kind)
    }

    pub(super) fn symbol(&mut self) -> T {
        let rest = self.rest();
        let Some(first) = self.peek() else {
            return T::EndOfText;
        };
        if let Some((kind, length)) = literal::quoted(rest, first) {
            self.offset += length;
            return kind;
        }
        if is_superscript(first) && self.follows_operand() {
            self.eat_while(is_superscript);
            return T::Superscript;
        }
        if is_word_character(first) || loose_accent(rest).is_some() {
            return self.word();
        }
        self.offset += first.len_utf8();
        self.compound_symbol(first)
            .unwrap_or_else(|| single_symbol(first))
    }

    fn compound_symbol(&mut self, first: char) -> Option<T> {
        Some(match first {
            ':' if self.eat_split('=') => T::Assign,
            '=' if self.eat_split('=') => T::Equal,
            '=' if self.eat_split(STROKE) => T::NotEqual,
            '!' | STROKE if self.eat_split('=') => T::NotEqual,
            '/' | STROKE if self.eat_split('∈') => T::NotMember,
            '∈' if self.eat_split('/') || self.eat_split(STROKE) => T::NotMember,
            '<' if self.eat(">") => T::NotEqual,
            '<' if self.eat_split('=') => T::LessEqual,
            '>' if self.eat_split('=') => T::GreaterEqual,
            '&' if self.eat_split('&') => T::And,
            '|' if self.eat_split('|') => T::Or,
            '/' if self.eat("\\") => T::And,
            '\\' if self.eat("/") => T::Or,
            '\\' => self.latex_command(),
            '⟨' | '〈' | '\u{2329}' => self.angle_bracket(),
            '{' if self.in_formula => T::OpenParen,
            '}' if self.in_formula => T::CloseParen,
            '?' if self.is_pasted_star() => T::Hash,
            '-' | '−' | '–' if self.eat("->") || self.eat("→") || self.eat_split('>') => {
                T::Arrow
            }
            '*' if self.eat("*") => T::Power,
            '.' if self.eat("..") || self.eat(" . .") => T::Ellipsis,
            '.' if self.eat_split('.') => T::DotDot,
            _ => return None,
        })
    }

    /// The `⟨` just eaten, which begins a fold.
    pub(super) fn angle_bracket(&mut self) -> T {
        self.in_fold = true;
        T::OpenParen
    }

    /// Whether the `?` just eaten stands before a pointer, unlike that of `b ? x : y`.
    fn is_pasted_star(&self) -> bool {
        let after = self.rest().strip_prefix('?').unwrap_or(self.rest());
        let pointer = if self.follows_operand() {
            after
        } else {
            skip_inline_blanks(after)
        };
        pointer.starts_with(|first: char| first.is_alphabetic() || first == '(')
    }
}

fn single_symbol(symbol: char) -> T {
    match symbol {
        '(' => T::OpenParen,
        ')' | '⟩' | '〉' | '\u{232a}' => T::CloseParen,
        '[' => T::OpenBracket,
        ']' => T::CloseBracket,
        '{' => T::OpenBrace,
        '}' => T::CloseBrace,
        ',' => T::Comma,
        ':' => T::Colon,
        ';' => T::Semicolon,
        '.' => T::Dot,
        '…' => T::Ellipsis,
        '□' | '▯' | '◻' | '☐' => T::GuardBox,
        '≔' => T::Assign,
        '=' => T::Equal,
        '≠' => T::NotEqual,
        '<' => T::Less,
        '>' => T::Greater,
        '≤' | '⩽' => T::LessEqual,
        '≥' | '⩾' => T::GreaterEqual,
        '∈' => T::Member,
        '∉' => T::NotMember,
        '∅' => T::EmptySet,
        '∧' => T::And,
        '∨' => T::Or,
        '!' | '¬' => T::Not,
        '+' => T::Plus,
        '-' | '−' | '–' => T::Minus,
        '*' | '⋆' | '∗' => T::Star,
        '×' | '·' | '⋅' => T::Times,
        '#' => T::Hash,
        '/' => T::Slash,
        '÷' => T::DivSign,
        '%' => T::ModSign,
        '^' | 'ˆ' => T::Power,
        '→' | '⟶' => T::Arrow,
        '⇒' | '⟹' => T::Implies,
        '∀' | '∃' | '∑' | '∏' | '⋀' | '⋁' => T::Quantifier,
        '∞' => T::Infinity,
        _ => T::Unknown,
    }
}
