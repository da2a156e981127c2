//! The parts of types (section 2) and of logical terms.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::ast::{NumberKind, Operator, Quantifier};
use super::universe::{Symbol, Term, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Number {
    pub kind: NumberKind,
    pub bits: u8,
    /// Whether the program wrote the size.
    pub is_sized: bool,
}

impl Number {
    /// Plain `nat` is the non-negative half of `int`, as section 2 defines it, and so has 31 bits.
    pub const NAT: Number = Number {
        kind: NumberKind::Nat,
        bits: 31,
        is_sized: false,
    };
    pub const INT: Number = Number {
        kind: NumberKind::Int,
        bits: 32,
        is_sized: false,
    };
    pub const REAL: Number = Number {
        kind: NumberKind::Real,
        bits: 64,
        is_sized: false,
    };

    pub fn sized(kind: NumberKind, bits: u8) -> Number {
        Number {
            kind,
            bits,
            is_sized: true,
        }
    }

    /// The first of `int`, `int(64)` and `nat(64)` that holds an integer.
    pub fn of_integer(value: i128) -> Option<Number> {
        let carriers = [
            Number::INT,
            Number::sized(NumberKind::Int, 64),
            Number::sized(NumberKind::Nat, 64),
        ];
        carriers
            .into_iter()
            .find(|carrier| carrier.holds_integer(value))
    }

    /// The least and the greatest integer that the number holds; for a real, those of rules 8 to
    /// 10.
    pub fn bounds(self) -> (i128, i128) {
        let signed = |bits: u8| (-(1 << (bits - 1)), (1 << (bits - 1)) - 1);
        match (self.kind, self.bits) {
            (NumberKind::Nat, bits) => (0, (1 << bits) - 1),
            (NumberKind::Int, bits) => signed(bits),
            (NumberKind::Real, 32) => signed(24),
            (NumberKind::Real, 64) => signed(53),
            (NumberKind::Real, _) => signed(113),
        }
    }

    pub fn holds_integer(self, value: i128) -> bool {
        let (least, greatest) = self.bounds();
        (least..=greatest).contains(&value)
    }

    pub fn fits_in(self, other: Number) -> bool {
        if self.kind == NumberKind::Real {
            return other.kind == NumberKind::Real && self.bits <= other.bits;
        }
        let (least, greatest) = self.bounds();
        other.holds_integer(least) && other.holds_integer(greatest)
    }
}

pub type Fields = Vec<(SmolStr, Type)>;

/// The first field or constructor with some name.
pub fn named<'a, T>(entries: &'a [(SmolStr, T)], name: &str) -> Option<&'a T> {
    let entry = entries.iter().find(|(key, _)| key == name);
    entry.map(|(_, value)| value)
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// The type of something whose error is already reported, which is related to every type.
    Unknown,
    Min,
    Max,
    Number(Number),
    Bool,
    Char,
    Subtype {
        base: Type,
        bound: Symbol,
        predicate: Term,
    },
    Struct(Fields),
    Union(Vec<(SmolStr, Fields)>),
    Set(Type),
    List(Type),
    /// An array of several dimensions is an array of arrays.
    Array {
        element: Type,
        index: Type,
    },
    Map {
        key: Type,
        value: Type,
    },
    Class {
        identity: Symbol,
        parent: Option<Type>,
        members: Fields,
    },
    Predicate(Signature),
    Named(Symbol, Vec<Argument>),
    Generic(Symbol),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub parameters: Vec<Formal>,
    pub exits: Vec<Exit>,
    pub pre: Term,
    /// The routine was needed before its clauses were checked, so `pre` and `post` may lack some.
    pub has_unread_clauses: bool,
}

impl Signature {
    /// The parameters, and then the results of each exit.
    pub fn formals(&self) -> impl Iterator<Item = Formal> {
        self.parameters
            .iter()
            .chain(self.exits.iter().flat_map(|exit| &exit.results))
            .copied()
    }

    pub fn only_result(&self) -> Option<Type> {
        let [Exit { results, .. }] = self.exits.as_slice() else {
            return None;
        };
        if let [result] = results.as_slice() {
            result.ty
        } else {
            None
        }
    }

    /// An exit goes by its label, or by its number from 1.
    pub fn exit(&self, label: &str) -> Option<usize> {
        let has_label = |exit: &Exit| exit.label.as_deref() == Some(label);
        if let Some(index) = self.exits.iter().position(has_label) {
            return Some(index);
        }
        let index = label.parse::<usize>().ok()?.checked_sub(1)?;
        (index < self.exits.len()).then_some(index)
    }
}

/// A parameter or a result. A type parameter has no `ty`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Formal {
    pub symbol: Symbol,
    pub ty: Option<Type>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Exit {
    pub label: Option<SmolStr>,
    pub results: Vec<Formal>,
    pub post: Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    Type(Type),
    Value(Term),
}

