//! Synonyms, tuples and enumerations, as the course and as the chapter write them.

use super::blocks::OpenBlock;
use super::faults::A_NAME;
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
        let faults = self.fault_count;
        let (name, parameters) = self.type_head();
        if !self.lost && self.is(T::Assign) {
            self.report(self.misspelt(Code::Syntax, self.current_span(), "="));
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
        let damaged = self.fault_count > faults && !self.was_only_unclosed(faults);
        if damaged {
            self.output.garbled.push(span);
        }
        self.output.types.push(TypeDecl {
            name,
            parameters,
            kind,
            section: self.section,
            damaged,
            span,
        });
    }

    fn was_only_unclosed(&self, faults: u32) -> bool {
        self.fault_count == faults + 1
            && self
                .output
                .diagnostics
                .last()
                .is_some_and(|last| last.code == Code::UnclosedBlock)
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
        let has_braces = self.take_type_brace();
        while !self.gave_up {
            let token = self.token();
            let is_inside = !token.starts_line
                || token.indent > first.indent
                || self.previous().kind == T::Comma;
            let is_other = self.is_stray_closer()
                || self.is(T::EndOfText)
                || self.starts_declaration()
                || self.is_closer_without_end(T::EndTuple);
            let is_field = self.starts_typed_names();
            if !is_field
                && (is_other || !is_inside || (opener.is_none() && self.starts_statement()))
            {
                break;
            }
            self.align(INDENT);
            if self.eat(T::Var) {
                let message = text!("a field needs no `var`", "un campo no lleva `var`");
                self.report(Diagnostic::error(Code::Syntax, self.span(token), message));
            }
            groups.push(self.field_group());
            if self.lost {
                self.skip_field(token);
            }
            while self.eat_any(&[T::Comma, T::Semicolon]) {}
        }
        let is_closed = has_braces && self.eat(T::CloseBrace);
        self.close_type(if is_closed { None } else { opener }, T::EndTuple);
        groups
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
        let has_braces = self.take_type_brace();
        loop {
            while self.eat_any(&[T::Comma, T::Semicolon]) {}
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
                    "una enumeración lista el nombre de cada constante, y `{found}` no es uno"
                );
                self.report(Diagnostic::error(Code::Syntax, self.span(token), message));
                self.bump();
            }
        }
        let is_closed = has_braces && self.eat(T::CloseBrace);
        if names.is_empty() {
            self.report(self.expected(text!(
                "the name of a constant",
                "el nombre de una constante"
            )));
        }
        self.close_type(if is_closed { None } else { Some(opener) }, T::EndEnumerate);
        names
    }

    /// The constants as the chapter lists them: `Red, Green, Blue`.
    fn listed_constants(&mut self) -> Vec<Name> {
        let names = self.comma_separated(Self::declared_name);
        if !self.is_statement_over() {
            self.fail(self.expected_code(","));
        }
        self.close_type(None, T::EndEnumerate);
        names
    }

    fn take_type_brace(&mut self) -> bool {
        let found = self.eat(T::OpenBrace);
        if found {
            let message = text!(
                "a type takes no braces: it ends with `end tuple` or `end enumerate`",
                "un tipo no lleva llaves: termina con `end tuple` o `end enumerate`"
            );
            self.report(Diagnostic::error(
                Code::ForeignConstruct,
                self.span(self.previous()),
                message,
            ));
        }
        found
    }

    /// Takes `closer`, which only an `opener` makes necessary.
    fn close_type(&mut self, opener: Option<Token>, closer: T) {
        let is_like_closer = matches!(self.kind(), T::End | T::EndTuple | T::EndEnumerate)
            || self.is_closer_without_end(closer);
        match opener {
            _ if self.is(closer) => {
                self.align(0);
                self.bump();
            }
            Some(opener) if is_like_closer => {
                self.align(0);
                self.take_closer(opener, closer);
            }
            Some(opener) => self.report_unclosed(&OpenBlock::new(opener, closer)),
            None => {}
        }
    }
}
