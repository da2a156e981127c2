//! The problem's data: the names that a definition does not declare.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::cases::expressions_mut;
use super::subscripts::{as_written, hidden_array, numeric_parameters, readings};
use crate::check::checker::Checker;
use crate::check::namespace::Space;
use crate::check::rewrite::rewrite;
use crate::check::{Definition, RoutineId, Ty};
use crate::diagnostic::Code;
use crate::syntax::ast::{Call, Expr, ExprKind};
use crate::text::Span;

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
        let numbers = numeric_parameters(&decl);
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
            } else if let Some(datum) = self.datum_in(expr, bound, &numbers) {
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

    /// The datum that `expr` itself needs. `numbers` are the parameters that cannot be indexed.
    fn datum_in(&self, expr: &Expr, bound: &[SmolStr], numbers: &[SmolStr]) -> Option<Datum> {
        let is_number = |name: &str| numbers.iter().any(|number| number == name);
        let mut datum = Datum {
            name: SmolStr::default(),
            arrays: Vec::new(),
            at: expr.span,
            is_optional: false,
        };
        if let ExprKind::Index { base, .. } = &expr.kind
            && let ExprKind::Name(name) = &base.kind
            && is_number(name)
        {
            datum.name = hidden_array(name);
            datum.at = base.span;
            return Some(datum);
        }
        let ExprKind::Name(name) = &expr.kind else {
            return None;
        };
        if self.is_of_an_enumeration(name, expr.span) {
            return None;
        }
        datum.name = name.clone();
        for (array, _) in readings(name, bound) {
            datum.arrays.push(if is_number(array) {
                hidden_array(array)
            } else {
                array.into()
            });
        }
        datum.seen_with(bound)
    }

    /// Whether `name` is an enumeration or one of its constants, which mean the same at every call.
    pub(super) fn is_of_an_enumeration(&self, name: &str, at: Span) -> bool {
        let home = self.program.home_at(at);
        let value = self.program.names.nearest(Space::Values, name, home);
        let ty = self.program.type_named(name, home);
        matches!(value, Some(Definition::Variant(..)))
            || ty.is_some_and(|def| self.program[def].is_enumeration())
    }

    /// Each datum of `definition`, with a checked name for it as if written at `call`; none if some
    /// are missing there.
    pub(super) fn bind_data(
        &mut self,
        definition: RoutineId,
        call: &Call,
    ) -> Option<Vec<(SmolStr, Expr)>> {
        let at = call.callee.span;
        let mut data: Vec<(SmolStr, Expr)> = Vec::new();
        let mut missing = Vec::new();
        for datum in self.data_needed_by(definition) {
            match self.meaning_of(&datum) {
                Some((name, given)) if data.iter().all(|(known, _)| *known != name) => {
                    let given = self.new_expr(at, ExprKind::Name(given));
                    self.infer(&given);
                    data.push((name, given));
                }
                None if !datum.is_optional => {
                    missing.push((as_written(&datum.name).into(), datum.at));
                }
                Some(_) | None => {}
            }
        }
        if missing.is_empty() {
            return Some(data);
        }
        missing.retain(|(name, _)| self.should_report(Code::UndefinedName, name, at));
        self.report_missing_data(&call.callee, &missing);
        None
    }

    /// The name that the instance will have for `datum`, and the name in sight that gives it.
    fn meaning_of(&mut self, datum: &Datum) -> Option<(SmolStr, SmolStr)> {
        if let Some(given) = self.name_in_sight(&datum.name) {
            return Some((datum.name.clone(), given));
        }
        if datum.is_optional {
            return None;
        }
        datum.arrays.iter().find_map(|array| {
            let given = self.name_in_sight(array)?;
            self.may_be_indexed(&given).then(|| (array.clone(), given))
        })
    }

    fn name_in_sight(&self, datum: &str) -> Option<SmolStr> {
        let mut names = [datum, as_written(datum)].into_iter();
        names
            .find(|name| self.lookup_value(name).is_some())
            .map(SmolStr::new)
    }

    fn may_be_indexed(&mut self, name: &str) -> bool {
        let ty = match self.lookup_value(name) {
            Some(Definition::Variable(id)) => self.program[id].ty,
            Some(Definition::Constant(id)) => self.program[id].ty,
            _ => return false,
        };
        !matches!(
            self.head(ty),
            Ty::INT | Ty::NAT | Ty::REAL | Ty::BOOL | Ty::CHAR
        )
    }
}
