//! The debugger's view of a running program, whatever its language.

use smol_str::SmolStr;

use super::{CellId, Collection, Place, Value};
use crate::diagnostic::Diagnostic;
use crate::runtime::Loop;
use crate::syntax::ast::Mode;
use crate::text;
use crate::text::{Sources, Span, Text};

/// A deterministic run, always paused before a step.
///
/// Time is counted in ticks. Every step is a tick, those inside the library too, and so is the one
/// that fails.
pub trait Execution: Send {
    /// An independent copy, which will do exactly what this one will.
    fn fork(&self) -> Box<dyn Execution>;

    fn sources(&self) -> &Sources;

    fn status(&self) -> Status<'_>;

    fn ticks(&self) -> u64;

    /// Takes one tick. The debugger calls this only while the status is `Running`.
    fn step(&mut self);

    /// Roughly how many bytes a fork takes. The debugger asks often, so this must not walk the
    /// state.
    fn footprint(&self) -> usize;

    /// How many frames there are. The outermost is number 0, and outlives the run.
    fn depth(&self) -> usize;

    fn frame(&self, frame: usize) -> Frame;

    /// The variables in scope in a frame.
    fn variables(&self, frame: usize) -> Vec<Variable>;

    /// The outermost level of what a place holds; `Value::Gone` if there is no such place.
    fn value(&self, place: &Place) -> Value;

    /// The library container in a place, with at most `most` of its elements.
    fn collection(&self, _place: &Place, _most: usize) -> Option<Collection> {
        None
    }

    /// The text printed since this was last called.
    fn take_output(&mut self) -> String {
        String::new()
    }

    /// The lines that a finished run shows after its output.
    fn result(&self) -> Vec<String> {
        Vec::new()
    }

    /// The values behind those lines, or with `state` all of the main body's variables too. The
    /// value of an expression has an empty name.
    fn result_variables(&self, _state: bool) -> Vec<Variable> {
        Vec::new()
    }

    /// The warnings of a run that has ended, such as leaks.
    fn warnings(&self) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// The warning that the latest step has raised. [`Execution::run`] pauses after one.
    fn fresh_warning(&self) -> Option<&Diagnostic> {
        None
    }

    /// The ticks taken outside the library: the step number that users see.
    fn steps(&self) -> u64 {
        self.ticks()
    }

    /// Whether a frame belongs to the library, whose steps are passed over unless the user asks for
    /// them.
    fn is_hidden(&self, _frame: usize) -> bool {
        false
    }

    /// The text of the coming step or, after a failure, of the one that failed.
    fn location(&self) -> Span {
        self.frame(self.depth().saturating_sub(1)).at
    }

    /// Takes at least one tick and at most `fuel`, and none past a point where `stops` asks for a
    /// pause.
    fn run(&mut self, fuel: u64, stops: &Stops) {
        for _ in 0..fuel {
            self.step();
            if !self.status().is_running()
                || self.depth() <= stops.depth
                || stops.holds(self.location())
            {
                break;
            }
        }
    }

    /// Takes one tick and adds what it did to `trace`. Watchpoints and marks need at least the
    /// writes.
    fn trace_step(&mut self, _trace: &mut Trace) {
        self.step();
    }

    /// The text of every step that the program has, if known. A breakpoint then pauses once on each
    /// pass of its line.
    fn step_spans(&self) -> Vec<Span> {
        Vec::new()
    }

    /// Whether the run is at the word that ends a routine, a turn of a loop or an `if`. Passing one
    /// takes a tick but is no step, and only a breakpoint or leaving a routine pauses there.
    fn is_at_closer(&self) -> bool {
        false
    }

    /// The closer of a frame's routine.
    fn closer_of(&self, _frame: usize) -> Option<Span> {
        None
    }

    /// The loop on or around a line of the main file, counted from 0.
    fn loop_at(&self, _line: u32) -> Option<Loop> {
        None
    }

    /// The variables and fields that stand for positions along one dimension of an array, as a
    /// frame sees it.
    fn indices(&self, _frame: usize, _array: &Place, _dimension: usize) -> Vec<(SmolStr, Place)> {
        Vec::new()
    }

    /// The bound variables and type variables of a frame.
    fn bindings(&self, _frame: usize) -> Vec<Binding> {
        Vec::new()
    }

    /// How many heap cells are allocated and not freed.
    fn live_cells(&self) -> usize {
        0
    }

