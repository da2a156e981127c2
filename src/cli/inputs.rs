//! From the paths on a command line to checked programs.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use walkdir::WalkDir;

use super::Status;
use super::arguments::{Invocation, Shared};
use super::console::Console;
use crate::analysis::{self, Analysis, Language};
use crate::check::Options;
use crate::platform::{self, FileError};
use crate::text;
use crate::text::{Encoding, FileId, SourceFile, Text};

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
    /// Whether it was found in a folder, rather than named.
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
    let (name, file) = (
        name_of(path),
        Some(path).filter(|path| !is_standard_input(path)),
    );
    if Language::of_file(&name) == Language::Plain {
        return Err(text!(
            "`{name}` is not a program",
            "`{name}` no es un programa"
        ));
    }
    let decoded = file.map_or_else(
        || platform::read_stream(io::stdin(), Path::new(&name)),
        platform::read_source,
    );
    let decoded = decoded.map_err(|error| error.message())?;
    Ok(Input {
        source: SourceFile::new(id, name, decoded.text),
        encoding: decoded.encoding,
        path: file.map(Path::to_owned),
    })
}

/// Standard input can be read only once.
pub fn check_standard_input(invocation: &Invocation) -> Result<(), Text> {
    let cursor = invocation
        .value::<super::arguments::Cursor>("cursor")
        .map(|cursor| cursor.path);
    let paths = invocation
        .values::<PathBuf>("files")
        .into_iter()
        .chain(invocation.value("file"))
        .chain(cursor);
    if paths
        .chain(invocation.shared.with.iter().cloned())
        .filter(|path| is_standard_input(path))
        .count()
        > 1
    {
        return Err(Text::fixed(
            "`-`, standard input, can be given only once",
            "`-`, la entrada estándar, puede ir una sola vez",
        ));
    }
    Ok(())
}

/// The files named, and the programs in the folders named but for the `--with` files.
pub fn list(invocation: &Invocation) -> Result<Vec<Listed>, Text> {
    let given: Vec<PathBuf> = invocation
        .shared
        .with
        .iter()
        .map(|path| platform::resolve_links(path))
        .collect();
    let mut listed = Vec::new();
    for path in invocation.values::<PathBuf>("files") {
        if is_standard_input(&path) || !path.is_dir() {
            listed.push(Listed {
                path,
                in_folder: false,
            });
            continue;
        }
        let mut found = programs_in(&path)?;
        found.retain(|path| given.is_empty() || !given.contains(&platform::resolve_links(path)));
        if found.is_empty() {
            let folder = path.display();
            return Err(text!(
                "there are no programs in `{folder}`",
                "no hay programas en `{folder}`"
            ));
        }
        listed.extend(found.into_iter().map(|path| Listed {
            path,
            in_folder: true,
        }));
    }
    Ok(listed)
}

/// At any depth and in order of name. Hidden files are left out, and so is Markdown that holds no program.
fn programs_in(folder: &Path) -> Result<Vec<PathBuf>, Text> {
    let is_visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut programs = Vec::new();
    for entry in WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_visible)
    {
        match entry {
            Ok(entry) if !entry.file_type().is_dir() && is_program(entry.path()) => {
                programs.push(entry.into_path())
            }
            Ok(_) => {}
            // A subfolder that cannot be entered is listed, so that it is reported and the rest goes on.
            Err(error) if error.depth() > 0 => programs.extend(error.path().map(Path::to_owned)),
            Err(error) => {
                return Err(FileError::reading(
                    folder,
                    error.into_io_error().unwrap_or(io::ErrorKind::Other.into()),
                )
                .message());
            }
        }
    }
    Ok(programs)
}

fn is_program(path: &Path) -> bool {
    let name = name_of(path);
    if crate::syntax::is_notes(&name) {
        return platform::read_source(path).map_or(true, |notes| {
            !crate::syntax::find_fences(&notes.text).is_empty()
        });
    }
    Language::recognise(&name).is_some()
}

/// Reads each program and hands it to `work`. One that is refused is reported, and the others go on.
pub fn each_program(
    files: &[Listed],
    console: &mut Console,
    mut work: impl FnMut(Input, &mut Console) -> super::Outcome,
) -> Status {
    let statuses = files.iter().map(|file| {
        read(&file.path)
            .and_then(|input| work(input, console))
            .unwrap_or_else(|why| {
                console.complain(&why);
                Status::Refused
            })
    });
    statuses.max().unwrap_or(Status::Success)
}

/// What the shared options add to every program.
pub struct Context {
    pub with: Vec<Arc<SourceFile>>,
    pub options: Options,
}

impl Context {
    pub fn load(shared: &Shared) -> Result<Context, Text> {
        let with = shared
            .with
            .iter()
            .enumerate()
            .map(|(nth, path)| Ok(read_as(FileId::with(nth), path)?.source));
        Ok(Context {
            with: with.collect::<Result<_, Text>>()?,
            options: Options {
                strict: shared.strict,
            },
        })
    }

    pub fn input(&self, main: Arc<SourceFile>) -> analysis::Input {
        // `check *.dd --with shared.dd` names the shared file twice, and it must not precede itself.
        let is_itself = |given: &Arc<SourceFile>| given.name == main.name;
        let with = self
            .with
            .iter()
            .take_while(|given| !is_itself(given))
            .cloned()
            .collect();
        analysis::Input {
            main,
            with,
            strict: self.options.strict,
        }
    }

    pub fn analyze(&self, main: Arc<SourceFile>) -> Analysis {
        Analysis::new(self.input(main))
    }
}

pub fn only_for_ddlang(what: &str) -> Text {
    text!(
        "`{what}` works only with ΔΔLang programs",
        "`{what}` sólo sirve para programas en ΔΔLang"
    )
}
