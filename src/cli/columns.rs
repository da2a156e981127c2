//! Rows of text in aligned columns.

use clap::builder::styling::Style;
use unicode_width::UnicodeWidthStr;

use super::console::{BOLD, FAINT, Stream};
use crate::diagnostic::render::one_line;
use crate::text::markdown_table;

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

    pub fn write(&self, stream: &mut Stream) {
        let columns: Vec<Column> = (0..self.headings.len())
            .map(|index| self.column(index))
            .collect();
        let headings: Vec<Cell> = self
            .headings
            .iter()
            .map(|heading| Cell::styled(BOLD, heading))
            .collect();
        let rule: Vec<Cell> = columns
            .iter()
            .map(|column| Cell::styled(FAINT, "─".repeat(column.width)))
            .collect();
        write_row(&headings, &columns, stream);
        write_row(&rule, &columns, stream);
        for row in &self.rows {
            write_row(row, &columns, stream);
        }
    }

    fn column(&self, index: usize) -> Column {
        let mut column = Column {
            width: self.headings[index].width(),
            is_numeric: true,
        };
        for row in &self.rows {
            let text = &row[index].text;
            column.width = column.width.max(text.width());
            column.is_numeric &= text
                .chars()
                .all(|next| matches!(next, '0'..='9' | '-' | '/' | '?'));
        }
        column
    }

    pub fn write_markdown(&self, stream: &mut Stream) {
        let rows = self.rows.iter();
        let rows = rows.map(|row| row.iter().map(|cell| cell.text.as_str()));
        stream.write(markdown_table(&self.headings, rows));
    }
}

struct Column {
    width: usize,
    /// Numbers are aligned to the right.
    is_numeric: bool,
}

fn write_row(row: &[Cell], columns: &[Column], stream: &mut Stream) {
    let mut line = String::new();
    for (cell, column) in row.iter().zip(columns) {
        let text = stream.paint(cell.style, &cell.text);
        let padding = " ".repeat(column.width - cell.text.width());
        if column.is_numeric {
            line += &format!("{padding}{text}  ");
        } else {
            line += &format!("{text}{padding}  ");
        }
    }
    stream.line(line.trim_end());
}
