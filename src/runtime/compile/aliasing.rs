//! An array that has been evaluated behaves as a copy, but is copied only if the original could
//! change while it is in use: during a call that gets it as an `in` argument, or while the
//! operands after it are evaluated.

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::Builder;
use super::calls::Argument;
use super::routines::{Passing, passing};
use crate::check::{Adjustment, Definition, Program, RoutineId, Ty, TypeKind, VarId};
use crate::runtime::code::Slot;
use crate::runtime::instruction::{Instruction, Reg};
use crate::syntax::ast::{Expr, ExprKind, Stmt, StmtKind};

/// The memory in which a place may lie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Region {
    /// A variable that is the frame's own.
    Variable(VarId),
    /// Whatever an `out` or `in/out` parameter refers to.
    Parameter,
    Heap,
}

impl Region {
    /// The region of `place`; none if it is part of a temporary or of a constant.
    pub fn of(program: &Program, place: &Expr) -> Option<Region> {
        let follows_pointer = |part: &Expr| {
            matches!(
                part.kind,
                ExprKind::Deref(_) | ExprKind::Field { arrow: true, .. }
            ) || program.node(part.id).adjustment == Adjustment::Deref
        };
        if bases(place).any(follows_pointer) {
            return Some(Region::Heap);
        }
        let root = program.variable_of(place.root().id)?;
        Some(match passing(program, root) {
            Passing::Value => Region::Variable(root),
            Passing::Handle | Passing::Reference => Region::Parameter,
        })
    }

    fn is_shared(self) -> bool {
        !matches!(self, Region::Variable(_))
    }

    fn may_overlap(self, other: Region) -> bool {
        self == other || (self.is_shared() && other.is_shared())
    }
}

/// `place`, and each expression that it is a part of or is reached from.
pub fn bases(place: &Expr) -> impl Iterator<Item = &Expr> {
    std::iter::successors(Some(place), |part| part.base())
}

/// Whether a value of type `ty` may have a part whose type is `sought`, not counting what its
/// pointers lead to.
pub fn may_hold(program: &Program, ty: Ty, sought: impl Fn(Ty) -> bool) -> bool {
    // Each type is paired with whether it is written inside a tuple, whose type variables are
    // accounted for by its arguments.
    let mut pending = vec![(ty, false)];
    let mut seen = FxHashSet::default();
    while let Some((ty, is_field)) = pending.pop() {
        match program.types.kind(ty) {
            _ if sought(ty) => return true,
            TypeKind::Param(_) if !is_field => return true,
            TypeKind::Array(array) => pending.push((array.element, is_field)),
            TypeKind::Named { def, arguments } if program[*def].container.is_none() => {
                pending.extend(arguments.iter().map(|&argument| (argument, is_field)));
                if seen.insert(*def) {
                    pending.extend(program[*def].fields().iter().map(|field| (field.ty, true)));
                }
            }
            _ => {}
        }
    }
    false
}

fn may_hold_arrays(program: &Program, ty: Ty) -> bool {
    may_hold(program, ty, |part| program.types.as_array(part).is_some())
}

/// Whether writing to `place` may change an array on the heap.
fn may_be_heap_array(program: &Program, place: &Expr) -> bool {
    Region::of(program, place) == Some(Region::Heap)
        && (bases(place).any(|part| matches!(part.kind, ExprKind::Index { .. }))
            || may_hold_arrays(program, program.type_of(place)))
}

/// Whether a statement may change or free an array on the heap, leaving aside what its callees do.
fn writes_heap_arrays(program: &Program, statement: &Stmt) -> bool {
    match &statement.kind {
        StmtKind::Assign { target, .. } | StmtKind::Alloc(target) => {
            may_be_heap_array(program, target)
        }
        StmtKind::Free(pointer) => {
            let target = program.types.pointee(program.type_of(pointer));
            target.is_some_and(|target| may_hold_arrays(program, target))
        }
        StmtKind::Call(call) => program.call(call.callee.id).is_some_and(|facts| {
            call.arguments.iter().enumerate().any(|(position, place)| {
                program.mode_at(facts.callee, position).writes()
                    && may_be_heap_array(program, place)
            })
        }),
        StmtKind::Var { .. }
        | StmtKind::Skip
        | StmtKind::If { .. }
        | StmtKind::While(_)
        | StmtKind::For { .. }
        | StmtKind::ForIn { .. }
        | StmtKind::Unfinished
        | StmtKind::Show(_)
        | StmtKind::Return(_)
        | StmtKind::Error => false,
    }
}

