//! Contracts that cannot be checked.

use crate::check::checker::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::ContractKind;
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
