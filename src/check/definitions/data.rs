//! The problem's data: the names that a definition does not declare.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::cases::expressions_mut;
use crate::check::checker::Checker;
use crate::check::namespace::Space;
use crate::check::rewrite::rewrite;
use crate::check::{Definition, RoutineId};
use crate::diagnostic::Code;
use crate::syntax::ast::{Call, Expr, ExprKind};
use crate::text::Span;

/// A longer name is not read as an array with subscripts.
const LONGEST_SUBSCRIPTED_NAME: usize = 40;

#[derive(Clone, Debug)]
pub(super) struct Datum {
    pub name: SmolStr,
    /// The arrays that the name may be a cell of, longest first: `d` for `di`.
    arrays: Vec<SmolStr>,
    /// The first mention, which may be in a definition that this one calls.
    pub at: Span,
    /// Whether one of the arrays is the definition's own, so that a call need not give any.
    is_optional: bool,
}

impl Datum {
    /// The datum as a definition needs it where the names in `bound` are its own.
    fn seen_with(&self, bound: &[SmolStr]) -> Option<Datum> {
        if bound.contains(&self.name) {
            return None;
        }
        let has_array = self.arrays.iter().any(|array| bound.contains(array));
        Some(Datum {
            is_optional: self.is_optional || has_array,
            ..self.clone()
        })
    }
}

/// A call of a definition inside another.
struct Link {
    caller: RoutineId,
    callee: RoutineId,
    /// The caller's parameters and fold variables in sight at the call.
    bound: Vec<SmolStr>,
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
fn readings<'n>(name: &'n str, bound: &[SmolStr]) -> Vec<(&'n str, Vec<&'n str>)> {
    if name.len() > LONGEST_SUBSCRIPTED_NAME {
        return Vec::new();
    }
    let cuts = name.char_indices().rev().filter(|&(cut, _)| cut > 0);
    cuts.filter_map(|(cut, _)| Some((&name[..cut], subscripts(&name[cut..], bound)?)))
        .collect()
}

/// Adds `datum` unless one of its name is there, and tells whether it did.
fn add(data: &mut Vec<Datum>, datum: Datum) -> bool {
    let is_new = data.iter().all(|known| known.name != datum.name);
    if is_new {
        data.push(datum);
    }
    is_new
}

impl Checker {
    /// The data of `definition`, and those of the definitions that it calls.
    pub(super) fn data_needed_by(&mut self, definition: RoutineId) -> Vec<Datum> {
        let all = self.definitions.data.take();
        let all = all.unwrap_or_else(|| self.find_all_data());
        let data = all.get(&definition).cloned().unwrap_or_default();
        self.definitions.data = Some(all);
        data
    }

    fn find_all_data(&self) -> FxHashMap<RoutineId, Vec<Datum>> {
        let mut all = FxHashMap::default();
        let mut links = Vec::new();
        for definition in self.program.written_routines() {
            if self.program.is_definition(definition) {
                all.insert(definition, self.own_data(definition, &mut links));
            }
        }
        let mut has_grown = true;
        while has_grown {
            has_grown = false;
            for link in &links {
                let inherited = all[&link.callee].clone();
                let data = all.entry(link.caller).or_default();
                for datum in inherited {
                    if let Some(datum) = datum.seen_with(&link.bound) {
                        has_grown |= add(data, datum);
                    }
                }
            }
        }
        all
    }

    /// The data written in `definition`. Its calls of definitions are added to `links`.
    fn own_data(&self, definition: RoutineId, links: &mut Vec<Link>) -> Vec<Datum> {
        let Some(mut decl) = self.program.declaration(definition).cloned() else {
            return Vec::new();
        };
        let mut bound = decl
            .parameter_names()
            .map(|name| name.text.clone())
            .collect();
        let mut data = Vec::new();
        let mut visit = |expr: &mut Expr, bound: &[SmolStr]| {
            if let ExprKind::Call(call) = &expr.kind
                && let Some(callee) = self.definition_called(call, definition)
            {
                links.push(Link {
                    caller: definition,
                    callee,
                    bound: bound.to_vec(),
                });
            } else if let Some(datum) = self.datum_in(expr, bound) {
                add(&mut data, datum);
            }
            true
        };
        for expr in expressions_mut(&mut decl) {
            rewrite(expr, &mut bound, &mut visit);
        }
        data.sort_by_key(|datum| datum.at);
        data
    }

    fn datum_in(&self, expr: &Expr, bound: &[SmolStr]) -> Option<Datum> {
        let ExprKind::Name(name) = &expr.kind else {
            return None;
        };
        if self.is_of_an_enumeration(name, expr.span) {
            return None;
        }
        let arrays = readings(name, bound).into_iter();
        let datum = Datum {
            name: name.clone(),
            arrays: arrays.map(|(array, _)| array.into()).collect(),
            at: expr.span,
            is_optional: false,
        };
        datum.seen_with(bound)
    }

    /// Whether `name` is an enumeration or one of its constants, which mean the same at every call.
    fn is_of_an_enumeration(&self, name: &str, at: Span) -> bool {
        let home = self.program.home_at(at);
        let value = self.program.names.nearest(Space::Values, name, home);
        let ty = self.program.type_named(name, home);
        matches!(value, Some(Definition::Variant(..)))
            || ty.is_some_and(|def| self.program[def].is_enumeration())
    }

    /// A checked name for each datum of `definition`, as if written at `call`; none if some are
    /// missing there.
    pub(super) fn bind_data(&mut self, definition: RoutineId, call: &Call) -> Option<Vec<Expr>> {
        let at = call.callee.span;
        let mut names: Vec<SmolStr> = Vec::new();
        let mut missing = Vec::new();
        for datum in self.data_needed_by(definition) {
            let mut meanings = std::iter::once(&datum.name).chain(&datum.arrays);
            match meanings.find(|name| self.lookup_value(name).is_some()) {
                Some(name) if !names.contains(name) => names.push(name.clone()),
                None if !datum.is_optional => missing.push((datum.name, datum.at)),
                Some(_) | None => {}
            }
        }
        if !missing.is_empty() {
            missing.retain(|(name, _)| self.should_report(Code::UndefinedName, name, at));
            self.report_missing_data(&call.callee, &missing);
            return None;
        }
        let mut data = Vec::new();
        for name in names {
            let datum = self.new_expr(at, ExprKind::Name(name));
            self.infer(&datum);
            data.push(datum);
        }
        Some(data)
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
