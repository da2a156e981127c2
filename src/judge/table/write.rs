//! Writes a table and its findings as plain text, Markdown or LaTeX.

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::{CallTable, Cell, Layout};
use crate::analysis::escape_latex;
use crate::debugger::shorten;
use crate::diagnostic::render::one_line;
use crate::text;
use crate::text::{Lang, Text};

/// Up to so many rows, columns or slices are all shown. Of more, a few at each end are.
const MOST_ROWS: usize = 40;
const MOST_COLUMNS: usize = 60;
const MOST_SLICES: usize = 12;
const ENDS: usize = 5;
const END_SLICES: usize = 1;

const MOST_LINKS: usize = 40;
const DEEPEST_INDENT: usize = 10;
const LONGEST_ENTRY: usize = 24;

/// The columns of characters that fit on a page of LaTeX.
const LATEX_WIDTH: usize = 70;

const GAP: &str = "…";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Markup {
    /// Plain text for a page of this width.
    Text(usize),
    Markdown,
    /// A whole document.
    Latex,
}

/// The first row and the first column are headings.
type Grid = Vec<Vec<Entry>>;

#[derive(Clone, Default)]
struct Entry {
    text: String,
    is_on_chain: bool,
}

impl Entry {
    fn plain(text: &str) -> Entry {
        Entry {
            text: shorten(&one_line(text), LONGEST_ENTRY),
            is_on_chain: false,
        }
    }
}

/// All of `items` if they are at most `most`, or else those at the ends, with none between them.
fn abridged<T>(items: &[T], most: usize, ends: usize) -> Vec<Option<&T>> {
    if items.len() <= most {
        return items.iter().map(Some).collect();
    }
    let first = items[..ends].iter().map(Some);
    let last = items[items.len() - ends..].iter().map(Some);
    first.chain([None]).chain(last).collect()
}

impl CallTable {
    pub fn write(&self, markup: Markup, lang: Lang) -> String {
        let mut page = Page {
            markup,
            lang,
            text: String::new(),
        };
        let value = &self.value;
        page.paragraph(&text!("Value: `{value}`", "Valor: `{value}`"));
        page.paragraph(&self.dimensions_line());
        self.write_slices(&mut page);
        page.paragraph(&self.dependencies);
        self.write_orders(&mut page);
        for caution in self.cautions() {
            page.paragraph(&caution);
        }
        page.paragraph(&self.calls_line());
        self.write_chain(&mut page);
        page.finish()
    }

    fn write_slices(&self, page: &mut Page) {
        let layout = self.layout();
        let chain: FxHashSet<Cell> = self.chain.iter().map(|link| link.cell).collect();
        let slices = self.slices(&layout);
        for slice in abridged(&slices, MOST_SLICES, END_SLICES) {
            let Some(slice) = slice else {
                page.paragraph(&Text::verbatim(GAP));
                continue;
            };
            if !layout.sliced.is_empty() {
                page.paragraph(&Text::verbatim(self.slice_name(&layout, slice)));
            }
            page.grid(&self.grid(&layout, slice, &chain));
        }
        if slices.len() > MOST_SLICES
            || self.axis(layout.rows).len() > MOST_ROWS
            || self.axis(layout.columns).len() > MOST_COLUMNS
        {
            page.paragraph(&Text::fixed(
                "The table is too large to print, so only its ends are shown.",
                "La tabla es demasiado grande para imprimirla, así que se muestran sus extremos.",
            ));
        }
    }

