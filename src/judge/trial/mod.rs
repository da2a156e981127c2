//! Looks for a call that breaks a routine, or a sequence of operations that breaks an abstract
//! type, and shrinks it. The same arguments always give the same report.

mod agreement;
mod census;
mod choices;
mod comparison;
mod conditions;
mod definitions;
mod execution;
mod findings;
mod inquiry;
mod oddities;
mod offers;
mod pairing;
mod reduction;
mod report;
mod search;
mod setup;
mod side;
mod survey;
mod targets;
mod transfer;

use std::sync::Arc;

pub use self::conditions::{Conditions, with_conditions};
use self::execution::Trial;
pub use self::report::{Doubt, Finding, Remedy, Report, Verdict, excuse_helpers};
use self::search::Search;
pub use self::targets::{Target, target_at, targets, targets_named};
pub(super) use self::transfer::Transfer;
use crate::check::{Program, RoutineId};
use crate::text;
use crate::text::{Span, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The most inputs to run. Fewer run if there are no more, or if they take many steps.
    pub tries: usize,
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            tries: 2_000,
            seed: 0,
        }
    }
}

/// The answer that is taken to be right. Its header and its PRE say which inputs are legal.
#[derive(Clone, Debug)]
pub struct Reference {
    pub program: Arc<Program>,
    /// Absent for the routine with the same name.
    pub routine: Option<RoutineId>,
    /// For each of the reference's parameters, its position in the answer's header. If absent,
    /// parameters are matched in order, or else by their types.
    pub order: Option<Vec<usize>>,
}

impl Reference {
    /// The reference's routine for the answer that has this name.
    pub(super) fn routine_for(&self, name: &str) -> Option<RoutineId> {
        let mut named = targets_named(&self.program, name).into_iter();
        self.routine.or_else(|| named.find_map(Target::routine))
    }
}

/// Tries a routine or an implementation; none if `stop`, which is asked every few milliseconds,
/// said to give up.
pub fn try_target(
    program: &Arc<Program>,
    target: Target,
    reference: Option<&Reference>,
    settings: &Settings,
    stop: &dyn Fn() -> bool,
) -> Option<Report> {
    let mut report = Report::new(target.name(program), target.span(program));
    let trial = match target {
        Target::Routine(routine) => {
            report.callers = targets::callers(program, routine);
            let (program, routine) = definitions::callable(program, routine);
            setup::for_routine(&program, routine, reference, &mut report)
        }
        Target::Implementation(block) => match crate::inputs::implemented_type(program, block) {
            Some(definition) => setup::for_type(program, definition, reference, &mut report),
            None => Err(no_type(&report.name)),
        },
    };
    let mut report = conclude(trial, report, settings, stop)?;
    if report.failure().is_some() && targets::is_hidden(program, target) {
        let name = &report.name;
        report.notes.push(text!(
            "in `-e`, `{name}` is another implementation: to run this call, leave only this one",
            "en `-e`, `{name}` es otra implementación: para correr esta llamada, dejá sólo esta"
        ));
    }
    Some(report)
}

/// Tries the user's type with this name, whose operations need be in no `implement` block.
pub fn try_loose_operations(
    program: &Arc<Program>,
    type_name: &str,
    reference: Option<&Reference>,
    settings: &Settings,
    stop: &dyn Fn() -> bool,
) -> Option<Report> {
    let definition = targets::user_type(program, type_name);
    let span = definition.map_or(Span::default(), |definition| program[definition].span);
    let mut report = Report::new(type_name.to_owned(), span);
    let trial = match definition {
        Some(definition) => setup::for_type(program, definition, reference, &mut report),
        None => Err(no_type(type_name)),
    };
    conclude(trial, report, settings, stop)
}

fn conclude(
    trial: Result<Trial, Text>,
    mut report: Report,
    settings: &Settings,
    stop: &dyn Fn() -> bool,
) -> Option<Report> {
    match trial {
        Ok(trial) => Search::new(trial, report, settings, stop).run(),
        Err(reason) => {
            report.verdict = Verdict::Skipped(reason);
            Some(report)
        }
    }
}

fn no_type(name: &str) -> Text {
    text!(
        "no type `{name}` is declared",
        "no se declara un tipo `{name}`"
    )
}
