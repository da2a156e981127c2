//! The types that inference found, where they would be written.

use super::Analysis;
use crate::check::{Program, RoutineId, Ty};
use crate::diagnostic::Fix;
use crate::syntax::ast::{Group, StmtKind, TypeExprKind};
use crate::text;
use crate::text::{Edit, FileId, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    /// The hint is drawn before this byte.
    pub offset: u32,
    pub label: String,
}

/// A type that is omitted after a name, or written `_`.
struct Omission {
    span: Span,
    is_hole: bool,
    ty: String,
}

impl Omission {
    fn hint(&self) -> InlayHint {
        let sign = if self.is_hole { " =" } else { ":" };
        InlayHint {
            offset: self.span.end,
            label: format!("{sign} {}", self.ty),
        }
    }

    /// Bounds that only a run knows cannot be written, nor can the type variable of an index.
    fn can_be_written(&self) -> bool {
        !self.ty.contains("_.") && !self.ty.contains("._")
    }

    fn edit(&self) -> Edit {
        if !self.is_hole {
            Edit::replace(self.span.at_end(), format!(": {}", self.ty))
        } else if self.ty.contains(" of ") {
            Edit::replace(self.span, format!("({})", self.ty))
        } else {
            Edit::replace(self.span, &self.ty)
        }
    }
}

impl Analysis {
    pub fn inlay_hints(&self) -> Vec<InlayHint> {
        let Some(program) = self.program() else {
            return Vec::new();
        };
        let mut hints = Vec::new();
        for routine in program.written_routines() {
            hints.extend(omissions(program, routine).iter().map(Omission::hint));
        }
        hints.sort_by_key(|hint| hint.offset);
        hints
    }

    /// The fix that writes in the inferred types of the routine under the cursor.
    pub(super) fn write_inferred_types(&self, offset: u32) -> Option<Fix> {
        let program = self.program()?;
        let routine = program.routine_at(FileId::MAIN, offset)?;
        // A definition has no place for types.
        if program.is_definition(routine) {
            return None;
        }
        let mut omissions = omissions(program, routine);
        omissions.retain(Omission::can_be_written);
        if omissions.is_empty() {
            return None;
        }
        Some(Fix {
            title: text!(
                "write in the inferred types",
                "escribir los tipos inferidos"
            ),
            edits: omissions.iter().map(Omission::edit).collect(),
            safe: false,
        })
    }
}

fn omissions(program: &Program, routine: RoutineId) -> Vec<Omission> {
    if !program.variables_of(routine).any(|id| program[id].inferred) {
        return Vec::new();
    }
    let mut finder = Finder {
        program,
        omissions: Vec::new(),
    };
    if let Some(decl) = program.declaration(routine) {
        let parameters = decl.parameters.iter().map(|parameters| &parameters.group);
        for group in parameters.chain(&decl.result) {
            finder.visit(group, false);
        }
    }
    for body in program.bodies(routine) {
        body.walk(&mut |statement| {
            if let StmtKind::Var { group, value } = &statement.kind {
                finder.visit(group, value.is_some());
            }
        });
    }
    finder.omissions
}

struct Finder<'p> {
    program: &'p Program,
    omissions: Vec<Omission>,
}

impl Finder<'_> {
    fn visit(&mut self, group: &Group, shares_value: bool) {
        let program = self.program;
        if let Some(written) = &group.ty {
            written.walk(&mut |part| {
                if matches!(part.kind, TypeExprKind::Hole)
                    && let Some(ty) = program.node(part.id).ty
                {
                    self.add(part.span, true, ty);
                }
            });
            return;
        }
        // Names that share a value share its type, which is written once, after the last.
        let skipped = if shares_value {
            group.names.len().saturating_sub(1)
        } else {
            0
        };
        for name in &group.names[skipped..] {
            if let Some(variable) = program.variable_of(name.id) {
                self.add(name.span, false, program[variable].ty);
            }
        }
    }

    fn add(&mut self, span: Span, is_hole: bool, ty: Ty) {
        let ty = self.program.display(ty);
        let is_known = !ty.contains('?') && ty != "_";
        if is_known && span.file == FileId::MAIN && !span.is_empty() {
            self.omissions.push(Omission { span, is_hole, ty });
        }
    }
}
