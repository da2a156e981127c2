//! The warnings of the checks that are evaluated aside.

use super::{join, on_one_line};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::runtime::code::{Aside, AsideKind};
use crate::runtime::fault::Fault;
use crate::runtime::machine::Machine;
use crate::text;
use crate::text::Text;

impl Machine {
    /// The warning for an aside that has ended with `fault`, if it deserves one.
    pub(in crate::runtime) fn report_aside(
        &self,
        aside: &Aside,
        fault: Fault,
    ) -> Option<Diagnostic> {
        let is_own = matches!(fault, Fault::Failure(failure)
            if self.code.failures[failure as usize].diagnostic.code == aside.kind.code());
        let source = on_one_line(self.code.program.sources.slice(aside.place));
        let mut warning = match aside.kind {
            AsideKind::Snapshot => return None,
            AsideKind::Overlap if is_own => self.report_overlap(fault),
            // A later case may well rely on the earlier ones being false.
            AsideKind::Overlap => return None,
            _ if is_own => self.report(fault),
            _ if fault.is_limit() => too_costly(aside, &source),
            AsideKind::Invariant | AsideKind::Variant => {
                let cause = self.report(fault);
                let lead = text!(
                    "`{source}` cannot be evaluated",
                    "no se puede evaluar `{source}`"
                );
                Diagnostic {
                    code: aside.kind.code(),
                    span: aside.place,
                    message: join(&[lead, cause.message], ": "),
                    ..cause
                }
            }
        };
        warning.severity = Severity::Warning;
        Some(warning)
    }

    fn report_overlap(&self, fault: Fault) -> Diagnostic {
        let mut overlap = self.report(fault);
        let call = self.call_text(self.depth() - 1);
        let lead: Text = text!("in `{call}`", "en `{call}`");
        overlap.message = join(&[lead, overlap.message], ", ");
        overlap
    }
}

fn too_costly(aside: &Aside, source: &str) -> Diagnostic {
    let message = text!(
        "`{source}` takes too long to check, so the run has gone on without it",
        "comprobar `{source}` lleva demasiado tiempo, así que la ejecución siguió sin hacerlo"
    );
    Diagnostic::warning(Code::UncheckedContract, aside.place, message).with_help(text!(
        "it held for as long as it was checked: a smaller input checks it to the end",
        "valió mientras se comprobó: con una entrada más chica se comprueba hasta el final"
    ))
}
