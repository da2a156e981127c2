//! Counts a routine's operations over growing inputs, and names their order only when it is clear.
//!
//! A `Bench` runs the routine on any `Input`. A `Family` has an input of each size, and `ladder`
//! measures one into a [`Series`], whose curve goes to `fit`. `variables` and `worst` choose the
//! families, and `recurrence` watches the calls.

mod bench;
mod bound;
mod climb;
mod count;
mod definition;
mod family;
mod findings;
mod fit;
mod generated;
mod ladder;
mod order;
mod pattern;
mod plot;
mod recurrence;
mod report;
mod variables;
mod worst;

use std::sync::Arc;

pub use bound::{Within, grows_within};
pub use count::Count;
pub use family::Shape;
pub use fit::Formula;
pub use order::Order;
pub use plot::Stroke;
pub use recurrence::Recurrence;
pub use report::{Point, Report, Series, Subject, Worst};

use self::bench::{Bench, Failure};
use self::family::Family;
use self::ladder::{Reach, Sampling};
use super::TEST_LIMITS;
use super::trial::Reference;
use crate::check::{Program, RoutineId};
use crate::diagnostic::render;
use crate::runtime::Limits;
use crate::text;
use crate::text::Text;

/// The size of the call that is shown as an example. Smaller inputs may fail, and are passed over.
const EXAMPLE_SIZE: u64 = 4;

const USUAL_LARGEST: u64 = 1024;

#[derive(Clone, Debug)]
pub struct Settings {
    pub count: Count,
    /// Only these shapes are measured. With none, the usual ones are, and the worst is sought.
    pub shapes: Vec<Shape>,
    /// With none, a series ends at 1024, and its fit looks further if it must.
    pub max_size: Option<u64>,
    pub seed: u64,
    /// The limits of each run. The first size that passes one ends its series.
    pub limits: Limits,
    /// An entry to run instead of a call made from the header, with `$n` for the size and `$a` for
    /// an array.
    pub call: Option<String>,
    /// Gives the header and the precondition that inputs are made for, in place of the routine's.
    pub reference: Option<Reference>,
}

impl Default for Settings {
    fn default() -> Settings {
        let limits = Limits {
            steps: Some(5_000_000),
            ..TEST_LIMITS
        };
        Settings {
            count: Count::STEPS,
            shapes: Vec::new(),
            max_size: None,
            seed: 1,
            limits,
            call: None,
            reference: None,
        }
    }
}

/// Measures `routine`, or says why it cannot be measured.
pub fn measure(
    program: &Arc<Program>,
    routine: RoutineId,
    settings: &Settings,
    stop: &dyn Fn() -> bool,
) -> Result<Report, Text> {
    if let Some(error) = program.blocking_errors(routine).first() {
        let place = render::place(error.span, &program.sources);
        let message = &error.message;
        return Err(text!(
            "mend this first: {place}: {message}",
            "primero corregí esto: {place}: {message}",
            message
        ));
    }
    settings.count.check(program)?;
    let name = program[routine].name.to_string();
    let (program, routine) = match settings.call {
        None if program.is_definition(routine) => definition::instance(program, routine)?,
        _ => (Arc::clone(program), routine),
    };
    let mut bench = Bench::new(&program, routine, settings, stop).map_err(with_advice)?;
    let family = variables::place_numbers(&mut bench);
    let (_, first_call) = example(&bench, &family, &name).map_err(with_advice)?;
    let reach = Reach {
        largest: settings.max_size.unwrap_or(USUAL_LARGEST),
        may_go_further: settings.max_size.is_none(),
    };
    let mut series = usual_series(&mut bench, &family, &settings.shapes, &reach);
    let has_choices = bench.has_elements()
        || family.placements.len() > 1
        || (settings.call.is_none() && !fit::is_steady(&series[0].curve));
    let is_searched = has_choices && settings.shapes.is_empty();
    let worst = is_searched
        .then(|| worst::search(&mut bench, &mut series, &reach))
        .flatten();
    if series.iter().all(|series| series.points.is_empty()) {
        let stopped = series[0].stopped.as_ref();
        let why = match stopped.map_or(&Failure::Refused, |(_, failure)| failure) {
            Failure::Failed(error) => error.message.clone(),
            other => other.predicate(),
        };
        let fails = text!(
            "`{first_call}` fails: {why}",
            "`{first_call}` falla: {why}",
            why
        );
        return Err(with_advice(fails));
    }
    let measured = series[0].family.with_shape(family.shape);
    let (example_size, example) = example(&bench, &measured, &name)?;
    let costliest = worst::costliest(&series).map_or(&family, |series| &series.family);
    Ok(Report {
        routine: name,
        example,
        example_size,
        count: settings.count.clone(),
        alone: variables::vary_separately(&mut bench, costliest, &reach),
        series,
        worst,
    })
}

/// A small member of the family, as source. There is none unless the members differ.
fn example(bench: &Bench, family: &Family, name: &str) -> Result<(u64, String), Text> {
    let sizes = (EXAMPLE_SIZE..=16).chain([32, 64]);
    let written = sizes.map(|size| (size, bench.source(&family.member(size))));
    let mut calls = written.filter(|(_, call)| !call.is_empty());
    let first = calls.next();
    let grows = |(_, first): &(u64, String)| calls.any(|(_, call)| call != *first);
    first.filter(grows).ok_or_else(|| {
        text!(
            "no input of `{name}` can grow",
            "ninguna entrada de `{name}` puede crecer"
        )
    })
}

fn usual_series(bench: &mut Bench, family: &Family, only: &[Shape], reach: &Reach) -> Vec<Series> {
    if !bench.has_elements() {
        let series = ladder::measure(bench, family, Subject::Size, Sampling::Member, reach);
        return vec![series];
    }
    let shapes = if only.is_empty() { &Shape::USUAL } else { only };
    let measure = |&shape: &Shape| {
        let family = family.with_shape(shape);
        ladder::measure(
            bench,
            &family,
            Subject::Shape(shape),
            Sampling::Member,
            reach,
        )
    };
    shapes.iter().map(measure).collect()
}

fn with_advice(problem: Text) -> Text {
    text!(
        "{problem}\nTo choose the call, give `ddlang cost` a pattern such as -e 'f($a, 1, $n)': \
         `$n` is the size, and `$a` an array of that size.",
        "{problem}\nPara elegir la llamada, dale a `ddlang cost` un modelo como -e 'f($a, 1, \
         $n)': `$n` es el tamaño, y `$a` un arreglo de ese tamaño.",
        problem
    )
}
