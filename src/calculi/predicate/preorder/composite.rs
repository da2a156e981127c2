//! Classes, predicates, structs and the covariant positions of composite types (rules 17 to 21).

use super::{Preorder, Step, by, fails};
use crate::calculi::predicate::ast::Operator;
use crate::calculi::predicate::proof::{Fault, Verdict};
use crate::calculi::predicate::solver::{Answer, prove};
use crate::calculi::predicate::universe::{
    Fields, Shape, Signature, Substitution, Symbol, Term, Type, named,
};

impl Preorder<'_> {
    pub(super) fn composite(&mut self, left: Type, right: Type) -> Step {
        match (&*self.universe.shape(left), &*self.universe.shape(right)) {
            (Shape::Struct(found), Shape::Struct(wanted)) => {
                self.fields(struct_rule(found, wanted), found, wanted)
            }
            (&Shape::Set(a), &Shape::Set(b)) | (&Shape::List(a), &Shape::List(b)) => {
                by("21", self.positions([(a, b)]))
            }
            (
                &Shape::Array {
                    element: a,
                    index: i,
                },
                &Shape::Array {
                    element: b,
                    index: j,
                },
            )
            | (&Shape::Map { value: a, key: i }, &Shape::Map { value: b, key: j }) => {
                by("21", self.positions([(a, b), (i, j), (j, i)]))
            }
            (Shape::Union(_), Shape::Union(_) | Shape::List(_))
            | (Shape::List(_), Shape::Union(_)) => self.unions(left, right),
            (
                Shape::Class {
                    identity: a,
                    members: found,
                    parent,
                },
                Shape::Class {
                    identity: b,
                    members: wanted,
                    ..
                },
            ) => match *parent {
                _ if a == b => self.fields("21", found, wanted),
                Some(parent) => by("17", vec![self.relate(parent, right, None)]),
                None => fails("17", Fault::Unrelated),
            },
            (Shape::Predicate(found), Shape::Predicate(wanted)) => self.predicates(found, wanted),
            _ => fails("<:", Fault::Unrelated),
        }
    }

    fn fields(&mut self, rule: &'static str, found: &Fields, wanted: &Fields) -> Step {
        let mut pairs = Vec::new();
        for (name, upper) in wanted {
            match named(found, name) {
                Some(&lower) => pairs.push((lower, *upper)),
                None => return fails("20", Fault::Missing(name.clone())),
            }
        }
        by(rule, self.positions(pairs))
    }

    /// Rule 21 on unions. The paper has no rule that adds a constructor, as rule 20 adds a field.
    fn unions(&mut self, left: Type, right: Type) -> Step {
        let found = self.universe.constructors(left).unwrap_or_default();
        let wanted = self.universe.constructors(right).unwrap_or_default();
        for (name, _) in found.iter().chain(&wanted) {
            if named(&found, name).map(Vec::len) != named(&wanted, name).map(Vec::len) {
                return fails("21", Fault::Constructor(name.clone()));
            }
        }
        let mut pairs = Vec::new();
        for (name, lower) in &found {
            let upper = named(&wanted, name).into_iter().flatten();
            pairs.extend(lower.iter().zip(upper).map(|((_, a), (_, b))| (*a, *b)));
        }
        by("21", self.positions(pairs))
    }

    /// Rule 18, with the arguments compared the other way round, which is the sound one.
    fn predicates(&mut self, found: &Signature, wanted: &Signature) -> Step {
        if !have_one_outline(found, wanted) {
            return fails("18", Fault::Unrelated);
        }
        let mut renaming = Substitution::default();
        let mut pairs = Vec::new();
        for (position, (lower, upper)) in found.formals().zip(wanted.formals()).enumerate() {
            if let (Some(lower), Some(upper)) = (lower.ty, upper.ty) {
                let lower = self.universe.substitute(lower, &renaming);
                pairs.push((upper, lower));
                let is_result = position >= found.parameters.len();
                if is_result {
                    pairs.push((lower, upper));
                }
            }
            renaming.insert(lower.symbol, self.universe.itself(upper));
        }
        let premises = self.positions(pairs);
        let verdict = self.contracts(found, wanted, &renaming);
        Step {
            rule: "18",
            verdict,
            premises,
        }
    }

    /// The condition of rule 18. `renaming` gives `found` the parameters and results of `wanted`.
    fn contracts(
        &mut self,
        found: &Signature,
        wanted: &Signature,
        renaming: &Substitution,
    ) -> Verdict {
        let mut goal = self.universe.substitute_term(found.pre, renaming);
        for (lower, upper) in found.exits.iter().zip(&wanted.exits) {
            if upper.post != Term::TRUE {
                let promised = self.universe.substitute_term(lower.post, renaming);
                let follows = self
                    .universe
                    .binary(Operator::Implies, promised, upper.post);
                goal = self.universe.binary(Operator::And, goal, follows);
            }
        }
        let hypotheses = [self.facts, &[wanted.pre]].concat();
        match prove(self.universe, &hypotheses, goal) {
            (Answer::Valid, _) if goal == Term::TRUE => Verdict::Holds,
            (Answer::Valid, _) => Verdict::Proved(goal),
            (Answer::Never, _) => Verdict::Fails(Fault::False(goal)),
            (Answer::NotAlways, _)
                if !found.has_unread_clauses && self.is_self_contained(wanted, goal) =>
            {
                Verdict::Fails(Fault::NotAlways(goal))
            }
            (_, implication) => Verdict::Open(implication),
        }
    }

    /// Whether a condition on a signature depends on nothing but its parameters, its results and
    /// constants. They may take any value, so a counterexample is a real one.
    fn is_self_contained(&mut self, signature: &Signature, condition: Term) -> bool {
        let formals: Vec<Symbol> = signature.formals().map(|formal| formal.symbol).collect();
        let is_outside = |symbol| !formals.contains(&symbol) && !self.universe.is_constant(symbol);
        if self.universe.mentions(condition, &is_outside)
            || self.universe.mentions(signature.pre, &is_outside)
        {
            return false;
        }
        let types = signature.formals().filter_map(|formal| formal.ty);
        let mut variables = types.flat_map(|ty| self.universe.variables_of(ty));
        variables.all(|symbol| formals.contains(&symbol))
    }
}

fn struct_rule(found: &Fields, wanted: &Fields) -> &'static str {
    if found.len() != wanted.len() {
        "20"
    } else if found.iter().zip(wanted).all(|((a, _), (b, _))| a == b) {
        "21"
    } else {
        "19"
    }
}

/// Whether two signatures take types and values in the same places, and give as many results.
fn have_one_outline(a: &Signature, b: &Signature) -> bool {
    let takes_values = |signature: &Signature| -> Vec<bool> {
        signature
            .parameters
            .iter()
            .map(|formal| formal.ty.is_some())
            .collect()
    };
    let result_counts = |signature: &Signature| -> Vec<usize> {
        signature
            .exits
            .iter()
            .map(|exit| exit.results.len())
            .collect()
    };
    takes_values(a) == takes_values(b) && result_counts(a) == result_counts(b)
}
