//! Measures one family of inputs at growing sizes, and at as many more as its order needs.

use std::collections::BTreeMap;

use super::bench::{Bench, Failure};
use super::family::{Family, Shape};
use super::fit::{self, Counts, Fit, LARGEST_DIVISOR};
use super::report::{Point, Series, Subject};
use super::{Count, EXAMPLE_SIZE, Order, climb, recurrence};
use crate::judge::Metric;

/// If a run stops at or below this size, every size before it is measured: such a curve is steep.
const STEEP_BELOW: u64 = 32;

/// Sizes that are measured for the fit, and not shown. The small ones give a formula enough points,
/// and the primes show whether the even sizes of the ladder are special.
const PROBES: [u64; 14] = [5, 7, 9, 10, 11, 13, 14, 15, 31, 61, 127, 251, 509, 1021];

/// A curve that ends at or below this size is filled in, if it has no certain order.
const SHORT: u64 = 200;

/// How far a curve with no certain order is followed, when the size is a length or only a number.
const FURTHEST_LENGTH: u64 = 1 << 16;
const FURTHEST_NUMBER: u64 = 1 << 30;

/// Random inputs are averaged until the mean is known to this share of itself.
const MEAN_ERROR: f64 = 0.007;
const FEWEST_SAMPLES: usize = 4;
const MOST_SAMPLES: usize = 200;

/// A curve is followed no further than a mean that is this uncertain.
const TOO_UNCERTAIN: f64 = 0.04;

/// A routine's ways past a constant, such as a threshold, show by this many times that constant.
const PAST: u64 = 8;

/// Rounding makes a curve climb in stairs, but not by this factor more than its order does.
const LEAP: f64 = 20.0;

/// A series that cannot reach this size, though it is cheap, is too short for an order.
const SHORTEST: u64 = 12;

/// If random inputs up to this size have all cost the same, larger ones are not averaged.
const VARIES_BY: u64 = 24;

/// How the count at one size is found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sampling {
    /// By the family's member, or the mean of several if it is random.
    Member,
    /// By the costliest input that a search finds, of that size or less.
    Search,
}

struct Ladder<'l, 'b> {
    bench: &'l mut Bench<'b>,
    family: &'l Family,
    sampling: Sampling,
    /// The count and the steps at each size that has been measured, shown or not.
    measured: BTreeMap<u64, (f64, u64)>,
    has_varied: bool,
    /// The standard error of the latest mean, as a share of it.
    uncertainty: f64,
}

/// `largest` is the size at which the series ends. If it `may_go_further`, the fit does not.
pub(super) struct Reach {
    pub largest: u64,
    pub may_go_further: bool,
}

pub(super) fn measure(
    bench: &mut Bench,
    family: &Family,
    subject: Subject,
    sampling: Sampling,
    reach: &Reach,
) -> Series {
    let mut series = Series::new(subject, family.clone());
    let mut ladder = Ladder {
        bench,
        family,
        sampling,
        measured: BTreeMap::new(),
        has_varied: false,
        uncertainty: 0.0,
    };
    ladder.show(&mut series, rungs(reach.largest));
    let end = series
        .stopped
        .as_ref()
        .map_or(reach.largest, |(size, _)| *size);
    if let Some(first) = series.points.first()
        && end <= STEEP_BELOW
    {
        let mut between: Vec<u64> = (first.size..end).collect();
        between.retain(|size| !ladder.measured.contains_key(size));
        ladder.show(&mut series, between);
        series.points.sort_by_key(|point| point.size);
    }
    ladder.probe(PROBES, ladder.bench.spare_steps());
    if sampling == Sampling::Member && ladder.top() > EXAMPLE_SIZE {
        series.recurrence = recurrence::find(ladder.bench, family, ladder.top());
    }
    let expected = series.recurrence.as_ref().and_then(|found| found.order);
    let mut fitted = ladder.fit(expected);
    let top = ladder.top();
    let may_change = ladder
        .bench
        .constants
        .iter()
        .any(|&constant| constant > top / PAST);
    if fitted.is_estimate || (may_change && top == reach.largest) {
        ladder.refine(reach.may_go_further && series.stopped.is_none());
        fitted = ladder.fit(expected);
        fitted.order = fitted.order.or_else(|| ladder.order_past_constants());
    }
    let is_costly = series
        .stopped
        .as_ref()
        .is_some_and(|(_, why)| why.is_limit());
    let is_long_enough = is_costly || ladder.top() >= SHORTEST.min(reach.largest);
    series.order = fitted
        .order
        .filter(|&order| is_long_enough && !ladder.leaps(&series, order));
    series.formula = fitted.formula.filter(|_| sampling == Sampling::Member);
    series.curve = ladder.curve();
    series
}

