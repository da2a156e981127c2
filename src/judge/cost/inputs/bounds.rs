//! Chooses the variables in a header's bounds so that its arrays have the size wanted.

use rustc_hash::FxHashMap;

use crate::check::{ArrayType, Bound, BoundKind, Ty, Types, VarId};
use crate::syntax::ast::BinaryOp;

pub(super) struct Bounds<'t> {
    types: &'t Types,
    values: FxHashMap<VarId, i64>,
    size: i64,
    exact: bool,
}

impl<'t> Bounds<'t> {
    pub(super) fn for_size(
        types: &'t Types,
        parameters: impl Iterator<Item = Ty>,
        size: u64,
    ) -> Bounds<'t> {
        let size = size.min(super::MOST_VALUES + 1) as i64;
        let mut bounds = Bounds {
            types,
            values: FxHashMap::default(),
            size,
            exact: true,
        };
        for ty in parameters {
            let dimensions =
                std::iter::successors(types.as_array(ty), |array| types.as_array(array.element));
            for array in dimensions {
                bounds.choose(array);
            }
        }
        bounds
    }

    /// Whether no array had to be made longer than the size.
    pub(super) fn is_exact(&self) -> bool {
        self.exact
    }

    pub(super) fn value_of(&self, variable: VarId) -> Option<i64> {
        self.values.get(&variable).copied()
    }

    pub(super) fn length(&self, array: ArrayType) -> u64 {
        let span = || {
            self.evaluate(array.upper)?
                .checked_sub(self.evaluate(array.lower)?)?
                .checked_add(1)
        };
        span().unwrap_or(self.size).max(0) as u64
    }

    fn choose(&mut self, array: ArrayType) {
        while let Some(variable) = self.first_free(array.lower) {
            self.values.insert(variable, 1);
        }
        while let Some(variable) = self.first_free(array.upper) {
            let lower = self.evaluate(array.lower).unwrap_or(0);
            let first = lower.min(0);
            let last = lower.saturating_add(2 * self.size);
            for value in (first..=last).take(4 * super::MOST_VALUES as usize) {
                self.values.insert(variable, value);
                if self.length(array) >= self.size as u64 {
                    break;
                }
            }
            self.exact &= self.length(array) == self.size as u64;
        }
    }

    fn first_free(&self, bound: Bound) -> Option<VarId> {
        match self.types.bound(bound) {
            BoundKind::Var(variable) if !self.values.contains_key(&variable) => Some(variable),
            BoundKind::Binary(_, left, right) => {
                self.first_free(left).or_else(|| self.first_free(right))
            }
            _ => None,
        }
    }

    fn evaluate(&self, bound: Bound) -> Option<i64> {
        match self.types.bound(bound) {
            BoundKind::Const(value) => Some(value),
            BoundKind::Var(variable) => self.value_of(variable),
            BoundKind::Binary(op, left, right) => {
                let left = self.evaluate(left)?;
                let right = self.evaluate(right)?;
                match op {
                    BinaryOp::Add => left.checked_add(right),
                    BinaryOp::Subtract => left.checked_sub(right),
                    BinaryOp::Multiply => left.checked_mul(right),
                    BinaryOp::Divide | BinaryOp::Quotient => left.checked_div_euclid(right),
                    BinaryOp::Power => left.checked_pow(right.try_into().ok()?),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
