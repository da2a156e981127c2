//! Draws a report with characters, for the command line and the IDE alike.

use super::{Report, Series};
use crate::debugger::shorten;
use crate::text;
use crate::text::Lang;

/// Each series has a mark of its own, so the plot reads without colour.
const MARKS: [char; 4] = ['●', '▲', '■', '♦'];

/// With fewer columns or rows for the curves, only the legend is drawn.
const FEWEST_COLUMNS: usize = 10;
const FEWEST_ROWS: usize = 3;

/// A run of characters in a plot, and the series that it belongs to, by which to colour it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stroke {
    pub text: String,
    pub series: Option<usize>,
}

fn plain(text: impl Into<String>) -> Stroke {
    Stroke {
        text: text.into(),
        series: None,
    }
}

/// Breaks a text into lines, the later ones indented further than the first.
fn wrap(text: &str, width: usize) -> Vec<String> {
    let options = textwrap::Options::new(width.max(FEWEST_COLUMNS))
        .subsequent_indent("      ")
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
        .word_separator(textwrap::WordSeparator::AsciiSpace)
        .wrap_algorithm(textwrap::WrapAlgorithm::FirstFit);
    let lines = textwrap::wrap(text, options).into_iter();
    lines.map(String::from).collect()
}

impl Report {
    /// The title and the plot, in at most `height` lines of `width` columns. There are none if the
    /// plot would be too small to read.
    pub fn plot(&self, width: usize, height: usize, lang: Lang) -> Vec<Vec<Stroke>> {
        let routine = &self.routine;
        let count = self.count.title();
        let title = text!(
            "{routine}: {count} for an input of size n",
            "{routine}: {count} para una entrada de tamaño n",
            count
        );
        let mut lines = self.chart(width, height.saturating_sub(1));
        if !lines.is_empty() {
            lines.insert(0, vec![plain(shorten(title.get(lang), width))]);
        }
        lines
    }

    /// Each series' order beside its mark, and then the other findings.
    pub fn legend(&self, width: usize, lang: Lang) -> Vec<Vec<Stroke>> {
        let heading = lang.pick(
            "Best fit (measured, not proved):",
            "Mejor ajuste (medido, no demostrado):",
        );
        let mut lines = vec![vec![plain(heading)]];
        for (nth, series) in self.series.iter().enumerate() {
            let mut mark = format!("  {} ", MARKS[nth % MARKS.len()]);
            for line in wrap(series.summary().get(lang), width.saturating_sub(4)) {
                let mark = Stroke {
                    text: std::mem::take(&mut mark),
                    series: Some(nth),
                };
                lines.push(vec![mark, plain(line)]);
            }
        }
        for finding in self.findings() {
            let wrapped = wrap(finding.get(lang), width).into_iter();
            lines.extend(wrapped.map(|line| vec![plain(line)]));
        }
        lines
    }

    fn chart(&self, width: usize, height: usize) -> Vec<Vec<Stroke>> {
        let curve = |series: &Series| {
            let points = series.points.iter();
            points.map(|point| (point.size, point.count)).collect()
        };
        let curves: Vec<Vec<(u64, u64)>> = self.series.iter().map(curve).collect();
        let points = || curves.iter().flatten();
        let right = points().map(|&(size, _)| size).fold(1, u64::max);
        let top = points().map(|&(_, count)| count).fold(1, u64::max);
        let margin = top.to_string().len();
        let columns = width.saturating_sub(margin + 3);
        let rows = height.saturating_sub(2);
        if columns < FEWEST_COLUMNS || rows < FEWEST_ROWS {
            return Vec::new();
        }
        let mut canvas = Canvas {
            cells: vec![vec![(' ', None); columns]; rows],
            columns,
            right,
            top,
        };
        for (nth, curve) in curves.iter().enumerate() {
            canvas.join(curve, nth);
        }
        // Marks come last, so that no other curve's dots cover them.
        for (nth, curve) in curves.iter().enumerate() {
            canvas.mark(curve, nth);
        }
        canvas.with_axes(margin)
    }
}

/// The cells that the curves are drawn in. Row 0 is the lowest.
struct Canvas {
    cells: Vec<Vec<(char, Option<usize>)>>,
    columns: usize,
    right: u64,
    top: u64,
}

impl Canvas {
    fn locate(&self, (x, y): (u64, u64)) -> (f64, f64) {
        let share = |part: u64, whole: u64| part as f64 / whole as f64;
        (
            share(x, self.right) * (self.columns - 1) as f64,
            share(y, self.top) * (self.cells.len() - 1) as f64,
        )
    }

    fn put(&mut self, (column, row): (f64, f64), character: char, series: usize) {
        self.cells[row.round() as usize][column.round() as usize] = (character, Some(series));
    }

    fn join(&mut self, curve: &[(u64, u64)], series: usize) {
        for pair in curve.windows(2) {
            let (column, row) = self.locate(pair[0]);
            let (last_column, last_row) = self.locate(pair[1]);
            let width = last_column - column;
            let height = last_row - row;
            let dots = width.max(height.abs()).ceil() as usize;
            for dot in 1..dots {
                let along = dot as f64 / dots as f64;
                self.put((column + along * width, row + along * height), '·', series);
            }
        }
    }

    fn mark(&mut self, curve: &[(u64, u64)], series: usize) {
        for &point in curve {
            self.put(self.locate(point), MARKS[series % MARKS.len()], series);
        }
    }

    /// The lines of the chart, with `margin` columns for the counts at the left.
    fn with_axes(&self, margin: usize) -> Vec<Vec<Stroke>> {
        let highest = self.cells.len() - 1;
        let mut lines = Vec::new();
        for (row, cells) in self.cells.iter().enumerate().rev() {
            let axis = if [0, self.cells.len() / 2, highest].contains(&row) {
                let count = u128::from(self.top) * row as u128 / highest as u128;
                format!("{count:>margin$} ┤")
            } else {
                format!("{:margin$} │", "")
            };
            lines.push(std::iter::once(plain(axis)).chain(strokes(cells)).collect());
        }
        let rule = "─".repeat(self.columns);
        lines.push(vec![plain(format!("{:margin$} └{rule}", ""))]);
        let largest = format!("n = {}", self.right);
        let rest = self.columns - 1;
        lines.push(vec![plain(format!("{:margin$}  0{largest:>rest$}", ""))]);
        lines
    }
}

fn strokes(cells: &[(char, Option<usize>)]) -> impl Iterator<Item = Stroke> {
    let drawn = cells
        .iter()
        .rposition(|(_, series)| series.is_some())
        .map_or(0, |last| last + 1);
    let runs = cells[..drawn].chunk_by(|(_, one), (_, other)| one == other);
    runs.map(|run| Stroke {
        text: run.iter().map(|(character, _)| character).collect(),
        series: run[0].1,
    })
}
