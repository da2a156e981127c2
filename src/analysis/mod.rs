//! What is at a cursor, for every language. Positions are byte offsets into the main file, and every
//! question has an answer, if only an empty one, however broken the file is.

mod calls;
mod completion;
mod cursor;
mod derivation;
mod examples;
mod fixes;
mod hints;
mod hover;
mod language;
mod latex;
mod navigation;
mod proof_text;
mod suggest;

use std::sync::Arc;

pub use calls::SignatureHelp;
pub use completion::{Completion, CompletionKind, Completions};
pub use examples::{Example, examples};
pub use fixes::{Fixed, fix_all};
pub use hints::InlayHint;
pub use hover::Hover;
pub use language::{Language, tokens};
pub use latex::{derivation_latex, latex_document};
pub use navigation::{Symbol, SymbolKind};
pub use proof_text::derivation_text;

use self::derivation::Extent;
use crate::calculi::Checked;
use crate::check::{self, Options, Program};
use crate::debugger::{self, Execution};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::derivation::Derivation;
use crate::ranges::{self, Ranges};
use crate::runtime::Limits;
pub use crate::text::TokenClass;
use crate::text::{FileId, SourceFile, Sources, Text};
use crate::{syntax, text};

#[derive(Clone, Debug)]
pub struct Input {
    /// Its id is `FileId::MAIN`.
    pub main: Arc<SourceFile>,
    /// Files whose declarations and main bodies come first; their ids are `FileId::with`.
    pub with: Vec<Arc<SourceFile>>,
    pub strict: bool,
}

/// Everything known about one version of a program.
pub struct Analysis {
    input: Input,
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
    subject: Subject,
}

enum Subject {
    Ddlang {
        program: Arc<Program>,
        ranges: Ranges,
    },
    Companion(Box<dyn Checked>),
}

/// Why a run cannot start.
#[derive(Clone, Debug)]
pub enum Refusal {
    /// The errors in what the run would reach.
    Errors(Vec<Diagnostic>),
    /// There is no main body and no `proc main()`, so a call is needed.
    NeedsCall,
    Unsupported(Text),
}

impl Analysis {
    pub fn new(input: Input) -> Analysis {
        Analysis::with_entry(input, None)
    }

    /// The analysis of a program that runs `entry`, a call or statements, in place of its main body.
    pub fn with_entry(input: Input, entry: Option<&str>) -> Analysis {
        let entry = entry.map(|text| SourceFile::new(FileId::ENTRY, "-e", text));
        if let Some(companion) = Language::of_file(&input.main.name).companion() {
            let checked = (companion.check)(Arc::clone(&input.main));
            let sources = std::iter::once(Arc::clone(&input.main))
                .chain(entry)
                .collect();
            return Analysis {
                input,
                sources,
                diagnostics: checked.diagnostics().to_vec(),
                subject: Subject::Companion(checked),
            };
        }
        let files = input
            .with
            .iter()
            .chain([&input.main])
            .map(|source| syntax::parse(Arc::clone(source)));
        let files = files
            .chain(entry.map(syntax::parse_entry))
            .map(Arc::new)
            .collect();
        let program = check::check(
            files,
            Options {
                strict: input.strict,
            },
        );
        let mut ranges = ranges::analyze(&program);
        let mut diagnostics = program.diagnostics.clone();
        diagnostics.append(&mut ranges.diagnostics);
        diagnostics.sort_by_key(|found| {
            (
                !found.span.file.is_with(),
                found.span.file,
                found.span.start,
            )
        });
        let sources = program.sources.clone();
        Analysis {
            input,
            sources,
            diagnostics,
            subject: Subject::Ddlang {
                program: Arc::new(program),
                ranges,
            },
        }
    }

    /// A run of `entry` or, if there is none, of the main body; and the texts that its diagnostics refer to.
    pub fn prepare(
        &self,
        entry: Option<&str>,
        limits: Limits,
    ) -> (Result<Box<dyn Execution>, Refusal>, Sources) {
        let with_entry = entry.map(|entry| Analysis::with_entry(self.input.clone(), Some(entry)));
        let analysis = with_entry.as_ref().unwrap_or(self);
        (analysis.start(limits), analysis.sources.clone())
    }

