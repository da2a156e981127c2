//! The marks that have their own meaning inside a definition by cases.

use super::definitions::Definition;
use super::mathematics::Group;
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

/// Whether a `{` that could stand before a case opens a comment, given the `rest` of its line.
fn opens_comment(rest: &str, is_first: bool) -> bool {
    let has_dashes = (rest.starts_with("- ") && !rest.starts_with("- ∞")) || rest.contains("-}");
    let label = rest.split_once(':').map(|(label, _)| label.trim());
    let has_label = label.is_some_and(|label| label.chars().all(char::is_alphabetic));
    let is_closed = rest.matches('}').count() > rest.matches('{').count();
    let has_formula = rest.contains(|mark| "=<>≤≥≠+*(\\".contains(mark));
    has_dashes || has_label || (is_first && is_closed && !has_formula)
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
        if let Some(mark) = self.environment_mark() {
            return Some(mark);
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

    pub(super) fn near(&self) -> &'a str {
        let near = &self.rest()[..self.rest().floor_char_boundary(LOOK_AHEAD)];
        near.split('\n').next().unwrap_or(near)
    }

    /// The last tokens of this line, as many as a heading may have.
    pub(super) fn line_so_far(&self) -> &[Token] {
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
        // The sign may start the line below the name.
        let tokens = if self.starts_line {
            &self.lexed.tokens
        } else {
            self.line_so_far()
        };
        if rest.starts_with("==") || !is_heading(tokens) {
            return false;
        }
        let index = self.lexed.tokens.len();
        self.update_definition(|definition| definition.sign = Some(index));
        self.eat(sign)
    }

    /// Whether a case, or the first of them, may start here.
    fn may_start_case(&self) -> bool {
        self.starts_line || self.last_kind() == Some(T::Defines)
    }

    fn is_before_first_case(&self) -> bool {
        matches!(self.last_kind(), None | Some(T::Defines))
    }

    fn eat_case_mark(&mut self) -> bool {
        if self.rest().starts_with(is_case_mark) {
            self.eat_while(is_case_mark);
            return true;
        }
        let closes_cases = self
            .groups
            .last()
            .is_none_or(|&group| group == Group::Cases);
        if closes_cases && ["}", "\\}", "\\rbrace"].iter().any(|brace| self.eat(brace)) {
            self.groups.pop();
            return true;
        }
        if self.starts_line && self.eat_repeated_heading() {
            return true;
        }
        self.may_start_case() && (self.eat_opening_brace() || self.eat_drawn_brace())
    }

    /// Eats the heading, or just its `=`, that stands again before a later case.
    fn eat_repeated_heading(&mut self) -> bool {
        let Some(sign) = self.definition.as_ref().and_then(|open| open.sign) else {
            return false;
        };
        let heading = self.heading_text(sign);
        self.eat(heading) || (self.rest().starts_with("= ") && self.eat("="))
    }

    /// The text of the heading whose sign is token `sign`, that included.
    pub(super) fn heading_text(&self, sign: usize) -> &'a str {
        let tokens = &self.lexed.tokens;
        let first = tokens[..sign]
            .iter()
            .rfind(|token| token.starts_line)
            .unwrap_or(&tokens[0]);
        self.token_text(Token {
            end: tokens[sign].end,
            ..*first
        })
    }

    /// Eats the `/` or the `<` of a tall brace that is drawn with the keyboard's marks.
    fn eat_drawn_brace(&mut self) -> bool {
        let is_first = self.is_before_first_case();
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
        let is_first = self.is_before_first_case();
        let is_per_line = self
            .definition
            .as_ref()
            .is_some_and(|open| open.has_brace_per_line);
        if !(is_first || is_per_line) || opens_comment(inside, is_first) {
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
