//! Values, and the substitutions that are still to be carried out on them.

use super::term::{BinderId, TermId};

/// The newest binding of a chain, which leads to the older ones; none for the empty substitution.
pub type Environment = Option<usize>;

#[derive(Clone, Copy, Debug)]
pub enum Value {
    Integer(i64),
    /// A `λ` or a `μ`, with what its free names stand for.
    Closure(TermId, Environment),
}

impl Value {
    pub fn environment(&mut self) -> Option<&mut Environment> {
        match self {
            Value::Integer(_) => None,
            Value::Closure(_, environment) => Some(environment),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Binding {
    pub binder: BinderId,
    pub value: Value,
    outer: Environment,
}

impl Binding {
    fn links(&mut self) -> impl Iterator<Item = &mut Environment> {
        self.value
            .environment()
            .into_iter()
            .chain([&mut self.outer])
    }
}

const FEWEST_TO_COLLECT: usize = 4_096;

/// Bindings lie in one list, so that a long chain is copied and dropped without recursion.
#[derive(Clone, Debug, Default)]
pub struct Store {
    bindings: Vec<Binding>,
    /// The number of bindings and roots that the last collection found in use.
    in_use: usize,
}

impl Store {
    pub fn bind(&mut self, outer: Environment, binder: BinderId, value: Value) -> Environment {
        self.bindings.push(Binding {
            binder,
            value,
            outer,
        });
        Some(self.bindings.len() - 1)
    }

    /// The bindings of an environment, innermost first.
    pub fn chain(&self, environment: Environment) -> impl Iterator<Item = &Binding> {
        let binding = |link: Environment| link.map(|index| &self.bindings[index]);
        std::iter::successors(binding(environment), move |inner| binding(inner.outer))
    }

    pub fn find(&self, environment: Environment, binder: BinderId) -> Option<Value> {
        self.chain(environment)
            .find(|binding| binding.binder == binder)
            .map(|binding| binding.value)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.bindings.as_slice())
    }

    pub fn is_due(&self) -> bool {
        self.bindings.len() >= FEWEST_TO_COLLECT + 2 * self.in_use
    }

    /// Drops the bindings that `roots` do not lead to. A binding refers only to older ones, so one
    /// pass each way is enough.
    pub fn collect(&mut self, roots: Vec<&mut Environment>) {
        let mut is_live = vec![false; self.bindings.len()];
        for index in roots.iter().filter_map(|root| **root) {
            is_live[index] = true;
        }
        for (index, binding) in self.bindings.iter_mut().enumerate().rev() {
            if is_live[index] {
                for older in binding.links().filter_map(|link| *link) {
                    is_live[older] = true;
                }
            }
        }
        let mut moved_to: Vec<Environment> = vec![None; is_live.len()];
        let mut kept = 0;
        for index in (0..is_live.len()).filter(|&index| is_live[index]) {
            let mut binding = self.bindings[index];
            for link in binding.links() {
                *link = link.and_then(|older| moved_to[older]);
            }
            self.bindings[kept] = binding;
            moved_to[index] = Some(kept);
            kept += 1;
        }
        self.bindings.truncate(kept);
        self.in_use = kept + roots.len();
        for root in roots {
            *root = root.and_then(|index| moved_to[index]);
        }
    }
}
