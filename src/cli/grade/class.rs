//! The submissions of a class, in a folder or an archive. Each is read only when it is marked.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use walkdir::{DirEntry, WalkDir};

use crate::classroom::Submission;
use crate::classroom::submissions::{self, A_LINK, Archive, Student, Unpacker};
use crate::platform::{self, FileError};
use crate::text;
use crate::text::{Text, decode};

pub struct Class {
    pub students: Vec<Student>,
    source: Source,
}

/// A file is found here by its position among the paths.
enum Source {
    Folder(Vec<PathBuf>),
    Archive(Mutex<Archive<BufReader<File>>>),
}

impl Class {
    /// `foreign` are the files and folders that are nobody's submission, should they lie inside.
    pub fn open(path: &Path, foreign: &[&Path]) -> Result<Class, Text> {
        let name = path.display();
        let (source, mut paths, class_name) = if path.is_dir() {
            let (files, paths) = list_folder(path, foreign)?;
            (Source::Folder(files), paths, None)
        } else {
            let archive = open_archive(path)?;
            let paths = archive.paths();
            let stem = path.file_stem().and_then(|stem| stem.to_str());
            (Source::Archive(Mutex::new(archive)), paths, stem)
        };
        if let Some(folder) = submissions::common_folder(&paths, class_name) {
            for path in &mut paths {
                *path = path.strip_prefix(&folder).unwrap_or_default().to_owned();
            }
        }
        let students = submissions::students(&paths);
        if students.is_empty() {
            return Err(text!(
                "there are no submissions in `{name}`",
                "no hay entregas en `{name}`"
            ));
        }
        Ok(Class { students, source })
    }

    /// Whether the archive repeats a path. Only the last file of that path can be read.
    pub fn hides_files(&self) -> bool {
        match &self.source {
            Source::Folder(_) => false,
            Source::Archive(archive) => lock(archive).hides_entries(),
        }
    }

    pub fn submission(&self, student: &Student) -> Submission {
        let mut unpacker = Unpacker::default();
        for (position, name) in &student.files {
            unpacker.add(name, || match &self.source {
                Source::Folder(files) => read_file(&files[*position]),
                Source::Archive(archive) => lock(archive).read(*position),
            });
        }
        unpacker.finish()
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

fn open_archive(path: &Path) -> Result<Archive<BufReader<File>>, Text> {
    let name = path.display();
    let not_a_class = text!(
        "`{name}` is neither a folder nor a `.zip` that can be read",
        "`{name}` no es ni una carpeta ni un `.zip` que se pueda leer"
    );
    // Opening a pipe would block.
    if path.exists() && !path.is_file() {
        return Err(not_a_class);
    }
    let file = File::open(path).map_err(|error| FileError::reading(path, error).message())?;
    Archive::open(BufReader::new(file)).map_err(|reason| {
        text!(
            "{not_a_class}: {reason}",
            "{not_a_class}: {reason}",
            not_a_class,
            reason
        )
    })
}

/// Each file under `folder`, and its path from there as an archive would have it.
fn list_folder(folder: &Path, foreign: &[&Path]) -> Result<(Vec<PathBuf>, Vec<String>), Text> {
    let unreadable = |error: io::Error| FileError::reading(folder, error).message();
    let root = dunce::canonicalize(folder).map_err(unreadable)?;
    let foreign: Vec<PathBuf> = foreign.iter().flat_map(dunce::canonicalize).collect();
    let is_wanted =
        |entry: &DirEntry| entry.depth() == 0 || !foreign.iter().any(|path| path == entry.path());
    let mut files = Vec::new();
    let mut paths = Vec::new();
    for entry in WalkDir::new(&root).into_iter().filter_entry(is_wanted) {
        let (file, is_folder) = match entry {
            Ok(entry) if entry.depth() == 0 => continue,
            Ok(entry) => (entry.path().to_owned(), entry.file_type().is_dir()),
            // A folder that cannot be entered is listed as a file, so that a row reports it.
            Err(error) => match error.path().filter(|_| error.depth() > 0) {
                Some(path) => (path.to_owned(), false),
                None => return Err(unreadable(error.into())),
            },
        };
        let parts = file.strip_prefix(&root).unwrap_or(&file).iter();
        let mut parts: Vec<String> = parts.map(readable_name).collect();
        if is_folder {
            parts.push(String::new());
        }
        paths.push(parts.join("/"));
        files.push(file);
    }
    Ok((files, paths))
}

/// A name that an old tool extracted may be in Windows-1252.
fn readable_name(name: &std::ffi::OsStr) -> String {
    match decode(name.as_encoded_bytes()) {
        Ok(decoded) => decoded.text,
        Err(_) => name.to_string_lossy().into_owned(),
    }
}

fn read_file(path: &Path) -> Result<Vec<u8>, Text> {
    if path.is_symlink() {
        return Err(A_LINK);
    }
    if let Err(error) = path.read_dir()
        && path.is_dir()
    {
        return Err(platform::describe_io_error(&error));
    }
    platform::read_bytes(path).map_err(|error| error.reason())
}
