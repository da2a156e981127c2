//! Diagnostics that stay on their text until the next check replaces them.

use std::ops::Range;

use super::{Change, ChangeLog, TextBuffer, Version};
use crate::diagnostic::Diagnostic;
use crate::text::{FileId, Span};

/// The diagnostics of one document, in order of position.
#[derive(Default)]
pub struct Diagnostics {
    /// The version of the text that the spans refer to.
    version: Version,
    list: Vec<Diagnostic>,
}

impl Diagnostics {
    /// Takes the result of checking an earlier `version`, and keeps what is in [`FileId::MAIN`].
    /// A result that is too old to be placed is ignored.
    pub fn replace(&mut self, version: Version, mut list: Vec<Diagnostic>, changes: &ChangeLog) {
        if changes.since(version).is_none() {
            return;
        }
        list.retain(|diagnostic| diagnostic.span.file == FileId::MAIN);
        list.sort_by_key(|diagnostic| (diagnostic.span.start, diagnostic.severity));
        *self = Diagnostics { version, list };
        self.catch_up(changes);
    }

    /// Moves the spans, labels and fixes to the present text. Call it after editing.
    pub fn catch_up(&mut self, changes: &ChangeLog) {
        match changes.since(self.version) {
            Some(missed) => {
                for change in missed {
                    for diagnostic in &mut self.list {
                        follow(diagnostic, change);
                    }
                }
            }
            None => self.list.clear(),
        }
        self.version = changes.version();
    }

    pub fn all(&self) -> &[Diagnostic] {
        &self.list
    }

    /// The diagnostics that start on `lines`.
    pub fn on_lines(&self, lines: Range<usize>, text: &TextBuffer) -> &[Diagnostic] {
        let line_of = |diagnostic: &Diagnostic| text.line_of(diagnostic.span.start as usize);
        let count_before = |line| self.list.partition_point(|found| line_of(found) < line);
        &self.list[count_before(lines.start)..count_before(lines.end)]
    }
}

fn follow(diagnostic: &mut Diagnostic, change: &Change) {
    // A fix for text that has since been edited would garble it.
    let is_edited = |span: Span| span.file == FileId::MAIN && change.alters(&span.range());
    if is_edited(diagnostic.span) {
        diagnostic.fixes.clear();
    }
    diagnostic
        .fixes
        .retain(|fix| !fix.edits.iter().any(|edit| is_edited(edit.span)));

    map_span(&mut diagnostic.span, change);
    for label in &mut diagnostic.related {
        map_span(&mut label.span, change);
    }
    for edit in diagnostic.fixes.iter_mut().flat_map(|fix| &mut fix.edits) {
        map_span(&mut edit.span, change);
    }
}

fn map_span(span: &mut Span, change: &Change) {
    if span.file == FileId::MAIN {
        *span = Span::of(span.file, change.map_range(span.range()));
    }
}
