//! The search itself: which inputs to run, and how many.
//!
//! Inputs that keep to every assumption come first, so that a counterexample looks legal if any
//! does. A failure that needs an assumption broken is a doubt, and the search goes on without it.

use rustc_hash::FxHashSet;

use super::execution::{Outcome, Trial};
use super::inquiry::Inquiries;
use super::{Finding, Report, Settings, Verdict, survey};
use crate::diagnostic::Diagnostic;
use crate::inputs::{Assumption, Excuse, Exhaustive, Random, Script};
use crate::text;
use crate::text::Text;

/// The work that the search may do, on average, for each try.
const WORK_PER_TRY: u64 = 5_000;
/// The work of making an input that came to nothing.
const WORK_PER_MISS: u64 = 100;
/// How many inputs may be made for each that runs.
const ATTEMPTS_PER_TRY: usize = 6;
/// After so many repeats in a row, random inputs have nothing more to give.
const MOST_REPEATS: usize = 200;
/// The largest size of most random inputs, and that of one in `RARITY`.
const USUAL_SIZE: u64 = 10;
const RARE_SIZE: u64 = 32;
const RARITY: u64 = 64;
/// Slow calls never bring the largest size below this.
const LEAST_SIZE: u64 = 4;

/// Each stage keeps to the assumptions with these excuses, until this percentage of the tries.
const STAGES: [(&[Excuse], usize); 3] = [
    (
        &[Excuse::Anything, Excuse::Absence, Excuse::Endlessness],
        50,
    ),
    (&[Excuse::Anything], 88),
    (&[], 100),
];

/// The search is over: it has a counterexample, or it was cancelled.
pub(super) enum End {
    Failed(Box<Finding>),
    Cancelled,
}

/// What became of one input.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Ran,
    Refused,
    Repeated,
    Other,
}

/// The counts at which a part of the search ends.
#[derive(Clone, Copy)]
struct Budget {
    tries: usize,
    work: u64,
    attempts: usize,
}

pub(super) struct Search<'s> {
    pub(super) trial: Trial,
    pub(super) report: Report,
    pub(super) stop: &'s dyn Fn() -> bool,
    pub(super) random: Random,
    /// The assumptions that inputs now keep to.
    pub(super) kept: Vec<bool>,
    pub(super) inquiries: Inquiries,
    /// Whether to look for the PRE that would exclude a failure.
    pub(super) makes_offers: bool,
    most_tries: usize,
    seen: FxHashSet<u64>,
    largest_size: u64,
    /// An error of the answer's that kept an input from saying anything.
    obstacle: Option<Box<Diagnostic>>,
}

