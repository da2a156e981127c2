//! Finds the `PRE:` and `POST:` comments that touch each routine.

use super::ast::{ContractComment, ContractKind, File};
use super::lexer::is_blank;
use crate::text::{SourceFile, Span, count_line_ends};

pub(super) fn attach(file: &mut File) {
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
        contracts.sort_by_key(|contract| contract.condition);
        contracts.dedup();
        routine.contracts = contracts;
    }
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
    if label.eq_ignore_ascii_case("pre") {
        Some(ContractKind::Pre)
    } else if label.eq_ignore_ascii_case("post") {
        Some(ContractKind::Post)
    } else {
        None
    }
}
