//! Decides whether a routine's worst case is no worse than a given order, as marking must.

use std::sync::Arc;

use super::{Order, Report, Settings, fit, measure};
use crate::check::{Program, RoutineId};
use crate::judge::trial::Reference;
use crate::runtime::Limits;
use crate::text;
use crate::text::Text;

/// The steps of each run. The larger limit is tried only if the smaller decides nothing.
const STEP_LIMITS: [u64; 2] = [120_000, 1_500_000];

/// A curve with no named order is within a bound if it outgrows it by at most the first factor when
/// the size is multiplied by four, and exceeds it if by at least the second. A logarithm too many
/// gives about 1.25, and a factor of n gives 4.
const WITHIN_DRIFT: f64 = 1.03;
const EXCEEDING_DRIFT: f64 = 2.5;

/// Below this size, lower terms can hide a power of n.
const TELLING_SIZE: u64 = 256;

#[derive(Clone, Debug, PartialEq)]
pub enum Within {
    Yes,
    No {
        /// The order of the worst case, if it has a name.
        measured: Option<Order>,
        /// A small input of the kind that is too slow.
        call: String,
    },
    Unknown(Text),
}

/// The inputs are those of `reference`, if there is one. Steps are counted, so the answer is the
/// same on every machine.
pub fn grows_within(
    program: &Arc<Program>,
    routine: RoutineId,
    reference: Option<&Reference>,
    bound: Order,
    stop: &dyn Fn() -> bool,
) -> Within {
    for steps in STEP_LIMITS {
        let defaults = Settings::default();
        let limits = Limits {
            steps: Some(steps),
            ..defaults.limits
        };
        let settings = Settings {
            limits,
            reference: reference.cloned(),
            ..defaults
        };
        match measure(program, routine, &settings, stop) {
            Ok(report) => {
                if let Some(answer) = decide(&report, bound) {
                    return answer;
                }
            }
            Err(reason) => return Within::Unknown(reason),
        }
    }
    Within::Unknown(text!(
        "its steps follow no clear order, and are too near to {bound} to tell",
        "sus pasos no siguen un orden claro, y están demasiado cerca de {bound} para decidir"
    ))
}

fn decide(report: &Report, bound: Order) -> Option<Within> {
    let first = report.series.first()?;
    let (measured, curve, call, is_complete) = match &report.worst {
        Some(worst) => (worst.order, &worst.curve, &worst.call, worst.is_complete),
        None if report.series.len() == 1 => (first.order, &first.curve, &report.example, true),
        None => return None,
    };
    let drift = fit::drift(curve, bound).filter(|_| fit::is_steady(curve));
    let (exceeds, is_within) = match measured {
        Some(order) => (order > bound, order <= bound),
        None => {
            let is_telling = !bound.is_polynomial() || curve.last()?.0 >= TELLING_SIZE;
            (
                drift? >= EXCEEDING_DRIFT,
                drift? <= WITHIN_DRIFT && is_telling,
            )
        }
    };
    if exceeds {
        let call = call.clone();
        return Some(Within::No { measured, call });
    }
    (is_within && is_complete).then_some(Within::Yes)
}
