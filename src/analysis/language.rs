//! The language of a file, by its extension.

use std::ops::Range;

use crate::calculi::{COMPANIONS, Companion};
use crate::syntax;
use crate::text::{TokenClass, with_line_feeds};

const DDLANG_EXTENSIONS: [&str; 3] = ["dd", "ayed", "ayed2"];
const PLAIN_EXTENSIONS: [&str; 3] = ["toml", "csv", "json"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    Ddlang,
    /// Notes, whose fences may hold ΔΔLang.
    Markdown,
    /// Text that is edited but not checked, such as the settings.
    Plain,
    /// The companion language with this position in [`COMPANIONS`].
    Companion(usize),
}

impl Language {
    /// The language that a file's extension names; ΔΔLang if it names none.
    pub fn of_file(name: &str) -> Language {
        let is_plain = name
            .rsplit_once('.')
            .is_some_and(|(_, extension)| PLAIN_EXTENSIONS.contains(&extension));
        if is_plain {
            Language::Plain
        } else {
            Language::recognise(name).unwrap_or_default()
        }
    }

    /// The language of programs that a file's extension names.
    pub fn recognise(name: &str) -> Option<Language> {
        let (_, extension) = name.rsplit_once('.')?;
        let has_extension = |known: &str| known.eq_ignore_ascii_case(extension);
        if syntax::is_notes(name) {
            Some(Language::Markdown)
        } else if DDLANG_EXTENSIONS.into_iter().any(has_extension) {
            Some(Language::Ddlang)
        } else {
            COMPANIONS
                .iter()
                .position(|companion| has_extension(companion.extension))
                .map(Language::Companion)
        }
    }

    pub fn companion(self) -> Option<&'static Companion> {
        match self {
            Language::Companion(position) => COMPANIONS.get(position),
            Language::Ddlang | Language::Markdown | Language::Plain => None,
        }
    }

    pub fn name(self) -> &'static str {
        self.companion()
            .map_or("ΔΔLang", |companion| companion.name)
    }

    pub fn extension(self) -> &'static str {
        match self {
            Language::Markdown => "md",
            Language::Plain => "toml",
            Language::Ddlang => DDLANG_EXTENSIONS[0],
            Language::Companion(position) => COMPANIONS[position].extension,
        }
    }

    pub fn line_comment(self) -> Option<&'static str> {
        match self {
            Language::Markdown => None,
            Language::Plain => Some("#"),
            Language::Ddlang => Some("//"),
            Language::Companion(position) => Some(COMPANIONS[position].line_comment),
        }
    }
}

/// The colours of a text in another language than ΔΔLang, which has a tree-sitter grammar.
pub fn tokens(language: Language, text: &str) -> Vec<(Range<usize>, TokenClass)> {
    match language {
        Language::Ddlang | Language::Markdown => Vec::new(),
        Language::Plain => comment_lines(text),
        Language::Companion(position) => (COMPANIONS[position].tokens)(text),
    }
}

fn comment_lines(text: &str) -> Vec<(Range<usize>, TokenClass)> {
    let mut comments = Vec::new();
    let mut start = 0;
    for line in with_line_feeds(text).split_inclusive('\n') {
        if line.trim_start().starts_with('#') {
            comments.push((start..start + line.len(), TokenClass::Comment));
        }
        start += line.len();
    }
    comments
}
