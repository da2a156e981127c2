//! Follows a body in order, to find reads that come before any assignment.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Finding;
use super::exhaustive::covers_every_case;
use super::occurrences::{Access, Accesses};
use crate::check::{Builtin, Callee, Program, RoutineId, VarId, VarKind};
use crate::syntax::ast::{BinaryOp, Block, Branch, Expr, ExprKind, Mode, Stmt, StmtKind};
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Assigned {
    No,
    /// Only on some paths through the `if` written there.
    Maybe(Span),
    Yes,
}

impl Assigned {
    /// Joins two paths through the `if` written at `choice`.
    fn merge(self, other: Assigned, choice: Span) -> Assigned {
        match (self, other) {
            (Assigned::Maybe(inner), _) | (_, Assigned::Maybe(inner)) => Assigned::Maybe(inner),
            _ if self == other => self,
            _ => Assigned::Maybe(choice),
        }
    }
}

/// The variables that are not certainly assigned.
type State = FxHashMap<VarId, Assigned>;

struct Loop {
    /// The variables that one turn assigns without reading them, and so may leave for the next
    /// turn.
    carried: FxHashSet<VarId>,
    carries_everything: bool,
    /// The nesting of choices at which every first turn passes.
    certain_depth: usize,
}

pub(super) struct Flow<'p> {
    accesses: Accesses<'p>,
    routine: RoutineId,
    state: State,
    loops: Vec<Loop>,
    /// How many branches, loop bodies and right sides of `&&` or `||` enclose this point.
    depth: usize,
    /// Whether every path to this point has ended in `error` or `return`.
    pub has_stopped: bool,
    pub findings: Vec<(VarId, Finding)>,
}

