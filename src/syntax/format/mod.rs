//! Lays a program out: indentation, and the blanks between tokens. Line breaks, spellings and
//! comments stay.

mod definitions;
mod indentation;
mod spacing;

use std::ops::Range;
use std::sync::Arc;

use super::ast::{Expr, ExprKind, File};
use super::lexer::{is_blank, lex};
use super::passes::Parsed;
use super::token::{Token, TokenKind as T};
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
    /// The values of the cases of all the definitions, in order.
    values: Vec<Span>,
    /// The outermost folds, in order.
    folds: Vec<Span>,
}

impl Layout {
    fn of(source: &Arc<SourceFile>) -> Result<Layout, Vec<Diagnostic>> {
        let parsed = Parsed::of(source);
        let mut errors = parsed.file.diagnostics.clone();
        errors.retain(Diagnostic::is_error);
        if !errors.is_empty() {
            return Err(errors);
        }
        let routines = parsed.file.routines.iter();
        let by_cases = routines.filter(|routine| routine.form.is_definition());
        Ok(Layout {
            folds: outermost_folds(&parsed.file),
            values: by_cases.flat_map(definitions::values).collect(),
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
        has_same_tokens && has_same_blocks && self.value_indices().eq(other.value_indices())
    }

    /// Whether `token` continues a fold.
    fn is_in_fold(&self, token: Token) -> bool {
        let earlier = &self.folds[..self.folds.partition_point(|fold| fold.start < token.start)];
        earlier.last().is_some_and(|fold| token.end <= fold.end)
    }

    /// The tokens of each value, as a range of indices.
    fn value_indices(&self) -> impl Iterator<Item = Range<usize>> {
        let index_at = |offset: u32| self.tokens.partition_point(|token| token.start < offset);
        self.values
            .iter()
            .map(move |value| index_at(value.start)..index_at(value.end))
    }

    /// The lines of the definition that token `start` begins, and the index of its end.
    fn definition_at(&self, source: &SourceFile, start: usize) -> (Vec<String>, usize) {
        let later = self.tokens[start..].iter();
        let end = start
            + later
                .take_while(|token| token.kind != T::DefinitionEnd)
                .count();
        let span = Span::new(source.id, self.tokens[start].start, self.tokens[end].end);
        let first_value = self
            .values
            .partition_point(|value| value.start < span.start);
        let values = &self.values[first_value..];
        let values = &values[..values.partition_point(|value| value.start < span.end)];
        let lines = definitions::lay_out(source, span, &self.tokens[start + 1..end], values);
        (lines, end)
    }
}

fn outermost_folds(file: &File) -> Vec<Span> {
    let mut expressions: Vec<&Expr> = file
        .constants
        .iter()
        .map(|constant| &constant.value)
        .collect();
    for body in file.bodies() {
        body.walk(&mut |statement| expressions.extend(statement.expressions()));
    }
    let mut folds = Vec::new();
    while let Some(expr) = expressions.pop() {
        if matches!(expr.kind, ExprKind::Fold(_)) {
            folds.push(expr.span);
        } else {
            expressions.extend(expr.children());
        }
    }
    folds.sort_unstable();
    folds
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
    let mut index = 0;
    while let Some(&token) = tokens.get(index) {
        // Besides blanks, a gap may hold LaTeX's dollars and spacing.
        let gap = &source.text[previous_end..token.start as usize];
        let line_breaks = count_line_ends(gap);
        if index > 0 && line_breaks == 0 {
            let is_in_fold = layout.is_in_fold(token);
            written.push_str(spacing::blanks_between(
                &tokens[..index],
                token,
                gap,
                is_in_fold,
            ));
        } else {
            if index > 0 {
                written.push_str(first_line(gap));
                written.push_str(&line_ending.repeat(line_breaks.min(2)));
            }
            written.push_str(margin);
            written.push_str(&" ".repeat(indenter.column_of(index).into()));
            written.push_str(last_line(gap));
        }
        if token.kind == T::DefinitionStart {
            let (lines, end) = layout.definition_at(source, index);
            written.push_str(&lines.join(&format!("{line_ending}{margin}")));
            index = end;
        }
        written.push_str(&source.text[token.range()]);
        previous_end = tokens[index].end as usize;
        index += 1;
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
