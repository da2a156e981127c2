//! The literals that an entry may write where a pointer to a tuple is expected.
//!
//! `(null, 1, null)` is a new cell with those fields. `[7, 8, 9]` is a chain of new cells, for a
//! tuple with one link to its own type. Either literal has the pointer's type.

use super::checker::Checker;
use super::coerce::Wanted;
use super::{Rule, Ty, TypeKind};
use crate::syntax::ast::{Expr, ExprKind};
use crate::text::FileId;

/// A tuple with one link to its own type.
struct ListNode {
    ty: Ty,
    /// The types of the other fields, of which there is at least one.
    contents: Vec<Ty>,
}

impl Checker {
    /// The type of the cell that `literal` would make to be a `pointer`.
    pub fn cell_for_literal(&mut self, literal: &Expr, pointer: Ty) -> Option<Ty> {
        match self.kind(pointer) {
            TypeKind::Pointer(cell) if literal.span.file == FileId::ENTRY => Some(cell),
            _ => None,
        }
    }

    /// Whether `literal` has the form of a structure that a `pointer` could lead to.
    pub fn could_be_linked(&mut self, literal: &Expr, pointer: Ty) -> bool {
        if matches!(literal.kind, ExprKind::Array(_)) {
            return self.list_node(literal, pointer).is_some();
        }
        matches!(literal.kind, ExprKind::Tuple(_))
            && self
                .cell_for_literal(literal, pointer)
                .is_some_and(|cell| self.could_be(literal, cell))
    }

    /// Checks the items of `literal` as a chain behind `pointer`, if it can be one, and tells that.
    pub fn check_linked_list(&mut self, literal: &Expr, items: &[Expr], pointer: Ty) -> bool {
        let Some(node) = self.list_node(literal, pointer) else {
            return false;
        };
        if let [element] = node.contents[..] {
            self.check_items(items, element);
            return true;
        }
        for item in items {
            match &item.kind {
                ExprKind::Tuple(fields) if fields.len() == node.contents.len() => {
                    for (field, &ty) in fields.iter().zip(&node.contents) {
                        self.expect(field, ty, Wanted::Element);
                    }
                    self.typed(item, node.ty, Some(Rule::Literal));
                }
                _ => {
                    self.report_list_item(item, &node.contents);
                    break;
                }
            }
        }
        true
    }

    fn list_node(&mut self, literal: &Expr, pointer: Ty) -> Option<ListNode> {
        let ty = self.cell_for_literal(literal, pointer)?;
        let TypeKind::Named { def: own, .. } = self.kind(ty) else {
            return None;
        };
        let mut contents = self.visible_field_types(ty)?;
        let fields = contents.len();
        let types = &self.program.types;
        contents.retain(|&field| {
            let target = types.pointee(field).map(|target| types.kind(target));
            !matches!(target, Some(TypeKind::Named { def, .. }) if *def == own)
        });
        (fields > 1 && contents.len() == fields - 1).then_some(ListNode { ty, contents })
    }
}
