//! Draws a document: gutter, coloured text, underlines, and each line's message beside it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::gutter::Gutter;
use super::painter::Painter;
use super::styles::TextStyles;
use super::viewport::Inlay;
use crate::editor::{Document, Row, folding};
use crate::ide::frame::{Decorations, Frame};
use crate::ide::paint::area::after;
use crate::ide::paint::{self, report};
use crate::ide::tab::Tab;
use crate::ide::workspace::Workspace;
use crate::text::Lang;

/// This sign tells where the code ends, with or without colour.
const MESSAGE_LEAD: &str = "◄ ";

/// Where and how a text is drawn.
#[derive(Clone, Copy)]
pub struct View {
    area: Rect,
    /// Only the active file has the cursor and the other components' decorations.
    is_active: bool,
    shows_inlays: bool,
    soft_wrap: Option<bool>,
}

impl View {
    pub fn of(area: Rect, is_active: bool, workspace: &Workspace) -> View {
        let settings = &workspace.preferences.settings;
        View {
            area,
            is_active,
            shows_inlays: settings.inlay_hints,
            soft_wrap: settings.soft_wrap,
        }
    }
}

/// Gives the message of the cursor's line, if it could not be drawn whole.
pub fn draw(tab: &mut Tab, view: View, frame: &mut Frame) -> Option<Line<'static>> {
    let gutter = Gutter::of(tab);
    let rows = lay_out(tab, view, &gutter, frame.look.lang);
    let no_decorations = Decorations::default();
    let decorations = if view.is_active {
        &frame.decorations
    } else {
        &no_decorations
    };
    let painter = Painter {
        tab,
        gutter,
        styles: TextStyles::of(&tab.document, &rows, decorations, frame.look),
        breakpoints: tab.document.breakpoints(),
        pause: decorations.pause.as_ref(),
        cursor_line: view.is_active.then(|| tab.document.cursor_line()),
        look: frame.look,
    };
    let mut places = view.area.rows();
    let mut cut_message = None;
    for line_rows in rows.chunk_by(|row, next| row.line == next.line) {
        let marks = painter.marks(line_rows[0].line);
        let mut message = painter.message(&marks);
        for (row, place) in line_rows.iter().zip(&mut places) {
            let rest = painter.row(row, &marks, place, frame.buffer);
            if row.ends_line {
                message.take_if(|message| draw_message(message, rest, frame.buffer));
            }
        }
        if marks.has_cursor {
            cut_message = message;
        }
    }
    cut_message
}

/// Wraps and scrolls the text to fit its area, and gives the rows in view.
fn lay_out(tab: &mut Tab, view: View, gutter: &Gutter, lang: Lang) -> Vec<Row> {
    let gutter_width = gutter.width_within(view.area.width);
    let text_width = usize::from(view.area.width - gutter_width);
    tab.document.wrap_width = tab.wraps(view.soft_wrap).then_some(text_width);
    let inlays_of = |row: &Row| {
        let mut inlays = Vec::new();
        if view.shows_inlays {
            inlays = tab.inlays.within(row.offsets(), &tab.document);
        }
        inlays.extend(fold_note(&tab.document, row, lang));
        inlays
    };
    tab.viewport
        .lay_out(&tab.document, view.area, gutter_width, inlays_of)
}

fn fold_note(document: &Document, row: &Row, lang: Lang) -> Option<Inlay> {
    let hidden = folding::hidden_under(document, row.line).filter(|_| row.ends_line)?;
    let nouns = lang.pick(["line", "lines"], ["línea", "líneas"]);
    Some(Inlay {
        offset: row.bytes.end,
        text: format!(" … {}", report::count(hidden.len(), nouns)),
    })
}

/// Draws a message after its line. True if all of it fits.
fn draw_message(message: &Line, area: Rect, buffer: &mut Buffer) -> bool {
    let first_span = message.spans.first();
    let lead_style = first_span.map(|span| span.style).unwrap_or_default();
    let lead_width = paint::line(&Span::styled(MESSAGE_LEAD, lead_style).into(), area, buffer);
    let message_area = after(area, lead_width);
    paint::line(message, message_area, buffer);
    message.width() <= message_area.width.into()
}
