//! The result of marking, as plain data that every report reads.

use super::{Assignment, Points};
use crate::diagnostic::Code;
use crate::text::Text;

/// One student's results.
#[derive(Clone, Debug, Default)]
pub struct Marks {
    /// A mark for each exercise, in order.
    pub exercises: Vec<Mark>,
    /// The findings about the submission as a whole, such as a file that was not read.
    pub remarks: Vec<Finding>,
}

#[derive(Clone, Debug)]
pub struct Mark {
    /// Absent if a person must decide.
    pub points: Option<Points>,
    pub findings: Vec<Finding>,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub weight: Weight,
    pub cause: Cause,
    /// For the student. It quotes neither the reference nor the tests.
    pub message: Text,
    pub counterexample: Option<Counterexample>,
    pub place: Option<Place>,
    /// For the teacher alone.
    pub detail: Option<Text>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    Note,
    /// The reason why points were lost.
    Fault,
    /// Something that the teacher should look at.
    Review,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// An error of the checker, or of a run.
    Diagnostic(Code),
    Missing,
    /// The answer was found under another name, or with its parameters in another order.
    Matched,
    Ambiguous,
    Header,
    Forbidden,
    Test,
    Growth,
    /// The search for a counterexample could not be made.
    NotSearched,
    /// The reference itself falls short.
    Reference,
    Unread,
    /// The marking did not come to its end.
    Interrupted,
}

#[derive(Clone, Debug)]
pub struct Counterexample {
    /// Text that `-e` accepts beside the student's file.
    pub call: String,
    pub got: Option<String>,
    pub expected: Option<String>,
}

/// A line of the student's code.
#[derive(Clone, Debug)]
pub struct Place {
    pub file: String,
    /// Counted from 1.
    pub line: u32,
    pub text: String,
}

impl Place {
    /// A longer line is cut short.
    pub const LONGEST_TEXT: usize = 160;
}

impl Marks {
    /// The marks of a submission that could not be marked at all.
    pub fn interrupted(assignment: &Assignment, reason: Text) -> Marks {
        let undecided = Mark {
            points: None,
            findings: Vec::new(),
        };
        Marks {
            exercises: vec![undecided; assignment.exercises.len()],
            remarks: vec![Finding::review(Cause::Interrupted, reason)],
        }
    }

    /// The sum of the marks that are decided.
    pub fn total(&self) -> Points {
        self.exercises.iter().filter_map(|mark| mark.points).sum()
    }

    pub fn is_decided(&self) -> bool {
        self.exercises.iter().all(|mark| mark.points.is_some())
    }

    /// Whether the total can be published unseen: it is decided, and no file that was not read
    /// could raise it.
    pub fn is_final(&self) -> bool {
        let mut remarks = self.remarks.iter();
        let has_unread = remarks.any(|found| found.cause == Cause::Unread && found.needs_review());
        self.is_decided() && (!has_unread || self.exercises.iter().all(Mark::is_right))
    }

    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        let of_exercises = self.exercises.iter().flat_map(|mark| &mark.findings);
        self.remarks.iter().chain(of_exercises)
    }

    pub fn needs_review(&self) -> bool {
        self.findings().any(Finding::needs_review)
    }
}

impl Mark {
    pub fn zero(finding: Finding) -> Mark {
        Mark {
            points: Some(Points::ZERO),
            findings: vec![finding],
        }
    }

    pub fn undecided(finding: Finding) -> Mark {
        Mark {
            points: None,
            findings: vec![finding],
        }
    }

    /// Whether the answer passed every check. Points cannot tell, since an exercise may have none.
    pub fn is_right(&self) -> bool {
        let mut weights = self.findings.iter().map(|finding| finding.weight);
        self.points.is_some() && weights.all(|weight| weight == Weight::Note)
    }
}

impl Finding {
    pub fn note(cause: Cause, message: Text) -> Finding {
        Finding {
            weight: Weight::Note,
            cause,
            message,
            counterexample: None,
            place: None,
            detail: None,
        }
    }

    pub fn fault(cause: Cause, message: Text) -> Finding {
        Finding::note(cause, message).weighing(Weight::Fault)
    }

    pub fn review(cause: Cause, message: Text) -> Finding {
        Finding::note(cause, message).weighing(Weight::Review)
    }

    #[must_use]
    pub fn weighing(self, weight: Weight) -> Finding {
        Finding { weight, ..self }
    }

    #[must_use]
    pub fn at(self, place: Option<Place>) -> Finding {
        Finding { place, ..self }
    }

    #[must_use]
    pub fn with_detail(self, detail: Text) -> Finding {
        Finding {
            detail: Some(detail),
            ..self
        }
    }

    pub fn needs_review(&self) -> bool {
        self.weight == Weight::Review
    }
}

impl Weight {
    /// The word in machine-readable formats, which is never translated.
    pub fn name(self) -> &'static str {
        match self {
            Weight::Note => "note",
            Weight::Fault => "fault",
            Weight::Review => "review",
        }
    }
}

impl Cause {
    /// The word in machine-readable formats, which is never translated.
    pub fn name(self) -> &'static str {
        match self {
            Cause::Diagnostic(code) => code.name(),
            Cause::Missing => "missing",
            Cause::Matched => "matched",
            Cause::Ambiguous => "ambiguous",
            Cause::Header => "header",
            Cause::Forbidden => "forbidden",
            Cause::Test => "test",
            Cause::Growth => "growth",
            Cause::NotSearched => "not-searched",
            Cause::Reference => "reference",
            Cause::Unread => "unread",
            Cause::Interrupted => "interrupted",
        }
    }
}
