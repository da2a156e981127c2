//! Estimates an order n^a · log^b n from counts that follow no formula.
//!
//! Each order is fitted together with its lower terms, and the best is named only if it is well
//! ahead. Some candidates are decoys, such as n log log n and the odd powers near the curve's
//! slope. They are too like their neighbours to be named from an approximate fit, so when one of
//! them wins there is no answer.

use std::ops::Range;

use super::regression::regress_relative;
use super::{Counts, Curve};
use crate::judge::cost::Order;

/// The powers of n and of log n that are fitted.
#[rustfmt::skip]
const POWERS: [(f64, i32); 23] = [
    (0.0, 0), (0.0, 1), (0.0, 2), (0.0, 3), (0.5, 0), (0.5, 1), (1.0, 0), (1.0, 1),
    (1.0, 2), (1.0, 3), (1.5, 0), (1.5, 1), (2.0, 0), (2.0, 1), (2.0, 2), (2.5, 0),
    (3.0, 0), (3.0, 1), (3.0, 2), (4.0, 0), (4.0, 1), (5.0, 0), (6.0, 0),
];

const FEWEST_POINTS: usize = 7;

/// Misfits below this are all as good as each other.
const NEGLIGIBLE_MISFIT: f64 = 0.0005;

/// A misfit is multiplied by these, for each term of the fit and for the kind of candidate, so
/// that the plainer of two equal explanations wins.
const TERM_PENALTY: f64 = 1.2;
const RARE_PENALTY: f64 = 1.3;
const DECOY_PENALTY: f64 = 1.4;

/// The leading coefficient must be this many standard errors above zero.
const SIGNIFICANCE: f64 = 5.0;

/// The winner's score is at most this, and its rivals' are this many times worse.
const WORST_SCORE: f64 = 0.14;
const MARGIN: f64 = 1.2;

/// An order is a candidate only if its slope on log-log axes is this near to the curve's.
const SLOPE_TOLERANCE: f64 = 0.35;

/// The share of the last count that the leading term must give, to be fitted at all, to be a rival,
/// and to win with a score that is nearly perfect.
const FITTED_SHARE: Range<f64> = 0.0..2.0;
const RIVAL_SHARE: Range<f64> = 0.5..1.5;
const PERFECT_SHARE: Range<f64> = 0.3..2.0;
const PERFECT_SCORE: f64 = 0.0015;

/// Below this size, a logarithm is told from lower terms only by a close fit.
const LOGARITHMS_SHOW_FROM: f64 = 1000.0;

/// A short stretch of a curve such as 2^√n looks like a high power, though not closely.
const STEEP_EXPONENT: f64 = 3.0;
const STEEP_POWERS_SHOW_FROM: f64 = 100.0;

/// What a winner must meet.
struct Standard {
    share: Range<f64>,
    close_score: f64,
    /// The exponent from which a fit may have two smaller powers.
    second_lower_from: f64,
}

/// Counts that wobble by rounding can pass for a neighbouring order.
const FOR_SINGLE_RUNS: Standard = Standard {
    share: 0.65..1.35,
    close_score: 0.005,
    second_lower_from: STEEP_EXPONENT,
};

/// Means are smooth but for their noise, and their lower terms are often large and negative.
const FOR_MEANS: Standard = Standard {
    share: 0.6..1.7,
    close_score: 0.045,
    second_lower_from: 1.5,
};

struct Candidate {
    /// Absent for a decoy.
    order: Option<Order>,
    /// Lower is better.
    score: f64,
    share: f64,
}

struct Sample {
    sizes: Vec<f64>,
    counts: Vec<f64>,
    standard: Standard,
}

pub fn order(curve: &Curve, counts_are: Counts) -> Option<Order> {
    let largest = curve.last()?.0 as f64;
    let smallest = largest.powf(0.25).max(4.0);
    let points = curve.iter().map(|&(size, count)| (size as f64, count));
    let (sizes, counts): (Vec<f64>, Vec<f64>) = points.filter(|&(n, _)| n >= smallest).unzip();
    if sizes.len() < FEWEST_POINTS || largest < 4.0 * sizes[0] {
        return None;
    }
    let standard = match counts_are {
        Counts::Single => FOR_SINGLE_RUNS,
        Counts::Means => FOR_MEANS,
    };
    let sample = Sample {
        sizes,
        counts,
        standard,
    };
    let mut candidates = sample.named();
    candidates.extend(sample.decoys());
    candidates.sort_by(|one, other| one.score.total_cmp(&other.score));
    let (best, others) = candidates.split_first()?;
    let order = best.order?;
    let leads = sample.standard.share.contains(&best.share)
        || (best.score < PERFECT_SCORE && PERFECT_SHARE.contains(&best.share));
    let is_rival = |other: &Candidate| {
        other.order.is_some()
            && RIVAL_SHARE.contains(&other.share)
            && other.score < best.score * MARGIN
    };
    let is_too_short = order.log_power() > Some(0)
        && largest < LOGARITHMS_SHOW_FROM
        && best.score > sample.standard.close_score;
    let is_too_steep = order.exponent() >= Some(STEEP_EXPONENT)
        && largest < STEEP_POWERS_SHOW_FROM
        && best.score > FOR_SINGLE_RUNS.close_score;
    let is_clear = best.score <= WORST_SCORE && !others.iter().any(is_rival);
    (leads && is_clear && !is_too_short && !is_too_steep).then_some(order)
}

