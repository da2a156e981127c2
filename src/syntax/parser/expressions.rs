//! Operators, by precedence climbing.

use super::Parser;
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::MAX_EXPRESSION_DEPTH;
use crate::syntax::ast::{BinaryOp, Call, Expr, ExprKind, UnaryOp};
use crate::syntax::lexer::literal::unquote;
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::{Edit, Span};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Any,
    Or,
    And,
    Comparison,
    Extreme,
    Sum,
    Product,
    Power,
}

fn precedence(op: BinaryOp) -> Precedence {
    use BinaryOp as B;
    match op {
        B::Or => Precedence::Or,
        B::And => Precedence::And,
        B::Equal | B::NotEqual | B::Less | B::LessEqual | B::Greater | B::GreaterEqual => {
            Precedence::Comparison
        }
        B::Min | B::Max => Precedence::Extreme,
        B::Add | B::Subtract => Precedence::Sum,
        B::Multiply | B::Divide | B::Quotient | B::Modulo => Precedence::Product,
        B::Power => Precedence::Power,
    }
}

pub(super) fn binary_operator(kind: T) -> Option<BinaryOp> {
    Some(match kind {
        T::Or => BinaryOp::Or,
        T::And => BinaryOp::And,
        T::Equal => BinaryOp::Equal,
        T::NotEqual => BinaryOp::NotEqual,
        T::Less => BinaryOp::Less,
        T::LessEqual => BinaryOp::LessEqual,
        T::Greater => BinaryOp::Greater,
        T::GreaterEqual => BinaryOp::GreaterEqual,
        T::Min => BinaryOp::Min,
        T::Max => BinaryOp::Max,
        T::Plus => BinaryOp::Add,
        T::Minus => BinaryOp::Subtract,
        T::Star | T::Times => BinaryOp::Multiply,
        T::Slash => BinaryOp::Divide,
        T::Div | T::DivSign => BinaryOp::Quotient,
        T::Mod | T::ModSign => BinaryOp::Modulo,
        T::Power => BinaryOp::Power,
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Expr {
        self.tighter_than(Precedence::Any)
    }

    /// An expression that an arrow may end.
    pub(super) fn guard_expression(&mut self) -> Expr {
        let before = self.checkpoint();
        self.in_guard = true;
        let mut guard = self.expression();
        if let Some(arrow) = self.arrow_taken_for_field(&guard, before.at) {
            self.rewind(&before);
            self.tight_arrow = Some(arrow);
            guard = self.expression();
            self.tight_arrow = None;
            let span = self.span(self.token_at(arrow));
            let spaced = format!(" {} ", self.source.slice(span));
            let message = text!(
                "a guard's arrow needs spaces around it: between two names it takes a field",
                "la flecha de una guarda lleva espacios alrededor: entre dos nombres accede a un campo"
            );
            let title = text!("add the spaces", "agregar los espacios");
            self.report(
                Diagnostic::error(Code::Syntax, span, message)
                    .with_fix(title, [Edit::replace(span, spaced)]),
            );
        }
        self.in_guard = false;
        guard
    }

    /// In `i < n->i := 0`, whose guard starts at token `first`, the arrow that was meant to end it.
    fn arrow_taken_for_field(&self, guard: &Expr, first: usize) -> Option<usize> {
        let is_test = |op: BinaryOp| precedence(op) <= Precedence::Comparison;
        let is_condition = matches!(guard.kind, ExprKind::Binary { op, .. } if is_test(op));
        if !is_condition || !self.is(T::Assign) || self.lost || self.gave_up {
            return None;
        }
        let last_test = (first..self.at)
            .rfind(|&index| binary_operator(self.tokens[index].kind).is_some_and(is_test))?;
        (last_test..self.at).find(|&index| self.tokens[index].kind == T::Arrow)
    }

    pub(super) fn make(&mut self, start: u32, kind: ExprKind) -> Expr {
        let mut expr = Expr {
            id: self.node(),
            span: self.span_from(start),
            kind,
        };
        let slot = |expr: &Expr| (expr.id.index - self.first_node) as usize;
        let height = 1 + expr
            .children()
            .map(|child| self.out.heights[slot(child)])
            .max()
            .unwrap_or(0);
        if usize::from(height) > MAX_EXPRESSION_DEPTH {
            self.give_up_on_expression();
            expr.kind = ExprKind::Error;
        } else {
            let slot = slot(&expr);
            self.out.heights[slot] = height;
        }
        expr
    }

    pub(super) fn missing_expression(&mut self) -> Expr {
        Expr {
            id: self.node(),
            span: self.gap(),
            kind: ExprKind::Error,
        }
    }

    fn operand(&mut self, floor: Precedence) -> Expr {
        self.nested(|parser| parser.tighter_than(floor))
            .unwrap_or_else(|| self.missing_expression())
    }

    fn tighter_than(&mut self, floor: Precedence) -> Expr {
        let mut left = self.prefixed(floor);
        while let Some((op, length)) = self.operator().filter(|&(op, _)| precedence(op) > floor) {
            let op_span = self
                .span(self.token())
                .to(self.span(self.ahead(length - 1)));
            if length > 1 || self.is(T::Unknown) {
                self.report(self.misspelt(Code::Syntax, op_span, op.symbol()));
            }
            self.at += length;
            let right = self.operand(if op == BinaryOp::Power {
                Precedence::Product
            } else {
                precedence(op)
            });
            let start = left.span.start;
            let kind = match &left.kind {
                ExprKind::Binary {
                    op: first,
                    right: middle,
                    ..
                } if first.is_comparison() && op.is_comparison() => {
                    self.report_chain(middle.span, op_span);
                    ExprKind::Error
                }
                _ => ExprKind::Binary {
                    op,
                    op_span,
                    left: Box::new(left),
                    right: Box::new(right),
                },
            };
            left = self.make(start, kind);
        }
        left
    }

    fn report_chain(&mut self, middle: Span, second: Span) {
        let message = text!(
            "comparisons cannot be chained; join two with `&&`",
            "las comparaciones no se encadenan; uní dos con `&&`"
        );
        let repeated = format!("&& {}", self.source.slice(middle));
        let edit = Edit::replace(middle.at_end(), format!(" {repeated}"));
        self.report(
            Diagnostic::error(Code::Syntax, second, message)
                .with_fix(write_instead(&repeated), [edit]),
        );
    }

    /// The infix operator that is here, and how many tokens spell it.
    fn operator(&mut self) -> Option<(BinaryOp, usize)> {
        let token = self.token();
        let op = binary_operator(token.kind).or_else(|| self.operator_in_double_quotes());
        if self.lost || (op.is_none() && token.kind != T::Unknown) {
            return None;
        }
        let may_start_statement =
            matches!(token.kind, T::Star | T::Power) || token.kind.can_be_name();
        if may_start_statement {
            let breaks =
                token.starts_line && self.brackets == 0 && !matches!(token.kind, T::Div | T::Mod);
            // In `x := 1 max := 2` the word is the next statement's target.
            if breaks
                || ((token.starts_line || token.kind.can_be_name()) && self.starts_assignment())
            {
                return None;
            }
        }
        if token.kind == T::Minus
            && token.starts_line
            && (self.starts_step() || self.starts_negative_guard())
        {
            return None;
        }
        if self.is_pair(T::Plus, T::Plus) {
            return if token.starts_line {
                None
            } else {
                self.fail_on_double_plus()
            };
        }
        self.misspelt_operator().or(op.map(|op| (op, 1)))
    }

    /// `"div"` and `"mod"`, which anywhere but after a value are strings.
    fn operator_in_double_quotes(&self) -> Option<BinaryOp> {
        match self
            .is(T::String)
            .then(|| unquote(self.text(self.token())))?
            .ok()?
            .as_str()
        {
            "div" => Some(BinaryOp::Quotient),
            "mod" => Some(BinaryOp::Modulo),
            _ => None,
        }
    }

    fn misspelt_operator(&self) -> Option<(BinaryOp, usize)> {
        Some(match self.kind() {
            T::Equal if self.is_pair(T::Equal, T::Greater) => (BinaryOp::GreaterEqual, 2),
            T::Equal if self.is_pair(T::Equal, T::Less) => (BinaryOp::LessEqual, 2),
            T::Equal if self.is_pair(T::Equal, T::Slash) && self.ahead(2).kind == T::Equal => {
                (BinaryOp::NotEqual, 3)
            }
            T::Slash if self.is_pair(T::Slash, T::Equal) => (BinaryOp::NotEqual, 2),
            T::Unknown if self.token().starts_line => return None,
            T::Unknown if self.is_word("&") => (BinaryOp::And, 1),
            T::Unknown if self.is_word("|") => (BinaryOp::Or, 1),
            _ => return None,
        })
    }

    fn prefixed(&mut self, floor: Precedence) -> Expr {
        let (op, floor) = match self.kind() {
            _ if self.lost => return self.missing_expression(),
            T::Not => (UnaryOp::Not, floor.max(Precedence::And)),
            T::Minus => (UnaryOp::Negate, Precedence::Product),
            T::Plus if self.ahead(1).kind == T::Infinity => {
                self.bump();
                return self.place();
            }
            _ => return self.place(),
        };
        let start = self.bump().start;
        let operand = Box::new(self.operand(floor));
        self.make(start, ExprKind::Unary { op, operand })
    }

    /// A value with its stars, indices and fields: what can stand left of `:=`, and more.
    pub(super) fn place(&mut self) -> Expr {
        if let Some(braces) = self.literal_in_braces() {
            self.report_literal_in_braces(braces);
            return self.missing_expression();
        }
        let starts_statement = self.token().starts_line
            && self.is_after_operator()
            && (self.starts_assignment() || self.starts_declaration());
        if starts_statement || !self.starts_expression() {
            self.fail_on_missing_value();
            return self.missing_expression();
        }
        if !matches!(self.kind(), T::Star | T::Hash | T::Power) {
            let value = self.primary();
            return self.selections(value);
        }
        let star = self.bump();
        let mut pointer = self
            .nested(Self::place)
            .unwrap_or_else(|| self.missing_expression());
        if star.kind == T::Power {
            pointer = self.make(star.start + 1, ExprKind::Deref(Box::new(pointer)));
        }
        self.make(star.start, ExprKind::Deref(Box::new(pointer)))
    }

    /// Whether the last token asks for a value, so that this one does not begin a statement by right.
    pub(super) fn is_after_operator(&self) -> bool {
        let last = self.previous().kind;
        let is_infix = binary_operator(last).is_some() && !last.can_be_name();
        self.at > 0
            && (is_infix
                || matches!(
                    last,
                    T::Assign
                        | T::Comma
                        | T::OpenParen
                        | T::OpenBracket
                        | T::Not
                        | T::If
                        | T::While
                ))
    }

    pub(super) fn selections(&mut self, mut base: Expr) -> Expr {
        while !self.lost {
            let token = self.token();
            let is_cut_off = token.starts_line && self.brackets == 0;
            base = match token.kind {
                T::OpenBracket
                    if !is_cut_off && (self.box_length() == 0 || token.start == base.span.end) =>
                {
                    self.indices(base)
                }
                T::Dot => self.field(base),
                T::Arrow if self.is_field_arrow(self.at) => self.field(base),
                _ => break,
            };
        }
        base
    }

    pub(super) fn is_field_arrow(&self, index: usize) -> bool {
        let [before, arrow, after] =
            [index - 1, index, index + 1].map(|index| self.token_at(index));
        if !self.in_guard || self.brackets > 0 {
            return true;
        }
        let is_tight = before.end == arrow.start && arrow.end == after.start;
        is_tight
            && self.tight_arrow != Some(index)
            && (before.kind.can_be_name() || before.kind == T::CloseBracket)
            && after.kind.can_be_name()
    }

    fn field(&mut self, base: Expr) -> Expr {
        let operator = self.bump();
        let field = if self.kind().can_be_name() && !self.token().starts_line {
            self.name()
        } else {
            self.fail(self.expected(text!("the name of a field", "el nombre de un campo")));
            self.missing_name()
        };
        let start = base.span.start;
        if self.is(T::OpenParen) && self.token().start == field.span.end {
            return self.method_call(base, &field);
        }
        let (arrow, op_span) = (operator.kind == T::Arrow, self.span(operator));
        self.make(
            start,
            ExprKind::Field {
                base: Box::new(base),
                field: Box::new(field),
                arrow,
                op_span,
            },
        )
    }

    fn indices(&mut self, mut base: Expr) -> Expr {
        let (opener, start) = (self.bump(), base.span.start);
        self.brackets += 1;
        loop {
            let index = Box::new(self.operand(Precedence::Any));
            let is_last = self.lost || !self.is(T::Comma);
            if is_last {
                self.refuse_slice();
                self.close_bracket(opener);
            }
            base = self.make(
                start,
                ExprKind::Index {
                    base: Box::new(base),
                    index,
                },
            );
            if is_last || !self.eat(T::Comma) {
                break;
            }
        }
        self.brackets -= 1;
        base
    }

    /// The expressions between this bracket and the one that closes it.
    pub(super) fn bracketed(&mut self) -> Vec<Expr> {
        let opener: Token = self.bump();
        let mut items = Vec::new();
        self.brackets += 1;
        if !matches!(self.kind(), T::CloseParen | T::CloseBracket) {
            items.push(self.operand(Precedence::Any));
            while !self.lost && self.eat(T::Comma) {
                items.push(self.operand(Precedence::Any));
            }
        }
        self.brackets -= 1;
        self.close_bracket(opener);
        items
    }

    /// A name, or the call that it begins.
    pub(super) fn name_or_call(&mut self) -> ExprKind {
        let next = self.ahead(1);
        if next.kind == T::OpenParen && !(next.starts_line && self.brackets == 0) {
            ExprKind::Call(Box::new(Call {
                callee: self.name(),
                arguments: self.bracketed(),
            }))
        } else {
            let token = self.bump();
            ExprKind::Name(self.word(token))
        }
    }
}
