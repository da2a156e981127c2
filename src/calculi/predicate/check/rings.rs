//! Recursive types (section 4): their rings, the positions that allow recursion, and whether they
//! have values.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use crate::calculi::predicate::universe::{Argument, Fields, Shape, Symbol, Type, Universe};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::MAX_NESTING;
use crate::text;

const MAX_STEPS: usize = 50_000;

impl Checker<'_> {
    pub fn check_rings(&mut self, types: &[Symbol]) {
        let mut graph: DiGraph<Symbol, ()> = DiGraph::new();
        let nodes: FxHashMap<Symbol, NodeIndex> = types
            .iter()
            .map(|&name| (name, graph.add_node(name)))
            .collect();
        for name in types {
            for used in dependencies(&self.universe, self.universe[*name].ty) {
                if let Some(&used) = nodes.get(&used) {
                    graph.add_edge(nodes[name], used, ());
                }
            }
        }
        for mut ring in kosaraju_scc(&graph) {
            ring.sort_unstable();
            if ring.len() > 1 || graph.contains_edge(ring[0], ring[0]) {
                self.check_ring(&ring.into_iter().map(|node| graph[node]).collect::<Vec<_>>());
            }
        }
    }

    fn check_ring(&mut self, ring: &[Symbol]) {
        let Some(error) = self.ring_error(ring) else {
            return;
        };
        if let Some(step) = self
            .finished_steps
            .iter_mut()
            .rfind(|step| step.span.contains(error.span))
        {
            step.failure = Some(error.message.clone());
        }
        self.findings.diagnostics.push(error);
        for &name in ring {
            self.universe[name].ty = Type::UNKNOWN;
        }
    }

    fn ring_error(&mut self, ring: &[Symbol]) -> Option<Diagnostic> {
        let error = |code, name: Symbol, message| {
            let span = self.types[&name].declaration.name.span;
            Some(Diagnostic::error(code, span, message))
        };
        let mut walk = Walk {
            universe: &mut self.universe,
            ring,
            seen: FxHashSet::default(),
            depth: 0,
            steps: 0,
        };
        let misplaced = ring
            .iter()
            .find_map(|&name| Some((name, walk.misplaced(walk.universe[name].ty)?)));
        let empty = if ring.len() > MAX_NESTING {
            None
        } else {
            walk.first_empty()
        };
        if ring.len() > MAX_NESTING || walk.steps > MAX_STEPS {
            let message = text!(
                "this recursive type is too large to check",
                "este tipo recursivo es demasiado grande para chequearlo"
            );
            return error(Code::TooComplex, ring[0], message);
        }
        if let Some((name, container)) = misplaced {
            let word = &self.universe[name].name;
            let inside = self.universe.show(container);
            if matches!(*self.universe.shape(container), Shape::Class { .. }) {
                let message = text!(
                    "`{word}` inherits from itself",
                    "`{word}` hereda de sí misma"
                );
                return error(Code::CyclicInheritance, name, message);
            }
            let message = text!(
                "`{word}` recurs inside `{inside}`, but only a field of a `struct` or of a \
                 `union` allows recursion",
                "`{word}` es recursivo dentro de `{inside}`, pero solo un campo de un `struct` \
                 o de un `union` admite recursión"
            );
            return error(Code::RecursiveType, name, message);
        }
        let word = &self.universe[empty?].name;
        let message = text!(
            "`{word}` has no finite values: its recursion needs a `union` with a constructor \
             that does not recur",
            "`{word}` no tiene valores finitos: su recursión necesita un `union` con un \
             constructor no recursivo"
        );
        error(Code::RecursiveType, empty?, message)
    }
}

/// The types directly inside a type. A class's members may mention the class freely, so only its
/// parent counts.
fn inner_types(shape: &Shape) -> Vec<Type> {
    match shape {
        Shape::Class { parent, .. } => parent.iter().copied().collect(),
        _ => shape.types().collect(),
    }
}

fn dependencies(universe: &Universe, ty: Type) -> Vec<Symbol> {
    let mut names = Vec::new();
    let mut pending = vec![ty];
    while let Some(ty) = pending.pop() {
        let shape = universe.shape(ty);
        if let Shape::Named(name, _) = *shape {
            names.push(name);
        }
        pending.extend(inner_types(&shape));
    }
    names
}

struct Walk<'w> {
    universe: &'w mut Universe,
    ring: &'w [Symbol],
    seen: FxHashSet<Type>,
    depth: usize,
    steps: usize,
}

impl Walk<'_> {
    fn recurs(&self, ty: Type) -> bool {
        dependencies(self.universe, ty)
            .iter()
            .any(|name| self.ring.contains(name))
    }

    /// Looks inside a type from outside the ring, such as `Pair(Tree)`, unless that is already
    /// being done.
    fn through<T>(
        &mut self,
        name: Symbol,
        arguments: &[Argument],
        look: impl FnOnce(&mut Self, Type) -> T,
    ) -> Option<T> {
        if !self.seen.insert(self.universe[name].ty) {
            return None;
        }
        let body = self.universe.unfold(name, arguments);
        let result = look(self, body);
        self.seen.remove(&self.universe[name].ty);
        Some(result)
    }

    /// Counts a step, and gives up for good once there are too many.
    fn deeper<T>(&mut self, look: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.steps += if self.depth > 4 * MAX_NESTING {
            MAX_STEPS
        } else {
            1
        };
        if self.steps > MAX_STEPS {
            return None;
        }
        self.depth += 1;
        let result = look(self);
        self.depth -= 1;
        Some(result)
    }

    /// The type that holds a recursive position which does not allow recursion.
    fn misplaced(&mut self, ty: Type) -> Option<Type> {
        self.deeper(|walk| match &*walk.universe.shape(ty) {
            _ if !walk.recurs(ty) => None,
            Shape::Named(name, _) if walk.ring.contains(name) => None,
            Shape::Named(name, arguments) => walk.through(*name, arguments, Self::misplaced)?,
            shape @ (Shape::Struct(_) | Shape::Union(_) | Shape::List(_)) => inner_types(shape)
                .into_iter()
                .find_map(|part| walk.misplaced(part)),
            _ => Some(ty),
        })?
    }

    /// Climbs to the least fixed point, and gives a type that is still empty there.
    fn first_empty(&mut self) -> Option<Symbol> {
        let mut empty = self.ring.to_vec();
        loop {
            let still: Vec<Symbol> = empty
                .iter()
                .copied()
                .filter(|&name| !self.has_values(self.universe[name].ty, &empty))
                .collect();
            if still.len() == empty.len() {
                return empty.first().copied();
            }
            empty = still;
        }
    }

    fn has_values(&mut self, ty: Type, empty: &[Symbol]) -> bool {
        let answer = self.deeper(|walk| match &*walk.universe.shape(ty) {
            Shape::Named(name, _) if walk.ring.contains(name) => !empty.contains(name),
            Shape::Named(name, arguments) if walk.recurs(ty) => walk
                .through(*name, arguments, |walk, body| walk.has_values(body, empty))
                .unwrap_or(true),
            Shape::Struct(fields) => walk.all_have_values(fields, empty),
            Shape::Union(constructors) => constructors
                .iter()
                .any(|(_, fields)| walk.all_have_values(fields, empty)),
            _ => true,
        });
        answer.unwrap_or(true)
    }

    fn all_have_values(&mut self, fields: &Fields, empty: &[Symbol]) -> bool {
        fields.iter().all(|&(_, ty)| self.has_values(ty, empty))
    }
}
