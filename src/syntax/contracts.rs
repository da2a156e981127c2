//! Finds the labelled comments, such as `{PRE: …}`, that touch each routine, loop and tuple.

use rustc_hash::FxHashSet;

use super::ast::{
    Block, ContractComment, ContractKind, File, NodeId, SectionKind, Stmt, StmtKind, TypeDeclKind,
};
use super::lexer::is_blank;
use crate::text::{SourceFile, Span, count_line_ends};

pub(super) fn attach(file: &mut File) {
    attach_to_routines(file);
    attach_to_tuples(file);
    file.loop_contracts = loop_contracts(file);
}

fn attach_to_routines(file: &mut File) {
    let contracts_around = |span: Span| {
        let before = comments_before(&file.source, &file.comments, span.start);
        let after = comments_after(&file.source, &file.comments, span.end);
        let touching = before.iter().chain(after);
        touching.flat_map(|&comment| contracts_in(&file.source, comment))
    };
    for routine in &mut file.routines {
        let mut contracts: Vec<ContractComment> = contracts_around(routine.header).collect();
        if !routine.closer.is_empty() {
            let at_closer = contracts_around(routine.closer);
            contracts.extend(at_closer.filter(|contract| contract.kind == ContractKind::Post));
        }
        contracts
            .retain(|contract| matches!(contract.kind, ContractKind::Pre | ContractKind::Post));
        contracts.sort_by_key(|contract| contract.condition);
        contracts.dedup();
        routine.contracts = contracts;
    }
}

fn attach_to_tuples(file: &mut File) {
    let mut taken = None;
    for ty in &mut file.types {
        let section = ty.section.map(|index| file.sections[index].kind);
        if section != Some(SectionKind::Implement) || !matches!(ty.kind, TypeDeclKind::Tuple(_)) {
            continue;
        }
        let before = comments_before(&file.source, &file.comments, ty.span.start);
        let inside = comments_in(&file.comments, ty.span);
        let after = comments_after(&file.source, &file.comments, ty.span.end);
        // A comment between two tuples belongs to the one above.
        let before = before.iter().filter(|&&comment| Some(comment) > taken);
        let touching = before.chain(inside).chain(after);
        let contracts = touching.flat_map(|&comment| contracts_in(&file.source, comment));
        ty.invariants = contracts
            .filter(|contract| contract.kind == ContractKind::Invariant)
            .collect();
        taken = after.last().copied();
    }
}

fn loop_contracts(file: &File) -> Vec<(NodeId, ContractComment)> {
    let mut found = Vec::new();
    if file.comments.is_empty() {
        return found;
    }
    let mut taken = FxHashSet::default();
    for body in file.bodies() {
        // An outer loop is visited first, and so has the first claim on a comment.
        body.walk(&mut |statement| {
            let comments = comments_of_loop(file, statement).into_iter();
            let own = comments.filter(|&comment| taken.insert(comment));
            let contracts = own.flat_map(|comment| loop_contracts_in(file, comment));
            found.extend(contracts.map(|contract| (statement.id, contract)));
        });
    }
    found
}

fn loop_contracts_in(file: &File, comment: Span) -> Vec<ContractComment> {
    let mut contracts = contracts_in(&file.source, comment);
    contracts.retain(|contract| {
        matches!(
            contract.kind,
            ContractKind::Invariant | ContractKind::Variant
        )
    });
    contracts
}

/// The comments just before the loop `statement`, and those that come first in its body.
fn comments_of_loop(file: &File, statement: &Stmt) -> Vec<Span> {
    let Some((body, leading)) = body_and_leading_comments(file, statement) else {
        return Vec::new();
    };
    let before = comments_before(&file.source, &file.comments, statement.span.start);
    let mut comments = [before, leading].concat();
    // A comment on a line of its own just before an inner loop is that loop's, unless that loop has
    // its contracts inside it and this one has none before it.
    let has_contract = |comments: &[Span]| {
        comments
            .iter()
            .any(|&comment| !loop_contracts_in(file, comment).is_empty())
    };
    if let Some(first) = body.statements.first()
        && let Some((_, inner_leading)) = body_and_leading_comments(file, first)
        && (has_contract(before) || !has_contract(inner_leading))
    {
        let line_of = |offset: u32| file.source.lines.line_of(offset);
        let inner = comments_before(&file.source, &file.comments, first.span.start);
        let is_on_header = |comment: &Span| line_of(comment.start) == line_of(body.span.start);
        comments.retain(|comment| is_on_header(comment) || inner.binary_search(comment).is_err());
    }
    comments
}

