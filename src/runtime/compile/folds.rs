//! Folds and quantifiers, as nested loops. Each turn is a step, so that a limit can end a fold and
//! the debugger can show its variables.

use super::builder::Builder;
use super::emit::Label;
use super::loops::Turns;
use crate::check::VarId;
use crate::runtime::code::{Home, Note, Slot};
use crate::runtime::instruction::{Instruction, Place, Reg};
use crate::runtime::word::{INFINITY, from_real, integer_as_real};
use crate::syntax::ast::{BinaryOp, Binder, Expr, Fold, FoldOp, Source};
use crate::text::Span;

/// A fold that is being compiled.
struct Folding<'f> {
    fold: &'f Fold,
    span: Span,
    so_far: Slot,
    /// The end of the fold, which a term that decides it jumps to.
    decided: Label,
}

impl Builder<'_> {
    pub fn fold(&mut self, fold: &Fold, span: Span, result: Slot) {
        let step = self.pending.step;
        let register = self.take(1);
        let mut folding = Folding {
            fold,
            span,
            so_far: Slot { register, ..result },
            decided: Label::default(),
        };
        self.load_empty_value(fold.op, folding.so_far);
        let choice = match fold.op {
            FoldOp::Min => Some(BinaryOp::Min),
            FoldOp::Max => Some(BinaryOp::Max),
            _ => None,
        };
        if let Some(op) = choice {
            self.note_choice(Note::Choosing(op));
        }
        self.bind(&mut folding, &fold.binders);
        self.place_label(&mut folding.decided);
        self.enter(step);
        if choice.is_some() {
            self.note_choice(Note::Chosen);
        }
        self.copy_registers(result.register, register, result.shape);
    }

    fn load_empty_value(&mut self, op: FoldOp, so_far: Slot) {
        let integer = match op {
            FoldOp::Exists | FoldOp::Sum | FoldOp::Count => 0,
            FoldOp::Forall | FoldOp::Product => 1,
            FoldOp::Min => INFINITY,
            FoldOp::Max => -INFINITY,
        };
        if self.is_real(so_far.shape) {
            self.load(so_far.register, from_real(integer_as_real(integer)));
        } else {
            self.load(so_far.register, integer);
        }
    }

    /// Compiles the loops of `binders`, around the filters and the term.
    fn bind(&mut self, folding: &mut Folding, binders: &[Binder]) {
        let Some((binder, inner)) = binders.split_first() else {
            self.filtered_term(folding);
            return;
        };
        let Some(variable) = self.program.variable_of(binder.variable.id) else {
            self.unfinished(folding.span);
            return;
        };
        let is_homeless = !self.homes.contains_key(&variable);
        if is_homeless {
            self.lodge(variable);
        }
        let turns = self.start_source(variable, &binder.source);
        self.repeat(turns, |this| {
            this.forget_values(inner);
            this.start_step(turn_span(folding.fold, inner));
            this.scoped(|this| this.bind(folding, inner));
        });
        if is_homeless {
            self.homes.remove(&variable);
        }
    }

    /// The debugger shows every variable of a fold at each turn, so the unbound are cleared.
    fn forget_values(&mut self, binders: &[Binder]) {
        for binder in binders {
            let variable = self.program.variable_of(binder.variable.id);
            if let Some(&home) = variable.and_then(|id| self.homes.get(&id)) {
                self.clear(home.register(), self.layout(home.shape).size);
            }
        }
    }

    /// Gives registers to the variable of a fold in a constant, which no frame has room for.
    fn lodge(&mut self, variable: VarId) {
        let shape = self.shape(self.program[variable].ty);
        let place = Place::Register(self.take_for(shape));
        self.homes.insert(variable, Home { place, shape });
    }

    fn start_source(&mut self, variable: VarId, source: &Source) -> Turns {
        match source {
            Source::Each(collection) => self.start_visiting(variable, collection),
            Source::Range {
                from,
                to,
                excludes_from,
                excludes_to,
            } => {
                let limit = self.take(1);
                let first = self.homes[&variable].register();
                self.end_of_range(from, i32::from(*excludes_from), first);
                self.end_of_range(to, -i32::from(*excludes_to), limit);
                self.start_counting(variable, limit, false)
            }
        }
    }

    fn end_of_range(&mut self, end: &Expr, shift: i32, dst: Reg) {
        self.value_into(end, dst);
        if shift != 0 {
            let shifted = Instruction::AddConstant {
                dst,
                left: dst,
                right: shift,
            };
            self.emit_at(end.span, shifted);
        }
    }

    fn filtered_term(&mut self, folding: &mut Folding) {
        let mut next = Label::default();
        for filter in &folding.fold.filters {
            self.branch(filter, false, &mut next);
        }
        let term = &folding.fold.term;
        let so_far = folding.so_far.register;
        match folding.fold.op {
            FoldOp::Forall | FoldOp::Exists => {
                let decisive = folding.fold.op == FoldOp::Exists;
                self.branch(term, !decisive, &mut next);
                self.load(so_far, decisive.into());
                self.go_to(&mut folding.decided);
            }
            FoldOp::Count => {
                self.branch(term, false, &mut next);
                self.emit(Instruction::AddConstant {
                    dst: so_far,
                    left: so_far,
                    right: 1,
                });
            }
            FoldOp::Sum => self.accumulate(BinaryOp::Add, folding),
            FoldOp::Product => self.accumulate(BinaryOp::Multiply, folding),
            FoldOp::Min => self.accumulate(BinaryOp::Min, folding),
            FoldOp::Max => self.accumulate(BinaryOp::Max, folding),
        }
        self.place_label(&mut next);
    }

    fn accumulate(&mut self, op: BinaryOp, folding: &Folding) {
        let Folding { span, so_far, .. } = *folding;
        let term = &folding.fold.term;
        let value = self.operand_as(term, so_far.shape);
        if matches!(op, BinaryOp::Min | BinaryOp::Max) {
            self.offer(term, value, so_far.shape);
            self.count_element_comparison([term, term]);
        }
        self.arithmetic(op, span, so_far, so_far.register, value);
    }
}

/// The text that a turn goes on to evaluate, before the turns of the `inner` binders if there are
/// any.
fn turn_span(fold: &Fold, inner: &[Binder]) -> Span {
    let first = match inner.first() {
        Some(binder) => binder.source.parts()[0],
        None => fold.filters.first().unwrap_or(&fold.term),
    };
    first.span.to(fold.term.span)
}
