//! Contracts that cannot be checked.

use crate::check::VarKind;
use crate::check::checker::{Checker, Site};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{ContractKind, Mode};
use crate::text;
use crate::text::{Span, Text};

fn role(kind: ContractKind) -> Text {
    match kind {
        ContractKind::Pre => text!("this precondition", "esta precondición"),
        ContractKind::Post => text!("this postcondition", "esta postcondición"),
        ContractKind::Invariant => text!("this invariant", "este invariante"),
        ContractKind::Variant => text!("this variant", "esta cota"),
    }
}

impl Checker {
    /// `fault` is the error that the contract would be if it were code.
    pub fn report_unchecked_contract(&mut self, kind: ContractKind, fault: Diagnostic) {
        if fault.span.file.is_library() {
            return;
        }
        let role = role(kind);
        let reason = &fault.message;
        let message = text!(
            "{role} is not checked: {reason}",
            "{role} no se comprueba: {reason}",
            role,
            reason
        );
        let mut warning = Diagnostic::warning(Code::UncheckedContract, fault.span, message);
        warning.related = fault.related;
        warning.help = fault.help;
        warning.fixes = fault.fixes;
        // A comment is never rewritten unasked.
        for fix in &mut warning.fixes {
            fix.safe = false;
        }
        self.report(warning);
    }

    /// The reason why a contract cannot mention `name`, if the routine has something like it.
    pub(super) fn explain_name_in_contract(&self, name: &str) -> Option<Text> {
        let routine = self
            .scope
            .routine()
            .filter(|_| self.scope.site == Site::Contract)?;
        let variables = || self.program.variables_of(routine);
        if let Some(hidden) = variables().find(|&id| self.program[id].name == name) {
            return Some(match self.program[hidden].kind {
                VarKind::Result | VarKind::Parameter(Mode::Out) => text!(
                    "`{name}` has no value yet when the routine starts",
                    "`{name}` todavía no tiene valor cuando la rutina empieza"
                ),
                _ => text!(
                    "the routine has a `{name}`, but it does not exist where this is checked",
                    "la rutina tiene un `{name}`, pero no existe donde esto se comprueba"
                ),
            });
        }
        // Hoare triples name the first value of `a` with `{PRE: a = A}`.
        let lower = name.to_lowercase();
        let &parameter = self.scope.variables.get(lower.as_str())?;
        (self.program.mode_of(parameter) == Mode::InOut).then(|| {
            text!(
                "for the value of `{lower}` on entry, write `old({lower})` in the `Post` or the \
                 `Inv`; the `PRE` need not name it",
                "para el valor de `{lower}` al entrar, escribí `old({lower})` en el `Post` o el \
                 `Inv`; no hace falta nombrarlo en el `PRE`"
            )
        })
    }

    pub fn report_no_old_value(&mut self, at: Span) {
        let what = self.quote(at);
        let message = text!(
            "`{what}` has no value on entry to the routine",
            "`{what}` no tiene valor al entrar a la rutina"
        );
        let help = text!(
            "`old` is for the parameters that come with a value",
            "`old` es para los parámetros que llegan con un valor"
        );
        self.report(Diagnostic::error(Code::UndefinedName, at, message).with_help(help));
    }
}
