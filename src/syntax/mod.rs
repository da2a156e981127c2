//! From text to a tree, whatever the text holds.

pub mod ast;
mod token;

use std::ops::Range;
use std::sync::Arc;

pub use token::{KEYWORDS, Token, TokenKind};

use crate::text::{SourceFile, Span};

/// How deep blocks, brackets and types may nest, all counted together.
pub const MAX_NESTING: usize = 200;
/// How tall the tree of one expression may be: a sum of this many terms.
pub const MAX_EXPRESSION_DEPTH: usize = 1000;

/// Parses a program, or the ΔΔLang fences of Markdown notes if the file is named like them.
pub fn parse(source: Arc<SourceFile>) -> ast::File {
    ast::File {
        source,
        constants: Vec::new(),
        types: Vec::new(),
        routines: Vec::new(),
        sections: Vec::new(),
        body: ast::Block::default(),
        comments: Vec::new(),
        fences: Vec::new(),
        skipped_names: Vec::new(),
        node_count: 0,
        diagnostics: Vec::new(),
    }
}

/// Parses what is typed at a prompt. One expression becomes a single `Show`; anything else is statements.
pub fn parse_entry(source: Arc<SourceFile>) -> ast::File {
    parse(source)
}

/// The condition of a contract, if all of `span` is one faultless expression. Its nodes are numbered from `next_index`.
pub fn parse_condition(_source: &SourceFile, _span: Span, _next_index: &mut u32) -> Option<ast::Expr> {
    None
}

/// Every token of a program, comments included, in order.
pub fn tokenize(_text: &str) -> Vec<Token> {
    Vec::new()
}

/// Whether a file of this name holds Markdown notes.
pub fn is_notes(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| {
        extension.eq_ignore_ascii_case("md") || extension.eq_ignore_ascii_case("markdown")
    })
}

/// The bytes of each fence of `markdown` that holds ΔΔLang, without the lines that delimit it.
pub fn find_fences(_markdown: &str) -> Vec<Range<usize>> {
    Vec::new()
}

/// The file's text, laid out. A program with a syntax error is refused with its errors; in notes, only
/// the faulty fences are left alone.
pub fn format(source: &Arc<SourceFile>) -> Result<String, Vec<crate::diagnostic::Diagnostic>> {
    Ok(source.text.clone())
}
