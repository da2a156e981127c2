//! The instructions, and the cases of instructions, that the fast loop leaves aside.

use std::sync::Arc;

use super::arithmetic::{Operation, solve};
use super::arrays::Array;
use super::code::{Code, Failure};
use super::compile::compile_deferred;
use super::execute::Pace;
use super::fault::{Fault, Range, RunResult};
use super::heap::Cell;
use super::instruction::{Instruction, Place, Reg};
use super::machine::Machine;
use super::memory::{Address, Memory, Value, Words, fits};
use super::naturals::check_natural;
use super::print::{MAX_PRINTED_CHARS, Printer};
use super::shape::{Kind, ShapeId, Shapes};
use super::word::{UNASSIGNED, Word};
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
            Instruction::Consult { target } => {
                if self.consult(code)? {
                    self.pc = target;
                    return Ok(());
                }
            }
            Instruction::Expect { code } => self.expect(code),
            Instruction::FreeCopies => memory.free_copies(shapes),
            Instruction::Record => self.record(code),
            Instruction::NoCase => return Err(Fault::MissingCase),
            Instruction::Aside { aside } => return self.run_aside(&code.asides[aside as usize]),
            Instruction::CopyCells {
                value,
                shape,
                follows_pointers,
            } => {
                let value = memory.register_address(value).holding(shape);
                memory.copy_cells(code, value, follows_pointers)?;
            }
            Instruction::Print { line } => self.print(code, line)?,
            Instruction::Instantiate { function } => self.instantiate(function)?,
            instruction => match Calculation::of(memory, instruction) {
                Some(calculation) => memory.set_register(calculation.dst, calculation.result()?),
                None => memory.execute(shapes, instruction)?,
            },
        }
        self.pc += 1;
        Ok(())
    }

    fn instantiate(&mut self, function: u32) -> RunResult {
        let code = match compile_deferred(&self.code, function) {
            Ok(code) => code,
            Err(diagnostic) => {
                let code = Arc::make_mut(&mut self.code);
                return Err(Fault::Failure(code.add_failure(Failure::new(*diagnostic))));
            }
        };
        self.memory.add_work(size_of_val(code.sites.as_slice()));
        self.extend_code(code);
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
            I::CheckNat { src } => check_natural(self.register(src)),
            I::CheckNats { place, shape } => match self.resolve(base, place) {
                Ok(address) => self.check_naturals(shapes, address.holding(shape)),
                Err(_) => Ok(()),
            },
            I::FreeArrays { pointer, shape } => self.free_arrays_of_cell(shapes, pointer, shape),
            I::GetElement { array, index, .. }
            | I::GetCharacter {
                string: array,
                index,
                ..
            }
            | I::SetElement { array, index, .. } => self.diagnose(Place::Element { array, index }),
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
            I::Unalias {
                value: register,
                shape,
                other,
                other_shape,
            } => {
                let given = value(register, shape);
                match self.resolve(base, other) {
                    Ok(other) if self.overlaps(shapes, given, other.holding(other_shape)) => {
                        self.duplicate(shapes, given)
                    }
                    _ => Ok(()),
                }
            }
            I::Detach {
                value: register,
                shape,
            } => {
                let given = value(register, shape);
                if self.shares_with_heap(shapes, given) {
                    self.duplicate(shapes, given)?;
                }
                Ok(())
            }
            I::Compare {
                dst,
                left,
                right,
                shape,
            } => {
                let order = self.compare(shapes, value(left, shape), value(right, shape))?;
                self.store(at(dst), &[order])
            }
            I::Concatenate { dst, left, right } => {
                self.concatenate(shapes, self.register(left), self.register(right), at(dst))
            }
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
            I::Flatten {
                value: register,
                shape,
                depth,
            } => self.flatten(shapes, value(register, shape), depth),
            I::Bounds { dst, array, depth } => {
                let (lower, upper) = self.dimension(array, depth)?.map_or((1, 0), Array::range);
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
            I::BindThrough {
                dst,
                pointer,
                is_upper,
            } => {
                let (lower, upper) = self
                    .range_behind(pointer)
                    .unwrap_or((UNASSIGNED, UNASSIGNED));
                self.store(at(dst), &[if is_upper { upper } else { lower }])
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

    /// The bounds of the array that a pointer leads to.
    fn range_behind(&self, pointer: Reg) -> RunResult<Range> {
        let cell = self.resolve(self.stack.base, Place::Field { pointer, offset: 0 })?;
        Ok(self.array(self.word(cell)?)?.range())
    }

    /// An array that lies `depth` dimensions into `array`; none if it has no bounds yet.
    fn dimension(&self, array: Reg, depth: u16) -> RunResult<Option<&Array>> {
        let mut array = self.array_if_assigned(self.register(array))?;
        for _ in 0..depth {
            array = array.and_then(|outer| self.arrays.get(outer.row()));
        }
        Ok(array)
    }

    fn fit(&self, array: Reg, depth: u16, expected: Range) -> RunResult {
        match self.dimension(array, depth)? {
            Some(array) if !fits(expected, array.range()) => Err(Fault::Mismatch {
                expected,
                found: array.range(),
                array: array.shape,
            }),
            _ => Ok(()),
        }
    }

    /// A null or dangling pointer is left to the `Free` that follows.
    fn free_arrays_of_cell(&mut self, shapes: &Shapes, pointer: Reg, shape: ShapeId) -> RunResult {
        let cell = Cell(self.register(pointer));
        match self.heap.locate(cell) {
            Some(_) => self.free_arrays(shapes, Value::at(cell.0, 0, shape), cell),
            None => Ok(()),
        }
    }

    fn swap(&mut self, shapes: &Shapes, array: Reg, [first, second]: [Reg; 2]) -> RunResult {
        let shape = shapes.element(self.array(self.register(array))?.shape);
        let locate = |index| self.resolve(self.stack.base, Place::Element { array, index });
        let first = locate(first)?;
        let second = locate(second)?;
        let words = [self.word(first)?, self.word(second)?];
        if shapes[shape].is_scalar() && words.contains(&UNASSIGNED) {
            return Err(Fault::UnassignedPart);
        }
        self.exchange(shapes, first.holding(shape), second.holding(shape))
    }

    /// Copies the elements to visit, so that the loop's body may change the collection.
    fn flatten(&mut self, shapes: &Shapes, collection: Value, depth: u16) -> RunResult {
        let handle = self.word(collection.address)?;
        let mut shape = collection.shape;
        let mut words;
        if let Kind::Container(container) = shapes[shape].kind {
            let items = self.items(container, handle, usize::MAX)?;
            let size = usize::from(shapes[container.element].size);
            words = self.room_for(items.len() * size)?;
            for item in items {
                words.extend_from_slice(self.words(item.address, size)?);
            }
        } else {
            let mut rows = vec![handle];
            for _ in 1..depth {
                shape = shapes.element(shape);
                let mut inner = Vec::new();
                for row in rows {
                    inner.extend_from_slice(self.contents(row)?);
                }
                rows = inner;
            }
            let lengths = rows
                .iter()
                .map(|&row| self.contents(row).map_or(0, <[Word]>::len));
            words = self.room_for(lengths.sum())?;
            for row in rows {
                words.extend_from_slice(self.contents(row)?);
            }
        }
        self.install(shapes, shape, 0, words, collection.address)?;
        Ok(())
    }
}
