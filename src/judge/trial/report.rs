//! What a trial found, as plain data.

use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::{Lang, Span, Text};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// The name of the routine, or of the implemented type.
    pub name: String,
    /// The name in the header.
    pub span: Span,
    pub verdict: Verdict,
    /// How many distinct inputs ran, without those that shrinking made.
    pub tries: usize,
    /// Whether the inputs were sequences of operations rather than calls.
    pub is_of_type: bool,
    /// Whether there are no more inputs than those that ran.
    pub is_exhaustive: bool,
    /// What the results were held to, each to follow "checked against".
    pub checked: Vec<Text>,
    /// The lines of the main file, from 1, that no call reached. Only a pass has any.
    pub unreached: Vec<u32>,
    /// Leaks, and cases that overlap.
    pub warnings: Vec<Finding>,
    pub doubts: Vec<Doubt>,
    /// Present if the failure is only on a boundary, such as an empty list.
    pub remedy: Option<Remedy>,
    pub notes: Vec<Text>,
    /// The operations that the type should have, and that are not written or have errors.
    pub missing: Vec<String>,
    /// The operations that were not compared with the model's, when there is a model.
    pub uncompared: Vec<String>,
    /// A call that the reference takes, and that the routine's own header refuses.
    pub narrowed: Option<String>,
    /// The routines that call this one, which is then their helper.
    pub callers: Vec<String>,
    /// Whether the routine has a PRE that the machine checks.
    pub has_precondition: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    Failed(Box<Finding>),
    /// Holds the reason.
    Skipped(Text),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    /// One line for `-e`.
    pub call: String,
    /// A wrong result is placed at the name of the routine that gave it.
    pub error: Diagnostic,
    pub got: Option<String>,
    pub expected: Option<String>,
    /// The statements of a test that fails for as long as the fault is there.
    pub test: Vec<String>,
}

/// The inputs that a routine fails on, when they are few enough for a PRE to exclude them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remedy {
    /// A sentence that says which they are.
    pub reason: Text,
    pub precondition: String,
}

/// A failure on an input that the routine is most likely not meant for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Doubt {
    pub finding: Finding,
    /// A sentence that says what is odd about the input.
    pub reason: Text,
    /// The PRE that excludes it.
    pub precondition: Option<String>,
}

impl Finding {
    /// Whether the routine is at fault by its own words or its model's, whatever the input.
    pub(super) fn breaks_a_promise(&self) -> bool {
        use Code::{Invariant, Postcondition, Unfinished, Variant, WrongResult};
        matches!(
            self.error.code,
            WrongResult | Postcondition | Invariant | Variant | Unfinished
        )
    }
}

impl Verdict {
    /// The word in machine-readable formats, which is never translated.
    pub fn name(&self) -> &'static str {
        match self {
            Verdict::Passed => "passed",
            Verdict::Failed(_) => "failed",
            Verdict::Skipped(_) => "skipped",
        }
    }
}

impl Report {
    pub(super) fn new(name: String, span: Span) -> Report {
        Report {
            name,
            span,
            verdict: Verdict::Passed,
            tries: 0,
            is_of_type: false,
            is_exhaustive: false,
            checked: Vec::new(),
            unreached: Vec::new(),
            warnings: Vec::new(),
            doubts: Vec::new(),
            remedy: None,
            notes: Vec::new(),
            missing: Vec::new(),
            uncompared: Vec::new(),
            narrowed: None,
            callers: Vec::new(),
            has_precondition: false,
        }
    }

    pub fn failure(&self) -> Option<&Finding> {
        match &self.verdict {
            Verdict::Failed(finding) => Some(finding),
            Verdict::Passed | Verdict::Skipped(_) => None,
        }
    }

    /// The verdict on one line.
    pub fn summary(&self) -> Text {
        match &self.verdict {
            Verdict::Failed(finding) => {
                let Finding { call, error, .. } = &**finding;
                let message = &error.message;
                text!("{call}: {message}", "{call}: {message}", message)
            }
            Verdict::Skipped(reason) => {
                text!("not tried: {reason}", "no se probó: {reason}", reason)
            }
            Verdict::Passed => {
                let ran = self.count();
                let checked = self.what_was_checked();
                text!("{ran}; {checked}", "{ran}; {checked}", ran, checked)
            }
        }
    }

