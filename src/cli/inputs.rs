//! From the paths on a command line to checked programs.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use walkdir::{DirEntry, WalkDir};

use super::arguments::Shared;
use super::console::Console;
use super::{CommandResult, Status};
use crate::analysis::{self, Analysis, Language};
use crate::check::Options;
use crate::platform::{self, FileError};
use crate::text::{Encoding, FileId, SourceFile, Text};
use crate::{syntax, text};

const STANDARD_INPUT: &str = "-";

pub struct Input {
    pub source: Arc<SourceFile>,
    pub encoding: Encoding,
    /// Absent for standard input.
    pub path: Option<PathBuf>,
}

/// A program that is yet to be read.
pub struct Listed {
    pub path: PathBuf,
    /// The file was found in a folder, rather than named.
    pub in_folder: bool,
}

impl Listed {
    pub fn name(&self) -> String {
        name_of(&self.path)
    }

    pub fn is_ddlang(&self) -> bool {
        Language::of_file(&self.name()).companion().is_none()
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new(STANDARD_INPUT)
}

fn name_of(path: &Path) -> String {
    if is_standard_input(path) {
        "<stdin>".to_owned()
    } else {
        path.to_string_lossy().into_owned()
    }
}

pub fn read(path: &Path) -> Result<Input, Text> {
    read_as(FileId::MAIN, path)
}

fn read_as(id: FileId, path: &Path) -> Result<Input, Text> {
    let name = name_of(path);
    if Language::of_file(&name) == Language::Plain {
        return Err(text!(
            "`{name}` is not a program",
            "`{name}` no es un programa"
        ));
    }
    let file = (!is_standard_input(path)).then_some(path);
    let decoded = match file {
        Some(file) => platform::read_source(file),
        None => platform::read_stream(io::stdin(), Path::new(&name)),
    };
    let decoded = decoded.map_err(|error| error.message())?;
    Ok(Input {
        source: SourceFile::new(id, name, decoded.text),
        encoding: decoded.encoding,
        path: file.map(Path::to_owned),
    })
}

/// Standard input can be read only once.
pub fn check_standard_input(paths: &[PathBuf], shared: &Shared) -> Result<(), Text> {
    let all = paths.iter().chain(&shared.with);
    if all.filter(|path| is_standard_input(path)).count() > 1 {
        return Err(Text::fixed(
            "`-`, standard input, can be given only once",
            "`-`, la entrada estándar, puede ir una sola vez",
        ));
    }
    Ok(())
}

/// The files named, and the programs in the folders named but for the `--with` files.
pub fn list(paths: &[PathBuf], shared: &Shared) -> Result<Vec<Listed>, Text> {
    let with: Vec<PathBuf> = shared
        .with
        .iter()
        .map(|path| platform::resolve_links(path))
        .collect();
    let mut listed = Vec::new();
    for path in &platform::expand_wildcards(paths) {
        if is_standard_input(path) || !path.is_dir() {
            listed.push(Listed {
                path: path.clone(),
                in_folder: false,
            });
            continue;
        }
        let mut programs = programs_in(path)?;
        if !with.is_empty() {
            programs.retain(|path| !with.contains(&platform::resolve_links(path)));
        }
        if programs.is_empty() {
            let folder = path.display();
            return Err(text!(
                "there are no programs in `{folder}`",
                "no hay programas en `{folder}`"
            ));
        }
        for path in programs {
            listed.push(Listed {
                path,
                in_folder: true,
            });
        }
    }
    Ok(listed)
}

/// Like [`list`], but passes over the companion languages in folders.
pub fn list_ddlang(paths: &[PathBuf], shared: &Shared) -> Result<Vec<Listed>, Text> {
    let mut files = list(paths, shared)?;
    files.retain(|file| !file.in_folder || file.is_ddlang());
    Ok(files)
}

/// The programs at any depth, in order of name and without the hidden ones.
fn programs_in(folder: &Path) -> Result<Vec<PathBuf>, Text> {
    let is_hidden = |entry: &DirEntry| {
        entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter();
    let mut programs = Vec::new();
    for entry in entries.filter_entry(|entry| !is_hidden(entry)) {
        match entry {
            Ok(entry) => {
                if !entry.file_type().is_dir() && is_program(entry.path()) {
                    programs.push(entry.into_path());
                }
            }
            // A subfolder that cannot be entered is listed, so that it is reported
            // and the rest goes on.
            Err(error) if error.depth() > 0 => programs.extend(error.path().map(Path::to_owned)),
            Err(error) => {
                let cause = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                return Err(FileError::reading(folder, cause).message());
            }
        }
    }
    Ok(programs)
}

fn is_program(path: &Path) -> bool {
    let name = name_of(path);
    if !syntax::is_notes(&name) {
        return Language::recognise(&name).is_some();
    }
    match platform::read_source(path) {
        Ok(notes) => !syntax::find_fences(&notes.text).is_empty(),
        // Unreadable notes are listed, so that they are reported.
        Err(_) => true,
    }
}

/// Reads each program and hands it to `work`. A refusal is reported, and the other programs go on.
pub fn each_program(
    files: &[Listed],
    console: &mut Console,
    mut work: impl FnMut(Input, &mut Console) -> CommandResult,
) -> Status {
    let mut worst = Status::Success;
    for file in files {
        let status = match read(&file.path).and_then(|input| work(input, console)) {
            Ok(status) => status,
            Err(reason) => {
                console.complain(&reason);
                Status::Refused
            }
        };
        worst = worst.max(status);
    }
    worst
}

/// The files and options that the shared options add to every program.
pub struct Context {
    pub with: Vec<Arc<SourceFile>>,
    pub options: Options,
}

impl Context {
    pub fn load(shared: &Shared) -> Result<Context, Text> {
        let mut with = Vec::new();
        for (index, path) in shared.with.iter().enumerate() {
            with.push(read_as(FileId::with(index), path)?.source);
        }
        let options = Options {
            strict: shared.strict,
        };
        Ok(Context { with, options })
    }

    pub fn input(&self, main: Arc<SourceFile>) -> analysis::Input {
        // `check *.dd --with shared.dd` names the shared file twice; it must not precede itself.
        let earlier = self.with.iter().take_while(|file| file.name != main.name);
        analysis::Input {
            with: earlier.cloned().collect(),
            main,
            strict: self.options.strict,
        }
    }

    pub fn analyze(&self, main: Arc<SourceFile>) -> Analysis {
        Analysis::new(self.input(main))
    }
}

/// The message for a file with no code, which would otherwise pass for a correct program.
pub fn no_code(analysis: &Analysis) -> Option<Text> {
    if analysis.holds_code() {
        return None;
    }
    let name = &analysis.input().main.name;
    Some(if analysis.language() == Language::Markdown {
        text!(
            "`{name}` holds no code; in notes, put it between two lines of ```",
            "`{name}` no tiene código; en un apunte, ponelo entre dos líneas de ```"
        )
    } else {
        text!("`{name}` holds no code", "`{name}` no tiene código")
    })
}

pub fn only_for_ddlang(what: &str) -> Text {
    text!(
        "`{what}` works only with ΔΔLang programs",
        "`{what}` sólo sirve para programas en ΔΔLang"
    )
}
