//! The builtins and the containers, on plain vectors. A stack has its top last.

use ddlang::syntax::ast::Expr;
use ddlang::text::Span;

use super::places::Type;
use super::values::{Container, FIELDS, INFINITY, Value, finite};
use super::{Evaluated, Evaluator, fault};

impl<'f> Evaluator<'f> {
    pub fn library_call(&mut self, name: &str, arguments: &'f [Expr], at: Span) -> Evaluated {
        if let ("swap", [array, indices @ ..]) = (name, arguments) {
            return self.swap(array, indices, at);
        }
        let mut operands = self.all(arguments, |this, argument| {
            let place = this.place(argument)?;
            Ok((this.read(&place, argument.span)?, place.ty))
        })?;
        if matches!(name, "member" | "push")
            || (name == "addl" && matches!(operands[1].0, Value::Container(..)))
        {
            operands.reverse();
        }
        let element = operands
            .first()
            .and_then(|(_, ty)| ty.and_then(Type::inner));
        let values: Vec<Value> = operands.into_iter().map(|(value, _)| value).collect();
        match (name, values.as_slice()) {
            ("print", _) => self.print(&values, at),
            ("empty", []) => Ok(Value::Literal(Vec::new())),
            (_, [Value::Container(kind, slot), rest @ ..]) => {
                self.operation(name, (*kind, *slot), element, rest.first(), at)
            }
            ("abs", [Value::Int(number)]) => Ok(Value::Int(number.abs())),
            ("abs", [Value::Real(number)]) => Ok(Value::Real(number.abs())),
            ("floor", [number]) => match number.real(at)? {
                real if real.is_infinite() => Ok(Value::Int(INFINITY * real.signum() as i128)),
                real => finite(real.floor() as i128, at),
            },
            ("ord", [Value::Char(character)]) => Ok(Value::Int(u32::from(*character).into())),
            ("ord", [integer @ Value::Int(_)]) => Ok(integer.clone()),
            ("length", [Value::String(text)]) => Ok(Value::Int(text.chars().count() as i128)),
            _ => Value::Literal(values).unfit(&format!("what `{name}` takes"), at),
        }
    }

    fn swap(&mut self, array: &'f Expr, indices: &'f [Expr], at: Span) -> Evaluated {
        let (array, indices) = self.both(
            |this| this.place(array),
            |this| this.all(indices, Self::int),
        )?;
        let first = self.element(array.clone(), indices[0], at)?;
        let second = self.element(array, indices[1], at)?;
        let one = self.read(&first, at)?;
        let other = self.read(&second, at)?;
        *self.at(&first, at)? = other;
        *self.at(&second, at)? = one;
        Ok(Value::Unassigned)
    }

    fn operation(
        &mut self,
        name: &str,
        (kind, slot): (Container, usize),
        element: Option<Type<'f>>,
        operand: Option<&Value>,
        at: Span,
    ) -> Evaluated {
        use Container::{List, Queue, Set, Stack};
        let mut items = self.items(slot, at)?.clone();
        self.spend(items.len())?;
        match (kind, name, operand) {
            (_, "is_empty", None) => return Ok(Value::Bool(items.is_empty())),
            (_, "copy", None) => return self.new_container(kind, items, at),
            (_, "destroy", None) => {
                self.memory[slot] = None;
                return Ok(Value::Unassigned);
            }
            (List, "length", None) | (Set, "cardinal", None) => {
                return Ok(Value::Int(items.len() as i128));
            }
            (Set, "member", Some(sought)) => {
                return Ok(Value::Bool(self.position(&items, sought, at)?.is_some()));
            }
            (List, "index", Some(index)) => {
                let found = usize::try_from(index.int(at)?)
                    .ok()
                    .and_then(|index| items.get(index));
                return found.cloned().map_or(fault("precondition", at), Ok);
            }
            (_, _, None) if items.is_empty() => return fault("precondition", at),
            (List, "head", None) | (Set, "get", None) | (Queue, "first", None) => {
                return Ok(items.remove(0));
            }
            (Stack, "top", None) => return Ok(items.remove(items.len() - 1)),
            (List, "tail", None) | (Queue, "dequeue", None) => {
                items.remove(0);
            }
            (Stack, "pop", None) => {
                items.pop();
            }
            (List, "addl", Some(item)) => items.insert(0, self.conform(item.clone(), element, at)?),
            (Set, "add", Some(item)) if self.position(&items, item, at)?.is_some() => {}
            (List, "addr", Some(item))
            | (Set, "add", Some(item))
            | (Stack, "push", Some(item))
            | (Queue, "enqueue", Some(item)) => {
                items.push(self.conform(item.clone(), element, at)?);
            }
            (Set, "elim", Some(item)) => {
                if let Some(position) = self.position(&items, item, at)? {
                    items.remove(position);
                }
            }
            (List, "take" | "drop", Some(Value::Int(..0))) => return fault("negative-nat", at),
            (List, "take", Some(count)) => items.truncate(count.int(at)? as usize),
            (List, "drop", Some(count)) => {
                items = items.split_off(items.len().min(count.int(at)? as usize))
            }
            (List, "concat", Some(&Value::Container(List, other))) => {
                for item in self.items(other, at)?.clone() {
                    items.push(self.conform(item, element, at)?);
                }
            }
            (Set, "union" | "inters" | "diff", Some(&Value::Container(Set, other))) => {
                // The library looks at the other set only for an element to look for.
                if name == "union" || !items.is_empty() {
                    let others = self.items(other, at)?.clone();
                    items = self.combine_sets(name, items, others, at)?;
                }
            }
            _ => return Value::Container(kind, slot).unfit(&format!("for `{name}`"), at),
        }
        *self.items(slot, at)? = items;
        Ok(Value::Unassigned)
    }

