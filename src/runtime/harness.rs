//! Calls routines with plain values, many times over, on one machine.
//!
//! The routine that is called is the machine's outermost frame. Its arguments, and all else that
//! the harness holds, lie in the stack below that frame, where the collector sees them.

use std::sync::Arc;

use super::code::{Code, Function, Home, Options};
use super::compile::compile_callable;
use super::datum::{Datum, Held, MISTYPED};
use super::ending::{Ending, Refusal, Returned};
use super::fault::{Fault, RunResult};
use super::instruction::{Instruction, Place};
use super::machine::{Limits, Machine, Mode, Status};
use super::memory::{Address, Value};
use super::observe::Event;
use super::shape::ShapeId;
use super::word::UNASSIGNED;
use crate::check::{Program, RoutineId, Ty, VarId};
use crate::diagnostic::Diagnostic;
use crate::text::Span;

/// A few milliseconds of work, after which a call may be given up.
const SLICE: u64 = 100_000;

/// A routine that a [`Harness`] has compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Prepared(usize);

#[derive(Clone, Debug)]
struct Callable {
    function: usize,
    /// A function with the same frame, which only checks the header.
    header: usize,
    bounds: Vec<(VarId, i64)>,
}

#[derive(Clone, Debug)]
pub struct Harness {
    machine: Machine,
    callables: Vec<Callable>,
    /// The words of the stack that held values take.
    held_words: usize,
    /// The held values that have not been released.
    held: Vec<Value>,
    /// For each instruction, whether it ran before the last reset.
    reached: Vec<bool>,
}

impl Harness {
    /// The limit on steps is for each call.
    pub fn new(program: &Arc<Program>, limits: Limits, options: Options) -> Harness {
        let code = Arc::new(Code::new(Arc::clone(program), options));
        Harness {
            machine: Machine::idle(code, limits, Mode::Counted),
            callables: Vec::new(),
            held_words: 0,
            held: Vec::new(),
            reached: Vec::new(),
        }
    }

    /// Compiles a routine with `int` for each type variable, or gives the errors that prevent
    /// running it.
    pub fn prepare(&mut self, routine: RoutineId) -> Result<Prepared, Vec<Diagnostic>> {
        self.prepare_with(routine, &[])
    }

    /// As [`Harness::prepare`], with these types for the first of `Routine::type_params`.
    pub fn prepare_with(
        &mut self,
        routine: RoutineId,
        types: &[Ty],
    ) -> Result<Prepared, Vec<Diagnostic>> {
        let errors = self.machine.program().blocking_errors(routine);
        if !errors.is_empty() {
            return Err(errors.into_iter().cloned().collect());
        }
        let (code, [function, header]) =
            compile_callable(&self.machine.code, routine, types).map_err(|error| vec![*error])?;
        self.machine.extend_code(code);
        self.callables.push(Callable {
            function: function as usize,
            header: header as usize,
            bounds: Vec::new(),
        });
        Ok(Prepared(self.callables.len() - 1))
    }

    pub fn set_limits(&mut self, limits: Limits) {
        self.machine.limits = limits;
        self.machine.memory.set_limit(limits.memory);
    }

    /// Gives later calls the bound variables that no array argument shows.
    pub fn set_bounds(&mut self, routine: Prepared, bounds: &[(VarId, i64)]) {
        bounds.clone_into(&mut self.callables[routine.0].bounds);
    }

    /// Empties the heap and the counts, and forgets every held value.
    pub fn reset(&mut self) {
        self.reached.resize(self.machine.meters.len(), false);
        for (reached, meter) in self.reached.iter_mut().zip(&self.machine.meters) {
            *reached |= meter.count > 0;
        }
        self.machine.clear();
        self.held_words = 0;
        self.held.clear();
    }

    /// The machine, whose counts are those of all calls since the last reset.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The start of what the latest call printed.
    pub fn take_output(&mut self) -> String {
        self.machine.take_output()
    }

    pub fn call(&mut self, routine: Prepared, arguments: &[Datum]) -> Ending {
        self.call_until(routine, arguments, &|| false)
    }

    /// Gives the call up if `stop`, which is asked every few milliseconds, says so.
    pub fn call_until(
        &mut self,
        routine: Prepared,
        arguments: &[Datum],
        stop: &dyn Fn() -> bool,
    ) -> Ending {
        self.run(routine, arguments, |machine| run_in_slices(machine, stop))
    }