    fn grid(&self, layout: &Layout, slice: &[i64], chain: &FxHashSet<Cell>) -> Grid {
        let columns = abridged(self.axis(layout.columns), MOST_COLUMNS, ENDS);
        let heading = |dimension, coordinate: Option<&i64>| match coordinate {
            Some(&coordinate) => Entry::plain(&self.heading(dimension, coordinate)),
            None => Entry::plain(GAP),
        };
        let mut headings = vec![Entry::plain(&self.corner(layout))];
        headings.extend(
            columns
                .iter()
                .map(|&column| heading(layout.columns, column)),
        );
        let mut grid = vec![headings];
        for row in abridged(self.axis(layout.rows), MOST_ROWS, ENDS) {
            let mut entries = vec![heading(layout.rows, row)];
            for &column in &columns {
                let place = row.zip(column);
                let position = place.map(|(&row, &column)| layout.position(slice, row, column));
                entries.push(match position.map(|position| self.cell_at(&position)) {
                    None => Entry::plain(GAP),
                    Some(None) => Entry::plain("·"),
                    Some(Some(cell)) => Entry {
                        is_on_chain: chain.contains(&cell),
                        ..Entry::plain(self.value_of(cell))
                    },
                });
            }
            grid.push(entries);
        }
        grid
    }

    fn write_orders(&self, page: &mut Page) {
        if self.orders.is_empty() {
            page.paragraph(&Text::fixed(
                "No nesting of loops over these parameters fills it: cells look both ways.",
                "Ningún anidamiento de ciclos sobre estos parámetros la llena: las celdas miran \
                 hacia los dos lados.",
            ));
        } else if !self.dimensions.is_empty() {
            let heading = Text::fixed(
                "Loops that fill it, the outermost first:",
                "Ciclos que la llenan, del más externo al más interno:",
            );
            let orders = self.orders.iter().map(|loops| (0, self.order_line(loops)));
            page.list(&heading, orders.collect());
        }
    }

    fn write_chain(&self, page: &mut Page) {
        if self.chain.is_empty() {
            return;
        }
        let heading = match page.markup {
            Markup::Text(_) => Text::fixed(
                "One optimal chain of choices (* in the table):",
                "Una cadena óptima de decisiones (* en la tabla):",
            ),
            Markup::Markdown | Markup::Latex => Text::fixed(
                "One optimal chain of choices (highlighted in the table):",
                "Una cadena óptima de decisiones (resaltada en la tabla):",
            ),
        };
        let links = abridged(&self.chain, MOST_LINKS, ENDS).into_iter();
        let items = links.map(|link| match link {
            Some(link) => (link.depth.min(DEEPEST_INDENT), self.cell_line(link.cell)),
            None => (0, Text::verbatim(GAP)),
        });
        page.list(&heading, items.collect());
    }
}

struct Page {
    markup: Markup,
    lang: Lang,
    text: String,
}

impl Page {
    fn inline(&self, text: &Text) -> String {
        let text = one_line(text.get(self.lang).trim_end());
        match self.markup {
            Markup::Text(_) => text.replace('`', ""),
            Markup::Markdown => text,
            Markup::Latex => typewriter(&text),
        }
    }

    fn paragraph(&mut self, text: &Text) {
        self.text += &format!("{}\n\n", self.inline(text));
    }

    /// Each item has a depth.
    fn list(&mut self, heading: &Text, items: Vec<(usize, Text)>) {
        self.text += &self.inline(heading);
        if self.markup == Markup::Markdown {
            self.text.push('\n');
        }
        for (depth, item) in items {
            let item = self.inline(&item);
            let indent = "  ".repeat(depth);
            self.text += &match self.markup {
                Markup::Text(_) => format!("\n  {indent}{item}"),
                Markup::Markdown => format!("\n{indent}- {item}"),
                Markup::Latex => format!("\\\\\n\\hspace*{{{}em}}{item}", depth + 1),
            };
        }
        self.text += "\n\n";
    }

    fn grid(&mut self, grid: &Grid) {
        let bands = match self.markup {
            Markup::Text(width) => bands(grid, width).iter().map(text_grid).collect(),
            Markup::Markdown => vec![markdown_grid(grid)],
            Markup::Latex => bands(grid, LATEX_WIDTH).iter().map(latex_grid).collect(),
        };
        for lines in bands {
            self.text += &format!("{}\n\n", lines.join("\n"));
        }
    }

