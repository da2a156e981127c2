//! The values that a fold's variable takes: `1..n`, `{0, 1, …, k}`, or what `0 ≤ i < n` implies.

use super::Parser;
use super::expressions::Precedence;
use super::fold_heads::Head;
use super::lookahead::MAX_LOOKAHEAD;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{BinaryOp, Binder, Expr, ExprKind, Name, Source};
use crate::syntax::token::TokenKind as T;
use crate::text;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Lower,
    Upper,
}

/// A comparison of a range, seen as a limit on the variable that is one of its operands.
struct Limit<'a> {
    mention: &'a Expr,
    value: &'a Expr,
    is_strict: bool,
}

/// One end of a variable's range.
struct Bound {
    value: Expr,
    is_strict: bool,
}

impl Source {
    /// The range from `from` to `to`, both included.
    pub(super) fn between(from: Expr, to: Expr) -> Source {
        Source::Range {
            from,
            to,
            excludes_from: false,
            excludes_to: false,
        }
    }
}

fn is_name(expr: &Expr, name: &Name) -> bool {
    matches!(&expr.without_parens().kind, ExprKind::Name(text) if *text == name.text)
}

fn mentions_any(expr: &Expr, names: &[Name]) -> bool {
    let mut is_mentioned = false;
    expr.walk(&mut |part| is_mentioned |= names.iter().any(|name| is_name(part, name)));
    is_mentioned
}

/// Adds the conditions that `&&` joins in `range` to `conditions`.
fn split_conjunction(range: Expr, conditions: &mut Vec<Expr>) {
    match range.kind {
        ExprKind::Binary {
            op: BinaryOp::And,
            left,
            right,
            ..
        } => {
            split_conjunction(*left, conditions);
            split_conjunction(*right, conditions);
        }
        ExprKind::Paren(inner) => split_conjunction(*inner, conditions),
        _ => conditions.push(range),
    }
}

/// The limit that `condition` puts on `side` of `variable`, if it puts one.
fn limit_in<'a>(condition: &'a Expr, variable: &Name, side: Side) -> Option<Limit<'a>> {
    let ExprKind::Binary {
        op, left, right, ..
    } = &condition.kind
    else {
        return None;
    };
    let (low, high) = match op {
        BinaryOp::Less | BinaryOp::LessEqual => (left, right),
        BinaryOp::Greater | BinaryOp::GreaterEqual => (right, left),
        _ => return None,
    };
    let (mention, value) = if side == Side::Lower {
        (high, low)
    } else {
        (low, high)
    };
    is_name(mention, variable).then_some(Limit {
        mention: mention.without_parens(),
        value,
        is_strict: matches!(op, BinaryOp::Less | BinaryOp::Greater),
    })
}

/// The limit on `side` of `open[index]` that follows from a limit on another of the `open`
/// variables, as `i < n` follows from `i < j < n`.
fn implied_limit<'a>(
    conditions: &'a [Expr],
    open: &[Name],
    mut index: usize,
    side: Side,
) -> Option<Limit<'a>> {
    let mut is_strict = false;
    for _ in open {
        let limits = || {
            let variable = &open[index];
            conditions
                .iter()
                .filter_map(move |condition| limit_in(condition, variable, side))
        };
        if let Some(mut limit) = limits().find(|limit| !mentions_any(limit.value, open)) {
            limit.is_strict |= is_strict;
            return Some(limit);
        }
        let (next, limit) = limits().find_map(|limit| {
            let next = open.iter().position(|other| is_name(limit.value, other))?;
            Some((next, limit))
        })?;
        is_strict |= limit.is_strict;
        index = next;
    }
    None
}

/// An expression as a name or a text plus a number, which is enough to compare two items of a list.
fn split_offset<'a>(expr: &Expr, text: &'a str) -> (&'a str, i64) {
    match &expr.without_parens().kind {
        ExprKind::Int(value) => ("", *value),
        ExprKind::Unary { operand, .. } if let ExprKind::Int(value) = operand.kind => ("", -value),
        ExprKind::Binary {
            op: op @ (BinaryOp::Add | BinaryOp::Subtract),
            left,
            right,
            ..
        } if let ExprKind::Int(value) = right.kind => {
            let (base, offset) = split_offset(left, text);
            let change = if *op == BinaryOp::Add { value } else { -value };
            (base, offset.saturating_add(change))
        }
        _ => (&text[expr.span.range()], 0),
    }
}

