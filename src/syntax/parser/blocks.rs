//! Blocks of statements, and the place where each ends.

use super::braces::Braces;
use super::{INDENT, Parser};
use crate::syntax::ast::{Block, Stmt};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text::Span;

/// A construct whose closer has not come yet.
#[derive(Clone)]
pub(super) struct OpenBlock {
    pub opener: Token,
    pub closer: T,
    /// Whether an `else` would belong to this construct.
    pub takes_else: bool,
    pub is_guarded: bool,
    pub braces: Option<Braces>,
    /// Whether the statements stand further in than the opener, so that a line further out is past
    /// its end.
    is_indented: bool,
    /// The indentation of the first statement that starts a line, in the block being parsed.
    pub body_indent: Option<u16>,
    /// Whether the block being parsed has a statement yet.
    pub has_statements: bool,
    /// Whether every statement so far has stood further in than the opener.
    pub is_well_indented: bool,
}

impl OpenBlock {
    pub fn new(opener: Token, closer: T) -> OpenBlock {
        let takes_else = closer == T::Fi;
        OpenBlock {
            opener,
            closer,
            takes_else,
            is_guarded: false,
            body_indent: None,
            has_statements: false,
            is_well_indented: true,
            braces: None,
            is_indented: false,
        }
    }

    pub fn is_routine(&self) -> bool {
        matches!(self.closer, T::EndFun | T::EndProc)
    }

    pub fn is_declaration(&self) -> bool {
        !matches!(self.closer, T::Fi | T::Od)
    }

    pub fn is_in_braces(&self) -> bool {
        self.braces.as_ref().is_some_and(Braces::is_open)
    }

    pub fn is_closed_by(&self, kind: T) -> bool {
        kind.is_closer() && self.accepts(kind)
    }

    /// Whether `kind` closes this construct or divides it.
    fn accepts(&self, kind: T) -> bool {
        match kind {
            T::Else | T::Elif => self.takes_else,
            T::EndFun | T::EndProc => self.is_routine(),
            T::CloseBrace => self.is_in_braces(),
            T::End => true,
            _ => kind == self.closer,
        }
    }
}

impl Parser<'_> {
    /// The statements of the innermost open construct, which the formatter sets `extra_columns`
    /// columns in.
    pub(super) fn block(&mut self, extra_columns: u16) -> Block {
        let start = self.insertion_point();
        let first = self.token();
        if let Some(open) = self.open_blocks.last_mut() {
            open.is_indented = !first.starts_line || first.indent > open.opener.indent;
            open.body_indent = None;
            open.has_statements = false;
        }
        self.column += extra_columns;
        let statements = self.nested(Self::statements).unwrap_or_default();
        self.column -= extra_columns;
        let span = Span {
            end: self.token().start.max(start.end),
            ..start
        };
        self.close_brace();
        Block { statements, span }
    }

    pub(super) fn indented_block(&mut self) -> Block {
        self.block(INDENT)
    }

    pub(super) fn statements(&mut self) -> Vec<Stmt> {
        let mut statements = Vec::with_capacity(2);
        loop {
            self.skip_semicolons();
            if self.gave_up || self.ends_block() || self.starts_guard() {
                return statements;
            }
            self.note_indentation();
            self.statement(&mut statements);
        }
    }

    /// Records what the statement that starts here shows about the indentation of the open blocks.
    fn note_indentation(&mut self) {
        let token = self.token();
        let Some(innermost) = self.open_blocks.last_mut() else {
            return;
        };
        innermost.has_statements = true;
        // As in Pascal, a `var` often stands level with its header.
        let is_level_var = token.kind == T::Var
            && innermost.is_routine()
            && token.indent <= innermost.opener.indent;
        if !token.starts_line || is_level_var {
            return;
        }
        if innermost.body_indent.is_none() {
            innermost.body_indent = Some(token.indent);
            innermost.is_indented |= token.indent > innermost.opener.indent;
        }
        for open in &mut self.open_blocks {
            open.is_well_indented &= token.indent > open.opener.indent;
        }
    }

    pub(super) fn ends_block(&self) -> bool {
        let token = self.token();
        let Some(innermost) = self.open_blocks.last() else {
            return self.is(T::EndOfText) || self.starts_declaration();
        };
        if self.starts_declaration() {
            let is_inside = self.open_blocks[0].is_routine()
                && token.indent > self.open_blocks[0].opener.indent;
            return !is_inside || (self.ahead(1).starts_line && !self.is(T::DefinitionStart));
        }
        if self.is_stray_closer() || matches!(token.kind, T::Else | T::Elif) {
            return self.open_blocks.iter().any(|open| open.accepts(token.kind))
                || self.is_swapped_closer();
        }
        let has_left =
            token.starts_line && token.indent <= innermost.opener.indent && innermost.is_indented;
        self.is(T::EndOfText) || (has_left && self.reading.may_leave_unclosed(innermost.closer))
    }

    /// Whether this token closes the innermost construct although it is the closer of another kind.
    pub(super) fn is_swapped_closer(&self) -> bool {
        let is_lone_brace = self.is(T::CloseBrace) && !self.is_in_braces();
        self.reading.swaps_closers && (is_lone_brace || matches!(self.kind(), T::Fi | T::Od))
    }

    /// Whether indentation gives this token to a construct around the innermost one.
    pub(super) fn belongs_further_out(&self) -> bool {
        let token = self.token();
        let Some((innermost, outer)) = self.open_blocks.split_last() else {
            return false;
        };
        token.starts_line
            && token.indent < innermost.opener.indent
            && (token.kind == T::End || self.reading.may_leave_unclosed(innermost.closer))
            && outer
                .iter()
                .any(|open| open.accepts(token.kind) && open.opener.indent >= token.indent)
    }
}
