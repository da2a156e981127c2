//! Draws a document: gutter, coloured text, underlines, and each line's message beside it.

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
use crate::editor::Breakpoint;
use crate::ide::frame::{Frame, Pause};
use crate::ide::paint::area::{after, cells};
use crate::ide::paint::{self, Look};
use crate::ide::tab::Tab;
use crate::ide::theme::Role;

/// The gap between a line and its message.
const MESSAGE_GAP: usize = 1;
/// This sign tells where the code ends, with or without colour.
const MESSAGE_LEAD: &str = "◄ ";

/// Everything that is shown about one line, besides its text.
pub struct LineMarks<'a> {
    pub line: usize,
    pub has_cursor: bool,
    pub breakpoint: Option<&'a Breakpoint>,
    /// The run's pause, if it is on this line.
    pub pause: Option<&'a Pause>,
    /// The problems that start on the line, worst first.
    pub problems: Vec<&'a Diagnostic>,
}

/// Draws in the frame's free room. Gives the message of the cursor's line, if it had to be cut.
pub fn draw(tab: &mut Tab, shows_inlays: bool, frame: &mut Frame) -> Option<Line<'static>> {
    let area = frame.free;
    let gutter = Gutter::of(tab);
    let inlays_in = |bytes| {
        if shows_inlays {
            tab.inlays.within(bytes, &tab.document)
        } else {
            Vec::new()
        }
    };
    tab.viewport.lay_out(
        &tab.document,
        area,
        gutter.width_within(area.width),
        inlays_in,
    );

    let document = &tab.document;
    let lines = tab.viewport.lines(document);
    let painter = Painter {
        tab,
        gutter,
        styles: TextStyles::of(document, lines.clone(), &frame.decorations, frame.look),
        look: frame.look,
    };
    let breakpoints = document.breakpoints();
    let pause = frame.decorations.pause.as_ref();
    let run_error = match pause {
        Some(pause) => pause.error.as_ref(),
        None => tab.run_error(),
    };
    let mut cut_message = None;
    for (line, row) in lines.zip(area.rows()) {
        let mut problems = tab.problems_on(line, run_error);
        problems.sort_by_key(|problem| problem.severity);
        let marks = LineMarks {
            line,
            has_cursor: line == document.cursor_line(),
            breakpoint: breakpoints
                .iter()
                .find(|breakpoint| breakpoint.line == line),
            pause: pause.filter(|pause| document.text().line_of(pause.offset) == line),
            problems,
        };
        let cut = painter.line(&marks, row, frame.buffer);
        if marks.has_cursor {
            cut_message = cut;
        }
    }
    cut_message
}

struct Painter<'a> {
    tab: &'a Tab,
    gutter: Gutter,
    styles: TextStyles,
    look: Look<'a>,
}

impl Painter<'_> {
    /// Gives the line's message if it had to be cut.
    fn line(&self, marks: &LineMarks, row: Rect, buffer: &mut Buffer) -> Option<Line<'static>> {
        let viewport = &self.tab.viewport;
        if marks.pause.is_some() {
            buffer.set_style(row, self.look.style(Role::PausedLine));
        } else if marks.has_cursor && self.tab.document.selection().is_empty() {
            buffer.set_style(row, self.look.style(Role::CursorLine));
        }
        if viewport.gutter.width > 0 {
            paint::line(
                &self.gutter.row(marks, self.tab.line_counts(), self.look),
                row,
                buffer,
            );
        }
        let area = after(row, viewport.gutter.width);
        let end_column = self.text(
            marks,
            &mut TextRow {
                area,
                left: viewport.left,
                buffer,
            },
        );

        let message = self.message(marks)?;
        let lead_style = message
            .spans
            .first()
            .map(|span| span.style)
            .unwrap_or_default();
        let lead_area = after(
            area,
            cells((end_column + MESSAGE_GAP).saturating_sub(viewport.left)),
        );
        let lead_width = paint::line(
            &Span::styled(MESSAGE_LEAD, lead_style).into(),
            lead_area,
            buffer,
        );
        let message_area = after(lead_area, lead_width);
        paint::line(&message, message_area, buffer);
        (message.width() > message_area.width.into()).then_some(message)
    }

    /// The debugger's note, else the problem at the cursor or the worst, else a breakpoint's
    /// condition.
    fn message(&self, marks: &LineMarks) -> Option<Line<'static>> {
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
        let condition = marks.breakpoint?.condition.as_ref()?;
        let lead = look.lang.pick("pause if", "parar si");
        Some(look.line(format!("{lead} {condition}"), Role::Muted))
    }

    /// Draws the text and its inlays. Gives the column where they end, or one that is out of view.
    fn text(&self, marks: &LineMarks, row: &mut TextRow) -> usize {
        let look = self.look;
        let line = self.tab.document.line_view(marks.line);
        let inlays = self.tab.viewport.inlays_on(&line.bytes);
        let inlays_width = width_before(inlays, usize::MAX);

        let mut end_column = inlays_width;
        for glyph in line.glyphs() {
            end_column = glyph.end_column() + inlays_width;
            if glyph.column >= row.columns().end {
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
            row.put(
                glyph.column + width_before(inlays, glyph.bytes.start + 1),
                &glyph.text,
                style,
            );
        }

        let mut earlier_width = 0;
        for inlay in inlays {
            let column = line.column_of(inlay.offset) + earlier_width;
            row.put(
                column,
                &paint::one_row(&inlay.text),
                look.style(Role::InlayHint),
            );
            earlier_width += inlay.text.width();
        }

        row.put(end_column, " ", self.line_end_style(marks, line.bytes.end));
        if end_column > row.columns().end {
            row.put(
                row.columns().end.saturating_sub(1),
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
