//! Settles what the doubtful tokens of a definition mean, before its cases are cut apart.

use super::Parser;
use super::lookahead::MAX_LOOKAHEAD;
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::Edit;

/// A token of `kind` that is not written, just before `next`.
pub(super) fn implied_before(next: Token, kind: T) -> Token {
    Token {
        kind,
        end: next.start,
        starts_line: false,
        ..next
    }
}

/// The first comparison in the condition that `tokens` start, looking into parentheses.
fn comparison_in(tokens: impl Iterator<Item = Token>) -> Option<Token> {
    let mut condition = tokens.take(MAX_LOOKAHEAD).take_while(|token| {
        !matches!(
            token.kind,
            T::And | T::Or | T::When | T::Then | T::Else | T::Implies | T::CaseMark | T::Bar
        )
    });
    condition.find(|token| token.kind.is_comparison())
}

/// The tokens before `index` on its line, nearest first.
fn earlier_on_line(tokens: &[Token], index: usize) -> impl Iterator<Item = Token> {
    let earlier = (0..index)
        .rev()
        .take_while(|&other| !tokens[other + 1].starts_line);
    earlier.map(|other| tokens[other])
}

/// The tokens after `index` on its line.
fn later_on_line(tokens: &[Token], index: usize) -> impl Iterator<Item = Token> {
    tokens[index + 1..]
        .iter()
        .copied()
        .take_while(|token| !token.starts_line)
}

/// Whether the arrow at `index` takes a field, as in `p->next`, rather than ending a guard.
fn takes_field(tokens: &[Token], index: usize) -> bool {
    let [.., before, arrow, field] = tokens[..(index + 2).min(tokens.len())] else {
        return false;
    };
    let is_called = tokens
        .get(index + 2)
        .is_some_and(|next| next.kind == T::OpenParen && field.touches(*next));
    let is_place = matches!(before.kind, T::Name | T::CloseBracket);
    let is_tight = before.touches(arrow) && arrow.touches(field);
    arrow.kind == T::Arrow && is_place && is_tight && field.kind == T::Name && !is_called
}

/// Whether the `^` at `index` stands between two conditions, and so is drawn for `∧`.
fn is_conjunction(tokens: &[Token], index: usize) -> bool {
    let Some(before) = comparison_in(earlier_on_line(tokens, index)) else {
        return false;
    };
    let next = tokens.get(index + 1).filter(|next| !next.starts_line);
    if next.is_none_or(|next| next.kind == T::Not) {
        return true;
    }
    let is_tight = |token: Token| {
        let at = tokens.partition_point(|other| other.start < token.start);
        at > 0 && tokens[at - 1].touches(token)
    };
    // In `0 < 2^k < n`, the power is what is compared.
    let is_power =
        is_tight(tokens[index]) && !is_tight(before) && tokens[index - 1].kind != T::CloseParen;
    let compares_numbers = index >= 3
        && tokens[index - 2] == before
        && [index - 3, index - 1]
            .iter()
            .all(|&operand| tokens[operand].kind == T::Int);
    let is_limit = next
        .is_some_and(|next| next.kind == T::OpenParen && tokens[index].touches(*next))
        && earlier_on_line(tokens, index).any(|token| token.kind == T::Subscript);
    let mut later =
        later_on_line(tokens, index).take_while(|token| token.kind != T::Comma || is_tight(*token));
    !is_power && !compares_numbers && !is_limit && comparison_in(&mut later).is_some()
}

impl Parser<'_> {
    /// The tokens of a definition's cases, with each doubtful one given its kind.
    ///
    /// `otherwise` becomes `Else` and a guard's arrow `Then`, which no expression takes in.
    pub(super) fn settle_words(&mut self, mut tokens: Vec<Token>) -> Vec<Token> {
        for index in 0..tokens.len() {
            tokens[index].kind = match tokens[index].kind {
                T::Otherwise => T::Else,
                T::Arrow if !takes_field(&tokens, index) => T::Then,
                T::Name if let Some(operator) = self.connective(&tokens, index) => operator,
                kind => kind,
            };
        }
        let mut settled = Vec::with_capacity(tokens.len());
        for index in 0..tokens.len() {
            if tokens[index].kind == T::Power
                && self.text(tokens[index]) != "**"
                && is_conjunction(&tokens, index)
            {
                tokens[index].kind = T::And;
            }
            let token = tokens[index];
            // `2n` and `2T(n/2)` are products.
            let follows_number =
                index > 0 && tokens[index - 1].kind == T::Int && tokens[index - 1].touches(token);
            let is_exponent =
                index > 1 && matches!(tokens[index - 2].kind, T::Power | T::Subscript);
            if follows_number && !is_exponent && matches!(token.kind, T::Name | T::OpenParen) {
                settled.push(implied_before(token, T::Times));
            }
            settled.push(token);
        }
        self.report_letters_for_or(&settled);
        settled
    }

    /// The operator that the word at `index` is, if it stands where no name can.
    fn connective(&self, tokens: &[Token], index: usize) -> Option<T> {
        let word = tokens[index];
        let operator = match self.text(word) {
            "y" | "e" | "Y" | "AND" | "And" | "Λ" => T::And,
            "o" | "ó" | "u" | "O" | "OR" | "Or" | "V" | "v" => T::Or,
            "no" | "NO" | "NOT" => T::Not,
            _ => return None,
        };
        let before = tokens[index.checked_sub(1)?];
        let next = *tokens.get(index + 1)?;
        let is_operand = next.kind.starts_operand() && next.kind != T::Otherwise;
        let is_infix_word = matches!(next.kind, T::Div | T::Mod | T::In);
        let is_applied = word.touches(next) && matches!(next.kind, T::OpenParen | T::OpenBracket);
        // A word that ends its line joins it to the next only if a condition comes before it.
        let is_joined =
            !next.starts_line || comparison_in(earlier_on_line(tokens, index)).is_some();
        let is_placed = if operator == T::Not {
            matches!(before.kind, T::When | T::And | T::Or)
        } else {
            before.kind.ends_value()
        };
        (is_placed && is_operand && is_joined && !is_infix_word && !is_applied).then_some(operator)
    }

    /// Reports every `V` that is written for `∨` in one message.
    fn report_letters_for_or(&mut self, tokens: &[Token]) {
        let is_letter =
            |token: &&Token| token.kind == T::Or && self.text(**token).eq_ignore_ascii_case("v");
        let letters: Vec<Token> = tokens.iter().filter(is_letter).copied().collect();
        let Some(&first) = letters.first() else {
            return;
        };
        let letter = self.text(first);
        let message = text!(
            "this is the letter `{letter}`; \"or\" is written `∨`, `||` or `or`",
            "esto es la letra `{letter}`; la disyunción se escribe `∨`, `||` u `or`"
        );
        let edits: Vec<Edit> = letters
            .iter()
            .map(|&letter| Edit::replace(self.span(letter), "∨"))
            .collect();
        let diagnostic = Diagnostic::error(Code::Syntax, self.span(first), message);
        self.report(diagnostic.with_safe_fix(write_instead("∨"), edits));
    }
}
