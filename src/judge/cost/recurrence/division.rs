//! How a call divides its problem among the calls that it makes.

use std::fmt;

use crate::judge::cost::Order;

const LARGEST_DENOMINATOR: i64 = 10;

/// Fractions are told apart only by calls at least this large.
const FRACTIONS_SHOW_FROM: i64 = 16;

/// The size of a call, with those of the calls that it makes, largest first.
pub(super) type Split = (i64, Vec<i64>);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Division {
    /// The same calls at every size.
    Parts(Vec<Part>),
    /// n + `extra` calls, each one smaller.
    Permuting { extra: i64 },
    /// So many `times` each size from n - 1 down to `lowest`.
    EverySmaller { times: usize, lowest: i64 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Part {
    Less(i64),
    /// A numerator and a denominator, give or take the rounding.
    Fraction(i64, i64),
    Fixed(i64),
}

impl Division {
    /// The division that all of `splits` follow. They are in order of size.
    pub(super) fn of(splits: &[Split]) -> Option<Division> {
        let (smallest, first) = splits.first()?;
        let &(largest, _) = splits.last()?;
        if largest < smallest + 2 {
            return None;
        }
        if splits.iter().all(|(_, parts)| parts.len() == first.len()) {
            let parts = (0..first.len()).map(|position| Part::at(position, splits));
            let parts: Vec<Part> = parts.collect::<Option<_>>()?;
            let recurs = parts.iter().any(|part| !matches!(part, Part::Fixed(_)));
            return recurs.then_some(Division::Parts(parts));
        }
        let extra = first.len() as i64 - smallest;
        let permutes = |(size, parts): &Split| {
            parts.len() as i64 == size + extra && parts.iter().all(|&part| part == size - 1)
        };
        if extra.abs() <= 1 && splits.iter().all(permutes) {
            return Some(Division::Permuting { extra });
        }
        let lowest = *first.last()?;
        let times = first.iter().filter(|&&part| part == lowest).count();
        let has_every_smaller = |(size, parts): &Split| {
            let smaller = (lowest..*size).rev();
            let expected = smaller.flat_map(|part| std::iter::repeat_n(part, times));
            expected.eq(parts.iter().copied())
        };
        let follows = splits.iter().all(has_every_smaller);
        follows.then_some(Division::EverySmaller { times, lowest })
    }

    /// The order of T, when each call adds work of the order `own`, or none if it `is_free`.
    pub(super) fn solve(&self, own: Order, is_free: bool) -> Option<Order> {
        let own = (own.exponent()?, own.log_power()?);
        let parts = match self {
            Division::Permuting { extra } => return Some(Order::factorial(*extra as f64)),
            Division::EverySmaller { times, .. } => {
                return Some(Order::exponential((times + 1) as f64, 0.0));
            }
            Division::Parts(parts) => parts,
        };
        let mut differences = Vec::new();
        let mut fractions = Vec::new();
        let mut own = (!is_free).then_some(own);
        for &part in parts {
            match part {
                Part::Less(by) => differences.push(by as f64),
                Part::Fraction(over, under) => fractions.push(over as f64 / under as f64),
                Part::Fixed(_) => own = own.or(Some((0.0, 0))),
            }
        }
        match (&differences[..], &fractions[..]) {
            ([_], []) => Some(own.map_or(Order::CONSTANT, |(exponent, logs)| {
                Order::power(exponent + 1.0, logs)
            })),
            ([_, _, ..], []) => {
                let base = reaching_one(|x| differences.iter().map(|by| x.powf(-by)).sum());
                Some(Order::exponential(base, 0.0))
            }
            ([], [_, ..]) => Some(akra_bazzi(&fractions, own)),
            _ => None,
        }
    }
}

/// The method of Akra and Bazzi, of which the master theorem is the case of equal fractions.
fn akra_bazzi(fractions: &[f64], own: Option<(f64, u32)>) -> Order {
    let critical = reaching_one(|x| fractions.iter().map(|part| part.powf(x)).sum());
    match own {
        Some((exponent, logs)) if (exponent - critical).abs() < 1e-6 => {
            Order::power(exponent, logs + 1)
        }
        Some((exponent, logs)) if exponent > critical => Order::power(exponent, logs),
        _ => Order::power(critical, 0),
    }
}

/// The number at which a falling function is 1, by bisection.
fn reaching_one(falling: impl Fn(f64) -> f64) -> f64 {
    let mut low: f64 = 0.0;
    let mut high = 1000.0;
    while high - low > 1e-9 {
        let middle = low.midpoint(high);
        if falling(middle) > 1.0 {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

impl Part {
    /// The rule that gives the part at `position` in each of `splits`.
    fn at(position: usize, splits: &[Split]) -> Option<Part> {
        let pairs = || splits.iter().map(|(size, parts)| (*size, parts[position]));
        let (largest, last) = pairs().next_back()?;
        if pairs().all(|(size, part)| size - part == largest - last) {
            return Some(Part::Less(largest - last));
        }
        if pairs().all(|(_, part)| part == last) {
            return Some(Part::Fixed(last));
        }
        let mut best = None;
        let mut least_spread = 1.0 + 1e-6;
        for under in 2..=LARGEST_DENOMINATOR {
            for over in 1..under {
                let share = over as f64 / under as f64;
                let errors = || pairs().map(|(size, part)| part as f64 - share * size as f64);
                let highest = errors().fold(f64::MIN, f64::max);
                let spread = highest - errors().fold(f64::MAX, f64::min);
                if spread < least_spread - 1e-9 && highest.abs() <= 2.0 {
                    least_spread = spread;
                    best = Some(Part::Fraction(over, under));
                }
            }
        }
        best.filter(|_| largest >= FRACTIONS_SHOW_FROM)
    }
}

impl fmt::Display for Part {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Part::Less(by) => write!(formatter, "T(n-{by})"),
            Part::Fraction(1, under) => write!(formatter, "T(n/{under})"),
            Part::Fraction(over, under) => write!(formatter, "T({over}n/{under})"),
            Part::Fixed(size) => write!(formatter, "T({size})"),
        }
    }
}

impl fmt::Display for Division {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Division::Parts(parts) => {
                let terms = parts.chunk_by(Part::eq).map(|equal| match equal {
                    [part] => part.to_string(),
                    _ => format!("{}{}", equal.len(), equal[0]),
                });
                formatter.write_str(&terms.collect::<Vec<_>>().join(" + "))
            }
            Division::Permuting { extra: 0 } => write!(formatter, "n·T(n-1)"),
            Division::Permuting { extra } => write!(formatter, "(n{extra:+})·T(n-1)"),
            Division::EverySmaller { times: 1, lowest } => {
                write!(formatter, "T(n-1) + T(n-2) + … + T({lowest})")
            }
            Division::EverySmaller { times, lowest } => {
                write!(formatter, "{times}(T(n-1) + T(n-2) + … + T({lowest}))")
            }
        }
    }
}
