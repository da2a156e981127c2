//! Preconditions and postconditions.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::{Purpose, Refusal};
use crate::check::checker::Checker;
use crate::check::{RoutineId, VarId};
use crate::syntax::ast::{ContractComment, ContractKind, Mode};
use crate::text::{FileId, Span};

/// A comment, and a routine that it touches.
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
    pub(super) fn check_routine_contracts(&mut self, specified: &FxHashMap<RoutineId, RoutineId>) {
        let routines = self.program.written_routines();
        let claims: Vec<Claim> = routines.flat_map(|id| self.claims_of(id)).collect();
        let (sound, mut refused): (Vec<Claim>, Vec<Claim>) =
            claims.into_iter().partition(|claim| {
                self.check_on(claim.routine, claim.routine, claim.comment, Purpose::Try)
                    .is_ok()
            });
        // A comment between two headers need only suit one of them.
        let suited: FxHashSet<Span> = sound.iter().map(|claim| claim.comment.condition).collect();
        refused.retain(|claim| !suited.contains(&claim.comment.condition));

        let mut accepted: FxHashMap<RoutineId, Vec<ContractComment>> = FxHashMap::default();
        for claim in [sound, refused].into_iter().flat_map(settle_disputes) {
            match self.check_on(claim.routine, claim.routine, claim.comment, Purpose::Keep) {
                Ok(()) => accepted
                    .entry(claim.routine)
                    .or_default()
                    .push(claim.comment),
                Err(refusal) => self.warn_if_ill_typed(claim.comment, refusal),
            }
        }
        for routine in self.program.written_routines() {
            let Some(&operation) = specified.get(&routine) else {
                continue;
            };
            for &comment in accepted.get(&operation).into_iter().flatten() {
                // The comment suits its spec, so an implementation that it does not suit is silent.
                let _ = self.check_on(routine, operation, comment, Purpose::Keep);
            }
        }
    }

    fn claims_of(&self, routine: RoutineId) -> Vec<Claim> {
        let decl = self.program.declaration(routine);
        let Some(decl) = decl.filter(|decl| !decl.form.is_definition()) else {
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
    /// positions.
    fn check_on(
        &mut self,
        routine: RoutineId,
        author: RoutineId,
        comment: ContractComment,
        purpose: Purpose,
    ) -> Result<(), Refusal> {
        let mut scope = self.headers.get(&routine).ok_or(Refusal::Silent)?.clone();
        scope.variables = self.contract_variables(routine, author, comment.kind);
        let contract = self.check_contract(comment, scope, purpose, |checker, condition| {
            if comment.kind == ContractKind::Post {
                checker.take_snapshots(routine, condition);
            }
        })?;
        if purpose == Purpose::Keep {
            self.program[routine].contracts.push(contract);
        }
        Ok(())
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
}
