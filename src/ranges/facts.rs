//! A map from variables to what is known of them. It is small and often copied, so it is one sorted
//! vector.

use super::state::Fact;
use crate::check::VarId;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Facts(Vec<(VarId, Fact)>);

impl Facts {
    fn position(&self, variable: VarId) -> Result<usize, usize> {
        self.0.binary_search_by_key(&variable, |entry| entry.0)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, variable: VarId) -> Option<&Fact> {
        self.position(variable).ok().map(|at| &self.0[at].1)
    }

    pub fn set(&mut self, variable: VarId, fact: Option<Fact>) {
        match (self.position(variable), fact) {
            (Ok(at), Some(fact)) => self.0[at].1 = fact,
            (Ok(at), None) => _ = self.0.remove(at),
            (Err(at), Some(fact)) => self.0.insert(at, (variable, fact)),
            (Err(_), None) => {}
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (VarId, &Fact)> {
        self.0.iter().map(|(variable, fact)| (*variable, fact))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (VarId, &mut Fact)> {
        self.0.iter_mut().map(|(variable, fact)| (*variable, fact))
    }

    /// Keeps the facts for which `keep`, which may change them, is true.
    pub fn retain(&mut self, mut keep: impl FnMut(VarId, &mut Fact) -> bool) {
        self.0.retain_mut(|(variable, fact)| keep(*variable, fact));
    }
}
