//! The general semantics S0, rule by rule: each subterm yields its own type and substitution.

use rustc_hash::FxHashMap;

use super::infer::too_large;
use super::judgement::{show_result, show_term};
use super::term::{BinderId, TermId, TermKind, Tree};
use super::types::{Failure, Type, Types};
use super::unifier::{Substitution, Unifier};
use crate::diagnostic::derivation::Derivation;
use crate::text;
use crate::text::Text;

/// Nested fixed points repeat their bodies, so a derivation has a limit of its own.
const MAX_JUDGEMENTS: usize = 5_000;

/// The three equivalent ways to type `μ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recursion {
    /// Rule 5.13.
    Direct,
    /// Rules 5.10 to 5.12.
    FixedPoint,
    /// Rule 5.20.
    Widening,
}

#[derive(Clone)]
struct Conclusion {
    ty: Type,
    substitution: Substitution,
    /// The set I of section 5.8.1: the specification of each use of a recursive name.
    instances: Vec<(BinderId, Type)>,
}

/// The reason why a rule concludes nothing.
enum Unproved {
    /// A premise failed, and has said why.
    Premise,
    Because(Text),
}

/// A derivation, and its conclusion if it holds.
pub struct Judged {
    conclusion: Option<Conclusion>,
    pub derivation: Derivation,
}

pub struct Semantics<'a> {
    tree: &'a Tree,
    types: Types,
    recursion: Recursion,
    /// The assumption on each recursive name, on the way to a fixed point. Other names have their
    /// specification.
    assumed: FxHashMap<BinderId, Conclusion>,
    judgements: usize,
}