    fn combine_sets(
        &mut self,
        name: &str,
        items: Vec<Value>,
        others: Vec<Value>,
        at: Span,
    ) -> Evaluated<Vec<Value>> {
        if name == "union" {
            return self.distinct([items, others].concat(), at);
        }
        let mut kept = Vec::new();
        for item in items {
            if self.position(&others, &item, at)?.is_some() == (name == "inters") {
                kept.push(item);
            }
        }
        Ok(kept)
    }

    pub fn items(&mut self, slot: usize, at: Span) -> Evaluated<&mut Vec<Value>> {
        match &mut self.memory[slot] {
            Some(items) => Ok(items.parts_mut().unwrap()),
            None => fault("use-after-free", at),
        }
    }

    pub fn new_container(&mut self, kind: Container, mut items: Vec<Value>, at: Span) -> Evaluated {
        if kind == Container::Set {
            items = self.distinct(items, at)?;
        }
        let slot = self.new_place(Value::Literal(items), None).slot;
        Ok(Value::Container(kind, slot))
    }

    fn distinct(&mut self, items: Vec<Value>, at: Span) -> Evaluated<Vec<Value>> {
        let mut distinct = Vec::new();
        for item in items {
            if self.position(&distinct, &item, at)?.is_none() {
                distinct.push(item);
            }
        }
        Ok(distinct)
    }

    fn position(&mut self, items: &[Value], sought: &Value, at: Span) -> Evaluated<Option<usize>> {
        for (position, item) in items.iter().enumerate() {
            if self.are_equal(item, sought, at)? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    pub fn are_equal(&mut self, left: &Value, right: &Value, at: Span) -> Evaluated<bool> {
        match (left, right) {
            (Value::Unassigned, _) | (_, Value::Unassigned) => fault("uninitialized", at),
            (
                Value::Array { lower, elements },
                Value::Array {
                    lower: other,
                    elements: others,
                },
            ) => Ok(lower == other && self.are_all_equal(elements, others, at)?),
            (Value::Tuple(fields), Value::Tuple(others)) => self.are_all_equal(fields, others, at),
            (&Value::Container(kind, slot), &Value::Container(other_kind, other))
                if kind == other_kind =>
            {
                let items = self.items(slot, at)?.clone();
                let others = self.items(other, at)?.clone();
                if kind == Container::Set && items.len() == others.len() {
                    return Ok(self.combine_sets("diff", items, others, at)?.is_empty());
                }
                self.are_all_equal(&items, &others, at)
            }
            _ if std::mem::discriminant(left) == std::mem::discriminant(right) => Ok(left == right),
            _ => right.unfit(&format!("of the type of {left:?}"), at),
        }
    }

    fn are_all_equal(&mut self, left: &[Value], right: &[Value], at: Span) -> Evaluated<bool> {
        if left.len() != right.len() {
            return Ok(false);
        }
        for (left, right) in left.iter().zip(right) {
            if !self.are_equal(left, right, at)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn print(&mut self, values: &[Value], at: Span) -> Evaluated {
        let mut texts = Vec::new();
        for value in values {
            texts.push(match value {
                Value::Char(character) => character.to_string(),
                Value::String(text) => text.clone(),
                _ => self.show(value, at)?,
            });
        }
        self.output += &(texts.join(" ") + "\n");
        Ok(Value::Unassigned)
    }

    fn show(&mut self, value: &Value, at: Span) -> Evaluated<String> {
        Ok(match value {
            Value::Unassigned => "?".to_owned(),
            Value::Int(number) if number.abs() == INFINITY => value.real(at)?.to_string(),
            Value::Int(number) => number.to_string(),
            Value::Real(number) => format!("{number:?}"),
            Value::Bool(truth) => truth.to_string(),
            Value::Char(character) => format!("{character:?}"),
            Value::String(text) => format!("{text:?}"),
            Value::Pointer(None) => "null".to_owned(),
            Value::Pointer(Some(_)) => "@".to_owned(),
            Value::Array { elements, .. } | Value::Literal(elements) => {
                format!("[{}]", self.show_all(elements, at)?.join(", "))
            }
            Value::Tuple(fields) => {
                let pairs = FIELDS.iter().zip(self.show_all(fields, at)?);
                let fields: Vec<String> = pairs
                    .map(|(name, text)| format!("{name}: {text}"))
                    .collect();
                format!("({})", fields.join(", "))
            }
            &Value::Container(kind, slot) => {
                let items = self.items(slot, at)?.clone();
                let items = self.show_all(&items, at)?.join(", ");
                match kind {
                    Container::Set => format!("{{{items}}}"),
                    _ => format!("[{items}]"),
                }
            }
        })
    }

    fn show_all(&mut self, values: &[Value], at: Span) -> Evaluated<Vec<String>> {
        values.iter().map(|value| self.show(value, at)).collect()
    }
}
