//! Names that are declared twice.

use super::declared_here;
use crate::check::checker::Checker;
use crate::check::{VarId, VarKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

impl Checker {
    pub fn report_duplicate(&mut self, name: &str, later: Span, earlier: Span) {
        let message = text!(
            "`{name}` is declared twice",
            "`{name}` se declara dos veces"
        );
        self.report(
            Diagnostic::error(Code::DuplicateName, later, message)
                .with_related(earlier, text!("the first is here", "la primera está acá"))
                .with_help(text!(
                    "give one of them another name",
                    "cambiale el nombre a una de las dos"
                )),
        );
    }

    pub fn report_duplicate_variable(&mut self, later: VarId, earlier: VarId) {
        let name = &self.program[later].name;
        let role = self.role(earlier);
        let message = text!("`{name}` is already {role}", "`{name}` ya es {role}", role);
        let help = match (self.program[earlier].kind, self.program[later].kind) {
            (VarKind::Result | VarKind::Bound | VarKind::Parameter(_), VarKind::Local) => text!(
                "the header declares it, so it needs no `var`; for another variable, choose \
                 another name",
                "lo declara el encabezado, así que no lleva `var`; si es otra variable, elegí \
                 otro nombre"
            ),
            (VarKind::Local, VarKind::Loop) => text!(
                "a `for` declares its own variable, so it needs no `var`",
                "el `for` declara su propia variable, así que no lleva `var`"
            ),
            _ => text!("choose another name", "elegí otro nombre"),
        };
        let diagnostic = Diagnostic::error(Code::DuplicateName, self.program[later].span, message);
        self.report(
            diagnostic
                .with_related(self.program[earlier].span, declared_here(name))
                .with_help(help),
        );
    }
}
