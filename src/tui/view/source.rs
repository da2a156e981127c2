//! Draws a document: gutter, coloured text, underlines, and each line's message beside it.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::report;
use super::viewport::{Inlay, Viewport, width_before};
use crate::diagnostic::Diagnostic;
use crate::editor::TokenClass;
use crate::editor::{Breakpoint, Document, LineView, Search};
use crate::text::Text;
use crate::tui::theme::Role;
use crate::tui::widget::{after, cells, row};
use crate::tui::{Look, paint};

/// The columns for a breakpoint and for a problem or the paused line.
const MARK_COLUMNS: usize = 2;
/// The gap between a line and its message.
const MESSAGE_GAP: usize = 1;
/// Tells where the code ends, with or without colour.
const MESSAGE_LEAD: &str = "◂ ";

/// What is drawn over a document, besides what the document itself holds.
#[derive(Default)]
pub struct Decorations<'a> {
    pub search: Option<&'a Search>,
    /// The line where a run is paused, and what to say beside it.
    pub paused: Option<(usize, Option<&'a Text>)>,
    pub focus: Option<Range<usize>>,
    /// The error that stopped a run.
    pub failure: Option<&'a Diagnostic>,
    /// How often each line ran, in order of line.
    pub counts: &'a [(usize, u64)],
}

/// Gives the message of the cursor's line, if there was no room for all of it.
pub fn draw(
    document: &Document,
    viewport: &mut Viewport,
    decorations: &Decorations,
    inlays_in: impl FnOnce(Range<usize>) -> Vec<Inlay>,
    (area, buffer): (Rect, &mut Buffer),
    look: Look,
) -> Option<Line<'static>> {
    let digits = document.line_count().to_string().len().max(3);
    let count_width = decorations
        .counts
        .iter()
        .map(|&(_, count)| count)
        .max()
        .map_or(0, |most| times(most).width());
    let gutter_width = cells(MARK_COLUMNS + digits + count_width + 1);
    // The text matters more than its numbers.
    let gutter_width = if area.width > gutter_width * 2 {
        gutter_width
    } else {
        0
    };
    (viewport.gutter, viewport.text) = (
        Rect {
            width: gutter_width,
            ..area
        },
        after(area, gutter_width),
    );
    viewport.follow(document, inlays_in);

    let lines = viewport.lines(document);
    let layers = layers(document, decorations, &lines, look);
    let breakpoints = document.breakpoints();
    let cursor_line = document.cursor_line();
    let painter = Painter {
        document,
        cursor_line,
        viewport,
        decorations,
        layers,
        breakpoints,
        digits,
        count_width,
        look,
    };
    let mut cut = None;
    for (nth, (line, view)) in lines.clone().zip(document.line_views(lines)).enumerate() {
        let overflow = painter.line(line, &view, row(area, nth), buffer);
        cut = cut.or(overflow.filter(|_| line == cursor_line));
    }
    cut
}

fn times(count: u64) -> String {
    format!(" {count}×")
}

/// Styled ranges, each in order of position. A later layer is laid over an earlier one.
type Layer = Vec<Stretch>;
type Stretch = (Range<usize>, Style);

/// What is left of a layer at `offset`.
fn from_offset(layer: &[Stretch], offset: usize) -> &[Stretch] {
    &layer[layer.partition_point(|(range, _)| range.end <= offset)..]
}

/// Uses up what comes before `offset`, so that a walk along a line never searches.
fn style_at(layers: &mut [&[Stretch]], offset: usize) -> Style {
    let mut style = Style::new();
    for layer in layers {
        while layer.first().is_some_and(|(range, _)| range.end <= offset) {
            layer.split_off_first();
        }
        if let Some(&(_, own)) = layer.first().filter(|(range, _)| range.start <= offset) {
            style = style.patch(own);
        }
    }
    style
}

fn layers(
    document: &Document,
    decorations: &Decorations,
    lines: &Range<usize>,
    look: Look,
) -> [Layer; 5] {
    let layer = |ranges: Vec<Range<usize>>, role| {
        ranges
            .into_iter()
            .map(|range| (range, look.style(role)))
            .collect()
    };
    let colours = document
        .highlights(lines.clone())
        .into_iter()
        .map(|it| (it.range, look.style(role_of(it.class))));
    let matches = decorations
        .search
        .map(|search| document.matches(search, lines.clone()));
    let selected = document.selection().range();
    let matches = matches.unwrap_or_default();
    let chosen = if matches.contains(&selected) {
        Role::SearchMatch
    } else {
        Role::Selection
    };
    [
        colours.collect(),
        layer(document.matching(), Role::MatchingCloser),
        layer(matches, Role::Selection),
        layer(decorations.focus.clone().into_iter().collect(), Role::Focus),
        layer(vec![selected], chosen),
    ]
}

