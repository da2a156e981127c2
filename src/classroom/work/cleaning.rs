//! Finds the parts of a file that are no answer: tests, examples, prose and second copies.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::declaration_spans;
use crate::syntax::ast::{File, StmtKind};
use crate::syntax::{self, TokenKind};
use crate::text::Span;

/// The tokens of a declaration, which are the same for any layout and comments.
type Fingerprint = String;

/// Remembers the declarations of the given file, and of the files that it has seen since.
pub struct Cleaner {
    given: FxHashSet<Fingerprint>,
    /// The first declaration of each type and constant.
    first: FxHashMap<SmolStr, Fingerprint>,
}

impl Cleaner {
    pub fn new(given: Option<&File>) -> Cleaner {
        let mut cleaner = Cleaner {
            given: FxHashSet::default(),
            first: FxHashMap::default(),
        };
        if let Some(given) = given {
            let prints = items(given)
                .into_iter()
                .map(|item| fingerprint(given, item));
            cleaner.given = prints.collect();
        }
        cleaner
    }

    /// The tests of `file`, and its copies of what is given or was already declared.
    pub fn superfluous(&mut self, file: &File) -> Vec<Span> {
        let tests = file.routines.iter().filter(|routine| {
            routine.name.text.starts_with("test_") && routine.parameters.is_empty()
        });
        let mut spans: Vec<Span> = tests.map(|test| test.span).collect();
        let mut seen = FxHashSet::default();
        for item in items(file) {
            let print = fingerprint(file, item);
            if self.given.contains(&print) || !seen.insert(print) {
                spans.push(item);
            }
        }
        spans.extend(self.repeated_types(file));
        spans
    }

    /// Tuples are told apart by their declaration, so files that each repeat one could not call
    /// each other. If any type or constant differs, the file keeps all of its own.
    fn repeated_types(&mut self, file: &File) -> Vec<Span> {
        let types = file.types.iter().filter(|ty| ty.section.is_none());
        let types = types.map(|ty| (&ty.name.text, ty.span));
        let constants = file.constants.iter();
        let constants = constants.map(|constant| (&constant.name.text, constant.span));
        let mut repeated = Vec::new();
        let mut any_differs = false;
        for (name, span) in types.chain(constants) {
            let print = fingerprint(file, span);
            match self.first.get(name) {
                Some(first) if *first == print => repeated.push(span),
                Some(_) => any_differs = true,
                None => drop(self.first.insert(name.clone(), print)),
            }
        }
        if any_differs { Vec::new() } else { repeated }
    }
}

/// The blocks of a file, and the declarations outside them, in order.
fn items(file: &File) -> Vec<Span> {
    let blocks = file.sections.iter().map(|block| block.span);
    let is_outside = |span: &Span| !blocks.clone().any(|block| block.contains(*span));
    let mut items: Vec<Span> = declaration_spans(file).filter(is_outside).collect();
    items.extend(blocks);
    items.sort_unstable();
    items
}

fn fingerprint(file: &File, span: Span) -> Fingerprint {
    let text = file.source.slice(span);
    let mut print = String::new();
    for token in syntax::tokenize(text) {
        if !matches!(
            token.kind,
            TokenKind::Comment | TokenKind::EndSpec | TokenKind::EndImplement
        ) {
            print += &text[token.range()];
            print.push(' ');
        }
    }
    print
}

/// The statements outside the routines. Prose that the parser skipped is among them.
pub fn main_body(file: &File) -> impl Iterator<Item = Span> {
    file.body.statements.iter().map(|statement| statement.span)
}

/// Whether the main body may hold an answer: one with no header, or whose header was not read.
pub fn has_stray_code(file: &File) -> bool {
    let has_errors = file.diagnostics.iter().any(|found| found.is_error());
    let is_loop = |kind: &StmtKind| matches!(kind, StmtKind::While(_) | StmtKind::For { .. });
    let closes_routine = |span: Span| {
        let tokens = syntax::tokenize(file.source.slice(span));
        let mut kinds = tokens.iter().map(|token| token.kind);
        kinds.any(|kind| matches!(kind, TokenKind::EndFun | TokenKind::EndProc))
    };
    let mut statements = file.body.statements.iter();
    (has_errors || file.routines.is_empty())
        && statements.any(|statement| is_loop(&statement.kind) || closes_routine(statement.span))
}
