//! The domain: intervals whose limits are constants, or a variable that cannot change plus a
//! constant.

use crate::check::{VarId, fold};
use crate::syntax::ast::BinaryOp;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    Low,
    High,
}

impl End {
    pub const BOTH: [End; 2] = [End::Low, End::High];

    pub fn opposite(self) -> End {
        if self == End::Low {
            End::High
        } else {
            End::Low
        }
    }

    /// One step away from the middle of the interval.
    pub fn outward(self) -> i64 {
        if self == End::Low { -1 } else { 1 }
    }

    /// Whether `offset` lies further out than `other`.
    pub fn exceeds(self, offset: i64, other: i64) -> bool {
        if self == End::Low {
            offset < other
        } else {
            offset > other
        }
    }
}

/// `symbol + offset`, or just `offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Limit {
    pub symbol: Option<VarId>,
    pub offset: i64,
    /// Whether some iteration really takes this value. Warnings rest on this mark; soundness does
    /// not.
    pub reached: bool,
}

impl Limit {
    pub fn number(offset: i64) -> Limit {
        Limit {
            symbol: None,
            offset,
            reached: false,
        }
    }

    /// Whether the two limits are the same value.
    pub fn is_at(self, other: Limit) -> bool {
        self.symbol == other.symbol && self.offset == other.offset
    }

    /// The one of two comparable limits that lies further towards `end`.
    fn outermost(self, other: Limit, end: End) -> Limit {
        if self.offset == other.offset {
            Limit {
                reached: self.reached || other.reached,
                ..self
            }
        } else if end.exceeds(self.offset, other.offset) {
            self
        } else {
            other
        }
    }

    fn plus(self, other: Limit) -> Option<Limit> {
        if self.symbol.is_some() && other.symbol.is_some() {
            return None;
        }
        Some(Limit {
            symbol: self.symbol.or(other.symbol),
            offset: self.offset.checked_add(other.offset)?,
            reached: self.reached && other.reached,
        })
    }

    fn minus(self, other: Limit) -> Option<Limit> {
        let symbol = match other.symbol {
            None => self.symbol,
            same if same == self.symbol => None,
            Some(_) => return None,
        };
        Some(Limit {
            symbol,
            offset: self.offset.checked_sub(other.offset)?,
            reached: self.reached && other.reached,
        })
    }
}

/// One end of an interval. Both limits hold; with neither, the end is infinite.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Side {
    pub constant: Option<Limit>,
    pub symbolic: Option<Limit>,
}

impl Side {
    pub fn limits(self) -> impl Iterator<Item = Limit> {
        self.constant.into_iter().chain(self.symbolic)
    }

    fn slot(&mut self, limit: Limit) -> &mut Option<Limit> {
        if limit.symbol.is_some() {
            &mut self.symbolic
        } else {
            &mut self.constant
        }
    }

    /// Adds a limit, if it says something new.
    pub fn tighten(&mut self, end: End, limit: Limit) {
        let slot = self.slot(limit);
        if slot
            .is_none_or(|old| old.symbol == limit.symbol && end.exceeds(old.offset, limit.offset))
        {
            *slot = Some(limit);
        }
    }

    /// Notes that `limit` is reached, if it is one of this side's.
    pub fn mark_reached(&mut self, limit: Limit) {
        if let Some(kept) = self.slot(limit)
            && kept.is_at(limit)
        {
            kept.reached = true;
        }
    }

    pub fn forget_reached(&mut self) {
        for limit in self.constant.iter_mut().chain(&mut self.symbolic) {
            limit.reached = false;
        }
    }

    /// This side's limit in terms of `symbol`, whose own range is `known`.
    fn relative_to(self, symbol: VarId, known: Range, end: End) -> Option<Limit> {
        if let Some(limit) = self.symbolic
            && limit.symbol == Some(symbol)
        {
            return Some(limit);
        }
        let offset = self
            .constant?
            .offset
            .checked_sub(known.constant(end.opposite())?)?;
        Some(Limit {
            symbol: Some(symbol),
            offset,
            reached: false,
        })
    }