    fn count(&self) -> Text {
        let count = &thousands(self.tries);
        match (self.is_of_type, self.tries, self.is_exhaustive) {
            (true, 1, _) => text!(
                "1 sequence of operations ran",
                "corrió 1 secuencia de operaciones"
            ),
            (true, ..) => text!(
                "{count} sequences of operations ran",
                "corrieron {count} secuencias de operaciones",
                count
            ),
            (false, 1, true) => text!(
                "the only possible call ran",
                "corrió la única llamada posible"
            ),
            (false, 1, false) => text!("1 call ran", "corrió 1 llamada"),
            (false, _, true) => text!(
                "all {count} possible calls ran",
                "corrieron las {count} llamadas posibles",
                count
            ),
            (false, _, false) => text!("{count} calls ran", "corrieron {count} llamadas", count),
        }
    }

    fn what_was_checked(&self) -> Text {
        if self.checked.is_empty() {
            return text!(
                "nothing says what it should return",
                "nada dice qué debería devolver"
            );
        }
        let checked = list(&self.checked);
        text!(
            "checked against {checked}",
            "se comparó con {checked}",
            checked
        )
    }
}

fn thousands(count: usize) -> Text {
    Text::build(|lang| {
        let mut digits = count.to_string();
        let separator = lang.pick(',', '.');
        for position in (1..digits.len()).rev().skip(2).step_by(3) {
            digits.insert(position, separator);
        }
        digits
    })
}

/// "a, b and c"
pub(super) fn list(items: &[Text]) -> Text {
    join(items, ["and", "y"])
}

/// "a, b or c"
pub(super) fn alternatives(items: &[Text]) -> Text {
    join(items, ["or", "o"])
}

fn join(items: &[Text], [english, spanish]: [&str; 2]) -> Text {
    Text::build(|lang: Lang| {
        let words: Vec<&str> = items.iter().map(|item| item.get(lang)).collect();
        match words.split_last() {
            Some((last, earlier)) if !earlier.is_empty() => {
                format!(
                    "{} {} {last}",
                    earlier.join(", "),
                    lang.pick(english, spanish)
                )
            }
            _ => words.concat(),
        }
    })
}

pub(super) fn list_of_names(names: &[String]) -> Text {
    let quoted = names.iter().map(|name| Text::verbatim(format!("`{name}`")));
    list(&quoted.collect::<Vec<_>>())
}

/// Turns into a doubt each crash of a helper whose callers all passed: they never give it that
/// input. A helper that says what it takes or what it gives is held to its word.
pub fn excuse_helpers(reports: &mut [Report]) {
    // A helper's own helpers can be excused only after it.
    while let Some(position) = (0..reports.len()).find(|&at| is_excusable(&reports[at], reports)) {
        let report = &mut reports[position];
        let callers = list_of_names(&report.callers);
        let precondition = report.remedy.take().map(|remedy| remedy.precondition);
        if let Verdict::Failed(finding) = std::mem::replace(&mut report.verdict, Verdict::Passed) {
            report.doubts.push(Doubt {
                finding: *finding,
                reason: text!(
                    "it fails on a call that was never seen to come from {callers}",
                    "falla con una llamada que nunca se vio salir de {callers}",
                    callers
                ),
                precondition,
            });
        }
    }
}

fn is_excusable(helper: &Report, reports: &[Report]) -> bool {
    let has_passed = |caller: &String| {
        let mut namesakes = reports.iter().filter(|report| report.name == *caller);
        namesakes.any(|report| report.verdict == Verdict::Passed && report.tries > 0)
    };
    let is_crash = |finding: &Finding| !finding.breaks_a_promise() && finding.expected.is_none();
    helper.failure().is_some_and(is_crash)
        && !helper.has_precondition
        && !helper.callers.is_empty()
        && helper.callers.iter().all(has_passed)
}
