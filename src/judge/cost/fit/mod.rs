//! Names the order of growth of a curve, or declines to.
//!
//! The evidence is tried from the strongest down: a formula that gives every count, an order known
//! from elsewhere that the counts bear out, and then approximate fits, which name an order only
//! when it clearly beats its rivals.

mod exact;
mod formula;
mod powers;
mod regression;
mod steep;

pub use exact::LARGEST_DIVISOR;
pub use formula::Formula;

use super::Order;

/// Fewer points than this fit anything.
const FEWEST_POINTS: usize = 5;

/// Below this size the lower terms rule, and a curve may do anything.
const SETTLED_FROM: u64 = 8;

/// A curve that falls to less than its earlier height over this has no one order.
const DEEPEST_DIP: f64 = 2.5;

/// An order is borne out if the counts stay within this factor of a multiple of it.
const WIDEST_DRIFT: f64 = 3.0;

/// Sizes, rising, each with its count.
pub type Curve = [(u64, f64)];

/// What the counts of a curve are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counts {
    /// Each is that of one run.
    Single,
    /// Each is the mean of runs that differ.
    Means,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fit {
    pub order: Option<Order>,
    pub formula: Option<Formula>,
    /// Whether the order was only estimated, so that larger sizes may tell more.
    pub is_estimate: bool,
}

/// `expected` is the order that the routine's recurrence gives.
pub fn fit(curve: &Curve, counts_are: Counts, expected: Option<Order>) -> Fit {
    if curve.len() < FEWEST_POINTS || !is_steady(curve) {
        return Fit::default();
    }
    let expected = expected.filter(|&order| bears_out(curve, order));
    // A formula for a few of the sizes may hold by chance.
    let is_credible = |formula: &Formula| {
        formula.is_general() || expected.is_none() || formula.order() == expected
    };
    let formula = match counts_are {
        Counts::Single => exact::formula(curve).filter(is_credible),
        Counts::Means => None,
    };
    let known = formula.as_ref().and_then(Formula::order).or(expected);
    let estimate = || steep::order(curve).or_else(|| powers::order(curve, counts_are));
    Fit {
        order: known.or_else(estimate),
        formula,
        is_estimate: known.is_none(),
    }
}

/// Whether the count depends on how large the size is, and not on which number it is. A test for
/// primes is not steady.
pub fn is_steady(curve: &Curve) -> bool {
    let mut highest: f64 = 0.0;
    for &(size, count) in curve {
        if size >= SETTLED_FROM && (count + 1.0) * DEEPEST_DIP < highest {
            return false;
        }
        highest = highest.max(count);
    }
    true
}

/// By what factor the counts outgrow `order` from a quarter of the largest size on; none if the
/// curve is too short to tell.
pub fn drift(curve: &Curve, order: Order) -> Option<f64> {
    let &(last_size, last_count) = curve.last()?;
    let is_early = |&&(size, _): &&(u64, f64)| (2..=last_size / 4).contains(&size);
    let &(size, count) = curve.iter().rfind(is_early)?;
    let climb = (last_count.max(1.0) / count.max(1.0)).ln();
    Some((climb - (order.ln_at(last_size) - order.ln_at(size))).exp())
}

fn bears_out(curve: &Curve, order: Order) -> bool {
    drift(curve, order).is_some_and(|drift| (1.0 / WIDEST_DRIFT..WIDEST_DRIFT).contains(&drift))
}

#[cfg(test)]
mod tests;
