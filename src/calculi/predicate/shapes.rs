//! What a type (section 2) or a logical term is made of.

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

    /// The least and the greatest integer that it holds; for a real, those of rules 8 to 10.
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
        self.bounds().0 <= value && value <= self.bounds().1
    }

    pub fn fits_in(self, other: Number) -> bool {
        match self.kind {
            NumberKind::Real => other.kind == NumberKind::Real && self.bits <= other.bits,
            _ => other.holds_integer(self.bounds().0) && other.holds_integer(self.bounds().1),
        }
    }
}

pub type Fields = Vec<(SmolStr, Type)>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// Of something already reported: it is related to every type.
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
        let numbered = || {
            label
                .parse::<usize>()
                .ok()?
                .checked_sub(1)
                .filter(|&index| index < self.exits.len())
        };
        self.exits
            .iter()
            .position(|exit| exit.label.as_deref() == Some(label))
            .or_else(numbered)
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
        if let Argument::Type(ty) = self {
            Some(ty)
        } else {
            None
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

impl Shape {
    /// The same shape with each type and term directly inside it replaced.
    pub fn map<C>(
        &self,
        context: &mut C,
        ty: impl Fn(&mut C, Type) -> Type,
        term: impl Fn(&mut C, Term) -> Term,
    ) -> Shape {
        let fields = |c: &mut C, all: &Fields| {
            all.iter()
                .map(|(name, it)| (name.clone(), ty(c, *it)))
                .collect()
        };
        let formals = |c: &mut C, all: &[Formal]| {
            all.iter()
                .map(|it| Formal {
                    ty: it.ty.map(|it| ty(c, it)),
                    ..*it
                })
                .collect()
        };
        let c = context;
        match self {
            &Shape::Subtype {
                base,
                bound,
                predicate,
            } => Shape::Subtype {
                base: ty(c, base),
                bound,
                predicate: term(c, predicate),
            },
            Shape::Struct(all) => Shape::Struct(fields(c, all)),
            Shape::Union(all) => Shape::Union(
                all.iter()
                    .map(|(name, all)| (name.clone(), fields(c, all)))
                    .collect(),
            ),
            &Shape::Set(element) => Shape::Set(ty(c, element)),
            &Shape::List(element) => Shape::List(ty(c, element)),
            &Shape::Array { element, index } => Shape::Array {
                element: ty(c, element),
                index: ty(c, index),
            },
            &Shape::Map { key, value } => Shape::Map {
                key: ty(c, key),
                value: ty(c, value),
            },
            Shape::Class {
                identity,
                parent,
                members,
            } => Shape::Class {
                identity: *identity,
                parent: parent.map(|it| ty(c, it)),
                members: fields(c, members),
            },
            Shape::Predicate(signature) => {
                let exit = |it: &Exit| Exit {
                    label: it.label.clone(),
                    results: formals(c, &it.results),
                    post: term(c, it.post),
                };
                let exits = signature.exits.iter().map(exit).collect();
                Shape::Predicate(Signature {
                    exits,
                    parameters: formals(c, &signature.parameters),
                    pre: term(c, signature.pre),
                })
            }
            Shape::Named(symbol, arguments) => {
                let argument = |it: &Argument| match *it {
                    Argument::Type(it) => Argument::Type(ty(c, it)),
                    Argument::Value(it) => Argument::Value(term(c, it)),
                };
                Shape::Named(*symbol, arguments.iter().map(argument).collect())
            }
            simple => simple.clone(),
        }
    }

    /// The types and terms directly inside it.
    pub fn parts(&self) -> Vec<Argument> {
        let mut parts = Vec::new();
        let ty = |parts: &mut Vec<Argument>, it| {
            parts.push(Argument::Type(it));
            it
        };
        self.map(&mut parts, ty, |parts, it| {
            parts.push(Argument::Value(it));
            it
        });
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
            _ => Vec::new(),
        }
    }
}
