//! Makes an incident as plain as it can be: small, legal, and with no needless step.

use super::execution::{Incident, Outcome, Trial};
use super::search::Search;
use crate::inputs::{Chooser, Excuse, Replay, Script, Stage, shrink};

pub(super) const WORK_PER_SHRINKING: u64 = 3_000_000;

/// Whether an outcome is the incident that is being reduced.
pub(super) type Wanted<'w> = &'w dyn Fn(&Trial, &Outcome) -> bool;

impl Search<'_> {
    /// The simplest input that is found, and whether the shrinking ran to its end.
    pub(super) fn shrink(&mut self, script: &Script, is_wanted: Wanted) -> (Script, bool) {
        let inputs = self.trial.inputs.clone();
        let Search {
            trial, kept, stop, ..
        } = self;
        let before = trial.work;
        let mut is_finished = true;
        let mut fails = |script: &Script| {
            is_finished = !stop() && trial.work - before < WORK_PER_SHRINKING;
            let outcome = is_finished.then(|| trial.run(script, stop))?;
            Some(is_wanted(trial, &outcome))
        };
        let generate = |chooser: &mut dyn Chooser| inputs.generate_assuming(chooser, kept);
        let smallest = shrink(script.clone(), &generate, &mut fails);
        self.trial.work = before;
        (smallest, is_finished)
    }

    /// Makes a failing input keep to every assumption that it can and still fail, and gives the
    /// positions of the others.
    pub(super) fn legalise(
        &mut self,
        mut script: Script,
        is_wanted: Wanted,
    ) -> (Script, Vec<usize>) {
        let mut kept = self.kept.clone();
        let mut broken = Vec::new();
        for position in 0..kept.len() {
            let inputs = &self.trial.inputs;
            if kept[position] || inputs.assumptions()[position].excuse == Excuse::Nothing {
                continue;
            }
            kept[position] = true;
            let legal = inputs.generate_assuming(&mut Replay::new(&script.choices), &kept);
            let still_fails = |legal: &Script| {
                let outcome = self.trial.run(legal, self.stop);
                is_wanted(&self.trial, &outcome)
            };
            match legal.filter(still_fails) {
                Some(legal) => script = legal,
                None => {
                    kept[position] = false;
                    broken.push(position);
                }
            }
        }
        (script, broken)
    }

    /// The incident of a script, without the steps that it does not need.
    pub(super) fn trim(&mut self, script: &Script, is_wanted: Wanted) -> Option<Incident> {
        let before = self.trial.work;
        let every_step: Vec<usize> = (0..script.steps.len()).collect();
        let mut best = self.incident_of(script, &every_step, is_wanted)?;
        let last = best.performed.last().copied();
        let mut unobserved = best.performed.clone();
        unobserved.retain(|&at| script.steps[at].stage != Stage::Observing || Some(at) == last);
        if unobserved.len() < best.performed.len() {
            best = self
                .incident_of(script, &unobserved, is_wanted)
                .unwrap_or(best);
        }
        for left_out in best.performed.clone().into_iter().rev() {
            if self.trial.work - before > WORK_PER_SHRINKING {
                break;
            }
            let mut others = best.performed.clone();
            others.retain(|&at| at != left_out);
            if !self.trial.is_the_call(&script.steps[left_out]) && !others.is_empty() {
                best = self.incident_of(script, &others, is_wanted).unwrap_or(best);
            }
        }
        self.trial.work = before;
        Some(best)
    }

    fn incident_of(
        &mut self,
        script: &Script,
        positions: &[usize],
        is_wanted: Wanted,
    ) -> Option<Incident> {
        let outcome = self.trial.run_some(script, positions, self.stop);
        match outcome {
            _ if !is_wanted(&self.trial, &outcome) => None,
            Outcome::Failed(incident) | Outcome::Passed(Some(incident)) => Some(incident),
            _ => None,
        }
    }
}
