//! Marks in words: for a spreadsheet, a student, a browser, Moodle and scripts.
//!
//! A report is written a student at a time, so that no class is too large for the memory.

pub mod feedback;
pub mod json;
pub mod page;
pub mod spreadsheet;
mod statistics;
pub mod worksheet;

pub use statistics::Statistics;

use super::submissions::Student;
use super::{Assignment, Counterexample, Exercise, Finding, Mark, Marks, Place, Points};
use crate::diagnostic::render::one_line;
use crate::text::{Lang, abridge_to};

/// The columns of the marks that are not exercises. Scripts depend on them, in any language.
pub const FIXED_COLUMNS: [&str; 4] = ["student", "id", "total", "review"];

/// One student's part of every report.
#[derive(Clone, Copy)]
pub struct Row<'r> {
    pub assignment: &'r Assignment,
    pub student: &'r Student,
    pub marks: &'r Marks,
}

impl<'r> Row<'r> {
    pub fn exercises(self) -> impl Iterator<Item = (&'r Exercise, &'r Mark)> {
        self.assignment.exercises.iter().zip(&self.marks.exercises)
    }

    /// All that the teacher should look at, on one line; empty if there is nothing.
    pub fn reasons_for_review(self, lang: Lang) -> String {
        let mut reasons = Vec::new();
        for remark in self
            .marks
            .remarks
            .iter()
            .filter(|found| found.needs_review())
        {
            reasons.push(remark.message.get(lang).to_owned());
        }
        for (exercise, mark) in self.exercises() {
            if let Some(finding) = mark.findings.iter().find(|found| found.needs_review()) {
                reasons.push(format!("{}: {}", exercise.name, finding.summary(lang)));
            }
        }
        one_line(&reasons.join(" | "))
    }
}

/// `2 of 3`, or that the mark waits for a person.
pub fn score(points: Option<Points>, maximum: Points, lang: Lang) -> String {
    let maximum = maximum.written(lang);
    match (points.map(|points| points.written(lang)), lang) {
        (Some(points), Lang::En) => format!("{points} of {maximum}"),
        (Some(points), Lang::Es) => format!("{points} de {maximum}"),
        (None, Lang::En) => format!("for review (worth {maximum})"),
        (None, Lang::Es) => format!("a revisar (vale {maximum})"),
    }
}

impl Finding {
    /// The finding on one line, for the student.
    pub fn summary(&self, lang: Lang) -> String {
        let mut summary = self.message.get(lang).to_owned();
        if let Some(Counterexample { call, .. }) = &self.counterexample {
            summary = format!("`{}`: {summary}", abridge_to(call, Place::LONGEST_TEXT));
        }
        if let Some(Place { file, line, .. }) = &self.place {
            summary += &format!(" ({file}:{line})");
        }
        summary
    }

    /// The call, both answers and the student's line, each with its label.
    pub fn evidence(&self, lang: Lang) -> Vec<(String, &str)> {
        let mut lines = Vec::new();
        if let Some(example) = &self.counterexample {
            let parts = [
                (lang.pick("call", "llamada"), Some(&example.call)),
                (lang.pick("got", "da"), example.got.as_ref()),
                (
                    lang.pick("expected", "debería dar"),
                    example.expected.as_ref(),
                ),
            ];
            for (label, value) in parts {
                lines.extend(value.map(|value| (label.to_owned(), value.as_str())));
            }
        }
        if let Some(Place { file, line, text }) = &self.place {
            lines.push((format!("{file}:{line}"), text));
        }
        lines
    }
}

/// The pieces of a message, each with whether backticks mark it as code.
fn pieces(message: &str) -> impl Iterator<Item = (&str, bool)> {
    let count = message.split('`').count();
    let numbered = message.split('`').enumerate();
    numbered.map(move |(position, piece)| (piece, position % 2 == 1 && position + 1 < count))
}

/// A message as a sentence. Code at its start keeps its case.
pub fn sentence(message: &str) -> String {
    let mut letters = message.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    let mut sentence: String = first.chain(letters).collect();
    if !sentence.ends_with(['.', '?']) {
        sentence.push('.');
    }
    one_line(&sentence)
}
