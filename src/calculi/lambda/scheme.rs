//! Type schemes (definition 3.1), which give the name of a `let` a new type at each use.

use rustc_hash::{FxHashMap, FxHashSet};

use super::types::{Failure, Shape, Type, Types};
use super::unifier::Unifier;

/// The scheme `∀ quantified. ty`.
#[derive(Clone, Debug)]
pub struct Scheme {
    pub quantified: Vec<Type>,
    pub ty: Type,
}

impl Scheme {
    /// Quantifies the variables of `ty` that are not in `environment`, once both are solved.
    pub fn generalize(
        types: &mut Types,
        unifier: &mut Unifier,
        ty: Type,
        environment: &[Type],
    ) -> Result<Scheme, Failure> {
        let mut seen = FxHashSet::default();
        for &assumed in environment {
            let assumed = unifier.apply(types, assumed)?;
            unseen_variables(types, assumed, &mut seen);
        }
        let ty = unifier.apply(types, ty)?;
        let quantified = unseen_variables(types, ty, &mut seen);
        Ok(Scheme { quantified, ty })
    }

    /// The most general `τ ≤ σ` of rule 3.9, which has a fresh variable for each quantified one.
    pub fn instantiate(&self, types: &mut Types) -> Result<Type, Failure> {
        let mut fresh = FxHashMap::default();
        for &variable in &self.quantified {
            fresh.insert(variable, types.fresh());
        }
        types.substitute(self.ty, &fresh)
    }

    /// The scheme as text, with its types as `show` writes them.
    pub fn show(&self, mut show: impl FnMut(Type) -> String) -> String {
        const SHOWN_VARIABLES: usize = 26;
        let ty = show(self.ty);
        if self.quantified.is_empty() {
            return ty;
        }
        let shown = self.quantified.iter().take(SHOWN_VARIABLES);
        let mut variables: Vec<String> = shown.map(|&variable| show(variable)).collect();
        if variables.len() < self.quantified.len() {
            variables.push("…".to_owned());
        }
        format!("∀{}. {ty}", variables.join(", "))
    }
}

/// The variables of `ty` that are not yet in `seen`, from left to right.
fn unseen_variables(types: &Types, ty: Type, seen: &mut FxHashSet<Type>) -> Vec<Type> {
    let mut variables = Vec::new();
    let mut pending = vec![ty];
    while let Some(part) = pending.pop() {
        if !seen.insert(part) {
            continue;
        }
        match *types.shape(part) {
            Shape::Int => {}
            Shape::Variable(_) => variables.push(part),
            Shape::Arrow(from, to) => pending.extend([to, from]),
        }
    }
    variables
}
