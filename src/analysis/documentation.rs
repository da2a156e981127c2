//! The comments that document a declaration.

use crate::check::{Definition, Program, RoutineId};
use crate::text::{Span, Text, count_line_ends, with_line_feeds};

const COMMENT_DELIMITERS: [(&str, &str); 5] = [
    ("{-", "-}"),
    ("/*", "*/"),
    ("{", "}"),
    ("//", ""),
    ("#", ""),
];

pub(super) fn documentation(program: &Program, definition: Definition) -> Option<Text> {
    let comment = match definition {
        Definition::Builtin(builtin) => return Some(builtin.description()),
        Definition::Routine(id) => routine_comment(program, id),
        Definition::Type(id) => comment_above(program, program[id].declaration),
        Definition::Constant(id) => comment_above(program, program[id].declaration),
        Definition::Variable(_)
        | Definition::Variant(..)
        | Definition::Field(..)
        | Definition::TypeParam(_) => None,
    };
    comment.map(Text::verbatim)
}

/// The routine's own comment, or else that of the header which specifies it.
fn routine_comment(program: &Program, id: RoutineId) -> Option<String> {
    let routine = &program[id];
    let specifications = program.routine_ids().filter(|&other| {
        program[other].name == routine.name
            && program[other].span.file == routine.span.file
            && program.bodies(other).is_empty()
    });
    std::iter::once(id)
        .chain(specifications)
        .find_map(|header| comment_above(program, program.declaration(header)?.span))
}

/// The comments on the lines just above a declaration, without their delimiters.
fn comment_above(program: &Program, declaration: Span) -> Option<String> {
    let file = program.file(declaration.file)?;
    let source = &file.source;
    let earlier = file
        .comments
        .partition_point(|comment| comment.start < declaration.start);
    let mut lines = Vec::new();
    let mut next_start = declaration.start;
    for &comment in file.comments[..earlier].iter().rev() {
        let gap = source.slice(Span {
            start: comment.end,
            end: next_start,
            ..comment
        });
        let is_adjacent = gap.trim().is_empty() && count_line_ends(gap) <= 1;
        let indentation = source.indentation_at(comment.start).chars().count();
        let starts_line = indentation == source.position(comment.start).column as usize;
        if !is_adjacent || !starts_line {
            break;
        }
        let text = with_line_feeds(without_delimiters(source.slice(comment).trim_end()));
        lines.extend(text.trim().lines().rev().map(|line| line.trim().to_owned()));
        next_start = comment.start;
    }
    if lines.is_empty() {
        return None;
    }
    lines.reverse();
    Some(lines.join("\n"))
}

fn without_delimiters(comment: &str) -> &str {
    COMMENT_DELIMITERS
        .iter()
        .find_map(|(open, close)| comment.strip_prefix(open)?.strip_suffix(close))
        .unwrap_or(comment)
}
