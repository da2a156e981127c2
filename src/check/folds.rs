//! Folds and quantifiers.

use smol_str::SmolStr;

use super::checker::Checker;
use super::coerce::Wanted;
use super::{Definition, RoutineId, Ty, VarKind};
use crate::syntax::ast::{Expr, Fold, FoldOp, Source};

impl Checker {
    pub fn check_fold(&mut self, expr: &Expr, fold: &Fold) -> Ty {
        let word = SmolStr::new(self.program.sources.slice(fold.op_span));
        // A fold in a constant is in no routine, and its variables in no frame.
        let routine = self.scope.routine().unwrap_or(RoutineId(0));
        let mut ty = Ty::ERROR;
        self.in_block(|checker| {
            for binder in &fold.binders {
                let element = match &binder.source {
                    Source::Range { from, to, .. } => checker.check_limits(from, to),
                    Source::Each(collection) => checker.element_of(collection, &word),
                };
                let variable =
                    checker.declare(routine, &binder.variable, VarKind::Loop, element, expr.span);
                for mention in &binder.mentions {
                    checker.name(mention, Definition::Variable(variable), Some(element));
                }
            }
            for filter in &fold.filters {
                checker.expect(filter, Ty::BOOL, Wanted::Condition);
            }
            ty = checker.check_term(fold);
        });
        ty
    }

    /// The type of the whole fold, which follows from its term.
    fn check_term(&mut self, fold: &Fold) -> Ty {
        let wanted = Wanted::Operand(fold.op_span);
        match fold.op {
            FoldOp::Forall | FoldOp::Exists => self.expect(&fold.term, Ty::BOOL, wanted),
            FoldOp::Count => {
                self.expect(&fold.term, Ty::BOOL, wanted);
                Ty::NAT
            }
            FoldOp::Sum | FoldOp::Product | FoldOp::Min | FoldOp::Max => {
                let found = self.infer(&fold.term);
                self.require_number(&fold.term, found, fold.op_span)
            }
        }
    }
}
