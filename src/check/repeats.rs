//! One message for a mistake that shows in many places.
//!
//! Each place is reported as usual, with its cause. At the end the later reports of a cause are
//! folded into the first.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::checker::Checker;
use super::{RoutineId, Ty, TypeDefId, VarId};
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
    /// A tuple is used as a pointer to one, in this routine or, through a synonym, in any. This is
    /// a cause only with evidence beyond an arrow.
    MeantPointer(Option<RoutineId>, TypeDefId),
    /// Values of a type with no fields are given some in this routine.
    NoFields(Option<RoutineId>, Ty),
    /// A parameter is written, and its mode does not allow it.
    ReadOnlyParameter(VarId),
    /// The same words would be said twice about this line.
    SameWords(u32, String),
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
        // An arrow alone does not show that a pointer was meant, so the evidence speaks first.
        findings.sort_by_key(|found| {
            (
                !self.pointer_evidence.contains_key(&found.span),
                found.span.at_start(),
            )
        });
        // The copies of one text, as in a chain of comparisons, have the same findings.
        let mut seen = FxHashSet::default();
        findings.retain(|found| {
            let words = found.message.get(Lang::En).to_owned();
            seen.insert((found.span, found.code, words))
        });
        let proven: FxHashSet<Cause> = self.pointer_evidence.values().cloned().collect();
        let mut firsts: FxHashMap<(FileId, Cause), usize> = FxHashMap::default();
        for found in findings {
            let Some(cause) = self.cause_of(&found, &proven) else {
                self.report(found);
                continue;
            };

            match firsts.entry((found.span.file, cause)) {
                Entry::Vacant(entry) => {
                    entry.insert(self.program.diagnostics.len());
                    self.report(found);
                }
                Entry::Occupied(entry) => {
                    let is_on_same_line = matches!(entry.key(), (_, Cause::SameWords(..)));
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

    fn cause_of(&self, found: &Diagnostic, proven: &FxHashSet<Cause>) -> Option<Cause> {
        if !found.is_error() || found.code == Code::TooComplex {
            return None;
        }
        match self.causes.get(&(found.span, found.code)) {
            Some(Cause::UndefinedValue(name)) if !self.undefined_in_bounds.contains(name) => None,
            Some(cause @ Cause::MeantPointer(..)) if !proven.contains(cause) => {
                self.same_words(found)
            }
            Some(cause) => Some(cause.clone()),
            None => self.same_words(found),
        }
    }

    fn same_words(&self, found: &Diagnostic) -> Option<Cause> {
        let source = self.program.sources.get(found.span.file)?;
        let line = source.lines.line_of(found.span.start);
        Some(Cause::SameWords(
            line,
            found.message.get(Lang::En).to_owned(),
        ))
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