impl<'p> Flow<'p> {
    pub fn of(program: &'p Program, routine: RoutineId) -> Flow<'p> {
        let starts_empty = |id: &VarId| {
            matches!(
                program[*id].kind,
                VarKind::Result | VarKind::Parameter(Mode::Out)
            )
        };
        let state = program
            .variables_of(routine)
            .filter(starts_empty)
            .map(|id| (id, Assigned::No))
            .collect();
        let mut flow = Flow {
            accesses: Accesses { program },
            routine,
            state,
            loops: Vec::new(),
            depth: 0,
            has_stopped: false,
            findings: Vec::new(),
        };
        for body in program.bodies(routine) {
            flow.block(body);
        }
        flow
    }

    pub fn assigned(&self, variable: VarId) -> Assigned {
        match self.state.get(&variable) {
            Some(&assigned) if !self.has_stopped => assigned,
            _ => Assigned::Yes,
        }
    }

    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            self.statement(statement);
        }
    }

    fn nested(&mut self, block: &Block) {
        self.depth += 1;
        self.block(block);
        self.depth -= 1;
    }

    fn statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::If {
                branches,
                otherwise,
                ..
            } => {
                let mut untouched = self.set_aside_for(statement);
                self.choice(statement, branches, otherwise.as_ref());
                untouched.extend(self.state.drain());
                self.state = untouched;
            }
            StmtKind::While(Branch { condition, body }) => self.repeat(Some(condition), body),
            StmtKind::For { body, .. } | StmtKind::ForIn { body, .. } => {
                self.apply(statement);
                self.repeat(None, body);
            }
            StmtKind::Var { group, .. } => {
                let declared = group
                    .names
                    .iter()
                    .filter_map(|name| self.accesses.program.variable_of(name.id));
                self.state.extend(declared.map(|id| (id, Assigned::No)));
                self.apply(statement);
            }
            StmtKind::Return(_) => {
                self.apply(statement);
                self.has_stopped = true;
            }
            StmtKind::Call(call) => {
                self.apply(statement);
                let callee = self
                    .accesses
                    .program
                    .call(call.callee.id)
                    .map(|facts| facts.callee);
                self.has_stopped |= callee == Some(Callee::Builtin(Builtin::Error));
            }
            StmtKind::Skip
            | StmtKind::Assign { .. }
            | StmtKind::Alloc(_)
            | StmtKind::Free(_)
            | StmtKind::Unfinished
            | StmtKind::Show(_)
            | StmtKind::Error => self.apply(statement),
        }
    }

    fn apply(&mut self, statement: &Stmt) {
        self.accesses
            .of_statement(self.routine, statement, &mut |access| self.access(access));
    }

    /// Leaves in the state only the variables that `choice` touches, and returns the rest. Each
    /// branch copies the state, which would otherwise make a long body quadratic.
    fn set_aside_for(&mut self, choice: &Stmt) -> State {
        let mut touched = Vec::new();
        let mut touches_everything = false;
        let mut note = |statement: &Stmt| {
            self.accesses
                .of_statement(self.routine, statement, &mut |access| match access {
                    Access::Read { variable, .. } | Access::Write { variable, .. } => {
                        touched.push(variable)
                    }
                    Access::UnknownWrite => touches_everything = true,
                    Access::UnknownRead => {}
                });
        };
        note(choice);
        for block in choice.blocks() {
            block.walk(&mut note);
        }

        let mut untouched = std::mem::take(&mut self.state);
        for variable in touched {
            self.state.extend(untouched.remove_entry(&variable));
        }
        // Unfinished or mistaken code counts as assigning all the rest.
        if touches_everything {
            State::default()
        } else {
            untouched
        }
    }

    fn condition(&mut self, condition: &Expr) {
        if let ExprKind::Binary {
            op: BinaryOp::And | BinaryOp::Or | BinaryOp::Implies,
            left,
            right,
            ..
        } = &condition.without_parens().kind
        {
            self.condition(left);
            self.depth += 1;
            self.condition(right);
            self.depth -= 1;
        } else {
            self.accesses
                .of_expr(condition, &mut |access| self.access(access));
        }
    }

    fn access(&mut self, access: Access) {
        match access {
            Access::Read { variable, at, .. } => {
                let may_come_from_last_turn = self.loops.iter().any(|enclosing| {
                    self.depth > enclosing.certain_depth
                        && (enclosing.carries_everything || enclosing.carried.contains(&variable))
                });
                let finding = match self.assigned(variable) {
                    Assigned::No if !may_come_from_last_turn => Finding::UnassignedRead(at),
                    Assigned::Maybe(choice) => Finding::MaybeUnassigned {
                        read: Some(at),
                        choice,
                    },
                    Assigned::No | Assigned::Yes => return,
                };
                self.findings.push((variable, finding));
            }
            Access::Write { variable, .. } => {
                self.state.remove(&variable);
            }
            Access::UnknownWrite => self.state.clear(),
            Access::UnknownRead => {}
        }
    }

    fn choice(&mut self, statement: &Stmt, branches: &[Branch], otherwise: Option<&Block>) {
        let mut endings: Vec<State> = Vec::new();
        for (nth, branch) in branches.iter().enumerate() {
            // Only the first condition is sure to be tested.
            self.depth += usize::from(nth > 0);
            self.condition(&branch.condition);
            self.depth -= usize::from(nth > 0);
            endings.extend(self.ending_of(&branch.body));
        }
        if let Some(block) = otherwise {
            endings.extend(self.ending_of(block));
        } else if !covers_every_case(self.accesses.program, branches) {
            endings.push(self.state.clone());
        }
        self.has_stopped |= endings.is_empty();
        let head = match branches.first() {
            Some(first) => statement.span.at_start().to(first.condition.span),
            None => statement.span,
        };
        self.state.retain(|variable, assigned| {
            let in_each = endings
                .iter()
                .map(|ending| ending.get(variable).copied().unwrap_or(Assigned::Yes));
            *assigned = in_each
                .reduce(|first, second| first.merge(second, head))
                .unwrap_or(Assigned::Yes);
            *assigned != Assigned::Yes
        });
    }

    /// The state at the end of a branch, unless it never gets there. The flow's own is left as it
    /// was.
    fn ending_of(&mut self, branch: &Block) -> Option<State> {
        let before = self.state.clone();
        let had_stopped = self.has_stopped;
        self.nested(branch);
        let ending = std::mem::replace(&mut self.state, before);
        let stops = std::mem::replace(&mut self.has_stopped, had_stopped);
        if stops { None } else { Some(ending) }
    }

    /// A loop counts as entered.
    fn repeat(&mut self, condition: Option<&Expr>, body: &Block) {
        let mut entered = Loop {
            carried: FxHashSet::default(),
            carries_everything: false,
            certain_depth: self.depth,
        };
        if !self.state.is_empty() {
            body.walk(&mut |statement| {
                let mut read = Vec::new();
                self.accesses
                    .of_statement(self.routine, statement, &mut |access| match access {
                        Access::Read { variable, .. } => read.push(variable),
                        Access::Write { variable, .. } if !read.contains(&variable) => {
                            entered.carried.insert(variable);
                        }
                        Access::UnknownWrite => entered.carries_everything = true,
                        Access::Write { .. } | Access::UnknownRead => {}
                    });
            });
        }
        self.loops.push(entered);
        if let Some(condition) = condition {
            self.condition(condition);
        }
        if let Some(innermost) = self.loops.last_mut() {
            innermost.certain_depth += 1;
        }
        let had_stopped = self.has_stopped;
        self.nested(body);
        self.has_stopped = had_stopped;
        self.loops.pop();
    }
}
