//! Chooses the order of growth that fits a curve best.

/// Fewer points than this fit anything.
const FEWEST_POINTS: usize = 5;

/// A curve that varies by less than this share of its height is flat.
const FLAT: f64 = 0.1;

/// A curve that climbs faster than this power of `n` is taken to be no polynomial.
const STEEPEST_POWER: f64 = 4.5;

/// An exponential grows by one factor at each size. A factor that itself grows this much is a
/// factorial's.
const RISING_FACTOR: f64 = 1.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Order {
    Constant,
    Logarithmic,
    SquareRoot,
    Linear,
    Linearithmic,
    Quadratic,
    Cubic,
    Quartic,
    /// With the factor by which the count grows from one size to the next.
    Exponential(f64),
    Factorial,
}

type Growth = fn(f64) -> f64;

const POLYNOMIALS: [(Order, Growth); 7] = [
    (Order::Logarithmic, f64::log2),
    (Order::SquareRoot, f64::sqrt),
    (Order::Linear, |n| n),
    (Order::Linearithmic, |n| n * n.log2()),
    (Order::Quadratic, |n| n.powi(2)),
    (Order::Cubic, |n| n.powi(3)),
    (Order::Quartic, |n| n.powi(4)),
];

impl Order {
    /// Every exponential is named `2ⁿ`, whatever its factor.
    pub fn name(self) -> &'static str {
        match self {
            Order::Constant => "1",
            Order::Logarithmic => "log n",
            Order::SquareRoot => "√n",
            Order::Linear => "n",
            Order::Linearithmic => "n log n",
            Order::Quadratic => "n²",
            Order::Cubic => "n³",
            Order::Quartic => "n⁴",
            Order::Exponential(_) => "2ⁿ",
            Order::Factorial => "n!",
        }
    }
}

/// `curve` is sizes, rising, with their counts.
pub(super) fn best_order(curve: &[(u64, u64)]) -> Option<Order> {
    if curve.len() < FEWEST_POINTS {
        return None;
    }
    // At the smallest sizes the lower terms rule.
    let points: Vec<(f64, f64)> = curve[curve.len() / 3..]
        .iter()
        .map(|&(n, count)| (n as f64, count as f64))
        .collect();
    let counts = || points.iter().map(|&(_, count)| count);
    let lowest = counts().fold(f64::MAX, f64::min);
    let highest = counts().fold(0.0, f64::max);
    if highest - lowest <= FLAT * highest {
        return Some(Order::Constant);
    }
    let misfits = POLYNOMIALS
        .iter()
        .filter_map(|&(order, growth)| Some((order, misfit(&points, growth)?)));
    let polynomial = misfits
        .min_by(|(_, one), (_, other)| one.total_cmp(other))
        .map(|(order, _)| order);
    beyond_polynomials(&points).or(polynomial)
}

fn beyond_polynomials(points: &[(f64, f64)]) -> Option<Order> {
    let first = points[0];
    let middle = points[points.len() / 2];
    let last = points[points.len() - 1];
    let climb = |from: (f64, f64), to: (f64, f64)| to.1.max(1.0) / from.1.max(1.0);
    let factor = |from: (f64, f64), to: (f64, f64)| climb(from, to).powf(1.0 / (to.0 - from.0));
    if climb(middle, last).log(last.0 / middle.0) <= STEEPEST_POWER {
        None
    } else if factor(middle, last) > RISING_FACTOR * factor(first, middle) {
        Some(Order::Factorial)
    } else {
        Some(Order::Exponential(factor(middle, last)))
    }
}

/// The least sum of squared relative errors of `a * growth(n) + b`; none if the best such curve
/// falls.
fn misfit(points: &[(f64, f64)], growth: Growth) -> Option<f64> {
    let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
        points
            .iter()
            .map(|&(n, y)| term(growth(n), y) / y.max(1.0).powi(2))
            .sum()
    };
    let weight = sum(&|_, _| 1.0);
    let mean_x = sum(&|x, _| x) / weight;
    let mean_y = sum(&|_, y| y) / weight;
    let slope = sum(&|x, y| (x - mean_x) * (y - mean_y)) / sum(&|x, _| (x - mean_x).powi(2));
    let error = sum(&|x, y| (y - mean_y - slope * (x - mean_x)).powi(2));
    (slope > 0.0).then_some(error)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn name(
        sizes: impl IntoIterator<Item = u64>,
        count: impl Fn(f64) -> f64,
    ) -> Option<&'static str> {
        let point = |n| (n, count(n as f64) as u64);
        let curve: Vec<_> = sizes.into_iter().map(point).collect();
        best_order(&curve).map(Order::name)
    }

    fn ladder() -> impl Iterator<Item = u64> {
        (1..10).flat_map(|power| [1 << power, 3 << power >> 1])
    }

    #[test]
    fn lower_terms_do_not_mislead() {
        assert_eq!(name(ladder(), |_| 0.0), Some("1"));
        assert_eq!(
            name(ladder(), |n| 4.0 * n.log2().floor() + 20.0),
            Some("log n")
        );
        assert_eq!(name(ladder(), |n| 3.0 * n.sqrt() + 5.0), Some("√n"));
        assert_eq!(
            name(ladder(), |n| 3.0 * n + 5.0 * n.log2() + 100.0),
            Some("n")
        );
        assert_eq!(
            name(ladder(), |n| 4.0 * n * n.log2() + 10.0 * n),
            Some("n log n")
        );
        assert_eq!(name(ladder(), |n| n * n / 2.0 + 6.0 * n), Some("n²"));
        assert_eq!(
            name(ladder(), |n| n.powi(3) / 6.0 + 2.0 * n * n),
            Some("n³")
        );
    }

    #[test]
    fn steep_curves_are_told_apart() {
        assert_eq!(name(1..=24, |n| n.powi(4)), Some("n⁴"));
        assert_eq!(name(1..=28, |n| 1.618f64.powf(n)), Some("2ⁿ"));
        assert_eq!(name(1..=16, |n| n * n.exp2()), Some("2ⁿ"));
        assert_eq!(
            name(1..=9, |n| (1..=n as u64).product::<u64>() as f64),
            Some("n!")
        );
    }

    #[test]
    fn too_few_points_have_no_order() {
        assert_eq!(name(1..=4, |n| n), None);
    }
}
