//! Functions and procedures.

use std::ops::Range;

use super::Parser;
use super::blocks::Open;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{Block, RoutineDecl, RoutineKind};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::Span;

impl Parser<'_> {
    /// A routine that `keyword` opens, or should.
    pub(super) fn routine(&mut self, keyword: T) {
        let written = if keyword == T::Fun {
            RoutineKind::Function
        } else {
            RoutineKind::Procedure
        };
        let opener = self.opener(keyword, written.keyword());
        let mut header = self.header(opener, written);
        let header_span = self.span_from(opener.start);
        // With the keyword missing, the kind is only a guess.
        header.is_damaged |= opener.kind != keyword;
        let is_in_spec = self.is_in_spec();
        let (body, closer) = if is_in_spec && !self.has_body(self.at..usize::MAX) {
            self.skip_semicolons();
            if matches!(self.kind(), T::EndFun | T::EndProc) {
                self.align(0);
                self.bump();
            }
            (None, self.gap())
        } else {
            let result = header
                .result
                .iter()
                .flat_map(|result| &result.names)
                .find(|name| !name.text.is_empty());
            let outer = std::mem::replace(&mut self.result, result.map(|name| name.text.clone()));
            let (body, closer) = self.routine_body(opener, written, header.is_damaged);
            self.result = outer;
            (Some(body), closer)
        };
        let span = self.span_from(opener.start);
        if header.is_damaged {
            self.out.garbled.push(header_span);
            self.lose_name(Code::UndefinedName, span);
            self.lose_name(Code::UndefinedType, span);
        }
        self.out.routines.push(RoutineDecl {
            kind: header.kind,
            name: header.name,
            parameters: header.parameters,
            result: header.result,
            constraints: header.constraints,
            // A routine with a body is no part of the spec that it follows.
            section: self.section.filter(|_| !(is_in_spec && body.is_some())),
            body,
            contracts: Vec::new(),
            damaged_header: header.is_damaged,
            header: header_span,
            closer,
            span,
        });
    }

    /// Whether statements and a closer come within `indices`, before any other routine does.
    pub(super) fn has_body(&self, indices: Range<usize>) -> bool {
        let mut later = self
            .tokens
            .iter()
            .take(indices.end)
            .skip(indices.start)
            .filter(|token| token.kind != T::Semicolon);
        let is_closer = |token: &Token| matches!(token.kind, T::EndFun | T::EndProc);
        !later.clone().next().is_some_and(is_closer)
            && later
                .find(|token| is_closer(token) || matches!(token.kind, T::Fun | T::Proc))
                .is_some_and(is_closer)
    }

    fn routine_body(
        &mut self,
        opener: Token,
        kind: RoutineKind,
        takes_either_closer: bool,
    ) -> (Block, Span) {
        let closer = if kind == RoutineKind::Function {
            T::EndFun
        } else {
            T::EndProc
        };
        self.open.push(Open::new(opener, closer));
        self.open_brace("");
        let lost_before = self.out.lost_names.len();
        let body = self.indented_block();
        let lost_here = self.out.lost_names[lost_before..]
            .iter_mut()
            .filter(|lost| lost.region.start >= opener.start);
        lost_here.for_each(|lost| lost.region.end = lost.region.end.min(body.span.end));
        let kind = self.kind();
        if let Some(open) = self
            .open
            .last_mut()
            .filter(|_| takes_either_closer && matches!(kind, T::EndFun | T::EndProc))
        {
            open.closer = kind;
        }
        (body, self.close())
    }

    /// A declaration inside a routine. It is reported, and then taken as if it stood outside.
    pub(super) fn nested_declaration(&mut self) {
        let word = self.quote(self.token());
        let message = text!(
            "`{word}` cannot stand inside a routine: move it outside",
            "`{word}` no puede ir dentro de una rutina: movelo afuera"
        );
        self.report(Diagnostic::error(
            Code::Syntax,
            self.span(self.token()),
            message,
        ));
        let (start, outer) = (self.token().start, std::mem::take(&mut self.open));
        self.nested(Self::declaration);
        self.open = outer;
        // It may use the variables around it, which it will not see where it is taken to be.
        self.lose_name(Code::UndefinedName, self.span_from(start));
    }
}
