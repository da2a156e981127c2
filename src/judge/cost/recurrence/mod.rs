//! The recurrence that a recursive routine's calls follow, and the order that solves it.
//!
//! Small runs are watched call by call. A recurrence is reported only if every call that is not a
//! base case follows it, with work of its own that depends on nothing but its size.

mod calls;
mod division;

use std::collections::BTreeMap;

use smol_str::SmolStr;

use self::calls::{Call, Run};
pub(super) use self::calls::{Recursive, recursive_routine};
use self::division::Division;
use super::bench::Bench;
use super::family::Family;
use super::fit::{self, Counts, Fit};
use super::{Count, Order};
use crate::judge::Metric;

const SIZES: [u64; 17] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 16, 24, 32, 48, 64];

/// Watching is slow, so no larger size follows a run of this many steps, and none takes more than
/// the next constant.
const LONG_RUN: u64 = 15_000;
const LONGEST_RUN: u64 = 120_000;

/// Calls up to this size may be base cases, or close enough to them to break the pattern.
const SMALL: i64 = 4;

#[derive(Clone, Debug, PartialEq)]
pub struct Recurrence {
    /// The routine that recurs, which the one measured may only call.
    pub routine: SmolStr,
    /// `T(n) = 2T(n/2) + Θ(n)`
    pub equation: String,
    /// The order of the whole run, if the recurrence settles it.
    pub(super) order: Option<Order>,
}

pub(super) fn find(bench: &mut Bench, family: &Family, largest: u64) -> Option<Recurrence> {
    let recursive = bench.recursive.clone()?;
    if *bench.count() == Count::Metric(Metric::Depth) {
        return None;
    }
    let mut runs: Vec<Run> = Vec::new();
    for size in SIZES.into_iter().filter(|&size| size <= largest) {
        match Run::watch(bench, &family.member(size), recursive.span, LONGEST_RUN) {
            Ok(run) => runs.push(run),
            Err(failure) if failure.is_limit() => break,
            Err(_) => {}
        }
        if runs.last().is_some_and(|run| run.steps > LONG_RUN) {
            break;
        }
    }
    runs.retain(|run| run.calls.len() > 1);
    let [.., before, last] = &runs[..] else {
        return None;
    };
    if runs.iter().any(|run| run.entries != 1) {
        return None;
    }
    let mut measures = Measure::candidates(&runs).into_iter();
    let in_one_size = measures.find_map(|measure| in_one_size(&runs, measure));
    let (equation, order) = match in_one_size {
        Some(found) => found,
        None => (in_parameters(&runs, &recursive.parameters)?, None),
    };
    Some(Recurrence {
        routine: recursive.name,
        equation,
        order: order.filter(|_| before.outside == last.outside),
    })
}

/// A way to tell the size of a call: one argument, or the input's size, perhaps less another.
/// `rgt - lft + 1` and `n - i + 1` are such.
#[derive(Clone, Copy)]
struct Measure {
    plus: Option<usize>,
    minus: Option<usize>,
    offset: i64,
}

impl Measure {
    fn of(self, call: &Call, run: &Run) -> i64 {
        let plus = self.plus.map_or(run.size as i64, |at| call.arguments[at]);
        let minus = self.minus.map_or(0, |at| call.arguments[at]);
        plus.saturating_sub(minus).saturating_add(self.offset)
    }

    /// The measures by which the outermost call has the size of the input, in every run.
    fn candidates(runs: &[Run]) -> Vec<Measure> {
        let count = runs[0].calls[0].arguments.len();
        let choices = || std::iter::once(None).chain((0..count).map(Some));
        let mut measures = Vec::new();
        for minus in choices() {
            for plus in choices().filter(|&plus| plus != minus) {
                for offset in -1..=1 {
                    measures.push(Measure {
                        plus,
                        minus,
                        offset,
                    });
                }
            }
        }
        let fits = |measure: &Measure, run: &Run| measure.of(&run.calls[0], run) == run.size as i64;
        measures.retain(|measure| runs.iter().all(|run| fits(measure, run)));
        measures
    }
}

