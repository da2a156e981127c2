//! Decides what the numbers among the parameters are, and which quantities are sizes of their own.

use super::Formula;
use super::bench::Bench;
use super::family::{Alone, Family, Shape, Variable};
use super::ladder::{self, Reach, Sampling};
use super::report::{Series, Subject};
use crate::inputs::Placement;
use crate::judge::Metric;

/// A family grows if its larger member takes more steps than its smaller.
const SMALLER: u64 = 4;
const LARGER: u64 = 8;

/// A run that only shows whether the work grows is given up after this many steps.
const MOST_STEPS: u64 = 200_000;

/// No more placements of the numbers than this are tried.
const MOST_TRIED: usize = 256;

/// The size at which a quantity is held while another grows.
const HELD: u64 = 8;

/// A number that must stay within an array grows this far, in an array of the next length.
const WITHIN: u64 = 32;
const LONG_ENOUGH: u64 = 256;

/// A quantity is a size if the steps rise by this factor when it does.
const RISE: f64 = 1.3;

/// The steps of a member, or the most if they pass a limit; none if it fails.
fn steps(bench: &mut Bench, family: &Family, size: u64) -> Option<u64> {
    let limit = bench.step_limit().min(MOST_STEPS);
    match bench.run(&family.member(size), limit) {
        Ok(point) => Some(point.metric(Metric::Steps)),
        Err(failure) => failure.is_limit().then_some(u64::MAX),
    }
}

/// The steps of the larger member, if the family grows.
fn growth(bench: &mut Bench, family: &Family) -> Option<u64> {
    let smaller = steps(bench, family, SMALLER)?;
    steps(bench, family, LARGER).filter(|&larger| larger > smaller)
}

/// The guessed family if its work grows, and otherwise the placing of the numbers that does most.
pub(super) fn place_numbers(bench: &mut Bench) -> Family {
    let guess = bench.guess.clone();
    let shapes = Shape::USUAL.map(|shape| guess.with_shape(shape));
    let grows = shapes.iter().any(|family| growth(bench, family).is_some());
    let mut best = guess;
    if !grows {
        let mut most = None;
        for family in placings(&best) {
            let steps = growth(bench, &family);
            // Positions beyond an end gain a step or two, and are taken only for much more.
            if steps > most.map(|most: u64| most.saturating_mul(3)) {
                most = steps;
                best = family;
            }
        }
    }
    raise_other_sizes(bench, &mut best);
    best
}

/// Every way to place the numbers, those within the collections first.
fn placings(family: &Family) -> Vec<Family> {
    use Placement::{BeforeLast, Beyond, First, Last, Middle, Zero};
    let mut families = vec![family.clone()];
    for number in 0..family.placements.len() {
        let moved = [First, Last, BeforeLast, Middle, Zero, Beyond]
            .into_iter()
            .flat_map(|placement| {
                let earlier = families.iter();
                earlier.map(move |family| family.with_placement(number, placement))
            });
        families = moved.collect();
        families.sort_by_key(|family| {
            let placements = family.placements.iter();
            placements
                .filter(|each| !matches!(each, First | Last))
                .count()
        });
        families.truncate(MOST_TRIED);
    }
    families
}

/// A number that was left at 1 is a size too, if that adds much to the work.
fn raise_other_sizes(bench: &mut Bench, family: &mut Family) {
    for number in 0..family.placements.len() {
        if family.placements[number] == Placement::First {
            let raised = family.with_placement(number, Placement::Last);
            let to_beat = growth(bench, family).map(|steps| (steps as f64 * RISE) as u64);
            if growth(bench, &raised) > to_beat {
                *family = raised;
            }
        }
    }
}

/// A series for each size, with the others held. There are none unless there are two sizes.
pub(super) fn vary_separately(bench: &mut Bench, family: &Family, reach: &Reach) -> Vec<Series> {
    let numbers = 0..family.placements.len();
    let numbers = numbers.filter(|&number| family.placements[number] == Placement::Last);
    let lengths = (0..family.lengths).map(Variable::Length);
    let variables: Vec<Variable> = lengths.chain(numbers.map(Variable::Number)).collect();
    if variables.len() < 2 {
        return Vec::new();
    }
    let sizes = variables.iter();
    let sizes: Vec<Alone> = sizes
        .filter_map(|&each| as_size(bench, family, each))
        .collect();
    if sizes.len() < 2 {
        return Vec::new();
    }
    let measure = |&alone: &Alone| {
        let others = sizes
            .iter()
            .filter(|other| other.variable != alone.variable);
        let held = others.map(|other| match other.variable {
            Variable::Length(_) => (bench.name_of(other.variable), alone.held_length),
            Variable::Number(_) => (bench.name_of(other.variable), alone.held_number),
        });
        let subject = Subject::Alone {
            name: bench.name_of(alone.variable),
            held: held.collect(),
        };
        let reach = match alone.held_length {
            LONG_ENOUGH => &Reach {
                largest: WITHIN.min(reach.largest),
                may_go_further: false,
            },
            _ => reach,
        };
        let family = family.with_alone(alone);
        let mut series = ladder::measure(bench, &family, subject, Sampling::Member, reach);
        if alone.held_length == LONG_ENOUGH {
            series.order = series
                .order
                .or(series.formula.as_ref().and_then(Formula::positive_order));
        }
        series
    };
    let mut series: Vec<Series> = sizes.iter().map(measure).collect();
    series.retain(|series| !series.is_cut_short());
    series
}

/// How to hold the other variables so that the work grows with this one, if it does.
fn as_size(bench: &mut Bench, family: &Family, variable: Variable) -> Option<Alone> {
    let held_lengths = match variable {
        Variable::Number(_) if family.lengths > 0 => &[HELD, LONG_ENOUGH][..],
        _ => &[HELD],
    };
    let mut ways = held_lengths.iter().map(|&held_length| Alone {
        variable,
        held_length,
        held_number: HELD,
    });
    ways.find(|&alone| {
        let family = family.with_alone(alone);
        let counts = [HELD, WITHIN / 2, WITHIN].map(|size| steps(bench, &family, size));
        let [Some(first), Some(middle), Some(last)] = counts else {
            return false;
        };
        last as f64 > RISE * first as f64 && (last > middle || last == u64::MAX)
    })
}
