//! Draws a report with characters, for the command line and the IDE alike.

use super::Report;
use crate::debugger::shorten;
use crate::text;
use crate::text::{Lang, Text};

/// Each series has a mark of its own, so the plot reads without colour.
const MARKS: [char; 3] = ['●', '▲', '■'];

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

impl Report {
    /// The title, the plot and a legend with each series' order, as at most `height` lines of
    /// `width` columns.
    pub fn plot(&self, width: usize, height: usize, lang: Lang) -> Vec<Vec<Stroke>> {
        let routine = &self.routine;
        let metric = self.metric.title();
        let title = text!(
            "{routine}: {metric} for an input of size n",
            "{routine}: {metric} para una entrada de tamaño n",
            metric
        );
        let legend = self.legend(lang);
        let mut lines = vec![vec![plain(title.get(lang))]];
        lines.extend(self.chart(width, height.saturating_sub(legend.len() + 1)));
        lines.extend(legend);
        lines.truncate(height);
        lines.into_iter().map(|line| clip(line, width)).collect()
    }

    fn legend(&self, lang: Lang) -> Vec<Vec<Stroke>> {
        let heading = Text::fixed(
            "Best fit (measured, not proved):",
            "Mejor ajuste (medido, no demostrado):",
        );
        let entries = self.series.iter().enumerate().map(|(nth, series)| {
            let ending = series
                .ending()
                .map(|ending| format!("   · {}", ending.get(lang)))
                .unwrap_or_default();
            let mark = Stroke {
                text: format!("  {} ", MARKS[nth % MARKS.len()]),
                series: Some(nth),
            };
            vec![
                mark,
                plain(format!("{}{ending}", series.verdict().get(lang))),
            ]
        });
        std::iter::once(vec![plain(heading.get(lang))])
            .chain(entries)
            .collect()
    }

    fn chart(&self, width: usize, height: usize) -> Vec<Vec<Stroke>> {
        let curves: Vec<Vec<(u64, u64)>> = self
            .series
            .iter()
            .map(|series| series.curve(self.metric))
            .collect();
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

fn clip(mut line: Vec<Stroke>, mut room: usize) -> Vec<Stroke> {
    for stroke in &mut line {
        let length = stroke.text.chars().count();
        if room == 0 {
            stroke.text.clear();
        } else {
            stroke.text = shorten(&stroke.text, room);
        }
        room = room.saturating_sub(length);
    }
    line
}
