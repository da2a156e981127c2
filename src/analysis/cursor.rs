//! Finds the node under a cursor.

use crate::check::{NodeFacts, Program};
use crate::syntax::ast::NodeId;
use crate::text::{FileId, Span};

pub(super) fn at(offset: u32) -> Span {
    Span::new(FileId::MAIN, offset, offset)
}

pub(super) fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '\''
}

/// Every node of the main file that the checker reached.
pub(super) fn nodes(program: &Program) -> impl Iterator<Item = (NodeId, &NodeFacts)> {
    let file = FileId::MAIN;
    let ids = (0..).map(move |index| NodeId { file, index });
    ids.zip(program.nodes_of(file))
        .filter(|(_, facts)| !facts.span.is_empty())
}

/// The smallest wanted node under the cursor. A cursor just after a word still counts as on it.
pub(super) fn node_at(
    program: &Program,
    offset: u32,
    is_wanted: impl Fn(&NodeFacts) -> bool,
) -> Option<(NodeId, &NodeFacts)> {
    let text = &program.sources.get(FileId::MAIN)?.text;
    let (before, after) = text.split_at_checked(offset as usize)?;
    let ends_word = before.ends_with(is_in_name) && !after.starts_with(is_in_name);
    let is_blank = after.chars().next().is_none_or(char::is_whitespace);
    let is_under =
        |span: Span| span.touches(offset) && (offset < span.end || ends_word || is_blank);
    let candidates = nodes(program).filter(|(_, facts)| is_under(facts.span) && is_wanted(facts));
    candidates.min_by_key(|(_, facts)| (facts.span.len(), facts.definition.is_none()))
}

/// The word that ends at `offset`, which may be empty. A quote before it opens a character.
pub(super) fn word_before(text: &str, offset: u32) -> Span {
    let before = &text[..text.floor_char_boundary(offset as usize)];
    let rest = before.trim_end_matches(|character| is_in_name(character) && character != '\'');
    Span::of(FileId::MAIN, rest.len()..before.len())
}
