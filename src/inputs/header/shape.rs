//! Types as the generator sees them: with no type variables, and with no need of the program.

use smol_str::SmolStr;

use crate::check::{Container, TypeDefId};
use crate::inputs::term::Term;

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Scalar(Scalar),
    /// An enumeration, with its name and its constants.
    Enumeration(SmolStr, Vec<SmolStr>),
    String,
    Array(Box<Array>),
    Tuple(Record),
    /// A library container that is given as a value rather than built.
    Container(Container, Box<Shape>),
    /// A pointer to a lone cell.
    Pointer(Box<Shape>),
    /// A pointer to a node with one link onwards, for a list, or two, for a tree.
    Linked(Record),
    /// In a node, a pointer to a later node.
    Link,
    /// In a node, the pointer to the previous node or to the parent.
    BackLink,
    /// A position in `Header::types`.
    Abstract(usize),
    /// No value of the type with this name can be made up.
    Unsupported(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    Int,
    Nat,
    /// Counted in halves, which are exact in binary.
    Real,
    Bool,
    Char,
    /// Holds the number of constants.
    Enum(usize),
}

/// One dimension. A bound is absent if only a run can work it out.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    pub index: Shape,
    pub lower: Option<Term>,
    pub upper: Option<Term>,
    pub element: Shape,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub definition: TypeDefId,
    /// The tuple's type, as source.
    pub name: String,
    pub fields: Vec<(SmolStr, Shape)>,
}

impl Array {
    /// The first index, if it is the same for every value.
    pub fn start(&self) -> Option<i64> {
        self.lower.as_ref()?.value(&|_| None)
    }
}

impl Record {
    /// How many links lead onwards from a node.
    pub fn links(&self) -> usize {
        let shapes = self.fields.iter().map(|(_, shape)| shape);
        shapes.filter(|shape| **shape == Shape::Link).count()
    }
}

impl Shape {
    pub fn scalar(&self) -> Option<Scalar> {
        match self {
            Shape::Scalar(scalar) => Some(*scalar),
            Shape::Enumeration(_, constants) => Some(Scalar::Enum(constants.len())),
            _ => None,
        }
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Shape::Scalar(Scalar::Int | Scalar::Nat))
    }

    /// Whether a value has a length that its type does not give.
    pub fn has_own_length(&self) -> bool {
        match self {
            Shape::Array(array) => array.upper.is_none(),
            Shape::String | Shape::Container(..) | Shape::Linked(_) | Shape::Abstract(_) => true,
            _ => false,
        }
    }

    /// The shapes directly inside this one.
    pub fn parts(&self) -> Vec<&Shape> {
        match self {
            Shape::Array(array) => vec![&array.element],
            Shape::Container(_, inner) | Shape::Pointer(inner) => vec![inner],
            Shape::Tuple(record) | Shape::Linked(record) => {
                record.fields.iter().map(|(_, shape)| shape).collect()
            }
            _ => Vec::new(),
        }
    }

    /// This shape and all inside it, parents first.
    pub fn all(&self) -> Vec<&Shape> {
        let mut all = vec![self];
        for part in self.parts() {
            all.extend(part.all());
        }
        all
    }

    /// Every dimension of every array in a value.
    pub fn arrays(&self) -> Vec<&Array> {
        let arrays = self.all().into_iter().filter_map(|shape| match shape {
            Shape::Array(array) => Some(&**array),
            _ => None,
        });
        arrays.collect()
    }

    /// The name of a type inside this one that no value can be made up for.
    pub fn unsupported(&self) -> Option<&str> {
        self.all().into_iter().find_map(|shape| match shape {
            Shape::Unsupported(name) => Some(name.as_str()),
            _ => None,
        })
    }
}
