//! The kinds of file that are edited, and the classes of their colours.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
    Keyword,
    Type,
    Function,
    Variable,
    Parameter,
    Field,
    Constant,
    Number,
    String,
    Comment,
    Operator,
    Punctuation,
    Heading,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    Ddlang,
    Markdown,
    Lambda,
}

impl Language {
    pub fn of_file(name: &str) -> Language {
        match name {
            _ if crate::syntax::is_notes(name) => Language::Markdown,
            _ if name.ends_with(".lam") => Language::Lambda,
            _ => Language::Ddlang,
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Language::Ddlang => "dd",
            Language::Markdown => "md",
            Language::Lambda => "lam",
        }
    }

    pub fn line_comment(self) -> Option<&'static str> {
        (self != Language::Markdown).then_some("//")
    }
}

pub(super) fn tokens(_language: Language, _text: &str) -> Vec<(Range<usize>, TokenClass)> {
    Vec::new()
}
