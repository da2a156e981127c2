//! `ddlang cost`

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::PathBuf;

use clap::Args;
use clap::builder::styling::{AnsiColor, Style};
use clap::builder::{PossibleValue, TypedValueParser};
use serde_json::{Map, Value, json};

use super::arguments::{self, Format, RunLimits, Shared, say, values};
use super::columns::{Cell, Table};
use super::console::{Console, Stream};
use super::inputs::{self, Context};
use super::reporter::report_errors;
use super::{Command, CommandResult, Status};
use crate::check::{Program, RoutineId};
use crate::diagnostic::nearest_name;
use crate::diagnostic::render::one_line;
use crate::judge::cost::{self, Count, Order, Report, Series, Settings, Shape, Subject};
use crate::text;
use crate::text::{Lang, Text};

const PLOT_LINES: usize = 18;
const SERIES_COLORS: [AnsiColor; 4] = [
    AnsiColor::Green,
    AnsiColor::Red,
    AnsiColor::Blue,
    AnsiColor::Yellow,
];
const MOST_ROUTINES_LISTED: usize = 20;

#[derive(Args)]
pub struct Cost {
    #[command(flatten)]
    program: arguments::Program,

    #[arg(value_name = say("ROUTINE", "RUTINA"))]
    #[arg(help = say("The routine to measure", "La rutina a medir"))]
    routine: String,

    #[arg(long, value_parser = CountParser)]
    #[arg(help = say("What to count", "Qué contar"))]
    count: Option<Count>,

    #[arg(long, value_parser = values::one_of(Shape::USUAL.map(|shape| (shape.name(), shape))))]
    #[arg(help = say("Only this kind of input", "Sólo esta clase de entrada"))]
    input: Vec<Shape>,

    #[arg(short, long, allow_hyphen_values = true, value_name = say("TEXT", "TEXTO"), help = say(
        "Measure this call instead, where `$n` is the size and `$a` an array of that size",
        "Mide esta llamada, donde `$n` es el tamaño y `$a` un arreglo de ese tamaño",
    ))]
    entry: Option<String>,

    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = values::positive_parser())]
    #[arg(help = say("The largest input", "La entrada más grande"))]
    max_size: Option<u64>,

    #[arg(long, value_name = "N", value_parser = values::count_parser())]
    #[arg(help = say("The seed of the random inputs", "La semilla de las entradas al azar"))]
    seed: Option<u64>,

    #[command(flatten)]
    limits: RunLimits,
}

/// Takes a count, some of which have an argument, and lists their forms in the help.
#[derive(Clone)]
struct CountParser;

impl TypedValueParser for CountParser {
    type Value = Count;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Count, clap::Error> {
        let parse = |written: &str| {
            Count::parse(written).ok_or(say(
                "a count such as `steps`, `element-comparisons`, `line:7` or `assignments:t`",
                "una cuenta como `steps`, `element-comparisons`, `line:7` o `assignments:t`",
            ))
        };
        parse.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Count::forms().map(PossibleValue::new)))
    }
}

impl Command for Cost {
    const FORMATS: &[Format] = &[Format::Human, Format::Short, Format::Csv, Format::Json];

    fn paths(&self) -> &[PathBuf] {
        std::slice::from_ref(&self.program.file)
    }

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let input = inputs::read(&self.program.file)?;
        let analysis = Context::load(shared)?.analyze(input.source);
        let Some(program) = analysis.program() else {
            return Err(inputs::only_for_ddlang("ddlang cost"));
        };
        let routine = find_routine(program, &self.routine)
            .map_err(|reason| inputs::no_code(&analysis).unwrap_or(reason))?;
        let errors = program.blocking_errors(routine);
        if !errors.is_empty() {
            let sources = &program.sources;
            return Ok(report_errors(
                shared.format,
                errors,
                sources,
                &mut console.err,
            ));
        }
        let report = cost::measure(program, routine, &self.settings(), &|| false)?;
        let out = &mut console.out;
        match shared.format {
            Format::Csv => out.write(report.csv()),
            Format::Json => out.json(&as_json(&report, console.lang)),
            Format::Short => {
                for verdict in report.all_series().map(Series::verdict) {
                    out.say(&text!(
                        "{verdict} (measured)",
                        "{verdict} (medido)",
                        verdict
                    ));
                }
            }
            _ => show(&report, out),
        }
        Ok(Status::Success)
    }
}

impl Cost {
    fn settings(&self) -> Settings {
        let defaults = Settings::default();
        let is_wanted = |shape: &Shape| self.input.contains(shape);
        Settings {
            count: self.count.clone().unwrap_or(defaults.count),
            shapes: Shape::USUAL.into_iter().filter(is_wanted).collect(),
            max_size: self.max_size,
            seed: self.seed.unwrap_or(defaults.seed),
            limits: self.limits.or(defaults.limits),
            call: self.entry.clone(),
            reference: None,
        }
    }
}

