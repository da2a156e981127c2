//! Parses a file as it is written, and again where the result shows that it meant something else.
//!
//! `If` is a legal name and `{ x := 1 }` a legal comment. They become a keyword and a block only in
//! a program that is wrong without that, so a correct one always keeps its meaning.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::ast::File;
use super::lexer::{Rereading, lex};
use super::notes::{self, Fence};
use super::parser::Parser;
use super::token::{Token, TokenKind as T};
use super::{commented, letter_case};
use crate::text::{FileId, SourceFile, Span};

pub(super) struct Parsed {
    pub file: File,
    /// The column that each line deserves, by the offset of its first token.
    pub layout: Vec<(u32, u16)>,
    pub rereading: Rereading,
    doubtful_words: FxHashSet<SmolStr>,
    assumed_words: FxHashSet<SmolStr>,
    /// The pieces of code, if the file is notes.
    fences: Option<Arc<[Fence]>>,
}

impl Parsed {
    /// The best reading that the file's own syntax allows.
    pub fn of(source: &Arc<SourceFile>) -> Parsed {
        let mut fences = None;
        if notes::is_notes(&source.name) {
            fences = Some(notes::fences(&source.text).into());
        }
        let as_written = Parsed::once(source, fences, Rereading::default());
        if as_written.error_count() == 0 {
            return as_written;
        }
        as_written
            .with_keywords_in_any_case()
            .with_blocks_in_braces()
    }

    fn once(
        source: &Arc<SourceFile>,
        fences: Option<Arc<[Fence]>>,
        rereading: Rereading,
    ) -> Parsed {
        let mut parser = Parser::new(source, &rereading);
        let mut spans = Vec::new();
        match &fences {
            None => parser.program(&source.text, 0),
            Some(fences) => {
                for fence in fences.iter() {
                    if fence.is_formula {
                        parser.formula(&fence.code, fence.bytes.start);
                    } else {
                        parser.program(&fence.code, fence.bytes.start);
                    }
                    spans.push(Span::of(source.id, fence.bytes.clone()));
                }
            }
        }
        let mut output = parser.finish();
        Parsed {
            layout: std::mem::take(&mut output.layout),
            doubtful_words: std::mem::take(&mut output.doubtful_words),
            assumed_words: std::mem::take(&mut output.assumed_words),
            file: output.into_file(Arc::clone(source), spans),
            rereading,
            fences,
        }
    }

    fn again(&self, rereading: Rereading) -> Parsed {
        Parsed::once(&self.file.source, self.fences.clone(), rereading)
    }

    fn again_with_words(&self, words: FxHashSet<SmolStr>) -> Parsed {
        let mut rereading = self.rereading.clone();
        rereading.words.extend(words);
        self.again(rereading)
    }

    pub fn error_count(&self) -> usize {
        let diagnostics = self.file.diagnostics.iter();
        diagnostics.filter(|found| found.is_error()).count()
    }

    fn with_keywords_in_any_case(self) -> Parsed {
        if self.doubtful_words.is_empty() {
            return self;
        }
        let text = &self.file.source.text;
        let lex_at =
            |code: &str, base: usize| lex(code, FileId::MAIN, base as u32, &self.rereading).tokens;
        let tokens: Vec<Token> = match &self.fences {
            None => lex_at(text, 0),
            Some(fences) => fences
                .iter()
                .flat_map(|fence| lex_at(&fence.code, fence.bytes.start))
                .collect(),
        };
        let keywords = letter_case::likely_keywords(text, &tokens);
        if keywords.is_empty() {
            return self;
        }
        // Prose may start with `If`, but only code has a `Fi`.
        let mut kinds = keywords.iter().filter_map(|word| T::of_miscased_word(word));
        let has_closer = kinds.any(T::is_closer);
        let lowered = self.again_with_words(keywords);
        if has_closer || lowered.error_count() <= self.error_count() {
            lowered
        } else {
            self
        }
    }

    fn with_blocks_in_braces(self) -> Parsed {
        let braces = commented::blocks_taken_for_comments(&self.file);
        if braces.is_empty() {
            return self;
        }
        self.again(Rereading {
            braces,
            ..self.rereading.clone()
        })
    }

    /// Whether the meaning of some word depends on the names that the program declares.
    pub fn depends_on_names(&self) -> bool {
        !self.doubtful_words.is_empty() || !self.assumed_words.is_empty()
    }

    /// Reads `TRUE` as `true`, `n⁴` as a power and `Max(a, b)` in a definition as `max(a, b)`,
    /// unless they are among the `declared` names.
    pub fn with_names(self, declared: &FxHashSet<SmolStr>) -> Parsed {
        let mut words = self.doubtful_words.clone();
        words.retain(|word| !declared.contains(word) && letter_case::parses_as_name(word));
        let names = &self.assumed_words & declared;
        if words.is_empty() && names.is_empty() {
            return self;
        }
        let mut rereading = self.rereading.clone();
        rereading.words.extend(words);
        rereading.names = names;
        self.again(rereading)
    }
}
