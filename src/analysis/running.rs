//! Starting a run, in any language.

use std::sync::Arc;

use super::{Analysis, Subject};
use crate::check::Program;
use crate::debugger::{self, Execution};
use crate::diagnostic::Diagnostic;
use crate::runtime::Limits;
use crate::text;
use crate::text::{FileId, Sources, Text};

/// The reason why a run cannot start.
#[derive(Clone, Debug)]
pub enum Refusal {
    /// The errors in what the run would reach.
    Errors(Vec<Diagnostic>),
    /// There is no main body and no `proc main()`, so a call is needed.
    NeedsCall,
    Unsupported(Text),
}

impl Analysis {
    /// A run of `entry` or else of the main body, and the texts that its diagnostics refer to.
    pub fn prepare(
        &self,
        entry: Option<&str>,
        limits: Limits,
    ) -> (Result<Box<dyn Execution>, Refusal>, Sources) {
        let with_entry = entry.map(|entry| Analysis::with_entry(self.input.clone(), Some(entry)));
        let analysis = with_entry.as_ref().unwrap_or(self);
        (analysis.start(limits), analysis.sources.clone())
    }

    /// A run that is paused before its first step.
    pub fn start(&self, limits: Limits) -> Result<Box<dyn Execution>, Refusal> {
        if let Some(refusal) = self.refusal() {
            return Err(refusal);
        }
        match &self.subject {
            Subject::Ddlang { program, .. } => debugger::start(Arc::clone(program), limits)
                .map_err(|error| Refusal::Errors(vec![*error])),
            Subject::Companion(checked) => checked.start(limits).map_err(Refusal::Unsupported),
        }
    }

    pub fn refusal(&self) -> Option<Refusal> {
        let errors: Vec<&Diagnostic> = match &self.subject {
            Subject::Ddlang { program, .. } => match program.start {
                Some(start) => program.blocking_errors(start),
                None if has_only_mistakes(program) => self.errors().collect(),
                None => return Some(Refusal::NeedsCall),
            },
            Subject::Companion(_) if self.sources.get(FileId::ENTRY).is_some() => {
                let language = self.language().name();
                return Some(Refusal::Unsupported(text!(
                    "a program in {language} runs whole: it takes no call",
                    "un programa en {language} se ejecuta entero: no lleva una llamada"
                )));
            }
            Subject::Companion(_) => self.errors().collect(),
        };
        if errors.is_empty() {
            return None;
        }
        Some(Refusal::Errors(errors.into_iter().cloned().collect()))
    }
}

/// A file with mistakes and no routine needs mending, not a call.
fn has_only_mistakes(program: &Program) -> bool {
    let main = program.file(FileId::MAIN);
    main.is_some_and(|file| file.routines.is_empty() && !file.diagnostics.is_empty())
}