    fn finish(self) -> String {
        let body = self.text.trim_end();
        match self.markup {
            Markup::Text(_) | Markup::Markdown => format!("{body}\n"),
            Markup::Latex => format!(
                "\\documentclass{{article}}\n\\usepackage[utf8]{{inputenc}}\n\
                 \\usepackage{{amsmath,amssymb}}\n\\setlength{{\\parindent}}{{0pt}}\n\
                 \\setlength{{\\parskip}}{{1em}}\n\\raggedright\n\\begin{{document}}\n\
                 {body}\n\\end{{document}}\n"
            ),
        }
    }
}

fn typewriter(text: &str) -> String {
    format!("\\texttt{{{}}}", escape_latex(text))
}

fn column_width(grid: &Grid, column: usize) -> usize {
    let widths = grid.iter().map(|row| row[column].text.width());
    widths.max().unwrap_or(0)
}

/// Cuts a wide grid into grids that fit `width`, each with the headings of the rows.
fn bands(grid: &Grid, width: usize) -> Vec<Grid> {
    let room = width.saturating_sub(column_width(grid, 0) + 2);
    let mut bands: Vec<Grid> = Vec::new();
    let mut used = room;
    for column in 1..grid[0].len() {
        let needed = column_width(grid, column) + 2;
        if used + needed > room {
            bands.push(grid.iter().map(|row| vec![row[0].clone()]).collect());
            used = 0;
        }
        used += needed;
        for (band_row, row) in bands.last_mut().into_iter().flatten().zip(grid) {
            band_row.push(row[column].clone());
        }
    }
    bands
}

fn text_grid(grid: &Grid) -> Vec<String> {
    let widths: Vec<usize> = (0..grid[0].len())
        .map(|at| column_width(grid, at))
        .collect();
    let mut lines = Vec::new();
    for row in grid {
        let mut line = String::new();
        for (column, (entry, width)) in row.iter().zip(&widths).enumerate() {
            line += &" ".repeat(width - entry.text.width());
            line += &entry.text;
            line += match column {
                0 => " │ ",
                _ if entry.is_on_chain => "* ",
                _ => "  ",
            };
        }
        lines.push(line.trim_end().to_owned());
    }
    let rest: usize = widths[1..].iter().map(|width| width + 2).sum();
    lines.insert(
        1,
        format!("{}┼{}", "─".repeat(widths[0] + 1), "─".repeat(rest)),
    );
    lines
}

fn markdown_grid(grid: &Grid) -> Vec<String> {
    let write = |entry: &Entry| {
        let text = entry.text.replace('|', "\\|").replace('*', "\\*");
        if entry.is_on_chain {
            format!("**{text}**")
        } else {
            text
        }
    };
    let row = |cells: Vec<String>| format!("| {} |", cells.join(" | "));
    let rows = grid
        .iter()
        .map(|entries| row(entries.iter().map(write).collect()));
    let mut lines: Vec<String> = rows.collect();
    lines.insert(1, row(vec!["--:".to_owned(); grid[0].len()]));
    lines
}

fn latex_grid(grid: &Grid) -> Vec<String> {
    let write = |entry: &Entry| {
        let text = match entry.text.as_str() {
            "inf" => "$\\infty$".to_owned(),
            "-inf" => "$-\\infty$".to_owned(),
            number if number.parse::<i64>().is_ok() => format!("${number}$"),
            other => typewriter(other),
        };
        if entry.is_on_chain {
            format!("\\fbox{{{text}}}")
        } else {
            text
        }
    };
    let columns = "r".repeat(grid[0].len() - 1);
    let mut lines = vec![format!("\\begin{{tabular}}{{r|{columns}}}")];
    for entries in grid {
        let cells: Vec<String> = entries.iter().map(write).collect();
        lines.push(format!("{} \\\\", cells.join(" & ")));
    }
    lines.insert(2, "\\hline".to_owned());
    lines.push("\\end{tabular}".to_owned());
    lines
}
