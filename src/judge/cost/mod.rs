//! Counts a routine's operations over growing inputs, and names the order that fits them best.

mod fit;
mod inputs;
mod plot;
mod report;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use fit::Order;
pub use inputs::Shape;
pub use plot::Stroke;
pub use report::{Point, Report, Series};

use self::inputs::Inputs;
use super::drive::{SLICE, compile, run_to_end};
use super::{Metric, TEST_LIMITS};
use crate::check::{self, Options, Program, RoutineId};
use crate::diagnostic::{Code, Diagnostic, render};
use crate::runtime::{self, Limits, Machine, Mode, Status, Stops};
use crate::text::{FileId, SourceFile, Span, Text};
use crate::{syntax, text};

/// If a run stops below this size, every size before it is measured: such a curve is steep.
const STEEP_BELOW: u64 = 32;

/// The size of the call that is shown as an example. Smaller inputs may fail a precondition, and
/// are passed over.
const EXAMPLE_SIZE: u64 = 4;

#[derive(Clone, Debug)]
pub struct Settings {
    pub metric: Metric,
    pub shapes: Vec<Shape>,
    pub max_size: u64,
    pub seed: u64,
    /// The limits of each run. The first size that passes one ends its series.
    pub limits: Limits,
    /// An entry to run instead of a call made from the header, with `$n` for the size and `$a` for
    /// an array.
    pub call: Option<String>,
}

impl Default for Settings {
    fn default() -> Settings {
        let limits = Limits {
            steps: Some(5_000_000),
            ..TEST_LIMITS
        };
        Settings {
            metric: Metric::Steps,
            shapes: Shape::ALL.to_vec(),
            max_size: 1024,
            seed: 1,
            limits,
            call: None,
        }
    }
}

/// Measures `routine`, or says why it cannot be measured.
pub fn measure(
    program: &Program,
    routine: RoutineId,
    settings: &Settings,
    cancel: &AtomicBool,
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
    let inputs = Inputs::new(program, routine, settings)?;
    let body = program
        .declaration(routine)
        .map_or(program[routine].span, |declaration| declaration.span);
    let bench = Bench {
        program,
        body,
        inputs: &inputs,
        settings,
        cancel,
    };
    let shapes = if inputs.have_shapes() {
        settings.shapes.iter().copied().map(Some).collect()
    } else {
        vec![None]
    };
    let series: Vec<Series> = shapes
        .into_iter()
        .map(|shape| bench.series(shape))
        .collect();
    if series.iter().all(|series| series.points.is_empty()) {
        let example = inputs.example(EXAMPLE_SIZE);
        let stopped = series.first().and_then(|series| series.stopped.clone());
        let why = stopped.map(|(_, error)| error.message).unwrap_or_default();
        return Err(inputs::with_advice(&text!(
            "`{example}` fails: {why}",
            "`{example}` falla: {why}",
            why
        )));
    }
    let name = program[routine].name.to_string();
    Ok(Report {
        routine: name,
        example: inputs.example(EXAMPLE_SIZE),
        metric: settings.metric,
        series,
    })
}

struct Bench<'b> {
    program: &'b Program,
    body: Span,
    inputs: &'b Inputs,
    settings: &'b Settings,
    cancel: &'b AtomicBool,
}

impl Bench<'_> {
    fn series(&self, shape: Option<Shape>) -> Series {
        let mut series = Series {
            shape,
            points: Vec::new(),
            order: None,
            stopped: None,
        };
        self.extend(&mut series, ladder(self.settings.max_size));
        let end = series
            .stopped
            .as_ref()
            .map_or(self.settings.max_size, |(size, _)| *size);
        if end <= STEEP_BELOW && !series.points.is_empty() {
            let measured: Vec<u64> = series.points.iter().map(|point| point.size).collect();
            let between = (measured[0]..end).filter(|size| !measured.contains(size));
            self.extend(&mut series, between);
            series.points.sort_by_key(|point| point.size);
        }
        series.order = fit::best_order(&series.curve(self.settings.metric));
        series
    }

    fn extend(&self, series: &mut Series, sizes: impl Iterator<Item = u64>) {
        let shape = series.shape.unwrap_or(Shape::Random);
        for size in sizes.filter(|&size| self.inputs.allow(size)) {
            let Some(entry) = self.inputs.entry(size, shape) else {
                return;
            };
            match self.point(size, entry) {
                None => return,
                Some(Ok(point)) => series.points.push(point),
                Some(Err(_))
                    if series.points.is_empty()
                        && size < EXAMPLE_SIZE.min(self.settings.max_size) => {}
                Some(Err(error)) => {
                    series.stopped = Some((size, error));
                    return;
                }
            }
        }
    }

    /// Measures one entry; none if the work was cancelled.
    fn point(&self, size: u64, entry: String) -> Option<Result<Point, Diagnostic>> {
        let code = match self.compile(entry) {
            Ok(code) => code,
            Err(error) => return Some(Err(*error)),
        };
        let stop = || self.cancel.load(Ordering::Relaxed);
        // Building the input is no part of the routine's cost.
        let mut inside = code.steps();
        inside.retain(|&step| self.body.contains(step));
        let stops = Stops {
            depth: None,
            breakpoints: &inside,
            library: false,
        };
        let mut machine = Machine::new(code, self.settings.limits, Mode::Counted);
        let is_inside = |machine: &Machine| {
            let innermost = machine.frame(machine.depth() - 1);
            innermost.is_some_and(|frame| self.body.contains(frame.span))
        };
        while !is_inside(&machine) && machine.run_until(SLICE, &stops) == Status::Paused && !stop()
        {
            machine.take_output();
        }
        let before = machine.counters();
        let entered = machine.status() != Status::Finished;
        run_to_end(&mut machine, &stop, |_| ())?;
        Some(match machine.error() {
            Some(error) => Err(error.clone()),
            None if entered => Ok(Point::between(size, &before, &machine.counters())),
            None => {
                let message = Text::fixed(
                    "no statement of the routine runs",
                    "no se ejecuta ninguna sentencia de la rutina",
                );
                Err(Diagnostic::error(Code::NotImplemented, self.body, message))
            }
        })
    }

    fn compile(&self, entry: String) -> Result<Arc<runtime::Code>, Box<Diagnostic>> {
        let is_given = |id: FileId| id == FileId::MAIN || id.is_with();
        let mut files = self.program.files.clone();
        files.retain(|file| is_given(file.source.id));
        let entry = SourceFile::new(FileId::ENTRY, "-e", entry);
        files.push(Arc::new(syntax::parse_entry(entry)));
        let program = Arc::new(check::check(files, Options::default()));
        let start = program.start.expect("a program with an entry has a start");
        compile(&program, start).map_err(|mut errors| errors.swap_remove(0).into())
    }
}

/// The sizes 1, 2, 3, 4, 6, 8, 12, 16… that are below `last`, and then `last`.
fn ladder(last: u64) -> impl Iterator<Item = u64> {
    let powers = (1..62).flat_map(|power| [1 << power, 3 << (power - 1)]);
    let sizes = std::iter::once(1).chain(powers);
    sizes.take_while(move |&size| size < last).chain([last])
}
