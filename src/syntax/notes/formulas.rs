//! Finds the definitions by cases that stand outside the code of notes: among the prose, between
//! `$$`, or in a fence of other text.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Fence;
use super::unfenced::without_marks;
use crate::syntax::ast::{ExprKind, RoutineDecl, StmtKind};
use crate::syntax::lexer::definition_length;
use crate::syntax::passes::Parsed;
use crate::text::{FileId, SourceFile};

/// The definitions in the `prose` of `markdown`.
pub(super) fn in_prose(markdown: &str, prose: Range<usize>) -> Vec<Fence> {
    let written = markdown.get(prose.clone()).unwrap_or_default();
    let text: String = written.split_inclusive('\n').map(without_markup).collect();
    let mut found = Vec::new();
    let mut start = prose.start;
    // The dollars cut the text, so that no definition runs into a formula or out of it.
    for (index, part) in text.split("$$").enumerate() {
        let is_formula = index % 2 == 1;
        found.extend(find(part, start, is_formula, is_by_cases));
        start += part.len() + "$$".len();
    }
    found
}

/// The marks of HTML that a formula may have, and their meaning in as many bytes.
const HTML_MARKS: [(&str, &str); 4] = [
    ("<sub>", "_{   "),
    ("</sub>", "}     "),
    ("&lt;", "   <"),
    ("&gt;", "   >"),
];

/// `line` with its bold heading and its HTML made plain, so that every offset stays the same.
fn without_markup(line: &str) -> String {
    let mut plain = without_marks(line);
    if plain.trim_start().starts_with("**") {
        // A dollar means nothing in a definition, and unlike a blank it does not indent.
        plain = plain.replacen("**", "$ ", 2);
    }
    for (mark, meaning) in HTML_MARKS {
        if plain.contains(mark) {
            plain = plain.replace(mark, meaning);
        }
    }
    plain
}

/// The definitions in a fence that is not ΔΔLang as a whole. One with a single case counts only if
/// it is among the routines that the code has `called`, or if it is made of a fold.
pub(super) fn in_fence(fence: &Fence, called: &FxHashSet<&str>) -> Vec<Fence> {
    let counts = |definition: &RoutineDecl| {
        is_by_cases(definition) || has_fold(definition) || is_called(definition, called)
    };
    let mut found = find(&fence.code, fence.bytes.start, false, counts);
    // A definition that is all of its fence can be laid out like any code.
    if let [only] = &mut found[..]
        && only.code.trim() == fence.code.trim()
    {
        only.bytes = fence.bytes.clone();
        only.code.clone_from(&fence.code);
        only.is_delimited = true;
    }
    found
}

/// The definitions that `counts` accepts in `text`, which stands at offset `base` of the notes.
fn find(
    text: &str,
    base: usize,
    is_formula: bool,
    counts: impl Fn(&RoutineDecl) -> bool,
) -> Vec<Fence> {
    let mut found = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let line = text[start..]
            .split_inclusive('\n')
            .next()
            .unwrap_or_default();
        let mut length = line.len();
        for offset in possible_starts(line, is_formula) {
            let rest = &text[start + offset..];
            let code = &rest[..definition_length(rest)];
            if !code.is_empty() && parse(code).is_some_and(|definition| counts(&definition)) {
                found.push(Fence {
                    is_formula: true,
                    ..Fence::among_prose(base + start + offset, code.to_owned())
                });
            }
            // Its lines are passed over even if it does not count, so that each is read once.
            if !code.is_empty() {
                length = offset + code.len();
                break;
            }
        }
        start += length;
    }
    found
}

/// The offsets in `line` at which a definition may start: its own, or those of a formula in it.
fn possible_starts(line: &str, is_formula: bool) -> impl Iterator<Item = usize> {
    let has_cases = line.contains("\\begin{");
    let inline = line.find('$').filter(|_| has_cases && !is_formula);
    std::iter::once(0).chain(inline)
}

fn parse(code: &str) -> Option<RoutineDecl> {
    let source = SourceFile::new(FileId::MAIN, "", code);
    Parsed::of(&source).file.routines.pop()
}

fn statement(definition: &RoutineDecl) -> Option<&StmtKind> {
    Some(&definition.body.as_ref()?.statements.first()?.kind)
}

/// Whether `definition` has several cases, and some guard of them could be read.
fn is_by_cases(definition: &RoutineDecl) -> bool {
    let Some(StmtKind::If {
        branches,
        otherwise,
        ..
    }) = statement(definition)
    else {
        return false;
    };
    let mut guards = branches.iter().map(|branch| &branch.condition.kind);
    let has_guard = guards.any(|guard| !matches!(guard, ExprKind::Error | ExprKind::Name(_)));
    has_guard && (branches.len() > 1 || otherwise.is_some())
}

fn has_fold(definition: &RoutineDecl) -> bool {
    let mut has_fold = false;
    if let Some(StmtKind::Return(Some(value))) = statement(definition) {
        value.walk(&mut |part| has_fold |= matches!(part.kind, ExprKind::Fold(_)));
    }
    has_fold
}

fn is_called(definition: &RoutineDecl, called: &FxHashSet<&str>) -> bool {
    let is_sound = matches!(
        statement(definition),
        Some(StmtKind::Return(Some(value))) if !matches!(value.kind, ExprKind::Error)
    );
    is_sound && called.contains(definition.name.text.as_str())
}
