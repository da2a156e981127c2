//! Answers that go through every small input, the smallest first.

use super::{Choice, Chooser, Purpose};
use crate::inputs::Scalar;

/// An input's weight is the sum of the ranks of its answers. Each round goes through the inputs of
/// at most some weight, as an odometer does, and the next round allows one more.
#[derive(Default)]
pub struct Exhaustive {
    /// For each answer of the present input, its rank and the highest that it may take.
    wheels: Vec<(u64, u64)>,
    asked: usize,
    weight: u64,
    spent: u64,
    /// Whether this round has left out an input for its weight.
    has_more: bool,
}

impl Exhaustive {
    /// Whether the input just made is one that the earlier rounds left out.
    pub fn is_new(&self) -> bool {
        self.spent == self.weight
    }

    /// Moves to the next input, unless every possible one has been made.
    pub fn advance(&mut self) -> bool {
        self.wheels.truncate(self.asked);
        self.asked = 0;
        self.spent = 0;
        while let Some((rank, highest)) = self.wheels.pop() {
            if rank < highest {
                self.wheels.push((rank + 1, highest));
                return true;
            }
        }
        self.weight += 1;
        std::mem::take(&mut self.has_more)
    }
}

impl Chooser for Exhaustive {
    fn choose(&mut self, choice: &Choice) -> i64 {
        let Choice {
            low,
            simplest,
            high,
            ..
        } = *choice;
        let price = u64::from(!matches!(
            choice.purpose,
            Purpose::Operation { .. } | Purpose::Option
        ));
        if self.asked == self.wheels.len() {
            let others = high.abs_diff(low);
            let affordable = (self.weight - self.spent)
                .checked_div(price)
                .unwrap_or(others);
            self.has_more |= others > affordable;
            self.wheels.push((0, others.min(affordable)));
        }
        let (rank, _) = self.wheels[self.asked];
        self.asked += 1;
        self.spent += rank * price;
        match choice.scalar {
            // The characters before `a` are of little interest, so they come last.
            Scalar::Char => low + (simplest - low + rank as i64) % (high - low + 1),
            _ => value_of_rank(rank as i64, low, simplest, high),
        }
    }

    fn room(&self) -> usize {
        super::random::MOST_VALUES
    }
}

/// Counts from `simplest` to either side in turn, for as long as both have room.
fn value_of_rank(rank: i64, low: i64, simplest: i64, high: i64) -> i64 {
    let below = simplest.saturating_sub(low);
    let above = high.saturating_sub(simplest);
    if rank <= below.min(above).saturating_mul(2) {
        let distance = (rank + 1) / 2;
        simplest + if rank % 2 == 1 { distance } else { -distance }
    } else if below < above {
        simplest + rank - below
    } else {
        simplest - rank + above
    }
}
