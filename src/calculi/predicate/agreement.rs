//! Agreement (section 5): two types agree if they have a common upper bound.

use smol_str::SmolStr;

use super::ast::NumberKind;
use super::preorder::relate;
use super::universe::{Fields, Number, Shape, Type, Universe, named};

const MAX_STEPS: usize = 200;

/// A common upper bound of two types, if they have one.
pub fn join(universe: &mut Universe, a: Type, b: Type) -> Option<Type> {
    Join { universe, steps: 0 }.types(a, b)
}

/// Whether `lower <: upper`, with no obligation and no concept.
pub fn is_below(universe: &mut Universe, lower: Type, upper: Type) -> bool {
    relate(universe, &[], lower, upper, None).is_unconditional()
}

/// The least kind and size of number that holds both.
pub fn join_numbers(a: Number, b: Number) -> Number {
    let signed_bits = |number: Number| number.bits + u8::from(number.kind == NumberKind::Nat);
    let bits = signed_bits(a).max(signed_bits(b)).min(64);
    let candidates = [a, b, Number::sized(NumberKind::Int, bits), Number::REAL];
    let kind = a.kind.max(b.kind);
    let holds_both = |wider: &Number| wider.kind >= kind && a.fits_in(*wider) && b.fits_in(*wider);
    let fitting = candidates.into_iter().find(holds_both);
    fitting.unwrap_or(Number::sized(NumberKind::Real, 128))
}

/// The number that a type computes as: its carrier, or `nat` if that is `int` and its values are
/// not negative.
pub fn arithmetic(universe: &mut Universe, ty: Type) -> Option<Number> {
    let number = universe.number(ty)?;
    if number == Number::INT && ty != Type::INT && is_below(universe, ty, Type::NAT) {
        Some(Number::NAT)
    } else {
        Some(number)
    }
}

struct Join<'u> {
    universe: &'u mut Universe,
    steps: usize,
}

impl Join<'_> {
    fn types(&mut self, a: Type, b: Type) -> Option<Type> {
        self.steps += 1;
        if a == Type::UNKNOWN || b == Type::UNKNOWN {
            return Some(Type::UNKNOWN);
        }
        if is_below(self.universe, b, a) {
            return Some(a);
        }
        if is_below(self.universe, a, b) {
            return Some(b);
        }
        if let (Some(a), Some(b)) = (arithmetic(self.universe, a), arithmetic(self.universe, b)) {
            return Some(self.universe.ty(Shape::Number(join_numbers(a, b))));
        }
        if self.steps > MAX_STEPS {
            return None;
        }
        let a_carrier = self.universe.carrier(a);
        let b_carrier = self.universe.carrier(b);
        if a_carrier == a && b_carrier == b {
            self.carriers(a, b)
        } else {
            self.types(a_carrier, b_carrier)
        }
    }

    /// Joins two types that have no name or subtype around them, part by part.
    fn carriers(&mut self, a: Type, b: Type) -> Option<Type> {
        let shape = match (&*self.universe.shape(a), &*self.universe.shape(b)) {
            (&Shape::Set(a), &Shape::Set(b)) => Shape::Set(self.types(a, b)?),
            (&Shape::List(a), &Shape::List(b)) => Shape::List(self.types(a, b)?),
            (&Shape::Array { element: a, index }, &Shape::Array { element: b, .. }) => {
                let element = self.types(a, b)?;
                Shape::Array { element, index }
            }
            (&Shape::Map { value: a, key }, &Shape::Map { value: b, .. }) => {
                let value = self.types(a, b)?;
                Shape::Map { value, key }
            }
            (Shape::Struct(a), Shape::Struct(b)) => {
                let fields = self.common_fields(a, b);
                if fields.is_empty() {
                    return None;
                }
                Shape::Struct(fields)
            }
            (Shape::Union(a), Shape::Union(b)) => self.unions(a, b)?,
            (&Shape::Class { parent, .. }, Shape::Class { .. }) => return self.types(parent?, b),
            (Shape::Generic(_), _) => return Some(b),
            _ if self.may_be_below(b, a) => return Some(a),
            _ => return None,
        };
        let joined = self.universe.ty(shape);
        let holds_both = self.may_be_below(a, joined) && self.may_be_below(b, joined);
        holds_both.then_some(joined)
    }

    fn may_be_below(&mut self, lower: Type, upper: Type) -> bool {
        !relate(self.universe, &[], lower, upper, None).fails()
    }

    fn unions(&mut self, a: &[(SmolStr, Fields)], b: &[(SmolStr, Fields)]) -> Option<Shape> {
        let mut constructors = Vec::new();
        for (name, fields) in a {
            constructors.push((name.clone(), self.common_fields(fields, named(b, name)?)));
        }
        Some(Shape::Union(constructors))
    }

    fn common_fields(&mut self, a: &Fields, b: &Fields) -> Fields {
        let mut common = Fields::new();
        for (name, ty) in a {
            if let Some(&other) = named(b, name)
                && let Some(joined) = self.types(*ty, other)
            {
                common.push((name.clone(), joined));
            }
        }
        common
    }
}
