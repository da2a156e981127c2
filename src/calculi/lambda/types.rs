//! Types with variables (definition 2.7), shared as a graph, and their unification.

use ena::unify::{InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

/// A type can double with each application, so its size as a tree has a limit.
pub const MAX_TYPE_SIZE: u32 = 10_000;
const MAX_TYPE_DEPTH: usize = 2_000;
/// The steps that unification may take for one program or one derivation.
const WORK_LIMIT: u32 = 5_000_000;
/// Messages cut a type short after this many bytes.
pub const BRIEF: usize = 200;

/// Equal types are equal numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Int,
    /// `'b` if the program wrote it, `a3` if it is fresh.
    Variable(SmolStr),
    Arrow(Type, Type),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Clash,
    /// A variable would have to contain itself.
    Occurs,
    TooLarge,
}

#[derive(Clone, Debug)]
pub struct Types {
    shapes: Vec<(Shape, u32)>,
    known: FxHashMap<Shape, Type>,
    fresh_count: u32,
    work: u32,
}

impl Default for Types {
    fn default() -> Types {
        Types {
            shapes: vec![(Shape::Int, 1)],
            known: FxHashMap::default(),
            fresh_count: 0,
            work: 0,
        }
    }
}

impl Types {
    pub const INT: Type = Type(0);

    pub fn shape(&self, ty: Type) -> &Shape {
        &self.shapes[ty.0 as usize].0
    }

    fn size(&self, ty: Type) -> u32 {
        self.shapes[ty.0 as usize].1
    }

    fn intern(&mut self, shape: Shape, size: u32) -> Type {
        *self.known.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push((shape.clone(), size));
            Type(self.shapes.len() as u32 - 1)
        })
    }

    pub fn variable(&mut self, name: SmolStr) -> Type {
        self.intern(Shape::Variable(name), 1)
    }

    pub fn fresh(&mut self) -> Type {
        self.fresh_count += 1;
        self.variable(format_smolstr!("a{}", self.fresh_count - 1))
    }

    pub fn arrow(&mut self, from: Type, to: Type) -> Type {
        self.intern(
            Shape::Arrow(from, to),
            self.size(from)
                .saturating_add(self.size(to))
                .saturating_add(1),
        )
    }

    /// Starts the count of work again.
    pub fn rested(self) -> Types {
        Types { work: 0, ..self }
    }

    fn spend(&mut self) -> Result<(), Failure> {
        self.work = self.work.saturating_add(1);
        if self.work > WORK_LIMIT {
            Err(Failure::TooLarge)
        } else {
            Ok(())
        }
    }

    /// Whether two types differ only in the names of their variables.
    pub fn are_variants(&self, left: Type, right: Type) -> bool {
        Namer::default().show(self, left, usize::MAX)
            == Namer::default().show(self, right, usize::MAX)
    }

    /// As the thesis's program prints it: `(a1->int)`.
    pub fn show_raw(&self, ty: Type) -> String {
        let mut out = String::new();
        self.write_raw(ty, &mut out);
        if out.len() > BRIEF { out + "…" } else { out }
    }

    fn write_raw(&self, ty: Type, out: &mut String) {
        match self.shape(ty) {
            _ if out.len() > BRIEF => {}
            Shape::Int => out.push_str("int"),
            Shape::Variable(name) => out.push_str(name),
            Shape::Arrow(from, to) => {
                out.push('(');
                self.write_raw(*from, out);
                out.push_str("->");
                self.write_raw(*to, out);
                out.push(')');
            }
        }
    }
}

/// Prints types, naming their variables `'a`, `'b`, … as they appear.
#[derive(Clone, Debug, Default)]
pub struct Namer {
    numbers: FxHashMap<Type, usize>,
}

impl Namer {
    pub fn show(&mut self, types: &Types, ty: Type, limit: usize) -> String {
        let mut out = String::new();
        self.write(types, ty, limit, &mut out);
        if out.len() > limit {
            format!("{}…", &out[..limit])
        } else {
            out
        }
    }

    fn write(&mut self, types: &Types, ty: Type, limit: usize, out: &mut String) {
        match *types.shape(ty) {
            _ if out.len() > limit => {}
            Shape::Int => out.push_str("int"),
            Shape::Variable(_) => {
                let next = self.numbers.len();
                let number = *self.numbers.entry(ty).or_insert(next);
                out.extend(['\'', char::from(b'a' + (number % 26) as u8)]);
                if number >= 26 {
                    out.push_str(&(number / 26).to_string());
                }
            }
            Shape::Arrow(from, to) => {
                let needs_parentheses = matches!(types.shape(from), Shape::Arrow(..));
                out.push_str(if needs_parentheses { "(" } else { "" });
                self.write(types, from, limit, out);
                out.push_str(if needs_parentheses { ") -> " } else { " -> " });
                self.write(types, to, limit, out);
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Key(u32);

/// What a class of variables stands for: one of its variables, or the type that they are bound to.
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

    /// The left side is replaced by the right, as in the thesis's algorithm, so that derivations read like its own.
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
    applied: FxHashMap<Type, (Type, usize)>,
}

impl Unifier {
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
        let (snapshot, keyed, replaced) =
            (self.table.snapshot(), self.keyed.len(), self.replaced.len());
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
            let (left, right) = (self.head(left), self.head(right));
            if left == right || !seen.insert((left, right)) {
                continue;
            }
            match (types.shape(left), types.shape(right)) {
                (Shape::Variable(_), _) => self.replace(types, left, right)?,
                (_, Shape::Variable(_)) => self.replace(types, right, left)?,
                (&Shape::Arrow(a, b), &Shape::Arrow(c, d)) => pending.extend([(b, d), (a, c)]),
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

    /// Also gives the height of the result, which may not exceed `room`.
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
                let (from, to) = (
                    self.apply_within(types, from, inner_room)?,
                    self.apply_within(types, to, inner_room)?,
                );
                (types.arrow(from.0, to.0), 1 + from.1.max(to.1))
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
