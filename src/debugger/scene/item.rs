//! One value, with what the last step did to it.

use rustc_hash::FxHashSet;

use crate::debugger::{CellId, Execution, Place, Trace, Value, print, shorten};

#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub place: Place,
    pub text: String,
    pub content: Content,
    pub mark: Mark,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Content {
    Unassigned,
    Text,
    Number(f64),
    Null,
    Pointer(CellId),
    /// A pointer to a freed cell.
    Dangling(CellId),
    /// An array or a record.
    Compound,
}

impl Content {
    pub fn target(self) -> Option<CellId> {
        match self {
            Content::Pointer(cell) | Content::Dangling(cell) => Some(cell),
            _ => None,
        }
    }
}

/// The later a mark is listed, the more it matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    #[default]
    None,
    Read,
    Written,
}

pub(super) struct Reader<'s> {
    pub execution: &'s dyn Execution,
    /// The latest write comes first, then the reads.
    pub touched: Vec<&'s Place>,
    read: FxHashSet<&'s Place>,
    written: FxHashSet<&'s Place>,
    /// The places that hold one that was written.
    changed: FxHashSet<Place>,
}

impl<'s> Reader<'s> {
    pub fn new(execution: &'s dyn Execution, trace: &'s Trace) -> Reader<'s> {
        let writes = || trace.writes.iter().map(|write| &write.place);
        Reader {
            execution,
            touched: writes().rev().chain(trace.reads.iter().rev()).collect(),
            read: trace.reads.iter().collect(),
            written: writes().collect(),
            changed: writes().flat_map(holders).collect(),
        }
    }

    /// The value at `place`, printed in at most `limit` characters.
    pub fn item(&self, place: Place, limit: usize) -> Item {
        let printed = || print(self.execution, &place, limit);
        let (content, text) = match self.execution.value(&place) {
            Value::Gone | Value::Unassigned => (Content::Unassigned, "?".to_owned()),
            Value::Text(text) => (Content::Text, shorten(&text, limit)),
            Value::Number(text, number) => (Content::Number(number), text),
            Value::Null(word) => (Content::Null, word.to_owned()),
            Value::Pointer(cell) if is_freed(self.execution, cell) => {
                (Content::Dangling(cell), printed())
            }
            Value::Pointer(cell) => (Content::Pointer(cell), printed()),
            Value::Array(_) | Value::Record(_) => (Content::Compound, printed()),
        };
        Item {
            mark: self.mark(&place, content),
            place,
            text,
            content,
        }
    }

    /// A field of a record, which counts as read if the whole record was.
    pub fn field(&self, record: &Place, position: usize, limit: usize) -> Item {
        let mut item = self.item(record.part(position), limit);
        if self.read.contains(record) {
            item.mark = item.mark.max(Mark::Read);
        }
        item
    }

    fn mark(&self, place: &Place, content: Content) -> Mark {
        let is_written = self.changed.contains(place)
            || holders(place).any(|whole| self.written.contains(&whole));
        match content {
            Content::Unassigned if !self.read.contains(place) => Mark::None,
            _ if is_written => Mark::Written,
            _ if self.read.contains(place) => Mark::Read,
            _ => Mark::None,
        }
    }
}

pub(super) fn is_freed(execution: &dyn Execution, cell: CellId) -> bool {
    execution.value(&Place::cell(cell)) == Value::Gone
}

/// `place`, and every place that it is a part of.
fn holders(place: &Place) -> impl Iterator<Item = Place> {
    (0..=place.path.len()).map(|length| Place {
        root: place.root,
        path: place.path[..length].into(),
    })
}