fn in_one_size(runs: &[Run], measure: Measure) -> Option<(String, Option<Order>)> {
    let mut splits = Vec::new();
    let largest = runs.last()?.size as i64;
    // A steep recursion reaches few sizes, and three of them are needed to see its pattern.
    let mut largest_base = SMALL.min(largest - 3);
    for run in runs {
        for call in &run.calls {
            let size = measure.of(call, run);
            let children = call.children.iter();
            let mut parts: Vec<i64> = children
                .map(|&at| measure.of(&run.calls[at], run))
                .collect();
            parts.sort_unstable_by(|one, other| other.cmp(one));
            match parts.first() {
                None => largest_base = largest_base.max(size),
                Some(&part) if part >= size => return None,
                Some(_) => splits.push((size, parts)),
            }
        }
    }
    if largest_base > SMALL.max(largest / 4) {
        return None;
    }
    splits.retain(|&(size, _)| size > largest_base);
    splits.sort_unstable();
    splits.dedup();
    let division = Division::of(&splits)?;
    let own = fit::fit(&own_work(runs, measure)?, Counts::Single, None);
    let is_free = own.formula.as_ref().is_some_and(fit::Formula::is_zero);
    let order = division.solve(own.order?, is_free);
    Some((format!("T(n) = {division}{}", own_term(&own)?), order))
}

/// The most that a call of each size counts apart from its own calls. There is no such curve if
/// calls of one size do more in a larger run, as when each of them copies the whole array.
fn own_work(runs: &[Run], measure: Measure) -> Option<Vec<(u64, f64)>> {
    let mut first_seen = BTreeMap::new();
    let mut curve = BTreeMap::new();
    for run in runs {
        let mut most: BTreeMap<(i64, bool), u64> = BTreeMap::new();
        for call in &run.calls {
            let kind = (measure.of(call, run), call.children.is_empty());
            let own = most.entry(kind).or_default();
            *own = call.own.max(*own);
        }
        for ((size, is_base), own) in most {
            let first = *first_seen.entry((size, is_base)).or_insert(own);
            if 2 * own > 3 * first + 4 {
                return None;
            }
            if !is_base && size > 0 {
                let highest = curve.entry(size as u64).or_insert(0.0);
                *highest = f64::max(*highest, own as f64);
            }
        }
    }
    Some(curve.into_iter().collect())
}

fn own_term(own: &Fit) -> Option<String> {
    Some(match &own.formula {
        Some(formula) if formula.is_zero() => String::new(),
        Some(formula) if formula.is_general() => format!(" + {}", formula.write("n")),
        _ => format!(" + Θ({})", own.order?),
    })
}

/// A recurrence over several parameters, each of which moves by a fixed amount:
/// `T(i, j) = T(i-1, j) + T(i, j-1) + Θ(1)`.
fn in_parameters(runs: &[Run], names: &[SmolStr]) -> Option<String> {
    let mut pattern: Option<Vec<Vec<i64>>> = None;
    for run in runs {
        for call in run.calls.iter().filter(|call| !call.children.is_empty()) {
            let children = call.children.iter();
            let moves: Vec<_> = children.map(|&at| call.move_to(&run.calls[at])).collect();
            if *pattern.get_or_insert_with(|| moves.clone()) != moves {
                return None;
            }
        }
    }
    let most_own = |run: &Run| run.calls.iter().map(|call| call.own).max();
    if most_own(runs.last()?) > most_own(&runs[runs.len() / 2 - 1]) {
        return None;
    }
    let pattern = pattern?;
    let write = |offsets: &[i64]| {
        let moving = (0..offsets.len()).filter(|&at| pattern.iter().any(|each| each[at] != 0));
        let arguments = moving.map(|at| match offsets[at] {
            0 => names[at].to_string(),
            offset => format!("{}{offset:+}", names[at]),
        });
        format!("T({})", arguments.collect::<Vec<_>>().join(", "))
    };
    if pattern
        .iter()
        .any(|offsets| offsets.iter().all(|&by| by == 0))
    {
        return None;
    }
    let calls = pattern.chunk_by(Vec::eq).map(|equal| match equal {
        [offsets] => write(offsets),
        _ => format!("{}{}", equal.len(), write(&equal[0])),
    });
    let calls: Vec<String> = calls.collect();
    let unmoved = write(&vec![0; names.len()]);
    Some(format!("{unmoved} = {} + Θ(1)", calls.join(" + ")))
}
