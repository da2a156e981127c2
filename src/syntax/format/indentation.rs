//! The column at which each line starts.

use rustc_hash::FxHashMap;

use super::Layout;
use crate::syntax::parser::INDENT;
use crate::syntax::token::{Token, TokenKind as T};

/// Gives the columns of a program's lines, which must be asked for in order.
pub(super) struct Indenter<'a> {
    tokens: &'a [Token],
    columns: FxHashMap<u32, u16>,
    /// The last line with a column of its own. Comments and continued lines are placed against it.
    anchor: Anchor,
    /// The index of the next token that is no comment, kept so that a run of comments is read once.
    next_code: usize,
}

#[derive(Default)]
struct Anchor {
    old_column: u16,
    new_column: u16,
}

impl<'a> Indenter<'a> {
    pub fn new(layout: &'a Layout) -> Indenter<'a> {
        Indenter {
            tokens: &layout.tokens,
            columns: layout.columns.iter().copied().collect(),
            anchor: Anchor::default(),
            next_code: 0,
        }
    }

    /// The column of the line that starts with token `index`.
    pub fn column_of(&mut self, index: usize) -> u16 {
        let token = self.tokens[index];
        let Some(code) = self.first_code_from(index) else {
            let is_outside = token.indent <= self.anchor.old_column;
            return if is_outside {
                0
            } else {
                self.continuation_column(token)
            };
        };
        let Some(&column) = self.columns.get(&code.start) else {
            return self.continuation_column(token);
        };
        if token.kind == T::Comment {
            return self.comment_column(token, code, column);
        }
        self.anchor = Anchor {
            old_column: token.indent,
            new_column: column,
        };
        column
    }

    fn first_code_from(&mut self, index: usize) -> Option<Token> {
        self.next_code = self.next_code.max(index);
        while self.tokens.get(self.next_code)?.kind == T::Comment {
            self.next_code += 1;
        }
        Some(self.tokens[self.next_code])
    }

    /// A comment goes with the code below it, unless its indentation ties it to the lines above.
    fn comment_column(&self, comment: Token, code: Token, code_column: u16) -> u16 {
        let ends_block = code.kind.is_closer() || matches!(code.kind, T::Else | T::Elif);
        let is_under_header =
            self.anchor.old_column < comment.indent && code_column == self.anchor.new_column;
        if comment.indent > code.indent && (ends_block || is_under_header) {
            code_column + INDENT
        } else {
            code_column
        }
    }

    /// A line that continues another keeps its distance from it, and is at least one level in.
    fn continuation_column(&self, token: Token) -> u16 {
        let distance = token.indent.saturating_sub(self.anchor.old_column);
        self.anchor.new_column.saturating_add(distance.max(INDENT))
    }
}
