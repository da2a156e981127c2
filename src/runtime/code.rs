//! A compiled program: its instructions, and the tables that lead from them back to the source.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::instruction::{Author, Instruction, Pc, Place, Reg};
use super::shape::{ShapeId, Shapes};
use super::word::Word;
use crate::check::{Program, RoutineId, Ty, TypeParamId, VarId};
use crate::diagnostic::{self, Diagnostic};
use crate::syntax::ast::{BinaryOp, Expr, NodeId};
use crate::text::Span;

/// The choices that are compiled into the code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// Whether a definition remembers its results. If not, it is the plain recursion.
    pub remembers: bool,
    /// Whether the routines that remember are the recursive functions, definitions or not. Each
    /// `min` and `max` then tells an observer of its operands.
    pub tabulates: bool,
    /// Whether the user's contracts are checked. [`Harness::admits`](super::Harness::admits) checks
    /// a precondition in any case.
    pub checks_contracts: bool,
    /// Whether to warn of two cases that hold together, with different values.
    pub finds_overlaps: bool,
    /// Whether a broken invariant or variant ends the run.
    pub stops_at_warnings: bool,
    /// Whether a counted run may pause at `end fun`, `od` and `fi`.
    pub pauses_at_closers: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            remembers: true,
            tabulates: false,
            checks_contracts: true,
            finds_overlaps: false,
            stops_at_warnings: false,
            pauses_at_closers: false,
        }
    }
}

