//! The facts that a condition gives about its variables, when it holds and when it fails.

use smallvec::SmallVec;

use super::analyzer::Analyzer;
use super::range::{End, Limit, Range};
use super::state::{Fact, Pointer, Reachable, State, join};
use crate::check::{VarId, VarKind};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, UnaryOp};

type Operand<'e> = (&'e Expr, Range);

/// The variables that a condition names.
#[derive(Default)]
struct Mentions {
    /// Integers outside any index, and inside one.
    direct: SmallVec<[VarId; 4]>,
    indexing: SmallVec<[VarId; 4]>,
    arrays: SmallVec<[VarId; 4]>,
}

impl Analyzer<'_> {
    /// Splits on the condition of an `if` or `while`.
    pub fn guard(&mut self, condition: &Expr, state: State) -> (Reachable, Reachable) {
        // A flag or an accumulator may be what keeps a branch off the first or the last turn.
        let mut tests_mutable = false;
        condition.walk(&mut |part| {
            tests_mutable |= self.program.variable_of(part.id).is_some_and(|id| {
                self.is_mutable(id)
                    && !self.is_counter(id)
                    && self.program.types.as_array(self.program[id].ty).is_none()
            });
        });
        let (mut holds, mut fails) = self.split(condition, state);
        if tests_mutable {
            for state in holds.iter_mut().chain(&mut fails) {
                state.doubt(|_| true);
            }
        }
        (holds, fails)
    }

    fn is_counter(&self, variable: VarId) -> bool {
        self.counters
            .iter()
            .any(|counter| counter.variable == variable)
    }

    /// The states in which `condition` holds and in which it fails.
    pub fn split(&mut self, condition: &Expr, state: State) -> (Reachable, Reachable) {
        self.spend(1 + state.facts.len() / 4);
        let is_integer = |expr: &Expr| self.program.types.is_integer(self.program.type_of(expr));
        match &condition.without_parens().kind {
            ExprKind::Bool(true) => (Some(state), None),
            ExprKind::Bool(false) => (None, Some(state)),
            ExprKind::Unary {
                op: UnaryOp::Not,
                operand,
            } => {
                let (holds, fails) = self.split(operand, state);
                (fails, holds)
            }
            ExprKind::Binary {
                op: op @ (BinaryOp::And | BinaryOp::Implies),
                left,
                right,
                ..
            } => {
                let (holds, fails) = self.split(left, state);
                let (both, second_fails) =
                    holds.map_or((None, None), |state| self.split(right, state));
                if *op == BinaryOp::And {
                    (both, join(fails, second_fails))
                } else {
                    (join(fails, both), second_fails)
                }
            }
            ExprKind::Binary {
                op: BinaryOp::Or,
                left,
                right,
                ..
            } => {
                let (holds, fails) = self.split(left, state);
                let (second_holds, neither) =
                    fails.map_or((None, None), |state| self.split(right, state));
                (join(holds, second_holds), neither)
            }
            ExprKind::Binary {
                op, left, right, ..
            } if op.is_comparison() && is_integer(left) && is_integer(right) => self
                .split_on_comparison(*op, left, right, state)
                .unwrap_or((None, None)),
            ExprKind::Int(_)
            | ExprKind::Real(_)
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
            | ExprKind::Index { .. }
            | ExprKind::Field { .. }
            | ExprKind::Deref(_)
            | ExprKind::Unfinished
            | ExprKind::Error => match self.evaluate(condition, &state) {
                Some(_) => self.split_on_null(condition, state),
                None => (None, None),
            },
        }
    }

    /// Splits on a comparison of integers; none if an operand never returns.
    fn split_on_comparison(
        &mut self,
        op: BinaryOp,
        left: &Expr,
        right: &Expr,
        mut state: State,
    ) -> Option<(Reachable, Reachable)> {
        let first = (left, self.evaluate(left, &state)?);
        let second = (right, self.evaluate(right, &state)?);
        if self.variable_plus_constant(left).is_none()
            && self.variable_plus_constant(right).is_none()
        {
            self.doubt_mentioned(&[left, right], &mut state);
            return Some((Some(state.clone()), Some(state)));
        }
        let holds = self.compare(op, first, second, state.clone());
        let fails = self.compare(op.negated(), first, second, state);
        Some((holds, fails))
    }

    fn split_on_null(&self, condition: &Expr, mut state: State) -> (Reachable, Reachable) {
        self.doubt_mentioned(&[condition], &mut state);
        if let ExprKind::Binary {
            op, left, right, ..
        } = &condition.without_parens().kind
            && let Some(variable) = self.variable(left).or(self.variable(right))
            && [left, right]
                .iter()
                .any(|side| matches!(side.kind, ExprKind::Null))
        {
            let not_null = match state.pointer(variable) {
                Some(Pointer::Null) => None,
                _ => Some(state.clone()),
            };
            state.set(variable, Fact::Pointer(Pointer::Null));
            return if *op == BinaryOp::Equal {
                (Some(state), not_null)
            } else {
                (not_null, Some(state))
            };
        }
        (Some(state.clone()), Some(state))
    }

    /// A condition that is not understood may rule out the extremes of the variables in it. Looking
    /// at one element of an array does not; comparing two may, since on some turn they are the same
    /// one.
    fn doubt_mentioned(&self, condition: &[&Expr], state: &mut State) {
        let mut mentions = Mentions::default();
        for part in condition {
            self.collect_mentions(part, false, &mut mentions);
        }
        let arrays = &mentions.arrays;
        let compares_elements = (1..arrays.len()).any(|nth| arrays[..nth].contains(&arrays[nth]));
        let mut doubted = mentions.direct;
        if compares_elements {
            doubted.extend(mentions.indexing);
        }
        state.doubt(|other| {
            doubted
                .iter()
                .any(|&variable| other == variable || self.may_move_together(variable, other))
        });
    }

    fn collect_mentions(&self, expr: &Expr, in_index: bool, mentions: &mut Mentions) {
        if let ExprKind::Index { base, index } = &expr.kind {
            if let Some(array) = self.variable(base) {
                mentions.arrays.push(array);
            }
            self.collect_mentions(base, in_index, mentions);
            self.collect_mentions(index, true, mentions);
            return;
        }
        if let Some(variable) = self.program.variable_of(expr.id)
            && !self.is_symbol(variable)
            && self.is_tracked(variable)
        {
            if in_index {
                mentions.indexing.push(variable);
            } else {
                mentions.direct.push(variable);
            }
        }
        for child in expr.children() {
            self.collect_mentions(child, in_index, mentions);
        }
    }

    fn may_move_together(&self, one: VarId, other: VarId) -> bool {
        let is_free = |variable: VarId| {
            self.counters
                .iter()
                .any(|counter| counter.variable == variable && !counter.is_dependent)
        };
        one != other && !self.is_symbol(one) && !(is_free(one) && is_free(other))
    }

    /// The state in which `left op right` holds.
    pub fn compare(
        &self,
        op: BinaryOp,
        left: Operand,
        right: Operand,
        mut state: State,
    ) -> Reachable {
        for ((expr, _), op, (_, other)) in [(left, op, right), (right, mirrored(op), left)] {
            let Some((variable, offset)) = self.variable_plus_constant(expr) else {
                self.doubt_mentioned(&[expr], &mut state);
                continue;
            };
            let narrowed = self.narrow(variable, op, other.shifted(-offset), &state);
            if narrowed.is_empty() {
                return None;
            }
            state.doubt(|other| self.may_move_together(variable, other));
            state.set(variable, Fact::Integer(narrowed));
        }
        Some(state)
    }

    /// The range of `variable` given that `variable op other`.
    fn narrow(&self, variable: VarId, op: BinaryOp, other: Range, state: &State) -> Range {
        let mut range = if self.is_symbol(variable) {
            state.range(variable)
        } else {
            self.of_variable(variable, state)
        };
        let limits: &[(End, i64)] = match op {
            BinaryOp::Less => &[(End::High, -1)],
            BinaryOp::LessEqual => &[(End::High, 0)],
            BinaryOp::Greater => &[(End::Low, 1)],
            BinaryOp::GreaterEqual => &[(End::Low, 0)],
            BinaryOp::Equal => &[(End::Low, 0), (End::High, 0)],
            _ => return exclude(range, self.of_variable(variable, state), other),
        };
        for &(end, step) in limits {
            let before = range[end];
            let bound = other.shifted(step)[end];
            let says_nothing_new = |new: Limit| {
                new.reached
                    && before
                        .limits()
                        .any(|old| old.symbol == new.symbol && !end.exceeds(old.offset, new.offset))
            };
            if !bound.limits().any(says_nothing_new) {
                range[end].forget_reached();
            }
            // A bound variable stays its own limit, for that is how array types mention it.
            let is_bound = self.program[variable].kind == VarKind::Bound;
            for limit in bound.limits() {
                if limit
                    .symbol
                    .is_some_and(|symbol| symbol == variable || is_bound)
                {
                    continue;
                }
                // Only a counter is sure to come up to a new limit, and only if no other limit
                // stops it first.
                let is_alone = before
                    .limits()
                    .all(|old| old.symbol == limit.symbol || !old.reached);
                let reached = limit.reached && is_alone && self.is_counter(variable);
                range[end].tighten(end, Limit { reached, ..limit });
                if reached {
                    range[end].mark_reached(limit);
                }
            }
        }
        range
    }
}

/// `range` without the one value of `excluded`, which helps only if that is an end of `whole`, the
/// range with all that the type adds.
fn exclude(mut range: Range, whole: Range, excluded: Range) -> Range {
    let Some(excluded) = excluded.exact() else {
        return range.unreached();
    };
    for end in End::BOTH {
        if let Some(mut limit) = whole[end].limits().find(|limit| limit.is_at(excluded)) {
            limit.offset = limit.offset.saturating_sub(end.outward());
            range[end].tighten(end, limit);
            return range;
        }
    }
    range.unreached()
}

/// The operator that says the same with its operands exchanged.
fn mirrored(op: BinaryOp) -> BinaryOp {
    match op {
        BinaryOp::Less => BinaryOp::Greater,
        BinaryOp::LessEqual => BinaryOp::GreaterEqual,
        BinaryOp::Greater => BinaryOp::Less,
        BinaryOp::GreaterEqual => BinaryOp::LessEqual,
        symmetric => symmetric,
    }
}
