//! The `copy` and `destroy` that every `spec` has without listing them.
//!
//! They are two generic headers with no body, which a call considers last, and only for a value of
//! a specified type.

use std::sync::{Arc, LazyLock};

use super::call::Argument;
use super::checker::Checker;
use super::{Callee, Program, Ty};
use crate::syntax::ast::{ExprKind, File, SectionKind};
use crate::text::{FileId, SourceFile};
use crate::{library, syntax};

pub(super) fn file() -> &'static Arc<File> {
    static FILE: LazyLock<Arc<File>> = LazyLock::new(|| {
        let id = FileId::library(library::files().len());
        let source = SourceFile::new(id, "library/implicit.dd", include_str!("implicit.dd"));
        Arc::new(syntax::parse(source))
    });
    &FILE
}

pub(super) fn is_implicit(program: &Program, callee: Callee) -> bool {
    callee
        .routine()
        .is_some_and(|routine| program[routine].span.file == file().source.id)
}

impl Checker {
    /// Whether the first argument has, or may turn out to have, a type that one of the user's specs
    /// describes.
    pub fn takes_implicit_operations(&mut self, arguments: &[Argument]) -> bool {
        let Some(first) = arguments.first() else {
            return false;
        };
        let mut types = Vec::from_iter(first.ty);
        if first.ty.is_none()
            && let ExprKind::Call(call) = &first.expr.without_parens().kind
        {
            let callees = self.program.callees(&call.callee.text, self.scope.home);
            let routines = callees.into_iter().filter_map(Callee::routine);
            let results = routines.filter_map(|routine| self.program[routine].result);
            types.extend(results.map(|result| self.program[result].ty));
        }
        types.into_iter().any(|ty| {
            let ty = self.resolve(ty);
            self.program.types.expand(ty) == Ty::ERROR
                || self.program.abstract_type(ty, SectionKind::Spec).is_some()
        })
    }
}
