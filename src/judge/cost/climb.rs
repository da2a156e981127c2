//! Searches the inputs of one size for a costlier one, by small changes that are kept unless they
//! lower the count.

use super::bench::{Bench, Failure};
use super::family::{Elements, Input};
use super::report::Point;

const TRIES_FOR_NUMBERS: u64 = 100;
const TRIES_FOR_EACH_ELEMENT: u64 = 40;

/// The budget is not applied to so few tries of numbers, whose costly cases are often rare.
const FEWEST_TRIES: u64 = 30;

pub(super) struct Summit {
    /// The costliest input found, which is the first unless another costs more.
    pub input: Input,
    pub point: Point,
    /// Set if an input passed the step limit, and so may have been costlier.
    pub too_long: Option<Failure>,
}

/// Each run may take so many `steps`.
pub(super) fn from(bench: &mut Bench, start: Input, point: Point, steps: u64) -> Summit {
    let mut random = fastrand::Rng::with_seed(bench.seed() ^ start.size);
    let mut elements = bench.elements(&start);
    let mut numbers = start.numbers.clone();
    let tries = TRIES_FOR_NUMBERS + TRIES_FOR_EACH_ELEMENT * elements.len() as u64;
    let budget = bench.work() + bench.spare_steps() * 2;
    let mut best = Summit {
        input: start,
        point,
        too_long: None,
    };
    for tried in 0..tries {
        let mut changed_elements = elements.clone();
        let mut changed_numbers = numbers.clone();
        let size = best.input.size as i64;
        if !numbers.is_empty() && (elements.is_empty() || random.u8(..4) == 0) {
            change_numbers(&mut changed_numbers, size, &mut random);
        } else if !elements.is_empty() {
            change_elements(&mut changed_elements, size, &mut random);
        }
        let changed = Input {
            numbers: changed_numbers.clone(),
            elements: Elements::Listed(changed_elements.clone()),
            ..best.input.clone()
        };
        match bench.run(&changed, steps) {
            Ok(point) if point.count >= best.point.count => {
                elements = changed_elements;
                numbers = changed_numbers;
                if point.count > best.point.count {
                    best.input = changed;
                    best.point = point;
                }
            }
            Err(Failure::Cancelled) => break,
            Err(failure) if failure.is_limit() => best.too_long = Some(failure),
            Ok(_) | Err(_) => {}
        }
        let has_tried_enough =
            tried >= FEWEST_TRIES || !elements.is_empty() || best.too_long.is_some();
        if bench.work() > budget && has_tried_enough {
            break;
        }
    }
    best
}

/// Every number stays between 1 and the size, and most are near the size.
fn change_numbers(numbers: &mut [i64], size: i64, random: &mut fastrand::Rng) {
    for _ in 0..random.usize(1..=numbers.len()) {
        let lowest = match random.u8(..3) {
            0 => 1,
            1 => size - size / 2,
            _ => size - size / 8,
        };
        numbers[random.usize(..numbers.len())] = random.i64(lowest..=size);
    }
}

fn change_elements(elements: &mut [i64], size: i64, random: &mut fastrand::Rng) {
    let one = random.usize(..elements.len());
    let other = random.usize(..elements.len());
    match random.u8(..4) {
        0 => elements[one] = random.i64(1..=size),
        1 => elements[one.min(other)..=one.max(other)].rotate_left(1),
        _ => elements.swap(one, other),
    }
}
