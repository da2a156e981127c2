//! Diagnostics that stay on their text until the next check replaces them.

use std::ops::Range;

use super::rope::RopeExt;
use super::{Change, Document, Version};
use crate::diagnostic::Diagnostic;
use crate::text::{FileId, Span};

impl Document {
    /// Takes the result of checking an earlier `version`, moved to where its text is now. Only what lies in
    /// [`FileId::MAIN`] is kept. False, and nothing changes, if the version is too old to tell.
    pub fn set_diagnostics(&mut self, version: Version, mut diagnostics: Vec<Diagnostic>) -> bool {
        let Some(changes) = self.changes_since(version) else {
            return false;
        };
        diagnostics.retain(|diagnostic| diagnostic.span.file == FileId::MAIN);
        diagnostics.sort_by_key(|diagnostic| (diagnostic.span.start, diagnostic.severity));
        changes.for_each(|change| follow(&mut diagnostics, change));
        self.diagnostics = diagnostics;
        true
    }

    /// In order of position. Their spans, labels and fixes all refer to the present text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The diagnostics that start on a line.
    pub fn diagnostics_on(&self, line: usize) -> &[Diagnostic] {
        self.diagnostics_in(line..line.saturating_add(1))
    }

    pub(super) fn diagnostics_in(&self, lines: Range<usize>) -> &[Diagnostic] {
        if self.diagnostics.is_empty() {
            return &[];
        }
        let before = |line: usize| {
            let start = if line < self.line_count() {
                self.text.line_start(line)
            } else {
                usize::MAX
            };
            self.diagnostics
                .partition_point(|it| (it.span.start as usize) < start)
        };
        &self.diagnostics[before(lines.start)..before(lines.end)]
    }
}

pub(super) fn follow(diagnostics: &mut [Diagnostic], change: &Change) {
    let map = |span: &mut Span| {
        if span.file == FileId::MAIN {
            *span = Span::of(span.file, change.map_range(span.range()));
        }
    };
    let is_stale = |span: Span| span.file == FileId::MAIN && change.alters(&span.range());
    for diagnostic in diagnostics {
        // A fix for text that has since been edited would garble it.
        let edited = is_stale(diagnostic.span);
        diagnostic
            .fixes
            .retain(|fix| !edited && !fix.edits.iter().any(|edit| is_stale(edit.span)));
        map(&mut diagnostic.span);
        diagnostic
            .related
            .iter_mut()
            .for_each(|label| map(&mut label.span));
        diagnostic
            .fixes
            .iter_mut()
            .flat_map(|fix| &mut fix.edits)
            .for_each(|edit| map(&mut edit.span));
    }
}
