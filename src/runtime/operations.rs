//! The instructions, and the cases of instructions, that the fast loop leaves aside.

use super::arithmetic::{Operation, solve};
use super::arrays::Array;
use super::code::Code;
use super::execute::Pace;
use super::fault::{Fault, Range, RunResult};
use super::heap::Cell;
use super::instruction::{Instruction, Place, Reg};
use super::machine::Machine;
use super::memory::{Address, Memory, Value, Words, fits, grow};
use super::print::{MAX_PRINTED_CHARS, Printer};
use super::shape::{Kind, ShapeId, Shapes};
use super::word::{UNASSIGNED, WORD_BYTES, Word};
use crate::syntax::ast::BinaryOp;

impl Machine {
    /// Runs the instruction at `pc`.
    pub(super) fn execute_slowly(&mut self, code: &Code) -> RunResult {
        let memory = &mut self.memory;
        let shapes = &code.shapes;
        match code.instructions[self.pc as usize] {
            Instruction::Call { frame, .. } => {
                if memory.stack.calls.len() + 1 >= self.limits.frames {
                    return Err(Fault::StackOverflow);
                }
                memory.grow_stack(memory.stack.base + usize::from(frame))?;
                // With no fuel, the plain loop returns as soon as it has made the call.
                self.execute::<{ Pace::PLAIN }>(code, &mut 0, 0);
                return Ok(());
            }
            Instruction::Recall {
                dst,
                constant,
                target,
            } => {
                if let Some(words) = memory.constants.get(&constant).cloned() {
                    self.pc = target;
                    return memory.store(memory.register_address(dst), &words);
                }
            }
            Instruction::Alloc {
                dst,
                shape,
                size,
                author,
            } => {
                let author = author.blame(self.pc, self.library_call);
                let cell = memory.allocate(shape, size.into(), author)?;
                memory.set_register(dst, cell.0);
            }
            Instruction::NewString { dst, text } => {
                let home = memory.register_address(dst);
                memory.new_string(shapes, &code.strings[text as usize], home)?;
            }
            Instruction::Print { line } => self.print(code, line)?,
            instruction => match Calculation::of(memory, instruction) {
                Some(calculation) => memory.set_register(calculation.dst, calculation.result()?),
                None => memory.execute(shapes, instruction)?,
            },
        }
        self.pc += 1;
        Ok(())
    }

    fn print(&mut self, code: &Code, line: u32) -> RunResult {
        let mut texts = Vec::new();
        for &slot in &code.lines[line as usize] {
            let value = self.slot_value(self.memory.stack.base, slot);
            texts.push(Printer::new(code, &self.memory, MAX_PRINTED_CHARS).print(value)?);
        }
        let line = texts.join(" ");
        self.memory.add_work(line.len() + 1);
        self.output.push_str(&line);
        self.output.push('\n');
        Ok(())
    }
}

/// An arithmetic instruction, with the values of its operands.
struct Calculation {
    operation: Operation,
    dst: Reg,
    left: Word,
    right: Word,
}

impl Calculation {
    fn result(&self) -> RunResult<Word> {
        let Calculation {
            operation,
            left,
            right,
            ..
        } = *self;
        operation
            .apply(left, right)
            .map_err(|problem| Fault::Arithmetic {
                problem,
                operation,
                left,
                right,
            })
    }

    fn of(memory: &Memory, instruction: Instruction) -> Option<Calculation> {
        use BinaryOp::{Add, Divide, Modulo, Multiply, Subtract};
        use Instruction as I;
        use Operation::{Integer, Real};
        let read = |register: Reg| memory.register(register);
        let (operation, dst, left, right) = match instruction {
            I::Add { dst, left, right } => (Integer(Add), dst, left, read(right)),
            I::Subtract { dst, left, right } => (Integer(Subtract), dst, left, read(right)),
            I::Multiply { dst, left, right } => (Integer(Multiply), dst, left, read(right)),
            I::Divide { dst, left, right } => (Integer(Divide), dst, left, read(right)),
            I::Modulo { dst, left, right } => (Integer(Modulo), dst, left, read(right)),
            I::AddConstant { dst, left, right } if right < 0 => {
                (Integer(Subtract), dst, left, -Word::from(right))
            }
            I::AddConstant { dst, left, right } => (Integer(Add), dst, left, right.into()),
            I::MultiplyConstant { dst, left, right } => {
                (Integer(Multiply), dst, left, right.into())
            }
            I::DivideConstant { dst, left, right } => (Integer(Divide), dst, left, right.into()),
            I::ModuloConstant { dst, left, right } => (Integer(Modulo), dst, left, right.into()),
            I::AddReal { dst, left, right } => (Real(Add), dst, left, read(right)),
            I::SubtractReal { dst, left, right } => (Real(Subtract), dst, left, read(right)),
            I::MultiplyReal { dst, left, right } => (Real(Multiply), dst, left, read(right)),
            I::DivideReal { dst, left, right } => (Real(Divide), dst, left, read(right)),
            I::Calculate {
                operation,
                dst,
                left,
                right,
            } => (operation, dst, left, read(right)),
            _ => return None,
        };
        Some(Calculation {
            operation,
            dst,
            left: read(left),
            right,
        })
    }
}

