//! What each line inherits from those above it, worked out as far down as anyone has looked.

use std::ops::Range;

use super::Document;
use super::rope::RopeExt;
use super::scan::{BlockKind, Context, TokenKind, scan_line};
use crate::editor::Language;

/// A section ends at the next declaration; or, after this many lines, at a statement on the margin;
const SECTION_LINES: usize = 32;
/// or, after this many, anywhere.
const MAX_SECTION_LINES: usize = 128;
/// Lines are asked for one by one, and finding one in the text costs more than reading it.
const LINES_AHEAD: usize = 8;

#[derive(Clone, Copy, Default)]
pub(super) struct LineState {
    /// Whether the line is ΔΔLang, rather than prose or another language.
    pub is_code: bool,
    pub context_after: Context,
    /// In a `spec`, a header has no body and no closer.
    pub in_spec: bool,
    /// The nearest line, at or above this one, before which no block can be open.
    pub declaration: usize,
    /// The first line of the piece of the file that is parsed together with this one.
    pub section: usize,
}

#[derive(Clone, Default)]
pub(super) struct Outline {
    lines: Vec<LineState>,
    /// The bytes of the ΔΔLang fences, in Markdown.
    fences: Option<Vec<Range<usize>>>,
}

impl Outline {
    pub fn forget_from(&mut self, line: usize) {
        self.lines.truncate(line);
        self.fences = None;
    }
}

impl Document {
    pub(super) fn line_state(&self, line: usize) -> LineState {
        let line = line.min(self.line_count() - 1);
        let Outline { lines, fences } = &mut *self.outline.borrow_mut();
        if line >= lines.len() {
            let unknown = lines.len()..line + LINES_AHEAD;
            let mut offset = self.text.line_start(unknown.start);
            for (number, text) in unknown.clone().zip(self.text.lines_at(unknown.start)) {
                offset += text.len_bytes();
                let above = lines.last().filter(|above| above.is_code);
                lines.push(if self.ends_code_line(offset, fences) {
                    state_of(&std::borrow::Cow::from(text), number, above)
                } else {
                    LineState {
                        declaration: number,
                        section: number,
                        ..LineState::default()
                    }
                });
            }
        }
        lines[line]
    }

    pub(super) fn context_before(&self, line: usize) -> Context {
        line.checked_sub(1)
            .map(|above| self.line_state(above).context_after)
            .unwrap_or_default()
    }

    /// Whether `offset` is outside every comment and literal.
    pub(super) fn is_in_code(&self, offset: usize) -> bool {
        let line = self.line_of(offset);
        let before = self.slice(self.text.line_start(line)..offset);
        !self.line_state(line).is_code
            || scan_line(&before, self.context_before(line), |_, _| ()) == Context::Code
    }

    /// The lines that are parsed together with `line`.
    pub(super) fn section(&self, line: usize) -> Range<usize> {
        let start = self.line_state(line).section;
        let next =
            (line + 1..self.line_count()).find(|&below| self.line_state(below).section != start);
        start..next.unwrap_or(self.line_count())
    }

    pub(super) fn comment_marker(&self, line: usize) -> Option<&'static str> {
        if self.line_state(line).is_code {
            Some("//")
        } else {
            self.language.line_comment()
        }
    }

    fn ends_code_line(&self, end: usize, fences: &mut Option<Vec<Range<usize>>>) -> bool {
        match self.language {
            Language::Ddlang => true,
            Language::Markdown => {
                let fences = fences
                    .get_or_insert_with(|| crate::syntax::find_fences(&self.text.to_string()));
                fences
                    .get(fences.partition_point(|fence| fence.end < end))
                    .is_some_and(|fence| fence.start < end)
            }
            _ => false,
        }
    }
}

fn state_of(text: &str, line: usize, above: Option<&LineState>) -> LineState {
    let start = LineState {
        is_code: true,
        declaration: line,
        section: line,
        ..LineState::default()
    };
    let mut state = above.copied().unwrap_or(start);
    let mut first = None;
    state.context_after = scan_line(text, state.context_after, |kind, bytes| {
        first.get_or_insert((kind, bytes.start));
        state.in_spec = match kind {
            TokenKind::Spec => true,
            TokenKind::Declaration
            | TokenKind::Do
            | TokenKind::Open(BlockKind::If | BlockKind::Loop, _) => false,
            TokenKind::Close(BlockKind::Routine) => false,
            _ => state.in_spec,
        };
    });
    let length = line - state.section;
    match first {
        Some((
            TokenKind::Open(BlockKind::Routine, _) | TokenKind::Declaration | TokenKind::Spec,
            _,
        )) => {
            (state.declaration, state.section) = (line, line);
        }
        Some((TokenKind::Open(..) | TokenKind::Other, 0)) if length >= SECTION_LINES => {
            state.section = line
        }
        _ if length >= MAX_SECTION_LINES => state.section = line,
        _ => {}
    }
    state
}
