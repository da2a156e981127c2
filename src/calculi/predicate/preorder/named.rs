//! Named and recursive types (rules 22 to 25).

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::{Preorder, Step, Subject, by};
use crate::calculi::predicate::proof::{Fault, Proof, Verdict};
use crate::calculi::predicate::universe::{Argument, Formal, Shape, Symbol, Term, Type, Universe};

/// The number of times that two named types may meet with new arguments, one meeting inside
/// another, before rule 25 takes over.
const MAX_MEETINGS: usize = 8;
/// The number of further meetings in which to look for one that fails.
const MAX_ROUNDS: usize = 1_024;
const MAX_TOTAL_ROUNDS: usize = 16 * MAX_ROUNDS;

impl Preorder<'_> {
    /// Compares two types of which one at least is named.
    pub(super) fn named(&mut self, left: Type, right: Type, mut subject: Option<Subject>) -> Step {
        // Only a number or a subtype can hold one value of a type and not another.
        if subject.is_some()
            && self.universe.number(right).is_none()
            && !self.universe.is_subtype(right)
        {
            subject = None;
        }
        if subject.is_none() && !self.assumed.insert((left, right)) {
            return by("25", Vec::new());
        }
        let lower = self.unfolded(left);
        let upper = self.unfolded(right);
        let (Some(left_name), Some(right_name)) = (self.name(left), self.name(right)) else {
            return by("24", vec![self.relate(lower, upper, subject)]);
        };
        if let Some(postponed) = &mut self.postponed {
            postponed.push([left, right]);
            return by("25", Vec::new());
        }
        let names = (left_name, right_name);
        let meetings = self.meetings.iter().filter(|&&met| met == names).count();
        if meetings >= MAX_MEETINGS
            && let Some(step) = self.generalize(left, right)
        {
            let is_open = |proof: &Proof| !proof.fails() && !proof.is_unconditional();
            if step.premises.iter().any(is_open)
                && let Some(failure) = self.first_failure([left, right])
            {
                return by("25", vec![failure]);
            }
            return step;
        }
        self.meetings.push(names);
        let premise = self.relate(lower, upper, subject);
        self.meetings.pop();
        by(if self.is_nested { "23" } else { "22" }, vec![premise])
    }

    fn name(&self, ty: Type) -> Option<Symbol> {
        let Shape::Named(name, _) = *self.universe.shape(ty) else {
            return None;
        };
        Some(name)
    }

    fn unfolded(&mut self, ty: Type) -> Type {
        let Shape::Named(name, arguments) = &*self.universe.shape(ty) else {
            return ty;
        };
        self.universe.unfold(*name, arguments)
    }

    /// Rule 25 when the recursion changes a value parameter: compares the types for every value of
    /// it.
    fn generalize(&mut self, left: Type, right: Type) -> Option<Step> {
        let pattern = self.replace_values([left, right], |universe, _, position| {
            universe.integer(position as i128)
        });
        if self.generalized.contains(&pattern) {
            return Some(by("25", Vec::new()));
        }
        let general = self.replace_values([left, right], |universe, formal, _| {
            let name = universe[formal.symbol].name.clone();
            universe.fresh(name, formal.ty.unwrap_or(Type::UNKNOWN))
        });
        if general == [left, right] {
            return None;
        }
        self.generalized.push(pattern);
        let [lower, upper] = general.map(|ty| self.unfolded(ty));
        Some(by("25", vec![self.relate(lower, upper, None)]))
    }

    /// Rule 25 asks for every unfolding, so with constant arguments one that fails refutes it.
    fn first_failure(&mut self, types: [Type; 2]) -> Option<Proof> {
        let mut pending = VecDeque::from([types]);
        let mut seen = FxHashSet::default();
        while seen.len() < MAX_ROUNDS && self.universe.search_work < MAX_TOTAL_ROUNDS {
            self.universe.search_work += 1;
            let [left, right] = pending.pop_front()?;
            let left = self.evaluated(left)?;
            let right = self.evaluated(right)?;
            if !seen.insert((left, right)) {
                continue;
            }
            let [lower, upper] = [left, right].map(|ty| self.unfolded(ty));
            let mut round = Preorder::new(self.universe, self.facts);
            round.postponed = Some(Vec::new());
            let premise = round.relate(lower, upper, None);
            match premise.fault() {
                None => pending.extend(round.postponed.unwrap_or_default()),
                Some((_, Fault::TooComplex)) => return None,
                Some(_) => {
                    return Some(Proof {
                        rule: "22",
                        left,
                        right,
                        subject: None,
                        verdict: Verdict::Holds,
                        premises: vec![premise],
                    });
                }
            }
        }
        None
    }

    /// A named type with its value arguments worked out; none if one is not an integer constant.
    fn evaluated(&mut self, ty: Type) -> Option<Type> {
        let mut shape = Shape::clone(&self.universe.shape(ty));
        if let Shape::Named(_, arguments) = &mut shape {
            for argument in arguments {
                if let Argument::Value(term) = argument {
                    *term = self.universe.integer(self.universe.evaluate(*term)?);
                }
            }
        }
        Some(self.universe.ty(shape))
    }

    /// Replaces the value arguments of two named types. Equal values get the same replacement.
    fn replace_values(
        &mut self,
        types: [Type; 2],
        make: impl Fn(&mut Universe, Formal, usize) -> Term,
    ) -> [Type; 2] {
        let mut replaced: Vec<(Term, Term)> = Vec::new();
        types.map(|ty| {
            let Shape::Named(name, ref arguments) = *self.universe.shape(ty) else {
                return ty;
            };
            let mut arguments = arguments.clone();
            for (argument, formal) in arguments
                .iter_mut()
                .zip(self.universe[name].parameters.clone())
            {
                let Argument::Value(value) = argument else {
                    continue;
                };
                let replacement = match replaced.iter().find(|(earlier, _)| earlier == value) {
                    Some(&(_, replacement)) => replacement,
                    None => make(self.universe, formal, replaced.len()),
                };
                replaced.push((*value, replacement));
                *value = replacement;
            }
            self.universe.ty(Shape::Named(name, arguments))
        })
    }
}
