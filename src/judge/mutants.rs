//! Small changes to a routine, which show how much a way of judging it can miss.

use std::sync::Arc;

use crate::check::{self, Options, Program, RoutineId};
use crate::syntax::{self, TokenKind};
use crate::text::{Edit, SourceFile, Span, apply_edits};

/// A program that differs from another in one token.
pub struct Mutant {
    pub edit: Edit,
    pub program: Arc<Program>,
    /// The routine that was changed.
    pub routine: RoutineId,
}

/// Every change of one token in the body of `routine` that still checks, in order of position.
pub fn mutants(program: &Program, routine: RoutineId) -> impl Iterator<Item = Mutant> {
    let edits = edits(program, routine).into_iter();
    edits.filter_map(move |edit| mutant(program, routine, edit))
}

fn edits(program: &Program, routine: RoutineId) -> Vec<Edit> {
    let Some(declaration) = program.declaration(routine) else {
        return Vec::new();
    };
    let file = declaration.span.file;
    let body = Span::new(file, declaration.header.end, declaration.span.end);
    let mut edits = Vec::new();
    for token in syntax::tokenize(program.sources.slice(body)) {
        let span = Span::new(file, body.start + token.start, body.start + token.end);
        let written = program.sources.slice(span);
        let mut texts = match token.kind {
            TokenKind::Int => neighbours(written),
            _ => rivals(token.kind)
                .iter()
                .map(|&rival| rival.to_owned())
                .collect(),
        };
        texts.extend(other_variables(program, routine, span));
        edits.extend(texts.into_iter().map(|text| Edit::replace(span, text)));
    }
    edits
}

fn neighbours(number: &str) -> Vec<String> {
    let Ok(number) = number.parse::<u64>() else {
        return Vec::new();
    };
    let neighbours = [number.checked_sub(1), number.checked_add(1)];
    neighbours.iter().flatten().map(u64::to_string).collect()
}

/// The tokens that a person might write in the place of one of this kind.
fn rivals(kind: TokenKind) -> &'static [&'static str] {
    match kind {
        TokenKind::Less => &["<=", ">"],
        TokenKind::LessEqual => &["<", ">="],
        TokenKind::Greater => &[">=", "<"],
        TokenKind::GreaterEqual => &[">", "<="],
        TokenKind::Equal => &["!="],
        TokenKind::NotEqual => &["="],
        TokenKind::Plus => &["-"],
        TokenKind::Minus | TokenKind::Star | TokenKind::Times => &["+"],
        TokenKind::Slash | TokenKind::Div | TokenKind::DivSign => &["*", "%"],
        TokenKind::Mod | TokenKind::ModSign => &["/"],
        TokenKind::And => &["||"],
        TokenKind::Or => &["&&"],
        TokenKind::Not => &[""],
        TokenKind::True => &["false"],
        TokenKind::False => &["true"],
        TokenKind::Infinity => &["0"],
        TokenKind::Min => &["max"],
        TokenKind::Max => &["min"],
        TokenKind::To => &["downto"],
        TokenKind::Downto => &["to"],
        _ => &[],
    }
}

/// If a variable is used at `span`, the others of its type that could be named there.
fn other_variables(program: &Program, routine: RoutineId, span: Span) -> Vec<String> {
    let visible = program.visible_variables(routine, span);
    let written = program.sources.slice(span);
    let Some(&used) = visible.iter().find(|&&id| program[id].name == written) else {
        return Vec::new();
    };
    let types = &program.types;
    let mut names = Vec::new();
    for other in visible {
        let both = [program[used].ty, program[other].ty].map(|ty| types.expand(ty));
        let is_alike = both[0] == both[1] || both.iter().all(|&ty| types.is_integer(ty));
        if is_alike && other != used && program[used].span != span {
            names.push(program[other].name.to_string());
        }
    }
    names
}

fn mutant(original: &Program, routine: RoutineId, edit: Edit) -> Option<Mutant> {
    let mut files = original.files.clone();
    files.retain(|file| !file.source.id.is_library());
    let changed = files
        .iter_mut()
        .find(|file| file.source.id == edit.span.file)?;
    let text = apply_edits(&changed.source.text, [&edit]);
    let source = SourceFile::new(edit.span.file, changed.source.name.clone(), text);
    *changed = Arc::new(syntax::parse(source));
    let options = Options {
        strict: original.strict,
    };
    let program = check::check(files, options);
    let routine = program
        .routine_ids()
        .find(|&id| program[id].span == original[routine].span)?;
    let checks = program.blocking_errors(routine).is_empty();
    checks.then(|| Mutant {
        edit,
        program: Arc::new(program),
        routine,
    })
}
