//! Finds where an answer uses what the exercise forbids, or lets the library answer for it.

use super::checks::Answer;
use super::headers::Headers;
use super::{Examiner, Task};
use crate::check::{Builtin, Definition, Program};
use crate::classroom::declarations::{self, reach};
use crate::classroom::work::is_own;
use crate::classroom::{Cause, Finding, Subject};
use crate::syntax::{self, TokenKind};
use crate::text;
use crate::text::Span;

impl Examiner<'_> {
    pub(super) fn forbidden_use(&self, task: Task, answer: &Answer) -> Option<Finding> {
        let program = &answer.view.program;
        for (span, definition) in mentions(program, answer) {
            let written = program.sources.slice(span);
            let mut forbidden = task.exercise.forbid.iter();
            let message = if stands_in(task, program, definition) {
                text!(
                    "it relies on the `{written}` that is provided, which is what the exercise \
                     asks you to write",
                    "se apoya en el `{written}` que viene dado, que es lo que el ejercicio pide \
                     escribir"
                )
            } else if let Some(name) =
                forbidden.find(|name| is_use(program, name, written, definition))
            {
                text!(
                    "it uses `{name}`, which this exercise forbids",
                    "usa `{name}`, que este ejercicio prohíbe"
                )
            } else {
                continue;
            };
            return Some(
                Finding::fault(Cause::Forbidden, message).at(self.place(answer.view, span)),
            );
        }
        None
    }
}

/// Each name in the student's code that the answer reaches, with its meaning, in order.
fn mentions(program: &Program, answer: &Answer) -> Vec<(Span, Definition)> {
    let reached = reach(program, answer.routines.iter().copied(), is_own).into_iter();
    let declarations = reached.filter_map(|found| declarations::span_of(program, found));
    let mut mentions = Vec::new();
    for declaration in declarations.filter(|span| is_own(span.file)) {
        for facts in program.nodes_of(declaration.file) {
            if let Some(definition) = facts.definition
                && declaration.contains(facts.span)
            {
                mentions.push((facts.span, definition));
            }
        }
        mentions.extend(extremum_operators(program, declaration));
    }
    // A recursive call is a use of the routine, but its own header is none.
    mentions.retain(|&(span, definition)| program.definition_span(definition) != Some(span));
    mentions.sort_by_key(|&(span, _)| span);
    mentions
}

/// `a max b` is `max(a, b)`, though the checker records no name there.
fn extremum_operators(program: &Program, declaration: Span) -> Vec<(Span, Definition)> {
    let mut operators = Vec::new();
    for token in syntax::tokenize(program.sources.slice(declaration)) {
        let builtin = match token.kind {
            TokenKind::Min => Builtin::Min,
            TokenKind::Max => Builtin::Max,
            _ => continue,
        };
        let start = declaration.start;
        let span = Span::new(declaration.file, start + token.start, start + token.end);
        if !program
            .nodes_of(span.file)
            .iter()
            .any(|facts| facts.span == span)
        {
            operators.push((span, Definition::Builtin(builtin)));
        }
    }
    operators
}

fn is_provided(program: &Program, definition: Definition) -> bool {
    program
        .definition_span(definition)
        .is_none_or(|span| !is_own(span.file))
}

fn stands_in(task: Task, program: &Program, definition: Definition) -> bool {
    if !is_provided(program, definition) {
        return false;
    }
    match (&task.exercise.subject, definition) {
        (Subject::Routine(name), Definition::Routine(written))
            if program[written].name == *name =>
        {
            task.standard.routines.iter().any(|&asked| {
                let headers = Headers {
                    reference: &task.standard.program,
                    asked,
                    student: program,
                    written,
                };
                !headers.readings().is_empty()
            })
        }
        (Subject::Routine(_), _) => false,
        (Subject::Implementation(name), _) => belongs_to_type(program, definition, name),
    }
}

/// Whether `definition` is written in an `implement` of the type `name`.
fn belongs_to_type(program: &Program, definition: Definition, name: &str) -> bool {
    program.definition_span(definition).is_some_and(|span| {
        let block = declarations::implementation_of(program, span.file, name);
        block.is_some_and(|block| block.span.contains(span))
    })
}

/// Whether a mention, `written` for `definition`, uses the `forbidden` routine or type. Where that
/// name is provided, the student may write a routine of their own with it.
fn is_use(program: &Program, forbidden: &str, written: &str, definition: Definition) -> bool {
    let declared = match definition {
        Definition::Routine(routine) => program[routine].name.as_str(),
        Definition::Type(ty) => program[ty].name.as_str(),
        Definition::Builtin(builtin) => builtin.name(),
        _ => return false,
    };
    let wanted = declarations::simplified(forbidden);
    let is_wanted = |name: &str| declarations::simplified(name) == wanted;
    if is_provided(program, definition) {
        return is_wanted(declared)
            || is_wanted(written)
            || belongs_to_type(program, definition, forbidden);
    }
    let routines = program
        .routines
        .iter()
        .map(|routine| (&routine.name, routine.span));
    let types = program.type_defs.iter().map(|ty| (&ty.name, ty.span));
    let mut provided = routines.chain(types).filter(|(_, span)| !is_own(span.file));
    is_wanted(declared)
        && !Builtin::ALL.iter().any(|builtin| is_wanted(builtin.name()))
        && !provided.any(|(name, _)| is_wanted(name))
}
