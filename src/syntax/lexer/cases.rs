//! The marks and words that have their own meaning inside a definition by cases.

use super::definitions::Definition;
use super::mathematics::Group;
use super::words::is_word_character;
use super::{Lexer, is_blank, skip_inline_blanks};
use crate::syntax::token::{Token, TokenKind as T};

const MAX_HEADING_TOKENS: usize = 100;
/// How much of a line decides what a brace, a bar or a parenthesis on it is.
const LOOK_AHEAD: usize = 400;

const DEFINING_SIGNS: [&str; 10] = [
    "=",
    ":=",
    "≔",
    "≡",
    "≐",
    "≜",
    "\\equiv",
    "\\doteq",
    "\\coloneqq",
    "\\triangleq",
];

const GUARD_WORDS: [&str; 7] = ["else if", "sino si", "elif", "if", "when", "si", "cuando"];

const OTHERWISE: [&str; 17] = [
    "otherwise",
    "else",
    "in other case",
    "en otro caso",
    "en otros casos",
    "en cualquier otro caso",
    "en todo otro caso",
    "en caso contrario",
    "en el caso contrario",
    "en los demás casos",
    "en el resto de los casos",
    "caso contrario",
    "de lo contrario",
    "de otro modo",
    "otro caso",
    "c.c.",
    "e.o.c.",
];

/// The ways to say `otherwise` that could also be a name, or the start of a guard.
const SHORT_OTHERWISE: [&str; 7] = ["si no", "sino", "c.c", "c/c", "cc", "e.o.c", "eoc"];

/// Whether `character` is a piece of a tall brace or bar, or a bullet.
pub(super) fn is_case_mark(character: char) -> bool {
    matches!(character, '⎛'..='⎱' | '─'..='╿' | '•' | '｛')
}

/// Whether `character` may start a case that stands above its heading.
pub(super) fn is_lead_mark(character: char) -> bool {
    is_case_mark(character) || "{|/".contains(character)
}

/// Whether `tokens` are a name, perhaps with a subscript, and one list in parentheses.
fn is_heading(tokens: &[Token]) -> bool {
    let [name, rest @ ..] = tokens else {
        return false;
    };
    let mut depth = 0;
    let mut outside = Vec::new();
    for token in rest {
        if depth == 0 {
            outside.push(token.kind);
        }
        depth += token.kind.depth_change();
    }
    // LaTeX's `&` may stand before the sign.
    let outside = outside.strip_suffix(&[T::Comma]).unwrap_or(&outside);
    let has_parameters = matches!(outside, [T::OpenParen] | [T::Subscript, _, T::OpenParen]);
    name.kind.can_be_name() && depth == 0 && has_parameters
}

/// The text after `phrase`, if `text` starts with it in any letter case and with any spacing.
fn after_phrase<'a>(mut text: &'a str, phrase: &str) -> Option<&'a str> {
    for (index, word) in phrase.split(' ').enumerate() {
        if index > 0 {
            text = text.trim_start_matches([' ', '\t', '\u{a0}', '\\', ',', ';', '~']);
        }
        let (written, rest) = text.split_at_checked(word.len())?;
        if !written.eq_ignore_ascii_case(word) || rest.starts_with(is_word_character) {
            return None;
        }
        text = rest;
    }
    Some(text)
}

/// Whether `text` starts with two words that no expression has side by side.
fn starts_with_words(text: &str) -> bool {
    let is_word = |word: &str| {
        let is_keyword = T::of_word(word) != T::Name || GUARD_WORDS.contains(&word);
        word.chars().count() > 1 && word.chars().all(char::is_alphabetic) && !is_keyword
    };
    let mut words = text.split([' ', ')']).filter(|word| !word.is_empty());
    words.next().is_some_and(is_word) && words.next().is_some_and(is_word)
}

