//! Labelled comments, such as `{PRE: …}`. One that is a well-typed expression is a contract, one
//! that is an ill-typed expression gets a warning, and any other is prose.

mod loops;
mod old;
mod representation;
mod routines;

use rustc_hash::FxHashMap;

use super::checker::{Checker, Scope, Site};
use super::coerce::Wanted;
use super::{Contract, NodeFacts, RoutineId, Ty};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{ContractComment, ContractKind, Expr, ExprKind};
use crate::syntax::parse_condition;

/// The reason why a comment is no contract.
enum Refusal {
    /// It is prose, or its mistake lies elsewhere and has been reported there.
    Silent,
    IllTyped(Box<Diagnostic>),
}

/// Whether a contract that checks stays in the tables.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Try,
    Keep,
}

impl Checker {
    /// `specified` gives, for each routine that implements an operation, the header that specifies
    /// it.
    pub fn check_contracts(&mut self, specified: &FxHashMap<RoutineId, RoutineId>) {
        self.check_routine_contracts(specified);
        self.check_loop_contracts();
        self.check_representation_invariants(specified);
    }

    /// Checks `comment` in `scope`, which is a routine's, once `translate` has worked on its tree.
    fn check_contract(
        &mut self,
        comment: ContractComment,
        mut scope: Scope,
        purpose: Purpose,
        translate: impl FnOnce(&mut Checker, &mut Expr),
    ) -> Result<Contract, Refusal> {
        let file = self.file(comment.condition.file).ok_or(Refusal::Silent)?;
        let routine = scope.routine().ok_or(Refusal::Silent)?;
        let rows = self.program.nodes_of(file.source.id).len() as u32;
        let first_node = file.node_count.max(rows);
        let written = parse_condition(&file.source, comment.condition, first_node);
        let written = written.ok_or(Refusal::Silent)?;

        let before = self.program[routine].clone();
        let excused = self.program.excused.len();
        let checkpoint = self.checkpoint();
        let strict = std::mem::take(&mut self.program.strict);
        let mut condition = written.clone();
        scope.site = Site::Contract;
        self.within(scope, |checker| {
            translate(checker, &mut condition);
            match comment.kind {
                ContractKind::Variant => checker.expect(&condition, Ty::INT, Wanted::Variant),
                _ => checker.expect(&condition, Ty::BOOL, Wanted::Condition),
            };
        });
        self.program.strict = strict;
        self.program.excused.truncate(excused);
        let findings = self.program.diagnostics.split_off(checkpoint.diagnostics);
        let refusal = self.refusal(&condition, findings);

        if refusal.is_none() && purpose == Purpose::Keep {
            self.commit(checkpoint);
            let uses = &mut self.program[routine].uses;
            uses.retain(|used| !before.uses.contains(used));
            uses.extend(before.uses);
        } else {
            self.roll_back(checkpoint);
            self.program[routine] = before;
            self.forget_nodes(&written, first_node);
        }
        let kind = comment.kind;
        refusal.map_or(Ok(Contract { kind, condition }), Err)
    }

    /// Why a checked condition with these findings is no contract, if it is none.
    fn refusal(&self, condition: &Expr, findings: Vec<Diagnostic>) -> Option<Refusal> {
        let mut is_whole = true;
        let mut is_code = false;
        condition.walk(&mut |part| {
            is_whole &=
                self.program.type_of(part) != Ty::ERROR && !self.program.is_unfinished(part);
            is_code |= self.is_sign_of_code(part);
        });
        match findings.into_iter().find(Diagnostic::is_error) {
            Some(fault) if is_code => Some(Refusal::IllTyped(Box::new(fault))),
            None if is_whole => None,
            Some(_) | None => Some(Refusal::Silent),
        }
    }

    /// Words such as `none` and `not empty` parse too, but they compare nothing, call nothing and
    /// name no variable.
    fn is_sign_of_code(&self, part: &Expr) -> bool {
        matches!(part.kind, ExprKind::Binary { op, .. } if op.is_comparison())
            || matches!(
                part.kind,
                ExprKind::Call(_) | ExprKind::Fold(_) | ExprKind::Index { .. }
            )
            || self.program.variable_of(part.id).is_some()
    }

    fn warn_if_ill_typed(&mut self, comment: ContractComment, refusal: Refusal) {
        if let Refusal::IllTyped(fault) = refusal {
            self.report_unchecked_contract(comment.kind, *fault);
        }
    }

    /// Takes out of the tables a condition whose nodes are numbered from `first_node`.
    fn forget_nodes(&mut self, condition: &Expr, first_node: u32) {
        condition.walk(&mut |part| {
            if let ExprKind::Call(call) = &part.kind {
                self.program.calls.remove(&call.callee.id);
            }
        });
        if let Some(rows) = self.program.nodes.get_mut(condition.span.file.index()) {
            rows.resize(first_node as usize, NodeFacts::default());
        }
    }
}
