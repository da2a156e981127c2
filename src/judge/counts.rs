//! The counts of a run: its operations, and how often each line ran.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::drive::{compile, run_to_end};
use crate::check::Program;
use crate::runtime::{Counters, Limits, Machine, Mode};
use crate::text::{FileId, Text};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Metric {
    #[default]
    Steps,
    Comparisons,
    Assignments,
    Swaps,
    Calls,
    Allocations,
    Frees,
    /// The most calls open at once.
    Depth,
}

impl Metric {
    pub const ALL: [Metric; 8] = {
        use Metric::{Allocations, Assignments, Calls, Comparisons, Depth, Frees, Steps, Swaps};
        [
            Steps,
            Comparisons,
            Assignments,
            Swaps,
            Calls,
            Allocations,
            Frees,
            Depth,
        ]
    };

    /// The metric's name for options and scripts, which is never translated.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    pub fn title(self) -> Text {
        let (english, spanish) = self.words();
        Text::fixed(english, spanish)
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Metric::Steps => ("steps", "pasos"),
            Metric::Comparisons => ("comparisons", "comparaciones"),
            Metric::Assignments => ("assignments", "asignaciones"),
            Metric::Swaps => ("swaps", "intercambios"),
            Metric::Calls => ("calls", "llamadas"),
            Metric::Allocations => ("allocations", "reservas"),
            Metric::Frees => ("frees", "liberaciones"),
            Metric::Depth => ("depth", "profundidad"),
        }
    }

    pub fn of(self, counters: &Counters) -> u64 {
        match self {
            Metric::Steps => counters.steps,
            Metric::Comparisons => counters.comparisons,
            Metric::Assignments => counters.assignments,
            Metric::Swaps => counters.swaps,
            Metric::Calls => counters.calls,
            Metric::Allocations => counters.allocations,
            Metric::Frees => counters.frees,
            Metric::Depth => counters.max_depth,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineCount {
    /// A line of the main file, counted from 0.
    pub line: u32,
    pub count: u64,
}

/// Runs the program's start until it ends, fails or is cancelled, and counts its lines.
pub fn line_counts(program: &Arc<Program>, cancel: &AtomicBool) -> Vec<LineCount> {
    let Some(code) = program.start.and_then(|start| compile(program, start).ok()) else {
        return Vec::new();
    };
    let mut machine = Machine::new(code, Limits::default(), Mode::Counted);
    run_to_end(&mut machine, &|| cancel.load(Ordering::Relaxed), |_| ());
    count_lines(&machine)
}

/// The lines that ran, in order. A line with several steps has the count of the one that ran most.
pub fn count_lines(machine: &Machine) -> Vec<LineCount> {
    let Some(file) = machine.program().sources.get(FileId::MAIN) else {
        return Vec::new();
    };
    let mut lines = BTreeMap::new();
    for (span, count) in machine.step_counts() {
        if span.file == file.id {
            let most: &mut u64 = lines.entry(file.lines.line_of(span.start)).or_default();
            *most = count.max(*most);
        }
    }
    lines
        .into_iter()
        .map(|(line, count)| LineCount { line, count })
        .collect()
}
