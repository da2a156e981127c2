//! Synonyms, tuples and enumerations, as the course and as the chapter write them.

use super::blocks::OpenBlock;
use super::faults::{A_NAME, remove};
use super::fixes::safe;
use super::{INDENT, Parser};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{Group, Name, TypeDecl, TypeDeclKind, TypeExpr};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;

impl Parser<'_> {
    /// `Name`, `Name of T` or `Name of (A, B)`.
    pub(super) fn type_head(&mut self) -> (Name, Vec<Name>) {
        if self.is(T::Of) || self.is(T::Where) {
            self.fail(self.expected(A_NAME));
        }
        let name = self.declared_name();
        if name.text.is_empty() {
            self.lose_name(Code::UndefinedType, self.whole_file());
        }
        let mut parameters = Vec::new();
        if !self.lost && self.eat(T::Of) {
            let bracket = self.token();
            let has_bracket = self.eat(T::OpenParen);
            if self.is(T::Where) {
                self.fail(self.expected(text!("a type variable", "una variable de tipo")));
            }
            parameters = self.comma_separated(Self::declared_name);
            if has_bracket {
                self.close_bracket(bracket);
            }
        }
        (name, parameters)
    }

    pub(super) fn type_declaration(&mut self, keyword: T) {
        let first = self.opener(keyword, "type");
        let failures_before = self.failure_count;
        let (name, parameters) = self.type_head();
        if !self.lost && self.is(T::Assign) {
            self.report(safe(self.misspelt(Code::Syntax, self.current_span(), "=")));
            self.bump();
        } else if !self.expect(T::Equal, "=") {
            while !self.token().starts_line && !matches!(self.kind(), T::Tuple | T::Enumerate) {
                self.skip_token();
            }
            self.lost = !matches!(self.kind(), T::Tuple | T::Enumerate);
        }
        let opener = self.token();
        let is_enumeration = opener.kind == T::Enumerate
            || (opener.kind == T::Enum && self.ahead(1).kind == T::Name);
        let kind = match keyword {
            T::Tuple => TypeDeclKind::Tuple(self.fields(first, None)),
            T::Enum => TypeDeclKind::Enumeration(self.listed_constants()),
            _ if opener.kind == T::Tuple || is_enumeration => {
                self.align(0);
                self.bump();
                if is_enumeration {
                    TypeDeclKind::Enumeration(self.constants(first, opener))
                } else {
                    TypeDeclKind::Tuple(self.fields(first, Some(opener)))
                }
            }
            _ if self.is(T::OpenBrace) && self.ahead(2).kind == T::Colon => {
                TypeDeclKind::Tuple(self.fields(first, Some(first)))
            }
            _ if self.is(T::OpenBrace) => TypeDeclKind::Enumeration(self.constants(first, first)),
            _ if self.starts_typed_names() => {
                self.report(self.expected_code("tuple"));
                TypeDeclKind::Tuple(self.fields(first, None))
            }
            _ if self.lists_constants() => {
                self.report(self.expected_code("enumerate"));
                TypeDeclKind::Enumeration(self.constants(first, self.previous()))
            }
            _ => TypeDeclKind::Synonym(self.synonym()),
        };
        let span = self.finish_statement(first, true);
        let damaged = self.failure_count > failures_before;
        if damaged {
            self.output.garbled.push(span);
        }
        self.output.types.push(TypeDecl {
            name,
            parameters,
            kind,
            invariants: Vec::new(),
            section: self.section,
            damaged,
            span,
        });
    }

    fn synonym(&mut self) -> TypeExpr {
        let target = self.written_type();
        if self.is_statement_over() {
            return target;
        }
        let missing = if self.starts_type() {
            self.expected_code("of")
        } else {
            self.expected(text!("the end of the type", "el final del tipo"))
        };
        self.fail(missing);
        self.missing_type()
    }

    /// Whether names and then `end enumerate` follow.
    fn lists_constants(&self) -> bool {
        let mut later = self.tokens[self.position..].iter();
        later
            .find(|token| !matches!(token.kind, T::Name | T::Comma))
            .is_some_and(|token| token.kind == T::EndEnumerate)
    }

    /// The fields of the tuple declared by `first`. In the course's form, `opener` asks for a
    /// closer.
    fn fields(&mut self, first: Token, opener: Option<Token>) -> Vec<Group> {
        let mut groups = Vec::new();
        self.open_type(opener, T::EndTuple);
        while !self.gave_up {
            self.skip_stray_brace(T::EndTuple);
            let token = self.token();
            let is_inside = !token.starts_line
                || token.indent > first.indent
                || self.previous().kind == T::Comma;
            let is_other = self.is_stray_closer()
                || self.is(T::EndOfText)
                || self.starts_declaration()
                || self.is_closer_without_end(T::EndTuple);
            let is_statement = opener.is_none() && self.starts_statement();
            if !self.starts_typed_names() && (is_other || !is_inside || is_statement) {
                break;
            }
            self.align(INDENT);
            if self.eat(T::Var) {
                let message = text!("a field needs no `var`", "un campo no lleva `var`");
                let diagnostic = Diagnostic::error(Code::Syntax, self.span(token), message);
                self.report(
                    diagnostic.with_safe_fix(remove("var"), [self.removal(self.span(token))]),
                );
            }
            groups.push(self.field_group());
            if self.lost {
                self.skip_field(token);
            }
            while self.eat_any(&[T::Comma, T::Semicolon]) {}
        }
        self.close_type(opener, T::EndTuple, !groups.is_empty());
        groups
    }

    /// Opens the block of a type that `opener` began, if it has C's braces.
    fn open_type(&mut self, opener: Option<Token>, closer: T) {
        if let Some(opener) = opener
            && self.is(T::OpenBrace)
        {
            self.open_blocks.push(OpenBlock::new(opener, closer));
            // In `type Color = {Red, Green}`, the brace stands for the keyword too.
            let keyword = if closer == T::EndTuple {
                "tuple"
            } else {
                "enumerate"
            };
            let lacks_keyword = self.previous().kind == T::Equal;
            self.open_brace(lacks_keyword.then_some(keyword));
        }
    }

    /// Reports and skips a `}` that closes nothing, because fields or the type's `closer` follow
    /// it.
    fn skip_stray_brace(&mut self, closer: T) {
        let is_followed =
            self.ahead(1).kind == closer || matches!(self.ahead(2).kind, T::Colon | T::Comma);
        if self.is(T::CloseBrace) && is_followed && !self.is_in_braces() {
            self.stray_closer();
        }
    }

    fn field_group(&mut self) -> Group {
        let mut group = self.group();
        if group.ty.is_none() {
            self.fail(self.expected(text!("`:` and the field's type", "`:` y el tipo del campo")));
        } else if !self.token().starts_line
            && self.starts_type()
            && !self.starts_typed_names()
            && !self.is(T::End)
        {
            self.fail(self.expected_code("of"));
            group.ty = Some(self.missing_type());
        }
        group
    }

    fn skip_field(&mut self, first: Token) {
        while self.token() == first || !(self.token().starts_line || self.kind().is_closer()) {
            self.bump();
        }
        self.lost = false;
    }

    /// The constants between `enumerate` and its closer.
    fn constants(&mut self, first: Token, opener: Token) -> Vec<Name> {
        let mut names = Vec::new();
        self.open_type(Some(opener), T::EndEnumerate);
        loop {
            while self.eat_any(&[T::Comma, T::Semicolon]) {}
            self.skip_stray_brace(T::EndEnumerate);
            let token = self.token();
            let is_outside =
                token.starts_line && token.indent <= first.indent && self.starts_statement();
            let is_other =
                self.is_stray_closer() || self.is(T::EndOfText) || self.starts_declaration();
            if is_outside || is_other || self.is_closer_without_end(T::EndEnumerate) {
                break;
            }
            self.align(INDENT);
            if token.kind.can_be_name() {
                names.push(self.name());
            } else {
                let found = self.quote(token);
                let message = text!(
                    "an enumeration lists the name of each constant, and `{found}` is not one",
                    "un enumerado lista el nombre de cada constante, y `{found}` no es uno"
                );
                self.fail(Diagnostic::error(Code::Syntax, self.span(token), message));
                self.bump();
            }
        }
        if names.is_empty() {
            self.fail(self.expected(text!(
                "the name of a constant",
                "el nombre de una constante"
            )));
        }
        self.close_type(Some(opener), T::EndEnumerate, !names.is_empty());
        self.lost = false;
        names
    }

    /// The constants as the chapter lists them: `Red, Green, Blue`.
    fn listed_constants(&mut self) -> Vec<Name> {
        let names = self.comma_separated(Self::declared_name);
        if !self.is_statement_over() {
            self.fail(self.expected_code(","));
        }
        self.close_type(None, T::EndEnumerate, true);
        names
    }

    /// Takes `closer`, which only an `opener` makes necessary.
    fn close_type(&mut self, opener: Option<Token>, closer: T, has_members: bool) {
        if self
            .open_blocks
            .last()
            .is_some_and(|open| open.closer == closer)
        {
            self.close_brace();
            self.close();
            return;
        }
        let is_like_closer = matches!(
            self.kind(),
            T::End | T::EndTuple | T::EndEnumerate | T::CloseBrace
        ) || self.is_closer_without_end(closer);
        match opener {
            _ if self.is(closer) => {
                self.align(0);
                self.bump();
            }
            Some(opener) if is_like_closer => {
                self.align(0);
                self.take_closer(opener, closer);
            }
            Some(opener) => {
                let mut open = OpenBlock::new(opener, closer);
                open.has_statements = has_members;
                self.report_unclosed(&open);
            }
            None => {}
        }
    }
}
