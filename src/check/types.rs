//! Types and array bounds, interned: equal ones have equal handles.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{TypeDefId, TypeParamId, VarId};
use crate::syntax::ast::BinaryOp;
use crate::text::Span;

/// The most parts that a type may have, written out in full.
pub const MAX_TYPE_SIZE: u32 = 2_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ty(u32);

impl Ty {
    /// The type of something already reported. It fits everywhere, so that one mistake gives one
    /// message.
    pub const ERROR: Ty = Ty(0);
    pub const INT: Ty = Ty(1);
    /// The same type as `int` to the checker; the machine refuses to store a negative value in it.
    pub const NAT: Ty = Ty(2);
    pub const REAL: Ty = Ty(3);
    pub const BOOL: Ty = Ty(4);
    pub const CHAR: Ty = Ty(5);
    pub const STRING: Ty = Ty(6);
    /// A type that nothing determines and nothing depends on, such as the element of a lone `[]` or
    /// `null`.
    pub const ANY: Ty = Ty(7);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    Error,
    Int,
    Nat,
    Real,
    Bool,
    Char,
    String,
    Any,
    /// One dimension; further ones are in the element.
    Array(ArrayType),
    Pointer(Ty),
    /// An enumeration, a tuple or an abstract type.
    Named {
        def: TypeDefId,
        arguments: Box<[Ty]>,
    },
    /// A synonym, kept for messages. [`Types::kind`] sees through it.
    Synonym {
        def: TypeDefId,
        arguments: Box<[Ty]>,
        target: Ty,
    },
    /// The array of the remaining dimensions of a larger one, which `--strict` tells from an
    /// element that is an array. Only [`Types::is_row`] shows it.
    Row(Ty),
    Param(TypeParamId),
    /// An unknown of the unifier. None is left in a finished [`Program`](super::Program).
    Infer(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ArrayType {
    pub index: Ty,
    pub lower: Bound,
    pub upper: Bound,
    pub element: Ty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bound(u32);

impl Bound {
    pub const UNKNOWN: Bound = Bound(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BoundKind {
    /// Known only from the array itself, at run time.
    Unknown,
    /// An integer, a character's code or the position of an enumeration's constant.
    Const(i64),
    /// A variable that cannot change: a bound variable or an `in` parameter.
    Var(VarId),
    Binary(BinaryOp, Bound, Bound),
    /// The value that the expression written there had when its declaration was reached.
    Evaluated(Span),
    /// An unknown of the unifier. None is left in a finished [`Program`](super::Program).
    Infer(u32),
}

#[derive(Clone, Debug)]
struct Entry {
    kind: TypeKind,
    size: u32,
    has_arrays: bool,
    has_unknowns: bool,
}

#[derive(Clone, Copy, Debug)]
struct BoundEntry {
    kind: BoundKind,
    size: u32,
    has_unknowns: bool,
}

#[derive(Clone, Debug)]
pub struct Types {
    entries: Vec<Entry>,
    by_kind: FxHashMap<TypeKind, Ty>,
    bounds: Vec<BoundEntry>,
    by_bound_kind: FxHashMap<BoundKind, Bound>,
    overflowed: bool,
}

impl Default for Types {
    fn default() -> Types {
        use TypeKind::{Any, Bool, Char, Error, Int, Nat, Real, String};
        let mut types = Types {
            entries: Vec::new(),
            by_kind: FxHashMap::default(),
            bounds: Vec::new(),
            by_bound_kind: FxHashMap::default(),
            overflowed: false,
        };
        for kind in [Error, Int, Nat, Real, Bool, Char, String, Any] {
            types.intern(kind);
        }
        types.intern_bound(BoundKind::Unknown);
        types
    }
}

impl Types {
    /// The form of `ty`, looking through synonyms.
    pub fn kind(&self, ty: Ty) -> &TypeKind {
        self.written_kind(self.expand(ty))
    }

    /// The form of `ty` as the user wrote it, which may be a synonym.
    pub fn written_kind(&self, ty: Ty) -> &TypeKind {
        match self.stored_kind(ty) {
            TypeKind::Row(array) => self.stored_kind(*array),
            kind => kind,
        }
    }

    fn stored_kind(&self, ty: Ty) -> &TypeKind {
        &self.entries[ty.0 as usize].kind
    }

    /// `ty` without its outermost synonyms.
    pub fn expand(&self, mut ty: Ty) -> Ty {
        while let TypeKind::Synonym { target, .. } | TypeKind::Row(target) = self.stored_kind(ty) {
            ty = *target;
        }
        ty
    }

    pub fn is_integer(&self, ty: Ty) -> bool {
        matches!(self.kind(ty), TypeKind::Int | TypeKind::Nat)
    }

    pub fn is_row(&self, ty: Ty) -> bool {
        matches!(self.stored_kind(ty), TypeKind::Row(_))
    }

    pub fn as_array(&self, ty: Ty) -> Option<ArrayType> {
        match self.kind(ty) {
            TypeKind::Array(array) => Some(*array),
            _ => None,
        }
    }

    /// The dimensions of `ty`, outermost first; none if it is not an array.
    pub fn dimensions(&self, ty: Ty) -> impl Iterator<Item = ArrayType> {
        std::iter::successors(self.as_array(ty), |array| self.as_array(array.element))
    }

    pub fn pointee(&self, ty: Ty) -> Option<Ty> {
        match self.kind(ty) {
            TypeKind::Pointer(target) => Some(*target),
            _ => None,
        }
    }

    pub fn bound(&self, bound: Bound) -> BoundKind {
        self.bounds[bound.0 as usize].kind
    }

    pub fn constant(&self, bound: Bound) -> Option<i64> {
        match self.bound(bound) {
            BoundKind::Const(value) => Some(value),
            _ => None,
        }
    }

    /// The handle of `kind`, or [`Ty::ERROR`] if it has more than [`MAX_TYPE_SIZE`] parts.
    pub fn intern(&mut self, kind: TypeKind) -> Ty {
        if let Some(&ty) = self.by_kind.get(&kind) {
            return ty;
        }
        let parts = || parts_of(&kind).map(|part| &self.entries[part.0 as usize]);
        let size = match &kind {
            // A synonym's arguments all occur in its target.
            TypeKind::Synonym { .. } => 1 + parts().map(|part| part.size).max().unwrap_or(0),
            _ => 1 + parts().map(|part| part.size).sum::<u32>(),
        };
        if size > MAX_TYPE_SIZE {
            return self.refuse();
        }
        let has_unknowns = parts().any(|part| part.has_unknowns)
            || match kind {
                TypeKind::Infer(_) => true,
                TypeKind::Array(array) => {
                    self.bound_has_unknowns(array.lower) || self.bound_has_unknowns(array.upper)
                }
                _ => false,
            };
        let has_arrays = matches!(kind, TypeKind::Array(_)) || parts().any(|part| part.has_arrays);
        let ty = Ty(self.entries.len() as u32);
        self.by_kind.insert(kind.clone(), ty);
        self.entries.push(Entry {
            kind,
            size,
            has_arrays,
            has_unknowns,
        });
        ty
    }

    /// The handle of `kind`; one too large to reason about is left to run time.
    pub fn intern_bound(&mut self, kind: BoundKind) -> Bound {
        if let Some(&bound) = self.by_bound_kind.get(&kind) {
            return bound;
        }
        let mut entry = BoundEntry {
            kind,
            size: 1,
            has_unknowns: matches!(kind, BoundKind::Infer(_)),
        };
        if let BoundKind::Binary(_, left, right) = kind {
            for operand in [left, right] {
                let operand = self.bounds[operand.0 as usize];
                entry.size += operand.size;
                entry.has_unknowns |= operand.has_unknowns;
            }
        }
        if entry.size > MAX_TYPE_SIZE {
            return Bound::UNKNOWN;
        }
        let bound = Bound(self.bounds.len() as u32);
        self.by_bound_kind.insert(kind, bound);
        self.bounds.push(entry);
        bound
    }

    /// `ty` with each of `parameters` replaced by the argument in its position.
    pub fn substitute(&mut self, ty: Ty, parameters: &[TypeParamId], arguments: &[Ty]) -> Ty {
        if parameters.is_empty() {
            return ty;
        }
        let argument_for = |param: TypeParamId| {
            arguments
                .get(parameters.iter().position(|&p| p == param)?)
                .copied()
        };
        self.rewrite(
            ty,
            &mut |types, ty| match types.written_kind(ty) {
                TypeKind::Param(param) => argument_for(*param),
                _ => None,
            },
            &mut |_, bound| bound,
        )
    }

    /// Rebuilds `ty` from the outside in. Where `replace` gives a type, its parts are not visited.
    pub fn rewrite(
        &mut self,
        ty: Ty,
        replace: &mut dyn FnMut(&mut Types, Ty) -> Option<Ty>,
        replace_bound: &mut dyn FnMut(&mut Types, Bound) -> Bound,
    ) -> Ty {
        Rewriter {
            types: self,
            replace,
            replace_bound,
            done: FxHashMap::default(),
        }
        .visit(ty)
    }

    /// The types directly inside `ty`, as written.
    pub fn parts(&self, ty: Ty) -> impl DoubleEndedIterator<Item = Ty> {
        parts_of(self.written_kind(ty))
    }

    pub fn has_arrays(&self, ty: Ty) -> bool {
        self.entries[ty.0 as usize].has_arrays
    }

    pub fn has_unknowns(&self, ty: Ty) -> bool {
        self.entries[ty.0 as usize].has_unknowns
    }

    pub fn bound_has_unknowns(&self, bound: Bound) -> bool {
        self.bounds[bound.0 as usize].has_unknowns
    }

    pub fn size(&self, ty: Ty) -> u32 {
        self.entries[ty.0 as usize].size
    }

    /// Stands in for a type that has grown too large.
    pub fn refuse(&mut self) -> Ty {
        self.overflowed = true;
        Ty::ERROR
    }

    /// Whether a type has been refused for its size since this was last asked.
    pub fn take_overflow(&mut self) -> bool {
        std::mem::take(&mut self.overflowed)
    }
}

fn parts_of(kind: &TypeKind) -> impl DoubleEndedIterator<Item = Ty> {
    let mut parts: SmallVec<[Ty; 4]> = SmallVec::new();
    match kind {
        TypeKind::Array(array) => parts.extend([array.index, array.element]),
        TypeKind::Pointer(target) | TypeKind::Row(target) => parts.push(*target),
        TypeKind::Named { arguments, .. } => parts.extend_from_slice(arguments),
        TypeKind::Synonym {
            arguments, target, ..
        } => {
            parts.extend_from_slice(arguments);
            parts.push(*target);
        }
        _ => {}
    }
    parts.into_iter()
}

struct Rewriter<'r> {
    types: &'r mut Types,
    replace: &'r mut dyn FnMut(&mut Types, Ty) -> Option<Ty>,
    replace_bound: &'r mut dyn FnMut(&mut Types, Bound) -> Bound,
    /// The synonyms already rewritten. Nested ones hold each argument twice, so visiting them again
    /// would take exponential time.
    done: FxHashMap<Ty, Ty>,
}

impl Rewriter<'_> {
    fn visit(&mut self, ty: Ty) -> Ty {
        if let Some(replacement) = (self.replace)(self.types, ty) {
            return replacement;
        }
        if let Some(&rewritten) = self.done.get(&ty) {
            return rewritten;
        }
        let kind = match self.types.stored_kind(ty).clone() {
            TypeKind::Array(array) => TypeKind::Array(ArrayType {
                index: self.visit(array.index),
                lower: (self.replace_bound)(self.types, array.lower),
                upper: (self.replace_bound)(self.types, array.upper),
                element: self.visit(array.element),
            }),
            TypeKind::Pointer(target) => TypeKind::Pointer(self.visit(target)),
            TypeKind::Row(row) => TypeKind::Row(self.visit(row)),
            TypeKind::Named { def, arguments } => TypeKind::Named {
                def,
                arguments: self.visit_all(&arguments),
            },
            TypeKind::Synonym {
                def,
                arguments,
                target,
            } => {
                let kind = TypeKind::Synonym {
                    def,
                    arguments: self.visit_all(&arguments),
                    target: self.visit(target),
                };
                let rewritten = self.types.intern(kind);
                self.done.insert(ty, rewritten);
                return rewritten;
            }
            _ => return ty,
        };
        self.types.intern(kind)
    }

    fn visit_all(&mut self, types: &[Ty]) -> Box<[Ty]> {
        types.iter().map(|&ty| self.visit(ty)).collect()
    }
}
