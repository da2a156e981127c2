//! Draws the rows of a text, and finds what there is to show about each line.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::gutter::Gutter;
use super::styles::TextStyles;
use super::viewport::width_before;
use crate::diagnostic::Diagnostic;
use crate::editor::{Breakpoint, Row, folding};
use crate::ide::frame::Pause;
use crate::ide::paint::area::{after, cells};
use crate::ide::paint::{self, Look};
use crate::ide::tab::Tab;
use crate::ide::theme::Role;
use crate::ide::trials::Trial;

/// The gap between a line and its message.
const MESSAGE_GAP: usize = 1;

/// Everything that is shown about one line, besides its text.
pub struct LineMarks<'a> {
    pub line: usize,
    pub has_cursor: bool,
    pub breakpoint: Option<&'a Breakpoint>,
    /// The run's pause, if it is on this line.
    pub pause: Option<&'a Pause>,
    /// The problems that start on the line, worst first.
    pub problems: Vec<&'a Diagnostic>,
    /// The result of trying what this line is the header of.
    pub trial: Option<&'a Trial>,
    /// What trying has to say in the gutter: a verdict, or that no call reached the line.
    pub trial_sign: Option<Span<'static>>,
    pub is_folded: bool,
    /// The problems of the lines that are folded under this one.
    pub folded_problems: &'a [Diagnostic],
}

pub struct Painter<'a> {
    pub tab: &'a Tab,
    pub gutter: Gutter,
    pub styles: TextStyles,
    pub breakpoints: Vec<Breakpoint>,
    pub pause: Option<&'a Pause>,
    pub cursor_line: Option<usize>,
    pub look: Look<'a>,
}

