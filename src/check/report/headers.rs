//! Mistakes in headers, and implementations that depart from their spec.

use super::{counted, listed};
use crate::check::checker::Checker;
use crate::check::spec::Departure;
use crate::check::{Routine, RoutineId};
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::{Expr, Group, Mode, Name, RoutineDecl, Section, StmtKind};
use crate::text;
use crate::text::{Edit, Span};

impl Checker {
    pub fn report_parameter_unfit_as_bound(&mut self, parameter: &Name) {
        let name = &parameter.text;
        let message = text!(
            "`{name}` is used as a bound, which its type cannot be",
            "`{name}` se usa como límite, y su tipo no sirve para eso"
        );
        self.report(Diagnostic::error(
            Code::TypeMismatch,
            parameter.span,
            message,
        ));
    }

    pub fn report_missing_mode(&mut self, group: &Group, decl: &RoutineDecl) {
        let Some(first) = group.names.first() else {
            return;
        };
        let name = &first.text;
        let message = text!(
            "`{name}` has no mode, so it is taken as `in`",
            "`{name}` no tiene modo, así que se toma como `in`"
        );
        let mut assigned = false;
        let mut passed = false;
        let is_in_group = |place: &Expr| {
            let root = self.program.sources.slice(place.root().span);
            group.names.iter().any(|name| name.text == root)
        };
        if let Some(body) = &decl.body {
            body.walk(&mut |statement| match &statement.kind {
                StmtKind::Assign { target, .. }
                | StmtKind::Alloc(target)
                | StmtKind::Free(target) => assigned |= is_in_group(target),
                StmtKind::Call(call) => passed |= call.arguments.iter().any(is_in_group),
                StmtKind::Var { .. }
                | StmtKind::Skip
                | StmtKind::If { .. }
                | StmtKind::While(_)
                | StmtKind::For { .. }
                | StmtKind::ForIn { .. }
                | StmtKind::Unfinished
                | StmtKind::Show(_)
                | StmtKind::Return(_)
                | StmtKind::Error => {}
            });
        }
        let mut diagnostic =
            Diagnostic::new(self.slip_severity(), Code::MissingMode, first.span, message)
                .with_help(text!(
                    "`in` is read, `out` is written, `in/out` is both",
                    "`in` se lee, `out` se escribe, `in/out` las dos cosas"
                ));
        let likely_modes = if assigned {
            [Mode::InOut, Mode::Out]
        } else {
            [Mode::In, Mode::InOut]
        };
        for mode in likely_modes {
            let keyword = mode.keyword();
            let title = write_instead(keyword);
            let edit = [Edit::replace(first.span.at_start(), format!("{keyword} "))];
            let is_certain = mode == Mode::In && !passed && decl.body.is_some();
            diagnostic = if is_certain {
                diagnostic.with_safe_fix(title, edit)
            } else {
                diagnostic.with_fix(title, edit)
            };
        }
        self.report(diagnostic);
    }

    pub fn report_mode_on_function(&mut self, mode: Mode, at: Span) {
        let mode = mode.keyword();
        let message = text!(
            "a function only reads its parameters, so they cannot be `{mode}`",
            "una función solo lee sus parámetros, así que no pueden ser `{mode}`"
        );
        let help = text!(
            "to change an argument, write a `proc`",
            "para modificar un argumento, escribí un `proc`"
        );
        self.report(Diagnostic::error(Code::Syntax, at, message).with_help(help));
    }

    pub fn report_spec_mismatch(
        &mut self,
        routine: RoutineId,
        operation: RoutineId,
        departure: Departure,
    ) {
        let written = &self.program[routine];
        let wanted = &self.program[operation];
        let part = |routine: &Routine| match departure {
            Departure::Mode(nth) | Departure::Parameter(nth) => {
                self.program.display_parameter(routine.parameters[nth])
            }
            Departure::Result => routine
                .result
                .map(|id| format!("ret {}", self.program.display_parameter(id)))
                .unwrap_or_default(),
            Departure::Kind => routine.kind.keyword().to_owned(),
            Departure::Count => routine.parameters.len().to_string(),
        };
        let name = &written.name;
        let found = part(written);
        let specified = part(wanted);
        let message = match departure {
            Departure::Count => {
                let found = counted(written.parameters.len(), "parameter", "parámetro");
                text!(
                    "`{name}` has {found} here, but {specified} in its spec",
                    "acá `{name}` tiene {found}, pero en su especificación tiene {specified}",
                    found
                )
            }
            _ => text!(
                "`{name}` has `{found}` where its spec has `{specified}`",
                "`{name}` tiene `{found}` donde su especificación tiene `{specified}`"
            ),
        };
        let header = self.program.signature(operation);
        self.report(
            Diagnostic::error(Code::SpecMismatch, written.span, message)
                .with_related(wanted.span, text!("specified here", "se especifica acá"))
                .with_help(text!(
                    "the header should be `{header}`",
                    "el encabezado debería ser `{header}`"
                )),
        );
    }

    pub fn report_missing_operations(&mut self, section: &Section, missing: &[RoutineId]) {
        let name = &section.name.text;
        let names = listed(missing.iter().map(|&id| self.program[id].name.as_str()));
        let message = text!(
            "this implementation of `{name}` lacks {names}",
            "a esta implementación de `{name}` le falta {names}"
        );
        let mut diagnostic =
            Diagnostic::warning(Code::MissingOperation, section.name.span, message);
        for &operation in missing {
            let header = self.program.signature(operation);
            diagnostic = diagnostic.with_help(text!("write `{header}`", "escribí `{header}`"));
        }
        self.report(diagnostic);
    }
}
