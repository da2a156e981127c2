//! Compares types and values across two programs, each of which declares its own types.

use crate::inputs::{Header, Record, Scalar, Shape};
use crate::runtime::Datum;

/// Reals that differ by this share of their size, or by this little near zero, differ by rounding.
const ROUNDING: f64 = 1e-9;

/// The headers that two shapes belong to.
#[derive(Clone, Copy)]
pub(super) struct Between<'b> {
    pub(super) from: &'b Header,
    pub(super) to: &'b Header,
}

impl Between<'_> {
    /// Whether a value of one shape can stand for a value of the other.
    pub(super) fn fits(self, from: &Shape, to: &Shape) -> bool {
        match (from, to) {
            _ if from.is_integer() => to.is_integer(),
            (Shape::Enumeration(_, one), Shape::Enumeration(_, other)) => {
                let is_in_place = |(position, name)| {
                    other
                        .iter()
                        .position(|own| own == name)
                        .is_none_or(|at| at == position)
                };
                one.len() == other.len() && one.iter().enumerate().all(is_in_place)
            }
            (Shape::Array(one), Shape::Array(other)) => {
                self.fits(&one.index, &other.index) && self.fits(&one.element, &other.element)
            }
            (Shape::Tuple(one), Shape::Tuple(other))
            | (Shape::Linked(one), Shape::Linked(other)) => self.field_order(one, other).is_some(),
            (Shape::Container(kind, one), Shape::Container(same, other)) => {
                kind == same && self.fits(one, other)
            }
            (Shape::Pointer(one), Shape::Pointer(other)) => self.fits(one, other),
            (Shape::Abstract(one), Shape::Abstract(other)) => {
                self.counterpart(*one) == Some(*other)
            }
            _ => from == to,
        }
    }

    /// Whether two results can be compared. An integer can be, with a real.
    pub(super) fn compares(self, from: &Shape, to: &Shape) -> bool {
        let is_number = |shape: &Shape| shape.is_integer() || *shape == Shape::Scalar(Scalar::Real);
        (is_number(from) && is_number(to)) || self.fits(from, to)
    }

    /// The abstract type that has the name of the `nth`, and as many namesakes before it.
    pub(super) fn counterpart(self, nth: usize) -> Option<usize> {
        let name = &self.from.types[nth].name;
        let earlier = self.from.types[..nth]
            .iter()
            .filter(|ty| ty.name == *name)
            .count();
        let mut namesakes = (0..self.to.types.len())
            .filter(|&at| self.to.types[at].name.eq_ignore_ascii_case(name));
        namesakes.nth(earlier)
    }

    /// For each field of `to`, the field of `from` with its name, or else the first of its type.
    fn field_order(self, from: &Record, to: &Record) -> Option<Vec<usize>> {
        let position_of = |name: &str| {
            from.fields
                .iter()
                .position(|(own, _)| own.eq_ignore_ascii_case(name))
        };
        let named: Vec<Option<usize>> = to
            .fields
            .iter()
            .map(|(name, _)| position_of(name))
            .collect();
        let mut order = Vec::new();
        for ((_, shape), &by_name) in to.fields.iter().zip(&named) {
            let fits = |&at: &usize| self.fits(&from.fields[at].1, shape) && !order.contains(&at);
            let mut unnamed = (0..from.fields.len()).filter(|&at| !named.contains(&Some(at)));
            order.push(by_name.or_else(|| unnamed.find(fits)).filter(fits)?);
        }
        (order.len() == from.fields.len()).then_some(order)
    }

    /// `datum` with its fields in the other program's order, and its arrays starting where that
    /// one's must.
    pub(super) fn convert(self, datum: &Datum, from: &Shape, to: &Shape) -> Datum {
        let all = |items: &[Datum], from, to| {
            items
                .iter()
                .map(|item| self.convert(item, from, to))
                .collect()
        };
        match (datum, from, to) {
            (Datum::Array { lower, items }, Shape::Array(one), Shape::Array(other)) => {
                Datum::Array {
                    lower: one.start().and(other.start()).unwrap_or(*lower),
                    items: all(items, &one.element, &other.element),
                }
            }
            (
                Datum::Tuple(fields),
                Shape::Tuple(one) | Shape::Linked(one),
                Shape::Tuple(other) | Shape::Linked(other),
            ) => {
                let order = self.field_order(one, other).unwrap_or_default();
                let field = |(&at, (_, shape)): (&usize, &(_, Shape))| match shape {
                    Shape::Link => self.convert(&fields[at], from, to),
                    _ => self.convert(&fields[at], &one.fields[at].1, shape),
                };
                Datum::Tuple(order.iter().zip(&other.fields).map(field).collect())
            }
            (Datum::Pointer(cell), Shape::Linked(_), _) => {
                Datum::Pointer(self.convert(cell, from, to).into())
            }
            (Datum::Pointer(cell), Shape::Pointer(one), Shape::Pointer(other)) => {
                Datum::Pointer(self.convert(cell, one, other).into())
            }
            (
                Datum::Container { kind, items },
                Shape::Container(_, one),
                Shape::Container(_, other),
            ) => {
                let items = match (kind, &items[..]) {
                    (crate::check::Container::Tree, [left, root, right]) => {
                        vec![
                            self.convert(left, from, to),
                            self.convert(root, one, other),
                            self.convert(right, from, to),
                        ]
                    }
                    _ => all(items, one, other),
                };
                Datum::Container { kind: *kind, items }
            }
            _ => datum.clone(),
        }
    }
}

/// Whether `got` is as good as `expected`. What the model leaves unassigned may be anything.
pub(super) fn agrees(got: &Datum, expected: &Datum) -> bool {
    let all = |got: &[Datum], expected: &[Datum]| {
        got.len() == expected.len()
            && got
                .iter()
                .zip(expected)
                .all(|(got, expected)| agrees(got, expected))
    };
    match (got, expected) {
        (_, Datum::Unassigned | Datum::Freed | Datum::TooDeep) | (Datum::TooDeep, _) => true,
        (Datum::Real(_), _) | (_, Datum::Real(_)) => {
            real(got).zip(real(expected)).is_some_and(are_near)
        }
        (
            Datum::Array { items: got, .. },
            Datum::Array {
                items: expected, ..
            },
        )
        | (Datum::Tuple(got), Datum::Tuple(expected)) => all(got, expected),
        (
            Datum::Container { kind, items: got },
            Datum::Container {
                items: expected, ..
            },
        ) => {
            // Sets are read sorted, but by fields that may have been in another order.
            let holds = |wanted: &Datum| got.iter().any(|item| agrees(item, wanted));
            let is_set = *kind == crate::check::Container::Set;
            all(got, expected)
                || (is_set && got.len() == expected.len() && expected.iter().all(holds))
        }
        (Datum::Pointer(got), Datum::Pointer(expected)) => agrees(got, expected),
        _ => got == expected,
    }
}

fn real(number: &Datum) -> Option<f64> {
    match *number {
        Datum::Real(value) => Some(value),
        Datum::Int(value) if value.unsigned_abs() == i64::MAX.unsigned_abs() => {
            Some(value as f64 * f64::INFINITY)
        }
        Datum::Int(value) => Some(value as f64),
        _ => None,
    }
}

fn are_near((one, other): (f64, f64)) -> bool {
    let scale = one.abs().max(other.abs()).max(1.0);
    one == other || (scale.is_finite() && (one - other).abs() <= ROUNDING * scale)
}
