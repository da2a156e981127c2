//! Evaluates an expression in a frame of a paused machine, without changing the run.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::code::Code;
use super::compile::compile_probe;
use super::fault::Fault;
use super::instruction::Pc;
use super::machine::{Limits, Machine, Mode, Status, Stoppage};
use super::stack::{Activation, Mark, WINDOW};
use super::word::Word;
use crate::check::Program;
use crate::diagnostic::Diagnostic;

/// The most characters of a probe's value.
const LONGEST_ANSWER: usize = 2_000;
/// A probe's fuel is handed out in this many parts, since heavy work ends a part early.
const SLICES: u64 = 64;

/// An expression that `check_probe` has accepted, for use on the machines of one [`Code`].
#[derive(Clone, Debug)]
pub struct Probe {
    program: Arc<Program>,
    /// The probe's code for each specialisation of its routine met so far, and for each length of
    /// the machine's code, which grows when a function is compiled during the run.
    compiled: FxHashMap<(u32, usize), Compiled>,
}

#[derive(Clone, Debug)]
struct Compiled {
    /// The machine's code, with the probe and what it calls added.
    code: Arc<Code>,
    function: usize,
    /// Whether the probe may change anything but its own registers.
    has_effects: bool,
}

impl Probe {
    pub fn new(program: Arc<Program>) -> Probe {
        Probe {
            program,
            compiled: FxHashMap::default(),
        }
    }

    fn compiled_for(&mut self, code: &Code, host: u32) -> Result<&Compiled, Box<Diagnostic>> {
        let key = (host, code.instructions.len());
        if !self.compiled.contains_key(&key) {
            let extended = compile_probe(code, &self.program, host)?;
            let function = code.functions.len();
            let is_expression = extended.functions[function].shown.len() == 1;
            let added = &extended.instructions[code.instructions.len()..];
            let compiled = Compiled {
                has_effects: !is_expression || added.iter().any(|added| added.has_effects()),
                code: Arc::new(extended),
                function,
            };
            self.compiled.insert(key, compiled);
        }
        Ok(&self.compiled[&key])
    }
}

impl Machine {
    /// The printed value of `probe` in `frame`. The machine is left as it was; it is copied only if
    /// the probe calls a routine or builds a value.
    pub fn evaluate(
        &mut self,
        probe: &mut Probe,
        frame: usize,
        fuel: u64,
    ) -> Result<String, Box<Diagnostic>> {
        let frame = frame.min(self.depth() - 1);
        let host = self.code.site(self.pc_of(frame)).function;
        let compiled = probe.compiled_for(&self.code, host)?;
        if compiled.has_effects {
            return self.clone().run_probe(compiled, frame, fuel);
        }
        let saved = Saved::of(self, compiled.code.widest_frame);
        let answer = self.run_probe(compiled, frame, fuel);
        saved.restore(self);
        answer
    }

    /// Runs the probe in a new frame that starts as a copy of `frame`.
    fn run_probe(
        &mut self,
        compiled: &Compiled,
        frame: usize,
        fuel: u64,
    ) -> Result<String, Box<Diagnostic>> {
        let function = &compiled.code.functions[compiled.function];
        let base = self.push_copy_of(frame);
        self.memory.stack.widest_frame = compiled.code.widest_frame;
        self.code = Arc::clone(&compiled.code);
        self.pc = compiled.code.entry(compiled.function);
        self.mode = Mode::Plain;
        self.status = Status::Paused;
        self.limits.steps = None;
        self.fault = None;
        for _ in 0..SLICES {
            self.run(fuel / SLICES + 1);
        }
        if !self.has_ended() {
            self.limits.steps = Some(fuel);
            return Err(Box::new(self.report(Fault::StepLimit)));
        }
        if let Some(error) = self.error() {
            return Err(Box::new(error.clone()));
        }
        let lines: Vec<String> = function
            .shown
            .iter()
            .map(|(name, slot)| {
                self.result_line(name.as_ref(), self.slot_value(base, *slot), LONGEST_ANSWER)
            })
            .collect();
        Ok(lines.join(", "))
    }

    /// Pushes a frame with the variables of `frame`, and gives its base.
    fn push_copy_of(&mut self, frame: usize) -> usize {
        let variables = usize::from(self.function_of(frame).first_temporary);
        let stack = &mut self.memory.stack;
        let original = stack.base_of(frame);
        let base = stack.base + stack.widest_frame;
        stack.words.resize(stack.words.len().max(base + WINDOW), 0);
        stack
            .words
            .copy_within(original..original + variables, base);
        stack.calls.push(Activation {
            call: self.pc,
            caller_base: stack.base as u32,
            serial: Activation::PROBE,
        });
        stack.base = base;
        stack.highest_base = stack.highest_base.max(base);
        base
    }
}

/// All that a probe with no effects changes in a machine. Restoring it is far cheaper than a copy
/// of the machine, which matters for a breakpoint's condition.
struct Saved {
    code: Arc<Code>,
    limits: Limits,
    mode: Mode,
    status: Status,
    pc: Pc,
    fault: Option<Stoppage>,
    stack: Mark,
    widest_frame: usize,
    /// The words that the probe's frame covers.
    registers: Vec<Word>,
}

impl Saved {
    fn of(machine: &mut Machine, frame_size: usize) -> Saved {
        let stack = &machine.memory.stack;
        let above = &stack.words[stack.base + stack.widest_frame..];
        Saved {
            code: Arc::clone(&machine.code),
            limits: machine.limits,
            mode: machine.mode,
            status: machine.status,
            pc: machine.pc,
            fault: machine.fault.take(),
            stack: stack.mark(),
            widest_frame: stack.widest_frame,
            registers: above[..frame_size.min(above.len())].to_vec(),
        }
    }

    fn restore(self, machine: &mut Machine) {
        machine.code = self.code;
        machine.limits = self.limits;
        machine.mode = self.mode;
        machine.status = self.status;
        machine.pc = self.pc;
        machine.fault = self.fault;
        let stack = &mut machine.memory.stack;
        stack.return_to(self.stack);
        stack.widest_frame = self.widest_frame;
        let above = &mut stack.words[stack.base + self.widest_frame..];
        above[..self.registers.len()].copy_from_slice(&self.registers);
    }
}
