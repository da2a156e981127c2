//! Types with variables (definition 2.7), shared as a graph.

use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

/// A type can double with each application, so its size as a tree has a limit.
pub const MAX_TYPE_SIZE: u32 = 10_000;
/// The steps that unification may take for one program or one derivation.
const WORK_LIMIT: u32 = 5_000_000;
/// Each use of a polymorphic name makes more types, so their number has a limit too.
const MAX_TYPES: usize = 2_000_000;
/// Messages cut a type short after this many bytes.
pub const BRIEF: usize = 200;

/// An interned type, so equal types are equal numbers.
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
    /// Each type's shape, and its size as a tree.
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

    pub fn size(&self, ty: Type) -> u32 {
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
        let parts = self.size(from).saturating_add(self.size(to));
        self.intern(Shape::Arrow(from, to), parts.saturating_add(1))
    }

    /// The type with some variables replaced, all at once.
    pub fn substitute(
        &mut self,
        ty: Type,
        replacements: &FxHashMap<Type, Type>,
    ) -> Result<Type, Failure> {
        self.spend()?;
        let Shape::Arrow(from, to) = *self.shape(ty) else {
            return Ok(replacements.get(&ty).copied().unwrap_or(ty));
        };
        let from = self.substitute(from, replacements)?;
        let to = self.substitute(to, replacements)?;
        Ok(self.arrow(from, to))
    }

    /// Starts the count of work again.
    pub fn with_full_budget(self) -> Types {
        Types { work: 0, ..self }
    }

    /// Counts one step of unification.
    pub fn spend(&mut self) -> Result<(), Failure> {
        self.work = self.work.saturating_add(1);
        if self.work > WORK_LIMIT || self.shapes.len() > MAX_TYPES {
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

    /// A type whose variables keep their own names: `a1 -> int`.
    pub fn show(&self, ty: Type) -> String {
        let mut namer = Namer {
            keeps_names: true,
            ..Namer::default()
        };
        namer.show(self, ty, BRIEF)
    }

    /// A type as the thesis's program prints it: `(a1->int)`.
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
    keeps_names: bool,
}

impl Namer {
    pub fn show(&mut self, types: &Types, ty: Type, limit: usize) -> String {
        let mut out = String::new();
        self.write(types, ty, limit, &mut out);
        if out.len() > limit {
            format!("{}…", &out[..out.floor_char_boundary(limit)])
        } else {
            out
        }
    }

    fn write(&mut self, types: &Types, ty: Type, limit: usize, out: &mut String) {
        match *types.shape(ty) {
            _ if out.len() > limit => {}
            Shape::Int => out.push_str("int"),
            Shape::Variable(ref name) if self.keeps_names => out.push_str(name),
            Shape::Variable(_) => {
                let next = self.numbers.len();
                let number = *self.numbers.entry(ty).or_insert(next);
                out.extend(['\'', char::from(b'a' + (number % 26) as u8)]);
                if number >= 26 {
                    out.push_str(&(number / 26).to_string());
                }
            }
            Shape::Arrow(from, to) => {
                if matches!(types.shape(from), Shape::Arrow(..)) {
                    out.push('(');
                    self.write(types, from, limit, out);
                    out.push(')');
                } else {
                    self.write(types, from, limit, out);
                }
                out.push_str(" -> ");
                self.write(types, to, limit, out);
            }
        }
    }
}
