//! Tests of whether a line may be the heading of a definition, by its text and by its place.

use super::cases::{is_case_mark, is_lead_mark};
use super::skip_inline_blanks;
use crate::syntax::token::{Token, TokenKind as T};

/// How much of a line is searched for a heading.
const MAX_HEADING_BYTES: usize = 400;
/// How many cases may stand above a heading that is centred beside them.
const MAX_LEAD_LINES: usize = 12;

/// A count of the open blocks, good enough to tell a heading from a guard or a slip in a routine.
#[derive(Clone, Copy, Default)]
pub(super) struct OpenBlocks {
    is_in_routine: bool,
    /// The conditionals and loops. A chain of `else if` counts too many, never too few.
    statements: u32,
    /// How many of them follow an `else`, and so may need no closer.
    links: u32,
    /// The indentation of the outermost block.
    indent: u16,
}

impl OpenBlocks {
    pub fn note(&mut self, token: Token, follows_else: bool) {
        match token.kind {
            T::Fun | T::Proc => {
                *self = OpenBlocks {
                    is_in_routine: true,
                    indent: token.indent,
                    ..OpenBlocks::default()
                };
            }
            T::EndFun | T::EndProc | T::EndSpec => *self = OpenBlocks::default(),
            T::If | T::Do => {
                if self.is_empty() {
                    self.indent = token.indent;
                }
                self.statements += 1;
                self.links += u32::from(follows_else && token.kind == T::If);
            }
            T::Fi | T::Od => {
                self.statements = self.statements.saturating_sub(1);
                self.links = self.links.min(self.statements);
            }
            _ => {}
        }
    }

    /// Whether a line indented by `indent` is certainly among the statements of a block.
    pub fn hold(self, indent: u16) -> bool {
        self.statements > 0 && indent > self.indent
    }

    pub fn is_empty(self) -> bool {
        !self.is_in_routine && self.statements == 0
    }

    /// Whether a line that starts like a heading is one, given the tokens after its `=`.
    pub fn admit(self, indent: u16, rest: &[Token]) -> bool {
        if self.is_empty() {
            return true;
        }
        let is_outside = indent <= self.indent;
        if self.statements > 0 {
            let may_be_guard = has_kind(rest, T::Arrow);
            return self.statements == self.links && is_outside && !may_be_guard;
        }
        is_outside || opens_cases(rest)
    }
}

/// Whether the tokens after a heading's `=`, on its line, can only begin a list of cases.
pub(super) fn opens_cases(rest: &[Token]) -> bool {
    let is_mark = |token: &Token| matches!(token.kind, T::When | T::CaseMark);
    rest.iter().all(|token| token.kind == T::OpenParen) || rest.iter().any(is_mark)
}

/// The start of the first line of `text`, as far as a heading may reach.
pub(super) fn line_start(text: &str) -> &str {
    let near = &text[..text.floor_char_boundary(MAX_HEADING_BYTES)];
    near.split('\n').next().unwrap_or(near)
}

/// The text after the sign of what may be a heading. Most lines fail this test without being lexed.
fn after_heading(line: &str) -> Option<&str> {
    let (name, rest) = line.split_once('(')?;
    let (_, rest) = rest.split_once(')')?;
    let (_, rest) = rest.split_once(['=', '≡', '≐', '≜', '≔', '\\'])?;
    (!name.contains([':', '=', '"', '|']) && !name.trim().is_empty()).then_some(rest)
}

/// Whether `text` may start with a heading, whose sign may be on the next line.
pub(super) fn may_start_heading(text: &str) -> bool {
    let line = line_start(text);
    after_heading(line).is_some()
        || (line.trim_end().ends_with(')') && sign_is_below(&text[line.len()..]))
}

/// Whether the line after the end of line at the start of `text` starts with `=`.
pub(super) fn sign_is_below(text: &str) -> bool {
    let below = text.strip_prefix('\n').map(skip_inline_blanks);
    below.is_some_and(|below| below.starts_with('='))
}

/// Whether the second line of `text` may be a case. Most fail this test without being lexed.
pub(super) fn may_precede_case(text: &str) -> bool {
    let below = text[line_start(text).len()..].strip_prefix('\n');
    let case = skip_inline_blanks(below.map_or("", line_start));
    case.starts_with("| ") || case.contains(" si ") || case.contains(" if ")
}

/// How many cases at the start of `text` stand above their heading, if any do.
pub(super) fn lead_lines(mut text: &str) -> Option<usize> {
    for count in 0..=MAX_LEAD_LINES {
        let line = line_start(text);
        if !skip_inline_blanks(line).starts_with(is_lead_mark) {
            let body = skip_inline_blanks(after_heading(line)?);
            let is_beside = body.starts_with(|mark| is_case_mark(mark) || "{|<".contains(mark));
            return (count > 0 && is_beside).then_some(count);
        }
        let is_comment = line.contains('}') || line.contains("//") || line.contains("/*");
        if is_comment && count == 0 {
            return None;
        }
        text = text.get(line.len() + 1..)?;
    }
    None
}

pub(super) fn has_kind(tokens: &[Token], kind: T) -> bool {
    tokens.iter().any(|token| token.kind == kind)
}