    /// Makes a call slowly, telling an observer all that happens in it.
    pub fn call_observed(
        &mut self,
        routine: Prepared,
        arguments: &[Datum],
        observer: &mut dyn FnMut(&Machine, Event),
    ) -> Ending {
        self.run(routine, arguments, |machine| {
            observer(machine, Event::Called);
            while !machine.has_ended() {
                machine.step_observed(observer);
                machine.output.clear();
            }
        })
    }

    /// Makes a call, and pauses it before its first step for the caller to drive.
    pub fn start(
        &mut self,
        routine: Prepared,
        arguments: &[Datum],
    ) -> Result<&mut Machine, Refusal> {
        let function = self.callables[routine.0].function;
        self.enter(routine, function, arguments)?;
        let machine = &mut self.machine;
        machine.outermost_calls += 1;
        machine.run(0);
        let body = machine.code.functions[function].precondition.end;
        while !machine.has_ended() && machine.pc_of(0) < body {
            machine.run(1);
        }
        match self.refusal(function) {
            Some(refusal) => Err(refusal),
            None => Ok(&mut self.machine),
        }
    }

    /// Checks the arguments against the routine's header and precondition, and runs no more.
    pub fn admits(&mut self, routine: Prepared, arguments: &[Datum]) -> Result<(), Refusal> {
        let header = self.callables[routine.0].header;
        self.enter(routine, header, arguments)?;
        run_in_slices(&mut self.machine, &|| false);
        match self.machine.status {
            Status::Finished => Ok(()),
            _ => Err(self.refusal(header).unwrap_or(Refusal::Precondition)),
        }
    }

    /// Puts a value on the machine, with the type of a routine's parameter.
    pub fn hold(&mut self, routine: Prepared, parameter: usize, datum: &Datum) -> Option<Held> {
        let code = Arc::clone(&self.machine.code);
        let function = &code.functions[self.callables[routine.0].function];
        let (_, home) = parameters(&code, function).get(parameter)?;
        self.hold_as(&code, home.shape, datum).ok()
    }

    pub fn read(&self, held: Held) -> Datum {
        self.machine.datum(held.0)
    }

    pub fn show(&self, held: Held, most_chars: usize) -> String {
        self.machine.show(held.0, most_chars)
    }

    /// Lets go of a value, so that the cells that only it leads to are leaks.
    pub fn release(&mut self, held: Held) {
        self.held.retain(|&value| value != held.0);
    }

    /// A warning for each place that allocated cells which no held value leads to.
    pub fn leaks(&self) -> Vec<Diagnostic> {
        self.machine.leaks_beside(&self.held)
    }

    /// Each step of the user's that has been compiled, in order, with whether any call reached it.
    pub fn coverage(&self) -> Vec<(Span, bool)> {
        let has_run = |&pc: &u32| {
            self.machine.meters[pc as usize].count > 0
                || self.reached.get(pc as usize) == Some(&true)
        };
        let steps = self.machine.code.steps.iter();
        let mut steps: Vec<(Span, bool)> = steps
            .filter(|(span, _)| !span.file.is_library())
            .map(|(&span, pcs)| (span, pcs.iter().any(has_run)))
            .collect();
        steps.sort_unstable();
        steps
    }

    fn run(
        &mut self,
        routine: Prepared,
        arguments: &[Datum],
        drive: impl FnOnce(&mut Machine),
    ) -> Ending {
        let function = self.callables[routine.0].function;
        let arguments = match self.enter(routine, function, arguments) {
            Ok(arguments) => arguments,
            Err(refusal) => return Ending::Refused(refusal),
        };
        self.machine.outermost_calls += 1;
        drive(&mut self.machine);
        if let Some(refusal) = self.refusal(function) {
            return Ending::Refused(refusal);
        }
        match (self.machine.status, self.machine.error()) {
            (Status::Finished, _) => {
                let result = self.claim_result(function);
                Ending::Returned(Returned { result, arguments })
            }
            (_, Some(error)) => Ending::Failed(error.clone().into()),
            (_, None) => Ending::Cancelled,
        }
    }

    /// The result starts the frame, so it lies just where the next held value goes.
    fn claim_result(&mut self, function: usize) -> Option<Held> {
        let code = Arc::clone(&self.machine.code);
        let function = &code.functions[function];
        code.program[function.instance.routine].result?;
        Some(self.claim(&code, function.variables[0].1.shape))
    }

