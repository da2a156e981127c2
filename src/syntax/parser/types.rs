//! Types as they are written.

use super::Parser;
use super::foreign::C_TYPES;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{RangeExpr, TypeExpr, TypeExprKind};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;

impl Parser<'_> {
    /// A whole type, which is `Error` if there is a fault anywhere in it.
    pub(super) fn written_type(&mut self) -> TypeExpr {
        let mut ty = self.type_expr();
        self.refuse_foreign_type(&ty);
        let goes_on = matches!(
            self.kind(),
            T::OpenBracket | T::OpenParen | T::Of | T::To | T::DotDot | T::CloseBracket
        );
        if goes_on && !self.token().starts_line && !self.lost {
            self.fail(self.expected(text!("the end of the type", "el final del tipo")));
        }
        if self.lost {
            ty.kind = TypeExprKind::Error;
        }
        ty
    }

    pub(super) fn missing_type(&mut self) -> TypeExpr {
        TypeExpr {
            id: self.new_node(),
            span: self.insertion_point(),
            kind: TypeExprKind::Error,
        }
    }

    /// The `: T` after a name, if there is one.
    pub(super) fn annotation(&mut self) -> Option<TypeExpr> {
        if self.eat(T::Colon) {
            Some(self.written_type())
        } else {
            None
        }
    }

    /// Whether `token` names a basic type, here or in C, in any letter case.
    pub(super) fn is_basic_type(&self, token: Token) -> bool {
        let word = self.text(token);
        C_TYPES.iter().any(|basic| basic.eq_ignore_ascii_case(word))
    }

    pub(super) fn starts_type(&self) -> bool {
        let is_something_else = self.token().starts_line
            && (self.starts_statement()
                || self.starts_typed_names()
                || self.starts_declaration()
                || self.is(T::End));
        match self.kind() {
            T::Of | T::To | T::Ret | T::Where | T::Tuple | T::Enumerate => false,
            T::Array => true,
            T::OpenBracket => self.starts_bare_bounds(),
            kind => {
                (kind.can_be_name() || matches!(kind, T::OpenParen | T::Underscore))
                    && !is_something_else
            }
        }
    }

    /// Whether `[1..n]` starts here as an array without the word, unlike the `[int]` of other
    /// languages.
    fn starts_bare_bounds(&self) -> bool {
        let Some(end) = self.past_brackets(self.position) else {
            return false;
        };
        let mut inside = self.tokens[self.position..end].iter();
        let has_dots = inside.any(|token| matches!(token.kind, T::DotDot | T::Ellipsis));
        self.previous().kind != T::Name && (has_dots || self.token_at(end).kind == T::Of)
    }

    fn type_expr(&mut self) -> TypeExpr {
        if self.lost {
            return self.missing_type();
        }
        let start = self.token().start;
        let kind = self.nested(Self::type_kind).unwrap_or(TypeExprKind::Error);
        TypeExpr {
            id: self.new_node(),
            span: self.span_from(start),
            kind,
        }
    }

    fn type_kind(&mut self) -> TypeExprKind {
        if !self.starts_type() {
            self.fail_on_missing_type();
            return TypeExprKind::Error;
        }
        match self.kind() {
            T::Underscore => {
                self.bump();
                TypeExprKind::Hole
            }
            T::Array | T::OpenBracket => self.array_type(),
            T::Pointer => {
                self.bump();
                self.eat_any(&[T::To, T::Of]);
                TypeExprKind::Pointer(Box::new(self.type_expr()))
            }
            T::OpenParen => {
                let start = self.token().start;
                if let Ok([only]) = <[TypeExpr; 1]>::try_from(self.types_in_parentheses()) {
                    return only.kind;
                }
                self.fail(self.unnamed_tuple(start));
                TypeExprKind::Error
            }
            _ => {
                let name = self.name();
                let arguments = if !self.eat(T::Of) {
                    Vec::new()
                } else if self.is(T::OpenParen) {
                    self.types_in_parentheses()
                } else {
                    vec![self.type_expr()]
                };
                TypeExprKind::Named { name, arguments }
            }
        }
    }

    fn fail_on_missing_type(&mut self) {
        let diagnostic = match self.kind() {
            T::Tuple if !self.token().starts_line => {
                let start = self.bump().start;
                self.unnamed_tuple(start)
            }
            T::Star if !self.token().starts_line => {
                self.misspelt(Code::ForeignConstruct, self.current_span(), "pointer to ")
            }
            _ => self.expected(text!("a type", "un tipo")),
        };
        self.fail(diagnostic);
    }

    fn unnamed_tuple(&self, start: u32) -> Diagnostic {
        let message = text!(
            "a tuple needs a declaration of its own: `type Pair = tuple a: int, b: int end tuple`",
            "una tupla necesita su propia declaración: `type Par = tuple a: int, b: int end tuple`"
        );
        Diagnostic::error(Code::Syntax, self.span_from(start), message)
    }

    fn types_in_parentheses(&mut self) -> Vec<TypeExpr> {
        let opener = self.bump();
        let types = self.comma_separated(Self::type_expr);
        self.close_bracket(opener);
        types
    }

    fn array_type(&mut self) -> TypeExprKind {
        self.eat(T::Array);
        if !self.is(T::OpenBracket) || self.box_length() > 0 {
            self.fail(self.expected(text!(
                "the bounds, as in `array[1..n]`",
                "los límites, como en `array[1..n]`"
            )));
        }
        let ranges = self.ranges();
        // `array[int]` is another language's way to give the element.
        let has_both_bounds = ranges.iter().all(|range| range.lower.is_some());
        let element = if has_both_bounds && self.is_type_over() {
            self.omitted_type()
        } else {
            self.expect(T::Of, "of");
            self.type_expr()
        };
        TypeExprKind::Array {
            ranges,
            element: Box::new(element),
        }
    }

    fn is_type_over(&self) -> bool {
        let is_delimiter = matches!(
            self.kind(),
            T::Comma | T::CloseParen | T::Semicolon | T::Assign
        );
        !self.lost && (is_delimiter || (self.token().starts_line && !self.is(T::Of)))
    }

    /// A type that is left to inference.
    pub(super) fn omitted_type(&mut self) -> TypeExpr {
        TypeExpr {
            kind: TypeExprKind::Hole,
            ..self.missing_type()
        }
    }

    /// The ranges of `[1..n, 1..m]` or `[1..n][1..m]`.
    pub(super) fn ranges(&mut self) -> Vec<RangeExpr> {
        let mut ranges = Vec::with_capacity(1);
        while !self.lost && self.is(T::OpenBracket) && self.box_length() == 0 {
            let opener = self.bump();
            self.bracket_depth += 1;
            ranges.extend(self.comma_separated(Self::range));
            self.bracket_depth -= 1;
            if self.starts_expression() && !self.token().starts_line {
                self.fail(self.expected_code(".."));
            }
            self.close_bracket(opener);
        }
        ranges
    }

    /// Takes the `..` of a range, or what stands between its ends in `1, ..., n` or `1, 2, ..., n`.
    fn eat_range_dots(&mut self) -> bool {
        let is_dots = |kind: T| matches!(kind, T::DotDot | T::Ellipsis);
        let lists_second = matches!(
            (self.text(self.previous()), self.text(self.ahead(1))),
            ("0", "1") | ("1", "2")
        );
        if lists_second
            && self.is(T::Comma)
            && self.ahead(2).kind == T::Comma
            && is_dots(self.ahead(3).kind)
        {
            self.position += 2;
        }
        if self.is(T::Comma) && is_dots(self.ahead(1).kind) {
            self.bump();
        }
        let has_dots = self.eat_any(&[T::DotDot, T::Ellipsis]);
        if has_dots {
            self.eat(T::Comma);
        }
        has_dots
    }

    fn range(&mut self) -> RangeExpr {
        let first = self.expression();
        if !self.lost && self.eat_range_dots() {
            let upper = self.expression();
            RangeExpr {
                span: first.span.to(upper.span),
                lower: Some(first),
                upper,
            }
        } else {
            RangeExpr {
                span: first.span,
                lower: None,
                upper: first,
            }
        }
    }
}
