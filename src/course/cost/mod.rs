//! Counts a routine's operations over growing inputs, and names the order that fits them best.

use std::sync::atomic::AtomicBool;

use crate::check::{Program, RoutineId};
use crate::text::{Lang, Text};

#[derive(Clone, Debug, Default)]
pub struct Settings {}

#[derive(Clone, Debug)]
pub struct Report {}

/// A run of characters in a plot, and the series that it belongs to, by which to colour it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stroke {
    pub text: String,
    pub series: Option<usize>,
}

/// Measures `routine`, or says why it cannot be measured.
pub fn measure(
    _program: &Program,
    _routine: RoutineId,
    _settings: &Settings,
    _cancel: &AtomicBool,
) -> Result<Report, Text> {
    Ok(Report {})
}

impl Report {
    /// The title, the plot and a legend with each series' order, as at most `height` lines of `width` columns.
    pub fn plot(&self, _width: usize, _height: usize, _lang: Lang) -> Vec<Vec<Stroke>> {
        Vec::new()
    }

    pub fn csv(&self) -> String {
        String::new()
    }
}
