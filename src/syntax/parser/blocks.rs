//! The end of a block, and its closer.

use super::faults::remove;
use super::{INDENT, Parser};
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::{Block, Stmt, StmtKind};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::{Edit, Span};

/// A construct whose closer has not come yet.
#[derive(Clone)]
pub(super) struct OpenBlock {
    pub opener: Token,
    pub closer: T,
    /// Whether an `else` would belong to this construct.
    pub takes_else: bool,
    pub is_guarded: bool,
    /// Whether a `{` has opened the block being parsed.
    in_braces: bool,
    braces: Option<Braces>,
    /// Whether the statements stand further in than the opener, so that a line further out is past
    /// its end.
    is_indented: bool,
}

/// The braces of a construct that is written as in C.
#[derive(Clone)]
struct Braces {
    first: Span,
    /// The edits that take all the braces away.
    edits: Vec<Edit>,
}

pub(super) fn spelling(closer: T) -> &'static str {
    match closer {
        T::Fi => "fi",
        T::Od => "od",
        T::EndFun => "end fun",
        T::EndProc => "end proc",
        T::EndTuple => "end tuple",
        _ => "end enumerate",
    }
}

impl OpenBlock {
    pub fn new(opener: Token, closer: T) -> OpenBlock {
        let takes_else = closer == T::Fi;
        OpenBlock {
            opener,
            closer,
            takes_else,
            is_guarded: false,
            in_braces: false,
            braces: None,
            is_indented: false,
        }
    }

    pub fn is_routine(&self) -> bool {
        matches!(self.closer, T::EndFun | T::EndProc)
    }

    /// Whether `kind` closes this construct or divides it.
    fn accepts(&self, kind: T) -> bool {
        match kind {
            T::Else | T::Elif => self.takes_else,
            T::EndFun | T::EndProc => self.is_routine(),
            T::CloseBrace => self.in_braces,
            T::End => true,
            _ => kind == self.closer,
        }
    }
}

