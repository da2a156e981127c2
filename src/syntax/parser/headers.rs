//! The header of a routine.

use super::fixes::{safe, safe_if};
use super::{INDENT, Parser};
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::{Group, Mode, Name, ParameterGroup, RoutineKind, TypeExprKind};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::{Edit, Span};

pub(super) struct Header {
    pub kind: RoutineKind,
    pub name: Name,
    pub parameters: Vec<ParameterGroup>,
    pub result: Option<Group>,
    pub constraints: Vec<(Name, Name)>,
    pub is_damaged: bool,
}

impl Parser<'_> {
    /// The header that follows `opener`, the word `fun` or `proc`.
    pub(super) fn header(&mut self, opener: Token, written: RoutineKind) -> Header {
        let name = self.declared_name();
        if name.text.is_empty() {
            self.lose_name(Code::UndefinedName, self.whole_file());
        }
        let parameters = self.parameters(opener);
        let has_damaged_parameters = self.lost;
        // At `ret` the parser knows again where it is.
        self.lost &= !self.is(T::Ret);
        let kind = self.kind_meant(opener, written, &parameters);
        let mut result = match kind {
            RoutineKind::Function => Some(self.result_group(opener)),
            RoutineKind::Procedure => None,
        };
        let constraints = self.constraints();
        if !self.lost && self.is(T::Colon) && self.ahead(1).starts_line {
            let colon = self.bump();
            self.report_stray(colon);
        }
        if !self.is(T::OpenBrace) && !self.is_statement_over() {
            self.fail(self.expected(text!("the end of the header", "el final del encabezado")));
            if let Some(ty) = result.as_mut().and_then(|result| result.ty.as_mut()) {
                ty.kind = TypeExprKind::Error;
            }
        }
        let is_damaged = has_damaged_parameters || self.lost;
        while self.lost
            && !self.token().starts_line
            && !self.is(T::OpenBrace)
            && !self.kind().is_closer()
        {
            self.skip_token();
        }
        self.lost = false;
        Header {
            kind,
            name,
            parameters,
            result,
            constraints,
            is_damaged,
        }
    }

    /// The kind of routine that the rest of its header shows, which is reported if it is not as
    /// `written`.
    fn kind_meant(
        &mut self,
        opener: Token,
        written: RoutineKind,
        parameters: &[ParameterGroup],
    ) -> RoutineKind {
        let has_result = self.is(T::Ret) && !self.ret_starts_body(written);
        let mut modes = parameters.iter().filter_map(|group| group.mode);
        let writes_parameter = modes.any(|(mode, _)| mode.writes());
        let is_over = (self.token().starts_line && !self.starts_typed_names())
            || self.is(T::OpenBrace)
            || (self.is(T::Colon) && self.ahead(1).starts_line);
        match written {
            RoutineKind::Procedure if has_result => {
                let message = text!(
                    "a procedure has no result: make it a `fun`, or give it an `out` parameter",
                    "un procedimiento no tiene resultado: \
                     hacelo `fun`, o agregale un parámetro `out`"
                );
                let diagnostic = Diagnostic::error(Code::Syntax, self.current_span(), message);
                let edit = Edit::replace(self.span(opener), "fun");
                self.fail(diagnostic.with_fix(write_instead("fun"), [edit]));
                RoutineKind::Function
            }
            RoutineKind::Function
                if !has_result
                    && is_over
                    && (writes_parameter || self.next_closer() == Some(T::EndProc)) =>
            {
                let message = text!(
                    "a routine with no result is a procedure: write `proc`",
                    "una rutina sin resultado es un procedimiento: escribí `proc`"
                );
                let diagnostic = Diagnostic::error(Code::Syntax, self.span(opener), message);
                let edit = Edit::replace(self.span(opener), "proc");
                self.report(safe_if(
                    writes_parameter,
                    diagnostic.with_fix(write_instead("proc"), [edit]),
                ));
                RoutineKind::Procedure
            }
            _ => written,
        }
    }

    /// The `end fun` or `end proc` that comes next, unless another routine does first.
    pub(super) fn next_closer(&self) -> Option<T> {
        let mut kinds = self.tokens[self.position..].iter().map(|token| token.kind);
        let next = kinds.find(|kind| matches!(kind, T::EndFun | T::EndProc | T::Fun | T::Proc))?;
        next.is_closer().then_some(next)
    }

    /// Whether this `ret` starts the body, as a variable or as a wrong `return`.
    fn ret_starts_body(&self, kind: RoutineKind) -> bool {
        self.starts_assignment()
            || (kind == RoutineKind::Procedure
                && self.token().starts_line
                && self.ahead(2).kind != T::Colon)
    }

    fn parameters(&mut self, opener: Token) -> Vec<ParameterGroup> {
        let mut groups = Vec::with_capacity(2);
        let bracket = self.token();
        if !self.eat(T::OpenParen) {
            let has_none = bracket.starts_line || bracket.kind == T::Ret;
            self.fail(self.expected_code(if has_none { "()" } else { "(" }));
        }
        self.bracket_depth += 1;
        while !self.lost && !self.is(T::CloseParen) {
            if self.token().starts_line && self.starts_statement() {
                self.close_bracket(bracket);
                break;
            }
            let (mode, mut group) = self.parameter_group();
            let is_separated = self.eat_any(&[T::Comma, T::Semicolon]);
            if !is_separated && !self.is(T::CloseParen) {
                if self.is_mode_at(self.position) || self.starts_typed_names() {
                    self.fail(self.expected_code(","));
                } else if self.starts_type() && !self.token().starts_line {
                    self.fail(self.expected_code("of"));
                }
                self.close_bracket(bracket);
                group.ty = Some(self.missing_type());
            }
            groups.push(ParameterGroup { mode, group });
            if is_separated && self.is(T::CloseParen) {
                self.fail(self.expected(text!("a parameter", "un parámetro")));
            }
        }
        self.bracket_depth -= 1;
        if self.lost {
            self.skip_parameters(opener);
        } else {
            self.bump();
        }
        groups
    }

    fn parameter_group(&mut self) -> (Option<(Mode, Span)>, Group) {
        if !self.has_mode_after_names() {
            let mode = self.mode();
            return (mode, self.group());
        }
        let first = self.current_span();
        let names = self.comma_separated(Self::declared_name);
        self.bump();
        let mode = self.mode();
        if let Some((_, span)) = mode {
            let word = self.source.slice(span);
            let name = &names[0].text;
            let message = text!(
                "the mode goes before the name: `{word} {name}: …`",
                "el modo va antes del nombre: `{word} {name}: …`"
            );
            let edits = [
                Edit::replace(first.at_start(), format!("{word} ")),
                self.removal(span),
            ];
            let diagnostic = Diagnostic::error(Code::Syntax, span, message);
            self.report(diagnostic.with_safe_fix(write_instead(&format!("{word} {name}")), edits));
        }
        let ty = Some(self.written_type());
        (mode, Group { names, ty })
    }

    /// Whether `a, b: in T` starts here, with the mode where Ada has it.
    fn has_mode_after_names(&self) -> bool {
        let colon = self
            .rest_of_line()
            .iter()
            .position(|token| token.kind == T::Colon);
        colon.is_some_and(|distance| {
            let index = self.position + distance + 1;
            let next = self.token_at(index + 1).kind;
            let is_followed_by_type = next == T::Slash || (next.can_be_name() && next != T::Of);
            self.starts_typed_names() && self.is_mode_at(index) && is_followed_by_type
        })
    }

    fn skip_parameters(&mut self, opener: Token) {
        while !matches!(self.kind(), T::EndOfText | T::Ret | T::OpenBrace)
            && !self.kind().is_closer()
        {
            let goes_on = matches!(self.previous().kind, T::Comma | T::OpenParen | T::Semicolon)
                || self.is_mode_at(self.position)
                || self.is(T::CloseParen)
                || (self.starts_typed_names() && self.token().indent > opener.indent);
            if self.token().starts_line
                && (!goes_on || self.starts_statement() || self.starts_declaration())
            {
                break;
            }
            self.skip_token();
        }
    }

    pub(super) fn is_mode_at(&self, index: usize) -> bool {
        let next = self.token_at(index + 1).kind;
        match self.token_at(index).kind {
            T::In | T::InOut => true,
            T::Out => next.can_be_name() || matches!(next, T::Slash | T::Minus),
            _ => false,
        }
    }

    fn mode(&mut self) -> Option<(Mode, Span)> {
        let first = self.token();
        if self.eat(T::Var) {
            self.report(self.misspelt(Code::ForeignConstruct, self.span(first), "in/out"));
            return Some((Mode::InOut, self.span(first)));
        }
        if !self.is_mode_at(self.position) {
            return None;
        }
        self.bump();
        let has_slash = self.is(T::Slash);
        if self.eat(T::Slash) || self.eat(T::Minus) || self.is_mode_at(self.position) {
            let second = self.token();
            if second.kind == T::Out || self.ahead(1).kind.can_be_name() {
                self.bump();
            }
            let span = self.span_from(first.start);
            if !(first.kind == T::In && has_slash && second.kind == T::Out) {
                let names_both =
                    matches!((first.kind, second.kind), (T::In, T::Out) | (T::Out, T::In));
                self.report(safe_if(
                    names_both,
                    self.misspelt(Code::Syntax, span, "in/out"),
                ));
            }
            return Some((Mode::InOut, span));
        }
        let mode = match first.kind {
            T::In => Mode::In,
            T::Out => Mode::Out,
            _ => Mode::InOut,
        };
        Some((mode, self.span(first)))
    }

    fn result_group(&mut self, opener: Token) -> Group {
        self.align(INDENT);
        let mut has_keyword = self.is(T::Ret) && !self.starts_assignment();
        if has_keyword {
            self.bump();
        } else if !self.token().starts_line && self.starts_typed_names() {
            self.report(safe(self.expected_code("ret")));
            has_keyword = true;
        }
        let is_named = self.kind().can_be_name() && (has_keyword || self.starts_typed_names());
        if has_keyword && is_named && !self.starts_unnamed_result() && !self.lost {
            let mut group = self.group();
            if group.names.len() > 1 || self.is(T::Comma) {
                let message = text!(
                    "a function has one result: \
                     return a tuple, or use a procedure with `out` parameters",
                    "una función tiene un solo resultado: \
                     devolvé una tupla, o usá un procedimiento con parámetros `out`"
                );
                self.fail(Diagnostic::error(
                    Code::Syntax,
                    self.span(self.previous()),
                    message,
                ));
                group.names.truncate(1);
            }
            return group;
        }
        let mut diagnostic = match (has_keyword, is_named) {
            (true, _) => self.expected(text!("the name of the result", "el nombre del resultado")),
            (false, true) => self.expected_code("ret"),
            (false, false) => self.expected(text!("`ret` and the result", "`ret` y el resultado")),
        };
        diagnostic = diagnostic.with_help(text!(
            "a function names its result, as in `fun f(x: int) ret r: int`",
            "una función le pone nombre a su resultado, como en `fun f(x: int) ret r: int`"
        ));
        if !has_keyword && self.token().starts_line {
            diagnostic = diagnostic.with_fix(
                write_instead("proc"),
                [Edit::replace(self.span(opener), "proc")],
            );
        }
        self.fail(diagnostic);
        Group {
            names: vec![self.missing_name()],
            ty: Some(self.missing_type()),
        }
    }

    /// Whether a type stands where the name of the result should, as in `ret int`.
    fn starts_unnamed_result(&self) -> bool {
        let next = self.ahead(1).kind;
        let is_basic = self.is_basic_type(self.token()) && next != T::Colon;
        self.starts_type() && (is_basic || self.is(T::Array) || matches!(next, T::Of | T::To))
    }

    /// `where (T: Ord)`, `where (A, B: Eq)`, `where (T: Eq, Ord)`, or several of them.
    fn constraints(&mut self) -> Vec<(Name, Name)> {
        let mut constraints = Vec::new();
        if self.lost || !self.is(T::Where) || self.starts_assignment() {
            return constraints;
        }
        self.align(INDENT);
        self.bump();
        loop {
            let bracket = self.token();
            let has_bracket = self.eat(T::OpenParen);
            self.constraint_list(&mut constraints);
            if has_bracket {
                self.close_bracket(bracket);
            }
            if self.lost || !self.eat(T::Comma) {
                return constraints;
            }
        }
    }

    fn constraint_list(&mut self, constraints: &mut Vec<(Name, Name)>) {
        let mut variables: Vec<Name> = Vec::new();
        loop {
            let letters = self.text(self.token()).matches(char::is_alphabetic).count();
            let is_another_class = !variables.is_empty() && letters > 1;
            if !is_another_class {
                variables = self.comma_separated(Self::declared_name);
                self.expect(T::Colon, ":");
            }
            let class = self.declared_name();
            if self.lost {
                return;
            }
            for variable in &variables {
                constraints.push((variable.clone(), class.clone()));
            }
            if self.ahead(1).kind == T::OpenParen || !self.eat(T::Comma) {
                return;
            }
        }
    }
}
