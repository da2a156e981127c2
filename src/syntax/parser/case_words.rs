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

/// The index of the bracket that the last of `tokens` closes, if it is near.
fn opener_of_last(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    (0..tokens.len()).rev().take(MAX_LOOKAHEAD).find(|&index| {
        depth += tokens[index].kind.depth_change();
        depth == 0
    })
}

/// Marks the `-`, `*`, `(` or `[` that every case starts with, as a bullet or a piece of a brace.
fn mark_bullets(tokens: &mut [Token]) {
    let mut lines: Vec<&mut [Token]> = tokens.chunk_by_mut(|_, next| !next.starts_line).collect();
    let [first, _, ..] = &lines[..] else {
        return;
    };
    let mark = first[0].kind;
    let has_bullet = |line: &[Token]| {
        let depth: i32 = line.iter().map(|token| token.kind.depth_change()).sum();
        let is_apart = line.get(1).is_some_and(|next| !line[0].touches(*next));
        line[0].kind == mark && is_apart && depth == mark.depth_change()
    };
    let may_be_bullet = matches!(mark, T::Minus | T::Star | T::OpenParen | T::OpenBracket);
    if may_be_bullet && lines.iter().all(|line| has_bullet(line)) {
        for line in &mut lines {
            line[0].kind = T::CaseMark;
        }
    }
}

/// Drops the parentheses of `(si x > 0)` and `(en otro caso)` at the end of a line.
fn unwrap_guards(tokens: &mut Vec<Token>) {
    for index in 1..tokens.len().saturating_sub(1) {
        let opens_guard = tokens[index].kind == T::OpenParen
            && matches!(tokens[index + 1].kind, T::When | T::Else);
        if !opens_guard
            || !tokens[index - 1].kind.ends_value() && tokens[index - 1].kind != T::Comma
        {
            continue;
        }
        let mut depth = 1;
        let distance = later_on_line(tokens, index)
            .take(MAX_LOOKAHEAD)
            .position(|token| {
                depth += token.kind.depth_change();
                depth == 0
            });
        if let Some(distance) = distance {
            tokens[index].kind = T::Comment;
            tokens[index + 1].starts_line |= tokens[index].starts_line;
            tokens[index + 1 + distance].kind = T::Comment;
        }
    }
    tokens.retain(|token| token.kind != T::Comment);
}

/// Whether the `^` at `index` stands between two conditions, and so is drawn for `∧`.
fn is_conjunction(text: &str, tokens: &[Token], index: usize) -> bool {
    let Some(before) = comparison_in(earlier_on_line(tokens, index)) else {
        return false;
    };
    let base = tokens[index - 1];
    if base.kind == T::CloseParen
        && let Some(opener) = opener_of_last(&tokens[..index])
    {
        // The `^{n}` after `_{i=1}` is a limit, and nobody raises a condition to a power.
        if opener > 0
            && tokens[opener - 1].kind == T::Subscript
            && tokens[opener].start < before.start
        {
            return false;
        }
        if tokens[opener].start < before.start {
            return true;
        }
    }
    let compared = (index >= 3 && tokens[index - 2] == before).then(|| tokens[index - 3]);
    if compared.is_some() && matches!(&text[base.range()], "0" | "1") {
        return true;
    }
    let mut later = later_on_line(tokens, index).peekable();
    if later.peek().is_none_or(|next| next.kind == T::Not) {
        return true;
    }
    // In `0 < 2^k < n`, the power is what is compared.
    let is_tight = |token: Token| !text[..token.start as usize].ends_with(char::is_whitespace);
    let is_power = is_tight(tokens[index]) && !is_tight(before);
    let compares_numbers = base.kind == T::Int && compared.is_some_and(|left| left.kind == T::Int);
    !is_power && !compares_numbers && comparison_in(until_comma(later)).is_some()
}

/// `tokens` up to the first comma that no bracket encloses.
fn until_comma(tokens: impl Iterator<Item = Token>) -> impl Iterator<Item = Token> {
    let mut depth = 0;
    tokens.take_while(move |token| {
        depth += token.kind.depth_change();
        depth > 0 || token.kind != T::Comma
    })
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
        mark_bullets(&mut tokens);
        unwrap_guards(&mut tokens);
        let mut settled = Vec::with_capacity(tokens.len());
        for index in 0..tokens.len() {
            if tokens[index].kind == T::Power
                && self.text(tokens[index]) != "**"
                && is_conjunction(&self.source.text, &tokens, index)
            {
                tokens[index].kind = T::And;
            }
            let token = tokens[index];
            if self.is_factor(&tokens[..index], token) {
                settled.push(implied_before(token, T::Times));
            }
            settled.push(token);
        }
        self.report_letters_for_or(&settled);
        settled
    }

    /// Whether `token` multiplies the last of `before`, as in `2n`, `2T(n/2)` and `q d_i`.
    fn is_factor(&self, before: &[Token], token: Token) -> bool {
        let Some((&last, earlier)) = before.split_last() else {
            return false;
        };
        let mark = earlier.last().map(|mark| mark.kind);
        let is_script = matches!(mark, Some(T::Power | T::Subscript));
        if is_script || token.starts_line {
            return false;
        }
        if last.kind == T::Int {
            return last.touches(token) && matches!(token.kind, T::Name | T::OpenParen);
        }
        // Other names side by side are more likely a value and its guard, or words.
        let is_letter = |word: Token| {
            word.kind == T::Name
                && self
                    .text(word)
                    .split('_')
                    .next()
                    .is_some_and(|stem| stem.chars().count() == 1)
        };
        let gap = &self.source.text[last.end as usize..token.start as usize];
        is_letter(last)
            && is_letter(token)
            && matches!(gap, " " | "\\,")
            && matches!(mark, Some(T::Plus | T::Minus))
            && self.text(token).contains('_')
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
