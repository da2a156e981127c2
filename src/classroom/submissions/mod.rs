//! From the files that a class handed in to each student's texts.

mod archive;
mod documents;
mod roster;
mod unpack;

pub use archive::Archive;
pub use roster::{Student, common_folder, students, unaccented};
pub use unpack::{A_LINK, Unpacker, read_limited};

use crate::text::Text;

/// All that one student handed in.
#[derive(Clone, Debug, Default)]
pub struct Submission {
    pub documents: Vec<Document>,
    pub unread: Vec<Unread>,
}

/// A file, as plain text.
#[derive(Clone, Debug)]
pub struct Document {
    pub name: String,
    pub text: String,
}

/// A file, or a part of one, that only a person can read.
#[derive(Clone, Debug)]
pub struct Unread {
    pub name: String,
    pub reason: Text,
}

impl Submission {
    pub fn of_text(name: impl Into<String>, text: impl Into<String>) -> Submission {
        let document = Document {
            name: name.into(),
            text: text.into(),
        };
        Submission {
            documents: vec![document],
            unread: Vec::new(),
        }
    }
}

/// The parts of a path, which `/` separates.
fn components(path: &str) -> impl Iterator<Item = &str> {
    path.split('/').filter(|part| !matches!(*part, "" | "."))
}

/// Whether a path is hidden, or is one that a system or an office suite leaves behind.
fn is_litter(path: &str) -> bool {
    components(path).any(|part| {
        (part.starts_with('.') && part != "..")
            || part.starts_with("~$")
            || ["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&part)
    })
}

fn extension(name: &str) -> String {
    let after_dot = name.rsplit_once('.').map_or("", |(_, after)| after);
    after_dot.to_lowercase()
}