/// The sizes 1, 2, 3, 4, 6, 8, 12, 16… that are below `last`, and then `last`.
fn rungs(last: u64) -> impl Iterator<Item = u64> {
    let powers = (1..62).flat_map(|power| [1 << power, 3 << (power - 1)]);
    let sizes = std::iter::once(1).chain(powers);
    sizes.take_while(move |&size| size < last).chain([last])
}

impl Ladder<'_, '_> {
    fn top(&self) -> u64 {
        self.measured.keys().next_back().copied().unwrap_or(0)
    }

    fn fit(&self, expected: Option<Order>) -> Fit {
        let counts_are = if self.has_varied {
            Counts::Means
        } else {
            Counts::Single
        };
        fit::fit(&self.curve(), counts_are, expected)
    }

    /// Whether the run that passed the step limit took far more steps than `order` explains.
    fn leaps(&self, series: &Series, order: Order) -> bool {
        let Some(((end, failure), last)) = series.stopped.as_ref().zip(series.points.last()) else {
            return false;
        };
        let climb = (order.ln_at((*end).max(2)) - order.ln_at(last.size.max(2))).exp();
        let expected = last.count as f64 * climb;
        let is_of_steps = *self.bench.count() == Count::STEPS;
        failure.is_limit() && is_of_steps && expected * LEAP < self.bench.step_limit() as f64
    }

    /// The order of a formula that holds only past a threshold.
    fn order_past_constants(&self) -> Option<Order> {
        let mut constants = self.bench.constants.iter();
        let threshold = constants.rfind(|&&constant| constant <= self.top() / PAST)?;
        let mut curve = self.curve();
        curve.retain(|(size, _)| size > threshold);
        let fitted = fit::fit(&curve, Counts::Single, None);
        fitted
            .order
            .filter(|_| !fitted.is_estimate && !self.has_varied)
    }

    fn curve(&self) -> Vec<(u64, f64)> {
        let mut curve = Vec::new();
        let mut highest = 0.0;
        for (&size, &(count, _)) in &self.measured {
            highest = count.max(highest);
            curve.push(match self.sampling {
                Sampling::Member => (size, count),
                Sampling::Search => (size, highest),
            });
        }
        curve
    }

    /// Adds points to the series, until a run fails. Sizes that the header refuses are passed over,
    /// and end the series only if no larger one is accepted.
    fn show(&mut self, series: &mut Series, sizes: impl IntoIterator<Item = u64>) {
        let mut refused = None;
        for size in sizes {
            let is_too_small = series.points.is_empty() && size < EXAMPLE_SIZE;
            match self.sample(size) {
                Ok(point) => {
                    series.points.push(point);
                    refused = None;
                }
                Err(Failure::NoSuchSize) => {}
                Err(Failure::TooLarge | Failure::Cancelled) => break,
                Err(Failure::Refused) => refused = refused.or(Some(size)),
                Err(Failure::Failed(_)) if is_too_small => {}
                Err(failure) => {
                    series.stopped = Some((size, failure));
                    return;
                }
            }
        }
        if let Some(size) = refused.filter(|&size| size > self.top()) {
            series.stopped = Some((size, Failure::Refused));
        }
    }

    /// Measures those of `sizes` that lie within the curve, below a point of at most `most_steps`.
    fn probe(&mut self, sizes: impl IntoIterator<Item = u64>, most_steps: u64) {
        for size in sizes {
            let above = self.measured.range(size..).next();
            if above.is_some_and(|(&next, &(_, steps))| next != size && steps <= most_steps) {
                // A probe that fails only leaves a gap.
                self.sample(size).ok();
            }
        }
    }

