//! The fast loop. It does the usual case of the common instructions, and leaves all else, every
//! error included, to `operations`.

use super::arrays::is_handle;
use super::code::Code;
use super::heap::{Cell, NO_AUTHOR};
use super::instruction::{Author, Instruction, Pc, Place};
use super::machine::Machine;
use super::memory::Address;
use super::meter::Credit;
use super::stack::{Activation, WINDOW};
use super::word::{NULL, UNASSIGNED, Word, are_small, from_real, integer_as_real, real};

/// The loop is compiled once for each of these, so that a plain run pays nothing for counting.
pub struct Pace;

impl Pace {
    pub const PLAIN: u8 = 0;
    pub const COUNTED: u8 = 1;
    /// Counted, and only one instruction, which may be a breakpoint.
    pub const SINGLE: u8 = 2;
}

pub enum Exit {
    OutOfFuel,
    Stop,
    Halt,
    /// The single instruction has run, or a counted run has come to where it may have to stop.
    Done,
    /// The instruction at `pc` has been counted, and is left to `execute_slowly`.
    Unusual,
}

impl Author {
    #[inline(always)]
    pub fn blame(self, pc: Pc, library_call: Pc) -> Pc {
        match self {
            Author::ThisStatement | Author::Literal => pc,
            Author::LibraryCall => library_call,
            Author::Nobody => NO_AUTHOR,
        }
    }
}

#[inline(always)]
fn product(left: Word, right: Word) -> Option<Word> {
    left.checked_mul(right)
        .filter(|&result| are_small(result, 0))
}

#[inline(always)]
fn quotient(left: Word, right: Word) -> Option<Word> {
    divide(left, right).map(|(quotient, _)| quotient)
}

#[inline(always)]
fn remainder(left: Word, right: Word) -> Option<Word> {
    divide(left, right).map(|(_, remainder)| remainder)
}

/// The quotient and the remainder, if `right` is positive. Dividing 32 bits is several times
/// faster.
#[inline(always)]
fn divide(left: Word, right: Word) -> Option<(Word, Word)> {
    if right <= 0 {
        None
    } else if (left | right) as u64 >> 32 == 0 {
        let [left, right] = [left as u32, right as u32];
        Some(((left / right).into(), (left % right).into()))
    } else {
        Some((left.div_euclid(right), left.rem_euclid(right)))
    }
}

#[inline(always)]
fn window(words: &mut [Word], base: usize) -> &mut [Word; WINDOW] {
    words[base..]
        .first_chunk_mut()
        .expect("the stack reaches a window past every frame")
}

