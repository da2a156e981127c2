//! The search itself: which inputs to run, and what to make of one that fails.
//!
//! Inputs that keep to every assumption come first, so that a counterexample looks legal if any
//! does. A failure that needs an assumption broken is a doubt, and the search goes on without it.

use rustc_hash::FxHashSet;

use super::execution::{Incident, Outcome, Trial, is_limit};
use super::oddities::Oddity;
use super::{Doubt, Report, Settings, Verdict, survey};
use crate::diagnostic::{Code, Diagnostic};
use crate::inputs::{Excuse, Exhaustive, Random, Replay, Script, Stage, shrink};
use crate::runtime::Limits;
use crate::text;
use crate::text::Text;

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
/// A routine with a constant this large may be slow on any input, and gets the limit of a test.
const LARGE_CONSTANT: i64 = 1_000;
/// The work that the search may do, on average, for each try; and that one shrinking may do.
const WORK_PER_TRY: u64 = 4_000;
const WORK_PER_SHRINKING: u64 = 2_000_000;
/// How many inputs may be made for each that runs.
const ATTEMPTS_PER_TRY: usize = 6;
/// After so many repeats in a row, random inputs have nothing more to give.
const MOST_REPEATS: usize = 200;
/// How often a slow call or an overflow is looked into, before later ones are just left out.
const MOST_INQUIRIES: usize = 2;
/// An integer that overflows on inputs this small comes of a loop that does not end.
const SMALL: u64 = 3;
const USUAL_SIZE: u64 = 10;
const RARE_SIZE: u64 = 32;

/// The search is over: it has a verdict, or it was cancelled.
enum End {
    Failed(Box<super::Finding>),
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

pub(super) struct Search<'s> {
    trial: Trial,
    report: Report,
    settings: &'s Settings,
    stop: &'s dyn Fn() -> bool,
    random: Random,
    /// The assumptions that inputs now keep to.
    kept: Vec<bool>,
    seen: FxHashSet<u64>,
    quick: Limits,
    patient: Limits,
    largest_size: u64,
    slow_calls: usize,
    overflows: usize,

    /// An error of the answer's that kept an input from saying anything.
    obstacle: Option<Box<Diagnostic>>,
}

