//! `assignment.toml` as it is written. Values keep their place, so that a mistake has a line.

use serde::Deserialize;
use toml::Spanned;

use crate::diagnostic::toml_file::{self, TomlError};
use crate::text::Text;

const FORMAT_VERSION: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    #[serde(rename = "version")]
    _version: Option<u32>,
    pub title: Option<Translated>,
    /// The part of the built-in course that the assignment belongs to.
    pub topic: Option<Translated>,
    pub reference: Spanned<String>,
    pub tests: Option<Spanned<String>>,
    pub given: Option<Spanned<String>>,
    pub start: Option<Spanned<String>>,
    pub statement: Option<Spanned<Translated>>,
    /// The default of the exercises.
    #[serde(default)]
    pub partial: bool,
    #[serde(default, rename = "exercise")]
    pub exercises: Vec<Spanned<Entry>>,
}

/// One `[[exercise]]`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    pub name: Spanned<String>,
    pub routine: Option<Spanned<String>>,
    pub implements: Option<Spanned<String>>,
    pub points: Option<Spanned<f64>>,
    #[serde(default)]
    pub also: Vec<String>,
    pub tests: Option<Vec<Spanned<String>>>,
    pub growth: Option<Spanned<String>>,
    #[serde(default)]
    pub forbid: Vec<String>,
    pub partial: Option<bool>,
    #[serde(default)]
    pub hints: Vec<Translated>,
}

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = r#"expected "text" or { en = "text", es = "texto" }"#
)]
pub enum Translated {
    Same(String),
    Each { en: String, es: String },
}

impl Translated {
    pub fn text(&self) -> Text {
        match self {
            Translated::Same(text) => Text::verbatim(text),
            Translated::Each { en, es } => Text::build(|lang| lang.pick(en, es).clone()),
        }
    }
}

impl Manifest {
    pub fn parse(source: &str) -> Result<Manifest, TomlError> {
        // A later version may have other keys, so the version is read first and alone.
        #[derive(Deserialize)]
        struct Versioned {
            version: Option<Spanned<u32>>,
        }
        let versioned: Versioned = toml_file::parse(source)?;
        toml_file::check_version(versioned.version.as_ref(), FORMAT_VERSION)?;
        toml_file::parse(source)
    }
}

pub fn mistake<T>(at: &Spanned<T>, message: Text) -> TomlError {
    TomlError {
        offset: at.span().start,
        message,
    }
}
