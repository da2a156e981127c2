//! Subscripts whose meaning only the checker can tell.
//!
//! `di` is `d[i]` where the call has a `d` and no `di`. In `f(i, h) = f(i-1, h - h_i)`, the
//! parameter `h` is a number, so `h_i` indexes the `h` of the call. That datum is named `h[]`.

use smol_str::{SmolStr, format_smolstr};

use crate::check::Variable;
use crate::check::checker::{Checker, Site};
use crate::check::rewrite::rewrite;
use crate::check::walk::visit_expressions;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, RoutineDecl};
use crate::text::Span;

/// A longer name is not read as an array with subscripts.
const LONGEST_SUBSCRIPTED_NAME: usize = 40;

const ARRAY_MARK: &str = "[]";

/// The name of the datum that a parameter called `name` would hide.
pub(super) fn hidden_array(name: &str) -> SmolStr {
    format_smolstr!("{name}{ARRAY_MARK}")
}

/// The name of a datum as the user writes it.
pub(super) fn as_written(name: &str) -> &str {
    name.trim_end_matches(ARRAY_MARK)
}

impl Variable {
    /// The name in the source, which for the datum `h[]` is `h`.
    pub fn written_name(&self) -> &str {
        as_written(&self.name)
    }
}

/// The parameters of `decl` that can only be numbers.
pub(super) fn numeric_parameters(decl: &RoutineDecl) -> Vec<SmolStr> {
    let mut numbers = Vec::new();
    let Some(body) = &decl.body else {
        return numbers;
    };
    visit_expressions(body, &mut |expr| {
        let ExprKind::Binary { op, .. } = expr.kind else {
            return;
        };
        let has_integer = expr
            .children()
            .any(|side| matches!(side.kind, ExprKind::Int(_)));
        if has_integer || matches!(op, BinaryOp::Subtract | BinaryOp::Multiply) {
            for side in expr.children() {
                if let ExprKind::Name(name) = &side.kind {
                    numbers.push(name.clone());
                }
            }
        }
    });
    numbers.retain(|number| decl.parameter_names().any(|name| name.text == *number));
    numbers
}

/// Cuts `text` into the names in `bound` and numbers, if that can be done.
fn subscripts<'t>(text: &'t str, bound: &[SmolStr]) -> Option<Vec<&'t str>> {
    let mut pieces = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let names = bound.iter().filter(|name| rest.starts_with(name.as_str()));
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let length = names.map(SmolStr::len).max().unwrap_or(digits);
        if length == 0 {
            return None;
        }
        let (piece, after) = rest.split_at(length);
        pieces.push(piece);
        rest = after;
    }
    Some(pieces)
}

/// The ways to read `name` as an array and its subscripts, the longest array first.
pub(super) fn readings<'n>(name: &'n str, bound: &[SmolStr]) -> Vec<(&'n str, Vec<&'n str>)> {
    if name.len() > LONGEST_SUBSCRIPTED_NAME {
        return Vec::new();
    }
    let cuts = name.char_indices().rev().filter(|&(cut, _)| cut > 0);
    cuts.filter_map(|(cut, _)| Some((&name[..cut], subscripts(&name[cut..], bound)?)))
        .collect()
}

impl Checker {
    /// The datum that `base` stands for before an index, if a parameter has its name.
    pub fn array_hidden_by(&self, base: &Expr) -> Option<SmolStr> {
        let ExprKind::Name(name) = &base.kind else {
            return None;
        };
        if !matches!(self.scope.site, Site::Instance | Site::DefinitionAsWritten) {
            return None;
        }
        Some(hidden_array(name)).filter(|datum| self.scope.variables.contains_key(datum))
    }

    /// Turns `di` into `d[i]` wherever `declared` or `data` has a `d`, and neither has a `di`.
    pub(super) fn spell_out_subscripts(
        &mut self,
        expr: &mut Expr,
        declared: &[SmolStr],
        data: &[SmolStr],
    ) {
        rewrite(expr, &mut declared.to_vec(), &mut |part, bound| {
            let is_known = |name: &str| bound.iter().chain(data).any(|known| known == name);
            if let ExprKind::Name(name) = part.kind.clone()
                && !is_known(&name)
                && !self.is_of_an_enumeration(&name, part.span)
                && let Some((array, indices)) = readings(&name, bound)
                    .into_iter()
                    .find(|(array, _)| is_known(array))
            {
                *part = self.indexed(array, &indices, part.span);
            }
            true
        });
    }

    /// The cell that `array` and `indices` name, written together at `span`.
    fn indexed(&mut self, array: &str, indices: &[&str], span: Span) -> Expr {
        let mut end = span.start;
        let mut leaf = |checker: &mut Checker, text: &str| {
            let start = end;
            end = span.end.min(start + text.len() as u32);
            let piece = Span { start, end, ..span };
            // A name in decomposed Unicode is longer in the source than here.
            let is_exact = checker.program.sources.slice(span).is_ascii();
            let kind = match text.parse() {
                Ok(number) => ExprKind::Int(number),
                Err(_) => ExprKind::Name(text.into()),
            };
            checker.new_expr(if is_exact { piece } else { span }, kind)
        };
        let mut cell = leaf(self, array);
        for index in indices {
            let index = Box::new(leaf(self, index));
            let whole = span.at_start().to(index.span);
            let base = Box::new(cell);
            cell = self.new_expr(whole, ExprKind::Index { base, index });
        }
        cell
    }
}
