//! Mistakes in the calls of definitions.

use smol_str::SmolStr;

use super::{declared_here, listed};
use crate::check::checker::Checker;
use crate::check::{RoutineId, Ty};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::Name;
use crate::text;
use crate::text::{FileId, Span};

impl Checker {
    /// `missing` has each datum with its first mention, and is empty if all have been reported.
    pub fn report_missing_data(&mut self, callee: &Name, missing: &[(SmolStr, Span)]) {
        let Some((first, _)) = missing.first() else {
            return;
        };
        let name = &callee.text;
        let data = listed(missing.iter().map(|(datum, _)| datum.as_str()));
        let message = if missing.len() == 1 {
            text!(
                "`{name}` uses {data}, and nothing has that name here",
                "`{name}` usa {data}, y acá no hay nada con ese nombre"
            )
        } else {
            text!(
                "`{name}` uses {data}, and nothing has those names here",
                "`{name}` usa {data}, y acá no hay nada con esos nombres"
            )
        };
        let help = if callee.span.file == FileId::ENTRY {
            text!(
                "give a definition its data before the call: `var {first} := …; print({name}(…))`",
                "dale a una definición sus datos antes de la llamada: \
                 `var {first} := …; print({name}(…))`"
            )
        } else {
            text!(
                "a definition takes its data from where it is called: a parameter, a variable or a \
                 constant of the same name",
                "una definición toma sus datos de donde se la llama: un parámetro, una variable o \
                 una constante con el mismo nombre"
            )
        };
        let mut diagnostic = Diagnostic::error(Code::UndefinedName, callee.span, message);
        for (datum, at) in missing {
            let label = text!("`{datum}` is used here", "`{datum}` se usa acá");
            diagnostic = diagnostic.with_related(*at, label);
        }
        self.report(diagnostic.with_help(help));
    }

    /// Reports a call whose arguments and data, of these types, cause `fault` in the definition.
    pub fn report_unfit_call(
        &mut self,
        callee: &Name,
        parameters: &[(SmolStr, Ty)],
        fault: &Diagnostic,
    ) {
        let name = &callee.text;
        let reason = &fault.message;
        let message = text!(
            "`{name}` does not work with the types of this call: {reason}",
            "`{name}` no funciona con los tipos de esta llamada: {reason}",
            reason
        );
        let mut typed = Vec::new();
        for (parameter, ty) in parameters {
            typed.push(format!("`{parameter}: {}`", self.show(*ty)));
        }
        let typed = typed.join(", ");
        let label = text!("with {typed}", "con {typed}");
        let mut diagnostic =
            Diagnostic::error(fault.code, callee.span, message).with_related(fault.span, label);
        diagnostic.help.clone_from(&fault.help);
        self.report(diagnostic);
    }

    pub fn report_faulty_formula(&mut self, callee: &Name, definition: RoutineId) {
        let name = &callee.text;
        let message = text!(
            "`{name}` cannot be called until the mistake in its definition is mended",
            "no se puede llamar a `{name}` hasta corregir el error de su definición"
        );
        let diagnostic = Diagnostic::error(Code::UndefinedName, callee.span, message);
        self.report(diagnostic.with_related(self.program[definition].span, declared_here(name)));
    }

    pub fn too_many_instances(&self, definition: RoutineId, call: Span) -> Diagnostic {
        let name = &self.program[definition].name;
        let message = text!(
            "`{name}` is reached through too many definitions, or with ever new types",
            "se llega a `{name}` a través de demasiadas definiciones, o con tipos siempre nuevos"
        );
        Diagnostic::error(Code::TooComplex, call, message)
    }
}