impl<'a> Lexer<'a> {
    /// Eats the token here, if it is one that only a definition has.
    pub(super) fn case_token(&mut self) -> Option<T> {
        let has_sign = self.definition.as_ref()?.sign.is_some();
        if !has_sign && self.eat_defining_sign() {
            return Some(T::Defines);
        }
        if self.starts_remark() {
            self.offset += self.rest().find('\n').unwrap_or(self.rest().len());
            self.offset = self.text[..self.offset].trim_end_matches(is_blank).len();
            return Some(T::Comment);
        }
        if self.eat_case_mark() {
            return Some(T::CaseMark);
        }
        self.case_word()
            .or_else(|| self.arrow())
            .or_else(|| self.bar())
            .or_else(|| self.ampersand())
    }

    pub(super) fn update_definition(&mut self, update: impl FnOnce(&mut Definition)) {
        if let Some(definition) = &mut self.definition {
            update(definition);
        }
    }

    pub(super) fn is_latex(&self) -> bool {
        self.definition.as_ref().is_some_and(|open| open.is_latex)
    }

    fn near(&self) -> &'a str {
        let near = &self.rest()[..self.rest().floor_char_boundary(LOOK_AHEAD)];
        near.split('\n').next().unwrap_or(near)
    }

    /// The last tokens of this line, as many as a heading may have.
    fn line_so_far(&self) -> &[Token] {
        let tokens = &self.lexed.tokens;
        let near = &tokens[tokens.len().saturating_sub(MAX_HEADING_TOKENS)..];
        let first = near.iter().rposition(|token| token.starts_line);
        if self.starts_line {
            &[]
        } else {
            &near[first.unwrap_or(0)..]
        }
    }

    fn eat_defining_sign(&mut self) -> bool {
        let rest = self.rest();
        let Some(sign) = DEFINING_SIGNS.iter().find(|sign| rest.starts_with(*sign)) else {
            return false;
        };
        if rest.starts_with("==") || !is_heading(self.line_so_far()) {
            return false;
        }
        let index = self.lexed.tokens.len();
        self.update_definition(|definition| definition.sign = Some(index));
        self.eat(sign)
    }

    /// Whether the rest of the line is a note on a case, as in `-- no coins` or `(base case)`.
    fn starts_remark(&self) -> bool {
        let last = self.last_kind();
        let is_closed = self.definition.as_ref().is_some_and(|open| open.is_closed);
        let Some(first) = self.peek() else {
            return false;
        };
        if is_closed {
            return first == ',' || first.is_alphabetic() || self.rest().starts_with("\\forall");
        }
        if first == '%' {
            return self.is_latex() && (self.starts_line || last == Some(T::CaseMark));
        }
        if !"(-<=←→⇒".contains(first) {
            return false;
        }
        let line = self.near().trim_end();
        if line.starts_with("-- ") {
            return true;
        }
        let is_guard_word = |token: &Token| matches!(token.kind, T::When | T::Otherwise | T::Arrow);
        let words =
            skip_inline_blanks(line.trim_start_matches(['(', '-', '<', '=', '>', '←', '→', '⇒']));
        let is_remark_mark = matches!(first, '(' | '←' | '→' | '⇒')
            || ["<-", "->", "-->", "=>"]
                .iter()
                .any(|arrow| line.starts_with(arrow));
        is_remark_mark && starts_with_words(words) && self.line_so_far().iter().any(is_guard_word)
    }

    /// Whether a case, or the first of them, may start here.
    fn may_start_case(&self) -> bool {
        self.starts_line || self.last_kind() == Some(T::Defines)
    }

    fn eat_case_mark(&mut self) -> bool {
        if self.eat_row_break() || self.eat_environment_mark() {
            return true;
        }
        if self.rest().starts_with(is_case_mark) {
            self.eat_while(is_case_mark);
            return true;
        }
        let closes_cases = self
            .groups
            .last()
            .is_none_or(|&group| group == Group::Cases);
        if closes_cases && (self.eat("}") || self.eat("\\}")) {
            self.groups.pop();
            return true;
        }
        self.may_start_case() && (self.eat_opening_brace() || self.eat_drawn_brace())
    }

    /// Eats the `/` or the `<` of a tall brace that is drawn with the keyboard's marks.
    fn eat_drawn_brace(&mut self) -> bool {
        let is_first = self.lexed.tokens.is_empty() || self.last_kind() == Some(T::Defines);
        let after = self.rest().strip_prefix(['/', '<']);
        let is_alone = after.is_some_and(|after| after.starts_with(is_blank));
        self.offset += usize::from(is_first && is_alone);
        is_first && is_alone
    }

    fn eat_opening_brace(&mut self) -> bool {
        let line = self.near();
        let Some(inside) = ["{", "\\{", "\\lbrace"]
            .iter()
            .find_map(|brace| line.strip_prefix(brace))
        else {
            return false;
        };
        let is_first = self.lexed.tokens.is_empty() || self.last_kind() == Some(T::Defines);
        let is_expected = is_first
            || self
                .definition
                .as_ref()
                .is_some_and(|open| open.has_brace_per_line);
        let is_closed = inside.matches('}').count() > inside.matches('{').count();
        let has_formula = inside.contains(['=', '<', '>', '≤', '≥', '≠', '+', '*', '(', '\\']);
        let is_label = inside
            .split_once(':')
            .is_some_and(|(label, _)| label.trim().chars().all(char::is_alphabetic));
        let is_comment = inside.starts_with("- ") && !inside.starts_with("- ∞")
            || inside.contains("-}")
            || is_label
            || (is_closed && is_first && !has_formula);
        if !is_expected || is_comment {
            return false;
        }
        let shares_line = !skip_inline_blanks(inside).is_empty();
        self.update_definition(|definition| definition.has_brace_per_line |= shares_line);
        if self.groups.last() != Some(&Group::Cases) {
            self.groups.push(Group::Cases);
        }
        self.offset += line.len() - inside.len();
        true
    }

    fn case_word(&mut self) -> Option<T> {
        let rest = self.rest();
        if !rest.starts_with(|first: char| first.is_ascii_alphabetic()) {
            return None;
        }
        let after_any =
            |phrases: &[&str]| phrases.iter().find_map(|phrase| after_phrase(rest, phrase));
        let is_after_guard = self.follows_operand();
        let (kind, after) = if let Some(after) = after_any(&SHORT_OTHERWISE)
            && self.is_otherwise_before(after)
        {
            (T::Otherwise, after)
        } else if let Some(after) = after_any(&GUARD_WORDS)
            && self.is_guard_word_before(after)
        {
            (T::When, after)
        } else if let Some(after) = after_any(&OTHERWISE) {
            (T::Otherwise, after)
        } else if is_after_guard && let Some(after) = after_any(&["for", "para"]) {
            (T::When, after)
        } else if let Some(after) = after_any(&["then", "entonces"]) {
            (T::Arrow, after)
        } else {
            (
                T::CaseMark,
                rest.strip_prefix("fi")
                    .filter(|after| self.is_closer_before(after))?,
            )
        };
        self.move_to(after);
        Some(kind)
    }

    /// Whether the last token is an operator or a dot, so that a word here is a name.
    fn is_in_expression(&self) -> bool {
        let is_separator = |kind| matches!(kind, T::Comma | T::Arrow | T::Implies | T::When);
        let last = self.last_kind().filter(|_| !self.starts_line);
        last.is_some_and(|kind| {
            let is_operator = kind.awaits_value() && kind != T::OpenParen && !is_separator(kind);
            // A value may go on below its guard, so that an operator and a gap come before that.
            let is_after_gap = self.text[..self.offset].ends_with("  ");
            kind == T::Dot || (is_operator && !is_after_gap)
        })
    }

    fn is_otherwise_before(&self, after: &str) -> bool {
        let next = skip_inline_blanks(after);
        let is_spaced = next.len() < after.len();
        let ends_case = next.is_empty()
            || next.starts_with(['\n', '\\', '}', '{', '$', '#', '→', '⇒', '⟶'])
            || ["//", "->", "--", "=>"]
                .iter()
                .any(|mark| next.starts_with(mark))
            || (next.starts_with([')', ',', ';', '.']) && (is_spaced || self.follows_operand()))
            || (next.starts_with([')', ',', ':']) && self.rest().starts_with(['s', 'S']));
        ends_case && !self.is_in_expression()
    }

    /// `si` may also be `s` at index `i`.
    fn is_guard_word_before(&self, after: &str) -> bool {
        let next = skip_inline_blanks(after);
        let is_operand = next.starts_with([
            '+', '*', '/', '=', '<', '>', '≤', '≥', '≠', ')', ']', '∧', '∨',
        ]) || next.starts_with("- ")
            || (next.starts_with(',') && !self.follows_operand())
            || (after.starts_with("  ") && self.last_kind() == Some(T::When));
        let is_comment = next.starts_with("//") || next.starts_with("/*");
        (is_comment || !is_operand) && !self.is_in_expression()
    }

    /// `fi` closes `if … then … else`, unless it is `f` at index `i`. The lexer cannot see which.
    fn is_closer_before(&self, after: &str) -> bool {
        !after.starts_with(is_word_character) && (self.starts_line || self.follows_operand())
    }

    /// An arrow of any length or shape. One with a double shaft may also be an implication.
    fn arrow(&mut self) -> Option<T> {
        let rest = self.rest();
        let (kind, after) = if let Some(after) = rest.strip_prefix(['↦', '⟼', '➔', '➜', '➝', '⇨'])
        {
            (T::Arrow, after)
        } else if rest.starts_with(['-', '−', '–', '—']) {
            let shaft = self.near().trim_start_matches(['-', '−', '–', '—']);
            let after = &rest[self.near().len() - shaft.len()..];
            (T::Arrow, after.strip_prefix(['>', '→'])?)
        } else {
            (
                T::Implies,
                rest.strip_prefix("=>").or(rest.strip_prefix("==>"))?,
            )
        };
        self.move_to(after);
        Some(kind)
    }

    /// A bar, which marks a case, encloses an absolute value or separates.
    fn bar(&mut self) -> Option<T> {
        let rest = self.rest();
        let after = rest.strip_prefix(['|', '∣']).or(rest.strip_prefix("\\|"))?;
        let kind = if self.groups.last() == Some(&Group::Bars) {
            self.groups.pop();
            T::CloseParen
        } else if after.starts_with('|') {
            return None;
        } else if !self.follows_operand() && self.encloses_in_bars(rest.len() - after.len()) {
            self.groups.push(Group::Bars);
            T::OpenParen
        } else if self.may_start_case() {
            T::CaseMark
        } else {
            T::Bar
        };
        self.move_to(after);
        Some(kind)
    }

    /// Whether the bar of `length` bytes here has a partner, and the two hug what they enclose.
    fn encloses_in_bars(&self, length: usize) -> bool {
        let Some((inside, _)) = self.near()[length..].split_once(['|', '∣']) else {
            return false;
        };
        let is_tight = !inside.starts_with(is_blank) && !inside.ends_with(is_blank);
        is_tight || (self.is_latex() && inside.ends_with("\\right"))
    }

    /// `&` separates LaTeX's columns, as a comma would. Anywhere else it is "and".
    fn ampersand(&mut self) -> Option<T> {
        let is_escaped = self.rest().starts_with("\\&");
        if !is_escaped && self.byte(0) != b'&' {
            return None;
        }
        let is_in_heading = self.last_kind() == Some(T::CloseParen)
            && skip_inline_blanks(&self.rest()[1..]).starts_with('=');
        while self.eat("&") || self.eat("\\&") {}
        let is_column = !is_escaped && (self.is_in_environment() || is_in_heading);
        Some(if is_column { T::Comma } else { T::And })
    }
}
