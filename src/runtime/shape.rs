//! How the values of each concrete type are laid out in words.

use std::ops::Index;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::{Container, Program, Ty, TypeDefId, TypeDefKind, TypeKind, Types};

/// The most words in a tuple. An array inside it counts as one.
pub const MAX_TUPLE_WORDS: usize = 4096;
/// The most distinct types in one run: a cell's header has twelve bits for its own.
pub const MAX_SHAPES: usize = 1 << 12;
const MAX_SHAPE_DEPTH: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShapeId(pub u16);

impl ShapeId {
    pub const INT: ShapeId = ShapeId(0);
    pub const BOOL: ShapeId = ShapeId(1);
    pub const CHAR: ShapeId = ShapeId(2);
    pub const STRING: ShapeId = ShapeId(3);
}

#[derive(Clone, Debug)]
pub struct Shape {
    pub ty: Ty,
    pub kind: Kind,
    pub size: u16,
    /// The offset and shape of each array that is part of the value, and so is copied with it.
    pub arrays: Vec<(u16, ShapeId)>,
    /// Whether a word of the value may name an array or a string.
    pub has_handles: bool,
    /// Whether the value may lead to a cell of the heap.
    pub has_pointers: bool,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Int,
    Real,
    Bool,
    Char,
    String,
    Enumeration,
    Pointer,
    /// A type with no values: one that is only specified, or that nothing determines.
    Opaque,
    Array {
        index: Ty,
        element: ShapeId,
    },
    Tuple {
        def: TypeDefId,
        fields: Vec<(u16, ShapeId)>,
    },
    Container(ContainerShape),
}

#[derive(Clone, Copy, Debug)]
pub struct ContainerShape {
    pub kind: Container,
    pub element: ShapeId,
    /// The cell that the handle points to.
    pub head: ShapeId,
    /// The cells that hold a sequence's elements.
    pub link: ShapeId,
}

impl Shape {
    /// Whether the value is one word that is copied as it is, and is either assigned or not.
    pub fn is_scalar(&self) -> bool {
        !matches!(self.kind, Kind::Array { .. } | Kind::Tuple { .. })
    }

    /// Whether the value is no more than its own words.
    pub fn is_plain(&self) -> bool {
        !self.has_handles && !self.has_pointers
    }

    pub fn is_array(&self) -> bool {
        matches!(self.kind, Kind::Array { .. })
    }

    pub fn has_arrays(&self) -> bool {
        !self.arrays.is_empty()
    }
}

/// A type, or the number of types, is beyond the machine's limits.
pub struct TooLarge;

#[derive(Clone, Debug)]
pub struct Shapes {
    /// The program's types, and those that specialising it adds.
    pub types: Types,
    shapes: Vec<Shape>,
    by_type: FxHashMap<Ty, ShapeId>,
    /// Containers whose elements are not laid out yet, since these may hold the type being laid
    /// out.
    unfinished: Vec<ShapeId>,
}

impl Index<ShapeId> for Shapes {
    type Output = Shape;

    fn index(&self, id: ShapeId) -> &Shape {
        &self.shapes[usize::from(id.0)]
    }
}

impl Shapes {
    pub fn new(types: Types) -> Shapes {
        let mut shapes = Shapes {
            types,
            shapes: Vec::new(),
            by_type: FxHashMap::default(),
            unfinished: Vec::new(),
        };
        for (ty, kind) in [
            (Ty::INT, Kind::Int),
            (Ty::BOOL, Kind::Bool),
            (Ty::CHAR, Kind::Char),
            (Ty::STRING, Kind::String),
        ] {
            shapes.add(ty, kind);
        }
        shapes
    }

    pub fn has_containers(&self) -> bool {
        self.shapes
            .iter()
            .any(|shape| matches!(shape.kind, Kind::Container(_)))
    }

    pub fn get(&self, id: ShapeId) -> Option<&Shape> {
        self.shapes.get(usize::from(id.0))
    }

    /// The shape of `ty`, which holds no type variable.
    pub fn of(&mut self, program: &Program, ty: Ty) -> Result<ShapeId, TooLarge> {
        let shape = self.lay_out(program, ty, 0)?;
        while let Some(container) = self.unfinished.pop() {
            self.finish_container(program, container)?;
        }
        Ok(shape)
    }

    /// The shape of an array's elements or of a string's characters.
    pub fn element(&self, sequence: ShapeId) -> ShapeId {
        match self[sequence].kind {
            Kind::Array { element, .. } => element,
            Kind::Container(container) => container.element,
            _ => ShapeId::CHAR,
        }
    }

    /// The shape of the cells that a pointer's type says it leads to, if that has been laid out.
    pub fn target(&self, pointer: ShapeId) -> Option<ShapeId> {
        let target = self.types.pointee(self[pointer].ty)?;
        self.by_type.get(&target).copied()
    }

    /// Whether `nat` is written in `ty` itself. The fields of a tuple are not looked at, since
    /// every value of the tuple has had them checked.
    pub fn has_naturals(&self, ty: Ty) -> bool {
        match self.types.kind(ty) {
            TypeKind::Nat => true,
            TypeKind::Array(array) => self.has_naturals(array.element),
            TypeKind::Pointer(target) => self.has_naturals(*target),
            TypeKind::Named { arguments, .. } => arguments
                .iter()
                .any(|&argument| self.has_naturals(argument)),
            _ => false,
        }
    }

