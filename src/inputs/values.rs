//! Makes up a value of each shape.

use std::cmp::Ordering;

use super::generator::{Generator, Length, scalar_datum};
use super::header::Array;
use super::legal::Demand;
use super::script::parts_mut;
use super::term::{Term, Unknown};
use super::{Purpose, Record, Scalar, Shape};
use crate::check::{Container, VarId};
use crate::runtime::Datum;

/// What is known of a value from the parameter or the field that it is.
#[derive(Clone, Copy, Default)]
struct Context {
    /// The length that has been chosen for it.
    length: Option<Length>,
    /// The name that conditions have for the scalars in it.
    scalars: Option<Unknown>,
    /// The parameter, if the value is a whole one.
    parameter: Option<VarId>,
}

impl Context {
    fn inner(self) -> Context {
        Context {
            scalars: self.scalars,
            ..Context::default()
        }
    }
}

impl Generator<'_> {
    pub(super) fn parameter_value(&mut self, parameter: VarId, shape: &Shape) -> Option<Datum> {
        let chosen = self.frame.entry(Unknown::Length(parameter));
        let context = Context {
            length: chosen.map(|(count, answer)| Length {
                count: count as usize,
                answer: Some(answer),
            }),
            scalars: Some(Unknown::Element(parameter)),
            parameter: Some(parameter),
        };
        let mut datum = self.value(shape, context)?;
        if shape.all().contains(&&Shape::BackLink) {
            number_back_links(&mut datum, &mut 0, &mut Vec::new());
        }
        Some(datum)
    }

    /// What an `out` parameter is given: nothing but the bounds of its arrays.
    pub(super) fn blank(&mut self, shape: &Shape) -> Option<Datum> {
        let Shape::Array(array) = shape else {
            return Some(Datum::Unassigned);
        };
        let (lower, length) = self.extent(array, Context::default())?;
        self.spend(length.count)?;
        let items = (0..length.count).map(|_| self.blank(&array.element));
        Some(Datum::Array {
            lower,
            items: items.collect::<Option<_>>()?,
        })
    }

    fn value(&mut self, shape: &Shape, context: Context) -> Option<Datum> {
        match shape {
            Shape::Scalar(_) | Shape::Enumeration(..) => {
                let scalar = shape.scalar()?;
                Some(scalar_datum(scalar, self.scalar(scalar, context)?))
            }
            Shape::String => self.string(context),
            Shape::Array(array) => {
                let (lower, length) = self.extent(array, context)?;
                let items = self.elements(&array.element, length, context)?;
                Some(Datum::Array { lower, items })
            }
            Shape::Tuple(record) => self.tuple(record, context),
            Shape::Container(Container::Tree, element) => self.library_tree(element, context),
            Shape::Container(kind, element) => self.container(*kind, element, context),
            Shape::Pointer(target) => {
                Some(Datum::Pointer(self.value(target, context.inner())?.into()))
            }
            Shape::Linked(node) => self.linked(node, context),
            Shape::Link => Some(Datum::Null),
            Shape::BackLink => Some(Datum::Shared(0)),
            Shape::Abstract(nth) => {
                let length = self.own_length(context)?;
                let variable = self.build(*nth, length)?;
                self.frame.variables.push(variable);
                Some(Datum::Unassigned)
            }
            Shape::Unsupported(_) => None,
        }
    }

    fn scalar(&mut self, scalar: Scalar, context: Context) -> Option<i64> {
        let purpose = self.next_scalar();
        let (value, answer) = self.number(purpose, scalar, context.scalars, 0)?;
        if let Some(field @ Unknown::Field(..)) = context.scalars
            && scalar != Scalar::Real
        {
            self.frame.known.push((field, value, answer));
        }
        Some(value)
    }

    fn own_length(&mut self, context: Context) -> Option<Length> {
        context.length.or_else(|| self.length(Purpose::Length))
    }

    fn extent(&mut self, array: &Array, context: Context) -> Option<(i64, Length)> {
        let value = |bound: &Option<Term>| bound.as_ref()?.value(&|known| self.frame.value(known));
        let lower = value(&array.lower).unwrap_or(1);
        let Some(upper) = &array.upper else {
            let length = self.own_length(context)?;
            return (length.count > 0).then_some((lower, length));
        };
        let count = value(&array.upper)?.checked_sub(lower)?.checked_add(1)?;
        let sizes = upper.variables().into_iter().map(Unknown::Number);
        let answer = sizes.filter_map(|size| self.frame.entry(size)).next_back();
        let length = Length {
            count: usize::try_from(count).ok().filter(|&count| count > 0)?,
            answer: answer.map(|(_, answer)| answer),
        };
        Some((lower, length))
    }

    fn demands(&self, context: Context, demand: fn(VarId) -> Demand) -> bool {
        let demanded = context.parameter.map(demand);
        demanded.is_some_and(|demanded| self.frame.demands.contains(&&demanded))
    }

    fn elements(
        &mut self,
        element: &Shape,
        length: Length,
        context: Context,
    ) -> Option<Vec<Datum>> {
        let mut items = self.items(length, |this, _| this.value(element, context.inner()))?;
        self.arrange(&mut items, context)?;
        Some(items)
    }

    /// Meets the demands on the order of a parameter's elements, or fails.
    fn arrange(&self, items: &mut [Datum], context: Context) -> Option<()> {
        if self.demands(context, Demand::Sorted) {
            items.sort_by(compare);
        }
        let is_symmetric = self.demands(context, Demand::Symmetric);
        if is_symmetric || self.demands(context, Demand::ZeroDiagonal) {
            make_graph(
                items,
                is_symmetric,
                self.demands(context, Demand::ZeroDiagonal),
            )?;
        }
        let is_repeat = |position: usize| items[..position].contains(&items[position]);
        let has_repeats = || (0..items.len()).any(is_repeat);
        (!self.demands(context, Demand::Distinct) || !has_repeats()).then_some(())
    }

    fn string(&mut self, context: Context) -> Option<Datum> {
        let length = self.own_length(context)?;
        let characters = self.elements(&Shape::Scalar(Scalar::Char), length, context)?;
        let characters = characters.into_iter().filter_map(|datum| match datum {
            Datum::Char(character) => Some(character),
            _ => None,
        });
        Some(Datum::String(characters.collect()))
    }

    fn tuple(&mut self, record: &Record, context: Context) -> Option<Datum> {
        let known = self.frame.known.len();
        let is_node = record.links() > 0;
        let mut fields = Vec::new();
        for (position, (_, shape)) in record.fields.iter().enumerate() {
            let field = Context {
                scalars: Some(Unknown::Field(record.definition, position)),
                ..Context::default()
            };
            // The lone value of a node is the element of its list.
            let is_element = is_node && record.fields.len() == record.links() + 1;
            fields.push(self.value(shape, if is_element { context.inner() } else { field })?);
        }
        self.frame.known.truncate(known);
        Some(Datum::Tuple(fields))
    }

    fn container(&mut self, kind: Container, element: &Shape, context: Context) -> Option<Datum> {
        let length = self.own_length(context)?;
        let mut items = self.elements(element, length, context)?;
        let has_variables = element
            .all()
            .iter()
            .any(|part| matches!(part, Shape::Abstract(_)));
        if kind == Container::Set && !has_variables {
            let mut positions: Vec<usize> = (0..items.len()).collect();
            positions.sort_by(|&one, &other| compare(&items[one], &items[other]));
            positions.dedup_by(|later, earlier| items[*later] == items[*earlier]);
            positions.sort_unstable();
            items = positions.into_iter().map(|at| items[at].clone()).collect();
        }
        Some(Datum::Container { kind, items })
    }

    fn linked(&mut self, node: &Record, context: Context) -> Option<Datum> {
        let link = |mut item: Datum, targets: &mut dyn Iterator<Item = Datum>| {
            for (field, (_, shape)) in parts_mut(&mut item).iter_mut().zip(&node.fields) {
                if *shape == Shape::Link {
                    *field = targets.next().unwrap_or(Datum::Null);
                }
            }
            Datum::Pointer(Box::new(item))
        };
        let shape = Shape::Tuple(node.clone());
        if node.links() == 2 {
            let items = self.keyed_elements(&shape, context)?;
            let join = |left, item, right| link(item, &mut [left, right].into_iter());
            return Some(tree(items, &Datum::Null, &join));
        }
        let length = self.own_length(context)?;
        let items = self.elements(&shape, length, context)?;
        let prepend = |rest, item| link(item, &mut std::iter::once(rest));
        Some(items.into_iter().rev().fold(Datum::Null, prepend))
    }

    fn library_tree(&mut self, element: &Shape, context: Context) -> Option<Datum> {
        let of = |items| Datum::Container {
            kind: Container::Tree,
            items,
        };
        let items = self.keyed_elements(element, context)?;
        Some(tree(items, &of(Vec::new()), &|left, item, right| {
            of(vec![left, item, right])
        }))
    }

    /// The elements of a tree, each with the key that places it. A search tree's is the element.
    fn keyed_elements(&mut self, element: &Shape, context: Context) -> Option<Vec<(Datum, Datum)>> {
        let length = self.own_length(context)?;
        let is_search_tree = self.demands(context, Demand::SearchTree);
        // Variables are listed as they are made, which is not the order of a tree's parts.
        if element
            .all()
            .iter()
            .any(|part| matches!(part, Shape::Abstract(_)))
            && length.count > 1
        {
            return None;
        }
        self.items(length, |this, position| {
            let item = this.value(element, context.inner())?;
            let count = length.count;
            let (key, _) =
                this.number(Purpose::Branch { position, count }, Scalar::Int, None, 0)?;
            let key = match is_search_tree {
                true => item.clone(),
                false => Datum::Tuple(vec![Datum::Int(key), Datum::Int(position as i64)]),
            };
            Some((key, item))
        })
    }
}

