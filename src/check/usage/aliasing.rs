//! Finds two arguments of a call that are the same place, when the callee writes one.

use crate::check::checker::Checker;
use crate::check::{Adjustment, Program, RoutineId, VarId};
use crate::syntax::ast::{Call, Expr, ExprKind};

#[derive(Debug, PartialEq)]
enum Step<'e> {
    Start(VarId),
    Follow,
    Field(&'e str),
    /// Indices count as equal when they are written alike.
    Index(String),
}

impl Checker {
    pub(in crate::check) fn warn_of_aliases(&mut self, routine: RoutineId, call: &Call) {
        let writes: Vec<bool> = self.program[routine]
            .parameters
            .iter()
            .map(|&id| self.mode_of(id).writes())
            .collect();
        if call.arguments.len() < 2 || !writes.contains(&true) {
            return;
        }
        let paths: Vec<Option<Vec<Step>>> = call
            .arguments
            .iter()
            .map(|argument| path(&self.program, argument))
            .collect();
        let mut pairs =
            (0..paths.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        let found = pairs.find(|&(first, second)| match (&paths[first], &paths[second]) {
            (Some(one), Some(other)) => {
                (writes[first] || writes[second]) && (holds(one, other) || holds(other, one))
            }
            _ => false,
        });
        if let Some((first, second)) = found {
            self.report_aliased_arguments(call, &call.arguments[first], &call.arguments[second]);
        }
    }
}

/// A pointer does not hold what it points to.
fn holds(outer: &[Step], inner: &[Step]) -> bool {
    inner
        .strip_prefix(outer)
        .is_some_and(|rest| !rest.contains(&Step::Follow))
}

fn path<'e>(program: &Program, place: &'e Expr) -> Option<Vec<Step<'e>>> {
    let mut steps = match place.base() {
        Some(base) => path(program, base)?,
        None => vec![Step::Start(program.variable_of(place.id)?)],
    };
    let adjustment = program.node(place.id).adjustment;
    match &place.kind {
        ExprKind::Deref(_) if adjustment != Adjustment::StarMoved => steps.push(Step::Follow),
        ExprKind::Index { index, .. } => steps.push(Step::Index(
            program
                .sources
                .slice(index.span)
                .split_whitespace()
                .collect(),
        )),
        ExprKind::Field { field, arrow, .. } => steps.extend(
            arrow
                .then_some(Step::Follow)
                .into_iter()
                .chain([Step::Field(&field.text)]),
        ),
        _ => {}
    }
    steps.extend((adjustment == Adjustment::Deref).then_some(Step::Follow));
    Some(steps)
}
