//! Braces, subscripts and words as mathematics has them, in folds and in definitions.

use super::words::{is_word_character, normalize_word};
use super::{Lexer, skip_inline_blanks};
use crate::syntax::ast::FoldOp;
use crate::syntax::token::TokenKind as T;

/// How much of a subscript is read to tell a fold's head from a comment.
const MAX_HEAD_BYTES: usize = 200;

/// What an open brace or bar stands for, which decides what its partner is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Group {
    /// A parenthesis, as in `d_{i-1}` or `max{a, b}`.
    Bracket,
    /// Nothing, as in `\text{si}`.
    Font,
    /// The brace before the cases.
    Cases,
    /// `\begin{cases}` and its like.
    Environment,
    /// Such an environment after `\min` or `\max`.
    Arguments,
    /// `|x|`
    Bars,
}

/// Whether `character` is written small and low, as in `dᵢ₋₁`.
pub(in crate::syntax) fn is_subscript(character: char) -> bool {
    matches!(character, '₀'..='₋' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ')
}

/// The fold that `word` names, where a variable and its range follow it.
pub(in crate::syntax) fn fold_operator(word: &str) -> Option<FoldOp> {
    Some(match word.trim_start_matches('\\') {
        "forall" | "∀" | "bigwedge" | "⋀" => FoldOp::Forall,
        "exists" | "∃" | "bigvee" | "⋁" => FoldOp::Exists,
        "sum" | "Σ" | "∑" | "Sigma" => FoldOp::Sum,
        "product" | "prod" | "Π" | "∏" | "Pi" => FoldOp::Product,
        "min" | "mín" | "Min" | "Mín" | "MIN" => FoldOp::Min,
        "max" | "máx" | "Max" | "Máx" | "MAX" => FoldOp::Max,
        "count" => FoldOp::Count,
        _ => return None,
    })
}

/// The keyword that a definition's author means by `word`, unless the program declares it.
fn synonym(word: &str, is_applied: bool) -> Option<T> {
    Some(match word.to_lowercase().as_str() {
        "mín" => T::Min,
        "máx" => T::Max,
        "min" | "minimo" | "mínimo" if is_applied => T::Min,
        "max" | "maximo" | "máximo" if is_applied => T::Max,
        "oo" | "infty" => T::Infinity,
        "verdadero" => T::True,
        "falso" => T::False,
        _ => return None,
    })
}

impl<'a> Lexer<'a> {
    pub(super) fn is_in_mathematics(&self) -> bool {
        self.in_fold || self.definition.is_some()
    }

    pub(super) fn is_in_environment(&self) -> bool {
        self.groups.first() == Some(&Group::Environment)
            || self.groups.get(1) == Some(&Group::Environment)
    }

    /// Notes whether the token of `kind` that is about to be added shows that a fold has begun.
    pub(super) fn note_fold(&mut self, kind: T) {
        self.in_fold |= match (&self.lexed.tokens[..], kind) {
            (_, T::Quantifier) => true,
            ([.., operator, variable], T::In | T::Member) => {
                variable.kind == T::Name && fold_operator(self.token_text(*operator)).is_some()
            }
            _ => false,
        };
    }

    /// Eats the token here, if it is one that only a fold or a definition has.
    pub(super) fn mathematics_token(&mut self) -> Option<T> {
        if self.byte(0) == b'_' && self.starts_subscript() {
            self.offset += 1;
            return Some(T::Subscript);
        }
        if (self.byte(0) == b'{' && self.brace_opens_group() && self.eat("{")) || self.eat("\\{") {
            self.groups.push(Group::Bracket);
            return Some(T::OpenParen);
        }
        if self.groups.last() == Some(&Group::Bracket) && (self.eat("}") || self.eat("\\}")) {
            self.groups.pop();
            return Some(T::CloseParen);
        }
        let kind = match self.peek()? {
            '⌊' | '⌈' => T::OpenParen,
            '⌋' | '⌉' => T::CloseParen,
            _ => return None,
        };
        self.offset += '⌊'.len_utf8();
        Some(kind)
    }

    fn starts_subscript(&self) -> bool {
        let follows_name =
            self.text[..self.offset].ends_with(|last| last == '}' || is_word_character(last));
        let follows_symbol = self.last_kind() == Some(T::Quantifier);
        matches!(self.byte(1), b'{' | b'(') || follows_name || follows_symbol
    }

    /// Whether the `{` here groups, rather than opening a comment.
    fn brace_opens_group(&self) -> bool {
        let Some(last) = self.last_kind() else {
            return false;
        };
        if self.rest().starts_with("{- ") {
            return false;
        }
        // The second brace of `\frac{a}{b}` touches the first.
        let touches_group = self.text[..self.offset].ends_with('}') && last == T::CloseParen;
        let is_awaited = matches!(
            last,
            T::Subscript
                | T::Quantifier
                | T::Power
                | T::Fraction
                | T::In
                | T::Member
                | T::NotMember
                | T::Min
                | T::Max
        );
        !self.starts_line && (is_awaited || touches_group || self.is_latex())
    }

    /// The kind of the word that began at `start`, which may end earlier or later in mathematics.
    pub(super) fn mathematical_word(&mut self, start: usize, kind: T) -> T {
        let word = &self.text[start..self.offset];
        if let Some(operator) = self.glued_fold_operator(word) {
            self.offset = start + operator.len();
            self.in_fold = true;
        } else if self.is_in_mathematics() {
            self.eat_rest_of_name(word);
        } else {
            return kind;
        }
        let whole = &self.text[start..self.offset];
        let kind = if whole == word {
            kind
        } else {
            T::of_word(whole)
        };
        let has_sign = self
            .definition
            .as_ref()
            .is_some_and(|open| open.sign.is_some());
        if kind != T::Name || !has_sign {
            return kind;
        }
        let word = normalize_word(whole);
        let is_applied = skip_inline_blanks(self.rest()).starts_with(['(', '{', '}', '_', '\\']);
        match synonym(&word, is_applied) {
            Some(keyword) if !self.rereading.names.contains(&*word) => {
                self.lexed.assumed_words.insert(word.into());
                keyword
            }
            _ => kind,
        }
    }

    /// The operator that starts `word`, in `min_{q ∈ s}`, in `⟨Σi` and in the pasted `minq∈s`.
    fn glued_fold_operator(&self, word: &'a str) -> Option<&'a str> {
        let is_operator = |stem: &&str| fold_operator(stem).is_some();
        if self.byte(0) == b'{' {
            let near = &self.rest()[..self.rest().floor_char_boundary(MAX_HEAD_BYTES)];
            let head = near.split('}').next().unwrap_or(near);
            let is_head = head.contains(['∈', '=', '<', '≤', '\\']) || head.contains(" in ");
            return word
                .strip_suffix('_')
                .filter(is_operator)
                .filter(|_| is_head);
        }
        if !self.is_in_mathematics() {
            return None;
        }
        let stem = word.strip_suffix(|last: char| last.is_ascii_lowercase())?;
        let is_bound = skip_inline_blanks(self.rest()).starts_with(['∈', ':', ',']);
        let operator = Some(stem.strip_suffix('_').unwrap_or(stem)).filter(is_operator)?;
        let is_pasted =
            skip_inline_blanks(self.rest()).starts_with('∈') && self.definition.is_some();
        (is_pasted || (is_bound && matches!(operator, "Σ" | "Π"))).then_some(operator)
    }

    /// Takes in LaTeX's `\_`, a number in braces and the signs of `dᵢ₋₁`, and gives back the `_` of
    /// any other subscript in brackets.
    fn eat_rest_of_name(&mut self, word: &str) {
        while self.eat("\\_") {
            self.eat_while(is_word_character);
        }
        if word.ends_with(is_subscript) {
            self.eat_while(is_subscript);
            while self
                .rest()
                .strip_prefix(',')
                .is_some_and(|next| next.starts_with(is_subscript))
            {
                self.offset += 1;
                self.eat_while(is_subscript);
            }
        }
        let has_subscript = word.len() > 1 && self.text[..self.offset].ends_with('_');
        if !has_subscript || !matches!(self.byte(0), b'{' | b'(') {
            return;
        }
        let digits = self.rest()[1..].trim_start_matches(|digit: char| digit.is_ascii_digit());
        match digits.strip_prefix('}') {
            Some(after) if self.byte(0) == b'{' => self.move_to(after),
            _ => self.offset -= 1,
        }
    }
}