impl Memory {
    fn execute(&mut self, shapes: &Shapes, instruction: Instruction) -> RunResult {
        use Instruction as I;
        let base = self.stack.base;
        let at = |register: Reg| Address::in_stack(base).plus(register);
        let value = |register: Reg, shape: ShapeId| at(register).holding(shape);
        match instruction {
            I::Fail { failure } => Err(Fault::Failure(failure)),
            I::Free { pointer, .. } => Err(Fault::DoubleFree(Cell(self.register(pointer)))),
            I::CheckNat { src } => check_nat(self.register(src)),
            I::CheckNats { array } => self.check_nats(self.register(array)),
            I::GetElement { array, index, .. } | I::SetElement { array, index, .. } => {
                self.diagnose(Place::Element { array, index })
            }
            I::GetField {
                pointer, offset, ..
            }
            | I::SetField {
                pointer, offset, ..
            } => self.diagnose(Place::Field { pointer, offset }),
            I::GetReferenced {
                reference, offset, ..
            }
            | I::SetReferenced {
                reference, offset, ..
            } => self.diagnose(Place::Reference { reference, offset }),
            I::Refer { place, .. } => self.diagnose(place),
            I::Read { dst, place, size } => {
                self.transfer(at(dst), self.resolve(base, place)?, size.into())
            }
            I::Assign {
                place,
                src,
                shape,
                adopts,
            } => {
                let target = self.resolve(base, place)?.holding(shape);
                self.assign(shapes, target, at(src), adopts)
            }
            I::Swap {
                array,
                first,
                second,
            } => self.swap(shapes, array, [first, second]),
            I::Duplicate {
                value: register,
                shape,
            } => self.duplicate(shapes, value(register, shape)),
            I::Unalias { array, other } => match self.register(array) {
                handle if handle == self.register(other) => {
                    self.duplicate(shapes, value(array, self.array(handle)?.shape))
                }
                _ => Ok(()),
            },
            I::Compare {
                dst,
                left,
                right,
                shape,
            } => {
                let order = self.compare(shapes, value(left, shape), value(right, shape))?;
                self.store(at(dst), &[order])
            }
            I::Concatenate { dst, left, right } => self.concatenate(shapes, at(dst), [left, right]),
            I::NewArray {
                dst,
                bounds,
                element,
                shape,
            } => {
                let range = self.range_in(bounds);
                // An array left there by an earlier call would otherwise outlive the collection
                // that makes room.
                if !(element..element + shapes[shapes.element(shape)].size).contains(&dst) {
                    self.store(at(dst), &[UNASSIGNED])?;
                }
                self.new_array(shapes, shape, range, at(element), at(dst))
            }
            I::Put {
                array,
                position,
                src,
            } => {
                let element = self
                    .elements(shapes, self.register(array))
                    .nth(position as usize)
                    .ok_or(Fault::Unassigned)?;
                self.transfer(element.address, at(src), shapes[element.shape].size.into())?;
                self.update_homes(shapes, element)
            }
            I::Collect { value, shape } => match shapes[shape].kind {
                Kind::Container(container) => self.collect(shapes, container, at(value)),
                _ => Ok(()),
            },
            I::Flatten { dst, src, shape } => self.flatten(shapes, value(src, shape), at(dst)),
            I::Bounds { dst, array, depth } => {
                let (lower, upper) = self.dimension(array, depth).map_or((1, 0), Array::range);
                self.store(at(dst), &[lower, upper])
            }
            I::Fit {
                array,
                depth,
                bounds,
            } => self.fit(array, depth, self.range_in(bounds)),
            I::BindUpper { dst, array, lower } => {
                let lower = Word::from(lower);
                let upper = lower + self.array(self.register(array))?.len() as Word - 1;
                self.set_register(dst, upper);
                self.fit(array, 0, (lower, upper))
            }
            I::Solve {
                value,
                known,
                op,
                unknown_is_left,
            } => {
                let known = self.register(known);
                let solution = solve(op, unknown_is_left, known, self.register(value));
                self.store(at(value), &[solution])
            }
            I::Remember {
                src,
                size,
                constant,
            } => {
                let words = Words::from_slice(self.words(at(src), size.into())?);
                self.constants.insert(constant, words);
                Ok(())
            }
            _ => Err(Fault::Unassigned),
        }
    }

