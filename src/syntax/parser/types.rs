//! Types as they are written.

use super::Parser;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{RangeExpr, TypeExpr, TypeExprKind};
use crate::syntax::token::TokenKind as T;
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
            id: self.node(),
            span: self.gap(),
            kind: TypeExprKind::Error,
        }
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
            kind => {
                (kind.can_be_name() || matches!(kind, T::OpenParen | T::Underscore))
                    && !is_something_else
            }
        }
    }

    fn type_expr(&mut self) -> TypeExpr {
        if self.lost {
            return self.missing_type();
        }
        let start = self.token().start;
        let kind = self.nested(Self::type_kind).unwrap_or(TypeExprKind::Error);
        TypeExpr {
            id: self.node(),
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
            T::Array => self.array_type(),
            T::Pointer => {
                self.bump();
                _ = self.eat(T::To) || self.eat(T::Of);
                TypeExprKind::Pointer(Box::new(self.type_expr()))
            }
            T::OpenParen => {
                let start = self.token().start;
                <[TypeExpr; 1]>::try_from(self.types_in_parentheses())
                    .map(|[only]| only.kind)
                    .unwrap_or_else(|_| {
                        self.fail(self.unnamed_tuple(start));
                        TypeExprKind::Error
                    })
            }
            _ => {
                let name = self.name();
                let arguments = match self.eat(T::Of) {
                    true if self.is(T::OpenParen) => self.types_in_parentheses(),
                    true => vec![self.type_expr()],
                    false => Vec::new(),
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
            T::Star if !self.token().starts_line => self.misspelt(
                Code::ForeignConstruct,
                self.span(self.token()),
                "pointer to ",
            ),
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
        let mut types = vec![self.type_expr()];
        while !self.lost && self.eat(T::Comma) {
            types.push(self.type_expr());
        }
        self.close_bracket(opener);
        types
    }

    fn array_type(&mut self) -> TypeExprKind {
        self.bump();
        if !self.is(T::OpenBracket) {
            self.fail(self.expected(text!(
                "the bounds, as in `array[1..n]`",
                "el rango, como en `array[1..n]`"
            )));
        }
        let mut ranges = Vec::with_capacity(1);
        while !self.lost && self.is(T::OpenBracket) {
            let opener = self.bump();
            self.brackets += 1;
            ranges.push(self.range());
            while !self.lost && self.eat(T::Comma) {
                ranges.push(self.range());
            }
            self.brackets -= 1;
            if self.starts_expression() && !self.token().starts_line {
                self.fail(self.expected_code(".."));
            }
            self.close_bracket(opener);
        }
        self.expect(T::Of, "of");
        TypeExprKind::Array {
            ranges,
            element: Box::new(self.type_expr()),
        }
    }

    fn range(&mut self) -> RangeExpr {
        let first = self.expression();
        if !self.lost && (self.eat(T::DotDot) || self.eat(T::Ellipsis)) {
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
