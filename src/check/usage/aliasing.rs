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
    pub fn warn_of_aliases(&mut self, routine: RoutineId, call: &Call) {
        let writes: Vec<bool> = self.program[routine]
            .parameters
            .iter()
            .map(|&id| self.program.mode_of(id).writes())
            .collect();
        if call.arguments.len() < 2 || !writes.contains(&true) {
            return;
        }
        let paths: Vec<Option<Vec<Step>>> = call
            .arguments
            .iter()
            .map(|argument| path(&self.program, argument))
            .collect();
        for (second, later) in paths.iter().enumerate() {
            for (first, earlier) in paths[..second].iter().enumerate() {
                if let (Some(earlier), Some(later)) = (earlier, later)
                    && (writes[first] || writes[second])
                    && (holds(earlier, later) || holds(later, earlier))
                {
                    self.report_aliased_arguments(
                        call,
                        &call.arguments[first],
                        &call.arguments[second],
                    );
                    return;
                }
            }
        }
    }
}

/// Whether the place `inner` is part of `outer`. A pointer does not hold what it points to.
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
        ExprKind::Index { index, .. } => {
            let written = program.sources.slice(index.span);
            steps.push(Step::Index(written.split_whitespace().collect()));
        }
        ExprKind::Field { field, arrow, .. } => {
            if *arrow {
                steps.push(Step::Follow);
            }
            steps.push(Step::Field(&field.text));
        }
        ExprKind::Int(_)
        | ExprKind::Real(_)
        | ExprKind::Bool(_)
        | ExprKind::Char(_)
        | ExprKind::String(_)
        | ExprKind::Infinity
        | ExprKind::Null
        | ExprKind::Name(_)
        | ExprKind::Placeholder
        | ExprKind::Fold(_)
        | ExprKind::Paren(_)
        | ExprKind::Array(_)
        | ExprKind::Tuple(_)
        | ExprKind::Unary { .. }
        | ExprKind::Binary { .. }
        | ExprKind::Call(_)
        | ExprKind::Deref(_)
        | ExprKind::Unfinished
        | ExprKind::Error => {}
    }
    if adjustment == Adjustment::Deref {
        steps.push(Step::Follow);
    }
    Some(steps)
}
