//! Unification (definition 2.10), on a table of variables that a failure leaves unchanged.

use ena::unify::{InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};
use rustc_hash::{FxHashMap, FxHashSet};

use super::types::{Failure, MAX_TYPE_SIZE, Shape, Type, Types};

const MAX_TYPE_DEPTH: usize = 2_000;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Key(u32);

/// The meaning of a class of variables: one of its variables, or the type that they are bound to.
#[derive(Clone, Copy, Debug)]
struct Meaning(Type);

impl UnifyKey for Key {
    type Value = Meaning;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Key {
        Key(index)
    }

    fn tag() -> &'static str {
        "type variable"
    }
}

impl UnifyValue for Meaning {
    type Error = NoError;

    /// The left side is replaced by the right, as in the thesis's algorithm, so that derivations
    /// read like its own.
    fn unify_values(_: &Meaning, right: &Meaning) -> Result<Meaning, NoError> {
        Ok(*right)
    }
}

/// Variables, each with the type that replaces it.
pub type Substitution = Vec<(Type, Type)>;

#[derive(Debug, Default)]
pub struct Unifier {
    table: InPlaceUnificationTable<Key>,
    keys: FxHashMap<Type, Key>,
    /// The variables in `keys`, oldest first.
    keyed: Vec<Type>,
    /// The variables that have been replaced, in order.
    replaced: Vec<Type>,
    /// The results of `apply_within` since the last unification.
    applied: FxHashMap<Type, (Type, usize)>,
}

impl Unifier {
    /// A unifier that starts from the solution `substitution`.
    pub fn resume(types: &mut Types, substitution: &Substitution) -> Result<Unifier, Failure> {
        let mut unifier = Unifier::default();
        for &(variable, ty) in substitution {
            unifier.unify(types, variable, ty)?;
        }
        Ok(unifier)
    }
    fn key(&mut self, variable: Type) -> Key {
        *self.keys.entry(variable).or_insert_with(|| {
            self.keyed.push(variable);
            self.table.new_key(Meaning(variable))
        })
    }

    /// The type with its outermost variable replaced.
    pub fn head(&mut self, ty: Type) -> Type {
        self.keys
            .get(&ty)
            .map_or(ty, |&key| self.table.probe_value(key).0)
    }

    /// Makes the two types equal, or changes nothing.
    pub fn unify(&mut self, types: &mut Types, left: Type, right: Type) -> Result<(), Failure> {
        self.applied = FxHashMap::default();
        let snapshot = self.table.snapshot();
        let keyed = self.keyed.len();
        let replaced = self.replaced.len();
        let result = self.solve(types, left, right);
        if result.is_ok() {
            self.table.commit(snapshot);
        } else {
            self.table.rollback_to(snapshot);
            self.replaced.truncate(replaced);
            for variable in self.keyed.drain(keyed..) {
                self.keys.remove(&variable);
            }
        }
        result
    }

    fn solve(&mut self, types: &mut Types, left: Type, right: Type) -> Result<(), Failure> {
        let mut pending = vec![(left, right)];
        let mut seen = FxHashSet::default();
        while let Some((left, right)) = pending.pop() {
            types.spend()?;
            let left = self.head(left);
            let right = self.head(right);
            if left == right || !seen.insert((left, right)) {
                continue;
            }
            match (types.shape(left), types.shape(right)) {
                (Shape::Variable(_), _) => self.replace(types, left, right)?,
                (_, Shape::Variable(_)) => self.replace(types, right, left)?,
                (&Shape::Arrow(left_from, left_to), &Shape::Arrow(right_from, right_to)) => {
                    pending.extend([(left_to, right_to), (left_from, right_from)]);
                }
                _ => return Err(Failure::Clash),
            }
        }
        Ok(())
    }

    fn replace(&mut self, types: &mut Types, variable: Type, ty: Type) -> Result<(), Failure> {
        self.check_absent(types, variable, ty)?;
        let key = self.key(variable);
        if let Shape::Variable(_) = types.shape(ty) {
            let other = self.key(ty);
            self.table.union(key, other);
        } else {
            self.table.union_value(key, Meaning(ty));
        }
        self.replaced.push(variable);
        Ok(())
    }

    fn check_absent(&mut self, types: &mut Types, variable: Type, ty: Type) -> Result<(), Failure> {
        let mut pending = vec![ty];
        let mut seen = FxHashSet::default();
        while let Some(part) = pending.pop() {
            types.spend()?;
            let part = self.head(part);
            match *types.shape(part) {
                _ if part == variable => return Err(Failure::Occurs),
                Shape::Arrow(from, to) if seen.insert(part) => pending.extend([from, to]),
                _ => {}
            }
        }
        Ok(())
    }

    /// The type with every variable replaced.
    pub fn apply(&mut self, types: &mut Types, ty: Type) -> Result<Type, Failure> {
        self.apply_within(types, ty, MAX_TYPE_DEPTH)
            .map(|(ty, _)| ty)
    }

    /// Like `apply`, and also gives the height of the result, which may not exceed `room`.
    fn apply_within(
        &mut self,
        types: &mut Types,
        ty: Type,
        room: usize,
    ) -> Result<(Type, usize), Failure> {
        types.spend()?;
        let ty = self.head(ty);
        let Shape::Arrow(from, to) = *types.shape(ty) else {
            return Ok((ty, 0));
        };
        let inner_room = room.checked_sub(1).ok_or(Failure::TooLarge)?;
        let (result, height) = match self.applied.get(&ty) {
            Some(&known) => known,
            None => {
                let (from, from_height) = self.apply_within(types, from, inner_room)?;
                let (to, to_height) = self.apply_within(types, to, inner_room)?;
                (types.arrow(from, to), 1 + from_height.max(to_height))
            }
        };
        self.applied.insert(ty, (result, height));
        if height > room || types.size(result) > MAX_TYPE_SIZE {
            Err(Failure::TooLarge)
        } else {
            Ok((result, height))
        }
    }

    pub fn substitution(mut self, types: &mut Types) -> Result<Substitution, Failure> {
        let replaced = std::mem::take(&mut self.replaced);
        replaced
            .into_iter()
            .map(|variable| Ok((variable, self.apply(types, variable)?)))
            .collect()
    }
}