pub fn role_of(class: TokenClass) -> Role {
    match class {
        TokenClass::Keyword => Role::Keyword,
        TokenClass::Type => Role::Type,
        TokenClass::Function => Role::Function,
        TokenClass::Variable => Role::Variable,
        TokenClass::Parameter => Role::Parameter,
        TokenClass::Field => Role::Field,
        TokenClass::Constant => Role::Constant,
        TokenClass::Number => Role::Number,
        TokenClass::String => Role::String,
        TokenClass::Comment => Role::Comment,
        TokenClass::Operator => Role::Operator,
        TokenClass::Punctuation => Role::Punctuation,
        TokenClass::Heading => Role::Heading,
    }
}

struct Painter<'a> {
    document: &'a Document,
    cursor_line: usize,
    viewport: &'a Viewport,
    decorations: &'a Decorations<'a>,
    layers: [Layer; 5],
    breakpoints: Vec<Breakpoint>,
    digits: usize,
    count_width: usize,
    look: Look<'a>,
}

impl Painter<'_> {
    /// Gives the line's message if it was cut.
    fn line(
        &self,
        line: usize,
        view: &LineView,
        area: Rect,
        buffer: &mut Buffer,
    ) -> Option<Line<'static>> {
        let paused = self.decorations.paused.filter(|&(at, _)| at == line);
        if paused.is_some() {
            buffer.set_style(area, self.look.style(Role::PausedLine));
        } else if line == self.cursor_line && self.document.selection().is_empty() {
            buffer.set_style(area, self.look.style(Role::CursorLine));
        }
        let failure = self
            .decorations
            .failure
            .filter(|it| self.document.line_of(it.span.start as usize) == line);
        let mut problems: Vec<_> = failure
            .into_iter()
            .chain(self.document.diagnostics_on(line))
            .collect();
        problems.sort_by_key(|problem| problem.severity);
        let breakpoint = self
            .breakpoints
            .iter()
            .find(|breakpoint| breakpoint.line == line);

        if self.viewport.gutter.width > 0 {
            paint::line(
                &self.gutter(
                    line,
                    breakpoint,
                    paused.is_some(),
                    problems.first().copied(),
                ),
                area,
                buffer,
            );
        }
        let area = after(area, self.viewport.gutter.width);
        let end = self.text(view, &problems, area, buffer);
        let note = paused
            .and_then(|(_, note)| note)
            .filter(|_| failure.is_none());
        let message = self.message(note, &problems, breakpoint)?;
        let place = after(
            area,
            cells((end + MESSAGE_GAP).saturating_sub(self.viewport.left)),
        );
        let lead = Span::styled(
            MESSAGE_LEAD,
            message
                .spans
                .first()
                .map(|span| span.style)
                .unwrap_or_default(),
        );
        let place = after(place, paint::line(&lead.into(), place, buffer));
        paint::line(&message, place, buffer);
        (message.width() > place.width.into()).then_some(message)
    }

    fn gutter(
        &self,
        line: usize,
        stop: Option<&Breakpoint>,
        is_paused: bool,
        worst: Option<&Diagnostic>,
    ) -> Line<'_> {
        let Painter {
            look,
            digits,
            count_width,
            ..
        } = *self;
        let stop = stop.map_or(" ", |stop| {
            if stop.condition.is_some() {
                "◆"
            } else {
                "●"
            }
        });
        let (mark, role) = if is_paused {
            ("▶", Role::Accent)
        } else {
            worst.map_or((" ", Role::Muted), report::mark)
        };
        let number = if line == self.cursor_line {
            Role::Title
        } else {
            Role::LineNumber
        };
        let counts = self.decorations.counts;
        let count = counts
            .binary_search_by_key(&line, |&(line, _)| line)
            .map(|found| times(counts[found].1));
        let mut spans = vec![
            Span::styled(stop, look.style(Role::Breakpoint)),
            Span::styled(mark, look.style(role)),
            Span::styled(format!("{:>digits$}", line + 1), look.style(number)),
        ];
        if count_width > 0 {
            spans.push(look.span(
                format!("{:>count_width$}", count.unwrap_or_default()),
                Role::Accent,
            ));
        }
        spans.into()
    }

    fn message(
        &self,
        note: Option<&Text>,
        problems: &[&Diagnostic],
        stop: Option<&Breakpoint>,
    ) -> Option<Line<'static>> {
        let look = self.look;
        if let Some(note) = note {
            return Some(paint::prose(note.get(look.lang), Role::Accent, look));
        }
        let cursor = self.document.cursor() as u32;
        let Some(problem) = problems
            .iter()
            .find(|problem| problem.span.touches(cursor))
            .or(problems.first())
        else {
            let condition = stop?.condition.as_ref()?;
            return Some(
                look.span(
                    format!("{} {condition}", look.lang.pick("pause if", "parar si")),
                    Role::Muted,
                )
                .into(),
            );
        };
        let mut message = paint::prose(
            problem.message.get(look.lang),
            report::mark(problem).1,
            look,
        );
        message.extend(
            (problems.len() > 1)
                .then(|| look.span(format!(" (+{})", problems.len() - 1), Role::Muted)),
        );
        Some(message)
    }

    /// Draws the text and its inlays, and gives the column where they end, or one out of view.
    fn text(
        &self,
        line: &LineView,
        problems: &[&Diagnostic],
        area: Rect,
        buffer: &mut Buffer,
    ) -> usize {
        let Painter {
            document,
            viewport,
            look,
            ..
        } = *self;
        let (inlays, bytes) = (viewport.inlays_on(&line.bytes), &line.bytes);
        let (inlay_width, shown) = (
            width_before(inlays, usize::MAX),
            viewport.left..viewport.left + usize::from(area.width),
        );
        let mut put = |column: usize, text: &str, width: usize, style: Style| {
            let is_blank = text == " " && style == Style::new();
            if shown.contains(&column) && !is_blank {
                let x = area.x + cells(column - shown.start);
                if width == 1 {
                    buffer[(x, area.y)].set_symbol(text).set_style(style);
                } else {
                    buffer.set_span(x, area.y, &Span::styled(text, style), area.right() - x);
                }
            }
        };
        let mut layers = self
            .layers
            .each_ref()
            .map(|layer| from_offset(layer, bytes.start));
        let mut end = inlay_width;
        for glyph in line.glyphs() {
            end = glyph.end_column() + inlay_width;
            if glyph.column >= shown.end {
                break;
            } else if end <= shown.start {
                continue;
            }
            let mut style = style_at(&mut layers, glyph.bytes.start);
            if glyph.is_stand_in {
                style = style.patch(look.style(Role::Warning));
            }
            let style = style.patch(self.underline(&glyph.bytes, problems));
            put(
                glyph.column + width_before(inlays, glyph.bytes.start + 1),
                &glyph.text,
                glyph.width,
                style,
            );
        }
        for (nth, Inlay { offset, text }) in inlays.iter().enumerate() {
            let column = line.column_of(*offset) + width_before(&inlays[..nth], usize::MAX);
            put(
                column,
                &look.span(text, Role::InlayHint).content,
                text.width(),
                look.style(Role::InlayHint),
            );
        }
        // The cell after the text shows a selected line end, or something missing there.
        let missing = problems
            .iter()
            .copied()
            .filter(|problem| problem.span.start as usize >= bytes.end);
        let style = self.underline(&(bytes.end..usize::MAX), &missing.collect::<Vec<_>>());
        let is_selected = document.selection().range().contains(&bytes.end);
        put(
            end,
            " ",
            1,
            if is_selected {
                style.patch(look.style(Role::Selection))
            } else {
                style
            },
        );
        if end > shown.end {
            put(shown.end.saturating_sub(1), "›", 1, look.style(Role::Key));
        }
        end
    }

    /// An empty span underlines the character that follows it.
    fn underline(&self, bytes: &Range<usize>, problems: &[&Diagnostic]) -> Style {
        let covers = |problem: &&&Diagnostic| {
            let span = problem.span.range();
            span.start < bytes.end && bytes.start < span.end.max(span.start + 1)
        };
        problems
            .iter()
            .find(covers)
            .map(|it| self.look.style(report::mark(it).1).underlined())
            .unwrap_or_default()
    }
}
