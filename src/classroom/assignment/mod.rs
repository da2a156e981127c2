//! An assignment: its exercises, and the teacher's files by which they are judged.

mod exercises;
mod manifest;
mod starter;

use std::path::Path;
use std::sync::Arc;

use toml::Spanned;

pub(super) use self::manifest::Manifest;
use self::manifest::{Translated, mistake};
use super::work::{GIVEN, TESTS, Work};
use super::{Document, Points};
use crate::check::{Options, Program};
use crate::diagnostic::render;
use crate::diagnostic::toml_file::TomlError;
use crate::judge::cost::Order;
use crate::syntax::{self, ast};
use crate::text;
use crate::text::{FileId, Lang, SourceFile, Text};

pub const MANIFEST: &str = "assignment.toml";

pub struct Assignment {
    pub title: Text,
    /// In Markdown.
    pub statement: Option<Text>,
    pub exercises: Vec<Exercise>,
    /// The teacher's answers, as written.
    pub reference: Document,
    /// The teacher's answers, with their contracts.
    pub(super) model: Work,
    pub(super) given: Option<Arc<ast::File>>,
    pub(super) tests: Option<Arc<ast::File>>,
    pub(super) options: Options,
    start: Option<String>,
}

pub struct Exercise {
    pub name: String,
    pub subject: Subject,
    pub points: Points,
    /// Other names that are accepted for the subject.
    pub also: Vec<String>,
    /// The names of its tests.
    pub tests: Vec<String>,
    pub growth: Option<Order>,
    pub forbid: Vec<String>,
    /// Whether the tests, the search and the growth each earn a share of the points.
    pub partial: bool,
    pub hints: Vec<Text>,
}

/// The thing that an exercise asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    Routine(String),
    Implementation(String),
}

impl Subject {
    pub fn name(&self) -> &str {
        match self {
            Subject::Routine(name) | Subject::Implementation(name) => name,
        }
    }
}

/// Gives the text of a file, or a whole message on why it cannot be read.
pub type Reader<'r> = &'r dyn Fn(&Path) -> Result<String, Text>;

/// The folder of an assignment that is being read.
struct Folder<'f> {
    path: &'f Path,
    read: Reader<'f>,
    manifest: String,
}

impl Folder<'_> {
    fn locate(&self, error: TomlError) -> Text {
        error.located(&self.path.join(MANIFEST), &self.manifest)
    }

    /// The file called `name`, which the manifest names `at` some place.
    fn document<T>(&self, name: &str, at: &Spanned<T>) -> Result<Document, Text> {
        let path = self.path.join(name);
        let text = (self.read)(&path).map_err(|reason| self.locate(mistake(at, reason)))?;
        let name = path.to_string_lossy().into_owned();
        Ok(Document { name, text })
    }

    fn optional(&self, name: Option<&Spanned<String>>) -> Result<Option<Document>, Text> {
        name.map(|name| self.document(name.get_ref(), name))
            .transpose()
    }

    fn statement(&self, names: &Spanned<Translated>) -> Result<Text, Text> {
        let in_lang = |lang| self.document(names.get_ref().text().get(lang), names);
        let english = in_lang(Lang::En)?.text;
        let spanish = in_lang(Lang::Es)?.text;
        Ok(Text::build(|lang| lang.pick(&english, &spanish).clone()))
    }
}

impl Assignment {
    /// Reads the assignment in `path`. The error is its first mistake, with the file and line.
    pub fn load(path: &Path, read: Reader, options: Options) -> Result<Assignment, Text> {
        let folder = Folder {
            path,
            read,
            manifest: read(&path.join(MANIFEST))?,
        };
        let manifest = Manifest::parse(&folder.manifest).map_err(|error| folder.locate(error))?;
        let reference = folder.document(manifest.reference.get_ref(), &manifest.reference)?;
        let given = folder.optional(manifest.given.as_ref())?;
        let given = given.map(|document| parse(GIVEN, document));
        let tests = folder.optional(manifest.tests.as_ref())?;
        let tests = tests.map(|document| parse(TESTS, document));
        let start = folder.optional(manifest.start.as_ref())?;
        let statement = manifest.statement.as_ref();
        let statement = statement.map(|names| folder.statement(names)).transpose()?;

        let model = Work::of_teacher(&reference, given.clone(), options);
        let program = model.view(0).with_tests(tests.clone()).program;
        let exercises = exercises::read(&manifest, &program);
        // An error in the code is the likelier cause of a name that is not found, so it goes first,
        // unless it is in the tests, which cannot check without the reference's routines.
        refuse_errors(&program, |file| file != TESTS)?;
        let exercises = exercises.map_err(|error| folder.locate(error))?;
        refuse_errors(&program, |file| file == TESTS)?;
        exercises::check_tests(&exercises, &program)?;
        let untitled = Text::fixed("Assignment", "Trabajo práctico");
        Ok(Assignment {
            title: manifest.title.as_ref().map_or(untitled, Translated::text),
            statement,
            exercises,
            reference,
            model,
            given,
            tests,
            options,
            start: start.map(|document| document.text),
        })
    }

    pub fn maximum(&self) -> Points {
        self.exercises.iter().map(|exercise| exercise.points).sum()
    }
}

fn parse(id: FileId, document: Document) -> Arc<ast::File> {
    let source = SourceFile::new(id, document.name, document.text);
    Arc::new(syntax::parse(source))
}

fn refuse_errors(program: &Program, in_file: impl Fn(FileId) -> bool) -> Result<(), Text> {
    let mut errors = program.diagnostics.iter().filter(|found| found.is_error());
    let Some(error) = errors.find(|error| in_file(error.span.file)) else {
        return Ok(());
    };
    let place = render::place(error.span, &program.sources);
    let message = &error.message;
    Err(text!("{place}: {message}", "{place}: {message}", message))
}

/// The files of a working assignment, for a teacher to start from: each name and text.
pub fn example(lang: Lang) -> [(&'static str, &'static str); 5] {
    let manifest = lang.pick(
        include_str!("example/assignment.en.toml"),
        include_str!("example/assignment.es.toml"),
    );
    let statement = lang.pick(
        include_str!("example/statement.en.md"),
        include_str!("example/statement.es.md"),
    );
    [
        (MANIFEST, manifest),
        ("statement.md", statement),
        ("given.dd", include_str!("example/given.dd")),
        ("solution.dd", include_str!("example/solution.dd")),
        ("tests.dd", include_str!("example/tests.dd")),
    ]
}
