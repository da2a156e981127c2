//! A variable declared as a tuple, and used throughout as a pointer to one.

use crate::check::checker::Checker;
use crate::check::repeats::Cause;
use crate::check::{Field, Ty, TypeDefId, TypeKind, VarId};
use crate::diagnostic::{Diagnostic, Fix, write_instead};
use crate::syntax::ast::{Expr, ExprKind, Group, StmtKind, TypeExpr};
use crate::text;
use crate::text::Edit;

impl Checker {
    /// The cause to give to a use of `ty` as a pointer, if it is one of the user's tuples.
    pub(super) fn meant_pointer(&mut self, ty: Ty) -> Option<Cause> {
        let def = self.users_tuple(ty)?;
        let is_synonym = matches!(
            self.program.types.written_kind(ty),
            TypeKind::Synonym { .. }
        );
        let routine = if is_synonym {
            None
        } else {
            self.scope.routine()
        };
        Some(Cause::MeantPointer(routine, def))
    }

    fn users_tuple(&mut self, ty: Ty) -> Option<TypeDefId> {
        match self.kind(ty) {
            TypeKind::Named { def, .. } if self.shows_fields(def) => Some(def),
            _ => None,
        }
    }

    /// Whether taking `value` for the tuple `tuple`, or the reverse, is how linked nodes are
    /// handled: it is `null`, or a pointer to such a node.
    pub(super) fn is_link_to(&mut self, value: &Expr, pointer: Ty, tuple: Ty) -> bool {
        let Some(def) = self.users_tuple(tuple) else {
            return false;
        };
        let TypeKind::Pointer(target) = self.kind(pointer) else {
            return false;
        };
        let types = &self.program.types;
        let links = |field: &Field| {
            let next = types.pointee(field.ty).map(|next| types.kind(next));
            matches!(next, Some(TypeKind::Named { def: node, .. }) if *node == def)
        };
        let is_node = self.program[def].fields().iter().any(links);
        matches!(value.kind, ExprKind::Null) || (is_node && self.users_tuple(target) == Some(def))
    }

    /// Reports a use that only a pointer allows of `variable`, whose type `ty` is a tuple.
    pub(super) fn report_meant_pointer(
        &mut self,
        cause: Cause,
        ty: Ty,
        variable: Option<VarId>,
        mut diagnostic: Diagnostic,
    ) {
        if let Some(written) = variable.and_then(|variable| self.written_type(variable))
            && let Cause::MeantPointer(Some(_), _) = cause
        {
            let tuple = self.program.sources.slice(written.span);
            let pointer = if tuple.contains(' ') && !tuple.starts_with('(') {
                format!("pointer to ({tuple})")
            } else {
                format!("pointer to {tuple}")
            };
            let fix = Fix {
                title: write_instead(&pointer),
                edits: vec![Edit::replace(written.span, pointer)],
                safe: false,
            };
            diagnostic.fixes.insert(0, fix);
        }
        let shown = self.show(ty);
        diagnostic.help.push(text!(
            "`{shown}` is the tuple itself; a pointer to it is declared with `pointer to`",
            "`{shown}` es la tupla misma; un puntero a ella se declara con `pointer to`"
        ));
        self.pointer_evidence.insert(diagnostic.span, cause.clone());
        self.report_caused_by(cause, diagnostic);
    }

    /// The type in the `var` that declares `variable`.
    fn written_type(&self, variable: VarId) -> Option<&TypeExpr> {
        if !self.may_suggest() {
            return None;
        }
        let declared = &self.program[variable];
        let declares_it = |group: &Group| group.names.iter().any(|name| name.span == declared.span);
        let mut written = None;
        for body in self.program.bodies(declared.routine) {
            body.walk(&mut |statement| {
                if let StmtKind::Var { group, .. } = &statement.kind
                    && declares_it(group)
                {
                    written = group.ty.as_ref();
                }
            });
        }
        written
    }
}
