//! The closers of a run's routines and loops.

use super::Run;
use crate::runtime::Loop;
use crate::text::{FileId, Span};

impl Run {
    /// The steps and the written closers. A routine that the run never calls has its closer here
    /// too, so that a breakpoint in it does not slide into the next routine.
    pub(super) fn places_to_pause(&self) -> Vec<Span> {
        let routines = self
            .shared
            .program
            .files
            .iter()
            .flat_map(|file| &file.routines);
        let mut places = self.shared.steps.clone();
        places.extend(routines.map(|routine| routine.closer));
        places.retain(|place| !place.range().is_empty());
        places.sort_unstable();
        places.dedup();
        places
    }

    /// The outermost loop that starts on a line of the main file, or else the innermost around it.
    pub(super) fn loop_around(&self, line: u32) -> Option<Loop> {
        let file = self.shared.program.sources.get(FileId::MAIN)?;
        let lines = |found: &Loop| {
            file.lines.line_of(found.span.start)..=file.lines.line_of(found.span.end)
        };
        let loops = self.machine.loops().iter().copied();
        let mut around =
            loops.filter(|found| found.span.file == file.id && lines(found).contains(&line));
        let starting = around.clone().rfind(|found| *lines(found).start() == line);
        starting.or_else(|| around.next())
    }
}