/// Mirrors the upper half of a matrix, or clears its diagonal, or both. Fails if it is not square.
fn make_graph(rows: &mut [Datum], is_symmetric: bool, has_zero_diagonal: bool) -> Option<()> {
    for row in 0..rows.len() {
        let diagonal = parts_mut(&mut rows[row]).get_mut(row)?;
        match diagonal {
            Datum::Int(cost) if has_zero_diagonal => *cost = 0,
            Datum::Real(cost) if has_zero_diagonal => *cost = 0.0,
            _ => {}
        }
        for column in (0..row).filter(|_| is_symmetric) {
            let mirrored = parts_mut(&mut rows[column]).get(row)?.clone();
            parts_mut(&mut rows[row])[column] = mirrored;
        }
    }
    Some(())
}

fn compare(one: &Datum, other: &Datum) -> Ordering {
    one.partial_cmp(other).unwrap_or(Ordering::Equal)
}

/// The tree that inserting the items in order gives, without those whose key is there already.
fn tree(
    items: Vec<(Datum, Datum)>,
    empty: &Datum,
    join: &dyn Fn(Datum, Datum, Datum) -> Datum,
) -> Datum {
    let mut items = items.into_iter();
    let Some((key, root)) = items.next() else {
        return empty.clone();
    };
    let others = items.filter(|(other, _)| *other != key);
    let (less, greater) = others.partition(|(other, _)| *other < key);
    join(tree(less, empty, join), root, tree(greater, empty, join))
}

/// Points each back link at the cell before its own. Cells are numbered as they are met.
fn number_back_links(datum: &mut Datum, cells: &mut usize, path: &mut Vec<usize>) {
    let is_cell = matches!(datum, Datum::Pointer(_));
    if is_cell {
        path.push(*cells);
        *cells += 1;
    } else if matches!(datum, Datum::Shared(_)) {
        let before = path.iter().nth_back(1);
        *datum = before.map_or(Datum::Null, |&cell| Datum::Shared(cell));
    }
    for part in parts_mut(datum) {
        number_back_links(part, cells, path);
    }
    if is_cell {
        path.pop();
    }
}
