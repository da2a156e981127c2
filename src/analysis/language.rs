//! Which language a file is in.

use std::ops::Range;

use crate::calculi::{COMPANIONS, Companion};
use crate::syntax;
use crate::text::TokenClass;

const DDLANG_EXTENSIONS: [&str; 3] = ["dd", "ayed", "ayed2"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    Ddlang,
    /// Notes, whose fences may hold ΔΔLang.
    Markdown,
    /// The companion language with this position in [`COMPANIONS`].
    Companion(usize),
}

impl Language {
    /// The language that a file's extension names; ΔΔLang if it names none.
    pub fn of_file(name: &str) -> Language {
        Language::recognise(name).unwrap_or_default()
    }

    /// The language that a file's extension names.
    pub fn recognise(name: &str) -> Option<Language> {
        let extension = name.rsplit_once('.')?.1;
        let is = |known: &str| known.eq_ignore_ascii_case(extension);
        if syntax::is_notes(name) {
            Some(Language::Markdown)
        } else if DDLANG_EXTENSIONS.into_iter().any(is) {
            Some(Language::Ddlang)
        } else {
            COMPANIONS.iter().position(|companion| is(companion.extension)).map(Language::Companion)
        }
    }

    pub fn companion(self) -> Option<&'static Companion> {
        match self {
            Language::Companion(position) => COMPANIONS.get(position),
            Language::Ddlang | Language::Markdown => None,
        }
    }

    pub fn name(self) -> &'static str {
        self.companion().map_or("ΔΔLang", |companion| companion.name)
    }

    pub fn extension(self) -> &'static str {
        let own = if self == Language::Markdown { "md" } else { DDLANG_EXTENSIONS[0] };
        self.companion().map_or(own, |companion| companion.extension)
    }

    pub fn line_comment(self) -> Option<&'static str> {
        (self != Language::Markdown).then(|| self.companion().map_or("//", |companion| companion.line_comment))
    }
}

/// The colours of a text in a companion language. ΔΔLang's come from its tree-sitter grammar.
pub fn tokens(language: Language, text: &str) -> Vec<(Range<usize>, TokenClass)> {
    language.companion().map(|companion| (companion.tokens)(text)).unwrap_or_default()
}
