//! The built-in course: the assignments in `course/`, in the order of their folders' names.

use std::path::Path;

use include_dir::{Dir, include_dir};

use super::assignment::Manifest;
use super::{Assignment, MANIFEST, Progress};
use crate::check::Options;
use crate::text;
use crate::text::Text;

static COURSE: Dir = include_dir!("$CARGO_MANIFEST_DIR/course");

/// An assignment of the course, as a list shows it.
#[derive(Clone, Debug)]
pub struct Lesson {
    /// The folder's name without its number, so that progress outlives a change of order.
    pub name: &'static str,
    pub title: Text,
    pub topic: Text,
    folder: &'static Path,
}

pub fn lessons() -> Vec<Lesson> {
    let mut folders: Vec<&Path> = COURSE.dirs().map(Dir::path).collect();
    folders.sort_unstable();
    folders.into_iter().filter_map(Lesson::of).collect()
}

impl Lesson {
    fn of(folder: &'static Path) -> Option<Lesson> {
        let (_number, name) = folder.to_str()?.split_once('-')?;
        let manifest = Manifest::parse(&read(&folder.join(MANIFEST)).ok()?).ok()?;
        Some(Lesson {
            name,
            title: manifest.title?.text(),
            topic: manifest.topic?.text(),
            folder,
        })
    }

    pub fn load(&self) -> Result<Assignment, Text> {
        Assignment::load(self.folder, &read, Options::default())
    }

    /// The lesson's name in the stored progress.
    pub fn key(&self) -> String {
        format!("course/{}", self.name)
    }

    /// A lesson has one exercise.
    pub fn is_solved(&self, progress: &Progress) -> bool {
        !progress.record(&self.key()).solved.is_empty()
    }
}

fn read(path: &Path) -> Result<String, Text> {
    let text = COURSE.get_file(path).and_then(|file| file.contents_utf8());
    let path = path.display();
    text.map(str::to_owned)
        .ok_or_else(|| text!("the course has no `{path}`", "el curso no tiene `{path}`"))
}
