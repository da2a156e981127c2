//! Turns the checker's types into shapes.

use smol_str::SmolStr;

use super::members::{block_of, has_constructor};
use super::shape::Array;
use super::{AbstractType, Header, Record, Scalar, Shape};
use crate::check::{Container, Program, Ty, TypeDefId, TypeDefKind, TypeKind, TypeParamId};
use crate::inputs::term::Term;

/// Types inside one another deeper than this are no exercise's input.
const DEEPEST: usize = 12;
/// Nor are headers with more parts than this, which a few nested tuples can have.
const MOST_PARTS: usize = 5_000;
/// A link whose name starts with one of these leads back to the previous node, or to the parent.
const BACKWARD: &[&str] = &["prev", "back", "ant", "parent", "padre", "father"];
/// A field whose name starts with one of these points into the list of another field.
const ENDS: &[&str] = &["last", "back", "rear", "tail", "end", "ult", "últ", "fin"];

/// The value of a type variable or a type argument.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Actual {
    /// Absent if the program's table has no such type.
    pub(super) ty: Option<Ty>,
    pub(super) shape: Shape,
}

pub(super) type Scope = [(TypeParamId, Actual)];

pub(super) struct Reader<'r> {
    pub(super) program: &'r Program,
    /// The library's containers that are built by their operations, though they have literals.
    built: &'r [Container],
    pub(super) header: Header,
    /// The type arguments of each of the header's types.
    pub(super) arguments: Vec<Vec<Actual>>,
    /// The tuples that are being read, outermost first.
    open: Vec<TypeDefId>,
    depth: usize,
    parts: usize,
}

