//! A ΔΔLang run as an [`Execution`].

mod indexing;
mod places;
mod probes;
mod tables;
mod tracing;

use std::collections::BTreeSet;
use std::sync::Arc;

use smol_str::SmolStr;

use self::indexing::Holder;
use self::places::CellIndex;
use self::probes::Probes;
use self::tables::Tables;
use super::execution::starts_inside;
use super::{
    Binding, CellId, Counter, Execution, Frame, Place, Status, Stops, Trace, Value, Variable,
    VariableKind,
};
use crate::check::{Program, TypeDefId, VarId, VarKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::{self, Limits, Machine, Mode, View};
use crate::text;
use crate::text::{FileId, Sources, Span, Text};

const LONGEST_BOUND: usize = 40;

/// A run of the program's start, which has no blocking errors, paused before its first step.
pub fn start(program: Arc<Program>, limits: Limits) -> Result<Box<dyn Execution>, Box<Diagnostic>> {
    let Some(root) = program.start else {
        let message = text!(
            "there is no main body to run",
            "no hay cuerpo principal para ejecutar"
        );
        return Err(Diagnostic::error(
            Code::NotImplemented,
            Span::new(FileId::MAIN, 0, 0),
            message,
        )
        .into());
    };
    let code = runtime::compile(&program, root)?;
    let shared = Shared {
        steps: code.steps(),
        tables: Tables::new(&program),
        cells: CellIndex::default(),
        probes: Probes::default(),
        program,
    };
    Ok(Box::new(Run {
        machine: Machine::new(code, limits, Mode::Counted),
        shared: Arc::new(shared),
    }))
}

#[derive(Clone)]
struct Run {
    machine: Machine,
    shared: Arc<Shared>,
}

/// What is true at every step, and so serves every fork.
struct Shared {
    program: Arc<Program>,
    /// In order of position.
    steps: Vec<Span>,
    tables: Tables,
    cells: CellIndex,
    probes: Probes,
}

impl Run {
    fn variable(&self, frame: usize, id: VarId) -> Option<Variable> {
        let program = &self.shared.program;
        let kind = match program[id].kind {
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
        let visible = |at: runtime::Frame| {
            self.shared
                .program
                .visible_variables(at.routine, self.machine.scope(frame))
        };
        self.machine.frame(frame).map(visible).unwrap_or_default()
    }

    /// The tuple that `part` is a field of, with its type and the field's position.
    fn tuple_around(&self, part: &Place) -> Option<(Place, TypeDefId, usize)> {
        let mut tuple = part.clone();
        let position = tuple.path.pop()?;
        let View::Tuple { def } =
            self.machine
                .view(places::resolve(&self.machine, &self.shared.cells, &tuple)?)
        else {
            return None;
        };
        Some((tuple, def, position))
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
        self.shared.steps.clone()
    }

    fn footprint(&self) -> usize {
        self.machine.footprint()
    }

    fn depth(&self) -> usize {
        self.machine.depth()
    }

    fn frame(&self, frame: usize) -> Frame {
        let name = |frame: &runtime::Frame| self.shared.program[frame.routine].name.clone();
        self.machine
            .frame(frame)
            .map(|it| Frame {
                id: it.serial,
                name: name(&it),
                at: it.span,
            })
            .unwrap_or_default()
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
        let Shared {
            program, tables, ..
        } = &*self.shared;
        let (in_scope, tuple) = (self.in_scope(frame), self.tuple_around(array));
        let place_of = |id: VarId| places::of_variable(&self.machine, frame, id);
        let variables = in_scope
            .iter()
            .filter(|&&id| place_of(id).as_ref() == Some(array));
        let field = tuple
            .iter()
            .map(|&(_, def, position)| Holder::Field(def, position));
        let holders = variables.map(|&id| Holder::Variable(id)).chain(field);
        let indices: BTreeSet<_> = holders
            .flat_map(|holder| tables.indexing().indices(holder))
            .collect();
        let named = |(_, index)| match index {
            Holder::Variable(id)
                if program[id].kind == VarKind::Bound || !in_scope.contains(&id) =>
            {
                None
            }
            Holder::Variable(id) => Some((program[id].name.clone(), place_of(id)?)),
            Holder::Field(def, position) => {
                let (tuple, ..) = tuple.as_ref().filter(|(_, own, _)| *own == def)?;
                Some((
                    tables.record(def)?.fields.get(position)?.clone(),
                    tuple.part(position),
                ))
            }
        };
        indices
            .into_iter()
            .filter(|&(along, _)| along == dimension)
            .filter_map(named)
            .collect()
    }

    fn bindings(&self, frame: usize) -> Vec<Binding> {
        let (program, Some(at)) = (&self.shared.program, self.machine.frame(frame)) else {
            return Vec::new();
        };
        let (routine, call) = (
            &program[at.routine],
            at.call.and_then(|name| program.call(name)),
        );
        let parameter = |position: Option<usize>| {
            Some(program[*routine.parameters.get(position?)?].name.clone())
        };
        let bounds = routine
            .bound_variables
            .iter()
            .enumerate()
            .filter_map(|(nth, &id)| {
                let value = self
                    .machine
                    .show(self.machine.variable(frame, id)?, LONGEST_BOUND);
                let from = parameter(call.and_then(|call| call.bounds.get(nth)?.argument));
                Some(Binding {
                    name: program[id].name.clone(),
                    value,
                    from,
                })
            });
        let types = routine
            .type_params
            .iter()
            .zip(self.machine.type_arguments(frame))
            .enumerate();
        let types = types.map(|(nth, (&id, value))| {
            let from = parameter(call.and_then(|call| call.types.get(nth)?.argument));
            Binding {
                name: program[id].name.clone(),
                value,
                from,
            }
        });
        bounds.chain(types).collect()
    }

    fn value(&self, place: &Place) -> Value {
        let Shared { tables, cells, .. } = &*self.shared;
        let found = places::resolve(&self.machine, cells, place);
        found.map_or(Value::Gone, |value| {
            places::outermost_level(&self.machine, tables, cells, value)
        })
    }

    fn take_output(&mut self) -> String {
        self.machine.take_output()
    }

    fn result(&self) -> Vec<String> {
        self.machine.results(false)
    }

    fn warnings(&self) -> Vec<Diagnostic> {
        self.machine.leaks()
    }

    fn live_cells(&self) -> usize {
        self.machine.live_count()
    }

    fn own_cells(&self) -> Vec<CellId> {
        let own = self
            .machine
            .live_cells()
            .into_iter()
            .filter(|&cell| !self.machine.is_library_cell(cell));
        self.shared.cells.note_all(own.collect())
    }

    fn leaked_cells(&self) -> Vec<CellId> {
        self.shared.cells.note_all(self.machine.unreachable_cells())
    }

    fn counters(&self) -> Vec<Counter> {
        let all = self.machine.counters();
        let counter = |names, count| Counter { names, count };
        let swaps = counter(
            &[["swap", "intercambio"], ["swaps", "intercambios"]],
            all.swaps,
        );
        [
            Some(counter(
                &[
                    ["comparison", "comparación"],
                    ["comparisons", "comparaciones"],
                ],
                all.comparisons,
            )),
            Some(counter(
                &[
                    ["assignment", "asignación"],
                    ["assignments", "asignaciones"],
                ],
                all.assignments,
            )),
            Some(swaps).filter(|swaps| swaps.count > 0),
            Some(counter(
                &[["call", "llamada"], ["calls", "llamadas"]],
                all.calls,
            )),
            Some(counter(
                &[["alloc", "alloc"], ["allocs", "allocs"]],
                all.allocations,
            )),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    fn evaluate(&mut self, frame: usize, expression: &str, fuel: u64) -> Result<String, Text> {
        // A value given for an `in/out` parameter is shown as a variable, though the checker knows of none.
        let is_named = |variable: &Variable| {
            variable.name == expression.trim() && places::is_argument(&variable.place)
        };
        if let Some(given) = (frame == 0 && self.machine.given_arguments().next().is_some())
            .then(|| self.variables(0).into_iter().rfind(is_named))
            .flatten()
        {
            return Ok(super::print(self, &given.place, super::LONGEST_VALUE));
        }
        self.shared
            .probes
            .evaluate(&mut self.machine, frame, expression, fuel)
    }
}
