//! From text to a tree, whatever the text holds.

pub mod ast;
mod commented;
mod contracts;
mod format;
mod letter_case;
mod lexer;
mod notes;
mod operator;
mod parser;
mod passes;
mod token;
mod traversal;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use format::format;
pub use notes::{find_fences, is_notes};
pub use token::{KEYWORDS, Token, TokenKind};

use crate::text::{FileId, SourceFile, Span};
use lexer::{Rereading, lex};
use parser::Parser;
use passes::Parsed;

/// How deep blocks, brackets and types may nest, all counted together.
pub const MAX_NESTING: usize = 200;
/// How tall the tree of one expression may be: a sum of this many terms.
pub const MAX_EXPRESSION_DEPTH: usize = 1000;

/// Every token of a program, comments included, in order.
pub fn tokenize(text: &str) -> Vec<Token> {
    let mut rereading = Rereading::default();
    let mut lexed = lex(text, FileId::MAIN, 0, &rereading);
    if !lexed.doubtful_words.is_empty() {
        rereading.words = letter_case::likely_keywords(text, &lexed.tokens);
    }
    if !rereading.words.is_empty() {
        lexed = lex(text, FileId::MAIN, 0, &rereading);
    }
    lexed.tokens.retain(|token| token.start < token.end);
    lexed.with_comments()
}

/// Parses a program, or the ΔΔLang in Markdown notes if the file is named like them.
pub fn parse(source: Arc<SourceFile>) -> ast::File {
    parse_together(&[source]).remove(0)
}

/// Parses the files of one program. A name such as `INF` is no keyword if any of them declares it.
pub fn parse_together(sources: &[Arc<SourceFile>]) -> Vec<ast::File> {
    let all: Vec<Parsed> = sources.iter().map(Parsed::of).collect();
    let mut declared = FxHashSet::default();
    if all.iter().any(Parsed::depends_on_names) {
        for parsed in &all {
            letter_case::collect_declared_names(&parsed.file, &mut declared);
        }
    }
    let mut files = Vec::new();
    for parsed in all {
        let mut file = parsed.with_names(&declared).file;
        contracts::attach(&mut file);
        commented::warn_of_commented_bodies(&mut file);
        files.push(file);
    }
    files
}

/// Parses the text typed at a prompt. One expression becomes a single `Show`; anything else is
/// statements.
pub fn parse_entry(source: Arc<SourceFile>) -> ast::File {
    let as_written = Rereading::default();
    let mut parser = Parser::new(&source, &as_written);
    parser.entry();
    parser.finish().into_file(source, Vec::new())
}

/// The condition of a contract, if all of `span` is one faultless expression. Its nodes are
/// numbered from `first_node`.
pub fn parse_condition(source: &SourceFile, span: Span, first_node: u32) -> Option<ast::Expr> {
    Parser::new(source, &Rereading::default()).lone_expression(span, first_node)
}
