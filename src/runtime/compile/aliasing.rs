//! An `in` array behaves as a copy, but is copied only when the callee could change the original.

use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::calls::Argument;
use super::routines::{Passing, passing};
use crate::check::{Adjustment, Callee, Definition, Program, RoutineId, TypeKind, VarId};
use crate::runtime::instruction::Instruction;
use crate::runtime::shape::{Kind, ShapeId};
use crate::syntax::ast::{Expr, ExprKind, StmtKind};

/// Where a place may lie.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Region {
    /// In this variable, which is the frame's own.
    Variable(VarId),
    /// Wherever this `out` or `in/out` parameter refers to.
    Parameter(VarId),
    Heap,
}

fn region(program: &Program, place: &Expr) -> Option<Region> {
    let follows_pointer = |part: &Expr| {
        matches!(
            part.kind,
            ExprKind::Deref(_) | ExprKind::Field { arrow: true, .. }
        ) || program.node(part.id).adjustment == Adjustment::Deref
    };
    if std::iter::successors(Some(place), |part| part.base()).any(follows_pointer) {
        return Some(Region::Heap);
    }
    let root = program.variable_of(place.root().id)?;
    Some(if passing(program, root) == Passing::Value {
        Region::Variable(root)
    } else {
        Region::Parameter(root)
    })
}

/// Whether writing to `place` may change an array on the heap.
fn may_be_heap_array(program: &Program, place: &Expr) -> bool {
    let is_aggregate = matches!(
        program.types.kind(program.type_of(place)),
        TypeKind::Array(_) | TypeKind::Named { .. } | TypeKind::Param(_)
    );
    let is_element = std::iter::successors(Some(place), |part| part.base())
        .any(|part| matches!(part.kind, ExprKind::Index { .. }));
    (is_aggregate || is_element) && region(program, place) == Some(Region::Heap)
}

fn writes_heap_arrays_itself(program: &Program, routine: RoutineId) -> bool {
    let mut found = false;
    for body in program.bodies(routine) {
        body.walk(&mut |statement| match &statement.kind {
            StmtKind::Assign { target, .. } | StmtKind::Alloc(target) => {
                found |= may_be_heap_array(program, target)
            }
            StmtKind::Call(call) => {
                let is_written = |position: usize| match program
                    .call(call.callee.id)
                    .map(|facts| facts.callee)
                {
                    Some(Callee::Routine(id)) => program[id]
                        .parameters
                        .get(position)
                        .is_some_and(|&id| passing(program, id) != Passing::Value),
                    _ => position == 0 && call.arguments.len() == 3,
                };
                found |= call.arguments.iter().enumerate().any(|(position, place)| {
                    is_written(position) && may_be_heap_array(program, place)
                });
            }
            _ => {}
        });
    }
    found
}

/// The library is left out: it changes no array that a program can name.
fn writes_heap_arrays(program: &Program, routine: RoutineId) -> bool {
    let (mut seen, mut pending) = (FxHashSet::from_iter([routine]), vec![routine]);
    while let Some(routine) = pending.pop() {
        if program[routine].span.file.is_library() {
            continue;
        }
        if writes_heap_arrays_itself(program, routine) {
            return true;
        }
        for used in &program[routine].uses {
            if let Definition::Routine(callee) = *used
                && seen.insert(callee)
            {
                pending.push(callee);
            }
        }
    }
    false
}

impl Builder<'_> {
    /// Copies the arrays of the `in` arguments that the call might change.
    pub fn separate_aliases(&mut self, callee: RoutineId, arguments: &[Argument]) {
        for given in arguments
            .iter()
            .filter(|argument| argument.passing == Passing::Value)
        {
            if let Some(own) = region(self.program, given.expr)
                .filter(|_| self.layout(given.slot.shape).has_arrays())
            {
                self.separate(callee, given, own, arguments);
            }
        }
    }

    fn separate(
        &mut self,
        callee: RoutineId,
        given: &Argument,
        own: Region,
        arguments: &[Argument],
    ) {
        let program = self.program;
        let duplicate = Instruction::Duplicate {
            value: given.slot.register,
            shape: given.slot.shape,
        };
        let is_shared = |region: Region| !matches!(region, Region::Variable(_));
        if is_shared(own)
            && *self
                .unit
                .heap_writers
                .entry(callee)
                .or_insert_with(|| writes_heap_arrays(program, callee))
        {
            return self.emit_at(given.expr.span, duplicate);
        }
        for written in arguments
            .iter()
            .filter(|argument| argument.passing != Passing::Value)
        {
            let Some(other) = region(program, written.expr) else {
                continue;
            };
            if own != other && !(is_shared(own) && is_shared(other)) {
                continue;
            }
            // The first word of a reference to an element, like a handle, names the array.
            let names_its_array = match written.passing {
                Passing::Handle => self.is_flat_array(written.slot.shape),
                _ => !self.layout(written.slot.shape).has_arrays(),
            };
            if !(names_its_array && self.is_flat_array(given.slot.shape))
                && self.may_overlap(given, written, own == other)
            {
                return self.emit_at(given.expr.span, duplicate);
            }
            if let Kind::Array { .. } = self.layout(given.slot.shape).kind {
                self.emit_at(
                    given.expr.span,
                    Instruction::Unalias {
                        array: given.slot.register,
                        other: written.slot.register,
                    },
                );
            }
        }
    }

    fn is_flat_array(&self, shape: ShapeId) -> bool {
        matches!(self.layout(shape).kind, Kind::Array { element, .. } if !self.layout(element).has_arrays())
    }

    /// Whether two arguments may share memory in a way that comparing their first words would miss.
    /// A scalar that is a whole parameter is trusted not to, or each call with a counter would copy
    /// a table.
    fn may_overlap(&self, given: &Argument, written: &Argument, in_same_region: bool) -> bool {
        let is_whole = |argument: &Argument| self.whole_variable(argument.expr).is_some();
        let are_alike = self.layout(given.slot.shape).ty == self.layout(written.slot.shape).ty
            && written.passing == Passing::Handle;
        let is_scalar = self.layout(written.slot.shape).is_scalar();
        in_same_region
            || !(are_alike
                || (is_scalar && is_whole(written))
                || (is_whole(given) && is_whole(written) && self.is_flat_array(written.slot.shape)))
    }
}