    /// Holds the arguments, and makes the frame of the call above them. If they do not fit in
    /// memory, the run has failed.
    fn enter(
        &mut self,
        routine: Prepared,
        function: usize,
        arguments: &[Datum],
    ) -> Result<Vec<Held>, Refusal> {
        let code = Arc::clone(&self.machine.code);
        self.machine.restart_at(code.entry(function));
        let function = &code.functions[function];
        let mut held = Vec::new();
        let mut filled = Ok(());
        for (parameter, (_, home)) in parameters(&code, function).iter().enumerate() {
            let given = arguments.get(parameter).ok_or(MISTYPED);
            match given.and_then(|datum| self.hold_as(&code, home.shape, datum)) {
                Ok(value) => held.push(value),
                Err(Fault::NegativeNat(_)) => return Err(Refusal::Negative { parameter }),
                Err(MISTYPED) => return Err(Refusal::Mistyped { parameter }),
                Err(fault) => filled = Err(fault),
            }
        }
        if let Err(fault) = filled.and_then(|()| self.fill_frame(&code, routine, function, &held)) {
            self.machine.status = self.machine.fail(fault);
        }
        Ok(held)
    }

    fn fill_frame(
        &mut self,
        code: &Code,
        routine: Prepared,
        function: &Function,
        arguments: &[Held],
    ) -> RunResult {
        let memory = &mut self.machine.memory;
        memory.move_base(self.held_words)?;
        let frame = memory.register_address(0);
        memory
            .words_mut(frame, function.first_temporary.into())?
            .fill(UNASSIGNED);
        for (&(id, home), Held(argument)) in parameters(code, function).iter().zip(arguments) {
            let registers = memory.register_address(home.register());
            if let Place::Reference { .. } = home.place {
                let Address { owner, offset } = argument.address;
                memory.store(registers, &[owner, offset as i64])?;
                continue;
            }
            let size = code.shapes[home.shape].size.into();
            memory.transfer(registers, argument.address, size)?;
            let is_given_twice = arguments.iter().filter(|held| held.0 == *argument).count() > 1;
            if is_given_twice && !code.program.mode_of(id).writes() {
                memory.duplicate(&code.shapes, registers.holding(home.shape))?;
            }
        }
        for &(bound, value) in &self.callables[routine.0].bounds {
            if let Some((_, home)) = function.variables.iter().find(|(id, _)| *id == bound) {
                memory.set_register(home.register(), value);
            }
        }
        Ok(())
    }

    fn hold_as(&mut self, code: &Code, shape: ShapeId, datum: &Datum) -> RunResult<Held> {
        if let Datum::Held(held) = *datum {
            let place = held.0.address.holding(shape);
            self.machine.memory.check_held(&code.shapes, held, place)?;
            return Ok(held);
        }
        let held = self.claim(code, shape);
        self.machine.memory.move_base(self.held_words)?;
        self.machine.memory.put(&code.shapes, held.0, datum)?;
        Ok(held)
    }

    /// Takes the next words of the stack for a held value.
    fn claim(&mut self, code: &Code, shape: ShapeId) -> Held {
        let value = Address::in_stack(self.held_words).holding(shape);
        self.held_words += usize::from(code.shapes[shape].size);
        self.held.push(value);
        Held(value)
    }

    fn refusal(&self, function: usize) -> Option<Refusal> {
        let Machine { code, .. } = &self.machine;
        let function = &code.functions[function];
        let pc = self.machine.pc_of(0);
        let expected = match self.machine.fault.as_ref()?.fault {
            fault if fault.is_limit() => return None,
            _ if function.precondition.contains(&pc) => return Some(Refusal::Precondition),
            Fault::Mismatch { expected, .. } if pc < function.precondition.start => expected,
            _ => return None,
        };
        let (array, dimension) = match code.instructions[pc as usize] {
            Instruction::Fit { array, depth, .. } => (array, depth.into()),
            Instruction::BindUpper { array, .. } => (array, 0),
            _ => return None,
        };
        let mut parameters = parameters(code, function).iter();
        Some(Refusal::Bounds {
            parameter: parameters.position(|(_, home)| home.register() == array)?,
            dimension,
            expected,
        })
    }
}

fn parameters<'f>(code: &Code, function: &'f Function) -> &'f [(VarId, Home)] {
    let routine = &code.program[function.instance.routine];
    &function.variables[usize::from(routine.result.is_some())..][..routine.parameters.len()]
}

fn run_in_slices(machine: &mut Machine, stop: &dyn Fn() -> bool) {
    loop {
        machine.run(SLICE);
        machine.keep_start_of_output();
        if machine.has_ended() || stop() {
            return;
        }
    }
}
