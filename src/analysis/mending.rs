//! Applies fixes to a whole file, round after round, and keeps only those that do no harm.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::fixes::fixes_in_main_file;
use super::{Analysis, Input};
use crate::check::Program;
use crate::diagnostic::{Code, Diagnostic, Fix};
use crate::text::{FileId, Span};

/// A bound on the work. A file with hundreds of slips takes a few dozen analyses.
const MAX_ANALYSES: usize = 1_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fixed {
    pub text: String,
    /// The number of fixes applied.
    pub count: usize,
}

/// The main file with its safe fixes applied, until none is left.
pub fn fix_all(input: Input) -> Fixed {
    mend(input, &[Confidence::Safe])
}

/// Like [`fix_all`], but also applies the likeliest fix of each error.
pub fn fix_all_unsafe(input: Input) -> Fixed {
    mend(input, &[Confidence::Safe, Confidence::Likely])
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Confidence {
    Safe,
    Likely,
}

/// A version of the file.
struct Draft {
    analysis: Analysis,
    /// The number of fixes that led here.
    count: usize,
}

fn mend(input: Input, confidences: &[Confidence]) -> Fixed {
    let mut draft = Draft {
        analysis: Analysis::new(input),
        count: 0,
    };
    let mut mender = Mender::default();
    mender.visit(&draft);
    while let Some(next) = confidences
        .iter()
        .find_map(|&level| mender.improve(&draft, level))
    {
        draft = next;
    }
    Fixed {
        text: draft.analysis.input.main.text.clone(),
        count: draft.count,
    }
}

#[derive(Default)]
struct Mender {
    analyses: usize,
    /// The hash of each text so far, so that fixes which undo each other cannot go on for ever.
    visited: FxHashSet<u64>,
}

impl Mender {
    fn improve(&mut self, draft: &Draft, confidence: Confidence) -> Option<Draft> {
        self.round(draft, confidence)
            .or_else(|| self.detour(draft, confidence))
    }

    /// Applies as many fixes as do no harm. A group that does harm is tried again in halves.
    fn round(&mut self, draft: &Draft, confidence: Confidence) -> Option<Draft> {
        let fixes = without_overlaps(candidates(&draft.analysis, confidence));
        let mut groups = vec![&fixes[..]];
        let mut kept: Vec<&Fix> = Vec::new();
        let mut best: Option<Draft> = None;
        while let Some(group) = groups.pop().filter(|group| !group.is_empty()) {
            let Some(tried) = self.apply(draft, &[&kept, group].concat()) else {
                break;
            };
            let before = best.as_ref().unwrap_or(draft);
            if is_improvement(&before.analysis, &tried.analysis, confidence) {
                kept.extend(group);
                best = Some(tried);
            } else if group.len() > 1 {
                let (first, second) = group.split_at(group.len() / 2);
                groups.extend([second, first]);
            }
        }
        best.filter(|best| self.visit(best))
    }

    /// Tries each fix together with the safe fixes of the errors that it uncovers.
    fn detour(&mut self, draft: &Draft, confidence: Confidence) -> Option<Draft> {
        for fix in candidates(&draft.analysis, confidence) {
            let mut tried = self.apply(draft, &[fix])?;
            if !self.visit(&tried) {
                continue;
            }
            while let Some(next) = self.round(&tried, Confidence::Safe) {
                tried = next;
            }
            if is_improvement(&draft.analysis, &tried.analysis, confidence) {
                return Some(tried);
            }
        }
        None
    }

    /// Gives `None` once the allowance of work is spent.
    fn apply(&mut self, draft: &Draft, fixes: &[&Fix]) -> Option<Draft> {
        if self.analyses == MAX_ANALYSES {
            return None;
        }
        self.analyses += 1;
        Some(Draft {
            analysis: draft
                .analysis
                .edited(fixes.iter().flat_map(|fix| &fix.edits)),
            count: draft.count + fixes.len(),
        })
    }

    /// Records a draft, and tells whether its text is new.
    fn visit(&mut self, draft: &Draft) -> bool {
        self.visited
            .insert(FxBuildHasher.hash_one(&draft.analysis.input.main.text))
    }
}

/// At most one fix for each diagnostic.
fn candidates(analysis: &Analysis, confidence: Confidence) -> Vec<&Fix> {
    let diagnostics = analysis.diagnostics.iter();
    match confidence {
        Confidence::Safe => diagnostics
            .filter_map(|diagnostic| fixes_in_main_file(diagnostic).find(|fix| fix.safe))
            .collect(),
        Confidence::Likely => diagnostics
            .filter_map(|diagnostic| likely_fix(analysis, diagnostic))
            .collect(),
    }
}

/// A guess must leave alone whatever already runs: code that has only warnings, and the routines
/// that an error does not reach.
fn likely_fix<'d>(analysis: &Analysis, diagnostic: &'d Diagnostic) -> Option<&'d Fix> {
    if !diagnostic.is_error() {
        return None;
    }
    let fix = fixes_in_main_file(diagnostic).next()?;
    if let Some(program) = analysis.program()
        && fix
            .edits
            .iter()
            .any(|edit| is_working_code(program, edit.span, diagnostic.span))
    {
        return None;
    }
    Some(fix)
}

