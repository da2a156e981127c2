//! Finds the lines of a definition by cases, where braces, bars and some words mean other things.
//!
//! A definition has no keyword and no closer. It starts at a heading, `f(i, j) =`, where no
//! statement or guard can stand, and it ends before the first line that is no part of it.

use super::cases::is_lead_mark;
use super::headings::{
    has_kind, lead_lines, line_start, may_precede_case, may_start_heading, opens_cases,
    sign_is_below,
};
use super::{Lexed, Lexer, is_blank};
use crate::syntax::token::{Token, TokenKind as T};

/// What has been seen of the definition being lexed.
#[derive(Default)]
pub(super) struct Definition {
    /// The index of the heading's `=`.
    pub sign: Option<usize>,
    pub is_latex: bool,
    /// Whether the first case shares its line with a `{`, as each of the others then may.
    pub has_brace_per_line: bool,
    /// Whether the `\end` of the cases has passed.
    pub is_closed: bool,
}

/// Whether `line` starts a statement or a declaration, and so cannot be a case.
fn starts_code(line: &[Token], first_word: &str) -> bool {
    let second = line.get(1).map_or(T::EndOfText, |token| token.kind);
    let starts_with_keyword = match line[0].kind {
        T::Fun | T::Proc | T::Var | T::While | T::For | T::Do | T::Skip => true,
        T::Type | T::Syn | T::Enum | T::Tuple | T::Const | T::Spec | T::Implement => {
            second == T::Name
        }
        T::Name => second == T::OpenParen && matches!(first_word, "print" | "assert"),
        kind => kind.is_closer(),
    };
    // After a guard's word or a case's mark, `:=` is a slip for `=`.
    let mut later = line[1..].iter().map(|token| token.kind);
    let first_mark = later.find(|kind| matches!(kind, T::When | T::Assign));
    let assigns = first_mark == Some(T::Assign) && line[0].kind != T::CaseMark;
    starts_with_keyword || assigns || (line[0].kind == T::When && has_kind(line, T::Assign))
}

/// Whether `line` starts as only a case, or the rest of one, can.
fn starts_with_mark(line: &[Token]) -> bool {
    match line {
        [open, close, ..] if open.kind == T::OpenBracket => close.kind == T::CloseBracket,
        [first, ..] => matches!(
            first.kind,
            T::CaseMark | T::GuardBox | T::CloseParen | T::CloseBracket | T::Comma
        ),
        [] => false,
    }
}

/// The state of a definition at the end of the last line that is certainly a part of it.
#[derive(Clone, Copy)]
struct Accepted {
    offset: usize,
    tokens: usize,
    comments: usize,
    diagnostics: usize,
    /// The brackets that are open.
    depth: i32,
    /// Whether a case stands on that line with no indentation or mark, as the next one then may.
    is_flush: bool,
}

impl<'a> Lexer<'a> {
    /// Lexes the definition that starts here, if one does.
    pub(super) fn definition(&mut self) -> bool {
        if self.open_blocks.hold(self.indent) || self.awaits_value() {
            return false;
        }
        let lead_lines = self.lead_lines_here();
        let is_possible = lead_lines.is_some() || may_start_heading(self.rest());
        if is_possible && self.try_definition(|trial| trial.heading(lead_lines.unwrap_or(0))) {
            return true;
        }
        self.open_blocks.is_empty()
            && may_precede_case(self.rest())
            && self.try_definition(Lexer::damaged_heading)
    }

    /// Lexes a definition, if `heading` finds the start of one and gives its indentation.
    fn try_definition(&mut self, heading: impl FnOnce(&mut Lexer<'a>) -> Option<u16>) -> bool {
        let mut trial = self.trial();
        let indent = heading(&mut trial);
        if let Some(indent) = indent {
            trial.cases(indent);
        }
        self.unclosed_comments = trial.unclosed_comments;
        if indent.is_some() {
            self.adopt(trial);
        }
        indent.is_some()
    }

    /// Lexes a line that is no heading, and gives its indentation if the next can only be a case.
    fn damaged_heading(&mut self) -> Option<u16> {
        let indent = self.indent;
        self.line();
        let heading = &self.lexed.tokens;
        let has_brackets = heading.iter().any(|token| token.kind.depth_change() != 0);
        let is_code = [T::Assign, T::Ret, T::Proc, T::Var, T::Defines]
            .iter()
            .any(|&kind| has_kind(heading, kind));
        let is_named = heading
            .first()
            .is_some_and(|first| matches!(first.kind, T::Name | T::Fun | T::OpenParen));
        if is_code || !has_brackets || !is_named {
            return None;
        }
        let mut below = self.trial();
        below.next_line();
        if below.indent <= indent || below.lead_lines_here().is_some() {
            return None;
        }
        below.line();
        let (first, rest) = below.lexed.tokens.split_first()?;
        let has_guard = has_kind(rest, T::When) && !has_kind(rest, T::Arrow);
        let is_other = has_kind(rest, T::Assign) || has_kind(rest, T::Defines);
        let last = heading.len() - 1;
        self.update_definition(|definition| definition.sign = Some(last));
        ((has_guard || first.kind == T::CaseMark) && !is_other).then_some(indent)
    }

    fn lead_lines_here(&self) -> Option<usize> {
        let may_lead = self.indent > 0 && self.rest().starts_with(is_lead_mark);
        may_lead.then(|| lead_lines(self.rest())).flatten()
    }

    /// Whether the last token asks for a value, which the line that starts here then is.
    fn awaits_value(&self) -> bool {
        match self.lexed.tokens[..] {
            [.., before, last] if matches!(last.kind, T::Div | T::Mod | T::Min | T::Max) => {
                before.kind.ends_value() && !last.starts_line
            }
            [.., last] if last.kind == T::Colon => self.in_fold,
            [.., last] => {
                last.kind.awaits_value() || matches!(last.kind, T::If | T::Elif | T::While)
            }
            [] => false,
        }
    }

    /// A lexer that reads on from here as in a definition, and whose tokens may be thrown away.
    fn trial(&self) -> Lexer<'a> {
        Lexer {
            definition: Some(Definition::default()),
            in_formula: false,
            in_fold: false,
            groups: Vec::new(),
            lexed: Lexed::default(),
            ..*self
        }
    }