impl Sample {
    fn column(&self, term: impl Fn(f64) -> f64) -> Vec<f64> {
        self.sizes.iter().map(|&size| term(size)).collect()
    }

    fn power(&self, exponent: f64, logs: i32) -> Vec<f64> {
        self.column(|n| n.powf(exponent) * n.log2().powi(logs))
    }

    /// The exponent of the power of n that climbs as the upper half of `column` does.
    fn slope(&self, column: &[f64]) -> f64 {
        let climb = |values: &[f64]| {
            let last = values[values.len() - 1].max(1.0);
            (last / values[values.len() / 2].max(1.0)).ln()
        };
        climb(column) / climb(&self.sizes)
    }

    fn named(&self) -> Vec<Candidate> {
        let slope = self.slope(&self.counts);
        let mut candidates = Vec::new();
        for (exponent, logs) in POWERS {
            let leading = self.power(exponent, logs);
            if (self.slope(&leading) - slope).abs() > SLOPE_TOLERANCE {
                continue;
            }
            let is_common = logs == 0 && exponent < 2.0 || logs < 2 && exponent.fract() == 0.0;
            let penalty = if is_common { 1.0 } else { RARE_PENALTY };
            if let Some(fitted) = self.candidate(&leading, (exponent, logs), penalty) {
                // A root times a logarithm is too like an odd power, so it is only a decoy.
                let is_decoy = logs > 0 && exponent.fract() != 0.0;
                let order = (!is_decoy).then(|| Order::power(exponent, logs as u32));
                candidates.push(Candidate { order, ..fitted });
            }
        }
        candidates
    }

    fn decoys(&self) -> Vec<Candidate> {
        let mut decoys = Vec::new();
        let mut add = |leading: Vec<f64>, like| {
            decoys.extend(self.candidate(&leading, like, DECOY_PENALTY));
        };
        for exponent in [0.0, 1.0, 2.0] {
            let log_log = self.column(|n| n.powf(exponent) * n.log2().log2());
            add(log_log, (exponent, 1));
        }
        for exponent in [1.0, 1.5, 2.0] {
            add(self.power(exponent, -1), (exponent, 0));
        }
        let slope = self.slope(&self.counts);
        for step in -15..=15 {
            let exponent = slope + f64::from(step) / 50.0;
            let is_odd = (2.0 * exponent - (2.0 * exponent).round()).abs() > 0.1;
            if is_odd && exponent > 0.15 {
                add(self.power(exponent, 0), ((exponent - 0.2).ceil(), 0));
            }
        }
        decoys
    }

    /// The best fit that `leading` leads. Its lower terms are those of the order that it is `like`:
    /// that order with one logarithm fewer, and a smaller power or two.
    fn candidate(&self, leading: &[f64], like: (f64, i32), penalty: f64) -> Option<Candidate> {
        let (exponent, logs) = like;
        let fewer_logs = (logs > 0).then(|| self.power(exponent, logs - 1));
        let is_lower = |&(lower, logs): &(f64, i32)| {
            logs < 2 && (exponent - 1.0..=exponent - 0.5).contains(&lower)
        };
        let lower_powers = POWERS.into_iter().chain([(-1.0, 0)]).filter(is_lower);
        let mut choices = vec![Vec::new()];
        choices.extend(lower_powers.map(|(lower, logs)| vec![self.power(lower, logs)]));
        if exponent >= self.standard.second_lower_from {
            let lowest = || self.power((exponent - 2.0).max(0.0), 0);
            choices.extend([0, 1].map(|logs| vec![lowest(), self.power(exponent - 1.0, logs)]));
        }
        let fits = choices.iter().filter_map(|lower| {
            let others = lower.iter().chain(&fewer_logs).map(Vec::as_slice);
            let columns: Vec<&[f64]> = others.chain([leading]).collect();
            self.score(&columns, penalty)
        });
        fits.min_by(|one, other| one.score.total_cmp(&other.score))
    }

    /// The last of `columns` is the leading term.
    fn score(&self, columns: &[&[f64]], penalty: f64) -> Option<Candidate> {
        let fitted = regress_relative(columns, &self.counts)?;
        let coefficient = *fitted.coefficients.last()?;
        let share = coefficient * columns.last()?.last()? / self.counts.last()?.max(1.0);
        let is_significant = coefficient > SIGNIFICANCE * fitted.last_error;
        let penalty = penalty * TERM_PENALTY.powi(columns.len() as i32);
        (is_significant && FITTED_SHARE.contains(&share)).then_some(Candidate {
            order: None,
            score: (fitted.misfit + NEGLIGIBLE_MISFIT) * penalty,
            share,
        })
    }
}
