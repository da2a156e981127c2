//! What there is to know of a header to make up its arguments.

mod members;
mod operation;
mod reader;
mod routines;
mod shape;

use smol_str::SmolStr;

pub use self::members::{implemented_type, members, missing_operations};
pub use self::operation::{Kind, Operation, Parameter, Size, canonical_name};
use self::reader::Reader;
pub use self::shape::{Array, Record, Scalar, Shape};
use crate::check::{Container, Program, RoutineId, Ty, TypeDefId};
use crate::text;
use crate::text::Text;

/// A routine, or an abstract type, with all the operations that its inputs are built by.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Header {
    pub operations: Vec<Operation>,
    pub types: Vec<AbstractType>,
    /// Whether the subject is the first operation rather than the first type.
    has_routine: bool,
}

/// A type whose values are made by calling its operations.
#[derive(Clone, Debug, PartialEq)]
pub struct AbstractType {
    pub definition: TypeDefId,
    pub name: SmolStr,
    /// The type with its arguments, as source.
    pub written: String,
    /// Positions in `Header::operations`, in order of kind.
    pub operations: Vec<(usize, Kind)>,
    /// The operations that have errors.
    pub broken: Vec<RoutineId>,

    /// The length of the array that keeps its elements, if one does.
    pub capacity: Option<usize>,
}

impl AbstractType {
    /// Whether its values take in elements, one by one.
    pub fn is_collection(&self) -> bool {
        let mut kinds = self.operations.iter().map(|&(_, kind)| kind);
        kinds.any(|kind| matches!(kind, Kind::Adder | Kind::Combiner))
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = usize> {
        let operations = self.operations.iter();
        operations.filter_map(move |&(operation, own)| (own == kind).then_some(operation))
    }
}

impl Header {
    /// `element` stands for the routine's type variables. The containers in `built` are made by
    /// their operations, as a user's version of them must be.
    pub fn of_routine(
        program: &Program,
        routine: RoutineId,
        element: Ty,
        built: &[Container],
    ) -> Header {
        let mut reader = Reader::new(program, built);
        reader.read_routine(routine, element);
        reader.header
    }

    /// `element` stands for the type's parameters.
    pub fn of_type(program: &Program, definition: TypeDefId, element: Ty) -> Header {
        let mut reader = Reader::new(program, &[]);
        reader.read_type(definition, element);
        reader.header
    }

    /// The routine that the header is of; none for an abstract type.
    pub fn routine(&self) -> Option<&Operation> {
        self.operations.first().filter(|_| self.has_routine)
    }

    /// Fails, with the reason, if no input can be made up.
    pub(super) fn require_inputs(&self) -> Result<(), Text> {
        let own = [&Shape::Abstract(0)];
        let shapes: Vec<&Shape> = match self.routine() {
            Some(routine) => routine.inputs().map(|input| &input.shape).collect(),
            None => own.to_vec(),
        };
        for shape in shapes.into_iter().flat_map(Shape::all) {
            match shape {
                Shape::Unsupported(name) => {
                    return Err(text!(
                        "no value of type `{name}` can be made up",
                        "no se puede inventar un valor de tipo `{name}`"
                    ));
                }
                Shape::Abstract(nth)
                    if self.types[*nth].of_kind(Kind::Constructor).count() == 0 =>
                {
                    let name = &self.types[*nth].name;
                    return Err(text!(
                        "`{name}` has no constructor that can run",
                        "`{name}` no tiene un constructor que se pueda ejecutar"
                    ));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The type of a shape, as source. Bounds that vary are left to inference.
    pub fn type_name(&self, shape: &Shape) -> String {
        match shape {
            Shape::Scalar(Scalar::Nat) => "nat".to_owned(),
            Shape::Scalar(Scalar::Real) => "real".to_owned(),
            Shape::Scalar(Scalar::Bool) => "bool".to_owned(),
            Shape::Scalar(Scalar::Char) => "char".to_owned(),
            Shape::Scalar(Scalar::Int | Scalar::Enum(_)) => "int".to_owned(),
            Shape::Enumeration(name, _) => name.to_string(),
            Shape::String => "string".to_owned(),
            Shape::Array(array) => {
                let bound = |term: &Option<super::term::Term>| term.as_ref()?.value(&|_| None);
                match (bound(&array.lower), bound(&array.upper)) {
                    (Some(lower), Some(upper)) => {
                        let range = super::literal::range(&array.index, lower, upper);
                        format!("array[{range}] of {}", self.type_name(&array.element))
                    }
                    _ => "_".to_owned(),
                }
            }
            Shape::Tuple(record) => record.name.clone(),
            Shape::Container(container, element) => self.applied_name(container.name(), &[element]),
            Shape::Pointer(target) => format!("pointer to {}", operand(self.type_name(target))),
            Shape::Linked(node) => format!("pointer to {}", operand(node.name.clone())),
            Shape::Abstract(nth) => self.types[*nth].written.clone(),
            Shape::Link | Shape::BackLink => "_".to_owned(),
            Shape::Unsupported(name) => name.clone(),
        }
    }

    fn applied_name(&self, name: &str, arguments: &[&Shape]) -> String {
        let names: Vec<String> = arguments
            .iter()
            .map(|shape| self.type_name(shape))
            .collect();
        match &names[..] {
            [] => name.to_owned(),
            _ => format!("{name} of {}", operand(names.join(", "))),
        }
    }
}

fn operand(name: String) -> String {
    if name.contains(' ') {
        format!("({name})")
    } else {
        name
    }
}