    pub fn input(&self) -> &Input {
        &self.input
    }

    pub fn language(&self) -> Language {
        Language::of_file(&self.input.main.name)
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Those of the `--with` files, the main file and the entry, in order of position.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.is_error())
    }

    /// The checker's tables, if the language is ΔΔLang.
    pub fn program(&self) -> Option<&Arc<Program>> {
        match &self.subject {
            Subject::Ddlang { program, .. } => Some(program),
            Subject::Companion(_) => None,
        }
    }

    pub fn hover(&self, offset: u32) -> Option<Hover> {
        match &self.subject {
            Subject::Ddlang { program, ranges } => hover::hover(program, ranges, offset),
            Subject::Companion(checked) => checked.describe(offset).map(|summary| Hover {
                summary,
                details: Vec::new(),
            }),
        }
    }

    /// The typing derivation of the expression or statement under the cursor.
    pub fn derivation(&self, offset: u32) -> Option<Derivation> {
        match &self.subject {
            Subject::Ddlang { program, .. } => {
                derivation::derive(program, offset, Extent::Innermost)
            }
            Subject::Companion(checked) => checked.derivation(offset),
        }
    }

    /// The same with its context: in ΔΔLang, that of the whole statement, which can then be walked in every direction.
    pub fn surrounding_derivation(&self, offset: u32) -> Option<Derivation> {
        match &self.subject {
            Subject::Ddlang { program, .. } => {
                derivation::derive(program, offset, Extent::Statement)
            }
            Subject::Companion(checked) => checked.surrounding_derivation(offset),
        }
    }

    /// The type equations of the term under the cursor and their solution, in a language that has them.
    pub fn equations(&self, offset: u32) -> Option<Derivation> {
        match &self.subject {
            Subject::Ddlang { .. } => None,
            Subject::Companion(checked) => checked.equations(offset),
        }
    }

    /// The proof obligations as SMT-LIB, in a language that has them.
    pub fn obligations(&self) -> Option<String> {
        match &self.subject {
            Subject::Ddlang { .. } => None,
            Subject::Companion(checked) => checked.obligations(),
        }
    }

    /// What stands in the way of a run, if anything does.
    pub fn refusal(&self) -> Option<Refusal> {
        let all_errors = || {
            self.diagnostics
                .iter()
                .filter(|found| found.is_error())
                .cloned()
                .collect()
        };
        let errors: Vec<Diagnostic> = match (&self.subject, self.sources.get(FileId::ENTRY)) {
            (Subject::Ddlang { program, .. }, _) => match program.start {
                Some(start) => program
                    .blocking_errors(start)
                    .into_iter()
                    .cloned()
                    .collect(),
                // A file of nothing but mistakes needs mending, not a call.
                None if program.file(FileId::MAIN).is_some_and(|file| {
                    file.routines.is_empty() && !file.diagnostics.is_empty()
                }) =>
                {
                    all_errors()
                }
                None => return Some(Refusal::NeedsCall),
            },
            (Subject::Companion(_), None) => all_errors(),
            (Subject::Companion(_), Some(_)) => {
                let language = self.language().name();
                return Some(Refusal::Unsupported(text!(
                    "a program in {language} runs whole: it takes no call",
                    "un programa en {language} se ejecuta entero: no lleva una llamada"
                )));
            }
        };
        (!errors.is_empty()).then_some(Refusal::Errors(errors))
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

    /// The main file, formatted; or why it is left alone.
    pub fn format(&self) -> Result<String, Refusal> {
        if let Some(companion) = self.language().companion() {
            let language = companion.name;
            return Err(Refusal::Unsupported(text!(
                "there is no formatter for {language}",
                "no hay formateador para {language}"
            )));
        }
        syntax::format(&self.input.main).map_err(Refusal::Errors)
    }
}
