//! Values as text.

use super::code::Code;
use super::compare::MAX_VALUE_DEPTH;
use super::fault::{Fault, RunResult};
use super::heap::Cell;
use super::memory::{Memory, Value};
use super::shape::{ContainerShape, Kind};
use super::word::{self, INFINITY, NULL, UNASSIGNED, Word};
use crate::check::{Container, Ty, TypeDefKind, TypeKind};

/// The most characters that `print`, or the end of a run, writes for one value.
pub const MAX_PRINTED_CHARS: usize = 1 << 26;

pub fn integer_text(integer: Word) -> String {
    match integer {
        INFINITY => "inf".to_owned(),
        _ if integer == -INFINITY => "-inf".to_owned(),
        _ => integer.to_string(),
    }
}

pub fn real_text(real: Word) -> String {
    format!("{:?}", word::real(real))
}

pub struct Printer<'m> {
    code: &'m Code,
    memory: &'m Memory,
    text: String,
    /// How many more characters fit. One more than the limit is kept, to know that there were more.
    room: usize,
    /// The first destroyed container or freed array met, which is written as `?`.
    fault: Option<Fault>,
}

impl<'m> Printer<'m> {
    pub fn new(code: &'m Code, memory: &'m Memory, most_chars: usize) -> Printer<'m> {
        Printer {
            code,
            memory,
            text: String::new(),
            room: most_chars.saturating_add(1),
            fault: None,
        }
    }

    /// The value as a program would write it.
    pub fn show(mut self, value: Value) -> String {
        self.value(value, 0);
        self.finish()
    }

    /// The value as `print` writes it: a character or a string goes without quotes.
    pub fn print(mut self, value: Value) -> RunResult<String> {
        let word = self.memory.word(value.address)?;
        match self.code.shapes[value.shape].kind {
            Kind::Char => self.text.extend(word::character(word)),
            Kind::String => self.push(&self.memory.string(word, self.room)),
            _ => self.value(value, 0),
        }
        match self.fault {
            Some(fault) => Err(fault),
            None => Ok(self.finish()),
        }
    }

    fn finish(mut self) -> String {
        self.memory.add_work(self.text.len());
        if self.room == 0 {
            self.text.pop();
            self.text.pop();
            self.text.push('…');
        }
        self.text
    }

    fn push(&mut self, text: &str) {
        for character in text.chars().take(self.room) {
            self.text.push(character);
            self.room -= 1;
        }
    }

    fn value(&mut self, value: Value, depth: usize) {
        let code = self.code;
        let shape = &code.shapes[value.shape];
        let word = self.memory.word(value.address).unwrap_or(UNASSIGNED);
        match &shape.kind {
            _ if depth > MAX_VALUE_DEPTH => self.push("…"),
            Kind::Tuple { def, fields } => {
                let TypeDefKind::Tuple(declared) = &code.program[*def].kind else {
                    return;
                };
                self.push("(");
                for (position, (&field, declared)) in fields.iter().zip(declared).enumerate() {
                    self.push(if position == 0 { "" } else { ", " });
                    self.push(&format!("{}: ", declared.name));
                    self.value(value.field(field), depth + 1);
                }
                self.push(")");
            }
            _ if word == UNASSIGNED => self.push("?"),
            Kind::Opaque => self.push("?"),
            Kind::Int => self.push(&integer_text(word)),
            Kind::Real => self.push(&real_text(word)),
            Kind::Bool => self.push(if word == 0 { "false" } else { "true" }),
            Kind::Char => self.quoted(&String::from_iter(word::character(word)), '\''),
            Kind::String => self.quoted(&self.memory.string(word, self.room), '"'),
            Kind::Enumeration => self.push(&code.ordinal_text(word, shape.ty)),
            Kind::Pointer if word == NULL => self.push("null"),
            Kind::Pointer => self.push(&format!("@{}", Cell(word).number())),
            Kind::Array { .. } => match self.memory.array(word) {
                Ok(_) => self.sequence(["[", "]"], self.memory.elements(&code.shapes, word), depth),
                Err(fault) => self.missing(fault),
            },
            Kind::Container(container) => {
                if let Err(fault) = self.container(*container, word, depth) {
                    self.missing(fault);
                }
            }
        }
    }

    fn missing(&mut self, fault: Fault) {
        self.fault.get_or_insert(fault);
        self.push("?");
    }

    fn quoted(&mut self, text: &str, quote: char) {
        let mut escaped = String::from(quote);
        for character in text.chars() {
            match character {
                '\\' => escaped.push_str("\\\\"),
                '\n' | '\t' | '\r' | '\0' => escaped.extend(character.escape_debug()),
                _ if character == quote => escaped.extend(['\\', quote]),
                _ if character.is_control() => {
                    escaped.push_str(&format!("\\x{:02x}", u32::from(character)))
                }
                _ => escaped.push(character),
            }
        }
        escaped.push(quote);
        self.push(&escaped);
    }

    fn sequence(
        &mut self,
        [open, close]: [&str; 2],
        items: impl Iterator<Item = Value>,
        depth: usize,
    ) {
        self.push(open);
        for (position, item) in items.enumerate() {
            if self.room == 0 {
                break;
            }
            self.push(if position == 0 { "" } else { ", " });
            self.value(item, depth + 1);
        }
        self.push(close);
    }

    fn container(&mut self, container: ContainerShape, handle: Word, depth: usize) -> RunResult {
        let memory = self.memory;
        let items = |most| memory.items(container, handle, most).map(Vec::into_iter);
        match container.kind {
            Container::Counter => self.push(&memory.container_len(container, handle)?.to_string()),
            Container::Tree => self.tree(container, handle, depth)?,
            Container::Set => self.sequence(["{", "}"], items(self.room)?, depth),
            Container::List | Container::Stack | Container::Queue | Container::PriorityQueue => {
                self.sequence(["[", "]"], items(self.room)?, depth);
            }
            Container::UnionFind => {
                let classes = memory.classes(&self.code.shapes, container, handle)?;
                self.push("{");
                for (position, class) in classes.into_iter().enumerate() {
                    self.push(if position == 0 { "" } else { ", " });
                    self.sequence(["{", "}"], class.into_iter(), depth);
                }
                self.push("}");
            }
        }
        Ok(())
    }

    /// Writes a tree as the calls that would build it.
    fn tree(&mut self, container: ContainerShape, tree: Word, depth: usize) -> RunResult {
        enum Piece {
            Tree(Word),
            Element(Value),
            Text(&'static str),
        }
        let mut pending = vec![Piece::Tree(tree)];
        while self.room > 0
            && let Some(piece) = pending.pop()
        {
            match piece {
                Piece::Text(text) => self.push(text),
                Piece::Element(element) => self.value(element, depth + 1),
                Piece::Tree(tree) => match self.memory.node(container, tree)? {
                    None => self.push("empty()"),
                    Some(node) => {
                        self.push("node(");
                        pending.extend([
                            Piece::Text(")"),
                            Piece::Tree(node.right),
                            Piece::Text(", "),
                            Piece::Element(node.element),
                            Piece::Text(", "),
                            Piece::Tree(node.left),
                        ]);
                    }
                },
            }
        }
        Ok(())
    }
}

impl Code {
    /// An index or an enumeration's constant. `ty` may be one that only specialisation made.
    pub(super) fn ordinal_text(&self, ordinal: Word, ty: Ty) -> String {
        let name = match self.shapes.types.kind(ty) {
            TypeKind::Char => word::character(ordinal).map(|character| format!("{character:?}")),
            TypeKind::Named { def, .. } => match &self.program[*def].kind {
                TypeDefKind::Enumeration(names) => names
                    .get(ordinal as usize)
                    .map(|name| name.text.to_string()),
                _ => None,
            },
            _ => None,
        };
        name.unwrap_or_else(|| integer_text(ordinal))
    }
}
