//! The types that inference found, where they would be written.

use super::Analysis;
use crate::check::{Program, RoutineId, Ty};
use crate::diagnostic::Fix;
use crate::syntax::ast::{Group, StmtKind, TypeExprKind};
use crate::text;
use crate::text::{Edit, FileId, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    /// It is drawn before this byte.
    pub offset: u32,
    pub label: String,
}

/// A type that is omitted after a name, or written `_`.
struct Omission {
    span: Span,
    is_hole: bool,
    ty: String,
}

impl Analysis {
    pub fn inlay_hints(&self) -> Vec<InlayHint> {
        let Some(program) = self.program() else {
            return Vec::new();
        };
        let hint = |found: Omission| InlayHint {
            offset: found.span.end,
            label: format!("{}{}", if found.is_hole { " = " } else { ": " }, found.ty),
        };
        let mut hints: Vec<InlayHint> = program
            .routine_ids()
            .flat_map(|routine| omissions(program, routine))
            .map(hint)
            .collect();
        hints.sort_by_key(|hint| hint.offset);
        hints
    }

    /// The fix that writes in the inferred types of the routine under the cursor.
    pub(super) fn write_inferred_types(&self, offset: u32) -> Option<Fix> {
        let program = self.program()?;
        // Bounds that only a run knows cannot be written, nor can the type variable of an index.
        let can_be_written =
            |found: &Omission| !found.ty.contains("_.") && !found.ty.contains("._");
        let edit = |found: Omission| match found.is_hole {
            true if found.ty.contains(" of ") => {
                Edit::replace(found.span, format!("({})", found.ty))
            }
            true => Edit::replace(found.span, found.ty),
            false => Edit::replace(found.span.at_end(), format!(": {}", found.ty)),
        };
        let edits: Vec<Edit> = omissions(program, program.routine_at(FileId::MAIN, offset)?)
            .into_iter()
            .filter(can_be_written)
            .map(edit)
            .collect();
        (!edits.is_empty()).then(|| Fix {
            title: text!(
                "write in the inferred types",
                "escribir los tipos inferidos"
            ),
            edits,
            safe: false,
        })
    }
}

fn omissions(program: &Program, routine: RoutineId) -> Vec<Omission> {
    let mut found = Vec::new();
    if !program.variables_of(routine).any(|id| program[id].inferred) {
        return found;
    }
    let mut add = |span: Span, is_hole: bool, ty: Option<Ty>| {
        let ty = ty
            .map(|ty| program.display(ty))
            .filter(|shown| !shown.contains('?') && span.file == FileId::MAIN && !span.is_empty());
        found.extend(ty.map(|ty| Omission { span, is_hole, ty }));
    };
    let mut visit = |group: &Group, shares_value: bool| match &group.ty {
        Some(written) => written.walk(&mut |part| {
            if matches!(part.kind, TypeExprKind::Hole) {
                add(part.span, true, program.node(part.id).ty);
            }
        }),
        None => {
            let skipped = if shares_value {
                group.names.len().saturating_sub(1)
            } else {
                0
            };
            group.names.iter().skip(skipped).for_each(|name| {
                add(
                    name.span,
                    false,
                    program.variable_of(name.id).map(|id| program[id].ty),
                )
            });
        }
    };
    if let Some(decl) = program.declaration(routine) {
        decl.parameters
            .iter()
            .map(|parameters| &parameters.group)
            .chain(&decl.result)
            .for_each(|group| visit(group, false));
    }
    for body in program.bodies(routine) {
        body.walk(&mut |statement| {
            if let StmtKind::Var { group, value } = &statement.kind {
                visit(group, value.is_some());
            }
        });
    }
    found
}
