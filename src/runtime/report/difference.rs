//! The first place where two arrays, tuples or containers differ.

use super::Reporter;
use crate::check::Container;
use crate::runtime::compare::MAX_VALUE_DEPTH;
use crate::runtime::hashing::Index;
use crate::runtime::inspect::View;
use crate::runtime::memory::{Value, fits};
use crate::runtime::shape::Kind;
use crate::text;
use crate::text::Text;

const LONGEST_PART: usize = 60;

/// Two values at the same place.
type Pair = [Value; 2];

impl Reporter<'_> {
    /// Says where two unequal values differ, unless they have no parts.
    pub(super) fn first_difference(&self, mut pair: Pair) -> Option<Text> {
        let mut path = String::new();
        for _ in 0..MAX_VALUE_DEPTH {
            let Some((step, parts)) = self.unequal_parts(pair) else {
                break;
            };
            path.push_str(&step);
            pair = parts;
        }
        let path = path.replace("][", ", ");
        match (self.difference_of_wholes(pair), path.is_empty()) {
            (how, true) => how,
            (Some(how), false) => Some(text!("at `{path}`, {how}", "en `{path}`, {how}", how)),
            (None, false) => {
                let [left, right] = pair.map(|part| self.machine.show(part, LONGEST_PART));
                Some(text!(
                    "they first differ at `{path}`: {left} against {right}",
                    "la primera diferencia está en `{path}`: {left} contra {right}"
                ))
            }
        }
    }

    /// The first parts of two arrays or tuples that differ, and the way to them.
    fn unequal_parts(&self, [left, right]: Pair) -> Option<(String, Pair)> {
        let machine = self.machine;
        let ranges = [left, right].map(|value| self.range_of(value));
        if let [Some(one), Some(other)] = ranges
            && !fits(one, other)
        {
            return None;
        }
        let parts = |position| {
            Some([
                machine.part(left, position)?,
                machine.part(right, position)?,
            ])
        };
        let (position, parts) = self.first_unequal((0..).map_while(parts))?;
        let step = match machine.view(left) {
            View::Array { lower, .. } => {
                format!("[{}]", self.ordinal(lower + position as i64, left.shape))
            }
            View::Tuple { def } => format!(".{}", machine.program()[def].fields()[position].name),
            _ => return None,
        };
        Some((step, parts))
    }

    fn first_unequal(&self, pairs: impl Iterator<Item = Pair>) -> Option<(usize, Pair)> {
        let machine = self.machine;
        let are_equal =
            |[left, right]: Pair| machine.memory.equal(&machine.code.shapes, left, right, 0);
        pairs
            .enumerate()
            .find(|&(_, pair)| are_equal(pair) != Ok(true))
    }

    fn range_of(&self, value: Value) -> Option<(i64, i64)> {
        match self.machine.view(value) {
            View::Array { lower, len, .. } => Some((lower, lower.saturating_add(len as i64 - 1))),
            _ => None,
        }
    }

    fn difference_of_wholes(&self, pair: Pair) -> Option<Text> {
        let items = || pair.map(|value| self.machine.items(value, 0, usize::MAX));
        match self.machine.code.shapes[pair[0].shape].kind {
            Kind::Array { .. } => {
                let left = self.range(self.range_of(pair[0])?, pair[0].shape);
                let right = self.range(self.range_of(pair[1])?, pair[1].shape);
                Some(text!(
                    "their indices differ: {left} against {right}",
                    "difieren sus índices: {left} contra {right}"
                ))
            }
            Kind::Container(container) => match container.kind {
                Container::Set => self.difference_of_sets(items()),
                Container::Counter | Container::UnionFind => None,
                Container::List
                | Container::Stack
                | Container::Queue
                | Container::PriorityQueue
                | Container::Tree => self.difference_of_sequences(items()),
            },
            _ => None,
        }
    }

    fn difference_of_sequences(&self, [left, right]: [Vec<Value>; 2]) -> Option<Text> {
        let pairs = left.iter().zip(&right).map(|(&one, &other)| [one, other]);
        if let Some((position, pair)) = self.first_unequal(pairs) {
            let [left, right] = pair.map(|item| self.machine.show(item, LONGEST_PART));
            return Some(text!(
                "they first differ at position {position}, counting from 0: {left} against {right}",
                "la primera diferencia está en la posición {position}, contando desde 0: {left} \
                 contra {right}"
            ));
        }
        let position = left.len().min(right.len());
        let extra = left.get(position).or(right.get(position))?;
        let extra = self.machine.show(*extra, LONGEST_PART);
        Some(text!(
            "they first differ at position {position}, counting from 0: one has {extra}, and the \
             other has ended",
            "la primera diferencia está en la posición {position}, contando desde 0: uno tiene \
             {extra}, y el otro ya terminó"
        ))
    }

    fn difference_of_sets(&self, [left, right]: [Vec<Value>; 2]) -> Option<Text> {
        if let Some(item) = self.first_missing(&left, &right) {
            return Some(text!(
                "only the first has {item}",
                "sólo el primero tiene {item}"
            ));
        }
        let item = self.first_missing(&right, &left)?;
        Some(text!(
            "only the second has {item}",
            "sólo el segundo tiene {item}"
        ))
    }

    /// The text of the first of `items` that `others` lacks.
    fn first_missing(&self, items: &[Value], others: &[Value]) -> Option<String> {
        let machine = self.machine;
        let mut index = Index::new(&machine.memory, &machine.code.shapes);
        for &other in others {
            index.push(other);
        }
        let missing = items
            .iter()
            .find(|&&item| index.position(item, 0) == Ok(None))?;
        Some(machine.show(*missing, LONGEST_PART))
    }
}
