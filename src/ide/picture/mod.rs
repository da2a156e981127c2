//! All that a pane has to show, in view or not, and its forms outside the IDE.

mod svg;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

pub struct Picture {
    pub title: String,
    pub lines: Vec<Line<'static>>,
    /// The pane as a Markdown table. Without one, its text goes in a fence.
    pub markdown: Option<String>,
}

impl Picture {
    /// The title without the details that follow its first word or words.
    pub fn name(&self) -> &str {
        self.title.split(" · ").next().unwrap_or_default()
    }

    pub fn file_name(&self, extension: &str) -> String {
        let words = self.name().split(|letter: char| !letter.is_alphanumeric());
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        format!("{}.{extension}", words.join("-").to_lowercase())
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for line in &self.lines {
            text.push_str(line.to_string().trim_end());
            text.push('\n');
        }
        text
    }

    pub fn to_markdown(&self) -> String {
        let body = self.markdown.clone().unwrap_or_else(|| {
            let text = self.text();
            let fence = backticks_around(&text, 3);
            format!("{fence}text\n{text}{fence}\n")
        });
        // As code, a call in the title keeps its `_` and `*`.
        let quote = backticks_around(&self.title, 1);
        let padding = if quote.len() > 1 { " " } else { "" };
        format!("{quote}{padding}{}{padding}{quote}\n\n{body}", self.title)
    }
}

/// A run of at least `least` backticks that `text` cannot close.
fn backticks_around(text: &str, least: usize) -> String {
    let runs = text.split(|character| character != '`');
    let longest = runs.map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

/// Reads back what has been drawn, down to the last row that is not blank.
pub fn lines_of(buffer: &Buffer) -> Vec<Line<'static>> {
    let mut lines: Vec<Line> = buffer.area.rows().map(|row| line_of(row, buffer)).collect();
    while lines
        .last()
        .is_some_and(|line| line.to_string().trim().is_empty())
    {
        lines.pop();
    }
    lines
}

/// Reads back one row of cells.
pub fn line_of(row: Rect, buffer: &Buffer) -> Line<'static> {
    let mut spans: Vec<Span> = Vec::new();
    let mut cells = row.positions().filter_map(|place| buffer.cell(place));
    while let Some(cell) = cells.next() {
        push_cell(&mut spans, cell);
        for _covered in 1..cell.symbol().width() {
            cells.next();
        }
    }
    Line::from(spans)
}

fn push_cell(spans: &mut Vec<Span<'static>>, cell: &Cell) {
    match spans.last_mut() {
        Some(last) if last.style == cell.style() => last.content.to_mut().push_str(cell.symbol()),
        _ => spans.push(Span::styled(cell.symbol().to_owned(), cell.style())),
    }
}
