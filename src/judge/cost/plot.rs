//! Draws a report with characters, for the command line and the IDE alike.

use super::Report;
use crate::text;
use crate::text::{Lang, Text};

/// Each series has a mark of its own, so the plot reads without colour.
const MARKS: [char; 3] = ['●', '▲', '■'];

/// With fewer rows or columns for the curves, only the legend is drawn.
const SMALLEST: (usize, usize) = (10, 3);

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
    /// The title, the plot and a legend with each series' order, as at most `height` lines of `width` columns.
    pub fn plot(&self, width: usize, height: usize, lang: Lang) -> Vec<Vec<Stroke>> {
        let (routine, metric) = (&self.routine, self.metric.title());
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
        let (right, top) = curves
            .iter()
            .flatten()
            .fold((1, 1), |(right, top), &(x, y)| (x.max(right), y.max(top)));
        let margin = top.to_string().len();
        let (columns, rows) = (width.saturating_sub(margin + 3), height.saturating_sub(2));
        if columns < SMALLEST.0 || rows < SMALLEST.1 {
            return Vec::new();
        }
        let mut canvas = Canvas {
            cells: vec![vec![(' ', None); columns]; rows],
            columns,
            right,
            top,
        };
        curves
            .iter()
            .enumerate()
            .for_each(|(nth, curve)| canvas.join(curve, nth));
        curves
            .iter()
            .enumerate()
            .for_each(|(nth, curve)| canvas.mark(curve, nth));
        let labelled = canvas.cells.iter().enumerate().rev().map(|(row, cells)| {
            let axis = if row == 0 || row == rows - 1 || row == rows / 2 {
                format!(
                    "{:>margin$} ┤",
                    u128::from(top) * row as u128 / (rows - 1) as u128
                )
            } else {
                format!("{:margin$} │", "")
            };
            std::iter::once(plain(axis)).chain(strokes(cells)).collect()
        });
        let axis = format!("{:margin$} └{}", "", "─".repeat(columns));
        let sizes = format!(
            "{:margin$}  0{:>rest$}",
            "",
            format!("n = {right}"),
            rest = columns - 1
        );
        labelled
            .chain([vec![plain(axis)], vec![plain(sizes)]])
            .collect()
    }
}

/// Row 0 is the lowest.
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
            let (from, to) = (self.locate(pair[0]), self.locate(pair[1]));
            let dots = (to.0 - from.0).max((to.1 - from.1).abs()).ceil() as usize;
            for dot in 1..dots {
                let along = dot as f64 / dots as f64;
                self.put(
                    (
                        from.0 + along * (to.0 - from.0),
                        from.1 + along * (to.1 - from.1),
                    ),
                    '·',
                    series,
                );
            }
        }
    }

    fn mark(&mut self, curve: &[(u64, u64)], series: usize) {
        curve
            .iter()
            .for_each(|&point| self.put(self.locate(point), MARKS[series % MARKS.len()], series));
    }
}

fn strokes(cells: &[(char, Option<usize>)]) -> impl Iterator<Item = Stroke> {
    let drawn = cells
        .iter()
        .rposition(|(_, series)| series.is_some())
        .map_or(0, |last| last + 1);
    let runs = cells[..drawn].chunk_by(|a, b| a.1 == b.1);
    runs.map(|run| Stroke {
        text: run.iter().map(|(character, _)| character).collect(),
        series: run[0].1,
    })
}

fn clip(mut line: Vec<Stroke>, mut room: usize) -> Vec<Stroke> {
    for stroke in &mut line {
        let length = stroke.text.chars().count();
        if length > room {
            stroke.text = stroke
                .text
                .chars()
                .take(room.saturating_sub(1))
                .chain((room > 0).then_some('…'))
                .collect();
        }
        room = room.saturating_sub(length);
    }
    line
}
