//! Folds and quantifiers.

use ddlang::syntax::ast::{BinaryOp, Binder, Fold, FoldOp, Source};
use ddlang::text::Span;

use super::values::{INFINITY, Value, arithmetic};
use super::{Evaluated, Evaluator};

impl<'f> Evaluator<'f> {
    pub(super) fn fold(&mut self, fold: &'f Fold, at: Span) -> Evaluated {
        let empty = match fold.op {
            FoldOp::Forall => Value::Bool(true),
            FoldOp::Exists => Value::Bool(false),
            FoldOp::Sum | FoldOp::Count => Value::Int(0),
            FoldOp::Product => Value::Int(1),
            FoldOp::Min => Value::Int(INFINITY),
            FoldOp::Max => Value::Int(-INFINITY),
        };
        let outer = self.names.clone();
        let result = self.fold_over(fold, &fold.binders, empty, at);
        self.names = outer;
        result
    }

    fn fold_over(
        &mut self,
        fold: &'f Fold,
        binders: &'f [Binder],
        mut so_far: Value,
        at: Span,
    ) -> Evaluated {
        let Some((binder, inner)) = binders.split_first() else {
            return self.add_term(fold, so_far, at);
        };
        for value in self.values_of(&binder.source, at)? {
            if let (FoldOp::Forall, Value::Bool(false)) | (FoldOp::Exists, Value::Bool(true)) =
                (fold.op, &so_far)
            {
                break;
            }
            self.spend(1)?;
            self.declare(&binder.variable.text, value, None);
            so_far = self.fold_over(fold, inner, so_far, at)?;
        }
        Ok(so_far)
    }

    fn values_of(
        &mut self,
        source: &'f Source,
        at: Span,
    ) -> Evaluated<Box<dyn Iterator<Item = Value>>> {
        Ok(match source {
            Source::Range {
                from,
                to,
                excludes_from,
                excludes_to,
            } => {
                let first = self.int(from)? + i128::from(*excludes_from);
                let last = self.int(to)? - i128::from(*excludes_to);
                Box::new((first..=last).map(Value::Int))
            }
            Source::Each(collection) => {
                let place = self.place(collection)?;
                let collection = self.read(&place, at)?;
                Box::new(self.visited(collection, place.ty, at)?.into_iter())
            }
        })
    }

    fn add_term(&mut self, fold: &'f Fold, so_far: Value, at: Span) -> Evaluated {
        for filter in &fold.filters {
            if !self.holds(filter)? {
                return Ok(so_far);
            }
        }
        let (op, term) = match fold.op {
            FoldOp::Forall | FoldOp::Exists => return Ok(Value::Bool(self.holds(&fold.term)?)),
            FoldOp::Count => (BinaryOp::Add, Value::Int(self.holds(&fold.term)?.into())),
            FoldOp::Sum => (BinaryOp::Add, self.value(&fold.term)?),
            FoldOp::Product => (BinaryOp::Multiply, self.value(&fold.term)?),
            FoldOp::Min => (BinaryOp::Min, self.value(&fold.term)?),
            FoldOp::Max => (BinaryOp::Max, self.value(&fold.term)?),
        };
        arithmetic(op, so_far, term, at)
    }
}
