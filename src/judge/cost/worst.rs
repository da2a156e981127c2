//! Searches for the worst case.
//!
//! The search is first among families of inputs, since only a family has an order. Then it tries to
//! beat the best family by changing single inputs. If that gains more at each size, the worst case
//! lies outside the families, and its order is not claimed.

use super::bench::Bench;
use super::climb::Summit;
use super::family::{Family, Input, Shape};
use super::ladder::{self, Reach, Sampling};
use super::report::{Point, Series, Subject, Worst};
use super::{climb, fit};
use crate::inputs::Placement;

/// Families are compared at each of these sizes in turn, as far as their runs stay short.
const COMPARED_SIZES: [u64; 4] = [4, 8, 16, 64];

/// Single inputs are searched at the size that is shown, and at a larger one to see the trend.
const SHOWN_SIZES: [u64; 2] = [8, 4];
const LARGER_SIZE: u64 = 24;
const LARGER_NUMBER: u64 = 256;

/// A count must be this many times another to be much worse.
const MUCH_WORSE: f64 = 1.5;

/// The gain of the search must grow by this factor between the two sizes to be a trend.
const TREND: f64 = 1.15;

/// Finds the worst case, and adds its series to `usual` if that tells something new.
pub(super) fn search(bench: &mut Bench, usual: &mut Vec<Series>, reach: &Reach) -> Option<Worst> {
    let mut worst = costliest(usual)?.clone();
    let family = costliest_family(bench, &worst.family, reach.largest);
    if usual.iter().all(|series| series.family != family) {
        let subject =
            Subject::Worst(Some(family.shape).filter(|shape| Shape::UNUSUAL.contains(shape)));
        let found = ladder::measure(bench, &family, subject, Sampling::Member, reach);
        worst = costliest(&[worst, found])?.clone();
    }
    let sizes = SHOWN_SIZES.into_iter().map(|size| size.min(reach.largest));
    let shown = sizes
        .filter_map(|size| Gain::at(bench, &worst.family, size))
        .next()?;
    let mut order = worst.order;
    if is_beaten(bench, &worst, &shown, reach) {
        order = None;
        if !bench.has_elements() {
            let subject = Subject::Worst(None);
            worst = ladder::measure(bench, &worst.family, subject, Sampling::Search, reach);
            order = worst.order;
        }
    }
    let found = Worst {
        order,
        call: bench.source(&shown.input),
        size: shown.input.size,
        count: shown.point.count,
        curve: worst.curve.clone(),
        is_complete: order.is_some() || worst.order.is_none(),
    };
    let usual_worst = costliest(usual)?;
    let is_much_worse = worst.order.is_none() && excess(&worst, usual_worst) > MUCH_WORSE;
    if worst.order != usual_worst.order || is_much_worse {
        // Among several numbers alone, the usual series is only one guess at how they grow.
        if !bench.has_elements() && worst.family.placements.len() > 1 {
            usual.clear();
            worst.subject = Subject::Size;
        }
        usual.push(worst);
    }
    Some(found)
}

/// The series of the highest order or, where that is not known, of the highest counts.
pub(super) fn costliest(series: &[Series]) -> Option<&Series> {
    series.iter().reduce(|best, other| {
        let is_worse = match Option::zip(other.order, best.order) {
            Some((one, another)) if one != another => one > another,
            _ => excess(other, best) > 1.0,
        };
        if is_worse { other } else { best }
    })
}

/// How many times the count of `other` that of `one` is, at the largest size that both reach. A
/// series that the header refuses early is no match for one that goes on.
fn excess(one: &Series, other: &Series) -> f64 {
    match (one.is_cut_short(), other.is_cut_short()) {
        (true, false) => return 0.0,
        (false, true) => return f64::INFINITY,
        _ => {}
    }
    let ratio_at = |&(size, count): &(u64, f64)| {
        let &(_, other_count) = other.curve.iter().find(|&&(other, _)| other == size)?;
        Some((count + 1.0) / (other_count + 1.0))
    };
    one.curve.iter().rev().find_map(ratio_at).unwrap_or(0.0)
}

/// Changes the shape and the place of each number in turn, for as long as the count rises.
fn costliest_family(bench: &mut Bench, start: &Family, largest: u64) -> Family {
    let mut best = start.clone();
    for size in COMPARED_SIZES.into_iter().filter(|&size| size <= largest) {
        let mut highest = count_at(bench, &best, size);
        let mut tried = vec![best.clone()];
        while highest != Some(u64::MAX) {
            let mut others = neighbours(bench, &best, start);
            others.retain(|other| !tried.contains(other));
            if others.is_empty() {
                break;
            }
            for other in others {
                let count = count_at(bench, &other, size);
                if count > highest {
                    highest = count;
                    best = other.clone();
                }
                tried.push(other);
            }
        }
        if highest == Some(u64::MAX) {
            break;
        }
        // A family that only led at a smaller size gives way to the one that is measured already.
        if highest <= count_at(bench, start, size) {
            best = start.clone();
        }
    }
    best
}

fn neighbours(bench: &Bench, family: &Family, start: &Family) -> Vec<Family> {
    let mut neighbours = Vec::new();
    if bench.has_elements() {
        let shapes = Shape::USUAL.into_iter().chain(Shape::UNUSUAL);
        neighbours.extend(shapes.map(|shape| family.with_shape(shape)));
    }
    for (number, &usual) in start.placements.iter().enumerate() {
        let mut placements = vec![usual, Placement::First, Placement::Middle, Placement::Last];
        if usual == Placement::Beyond {
            placements.push(Placement::Zero);
        }
        let moved = placements.into_iter();
        neighbours.extend(moved.map(|placement| family.with_placement(number, placement)));
    }
    neighbours
}

/// None for a run that fails. One that takes too long counts as the most, unless the smallest
/// members take as long: such a family never ends, and has no cost.
fn count_at(bench: &mut Bench, family: &Family, size: u64) -> Option<u64> {
    let steps = bench.spare_steps();
    match bench.run(&family.member(size), steps) {
        Ok(point) => Some(point.count),
        Err(failure) if failure.is_limit() => {
            let mut small = (2..=3).map(|size| bench.run(&family.member(size), steps));
            let never_ends = small.any(|run| run.is_err_and(|failure| failure.is_limit()));
            (!never_ends).then_some(u64::MAX)
        }
        Err(_) => None,
    }
}

/// The costliest input found at one size, against the family's member.
struct Gain {
    input: Input,
    point: Point,
    factor: f64,
}

impl Gain {
    fn at(bench: &mut Bench, family: &Family, size: u64) -> Option<Gain> {
        let member = family.member(size);
        let start = bench.run(&member, bench.spare_steps()).ok()?;
        let Summit { input, point, .. } = climb::from(bench, member, start, bench.spare_steps());
        Some(Gain {
            input,
            point,
            factor: (point.count + 1) as f64 / (start.count + 1) as f64,
        })
    }
}

fn is_beaten(bench: &mut Bench, worst: &Series, shown: &Gain, reach: &Reach) -> bool {
    let size = match bench.has_elements() {
        true => LARGER_SIZE,
        false if !fit::is_steady(&worst.curve) => return true,
        false => LARGER_NUMBER,
    };
    let larger = Gain::at(bench, &worst.family, size.min(reach.largest));
    larger.is_some_and(|gain| gain.factor > MUCH_WORSE && gain.factor > shown.factor * TREND)
}
