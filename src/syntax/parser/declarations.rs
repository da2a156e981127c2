//! The top level of a file: constants, `spec` and `implement` blocks, and the main body.

use super::foreign::C_TYPES;
use super::{INDENT, Parser};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{ConstDecl, Section, SectionKind, Stmt, StmtKind};
use crate::syntax::token::TokenKind as T;
use crate::text;

impl Parser<'_> {
    /// One declaration, or the statements before the next.
    pub(super) fn item(&mut self) {
        self.skip_semicolons();
        let start = self.token().start;
        if self.starts_c_function() {
            self.c_function();
        } else if self.starts_declaration() {
            self.declaration();
        } else {
            let statements = self.statements();
            // Text that makes no sense is more likely a broken member of the block than the main
            // body.
            let last_garbled = self.output.garbled.last();
            let is_garbled = last_garbled.is_some_and(|span| span.start >= start);
            let is_sound = |statement: &Stmt| !matches!(statement.kind, StmtKind::Error);
            if !is_garbled && statements.iter().any(is_sound) {
                self.end_section(start);
            }
            self.output.body.extend(statements);
        }
        if self.gave_up && self.previous().kind != T::DefinitionEnd {
            self.eat_any(&[T::EndFun, T::EndProc]);
            self.output.garbled.push(self.span_from(start));
        }
        self.lost = false;
        self.gave_up = false;
    }

    pub(super) fn declaration(&mut self) {
        let keyword = self.unnamed_declaration().unwrap_or(self.kind());
        let is_specified = matches!(keyword, T::Fun | T::Proc)
            && self.is_in_spec()
            && !self.has_body(self.position + 1..usize::MAX);
        let outer_column = self.column;
        self.column = if is_specified { INDENT } else { 0 };
        self.align(0);
        match keyword {
            T::Fun | T::Proc => self.routine(keyword),
            T::DefinitionStart => self.definition(),
            T::Const => self.constant(),
            T::Spec | T::Implement => self.section_header(keyword),
            T::Label => {
                self.bump();
                self.eat(T::Colon);
            }
            T::EndSpec | T::EndImplement if self.section.is_none() => {
                self.stray_closer();
            }
            T::EndSpec | T::EndImplement => {
                let end = self.bump().end;
                self.end_section(end);
            }
            _ => self.type_declaration(keyword),
        }
        self.column = outer_column;
    }

    pub(super) fn is_in_spec(&self) -> bool {
        self.section
            .is_some_and(|index| self.output.sections[index].kind == SectionKind::Spec)
    }

    fn constant(&mut self) {
        let first = self.bump();
        let name = self.declared_name();
        if name.text.is_empty() {
            self.lose_name(Code::UndefinedName, self.whole_file());
        }
        let ty = self.annotation();
        if !self.eat(T::Assign) {
            self.expect(T::Equal, "=");
        }
        let mut value = self.expression();
        if !self.is_statement_over() {
            self.fail_after_expression();
        }
        if self.lost {
            value = self.missing_expression();
        }
        let span = self.finish_statement(first, true);
        self.output.constants.push(ConstDecl {
            name,
            ty,
            value,
            span,
        });
    }

    fn section_header(&mut self, keyword: T) {
        let (kind, word) = if keyword == T::Spec {
            (SectionKind::Spec, "spec")
        } else {
            (SectionKind::Implement, "implement")
        };
        self.end_section(self.token().start);
        let first = self.opener(keyword, word);
        let (name, parameters) = self.type_head();
        if !self.lost && !self.eat(T::Where) {
            if self.token().starts_line {
                self.report_missing_keyword("where", T::Where);
            } else {
                self.fail(self.expected_code(if parameters.is_empty() { "of" } else { "where" }));
            }
        }
        self.eat(T::Colon);
        let span = self.finish_statement(first, true);
        self.section = Some(self.output.sections.len());
        self.output.sections.push(Section {
            kind,
            name,
            parameters,
            span,
        });
    }

    pub(super) fn end_section(&mut self, end: u32) {
        if let Some(index) = self.section.take() {
            self.output.sections[index].span.end = end;
        }
    }

    /// Whether `int f(` starts here.
    pub(super) fn starts_c_function(&self) -> bool {
        self.is(T::Name)
            && self.ahead(1).kind.can_be_name()
            && self.ahead(2).kind == T::OpenParen
            && C_TYPES.contains(&self.text(self.token()))
    }

    /// Reports a function in C, and skips it whole.
    fn c_function(&mut self) {
        let first = self.bump();
        let name = self.quote(self.token());
        let message = text!(
            "this is C; here a routine starts `fun {name}(x: int) ret r: int` or `proc {name}(in \
             x: int)`",
            "esto es C; acá una rutina empieza con `fun {name}(x: int) ret r: int` o `proc \
             {name}(in x: int)`"
        );
        self.report(Diagnostic::error(
            Code::ForeignConstruct,
            self.span_over(first, self.token()),
            message,
        ));
        self.skip_token();
        while !self.token().starts_line
            || (self.token().indent > first.indent && !self.is(T::EndOfText))
        {
            self.bump();
        }
        self.eat_any(&[T::CloseBrace, T::EndFun, T::EndProc]);
    }
}
