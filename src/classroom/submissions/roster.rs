//! Tells from paths alone whose each file is.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{components, extension, is_litter};

const MOODLE_MARK: &str = "_assignsubmission_";

/// The extensions that are no part of a student's name. Any other may be, as in `student.one`.
const KNOWN_EXTENSIONS: [&str; 20] = [
    "dd", "ayed", "ayed2", "txt", "md", "markdown", "zip", "rar", "7z", "docx", "doc", "odt",
    "rtf", "html", "htm", "pdf", "jpg", "jpeg", "png", "heic",
];

/// File systems allow 255 bytes, and the name still needs an ID and an extension.
const LONGEST_FILE_NAME_BYTES: usize = 150;

#[derive(Clone, Debug, Default)]
pub struct Student {
    pub name: String,
    /// Moodle's number for the student in this assignment.
    pub id: Option<String>,
    /// The name of the student's feedback file: unique in the class, and legal on every system.
    pub file_stem: String,
    /// Each file's position among the paths, and its name within the submission.
    pub files: Vec<(usize, String)>,
}

/// The parts of `NAME_ID_assignsubmission_KIND_FILE`.
struct MoodleName<'n> {
    student: &'n str,
    id: &'n str,
    /// Empty for a folder.
    file: &'n str,
}

impl MoodleName<'_> {
    fn parse(name: &str) -> Option<MoodleName<'_>> {
        let (before, after) = name.split_once(MOODLE_MARK)?;
        let (student, id) = before.rsplit_once('_')?;
        let file = match after.split_once('_') {
            Some((_kind, file)) => file,
            None if after.contains('.') => after,
            None => "",
        };
        let is_number = !id.is_empty() && id.bytes().all(|byte| byte.is_ascii_digit());
        is_number.then_some(MoodleName { student, id, file })
    }
}

pub(super) fn is_from_moodle(path: &str) -> bool {
    components(path).any(|part| MoodleName::parse(part).is_some())
}

/// The one folder that holds everything, if it is the class's rather than a student's: Moodle's
/// names are inside it, or it is called `class_name`, as when a teacher compresses a folder.
pub fn common_folder(paths: &[String], class_name: Option<&str>) -> Option<String> {
    let mut visible = paths.iter().filter(|path| !is_litter(path));
    let (folder, _) = visible.clone().next()?.split_once('/')?;
    let prefix = format!("{folder}/");
    let holds_all = visible.clone().all(|path| path.starts_with(&prefix));
    let is_class = class_name == Some(folder) || visible.any(|path| is_from_moodle(path));
    (holds_all && is_class && !is_from_moodle(folder)).then_some(prefix)
}

/// The students, in order of name. A path that ends in `/` is a folder.
pub fn students(paths: &[String]) -> Vec<Student> {
    let mut students: FxHashMap<String, Student> = FxHashMap::default();
    for (position, path) in paths.iter().enumerate() {
        let Some(top) = components(path).find(|&part| part != "..") else {
            continue;
        };
        if is_litter(top) {
            continue;
        }
        let below = path.split_once(top).map_or("", |(_, below)| below);
        let moodle = MoodleName::parse(top);
        let (key, name, file) = match &moodle {
            Some(moodle) => (format!("/{}", moodle.id), moodle.student, moodle.file),
            None if below.is_empty() => (top.to_owned(), without_extensions(top), top),
            None => (top.to_owned(), top, ""),
        };
        let student = students.entry(key).or_insert_with(|| Student {
            name: name.nfc().collect(),
            id: moodle.map(|moodle| moodle.id.to_owned()),
            ..Student::default()
        });
        let within = if components(path).next() == Some("..") {
            path.clone()
        } else {
            format!("{file}{below}").trim_start_matches('/').to_owned()
        };
        if !path.ends_with('/') {
            // Moodle's name for a folder may also be given to a file.
            let within = if within.is_empty() {
                top.to_owned()
            } else {
                within
            };
            student.files.push((position, within));
        }
    }
    in_order(students)
}

fn without_extensions(mut name: &str) -> &str {
    while KNOWN_EXTENSIONS.contains(&extension(name).as_str())
        && let Some((stem, _)) = name.rsplit_once('.')
    {
        name = stem;
    }
    name
}

/// Sorts the students, and keeps apart those with one name.
fn in_order(students: FxHashMap<String, Student>) -> Vec<Student> {
    let mut namesakes: FxHashMap<String, usize> = FxHashMap::default();
    for student in students.values() {
        *namesakes.entry(student.name.to_lowercase()).or_default() += 1;
    }
    let mut students: Vec<(String, Student)> = students.into_iter().collect();
    students.sort_by_cached_key(|(key, student)| (unaccented(&student.name), key.clone()));
    let mut taken = FxHashSet::default();
    for (key, student) in &mut students {
        let has_namesake = namesakes[&student.name.to_lowercase()] > 1;
        if has_namesake && student.id.is_none() {
            student.name = key.nfc().collect();
        }
        let stem = match &student.id {
            Some(id) if has_namesake => format!("{}_{id}", file_name(&student.name)),
            _ => file_name(&student.name),
        };
        student.file_stem = stem.clone();
        let mut attempt = 1;
        while !taken.insert(student.file_stem.to_lowercase()) {
            attempt += 1;
            student.file_stem = format!("{stem}-{attempt}");
        }
        student.files.sort_by(|one, other| one.1.cmp(&other.1));
    }
    students.into_iter().map(|(_, student)| student).collect()
}

/// A name in lower case and without accents, as people compare and sort names.
pub fn unaccented(name: &str) -> String {
    let letters = name.nfd().filter(|&letter| !is_combining_mark(letter));
    letters.flat_map(char::to_lowercase).collect()
}

fn file_name(name: &str) -> String {
    let short = &name[..name.floor_char_boundary(LONGEST_FILE_NAME_BYTES)];
    let is_illegal = |character: char| character.is_control() || r#"<>:"/\|?*"#.contains(character);
    let legal = short.replace(is_illegal, "_");
    let legal = legal.trim_matches([' ', '.']);
    // Windows keeps these names for devices, whatever their extension.
    let word = legal.split('.').next().unwrap_or_default().to_uppercase();
    let word = word.trim_end_matches(|digit: char| digit.is_ascii_digit());
    if ["", "CON", "PRN", "AUX", "NUL", "COM", "LPT"].contains(&word) && !starts_with_digit(legal) {
        format!("_{legal}")
    } else {
        legal.to_owned()
    }
}

fn starts_with_digit(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_digit())
}
