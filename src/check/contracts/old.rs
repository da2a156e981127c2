//! `old(e)`, which becomes a variable that is assigned on entry to the routine.
//!
//! In `old(a[i])`, where `i` has no value on entry, only `a` is kept: it means `old(a)[i]`.

use smol_str::{SmolStr, format_smolstr};

use crate::check::checker::Checker;
use crate::check::rewrite::rewrite;
use crate::check::{RoutineId, Snapshot, VarKind};
use crate::syntax::ast::{Expr, ExprKind, Mode, Name};
use crate::text::{Span, abridge};

const OLD: &str = "old";

impl Checker {
    /// Replaces each `old(e)` in `condition`, unless the user has a routine of that name.
    pub(super) fn take_snapshots(&mut self, routine: RoutineId, condition: &mut Expr) {
        if !self.program.callees(OLD, self.scope.home).is_empty() {
            return;
        }
        rewrite(condition, &mut Vec::new(), &mut |part, bound| {
            let ExprKind::Call(call) = &part.kind else {
                return true;
            };
            let (OLD, [argument]) = (call.callee.text.as_str(), &call.arguments[..]) else {
                return true;
            };
            let mut argument = argument.clone();
            self.move_to_entry(routine, &mut argument, bound, part.span);
            part.kind = ExprKind::Paren(Box::new(argument));
            false
        });
    }

    /// Replaces the largest parts of `argument` that can be worked out on entry.
    fn move_to_entry(
        &mut self,
        routine: RoutineId,
        argument: &mut Expr,
        bound: &[SmolStr],
        whole: Span,
    ) {
        let written = argument.span;
        let mut has_moved = false;
        let mut is_faithful = true;
        rewrite(argument, &mut bound.to_vec(), &mut |part, bound| {
            if self.is_known_on_entry(part, bound) {
                let shown = if part.span == written {
                    whole
                } else {
                    part.span
                };
                *part = self.snapshot(routine, part.clone(), shown);
                has_moved = true;
                return false;
            }
            // A definition left behind would take its data as they are now.
            if let ExprKind::Call(call) = &part.kind {
                is_faithful &= !self.may_call_definition(call);
            }
            true
        });
        if !has_moved || !is_faithful {
            self.report_no_old_value(written);
        }
    }

    /// Whether `expr` mentions none of `bound`, and no variable that is given its value later.
    fn is_known_on_entry(&self, expr: &Expr, bound: &[SmolStr]) -> bool {
        let comes_later = |name: &SmolStr| {
            let variable = self.scope.variables.get(name);
            bound.contains(name)
                || variable.is_some_and(|&id| !has_value_on_entry(self.program[id].kind))
        };
        let mut is_known = true;
        rewrite(&mut expr.clone(), &mut Vec::new(), &mut |part, own| {
            if let ExprKind::Name(name) = &part.kind {
                is_known &= own.contains(name) || !comes_later(name);
            }
            is_known
        });
        is_known
    }

    /// Checks `value` as on entry, and gives a name for it that stands at `shown`.
    fn snapshot(&mut self, routine: RoutineId, value: Expr, shown: Span) -> Expr {
        let now = self.scope.variables.clone();
        let on_entry = &mut self.scope.variables;
        on_entry.retain(|_, &mut id| has_value_on_entry(self.program[id].kind));
        let ty = self.infer(&value);
        self.scope.variables = now;

        let id = self.new_node();
        // No written name has a space, so this one hides none.
        let key = format_smolstr!("{OLD} {}", id.index);
        let name = Name {
            id,
            span: shown,
            text: key.clone(),
        };
        let variable = self.declare(routine, &name, VarKind::Local, ty, shown);
        let written = abridge(self.program.sources.slice(value.span));
        self.program[variable].name = format_smolstr!("{OLD}({written})");
        self.muted.insert(variable);
        let snapshot = Snapshot { variable, value };
        self.program[routine].snapshots.push(snapshot);
        self.new_expr(shown, ExprKind::Name(key))
    }
}

fn has_value_on_entry(kind: VarKind) -> bool {
    matches!(
        kind,
        VarKind::Bound | VarKind::Parameter(Mode::In | Mode::InOut)
    )
}
