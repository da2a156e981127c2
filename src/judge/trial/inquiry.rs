//! Decides what a failure is: a counterexample, a doubt, or only an input that is too large.

use super::execution::{Incident, Outcome, Trial, is_limit};
use super::oddities::Oddity;
use super::search::{End, Search};
use super::{Finding, survey};
use crate::diagnostic::Code;
use crate::inputs::{Excuse, Exhaustive, Replay, Scalar, Script, has_prose_precondition};
use crate::judge::TEST_LIMITS;
use crate::runtime::Limits;
use crate::text;

/// The limits of each call of the search. A call that passes them is shrunk, and only the smallest
/// is run with `PATIENT`, so that an endless loop costs that limit once.
pub(super) const QUICK: Limits = Limits {
    frames: 100_000,
    steps: Some(20_000),
    memory: 2 << 20,
};
const PATIENT: Limits = Limits {
    frames: 100_000,
    steps: Some(3_000_000),
    memory: 128 << 20,
};
/// A routine with a constant this large may be slow on any input, and gets the limits of a test.
const LARGE_CONSTANT: i64 = 1_000;
/// While fewer calls than this have run, a slow one is no sign of a large input.
const FIRST_CALLS: usize = 10;
/// How many slow calls, and how many overflows, are looked into before later ones are just left
/// out. Small inputs are looked into for longer.
const MOST_INQUIRIES: usize = 2;
const MOST_SMALL_INQUIRIES: usize = 5;
/// An integer that overflows on numbers and lengths this small comes of a loop that does not end.
const SMALL: u64 = 3;
/// How many enumerated inputs, and then how many random ones, must pass under a PRE to offer it.
const TRIES_OF_A_REMEDY: u64 = 80;

/// What the failures so far have taught.
pub(super) struct Inquiries {
    /// The assumptions that doubts have shown to be needed.
    pub(super) needed: Vec<usize>,
    /// How many inputs were too large to run.
    pub(super) left_out: usize,
    /// The position among the doubts of the one about assumptions.
    pub(super) doubt: Option<usize>,
    slow_calls: usize,
    overflows: usize,
    has_large_constant: bool,
    quick: Limits,
}

impl Inquiries {
    pub(super) fn new(constants: &[(Scalar, i64)]) -> Inquiries {
        Inquiries {
            needed: Vec::new(),
            left_out: 0,
            doubt: None,
            slow_calls: 0,
            overflows: 0,
            has_large_constant: constants.iter().any(|&(_, value)| value >= LARGE_CONSTANT),
            quick: QUICK,
        }
    }
}

/// Shrinking keeps a failure within its class, since each class is judged in its own way.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Limit,
    Overflow,
    Other,
}

impl Class {
    fn of(code: Code) -> Class {
        match code {
            _ if is_limit(code) => Class::Limit,
            Code::Overflow => Class::Overflow,
            _ => Class::Other,
        }
    }
}

