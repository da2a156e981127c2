//! Appends instructions, and ties steps, counts and notes to the right ones.

use super::builder::Builder;

use crate::runtime::code::{Failure, Note, NoteTime, Site, Tally};
use crate::runtime::heap::NO_AUTHOR;
use crate::runtime::instruction::{Instruction, Pc, Reg};
use crate::runtime::word::{UNASSIGNED, Word};
use crate::syntax::ast::{Expr, NodeId};
use crate::text;
use crate::text::Span;

/// The step, notes and counts that wait for the next instruction.
pub struct Pending {
    /// The statement or test being compiled.
    pub step: Span,
    starts_step: bool,
    notes: Vec<Note>,
    tally: Tally,
    /// The latest position that something jumps to.
    last_label: Pc,
}

impl Pending {
    pub fn new(step: Span, entry: Pc) -> Pending {
        Pending {
            step,
            starts_step: false,
            notes: Vec::new(),
            tally: Tally::default(),
            last_label: entry,
        }
    }
}

/// A position in the code, known or still to come.
#[derive(Default)]
pub struct Label {
    position: Option<Pc>,
    jumps: Vec<Pc>,
}

/// The places that a message names if an instruction fails.
#[derive(Clone, Copy)]
pub struct Blame {
    pub span: Span,
    pub subject: Span,
    pub declaration: Option<Span>,
    pub blames_caller: bool,
    pub callee: Option<NodeId>,
}

impl From<Span> for Blame {
    fn from(span: Span) -> Blame {
        Blame {
            span,
            subject: span,
            declaration: None,
            blames_caller: false,
            callee: None,
        }
    }
}

impl Blame {
    /// A check, in a callee, of the variable declared at `name`.
    pub fn on_caller(name: Span) -> Blame {
        Blame {
            declaration: Some(name),
            blames_caller: true,
            ..name.into()
        }
    }

    /// A check of a value that is given to the parameter or field declared at `name`.
    pub fn on_value(value: &Expr, name: Span) -> Blame {
        Blame {
            subject: name,
            declaration: Some(name),
            ..value.span.into()
        }
    }
}

