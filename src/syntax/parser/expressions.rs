//! Operators, by precedence climbing.

use super::Parser;
use super::cursor::Checkpoint;
use super::fixes::safe_if;
use super::notation::Notation;
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::MAX_EXPRESSION_DEPTH;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, UnaryOp};
use crate::syntax::lexer::literal::unquote;
use crate::syntax::token::TokenKind as T;
use crate::text;
use crate::text::{Edit, Span};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Any,
    Implication,
    Or,
    And,
    Comparison,
    MinMax,
    Sum,
    Product,
    Power,
}

fn precedence(op: BinaryOp) -> Precedence {
    use BinaryOp as B;
    match op {
        B::Implies => Precedence::Implication,
        B::Or => Precedence::Or,
        B::And => Precedence::And,
        B::Equal | B::NotEqual | B::Less | B::LessEqual | B::Greater | B::GreaterEqual => {
            Precedence::Comparison
        }
        B::Min | B::Max => Precedence::MinMax,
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

    /// An expression in brackets, which counts against the limit on nesting.
    pub(super) fn inner_expression(&mut self) -> Expr {
        self.operand(Precedence::Any)
    }

    /// An expression that an arrow may end.
    pub(super) fn guard_expression(&mut self) -> Expr {
        let before = self.checkpoint();
        self.in_guard = true;
        let mut guard = self.expression();
        if let Some(arrow) = self.arrow_taken_for_field(&guard, before.position) {
            guard = self.guard_with_other_arrow(&before, arrow);
            self.report_tight_arrow(arrow);
        } else if self.may_be_field_after_parenthesis() {
            // In `if (p->next)->v = 0 -> …`, a later arrow ends the guard.
            guard = self.guard_with_other_arrow(&before, self.position);
            if self.lost || !self.is(T::Arrow) {
                self.rewind(&before);
                guard = self.expression();
            }
        }
        self.in_guard = false;
        guard
    }

    /// The guard at `start` again, with the other meaning for the arrow at token `arrow`.
    fn guard_with_other_arrow(&mut self, start: &Checkpoint, arrow: usize) -> Expr {
        self.rewind(start);
        self.misspaced_arrow = Some(arrow);
        let guard = self.expression();
        self.misspaced_arrow = None;
        guard
    }

    fn may_be_field_after_parenthesis(&self) -> bool {
        !self.lost
            && self.is(T::Arrow)
            && self.previous().kind == T::CloseParen
            && self.is_tight_arrow(self.position)
    }

    fn report_tight_arrow(&mut self, arrow: usize) {
        let span = self.span(self.token_at(arrow));
        let spaced = format!(" {} ", self.source.slice(span));
        let message = text!(
            "a guard's arrow needs spaces around it: between two names it takes a field",
            "la flecha de una guarda lleva espacios alrededor: \
             entre dos nombres accede a un campo"
        );
        let title = text!("add the spaces", "agregar los espacios");
        let diagnostic = Diagnostic::error(Code::Syntax, span, message);
        self.report(diagnostic.with_fix(title, [Edit::replace(span, spaced)]));
    }

    /// In `i < n->i := 0`, whose guard starts at token `first`, the arrow that was meant to end it.
    fn arrow_taken_for_field(&self, guard: &Expr, first: usize) -> Option<usize> {
        let is_test = |op: BinaryOp| precedence(op) <= Precedence::Comparison;
        let is_condition = matches!(guard.kind, ExprKind::Binary { op, .. } if is_test(op));
        if !is_condition || !self.is(T::Assign) || self.lost || self.gave_up {
            return None;
        }
        let last_test = (first..self.position)
            .rfind(|&index| binary_operator(self.tokens[index].kind).is_some_and(is_test))?;
        (last_test..self.position).find(|&index| self.tokens[index].kind == T::Arrow)
    }

    pub(super) fn make_expression(&mut self, start: u32, kind: ExprKind) -> Expr {
        let mut expr = Expr {
            id: self.new_node(),
            span: self.span_from(start),
            kind,
        };
        let slot = |expr: &Expr| (expr.id.index - self.first_node) as usize;
        let child_heights = expr
            .children()
            .map(|child| self.output.heights[slot(child)]);
        let height = 1 + child_heights.max().unwrap_or(0);
        if usize::from(height) > MAX_EXPRESSION_DEPTH {
            self.give_up_on_expression();
            expr.kind = ExprKind::Error;
        } else {
            let slot = slot(&expr);
            self.output.heights[slot] = height;
        }
        expr
    }

    /// A copy of `expr` for a second place in the tree. Copies of copies grow fast, so their size
    /// is limited.
    pub(super) fn copy_of(&mut self, expr: &Expr) -> Expr {
        if self.copy_budget == 0 {
            self.give_up_on_expression();
            return self.missing_expression();
        }
        let height = self.output.heights[(expr.id.index - self.first_node) as usize];
        let first_slot = self.output.heights.len();
        let mut copy = expr.clone();
        copy.renumber(&mut || self.new_node());
        self.output.heights[(copy.id.index - self.first_node) as usize] = height;
        let size = self.output.heights.len() - first_slot;
        self.copy_budget = self.copy_budget.saturating_sub(size);
        copy
    }

    pub(super) fn missing_expression(&mut self) -> Expr {
        Expr {
            id: self.new_node(),
            span: self.insertion_point(),
            kind: ExprKind::Error,
        }
    }

    pub(super) fn operand(&mut self, floor: Precedence) -> Expr {
        self.nested(|parser| parser.tighter_than(floor))
            .unwrap_or_else(|| self.missing_expression())
    }

    /// An expression whose operators all bind more tightly than `floor`.
    fn tighter_than(&mut self, floor: Precedence) -> Expr {
        let mut left = self.prefixed(floor);
        loop {
            if self.is_at_membership() && Precedence::Comparison > floor {
                left = self.membership(left);
            } else if let Some((op, length)) = self.operator()
                && precedence(op) > floor
            {
                left = self.infix(left, op, length);
            } else {
                return left;
            }
        }
    }

    /// Takes the operator that `length` tokens spell here, and its right operand.
    fn infix(&mut self, left: Expr, op: BinaryOp, length: usize) -> Expr {
        let op_span = self.span_over(self.token(), self.ahead(length - 1));
        let is_misspelt = length > 1 || matches!(self.kind(), T::Unknown | T::Implies);
        if is_misspelt && op != BinaryOp::Implies {
            // `=>` may be an implication, and `|` the bar of an absolute value.
            let is_certain = !matches!(op, BinaryOp::GreaterEqual | BinaryOp::Or);
            self.report(safe_if(
                is_certain,
                self.misspelt(Code::Syntax, op_span, op.symbol()),
            ));
        }
        self.position += length;
        // Powers and implications group to the right.
        let right = self.operand(match op {
            BinaryOp::Power => Precedence::Product,
            BinaryOp::Implies => Precedence::Any,
            _ => precedence(op),
        });
        if op.is_comparison() && self.notation != Notation::Code {
            return self.chained(left, op, op_span, right);
        }
        self.binary(left, op, op_span, right)
    }

    pub(super) fn binary(&mut self, left: Expr, op: BinaryOp, op_span: Span, right: Expr) -> Expr {
        let start = left.span.start;
        if let ExprKind::Binary {
            op: first,
            right: middle,
            ..
        } = &left.kind
            && first.is_comparison()
            && op.is_comparison()
        {
            self.report_chain(middle.span, op_span);
            return self.make_expression(start, ExprKind::Error);
        }
        let kind = ExprKind::Binary {
            op,
            op_span,
            left: Box::new(left),
            right: Box::new(right),
        };
        self.make_expression(start, kind)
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
        if self.notation != Notation::Code && !self.lost {
            if self.closes_angle() {
                return None;
            }
            if let Some(implication) = self.implication() {
                return Some(implication);
            }
        }
        let token = self.token();
        let op = binary_operator(token.kind).or_else(|| self.operator_in_double_quotes());
        if self.lost
            || (op.is_none() && token.kind != T::Unknown)
            || self.operator_starts_statement()
        {
            return None;
        }
        if self.is_pair(T::Plus, T::Plus) {
            if !token.starts_line {
                self.fail_on_double_plus();
            }
            return None;
        }
        self.misspelt_operator().or(op.map(|op| (op, 1)))
    }

    /// Whether this token, which could be an infix operator, begins the next statement or guard.
    fn operator_starts_statement(&self) -> bool {
        let token = self.token();
        let is_on_new_line = token.starts_line && self.bracket_depth == 0;
        match token.kind {
            T::Star | T::Power => is_on_new_line || (token.starts_line && self.starts_assignment()),
            // In `x := 1 max := 2` the word is the next statement's target.
            T::Min | T::Max => is_on_new_line || self.starts_assignment(),
            T::Div | T::Mod => self.starts_assignment(),
            T::Minus => token.starts_line && (self.starts_step() || self.starts_negative_guard()),
            _ => false,
        }
    }

    /// `"div"` and `"mod"`, which anywhere but after a value are strings.
    fn operator_in_double_quotes(&self) -> Option<BinaryOp> {
        if !self.is(T::String) {
            return None;
        }
        match unquote(self.text(self.token())).ok()?.as_str() {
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
            // Before a Boolean, `=!` is a comparison with its negation.
            T::Equal
                if self.is_pair(T::Equal, T::Not)
                    && matches!(
                        self.ahead(2).kind,
                        T::Int | T::Real | T::Char | T::String | T::Null
                    ) =>
            {
                (BinaryOp::NotEqual, 2)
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
            _ if let Some(fold) = self.fold() => return self.raised(fold),
            T::Not => (UnaryOp::Not, floor.max(Precedence::And)),
            T::Minus => (UnaryOp::Negate, Precedence::Product),
            T::Plus if self.ahead(1).kind == T::Infinity => {
                self.bump();
                return self.place();
            }
            _ => {
                let base = self.place();
                return self.raised(base);
            }
        };
        let start = self.bump().start;
        let operand = Box::new(self.operand(floor));
        self.make_expression(start, ExprKind::Unary { op, operand })
    }
}