    /// Lays out the cells that a value may lead to through the types that are `wanted`, so that
    /// its pointers can be followed.
    pub fn lay_out_targets(
        &mut self,
        program: &Program,
        shape: ShapeId,
        wanted: fn(&Shapes, Ty) -> bool,
    ) {
        let mut pending = vec![shape];
        let mut seen = FxHashSet::default();
        // A type may lead to ever larger ones, so only the nearest are taken.
        while seen.len() < MAX_SHAPE_DEPTH
            && let Some(shape) = pending.pop()
        {
            let ty = self[shape].ty;
            if !wanted(self, ty) || !seen.insert(shape) {
                continue;
            }
            if let Some(target) = self.types.pointee(ty) {
                pending.extend(self.of(program, target).ok());
            } else if let Kind::Tuple { fields, .. } = &self[shape].kind {
                pending.extend(fields.iter().map(|&(_, field)| field));
            } else {
                pending.push(self.element(shape));
            }
        }
    }

    fn lay_out(&mut self, program: &Program, ty: Ty, depth: usize) -> Result<ShapeId, TooLarge> {
        if let Some(&known) = self.by_type.get(&ty) {
            return Ok(known);
        }
        if depth > MAX_SHAPE_DEPTH {
            return Err(TooLarge);
        }
        let kind = match self.types.kind(ty).clone() {
            TypeKind::Error => return Err(TooLarge),
            TypeKind::Int | TypeKind::Nat => Kind::Int,
            TypeKind::Real => Kind::Real,
            TypeKind::Bool => Kind::Bool,
            TypeKind::Char => Kind::Char,
            TypeKind::String => Kind::String,
            TypeKind::Pointer(_) => Kind::Pointer,
            TypeKind::Array(array) => Kind::Array {
                index: array.index,
                element: self.lay_out(program, array.element, depth + 1)?,
            },
            TypeKind::Named { def, .. } => match (program[def].container, &program[def].kind) {
                (Some(kind), _) => {
                    let pending = ShapeId::INT;
                    Kind::Container(ContainerShape {
                        kind,
                        element: pending,
                        head: pending,
                        link: pending,
                    })
                }
                (_, TypeDefKind::Enumeration(_)) => Kind::Enumeration,
                (_, TypeDefKind::Tuple(_)) => Kind::Tuple {
                    def,
                    fields: self.lay_out_fields(program, ty, depth)?,
                },
                _ => Kind::Opaque,
            },
            _ => Kind::Opaque,
        };
        if self.shapes.len() == MAX_SHAPES {
            return Err(TooLarge);
        }
        Ok(self.add(ty, kind))
    }

    fn lay_out_fields(
        &mut self,
        program: &Program,
        ty: Ty,
        depth: usize,
    ) -> Result<Vec<(u16, ShapeId)>, TooLarge> {
        let mut fields = Vec::new();
        let mut offset = 0;
        for field in program.field_types(&mut self.types, ty).unwrap_or_default() {
            let shape = self.lay_out(program, field, depth + 1)?;
            fields.push((offset, shape));
            offset += self[shape].size;
            if usize::from(offset) > MAX_TUPLE_WORDS {
                return Err(TooLarge);
            }
        }
        Ok(fields)
    }

    fn add(&mut self, ty: Ty, kind: Kind) -> ShapeId {
        let id = ShapeId(self.shapes.len() as u16);
        let mut shape = Shape {
            ty,
            kind,
            size: 1,
            arrays: Vec::new(),
            has_handles: false,
            has_pointers: false,
        };
        match &shape.kind {
            Kind::String => shape.has_handles = true,
            Kind::Pointer => shape.has_pointers = true,
            Kind::Container(_) => {
                shape.has_pointers = true;
                self.unfinished.push(id);
            }
            Kind::Array { element, .. } => {
                shape.arrays.push((0, id));
                shape.has_handles = true;
                shape.has_pointers = self[*element].has_pointers;
            }
            Kind::Tuple { fields, .. } => {
                for &(offset, field) in fields {
                    let field = &self[field];
                    shape.size = offset + field.size;
                    for &(inner, array) in &field.arrays {
                        shape.arrays.push((offset + inner, array));
                    }
                    shape.has_handles |= field.has_handles;
                    shape.has_pointers |= field.has_pointers;
                }
            }
            _ => {}
        }
        self.shapes.push(shape);
        self.by_type.insert(ty, id);
        id
    }

    fn finish_container(&mut self, program: &Program, id: ShapeId) -> Result<(), TooLarge> {
        let Shape {
            ty,
            kind: Kind::Container(ContainerShape { kind, .. }),
            ..
        } = self[id]
        else {
            return Ok(());
        };
        let element = match self.types.kind(ty) {
            TypeKind::Named { arguments, .. } => arguments.first().copied(),
            _ => None,
        };
        let mut first_target = |ty: Ty| {
            let first = program
                .field_types(&mut self.types, ty)
                .and_then(|fields| fields.first().copied());
            first
                .and_then(|pointer| self.types.pointee(pointer))
                .unwrap_or(Ty::INT)
        };
        let head = first_target(ty);
        let link = first_target(head);
        let container = ContainerShape {
            kind,
            element: self.lay_out(program, element.unwrap_or(Ty::INT), 0)?,
            head: self.lay_out(program, head, 0)?,
            link: self.lay_out(program, link, 0)?,
        };
        self.shapes[usize::from(id.0)].kind = Kind::Container(container);
        Ok(())
    }
}