impl Builder<'_> {
    /// A failure at `span` that concerns the place `subject`.
    pub fn blame(&self, span: Span, subject: &Expr) -> Blame {
        let declaration = self
            .program
            .variable_of(subject.root().id)
            .map(|id| self.program[id].span);
        Blame {
            subject: subject.span,
            declaration,
            ..span.into()
        }
    }

    pub fn here(&self) -> Pc {
        self.unit.code.instructions.len() as Pc
    }

    /// Appends an instruction that cannot fail, or whose failure is the whole statement's.
    pub fn emit(&mut self, instruction: Instruction) {
        self.emit_at(self.pending.step, instruction);
    }

    pub fn emit_at(&mut self, blame: impl Into<Blame>, instruction: Instruction) {
        let blame = blame.into();
        let pc = self.here();
        if pc == NO_AUTHOR {
            self.exceed_limit(text!(
                "this program is too long to run",
                "este programa es demasiado largo para ejecutarlo"
            ));
        }
        let starts_step = std::mem::take(&mut self.pending.starts_step);
        let site = Site {
            span: blame.span,
            subject: blame.subject,
            declaration: blame.declaration,
            step: self.pending.step,
            starts_step,
            is_closer: false,
            // The only steps of a contract are the turns of its folds.
            hidden: self.function().hidden || (starts_step && self.in_contract),
            blames_caller: blame.blames_caller,
            callee: blame.callee,
            function: self.id,
            tally: std::mem::take(&mut self.pending.tally),
        };
        if site.starts_step && !self.in_contract {
            self.unit.code.steps.entry(site.step).or_default().push(pc);
        }
        self.attach_notes(pc, NoteTime::Before);
        self.unit.code.sites.push(site);
        self.unit.code.instructions.push(instruction);
    }

    pub fn load(&mut self, dst: Reg, value: Word) {
        self.emit(Instruction::Load { dst, value });
    }

    /// Leaves `size` registers unassigned.
    pub fn clear(&mut self, dst: Reg, size: u16) {
        match size {
            1 => self.load(dst, UNASSIGNED),
            _ => self.emit(Instruction::Clear { dst, size }),
        }
    }

    /// Appends a jump, whose own target is replaced with `label`.
    pub fn jump(&mut self, instruction: Instruction, label: &mut Label) {
        self.jump_at(self.pending.step.into(), instruction, label);
    }

    pub fn jump_at(&mut self, blame: Blame, mut instruction: Instruction, label: &mut Label) {
        match (label.position, instruction.target_mut()) {
            (Some(position), Some(target)) => *target = position,
            _ => label.jumps.push(self.here()),
        }
        self.emit_at(blame, instruction);
    }

    pub fn go_to(&mut self, label: &mut Label) {
        self.jump(Instruction::Jump { target: 0 }, label);
    }

    pub fn place_label(&mut self, label: &mut Label) {
        self.flush();
        // An observer tells a jump taken from one not taken by where it lands.
        if label
            .jumps
            .last()
            .is_some_and(|&jump| jump + 1 == self.here())
        {
            self.emit(Instruction::Nop);
        }
        let here = self.here();
        for jump in label.jumps.drain(..) {
            if let Some(target) = self.unit.code.instructions[jump as usize].target_mut() {
                *target = here;
            }
        }
        label.position = Some(here);
        self.pending.last_label = here;
    }

    pub fn start_step(&mut self, span: Span) {
        self.enter(span);
        self.pending.starts_step = true;
    }

    /// Moves on to code for `span` that is not a step.
    pub fn enter(&mut self, span: Span) {
        self.flush();
        self.pending.step = span;
    }

    /// Gives what is pending to the last instruction if all paths here pass through it, else to a
    /// new one.
    fn flush(&mut self) {
        let has_tally = self.pending.tally != Tally::default();
        let is_label = self.pending.last_label == self.here();
        if !self.pending.starts_step && !has_tally && self.pending.notes.is_empty() {
            return;
        }
        if self.pending.starts_step || is_label || (has_tally && self.last_may_leave()) {
            self.emit(Instruction::Nop);
        } else {
            let last = self.here() - 1;
            self.unit.code.sites[last as usize].tally += std::mem::take(&mut self.pending.tally);
            self.attach_notes(last, NoteTime::After);
        }
    }

    /// Whether running the last instruction does not mean that the run gets here.
    fn last_may_leave(&self) -> bool {
        let last = self.unit.code.instructions.last().copied();
        last.is_none_or(|mut last| {
            last.target_mut().is_some() || matches!(last, Instruction::Call { .. })
        })
    }

    fn attach_notes(&mut self, pc: Pc, time: NoteTime) {
        if !self.pending.notes.is_empty() {
            let notes = self.unit.code.notes.entry((pc, time)).or_default();
            notes.append(&mut self.pending.notes);
        }
    }

    pub fn note(&mut self, note: Note) {
        if !self.in_contract {
            self.pending.notes.push(note);
        }
    }

    /// A note for when the jump just appended is taken.
    pub fn note_on_jump(&mut self, note: Note) {
        if !self.in_contract {
            let when = (self.here() - 1, NoteTime::Jumping);
            self.unit.code.notes.entry(when).or_default().push(note);
        }
    }

    /// Counts an operation, if it is the program's own.
    pub fn count(&mut self, counter: fn(&mut Tally) -> &mut u8) {
        if self.is_counted() {
            *counter(&mut self.pending.tally) += 1;
        }
    }

    pub fn is_counted(&self) -> bool {
        !self.in_contract && !self.function().hidden
    }

    pub fn fail(&mut self, blame: impl Into<Blame>, failure: Failure) {
        let failure = self.unit.code.add_failure(failure);
        self.emit_at(blame, Instruction::Fail { failure });
    }
}
