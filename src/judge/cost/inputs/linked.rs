//! Writes the statements that build a list or a search tree out of the program's own nodes.

use super::Refusal;
use super::values::Writer;
use crate::check::{Ty, TypeDefKind, TypeKind};

/// A second link with one of these names makes a list doubly linked, where any other makes a tree.
const BACKWARD: &[&str] = &["prev", "previous", "back", "ant", "anterior"];

/// The targets of each node's links, as positions from 1; 0 is `null`.
type Links = Vec<[usize; 2]>;

impl Writer<'_> {
    /// `pointer` leads to a tuple with one or two pointers of its own type.
    pub(super) fn linked(&mut self, pointer: Ty) -> Result<String, Refusal> {
        let fields = self
            .node_fields(pointer)
            .ok_or(Refusal::Unsupported(pointer))?;
        let is_link = |ty: Ty| self.types.pointee(ty).is_some();
        let (mut links, data): (Vec<_>, Vec<_>) =
            fields.into_iter().partition(|&(_, ty)| is_link(ty));
        let is_backward = |name: &str| BACKWARD.contains(&name.to_lowercase().as_str());
        links.sort_by_key(|(name, _)| is_backward(name));
        let ranks = self.ranks(self.size)?;
        self.spend(self.size * (links.len() + data.len()) as u64)?;
        let targets = match links.as_slice() {
            [_] => chain(ranks.len()),
            [_, (second, _)] if is_backward(second) => chain(ranks.len()),
            [_, _] => search_tree(&ranks),
            _ => return Err(Refusal::Unsupported(pointer)),
        };
        self.declared += 1;
        let nodes = format!("nodes{}'", self.declared);
        let size = self.size;
        let ty = self.program.display(pointer);
        self.setup += &format!("var {nodes}: array[0..{size}] of {ty}\n");
        self.setup +=
            &format!("{nodes}[0] := null\nfor i' := 1 to {size} do alloc({nodes}[i']) od\n");
        for (node, (&rank, targets)) in (1..).zip(ranks.iter().zip(targets)) {
            for (name, ty) in &data {
                let value = self.element(*ty, rank, size)?;
                self.setup += &format!("{nodes}[{node}]->{name} := {value}\n");
            }
            for ((name, _), target) in links.iter().zip(targets) {
                self.setup += &format!("{nodes}[{node}]->{name} := {nodes}[{target}]\n");
            }
        }
        Ok(format!("{nodes}[1]"))
    }

    fn node_fields(&mut self, pointer: Ty) -> Option<Vec<(String, Ty)>> {
        let node = self.types.pointee(pointer)?;
        let TypeKind::Named { def, .. } = self.types.kind(node) else {
            return None;
        };
        let TypeDefKind::Tuple(fields) = &self.program[*def].kind else {
            return None;
        };
        let types = self.program.field_types(&mut self.types, node)?;
        let names = fields.iter().map(|field| field.name.to_string());
        Some(names.zip(types).collect())
    }
}

fn chain(length: usize) -> Links {
    (1..=length)
        .map(|node| [if node < length { node + 1 } else { 0 }, node - 1])
        .collect()
}

/// The tree that inserting `ranks` in order gives, so a sorted input is the degenerate case.
fn search_tree(ranks: &[u64]) -> Links {
    let mut links = vec![[0, 0]; ranks.len()];
    for (position, rank) in ranks.iter().enumerate().skip(1) {
        let mut parent = 0;
        loop {
            let link = &mut links[parent][usize::from(*rank > ranks[parent])];
            if *link == 0 {
                *link = position + 1;
                break;
            }
            parent = *link - 1;
        }
    }
    links
}
