//! A ΔΔLang run as an [`Execution`].

mod bindings;
mod closers;
mod indexing;
mod markers;
mod places;
mod probes;
mod tables;
mod tracing;

use std::sync::Arc;

use smol_str::SmolStr;

use self::places::CellIndex;
use self::probes::Probes;
use self::tables::Tables;
use super::execution::starts_inside;
use super::{
    Binding, CellId, Collection, Counter, Execution, Frame, Leaks, Place, Status, Stops, Trace,
    Value, Variable, VariableKind,
};
use crate::check::{Program, VarId, VarKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::{self, Limits, Loop, Machine, Mode};
use crate::text;
use crate::text::{FileId, Sources, Span, Text};

/// A counter's names, as in [`Counter::names`].
type Names = [[&'static str; 2]; 2];

const COMPARISONS: Names = [
    ["comparison", "comparación"],
    ["comparisons", "comparaciones"],
];
const ASSIGNMENTS: Names = [
    ["assignment", "asignación"],
    ["assignments", "asignaciones"],
];
const SWAPS: Names = [["swap", "intercambio"], ["swaps", "intercambios"]];
const CALLS: Names = [["call", "llamada"], ["calls", "llamadas"]];
const ALLOCATIONS: Names = [["alloc", "alloc"], ["allocs", "allocs"]];

/// A run of the program's start, which has no blocking errors, paused before its first step.
pub fn start(program: Arc<Program>, limits: Limits) -> Result<Box<dyn Execution>, Box<Diagnostic>> {
    let Some(root) = program.start else {
        let message = text!(
            "there is no main body to run",
            "no hay cuerpo principal para ejecutar"
        );
        let span = Span::new(FileId::MAIN, 0, 0);
        return Err(Diagnostic::error(Code::NotImplemented, span, message).into());
    };
    let options = runtime::Options {
        pauses_at_closers: true,
        ..runtime::Options::default()
    };
    let code = runtime::compile_with(&program, root, options)?;
    let steps = code.steps();
    let machine = Machine::new(code, limits, Mode::Counted);
    Ok(Box::new(Run::new(program, machine, steps)))
}

/// A machine that has run `program` to its end, to be looked into.
pub fn finished(program: Arc<Program>, machine: Machine) -> impl Execution {
    Run::new(program, machine, Vec::new())
}

#[derive(Clone)]
struct Run {
    machine: Machine,
    shared: Arc<Shared>,
}

/// The facts that hold at every step, and so serve every fork.
struct Shared {
    program: Arc<Program>,
    /// Every statement and test, in order of position.
    steps: Vec<Span>,
    tables: Tables,
    cells: CellIndex,
    probes: Probes,
}

impl Run {
    fn new(program: Arc<Program>, machine: Machine, steps: Vec<Span>) -> Run {
        let shared = Shared {
            steps,
            tables: Tables::new(&program),
            cells: CellIndex::default(),
            probes: Probes::default(),
            program,
        };
        Run {
            machine,
            shared: Arc::new(shared),
        }
    }

    fn variable(&self, frame: usize, id: VarId) -> Option<Variable> {
        let program = &self.shared.program;
        let is_datum = program.data_of(program[id].routine).contains(&id);
        let kind = match program[id].kind {
            // A definition's data are shown with its variables, and are no part of its call.
            _ if is_datum => VariableKind::Local,
            VarKind::Parameter(mode) => VariableKind::Parameter(mode),
            VarKind::Result => VariableKind::Result,
            VarKind::Local | VarKind::Loop => VariableKind::Local,
            VarKind::Bound => return None,
        };
        let place = places::of_variable(&self.machine, frame, id)?;
        Some(Variable {
            name: program[id].name.clone(),
            kind,
            place,
            ty: program.display(program[id].ty),
        })
    }

    fn in_scope(&self, frame: usize) -> Vec<VarId> {
        let Some(runtime::Frame { routine, .. }) = self.machine.frame(frame) else {
            return Vec::new();
        };
        let program = &self.shared.program;
        let at = self.machine.scope(frame);
        let mut variables = program.visible_variables(routine, at);
        // A fold that starts with the step has not bound its variables yet.
        variables.retain(|&id| {
            let variable = &program[id];
            let is_of_fold =
                variable.kind == VarKind::Loop && variable.scope.contains(variable.span);
            !is_of_fold || variable.scope.start < at.start
        });
        // No text can name the result of a definition, but it is worth seeing.
        if let Some(result) = program[routine]
            .result
            .filter(|_| program.is_definition(routine))
        {
            variables.retain(|&id| id != result);
            variables.push(result);
        }
        variables
    }

    /// A value given for an `in/out` parameter is shown as a variable, though the checker knows of
    /// none.
    fn given_argument(&self, frame: usize, name: &str) -> Option<Variable> {
        if frame > 0 || self.machine.given_arguments().next().is_none() {
            return None;
        }
        let is_named =
            |variable: &Variable| variable.name == name && places::is_argument(&variable.place);
        self.variables(0).into_iter().rfind(is_named)
    }
}

impl Execution for Run {
    fn fork(&self) -> Box<dyn Execution> {
        Box::new(self.clone())
    }

    fn sources(&self) -> &Sources {
        &self.shared.program.sources
    }

    fn status(&self) -> Status<'_> {
        match (self.machine.error(), self.machine.status()) {
            (Some(error), _) => Status::Failed(error),
            (None, runtime::Status::Paused | runtime::Status::Stopped) => Status::Running,
            (None, runtime::Status::Finished | runtime::Status::Failed) => Status::Finished,
        }
    }

    fn ticks(&self) -> u64 {
        self.machine.ticks()
    }

    fn steps(&self) -> u64 {
        self.machine.steps()
    }

    fn step(&mut self) {
        self.machine.run(1);
    }

    fn run(&mut self, fuel: u64, stops: &Stops) {
        let steps = &self.shared.steps;
        let steps_inside = |&span: &Span| {
            let first =
                steps.partition_point(|step| (step.file, step.start) < (span.file, span.start));
            steps[first..]
                .iter()
                .copied()
                .take_while(move |&step| starts_inside(step, span))
        };
        let breakpoints: Vec<Span> = stops.spans.iter().flat_map(steps_inside).collect();
        let stops = runtime::Stops {
            depth: Some(stops.depth),
            breakpoints: &breakpoints,
            library: true,
        };
        self.machine.run_until(fuel.max(1), &stops);
    }

    fn trace_step(&mut self, trace: &mut Trace) {
        self.machine
            .step_observed(&mut |machine, event| tracing::record(machine, event, trace));
    }

    fn step_spans(&self) -> Vec<Span> {
        self.places_to_pause()
    }

    fn is_at_closer(&self) -> bool {
        self.machine.is_at_closer()
    }

    fn closer_of(&self, frame: usize) -> Option<Span> {
        let routine = self.machine.frame(frame)?.routine;
        Some(self.shared.program.declaration(routine)?.closer)
    }

    fn loop_at(&self, line: u32) -> Option<Loop> {
        self.loop_around(line)
    }

    fn footprint(&self) -> usize {
        self.machine.footprint()
    }

    fn depth(&self) -> usize {
        self.machine.depth()
    }

    fn frame(&self, frame: usize) -> Frame {
        let Some(frame) = self.machine.frame(frame) else {
            return Frame::default();
        };
        Frame {
            id: frame.serial,
            name: self.shared.program[frame.routine].name.clone(),
            at: frame.span,
        }
    }

    fn is_hidden(&self, frame: usize) -> bool {
        self.machine.frame(frame).is_some_and(|frame| frame.hidden)
    }

    fn variables(&self, frame: usize) -> Vec<Variable> {
        let mut variables: Vec<_> = self
            .in_scope(frame)
            .into_iter()
            .filter_map(|id| self.variable(frame, id))
            .collect();
        if frame == 0 && self.ticks() > 0 {
            let given = self.machine.given_arguments().enumerate();
            variables.extend(given.map(|(nth, (name, value))| Variable {
                ty: self.machine.type_name(value),
                ..Variable::new(name.clone(), VariableKind::Local, places::of_argument(nth))
            }));
        }
        variables
    }

    fn indices(&self, frame: usize, array: &Place, dimension: usize) -> Vec<(SmolStr, Place)> {
        self.markers(frame, array, dimension)
    }

    fn bindings(&self, frame: usize) -> Vec<Binding> {
        bindings::of_frame(&self.machine, frame)
    }

    fn value(&self, place: &Place) -> Value {
        let Shared { tables, cells, .. } = &*self.shared;
        let found = places::resolve(&self.machine, cells, place);
        found.map_or(Value::Gone, |value| {
            places::outermost_level(&self.machine, tables, cells, value)
        })
    }

    fn collection(&self, place: &Place, most: usize) -> Option<Collection> {
        let Shared { tables, cells, .. } = &*self.shared;
        let value = places::resolve(&self.machine, cells, place)?;
        places::collection(&self.machine, tables, cells, value, most)
    }

    fn take_output(&mut self) -> String {
        self.machine.take_output()
    }

    fn result(&self) -> Vec<String> {
        self.machine.results(false)
    }

    fn result_variables(&self, state: bool) -> Vec<Variable> {
        places::results(&self.machine, state)
    }

    fn warnings(&self) -> Vec<Diagnostic> {
        self.machine.warnings_and_leaks()
    }

    fn fresh_warning(&self) -> Option<&Diagnostic> {
        self.machine.fresh_warning()
    }

    fn live_cells(&self) -> usize {
        self.machine.live_count()
    }

    fn own_cell_count(&self) -> usize {
        if self.allocates() {
            self.machine.own_live_count()
        } else {
            0
        }
    }

    fn allocates(&self) -> bool {
        self.shared.tables.has_alloc()
    }

    fn is_library_cell(&self, cell: CellId) -> bool {
        let found = self.shared.cells.find(&self.machine, cell);
        found.is_some_and(|cell| self.machine.is_library_cell(cell))
    }

    fn own_cells(&self) -> Vec<CellId> {
        let mut cells = self.machine.live_cells();
        cells.retain(|&cell| !self.machine.is_library_cell(cell));
        self.shared.cells.note_all(cells)
    }

    fn leaks(&self) -> Leaks {
        let lost = self.machine.unreachable_cells().into_iter();
        let (library, own): (Vec<_>, Vec<_>) =
            lost.partition(|&cell| self.machine.is_library_cell(cell));
        Leaks {
            cells: self.shared.cells.note_all(own),
            has_container: !library.is_empty(),
        }
    }

    fn counters(&self) -> Vec<Counter> {
        let all = self.machine.counters();
        let mut counters = Vec::new();
        let mut add = |names, count| counters.push(Counter { names, count });
        add(&COMPARISONS, all.comparisons);
        add(&ASSIGNMENTS, all.assignments);
        if all.swaps > 0 {
            add(&SWAPS, all.swaps);
        }
        add(&CALLS, all.calls);
        add(&ALLOCATIONS, all.allocations);
        counters
    }

    fn evaluate(&mut self, frame: usize, expression: &str, fuel: u64) -> Result<String, Text> {
        if let Some(given) = self.given_argument(frame, expression.trim()) {
            return Ok(super::print(self, &given.place, super::LONGEST_VALUE));
        }
        let probes = &self.shared.probes;
        probes.evaluate(&mut self.machine, frame, expression, fuel)
    }
}
