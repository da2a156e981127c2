//! Chooses the PRE to offer. It will bind every call, so it must hold of those that the routine and
//! its callers make: a binary search calls itself with `lo > hi`.

use std::sync::Arc;

use super::conditions::{Conditions, with_contracts};
use super::search::Search;
use super::{Report, Settings, Target, setup, targets};
use crate::check::{Program, RoutineId};
use crate::diagnostic::Code;
use crate::inputs::is_recursive;

/// A PRE that is too strict shows on the first few inputs.
const BRIEFLY: Settings = Settings { tries: 60, seed: 0 };

impl Search<'_> {
    /// The strictest wording of these assumptions that the program keeps to.
    pub(super) fn offer(&self, positions: &[usize]) -> Option<String> {
        if !self.makes_offers || self.trial.is_of_definition() {
            return None;
        }
        let program = &self.trial.answer.program;
        let routine = self.trial.answer.header.routine()?.routine;
        let is_called = !self.report.callers.is_empty() || is_recursive(program, routine);
        let mut wordings = self.trial.preconditions(positions).into_iter();
        wordings.find(|wording| !is_called || self.is_kept_to(program, routine, wording))
    }

    fn is_kept_to(&self, program: &Arc<Program>, routine: RoutineId, precondition: &str) -> bool {
        let conditions = Conditions {
            pre: vec![precondition.to_owned()],
            post: Vec::new(),
        };
        let Ok((guarded, routine, _)) = with_contracts(program, routine, &conditions) else {
            return false;
        };
        let guarded = Arc::new(guarded);
        let callers = self
            .report
            .callers
            .iter()
            .flat_map(|name| targets::targets_named(&guarded, name));
        let mut routines = [routine]
            .into_iter()
            .chain(callers.filter_map(Target::routine));
        routines.all(|tried| match self.failure_of(&guarded, tried) {
            Some(code) => {
                code != Code::Precondition && (tried != routine || self.trial.model.is_some())
            }
            None => true,
        })
    }

    fn failure_of(&self, program: &Arc<Program>, routine: RoutineId) -> Option<Code> {
        let mut report = Report::new(String::new(), program[routine].span);
        let trial = setup::for_routine(program, routine, None, &mut report).ok()?;
        let mut search = Search::new(trial, report, &BRIEFLY, self.stop);
        search.makes_offers = false;
        Some(search.run()?.failure()?.error.code)
    }
}
