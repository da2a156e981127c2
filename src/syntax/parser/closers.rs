//! Closers: right, wrong, missing and stray.

use super::Parser;
use super::blocks::OpenBlock;
use super::faults::remove;
use super::fixes::{join_adjacent, safe, safe_if};
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::StmtKind;
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::{Edit, Span};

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

impl Parser<'_> {
    /// Takes the closer of the innermost construct, and gives its place.
    pub(super) fn close(&mut self) -> Span {
        let is_for_another = self.belongs_further_out();
        let is_swapped = self.is_swapped_closer();
        let Some(open) = self.open_blocks.pop() else {
            return self.insertion_point();
        };
        if open.braces.is_some() {
            return self.close_with_braces(open);
        }
        let token = self.token();
        let is_closer = open.is_closed_by(token.kind)
            || is_swapped
            || self.is_bare_end()
            || self.is_closer_without_end(open.closer);
        if is_for_another || !is_closer {
            self.report_unclosed(&open);
            return self.insertion_point();
        }
        if token.starts_line && token.indent < open.opener.indent {
            // The closer may have been meant for an outer construct of the same kind.
            for outer in &mut self.open_blocks {
                outer.is_well_indented &= outer.closer != open.closer;
            }
        }
        self.align(0);
        self.take_closer(open.opener, open.closer)
    }

    pub(super) fn is_bare_end(&self) -> bool {
        self.is(T::End) && !self.is_used_as_name()
    }

    pub(super) fn is_stray_closer(&self) -> bool {
        self.kind().is_closer() || self.is(T::CloseBrace) || self.is_bare_end()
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
        let right = spelling(closer);
        if token.kind == closer {
            return self.span(token);
        }
        let mut edits = vec![self.replace_with_word(self.span(token), right)];
        if token.kind == T::End {
            for _ in 0..self.count_words_after_end() {
                let word = self.bump();
                let before = self.source.text[..word.start as usize].trim_end_matches([' ', '\t']);
                edits.push(Edit::replace(
                    Span::of(self.source.id, before.len()..word.end as usize),
                    "",
                ));
            }
        }
        let span = self.span_from(token.start);
        // `end function` only repeats an opener that is reported as misspelt.
        let echoes_opener = T::of_word(&self.text(opener).to_lowercase()) == T::Name
            && self.text(self.previous()) == self.text(opener);
        if echoes_opener {
            return span;
        }
        let opened = self.quote(opener);
        let wrong = self.source.slice(span);
        let message = text!(
            "`{opened}` is closed by `{right}`, not `{wrong}`",
            "`{opened}` se cierra con `{right}`, no con `{wrong}`"
        );
        let diagnostic = if token.kind == T::CloseBrace {
            Diagnostic::error(Code::Syntax, span, message)
        } else {
            Diagnostic::warning(Code::WrongCloser, span, message)
        };
        let diagnostic = diagnostic
            .with_related(self.span(opener), text!("opened here", "se abre acá"))
            .with_fix(write_instead(right), join_adjacent(edits));
        self.report(safe(diagnostic));
        span
    }

    /// How many words after an `end` are part of it, as in `end function f`, and begin no
    /// statement.
    fn count_words_after_end(&self) -> usize {
        if self.token().starts_line {
            return 0;
        }
        let line = self.rest_of_line();
        let words = line
            .split(|token| token.kind == T::Semicolon)
            .next()
            .unwrap_or(line);
        let is_word = |token: &Token| match token.kind {
            T::Alloc | T::Free | T::End | T::Otherwise => false,
            T::Do | T::If | T::For | T::While | T::Fun | T::Proc | T::Dot => words.len() == 1,
            kind => kind.can_be_name(),
        };
        let is_part = words.len() <= 2 && words.iter().all(is_word) && !self.starts_jump();
        if is_part { words.len() } else { 0 }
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
        self.report(safe_if(self.certainly_ends_here(open), diagnostic));
    }

    /// Whether the indentation leaves no doubt that `open`, which has lost its closer, ends here.
    fn certainly_ends_here(&self, open: &OpenBlock) -> bool {
        let next = self.token();
        let has_left = next.starts_line && next.indent <= open.opener.indent;
        let is_forced =
            self.is_stray_closer() || self.is(T::EndOfText) || self.starts_declaration();
        // The next line of a body that is not indented at all could belong to a one-line construct.
        let is_among_indented = self
            .open_blocks
            .last()
            .is_none_or(|outer| outer.opener.indent < open.opener.indent);
        let shows_indentation = open.body_indent.is_some() || is_among_indented;
        let is_clear = is_forced || (has_left && shows_indentation);
        open.is_well_indented && open.has_statements && is_clear && !self.is(T::CloseBrace)
    }

    /// The edit that closes `open` here: on a line of its own, unless the construct has only one.
    fn insert_closer(&self, open: &OpenBlock) -> Edit {
        let closer = spelling(open.closer);
        let lines = &self.source.lines;
        let is_one_line =
            lines.line_of(self.insertion_point().start) == lines.line_of(open.opener.start);
        if (is_one_line && !open.is_routine()) || !self.token().starts_line {
            return Edit::replace(self.insertion_point(), format!(" {closer}"));
        }
        let line_ending = self.source.line_ending();
        let margin = self.margin_of(open.opener);
        self.insert_after_line(open.opener, &format!("{line_ending}{margin}{closer}"))
    }

    /// Inserts `text` at the end of the last line so far of the construct that `opener` began.
    pub(super) fn insert_after_line(&self, opener: Token, text: &str) -> Edit {
        let end = self.end_of_trailing_comments(opener);
        let line_end = self.source.line_range(self.source.lines.line_of(end)).end;
        if line_end > self.token().start as usize {
            return Edit::replace(self.insertion_point(), text);
        }
        Edit::replace(Span::of(self.source.id, line_end..line_end), text)
    }

    /// The end of the last token taken, or of the comments after it that are still inside `opener`.
    fn end_of_trailing_comments(&self, opener: Token) -> u32 {
        let lines = &self.source.lines;
        let comments = &self.output.comments;
        let mut end = self.insertion_point().start;
        let first = comments.partition_point(|comment| comment.start < end);
        for comment in &comments[first..] {
            let is_on_same_line = lines.line_of(comment.start) == lines.line_of(end);
            let is_further_in =
                self.source.indentation_at(comment.start).len() > self.margin_of(opener).len();
            if comment.start >= self.token().start || !(is_on_same_line || is_further_in) {
                break;
            }
            end = comment.end;
        }
        end
    }

    pub(super) fn stray_closer(&mut self) -> StmtKind {
        let token = self.bump();
        let span = self.span(token);
        let word = self.quote(token);
        let message = text!(
            "this `{word}` has nothing to close",
            "este `{word}` no cierra nada"
        );
        let diagnostic = Diagnostic::error(Code::Syntax, span, message);
        self.report(diagnostic.with_fix(remove(&word), [self.removal(span)]));
        StmtKind::Error
    }
}
