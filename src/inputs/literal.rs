//! Writes one value as a literal.

use super::{Record, Scalar, Shape};
use crate::check::Container;
use crate::runtime::Datum;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// The body of a routine, where no literal is a pointer.
    Routine,
    /// The text given to `-e`, where `[7, 8]` may be a linked list, and a tuple a node.
    Entry,
    /// A message, which also shows what no program could write.
    Message,
}

/// A value as a literal in a routine; none if it has a part that no literal can give.
pub fn literal(datum: &Datum, shape: &Shape) -> Option<String> {
    Literal::new(Dialect::Routine, &mut || None).write(datum, shape)
}

/// A value for a message, with what its pointers lead to.
pub fn describe(datum: &Datum, shape: &Shape) -> Option<String> {
    Literal::new(Dialect::Message, &mut || None).write(datum, shape)
}

pub(super) struct Literal<'l> {
    dialect: Dialect,
    /// Gives the name of the variable for the next value of an abstract type.
    next_variable: &'l mut dyn FnMut() -> Option<String>,
}

impl<'l> Literal<'l> {
    pub(super) fn new(
        dialect: Dialect,
        next_variable: &'l mut dyn FnMut() -> Option<String>,
    ) -> Literal<'l> {
        Literal {
            dialect,
            next_variable,
        }
    }

    pub(super) fn write(&mut self, datum: &Datum, shape: &Shape) -> Option<String> {
        match (datum, shape) {
            (Datum::Unassigned, Shape::Abstract(_)) => (self.next_variable)(),
            (Datum::Int(value) | Datum::Enum(value), _) => Some(ordinal(shape, *value)),
            (Datum::Real(value), _) => Some(format!("{value:?}")),
            (Datum::Bool(value), _) => Some(value.to_string()),
            (Datum::Char(value), _) => Some(format!("{value:?}")),
            (Datum::String(value), _) => Some(format!("{value:?}")),
            (Datum::Null, _) => Some("null".to_owned()),
            (Datum::Array { items, .. }, Shape::Array(array)) => self.list(items, &array.element),
            (Datum::Tuple(fields), Shape::Tuple(record)) => self.tuple(fields, record, shape),
            (Datum::Container { kind, items }, Shape::Container(_, element)) => match kind {
                Container::Tree => self.tree(items, shape, element),
                _ => self.list(items, element),
            },
            _ if self.dialect == Dialect::Routine => None,
            (Datum::Pointer(cell), Shape::Linked(node)) => match &**cell {
                Datum::Tuple(_) if node.links() == 1 => self.chain(datum, shape, node),
                Datum::Tuple(fields) => self.tuple(fields, node, shape),
                _ => None,
            },
            _ if self.dialect == Dialect::Entry => None,
            (Datum::Pointer(cell), Shape::Pointer(target)) => {
                Some(format!("→{}", self.write(cell, target)?))
            }
            (Datum::Unassigned, _) => Some("?".to_owned()),
            (Datum::Freed, _) => Some("×".to_owned()),
            (Datum::Shared(cell), _) => Some(format!("@{}", cell + 1)),
            _ => Some("…".to_owned()),
        }
    }

    fn list(&mut self, items: &[Datum], shape: &Shape) -> Option<String> {
        let items: Option<Vec<String>> = items.iter().map(|item| self.write(item, shape)).collect();
        Some(format!("[{}]", items?.join(", ")))
    }

    fn tree(&mut self, parts: &[Datum], tree: &Shape, element: &Shape) -> Option<String> {
        let [left, root, right] = parts else {
            return Some("empty_tree()".to_owned());
        };
        let left = self.write(left, tree)?;
        let root = self.write(root, element)?;
        Some(format!(
            "node({left}, {root}, {})",
            self.write(right, tree)?
        ))
    }

    /// `link` is the shape of the fields that are links.
    fn tuple(&mut self, fields: &[Datum], record: &Record, link: &Shape) -> Option<String> {
        let mut written = Vec::new();
        for (field, (_, shape)) in fields.iter().zip(&record.fields) {
            let shape = if *shape == Shape::Link { link } else { shape };
            written.push(self.write(field, shape)?);
        }
        // Parentheses around one value make no tuple.
        let is_tuple = written.len() > 1 || self.dialect == Dialect::Message;
        is_tuple.then(|| format!("({})", written.join(", ")))
    }

    /// A linked list, as the sequence of what its nodes hold.
    fn chain(&mut self, mut datum: &Datum, list: &Shape, node: &Record) -> Option<String> {
        let mut items = Vec::new();
        while let Datum::Pointer(cell) = datum
            && let Datum::Tuple(fields) = &**cell
        {
            let mut values = Vec::new();
            for (field, (_, shape)) in fields.iter().zip(&node.fields) {
                match shape {
                    Shape::Link => datum = field,
                    Shape::BackLink if self.dialect == Dialect::Entry => return None,
                    _ => values.push(self.write(field, shape)?),
                }
            }
            items.push(match &values[..] {
                [] => return None,
                [only] => only.clone(),
                _ => format!("({})", values.join(", ")),
            });
        }
        let items = format!("[{}]", items.join(", "));
        match datum {
            Datum::Null => Some(items),
            _ => Some(format!("{items}→{}", self.write(datum, list)?)),
        }
    }
}

/// The integer, character or constant at this position of its type.
pub(super) fn ordinal(shape: &Shape, value: i64) -> String {
    let character = u32::try_from(value).ok().and_then(char::from_u32);
    match (shape, character) {
        (Shape::Enumeration(_, constants), _) if let Some(name) = constants.get(value as usize) => {
            name.to_string()
        }
        (Shape::Scalar(Scalar::Char), Some(character)) => format!("{character:?}"),
        _ if value == i64::MAX => "inf".to_owned(),
        _ if value == -i64::MAX => "-inf".to_owned(),
        _ => value.to_string(),
    }
}

pub(super) fn range(index: &Shape, lower: i64, upper: i64) -> String {
    format!("{}..{}", ordinal(index, lower), ordinal(index, upper))
}
