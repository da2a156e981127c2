//! Agreement (section 5): two types agree if they have a common upper bound, which this finds.

use super::ast::NumberKind;
use super::preorder::relate;
use super::universe::{Fields, Number, Shape, Type, Universe};

const MAX_STEPS: usize = 200;

pub fn join(u: &mut Universe, a: Type, b: Type) -> Option<Type> {
    Join { u, steps: 0 }.types(a, b)
}

pub fn is_below(u: &mut Universe, lower: Type, upper: Type) -> bool {
    relate(u, &[], lower, upper, None).is_unconditional()
}

/// The least kind and size of number that holds both.
pub fn join_numbers(a: Number, b: Number) -> Number {
    let signed_bits = |it: Number| it.bits + u8::from(it.kind == NumberKind::Nat);
    let wider = [
        a,
        b,
        Number::sized(NumberKind::Int, signed_bits(a).max(signed_bits(b)).min(64)),
        Number::REAL,
    ];
    let kind = a.kind.max(b.kind);
    let fitting = wider
        .into_iter()
        .find(|&it| it.kind >= kind && a.fits_in(it) && b.fits_in(it));
    fitting.unwrap_or(Number::sized(NumberKind::Real, 128))
}

/// The number that a type computes as: its carrier, or `nat` if that is `int` and its values are not negative.
pub fn arithmetic(u: &mut Universe, ty: Type) -> Option<Number> {
    u.number(ty).map(|number| {
        if number == Number::INT && ty != Type::INT && is_below(u, ty, Type::NAT) {
            Number::NAT
        } else {
            number
        }
    })
}

struct Join<'u> {
    u: &'u mut Universe,
    steps: usize,
}

impl Join<'_> {
    fn types(&mut self, a: Type, b: Type) -> Option<Type> {
        self.steps += 1;
        if a == Type::UNKNOWN || is_below(self.u, b, a) {
            return Some(if b == Type::UNKNOWN { b } else { a });
        }
        if is_below(self.u, a, b) {
            return Some(b);
        }
        if let (Some(a), Some(b)) = (arithmetic(self.u, a), arithmetic(self.u, b)) {
            return Some(self.u.ty(Shape::Number(join_numbers(a, b))));
        }
        let carriers = (self.u.carrier(a), self.u.carrier(b));
        let shape = match (&*self.u.shape(carriers.0), &*self.u.shape(carriers.1)) {
            _ if self.steps > MAX_STEPS => return None,
            _ if carriers != (a, b) => return self.types(carriers.0, carriers.1),
            (&Shape::Set(a), &Shape::Set(b)) => Shape::Set(self.types(a, b)?),
            (&Shape::List(a), &Shape::List(b)) => Shape::List(self.types(a, b)?),
            (&Shape::Array { element: a, index }, &Shape::Array { element: b, .. }) => {
                Shape::Array {
                    element: self.types(a, b)?,
                    index,
                }
            }
            (&Shape::Map { value: a, key }, &Shape::Map { value: b, .. }) => Shape::Map {
                value: self.types(a, b)?,
                key,
            },
            (Shape::Struct(a), Shape::Struct(b)) => {
                Shape::Struct(Some(self.common_fields(a, b)).filter(|it| !it.is_empty())?)
            }
            (Shape::Union(a), Shape::Union(b)) => {
                let joined = |(name, fields): &(_, Fields)| {
                    let (name, others) = b.iter().find(|(it, _)| it == name)?;
                    Some((name.clone(), self.common_fields(fields, others)))
                };
                Shape::Union(a.iter().map(joined).collect::<Option<_>>()?)
            }
            (&Shape::Class { parent, .. }, Shape::Class { .. }) => return self.types(parent?, b),
            (Shape::Generic(_), _) => return Some(b),
            _ => return Some(a).filter(|_| relate(self.u, &[], b, a, None).fault().is_none()),
        };
        let joined = self.u.ty(shape);
        Some(joined).filter(|_| {
            [a, b]
                .into_iter()
                .all(|it| relate(self.u, &[], it, joined, None).fault().is_none())
        })
    }

    fn common_fields(&mut self, a: &Fields, b: &Fields) -> Fields {
        a.iter()
            .filter_map(|(name, ty)| {
                Some((
                    name.clone(),
                    self.types(*ty, b.iter().find(|(it, _)| it == name)?.1)?,
                ))
            })
            .collect()
    }
}
