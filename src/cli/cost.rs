//! `ddlang cost`

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use clap::builder::styling::{AnsiColor, Style};
use serde_json::{Map, Value, json};

use super::arguments::{Format, Invocation};
use super::console::{Console, Stream};
use super::inputs::{self, Context};
use super::reporter::Reporter;
use super::table::{Cell, Table};
use super::{Outcome, Status};
use crate::check::{Program, RoutineId};
use crate::diagnostic::nearest_name;
use crate::diagnostic::render::one_line;
use crate::judge::Metric;
use crate::judge::cost::{self, Order, Report, Series, Settings, Shape};
use crate::text;
use crate::text::{Lang, Text};

const PLOT_LINES: usize = 22;
const SERIES_COLORS: [AnsiColor; 3] = [AnsiColor::Green, AnsiColor::Red, AnsiColor::Blue];

pub fn cost(invocation: &Invocation, console: &mut Console) -> Outcome {
    let input = inputs::read(&invocation.required::<std::path::PathBuf>("file"))?;
    let analysis = Context::load(&invocation.shared)?.analyze(input.source);
    let program = analysis
        .program()
        .ok_or_else(|| inputs::only_for_ddlang("ddlang cost"))?;
    let routine = find_routine(program, &invocation.required::<String>("routine"))?;
    let errors = program.blocking_errors(routine);
    if !errors.is_empty() {
        return Ok(Reporter::report_errors(
            invocation.shared.format,
            errors,
            &program.sources,
            &mut console.err,
        ));
    }
    let report = cost::measure(
        program,
        routine,
        &settings(invocation),
        &AtomicBool::new(false),
    )?;
    match invocation.shared.format {
        Format::Csv => console.out.write(report.csv()),
        Format::Json => console.out.json(&as_json(&report, console.lang)),
        Format::Short => {
            for verdict in report.series.iter().map(Series::verdict) {
                console.out.say(&text!(
                    "{verdict} (measured)",
                    "{verdict} (medido)",
                    verdict
                ));
            }
        }
        _ => show(&report, &mut console.out),
    }
    Ok(Status::Success)
}

/// In notes a name may be defined several times; the last attempt is meant.
fn find_routine(program: &Program, name: &str) -> Result<RoutineId, Text> {
    let own = || {
        let has_body = |&id: &RoutineId| {
            program
                .declaration(id)
                .is_some_and(|declaration| declaration.body.is_some())
        };
        program
            .routine_ids()
            .filter(has_body)
            .filter(|&id| !program[id].span.file.is_library())
    };
    own()
        .filter(|&id| program[id].name == name)
        .last()
        .ok_or_else(|| {
            let names: Vec<&str> = own().map(|id| program[id].name.as_str()).collect();
            let listed = names[..names.len().min(20)].join(", ");
            match nearest_name(name, names) {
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
            }
        })
}

fn settings(invocation: &Invocation) -> Settings {
    let defaults = Settings::default();
    let (count, inputs) = (
        invocation.value::<String>("count"),
        invocation.values::<String>("input"),
    );
    let is_wanted =
        |shape: &Shape| inputs.is_empty() || inputs.iter().any(|name| name == shape.name());
    Settings {
        metric: Metric::ALL
            .into_iter()
            .find(|metric| count.as_deref() == Some(metric.name()))
            .unwrap_or_default(),
        shapes: Shape::ALL.into_iter().filter(is_wanted).collect(),
        max_size: invocation.value("max-size").unwrap_or(defaults.max_size),
        seed: invocation.value("seed").unwrap_or(defaults.seed),
        limits: invocation.limits(defaults.limits),
        call: invocation.value("entry"),
    }
}

fn show(report: &Report, out: &mut Stream) {
    let (lang, example) = (out.style.lang, one_line(&report.example));
    out.say(&text!(
        "The call, at n = 4: {example}\n",
        "La llamada, con n = 4: {example}\n"
    ));
    let title = |series: &Series| {
        series
            .shape
            .map_or(report.metric.title(), Shape::title)
            .get(lang)
            .to_owned()
    };
    let mut table =
        Table::new(std::iter::once("n".to_owned()).chain(report.series.iter().map(title)));
    let sizes: BTreeSet<u64> = report
        .series
        .iter()
        .flat_map(|series| &series.points)
        .map(|point| point.size)
        .collect();
    for size in sizes {
        let counts = report.series.iter().map(|series| {
            let point = series.points.iter().find(|point| point.size == size);
            point.map_or(Cell::plain(""), |point| {
                Cell::plain(point.count(report.metric))
            })
        });
        table.push(std::iter::once(Cell::plain(size)).chain(counts));
    }
    table.write(out);
    out.line("");
    for line in report.plot(out.page_width(), PLOT_LINES, lang) {
        let style = |series: usize| SERIES_COLORS[series % SERIES_COLORS.len()].on_default();
        let strokes = line.iter().map(|stroke| {
            out.paint(
                stroke.series.map_or(Style::new(), style),
                &one_line(&stroke.text),
            )
        });
        let line: String = strokes.collect();
        out.line(line);
    }
}

fn as_json(report: &Report, lang: Lang) -> Value {
    let series = report.series.iter().map(|series| {
        let points = series.points.iter().map(|point| {
            let counts = Metric::ALL.map(|metric| (metric.name(), point.count(metric)));
            let fields = [("n", point.size)].into_iter().chain(counts);
            fields
                .map(|(name, count)| (name.to_owned(), count.into()))
                .collect::<Map<_, _>>()
        });
        json!({
            "input": series.name(),
            "measured_order": series.order.map(Order::name),
            "stopped": series.ending().map(|ending| ending.get(lang).to_owned()),
            "points": points.collect::<Value>(),
        })
    });
    json!({
        "routine": report.routine,
        "example": report.example,
        "count": report.metric.name(),
        "series": series.collect::<Value>(),
    })
}
