//! Evaluates an expression in a frame of a paused machine, without changing the run.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::code::Code;
use super::compile::compile_probe;
use super::fault::Fault;
use super::machine::{Machine, Mode, Status};
use super::stack::{Activation, WINDOW};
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
    /// The probe for each specialisation of its routine that it has met.
    compiled: FxHashMap<u32, Compiled>,
}

#[derive(Clone, Debug)]
struct Compiled {
    /// The machine's code, with the probe and what it calls added.
    code: Arc<Code>,
    function: usize,
    /// Whether it may change anything but its own registers.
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
        if !self.compiled.contains_key(&host) {
            let extended = compile_probe(code, &self.program, host)?;
            let function = code.functions.len();
            let has_effects = extended.functions[function].shown.len() != 1
                || extended.instructions[code.instructions.len()..]
                    .iter()
                    .any(|instruction| instruction.has_effects());
            self.compiled.insert(
                host,
                Compiled {
                    code: Arc::new(extended),
                    function,
                    has_effects,
                },
            );
        }
        Ok(&self.compiled[&host])
    }
}

impl Machine {
    /// The printed value of `probe` in `frame`. The machine is left as it was; it is copied only if the
    /// probe calls a routine or builds a value.
    pub fn evaluate(
        &mut self,
        probe: &mut Probe,
        frame: usize,
        fuel: u64,
    ) -> Result<String, Box<Diagnostic>> {
        let frame = frame.min(self.depth() - 1);
        let compiled =
            probe.compiled_for(&self.code, self.code.site(self.pc_of(frame)).function)?;
        if compiled.has_effects {
            return self.clone().run_probe(compiled, frame, fuel);
        }
        let stack = &self.memory.stack;
        let (base, highest_base, widest_frame, calls) = (
            stack.base,
            stack.highest_base,
            stack.widest_frame,
            stack.calls.len(),
        );
        let scratch = base + widest_frame;
        let overwritten: Vec<_> = stack
            .words
            .iter()
            .skip(scratch)
            .take(compiled.code.widest_frame)
            .copied()
            .collect();
        let saved = (
            Arc::clone(&self.code),
            self.limits,
            self.mode,
            self.status,
            self.pc,
            self.error.take(),
        );
        let answer = self.run_probe(compiled, frame, fuel);
        (
            self.code,
            self.limits,
            self.mode,
            self.status,
            self.pc,
            self.error,
        ) = saved;
        let stack = &mut self.memory.stack;
        (stack.base, stack.highest_base, stack.widest_frame) = (base, highest_base, widest_frame);
        stack.calls.truncate(calls);
        stack.words[scratch..][..overwritten.len()].copy_from_slice(&overwritten);
        answer
    }

    /// Runs the probe in a new frame that starts as a copy of `frame`.
    fn run_probe(
        &mut self,
        compiled: &Compiled,
        frame: usize,
        fuel: u64,
    ) -> Result<String, Box<Diagnostic>> {
        let variables = usize::from(self.function_of(frame).first_temporary);
        let stack = &mut self.memory.stack;
        let (host, base) = (stack.base_of(frame), stack.base + stack.widest_frame);
        stack.words.resize(stack.words.len().max(base + WINDOW), 0);
        stack.words.copy_within(host..host + variables, base);
        stack.calls.push(Activation {
            call: self.pc,
            caller_base: stack.base as u32,
            serial: 0,
        });
        (stack.base, stack.highest_base) = (base, stack.highest_base.max(base));
        stack.widest_frame = compiled.code.widest_frame;
        let function = &compiled.code.functions[compiled.function];
        (self.code, self.pc) = (Arc::clone(&compiled.code), function.entry);
        (self.mode, self.status, self.limits.steps, self.error) =
            (Mode::Plain, Status::Paused, None, None);
        if !(0..SLICES).any(|_| self.run(fuel / SLICES + 1) != Status::Paused) {
            self.limits.steps = Some(fuel);
            return Err(Box::new(self.report(Fault::StepLimit)));
        }
        let line = |(name, slot): &(Option<smol_str::SmolStr>, _)| {
            let text = self.show(self.slot_value(base, *slot), LONGEST_ANSWER);
            name.as_ref()
                .map_or_else(|| text.clone(), |name| format!("{name} = {text}"))
        };
        let answer = function
            .shown
            .iter()
            .map(line)
            .collect::<Vec<_>>()
            .join(", ");
        self.error.take().map_or(Ok(answer), Err)
    }
}