impl Machine {
    /// Spends some of `budget`. A counted run also ends on returning to fewer than `depth` calls.
    #[inline(never)]
    pub(super) fn execute<const PACE: u8>(
        &mut self,
        code: &Code,
        budget: &mut u64,
        depth: usize,
    ) -> Exit {
        use Instruction as I;
        let instructions = code.instructions.as_slice();
        // A length that is known here spares the loop a bounds check for each meter.
        let metered = if PACE == Pace::PLAIN {
            0
        } else {
            instructions.len()
        };
        let meters = &mut self.meters[..metered];
        let memory = &mut self.memory;
        let mut registers = window(&mut memory.stack.words, memory.stack.base);
        let mut pc = self.pc as usize;
        let mut fuel = *budget;
        let mut credit = Credit::of(*budget);

        let exit = 'run: loop {
            macro_rules! r {
                ($register:expr) => {
                    registers[usize::from($register)]
                };
            }
            /// Leaves the instruction to `execute_slowly` unless the condition holds or the option
            /// has a value.
            macro_rules! usually {
                (let $pattern:pat = $option:expr) => {
                    let Some($pattern) = $option else {
                        std::hint::cold_path();
                        break 'run Exit::Unusual;
                    };
                };
                ($condition:expr) => {
                    usually!(let () = $condition.then_some(()))
                };
            }
            macro_rules! jump {
                ($target:expr) => {{
                    pc = $target as usize;
                    if PACE == Pace::SINGLE {
                        break 'run Exit::Done;
                    }
                    if PACE == Pace::PLAIN {
                        if fuel == 0 {
                            std::hint::cold_path();
                            break 'run Exit::OutOfFuel;
                        }
                        fuel -= 1;
                    }
                    continue 'run;
                }};
                ($target:expr, if $condition:expr) => {
                    if $condition {
                        jump!($target)
                    }
                };
            }
            macro_rules! integers {
                ($dst:expr, $left:expr, $right:expr, $operation:expr) => {{
                    let left: Word = $left;
                    let right: Word = $right;
                    usually!(are_small(left, right));
                    usually!(let result = $operation(left, right));
                    r!($dst) = result;
                }};
            }
            /// Sums are often stored in a `nat`. Passing that check here saves dispatching it.
            macro_rules! sum {
                ($dst:expr, $left:expr, $right:expr, $operation:expr) => {{
                    integers!($dst, $left, $right, $operation);
                    if PACE != Pace::SINGLE
                        && let Some(&I::CheckNat { src }) = instructions.get(pc + 1)
                        && r!(src) >= 0
                        && (PACE == Pace::PLAIN || !meters[pc + 1].starts_step())
                    {
                        pc += 1;
                        if PACE == Pace::COUNTED {
                            meters[pc].count += 1;
                        }
                    }
                }};
            }
            macro_rules! reals {
                ($dst:expr, $result:expr) => {{
                    let result: f64 = $result;
                    usually!(result.is_finite());
                    r!($dst) = from_real(result);
                }};
            }
            macro_rules! get {
                ($dst:expr, $word:expr) => {{
                    usually!(let &mut word = $word);
                    usually!(word != UNASSIGNED);
                    r!($dst) = word;
                }};
            }
            /// Runs `$body` on the word that a reference names, which may lie below the window.
            macro_rules! referenced {
                ($reference:expr, $offset:expr, |$word:ident| $body:expr) => {{
                    let owner = r!($reference);
                    let offset = r!($reference.wrapping_add(1)) as usize + usize::from($offset);
                    let found = if owner == Address::STACK {
                        memory.stack.words.get_mut(offset)
                    } else if is_handle(owner) {
                        memory.arrays.get_mut(owner).and_then(|array| array.words.get_mut(offset))
                    } else {
                        memory.heap.word(owner, offset)
                    };
                    usually!(let $word = found);
                    let result = $body;
                    registers = window(&mut memory.stack.words, memory.stack.base);
                    result
                }};
            }

            let instruction = &instructions[pc];
            if PACE == Pace::SINGLE {
                credit.pass(&mut meters[pc]);
            } else if PACE == Pace::COUNTED && !credit.pay(&mut meters[pc]) {
                std::hint::cold_path();
                break Exit::Done;
            }

            match *instruction {
                I::Nop => {}
                I::Load { dst, value } => r!(dst) = value,
                I::Move { dst, src } => r!(dst) = r!(src),
                I::MoveMany { dst, src, size } => {
                    for word in 0..size {
                        r!(dst + word) = r!(src + word);
                    }
                }
                I::Clear { dst, size } => {
                    for word in 0..size {
                        r!(dst + word) = UNASSIGNED;
                    }
                }
                I::CheckAssigned { src } => {
                    usually!(r!(src) != UNASSIGNED);
                }
                I::CheckNat { src } => {
                    usually!(r!(src) >= 0);
                }

                I::Add { dst, left, right } => sum!(dst, r!(left), r!(right), |a, b| Some(a + b)),
                I::Subtract { dst, left, right } => {
                    sum!(dst, r!(left), r!(right), |a, b| Some(a - b))
                }
                I::Multiply { dst, left, right } => integers!(dst, r!(left), r!(right), product),
                I::Divide { dst, left, right } => integers!(dst, r!(left), r!(right), quotient),
                I::Modulo { dst, left, right } => integers!(dst, r!(left), r!(right), remainder),
                I::Min { dst, left, right } => r!(dst) = r!(left).min(r!(right)),
                I::Max { dst, left, right } => r!(dst) = r!(left).max(r!(right)),
                I::AddConstant { dst, left, right } => {
                    sum!(dst, r!(left), right.into(), |a, b| Some(a + b))
                }
                I::MultiplyConstant { dst, left, right } => {
                    integers!(dst, r!(left), right.into(), product)
                }
                I::DivideConstant { dst, left, right } => {
                    integers!(dst, r!(left), right.into(), quotient)
                }
                I::ModuloConstant { dst, left, right } => {
                    integers!(dst, r!(left), right.into(), remainder)
                }
                I::AddReal { dst, left, right } => reals!(dst, real(r!(left)) + real(r!(right))),
                I::SubtractReal { dst, left, right } => {
                    reals!(dst, real(r!(left)) - real(r!(right)))
                }
                I::MultiplyReal { dst, left, right } => {
                    reals!(dst, real(r!(left)) * real(r!(right)))
                }
                I::DivideReal { dst, left, right } => reals!(dst, real(r!(left)) / real(r!(right))),
                I::ToReal { dst, src } => r!(dst) = from_real(integer_as_real(r!(src))),
                I::Calculate {
                    operation,
                    dst,
                    left,
                    right,
                } => {
                    usually!(let result = operation.apply(r!(left), r!(right)).ok());
                    r!(dst) = result;
                }

                I::Jump { target } => jump!(target),
                I::JumpLess {
                    left,
                    right,
                    target,
                } => jump!(target, if r!(left) < r!(right)),
                I::JumpLessEqual {
                    left,
                    right,
                    target,
                } => jump!(target, if r!(left) <= r!(right)),
                I::JumpEqual {
                    left,
                    right,
                    target,
                } => jump!(target, if r!(left) == r!(right)),
                I::JumpNotEqual {
                    left,
                    right,
                    target,
                } => jump!(target, if r!(left) != r!(right)),
                I::JumpLessConstant {
                    left,
                    right,
                    target,
                } => jump!(target, if r!(left) < right.into()),
                I::JumpGreaterConstant {
                    left,
                    right,
                    target,
                } => jump!(target, if r!(left) > right.into()),
                I::JumpEqualConstant {
                    left,
                    right,
                    target,
                } => jump!(target, if r!(left) == Word::from(right)),
                I::JumpNotEqualConstant {
                    left,
                    right,
                    target,
                } => jump!(target, if r!(left) != Word::from(right)),
                I::JumpLessReal {
                    left,
                    right,
                    target,
                } => jump!(target, if real(r!(left)) < real(r!(right))),
                I::JumpLessEqualReal {
                    left,
                    right,
                    target,
                } => jump!(target, if real(r!(left)) <= real(r!(right))),
                I::LoopUp {
                    variable,
                    limit,
                    target,
                } => {
                    if r!(variable) < r!(limit) {
                        r!(variable) += 1;
                        jump!(target);
                    }
                }
                I::LoopDown {
                    variable,
                    limit,
                    target,
                } => {
                    if r!(variable) > r!(limit) {
                        r!(variable) -= 1;
                        jump!(target);
                    }
                }
                I::LoopOver {
                    variable,
                    array,
                    target,
                } => {
                    usually!(let elements = memory.arrays.get_mut(r!(array)));
                    let start = r!(array + 1) as usize;
                    let stride = usize::from(elements.stride);
                    if let Some(element) = elements.words.get(start..start + stride) {
                        for (register, &word) in (variable..).zip(element) {
                            r!(register) = word;
                        }
                        r!(array + 1) += stride as Word;
                        jump!(target);
                    }
                }

                I::Call {
                    frame,
                    enters_library,
                    target,
                } => {
                    let base = memory.stack.base + usize::from(frame);
                    usually!(
                        base <= memory.stack.highest_base
                            && memory.stack.calls.len() < memory.stack.most_calls
                    );
                    if enters_library {
                        self.library_call = pc as Pc;
                    }
                    memory.stack.calls_made += 1;
                    memory.stack.calls.push(Activation {
                        call: pc as Pc,
                        caller_base: memory.stack.base as u32,
                        serial: memory.stack.calls_made,
                    });
                    memory.stack.base = base;
                    registers = window(&mut memory.stack.words, base);
                    registers[0] = UNASSIGNED;
                    jump!(target);
                }
                I::Return => {
                    let Some(activation) = memory.stack.calls.pop() else {
                        std::hint::cold_path();
                        break Exit::Halt;
                    };
                    memory.stack.base = activation.caller_base as usize;
                    registers = window(&mut memory.stack.words, memory.stack.base);
                    pc = activation.call as usize;
                    if PACE == Pace::COUNTED && memory.stack.calls.len() < depth {
                        pc += 1;
                        break Exit::Done;
                    }
                }
                I::Shortcut(shortcut) => {
                    if PACE == Pace::PLAIN || shortcut.operation.is_lookup() {
                        let call = pc as Pc + 1;
                        pc += usize::from(memory.take_shortcut(&code.shapes, shortcut, call));
                        registers = window(&mut memory.stack.words, memory.stack.base);
                    }
                }
                I::Halt => break Exit::Halt,

                I::GetElement { dst, array, index } => {
                    get!(dst, memory.arrays.element(r!(array), r!(index)))
                }
                I::GetCharacter { dst, string, index } => {
                    usually!(let character = memory.arrays.character(r!(string), r!(index)));
                    r!(dst) = character;
                }
                I::SetElement { array, index, src } => {
                    usually!(let word = memory.arrays.element(r!(array), r!(index)));
                    *word = r!(src);
                }
                I::GetField {
                    dst,
                    pointer,
                    offset,
                } => get!(dst, memory.heap.word(r!(pointer), offset.into())),
                I::SetField {
                    pointer,
                    offset,
                    src,
                } => {
                    usually!(let word = memory.heap.word(r!(pointer), offset.into()));
                    *word = r!(src);
                }
                I::GetReferenced {
                    dst,
                    reference,
                    offset,
                } => {
                    let word = referenced!(reference, offset, |word| *word);
                    usually!(word != UNASSIGNED);
                    r!(dst) = word;
                }
                I::SetReferenced {
                    reference,
                    offset,
                    src,
                } => {
                    let value = r!(src);
                    referenced!(reference, offset, |word| *word = value);
                }
                I::Refer { dst, place } => {
                    let (owner, offset) = match place {
                        Place::Register(register) => {
                            (Address::STACK, memory.stack.base + usize::from(register))
                        }
                        Place::Reference { reference, offset } => (
                            r!(reference),
                            r!(reference.wrapping_add(1)) as usize + usize::from(offset),
                        ),
                        Place::Field { pointer, offset } => {
                            usually!(memory.heap.locate(Cell(r!(pointer))).is_some());
                            (r!(pointer), offset.into())
                        }
                        Place::Element { array, index } => {
                            usually!(let elements = memory.arrays.get_mut(r!(array)));
                            usually!(let offset = elements.offset(r!(index)));
                            (r!(array), offset)
                        }
                    };
                    r!(dst) = owner;
                    r!(dst.wrapping_add(1)) = offset as Word;
                }
                I::Swap {
                    array,
                    first,
                    second,
                } => {
                    usually!(let array = memory.arrays.get_mut(r!(array)));
                    usually!(array.stride == 1 && !array.has_handles);
                    let [first, second] =
                        [first, second].map(|index| r!(index).wrapping_sub(array.lower) as usize);
                    let assigned = |position: usize| {
                        array
                            .words
                            .get(position)
                            .is_some_and(|&word| word != UNASSIGNED)
                    };
                    usually!(assigned(first) && assigned(second));
                    array.words.swap(first, second);
                }
                I::Length { dst, array } => {
                    usually!(let string = memory.arrays.get_mut(r!(array)));
                    r!(dst) = string.len() as Word;
                }
                I::BindUpper { dst, array, lower } => {
                    usually!(let array = memory.arrays.get_mut(r!(array)));
                    usually!(array.lower == Word::from(lower));
                    r!(dst) = array.lower + array.len() as Word - 1;
                }

                I::Alloc {
                    dst,
                    shape,
                    size,
                    author,
                } => {
                    let author = author.blame(pc as Pc, self.library_call);
                    usually!(let cell = memory.heap.allocate(shape, size.into(), author));
                    r!(dst) = cell.0;
                }
                I::Free {
                    pointer,
                    size,
                    author,
                } => {
                    let author = author.blame(pc as Pc, self.library_call);
                    usually!(
                        r!(pointer) == NULL
                            || memory.heap.free(Cell(r!(pointer)), size.into(), author)
                    );
                }
                // Listed, so that the jump table needs no range check.
                I::CheckNats { .. }
                | I::Compare { .. }
                | I::Concatenate { .. }
                | I::Fail { .. }
                | I::Read { .. }
                | I::Assign { .. }
                | I::Duplicate { .. }
                | I::Unalias { .. }
                | I::Detach { .. }
                | I::Instantiate { .. }
                | I::BindThrough { .. }
                | I::FreeArrays { .. }
                | I::NewArray { .. }
                | I::Put { .. }
                | I::NewString { .. }
                | I::Collect { .. }
                | I::Flatten { .. }
                | I::Bounds { .. }
                | I::Fit { .. }
                | I::Solve { .. }
                | I::Recall { .. }
                | I::Remember { .. }
                | I::Consult { .. }
                | I::Expect { .. }
                | I::FreeCopies
                | I::Record
                | I::NoCase
                | I::Aside { .. }
                | I::CopyCells { .. }
                | I::Print { .. } => break Exit::Unusual,
            }
            pc += 1;
            if PACE == Pace::SINGLE {
                break Exit::Done;
            }
        };

        self.pc = pc as Pc;
        if PACE == Pace::PLAIN {
            *budget = fuel;
        } else {
            let (ticks, hidden) = credit.spent_since(Credit::of(*budget));
            *budget -= ticks;
            self.ticks += ticks;
            self.hidden_ticks += hidden;
        }
        exit
    }
}