    fn adopt(&mut self, trial: Lexer<'a>) {
        self.push(T::DefinitionStart, self.offset);
        self.offset = trial.offset;
        self.lexed.append(trial.lexed);
        self.push(T::DefinitionEnd, self.offset);
        self.in_formula = false;
    }

    /// Lexes up to the end of the heading's line, and gives its indentation if it is a heading.
    fn heading(&mut self, lead_lines: usize) -> Option<u16> {
        for _ in 0..lead_lines {
            self.line();
            self.next_line();
        }
        let indent = self.indent;
        self.line();
        let lacks_sign = self.definition.as_ref()?.sign.is_none();
        if lacks_sign && lead_lines == 0 && sign_is_below(self.rest()) {
            self.next_line();
            self.line();
        }
        let sign = self.definition.as_ref()?.sign?;
        let rest = &self.lexed.tokens[sign + 1..];
        // `a(i) := 0` is an assignment with the wrong brackets.
        let assigns = self
            .token_text(self.lexed.tokens[sign])
            .starts_with([':', '≔']);
        let is_heading = self.open_blocks.admit(indent, rest) && (!assigns || opens_cases(rest));
        is_heading.then_some(indent)
    }

    fn line(&mut self) {
        while self.skip_blanks_on_line() {
            self.token();
        }
    }

    /// Lexes the lines that follow a heading indented by `indent`, as far as they belong to it.
    fn cases(&mut self, indent: u16) {
        let sign = self.definition.as_ref().and_then(|open| open.sign);
        let mut accepted = self.accept(sign.map_or(0, |sign| sign + 1), 0, false);
        let mut is_after_gap = false;
        while self.definition.as_ref().is_some_and(|open| !open.is_closed) && self.next_line() {
            let is_blank_line = line_start(self.rest()).chars().all(is_blank);
            if self.starts_other_definition(indent, is_after_gap) {
                break;
            }
            self.line();
            let line = &self.lexed.tokens[accepted.tokens..];
            let Some(first) = line.first() else {
                is_after_gap |= is_blank_line || self.indent <= indent;
                continue;
            };
            let is_set_off = first.indent > indent || starts_with_mark(line);
            let belongs = is_set_off
                || self.is_in_environment()
                || self.is_closed_here()
                || (!is_after_gap && self.is_flush_case(line, accepted));
            if !belongs || starts_code(line, self.token_text(*first)) {
                break;
            }
            accepted = self.accept(accepted.tokens, accepted.depth, !is_set_off);
            is_after_gap = false;
        }
        self.offset = self.text[..accepted.offset]
            .trim_end_matches(is_blank)
            .len();
        self.lexed.tokens.truncate(accepted.tokens);
        self.lexed.comments.truncate(accepted.comments);
        self.lexed.diagnostics.truncate(accepted.diagnostics);
    }

    fn is_closed_here(&self) -> bool {
        self.definition.as_ref().is_some_and(|open| open.is_closed)
    }

    /// Takes in the tokens from index `from`, before which `depth` brackets were open.
    fn accept(&self, from: usize, depth: i32, is_flush: bool) -> Accepted {
        let changes = self.lexed.tokens[from..].iter();
        Accepted {
            offset: self.offset,
            tokens: self.lexed.tokens.len(),
            comments: self.lexed.comments.len(),
            diagnostics: self.lexed.diagnostics.len(),
            depth: depth + changes.map(|token| token.kind.depth_change()).sum::<i32>(),
            is_flush,
        }
    }

    fn starts_other_definition(&self, indent: u16, is_after_gap: bool) -> bool {
        if is_after_gap && self.lead_lines_here().is_some() {
            return true;
        }
        if self.indent > indent || !may_start_heading(self.rest()) {
            return false;
        }
        if !is_after_gap && self.repeats_heading() {
            return false;
        }
        self.trial().heading(0).is_some()
    }

    /// Whether this line and the guarded one above it each start with the definition's heading.
    fn repeats_heading(&self) -> bool {
        let Some(sign) = self.definition.as_ref().and_then(|open| open.sign) else {
            return false;
        };
        let heading = self.heading_text(sign);
        let tokens = &self.lexed.tokens;
        let above = &tokens[tokens
            .iter()
            .rposition(|token| token.starts_line)
            .unwrap_or(0)..];
        let above_text = &self.text[(above[0].start - self.base) as usize..];
        let is_guarded = has_kind(above, T::When);
        is_guarded && above_text.starts_with(heading) && self.rest().starts_with(heading)
    }

    /// Whether `line`, which has no indentation or mark, goes on with the line straight above it.
    fn is_flush_case(&self, line: &[Token], above: Accepted) -> bool {
        let last = self.lexed.tokens[above.tokens - 1].kind;
        let is_awaited = last.awaits_value() || matches!(last, T::Defines | T::CaseMark);
        let is_guard_word = |token: &Token| matches!(token.kind, T::When | T::Otherwise);
        let has_guard = !is_guard_word(&line[0]) && line.iter().any(is_guard_word);
        is_awaited || has_guard || above.is_flush || above.depth > 0
    }
}
