//! The fixes offered at a cursor.

use super::Analysis;
use crate::diagnostic::{Diagnostic, Fix};
use crate::text::FileId;

impl Analysis {
    /// The fixes for the cursor's line, starting with those for what the cursor is on.
    pub fn fixes(&self, offset: u32) -> Vec<Fix> {
        let lines = &self.input.main.lines;
        let is_nearby = |diagnostic: &&Diagnostic| {
            let span = diagnostic.span;
            span.file == FileId::MAIN
                && (lines.line_of(span.start) == lines.line_of(offset) || span.touches(offset))
        };
        let mut nearby: Vec<&Diagnostic> = self.diagnostics.iter().filter(is_nearby).collect();
        nearby.sort_by_key(|diagnostic| (!diagnostic.span.touches(offset), diagnostic.severity));
        let mut fixes: Vec<Fix> = nearby
            .into_iter()
            .flat_map(fixes_in_main_file)
            .cloned()
            .collect();
        fixes.extend(self.write_inferred_types(offset));
        fixes.extend(self.implementation_skeleton(offset));
        fixes
    }
}

pub(super) fn fixes_in_main_file(diagnostic: &Diagnostic) -> impl Iterator<Item = &Fix> {
    let is_in_main_file = |fix: &&Fix| fix.edits.iter().all(|edit| edit.span.file == FileId::MAIN);
    diagnostic.fixes.iter().filter(is_in_main_file)
}