/// In notes a name may be defined several times; the last attempt is meant.
fn find_routine(program: &Program, name: &str) -> Result<RoutineId, Text> {
    let is_measurable = |&id: &RoutineId| {
        let has_body = program
            .declaration(id)
            .is_some_and(|decl| decl.body.is_some());
        has_body && program.as_written(id) == id && !program[id].span.file.is_library()
    };
    let routines: Vec<RoutineId> = program.routine_ids().filter(is_measurable).collect();
    if let Some(&routine) = routines.iter().rfind(|&&id| program[id].name == name) {
        return Ok(routine);
    }
    let names: Vec<&str> = routines
        .iter()
        .map(|&id| program[id].name.as_str())
        .collect();
    let listed = names[..names.len().min(MOST_ROUTINES_LISTED)].join(", ");
    Err(match nearest_name(name, names) {
        Some(meant) => text!(
            "there is no routine `{name}`; did you mean `{meant}`?",
            "no existe la rutina `{name}`; ¿quisiste decir `{meant}`?"
        ),
        None if listed.is_empty() => {
            Text::fixed("the file has no routines", "el archivo no tiene rutinas")
        }
        None => text!(
            "there is no routine `{name}`; the file has {listed}",
            "no existe la rutina `{name}`; el archivo tiene {listed}"
        ),
    })
}

fn show(report: &Report, out: &mut Stream) {
    let lang = out.style.lang;
    out.say(&report.call_line());
    out.line("");
    table(report, lang).write(out);
    out.line("");
    let width = out.page_width();
    let plot = report.plot(width, PLOT_LINES, lang);
    for strokes in [plot, report.legend(width, lang)].concat() {
        for stroke in strokes {
            let style = match stroke.series {
                Some(series) => SERIES_COLORS[series % SERIES_COLORS.len()].on_default(),
                None => Style::new(),
            };
            out.write(out.paint(style, &one_line(&stroke.text)));
        }
        out.line("");
    }
}

/// A row for each size, and a column for each series.
fn table(report: &Report, lang: Lang) -> Table {
    let mut headings = vec!["n".to_owned()];
    for series in &report.series {
        let title = match series.subject {
            Subject::Size => report.count.title(),
            _ => series.title(),
        };
        headings.push(title.get(lang).to_owned());
    }
    let mut table = Table::new(headings);
    let points = report.series.iter().flat_map(|series| &series.points);
    let sizes: BTreeSet<u64> = points.map(|point| point.size).collect();
    for size in sizes {
        let mut row = vec![Cell::plain(size)];
        for series in &report.series {
            row.push(
                match series.points.iter().find(|point| point.size == size) {
                    Some(point) => Cell::plain(point.count),
                    None => Cell::plain(""),
                },
            );
        }
        table.push(row);
    }
    table
}

fn as_json(report: &Report, lang: Lang) -> Value {
    let series = report.all_series();
    let worst = report.worst.as_ref().map(|worst| {
        json!({
            "measured_order": worst.order.map(|order| order.to_string()),
            "call": worst.call,
            "n": worst.size,
            "count": worst.count,
        })
    });
    json!({
        "routine": report.routine,
        "example": report.example,
        "count": report.count.name(),
        "series": series.map(|series| series_json(report, series, lang)).collect::<Value>(),
        "worst": worst,
    })
}

fn series_json(report: &Report, series: &Series, lang: Lang) -> Value {
    let mut points = Vec::new();
    for point in &series.points {
        let mut fields = Map::new();
        fields.insert("n".to_owned(), point.size.into());
        for (name, count) in report.columns(point) {
            fields.insert(name, count.into());
        }
        points.push(fields);
    }
    let held: Option<Value> = match &series.subject {
        Subject::Alone { held, .. } => Some(
            held.iter()
                .map(|(name, size)| (name.as_str(), *size))
                .collect(),
        ),
        _ => None,
    };
    let formula = series.formula.as_ref();
    let condition = formula.and_then(|formula| formula.condition("n"));
    json!({
        "input": series.name(),
        "held": held,
        "measured_order": series.order.map(|order| order.to_string()),
        "exponent": series.order.and_then(Order::exponent).map(number),
        "log_power": series.order.and_then(Order::log_power),
        "base": series.order.and_then(Order::base).map(number),
        "formula": formula.map(|formula| formula.write("n")),
        "formula_for": condition.map(|sizes| sizes.get(Lang::En).to_owned()),
        "recurrence": series.recurrence.as_ref().map(|recurrence| &recurrence.equation),
        "stopped": series.ending().map(|ending| ending.get(lang).to_owned()),
        "points": points,
    })
}

/// A whole number is written without a point.
fn number(value: f64) -> Value {
    match value.fract() == 0.0 {
        true => (value as i64).into(),
        false => value.into(),
    }
}
