//! Records that no guard of an `if` held, in case that is why a variable later has no value.

use super::assertions::MOST_VARIABLES_SHOWN;
use super::builder::Builder;
use crate::check::{VarId, VarKind};
use crate::runtime::code::{Home, MissedGuards, Subject};
use crate::runtime::instruction::{Place, Reg};
use crate::runtime::shape::Kind;
use crate::runtime::word::Word;
use crate::syntax::ast::{Branch, Mode, StmtKind};

impl Builder<'_> {
    /// Sets aside a register to name the `if`, and after it some for the values of its variables.
    pub fn reserve_for_missed_guards(&mut self) {
        let mut may_miss = false;
        for body in self.program.bodies(self.routine_id()) {
            body.walk(&mut |statement| {
                may_miss |= matches!(
                    statement.kind,
                    StmtKind::If {
                        guarded: true,
                        otherwise: None,
                        ..
                    }
                );
            });
        }
        if may_miss && !self.program.is_definition(self.routine_id()) {
            let register = self.take(1 + MOST_VARIABLES_SHOWN as u16);
            self.clear(register, 1);
            self.function_mut().last_miss = Some(register);
        }
    }

    /// The variables that some branch assigns and that may have no value before it.
    pub fn first_assigned_in(&self, branches: &[Branch]) -> Vec<VarId> {
        let mut variables = Vec::new();
        for branch in branches {
            branch.body.walk(&mut |statement| {
                if let StmtKind::Assign { target, .. } = &statement.kind
                    && let Some(variable) = self.whole_variable(target)
                    && !self.assigned.contains(variable)
                {
                    variables.push(variable);
                }
            });
        }
        variables
    }

    /// Compiles the path on which none of `branches` is taken.
    pub fn record_missed_guards(&mut self, branches: &[Branch], unassigned: Vec<VarId>) {
        let (Some(last_miss), Some(first)) = (self.function().last_miss, branches.first()) else {
            return;
        };
        let mentioned = self.variables_in(branches.iter().map(|branch| &branch.condition));
        let mut values = Vec::new();
        for (spare, variable) in (last_miss + 1..).zip(mentioned) {
            if let Some(home) = self.preserve(variable, spare) {
                values.push((Subject::Variable(variable), home));
            }
        }
        self.load(last_miss, self.function().missed_guards.len() as Word);
        let missed = MissedGuards {
            first_guard: first.condition.span,
            unassigned,
            values,
        };
        self.function_mut().missed_guards.push(missed);
    }

    /// A place that will still have the present value of `variable`, if one is cheap to have.
    fn preserve(&mut self, variable: VarId, spare: Reg) -> Option<Home> {
        let home = self.homes[&variable];
        let layout = self.layout(home.shape);
        let is_plain = layout.is_scalar() && !matches!(layout.kind, Kind::Container(_));
        match (self.program[variable].kind, home.place) {
            (VarKind::Parameter(Mode::In) | VarKind::Bound, _) => Some(home),
            (_, Place::Register(src)) if is_plain => {
                self.copy_registers(spare, src, home.shape);
                Some(Home {
                    place: Place::Register(spare),
                    ..home
                })
            }
            _ => None,
        }
    }
}
