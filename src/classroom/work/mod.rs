//! One person's code, made ready to be judged.
//!
//! Whatever must not count is overwritten with blanks, so every offset and line still refers to
//! the text that was handed in.

mod cleaning;
mod view;

use std::sync::Arc;

pub use view::View;

use self::cleaning::Cleaner;
use super::{Document, Place};
use crate::check::Options;
use crate::syntax::{self, ast};
use crate::text::{FileId, SourceFile, Span, abridge_to};

pub const GIVEN: FileId = FileId::with(0);
pub const TESTS: FileId = FileId::with(1);

pub struct Work {
    given: Option<Arc<ast::File>>,
    options: Options,
    /// The documents that declare something.
    pages: Vec<Page>,
    /// The names of the documents that have text, but no declaration.
    pub without_code: Vec<String>,
    /// Whether loops or pieces of routines stand outside every routine.
    pub has_stray_code: bool,
}

struct Page {
    original: Arc<SourceFile>,
    code: Arc<ast::File>,
}

/// The id of a page in the programs whose main file is another.
fn page_id(page: usize) -> FileId {
    FileId::with(2 + page)
}

/// Whether a file of a [`View`] is one of the pages.
pub fn is_own(file: FileId) -> bool {
    file == FileId::MAIN || file >= page_id(0)
}

impl Work {
    /// A student's contracts are left out: the reference says which inputs are legal, and a wrong
    /// remark does not make an answer wrong.
    pub fn of_student(
        documents: &[Document],
        given: Option<Arc<ast::File>>,
        options: Options,
    ) -> Work {
        let mut cleaner = Cleaner::new(given.as_deref());
        let mut work = Work::empty(given, options);
        for document in documents {
            let file = best_reading(page_id(work.pages.len()), document);
            work.has_stray_code |= cleaning::has_stray_code(&file);
            if declaration_count(&file) > 0 {
                let mut spans = cleaner.superfluous(&file);
                spans.extend(cleaning::main_body(&file));
                spans.extend(&file.comments);
                work.add_page(document, &file, &spans);
            } else if has_words(&file) {
                work.without_code.push(document.name.clone());
            }
        }
        work
    }

    pub fn of_teacher(
        reference: &Document,
        given: Option<Arc<ast::File>>,
        options: Options,
    ) -> Work {
        let file = parse(page_id(0), &reference.name, &reference.text);
        let mut spans = Cleaner::new(given.as_deref()).superfluous(&file);
        // A syntax error outside the routines may hide one, so it stays to be reported.
        if !file.diagnostics.iter().any(|found| found.is_error()) {
            spans.extend(cleaning::main_body(&file));
        }
        let mut work = Work::empty(given, options);
        work.add_page(reference, &file, &spans);
        work
    }

    fn empty(given: Option<Arc<ast::File>>, options: Options) -> Work {
        Work {
            given,
            options,
            pages: Vec::new(),
            without_code: Vec::new(),
            has_stray_code: false,
        }
    }

    fn add_page(&mut self, document: &Document, file: &ast::File, left_out: &[Span]) {
        let source = &file.source;
        let code = parse(source.id, &source.name, &blanked(&source.text, left_out));
        self.pages.push(Page {
            original: SourceFile::new(source.id, &document.name, &document.text),
            code: Arc::new(code),
        });
    }

    /// The program whose main file is the page `main`; an empty one if there is no such page.
    pub fn view(&self, main: usize) -> View {
        let mut files: Vec<Arc<ast::File>> = self.given.iter().cloned().collect();
        let mut main_file = parse(FileId::MAIN, "", "");
        for (position, page) in self.pages.iter().enumerate() {
            if position == main {
                main_file = parse(FileId::MAIN, &page.code.source.name, &page.code.source.text);
            } else {
                files.push(Arc::clone(&page.code));
            }
        }
        files.push(Arc::new(main_file));
        View::new(files, main, self.options)
    }

    /// The line, as it was handed in, on which `span` of `view` starts.
    pub fn place(&self, view: &View, span: Span) -> Option<Place> {
        let original = &self.pages.get(view.page_of(span.file)?)?.original;
        let line = view
            .program
            .sources
            .get(span.file)?
            .lines
            .line_of(span.start);
        Some(Place {
            file: original.name.clone(),
            line: line + 1,
            text: abridge_to(original.line_text(line), Place::LONGEST_TEXT),
        })
    }
}

/// Whether a text declares anything in ΔΔLang, whatever its file is called.
pub fn holds_code(document: &Document) -> bool {
    !syntax::find_fences(&document.text).is_empty()
        && declaration_count(&best_reading(FileId::MAIN, document)) > 0
}

fn parse(id: FileId, name: &str, text: &str) -> ast::File {
    syntax::parse(SourceFile::new(id, name, text))
}

/// A document is read as a program or as notes, whichever finds more faultless declarations. Its
/// name settles only a tie, since code and prose are saved under any name.
fn best_reading(id: FileId, document: &Document) -> ast::File {
    let as_named = parse(id, &document.name, &document.text);
    let has_errors = as_named.diagnostics.iter().any(|found| found.is_error());
    let other_name = match syntax::is_notes(&document.name) {
        true if as_named.fences.is_empty() => format!("{}.dd", document.name),
        false if has_errors => format!("{}.md", document.name),
        _ => return as_named,
    };
    let otherwise = parse(id, &other_name, &document.text);
    let merit = |file: &ast::File| (faultless_count(file), declaration_count(file));
    if merit(&otherwise) > merit(&as_named) {
        otherwise
    } else {
        as_named
    }
}

fn declaration_spans(file: &ast::File) -> impl Iterator<Item = Span> {
    let routines = file.routines.iter().map(|routine| routine.span);
    let types = file.types.iter().map(|ty| ty.span);
    let constants = file.constants.iter().map(|constant| constant.span);
    routines.chain(types).chain(constants)
}

fn declaration_count(file: &ast::File) -> usize {
    declaration_spans(file).count() + file.sections.len()
}

fn faultless_count(file: &ast::File) -> usize {
    let errors = file.diagnostics.iter().filter(|found| found.is_error());
    let mut starts: Vec<u32> = errors.map(|error| error.span.start).collect();
    starts.sort_unstable();
    let is_faultless = |span: &Span| {
        let next = starts.get(starts.partition_point(|&start| start < span.start));
        next.is_none_or(|&start| start > span.end)
    };
    declaration_spans(file).filter(is_faultless).count()
}

fn has_words(file: &ast::File) -> bool {
    !blanked(&file.source.text, &file.comments).trim().is_empty()
}

/// `text` with a space for each byte in `spans`, but for the line ends.
fn blanked(text: &str, spans: &[Span]) -> String {
    let mut bytes = text.as_bytes().to_vec();
    for span in spans.iter().filter(|span| text.get(span.range()).is_some()) {
        for byte in &mut bytes[span.range()] {
            if !matches!(*byte, b'\n' | b'\r') {
                *byte = b' ';
            }
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
