//! Expression steps: the coming statement, with its evaluated parts replaced by their values.
//!
//! The values come from a fork that runs the statement, so the run itself stays before it.

use crate::debugger::history::Moment;
use crate::debugger::{Execution, Trace};
use crate::text::Span;

pub(super) struct Reduction {
    statement: Span,
    text: String,
    depth: usize,
    /// The fork, which is dropped once the statement is over.
    runner: Option<Box<dyn Execution>>,
    values: Vec<(Span, String)>,
    /// How many of the values are shown; none for as many as there turn out to be.
    shown: Option<usize>,
}

/// A statement part of the way through its evaluation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stage {
    pub before: String,
    /// The value that has just been found.
    pub value: String,
    pub after: String,
    /// The source that the value replaces.
    pub replaced: Span,
}

impl Reduction {
    pub fn new(now: &Moment) -> Reduction {
        let execution = &now.execution;
        let statement = execution.location();
        Reduction {
            statement,
            text: execution.sources().slice(statement).to_owned(),
            depth: execution.depth(),
            runner: Some(execution.fork()),
            values: Vec::new(),
            shown: Some(0),
        }
    }

    pub fn at_end(now: &Moment) -> Reduction {
        Reduction {
            shown: None,
            ..Reduction::new(now)
        }
    }

    pub fn advance(&mut self) {
        self.shown = Some(self.count() + 1);
    }

    /// Gives false if no value is left showing.
    pub fn retreat(&mut self) -> bool {
        self.shown = Some(self.count().saturating_sub(1));
        self.count() > 0
    }

    pub fn is_past_end(&self) -> bool {
        self.count() > self.values.len()
    }

    fn count(&self) -> usize {
        self.shown.unwrap_or(self.values.len())
    }

    /// Takes one tick if a value is still missing. Gives true if it took one.
    pub fn work(&mut self) -> bool {
        let is_missing = self.shown.is_none() || self.is_past_end();
        if !is_missing {
            return false;
        }
        let Some(runner) = &mut self.runner else {
            return false;
        };
        let mut trace = Trace {
            values_at_depth: Some(self.depth),
            ..Trace::default()
        };
        runner.trace_step(&mut trace);
        runner.take_output();
        let changes_text = |(span, value): &(Span, String)| {
            self.statement.contains(*span) && runner.sources().slice(*span) != value
        };
        self.values
            .extend(trace.values.into_iter().filter(changes_text));
        if !runner.status().is_running() || runner.depth() <= self.depth {
            self.runner = None;
        }
        true
    }

    pub fn stage(&self) -> Option<Stage> {
        let ((replaced, value), earlier) = self.values.get(..self.count())?.split_last()?;
        Some(Stage {
            before: self.rewrite(self.statement.start, replaced.start, earlier),
            value: value.clone(),
            after: self.rewrite(replaced.end, self.statement.end, earlier),
            replaced: *replaced,
        })
    }

    /// Part of the statement on one line, with the outermost of `values` put in.
    fn rewrite(&self, start: u32, end: u32, values: &[(Span, String)]) -> String {
        let part = Span::new(self.statement.file, start, end);
        let mut inside: Vec<_> = values
            .iter()
            .rev()
            .filter(|(span, _)| part.contains(*span))
            .collect();
        inside.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
        let offset = |at: u32| (at - self.statement.start) as usize;
        let source =
            |from: u32, to: u32| self.text.get(offset(from)..offset(to)).unwrap_or_default();
        let mut text = String::new();
        let mut copied = start;
        for (span, value) in inside {
            if span.start >= copied {
                text.push_str(source(copied, span.start));
                text.push_str(value);
                copied = span.end;
            }
        }
        text.push_str(source(copied, end));
        let mut lines = text.split('\n');
        let first = lines.next().unwrap_or_default().to_owned();
        lines.fold(first, |joined, line| {
            format!("{} {}", joined.trim_end(), line.trim_start())
        })
    }
}