impl Argument {
    pub fn ty(self) -> Option<Type> {
        match self {
            Argument::Type(ty) => Some(ty),
            Argument::Value(_) => None,
        }
    }

    pub fn value(self) -> Option<Term> {
        match self {
            Argument::Type(_) => None,
            Argument::Value(term) => Some(term),
        }
    }
}

pub type Substitution = FxHashMap<Symbol, Argument>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Truth(bool),
    Integer(i128),
    /// A numerator, a power of ten under it, and the literal.
    Decimal(i128, i128, SmolStr),
    /// A character or an enumeration's constant, with its spelling.
    Ordinal(i128, SmolStr),
    Variable(Symbol),
    Not(Term),
    /// Only arithmetic, comparison and logic. `/` and `%` are those of integers, and truncate.
    Binary(Operator, Term, Term),
    Choice(Term, Term, Term),
    /// Anything else, as a function of its parts, with the type of its value.
    Apply(Symbol, Vec<Term>, Type),
    Quantified(Quantifier, Symbol, Term),
}

/// A type or a term in its place inside a shape.
enum PartMut<'s> {
    Type(&'s mut Type),
    Term(&'s mut Term),
}

impl Shape {
    /// The same shape with each type and term directly inside it replaced.
    pub fn map<C>(
        &self,
        context: &mut C,
        map_type: impl Fn(&mut C, Type) -> Type,
        map_term: impl Fn(&mut C, Term) -> Term,
    ) -> Shape {
        let mut shape = self.clone();
        for part in shape.parts_mut() {
            match part {
                PartMut::Type(ty) => *ty = map_type(context, *ty),
                PartMut::Term(term) => *term = map_term(context, *term),
            }
        }
        shape
    }

    /// The types and terms directly inside the shape.
    pub fn parts(&self) -> Vec<Argument> {
        let argument = |part| match part {
            PartMut::Type(ty) => Argument::Type(*ty),
            PartMut::Term(term) => Argument::Value(*term),
        };
        let mut shape = self.clone();
        shape.parts_mut().into_iter().map(argument).collect()
    }

    /// The types directly inside the shape.
    pub fn types(&self) -> impl Iterator<Item = Type> + use<> {
        self.parts().into_iter().filter_map(Argument::ty)
    }

    fn parts_mut(&mut self) -> Vec<PartMut<'_>> {
        fn of_fields(fields: &mut Fields) -> impl Iterator<Item = PartMut<'_>> {
            fields.iter_mut().map(|(_, ty)| PartMut::Type(ty))
        }
        fn of_formals(formals: &mut [Formal]) -> impl Iterator<Item = PartMut<'_>> {
            formals
                .iter_mut()
                .filter_map(|formal| formal.ty.as_mut().map(PartMut::Type))
        }
        let mut parts = Vec::new();
        match self {
            Shape::Unknown
            | Shape::Min
            | Shape::Max
            | Shape::Number(_)
            | Shape::Bool
            | Shape::Char
            | Shape::Generic(_) => {}
            Shape::Subtype {
                base, predicate, ..
            } => parts.extend([PartMut::Type(base), PartMut::Term(predicate)]),
            Shape::Struct(fields) => parts.extend(of_fields(fields)),
            Shape::Union(constructors) => {
                for (_, fields) in constructors {
                    parts.extend(of_fields(fields));
                }
            }
            Shape::Set(element) | Shape::List(element) => parts.push(PartMut::Type(element)),
            Shape::Array { element, index } => parts.extend([element, index].map(PartMut::Type)),
            Shape::Map { key, value } => parts.extend([key, value].map(PartMut::Type)),
            Shape::Class {
                parent, members, ..
            } => {
                parts.extend(parent.as_mut().map(PartMut::Type));
                parts.extend(of_fields(members));
            }
            Shape::Predicate(signature) => {
                for exit in &mut signature.exits {
                    parts.extend(of_formals(&mut exit.results));
                    parts.push(PartMut::Term(&mut exit.post));
                }
                parts.extend(of_formals(&mut signature.parameters));
                parts.push(PartMut::Term(&mut signature.pre));
            }
            Shape::Named(_, arguments) => {
                parts.extend(arguments.iter_mut().map(|argument| match argument {
                    Argument::Type(ty) => PartMut::Type(ty),
                    Argument::Value(term) => PartMut::Term(term),
                }));
            }
        }
        parts
    }
}

impl Node {
    pub fn operands(&self) -> Vec<Term> {
        match *self {
            Node::Not(a) | Node::Quantified(_, _, a) => vec![a],
            Node::Binary(_, a, b) => vec![a, b],
            Node::Choice(a, b, c) => vec![a, b, c],
            Node::Apply(_, ref all, _) => all.clone(),
            Node::Truth(_)
            | Node::Integer(_)
            | Node::Decimal(..)
            | Node::Ordinal(..)
            | Node::Variable(_) => Vec::new(),
        }
    }
}
