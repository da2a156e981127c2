//! A picture as SVG, in the colours of the theme.

use std::iter;

use maud::{Markup, html};
use ratatui::style::{Color, Modifier, Style};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::Picture;
use crate::ide::paint::one_row;
use crate::ide::theme::{Role, Theme, usual_rgb};

const FONTS: &str = "'DejaVu Sans Mono', Menlo, Consolas, monospace";
/// At this size a character is 9 pixels by 17, so the lines of a frame join.
const FONT_SIZE: usize = 15;
const CELL_WIDTH: usize = 9;
const CELL_HEIGHT: usize = 17;
const BASELINE: usize = 13;
/// These stand for the terminal's own colours, which it does not tell.
const DEFAULT_INK: &str = "#d0d0d0";
const DEFAULT_PAPER: &str = "#101010";

impl Picture {
    /// The drawing has the title above it, and a margin of one cell.
    pub fn svg(&self, theme: &Theme) -> String {
        let plain = theme.style(Role::Text);
        let title = Line::from(Span::styled(one_row(&self.title), theme.style(Role::Title)));
        let lines: Vec<&Line> = iter::once(&title).chain(&self.lines).collect();
        let columns = lines.iter().map(|line| line.width()).max().unwrap_or(0);
        let width = (columns + 2) * CELL_WIDTH;
        let height = (lines.len() + 2) * CELL_HEIGHT;
        let drawing = html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height)
                viewBox=(format!("0 0 {width} {height}"))
                font-family=(FONTS) font-size=(FONT_SIZE) {
                rect width="100%" height="100%" fill=(hex(plain.bg, DEFAULT_PAPER)) {}
                @for (index, line) in lines.iter().enumerate() {
                    "\n" (row(line, (index + 1) * CELL_HEIGHT, plain))
                }
            }
            "\n"
        };
        drawing.into_string()
    }
}

fn row(line: &Line, y: usize, plain: Style) -> Markup {
    let mut spans = Vec::new();
    let mut x = CELL_WIDTH;
    for span in &line.spans {
        let style = plain.patch(line.style).patch(span.style);
        spans.push(run(&span.content, x, y, style, plain));
        x += span.width() * CELL_WIDTH;
    }
    html! { @for span in spans { (span) } }
}

/// Stating each run's length keeps the columns straight in any font.
fn run(text: &str, x: usize, y: usize, style: Style, plain: Style) -> Markup {
    let has = |modifier| style.add_modifier.contains(modifier);
    let mut ink = hex(style.fg, DEFAULT_INK);
    let mut paper = hex(style.bg, DEFAULT_PAPER);
    if has(Modifier::REVERSED) {
        std::mem::swap(&mut ink, &mut paper);
    }
    // XML has no way to write these two characters.
    let shown = text.trim_end().replace(['\u{fffe}', '\u{ffff}'], "?");
    html! {
        @if paper != hex(plain.bg, DEFAULT_PAPER) {
            rect x=(x) y=(y) width=(text.width() * CELL_WIDTH) height=(CELL_HEIGHT) fill=(paper) {}
        }
        @if !shown.is_empty() {
            text x=(x) y=(y + BASELINE) fill=(ink) xml:space="preserve"
                textLength=(shown.width() * CELL_WIDTH) lengthAdjust="spacingAndGlyphs"
                font-weight=[has(Modifier::BOLD).then_some("bold")]
                font-style=[has(Modifier::ITALIC).then_some("italic")]
                text-decoration=[has(Modifier::UNDERLINED).then_some("underline")] {
                (shown)
            }
        }
    }
}

fn hex(color: Option<Color>, default: &str) -> String {
    match color.and_then(usual_rgb) {
        Some([red, green, blue]) => format!("#{red:02x}{green:02x}{blue:02x}"),
        None => default.to_owned(),
    }
}
