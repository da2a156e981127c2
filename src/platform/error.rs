//! Why a file could not be read or written, in both languages.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::text;
use crate::text::{DecodeError, Text, printable};

#[derive(Debug)]
pub struct FileError {
    pub path: PathBuf,
    pub problem: FileProblem,
    writing: bool,
}

#[derive(Debug)]
pub enum FileProblem {
    Folder,
    /// A device, socket or pipe, which could block for ever.
    Special,
    Content(DecodeError),
    Io(io::Error),
}

impl From<io::Error> for FileProblem {
    fn from(error: io::Error) -> FileProblem {
        FileProblem::Io(error)
    }
}

impl FileError {
    pub fn reading(path: &Path, problem: impl Into<FileProblem>) -> FileError {
        FileError {
            path: path.to_owned(),
            problem: problem.into(),
            writing: false,
        }
    }

    pub fn writing(path: &Path, problem: impl Into<FileProblem>) -> FileError {
        FileError {
            path: path.to_owned(),
            problem: problem.into(),
            writing: true,
        }
    }

    pub fn is_not_found(&self) -> bool {
        matches!(&self.problem, FileProblem::Io(error) if error.kind() == ErrorKind::NotFound)
    }

    /// A whole message, such as "cannot read `a.dd`: there is no such file".
    pub fn message(&self) -> Text {
        let path = self.path.to_string_lossy();
        let path = printable(&path);
        let reason = self.reason();
        if self.writing {
            text!(
                "cannot save `{path}`: {reason}",
                "no se puede guardar `{path}`: {reason}",
                reason
            )
        } else {
            text!(
                "cannot read `{path}`: {reason}",
                "no se puede leer `{path}`: {reason}",
                reason
            )
        }
    }

    /// The cause alone, for where a long path would push it off the screen.
    pub fn reason(&self) -> Text {
        match &self.problem {
            _ if self.writing && self.is_not_found() => {
                Text::fixed("its folder does not exist", "su carpeta no existe")
            }
            FileProblem::Folder => describe_io_error(&ErrorKind::IsADirectory.into()),
            FileProblem::Special => Text::fixed(
                "it is a device or a pipe, not a file",
                "es un dispositivo o una tubería, no un archivo",
            ),
            FileProblem::Content(error) => error.message(),
            FileProblem::Io(error) => describe_io_error(error),
        }
    }
}

/// The usual failures in our own words; any other in the system's.
pub fn describe_io_error(error: &io::Error) -> Text {
    let (english, spanish) = match error.kind() {
        ErrorKind::NotFound => ("there is no such file", "el archivo no existe"),
        ErrorKind::PermissionDenied => ("permission denied", "no tenés permiso"),
        ErrorKind::IsADirectory => (
            "it is a folder, not a file",
            "es una carpeta, no un archivo",
        ),
        ErrorKind::NotADirectory => (
            "part of its path is not a folder",
            "parte de su ruta no es una carpeta",
        ),
        ErrorKind::StorageFull => ("the disk is full", "el disco está lleno"),
        ErrorKind::QuotaExceeded => ("your disk quota is used up", "se agotó tu cuota de disco"),
        ErrorKind::FileTooLarge => (
            "the file is too large for this disk",
            "el archivo es demasiado grande para este disco",
        ),
        ErrorKind::ReadOnlyFilesystem => ("the disk is read-only", "el disco es de solo lectura"),
        ErrorKind::InvalidFilename => (
            "its name is too long or not valid",
            "su nombre es demasiado largo o no es válido",
        ),
        _ => return Text::verbatim(error.to_string()),
    };
    Text::fixed(english, spanish)
}
