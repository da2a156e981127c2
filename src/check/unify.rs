//! Unknown types and bounds, and their unification.

use ena::unify::{InPlace, InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};
use rustc_hash::FxHashSet;

use super::checker::Checker;
use super::types::MAX_TYPE_SIZE;
use super::{ArrayType, Bound, BoundKind, Constraint, Ty, TypeKind, Types};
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
    /// Those found by earlier attempts, which now start as `real`.
    pub widened: FxHashSet<Origin>,
    pub may_widen: bool,
}

pub(super) struct Snapshot(ena::unify::Snapshot<InPlace<Key>>, usize);

impl Unknowns {
    pub fn snapshot(&mut self) -> Snapshot {
        Snapshot(self.table.snapshot(), self.to_widen.len())
    }

    pub fn commit(&mut self, snapshot: Snapshot) {
        self.table.commit(snapshot.0);
    }

    pub fn roll_back(&mut self, snapshot: Snapshot) {
        self.table.rollback_to(snapshot.0);
        self.origins.truncate(self.table.len());
        self.to_widen.truncate(snapshot.1);
    }

    pub fn len(&self) -> u32 {
        self.table.len() as u32
    }

    fn fresh(&mut self, origin: Option<Origin>) -> u32 {
        self.origins.push(origin);
        self.table.new_key(Slot::Open(0)).0
    }

    pub fn slot(&mut self, unknown: u32) -> Slot {
        self.table.probe_value(Key(unknown))
    }

