//! The graph of where numbers go in a program.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::{TypeDefId, VarId};

/// Something that holds numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Holder {
    Variable(VarId),
    Field(TypeDefId, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Node {
    Value(Holder),
    /// The index into a dimension of an array, a list or a string.
    Index(Holder, usize),
    Divisor,
    /// A number that is taken from until a loop or a recursion ends.
    Countdown,
    /// The size of a local array, an exponent, a radicand, or the end of a loop from a constant.
    Extent,
    /// Either side of a comparison by order, or either end of a loop.
    Ordered,
    /// A number that is tested for being 0.
    TestedForZero,
}

/// The way in which a number has come to a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Route {
    pub(super) is_subtracted: bool,
    /// The number only says how far another goes.
    pub(super) is_upper_limit: bool,
    pub(super) is_compared: bool,
}

pub(super) const DIRECT: Route = Route {
    is_subtracted: false,
    is_upper_limit: false,
    is_compared: false,
};
pub(super) const UPPER_LIMIT: Route = Route {
    is_upper_limit: true,
    ..DIRECT
};

impl Route {
    fn then(self, next: Route) -> Route {
        Route {
            is_subtracted: self.is_subtracted || next.is_subtracted,
            is_upper_limit: self.is_upper_limit || next.is_upper_limit,
            is_compared: self.is_compared || next.is_compared,
        }
    }
}

#[derive(Default)]
pub(super) struct Graph {
    edges: FxHashMap<Node, Vec<(Node, Route)>>,
}

impl Graph {
    /// Every node that the numbers in `start` come to, in order. Elements are compared with all
    /// sorts of things, so comparisons are followed only for a scalar.
    pub(super) fn reach(&self, start: Holder, is_scalar: bool) -> Vec<(Node, Route)> {
        let mut pending = vec![(Node::Value(start), DIRECT)];
        let mut seen = FxHashSet::from_iter(pending.clone());
        while let Some((node, route)) = pending.pop() {
            for &(target, step) in self.edges.get(&node).into_iter().flatten() {
                let next = (target, route.then(step));
                let may_compare = is_scalar && !route.is_compared;
                if (may_compare || !step.is_compared) && seen.insert(next) {
                    pending.push(next);
                }
            }
        }
        let mut reached: Vec<(Node, Route)> = seen.into_iter().collect();
        reached.sort_unstable();
        reached
    }

    pub(super) fn connect(&mut self, from: Node, to: Node, route: Route) {
        self.edges.entry(from).or_default().push((to, route));
    }
}
