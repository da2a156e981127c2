//! Lays a program out: indentation, and the blanks between tokens. Line breaks, spellings and
//! comments stay.

mod indentation;
mod spacing;

use std::sync::Arc;

use super::lexer::{is_blank, lex};
use super::passes::Parsed;
use super::token::Token;
use super::{is_notes, notes};
use crate::diagnostic::Diagnostic;
use crate::text::{Edit, SourceFile, Span, apply_edits, count_line_ends};
use indentation::Indenter;

/// The file's text, laid out. A program with a syntax error is refused with its errors; in notes,
/// only the faulty fences are left alone.
pub fn format(source: &Arc<SourceFile>) -> Result<String, Vec<Diagnostic>> {
    if !is_notes(&source.name) {
        return lay_out(source, "");
    }
    let mut edits = Vec::new();
    for fence in notes::fences(&source.text) {
        let span = Span::of(source.id, fence.bytes);
        let margin = source.indentation_at(span.start.saturating_sub(1));
        let is_quoted = source.slice(span) != fence.code;
        let program = SourceFile::new(source.id, "", fence.code);
        // Outside a fence, indentation also means something to Markdown.
        if fence.is_delimited
            && !is_quoted
            && let Ok(code) = lay_out(&program, margin)
        {
            edits.push(Edit::replace(span, code));
        }
    }
    Ok(apply_edits(&source.text, &edits))
}

/// The facts about a faultless program that decide how it is laid out.
struct Layout {
    /// Every token, comments included.
    tokens: Vec<Token>,
    /// The column of each line that has one of its own, by the offset of its first token.
    columns: Vec<(u32, u16)>,
}

impl Layout {
    fn of(source: &Arc<SourceFile>) -> Result<Layout, Vec<Diagnostic>> {
        let parsed = Parsed::of(source);
        let mut errors = parsed.file.diagnostics;
        errors.retain(Diagnostic::is_error);
        if !errors.is_empty() {
            return Err(errors);
        }
        Ok(Layout {
            tokens: lex(&source.text, source.id, 0, &parsed.rereading).with_comments(),
            columns: parsed.layout,
        })
    }

    fn is_same_program(&self, other: &Layout) -> bool {
        let kind = |token: &Token| token.kind;
        let column = |&(_, column): &(u32, u16)| column;
        let has_same_tokens = self
            .tokens
            .iter()
            .map(kind)
            .eq(other.tokens.iter().map(kind));
        let has_same_blocks = self
            .columns
            .iter()
            .map(column)
            .eq(other.columns.iter().map(column));
        has_same_tokens && has_same_blocks
    }
}

fn lay_out(source: &Arc<SourceFile>, margin: &str) -> Result<String, Vec<Diagnostic>> {
    let before = Layout::of(source)?;
    let text = write_out(source, &before, margin);
    // Blanks can join tokens or change what an arrow means. If they would here, the text is better
    // left as it is.
    let after = Layout::of(&SourceFile::new(source.id, "", text.as_str()));
    let is_visible = |character: &char| !is_blank(*character);
    let keeps_marks = text
        .chars()
        .filter(is_visible)
        .eq(source.text.chars().filter(is_visible));
    if keeps_marks && after.is_ok_and(|after| after.is_same_program(&before)) {
        Ok(text)
    } else {
        Ok(source.text.clone())
    }
}

fn write_out(source: &SourceFile, layout: &Layout, margin: &str) -> String {
    let tokens = &layout.tokens;
    let line_ending = source.line_ending();
    let mut indenter = Indenter::new(layout);
    let mut written = String::with_capacity(source.text.len());
    let mut previous_end = 0;
    for (index, &token) in tokens.iter().enumerate() {
        // Besides blanks, a gap may hold LaTeX's dollars and spacing.
        let gap = &source.text[previous_end..token.start as usize];
        let line_breaks = count_line_ends(gap);
        if index > 0 && line_breaks == 0 {
            written.push_str(spacing::blanks_between(&tokens[..index], token, gap));
        } else {
            if index > 0 {
                written.push_str(first_line(gap));
                written.push_str(&line_ending.repeat(line_breaks.min(2)));
            }
            written.push_str(margin);
            written.push_str(&" ".repeat(indenter.column_of(index).into()));
            written.push_str(last_line(gap));
        }
        written.push_str(&source.text[token.range()]);
        previous_end = token.end as usize;
    }
    if !tokens.is_empty() {
        written.push_str(first_line(&source.text[previous_end..]));
        written.push_str(line_ending);
    }
    written
}

fn first_line(gap: &str) -> &str {
    let line = gap.split(['\n', '\r']).next().unwrap_or(gap);
    line.trim_end_matches(is_blank)
}

fn last_line(gap: &str) -> &str {
    let line = gap.rsplit(['\n', '\r']).next().unwrap_or(gap);
    line.trim_start_matches(is_blank)
}