/// The routines that may change or free an array on the heap, themselves or through a callee. The
/// library is left out: it changes no array that a program can name.
fn heap_writers(program: &Program) -> FxHashSet<RoutineId> {
    let mut callers: FxHashMap<RoutineId, Vec<RoutineId>> = FxHashMap::default();
    let mut pending = Vec::new();
    for routine in program.routine_ids() {
        if program[routine].span.file.is_library() {
            continue;
        }
        for &used in &program[routine].uses {
            if let Definition::Routine(callee) = used {
                callers.entry(callee).or_default().push(routine);
            }
        }
        for body in program.bodies(routine) {
            body.walk(&mut |statement| {
                if writes_heap_arrays(program, statement) {
                    pending.push(routine);
                }
            });
        }
    }
    let mut writers = FxHashSet::default();
    while let Some(routine) = pending.pop() {
        if writers.insert(routine) {
            pending.extend(callers.remove(&routine).unwrap_or_default());
        }
    }
    writers
}

impl Builder<'_> {
    /// As `operand`, for a value that must outlast the evaluation of the operands `later`.
    pub fn operand_before(&mut self, expr: &Expr, later: &[Expr]) -> Reg {
        let shape = self.shape_of(expr);
        if !self.may_share_with_heap(expr) || !self.calls_heap_writer(later) {
            return self.operand(expr);
        }
        let register = self.take_for(shape);
        self.value_into(expr, register);
        self.detach(expr, Slot { register, shape });
        register
    }

    /// Copies the arrays of an `in` argument if the callee, or the arguments `later`, could change
    /// them through a pointer.
    pub fn separate_from_heap(&mut self, given: &Argument, callee: RoutineId, later: &[Expr]) {
        if given.passing == Passing::Value
            && self.may_share_with_heap(given.expr)
            && (self.is_heap_writer(callee) || self.calls_heap_writer(later))
        {
            self.detach(given.expr, given.slot);
        }
    }

    /// Copies the arrays of the `in` arguments that the callee could change through its other
    /// parameters.
    pub fn separate_aliases(&mut self, arguments: &[Argument]) {
        let program = self.program;
        let (given, written): (Vec<_>, Vec<_>) = arguments
            .iter()
            .partition(|argument| argument.passing == Passing::Value);
        for given in given {
            let Slot {
                register: value,
                shape,
            } = given.slot;
            if !self.layout(shape).has_arrays() {
                continue;
            }
            for written in &written {
                if let Some(region) = Region::of(program, given.expr)
                    && Region::of(program, written.expr)
                        .is_some_and(|other| region.may_overlap(other))
                {
                    let unalias = Instruction::Unalias {
                        value,
                        shape,
                        other: written.place(),
                        other_shape: written.slot.shape,
                    };
                    self.emit_at(given.expr.span, unalias);
                }
            }
        }
    }

    fn detach(&mut self, expr: &Expr, Slot { register, shape }: Slot) {
        self.emit_at(
            expr.span,
            Instruction::Detach {
                value: register,
                shape,
            },
        );
    }

    fn may_share_with_heap(&mut self, expr: &Expr) -> bool {
        let shape = self.shape_of(expr);
        self.layout(shape).has_arrays()
            && Region::of(self.program, expr).is_some_and(Region::is_shared)
    }

    fn is_heap_writer(&self, routine: RoutineId) -> bool {
        let writers = &self.unit.heap_writers;
        writers
            .get_or_init(|| heap_writers(self.program))
            .contains(&routine)
    }

    fn calls_heap_writer(&self, expressions: &[Expr]) -> bool {
        let mut found = false;
        for expr in expressions {
            expr.walk(&mut |part| {
                if let ExprKind::Call(call) = &part.kind
                    && let Some(facts) = self.program.call(call.callee.id)
                    && let Some(routine) = facts.callee.routine()
                {
                    found |= self.is_heap_writer(routine);
                }
            });
        }
        found
    }
}
