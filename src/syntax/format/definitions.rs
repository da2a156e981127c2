//! Lays a definition out as a table: its cases under each other, and its guards in one column.
//!
//! The blanks within a value or a guard stay, since `j - q*d_i` is spaced on purpose. A definition
//! in LaTeX, or with a case of several lines, is only moved to the margin.

use unicode_width::UnicodeWidthStr;

use crate::syntax::ast::{RoutineDecl, StmtKind};
use crate::syntax::lexer::is_blank;
use crate::syntax::parser::INDENT;
use crate::syntax::token::{Token, TokenKind as T};
use crate::text::{SourceFile, Span};

/// One line of a definition, cut where its second column starts.
struct Line<'a> {
    indent: usize,
    left: &'a str,
    right: &'a str,
}

/// The place of each case's value.
pub(super) fn values(definition: &RoutineDecl) -> Vec<Span> {
    let mut values = Vec::new();
    for body in definition.body.iter() {
        body.walk(&mut |statement| {
            if let StmtKind::Return(Some(value)) = &statement.kind {
                values.push(value.span);
            }
        });
    }
    values
}

/// The lines of the definition at `span`, whose tokens and comments are `tokens`.
pub(super) fn lay_out(
    source: &SourceFile,
    span: Span,
    tokens: &[Token],
    values: &[Span],
) -> Vec<String> {
    let table = Table {
        source,
        tokens,
        values,
    };
    if table.is_regular(span) {
        return aligned(&table.lines());
    }
    let sign = tokens.iter().find(|token| token.kind == T::Defines);
    let margin = source.indentation_at(sign.map_or(span.start, |sign| sign.start));
    let text = format!(
        "{}{}",
        source.indentation_at(span.start),
        source.slice(span)
    );
    let text = text.replace("\r\n", "\n");
    let lines = text
        .split(['\n', '\r'])
        .map(|line| line.strip_prefix(margin).unwrap_or(line));
    lines
        .map(|line| line.trim_end_matches(is_blank).to_owned())
        .collect()
}

fn aligned(lines: &[Line]) -> Vec<String> {
    let width = |line: &Line| line.indent + line.left.width();
    let divided = || lines.iter().filter(|line| !line.right.is_empty());
    let widest = divided().map(width).max().unwrap_or(0);
    // With no word or arrow before it, only a gap tells a guard from its value.
    let has_arrows = divided().all(|line| line.right.starts_with(['-', '=', '→', '⇒', '⟶']));
    let column = widest + if has_arrows { 1 } else { 2 };
    let write = |line: &Line| {
        let indent = " ".repeat(line.indent);
        let gap = " ".repeat(column.saturating_sub(width(line)));
        let written = format!("{indent}{}{gap}{}", line.left, line.right);
        written.trim_end().to_owned()
    };
    lines.iter().map(write).collect()
}

struct Table<'a> {
    source: &'a SourceFile,
    tokens: &'a [Token],
    values: &'a [Span],
}

impl<'a> Table<'a> {
    fn line_of(&self, offset: u32) -> u32 {
        self.source.lines.line_of(offset)
    }