impl<'s> Search<'s> {
    pub(super) fn new(
        trial: Trial,
        report: Report,
        settings: &Settings,
        stop: &'s dyn Fn() -> bool,
    ) -> Search<'s> {
        let mut constants = Vec::new();
        for side in [&trial.answer].into_iter().chain(&trial.model) {
            constants.extend(survey::constants(&side.program, &side.roots()));
        }
        Search {
            kept: Vec::new(),
            inquiries: Inquiries::new(&constants),
            random: Random::new(settings.seed, constants),
            trial,
            report,
            stop,
            makes_offers: true,
            most_tries: settings.tries,
            seen: FxHashSet::default(),
            largest_size: RARE_SIZE,
            obstacle: None,
        }
    }

    pub(super) fn run(mut self) -> Option<Report> {
        match self.explore_in_stages() {
            Err(End::Cancelled) => return None,
            Err(End::Failed(finding)) => {
                self.report.tries += 1;
                self.report.verdict = Verdict::Failed(finding);
            }
            Ok(()) if self.report.tries == 0 => {
                self.report.verdict = Verdict::Skipped(self.why_nothing_ran());
            }
            Ok(()) => {
                let answer = &self.trial.answer;
                let coverage = answer.runner.harness.coverage();
                let roots = answer.roots();
                self.report.unreached = survey::unreached_lines(&answer.program, &roots, &coverage);
            }
        }
        if let Some(at) = self.inquiries.doubt {
            self.report.doubts[at].precondition = self.offer(&self.inquiries.needed);
        }
        (!(self.stop)()).then_some(self.report)
    }

    fn why_nothing_ran(&self) -> Text {
        match &self.obstacle {
            Some(error) => error.message.clone(),
            None if self.largest_size < RARE_SIZE => text!(
                "even the smallest calls take too long",
                "hasta las llamadas más chicas tardan demasiado"
            ),
            None if self.report.narrowed.is_some() => text!(
                "its header refuses every call that the reference takes",
                "su encabezado rechaza todas las llamadas que acepta la referencia"
            ),
            None if !self.report.doubts.is_empty() => text!(
                "every call that was made up is odd",
                "todas las llamadas que se inventaron son raras"
            ),
            None if self.trial.model.is_some() => text!(
                "no input was found that both it and its model take",
                "no se encontró una entrada que acepten tanto ella como su modelo"
            ),
            None => text!(
                "no input was found that meets the precondition",
                "no se encontró una entrada que cumpla la precondición"
            ),
        }
    }

    /// The assumptions with these excuses, and those that a doubt has shown to be needed.
    fn assuming(&self, excuses: &[Excuse]) -> Vec<bool> {
        let assumptions = self.trial.inputs.assumptions().iter().enumerate();
        let is_kept = |(position, assumption): (usize, &Assumption)| {
            excuses.contains(&assumption.excuse) || self.inquiries.needed.contains(&position)
        };
        assumptions.map(is_kept).collect()
    }

    /// Whether inputs now keep to all that a reader would take for granted.
    pub(super) fn is_plainly_legal(&self) -> bool {
        self.kept == self.assuming(STAGES[0].0)
    }

    fn explore_in_stages(&mut self) -> Result<(), End> {
        for (nth, (excuses, percent)) in STAGES.into_iter().enumerate() {
            self.kept = self.assuming(excuses);
            let next = STAGES.get(nth + 1);
            if next.is_none_or(|(excuses, _)| self.assuming(excuses) != self.kept) {
                self.explore(self.most_tries.saturating_mul(percent).div_ceil(100))?;
            }
        }
        self.report.is_exhaustive &= !self.kept.contains(&true);
        Ok(())
    }

    /// Runs the smallest inputs and then random ones, until `goal` have run in all.
    fn explore(&mut self, goal: usize) -> Result<(), End> {
        let wanted = goal.saturating_sub(self.report.tries);
        let work = (wanted.max(100) as u64).saturating_mul(WORK_PER_TRY);
        let attempts = wanted
            .saturating_mul(ATTEMPTS_PER_TRY)
            .saturating_add(MOST_REPEATS);
        let whole = Budget {
            tries: goal,
            work: self.trial.work.saturating_add(work),
            attempts,
        };
        let first_third = Budget {
            tries: self.report.tries + wanted.div_ceil(3),
            work: self.trial.work.saturating_add(work / 3),
            attempts: attempts / 3,
        };
        self.report.is_exhaustive = self.enumerate(first_third)?;
        if !self.report.is_exhaustive {
            self.sample(whole)?;
        }
        Ok(())
    }

    fn has_spent(&self, budget: Budget) -> bool {
        self.report.tries >= budget.tries || self.trial.work > budget.work
    }

    /// Runs the smallest inputs, and tells whether those were all that there are.
    fn enumerate(&mut self, budget: Budget) -> Result<bool, End> {
        let mut exhaustive = Exhaustive::default();
        let left_out = self.inquiries.left_out;
        for _ in 0..budget.attempts {
            // Later inputs are larger than the one that was too large.
            if self.has_spent(budget) || self.inquiries.left_out > left_out {
                break;
            }
            let needed = self.inquiries.needed.len();
            match self
                .trial
                .inputs
                .generate_assuming(&mut exhaustive, &self.kept)
            {
                Some(script) if exhaustive.is_new() => drop(self.examine(&script, RARE_SIZE)?),
                Some(script) => self.trial.charge_for(&script),
                None => self.trial.work += WORK_PER_MISS,
            }
            if self.inquiries.needed.len() > needed {
                exhaustive = Exhaustive::default();
            } else if !exhaustive.advance() {
                return Ok(self.inquiries.left_out == 0);
            }
        }
        Ok(false)
    }

    fn sample(&mut self, budget: Budget) -> Result<(), End> {
        let mut repeats = 0;
        for attempt in 0..budget.attempts as u64 {
            if self.has_spent(budget) || repeats > MOST_REPEATS {
                break;
            }
            let size = self.size_at(attempt);
            let Some(script) = self.random_script(size) else {
                self.trial.work += WORK_PER_MISS;
                continue;
            };
            let fate = self.examine(&script, size)?;
            repeats = if fate == Fate::Repeated {
                repeats + 1
            } else {
                0
            };
            match fate {
                Fate::Ran => self.random.accept(&script.choices),
                Fate::Refused => self.random.refuse(),
                Fate::Repeated | Fate::Other => {}
            }
        }
        Ok(())
    }

    pub(super) fn random_script(&mut self, size: u64) -> Option<Script> {
        let Search {
            trial,
            kept,
            random,
            ..
        } = self;
        random.with(size, |chooser| {
            trial.inputs.generate_assuming(chooser, kept)
        })
    }

    /// Sizes go round from 2, and the largest of them grows.
    pub(super) fn size_at(&self, attempt: u64) -> u64 {
        let largest = (4 + attempt / 16).min(USUAL_SIZE);
        let size = match attempt % RARITY {
            0 if attempt > 0 => RARE_SIZE,
            turn => 2 + turn % (largest - 1),
        };
        size.min(self.largest_size)
    }

    /// Leaves out an input that is too large to run, and keeps later ones smaller.
    pub(super) fn leave_out(&mut self, size: u64) {
        self.inquiries.left_out += 1;
        self.largest_size = self
            .largest_size
            .min(size.saturating_sub(1).max(LEAST_SIZE));
    }

    fn is_new(&mut self, script: &Script) -> bool {
        // The same answers give another input once they are no longer put in order.
        let assumptions = self.trial.inputs.assumptions().iter().zip(&self.kept);
        let rearranging = assumptions.filter(|&(each, &is_kept)| is_kept && each.rearranges());
        self.seen
            .insert(script.choices.fingerprint() ^ rearranging.count() as u64)
    }

    fn examine(&mut self, script: &Script, size: u64) -> Result<Fate, End> {
        if (self.stop)() {
            return Err(End::Cancelled);
        }
        if !self.is_new(script) {
            self.trial.charge_for(script);
            return Ok(Fate::Repeated);
        }
        match self.trial.run(script, self.stop) {
            Outcome::Passed(warning) => {
                self.report.tries += 1;
                if let Some(warning) = warning {
                    self.warn(script, warning.code());
                }
                return Ok(Fate::Ran);
            }
            Outcome::Refused => return Ok(Fate::Refused),
            Outcome::Narrowed(performed) => {
                self.note_narrowing(script, &performed);
                return Ok(Fate::Refused);
            }
            Outcome::Failed(incident) => self.investigate(script, &incident, size)?,
            Outcome::Discarded(error) => self.obstacle = self.obstacle.take().or(error),
            Outcome::TooLarge => self.leave_out(size),
            Outcome::Cancelled => return Err(End::Cancelled),
        }
        Ok(Fate::Other)
    }

    fn note_narrowing(&mut self, script: &Script, performed: &[usize]) {
        if self.report.narrowed.is_some() || !self.is_plainly_legal() {
            return;
        }
        let call = self.trial.call(script, performed);
        let model = &self.trial.title;
        self.report.notes.push(text!(
            "its header refuses calls that {model} takes, such as {call}",
            "su encabezado rechaza llamadas que {model} acepta, como {call}",
            model
        ));
        self.report.narrowed = Some(call);
    }
}
