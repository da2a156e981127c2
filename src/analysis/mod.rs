//! The answers to questions about a cursor, for every language. Positions are byte offsets into the
//! main file. Every question has an answer, if only an empty one, however broken the file is.

mod completion;
mod cursor;
mod data;
mod derivation;
mod display;
mod documentation;
mod examples;
mod fixes;
mod hints;
mod hover;
mod language;
mod latex;
mod mending;
mod mentions;
mod navigation;
mod outline;
mod proof_text;
mod running;
mod signature_help;
mod skeleton;
mod suggest;

use std::sync::Arc;

pub use completion::{Completion, CompletionKind, Completions};
pub use examples::{Example, examples};
pub use hints::InlayHint;
pub use hover::Hover;
pub use language::{Language, tokens};
pub use latex::{derivation_latex, escape_latex, latex_document};
pub use mending::{Fixed, fix_all, fix_all_unsafe};
pub use outline::{Symbol, SymbolKind};
pub use proof_text::derivation_text;
pub use running::Refusal;
pub use signature_help::SignatureHelp;

use crate::calculi::{Checked, Companion};
use crate::check::{self, Options, Program};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::derivation::Derivation;
use crate::ranges::{self, Ranges};
pub use crate::text::TokenClass;
use crate::text::{Edit, FileId, SourceFile, Sources, apply_edits};
use crate::{syntax, text};

#[derive(Clone, Debug)]
pub struct Input {
    /// The file being edited or run, with the id `FileId::MAIN`.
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

impl Analysis {
    pub fn new(input: Input) -> Analysis {
        Analysis::with_entry(input, None)
    }

    /// Analyses a program that runs `entry`, a call or statements, in place of its main body.
    pub fn with_entry(input: Input, entry: Option<&str>) -> Analysis {
        let entry = entry.map(|text| SourceFile::new(FileId::ENTRY, "-e", text));
        match Language::of_file(&input.main.name).companion() {
            Some(companion) => Analysis::of_companion(companion, input, entry),
            None => Analysis::of_ddlang(input, entry),
        }
    }

    fn of_companion(
        companion: &Companion,
        input: Input,
        entry: Option<Arc<SourceFile>>,
    ) -> Analysis {
        let checked = (companion.check)(Arc::clone(&input.main));
        Analysis {
            sources: [Arc::clone(&input.main)].into_iter().chain(entry).collect(),
            input,
            diagnostics: checked.diagnostics().to_vec(),
            subject: Subject::Companion(checked),
        }
    }

    fn of_ddlang(input: Input, entry: Option<Arc<SourceFile>>) -> Analysis {
        let mut sources = input.with.clone();
        sources.push(Arc::clone(&input.main));
        let mut files: Vec<_> = syntax::parse_together(&sources)
            .into_iter()
            .map(Arc::new)
            .collect();
        if let Some(entry) = entry {
            files.push(Arc::new(syntax::parse_entry(entry)));
        }
        let options = Options {
            strict: input.strict,
        };
        let program = Arc::new(check::check(files, options));
        let mut ranges = ranges::analyze(&program);
        let mut diagnostics = program.diagnostics.clone();
        diagnostics.append(&mut ranges.diagnostics);
        diagnostics.sort_by_key(|diagnostic| {
            let span = diagnostic.span;
            (!span.file.is_with(), span.file, span.start)
        });
        Analysis {
            input,
            sources: program.sources.clone(),
            diagnostics,
            subject: Subject::Ddlang { program, ranges },
        }
    }

    /// Analyses the main file as `edits` would leave it.
    fn edited<'e>(&self, edits: impl IntoIterator<Item = &'e Edit>) -> Analysis {
        let main = &self.input.main;
        Analysis::new(Input {
            main: SourceFile::new(main.id, &main.name, apply_edits(&main.text, edits)),
            ..self.input.clone()
        })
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

    /// The diagnostics of the `--with` files, the main file and the entry, in order of position.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.is_error())
    }

    /// An empty file holds no code, and neither does one of comments or prose alone.
    pub fn holds_code(&self) -> bool {
        let Some(file) = self
            .program()
            .and_then(|program| program.file(FileId::MAIN))
        else {
            return true;
        };
        let is_empty = file.constants.is_empty()
            && file.types.is_empty()
            && file.routines.is_empty()
            && file.sections.is_empty()
            && file.body.statements.is_empty()
            && file.diagnostics.is_empty();
        !is_empty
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

    /// The typing derivation of the expression, statement or declaration under the cursor.
    pub fn derivation(&self, offset: u32) -> Option<Derivation> {
        match &self.subject {
            Subject::Ddlang { program, .. } => derivation::at(program, offset),
            Subject::Companion(checked) => checked.derivation(offset),
        }
    }

    /// A derivation that holds the cursor's own, and can be walked outwards from it: that of the
    /// whole program in ΔΔLang.
    pub fn surrounding_derivation(&self, offset: u32) -> Option<Derivation> {
        match &self.subject {
            Subject::Ddlang { .. } => self.whole_derivation(),
            Subject::Companion(checked) => checked.surrounding_derivation(offset),
        }
    }

    /// The derivation of the main file, if it holds code in ΔΔLang.
    pub fn whole_derivation(&self) -> Option<Derivation> {
        if !self.holds_code() {
            return None;
        }
        derivation::of_program(self.program()?)
    }

    /// The type equations of the term under the cursor, solved, in a language that has them.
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
