//! Runs one step slowly, telling an observer all that happens in it.

use std::cmp::Ordering;
use std::sync::Arc;

use super::code::{Code, Home, Note, NoteTime};
use super::execute::{Exit, Pace};
use super::heap::Cell;
use super::instruction::{Instruction, Pc};
use super::machine::{Machine, Mode, Status};
use super::memory::Value;
use super::word::NULL;
use crate::syntax::ast::BinaryOp;
use crate::text::Span;

/// A value in an event can be inspected only until the observer returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// An expression other than a literal has been evaluated.
    Evaluated(Span, Value),
    /// An array's element is being read.
    Read(Value),
    /// Something has just been stored here.
    Write(Value),
    Allocated(Cell),
    Freed(Cell),
    /// A frame has been pushed, with its arguments.
    Called,
    /// The innermost frame is about to go, with this result.
    Returning(Option<Value>),
    /// Told only under [`Options::tabulates`](super::Options::tabulates).
    Choosing(Choosing),
}

/// The progress of a `min` or a `max`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choosing {
    /// Holds the way in which a better operand compares with a worse.
    Starts(Ordering),
    Offered(Span, Value),
    Ends,
}

impl Machine {
    /// Does what `run(1)` does in a counted run.
    pub fn step_observed(&mut self, observer: &mut dyn FnMut(&Machine, Event)) -> Status {
        if self.has_ended() || self.mode == Mode::Plain {
            return self.run(1);
        }
        let mut code = Arc::clone(&self.code);
        let mut budget = 1;
        let first_tick = self.ticks;
        self.status = loop {
            let pc = self.pc;
            if code.site(pc).starts_step && self.ticks > first_tick {
                break Status::Paused;
            }
            self.tell_notes(&code, (pc, NoteTime::Before), observer);
            if code.instructions[pc as usize] == Instruction::Return {
                let routine = &code.program[code.function_at(pc).instance.routine];
                let result = routine
                    .result
                    .and_then(|id| self.variable(self.depth() - 1, id));
                observer(self, Event::Returning(result));
            }
            let exit: Exit = self.execute::<{ Pace::SINGLE }>(&code, &mut budget, 0);
            if let Some(status) = self.handle_exit(&code, exit) {
                break status;
            }
            if !Arc::ptr_eq(&code, &self.code) {
                code = Arc::clone(&self.code);
            }
            self.tell_effects(&code, pc, observer);
        };
        self.enforce_step_limit()
    }

    /// Tells what the instruction at `pc` has just done.
    fn tell_effects(&self, code: &Code, pc: Pc, observer: &mut dyn FnMut(&Machine, Event)) {
        let cell_in = |register| Cell(self.memory.register(register));
        let instruction = code.instructions[pc as usize];
        match instruction {
            Instruction::Call { .. } => observer(self, Event::Called),
            Instruction::Alloc { dst, .. } => observer(self, Event::Allocated(cell_in(dst))),
            Instruction::Free { pointer, .. } if cell_in(pointer).0 != NULL => {
                observer(self, Event::Freed(cell_in(pointer)));
            }
            _ => {}
        }
        let when = match instruction {
            // The notes after a call wait for its return.
            Instruction::Call { .. } => return,
            Instruction::Return => (self.pc - 1, NoteTime::After),
            _ if self.pc == pc + 1 => (pc, NoteTime::After),
            _ => (pc, NoteTime::Jumping),
        };
        self.tell_notes(code, when, observer);
    }

    fn tell_notes(
        &self,
        code: &Code,
        when: (Pc, NoteTime),
        observer: &mut dyn FnMut(&Machine, Event),
    ) {
        let base = self.memory.stack.base;
        let value = |home: Home| self.value_at(base, home);
        let choosing = |progress| Some(Event::Choosing(progress));
        for &note in code.notes.get(&when).into_iter().flatten() {
            let event = match note {
                Note::Evaluated(span, slot) => {
                    Some(Event::Evaluated(span, self.slot_value(base, slot)))
                }
                Note::Decided(span, truth) => Some(Event::Evaluated(span, Value::truth(truth))),
                Note::Read(home) => value(home).map(Event::Read),
                Note::Write(home) => value(home).map(Event::Write),
                Note::Choosing(BinaryOp::Min) => choosing(Choosing::Starts(Ordering::Less)),
                Note::Choosing(_) => choosing(Choosing::Starts(Ordering::Greater)),
                Note::Offered(span, slot) => {
                    choosing(Choosing::Offered(span, self.slot_value(base, slot)))
                }
                Note::Chosen => choosing(Choosing::Ends),
            };
            if let Some(event) = event {
                observer(self, event);
            }
        }
    }
}
