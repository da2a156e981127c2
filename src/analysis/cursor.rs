//! Finds the node under a cursor.

use crate::check::{NodeFacts, Program};
use crate::syntax::ast::NodeId;
use crate::text::{FileId, Span};

pub(super) fn at(offset: u32) -> Span {
    Span::new(FileId::MAIN, offset, offset)
}

/// Every node of the main file that the checker reached.
pub(super) fn nodes(program: &Program) -> impl Iterator<Item = (NodeId, &NodeFacts)> {
    let rows = program
        .nodes_of(FileId::MAIN)
        .iter()
        .zip(0..)
        .filter(|(facts, _)| !facts.span.is_empty());
    rows.map(|(facts, index)| {
        (
            NodeId {
                file: FileId::MAIN,
                index,
            },
            facts,
        )
    })
}

/// The smallest chosen node under the cursor. A cursor just after a word still counts as on it.
pub(super) fn node_at(
    program: &Program,
    offset: u32,
    chosen: impl Fn(&NodeFacts) -> bool,
) -> Option<(NodeId, &NodeFacts)> {
    let text = &program.sources.get(FileId::MAIN)?.text;
    let is_word =
        |character: char| character.is_alphanumeric() || character == '_' || character == '\'';
    let (before, after) = text.split_at_checked(offset as usize)?;
    let ends_word = before.ends_with(is_word) && !after.starts_with(is_word);
    let is_blank = after.chars().next().is_none_or(char::is_whitespace);
    let is_under =
        |span: Span| span.touches(offset) && (offset < span.end || ends_word || is_blank);
    let candidates = nodes(program).filter(|(_, facts)| is_under(facts.span) && chosen(facts));
    candidates.min_by_key(|(_, facts)| (facts.span.len(), facts.definition.is_none()))
}

/// The word that ends at `offset`, which may be empty.
pub(super) fn word_before(text: &str, offset: u32) -> Span {
    let before = &text[..text.floor_char_boundary(offset as usize)];
    let start = before
        .trim_end_matches(|character: char| character.is_alphanumeric() || character == '_')
        .len();
    Span::of(FileId::MAIN, start..before.len())
}
