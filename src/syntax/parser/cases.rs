//! The cases of a definition, each with its value and its guard in either order.

use super::Parser;
use super::case_words::implied_before;
use super::rows::{Row, is_case_word, outermost, without_separators};
use super::spelling::resembles;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind};
use crate::syntax::token::{Token, TokenKind as T};
use crate::text;
use crate::text::Span;

pub(super) struct Case {
    pub guard: Guard,
    pub value: Expr,
    pub span: Span,
}

pub(super) enum Guard {
    Missing,
    /// `otherwise`, or its like.
    Otherwise(Span),
    Condition(Expr),
}

fn position_of(tokens: &[Token], kind: T) -> Option<usize> {
    let mut marks =
        outermost(tokens).take_while(|(_, token)| token.kind != T::Colon || kind == T::Then);
    marks
        .find(|(_, token)| token.kind == kind)
        .map(|(index, _)| index)
}

/// Marks the `=>` or the `=` that ends each guard, if the cases are written so.
fn mark_arrows(rows: &mut [Row]) {
    let [first, .., last] = &*rows else {
        return;
    };
    let has_arrow = [T::Then, T::Implies]
        .iter()
        .any(|&kind| position_of(&first.head, kind).is_some());
    let is_guard_first = first.tail.is_empty() && has_arrow;
    let is_as_in_haskell =
        matches!(last.head[..], [word, sign, ..] if word.kind == T::Else && sign.kind == T::Equal);
    for row in rows.iter_mut().filter(|row| row.tail.is_empty()) {
        let arrow = if is_as_in_haskell {
            let signs = outermost(&row.head).filter(|(_, token)| token.kind == T::Equal);
            signs.last().map(|(index, _)| index)
        } else if is_guard_first && position_of(&row.head, T::Then).is_none() {
            position_of(&row.head, T::Implies)
        } else {
            None
        };
        if let Some(index) = arrow {
            row.head[index].kind = T::Then;
        }
    }
}

fn has_guard_first(row: &Row) -> bool {
    let has_arrow = position_of(&row.head, T::Then).is_some();
    row.tail.is_empty() && (is_case_word(row.first().kind) || has_arrow)
}

/// Whether `row` is a condition and then a value, with nothing between them.
fn lacks_arrow(row: &Row) -> bool {
    let later = outermost(&row.head).skip_while(|(_, token)| !token.kind.is_comparison());
    let mut names = later.filter(|(_, token)| token.kind == T::Name || token.kind.is_literal());
    row.tail.is_empty() && names.any(|(index, _)| row.head[index - 1].kind.ends_value())
}

fn is_number(expr: &Expr) -> bool {
    matches!(
        expr.without_parens().kind,
        ExprKind::Int(_) | ExprKind::Infinity
    )
}

fn is_condition(expr: &Expr) -> bool {
    let is_test = |op: BinaryOp| op.is_comparison() || matches!(op, BinaryOp::And | BinaryOp::Or);
    matches!(expr.without_parens().kind, ExprKind::Binary { op, .. } if is_test(op))
}

/// Swaps values and guards where, as in `0 -> i = 0`, only the other order makes sense.
fn put_in_order(cases: &mut [Case]) {
    let is_numeric = |case: &Case| match &case.guard {
        Guard::Condition(guard) => is_number(guard) || is_number(&case.value),
        Guard::Missing | Guard::Otherwise(_) => is_number(&case.value),
    };
    // A number shows that the values are no conditions.
    let has_number = cases.iter().any(is_numeric);
    for case in cases.iter_mut().filter(|_| has_number) {
        if let Guard::Condition(guard) = &mut case.guard
            && is_condition(&case.value)
            && !is_condition(guard)
        {
            std::mem::swap(guard, &mut case.value);
        }
    }
}

