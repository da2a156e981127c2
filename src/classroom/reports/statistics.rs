//! The figures of a whole class, gathered in bounded memory.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::classroom::{Cause, Finding, Marks, Points, Weight};

/// Failures beyond this many kinds are not counted. A common one is among the first seen.
const MAX_KINDS_OF_FAILURE: usize = 2_000;

#[derive(Default)]
pub struct Statistics {
    pub students: usize,
    pub for_review: usize,
    pub exercises: Vec<Tally>,
    /// The sum of the totals that are decided, and their number.
    decided: (Points, usize),
    failures: BTreeMap<(usize, Cause, String), Failure>,
}

/// How many students had each outcome in one exercise.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub right: usize,
    pub partly: usize,
    pub wrong: usize,
    pub undecided: usize,
}

/// One way of going wrong. The search shrinks each call, so one mistake tends to give one call.
pub struct Failure {
    pub exercise: usize,
    pub students: usize,
    /// The finding of the first student who failed so.
    pub example: Finding,
}

impl Statistics {
    pub fn add(&mut self, marks: &Marks) {
        self.students += 1;
        self.for_review += usize::from(marks.needs_review());
        if marks.is_decided() {
            let (sum, count) = self.decided;
            self.decided = ([sum, marks.total()].into_iter().sum(), count + 1);
        }
        self.exercises
            .resize(marks.exercises.len(), Tally::default());
        for (exercise, mark) in marks.exercises.iter().enumerate() {
            let tally = &mut self.exercises[exercise];
            match mark.points {
                None => tally.undecided += 1,
                Some(_) if mark.is_right() => tally.right += 1,
                Some(Points::ZERO) => tally.wrong += 1,
                Some(_) => tally.partly += 1,
            }
            // An answer that may be in a photo is not known to have failed.
            let is_unseen = |found: &Finding| found.cause == Cause::Missing && found.needs_review();
            if mark.findings.iter().any(is_unseen) {
                continue;
            }
            if let Some(finding) = mark
                .findings
                .iter()
                .find(|found| found.weight != Weight::Note)
            {
                self.add_failure(exercise, finding);
            }
        }
    }

    fn add_failure(&mut self, exercise: usize, finding: &Finding) {
        let call = finding
            .counterexample
            .as_ref()
            .map(|example| example.call.clone());
        let kind = (exercise, finding.cause, call.unwrap_or_default());
        if let Some(failure) = self.failures.get_mut(&kind) {
            failure.students += 1;
        } else if self.failures.len() < MAX_KINDS_OF_FAILURE {
            let failure = Failure {
                exercise,
                students: 1,
                example: finding.clone(),
            };
            self.failures.insert(kind, failure);
        }
    }

    /// The mean of the totals that are decided.
    pub fn mean(&self) -> Option<Points> {
        let (sum, count) = self.decided;
        (count > 0).then(|| sum.times(1.0 / count as f64))
    }

    pub fn commonest_failures(&self, limit: usize) -> Vec<&Failure> {
        let mut failures: Vec<&Failure> = self.failures.values().collect();
        failures.sort_by_key(|failure| Reverse(failure.students));
        failures.truncate(limit);
        failures
    }
}