fn is_working_code(program: &Program, span: Span, error: Span) -> bool {
    let Some(routine) = program.routine_at(FileId::MAIN, span.start) else {
        return false;
    };
    let texts: Vec<Span> = match program.declaration(routine) {
        Some(decl) => vec![decl.span],
        None => {
            let statements = program
                .bodies(routine)
                .into_iter()
                .flat_map(|body| &body.statements);
            statements.map(|statement| statement.span).collect()
        }
    };
    // The second test only spares the third, which is slow.
    texts
        .iter()
        .any(|text| text.contains(span) && span.end > text.start)
        && !texts.iter().any(|text| text.contains(error))
        && program.blocking_errors(routine).is_empty()
}

/// The fixes that keep clear of the earlier ones. The others wait for a later round.
fn without_overlaps(mut fixes: Vec<&Fix>) -> Vec<&Fix> {
    let mut ends_by_start: BTreeMap<u32, u32> = BTreeMap::new();
    fixes.retain(|fix| {
        let touches_earlier = fix.edits.iter().any(|edit| {
            let previous = ends_by_start.range(..=edit.span.end).next_back();
            previous.is_some_and(|(_, &end)| end >= edit.span.start)
        });
        if touches_earlier {
            return false;
        }
        for edit in &fix.edits {
            let end = ends_by_start.entry(edit.span.start).or_default();
            *end = edit.span.end.max(*end);
        }
        true
    });
    fixes
}

/// No fix may add an error, and a guess must also remove one.
fn is_improvement(before: &Analysis, after: &Analysis, confidence: Confidence) -> bool {
    let errors_before = before.errors().count();
    let errors_after = after.errors().count();
    if confidence == Confidence::Likely && errors_after >= errors_before {
        return false;
    }
    // A syntax error hides the mistakes in its text, so its fix may trade it for one of them.
    if syntax_errors(after) < syntax_errors(before) {
        return errors_after <= errors_before;
    }
    let allowed = errors_by_code(before);
    errors_by_code(after)
        .iter()
        .all(|(code, count)| allowed.get(code).is_some_and(|most| count <= most))
}

fn syntax_errors(analysis: &Analysis) -> usize {
    let main = analysis
        .program()
        .and_then(|program| program.file(FileId::MAIN));
    let diagnostics = main.into_iter().flat_map(|file| &file.diagnostics);
    diagnostics
        .filter(|diagnostic| diagnostic.is_error())
        .count()
}

fn errors_by_code(analysis: &Analysis) -> FxHashMap<Code, usize> {
    let mut counts = FxHashMap::default();
    for error in analysis.errors() {
        *counts.entry(error.code).or_default() += 1;
    }
    counts
}