impl Parser<'_> {
    pub(super) fn cases(&mut self, body: Vec<Token>) -> Vec<Case> {
        let mut body = self.settle_words(body);
        let opener = take_opener(&mut body);
        let is_closed = opener.is_none() || take_closer(&mut body);
        let mut rows = self.rows(&body);
        mark_arrows(&mut rows);
        let failures = self.failure_count;
        let has_arrows = rows.iter().any(has_guard_first);
        let mut cases: Vec<Case> = rows
            .iter()
            .map(|row| {
                self.case(
                    row,
                    has_guard_first(row) || (has_arrows && lacks_arrow(row)),
                )
            })
            .collect();
        if let Some(opener) = opener.filter(|_| !is_closed && failures == self.failure_count) {
            let bracket = self.quote(opener);
            let message = text!(
                "this `{bracket}` is not closed",
                "este `{bracket}` quedó sin cerrar"
            );
            self.report(Diagnostic::error(Code::Syntax, self.span(opener), message));
        }
        put_in_order(&mut cases);
        cases
    }

    fn case(&mut self, row: &Row, is_guard_first: bool) -> Case {
        let span = self.span_over(row.first(), row.last());
        let mut tokens = row.head.clone();
        if !row.tail.is_empty() {
            tokens.truncate(without_separators(&row.head).len());
            tokens.extend(&row.tail);
        } else if let Some(gap) = self.gap_before_guard(&tokens).filter(|_| !is_guard_first) {
            tokens.insert(gap, implied_before(tokens[gap], T::Comma));
        }
        while tokens.len() > 1
            && tokens
                .pop_if(|last| matches!(last.kind, T::Comma | T::Dot))
                .is_some()
        {}
        let (mut guard, mut value) = self.within(tokens, |parser| {
            let parts = if is_guard_first {
                parser.guard_and_value()
            } else {
                parser.value_and_guard()
            };
            if !parser.is(T::EndOfText) {
                parser.fail_after_case();
            }
            parts
        });
        if self.lost {
            self.output.garbled.push(span);
            guard = Guard::Condition(self.error_at(span));
            value = self.error_at(span);
            self.lost = false;
        }
        Case { guard, value, span }
    }

    pub(super) fn error_at(&mut self, span: Span) -> Expr {
        Expr {
            id: self.new_node(),
            span,
            kind: ExprKind::Error,
        }
    }

    fn is_wide_gap(&self, before: Token, after: Token) -> bool {
        let gap = self
            .source
            .text
            .get(before.end as usize..after.start as usize);
        gap.is_some_and(|gap| gap.contains('\t') || gap.chars().count() > 1)
    }

    /// The index of the guard in `x    (i > 0)` or `1    -k < 0`, which without the gap would
    /// continue the value.
    fn gap_before_guard(&self, tokens: &[Token]) -> Option<usize> {
        let mut gap = None;
        for (index, token) in outermost(tokens).skip(1) {
            let before = tokens[index - 1];
            let is_doubtful = match token.kind {
                T::Comma => return None,
                kind if kind.is_comparison() => return gap,
                T::Minus | T::Min | T::Max => tokens
                    .get(index + 1)
                    .is_some_and(|next| token.touches(*next)),
                kind => kind.starts_operand(),
            };
            if is_doubtful
                && before.kind.ends_value()
                && !token.starts_line
                && self.is_wide_gap(before, token)
            {
                gap = Some(index);
            }
        }
        gap.filter(|&index| {
            tokens[index..]
                .iter()
                .any(|token| token.kind.is_comparison())
        })
    }

    fn guard_and_value(&mut self) -> (Guard, Expr) {
        let guard = self.case_guard(self.line_has(T::Then));
        while !self.lost && self.eat_any(&[T::Then, T::Colon, T::Comma, T::Implies]) {}
        if self.is(T::EndOfText) {
            let message = text!("this case has no value", "a este caso le falta el valor");
            let help = text!(
                "a case is written `value if guard`, or `guard -> value`",
                "un caso se escribe `valor si guarda`, o `guarda -> valor`"
            );
            let span = self.span_from(self.tokens[0].start);
            self.fail(Diagnostic::error(Code::Syntax, span, message).with_help(help));
        }
        (guard, self.expression())
    }

    fn value_and_guard(&mut self) -> (Guard, Expr) {
        let value = self.expression();
        let follows_gap = self.is_wide_gap(self.previous(), self.token());
        let has_comparison = self
            .rest_of_line()
            .iter()
            .any(|token| token.kind.is_comparison());
        let starts_guard = match self.kind() {
            T::Comma | T::Colon | T::When | T::Else => true,
            _ if self.line_has(T::When) || self.line_has(T::Else) => false,
            _ => self.starts_expression() && (follows_gap || has_comparison),
        };
        if self.lost || !starts_guard {
            return (Guard::Missing, value);
        }
        while self.eat_any(&[T::Comma, T::Colon]) {}
        (self.case_guard(true), value)
    }

    /// A guard with its word, if it has one. Commas in it mean "and" if `takes_commas`.
    fn case_guard(&mut self, takes_commas: bool) -> Guard {
        // LaTeX may give the word a column of its own.
        while self.eat_any(&[T::When, T::Comma]) {}
        let is_misspelt = self.is(T::Name) && resembles(self.text(self.token()), "otherwise");
        if is_misspelt {
            self.report(self.misspelt(Code::Syntax, self.current_span(), "otherwise"));
        }
        if is_misspelt || self.is(T::Else) {
            let word = self.bump();
            return Guard::Otherwise(self.span(word));
        }
        if matches!(self.kind(), T::EndOfText | T::Then) {
            self.fail(self.expected(text!("a guard", "una guarda")));
        }
        let mut guard = self.expression();
        while takes_commas && !self.lost && self.is(T::Comma) {
            let comma = self.bump();
            if !matches!(self.kind(), T::Then | T::Comma) {
                let more = self.expression();
                guard = self.binary(guard, BinaryOp::And, self.span(comma), more);
            }
        }
        Guard::Condition(guard)
    }

    fn fail_after_case(&mut self) {
        let is_bracket = matches!(self.kind(), T::CloseParen | T::CloseBracket);
        if self.is(T::Assign) {
            self.fail(self.misspelt(Code::Syntax, self.current_span(), "="));
        } else if is_bracket || self.starts_expression() {
            self.fail_after_expression();
        } else {
            self.fail(self.expected(text!("the end of the case", "el final del caso")));
        }
    }
}