    fn join(self, other: Side, end: End, known: &dyn Fn(VarId) -> Range) -> Side {
        let constant = match (self.constant, other.constant) {
            (Some(first), Some(second)) => Some(first.outermost(second, end)),
            _ => None,
        };
        let symbolic = self
            .symbolic
            .into_iter()
            .chain(other.symbolic)
            .find_map(|limit| {
                let symbol = limit.symbol?;
                let known = known(symbol);
                let first = self.relative_to(symbol, known, end)?;
                let second = other.relative_to(symbol, known, end)?;
                Some(first.outermost(second, end))
            });
        Side { constant, symbolic }
    }
}

/// The values that an integer may have. The default is all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Range {
    sides: [Side; 2],
}

impl std::ops::Index<End> for Range {
    type Output = Side;

    fn index(&self, end: End) -> &Side {
        &self.sides[end as usize]
    }
}

impl std::ops::IndexMut<End> for Range {
    fn index_mut(&mut self, end: End) -> &mut Side {
        &mut self.sides[end as usize]
    }
}

impl Range {
    /// Whether `value` is in the range, given the value of each variable that its limits mention.
    pub fn contains(&self, value: i64, value_of: impl Fn(VarId) -> i64) -> bool {
        let at =
            |limit: Limit| i128::from(limit.symbol.map_or(0, &value_of)) + i128::from(limit.offset);
        self[End::Low]
            .limits()
            .all(|limit| at(limit) <= value.into())
            && self[End::High]
                .limits()
                .all(|limit| at(limit) >= value.into())
    }

    pub(super) fn exactly(symbol: Option<VarId>, offset: i64) -> Range {
        let mut side = Side::default();
        side.tighten(
            End::Low,
            Limit {
                symbol,
                offset,
                reached: true,
            },
        );
        Range::from_sides(side, side)
    }

    pub(super) fn from_sides(low: Side, high: Side) -> Range {
        Range { sides: [low, high] }
    }

    pub(super) fn between(low: Option<i64>, high: Option<i64>) -> Range {
        let side = |offset: Option<i64>| Side {
            constant: offset.map(Limit::number),
            symbolic: None,
        };
        Range::from_sides(side(low), side(high))
    }

    pub(super) fn constant(&self, end: End) -> Option<i64> {
        self[end].constant.map(|limit| limit.offset)
    }

    /// The one value in the range, if there is only one.
    pub(super) fn exact(&self) -> Option<Limit> {
        let is_also_high = |low: &Limit| self[End::High].limits().any(|high| high.is_at(*low));
        self[End::Low].limits().find(is_also_high)
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(End::BOTH.map(|end| self.constant(end)), [Some(low), Some(high)] if low > high)
    }

    pub(super) fn has_marks(&self) -> bool {
        let is_reached = |limit: &Option<Limit>| limit.is_some_and(|limit| limit.reached);
        self.sides
            .iter()
            .any(|side| is_reached(&side.constant) || is_reached(&side.symbolic))
    }

    /// The range with no limit marked as reached, unless it is a single value.
    pub(super) fn unreached(self) -> Range {
        if self.exact().is_some() {
            self
        } else {
            self.without_marks()
        }
    }

    pub(super) fn meet(mut self, other: Range) -> Range {
        for end in End::BOTH {
            for limit in other[end].limits() {
                self[end].tighten(end, limit);
            }
        }
        self
    }

    /// A range that holds both. `known` gives each symbol's own range, to compare it with a
    /// constant.
    pub(super) fn join(self, other: Range, known: &dyn Fn(VarId) -> Range) -> Range {
        Range {
            sides: End::BOTH.map(|end| self[end].join(other[end], end, known)),
        }
    }

    /// Drops each limit that `next` does not respect, so that loops and recursion reach a fixed
    /// point.
    pub(super) fn widen(mut self, next: Range) -> Range {
        for end in End::BOTH {
            let holds = |old: &Limit| {
                next[end]
                    .limits()
                    .any(|new| new.symbol == old.symbol && !end.exceeds(new.offset, old.offset))
            };
            self[end] = Side {
                constant: self[end].constant.filter(holds),
                symbolic: self[end].symbolic.filter(holds),
            };
        }
        self
    }

