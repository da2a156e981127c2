//! Uses of an abstract type that run, but that an examiner takes marks for.

use super::offer;
use crate::check::TypeDefId;
use crate::check::checker::Checker;
use crate::check::usage::Share;
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

impl Checker {
    pub fn report_broken_abstraction(&mut self, value: Span, def: TypeDefId) {
        let what = self.quote(value);
        let name = &self.program[def].name;
        let message = text!(
            "`{what}` is of the abstract type `{name}`, and this uses its representation outside \
             its `implement`",
            "`{what}` es del TAD `{name}`, y esto usa su representación fuera de su `implement`"
        );
        let label = text!("the representation", "la representación");
        let help = text!(
            "use only the operations of `{name}`, so that this works with any implementation",
            "usá solo las operaciones de `{name}`, así esto funciona con cualquier implementación"
        );
        self.report(
            Diagnostic::warning(Code::BrokenAbstraction, value, message)
                .with_related(self.program[def].span, label)
                .with_help(help),
        );
    }

    pub fn report_shared_container(&mut self, argument: Span, callee: Span, share: Share) {
        let alias = self.quote(argument);
        let callee = self.quote(callee);
        let original = self.program.sources.slice(share.assigned);
        let parameter = &self.program[share.parameter].name;
        let message = text!(
            "`{alias}` is another name for `{original}`, so `{callee}` can change the parameter \
             `{parameter}`, which is only to be read",
            "`{alias}` es otro nombre de `{original}`, así que `{callee}` puede modificar el \
             parámetro `{parameter}`, que es solo de lectura"
        );
        let label = text!(
            "this shares it, and does not copy it",
            "esto lo comparte, no lo copia"
        );
        let help = text!(
            "work on a copy, and `destroy` it at the end",
            "trabajá sobre una copia, y liberala con `destroy` al final"
        );
        let diagnostic = Diagnostic::warning(Code::SharedContainer, argument, message)
            .with_related(share.assigned, label)
            .with_help(help);
        self.report(offer(
            diagnostic,
            share.assigned,
            &format!("copy({original})"),
        ));
    }
}