impl Painter<'_> {
    pub fn marks(&self, line: usize) -> LineMarks<'_> {
        let tab = self.tab;
        let text = tab.document.text();
        let run_error = match self.pause {
            Some(pause) => pause.error.as_ref(),
            None => tab.run_error(),
        };
        let mut problems = tab.problems_on(line, run_error);
        problems.sort_by_key(|problem| problem.severity);
        let hidden = folding::hidden_under(&tab.document, line);
        let trial = tab.trials.on_header(line, &tab.document);
        let trial_sign = match trial {
            Some(trial) => trial.sign(&tab.document, self.look),
            None if tab.trials.is_unreached(line, &tab.document) => {
                Some(self.look.span("○", Role::Warning))
            }
            None => None,
        };
        LineMarks {
            line,
            has_cursor: self.cursor_line == Some(line),
            breakpoint: self.breakpoints.iter().find(|found| found.line == line),
            pause: self
                .pause
                .filter(|pause| text.line_of(pause.offset) == line),
            problems,
            trial,
            trial_sign,
            is_folded: hidden.is_some(),
            folded_problems: hidden.map_or(&[], |lines| tab.diagnostics.on_lines(lines, text)),
        }
    }

    /// Draws one row of a line, and gives the room that it leaves for a message.
    pub fn row(&self, row: &Row, marks: &LineMarks, place: Rect, buffer: &mut Buffer) -> Rect {
        let viewport = &self.tab.viewport;
        if marks.pause.is_some() {
            buffer.set_style(place, self.look.style(Role::PausedLine));
        } else if marks.has_cursor && self.tab.document.selection().is_empty() {
            buffer.set_style(place, self.look.style(Role::CursorLine));
        }
        if viewport.gutter.width > 0 && row.starts_line {
            let gutter = self.gutter.row(marks, self.tab.line_counts(), self.look);
            paint::line(&gutter, place, buffer);
        }
        let area = after(place, viewport.gutter.width);
        let left = viewport.left;
        let end_column = self.text(row, marks, &mut TextRow { area, left, buffer });
        after(area, cells((end_column + MESSAGE_GAP).saturating_sub(left)))
    }

    /// The debugger's note, else the problem at the cursor or the worst, else the result of a
    /// trial, else a breakpoint's condition.
    pub fn message(&self, marks: &LineMarks) -> Option<Line<'static>> {
        let look = self.look;
        if let Some(Pause {
            note: Some(note),
            error: None,
            ..
        }) = marks.pause
        {
            return Some(look.prose(note.get(look.lang), Role::Accent));
        }
        let cursor = self.tab.document.cursor() as u32;
        let at_cursor = marks
            .problems
            .iter()
            .find(|problem| problem.span.touches(cursor));
        if let Some(problem) = at_cursor.or(marks.problems.first()) {
            let mut message = look.prose(
                problem.message.get(look.lang),
                Role::of_severity(problem.severity),
            );
            let others = marks.problems.len() - 1;
            if others > 0 {
                message.push_span(look.span(format!(" (+{others})"), Role::Muted));
            }
            return Some(message);
        }
        if let Some(trial) = marks.trial.filter(|_| self.pause.is_none()) {
            return Some(trial.message(&self.tab.document, look));
        }
        let condition = marks.breakpoint?.condition.as_ref()?;
        let lead = look.lang.pick("pause if", "parar si");
        Some(look.line(format!("{lead} {condition}"), Role::Muted))
    }

    /// Draws the text and its inlays. Gives the column where they end, or one that is out of view.
    fn text(&self, row: &Row, marks: &LineMarks, target: &mut TextRow) -> usize {
        let look = self.look;
        let line = self.tab.document.row_view(row);
        let inlays = self.tab.viewport.inlays_on(row);
        let inlays_width = width_before(inlays, usize::MAX);

        let first_column = target.left.saturating_sub(inlays_width);
        let mut end_column = line.column_of(line.offset_at(first_column)) + inlays_width;
        for glyph in line.glyphs_from(first_column) {
            end_column = glyph.end_column() + inlays_width;
            if glyph.column >= target.columns().end {
                break;
            }
            let mut style = self.styles.at(glyph.bytes.start);
            if glyph.is_stand_in {
                style = style.patch(look.style(Role::Warning));
            }
            style = style.patch(
                self.underline(
                    marks
                        .problems
                        .iter()
                        .find(|problem| covers(problem, &glyph.bytes)),
                ),
            );
            target.put(
                glyph.column + width_before(inlays, glyph.bytes.start + 1),
                &glyph.text,
                style,
            );
        }

        let mut earlier_width = 0;
        for inlay in inlays {
            let column = line.column_of(inlay.offset) + earlier_width;
            target.put(
                column,
                &paint::one_row(&inlay.text),
                look.style(Role::InlayHint),
            );
            earlier_width += inlay.text.width();
        }

        if row.ends_line {
            target.put(end_column, " ", self.line_end_style(marks, line.bytes.end));
        }
        if end_column > target.columns().end {
            target.put(
                target.columns().end.saturating_sub(1),
                "›",
                look.style(Role::Key),
            );
        }
        end_column
    }

    /// The cell after the text shows a selected line end, or that something is missing there.
    fn line_end_style(&self, marks: &LineMarks, line_end: usize) -> Style {
        let missing = marks
            .problems
            .iter()
            .find(|problem| problem.span.start as usize >= line_end);
        let style = self.underline(missing);
        if self.tab.document.selection().range().contains(&line_end) {
            style.patch(self.look.style(Role::Selection))
        } else {
            style
        }
    }

    fn underline(&self, problem: Option<&&Diagnostic>) -> Style {
        match problem {
            Some(problem) => self
                .look
                .style(Role::of_severity(problem.severity))
                .underlined(),
            None => Style::new(),
        }
    }
}

/// An empty span covers the character that follows it.
fn covers(problem: &Diagnostic, bytes: &Range<usize>) -> bool {
    let span = problem.span.range();
    span.start < bytes.end && bytes.start < span.end.max(span.start + 1)
}

/// A row of the screen, addressed by the columns of a line that may be scrolled sideways.
struct TextRow<'b> {
    area: Rect,
    left: usize,
    buffer: &'b mut Buffer,
}

impl TextRow<'_> {
    fn columns(&self) -> Range<usize> {
        self.left..self.left + usize::from(self.area.width)
    }

    fn put(&mut self, column: usize, text: &str, style: Style) {
        if self.columns().contains(&column) {
            let x = self.area.x + cells(column - self.left);
            let room = usize::from(self.area.right() - x);
            self.buffer.set_stringn(x, self.area.y, text, room, style);
        }
    }
}