/// Removes the bracket that opens before the first case, if it encloses the cases.
fn take_opener(body: &mut Vec<Token>) -> Option<Token> {
    let opener = *body.first().filter(|first| first.kind.depth_change() > 0)?;
    let length = outermost(body)
        .nth(1)
        .map_or(body.len(), |(index, _)| index);
    let inside = &body[1..length];
    let has_case_word = inside.iter().any(|token| is_case_word(token.kind));
    let is_whole = without_separators(body).len() == length && opener.kind == T::OpenParen;
    let is_divided = inside
        .iter()
        .any(|token| token.starts_line || token.kind == T::Bar);
    (has_case_word || (is_whole && is_divided)).then(|| body.remove(0))
}

/// Removes the bracket that closes after the last case, and tells whether there was one.
fn take_closer(body: &mut Vec<Token>) -> bool {
    body.truncate(without_separators(body).len());
    let is_mark = |token: &Token| token.starts_line || token.kind == T::CaseMark;
    let last_line = &body[body.iter().rposition(is_mark).unwrap_or(0)..];
    let depth = |tokens: &[Token]| {
        tokens
            .iter()
            .map(|token| token.kind.depth_change())
            .sum::<i32>()
    };
    let has_spare = depth(body) < 0 || depth(last_line) < 0;
    has_spare && body.pop_if(|last| last.kind.depth_change() < 0).is_some()
}