impl<'s> Search<'s> {
    pub(super) fn new(
        trial: Trial,
        report: Report,
        settings: &'s Settings,
        stop: &'s dyn Fn() -> bool,
    ) -> Search<'s> {
        let sides = [&trial.answer].into_iter().chain(&trial.model);
        let constants: Vec<_> = sides
            .flat_map(|side| survey::constants(&side.program, &side.roots()))
            .collect();
        let is_large = constants.iter().any(|&(_, value)| value >= LARGE_CONSTANT);
        Search {
            kept: vec![true; trial.inputs.assumptions().len()],
            trial,
            report,
            settings,
            stop,
            random: Random::new(settings.seed, constants),
            seen: FxHashSet::default(),
            quick: QUICK,
            patient: Limits {
                steps: if is_large {
                    crate::judge::TEST_LIMITS.steps
                } else {
                    PATIENT.steps
                },
                ..PATIENT
            },
            largest_size: RARE_SIZE,
            slow_calls: 0,
            overflows: 0,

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
                self.report.verdict = Verdict::Skipped(self.why_nothing_ran())
            }
            Ok(()) => {
                let answer = &self.trial.answer;
                let coverage = answer.runner.harness.coverage();
                self.report.unreached =
                    survey::unreached_lines(&answer.program, &answer.roots(), &coverage);
            }
        }
        (!(self.stop)()).then_some(self.report)
    }

    fn why_nothing_ran(&self) -> Text {
        match &self.obstacle {
            Some(error) => error.message.clone(),
            None if self.slow_calls > 0 => text!(
                "even its smallest calls take too long",
                "hasta sus llamadas más chicas tardan demasiado"
            ),
            None if self.report.narrowed.is_some() => text!(
                "its header refuses every call that the reference takes",
                "su encabezado rechaza todas las llamadas que acepta la referencia"
            ),
            None if !self.report.doubts.is_empty() => text!(
                "every call that was made up is odd",
                "todas las llamadas que se inventaron son raras"
            ),
            None => text!(
                "no input was found that meets the precondition",
                "no se encontró una entrada que cumpla la precondición"
            ),
        }
    }

    fn explore_in_stages(&mut self) -> Result<(), End> {
        let assumptions = self.trial.inputs.assumptions();
        let firm: Vec<bool> = assumptions
            .iter()
            .map(|each| each.excuse == Excuse::Anything)
            .collect();
        let mut stages = vec![
            (self.kept.clone(), 50),
            (firm, 88),
            (vec![false; assumptions.len()], 100),
        ];
        stages.dedup_by(|(later, share), (earlier, kept_share)| {
            let is_same = later == earlier;
            if is_same {
                *kept_share = *share;
            }
            is_same
        });
        let mut found_necessary = vec![false; self.kept.len()];
        for (kept, percent) in stages {
            let kept = kept
                .iter()
                .zip(&found_necessary)
                .map(|(&kept, &is_necessary)| kept || is_necessary);
            self.kept = kept.collect();
            let before = self.kept.clone();
            self.explore(percent)?;
            for (position, is_necessary) in found_necessary.iter_mut().enumerate() {
                *is_necessary |= self.kept[position] && !before[position];
            }
        }
        Ok(())
    }

    /// Runs inputs until this percentage of the tries, or of the work allowed, has been spent.
    fn explore(&mut self, percent: usize) -> Result<(), End> {
        let goal = self.settings.tries.saturating_mul(percent).div_ceil(100);
        let wanted = goal.saturating_sub(self.report.tries);
        let most_work = (wanted.max(100) as u64).saturating_mul(WORK_PER_TRY);
        let most_attempts = wanted
            .saturating_mul(ATTEMPTS_PER_TRY)
            .saturating_add(MOST_REPEATS);
        let start = self.trial.work;
        self.report.is_exhaustive = self.enumerate(
            self.report.tries + wanted.div_ceil(3),
            most_attempts / 3,
            start + most_work / 3,
        )?;
        let mut repeats = 0;
        for attempt in 0..most_attempts {
            let is_spent = self.report.tries >= goal || self.trial.work - start > most_work;
            if is_spent || repeats > MOST_REPEATS || self.report.is_exhaustive {
                break;
            }
            let size = self.size_at(attempt as u64);
            let (inputs, kept) = (&self.trial.inputs, &self.kept);
            let Some(script) = self
                .random
                .with(size, |chooser| inputs.generate_assuming(chooser, kept))
            else {
                self.trial.work += 100;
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

    /// Runs the smallest inputs, and tells whether those were all that there are.
    fn enumerate(
        &mut self,
        goal: usize,
        most_attempts: usize,
        most_work: u64,
    ) -> Result<bool, End> {
        let mut exhaustive = Exhaustive::default();
        let assumed = self.kept.clone();
        for _ in 0..most_attempts {
            if self.report.tries >= goal || self.trial.work > most_work || self.slow_calls > 0 {
                break;
            }
            let script = self
                .trial
                .inputs
                .generate_assuming(&mut exhaustive, &assumed);
            self.trial.work += script
                .as_ref()
                .map_or(100, |script| script.choices.count() as u64);
            if let Some(script) = script.filter(|_| exhaustive.is_new()) {
                self.examine(&script, RARE_SIZE)?;
            }
            if self.kept != assumed {
                break;
            }
            if !exhaustive.advance() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Sizes go round, and the largest of them grows.
    fn size_at(&self, attempt: u64) -> u64 {
        let size = match attempt % 64 {
            63 => RARE_SIZE,
            turn => 2 + turn % (3 + attempt / 16).min(USUAL_SIZE - 1),
        };
        size.min(self.largest_size)
    }

    fn examine(&mut self, script: &Script, size: u64) -> Result<Fate, End> {
        if (self.stop)() {
            return Err(End::Cancelled);
        }
        self.trial.work += 4 * script.choices.count() as u64;
        let demands = self.trial.inputs.assumptions().iter().zip(&self.kept);
        // The same answers give another input once they are no longer put in order.
        let rearranged = demands
            .filter(|(assumption, is_kept)| assumption.rearranges() && **is_kept)
            .count();
        if !self
            .seen
            .insert(script.choices.fingerprint() ^ rearranged as u64)
        {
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
            Outcome::TooLarge => self.avoid(size),
            Outcome::Cancelled => return Err(End::Cancelled),
        }
        Ok(Fate::Other)
    }

    fn avoid(&mut self, size: u64) {
        self.largest_size = self.largest_size.min(size.saturating_sub(1).max(4));
    }

    fn note_narrowing(&mut self, script: &Script, performed: &[usize]) {
        if self.report.narrowed.is_none() && self.kept.iter().all(|&is_kept| is_kept) {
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

    fn warn(&mut self, script: &Script, code: Code) {
        if self
            .report
            .warnings
            .iter()
            .any(|warning| warning.error.code == code)
            || !self.kept.iter().all(|&is_kept| is_kept)
        {
            return;
        }
        let is_wanted = |_: &Trial, _: &Script, outcome: &Outcome| matches!(outcome, Outcome::Passed(Some(warning)) if warning.code() == code);
        let smallest = self.shrink(script, &is_wanted);
        if let Some(Outcome::Passed(Some(warning))) = self.trim(&smallest, &is_wanted) {
            self.report
                .warnings
                .push(self.trial.finding(&smallest, warning));
        }
        self.trial.seeks_leaks &= code != Code::Leak;
    }

    /// Shrinks a failure, and decides whether it is a counterexample, a doubt or neither.
    fn investigate(&mut self, script: &Script, incident: &Incident, size: u64) -> Result<(), End> {
        let code = incident.code();
        let is_odd = self
            .trial
            .oddity_of_sequence(script, incident)
            .map(|oddity| oddity.reason);
        let is_known = is_odd.as_ref().is_some_and(|reason| {
            self.report
                .doubts
                .iter()
                .any(|doubt| doubt.reason == *reason)
        });
        let inquiries = if is_limit(code) {
            self.slow_calls
        } else if code == Code::Overflow {
            self.overflows
        } else {
            0
        };
        if is_limit(code) && inquiries > 0 {
            self.avoid(size);
        }
        if is_known || inquiries >= MOST_INQUIRIES {
            return Ok(());
        }
        let class = |code| (is_limit(code), code == Code::Overflow);
        let is_wanted = |trial: &Trial, script: &Script, outcome: &Outcome| match outcome {
            Outcome::Failed(other) => {
                class(other.code()) == class(code)
                    && trial
                        .oddity_of_sequence(script, other)
                        .map(|oddity| oddity.reason)
                        == is_odd
            }
            _ => false,
        };
        let smallest = self.shrink(script, &is_wanted);
        let (smallest, broken) = self.legalise(smallest, &is_wanted);
        let Some(Outcome::Failed(mut incident)) = self.trim(&smallest, &is_wanted) else {
            return Ok(());
        };
        if is_limit(code) {
            match self.confirm(&smallest, &incident)? {
                Some(confirmed) => incident = confirmed,
                None => return Ok(()),
            }
        }
        if incident.code() == Code::Overflow && smallest.choices.magnitude() > SMALL {
            self.note_overflow(&smallest, &incident);
            return Ok(());
        }
        let oddity = self
            .trial
            .oddity_of_sequence(&smallest, &incident)
            .or_else(|| self.excuse(&broken, incident.code()));
        let finding = self.trial.finding(&smallest, incident);
        let Some(Oddity {
            reason,
            precondition,
        }) = oddity
        else {
            return Err(End::Failed(Box::new(finding)));
        };
        self.report.doubts.push(Doubt {
            finding,
            reason,
            precondition,
        });
        Ok(())
    }

    /// If a broken assumption excuses the failure, the search keeps to them all from now on.
    fn excuse(&mut self, broken: &[usize], code: Code) -> Option<Oddity> {
        let assumptions = self.trial.inputs.assumptions();
        let excusing: Vec<_> = broken.iter().map(|&at| &assumptions[at]).collect();
        if !excusing
            .iter()
            .any(|assumption| assumption.excuse.covers(code))
        {
            return None;
        }
        for &position in broken {
            self.kept[position] = true;
        }
        Some(self.trial.oddity_of_breaking(&excusing))
    }

    fn note_overflow(&mut self, script: &Script, incident: &Incident) {
        self.overflows += 1;
        if self.overflows == 1 {
            let call = self.trial.call(script, &incident.performed);
            self.report.notes.push(text!(
                "large inputs overflow an integer, as in {call}",
                "las entradas grandes desbordan un entero, como en {call}"
            ));
        }
    }

    /// Runs with patience the smallest input that passed the quick limits. Gives the failure, unless
    /// the call is merely slow.
    fn confirm(&mut self, script: &Script, incident: &Incident) -> Result<Option<Incident>, End> {
        let answer = &self.trial.answer;
        let roots = answer.roots();
        let leaps = survey::has_nested_recursion(&answer.program, roots[0])
            && script.choices.magnitude() >= SMALL;
        let may_be_endless = survey::can_be_endless(&answer.program, &roots) && !leaps;
        let before = self.trial.work;
        self.trial.set_limits(self.patient);
        let outcome = self.trial.run_some(script, &incident.performed, self.stop);
        let spent = std::mem::replace(&mut self.trial.work, before) - before;
        // Where even the first inputs are slow, the quick limits would let nothing run.
        if matches!(outcome, Outcome::Passed(_)) && self.report.tries < 10 {
            self.report.tries += 1;
            self.quick = Limits {
                steps: self.quick.steps.max(Some(2 * spent)),
                ..self.patient
            };
        }
        self.trial.set_limits(self.quick);
        match outcome {
            Outcome::Cancelled => return Err(End::Cancelled),
            Outcome::Failed(failure) if may_be_endless || !is_limit(failure.code()) => {
                return Ok(Some(failure));
            }
            _ => self.slow_calls += 1,
        }
        Ok(None)
    }

    fn shrink(&mut self, script: &Script, is_wanted: Wanted) -> Script {
        let inputs = self.trial.inputs.clone();
        let (trial, kept, stop) = (&mut self.trial, &self.kept, self.stop);
        let before = trial.work;
        let mut fails = |script: &Script| {
            if stop() || trial.work - before > WORK_PER_SHRINKING {
                return None;
            }
            trial.work += 4 * script.choices.count() as u64;
            let outcome = trial.run(script, stop);
            Some(is_wanted(trial, script, &outcome))
        };
        let smallest = shrink(
            script.clone(),
            &|chooser| inputs.generate_assuming(chooser, kept),
            &mut fails,
        );
        self.trial.work = before;
        smallest
    }

    /// Makes a failing input keep to every assumption that it can and still fail, and gives the
    /// positions of the others.
    fn legalise(&mut self, mut script: Script, is_wanted: Wanted) -> (Script, Vec<usize>) {
        let assumed = self.kept.clone();
        let mut broken = Vec::new();
        for position in (0..assumed.len()).filter(|&position| !assumed[position]) {
            self.kept[position] = true;
            let legal = self
                .trial
                .inputs
                .generate_assuming(&mut Replay::new(&script.choices), &self.kept);
            let still_fails = |legal: &Script| {
                let outcome = self.trial.run(legal, self.stop);
                is_wanted(&self.trial, legal, &outcome)
            };
            match legal.filter(still_fails) {
                Some(legal) => script = legal,
                None => {
                    self.kept[position] = false;
                    broken.push(position);
                }
            }
        }
        self.kept = assumed;
        (script, broken)
    }

    /// Runs a script without the steps that its incident does not need.
    fn trim(&mut self, script: &Script, is_wanted: Wanted) -> Option<Outcome> {
        let performed = |outcome: &Outcome| match outcome {
            Outcome::Failed(incident) | Outcome::Passed(Some(incident)) => {
                incident.performed.clone()
            }
            _ => Vec::new(),
        };
        let before = self.trial.work;
        let mut best = self.trial.run(script, self.stop);
        let is_observing = |&at: &usize| script.steps[at].stage == Stage::Observing;
        let all = performed(&best);
        let unobserved = all
            .iter()
            .filter(|&at| !is_observing(at) || Some(at) == all.last());
        let mut candidates = vec![unobserved.copied().collect::<Vec<usize>>()];
        let mut left_out = all.len();
        while self.trial.work - before < WORK_PER_SHRINKING {
            for positions in candidates.drain(..) {
                let outcome = self.trial.run_some(script, &positions, self.stop);
                if is_wanted(&self.trial, script, &outcome) {
                    best = outcome;
                }
            }
            let mut positions = performed(&best);
            left_out = left_out.min(positions.len());
            if left_out == 0 || positions.len() == 1 {
                break;
            }
            left_out -= 1;
            let is_the_call = self.trial.inputs.header.routine().is_some()
                && script.steps[positions[left_out]].stage == Stage::Call;
            positions.remove(left_out);
            candidates.extend((!is_the_call).then_some(positions));
        }
        self.trial.work = before;
        is_wanted(&self.trial, script, &best).then_some(best)
    }
}

/// Whether an outcome is the incident that is being shrunk.
type Wanted<'w> = &'w dyn Fn(&Trial, &Script, &Outcome) -> bool;