/// Everything that one root routine can reach, ready to run on any number of machines.
#[derive(Clone, Debug)]
pub struct Code {
    pub(super) program: Arc<Program>,
    pub options: Options,
    /// The program with the types of `shapes`, made when one of these must be written out.
    pub(super) specialised: OnceLock<Arc<Program>>,
    pub(super) shapes: Shapes,
    pub(super) instructions: Vec<Instruction>,
    /// One for each instruction.
    pub(super) sites: Vec<Site>,
    pub(super) notes: FxHashMap<(Pc, NoteTime), Vec<Note>>,
    /// The root comes first.
    pub(super) functions: Vec<Function>,
    pub(super) instances: FxHashMap<Instance, u32>,
    /// The first instruction of each step, once for each specialisation of its routine.
    pub(super) steps: FxHashMap<Span, Vec<Pc>>,
    /// Those of the steps that are closers.
    pub(super) closers: Vec<Pc>,
    pub(super) loops: Vec<Loop>,
    pub(super) strings: Vec<StringLiteral>,
    /// The arguments of each `print`.
    pub(super) lines: Vec<Vec<Slot>>,
    pub(super) failures: Vec<Failure>,
    pub(super) asides: Vec<Aside>,
    /// For each instruction that reads an element or a part of one, the indices on the way there.
    pub(super) indices: FxHashMap<Pc, Vec<(Span, Slot)>>,
    /// The most registers that any frame uses.
    pub(super) widest_frame: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loop {
    pub span: Span,
    /// The step that starts the loop, and that follows each turn.
    pub test: Span,
    pub closer: Span,
}

/// A routine with its type variables fixed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Instance {
    pub routine: RoutineId,
    pub types: Vec<(TypeParamId, Ty)>,
    /// The parameters whose arguments differ from the header in what is `nat`, each with the type
    /// that holds for it in this call.
    pub promises: Vec<(VarId, Ty)>,
    /// Called by a contract, and so compiled without contracts.
    pub in_contract: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Function {
    pub instance: Instance,
    /// Absent until the function is compiled.
    pub entry: Option<Pc>,
    /// The instructions that check the precondition.
    pub precondition: Range<Pc>,
    /// A deferred function is compiled only when a run calls it.
    pub is_deferred: bool,
    /// The library's functions, and those that a contract calls, are hidden from the debugger.
    pub hidden: bool,
    /// In the order of their registers.
    pub variables: Vec<(VarId, Home)>,
    /// The first register that no variable has.
    pub first_temporary: Reg,
    /// The values that an entry shows when it ends, each perhaps under a name.
    pub shown: Vec<(Option<SmolStr>, Slot)>,
    /// An entry's arguments and results, from which cells stay reachable.
    pub kept: Vec<Slot>,
    /// The register that says which of `missed_guards` a call met last, if it met any.
    pub last_miss: Option<Reg>,
    pub missed_guards: Vec<MissedGuards>,
    pub remembered: Option<Remembered>,
}

/// The registers by which a function finds its result in the memo.
#[derive(Clone, Debug)]
pub(super) struct Remembered {
    pub key: Vec<Reg>,
    /// The register for the identity of each argument that is not plain. The caller may leave it
    /// unassigned.
    pub identities: Vec<(Reg, Slot)>,
    /// Holds the position of the call's entry.
    pub entry: Reg,
    pub result: ShapeId,
}

/// Code that is run apart from the program's steps. It ends with a `Halt`.
#[derive(Clone, Debug)]
pub(super) struct Aside {
    pub kind: AsideKind,
    /// The text that is warned of, once at most.
    pub place: Span,
    pub end: Pc,
    /// Whether it may change the heap, which must then be put back.
    pub is_undone: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AsideKind {
    Invariant,
    Variant,
    /// Tries a case after the one that was taken.
    Overlap,
    /// Keeps a value for `old`.
    Snapshot,
}

impl AsideKind {
    pub fn code(self) -> diagnostic::Code {
        match self {
            AsideKind::Invariant | AsideKind::Snapshot => diagnostic::Code::Invariant,
            AsideKind::Variant => diagnostic::Code::Variant,
            AsideKind::Overlap => diagnostic::Code::OverlappingCases,
        }
    }
}

/// A guarded `if` that leaves variables unassigned when none of its guards holds.
#[derive(Clone, Debug)]
pub(super) struct MissedGuards {
    pub first_guard: Span,
    pub unassigned: Vec<VarId>,
    /// The variables in the guards, and the places that keep the values they had.
    pub values: Vec<(Subject, Home)>,
}

/// Text in quotes, which is a string or an array of characters.
#[derive(Clone, Debug)]
pub(super) struct StringLiteral {
    pub text: Arc<str>,
    pub shape: ShapeId,
    pub lower: Word,
}

/// A value in the registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub register: Reg,
    pub shape: ShapeId,
}

/// The place of a variable: its registers, or wherever these refer to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Home {
    pub place: Place,
    pub shape: ShapeId,
}

impl Home {
    pub fn register(self) -> Reg {
        match self.place {
            Place::Register(register)
            | Place::Reference {
                reference: register,
                ..
            }
            | Place::Field {
                pointer: register, ..
            }
            | Place::Element {
                array: register, ..
            } => register,
        }
    }
}

/// The source that an instruction stands for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub span: Span,
    /// The instruction's subject: the array indexed, the pointer followed, the variable or place
    /// assigned.
    pub subject: Span,
    /// The subject's name in its declaration.
    pub declaration: Option<Span>,
    /// The statement or test that the instruction is part of.
    pub step: Span,
    pub starts_step: bool,
    pub is_closer: bool,
    pub hidden: bool,
    /// A check of an argument or a result is reported at the call, since the caller sees it there.
    pub blames_caller: bool,
    pub callee: Option<NodeId>,
    pub function: u32,
    pub tally: Tally,
}