    pub fn set(&mut self, unknown: u32, slot: Slot) {
        self.table.union_value(Key(unknown), slot);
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
                let (left, right) = (
                    self.resolve_bound(types, left),
                    self.resolve_bound(types, right),
                );
                types.combine(op, left, right)
            }
            _ => bound,
        }
    }

    fn resolve(&mut self, types: &mut Types, ty: Ty, depth: u32) -> Ty {
        if !types.has_unknowns(ty) {
            return ty;
        }
        let solved = types.rewrite(
            ty,
            &mut |types, part| match *types.written_kind(part) {
                TypeKind::Infer(unknown) => Some(self.resolve_unknown(types, unknown, depth)),
                _ => (!types.has_unknowns(part)).then_some(part),
            },
            &mut |_, bound| bound,
        );
        types.rewrite(
            solved,
            &mut |types, part| (!types.has_unknowns(part)).then_some(part),
            &mut |types, bound| self.resolve_bound(types, bound),
        )
    }

    fn resolve_unknown(&mut self, types: &mut Types, unknown: u32, depth: u32) -> Ty {
        let Slot::Type { ty, at, widenable } = self.slot(unknown) else {
            return types.intern(TypeKind::Infer(self.table.find(Key(unknown)).0));
        };
        let depth = depth + types.size(ty);
        let ty = if depth > MAX_TYPE_SIZE {
            types.refuse()
        } else {
            self.resolve(types, ty, depth)
        };
        // Storing the result keeps a type that shares its parts from being walked once for each path.
        self.set(unknown, Slot::Type { ty, at, widenable });
        ty
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mismatch {
    Types,
    /// The arrays whose bounds differ, and whether that is certain or only not provable.
    Bounds {
        expected: ArrayType,
        found: ArrayType,
        certain: bool,
    },
    Infinite,
}

/// One unification under way.
struct Attempt {
    at: Span,
    compare_bounds: bool,
    steps_left: u32,
}

impl Checker {
    pub(super) fn fresh_type(&mut self, origin: Origin) -> Ty {
        let unknown = self.unknowns.fresh(Some(origin));
        if self.unknowns.widened.contains(&origin) {
            let at = self.program.node(origin.0).span;
            self.unknowns.set(
                unknown,
                Slot::Type {
                    ty: Ty::REAL,
                    at,
                    widenable: false,
                },
            );
        }
        self.program.types.intern(TypeKind::Infer(unknown))
    }

    pub(super) fn fresh_bound(&mut self) -> Bound {
        let unknown = self.unknowns.fresh(None);
        self.program.types.intern_bound(BoundKind::Infer(unknown))
    }

    /// `ty` with every solved unknown replaced.
    pub(super) fn resolve(&mut self, ty: Ty) -> Ty {
        self.unknowns.resolve(&mut self.program.types, ty, 0)
    }

    pub(super) fn resolve_bound(&mut self, bound: Bound) -> Bound {
        self.unknowns.resolve_bound(&mut self.program.types, bound)
    }

    /// `ty` without the solved unknowns and synonyms that hide its outermost form.
    pub(super) fn head(&mut self, mut ty: Ty) -> Ty {
        loop {
            ty = self.program.types.expand(ty);
            match self.slot_of(ty) {
                Some((_, Slot::Type { ty: solution, .. })) => ty = solution,
                _ => return ty,
            }
        }
    }

    pub(super) fn kind(&mut self, ty: Ty) -> TypeKind {
        let head = self.head(ty);
        self.program.types.kind(head).clone()
    }

    pub(super) fn is_unknown(&mut self, ty: Ty) -> bool {
        matches!(self.kind(ty), TypeKind::Infer(_))
    }

    pub(super) fn is_integer(&mut self, ty: Ty) -> bool {
        matches!(self.head(ty), Ty::INT | Ty::NAT)
    }

    pub(super) fn slot_of(&mut self, ty: Ty) -> Option<(u32, Slot)> {
        match *self.program.types.kind(ty) {
            TypeKind::Infer(unknown) => Some((unknown, self.unknowns.slot(unknown))),
            _ => None,
        }
    }

    /// The place whose use solved `ty`, if it is an unknown.
    pub(super) fn solved_at(&mut self, ty: Ty) -> Option<Span> {
        match self.slot_of(ty)? {
            (_, Slot::Type { at, .. }) => Some(at),
            _ => None,
        }
    }

    /// Says whether the unknown `ty`, solved as `int`, could as well be `real`.
    pub(super) fn set_widenable(&mut self, ty: Ty, widenable: bool) {
        if let Some((
            unknown,
            Slot::Type {
                ty: Ty::INT, at, ..
            },
        )) = self.slot_of(ty)
        {
            self.unknowns.set(
                unknown,
                Slot::Type {
                    ty: Ty::INT,
                    at,
                    widenable,
                },
            );
        }
    }

    pub(super) fn unify(&mut self, expected: Ty, found: Ty, at: Span) -> Result<(), Mismatch> {
        self.equate(
            expected,
            found,
            &mut Attempt {
                at,
                compare_bounds: true,
                steps_left: 2 * MAX_TYPE_SIZE,
            },
        )
    }

    /// Unifies all but the bounds, if that can be done; otherwise changes nothing.
    pub(super) fn unify_shapes(&mut self, expected: Ty, found: Ty, at: Span) -> bool {
        let snapshot = self.unknowns.snapshot();
        let mut attempt = Attempt {
            at,
            compare_bounds: false,
            steps_left: 2 * MAX_TYPE_SIZE,
        };
        let fits = self.equate(expected, found, &mut attempt).is_ok();
        if fits {
            self.unknowns.commit(snapshot)
        } else {
            self.unknowns.roll_back(snapshot)
        }
        fits
    }

    fn equate(&mut self, expected: Ty, found: Ty, attempt: &mut Attempt) -> Result<(), Mismatch> {
        let (left, right) = (self.head(expected), self.head(found));
        if left == right {
            return Ok(());
        }
        let Some(steps_left) = attempt.steps_left.checked_sub(1) else {
            self.program.types.refuse();
            return Ok(());
        };
        attempt.steps_left = steps_left;
        match (self.kind(left), self.kind(right)) {
            (TypeKind::Infer(first), TypeKind::Infer(second)) => {
                self.unknowns.table.union(Key(first), Key(second));
                Ok(())
            }
            (TypeKind::Infer(unknown), _) => self.solve(unknown, found, attempt.at),
            (_, TypeKind::Infer(unknown)) => self.solve(unknown, expected, attempt.at),
            (TypeKind::Error, _) | (_, TypeKind::Error) => {
                self.abandon(left);
                self.abandon(right);
                Ok(())
            }
            (TypeKind::Int | TypeKind::Nat, TypeKind::Int | TypeKind::Nat) => Ok(()),
            (TypeKind::Int, TypeKind::Real) => self.widen(expected),
            (TypeKind::Real, TypeKind::Int) => self.widen(found),
            (TypeKind::Pointer(first), TypeKind::Pointer(second)) => {
                self.equate(first, second, attempt)
            }
            (TypeKind::Array(first), TypeKind::Array(second)) => {
                self.equate(first.index, second.index, attempt)?;
                self.equate(first.element, second.element, attempt)?;
                if attempt.compare_bounds {
                    self.equate_ranges(first, second, attempt.at)
                } else {
                    Ok(())
                }
            }
            (
                TypeKind::Named { def, arguments },
                TypeKind::Named {
                    def: other,
                    arguments: others,
                },
            ) if def == other => arguments
                .iter()
                .zip(&others)
                .try_for_each(|(&first, &second)| self.equate(first, second, attempt)),
            _ => Err(Mismatch::Types),
        }
    }

    fn solve(&mut self, unknown: u32, ty: Ty, at: Span) -> Result<(), Mismatch> {
        let ty = self.resolve(ty);
        let root = self.unknowns.table.find(Key(unknown)).0;
        if self.open_unknowns(ty).contains(&root) {
            return Err(Mismatch::Infinite);
        }
        let needs = |constraint: &Constraint| self.needs(unknown, *constraint);
        let needed: Vec<Constraint> = Constraint::ALL.into_iter().filter(needs).collect();
        if !needed
            .into_iter()
            .all(|constraint| self.may_meet(ty, constraint))
        {
            return Err(Mismatch::Types);
        }
        self.unknowns.set(
            unknown,
            Slot::Type {
                ty,
                at,
                widenable: false,
            },
        );
        Ok(())
    }

    pub(super) fn needs(&mut self, unknown: u32, constraint: Constraint) -> bool {
        matches!(self.unknowns.slot(unknown), Slot::Open(bits) if bits & constraint.bit() != 0)
    }

    /// Accepts a `real` for an unknown solved as `int`, by asking for another attempt at the routine.
    fn widen(&mut self, ty: Ty) -> Result<(), Mismatch> {
        match self.slot_of(ty) {
            Some((
                unknown,
                Slot::Type {
                    widenable: true, ..
                },
            )) if self.unknowns.may_widen => {
                let origin = self.unknowns.origins[unknown as usize].ok_or(Mismatch::Types)?;
                self.unknowns.to_widen.push((unknown, origin));
                Ok(())
            }
            _ => Err(Mismatch::Types),
        }
    }

    /// Gives up on the unknowns in `ty` after a mistake, so that they cause no further message.
    pub(super) fn abandon(&mut self, ty: Ty) {
        for unknown in self.open_unknowns(ty) {
            self.unknowns.set(
                unknown,
                Slot::Type {
                    ty: Ty::ERROR,
                    at: Span::default(),
                    widenable: false,
                },
            );
        }
    }

    /// The unsolved type unknowns in `ty`, each once, in order of appearance.
    pub(super) fn open_unknowns(&mut self, ty: Ty) -> Vec<u32> {
        let mut unknowns = Vec::new();
        if !self.program.types.has_unknowns(ty) {
            return unknowns;
        }
        let mut pending = vec![self.resolve(ty)];
        let types = &self.program.types;
        while let Some(ty) = pending.pop() {
            match *types.kind(ty) {
                TypeKind::Infer(unknown) if !unknowns.contains(&unknown) => unknowns.push(unknown),
                _ => pending.extend(
                    types
                        .parts(types.expand(ty))
                        .rev()
                        .filter(|&part| types.has_unknowns(part)),
                ),
            }
        }
        unknowns
    }
}
