//! The invariants and variants of loops.

use rustc_hash::FxHashMap;

use super::Purpose;
use crate::check::checker::{Checker, Scope};
use crate::check::{Definition, RoutineId, VarId};
use crate::syntax::ast::{ContractComment, NodeId, Stmt, StmtKind};

/// A contract of a loop, with the variables that it can mention.
struct LoopComment {
    statement: NodeId,
    comment: ContractComment,
    variables: Vec<VarId>,
}

impl Checker {
    pub(super) fn check_loop_contracts(&mut self) {
        let mut comments: FxHashMap<NodeId, Vec<ContractComment>> = FxHashMap::default();
        for file in &self.program.files {
            for &(statement, comment) in &file.loop_contracts {
                comments.entry(statement).or_default().push(comment);
            }
        }
        if comments.is_empty() {
            return;
        }
        for routine in self.program.written_routines() {
            let mut found = Vec::new();
            for body in self.program.bodies(routine) {
                body.walk(&mut |statement| {
                    for &comment in comments.get(&statement.id).into_iter().flatten() {
                        found.push(LoopComment {
                            statement: statement.id,
                            comment,
                            variables: self.variables_at_test(routine, statement),
                        });
                    }
                });
            }
            for comment in found {
                self.check_loop_contract(routine, comment);
            }
        }
    }

    /// The variables in sight each time that a loop decides whether to go on.
    fn variables_at_test(&self, routine: RoutineId, statement: &Stmt) -> Vec<VarId> {
        let mut variables = self.program.visible_variables(routine, statement.span);
        if let StmtKind::For { variable, .. } = &statement.kind {
            variables.extend(self.program.variable_of(variable.id));
        }
        variables
    }

    fn check_loop_contract(&mut self, routine: RoutineId, found: LoopComment) {
        let home = self.program.home_at(found.comment.condition);
        let mut scope = Scope::new(home, Definition::Routine(routine));
        for id in found.variables {
            scope.variables.insert(self.program[id].name.clone(), id);
        }
        let checked = self.check_contract(found.comment, scope, Purpose::Keep, |checker, tree| {
            checker.take_snapshots(routine, tree);
        });
        match checked {
            Ok(contract) => {
                let contracts = self.program.loop_contracts.entry(found.statement);
                contracts.or_default().push(contract);
            }
            Err(refusal) => self.warn_if_ill_typed(found.comment, refusal),
        }
    }
}
