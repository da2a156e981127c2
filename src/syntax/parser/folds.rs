//! Folds, in each of their notations.
//!
//! `sum i in 1..n : a[i]`, `⟨Σ i : 1 ≤ i ≤ n : a[i]⟩`, `\sum_{i=1}^{n} a_i` and
//! `max{a[i] | 1 ≤ i ≤ n}` all become one kind of node.

use super::Parser;
use super::expressions::Precedence;
use super::fold_heads::Head;
use super::lookahead::MAX_LOOKAHEAD;
use super::notation::Notation;
use crate::syntax::ast::{Expr, ExprKind, Fold, FoldOp, Source};
use crate::syntax::lexer::fold_operator;
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;

#[derive(Clone, Copy)]
enum Form {
    /// `sum i in 1..n : a[i]`
    Plain,
    /// `⟨Σ i : 1 ≤ i ≤ n : a[i]⟩`
    Angled,
    /// `sum_{1 ≤ i ≤ n} a[i]`, with or without the `_`
    Subscripted,
    /// `\underset{1 ≤ i ≤ n}{\max} a[i]`, with the index of the operator
    Underset(usize),
    /// `max{a[i] | 1 ≤ i ≤ n}`, with the index of the bar
    Comprehension(usize),
}

impl Parser<'_> {
    /// Whether a fold starts anywhere from here to the end of the line.
    pub(super) fn line_has_fold(&self) -> bool {
        let mut indices = self.position..self.position + self.rest_of_line().len();
        indices.any(|index| self.fold_at(index).is_some())
    }

    /// The operator and the form of the fold that starts at token `index`, if one does.
    fn fold_at(&self, index: usize) -> Option<(FoldOp, Form)> {
        let first = self.token_at(index);
        let next = self.token_at(index + 1);
        if first.kind == T::Less || self.is_angle_bracket(first) {
            let op = match self.text(next) {
                "N" | "#" => FoldOp::Count,
                _ => fold_operator(&self.word(next))?,
            };
            let is_declared = matches!(self.token_at(index + 3).kind, T::Colon | T::Comma);
            return (self.is_variable(index + 2) && is_declared).then_some((op, Form::Angled));
        }
        if first.kind == T::Quantifier && self.text(first) == "\\underset" {
            let operator = self.past_brackets(index + 1)? + 1;
            let op = fold_operator(&self.word(self.token_at(operator)))?;
            return Some((op, Form::Underset(operator)));
        }
        let may_follow =
            next.kind.can_be_name() || matches!(next.kind, T::Subscript | T::OpenParen);
        if !may_follow || next.starts_line {
            return None;
        }
        let op = fold_operator(self.text(first)).or_else(|| fold_operator(&self.word(first)))?;
        let form = match next.kind {
            T::Subscript => Form::Subscripted,
            T::OpenParen if self.notation != Notation::Mathematics => return None,
            T::OpenParen if let Some(bar) = self.bar_of_comprehension(index + 1) => {
                Form::Comprehension(bar)
            }
            T::OpenParen if self.binder_at(index + 2) == Some(1) => Form::Subscripted,
            _ if self.binder_at(index + 1).is_some() => Form::Plain,
            _ => return None,
        };
        Some((op, form))
    }

    pub(super) fn is_angle_bracket(&self, token: Token) -> bool {
        token.kind == T::OpenParen
            && matches!(self.text(token), "⟨" | "〈" | "\u{2329}" | "\\langle")
    }

    /// The index of the bar or the colon directly inside the bracket at token `opener`.
    fn bar_of_comprehension(&self, opener: usize) -> Option<usize> {
        let mut depth = 0;
        for index in (opener..self.tokens.len()).take(MAX_LOOKAHEAD) {
            let token = self.tokens[index];
            depth += token.kind.depth_change();
            match token.kind {
                _ if depth == 0 => return None,
                T::Bar | T::Colon if depth == 1 => return Some(index),
                // These begin a fold of their own, which the colon belongs to.
                T::In | T::Member | T::Less if depth == 1 => return None,
                _ => {}
            }
        }
        None
    }

    /// The fold that starts here, if one does.
    pub(super) fn fold(&mut self) -> Option<Expr> {
        let (op, form) = self.fold_at(self.position)?;
        let start = self.token().start;
        let operator = match form {
            Form::Angled => self.ahead(1),
            Form::Underset(index) => self.token_at(index),
            Form::Plain | Form::Subscripted | Form::Comprehension(_) => self.token(),
        };
        let outer_notation = self.notation;
        let outer_variables = self.variables.len();
        self.notation = match form {
            Form::Subscripted | Form::Underset(_) => Notation::Mathematics,
            Form::Plain | Form::Angled | Form::Comprehension(_) => {
                outer_notation.max(Notation::Fold)
            }
        };
        let parts = self.nested(|parser| match form {
            Form::Plain => parser.plain_fold(),
            Form::Angled => parser.angled_fold(),
            Form::Subscripted | Form::Underset(_) => parser.subscripted_fold(op, form),
            Form::Comprehension(bar) => parser.comprehension(bar),
        });
        self.notation = outer_notation;
        self.variables.truncate(outer_variables);
        let kind = match parts {
            Some((head, term)) if !self.lost => ExprKind::Fold(Box::new(Fold {
                op,
                op_span: self.span(operator),
                binders: head.binders,
                filters: head.filters,
                term,
            })),
            _ => ExprKind::Error,
        };
        Some(self.make_expression(start, kind))
    }

    /// Reports a symbol such as `∀` that no variable with its range follows.
    pub(super) fn fail_on_lone_quantifier(&mut self) -> ExprKind {
        let symbol = self.bump();
        let symbol = self.text(symbol);
        let help = text!(
            "write `{symbol} i in 1..n : …`, or `⟨{symbol} i : 1 ≤ i ≤ n : …⟩`",
            "escribí `{symbol} i in 1..n : …`, o `⟨{symbol} i : 1 ≤ i ≤ n : …⟩`"
        );
        self.eat(T::Name);
        let diagnostic = self.expected(text!("`in` and a range", "`in` con un rango"));
        self.fail(diagnostic.with_help(help));
        ExprKind::Error
    }

    fn plain_fold(&mut self) -> (Head, Expr) {
        self.bump();
        let head = self.binders_and_filters();
        // On the slides, a range in braces needs no colon after it.
        let has_braces = self.text(self.previous()).ends_with('}');
        if has_braces && self.starts_expression() {
            return (head, self.inner_expression());
        }
        if !self.eat(T::Colon) {
            let help = text!(
                "the term comes after a colon, as in `sum i in 1..n : a[i]`",
                "el término va después de dos puntos, como en `sum i in 1..n : a[i]`"
            );
            self.fail(self.expected_code(":").with_help(help));
        }
        (head, self.inner_expression())
    }

    fn angled_fold(&mut self) -> (Head, Expr) {
        let opener = self.bump();
        self.bump();
        self.bracket_depth += 1;
        let variables = self.comma_separated(Self::fold_variable);
        self.expect(T::Colon, ":");
        let range = if self.is(T::Colon) {
            Vec::new()
        } else {
            self.comma_separated(Self::inner_expression)
        };
        self.expect(T::Colon, ":");
        let head = self.head_from_range(variables, range);
        let is_ascii = opener.kind == T::Less;
        self.open_angles += u32::from(is_ascii);
        let term = self.inner_expression();
        self.open_angles -= u32::from(is_ascii);
        self.bracket_depth -= 1;
        if is_ascii {
            self.expect(T::Greater, ">");
        } else {
            self.close_bracket(opener);
        }
        (head, term)
    }

    /// Whether this `>` closes a `<∀ …`, since no value follows it on its line.
    pub(super) fn closes_angle(&self) -> bool {
        let next = self.ahead(1);
        let is_infix_word = matches!(next.kind, T::Star | T::Div | T::Mod | T::To | T::Downto);
        let is_value = next.kind.starts_operand() || next.kind == T::Minus;
        let has_operand = is_value && !is_infix_word && !next.starts_line;
        self.open_angles > 0 && self.is(T::Greater) && !has_operand
    }

    fn subscripted_fold(&mut self, op: FoldOp, form: Form) -> (Head, Expr) {
        self.bump();
        self.eat(T::Subscript);
        let head = if self.is(T::OpenParen) {
            let opener = self.bump();
            self.bracket_depth += 1;
            let head = self.head_in_brackets();
            self.bracket_depth -= 1;
            self.close_bracket(opener);
            head
        } else {
            self.head_in_brackets()
        };
        if let Form::Underset(operator) = form
            && !self.lost
        {
            self.position = operator;
            self.bump();
            self.expect(T::CloseParen, "}");
        }
        let head = self.with_upper_limit(head);
        self.eat(T::Colon);
        // In `\sum_{i=1}^{n} a_i = 0`, as on paper, the sum is compared.
        let floor = match op {
            FoldOp::Forall | FoldOp::Exists | FoldOp::Count => Precedence::Any,
            FoldOp::Sum | FoldOp::Product | FoldOp::Min | FoldOp::Max => Precedence::Comparison,
        };
        let mut term = self.operand(floor);
        // Here square brackets only group.
        if let ExprKind::Array(items) = &mut term.kind
            && items.len() == 1
        {
            term.kind = ExprKind::Paren(Box::new(items.remove(0)));
        }
        (head, term)
    }

    /// Takes the `^{n}` that completes `_{i=1}`.
    fn with_upper_limit(&mut self, mut head: Head) -> Head {
        let Some(binder) = head.binders.first_mut() else {
            return head;
        };
        let Source::Each(first) = &binder.source else {
            return head;
        };
        let sign = self.token_at(self.index_at(binder.variable.span.end));
        if self.lost || sign.kind != T::Equal {
            return head;
        }
        if !self.eat(T::Power) {
            self.fail(self.expected(text!(
                "an upper limit such as `^{{n}}`",
                "un límite superior como `^{{n}}`"
            )));
            return head;
        }
        binder.source = Source::between(first.clone(), self.script());
        head
    }

    fn comprehension(&mut self, bar: usize) -> (Head, Expr) {
        self.bump();
        let opener = self.bump();
        self.bracket_depth += 1;
        // The head comes first, since the term's subscripts depend on its variables.
        let term_position = std::mem::replace(&mut self.position, bar + 1);
        let head = self.head_in_brackets();
        let end = std::mem::replace(&mut self.position, term_position);
        let term = self.inner_expression();
        if self.position != bar {
            self.fail_after_expression();
        }
        self.position = end;
        self.bracket_depth -= 1;
        self.close_bracket(opener);
        (head, term)
    }
}
