//! Rows of text in aligned columns.

use clap::builder::styling::Style;
use unicode_width::UnicodeWidthStr;

use super::console::{BOLD, FAINT, Stream};
use crate::diagnostic::render::one_line;

pub struct Table {
    headings: Vec<String>,
    rows: Vec<Vec<Cell>>,
}

pub struct Cell {
    text: String,
    style: Style,
}

impl Cell {
    pub fn styled(style: Style, text: impl AsRef<str>) -> Cell {
        Cell {
            text: one_line(text.as_ref()),
            style,
        }
    }

    pub fn plain(text: impl ToString) -> Cell {
        Cell::styled(Style::new(), text.to_string())
    }
}

impl Table {
    pub fn new<H: AsRef<str>>(headings: impl IntoIterator<Item = H>) -> Table {
        Table {
            headings: headings
                .into_iter()
                .map(|heading| one_line(heading.as_ref()))
                .collect(),
            rows: Vec::new(),
        }
    }

    /// Adds a row with a cell for each heading.
    pub fn push(&mut self, row: impl IntoIterator<Item = Cell>) {
        self.rows.push(row.into_iter().collect());
    }

    /// Columns of numbers are aligned to the right.
    pub fn write(&self, stream: &mut Stream) {
        let layout: Vec<(usize, bool)> = (self.headings.iter().enumerate())
            .map(|(column, heading)| {
                let cells = || self.rows.iter().map(|row| row[column].text.as_str());
                let is_number = |text: &str| {
                    text.chars()
                        .all(|character| character.is_ascii_digit() || "-/?".contains(character))
                };
                (
                    cells().map(str::width).fold(heading.width(), usize::max),
                    cells().all(is_number),
                )
            })
            .collect();
        let headings: Vec<Cell> = self
            .headings
            .iter()
            .map(|heading| Cell::styled(BOLD, heading))
            .collect();
        let rule: Vec<Cell> = layout
            .iter()
            .map(|&(width, _)| Cell::styled(FAINT, "─".repeat(width)))
            .collect();
        for row in [&headings, &rule].into_iter().chain(&self.rows) {
            let cells = row
                .iter()
                .zip(&layout)
                .map(|(cell, &(width, to_the_right))| {
                    let (text, gap) = (
                        stream.paint(cell.style, &cell.text),
                        " ".repeat(width - cell.text.width()),
                    );
                    if to_the_right {
                        gap + &text
                    } else {
                        text + &gap
                    }
                });
            let line = cells.collect::<Vec<_>>().join("  ");
            stream.line(line.trim_end());
        }
    }

    pub fn write_markdown(&self, stream: &mut Stream) {
        let line = |cells: Vec<String>| format!("| {} |", cells.join(" | "));
        stream.line(line(
            self.headings
                .iter()
                .map(|heading| markdown(heading))
                .collect(),
        ));
        stream.line(line(vec!["---".to_owned(); self.headings.len()]));
        for row in &self.rows {
            stream.line(line(row.iter().map(|cell| markdown(&cell.text)).collect()));
        }
    }
}

/// Escapes what would end a cell or be read as markup, and no more, since people also read the text as it is.
fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for (at, character) in text.char_indices() {
        let next = text[at + character.len_utf8()..]
            .chars()
            .next()
            .unwrap_or(' ');
        let is_markup = match character {
            '|' | '\\' | '`' => true,
            '*' | '&' | '~' => !next.is_whitespace() && next != '&',
            '<' => next.is_alphabetic() || "/!?".contains(next),
            '(' => text[..at].ends_with(']'),
            '_' => !text[..at].ends_with(char::is_alphanumeric),
            _ => false,
        };
        escaped.extend(is_markup.then_some('\\').into_iter().chain([character]));
    }
    escaped
}
