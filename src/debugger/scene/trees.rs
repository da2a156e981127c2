//! The trees that an array stands for: a binary heap's, or those of a union-find.

use smol_str::SmolStr;

use super::arrays::{LONGEST_ELEMENT, Windows};
use super::views::suggests;
use super::{Content, Item, Picture, View};
use crate::debugger::{ArrayShape, Place, Value, Variable};
use crate::text::Text;

const MOST_NODES: usize = 63;

const HEAP: &[&str] = &["heap", "monticulo", "montículo"];
const FOREST: &[&str] = &["parent", "padre", "union", "unión", "forest", "bosque"];
const SIZE: &[&str] = &["size", "tam", "length", "largo", "count", "cant"];
const LAST: &[&str] = &["last", "ultim", "últim"];

#[derive(Clone, Debug, PartialEq)]
pub struct Trees {
    /// A heap's nodes show their values, and a forest's their indices.
    pub view: View,
    /// There is a node for each position of the array, up to the heap's size.
    pub nodes: Vec<Node>,
    pub roots: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub index: String,
    pub item: Item,
    pub children: Vec<usize>,
    /// The variables that hold the node's index.
    pub markers: Vec<SmolStr>,
}

/// The view that an array's own name suggests, or the name or type of the variable that it is in.
pub(super) fn suggested_view(variable: &Variable, name: &str) -> Option<View> {
    let names = format!("{name} {} {}", variable.name, variable.ty);
    if suggests(&names, HEAP) {
        Some(View::Heap)
    } else {
        suggests(name, FOREST).then_some(View::Forest)
    }
}

/// `variables` are those of the frame, one of which may be the heap's size.
pub(super) fn heap(
    windows: &Windows,
    array: &Place,
    shape: &ArrayShape,
    variables: &[Variable],
) -> Picture {
    let is_assigned = |&position: &usize| {
        windows.reader.execution.value(&array.part(position)) != Value::Unassigned
    };
    let size = match heap_size(windows, array, shape, variables) {
        Some(size) => size.min(shape.len),
        None => (0..shape.len.min(MOST_NODES + 1))
            .take_while(is_assigned)
            .count(),
    };
    if size > MOST_NODES {
        return Picture::too_large(View::Heap);
    }
    let mut nodes = unlinked_nodes(windows, array, shape, size);
    for child in 1..size {
        nodes[(child - 1) / 2].children.push(child);
    }
    Picture::Trees(Trees {
        view: View::Heap,
        nodes,
        roots: (0..size.min(1)).collect(),
    })
}

/// Each element is the index of its parent. A root has its own, or one outside the array.
pub(super) fn forest(windows: &Windows, array: &Place, shape: &ArrayShape) -> Picture {
    if shape.len > MOST_NODES {
        return Picture::too_large(View::Forest);
    }
    let mut nodes = unlinked_nodes(windows, array, shape, shape.len);
    let parent_of = |(position, node): (usize, &Node)| {
        let parent = usize::try_from(shape.offset_of(&node.item.text)?).ok()?;
        (parent < shape.len && parent != position).then_some(parent)
    };
    let parents: Vec<Option<usize>> = nodes.iter().enumerate().map(parent_of).collect();
    let mut roots = Vec::new();
    for (position, parent) in parents.iter().enumerate() {
        let mut ancestors = std::iter::successors(*parent, |&ancestor| parents[ancestor]);
        if ancestors.nth(shape.len).is_some() {
            return Picture::Refused(Text::fixed(
                "not a forest: the parents form a cycle",
                "no es un bosque: los padres forman un ciclo",
            ));
        }
        match parent {
            Some(parent) => nodes[*parent].children.push(position),
            None => roots.push(position),
        }
    }
    Picture::Trees(Trees {
        view: View::Forest,
        nodes,
        roots,
    })
}

/// Whether an element could be an index of its own array.
pub(super) fn could_be_parent(shape: &ArrayShape, element: &Item) -> bool {
    element.content == Content::Unassigned || shape.offset_of(&element.text).is_some()
}

fn unlinked_nodes(windows: &Windows, array: &Place, shape: &ArrayShape, count: usize) -> Vec<Node> {
    let markers = windows.markers(array, shape, 0);
    let node = |position: usize| Node {
        index: shape.label(position),
        item: windows.reader.item(array.part(position), LONGEST_ELEMENT),
        children: Vec::new(),
        markers: markers
            .iter()
            .filter(|marker| marker.position == position as i64)
            .map(|marker| marker.name.clone())
            .collect(),
    };
    (0..count).map(node).collect()
}

/// The size is in a field beside the array or else in a variable, and is known by its name.
fn heap_size(
    windows: &Windows,
    array: &Place,
    shape: &ArrayShape,
    variables: &[Variable],
) -> Option<usize> {
    let execution = windows.reader.execution;
    let mut candidates: Vec<(SmolStr, Place)> = Vec::new();
    let mut holder = array.clone();
    if holder.path.pop().is_some()
        && let Value::Record(record) = execution.value(&holder)
    {
        for (position, field) in record.fields.iter().enumerate() {
            let name = if field == "n" { "size" } else { field };
            candidates.push((name.into(), holder.part(position)));
        }
    }
    for variable in variables {
        candidates.push((variable.name.clone(), variable.place.clone()));
    }
    candidates.into_iter().find_map(|(name, place)| {
        let Value::Number(_, number) = execution.value(&place) else {
            return None;
        };
        if suggests(&name, SIZE) {
            Some(number as usize)
        } else {
            suggests(&name, LAST).then_some((number - shape.lower as f64 + 1.0) as usize)
        }
    })
}
