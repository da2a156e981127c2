//! One message for a mistake that shows in many places.
//!
//! Each place is reported as usual, with its cause. At the end the later reports of a cause are
//! folded into the first.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::TypeDefId;
use super::checker::Checker;
use crate::diagnostic::{Code, Diagnostic, Label};
use crate::text;
use crate::text::{FileId, Lang, Span};

/// How many other places a message points at.
const MAX_PLACES_SHOWN: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cause {
    UndefinedType(SmolStr),
    /// One cause for the whole file only if the name is used in a type's bounds.
    UndefinedValue(SmolStr),
    MissingField(TypeDefId, SmolStr),
    MissingOperation(TypeDefId, SmolStr),
    /// A type is given this wrong number of arguments.
    TypeArguments(TypeDefId, usize),
    /// An abstract type is used as if its representation had been declared.
    Representation(TypeDefId),
    /// The same words would be said twice about this line.
    Line(u32, String),
}

/// An error that is not shown, because the one at `first` has the same cause.
#[derive(Clone, Copy, Debug)]
pub(super) struct Repeat {
    pub at: Span,
    pub first: Span,
}

impl Checker {
    pub fn report_caused_by(&mut self, cause: Cause, diagnostic: Diagnostic) {
        self.causes
            .insert((diagnostic.span, diagnostic.code), cause);
        self.report(diagnostic);
    }

    /// Folds together the checker's errors, which are those after the first `from_parser`.
    pub fn merge_repeats(&mut self, from_parser: usize) {
        let mut findings = self.program.diagnostics.split_off(from_parser);
        findings.sort_by_key(|found| found.span.at_start());
        let mut firsts: FxHashMap<(FileId, Cause), usize> = FxHashMap::default();
        for found in findings {
            let Some(cause) = self.cause_of(&found) else {
                self.report(found);
                continue;
            };
            let is_on_same_line = matches!(cause, Cause::Line(..));
            match firsts.entry((found.span.file, cause)) {
                Entry::Vacant(entry) => {
                    entry.insert(self.program.diagnostics.len());
                    self.report(found);
                }
                Entry::Occupied(entry) => {
                    let first = &mut self.program.diagnostics[*entry.get()];
                    self.program.repeats.push(Repeat {
                        at: found.span,
                        first: first.span,
                    });
                    if !is_on_same_line
                        && found.span != first.span
                        && first.related.len() < MAX_PLACES_SHOWN
                    {
                        first.related.push(Label {
                            span: found.span,
                            message: text!("also here", "también acá"),
                        });
                    }
                    merge_fixes(first, found);
                }
            }
        }
    }

    fn cause_of(&self, found: &Diagnostic) -> Option<Cause> {
        if !found.is_error() || found.code == Code::TooComplex {
            return None;
        }
        match self.causes.get(&(found.span, found.code)) {
            Some(Cause::UndefinedValue(name)) if !self.undefined_in_bounds.contains(name) => None,
            Some(cause) => Some(cause.clone()),
            None => {
                let source = self.program.sources.get(found.span.file)?;
                let line = source.lines.line_of(found.span.start);
                Some(Cause::Line(line, found.message.get(Lang::En).to_owned()))
            }
        }
    }
}

/// Makes each fix of `first` also mend `repeat`, where that has the same fix.
fn merge_fixes(first: &mut Diagnostic, repeat: Diagnostic) {
    for fix in repeat.fixes {
        let Some(same) = first
            .fixes
            .iter_mut()
            .find(|known| known.title == fix.title)
        else {
            continue;
        };
        for edit in fix.edits {
            if !same.edits.contains(&edit) {
                same.edits.push(edit);
            }
        }
    }
}
