//! What the TOML files have in common: a format version, and faults that say where they are.

use std::ops::Range;
use std::path::Path;

use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::text;
use crate::text::{FileId, SourceFile, Text};

/// What is wrong at one place of a file.
#[derive(Debug)]
pub struct Fault {
    pub offset: usize,
    pub message: Text,
}

impl Fault {
    /// The TOML reader gives its causes only in English.
    pub fn of_toml(span: Option<Range<usize>>, cause: &str) -> Fault {
        let cause = cause.trim().replace('\n', "; ");
        let message = text!(
            "this is not valid here: {cause}",
            "esto no es válido acá ({cause})"
        );
        Fault {
            offset: span.map_or(0, |span| span.start),
            message,
        }
    }

    /// A name that is none of `known`. `kind` says what it should have named.
    pub fn unknown<'k>(
        offset: usize,
        name: &str,
        kind: &Text,
        known: impl Iterator<Item = &'k str>,
    ) -> Fault {
        let message = match crate::diagnostic::nearest_name(name, known) {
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
        Fault { offset, message }
    }

    /// The message after `path:line:column`.
    pub fn located(&self, path: &Path, source: &str) -> Text {
        let at = SourceFile::new(FileId::MAIN, "", source).position(self.offset as u32);
        let (path, line, column, message) =
            (path.display(), at.line + 1, at.column + 1, &self.message);
        text!(
            "{path}:{line}:{column}: {message}",
            "{path}:{line}:{column}: {message}",
            message
        )
    }
}

pub fn parse<T: DeserializeOwned>(source: &str) -> Result<T, Fault> {
    toml::from_str(source).map_err(|error| Fault::of_toml(error.span(), error.message()))
}

/// A file that states no version is taken to be of the present one.
pub fn check_version(stated: Option<&Spanned<u32>>, supported: u32) -> Result<(), Fault> {
    let Some(stated) = stated.filter(|stated| *stated.get_ref() != supported) else {
        return Ok(());
    };
    let version = stated.get_ref();
    let message = text!(
        "the file is of version {version}, and this ddlang reads version {supported}",
        "el archivo es de la versión {version}, y este ddlang lee la versión {supported}"
    );
    Err(Fault {
        offset: stated.span().start,
        message,
    })
}
