//! The table of unknown types and bounds, and of their solutions.

use ena::unify::{InPlace, InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};
use rustc_hash::FxHashSet;

use super::types::MAX_TYPE_SIZE;
use super::{Bound, BoundKind, Ty, TypeKind, Types};
use crate::syntax::ast::NodeId;
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Key(u32);

impl UnifyKey for Key {
    type Value = Slot;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Key {
        Key(index)
    }

    fn tag() -> &'static str {
        "unknown"
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Slot {
    /// Unsolved, with one bit for each constraint that its solution must meet.
    Open(u8),
    /// `widenable` marks an `int` that came from a value, so that `real` would have done too.
    Type {
        ty: Ty,
        at: Span,
        widenable: bool,
    },
    Bound {
        bound: Bound,
        at: Span,
    },
}

impl UnifyValue for Slot {
    type Error = NoError;

    fn unify_values(old: &Slot, new: &Slot) -> Result<Slot, NoError> {
        Ok(match (*old, *new) {
            (Slot::Open(first), Slot::Open(second)) => Slot::Open(first | second),
            (solved, Slot::Open(_)) | (_, solved) => solved,
        })
    }
}

/// Names an unknown in a way that survives checking its routine again: a node and a serial number.
pub(super) type Origin = (NodeId, usize);

#[derive(Default)]
pub(super) struct Unknowns {
    table: InPlaceUnificationTable<Key>,
    origins: Vec<Option<Origin>>,
    /// Unknowns that were solved as `int` and then met a `real`.
    pub to_widen: Vec<(u32, Origin)>,
    /// The unknowns widened by earlier attempts, which now start as `real`.
    pub widened: FxHashSet<Origin>,
    pub may_widen: bool,
}

pub(super) struct Snapshot {
    table: ena::unify::Snapshot<InPlace<Key>>,
    to_widen: usize,
}

impl Unknowns {
    pub fn snapshot(&mut self) -> Snapshot {
        Snapshot {
            table: self.table.snapshot(),
            to_widen: self.to_widen.len(),
        }
    }

    pub fn commit(&mut self, snapshot: Snapshot) {
        self.table.commit(snapshot.table);
    }

    pub fn roll_back(&mut self, snapshot: Snapshot) {
        self.table.rollback_to(snapshot.table);
        self.origins.truncate(self.table.len());
        self.to_widen.truncate(snapshot.to_widen);
    }

    pub fn len(&self) -> u32 {
        self.table.len() as u32
    }

    pub fn fresh(&mut self, origin: Option<Origin>) -> u32 {
        self.origins.push(origin);
        self.table.new_key(Slot::Open(0)).0
    }

    pub fn slot(&mut self, unknown: u32) -> Slot {
        self.table.probe_value(Key(unknown))
    }

    pub fn set(&mut self, unknown: u32, slot: Slot) {
        self.table.union_value(Key(unknown), slot);
    }

    pub fn solve(&mut self, unknown: u32, ty: Ty, at: Span) {
        let widenable = false;
        self.set(unknown, Slot::Type { ty, at, widenable });
    }

    pub fn union(&mut self, first: u32, second: u32) {
        self.table.union(Key(first), Key(second));
    }

    /// The unknown that stands for all those unified with `unknown`.
    pub fn root(&mut self, unknown: u32) -> u32 {
        self.table.find(Key(unknown)).0
    }

    pub fn origin(&self, unknown: u32) -> Option<Origin> {
        self.origins[unknown as usize]
    }

    pub fn resolve_bound(&mut self, types: &mut Types, bound: Bound) -> Bound {
        if !types.bound_has_unknowns(bound) {
            return bound;
        }
        match types.bound(bound) {
            // A solution never mentions another unknown.
            BoundKind::Infer(unknown) => match self.slot(unknown) {
                Slot::Bound { bound, .. } => bound,
                _ => bound,
            },
            BoundKind::Binary(op, left, right) => {
                let left = self.resolve_bound(types, left);
                let right = self.resolve_bound(types, right);
                types.combine(op, left, right)
            }
            _ => bound,
        }
    }

    pub fn resolve(&mut self, types: &mut Types, ty: Ty, depth: u32) -> Ty {
        if !types.has_unknowns(ty) {
            return ty;
        }
        let solved = types.rewrite(
            ty,
            &mut |types, part| match *types.written_kind(part) {
                TypeKind::Infer(unknown) => Some(self.resolve_unknown(types, unknown, depth)),
                _ => unchanged_if_known(types, part),
            },
            &mut |_, bound| bound,
        );
        types.rewrite(
            solved,
            &mut |types, part| unchanged_if_known(types, part),
            &mut |types, bound| self.resolve_bound(types, bound),
        )
    }

    fn resolve_unknown(&mut self, types: &mut Types, unknown: u32, depth: u32) -> Ty {
        let Slot::Type { ty, at, widenable } = self.slot(unknown) else {
            return types.intern(TypeKind::Infer(self.root(unknown)));
        };
        let depth = depth + types.size(ty);
        let ty = if depth > MAX_TYPE_SIZE {
            types.refuse()
        } else {
            self.resolve(types, ty, depth)
        };
        // Storing the result keeps a type that shares its parts from being walked once for each
        // path.
        self.set(unknown, Slot::Type { ty, at, widenable });
        ty
    }
}

/// Stops a rewrite at a type that holds no unknown.
fn unchanged_if_known(types: &Types, ty: Ty) -> Option<Ty> {
    if types.has_unknowns(ty) {
        None
    } else {
        Some(ty)
    }
}
