//! Looks for a formula that gives every count exactly.
//!
//! The coefficients are estimated in floating point, rounded to fractions, and then checked in
//! whole numbers. A formula that is found is therefore true of every size that it claims.

use super::Curve;
use super::formula::{Domain, Factor, Formula, Term};
use super::regression::regress_relative;

const HIGHEST_DEGREE: u32 = 7;
const MOST_LOGARITHMS: u32 = 3;

/// Formulas are sought on the multiples and the powers of the numbers up to this.
pub const LARGEST_DIVISOR: u64 = 10;

/// The denominator of n choose 7, the finest that a formula of the highest degree usually needs.
const LARGEST_DENOMINATOR: i128 = 5040;
const ROUNDING_TOLERANCE: f64 = 0.0001;
const DENOMINATORS_TRIED: usize = 4;

/// A formula must hold at this many more sizes than it has terms, since any formula fits as many.
const CONFIRMATIONS: usize = 3;

/// Below this size, a staircase of another power can pass for a fractional power.
const FRACTIONS_SHOW_FROM: u64 = 128;

/// The sizes from which a formula may start to hold. Base cases often escape it.
const STARTS: [u64; 4] = [1, 2, 3, 4];

pub fn formula(curve: &Curve) -> Option<Formula> {
    let divisors = || 2..=LARGEST_DIVISOR;
    let mut domains = std::iter::once(Domain::All)
        .chain(divisors().map(Domain::Multiples))
        .chain(divisors().map(Domain::Powers));
    domains.find_map(|domain| formula_on(curve, domain))
}

fn formula_on(curve: &Curve, domain: Domain) -> Option<Formula> {
    let mut points = curve.to_vec();
    points.retain(|&(size, _)| domain.holds(size));
    // A domain that stops short says nothing of the largest sizes.
    if points.last()?.0 < curve.last()?.0 / LARGEST_DIVISOR {
        return None;
    }
    let from = |start: u64| &points[points.partition_point(|&(size, _)| size < start)..];
    let families = families(&points, domain);
    let mut formula = families.iter().find_map(|terms| {
        let latest_first = STARTS.iter().rev().map(|&start| from(start));
        let mut long_enough = latest_first.filter(|late| late.len() >= terms.len() + CONFIRMATIONS);
        solve(long_enough.next()?, terms, domain)
    })?;
    let last_miss = points.iter().rposition(|&point| !formula.gives(point));
    formula.from = last_miss.map(|position| points[position + 1].0);
    // The largest sizes may lie outside the domain, and must not tell another story.
    let beyond = curve
        .iter()
        .filter(|&&(size, _)| size > points[points.len() - 1].0);
    beyond
        .copied()
        .all(|point| formula.covers(point))
        .then_some(formula)
}

/// The sets of terms to try, the shortest first. Each goes from its lowest term to its highest.
fn families(points: &Curve, domain: Domain) -> Vec<Vec<Term>> {
    let polynomial = |terms: u32, factor| (0..terms).map(move |power| Term { power, factor });
    let mut families: Vec<Vec<Term>> = Vec::new();
    for degree in 0..=HIGHEST_DEGREE {
        families.push(polynomial(degree + 1, Factor::One).collect());
    }
    match domain {
        Domain::All => {
            let bases = likely_ratios(points).map(Factor::Exponential);
            for factor in bases.chain([Factor::Factorial]) {
                for (lower, upper) in (0..=3).flat_map(|lower| [(lower, 1), (lower, 2), (lower, 3)])
                {
                    let terms = polynomial(lower, Factor::One).chain(polynomial(upper, factor));
                    families.push(terms.collect());
                }
            }
        }
        Domain::Multiples(_) => {}
        Domain::Powers(base) => families.extend(families_on_powers(points, base)),
    }
    families.sort_by_key(Vec::len);
    families
}

/// Polynomials with logarithms, or with one fractional power, which divide and conquer gives.
fn families_on_powers(points: &Curve, base: u64) -> Vec<Vec<Term>> {
    let is_long = points
        .last()
        .is_some_and(|&(size, _)| size >= FRACTIONS_SHOW_FROM);
    let mut families = Vec::new();
    for degree in 0..=3 {
        let plain = (0..=degree).map(|power| Term {
            power,
            factor: Factor::One,
        });
        let mut add = |more: Vec<Term>| families.push(plain.clone().chain(more).collect());
        let with_logs = |power, most| {
            (1..=most).map(move |logs| Term {
                power,
                factor: Factor::Logarithm { base, logs },
            })
        };
        for most in 1..=MOST_LOGARITHMS {
            add(with_logs(degree, most).collect());
            for lower in 0..degree {
                add(with_logs(lower, most).collect());
                add(with_logs(lower, 1).chain(with_logs(degree, most)).collect());
            }
        }
        let is_fractional = |&ratio: &u64| is_long && !Domain::Powers(base).holds(ratio);
        for ratio in likely_ratios(points).filter(is_fractional) {
            let factor = Factor::FractionalPower { base, ratio };
            add(vec![Term { power: 0, factor }]);
        }
    }
    families
}

/// The whole numbers near the factor by which the last count exceeds the one before.
fn likely_ratios(points: &Curve) -> impl Iterator<Item = u64> + use<> {
    let ratio = match points {
        [.., (_, before), (_, last)] => (last / before.max(1.0)) as u64,
        _ => 0,
    };
    ratio.saturating_sub(1).max(2)..=ratio + 1
}

fn solve(points: &Curve, terms: &[Term], domain: Domain) -> Option<Formula> {
    // The smallest sizes decide the coefficients, since large counts would drown the low terms.
    let deciding = &points[..terms.len() + 1];
    let mut columns = Vec::new();
    for term in terms {
        let values = deciding.iter().map(|&(size, _)| term.at(size));
        let values: Option<Vec<f64>> = values.map(|value| Some(value? as f64)).collect();
        columns.push(values?);
    }
    let columns: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
    let counts: Vec<f64> = deciding.iter().map(|&(_, count)| count).collect();
    let fitted = regress_relative(&columns, &counts).filter(|fitted| fitted.misfit < 1e-10)?;
    let is_common_denominator = |&denominator: &i128| {
        let mut scaled = fitted.coefficients.iter().map(|x| x * denominator as f64);
        scaled.all(|numerator| (numerator - numerator.round()).abs() < ROUNDING_TOLERANCE)
    };
    let denominators = (1..=LARGEST_DENOMINATOR).filter(is_common_denominator);
    // A small denominator may pass by rounding a fine coefficient to nothing.
    denominators
        .take(DENOMINATORS_TRIED)
        .find_map(|denominator| {
            let numerator = |coefficient: &f64| (coefficient * denominator as f64).round() as i128;
            let numerators = fitted.coefficients.iter().map(numerator);
            let formula = Formula::new(numerators.zip(terms.iter().copied()), denominator, domain);
            let is_exact = points.iter().all(|&point| formula.gives(point));
            is_exact.then_some(formula)
        })
}
