//! Functions and procedures.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Parser;
use super::blocks::OpenBlock;
use super::headers::Header;
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::{Block, RoutineDecl, RoutineForm, RoutineKind, Stmt, StmtKind};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::Span;

/// Whether some `..` among `tokens` has nothing on one side.
fn lacks_bound(tokens: &[Token]) -> bool {
    tokens.windows(3).any(|three| {
        let has_upper = matches!(three[2].kind, T::Name | T::Int);
        three[1].kind == T::DotDot && !(three[0].kind.ends_value() && has_upper)
    })
}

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
        let (body, closer) = if is_in_spec && !self.has_body(self.position..usize::MAX) {
            self.skip_semicolons();
            if matches!(self.kind(), T::EndFun | T::EndProc) {
                self.align(0);
                self.bump();
            }
            (None, self.insertion_point())
        } else if self.lacks_body(opener) {
            (
                Some(self.missing_body(opener, header.kind)),
                self.insertion_point(),
            )
        } else {
            let result = header
                .result
                .iter()
                .flat_map(|result| &result.names)
                .find(|name| !name.text.is_empty());
            let outer = std::mem::replace(&mut self.result, result.map(|name| name.text.clone()));
            let takes_either_closer = header.is_damaged || header.kind != written;
            let (body, closer) = self.routine_body(opener, written, takes_either_closer);
            self.result = outer;
            (Some(body), closer)
        };
        let span = self.span_from(opener.start);
        if header.is_damaged {
            self.output.garbled.push(header_span);
            self.excuse_names_of_header(&header, header_span, span);
            self.lose_name(Code::UndefinedType, span);
        }
        // A routine with a body is no part of the spec that it follows.
        let section = if is_in_spec && body.is_some() {
            None
        } else {
            self.section
        };
        self.output.routines.push(RoutineDecl {
            kind: header.kind,
            form: RoutineForm::Code,
            name: header.name,
            parameters: header.parameters,
            result: header.result,
            constraints: header.constraints,
            section,
            body,
            contracts: Vec::new(),
            damaged_header: header.is_damaged,
            header: header_span,
            closer,
            span,
        });
    }

    /// Keeps the names that a damaged header may have declared from being undefined in its
    /// `routine`.
    fn excuse_names_of_header(&mut self, header: &Header, written: Span, routine: Span) {
        let groups = header.parameters.iter().map(|parameter| &parameter.group);
        let declared: FxHashSet<&str> = groups
            .chain(&header.result)
            .flat_map(|group| &group.names)
            .map(|name| name.text.as_str())
            .collect();
        let indices = self.index_at(written.start)..self.index_at(written.end);
        if lacks_bound(&self.tokens[indices.clone()]) || declared.contains("") {
            self.lose_name(Code::UndefinedName, routine);
            return;
        }
        // The other words of the header may be the variables of bounds that were not understood.
        for index in indices {
            let token = self.tokens[index];
            let is_name = token.kind == T::Name && !self.is_basic_type(token);
            let follows_routine_name = token.start > header.name.span.start;
            if is_name && follows_routine_name && !declared.contains(self.text(token)) {
                self.excuse_name(token);
            }
        }
    }

    /// Whether statements and a closer come within `indices`, before any other routine does.
    pub(super) fn has_body(&self, indices: Range<usize>) -> bool {
        let mut has_statements = false;
        for token in self.tokens.iter().take(indices.end).skip(indices.start) {
            match token.kind {
                T::EndFun | T::EndProc => return has_statements,
                T::Fun | T::Proc => return false,
                T::Semicolon => {}
                _ => has_statements = true,
            }
        }
        false
    }

    /// Whether nothing of the routine that `opener` began follows its header, not even a closer.
    fn lacks_body(&self, opener: Token) -> bool {
        let next = self.token();
        let is_closer_without_end =
            matches!(next.kind, T::Fun | T::Proc) && self.ahead(1).starts_line;
        let is_nested =
            next.indent > opener.indent && next.kind != T::Label && self.next_closer().is_some();
        self.is(T::EndOfText) || (self.starts_declaration() && !is_closer_without_end && !is_nested)
    }

    /// Reports a header that stands alone outside a `spec`, and gives a body that hides all it
    /// lacks.
    fn missing_body(&mut self, opener: Token, kind: RoutineKind) -> Block {
        let closer = format!("end {}", kind.keyword());
        let message = text!(
            "this header has no body and no `{closer}`",
            "este encabezado no tiene cuerpo ni `{closer}`"
        );
        let help = text!(
            "headers stand alone only under a `spec Name where`",
            "los encabezados van solos únicamente debajo de un `spec Nombre where`"
        );
        let new_line = format!("{}{}", self.source.line_ending(), self.margin_of(opener));
        let edit = self.insert_after_line(opener, &format!("{new_line}    ...{new_line}{closer}"));
        let diagnostic = Diagnostic::error(Code::UnclosedBlock, self.span(opener), message)
            .with_help(help)
            .with_fix(write_instead(&format!("... {closer}")), [edit]);
        self.report(diagnostic);

        let start = self.insertion_point();
        let statement = Stmt {
            id: self.new_node(),
            span: start,
            kind: StmtKind::Error,
        };
        Block {
            statements: vec![statement],
            span: Span {
                end: self.token().start,
                ..start
            },
        }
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
        self.open_blocks.push(OpenBlock::new(opener, closer));
        self.open_brace(None);
        let lost_before = self.output.lost_names.len();
        let body = self.indented_block();
        for lost in &mut self.output.lost_names[lost_before..] {
            if lost.region.start >= opener.start {
                lost.region.end = lost.region.end.min(body.span.end);
            }
        }
        let next = self.kind();
        if takes_either_closer
            && matches!(next, T::EndFun | T::EndProc)
            && let Some(open) = self.open_blocks.last_mut()
        {
            open.closer = next;
        }
        (body, self.close())
    }

    /// Reports a declaration inside a routine, and then takes it as if it stood outside.
    pub(super) fn nested_declaration(&mut self) {
        let word = self.quote(self.token());
        let diagnostic = if self.is(T::DefinitionStart) {
            let message = text!(
                "a definition cannot stand inside a routine: move it outside",
                "una definición no puede ir dentro de una rutina: movela afuera"
            );
            Diagnostic::error(Code::Syntax, self.span(self.ahead(1)), message)
        } else {
            let message = text!(
                "`{word}` cannot stand inside a routine: move it outside",
                "`{word}` no puede ir dentro de una rutina: movelo afuera"
            );
            Diagnostic::error(Code::Syntax, self.current_span(), message)
        };
        self.report(diagnostic);
        let start = self.token().start;
        let outer = std::mem::take(&mut self.open_blocks);
        self.nested(Self::declaration);
        self.open_blocks = outer;
        // The declaration may use the variables around it, which it will not see where it is taken
        // to be.
        self.lose_name(Code::UndefinedName, self.span_from(start));
    }
}
