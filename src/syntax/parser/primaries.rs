//! Primary expressions: literals, names, calls and brackets.

use super::Parser;
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::{Call, Expr, ExprKind};
use crate::syntax::lexer::literal::{QuoteError, unquote};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::{Edit, Text};

impl Parser<'_> {
    pub(super) fn starts_expression(&self) -> bool {
        match self.kind() {
            T::OpenParen | T::OpenBracket | T::Underscore | T::Ellipsis | T::EmptySet => true,
            T::Not | T::Minus | T::Star | T::Hash | T::Quantifier | T::Fraction => true,
            T::Power => self.is_word("**"),
            T::End => !self.token().starts_line || self.is_used_as_name(),
            kind => kind.is_literal() || kind.can_be_name(),
        }
    }

    pub(super) fn fail_on_missing_value(&mut self) {
        if self.is(T::If) && !self.token().starts_line {
            self.refuse_conditional_value();
            // The conditional is skipped whole, or its `if` would be read as a statement.
            let line = self.rest_of_line();
            self.position += line
                .iter()
                .position(|token| token.kind == T::Fi)
                .map_or(line.len(), |last| last + 1);
        }
        self.fail(self.expected(text!("a value", "un valor")));
    }

    pub(super) fn primary(&mut self) -> Expr {
        let token = self.token();
        if token.kind.can_be_name()
            && let Some(indexed) = self.subscripted()
        {
            return indexed;
        }
        let kind = match token.kind {
            T::OpenParen if let Some(enclosure) = self.enclosure(token) => self.enclosed(enclosure),
            T::OpenParen => self.parenthesized(),
            T::Fraction => self.fraction(),
            T::Quantifier => self.fail_on_lone_quantifier(),
            T::OpenBracket => ExprKind::Array(self.bracketed()),
            T::EmptySet => {
                self.bump();
                self.implicit_call(token, "empty_set", Vec::new())
            }
            kind if kind.can_be_name() => self.name_or_call(),
            _ => self.literal(token),
        };
        self.make_expression(token.start, kind)
    }

    fn parenthesized(&mut self) -> ExprKind {
        if self.ahead(1).kind == T::CloseParen {
            self.bump();
            self.fail_on_missing_value();
            return ExprKind::Error;
        }
        match <[Expr; 1]>::try_from(self.bracketed()) {
            Ok([inner]) => ExprKind::Paren(Box::new(inner)),
            Err(items) => ExprKind::Tuple(items),
        }
    }

    /// The expressions between this bracket and the one that closes it.
    pub(super) fn bracketed(&mut self) -> Vec<Expr> {
        let opener = self.bump();
        self.bracket_depth += 1;

        let items = if matches!(self.kind(), T::CloseParen | T::CloseBracket) {
            Vec::new()
        } else {
            self.comma_separated(Self::inner_expression)
        };
        self.bracket_depth -= 1;
        self.close_bracket(opener);
        items
    }

    /// A name, or the call that it begins.
    fn name_or_call(&mut self) -> ExprKind {
        let next = self.ahead(1);
        let is_next_statement = next.starts_line && self.bracket_depth == 0;
        let is_other_bracket = self.is_angle_bracket(next) || self.enclosure(next).is_some();
        if next.kind == T::OpenParen && !is_next_statement && !is_other_bracket {
            let callee = self.name();
            let arguments = self.bracketed();
            ExprKind::Call(Box::new(Call { callee, arguments }))
        } else {
            let token = self.bump();
            ExprKind::Name(self.word(token))
        }
    }

    fn literal(&mut self, token: Token) -> ExprKind {
        let value = match token.kind {
            T::True => Ok(ExprKind::Bool(true)),
            T::False => Ok(ExprKind::Bool(false)),
            T::Null => Ok(ExprKind::Null),
            T::Infinity => Ok(ExprKind::Infinity),
            T::Underscore => Ok(ExprKind::Placeholder),
            T::Ellipsis => Ok(ExprKind::Unfinished),
            T::Int | T::Real => self.number(token),
            T::Char | T::String => self.quoted(token),
            _ => {
                self.fail_on_missing_value();
                return ExprKind::Error;
            }
        };
        self.bump();
        value.unwrap_or_else(|diagnostic| {
            // An unclosed quote has taken the rest of its line, and with it whatever was to close
            // the statement.
            if diagnostic.code == Code::Syntax {
                self.fail(*diagnostic)
            } else {
                self.report(*diagnostic)
            }
            ExprKind::Error
        })
    }

    fn number(&self, token: Token) -> Result<ExprKind, Box<Diagnostic>> {
        let digits = self.text(token);
        let limit = if token.kind == T::Int {
            // The largest 64-bit integer stands for infinity.
            if let Ok(value) = digits.parse()
                && value < i64::MAX
            {
                return Ok(ExprKind::Int(value));
            }
            "9·10^18"
        } else {
            if let Ok(value) = digits.parse()
                && f64::is_finite(value)
            {
                return Ok(ExprKind::Real(value));
            }
            "10^308"
        };
        let message = text!(
            "this number is too large: the limit is about {limit}",
            "este número es demasiado grande: el máximo es cerca de {limit}"
        );
        let help = text!(
            "for a value above all others, write `inf`",
            "para un valor mayor que todos, escribí `inf`"
        );
        let diagnostic = Diagnostic::error(Code::Overflow, self.span(token), message);
        Err(Box::new(diagnostic.with_help(help)))
    }

    fn quoted(&self, token: Token) -> Result<ExprKind, Box<Diagnostic>> {
        let fault = |message: Text| Diagnostic::error(Code::Syntax, self.span(token), message);
        let value = unquote(self.text(token)).map_err(|error| match error {
            QuoteError::Unclosed => fault(text!(
                "this quote is never closed",
                "estas comillas nunca se cierran"
            )),
            QuoteError::UnknownEscape(letter) => fault(text!(
                "`\\{letter}` is not an escape; a backslash is written `\\\\`",
                "`\\{letter}` no es un escape; la barra invertida se escribe `\\\\`"
            )),
        })?;
        let mut characters = value.chars();
        match (token.kind, characters.next(), characters.next()) {
            (T::String, ..) => Ok(ExprKind::String(value.into())),
            (_, Some(only), None) => Ok(ExprKind::Char(only)),
            _ => {
                let message = text!(
                    "single quotes hold exactly one character; text goes in double quotes",
                    "entre comillas simples va un solo carácter; un texto va entre comillas dobles"
                );
                let escaped = value
                    .replace('\\', "\\\\")
                    .replace('"', "\\\"")
                    .replace('\n', "\\n");
                let string = format!("\"{escaped}\"");
                let edit = Edit::replace(self.span(token), string.as_str());
                Err(Box::new(
                    fault(message).with_fix(write_instead(&string), [edit]),
                ))
            }
        }
    }
}
