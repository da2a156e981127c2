//! Offering fixes, and applying the safe ones.

use std::collections::BTreeMap;

use super::{Analysis, Input};
use crate::diagnostic::{Diagnostic, Fix};
use crate::text::{Edit, FileId, SourceFile, apply_edits};

/// One fix can uncover another, but never this many times over.
const MAX_ROUNDS: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fixed {
    pub text: String,
    /// How many fixes were applied.
    pub count: usize,
}

fn edits_main_file(fix: &&Fix) -> bool {
    fix.edits.iter().all(|edit| edit.span.file == FileId::MAIN)
}

impl Analysis {
    /// The fixes for the cursor's line, those for what the cursor is on first.
    pub fn fixes(&self, offset: u32) -> Vec<Fix> {
        let lines = &self.input.main.lines;
        let is_on_line = |found: &&Diagnostic| {
            found.span.file == FileId::MAIN
                && (lines.line_of(found.span.start) == lines.line_of(offset)
                    || found.span.touches(offset))
        };
        let mut nearby: Vec<&Diagnostic> = self.diagnostics.iter().filter(is_on_line).collect();
        nearby.sort_by_key(|found| (!found.span.touches(offset), found.severity));
        let offered = nearby
            .into_iter()
            .flat_map(|found| &found.fixes)
            .filter(edits_main_file)
            .cloned();
        offered.chain(self.write_inferred_types(offset)).collect()
    }

    /// The edits of the safe fixes that keep clear of one another, and how many fixes that is.
    fn safe_edits(&self) -> (Vec<&Edit>, usize) {
        let mut taken: BTreeMap<u32, &Edit> = BTreeMap::new();
        let mut count = 0;
        for fix in self.diagnostics.iter().filter_map(|found| {
            found
                .fixes
                .iter()
                .filter(edits_main_file)
                .find(|fix| fix.safe)
        }) {
            let collides = |edit: &Edit| {
                taken
                    .range(..=edit.span.end)
                    .next_back()
                    .is_some_and(|(_, other)| other.span.end >= edit.span.start)
            };
            let mut starts: Vec<u32> = fix.edits.iter().map(|edit| edit.span.start).collect();
            starts.sort_unstable();
            if !fix.edits.iter().any(collides) && starts.windows(2).all(|pair| pair[0] != pair[1]) {
                taken.extend(fix.edits.iter().map(|edit| (edit.span.start, edit)));
                count += 1;
            }
        }
        (taken.into_values().collect(), count)
    }
}

/// The main file with its safe fixes applied, again until none is left.
pub fn fix_all(mut input: Input) -> Fixed {
    let mut total = 0;
    for _ in 0..MAX_ROUNDS {
        let analysis = Analysis::new(input.clone());
        let (edits, count) = analysis.safe_edits();
        if count == 0 {
            break;
        }
        total += count;
        input.main = SourceFile::new(
            FileId::MAIN,
            &input.main.name,
            apply_edits(&input.main.text, edits),
        );
    }
    Fixed {
        text: input.main.text.clone(),
        count: total,
    }
}
