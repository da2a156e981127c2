//! An open file, with what is known about it.

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::editor::{Document, Language, Version};
use crate::text::{FileId, Lang, Span, Text};
use crate::tui::view::viewport::{Inlay, Viewport};

/// Something found out about one version of a text.
#[derive(Default)]
pub struct Dated<T> {
    pub version: Version,
    pub value: T,
}

impl<T> Dated<T> {
    /// The value, if the text has not changed since.
    pub fn current(&self, document: &Document) -> Option<&T> {
        (self.version == document.version()).then_some(&self.value)
    }
}

pub struct Tab {
    pub document: Document,
    pub viewport: Viewport,
    /// The name of a text that has no file, such as an example.
    pub title: Option<String>,
    /// The calls that were run, the latest first.
    pub calls: Vec<String>,
    /// What is under the cursor, for the status line.
    pub summary: Option<Text>,
    pub has_tests: bool,
    pub inlays: Dated<Vec<Inlay>>,
    /// How often each line ran.
    pub counts: Dated<Vec<(usize, u64)>>,
    /// The error that stopped the last run.
    pub failure: Dated<Option<Diagnostic>>,
}

impl Tab {
    pub fn new(document: Document, title: Option<String>) -> Tab {
        Tab {
            document,
            viewport: Viewport::default(),
            title,
            calls: Vec::new(),
            summary: None,
            has_tests: false,
            inlays: Dated::default(),
            counts: Dated::default(),
            failure: Dated::default(),
        }
    }

    pub fn name(&self, lang: Lang) -> String {
        let file = self
            .document
            .path()
            .and_then(|path| path.file_name())
            .map(|name| name.to_string_lossy().into_owned());
        file.or_else(|| self.title.clone())
            .unwrap_or_else(|| lang.pick("untitled", "sin título").to_owned())
    }

    /// The name that the analysis knows it by, whose extension tells the language.
    pub fn source_name(&self) -> String {
        let named = self
            .document
            .path()
            .map(|path| path.display().to_string())
            .or_else(|| self.title.clone());
        named.unwrap_or_else(|| format!("untitled.{}", self.document.language().extension()))
    }

    pub fn is_program(&self) -> bool {
        self.document.language() != Language::Plain
    }

    pub fn dated<T>(&self, value: T) -> Dated<T> {
        Dated {
            version: self.document.version(),
            value,
        }
    }

    pub fn failure(&self) -> Option<&Diagnostic> {
        self.failure.current(&self.document)?.as_ref()
    }

    pub fn problem_at_cursor(&self) -> Option<&Diagnostic> {
        problem_at_cursor(&self.document, self.failure())
    }

    /// Where a span of an earlier version is now.
    pub fn follow(&self, version: Version, span: Span) -> Option<Range<usize>> {
        let now = |offset: u32| {
            self.document
                .map_offset(version, offset as usize)
                .filter(|_| span.file == FileId::MAIN)
        };
        Some(now(span.start)?..now(span.end)?)
    }
}

/// The problem at the cursor, or else the worst on its line.
pub fn problem_at_cursor<'a>(
    document: &'a Document,
    failure: Option<&'a Diagnostic>,
) -> Option<&'a Diagnostic> {
    let line = document.cursor_line();
    let failure = failure.filter(|failure| document.line_of(failure.span.start as usize) == line);
    let on_line = failure.into_iter().chain(document.diagnostics_on(line));
    on_line.min_by_key(|problem| {
        (
            !problem.span.touches(document.cursor() as u32),
            problem.severity,
        )
    })
}

impl Dated<Vec<Inlay>> {
    /// The inlays that now fall in `bytes`. They follow their text until the next check replaces them.
    pub fn within(&self, bytes: Range<usize>, document: &Document) -> Vec<Inlay> {
        let now = |inlay: &Inlay| document.map_offset(self.version, inlay.offset);
        let first = self
            .value
            .partition_point(|inlay| now(inlay).is_none_or(|offset| offset < bytes.start));
        let moved = |inlay: &Inlay| {
            Some(Inlay {
                offset: now(inlay).filter(|at| *at < bytes.end)?,
                text: inlay.text.clone(),
            })
        };
        self.value[first..].iter().map_while(moved).collect()
    }
}
