//! From the program's types, which may hold type variables, to the shapes of one function's values.

use super::builder::Builder;
use crate::check::{Adjustment, ArrayType, Bound, BoundKind, Ty, TypeKind, TypeParamId};
use crate::runtime::shape::{MAX_SHAPES, MAX_TUPLE_WORDS, ShapeId};
use crate::syntax::ast::Expr;
use crate::text;

/// The bounds that a specialised type keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    /// The bounds that mean the same in every routine.
    Constants,
    All,
}

impl Builder<'_> {
    /// The shape that one of the program's types has in this function.
    pub fn shape(&mut self, ty: Ty) -> ShapeId {
        if let Some(&known) = self.shapes.get(&ty) {
            return known;
        }
        let specialised = self.specialise(ty, Keep::Constants);
        let shape = self.shape_of_specialised(specialised);
        self.shapes.insert(ty, shape);
        shape
    }

    pub fn shape_of_specialised(&mut self, ty: Ty) -> ShapeId {
        if let Ok(shape) = self.unit.code.shapes.of(self.program, ty) {
            return shape;
        }
        self.exceed_limit(text!(
            "the types used here are too large to run: the limits are {MAX_TUPLE_WORDS} words in \
             a tuple and {MAX_SHAPES} types in all",
            "los tipos que se usan acá son demasiado grandes para ejecutar: los máximos son \
             {MAX_TUPLE_WORDS} palabras por tupla y {MAX_SHAPES} tipos en total"
        ));
        ShapeId::INT
    }

    /// An expression's type after its adjustment.
    pub fn adjusted_type(&self, expr: &Expr) -> Ty {
        let unadjusted = self.program.node(expr.id).ty.unwrap_or(Ty::ANY);
        match self.program.node(expr.id).adjustment {
            Adjustment::ToReal => Ty::REAL,
            Adjustment::Deref => self.program.types.pointee(unadjusted).unwrap_or(unadjusted),
            _ => unadjusted,
        }
    }

    pub fn shape_of(&mut self, expr: &Expr) -> ShapeId {
        self.shape(self.adjusted_type(expr))
    }

    /// One of the program's types, with this function's type arguments, in the table of the code's
    /// shapes.
    pub fn specialise(&mut self, ty: Ty, keep: Keep) -> Ty {
        let arguments = self.function().instance.types.clone();
        self.specialise_with(ty, &arguments, keep)
    }

    pub fn specialise_with(&mut self, ty: Ty, arguments: &[(TypeParamId, Ty)], keep: Keep) -> Ty {
        let kind = match self.program.types.kind(ty) {
            TypeKind::Param(param) => {
                return arguments
                    .iter()
                    .find(|(known, _)| known == param)
                    .map_or(Ty::ANY, |&(_, argument)| argument);
            }
            TypeKind::Error | TypeKind::Infer(_) => return Ty::ANY,
            TypeKind::Pointer(target) => {
                TypeKind::Pointer(self.specialise_with(*target, arguments, keep))
            }
            TypeKind::Array(array) => TypeKind::Array(ArrayType {
                index: self.specialise_with(array.index, arguments, keep),
                lower: self.specialise_bound(array.lower, keep),
                upper: self.specialise_bound(array.upper, keep),
                element: self.specialise_with(array.element, arguments, keep),
            }),
            TypeKind::Named {
                def,
                arguments: parts,
            } => TypeKind::Named {
                def: *def,
                arguments: parts
                    .iter()
                    .map(|&part| self.specialise_with(part, arguments, keep))
                    .collect(),
            },
            basic => basic.clone(),
        };
        self.unit.code.shapes.types.intern(kind)
    }

    pub fn specialise_bound(&mut self, bound: Bound, keep: Keep) -> Bound {
        let kind = match self.program.types.bound(bound) {
            constant @ BoundKind::Const(_) => constant,
            _ if keep == Keep::Constants => BoundKind::Unknown,
            BoundKind::Binary(op, left, right) => BoundKind::Binary(
                op,
                self.specialise_bound(left, keep),
                self.specialise_bound(right, keep),
            ),
            other => other,
        };
        self.unit.code.shapes.types.intern_bound(kind)
    }
}