    fn text(&self, start: u32, end: u32) -> &'a str {
        &self.source.text[start as usize..end as usize]
    }

    fn rows(&self) -> impl Iterator<Item = &'a [Token]> {
        self.tokens
            .chunk_by(|token, next| self.line_of(token.start) == self.line_of(next.start))
    }

    /// The values that start on the line of `row`.
    fn values_in(&self, row: &[Token]) -> &'a [Span] {
        let first = self
            .values
            .partition_point(|value| value.start < row[0].start);
        let end = row[row.len() - 1].end;
        let later = &self.values[first..];
        &later[..later.partition_point(|value| value.start < end)]
    }

    /// Whether the heading comes first, and each line after it is one whole case, or marks alone.
    fn is_regular(&self, span: Span) -> bool {
        let is_on_one_line = |start: u32, end: u32| self.line_of(start) == self.line_of(end);
        let is_whole = |row: &[Token]| match self.values_in(row) {
            [] => row
                .iter()
                .all(|token| is_mark(token.kind) || token.kind == T::Comment),
            [value] => is_on_one_line(value.start, value.end),
            _ => false,
        };
        let mut rows = self.rows();
        let heading = rows.next().unwrap_or_default();
        let sign = heading.iter().position(|token| token.kind == T::Defines);
        self.values.len() > 1
            && sign.is_some_and(|sign| sign + 1 == heading.len() || is_whole(&heading[sign + 1..]))
            && rows.all(is_whole)
            && self
                .tokens
                .iter()
                .all(|token| is_on_one_line(token.start, token.end))
            && !self.source.slice(span).contains(['\\', '$'])
    }

    fn lines(&self) -> Vec<Line<'a>> {
        let mut lines = Vec::new();
        let mut columns = Columns::default();
        let mut previous_line = None;
        for row in self.rows() {
            let number = self.line_of(row[0].start);
            if previous_line
                .replace(number)
                .is_some_and(|previous| previous + 1 < number)
            {
                lines.push(Line {
                    indent: 0,
                    left: "",
                    right: "",
                });
            }
            let value = self.values_in(row).first().copied();
            let indent = if lines.is_empty() {
                0
            } else {
                columns.indent_of(row, value)
            };
            if value.is_some() && columns.case.is_none() {
                columns = self.columns_set_by(row, indent);
            }
            let end = row[row.len() - 1].end;
            let cut = value.and_then(|value| second_column(row, value));
            let (left_end, right_start) =
                cut.map_or((end, end), |cut| (row[cut - 1].end, row[cut].start));
            lines.push(Line {
                indent,
                left: self.text(row[0].start, left_end),
                right: self.text(right_start, end),
            });
        }
        lines
    }

    /// The columns of the first case, which is on `row`, indented by `indent`.
    fn columns_set_by(&self, row: &[Token], indent: usize) -> Columns {
        let column_of = |token: &Token| indent + self.text(row[0].start, token.start).width();
        let sign = row.iter().position(|token| token.kind == T::Defines);
        let body = &row[sign.map_or(0, |sign| sign + 1)..];
        let first_value = self.values[0].start;
        let is_opener = body[0].kind == T::OpenParen
            && body[0].start < first_value
            && !body.get(1).is_some_and(|next| body[0].touches(*next));
        let marks = usize::from(is_opener) + marks_before_case(&body[usize::from(is_opener)..]);
        Columns {
            mark: column_of(&body[0]),
            case: body.get(marks).map(column_of),
            closer: if is_opener || sign.is_some() {
                column_of(&body[0])
            } else {
                0
            },
        }
    }
}

/// The columns at which the lines after the heading start.
struct Columns {
    mark: usize,
    /// That of a case with no mark before it, known once the first case has been seen.
    case: Option<usize>,
    closer: usize,
}

impl Default for Columns {
    fn default() -> Columns {
        Columns {
            mark: INDENT.into(),
            case: None,
            closer: 0,
        }
    }
}

impl Columns {
    fn indent_of(&self, row: &[Token], value: Option<Span>) -> usize {
        match self.case {
            _ if row[0].kind == T::Comment => self.mark,
            None if value.is_none() => 0,
            Some(_) if value.is_none() => self.closer,
            Some(case) if marks_before_case(row) == 0 => case,
            _ => self.mark,
        }
    }
}

fn is_mark(kind: T) -> bool {
    matches!(kind, T::CaseMark | T::OpenParen | T::CloseParen)
}

/// The number of tokens in the mark that `row` starts with.
fn marks_before_case(row: &[Token]) -> usize {
    match row {
        [mark, ..] if matches!(mark.kind, T::CaseMark | T::GuardBox) => 1,
        [open, close, ..] if open.kind == T::OpenBracket && close.kind == T::CloseBracket => 2,
        _ => 0,
    }
}

/// The index in `row` of the arrow before `value`, or else of the guard after it.
fn second_column(row: &[Token], value: Span) -> Option<usize> {
    let first = row.partition_point(|token| token.start < value.start);
    let before = first.checked_sub(1).filter(|&before| before > 0);
    if before.is_some_and(|before| matches!(row[before].kind, T::Arrow | T::Implies)) {
        return before;
    }
    let mut after = row.partition_point(|token| token.start < value.end);
    if row.get(after)?.kind == T::Comma && row[after].start == value.end {
        after += 1;
    }
    let kind = row.get(after)?.kind;
    (!matches!(
        kind,
        T::CloseParen | T::CaseMark | T::Comment | T::Dot | T::Semicolon
    ))
    .then_some(after)
}
