//! The indentation that a line should have.

use std::ops::Range;

use crate::editor::syntax::{BlockToken, Blocks, ElseIf, TokenRole};
use crate::editor::{Document, Language};

/// A file's style is told from this many of its first lines.
const SAMPLE_LINES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndentStyle {
    Tabs,
    Spaces(usize),
}

impl IndentStyle {
    /// The commonest step from a line to a deeper one. Of two as common, the earlier wins.
    pub fn detect(text: &str) -> Option<IndentStyle> {
        let mut steps = Vec::new();
        let mut above = "";
        let sample = text
            .split(['\n', '\r'])
            .filter(|line| !line.trim().is_empty())
            .take(SAMPLE_LINES);
        for line in sample {
            let content = line.trim_start_matches([' ', '\t']);
            let indentation = &line[..line.len() - content.len()];
            match indentation.strip_prefix(above) {
                Some(step) if step.contains('\t') => steps.push(IndentStyle::Tabs),
                Some(step) if (2..=8).contains(&step.len()) => {
                    steps.push(IndentStyle::Spaces(step.len()))
                }
                _ => {}
            }
            above = indentation;
        }
        let occurrences = |style: &IndentStyle| steps.iter().filter(|&step| step == style).count();
        steps.iter().rev().copied().max_by_key(occurrences)
    }
}

/// The cursor is on a line that Enter has just made, whose indentation is still ours to correct.
#[derive(Clone, Copy, Default)]
pub struct AutoIndent {
    /// Presses of Tab that the indentation already there has stood for.
    pub tabs_absorbed: usize,
}

/// The style that the file has, or else the one that the options ask for.
fn style(document: &Document) -> IndentStyle {
    let configured = IndentStyle::Spaces(document.options.indent_width.max(1));
    document.indent_style.unwrap_or(configured)
}

/// The text of one level of indentation.
pub fn indent_unit(document: &Document) -> String {
    match style(document) {
        IndentStyle::Tabs => "\t".to_owned(),
        IndentStyle::Spaces(width) => " ".repeat(width),
    }
}

/// The columns of one level of indentation.
pub(super) fn level_width(document: &Document) -> usize {
    match style(document) {
        IndentStyle::Tabs => document.options.tab_width.max(1),
        IndentStyle::Spaces(width) => width,
    }
}

/// The end of `indentation` that is its last level, or what it has of one.
pub fn last_level(document: &Document, indentation: Range<usize>) -> Range<usize> {
    let blanks = document.text().slice(indentation.clone());
    let spaces = blanks.len() - blanks.trim_end_matches(' ').len();
    let length = match spaces {
        0 => blanks.len().min(1),
        _ => (spaces - 1) % level_width(document) + 1,
    };
    indentation.end - length..indentation.end
}

/// Gives the cursor's line the indentation that it should have.
pub(super) fn reindent(document: &mut Document) {
    let line = document.cursor_line();
    let text = document.text();
    let indentation = match alignment(document, line) {
        Alignment::Margin => margin(document, line),
        Alignment::Like(other) => text.indentation_text(other),
        Alignment::Inside(other) => text.indentation_text(other) + &indent_unit(document),
    };
    document.edit([(text.indentation(line), indentation)]);
}

enum Alignment {
    /// The line is at the level of declarations.
    Margin,
    /// The line is at the level of this other line.
    Like(usize),
    /// The line is one level deeper than this other line.
    Inside(usize),
}

fn alignment(document: &Document, line: usize) -> Alignment {
    let text = document.text();
    let outline = document.syntax().outline();
    let Some(above) = (0..line).rfind(|&above| !text.is_blank_line(above)) else {
        return Alignment::Margin;
    };
    if !outline.is_code(line) || outline.continues_comment(line) {
        return Alignment::Like(above);
    }
    let tokens = outline.tokens_before(text.line_end(line));
    let (earlier, on_line) = tokens.split_at(tokens.partition_point(|token| token.line < line));
    if let Some(first) = on_line.first() {
        if let Some(opener_line) = line_continued_by(first, &tokens) {
            return Alignment::Like(opener_line);
        }
        if first.role.is_declaration() || first.role == TokenRole::Label {
            return Alignment::Margin;
        }
    }
    if let Some(alignment) = alignment_of_case(document, earlier, line) {
        return alignment;
    }
    if !outline.is_in_spec(line) {
        return alignment_after(earlier);
    }
    let previous = outline.tokens_before(text.line_end(above)).pop();
    match previous {
        Some(token) if token.role == TokenRole::Label => Alignment::Inside(above),
        _ => Alignment::Like(above),
    }
}

/// The alignment of `line` if it follows the heading or the cases of a definition, which ends at a
/// blank line. The `earlier` tokens are those before it.
fn alignment_of_case(
    document: &Document,
    earlier: &[BlockToken],
    line: usize,
) -> Option<Alignment> {
    let sign = earlier
        .iter()
        .rposition(|token| token.role == TokenRole::Defines)?;
    let heading = earlier[sign].line;
    if (heading..line).any(|between| document.text().is_blank_line(between)) {
        return None;
    }
    if heading + 1 < line {
        return Some(Alignment::Like(line - 1));
    }
    (sign + 1 == earlier.len()).then_some(Alignment::Inside(heading))
}

/// The line of the opener that `token` continues or closes.
fn line_continued_by(token: &BlockToken, tokens: &[BlockToken]) -> Option<usize> {
    let blocks = Blocks::of(tokens, ElseIf::Chains);
    let continued = blocks.all.iter().find(|block| {
        block.keywords[1..]
            .iter()
            .any(|keyword| keyword.bytes == token.bytes)
    })?;
    Some(continued.opener().line)
}

/// The alignment of a statement that follows `tokens`.
fn alignment_after(tokens: &[BlockToken]) -> Alignment {
    let blocks = Blocks::of(tokens, ElseIf::Chains);
    let (Some(block), Some(last)) = (blocks.innermost(), tokens.last()) else {
        return Alignment::Margin;
    };
    let statement = blocks.statement_start(last.line);
    if block.last_keyword().line >= statement {
        Alignment::Inside(block.opener().line)
    } else if last.role == TokenRole::Arrow {
        Alignment::Inside(statement)
    } else {
        Alignment::Like(statement)
    }
}

/// The indentation of declarations: none, or in notes that of the fence around them.
fn margin(document: &Document, line: usize) -> String {
    if document.language() != Language::Markdown {
        return String::new();
    }
    let outline = document.syntax().outline();
    match (0..line).rfind(|&above| !outline.is_code(above)) {
        Some(fence) => document.text().indentation_text(fence),
        None => String::new(),
    }
}