    /// How many of the live cells the program itself allocated.
    fn own_cell_count(&self) -> usize {
        self.live_cells()
    }

    /// Whether the program allocates cells of its own, as far as is known at this step.
    fn allocates(&self) -> bool {
        self.live_cells() > 0
    }

    /// Whether a live cell is part of a library container.
    fn is_library_cell(&self, _cell: CellId) -> bool {
        false
    }

    /// The live cells that the program itself allocated, so that those with no variable on them are
    /// drawn too. Finding them may walk the heap.
    fn own_cells(&self) -> Vec<CellId> {
        Vec::new()
    }

    /// The live cells that the program can no longer reach. Finding them may walk the whole state.
    fn leaks(&self) -> Leaks {
        Leaks::default()
    }

    fn counters(&self) -> Vec<Counter> {
        Vec::new()
    }

    /// The printed value of `expression` in a frame, found within `fuel` ticks. The run is left as
    /// it was.
    fn evaluate(&mut self, frame: usize, expression: &str, _fuel: u64) -> Result<String, Text> {
        let name = expression.trim();
        let variable = self
            .variables(frame)
            .into_iter()
            .rfind(|variable| variable.name == name);
        match variable {
            Some(variable) => Ok(super::print(self, &variable.place, super::LONGEST_VALUE)),
            None => Err(text!(
                "`{name}` is not a variable here",
                "`{name}` no es una variable acá"
            )),
        }
    }
}

/// Takes one step as users count them, passing over the library and the closers.
pub fn next_step(execution: &mut dyn Execution) {
    while execution.status().is_running() {
        execution.step();
        if !is_in_library(execution) && !execution.is_at_closer() {
            break;
        }
    }
}

pub(super) fn is_in_library(execution: &dyn Execution) -> bool {
    execution.is_hidden(execution.depth().saturating_sub(1))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status<'e> {
    Running,
    Finished,
    /// The frames are left as they were at the fault.
    Failed(&'e Diagnostic),
}

impl Status<'_> {
    pub fn is_running(self) -> bool {
        matches!(self, Status::Running)
    }
}

/// The steps before which a fast run must pause.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stops<'s> {
    /// Before any step with at most this many frames.
    pub depth: usize,
    /// Before any step whose text starts inside one of these.
    pub spans: &'s [Span],
}

impl Stops<'_> {
    pub fn holds(&self, step: Span) -> bool {
        self.spans.iter().any(|&span| starts_inside(step, span))
    }
}

pub(super) fn starts_inside(step: Span, span: Span) -> bool {
    span.file == step.file && span.range().contains(&(step.start as usize))
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    /// Tells this activation from the others at its depth: the number of calls made before it will
    /// do.
    pub id: u64,
    pub name: SmolStr,
    /// The step that the frame is at.
    pub at: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub name: SmolStr,
    pub kind: VariableKind,
    /// The place of the value: for a reference, the place referred to, if that has a name.
    pub place: Place,
    /// The variable's type as text; empty if the language does not say.
    pub ty: String,
}

impl Variable {
    pub fn new(name: impl Into<SmolStr>, kind: VariableKind, place: Place) -> Variable {
        Variable {
            name: name.into(),
            kind,
            place,
            ty: String::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Parameter(Mode),
    Result,
    Local,
}

/// The value of a bound variable or a type variable in one call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    pub name: SmolStr,
    pub value: String,
    /// The parameter whose argument fixed the value.
    pub from: Option<SmolStr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counter {
    /// The name of the thing counted, in English and Spanish: for one, and for any other number.
    pub names: &'static [[&'static str; 2]; 2],
    pub count: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Leaks {
    /// The program's own cells, oldest first.
    pub cells: Vec<CellId>,
    /// Whether a library container has been lost too.
    pub has_container: bool,
}

/// The effects of some ticks. The costly parts are filled in only when asked for.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    /// The array elements that were read.
    pub reads: Vec<Place>,
    pub writes: Vec<Write>,
    /// The name of a watched place among them, until the run can pause for it.
    pub watched: Option<String>,
    /// Asks for `values`, of the frame that is innermost when there are this many.
    pub values_at_depth: Option<usize>,
    /// Each part of an expression with its printed value, in the order of evaluation.
    pub values: Vec<(Span, String)>,
    pub wants_results: bool,
    /// The id of each frame that returned a value, with that value printed.
    pub results: Vec<(u64, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Write {
    pub place: Place,
    /// How many frames there were.
    pub depth: usize,
}
