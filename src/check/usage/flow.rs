//! Follows a body in order, to find reads that come before any assignment.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Finding;
use super::exhaustive::covers_every_case;
use super::occurrences::{Access, Accesses};
use crate::check::{Program, RoutineId, VarId, VarKind};
use crate::syntax::ast::{BinaryOp, Block, Branch, Expr, ExprKind, Mode, Stmt, StmtKind};
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Assigned {
    No,
    /// Only on some paths through the `if` written there.
    Maybe(Span),
    Yes,
}

/// The variables that are not certainly assigned.
type State = FxHashMap<VarId, Assigned>;

struct Loop {
    /// What one turn assigns without needing its old value, and so may leave for the next turn.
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
            findings: Vec::new(),
        };
        program
            .bodies(routine)
            .into_iter()
            .for_each(|body| flow.block(body));
        flow
    }

    pub fn at_end(&self, variable: VarId) -> Assigned {
        self.state.get(&variable).copied().unwrap_or(Assigned::Yes)
    }

    fn block(&mut self, block: &Block) {
        block
            .statements
            .iter()
            .for_each(|statement| self.statement(statement));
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
            } => self.choice(statement, branches, otherwise.as_ref()),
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
                self.state.clear();
            }
            _ => self.apply(statement),
        }
    }

    fn apply(&mut self, statement: &Stmt) {
        self.accesses
            .of_statement(self.routine, statement, &mut |access| self.access(access));
    }

    fn condition(&mut self, condition: &Expr) {
        if let ExprKind::Binary {
            op: BinaryOp::And | BinaryOp::Or,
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
                let finding = match self.at_end(variable) {
                    Assigned::No if !may_come_from_last_turn => Finding::UnassignedRead(at),
                    Assigned::Maybe(choice) => Finding::MaybeUnassigned {
                        read: Some(at),
                        choice,
                    },
                    Assigned::No | Assigned::Yes => return,
                };
                self.findings.push((variable, finding));
            }
            Access::Write(variable) => _ = self.state.remove(&variable),
            Access::UnknownWrite => self.state.clear(),
            Access::UnknownRead => {}
        }
    }

    fn choice(&mut self, statement: &Stmt, branches: &[Branch], otherwise: Option<&Block>) {
        let mut outcomes: Vec<State> = Vec::new();
        for (nth, branch) in branches.iter().enumerate() {
            self.depth += usize::from(nth > 0);
            self.condition(&branch.condition);
            self.depth -= usize::from(nth > 0);
            let before = self.state.clone();
            self.nested(&branch.body);
            outcomes.push(std::mem::replace(&mut self.state, before));
        }
        let before = self.state.clone();
        otherwise.into_iter().for_each(|block| self.nested(block));
        if otherwise.is_some()
            || before.is_empty()
            || !covers_every_case(self.accesses.program, branches)
        {
            outcomes.push(std::mem::take(&mut self.state));
        }
        let head = branches.first().map_or(statement.span, |first| {
            statement.span.at_start().to(first.condition.span)
        });
        let merge = |variable: VarId| {
            let mut each = outcomes
                .iter()
                .map(|outcome| outcome.get(&variable).copied().unwrap_or(Assigned::Yes));
            let merged = each.next().map(|first| {
                each.fold(first, |so_far, next| match (so_far, next) {
                    (Assigned::Maybe(inner), _) | (_, Assigned::Maybe(inner)) => {
                        Assigned::Maybe(inner)
                    }
                    _ if so_far == next => next,
                    _ => Assigned::Maybe(head),
                })
            });
            merged
                .filter(|&merged| merged != Assigned::Yes)
                .map(|merged| (variable, merged))
        };
        self.state = before.into_keys().filter_map(merge).collect();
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
                        Access::Write(variable) if !read.contains(&variable) => {
                            _ = entered.carried.insert(variable)
                        }
                        Access::UnknownWrite => entered.carries_everything = true,
                        Access::Write(_) | Access::UnknownRead => {}
                    });
            });
        }
        self.loops.push(entered);
        condition
            .into_iter()
            .for_each(|condition| self.condition(condition));
        self.loops
            .iter_mut()
            .rev()
            .take(1)
            .for_each(|innermost| innermost.certain_depth += 1);
        self.nested(body);
        self.loops.pop();
    }
}
