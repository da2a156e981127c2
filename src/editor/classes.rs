//! The class of each token in a syntax tree.
//!
//! Other editors get the same classes from `queries/highlights.scm`, and a test keeps the two in step. Compiling that
//! query would take a third of the IDE's start.

use std::ops::Range;

use tree_sitter::{Node, Tree};

use crate::text::TokenClass;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Highlight {
    pub range: Range<usize>,
    pub class: TokenClass,
}

/// In order of position.
pub fn classify(tree: &Tree) -> Vec<Highlight> {
    let (mut highlights, mut parents, mut cursor) = (Vec::new(), Vec::new(), tree.walk());
    loop {
        let node = cursor.node();
        if cursor.goto_first_child() {
            parents.push(node.kind());
            continue;
        }
        let class = class_of(
            node,
            parents.last().copied().unwrap_or_default(),
            cursor.field_name(),
        );
        let range = node.byte_range();
        highlights.extend(
            class
                .filter(|_| !range.is_empty())
                .map(|class| Highlight { range, class }),
        );
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return highlights;
            }
            parents.pop();
        }
    }
}

fn class_of(token: Node, parent: &str, field: Option<&str>) -> Option<TokenClass> {
    Some(match (token.kind(), parent, field) {
        ("identifier", "constant_declaration", Some("name")) | ("enumerator", ..) => {
            TokenClass::Constant
        }
        ("identifier", "parameter", Some("name")) => TokenClass::Parameter,
        ("identifier", "header", Some("name")) | ("identifier", "call", Some("routine")) => {
            TokenClass::Function
        }
        ("identifier", ..) => TokenClass::Variable,
        ("type_identifier", ..) => TokenClass::Type,
        ("field_identifier", ..) => TokenClass::Field,
        ("number", ..) => TokenClass::Number,
        ("character" | "string", ..) => TokenClass::String,
        ("line_comment" | "block_comment", ..) => TokenClass::Comment,
        ("skip", ..) | (_, "mode" | "box", _) => TokenClass::Keyword,
        _ if token.is_named() => return None,
        (_, "boolean" | "null" | "infinity", _) => TokenClass::Constant,
        ("(" | ")" | "[" | "]" | "[]" | "," | ";" | ":" | ".", ..) => TokenClass::Punctuation,
        // Among skipped text, these have lost the parent that gives them a class.
        ("true" | "True" | "false" | "False" | "null" | "NULL" | "□", ..) => return None,
        ("inf" | "infinito" | "infinity" | "∞", ..) => return None,
        (word, ..) if word.starts_with(char::is_alphabetic) => TokenClass::Keyword,
        _ => TokenClass::Operator,
    })
}
