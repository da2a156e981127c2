//! Finds the cells that a program can no longer reach.

use rustc_hash::FxHashMap;

use super::heap::{Cell, NO_AUTHOR};
use super::instruction::Instruction;
use super::machine::{Machine, Status};
use super::memory::Value;
use super::shape::Kind;
use super::word::{NULL, UNASSIGNED};
use crate::check::RoutineSyntax;
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

impl Machine {
    /// The cells, live or freed, that a value points to directly.
    pub fn pointers(&self, value: Value) -> Vec<Cell> {
        let mut cells = Vec::new();
        self.add_pointers(value, &mut cells);
        cells
    }

    fn add_pointers(&self, value: Value, cells: &mut Vec<Cell>) {
        let shapes = &self.code.shapes;
        match (&shapes[value.shape].kind, self.memory.word(value.address)) {
            _ if !shapes[value.shape].has_pointers => {}
            (Kind::Tuple { fields, .. }, _) => fields
                .iter()
                .for_each(|&field| self.add_pointers(value.field(field), cells)),
            (_, Err(_) | Ok(NULL | UNASSIGNED)) => {}
            (Kind::Array { element, .. }, Ok(handle)) => {
                let elements = self.memory.elements(shapes, handle);
                elements.for_each(|found| {
                    self.add_pointers(
                        Value {
                            shape: *element,
                            ..found
                        },
                        cells,
                    )
                });
            }
            (_, Ok(pointer)) => cells.push(Cell(pointer)),
        }
    }

    /// The live cells that nothing leads to any more, in the order allocated. Those of literals, which no
    /// statement could free, are left out.
    pub fn unreachable_cells(&self) -> Vec<Cell> {
        let heap = &self.memory.heap;
        if self.live_count() == 0 {
            return Vec::new();
        }
        let mut reached = vec![false; heap.words.len() + 1];
        let mut pending = if self.status == Status::Finished {
            self.final_roots()
        } else {
            self.current_roots()
        };
        while let Some(cell) = pending.pop() {
            if let (Some(start), Some(value)) = (heap.locate(cell), self.cell(cell))
                && !std::mem::replace(&mut reached[start], true)
            {
                self.add_pointers(value, &mut pending);
            }
        }
        let is_lost = |&cell: &Cell| {
            heap.author(cell) != NO_AUTHOR && heap.locate(cell).is_some_and(|start| !reached[start])
        };
        let mut lost: Vec<Cell> = heap.cells(&self.code.shapes).filter(is_lost).collect();
        lost.sort_unstable();
        lost
    }

    /// What the main body's variables, and an entry's arguments and results, point to.
    fn final_roots(&self) -> Vec<Cell> {
        let root = &self.code.functions[0];
        let mut cells = self.constant_roots();
        if let RoutineSyntax::Main(_) = self.code.program[root.instance.routine].syntax {
            let variables = self
                .outermost_variables()
                .into_iter()
                .filter_map(|id| self.variable(0, id));
            let kept = root.kept.iter().map(|&slot| self.slot_value(0, slot));
            variables
                .chain(kept)
                .for_each(|value| self.add_pointers(value, &mut cells));
        }
        cells
    }

    fn constant_roots(&self) -> Vec<Cell> {
        self.memory
            .constants
            .values()
            .flatten()
            .map(|&word| Cell(word))
            .collect()
    }

    /// What the variables in scope point to, and whatever looks like a pointer among the values that
    /// suspended expressions have worked out.
    fn current_roots(&self) -> Vec<Cell> {
        let (stack, program) = (&self.memory.stack, &self.code.program);
        let mut cells = self.constant_roots();
        for frame in 0..self.depth() {
            let (function, base) = (self.function_of(frame), stack.base_of(frame));
            let at = self.code.site(self.pc_of(frame)).step;
            for &(id, home) in function
                .variables
                .iter()
                .filter(|(_, home)| self.code.shapes[home.shape].has_pointers)
            {
                let scope = program[id].scope;
                if let Some(value) = self
                    .value_at(base, home)
                    .filter(|_| scope.file != at.file || scope.touches(at.start))
                {
                    self.add_pointers(value, &mut cells);
                }
            }
            function
                .kept
                .iter()
                .for_each(|&slot| self.add_pointers(self.slot_value(base, slot), &mut cells));
            let temporaries = stack
                .words
                .get(base + usize::from(function.first_temporary)..stack.base_of(frame + 1));
            cells.extend(
                temporaries
                    .unwrap_or_default()
                    .iter()
                    .map(|&word| Cell(word)),
            );
        }
        cells
    }

    /// A warning for each `alloc` or library call whose cells a finished run has lost.
    pub fn leaks(&self) -> Vec<Diagnostic> {
        if self.status != Status::Finished {
            return Vec::new();
        }
        let mut groups: FxHashMap<Span, (Cell, usize, bool)> = FxHashMap::default();
        for cell in self.unreachable_cells() {
            let pc = self.memory.heap.author(cell);
            let by_alloc = matches!(
                self.code.instructions[pc as usize],
                Instruction::Alloc { .. }
            );
            groups
                .entry(self.code.site(pc).span)
                .or_insert((cell, 0, by_alloc))
                .1 += 1;
        }
        let mut leaks: Vec<Diagnostic> = groups
            .into_iter()
            .map(|(span, (first, count, by_alloc))| leak(span, first, count, by_alloc))
            .collect();
        leaks.sort_by_key(|leak| leak.span);
        leaks
    }
}

fn leak(span: Span, first: Cell, count: usize, by_alloc: bool) -> Diagnostic {
    let number = first.number();
    let message = match (by_alloc, count) {
        (true, 1) => text!(
            "the cell allocated here (@{number}) is never freed",
            "la celda reservada acá (@{number}) nunca se libera"
        ),
        (true, _) => text!(
            "{count} cells allocated here are never freed (the first is @{number})",
            "{count} celdas reservadas acá nunca se liberan (la primera es @{number})"
        ),
        (false, 1) => text!(
            "the memory that this call allocates is never freed (1 cell)",
            "la memoria que reserva esta llamada nunca se libera (1 celda)"
        ),
        (false, _) => text!(
            "the memory that this call allocates is never freed ({count} cells)",
            "la memoria que reserva esta llamada nunca se libera ({count} celdas)"
        ),
    };
    let help = if by_alloc {
        text!(
            "call `free` before the last pointer to a cell is overwritten or goes out of scope",
            "llamá a `free` antes de que el último puntero a una celda se pise o deje de existir"
        )
    } else {
        text!(
            "call `destroy` on a container when you are done with it, even if it is empty",
            "llamá a `destroy` cuando termines de usar un contenedor, aunque haya quedado vacío"
        )
    };
    Diagnostic::warning(Code::Leak, span, message).with_help(help)
}