    pub(super) fn shifted(mut self, by: i64) -> Range {
        for slot in self
            .sides
            .iter_mut()
            .flat_map(|side| [&mut side.constant, &mut side.symbolic])
        {
            *slot = slot.and_then(|limit| {
                Some(Limit {
                    offset: limit.offset.checked_add(by)?,
                    ..limit
                })
            });
        }
        self
    }

    pub(super) fn apply(self, op: BinaryOp, other: Range) -> Range {
        let is_at_least =
            |range: Range, least: i64| range.constant(End::Low).is_some_and(|low| low >= least);
        let result = match op {
            BinaryOp::Add => self.pairwise(other, |end| end, Limit::plus),
            BinaryOp::Subtract => self.pairwise(other, End::opposite, Limit::minus),
            BinaryOp::Multiply | BinaryOp::Power
                if is_at_least(self, i64::from(op == BinaryOp::Power)) && is_at_least(other, 0) =>
            {
                self.pairwise(other, |end| end, constants(op))
            }
            BinaryOp::Multiply => self.corners(other),
            BinaryOp::Divide | BinaryOp::Quotient
                if is_at_least(other, 1) && is_at_least(self, 0) =>
            {
                let at_most_dividend =
                    Range::from_sides(Range::between(Some(0), None)[End::Low], self[End::High]);
                self.pairwise(other, End::opposite, constants(op))
                    .meet(at_most_dividend.without_marks())
            }
            BinaryOp::Divide | BinaryOp::Quotient
                if is_at_least(other, 1) && other.exact().is_some() =>
            {
                self.pairwise(other, |end| end, constants(op)).unreached()
            }
            BinaryOp::Modulo if is_at_least(other, 0) => Range::from_sides(
                Range::between(Some(0), None)[End::Low],
                other.shifted(-1)[End::High],
            )
            .without_marks(),
            BinaryOp::Min | BinaryOp::Max => {
                let end = if op == BinaryOp::Min {
                    End::High
                } else {
                    End::Low
                };
                let mut result = self.join(other, &|_| Range::default());
                result[end] = self.meet(other)[end];
                result.without_marks()
            }
            _ => Range::default(),
        };
        // Two values that both vary may do so together, and then their extremes never meet.
        if self.exact().is_some() || other.exact().is_some() {
            result
        } else {
            result.without_marks()
        }
    }

    pub(super) fn without_marks(mut self) -> Range {
        for side in &mut self.sides {
            side.forget_reached();
        }
        self
    }

    /// Combines each limit of one end with each limit of the `facing` end of `other`.
    fn pairwise(
        self,
        other: Range,
        facing: impl Fn(End) -> End,
        combine: impl Fn(Limit, Limit) -> Option<Limit>,
    ) -> Range {
        let mut result = Range::default();
        for end in End::BOTH {
            for left in self[end].limits() {
                for right in other[facing(end)].limits() {
                    if let Some(limit) = combine(left, right) {
                        result[end].tighten(end, limit);
                    }
                }
            }
        }
        result
    }

    fn corners(self, other: Range) -> Range {
        let product =
            |left: End, right: End| self.constant(left)?.checked_mul(other.constant(right)?);
        let products: Option<Vec<i64>> = End::BOTH
            .into_iter()
            .flat_map(|left| End::BOTH.map(|right| product(left, right)))
            .collect();
        let products = products.unwrap_or_default();
        Range::between(
            products.iter().copied().min(),
            products.iter().copied().max(),
        )
    }
}

fn constants(op: BinaryOp) -> impl Fn(Limit, Limit) -> Option<Limit> {
    move |left, right| {
        if left.symbol.is_some() || right.symbol.is_some() {
            return None;
        }
        let offset = fold(op, left.offset, right.offset)?;
        Some(Limit {
            symbol: None,
            offset,
            reached: left.reached && right.reached,
        })
    }
}