    /// Finds why the fast loop could not use a place: if the place exists, it is unassigned.
    fn diagnose(&self, place: Place) -> RunResult {
        self.resolve(self.stack.base, place)?;
        Err(Fault::Unassigned)
    }

    fn range_in(&self, bounds: Reg) -> Range {
        (self.register(bounds), self.register(bounds + 1))
    }

    fn dimension(&self, array: Reg, depth: u16) -> Option<&Array> {
        let mut array = self.arrays.get(self.register(array))?;
        for _ in 0..depth {
            array = self.arrays.get(array.row())?;
        }
        Some(array)
    }

    fn fit(&self, array: Reg, depth: u16, expected: Range) -> RunResult {
        match self.dimension(array, depth) {
            Some(array) if !fits(expected, array.range()) => Err(Fault::Mismatch {
                expected,
                found: array.range(),
                array: array.shape,
            }),
            _ => Ok(()),
        }
    }

    fn check_nats(&self, handle: Word) -> RunResult {
        let Some(array) = self.arrays.get(handle) else {
            return Ok(());
        };
        self.add_work(array.words.len());
        array.words.iter().try_for_each(|&word| {
            if array.has_handles {
                self.check_nats(word)
            } else {
                check_nat(word)
            }
        })
    }

    fn swap(&mut self, shapes: &Shapes, array: Reg, indices: [Reg; 2]) -> RunResult {
        let shape = shapes.element(self.array(self.register(array))?.shape);
        let [first, second] =
            indices.map(|index| self.resolve(self.stack.base, Place::Element { array, index }));
        let (first, second, size) = (first?, second?, usize::from(shapes[shape].size));
        let saved = Words::from_slice(self.words(first, size)?);
        if shapes[shape].is_scalar() && [saved[0], self.word(second)?].contains(&UNASSIGNED) {
            return Err(Fault::UnassignedPart);
        }
        self.transfer(first, second, size)?;
        self.store(second, &saved)?;
        [first, second]
            .into_iter()
            .try_for_each(|address| self.update_homes(shapes, Value { address, shape }))
    }

    /// An empty vector for an array of that many words, within the limit.
    fn room_for(&mut self, len: usize) -> RunResult<Vec<Word>> {
        self.reserve((len * WORD_BYTES + size_of::<Array>()) as u128)?;
        let mut words = Vec::new();
        grow(&mut words, len)?;
        Ok(words)
    }

    fn new_string(&mut self, shapes: &Shapes, text: &str, home: Address) -> RunResult {
        let mut words = self.room_for(text.chars().count())?;
        words.extend(
            text.chars()
                .map(|character| Word::from(u32::from(character))),
        );
        self.install(shapes, ShapeId::STRING, 0, words, home)?;
        Ok(())
    }

    fn concatenate(&mut self, shapes: &Shapes, home: Address, strings: [Reg; 2]) -> RunResult {
        let [left, right] = strings.map(|string| self.register(string));
        let mut words =
            self.room_for(self.array(left)?.words.len() + self.array(right)?.words.len())?;
        words.extend_from_slice(&self.array(left)?.words);
        words.extend_from_slice(&self.array(right)?.words);
        self.install(shapes, ShapeId::STRING, 0, words, home)
            .map(drop)
    }

    /// Copies the elements to visit, so that the loop's body may change the collection.
    fn flatten(&mut self, shapes: &Shapes, collection: Value, home: Address) -> RunResult {
        let (mut shape, handle) = (collection.shape, self.word(collection.address)?);
        let size = |shape: ShapeId| usize::from(shapes[shapes.element(shape)].size);
        let mut runs = vec![];
        if let Kind::Container(container) = shapes[shape].kind {
            runs.extend(
                self.items(container, handle, usize::MAX)?
                    .into_iter()
                    .map(|item| (item.address, size(shape))),
            );
        } else {
            let mut rows = vec![handle];
            while let Kind::Array { .. } = shapes[shapes.element(shape)].kind {
                shape = shapes.element(shape);
                rows = rows
                    .iter()
                    .filter_map(|&row| self.arrays.get(row))
                    .flat_map(|row| &row.words)
                    .copied()
                    .collect();
            }
            for owner in rows {
                runs.push((Address { owner, offset: 0 }, self.array(owner)?.words.len()));
            }
        }
        let mut words = self.room_for(runs.iter().map(|(_, len)| len).sum())?;
        for (start, len) in runs {
            words.extend_from_slice(self.words(start, len)?);
        }
        self.install(shapes, shape, 0, words, home).map(drop)
    }
}

fn check_nat(word: Word) -> RunResult {
    if word < 0 && word != UNASSIGNED {
        Err(Fault::NegativeNat(word))
    } else {
        Ok(())
    }
}
