//! Finds the `PRE:` and `POST:` comments that touch each routine.

use super::ast::{ContractComment, ContractKind, File};
use crate::text::{SourceFile, Span};

pub(super) fn attach(file: &mut File) {
    let (source, comments) = (&*file.source, &file.comments[..]);
    for routine in &mut file.routines {
        let at_header = before(source, comments, routine.header.start).chain(after(
            source,
            comments,
            routine.header.end,
        ));
        let mut contracts: Vec<ContractComment> = at_header
            .flat_map(|comment| conditions(source, comment))
            .collect();
        if !routine.closer.is_empty() {
            let at_closer = before(source, comments, routine.closer.start).chain(after(
                source,
                comments,
                routine.closer.end,
            ));
            let written = at_closer.flat_map(|comment| conditions(source, comment));
            contracts.extend(written.filter(|contract| contract.kind == ContractKind::Post));
        }
        contracts.sort_by_key(|contract| contract.condition);
        contracts.dedup();
        routine.contracts = contracts;
    }
}

/// Whether only blanks, and no blank line, lie between two offsets.
fn touches(source: &SourceFile, from: u32, to: u32) -> bool {
    let between = &source.text[from as usize..to as usize];
    between.chars().all(super::lexer::is_blank) && between.matches('\n').count() <= 1
}

/// The run of comments that ends at `offset`.
fn before<'a>(
    source: &'a SourceFile,
    comments: &'a [Span],
    mut offset: u32,
) -> impl Iterator<Item = Span> + 'a {
    let earlier = &comments[..comments.partition_point(|comment| comment.end <= offset)];
    earlier.iter().rev().copied().take_while(move |comment| {
        touches(
            source,
            comment.end,
            std::mem::replace(&mut offset, comment.start),
        )
    })
}

/// The run of comments that starts at `offset`.
fn after<'a>(
    source: &'a SourceFile,
    comments: &'a [Span],
    mut offset: u32,
) -> impl Iterator<Item = Span> + 'a {
    let later = &comments[comments.partition_point(|comment| comment.start < offset)..];
    later.iter().copied().take_while(move |comment| {
        touches(
            source,
            std::mem::replace(&mut offset, comment.end),
            comment.start,
        )
    })
}

/// The contracts in one comment. Each starts a line of it, and runs to the next or to the comment's end.
fn conditions(source: &SourceFile, comment: Span) -> Vec<ContractComment> {
    let text = source.slice(comment);
    let inside = ["-}", "*/", "}"]
        .iter()
        .find_map(|closer| text.strip_suffix(closer))
        .unwrap_or(text);
    let end = comment.start + inside.len() as u32;
    let mut contracts: Vec<ContractComment> = Vec::new();
    let mut line_start = comment.start;
    for line in inside.split_inclusive('\n') {
        let words =
            line.trim_start_matches(|mark: char| mark.is_whitespace() || "{-/*#".contains(mark));
        if let Some((label, condition)) = words.split_once(':')
            && let Some(kind) = kind_of(label.trim_end())
        {
            contracts
                .last_mut()
                .into_iter()
                .for_each(|last| last.condition.end = line_start);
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
    let kinds = [("pre", ContractKind::Pre), ("post", ContractKind::Post)];
    kinds
        .into_iter()
        .find(|(word, _)| label.eq_ignore_ascii_case(word))
        .map(|(_, kind)| kind)
}
