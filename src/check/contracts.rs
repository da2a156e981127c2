//! `PRE:` and `POST:` comments, which are contracts if they are well-typed conditions and else just
//! comments.

use rustc_hash::FxHashMap;

use super::checker::Checker;
use super::coerce::Wanted;
use super::{Contract, NodeFacts, RoutineId, Ty};
use crate::syntax::ast::{ContractComment, ContractKind, ExprKind, Mode};
use crate::syntax::parse_condition;
use crate::text::Span;

impl Checker {
    pub fn check_contracts(&mut self, specified: &FxHashMap<RoutineId, RoutineId>) {
        let mut written: Vec<(RoutineId, ContractComment)> = Vec::new();
        for routine in self.program.routine_ids() {
            let comments = self
                .program
                .declaration(routine)
                .into_iter()
                .flat_map(|decl| &decl.contracts);
            written.extend(comments.map(|&comment| (routine, comment)));
        }
        let mut claims: FxHashMap<Span, usize> = FxHashMap::default();
        written
            .iter()
            .for_each(|(_, comment)| *claims.entry(comment.condition).or_default() += 1);
        let is_shared: FxHashMap<Span, bool> = claims
            .iter()
            .map(|(&span, &count)| (span, count > 1))
            .collect();
        for &(routine, comment) in written
            .iter()
            .filter(|(_, comment)| is_shared[&comment.condition])
        {
            if !self.try_contract(routine, routine, comment, false) {
                claims
                    .entry(comment.condition)
                    .and_modify(|count| *count -= 1);
            }
        }
        let mut accepted: FxHashMap<RoutineId, Vec<ContractComment>> = FxHashMap::default();
        for (routine, comment) in written {
            if claims[&comment.condition] == 1 && self.try_contract(routine, routine, comment, true)
            {
                accepted.entry(routine).or_default().push(comment);
            }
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

    /// Checks a comment on the header `author` against the variables of `routine` in the same
    /// positions.
    fn try_contract(
        &mut self,
        routine: RoutineId,
        author: RoutineId,
        comment: ContractComment,
        keep: bool,
    ) -> bool {
        let file = comment.condition.file;
        let (Some(syntax), Some(mut scope)) =
            (self.file(file), self.headers.get(&routine).cloned())
        else {
            return false;
        };
        let first_node = syntax
            .node_count
            .max(self.program.nodes_of(file).len() as u32);
        let Some(condition) = parse_condition(&syntax.source, comment.condition, first_node) else {
            return false;
        };

        let (own, named) = (&self.program[routine], &self.program[author]);
        let is_post = comment.kind == ContractKind::Post;
        let parameters = named
            .parameters
            .iter()
            .zip(&own.parameters)
            .filter(|&(_, &id)| is_post || self.program.mode_of(id) != Mode::Out);
        let results = named.result.iter().zip(&own.result).filter(|_| is_post);
        let pairs = named
            .bound_variables
            .iter()
            .zip(&own.bound_variables)
            .chain(parameters)
            .chain(results);
        scope.variables = pairs
            .map(|(&name, &id)| (self.program[name].name.clone(), id))
            .collect();

        let (body_uses, excused) = (own.uses.clone(), self.program.excused.len());
        let checkpoint = self.checkpoint();
        let strict = std::mem::take(&mut self.program.strict);
        self.within(scope, |checker| {
            _ = checker.expect(&condition, Ty::BOOL, Wanted::Condition)
        });
        self.program.strict = strict;
        let mut is_condition = !self.has_errors_since(checkpoint.diagnostics);
        condition.walk(&mut |part| {
            is_condition &= self.program.type_of(part) != Ty::ERROR
                && !matches!(part.kind, ExprKind::Unfinished);
        });
        self.program.excused.truncate(excused);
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
            condition.walk(&mut |part| {
                if let ExprKind::Call(call) = &part.kind {
                    self.program.calls.remove(&call.callee.id);
                }
            });
            let rows = self
                .program
                .nodes
                .get_mut(file.index())
                .into_iter()
                .flatten();
            rows.skip(first_node as usize)
                .for_each(|row| *row = NodeFacts::default());
        }
        is_condition
    }
}