    /// Measures the sizes that may turn a doubtful order into a certain one.
    fn refine(&mut self, may_go_further: bool) {
        if may_go_further {
            self.go_further();
        }
        let top = self.top();
        if top <= SHORT {
            let upper_half = (8..16).map(|sixteenths| top * sixteenths / 16);
            self.probe(upper_half, self.bench.step_limit());
        }
        if self.has_varied || self.sampling == Sampling::Search {
            return;
        }
        // A routine that divides by 3 follows a formula at the multiples or the powers of 3.
        let mut divisors = self.bench.constants.clone();
        divisors.retain(|divisor| (3..=LARGEST_DIVISOR).contains(divisor));
        for divisor in divisors {
            let multiples = (1..=8).map(|times| times * divisor);
            let powers = (2..=top.max(1).ilog(divisor)).map(|power| divisor.pow(power));
            let sizes = multiples.chain(powers).chain([top / 4 / divisor * divisor]);
            self.probe(sizes.filter(|&size| size > 0), self.bench.step_limit());
        }
    }

    fn go_further(&mut self) {
        let furthest = match self.family.lengths {
            0 => FURTHEST_NUMBER,
            _ => FURTHEST_LENGTH,
        };
        let affordable = self.bench.step_limit() / 2;
        let top = self.top();
        for size in rungs(furthest).filter(|&size| size > top) {
            let before = self.bench.work();
            match self.sample(size) {
                Ok(_) | Err(Failure::NoSuchSize | Failure::Refused) => {}
                Err(_) => return,
            }
            if self.bench.work() - before > affordable || self.uncertainty > TOO_UNCERTAIN {
                return;
            }
        }
    }

    fn sample(&mut self, size: u64) -> Result<Point, Failure> {
        let input = self.family.member(size);
        let mut point = self.bench.run(&input, self.bench.step_limit())?;
        let mut count = point.count as f64;
        if self.sampling == Sampling::Search {
            let summit = climb::from(self.bench, input, point, self.bench.step_limit());
            if let Some(failure) = summit.too_long {
                return Err(failure);
            }
            point = summit.point;
            count = point.count as f64;
        } else if self.family.shape == Shape::Random && (self.has_varied || size <= VARIES_BY) {
            count = self.mean(point);
        }
        let steps = point.metric(Metric::Steps);
        self.measured.insert(size, (count, steps));
        Ok(point)
    }

    /// The mean count of random inputs of the size of `first`.
    fn mean(&mut self, first: Point) -> f64 {
        let mut counts = vec![first.count as f64];
        let mut family = self.family.clone();
        let allowance = self.bench.spare_steps() * 4;
        let budget = self.bench.work() + allowance;
        let is_cheap = first.metric(Metric::Steps) <= allowance;
        while is_cheap && self.bench.work() < budget && !is_mean_known(&counts) {
            family.seed = family.seed.wrapping_add(1);
            match self
                .bench
                .run(&family.member(first.size), self.bench.step_limit())
            {
                Ok(point) => counts.push(point.count as f64),
                Err(_) => break,
            }
        }
        self.has_varied |= counts.iter().any(|&count| count != counts[0]);
        self.uncertainty = uncertainty(&counts);
        mean(&counts)
    }
}

fn mean(counts: &[f64]) -> f64 {
    counts.iter().sum::<f64>() / counts.len() as f64
}

/// The standard error of the mean, as a share of it. One count alone shows none.
fn uncertainty(counts: &[f64]) -> f64 {
    let samples = counts.len() as f64;
    let mean = mean(counts);
    let squares: f64 = counts.iter().map(|count| (count - mean).powi(2)).sum();
    (squares / samples / (samples - 1.0).max(1.0)).sqrt() / mean.max(1.0)
}

fn is_mean_known(counts: &[f64]) -> bool {
    // Small counts agree by chance, so more of them must.
    let fewest = FEWEST_SAMPLES * if mean(counts) < 100.0 { 4 } else { 1 };
    counts.len() >= MOST_SAMPLES || (counts.len() >= fewest && uncertainty(counts) <= MEAN_ERROR)
}