impl Search<'_> {
    pub(super) fn warn(&mut self, script: &Script, code: Code) {
        let mut known = self.report.warnings.iter();
        // This one only says that a contract was too costly to check.
        let is_news = code != Code::UncheckedContract && !known.any(|each| each.error.code == code);
        if !is_news || !self.is_plainly_legal() {
            return;
        }
        let is_wanted = |_: &Trial, outcome: &Outcome| match outcome {
            Outcome::Passed(Some(warning)) => warning.code() == code,
            _ => false,
        };
        let (smallest, _) = self.shrink(script, &is_wanted);
        if let Some(warning) = self.trim(&smallest, &is_wanted) {
            let finding = self.trial.finding(&smallest, warning);
            self.report.warnings.push(finding);
        }
        self.trial.seeks_leaks &= code != Code::Leak;
    }

    /// Shrinks a failure, and ends the search if it is a counterexample.
    pub(super) fn investigate(
        &mut self,
        script: &Script,
        incident: &Incident,
        size: u64,
    ) -> Result<(), End> {
        let class = Class::of(incident.code());
        let oddity = self.trial.oddity_of(incident);
        if !self.is_worth_a_look(script, class, oddity.as_ref()) {
            if class == Class::Limit {
                self.leave_out(size);
            }
            return Ok(());
        }
        let is_wanted = |trial: &Trial, outcome: &Outcome| match outcome {
            Outcome::Failed(other) => {
                Class::of(other.code()) == class && trial.oddity_of(other) == oddity
            }
            _ => false,
        };
        let (smallest, is_minimal) = self.shrink(script, &is_wanted);
        let (smallest, broken) = self.legalise(smallest, &is_wanted);
        let Some(mut incident) = self.trim(&smallest, &is_wanted) else {
            return Ok(());
        };
        if class == Class::Limit {
            let Some(confirmed) = self.confirm(&smallest, &incident, is_minimal)? else {
                self.inquiries.slow_calls += 1;
                self.leave_out(size);
                return Ok(());
            };
            incident = confirmed;
        }
        if incident.code() == Code::Overflow && smallest.choices.magnitude() > SMALL {
            self.note_overflow(&smallest, &incident);
            return Ok(());
        }
        self.judge(&smallest, incident, &broken)
    }

    fn is_worth_a_look(&self, script: &Script, class: Class, oddity: Option<&Oddity>) -> bool {
        let mut doubts = self.report.doubts.iter();
        let is_known =
            oddity.is_some_and(|oddity| doubts.any(|doubt| doubt.reason == oddity.reason));
        let inquiries = match class {
            Class::Limit => self.inquiries.slow_calls,
            Class::Overflow => self.inquiries.overflows,
            Class::Other => 0,
        };
        let is_small = script.choices.magnitude() < SMALL;
        !is_known
            && inquiries
                < if is_small {
                    MOST_SMALL_INQUIRIES
                } else {
                    MOST_INQUIRIES
                }
    }

    /// Makes a doubt of a shrunk failure, or else the counterexample.
    fn judge(&mut self, script: &Script, incident: Incident, broken: &[usize]) -> Result<(), End> {
        let code = incident.code();
        let oddity = self.trial.oddity_of(&incident);
        self.trial.learn_from(&incident);
        let finding = self.trial.finding(script, incident);
        let assumptions = self.trial.inputs.assumptions();
        if broken.iter().any(|&at| assumptions[at].excuse.covers(code)) {
            self.keep_from_now_on(broken);
            // A definition has no PRE to add, so its odd inputs are not worth a word.
            if !self.trial.is_of_definition() {
                self.doubt_assumptions(finding);
            }
        } else if let Some(oddity) = oddity {
            self.report.doubts.push(oddity.about(finding));
        } else if let Some(remedy) = self.find_remedy(script, &finding) {
            if !self.may_mean_to_exclude(&finding) {
                self.report.remedy = self
                    .offer(&remedy)
                    .map(|offer| self.trial.remedy(&remedy, offer));
                return Err(End::Failed(Box::new(finding)));
            }
            self.keep_from_now_on(&remedy);
            self.doubt_assumptions(finding);
        } else {
            return Err(End::Failed(Box::new(finding)));
        }
        Ok(())
    }

    /// A PRE in prose or a call of `error` most likely excludes the boundary that a routine fails
    /// on, and a recursive definition has no way to say where its domain starts.
    fn may_mean_to_exclude(&self, finding: &Finding) -> bool {
        let program = &self.trial.answer.program;
        let roots = self.trial.answer.roots();
        let is_definition = self.trial.is_of_definition();
        has_prose_precondition(program, roots[0])
            || survey::calls_error_at(program, roots[0], finding.error.span)
            || (is_definition && survey::can_be_endless(program, &roots))
    }

    fn keep_from_now_on(&mut self, broken: &[usize]) {
        for &position in broken {
            self.kept[position] = true;
        }
        self.inquiries.needed.extend(broken);
        self.inquiries.needed.sort_unstable();
    }

    /// All the assumptions that failures have needed broken make one doubt, with one PRE.
    fn doubt_assumptions(&mut self, finding: Finding) {
        let oddity = self.trial.oddity_of_breaking(&self.inquiries.needed);
        match self.inquiries.doubt {
            Some(at) => self.report.doubts[at].reason = oddity.reason,
            None => {
                self.inquiries.doubt = Some(self.report.doubts.len());
                self.report.doubts.push(oddity.about(finding));
            }
        }
    }

    fn note_overflow(&mut self, script: &Script, incident: &Incident) {
        self.inquiries.left_out += 1;
        self.inquiries.overflows += 1;
        if self.inquiries.overflows == 1 {
            let call = self.trial.call(script, &incident.performed);
            self.report.notes.push(text!(
                "large inputs overflow an integer, as in {call}",
                "las entradas grandes desbordan un entero, como en {call}"
            ));
        }
    }

    /// Runs with patience an input that passed the quick limits. Gives the failure, unless the call
    /// is merely slow, or may be.
    fn confirm(
        &mut self,
        script: &Script,
        incident: &Incident,
        is_minimal: bool,
    ) -> Result<Option<Incident>, End> {
        let program = &self.trial.answer.program;
        let roots = self.trial.answer.roots();
        let magnitude = script.choices.magnitude();
        let may_leap = survey::has_nested_recursion(program, roots[0]) && magnitude >= SMALL;
        let is_large = !is_minimal && magnitude > SMALL;
        let is_telling = survey::can_be_endless(program, &roots) && !may_leap && !is_large;
        let is_early = self.report.tries < FIRST_CALLS;
        let is_constant_at_work =
            self.inquiries.has_large_constant && (is_early || magnitude >= LARGE_CONSTANT as u64);
        let patient = Limits {
            steps: if is_constant_at_work {
                TEST_LIMITS.steps
            } else {
                PATIENT.steps
            },
            ..PATIENT
        };

        let before = self.trial.work;
        self.trial.set_limits(patient);
        let outcome = self.trial.run_some(script, &incident.performed, self.stop);
        let spent = std::mem::replace(&mut self.trial.work, before) - before;
        // Where even the first inputs are slow, the quick limits would let nothing run.
        if is_early && matches!(outcome, Outcome::Passed(_)) {
            self.report.tries += 1;
            let steps = self.inquiries.quick.steps.max(Some(2 * spent));
            self.inquiries.quick = Limits { steps, ..patient };
        }
        self.trial.set_limits(self.inquiries.quick);
        match outcome {
            Outcome::Cancelled => Err(End::Cancelled),
            Outcome::Failed(failure) if is_telling || !is_limit(failure.code()) => {
                Ok(Some(failure))
            }
            _ => Ok(None),
        }
    }

    /// The boundary cases, such as an empty list or a 0, without which a crash no longer happens.
    /// With a model there is no question of what is meant.
    fn find_remedy(&mut self, script: &Script, finding: &Finding) -> Option<Vec<usize>> {
        if self.trial.model.is_some() || finding.breaks_a_promise() {
            return None;
        }
        let assumed = self.kept.clone();
        let assumptions = self.trial.inputs.assumptions().iter().zip(&assumed);
        let usual: Vec<bool> = assumptions
            .map(|(each, &is_kept)| is_kept || each.excuse == Excuse::Anything)
            .collect();
        let boundaries: Vec<usize> = (0..usual.len()).filter(|&at| !usual[at]).collect();
        let mut candidates: Vec<Vec<usize>> = boundaries.iter().map(|&at| vec![at]).collect();
        for (nth, &first) in boundaries.iter().enumerate() {
            candidates.extend(
                boundaries[nth + 1..]
                    .iter()
                    .map(|&second| vec![first, second]),
            );
        }
        let work = self.trial.work;
        let remedy = candidates.into_iter().find(|candidate| {
            let is_kept = |at| usual[at] || candidate.contains(&at);
            self.kept = (0..usual.len()).map(is_kept).collect();
            let replayed = self
                .trial
                .inputs
                .generate_assuming(&mut Replay::new(&script.choices), &self.kept);
            let excludes_it = replayed.is_none_or(|replayed| replayed.steps != script.steps);
            excludes_it
                && self.trial.work - work < super::reduction::WORK_PER_SHRINKING
                && self.passes_briefly()
        });
        self.kept = assumed;
        self.trial.work = work;
        remedy
    }

    /// Whether a short search runs some inputs, and finds no failure.
    fn passes_briefly(&mut self) -> bool {
        let mut exhaustive = Exhaustive::default();
        let mut passes = 0;
        for attempt in 0..2 * TRIES_OF_A_REMEDY {
            let script = if attempt < TRIES_OF_A_REMEDY {
                let script = self
                    .trial
                    .inputs
                    .generate_assuming(&mut exhaustive, &self.kept);
                exhaustive.advance();
                script
            } else {
                self.random_script(self.size_at(attempt - TRIES_OF_A_REMEDY))
            };
            let Some(script) = script else {
                continue;
            };
            let is_small = script.choices.magnitude() <= SMALL;
            match self.trial.run(&script, self.stop) {
                Outcome::Passed(_) => passes += 1,
                Outcome::Failed(failure)
                    if is_small || Class::of(failure.code()) == Class::Other =>
                {
                    return false;
                }
                Outcome::Cancelled => return false,
                _ => {}
            }
        }
        passes >= TRIES_OF_A_REMEDY / 2
    }
}
