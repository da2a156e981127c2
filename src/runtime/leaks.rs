//! Finds the cells that a program can no longer reach.

use std::collections::BTreeMap;

use super::heap::Cell;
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
        let shape = &shapes[value.shape];
        if !shape.has_pointers {
            return;
        }
        match (&shape.kind, self.memory.word(value.address)) {
            (Kind::Tuple { fields, .. }, _) => {
                for &field in fields {
                    self.add_pointers(value.field(field), cells);
                }
            }
            (_, Err(_) | Ok(NULL | UNASSIGNED)) => {}
            (Kind::Array { element, .. }, Ok(handle)) => {
                for found in self.memory.elements(shapes, handle) {
                    self.add_pointers(found.address.holding(*element), cells);
                }
            }
            (_, Ok(pointer)) => cells.push(Cell(pointer)),
        }
    }

    /// The live cells that nothing leads to any more, in the order allocated. The cells of
    /// literals, which no statement could free, are left out.
    pub fn unreachable_cells(&self) -> Vec<Cell> {
        match self.status {
            _ if self.live_count() == 0 => Vec::new(),
            Status::Finished => self.cells_beyond(self.final_roots()),
            _ => self.cells_beyond(self.current_roots()),
        }
    }

    /// The program's live cells that `roots` do not lead to.
    fn cells_beyond(&self, roots: Vec<Cell>) -> Vec<Cell> {
        let heap = &self.memory.heap;
        let mut reached = vec![false; heap.words.len() + 1];
        let mut pending = roots;
        while let Some(cell) = pending.pop() {
            if let Some(start) = heap.locate(cell)
                && !reached[start]
                && let Some(value) = self.cell(cell)
            {
                reached[start] = true;
                self.add_pointers(value, &mut pending);
            }
        }
        let is_lost = |&cell: &Cell| {
            self.code.must_free(heap.author(cell))
                && heap.locate(cell).is_some_and(|start| !reached[start])
        };
        let mut lost: Vec<Cell> = heap.cells(&self.code.shapes).filter(is_lost).collect();
        lost.sort_unstable();
        lost
    }

    /// The cells that the main body's variables, and an entry's arguments and results, point to.
    fn final_roots(&self) -> Vec<Cell> {
        let root = &self.code.functions[0];
        let mut cells = self.constant_roots();
        if let RoutineSyntax::Main(_) = self.code.program[root.instance.routine].syntax {
            let variables = self
                .outermost_variables()
                .into_iter()
                .filter_map(|id| self.variable(0, id));
            let kept = root.kept.iter().map(|&slot| self.slot_value(0, slot));
            for value in variables.chain(kept) {
                self.add_pointers(value, &mut cells);
            }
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

    /// The cells that the variables in scope point to, and whatever looks like a pointer among the
    /// temporaries of suspended expressions.
    fn current_roots(&self) -> Vec<Cell> {
        let stack = &self.memory.stack;
        let mut cells = self.constant_roots();
        for frame in 0..self.depth() {
            let function = self.function_of(frame);
            let base = stack.base_of(frame);
            let step = self.code.site(self.pc_of(frame)).step;
            for &(id, home) in &function.variables {
                let scope = self.code.program[id].scope;
                let is_in_scope = scope.file != step.file || scope.touches(step.start);
                if is_in_scope && let Some(value) = self.value_at(base, home) {
                    self.add_pointers(value, &mut cells);
                }
            }
            for &slot in &function.kept {
                self.add_pointers(self.slot_value(base, slot), &mut cells);
            }
            let temporaries =
                base + usize::from(function.first_temporary)..stack.base_of(frame + 1);
            let words = stack.words.get(temporaries).unwrap_or_default();
            cells.extend(words.iter().map(|&word| Cell(word)));
        }
        cells
    }

    /// The warnings that the run has met, and then its leaks if it has finished.
    pub fn warnings_and_leaks(&self) -> Vec<Diagnostic> {
        [self.warnings(), &self.leaks()].concat()
    }

    /// A warning for each `alloc` or library call whose cells a finished run has lost.
    pub fn leaks(&self) -> Vec<Diagnostic> {
        if self.status != Status::Finished {
            return Vec::new();
        }
        self.leaks_of(self.unreachable_cells())
    }

    /// The warnings for the cells that only `values`, and the constants, can keep reachable.
    pub(super) fn leaks_beside(&self, values: &[Value]) -> Vec<Diagnostic> {
        let mut roots = self.constant_roots();
        for &value in values {
            self.add_pointers(value, &mut roots);
        }
        self.leaks_of(self.cells_beyond(roots))
    }

    fn leaks_of(&self, lost: Vec<Cell>) -> Vec<Diagnostic> {
        let mut leaks: BTreeMap<Span, Leak> = BTreeMap::new();
        for cell in lost {
            let author = self.memory.heap.author(cell);
            let leak = leaks.entry(self.code.site(author).span).or_insert(Leak {
                first: cell,
                count: 0,
                by_alloc: self.code.is_alloc(author),
            });
            leak.count += 1;
        }
        leaks
            .into_iter()
            .map(|(span, leak)| warning(span, leak))
            .collect()
    }
}

/// The lost cells of one `alloc` or library call.
struct Leak {
    first: Cell,
    count: usize,
    by_alloc: bool,
}

fn warning(span: Span, leak: Leak) -> Diagnostic {
    let Leak {
        first,
        count,
        by_alloc,
    } = leak;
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