impl<'a> Semantics<'a> {
    pub fn new(tree: &'a Tree, types: Types, recursion: Recursion) -> Semantics<'a> {
        Semantics {
            tree,
            types: types.with_full_budget(),
            recursion,
            assumed: FxHashMap::default(),
            judgements: 0,
        }
    }

    pub fn judge(&mut self, id: TermId) -> Judged {
        self.judgements += 1;
        if self.judgements > MAX_JUDGEMENTS {
            return self.cut_short(id);
        }
        let tree = self.tree;
        let specified = tree.terms[id].specification.ty;
        match tree.terms[id].kind {
            TermKind::Integer(_) => self.rule(id, "5.4", [], |_, []| vec![(specified, Types::INT)]),
            TermKind::Variable(_, Some(binder)) => self.variable(id, binder),
            TermKind::Variable(_, None) | TermKind::Missing => {
                let reason = text!("this is not a bound name", "esto no es un nombre ligado");
                self.step(id, "5.5", "==>", Err(Unproved::Because(reason)), Vec::new())
            }
            TermKind::Sum(left, right) => {
                self.rule(id, "5.6", [left, right], |_, [left, right]| {
                    vec![
                        (left, Types::INT),
                        (right, Types::INT),
                        (specified, Types::INT),
                    ]
                })
            }
            TermKind::If(test, first, second) => self.rule(
                id,
                "5.7",
                [test, first, second],
                |_, [test, first, second]| {
                    vec![(test, Types::INT), (first, specified), (second, specified)]
                },
            ),
            TermKind::Apply(function, argument) => self.rule(
                id,
                "5.8",
                [function, argument],
                |types, [function, argument]| vec![(function, types.arrow(argument, specified))],
            ),
            TermKind::Lambda(binder, body) => {
                let parameter = tree.binders[binder].specification.ty;
                self.rule(id, "5.9", [body], |types, [body]| {
                    vec![(specified, types.arrow(parameter, body))]
                })
            }
            TermKind::Reannotated(inner) => self.rule(id, "def. 5.1", [inner], |_, [inner]| {
                vec![(inner, specified)]
            }),
            TermKind::Mu(binder, body) => {
                let name = tree.binders[binder].specification.ty;
                match self.recursion {
                    Recursion::Direct => self.rule(id, "5.13", [body], |_, [body]| {
                        vec![(name, specified), (body, specified)]
                    }),
                    Recursion::FixedPoint => self.fixed_point(id, binder, body),
                    Recursion::Widening => self.widening(id, binder, body),
                }
            }
        }
    }

    /// A step past the limit. Only the first such step says why.
    fn cut_short(&self, id: TermId) -> Judged {
        let reason = if self.judgements == MAX_JUDGEMENTS + 1 {
            Unproved::Because(text!(
                "the derivation is too long to show; choose a subterm",
                "la derivación es demasiado larga; elegí un subtérmino"
            ))
        } else {
            Unproved::Premise
        };
        self.step(id, "…", "==>", Err(reason), Vec::new())
    }

    /// A rule that unifies some equations on the types of its premises with their substitutions.
    fn rule<const PREMISES: usize>(
        &mut self,
        id: TermId,
        number: &str,
        subterms: [TermId; PREMISES],
        equations: impl FnOnce(&mut Types, [Type; PREMISES]) -> Substitution,
    ) -> Judged {
        let mut conclusions = Vec::new();
        let mut premises = Vec::new();
        for subterm in subterms {
            let judged = self.judge(subterm);
            conclusions.extend(judged.conclusion);
            premises.push(judged.derivation);
        }
        let result = if conclusions.len() == PREMISES {
            let found = std::array::from_fn(|index| conclusions[index].ty);
            let equations = equations(&mut self.types, found);
            self.solve(id, &equations, &conclusions)
        } else {
            Err(Unproved::Premise)
        };
        self.step(id, number, "==>", result, premises)
    }

    fn solve(
        &mut self,
        id: TermId,
        equations: &[(Type, Type)],
        premises: &[Conclusion],
    ) -> Result<Conclusion, Unproved> {
        let mut unifier = Unifier::default();
        let inherited = premises.iter().flat_map(|premise| &premise.substitution);
        for &(left, right) in equations.iter().chain(inherited) {
            if let Err(failure) = unifier.unify(&mut self.types, left, right) {
                let reason = self.describe(failure, &mut unifier, left, right);
                return Err(Unproved::Because(reason));
            }
        }
        let specified = self.tree.terms[id].specification.ty;
        let exceeded = |_| Unproved::Because(too_large());
        let instances = premises.iter().flat_map(|premise| &premise.instances);
        Ok(Conclusion {
            ty: unifier
                .apply(&mut self.types, specified)
                .map_err(exceeded)?,
            substitution: unifier.substitution(&mut self.types).map_err(exceeded)?,
            instances: instances.copied().collect(),
        })
    }

    fn describe(
        &mut self,
        failure: Failure,
        unifier: &mut Unifier,
        left: Type,
        right: Type,
    ) -> Text {
        let mut show = |ty| {
            unifier
                .apply(&mut self.types, ty)
                .map(|ty| self.types.show_raw(ty))
        };
        match (failure, show(left), show(right)) {
            (Failure::Clash, Ok(left), Ok(right)) => {
                text!(
                    "`{left}` and `{right}` do not unify",
                    "`{left}` y `{right}` no unifican"
                )
            }
            (Failure::Occurs, Ok(left), Ok(right)) => {
                text!(
                    "`{left}` = `{right}` has no finite solution",
                    "`{left}` = `{right}` no tiene solución finita"
                )
            }
            _ => too_large(),
        }
    }

    fn specified(&self, binder: BinderId) -> Conclusion {
        Conclusion {
            ty: self.tree.binders[binder].specification.ty,
            substitution: Vec::new(),
            instances: Vec::new(),
        }
    }

    fn variable(&mut self, id: TermId, binder: BinderId) -> Judged {
        let specified = self.tree.terms[id].specification.ty;
        let mut assumed = match self.assumed.get(&binder) {
            Some(assumed) => assumed.clone(),
            None => self.specified(binder),
        };
        assumed.instances.clear();
        if self.tree.binders[binder].is_recursive {
            assumed.instances.push((binder, specified));
        }
        let result = self.solve(id, &[(assumed.ty, specified)], &[assumed]);
        self.step(id, "5.5", "==>", result, Vec::new())
    }

    fn fixed_point(&mut self, id: TermId, binder: BinderId, body: TermId) -> Judged {
        let specified = self.tree.terms[id].specification.ty;
        let name = self.tree.binders[binder].specification.ty;
        let mut previous = self.specified(binder);
        let base_case = self.step(id, "5.10", "==>0", Ok(previous.clone()), Vec::new());
        let mut chain = base_case.derivation;
        let mut round = 0;
        let result = loop {
            round += 1;
            self.assumed.insert(binder, previous.clone());
            let judged = self.judge(body);
            let result = match judged.conclusion {
                Some(body) => self.solve(id, &[(name, body.ty), (specified, body.ty)], &[body]),
                None => Err(Unproved::Premise),
            };
            let premises = vec![chain, judged.derivation];
            let next = self.step(id, "5.11", &format!("==>{round}"), result, premises);
            chain = next.derivation;
            match next.conclusion {
                Some(next) if self.types.are_variants(previous.ty, next.ty) => break Ok(next),
                Some(next) => previous = next,
                None => break Err(Unproved::Premise),
            }
        };
        self.assumed.remove(&binder);
        self.step(id, "5.12", "==>", result, vec![chain])
    }

    /// `(τf, ε, ∅) ∇ (τ', θ', I')`: the meet of the specification, the body's type and every
    /// instance.
    fn widening(&mut self, id: TermId, binder: BinderId, body: TermId) -> Judged {
        let specified = self.tree.terms[id].specification.ty;
        let name = self.tree.binders[binder].specification.ty;
        let judged = self.judge(body);
        let mut shown = Vec::new();
        let result = judged.conclusion.ok_or(Unproved::Premise).and_then(|body| {
            let mut equations = vec![(name, body.ty)];
            for &(_, instance) in body.instances.iter().filter(|(used, _)| *used == binder) {
                let instance = self.types.substitute(instance, &body.substitution);
                shown.push(self.types.show_raw(instance));
                equations.push((body.ty, instance));
            }
            equations.push((specified, body.ty));
            self.solve(id, &equations, &[body])
        });
        let mut judged = self.step(id, "5.20", "==>", result, vec![judged.derivation]);
        let instances = format!("I = {{{}}}", shown.join(", "));
        judged.derivation.notes.push(Text::verbatim(instances));
        judged
    }

    fn step(
        &self,
        id: TermId,
        number: &str,
        arrow: &str,
        result: Result<Conclusion, Unproved>,
        premises: Vec<Derivation>,
    ) -> Judged {
        let term = show_term(self.tree, &self.types, id);
        let shown = match &result {
            Ok(conclusion) => show_result(&self.types, conclusion.ty, &conclusion.substitution),
            Err(_) => "?".to_owned(),
        };
        let judgement = format!("⊢ {term} {arrow} {shown}");
        let span = self.tree.terms[id].span;
        let mut derivation = Derivation::new(Text::verbatim(number), judgement, span, premises);
        if let Err(Unproved::Because(reason)) = &result {
            derivation.failure = Some(reason.clone());
        }
        Judged {
            conclusion: result.ok(),
            derivation,
        }
    }
}
