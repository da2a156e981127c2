//! Writes values as literals.

use super::bounds::Bounds;
use super::{MOST_VALUES, Refusal, Shape};
use crate::check::{Container, Program, Ty, TypeDefKind, TypeKind, Types};

/// Tuples and arrays inside one another deeper than this are no exercise's input.
const DEEPEST: usize = 8;

pub(super) struct Writer<'w> {
    pub(super) program: &'w Program,
    pub(super) bounds: Bounds<'w>,
    /// Statements that must run before the call.
    pub(super) setup: String,
    /// How many variables the setup declares.
    pub(super) declared: usize,
    /// The program's types, and those of the fields met so far.
    pub(super) types: Types,
    pub(super) size: u64,
    shape: Shape,
    random: fastrand::Rng,
    written: u64,
    depth: usize,
}

impl<'w> Writer<'w> {
    pub(super) fn new(
        program: &'w Program,
        bounds: Bounds<'w>,
        size: u64,
        shape: Shape,
        seed: u64,
    ) -> Writer<'w> {
        Writer {
            program,
            bounds,
            setup: String::new(),
            declared: 0,
            types: program.types.clone(),
            size,
            shape,
            random: fastrand::Rng::with_seed(seed ^ size.rotate_left(32)),
            written: 0,
            depth: 0,
        }
    }

    /// A parameter that has as many elements as the size.
    pub(super) fn collection(&mut self, ty: Ty) -> Result<String, Refusal> {
        match (self.types.kind(ty), self.program.container(ty)) {
            (TypeKind::String, _) => {
                let letters: String = self
                    .ranks(self.size)?
                    .into_iter()
                    .map(|rank| letter(rank, self.size))
                    .collect();
                Ok(format!("\"{letters}\""))
            }
            (TypeKind::Pointer(_), _) => self.linked(ty),
            (_, Some((Container::Tree, &[element]))) => self.tree(element, 1, self.size),
            (_, Some((container, &[element]))) if container.has_literal() => {
                self.sequence(element, self.size)
            }
            _ => self.element(ty, 1, 1),
        }
    }

    pub(super) fn sequence(&mut self, element: Ty, length: u64) -> Result<String, Refusal> {
        let items: Result<Vec<String>, Refusal> = self
            .ranks(length)?
            .into_iter()
            .map(|rank| self.element(element, rank, length))
            .collect();
        Ok(format!("[{}]", items?.join(", ")))
    }

    /// The numbers 1 to `length`, arranged as this input's shape says.
    pub(super) fn ranks(&mut self, length: u64) -> Result<Vec<u64>, Refusal> {
        self.spend(length)?;
        let mut ranks: Vec<u64> = (1..=length).collect();
        match self.shape {
            Shape::Sorted => {}
            Shape::Reversed => ranks.reverse(),
            Shape::Random => self.random.shuffle(&mut ranks),
        }
        Ok(ranks)
    }

    pub(super) fn spend(&mut self, values: u64) -> Result<(), Refusal> {
        self.written = self.written.saturating_add(values);
        if self.written > MOST_VALUES {
            Err(Refusal::TooLarge)
        } else {
            Ok(())
        }
    }

    /// The value of type `ty` that stands at `rank` among `total`.
    pub(super) fn element(&mut self, ty: Ty, rank: u64, total: u64) -> Result<String, Refusal> {
        match self.types.kind(ty) {
            TypeKind::Int | TypeKind::Nat | TypeKind::Any => Ok(rank.to_string()),
            TypeKind::Real => Ok(format!("{rank}.0")),
            TypeKind::Bool => Ok((2 * rank > total).to_string()),
            TypeKind::Char => Ok(format!("'{}'", letter(rank, total))),
            TypeKind::String => Ok(format!("\"{rank:06}\"")),
            TypeKind::Pointer(_) => Ok("null".to_owned()),
            _ if self.depth == DEEPEST => Err(Refusal::TooLarge),
            _ => {
                self.depth += 1;
                let compound = self.compound(ty, rank, total);
                self.depth -= 1;
                compound
            }
        }
    }

    fn compound(&mut self, ty: Ty, rank: u64, total: u64) -> Result<String, Refusal> {
        let (definition, arguments) = match self.types.kind(ty).clone() {
            TypeKind::Array(array) => {
                return self.sequence(array.element, self.bounds.length(array));
            }
            TypeKind::Named { def, arguments } => (&self.program[def], arguments),
            _ => return Err(Refusal::Unsupported(ty)),
        };
        match (&definition.kind, definition.container, &*arguments) {
            (_, Some(container), &[element]) if container.has_literal() => {
                self.sequence(element, self.size)
            }
            (TypeDefKind::Enumeration(names), ..) if !names.is_empty() => {
                Ok(names[scale(rank, total, names.len())].text.to_string())
            }
            (TypeDefKind::Tuple(fields), None, _) if !fields.is_empty() => {
                self.spend(fields.len() as u64)?;
                let types = self
                    .program
                    .field_types(&mut self.types, ty)
                    .unwrap_or_default();
                let parts: Result<Vec<String>, Refusal> = types
                    .iter()
                    .map(|&ty| self.element(ty, rank, total))
                    .collect();
                Ok(format!("({})", parts?.join(", ")))
            }
            _ => Err(Refusal::Unsupported(ty)),
        }
    }

    /// A balanced search tree of the library's, with the ranks `first` to `last`.
    fn tree(&mut self, element: Ty, first: u64, last: u64) -> Result<String, Refusal> {
        if first > last {
            return Ok("empty_tree()".to_owned());
        }
        self.spend(3)?;
        let root = first.midpoint(last);
        let left = self.tree(element, first, root - 1)?;
        let right = self.tree(element, root + 1, last)?;
        let value = self.element(element, root, self.size)?;
        Ok(format!("node({left}, {value}, {right})"))
    }
}

/// The position, among `choices` values, of the one that stands at `rank` among `total`.
fn scale(rank: u64, total: u64, choices: usize) -> usize {
    let spread = (rank - 1).saturating_mul(choices as u64) / total.max(choices as u64);
    (spread as usize).min(choices - 1)
}

fn letter(rank: u64, total: u64) -> char {
    char::from(b'a' + scale(rank, total, 26) as u8)
}
