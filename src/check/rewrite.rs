//! Changes to trees that the checker owns: contracts, and its copies of definitions.

use smol_str::SmolStr;

use super::NodeFacts;
use super::checker::Checker;
use crate::syntax::ast::{Expr, ExprKind, NodeId};
use crate::text::{FileId, Span};

/// Visits `expr` and all inside it, parents first, each with the names in `bound` and the variables
/// of the folds around it. Where `visit` answers `false`, the parts are left alone.
pub(super) fn rewrite(
    expr: &mut Expr,
    bound: &mut Vec<SmolStr>,
    visit: &mut impl FnMut(&mut Expr, &[SmolStr]) -> bool,
) {
    if !visit(expr, bound) {
        return;
    }
    let ExprKind::Fold(fold) = &mut expr.kind else {
        for child in expr.children_mut() {
            rewrite(child, bound, visit);
        }
        return;
    };
    let outer = bound.len();
    for binder in &mut fold.binders {
        for part in binder.source.parts_mut() {
            rewrite(part, bound, visit);
        }
        bound.push(binder.variable.text.clone());
    }
    for part in fold.filters.iter_mut().chain([&mut fold.term]) {
        rewrite(part, bound, visit);
    }
    bound.truncate(outer);
}

impl Checker {
    pub fn new_node(&mut self) -> NodeId {
        let id = NodeId {
            file: FileId::GENERATED,
            index: self.program.nodes_of(FileId::GENERATED).len() as u32,
        };
        *self.row(id) = NodeFacts::default();
        id
    }

    /// An expression that nobody wrote, which stands for the text at `span`.
    pub fn new_expr(&mut self, span: Span, kind: ExprKind) -> Expr {
        let id = self.new_node();
        Expr { id, span, kind }
    }
}