/// The operations of the source that running an instruction accounts for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Tally {
    pub comparisons: u8,
    pub element_comparisons: u8,
    pub assignments: u8,
    pub swaps: u8,
    pub calls: u8,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, more: Tally) {
        self.comparisons += more.comparisons;
        self.element_comparisons += more.element_comparisons;
        self.assignments += more.assignments;
        self.swaps += more.swaps;
        self.calls += more.calls;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum NoteTime {
    Before,
    /// On the way to the next instruction.
    After,
    Jumping,
}

/// Something that an observer is told of. Notes lie beside the code, so a run that nobody watches
/// skips them.
#[derive(Clone, Copy, Debug)]
pub(super) enum Note {
    Evaluated(Span, Slot),
    Decided(Span, bool),
    Read(Home),
    Write(Home),
    /// A `min` or a `max` starts, evaluates each operand, and ends.
    Choosing(BinaryOp),
    Offered(Span, Slot),
    Chosen,
}

/// The thing that a message gives the value of.
#[derive(Clone, Copy, Debug)]
pub(super) enum Subject {
    Expression(Span),
    Variable(VarId),
    /// The cell that a variable points to, or else the variable.
    Target(VarId),
}

/// An error that is certain once its instruction is reached.
#[derive(Clone, Debug)]
pub(super) struct Failure {
    pub diagnostic: Diagnostic,
    /// Expressions whose values help to explain it.
    pub values: Vec<(Subject, Home)>,
    /// The two sides of an `=` that was false.
    pub unequal: Option<[Slot; 2]>,
    /// The values of a variant before and after a turn.
    pub change: Option<[Slot; 2]>,
    /// The string given to `error` or `assert`, which takes the place of the message.
    pub message: Option<Reg>,
}

impl Failure {
    pub fn new(diagnostic: Diagnostic) -> Failure {
        Failure {
            diagnostic,
            values: Vec::new(),
            unequal: None,
            change: None,
            message: None,
        }
    }

    /// Has the message give the value of an expression.
    pub fn show(&mut self, expr: &Expr, value: Slot) {
        self.values
            .push((Subject::Expression(expr.span), value.into()));
    }
}

impl From<Slot> for Home {
    fn from(Slot { register, shape }: Slot) -> Home {
        Home {
            place: Place::Register(register),
            shape,
        }
    }
}

impl Code {
    pub(super) fn new(program: Arc<Program>, options: Options) -> Code {
        Code {
            options,
            shapes: Shapes::new(program.types.clone()),
            program,
            specialised: OnceLock::new(),
            instructions: Vec::new(),
            sites: Vec::new(),
            notes: FxHashMap::default(),
            functions: Vec::new(),
            instances: FxHashMap::default(),
            steps: FxHashMap::default(),
            closers: Vec::new(),
            loops: Vec::new(),
            strings: Vec::new(),
            lines: Vec::new(),
            failures: Vec::new(),
            asides: Vec::new(),
            indices: FxHashMap::default(),
            widest_frame: 0,
        }
    }

    /// Every statement, test and closer that a run may pause before, in order of position.
    pub fn steps(&self) -> Vec<Span> {
        let mut steps: Vec<Span> = self.steps.keys().copied().collect();
        steps.sort_unstable();
        steps
    }

    pub(super) fn site(&self, pc: Pc) -> &Site {
        &self.sites[pc as usize]
    }

    pub(super) fn add_failure(&mut self, failure: Failure) -> u32 {
        self.failures.push(failure);
        self.failures.len() as u32 - 1
    }

    /// The first instruction of a function that has been compiled.
    pub(super) fn entry(&self, function: usize) -> Pc {
        self.functions[function]
            .entry
            .expect("a root is compiled at once")
    }

    /// Whether the author of a cell is an `alloc` of the program, or a literal of its own cells.
    pub(super) fn is_alloc(&self, author: Pc) -> bool {
        matches!(
            self.instructions.get(author as usize),
            Some(Instruction::Alloc { .. })
        )
    }

    /// Whether a statement of the program is to free the cells of this author.
    pub(super) fn must_free(&self, author: Pc) -> bool {
        match self.instructions.get(author as usize) {
            Some(Instruction::Alloc { author, .. }) => *author != Author::Literal,
            other => other.is_some(),
        }
    }

    pub(super) fn function_at(&self, pc: Pc) -> &Function {
        &self.functions[self.site(pc).function as usize]
    }
}
