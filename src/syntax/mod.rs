//! From text to a tree, whatever the text holds.

pub mod ast;
mod contracts;
mod format;
mod lexer;
mod notes;
mod operator;
mod parser;
mod token;
mod traversal;

use std::sync::Arc;

pub use format::format;
pub use lexer::tokenize;
pub use notes::{find_fences, is_notes};
pub use token::{KEYWORDS, Token, TokenKind};

use crate::text::{SourceFile, Span};
use parser::Parser;

/// How deep blocks, brackets and types may nest, all counted together.
pub const MAX_NESTING: usize = 200;
/// How tall the tree of one expression may be: a sum of this many terms.
pub const MAX_EXPRESSION_DEPTH: usize = 1000;

/// Parses a program, or the ΔΔLang fences of Markdown notes if the file is named like them.
pub fn parse(source: Arc<SourceFile>) -> ast::File {
    let mut parser = Parser::new(&source);
    let mut fences = Vec::new();
    if is_notes(&source.name) {
        for fence in notes::fences(&source.text) {
            parser.program(&fence.code, fence.bytes.start);
            fences.push(Span::of(source.id, fence.bytes));
        }
    } else {
        parser.program(&source.text, 0);
    }
    let mut file = parser.finish().into_file(source, fences);
    contracts::attach(&mut file);
    file
}

/// Parses the text typed at a prompt. One expression becomes a single `Show`; anything else is
/// statements.
pub fn parse_entry(source: Arc<SourceFile>) -> ast::File {
    let mut parser = Parser::new(&source);
    parser.entry();
    parser.finish().into_file(source, Vec::new())
}

/// The condition of a contract, if all of `span` is one faultless expression. Its nodes are
/// numbered from `first_node`.
pub fn parse_condition(source: &SourceFile, span: Span, first_node: u32) -> Option<ast::Expr> {
    Parser::new(source).lone_expression(span, first_node)
}