impl Parser<'_> {
    /// A range with dots, in any brackets or none; or values in braces; or a collection.
    pub(super) fn source(&mut self) -> Source {
        let opener = self.token();
        let is_brace = self.is(T::OpenParen) && self.text(opener).ends_with('{');
        let is_bracket = matches!(self.kind(), T::OpenParen | T::OpenBracket);
        if is_bracket && self.has_dots(self.position + 1) {
            return self.range_in_brackets();
        }
        if is_brace {
            let items = ExprKind::Array(self.bracketed());
            return Source::Each(self.make_expression(opener.start, items));
        }
        let first = self.operand(Precedence::Comparison);
        if self.is_at_dots() || (self.is(T::Comma) && self.has_listed_dots()) {
            self.range_from(first)
        } else {
            Source::Each(first)
        }
    }

    fn is_at_dots(&self) -> bool {
        matches!(self.kind(), T::DotDot | T::Ellipsis)
    }

    /// Whether there are dots from token `first` to the bracket that closes around it.
    fn has_dots(&self, first: usize) -> bool {
        let mut depth = 0;
        for token in self.tokens[first..].iter().take(MAX_LOOKAHEAD) {
            depth += token.kind.depth_change();
            match token.kind {
                _ if depth < 0 => return false,
                T::In | T::Member if depth == 0 => return false,
                T::DotDot | T::Ellipsis if depth == 0 => return true,
                _ => {}
            }
        }
        false
    }

    /// Whether the comma here begins the `, 1, …, k` of a list, rather than a filter.
    fn has_listed_dots(&self) -> bool {
        let later = self.tokens[self.position..].iter().take(MAX_LOOKAHEAD);
        let mut kinds = later.map(|token| token.kind);
        let mark = kinds.find(|&kind| {
            let is_end = matches!(kind, T::Colon | T::CloseParen | T::In | T::Member);
            is_end || kind.is_comparison() || matches!(kind, T::DotDot | T::Ellipsis)
        });
        matches!(mark, Some(T::DotDot | T::Ellipsis))
    }

    fn range_in_brackets(&mut self) -> Source {
        let opener = self.bump();
        self.bracket_depth += 1;
        let first = self.inner_expression();
        let mut range = self.range_from(first);
        self.bracket_depth -= 1;
        let is_half_open = opener.kind == T::OpenBracket && self.eat(T::CloseParen);
        if let Source::Range { excludes_to, .. } = &mut range {
            *excludes_to = is_half_open;
        }
        if !is_half_open {
            self.close_bracket(opener);
        }
        range
    }

    /// The rest of `first..last` or of `first, second, …, last`.
    fn range_from(&mut self, first: Expr) -> Source {
        let mut second = None;
        while !self.lost && self.eat(T::Comma) && !self.is_at_dots() {
            let item = self.operand(Precedence::Comparison);
            second = second.or(Some(item));
        }
        if !self.eat_any(&[T::DotDot, T::Ellipsis]) {
            self.fail(self.expected_code(".."));
        }
        let is_list = self.eat(T::Comma);
        let mut last = self.operand(Precedence::Comparison);
        while is_list && !self.lost && self.is(T::Comma) && self.ends_list() {
            self.bump();
            last = self.operand(Precedence::Comparison);
        }
        match second.map_or(1, |second| self.step_between(&first, &second)) {
            -1 => Source::between(last, first),
            _ => Source::between(first, last),
        }
    }

    /// Whether only values, and no filter, come between this comma and a closing bracket.
    fn ends_list(&self) -> bool {
        let later = self.tokens[self.position..].iter().take(MAX_LOOKAHEAD);
        let mut kinds = later.map(|token| token.kind);
        let is_part_of_value =
            |kind: T| matches!(kind, T::Comma | T::Name | T::Int | T::Plus | T::Minus);
        matches!(
            kinds.find(|&kind| !is_part_of_value(kind)),
            Some(T::CloseParen | T::CloseBracket)
        )
    }

    /// The step from the first item of a list to the second, which is reported unless it is one.
    fn step_between(&mut self, first: &Expr, second: &Expr) -> i64 {
        let (first_base, first_offset) = split_offset(first, &self.source.text);
        let (second_base, second_offset) = split_offset(second, &self.source.text);
        let step = second_offset.saturating_sub(first_offset);
        if first_base != second_base || !matches!(step, 1 | -1) {
            let message = text!(
                "a range goes one by one; for other steps add a filter, as in `i mod 2 = 0`",
                "un rango avanza de a uno; para otros saltos agregá un filtro, como `i mod 2 = 0`"
            );
            self.fail(Diagnostic::error(Code::Syntax, second.span, message));
        }
        step
    }

    /// Finds the source of each of `variables` in `range`. The rest of the range is the filters.
    pub(super) fn head_from_range(&mut self, variables: Vec<Name>, range: Vec<Expr>) -> Head {
        let mut head = Head::default();
        for part in range {
            split_conjunction(part, &mut head.filters);
        }
        for (index, variable) in variables.iter().enumerate() {
            if self.lost {
                break;
            }
            let open = &variables[index..];
            let mut mentions = Vec::new();
            let source = self
                .take_collection(&mut head.filters, open, &mut mentions)
                .or_else(|| self.take_range(&mut head.filters, open, &mut mentions));
            mentions.retain(|mention| mention.span != variable.span);
            mentions.dedup_by_key(|mention| mention.span);
            head.binders.extend(source.map(|source| Binder {
                variable: variable.clone(),
                source,
                mentions,
            }));
        }
        head
    }

    /// Takes `x ∈ s` out of `conditions`, for the first of the `open` variables.
    fn take_collection(
        &mut self,
        conditions: &mut Vec<Expr>,
        open: &[Name],
        mentions: &mut Vec<Name>,
    ) -> Option<Source> {
        let (index, element, collection) =
            conditions
                .iter()
                .enumerate()
                .find_map(|(index, condition)| {
                    let ExprKind::Call(call) = &condition.kind else {
                        return None;
                    };
                    let [element, collection] = &call.arguments[..] else {
                        return None;
                    };
                    let is_source = is_name(element, &open[0]) && !mentions_any(collection, open);
                    (call.callee.text == "member" && is_source)
                        .then_some((index, element, collection))
                })?;
        mentions.push(mention(element, &open[0]));
        let source = Source::Each(collection.clone());
        conditions.remove(index);
        Some(source)
    }

    fn take_range(
        &mut self,
        conditions: &mut Vec<Expr>,
        open: &[Name],
        mentions: &mut Vec<Name>,
    ) -> Option<Source> {
        let from = self.take_bound(conditions, open, Side::Lower, mentions)?;
        let to = self.take_bound(conditions, open, Side::Upper, mentions)?;
        Some(Source::Range {
            from: from.value,
            to: to.value,
            excludes_from: from.is_strict,
            excludes_to: to.is_strict,
        })
    }

    /// Finds a bound on `side` of the first of the `open` variables. A condition that says just
    /// that is taken out of `conditions`.
    fn take_bound(
        &mut self,
        conditions: &mut Vec<Expr>,
        open: &[Name],
        side: Side,
        mentions: &mut Vec<Name>,
    ) -> Option<Bound> {
        let Some(limit) = implied_limit(conditions, open, 0, side) else {
            self.fail_on_unbounded(&open[0], side);
            return None;
        };
        let bound = Bound {
            value: self.copy_of(limit.value),
            is_strict: limit.is_strict,
        };
        if is_name(limit.mention, &open[0]) {
            mentions.push(mention(limit.mention, &open[0]));
            let used = limit.value.id;
            conditions.retain(|condition| condition.children().all(|operand| operand.id != used));
        }
        Some(bound)
    }

    fn fail_on_unbounded(&mut self, variable: &Name, side: Side) {
        let name = &variable.text;
        let message = match side {
            Side::Lower => text!(
                "the range gives `{name}` no lower bound",
                "el rango no le da una cota inferior a `{name}`"
            ),
            Side::Upper => text!(
                "the range gives `{name}` no upper bound",
                "el rango no le da una cota superior a `{name}`"
            ),
        };
        let help = text!(
            "bound it on both sides, as in `0 ≤ {name} < n`",
            "acotala de los dos lados, como en `0 ≤ {name} < n`"
        );
        self.fail(Diagnostic::error(Code::Syntax, variable.span, message).with_help(help));
    }
}

/// `expr`, which is just `variable`, as a name.
fn mention(expr: &Expr, variable: &Name) -> Name {
    let expr = expr.without_parens();
    Name {
        id: expr.id,
        span: expr.span,
        text: variable.text.clone(),
    }
}
