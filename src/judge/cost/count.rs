//! What is counted in a run.

use smol_str::SmolStr;

use crate::check::Program;
use crate::diagnostic::nearest_name;
use crate::judge::Metric;
use crate::runtime::Machine;
use crate::syntax::ast::StmtKind;
use crate::text;
use crate::text::{FileId, Text};

const ELEMENT_COMPARISONS: &str = "element-comparisons";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Count {
    Metric(Metric),
    /// Comparisons between elements, and not between indices.
    ElementComparisons,
    /// The times that a line of the main file runs. Lines are counted from 1.
    Line(u32),
    /// The assignments to the variables of this name, or to their parts.
    AssignmentsTo(SmolStr),
}

impl Count {
    pub const STEPS: Count = Count::Metric(Metric::Steps);

    /// The ways to write a count, for help.
    pub fn forms() -> impl Iterator<Item = &'static str> {
        let metrics = Metric::ALL.into_iter().map(Metric::name);
        metrics.chain([ELEMENT_COMPARISONS, "line:N", "assignments:NAME"])
    }

    pub fn parse(written: &str) -> Option<Count> {
        match written.split_once(':') {
            Some(("line", number)) => number.parse().ok().filter(|&n| n > 0).map(Count::Line),
            Some(("assignments", name)) if !name.is_empty() => {
                Some(Count::AssignmentsTo(name.into()))
            }
            _ if written == ELEMENT_COMPARISONS => Some(Count::ElementComparisons),
            _ => {
                let mut metrics = Metric::ALL.into_iter();
                metrics
                    .find(|each| each.name() == written)
                    .map(Count::Metric)
            }
        }
    }

    /// The count's name for options and scripts, which is never translated.
    pub fn name(&self) -> String {
        match self {
            Count::Metric(metric) => metric.name().to_owned(),
            Count::ElementComparisons => ELEMENT_COMPARISONS.to_owned(),
            Count::Line(line) => format!("line:{line}"),
            Count::AssignmentsTo(name) => format!("assignments:{name}"),
        }
    }

    pub fn title(&self) -> Text {
        match self {
            Count::Metric(metric) => metric.title(),
            Count::ElementComparisons => {
                Text::fixed("comparisons of elements", "comparaciones entre elementos")
            }
            Count::Line(line) => text!("runs of line {line}", "ejecuciones de la línea {line}"),
            Count::AssignmentsTo(name) => text!("assignments to {name}", "asignaciones a {name}"),
        }
    }

    /// The count of all that `machine` has run so far.
    pub(super) fn of(&self, machine: &Machine) -> u64 {
        match self {
            // A call to the library is one step to the debugger, but it is not free.
            Count::Metric(Metric::Steps) => machine.ticks(),
            Count::Metric(metric) => metric.of(&machine.counters()),
            Count::ElementComparisons => machine.counters().element_comparisons,
            Count::Line(line) => runs_of_line(machine, *line),
            Count::AssignmentsTo(name) => machine.assignments_to(name),
        }
    }

    /// Refuses a line or a name that the program lacks, whose count would be a misleading 0.
    pub(super) fn check(&self, program: &Program) -> Result<(), Text> {
        match self {
            Count::Metric(_) | Count::ElementComparisons => Ok(()),
            Count::Line(line) if lines_that_run(program).contains(line) => Ok(()),
            Count::Line(line) => Err(text!(
                "no statement or test starts on line {line}",
                "en la línea {line} no empieza ninguna sentencia ni condición"
            )),
            Count::AssignmentsTo(name) => check_variable(program, name),
        }
    }
}

/// The count of the step that runs most. Where a loop has its body on the same line, the line
/// stands for the body, and not for the test that runs once more.
fn runs_of_line(machine: &Machine, line: u32) -> u64 {
    let Some(file) = machine.program().file(FileId::MAIN) else {
        return 0;
    };
    let is_on_line = |offset: u32| file.source.lines.line_of(offset) + 1 == line;
    let mut start = 0;
    for body in file.bodies() {
        body.walk(&mut |statement| {
            let is_loop = matches!(
                statement.kind,
                StmtKind::While(_) | StmtKind::For { .. } | StmtKind::ForIn { .. }
            );
            let mut inside = statement.blocks().flat_map(|block| &block.statements);
            if let Some(first) = inside.next()
                && is_loop
                && is_on_line(first.span.start)
            {
                start = first.span.start;
            }
        });
    }
    let mut steps = machine.step_counts();
    steps.retain(|(step, _)| step.file == FileId::MAIN && step.start >= start);
    let on_line = steps.into_iter().filter(|(step, _)| is_on_line(step.start));
    on_line.map(|(_, count)| count).max().unwrap_or(0)
}

fn lines_that_run(program: &Program) -> Vec<u32> {
    let mut lines = Vec::new();
    let Some(file) = program.file(FileId::MAIN) else {
        return lines;
    };
    for body in file.bodies() {
        body.walk(&mut |statement| {
            let parts = statement.expressions().into_iter().map(|part| part.span);
            for span in parts.chain([statement.span]) {
                lines.push(file.source.lines.line_of(span.start) + 1);
            }
        });
    }
    lines
}

fn check_variable(program: &Program, name: &str) -> Result<(), Text> {
    let variables = program.variables.iter();
    let own = variables.filter(|variable| !variable.span.file.is_library());
    let names: Vec<&str> = own.map(|variable| variable.name.as_str()).collect();
    if names.contains(&name) {
        return Ok(());
    }
    Err(match nearest_name(name, names) {
        Some(meant) => text!(
            "there is no variable `{name}`; did you mean `{meant}`?",
            "no existe la variable `{name}`; ¿quisiste decir `{meant}`?"
        ),
        None => text!(
            "there is no variable `{name}`",
            "no existe la variable `{name}`"
        ),
    })
}
