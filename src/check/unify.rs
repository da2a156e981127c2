//! Unification of types.

use super::checker::Checker;
use super::types::MAX_TYPE_SIZE;
use super::unknowns::{Origin, Slot};
use super::{ArrayType, Bound, BoundKind, Constraint, Ty, TypeKind};
use crate::text::Span;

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

impl Attempt {
    fn new(at: Span, compare_bounds: bool) -> Attempt {
        Attempt {
            at,
            compare_bounds,
            steps_left: 2 * MAX_TYPE_SIZE,
        }
    }
}

impl Checker {
    pub fn fresh_type(&mut self, origin: Origin) -> Ty {
        let unknown = self.unknowns.fresh(Some(origin));
        if self.unknowns.widened.contains(&origin) {
            let at = self.program.node(origin.0).span;
            self.unknowns.solve(unknown, Ty::REAL, at);
        }
        self.program.types.intern(TypeKind::Infer(unknown))
    }

    pub fn fresh_bound(&mut self) -> Bound {
        let unknown = self.unknowns.fresh(None);
        self.program.types.intern_bound(BoundKind::Infer(unknown))
    }

    /// `ty` with every solved unknown replaced.
    pub fn resolve(&mut self, ty: Ty) -> Ty {
        self.unknowns.resolve(&mut self.program.types, ty, 0)
    }

    pub fn resolve_bound(&mut self, bound: Bound) -> Bound {
        self.unknowns.resolve_bound(&mut self.program.types, bound)
    }

    /// `ty` without the solved unknowns and synonyms that hide its outermost form.
    pub fn head(&mut self, mut ty: Ty) -> Ty {
        loop {
            ty = self.program.types.expand(ty);
            match self.slot_of(ty) {
                Some((_, Slot::Type { ty: solution, .. })) => ty = solution,
                _ => return ty,
            }
        }
    }

    pub fn kind(&mut self, ty: Ty) -> TypeKind {
        let head = self.head(ty);
        self.program.types.kind(head).clone()
    }

    pub fn is_unknown(&mut self, ty: Ty) -> bool {
        matches!(self.kind(ty), TypeKind::Infer(_))
    }

    pub fn is_integer(&mut self, ty: Ty) -> bool {
        matches!(self.head(ty), Ty::INT | Ty::NAT)
    }

    pub fn slot_of(&mut self, ty: Ty) -> Option<(u32, Slot)> {
        match *self.program.types.kind(ty) {
            TypeKind::Infer(unknown) => Some((unknown, self.unknowns.slot(unknown))),
            _ => None,
        }
    }

    /// The place whose use solved `ty`, if it is an unknown.
    pub fn solved_at(&mut self, ty: Ty) -> Option<Span> {
        match self.slot_of(ty)? {
            (_, Slot::Type { at, .. }) => Some(at),
            _ => None,
        }
    }

    /// Says whether the unknown `ty`, solved as `int`, could as well be `real`.
    pub fn set_widenable(&mut self, ty: Ty, widenable: bool) {
        if let Some((unknown, slot)) = self.slot_of(ty)
            && let Slot::Type { ty, at, .. } = slot
            && ty == Ty::INT
        {
            self.unknowns.set(unknown, Slot::Type { ty, at, widenable });
        }
    }

    pub fn is_widenable(&mut self, ty: Ty) -> bool {
        let slot = self.slot_of(ty).map(|(_, slot)| slot);
        matches!(
            slot,
            Some(Slot::Type {
                widenable: true,
                ..
            })
        )
    }

    pub fn unify(&mut self, expected: Ty, found: Ty, at: Span) -> Result<(), Mismatch> {
        self.equate(expected, found, &mut Attempt::new(at, true))
    }

    /// Unifies all but the bounds, if that can be done; otherwise changes nothing.
    pub fn unify_shapes(&mut self, expected: Ty, found: Ty, at: Span) -> bool {
        self.equate_or_undo(expected, found, Attempt::new(at, false))
    }

    /// Unifies if that can be done; otherwise changes nothing.
    pub fn unify_if_possible(&mut self, expected: Ty, found: Ty, at: Span) -> bool {
        self.equate_or_undo(expected, found, Attempt::new(at, true))
    }

    fn equate_or_undo(&mut self, expected: Ty, found: Ty, mut attempt: Attempt) -> bool {
        let snapshot = self.unknowns.snapshot();
        let fits = self.equate(expected, found, &mut attempt).is_ok();
        if fits {
            self.unknowns.commit(snapshot);
        } else {
            self.unknowns.roll_back(snapshot);
        }
        fits
    }

    fn equate(&mut self, expected: Ty, found: Ty, attempt: &mut Attempt) -> Result<(), Mismatch> {
        let left = self.head(expected);
        let right = self.head(found);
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
                self.unknowns.union(first, second);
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
                if self.is_strict() && !self.have_as_many_dimensions(first, second) {
                    return Err(Mismatch::Types);
                }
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
            ) if def == other => {
                for (&first, &second) in arguments.iter().zip(&others) {
                    self.equate(first, second, attempt)?;
                }
                Ok(())
            }
            _ => Err(Mismatch::Types),
        }
    }

    fn solve(&mut self, unknown: u32, ty: Ty, at: Span) -> Result<(), Mismatch> {
        // Two unknowns that must be equal are widened together.
        if self.is_widenable(ty)
            && !self.needs(unknown, Constraint::Enum)
            && let Some((solved, _)) = self.slot_of(ty)
        {
            self.unknowns.union(unknown, solved);
            return Ok(());
        }
        let ty = self.resolve(ty);
        let root = self.unknowns.root(unknown);
        if self.open_unknowns(ty).contains(&root) {
            return Err(Mismatch::Infinite);
        }
        for constraint in Constraint::ALL {
            if self.needs(unknown, constraint) && !self.may_meet(ty, constraint) {
                return Err(Mismatch::Types);
            }
        }
        self.unknowns.solve(unknown, ty, at);
        Ok(())
    }

    pub(super) fn needs(&mut self, unknown: u32, constraint: Constraint) -> bool {
        matches!(self.unknowns.slot(unknown), Slot::Open(bits) if bits & constraint.bit() != 0)
    }

    /// Accepts a `real` for an unknown solved as `int`, by asking for another attempt at the
    /// routine.
    fn widen(&mut self, ty: Ty) -> Result<(), Mismatch> {
        if self.unknowns.may_widen
            && self.is_widenable(ty)
            && let Some((unknown, _)) = self.slot_of(ty)
            && let Some(origin) = self.unknowns.origin(unknown)
        {
            self.unknowns.to_widen.push((unknown, origin));
            return Ok(());
        }
        Err(Mismatch::Types)
    }

    /// Gives up on the unknowns in `ty` after a mistake, so that they cause no further message.
    pub fn abandon(&mut self, ty: Ty) {
        for unknown in self.open_unknowns(ty) {
            self.unknowns.solve(unknown, Ty::ERROR, Span::default());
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
                _ => {
                    let parts = types.parts(types.expand(ty)).rev();
                    pending.extend(parts.filter(|&part| types.has_unknowns(part)));
                }
            }
        }
        unknowns
    }
}