impl<'r> Reader<'r> {
    pub(super) fn new(program: &'r Program, built: &'r [Container]) -> Reader<'r> {
        Reader {
            program,
            built,
            header: Header::default(),
            arguments: Vec::new(),
            open: Vec::new(),
            depth: 0,
            parts: 0,
        }
    }

    pub(super) fn actual(&mut self, ty: Ty, scope: &Scope) -> Actual {
        let types = &self.program.types;
        if let TypeKind::Param(parameter) = types.kind(ty) {
            return lookup(scope, *parameter);
        }
        Actual {
            ty: (!self.is_generic(ty)).then_some(ty),
            shape: self.shape(ty, scope),
        }
    }

    fn is_generic(&self, ty: Ty) -> bool {
        let types = &self.program.types;
        matches!(types.kind(ty), TypeKind::Param(_))
            || types.parts(ty).any(|part| self.is_generic(part))
    }

    pub(super) fn shape(&mut self, ty: Ty, scope: &Scope) -> Shape {
        self.parts += 1;
        if self.depth == DEEPEST || self.parts > MOST_PARTS {
            return self.unsupported(ty);
        }
        self.depth += 1;
        let shape = self.shape_within_depth(ty, scope);
        self.depth -= 1;
        shape
    }

    fn shape_within_depth(&mut self, ty: Ty, scope: &Scope) -> Shape {
        let program = self.program;
        let types = &program.types;
        match types.written_kind(ty) {
            TypeKind::Int | TypeKind::Any => Shape::Scalar(Scalar::Int),
            TypeKind::Nat => Shape::Scalar(Scalar::Nat),
            TypeKind::Real => Shape::Scalar(Scalar::Real),
            TypeKind::Bool => Shape::Scalar(Scalar::Bool),
            TypeKind::Char => Shape::Scalar(Scalar::Char),
            TypeKind::String => Shape::String,
            TypeKind::Param(parameter) => lookup(scope, *parameter).shape,
            TypeKind::Array(array) => Shape::Array(Box::new(Array {
                index: self.shape(array.index, scope),
                lower: Term::of_bound(types, array.lower),
                upper: Term::of_bound(types, array.upper),
                element: self.shape(array.element, scope),
            })),
            TypeKind::Pointer(target) => self.pointer(ty, *target, scope),
            TypeKind::Synonym { def, arguments, .. } if self.is_abstract(*def) => {
                let arguments = self.actuals(arguments, scope);
                self.abstract_type(*def, arguments)
            }
            TypeKind::Synonym { target, .. } | TypeKind::Row(target) => self.shape(*target, scope),
            TypeKind::Named { def, arguments } => {
                let arguments = self.actuals(arguments, scope);
                self.named(ty, *def, arguments)
            }
            TypeKind::Error | TypeKind::Infer(_) => self.unsupported(ty),
        }
    }

    fn actuals(&mut self, types: &[Ty], scope: &Scope) -> Vec<Actual> {
        types.iter().map(|&ty| self.actual(ty, scope)).collect()
    }

    fn is_known(&self, definition: TypeDefId) -> bool {
        self.header
            .types
            .iter()
            .any(|known| known.definition == definition)
    }

    fn is_abstract(&self, definition: TypeDefId) -> bool {
        self.is_known(definition) || block_of(self.program, definition).is_some()
    }

    fn unsupported(&self, ty: Ty) -> Shape {
        Shape::Unsupported(self.program.display(ty))
    }

    fn named(&mut self, ty: Ty, definition: TypeDefId, arguments: Vec<Actual>) -> Shape {
        let program = self.program;
        let declared = &program[definition];

        if let Some(container) = declared.container
            && !self.is_known(definition)
            && (container.has_literal() || container == Container::Tree)
            && !self.built.contains(&container)
            && let [element] = &arguments[..]
        {
            return Shape::Container(container, Box::new(element.shape.clone()));
        }
        if self.is_abstract(definition) {
            return self.abstract_type(definition, arguments);
        }
        match &declared.kind {
            TypeDefKind::Enumeration(names) if !names.is_empty() => {
                let constants = names.iter().map(|name| name.text.clone());
                Shape::Enumeration(declared.name.clone(), constants.collect())
            }
            TypeDefKind::Tuple(_) if !self.open.contains(&definition) => {
                let record = self.record(definition, &arguments);
                let is_flat = record
                    .fields
                    .iter()
                    .all(|(_, shape)| shape.scalar().is_some());
                if !is_flat && has_constructor(program, definition) {
                    self.abstract_type(definition, arguments)
                } else if points_to_an_end(&record) {
                    self.unsupported(ty)
                } else {
                    Shape::Tuple(record)
                }
            }
            _ => self.unsupported(ty),
        }
    }

    fn pointer(&mut self, pointer: Ty, target: Ty, scope: &Scope) -> Shape {
        let program = self.program;
        if let TypeKind::Named { def, arguments } = program.types.kind(target)
            && let mut fields = program[*def].fields().iter()
            && fields.any(|field| self.points_to(field.ty, *def))
        {
            if self.open.contains(def) {
                return self.unsupported(pointer);
            }
            let arguments = self.actuals(arguments, scope);
            let record = self.record(*def, &arguments);
            return match record.links() {
                1 | 2 => Shape::Linked(record),
                _ => self.unsupported(pointer),
            };
        }
        Shape::Pointer(Box::new(self.shape(target, scope)))
    }

    fn points_to(&self, ty: Ty, node: TypeDefId) -> bool {
        let types = &self.program.types;
        let target = types.pointee(ty).map(|target| types.kind(target));
        matches!(target, Some(TypeKind::Named { def, .. }) if *def == node)
    }

    pub(super) fn record(&mut self, definition: TypeDefId, arguments: &[Actual]) -> Record {
        let declared = &self.program[definition];
        let parameters = declared.parameters.iter().copied();
        let scope: Vec<_> = parameters.zip(arguments.iter().cloned()).collect();
        self.open.push(definition);
        let mut fields = Vec::new();
        for field in declared.fields() {
            let shape = if !self.points_to(field.ty, definition) {
                self.shape(field.ty, &scope)
            } else if starts_with_any(&field.name, BACKWARD) {
                Shape::BackLink
            } else {
                Shape::Link
            };
            fields.push((field.name.clone(), shape));
        }
        self.open.pop();
        Record {
            definition,
            name: self.applied(&declared.name, arguments),
            fields,
        }
    }

    pub(super) fn applied(&self, name: &str, arguments: &[Actual]) -> String {
        let shapes: Vec<&Shape> = arguments.iter().map(|argument| &argument.shape).collect();
        self.header.applied_name(name, &shapes)
    }

    pub(super) fn abstract_type(&mut self, definition: TypeDefId, arguments: Vec<Actual>) -> Shape {
        let mut known = self.header.types.iter().zip(&self.arguments);
        let is_it = |(known, given): (&AbstractType, &Vec<Actual>)| {
            known.definition == definition && *given == arguments
        };
        if let Some(nth) = known.position(is_it) {
            return Shape::Abstract(nth);
        }
        let declared = &self.program[definition];
        if self.header.types.len() == DEEPEST {
            return Shape::Unsupported(declared.name.to_string());
        }
        let nth = self.header.types.len();
        self.header.types.push(AbstractType {
            definition,
            name: declared.name.clone(),
            written: self.applied(&declared.name, &arguments),
            operations: Vec::new(),
            broken: Vec::new(),

            capacity: None,
        });
        self.arguments.push(arguments.clone());
        self.read_representation(nth, &arguments);
        Shape::Abstract(nth)
    }

    /// Looks into an abstract type for its capacity, and for another way to name it.
    fn read_representation(&mut self, nth: usize, arguments: &[Actual]) {
        let program = self.program;
        let definition = self.header.types[nth].definition;
        let declared = &program[definition];
        if declared.span.file.is_library() {
            return;
        }
        let parameters = declared.parameters.iter().copied();
        let scope: Vec<_> = parameters.zip(arguments.iter().cloned()).collect();
        let mut reader = Reader::new(program, &[]);
        reader.header.types.clone_from(&self.header.types);
        reader.arguments.clone_from(&self.arguments);
        let shape = match declared.kind {
            TypeDefKind::Synonym(target) => reader.shape(target, &scope),
            _ => Shape::Tuple(reader.record(definition, arguments)),
        };
        let length = |array: &&Array| {
            let bound = |term: &Option<Term>| term.as_ref()?.value(&|_| None);
            usize::try_from(bound(&array.upper)?.checked_sub(bound(&array.lower)?)? + 1).ok()
        };
        let mut types = reader.header.types.iter().skip(nth + 1);
        let inner = types.find_map(|inner| inner.capacity);
        self.header.types[nth].capacity = shape.arrays().iter().find_map(length).or(inner);
        // Two blocks may implement one name, and then a call from outside means the first.
        let is_namesake = |other: TypeDefId| {
            other != definition
                && program[other].name == declared.name
                && !program[other].span.file.is_library()
                && !matches!(program[other].kind, TypeDefKind::Abstract)
        };
        if (0..program.type_defs.len() as u32)
            .map(TypeDefId)
            .any(is_namesake)
        {
            self.header.types[nth].written = reader.header.type_name(&shape);
        }
    }
}

/// A type variable that nothing fixes is `int`.
pub(super) fn lookup(scope: &Scope, parameter: TypeParamId) -> Actual {
    match scope.iter().find(|(known, _)| *known == parameter) {
        Some((_, actual)) => actual.clone(),
        None => Actual {
            ty: Some(Ty::INT),
            shape: Shape::Scalar(Scalar::Int),
        },
    }
}

fn starts_with_any(name: &SmolStr, stems: &[&str]) -> bool {
    let name = name.to_lowercase();
    stems.iter().any(|stem| name.starts_with(stem))
}

/// Whether a tuple keeps both ends of one list, which only its own routines can set up.
fn points_to_an_end(record: &Record) -> bool {
    let mut lists = record
        .fields
        .iter()
        .filter(|(_, shape)| matches!(shape, Shape::Linked(_)));
    lists.clone().count() > 1 && lists.any(|(name, _)| starts_with_any(name, ENDS))
}
