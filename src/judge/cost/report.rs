//! The measurements of one routine.

use smol_str::SmolStr;

use super::bench::Failure;
use super::family::Family;
use super::{Count, Formula, Order, Recurrence, Shape};
use crate::judge::Metric;
use crate::runtime::{Counters, Machine};

#[derive(Clone, Debug)]
pub struct Report {
    pub routine: String,
    /// The call that was measured, at a small size.
    pub example: String,
    pub example_size: u64,
    /// The count that is plotted and fitted.
    pub count: Count,
    /// The series in which all the sizes grow together.
    pub series: Vec<Series>,
    /// A series for each size, if there are several.
    pub alone: Vec<Series>,
    /// Absent if there was nothing to search among.
    pub worst: Option<Worst>,
}

#[derive(Clone, Debug)]
pub struct Series {
    pub subject: Subject,
    pub points: Vec<Point>,
    /// Absent unless one order clearly fits.
    pub order: Option<Order>,
    pub formula: Option<Formula>,
    pub recurrence: Option<Recurrence>,
    /// The size at which a run failed or passed a limit.
    pub(super) stopped: Option<(u64, Failure)>,
    pub(super) family: Family,
    /// All that the fit saw, which is more than the points.
    pub(super) curve: Vec<(u64, f64)>,
}

/// The inputs that a series is of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The input has no elements to arrange.
    Size,
    Shape(Shape),
    /// The inputs that the search for the worst case found.
    Worst(Option<Shape>),
    /// One size grows, and the others are `held` at these values.
    Alone {
        name: SmolStr,
        held: Vec<(SmolStr, u64)>,
    },
}

/// The outcome of the search for the worst case.
#[derive(Clone, Debug)]
pub struct Worst {
    pub order: Option<Order>,
    /// The costliest call that was found at one small size, with that size and its count.
    pub call: String,
    pub size: u64,
    pub count: u64,
    /// Whether no single input was found to outgrow the costliest series.
    pub is_complete: bool,
    pub(super) curve: Vec<(u64, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    pub size: u64,
    /// The count that was asked for.
    pub count: u64,
    metrics: [u64; Metric::ALL.len()],
}

/// A machine's counts at one moment.
pub(super) struct Reading<'c> {
    counters: Counters,
    count: &'c Count,
    counted: u64,
}

impl Reading<'_> {
    pub fn of<'c>(machine: &Machine, count: &'c Count) -> Reading<'c> {
        Reading {
            counters: machine.counters(),
            count,
            counted: count.of(machine),
        }
    }
}

impl Point {
    /// `before` is taken at the routine's first step.
    pub(super) fn between(size: u64, before: &Reading, after: &Reading, more_frames: u64) -> Point {
        let first = &before.counters;
        let last = &after.counters;
        let metrics = Metric::ALL.map(|metric| match metric {
            Metric::Steps => last.steps + last.library_steps - first.steps - first.library_steps,
            Metric::Calls => last.calls - first.calls + 1,
            Metric::Depth => last.max_depth + more_frames,
            _ => metric.of(last) - metric.of(first),
        });
        let count = match after.count {
            Count::Metric(metric) => metrics[*metric as usize],
            _ => after.counted - before.counted,
        };
        Point {
            size,
            count,
            metrics,
        }
    }

    pub fn metric(&self, metric: Metric) -> u64 {
        self.metrics[metric as usize]
    }
}

impl Series {
    pub(super) fn new(subject: Subject, family: Family) -> Series {
        Series {
            subject,
            points: Vec::new(),
            order: None,
            formula: None,
            recurrence: None,
            stopped: None,
            family,
            curve: Vec::new(),
        }
    }

    /// Whether the series ends almost at once, for another reason than its cost.
    pub(super) fn is_cut_short(&self) -> bool {
        let is_costly = self.stopped.as_ref().is_some_and(|(_, why)| why.is_limit());
        !is_costly
            && self
                .points
                .iter()
                .all(|point| point.size < super::EXAMPLE_SIZE)
    }

    /// The series' name for scripts, which is never translated.
    pub fn name(&self) -> String {
        match &self.subject {
            Subject::Size => "size".to_owned(),
            Subject::Shape(shape) => shape.name().to_owned(),
            Subject::Worst(_) => "worst".to_owned(),
            Subject::Alone { name, .. } => format!("size:{name}"),
        }
    }
}

impl Report {
    pub fn all_series(&self) -> impl Iterator<Item = &Series> {
        self.series.iter().chain(&self.alone)
    }

    /// Each count of a point under its name: every metric, then the count if it is none of them.
    pub fn columns(&self, point: &Point) -> Vec<(String, u64)> {
        let named = |metric: Metric| (metric.name().to_owned(), point.metric(metric));
        let mut columns = Metric::ALL.map(named).to_vec();
        if !matches!(self.count, Count::Metric(_)) {
            columns.push((self.count.name(), point.count));
        }
        columns
    }

    /// A row for each input and size, with every count.
    pub fn csv(&self) -> String {
        let mut csv = String::new();
        for series in self.all_series() {
            for point in &series.points {
                let (names, counts): (Vec<_>, Vec<_>) = self.columns(point).into_iter().unzip();
                if csv.is_empty() {
                    csv = format!("input,n,{}\n", names.join(","));
                }
                let counts: Vec<String> = counts.iter().map(u64::to_string).collect();
                csv += &format!("{},{},{}\n", series.name(), point.size, counts.join(","));
            }
        }
        csv
    }
}