/// The body of a loop, and the comments between the loop's first word and its first statement.
fn body_and_leading_comments<'a>(
    file: &'a File,
    statement: &'a Stmt,
) -> Option<(&'a Block, &'a [Span])> {
    let is_loop = matches!(
        statement.kind,
        StmtKind::While(_) | StmtKind::For { .. } | StmtKind::ForIn { .. }
    );
    let body = statement.blocks().next().filter(|_| is_loop)?;
    let end = body
        .statements
        .first()
        .map_or(body.span.end, |first| first.span.start);
    let header = Span {
        end: end.max(statement.span.start),
        ..statement.span
    };
    Some((body, comments_in(&file.comments, header)))
}

/// Those of the sorted `comments` that lie within `span`.
pub(super) fn comments_in(comments: &[Span], span: Span) -> &[Span] {
    let later = &comments[comments.partition_point(|comment| comment.start < span.start)..];
    &later[..later.partition_point(|comment| comment.end <= span.end)]
}

/// Whether only blanks, and no blank line, lie between two offsets.
fn touches(source: &SourceFile, from: u32, to: u32) -> bool {
    let between = &source.text[from as usize..to as usize];
    between.chars().all(is_blank) && count_line_ends(between) <= 1
}

/// The run of comments that ends at `offset`.
fn comments_before<'a>(source: &SourceFile, comments: &'a [Span], mut offset: u32) -> &'a [Span] {
    let end = comments.partition_point(|comment| comment.end <= offset);
    let mut start = end;
    while start > 0 && touches(source, comments[start - 1].end, offset) {
        start -= 1;
        offset = comments[start].start;
    }
    &comments[start..end]
}

/// The run of comments that starts at `offset`.
fn comments_after<'a>(source: &SourceFile, comments: &'a [Span], mut offset: u32) -> &'a [Span] {
    let start = comments.partition_point(|comment| comment.start < offset);
    let mut end = start;
    while end < comments.len() && touches(source, offset, comments[end].start) {
        offset = comments[end].end;
        end += 1;
    }
    &comments[start..end]
}

/// The contracts in one comment. Each starts a line of it, and runs to the next or to the comment's
/// end.
fn contracts_in(source: &SourceFile, comment: Span) -> Vec<ContractComment> {
    let text = source.slice(comment);
    let inside = ["-}", "*/", "}"]
        .iter()
        .find_map(|closer| text.strip_suffix(closer))
        .unwrap_or(text);
    let end = comment.start + inside.len() as u32;
    let mut contracts: Vec<ContractComment> = Vec::new();
    let mut line_start = comment.start;
    for line in inside.split_inclusive(['\n', '\r']) {
        let words =
            line.trim_start_matches(|mark: char| mark.is_whitespace() || "{-/*#".contains(mark));
        if let Some((label, condition)) = words.split_once(':')
            && let Some(kind) = kind_of(label.trim_end())
        {
            if let Some(previous) = contracts.last_mut() {
                previous.condition.end = line_start;
            }
            let start = line_start + (line.len() - condition.len()) as u32;
            contracts.push(ContractComment {
                kind,
                condition: Span::new(comment.file, start, end),
            });
        }
        line_start += line.len() as u32;
    }
    contracts
}

fn kind_of(label: &str) -> Option<ContractKind> {
    Some(match label.to_ascii_lowercase().as_str() {
        "pre" => ContractKind::Pre,
        "post" => ContractKind::Post,
        "inv" | "invariant" | "invariante" => ContractKind::Invariant,
        "variant" | "variante" | "cota" => ContractKind::Variant,
        _ => return None,
    })
}
