//! The role of each name, in the protocol's packed form.

use lsp_types::Position;

use super::positions::{position, utf16_len};
use crate::analysis::{Analysis, TokenClass};
use crate::text::with_line_feeds;

/// The classes that a token can have, with the protocol's name for each.
pub(super) const LEGEND: [(TokenClass, &str); 11] = [
    (TokenClass::Keyword, "keyword"),
    (TokenClass::Type, "type"),
    (TokenClass::Function, "function"),
    (TokenClass::Variable, "variable"),
    (TokenClass::Parameter, "parameter"),
    (TokenClass::Field, "property"),
    (TokenClass::Constant, "enumMember"),
    (TokenClass::Number, "number"),
    (TokenClass::String, "string"),
    (TokenClass::Comment, "comment"),
    (TokenClass::Operator, "operator"),
];

const NO_MODIFIERS: u32 = 0;

/// Gives five numbers for each token, whose place is relative to the token before.
pub(super) fn encode(analysis: &Analysis) -> Vec<u32> {
    let source = &analysis.input().main;
    let mut data = Vec::new();
    let mut previous = Position::default();
    for (span, class) in analysis.semantic_tokens() {
        let Some(kind) = LEGEND.iter().position(|(known, _)| *known == class) else {
            continue;
        };
        let mut start = position(source, span.start);
        // A token cannot span lines, so a long comment is sent in pieces.
        for piece in with_line_feeds(source.slice(span)).lines() {
            let lines_down = start.line - previous.line;
            let mut column = start.character;
            if lines_down == 0 {
                column -= previous.character;
            }
            data.extend([
                lines_down,
                column,
                utf16_len(piece),
                kind as u32,
                NO_MODIFIERS,
            ]);
            previous = start;
            start = Position::new(start.line + 1, 0);
        }
    }
    data
}
