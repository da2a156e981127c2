//! An open file, with what is known about it.

use std::ops::Range;

use ratatui::layout::Position;

use super::components::editor::{Inlay, Viewport};
use super::trials::Trials;
use crate::diagnostic::Diagnostic;
use crate::editor::{Diagnostics, Document, Language, Storage, Version};
use crate::judge::LineCount;
use crate::text::{FileId, Lang, Span, Text};

/// A fact about one version of a text.
#[derive(Default)]
pub struct Versioned<T> {
    pub version: Version,
    pub value: T,
}

impl<T> Versioned<T> {
    /// The value, if the text has not changed since.
    pub fn current(&self, document: &Document) -> Option<&T> {
        (self.version == document.version()).then_some(&self.value)
    }
}

pub struct Tab {
    pub document: Document,
    pub storage: Storage,
    pub viewport: Viewport,
    /// Whether long lines are wrapped, once the user has said so for this file.
    pub wrap_choice: Option<bool>,
    /// The name of a text that has no file, such as an example.
    pub title: Option<String>,
    /// The calls that were run, the latest first.
    pub calls: Vec<String>,
    pub diagnostics: Diagnostics,
    /// A description of what is under the cursor, for the status line.
    pub summary: Option<Text>,
    pub has_tests: bool,
    pub inlays: Versioned<Vec<Inlay>>,
    pub line_counts: Versioned<Vec<LineCount>>,
    pub trials: Trials,
    /// The error that stopped the last run.
    pub run_error: Versioned<Option<Diagnostic>>,
}

impl Tab {
    pub fn new(document: Document, storage: Storage) -> Tab {
        Tab {
            document,
            storage,
            viewport: Viewport::default(),
            wrap_choice: None,
            title: None,
            calls: Vec::new(),
            diagnostics: Diagnostics::default(),
            summary: None,
            has_tests: false,
            inlays: Versioned::default(),
            line_counts: Versioned::default(),
            trials: Trials::default(),
            run_error: Versioned::default(),
        }
    }

    /// A tab for a text that has no file.
    pub fn titled(title: &str, document: Document) -> Tab {
        Tab {
            title: Some(title.to_owned()),
            ..Tab::new(document, Storage::default())
        }
    }

    pub fn name(&self, lang: Lang) -> String {
        match (
            self.storage.path().and_then(|path| path.file_name()),
            &self.title,
        ) {
            (Some(file_name), _) => file_name.to_string_lossy().into_owned(),
            (None, Some(title)) => title.clone(),
            (None, None) => lang.pick("untitled", "sin título").to_owned(),
        }
    }

    /// The name that the analysis knows the text by. Its extension tells the language.
    pub fn source_name(&self) -> String {
        match (self.storage.path(), &self.title) {
            (Some(path), _) => path.display().to_string(),
            (None, Some(title)) => title.clone(),
            (None, None) => format!("untitled.{}", self.document.language().extension()),
        }
    }

    pub fn is_program(&self) -> bool {
        self.document.language() != Language::Plain
    }

    /// Unless the user or the `setting` says otherwise, only notes are wrapped.
    pub fn wraps(&self, setting: Option<bool>) -> bool {
        let is_notes = self.document.language() == Language::Markdown;
        self.wrap_choice.or(setting).unwrap_or(is_notes)
    }

    pub fn is_modified(&self) -> bool {
        self.storage.is_modified(&self.document)
    }

    /// Ties `value` to the present version of the text.
    pub fn versioned<T>(&self, value: T) -> Versioned<T> {
        Versioned {
            version: self.document.version(),
            value,
        }
    }

    pub fn run_error(&self) -> Option<&Diagnostic> {
        self.run_error.current(&self.document)?.as_ref()
    }

    pub fn line_counts(&self) -> &[LineCount] {
        self.line_counts
            .current(&self.document)
            .map_or(&[], Vec::as_slice)
    }

    /// The problems that start on `line`: `run_error` if it does, then the checker's.
    pub fn problems_on<'a>(
        &'a self,
        line: usize,
        run_error: Option<&'a Diagnostic>,
    ) -> Vec<&'a Diagnostic> {
        let text = self.document.text();
        let run_error = run_error.filter(|error| text.line_of(error.span.start as usize) == line);
        run_error
            .into_iter()
            .chain(self.diagnostics.on_lines(line..line + 1, text))
            .collect()
    }

    /// The problem at the cursor, or else the worst on its line.
    pub fn problem_at_cursor(&self) -> Option<&Diagnostic> {
        let cursor = self.document.cursor() as u32;
        let on_line = self.problems_on(self.document.cursor_line(), self.run_error());
        on_line
            .into_iter()
            .min_by_key(|problem| (!problem.span.touches(cursor), problem.severity))
    }

    /// The cell where the cursor was last drawn, if it is in view.
    pub fn cursor_cell(&self) -> Option<Position> {
        self.viewport
            .cell_of(&self.document, self.document.cursor())
    }

    /// The present place of a span of an earlier version.
    pub fn map_span(&self, version: Version, span: Span) -> Option<Range<usize>> {
        if span.file != FileId::MAIN {
            return None;
        }
        self.document.changes().map_range(version, span.range())
    }
}

impl Versioned<Vec<Inlay>> {
    /// The inlays that now fall in `bytes`. They follow their text until the next check.
    pub fn within(&self, bytes: Range<usize>, document: &Document) -> Vec<Inlay> {
        let present_offset =
            |inlay: &Inlay| document.changes().map_offset(self.version, inlay.offset);
        let first = self.value.partition_point(|inlay| {
            present_offset(inlay).is_none_or(|offset| offset < bytes.start)
        });
        let mut inlays = Vec::new();
        for inlay in &self.value[first..] {
            match present_offset(inlay) {
                Some(offset) if offset < bytes.end => inlays.push(Inlay {
                    offset,
                    text: inlay.text.clone(),
                }),
                _ => break,
            }
        }
        inlays
    }
}
