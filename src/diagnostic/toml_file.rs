//! The parts that our TOML files share: a format version, and errors that say where they are.

use std::ops::Range;
use std::path::Path;

use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::diagnostic::nearest_name;
use crate::text;
use crate::text::{FileId, SourceFile, Text};

/// A mistake at one place of a TOML file.
#[derive(Debug)]
pub struct TomlError {
    pub offset: usize,
    pub message: Text,
}

impl TomlError {
    /// The TOML reader gives its causes only in English.
    pub fn of_reader(span: Option<Range<usize>>, cause: &str) -> TomlError {
        let cause = cause.trim().replace('\n', "; ");
        TomlError {
            offset: span.map_or(0, |span| span.start),
            message: text!(
                "this is not valid here: {cause}",
                "esto no es válido acá ({cause})"
            ),
        }
    }

    /// A name that is none of `known`. `kind` says what it should have named.
    pub fn unknown<'k>(
        offset: usize,
        name: &str,
        kind: &Text,
        known: impl Iterator<Item = &'k str>,
    ) -> TomlError {
        let message = match nearest_name(name, known) {
            Some(near) => text!(
                "there is no {kind} `{name}`; did you mean `{near}`?",
                "no existe {kind} `{name}`; ¿quisiste decir `{near}`?",
                kind
            ),
            None => text!(
                "there is no {kind} `{name}`",
                "no existe {kind} `{name}`",
                kind
            ),
        };
        TomlError { offset, message }
    }

    /// The message after `path:line:column`.
    pub fn located(&self, path: &Path, source: &str) -> Text {
        let position = SourceFile::new(FileId::MAIN, "", source).position(self.offset as u32);
        let place = format!(
            "{}:{}:{}",
            path.display(),
            position.line + 1,
            position.column + 1
        );
        let message = &self.message;
        text!("{place}: {message}", "{place}: {message}", message)
    }
}

pub fn parse<T: DeserializeOwned>(source: &str) -> Result<T, TomlError> {
    toml::from_str(source).map_err(|error| TomlError::of_reader(error.span(), error.message()))
}

/// A file that states no version is taken to be of the present one.
pub fn check_version(stated: Option<&Spanned<u32>>, supported: u32) -> Result<(), TomlError> {
    let Some(stated) = stated else { return Ok(()) };
    let version = *stated.get_ref();
    if version == supported {
        return Ok(());
    }
    let message = text!(
        "the file is of version {version}, and this ddlang reads version {supported}",
        "el archivo es de la versión {version}, y este ddlang lee la versión {supported}"
    );
    Err(TomlError {
        offset: stated.span().start,
        message,
    })
}
