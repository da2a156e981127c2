//! Which language a file is in.

use std::ops::Range;

use crate::calculi::{COMPANIONS, Companion};
use crate::syntax;
use crate::text::TokenClass;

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
        Language::recognise(name).unwrap_or(if is_plain {
            Language::Plain
        } else {
            Language::Ddlang
        })
    }

    /// The language of programs that a file's extension names.
    pub fn recognise(name: &str) -> Option<Language> {
        let extension = name.rsplit_once('.')?.1;
        let is = |known: &str| known.eq_ignore_ascii_case(extension);
        if syntax::is_notes(name) {
            Some(Language::Markdown)
        } else if DDLANG_EXTENSIONS.into_iter().any(is) {
            Some(Language::Ddlang)
        } else {
            COMPANIONS
                .iter()
                .position(|companion| is(companion.extension))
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
            _ => self
                .companion()
                .map_or(DDLANG_EXTENSIONS[0], |companion| companion.extension),
        }
    }

    pub fn line_comment(self) -> Option<&'static str> {
        match self {
            Language::Markdown => None,
            Language::Plain => Some("#"),
            _ => Some(
                self.companion()
                    .map_or("//", |companion| companion.line_comment),
            ),
        }
    }
}

/// The colours of a text that is not in ΔΔLang, whose own come from its tree-sitter grammar.
pub fn tokens(language: Language, text: &str) -> Vec<(Range<usize>, TokenClass)> {
    if language == Language::Plain {
        let mut end = 0;
        let comment = |line: &str| {
            let start = end;
            end += line.len();
            line.trim_start()
                .starts_with('#')
                .then_some((start..end, TokenClass::Comment))
        };
        return text.split_inclusive('\n').filter_map(comment).collect();
    }
    language
        .companion()
        .map(|companion| (companion.tokens)(text))
        .unwrap_or_default()
}