impl Parser<'_> {
    pub(super) fn is_in_braces(&self) -> bool {
        self.open_blocks.iter().any(|open| open.in_braces)
    }

    /// Takes a `{`, where the language has `keyword` or nothing.
    pub(super) fn open_brace(&mut self, keyword: &str) -> bool {
        if !self.is(T::OpenBrace) {
            return false;
        }
        let brace = self.current_span();
        if let Some(open) = self.open_blocks.last_mut() {
            open.in_braces = true;
            let braces = open.braces.get_or_insert(Braces {
                first: brace,
                edits: Vec::new(),
            });
            braces.edits.push(Edit::replace(brace, keyword));
            self.bump();
        }
        true
    }

    /// Takes the `}` of the innermost construct, if it has opened a brace.
    fn close_brace(&mut self) {
        let brace = self.current_span();
        if self.is(T::CloseBrace)
            && let Some(open) = self.open_blocks.last_mut()
            && open.in_braces
            && let Some(braces) = &mut open.braces
        {
            open.in_braces = false;
            braces.edits.push(Edit::replace(brace, ""));
            self.bump();
        }
    }

    /// The statements of the innermost open construct, which the formatter sets `extra_columns`
    /// columns in.
    pub(super) fn block(&mut self, extra_columns: u16) -> Block {
        let start = self.insertion_point();
        let first = self.token();
        if let Some(open) = self.open_blocks.last_mut() {
            open.is_indented = !first.starts_line || first.indent > open.opener.indent;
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
            if self.gave_up
                || self.ends_block()
                || self.starts_guard()
                || self.misspelt_elif().is_some()
            {
                return statements;
            }
            self.statement(&mut statements);
        }
    }

    fn is_bare_end(&self) -> bool {
        self.is(T::End) && !self.is_used_as_name()
    }

    pub(super) fn is_stray_closer(&self) -> bool {
        self.kind().is_closer() || self.is(T::CloseBrace) || self.is_bare_end()
    }

    pub(super) fn ends_block(&self) -> bool {
        let token = self.token();
        let Some(innermost) = self.open_blocks.last() else {
            return self.is(T::EndOfText) || self.starts_declaration();
        };
        if self.starts_declaration() {
            let is_inside = self.open_blocks[0].is_routine()
                && token.indent > self.open_blocks[0].opener.indent;
            return !is_inside || self.ahead(1).starts_line;
        }
        if self.is_stray_closer() || matches!(token.kind, T::Else | T::Elif) {
            return self.open_blocks.iter().any(|open| open.accepts(token.kind))
                || self.is_swapped_closer();
        }
        let has_left =
            token.starts_line && token.indent <= innermost.opener.indent && innermost.is_indented;
        self.is(T::EndOfText) || (has_left && self.reading.may_leave_unclosed(innermost.closer))
    }

    fn is_swapped_closer(&self) -> bool {
        self.reading.swaps_closers && matches!(self.kind(), T::Fi | T::Od)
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

    /// Takes the closer of the innermost construct, and gives where it is.
    pub(super) fn close(&mut self) -> Span {
        let is_for_another = self.belongs_further_out();
        let Some(open) = self.open_blocks.pop() else {
            return self.insertion_point();
        };
        let token = self.token();
        if let Some(braces) = open.braces.clone() {
            let is_also_closed = token.kind == open.closer
                && (!token.starts_line || token.indent == open.opener.indent);
            self.report_braces(braces, open.closer, is_also_closed);
            if !is_also_closed {
                return self.insertion_point();
            }
        }
        let is_wrong = self.is_bare_end()
            || self.is_swapped_closer()
            || (open.accepts(token.kind) && token.kind.is_closer());
        if is_for_another
            || !(token.kind == open.closer || is_wrong || self.is_closer_without_end(open.closer))
        {
            self.report_unclosed(&open);
            return self.insertion_point();
        }
        self.align(0);
        self.take_closer(open.opener, open.closer)
    }

    /// Whether this is the `fun` of `end fun`, or its like, alone on its line.
    pub(super) fn is_closer_without_end(&self, closer: T) -> bool {
        T::closer_of(self.text(self.token())) == Some(closer)
            && self.token().starts_line
            && self.ahead(1).starts_line
    }

    /// Takes this token as the `closer` of `opener`, however it is spelt.
    pub(super) fn take_closer(&mut self, opener: Token, closer: T) -> Span {
        let token = self.bump();
        if token.kind == T::End {
            let words = self.tokens[self.position..]
                .iter()
                .take_while(|word| !word.starts_line)
                .take(3)
                .count();
            let is_one_word =
                words < 3 && !self.is(T::Semicolon) && !self.kind().is_closer() && !self.is(T::End);
            if is_one_word {
                self.position += words;
            }
        }
        let span = self.span_from(token.start);
        let right = spelling(closer);
        // `end function` only repeats an opener that is reported as misspelt.
        let echoes_opener = T::of_word(self.text(opener)) == T::Name
            && self.text(self.previous()) == self.text(opener);
        if token.kind != closer && !echoes_opener {
            let opened = self.quote(opener);
            let wrong = self.source.slice(span);
            let message = text!(
                "`{opened}` is closed by `{right}`, not `{wrong}`",
                "`{opened}` se cierra con `{right}`, no con `{wrong}`"
            );
            let diagnostic = Diagnostic::warning(Code::WrongCloser, span, message)
                .with_related(self.span(opener), text!("opened here", "se abre acá"))
                .with_safe_fix(write_instead(right), [Edit::replace(span, right)]);
            self.report(diagnostic);
        }
        span
    }

    fn report_braces(&mut self, braces: Braces, closer: T, is_also_closed: bool) {
        let Braces { first, mut edits } = braces;
        let right = spelling(closer);
        if !is_also_closed
            && let Some(last) = edits.last_mut()
            && self.source.slice(last.span) == "}"
        {
            right.clone_into(&mut last.text);
        }
        let form = match closer {
            T::Fi => "if … then … fi".to_owned(),
            T::Od => "do … od".to_owned(),
            _ => format!("… {right}"),
        };
        let message = text!(
            "blocks take no braces: write `{form}`",
            "los bloques no llevan llaves: escribí `{form}`"
        );
        self.report(
            Diagnostic::error(Code::ForeignConstruct, first, message)
                .with_fix(write_instead(&form), edits),
        );
    }

    pub(super) fn report_unclosed(&mut self, open: &OpenBlock) {
        self.reading.leave_unclosed(open.closer);
        let opened = self.quote(open.opener);
        let closer = spelling(open.closer);
        let message = text!(
            "this `{opened}` is never closed with `{closer}`",
            "este `{opened}` nunca se cierra con `{closer}`"
        );
        let label = text!(
            "it seems to end after this",
            "parece terminar después de esto"
        );
        let diagnostic = Diagnostic::error(Code::UnclosedBlock, self.span(open.opener), message)
            .with_related(self.span(self.previous()), label)
            .with_fix(write_instead(closer), [self.insert_closer(open)]);
        self.report(diagnostic);
    }

    /// The edit that closes `open` here: on a line of its own, unless the construct has only one.
    fn insert_closer(&self, open: &OpenBlock) -> Edit {
        let closer = spelling(open.closer);
        let lines = &self.source.lines;
        let last_line = lines.line_of(self.insertion_point().start);
        let line_end = self.source.line_range(last_line).end;
        let is_one_line = last_line == lines.line_of(open.opener.start) && !open.is_routine();
        if is_one_line || self.is_inside_comment(line_end as u32) || !self.token().starts_line {
            return Edit::replace(self.insertion_point(), format!(" {closer}"));
        }
        let line_ending = self.source.line_ending();
        let indentation = self.source.indentation_at(open.opener.start);
        let place = Span::of(self.source.id, line_end..line_end);
        Edit::replace(place, format!("{line_ending}{indentation}{closer}"))
    }

    fn is_inside_comment(&self, offset: u32) -> bool {
        let comments = &self.output.comments;
        let earlier = &comments[..comments.partition_point(|comment| comment.start < offset)];
        earlier.last().is_some_and(|comment| comment.end > offset)
    }

    pub(super) fn stray_closer(&mut self) -> StmtKind {
        let token = self.bump();
        let span = self.span(token);
        let word = self.quote(token);
        let message = text!(
            "this `{word}` has nothing to close",
            "este `{word}` no cierra nada"
        );
        self.report(
            Diagnostic::error(Code::Syntax, span, message)
                .with_fix(remove(&word), [Edit::replace(span, "")]),
        );
        StmtKind::Error
    }
}
