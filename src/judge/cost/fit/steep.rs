//! Recognises exponentials and factorials in counts that follow no formula.

use super::Curve;
use super::regression::regress;
use crate::judge::cost::Order;

const FEWEST_POINTS: usize = 5;

/// Over the upper half of the sizes, the factor cⁿ alone must grow this much. Any smooth curve
/// looks like a mild exponential over a short stretch.
const LEAST_CLIMB: f64 = 20.0;

/// The most that the logarithm of a count typically differs from the fit.
const WORST_MISFIT: f64 = 0.004;

/// The power of n beside the exponential must be this near to a whole number, and at most 2.
const EXPONENT_TOLERANCE: f64 = 0.12;

/// A sequence has settled when its last step changes it by less than this share.
const SETTLED: f64 = 0.01;

pub fn order(curve: &Curve) -> Option<Order> {
    factorial(curve).or_else(|| exponential(curve))
}

/// Fits ln T = constant + n ln c + p ln n.
fn exponential(curve: &Curve) -> Option<Order> {
    let &(largest, _) = curve.last()?;
    let upper = &curve[curve.partition_point(|&(size, _)| size < largest / 2)..];
    if upper.len() < FEWEST_POINTS {
        return None;
    }
    let column = |term: &dyn Fn(f64, f64) -> f64| -> Vec<f64> {
        let points = upper.iter();
        points.map(|&(n, count)| term(n as f64, count)).collect()
    };
    let line = vec![column(&|_, _| 1.0), column(&|n, _| n)];
    let with_power = [line.clone(), vec![column(&|n, _| n.ln())]].concat();
    let free = regress(with_power, column(&|_, count| count.max(1.0).ln()))?;
    let exponent = free.coefficients[2].round();
    let is_whole = (free.coefficients[2] - exponent).abs() < EXPONENT_TOLERANCE;
    let without_power = column(&|n, count| count.max(1.0).ln() - exponent * n.ln());
    let fitted = regress(line, without_power)?;
    let base = fitted.coefficients[1].exp();
    let is_steep = base.powf((largest - upper[0].0) as f64) >= LEAST_CLIMB;
    let fits = is_whole && (0.0..=2.0).contains(&exponent) && fitted.misfit < WORST_MISFIT;
    (is_steep && fits).then(|| Order::exponential(base, exponent))
}

/// The count over n! is soon a polynomial, whose degree is the number of differences that it takes
/// to settle.
fn factorial(curve: &Curve) -> Option<Order> {
    const LARGEST: u64 = 20;
    let last = &curve[curve.len().checked_sub(FEWEST_POINTS)?..];
    let (first_size, _) = last[0];
    let (last_size, _) = last[FEWEST_POINTS - 1];
    if last_size > LARGEST || last_size - first_size >= FEWEST_POINTS as u64 {
        return None;
    }
    let over_factorial = |less: u64| -> Vec<f64> {
        let factorial = |size: u64| (1..=size - less).product::<u64>() as f64;
        last.iter()
            .map(|&(n, count)| count / factorial(n))
            .collect()
    };
    if has_settled(&over_factorial(1)) {
        return Some(Order::factorial(-1.0));
    }
    let mut values = over_factorial(0);
    for degree in 0..=2 {
        if has_settled(&values) {
            return Some(Order::factorial(degree.into()));
        }
        values = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    }
    None
}

/// The last step must also be much shorter than the one before, which a slow climb's is not.
fn has_settled(values: &[f64]) -> bool {
    let &[.., earlier, before, last] = values else {
        return false;
    };
    let step = (last - before).abs();
    let is_slowing = step <= (before - earlier).abs() / 2.0 + last * 1e-9;
    last > 0.0 && step < SETTLED * last && is_slowing
}
