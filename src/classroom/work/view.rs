//! A person's pages as one checked program, and changed copies of it.

use std::sync::Arc;

use super::{TESTS, blanked, declaration_spans, is_own, page_id, parse};
use crate::check::{self, Container, Options, Program, RoutineId};
use crate::classroom::declarations;
use crate::syntax::ast::{File, Section};
use crate::text::{Edit, FileId, Span, apply_edits};

#[derive(Clone)]
pub struct View {
    pub program: Arc<Program>,
    /// The page that is the main file. Its declarations come before those of the others.
    main: usize,
}

impl View {
    pub(super) fn new(files: Vec<Arc<File>>, main: usize, options: Options) -> View {
        let program = Arc::new(check::check(files, options));
        View { program, main }
    }

    pub fn page_of(&self, file: FileId) -> Option<usize> {
        if file == FileId::MAIN {
            return Some(self.main);
        }
        file.index().checked_sub(page_id(0).index())
    }

    /// The ids of the pages.
    pub fn own_files(&self) -> impl Iterator<Item = FileId> {
        let ids = self.program.files.iter().map(|file| file.source.id);
        ids.filter(|&id| is_own(id))
    }

    /// The routine of the main file whose name starts at `offset`.
    pub fn routine_at(&self, offset: u32) -> Option<RoutineId> {
        declarations::routines_of(&self.program, FileId::MAIN)
            .find(|&routine| self.program[routine].span.start == offset)
    }

    fn files(&self) -> Vec<Arc<File>> {
        let mut files = self.program.files.clone();
        files.retain(|file| !file.source.id.is_library());
        files
    }

    fn with_files(&self, files: Vec<Arc<File>>) -> View {
        let strict = self.program.strict;
        View::new(files, self.main, Options { strict })
    }

    pub fn with_tests(&self, tests: Option<Arc<File>>) -> View {
        let Some(tests) = tests else {
            return self.clone();
        };
        let mut files = self.files();
        files.retain(|file| file.source.id != TESTS);
        files.push(tests);
        self.with_files(files)
    }

    /// `change` gives the new text of a file, if it has one.
    fn rewritten(&self, change: impl Fn(&File) -> Option<String>) -> View {
        let mut files = self.files();
        let mut is_changed = false;
        for file in &mut files {
            if let Some(text) = change(file) {
                *file = Arc::new(parse(file.source.id, &file.source.name, &text));
                is_changed = true;
            }
        }
        if is_changed {
            self.with_files(files)
        } else {
            self.clone()
        }
    }

    /// The edits must keep each line where it is.
    pub fn edited(&self, edits: &[Edit]) -> View {
        self.rewritten(|file| {
            let own = edits.iter().filter(|edit| edit.span.file == file.source.id);
            let own: Vec<&Edit> = own.collect();
            (!own.is_empty()).then(|| apply_edits(&file.source.text, own))
        })
    }

    pub fn without(&self, spans: &[Span]) -> View {
        self.rewritten(|file| {
            let mut own = spans.to_vec();
            own.retain(|span| span.file == file.source.id);
            (!own.is_empty()).then(|| blanked(&file.source.text, &own))
        })
    }

    /// This program with the library's containers in place of the person's own, but for `kept`. An
    /// answer that only uses a list then does not pay for a fault in the implementation of one.
    pub fn with_library_containers(&self, kept: Option<&str>) -> View {
        let mut spans = Vec::new();
        for file in self.own_files() {
            for block in declarations::implementations(&self.program, file) {
                let is_named = |name: &str| block.name.text.eq_ignore_ascii_case(name);
                if Container::ALL
                    .map(Container::name)
                    .into_iter()
                    .any(is_named)
                    && !kept.is_some_and(is_named)
                {
                    spans.extend(self.implementation_proper(block));
                }
            }
        }
        self.without(&spans)
    }

    /// The text of `block` but for what merely follows its operations. A block with no closer runs
    /// to the end of its file, and so may hold the answers to other exercises.
    fn implementation_proper(&self, block: &Section) -> Vec<Span> {
        let program = &self.program;
        let Some(file) = program.file(block.span.file) else {
            return Vec::new();
        };
        let spec = declarations::spec_of(program, &block.name.text);
        let operations = file.routines.iter().filter(|routine| {
            spec.is_some_and(|spec| declarations::is_operation(program, spec, &routine.name.text))
        });
        let types = file.types.iter();
        let types = types.filter(|ty| ty.name.text.eq_ignore_ascii_case(&block.name.text));
        let mut proper: Vec<Span> = operations.map(|routine| routine.span).collect();
        proper.extend(types.map(|ty| ty.span));

        let others = declaration_spans(file).filter(|span| !proper.contains(span));
        let mut kept: Vec<Span> = others.chain(file.comments.iter().copied()).collect();
        kept.retain(|&span| block.span.contains(span));
        kept.sort_unstable();
        let mut gaps = Vec::new();
        let mut start = block.span.start;
        for span in kept.into_iter().chain([block.span.at_end()]) {
            if start < span.start {
                gaps.push(Span::new(span.file, start, span.start));
            }
            start = start.max(span.end);
        }
        gaps
    }
}
