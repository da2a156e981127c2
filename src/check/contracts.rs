//! `PRE:` and `POST:` comments, which are contracts if they are well-typed conditions and else just
//! comments.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::checker::Checker;
use super::coerce::Wanted;
use super::{Contract, NodeFacts, RoutineId, Ty, VarId};
use crate::syntax::ast::{ContractComment, ContractKind, Expr, ExprKind, Mode};
use crate::syntax::parse_condition;
use crate::text::{FileId, Span};

/// A comment that is a well-typed condition for a routine that it touches.
#[derive(Clone, Copy)]
struct Claim {
    routine: RoutineId,
    comment: ContractComment,
    /// The routine's `spec` or `implement` block, if any.
    block: (FileId, Option<usize>),
    position: Position,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    AboveHeader,
    OnHeader,
    BelowHeader,
    AtCloser,
}

/// Gives each comment that two routines claim to one of them: the one above, as the course writes
/// it, unless the other contracts of the block more often stand above their header.
fn settle_disputes(mut claims: Vec<Claim>) -> Vec<Claim> {
    let mut claimants: FxHashMap<Span, Vec<Position>> = FxHashMap::default();
    for claim in &claims {
        claimants
            .entry(claim.comment.condition)
            .or_default()
            .push(claim.position);
    }
    let mut votes_for_above: FxHashMap<(FileId, Option<usize>), isize> = FxHashMap::default();
    let mut blocks: FxHashMap<Span, (FileId, Option<usize>)> = FxHashMap::default();
    for claim in &claims {
        blocks.entry(claim.comment.condition).or_insert(claim.block);
        *votes_for_above.entry(claim.block).or_default() +=
            match claimants[&claim.comment.condition][..] {
                [Position::AboveHeader] => 1,
                [Position::BelowHeader] => -1,
                _ => 0,
            };
    }
    claims.retain(|claim| {
        let condition = claim.comment.condition;
        let positions = &claimants[&condition];
        let goes_to_next_header =
            votes_for_above[&blocks[&condition]] > 0 && !positions.contains(&Position::OnHeader);
        positions.len() == 1 || goes_to_next_header == (claim.position == Position::AboveHeader)
    });
    claims
}

impl Checker {
    /// `specified` gives, for each routine that implements an operation, the header that specifies
    /// it.
    pub fn check_contracts(&mut self, specified: &FxHashMap<RoutineId, RoutineId>) {
        let mut claims: Vec<Claim> = self
            .program
            .routine_ids()
            .flat_map(|routine| self.claims_of(routine))
            .collect();
        claims
            .retain(|claim| self.try_contract(claim.routine, claim.routine, claim.comment, false));
        let mut accepted: FxHashMap<RoutineId, Vec<ContractComment>> = FxHashMap::default();
        for Claim {
            routine, comment, ..
        } in settle_disputes(claims)
        {
            self.try_contract(routine, routine, comment, true);
            accepted.entry(routine).or_default().push(comment);
        }
        for routine in self.program.routine_ids() {
            let Some(&operation) = specified.get(&routine) else {
                continue;
            };
            for &comment in accepted.get(&operation).into_iter().flatten() {
                self.try_contract(routine, operation, comment, true);
            }
        }
    }

    fn claims_of(&self, routine: RoutineId) -> Vec<Claim> {
        let Some(decl) = self.program.declaration(routine) else {
            return Vec::new();
        };
        let Some(source) = self.program.sources.get(decl.span.file) else {
            return Vec::new();
        };
        let line_of = |offset: u32| source.lines.line_of(offset);
        let claim = |&comment: &ContractComment| {
            let start = comment.condition.start;
            let position = if start < decl.header.start {
                Position::AboveHeader
            } else if line_of(start) == line_of(decl.header.end) {
                Position::OnHeader
            } else if comment.kind == ContractKind::Post && decl.body.is_some() {
                Position::AtCloser
            } else {
                Position::BelowHeader
            };
            Claim {
                routine,
                comment,
                block: (decl.span.file, decl.section),
                position,
            }
        };
        decl.contracts.iter().map(claim).collect()
    }

    /// Checks a comment on the header `author` against the variables of `routine` in the same
    /// positions, and tells whether it is a contract. Only with `keep` is anything recorded.
    fn try_contract(
        &mut self,
        routine: RoutineId,
        author: RoutineId,
        comment: ContractComment,
        keep: bool,
    ) -> bool {
        let file = comment.condition.file;
        let Some(syntax) = self.file(file) else {
            return false;
        };
        let Some(mut scope) = self.headers.get(&routine).cloned() else {
            return false;
        };
        let first_node = syntax
            .node_count
            .max(self.program.nodes_of(file).len() as u32);
        let Some(condition) = parse_condition(&syntax.source, comment.condition, first_node) else {
            return false;
        };
        scope.variables = self.contract_variables(routine, author, comment.kind);

        let body_uses = self.program[routine].uses.clone();
        let excused = self.program.excused.len();
        let checkpoint = self.checkpoint();
        let strict = std::mem::take(&mut self.program.strict);
        self.within(scope, |checker| {
            checker.expect(&condition, Ty::BOOL, Wanted::Condition);
        });
        self.program.strict = strict;
        self.program.excused.truncate(excused);
        let mut is_condition = !self.has_errors_since(checkpoint.diagnostics);
        condition.walk(&mut |part| {
            is_condition &=
                self.program.type_of(part) != Ty::ERROR && !self.program.is_unfinished(part)
        });
        if is_condition && keep {
            self.program.diagnostics.truncate(checkpoint.diagnostics);
            self.commit(checkpoint);
            let routine = &mut self.program[routine];
            routine.uses.retain(|used| !body_uses.contains(used));
            routine.uses.extend(body_uses);
            routine.contracts.push(Contract {
                kind: comment.kind,
                condition,
            });
        } else {
            self.roll_back(checkpoint);
            self.program[routine].uses = body_uses;
            self.forget_nodes(&condition, first_node);
        }
        is_condition
    }

    /// The variables of `routine` that a contract can mention, under the names that `author` gives
    /// them.
    fn contract_variables(
        &self,
        routine: RoutineId,
        author: RoutineId,
        kind: ContractKind,
    ) -> FxHashMap<SmolStr, VarId> {
        let checked = &self.program[routine];
        let named = &self.program[author];
        let bounds = named.bound_variables.iter().zip(&checked.bound_variables);
        let parameters = named.parameters.iter().zip(&checked.parameters);
        let result = named.result.iter().zip(&checked.result);
        let mut variables = FxHashMap::default();
        for (&name, &variable) in bounds.chain(parameters).chain(result) {
            let starts_unassigned =
                Some(variable) == checked.result || self.program.mode_of(variable) == Mode::Out;
            if kind == ContractKind::Post || !starts_unassigned {
                variables.insert(self.program[name].name.clone(), variable);
            }
        }
        variables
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
