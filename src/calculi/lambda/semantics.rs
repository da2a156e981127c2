//! The general semantics S0, rule by rule: each subterm yields its own type and substitution.

use rustc_hash::FxHashMap;

use super::infer::too_large;
use super::judgement::{
    explain, list, not_a_term, show_result, show_term, too_long, untyped_definition,
};
use super::scheme::Scheme;
use super::term::{BinderId, BinderKind, TermId, TermKind, Tree};
use super::types::{Failure, Type, Types};
use super::unifier::{Substitution, Unifier};
use crate::diagnostic::derivation::Derivation;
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

impl From<Failure> for Unproved {
    /// Outside the equations of a rule, only size can make an operation on types fail.
    fn from(_: Failure) -> Unproved {
        Unproved::Because(too_large())
    }
}

/// The entry of a `let`'s name in the environment.
#[derive(Clone)]
struct Definition {
    scheme: Scheme,
    /// The conclusion on the definition, whose substitution holds at each use.
    conclusion: Conclusion,
}

/// A derivation, and its conclusion if it holds.
struct Judged {
    conclusion: Option<Conclusion>,
    derivation: Derivation,
}

pub struct Semantics<'a> {
    tree: &'a Tree,
    types: Types,
    recursion: Recursion,
    /// The assumption on each recursive name, on the way to a fixed point. Other names have their
    /// specification.
    assumed: FxHashMap<BinderId, Conclusion>,
    definitions: FxHashMap<BinderId, Definition>,
    judgements: usize,
}

impl<'a> Semantics<'a> {
    pub fn new(tree: &'a Tree, types: Types, recursion: Recursion) -> Semantics<'a> {
        Semantics {
            tree,
            types: types.with_full_budget(),
            recursion,
            assumed: FxHashMap::default(),
            definitions: FxHashMap::default(),
            judgements: 0,
        }
    }

    /// The derivation of a term, with the environment that its free names need.
    pub fn derive(&mut self, term: TermId) -> Derivation {
        for (binder, definition) in self.tree.definitions_needed(term) {
            if let Some(conclusion) = self.judge(definition).conclusion {
                // A definition that fails is reported at each use of its name.
                self.define(binder, conclusion).ok();
            }
        }
        self.judgements = 0;
        let mut judged = self.judge(term);
        if let Some(conclusion) = &judged.conclusion
            && let Ok(assumptions) = self.assumptions(term, conclusion)
            && !assumptions.is_empty()
        {
            let environment = format!("θ(H) = {{{}}}", list(&assumptions));
            judged.derivation.notes.push(Text::verbatim(environment));
        }
        judged.derivation
    }

    pub fn was_cut_short(&self) -> bool {
        self.judgements > MAX_JUDGEMENTS
    }

    /// The type that a conclusion gives to each free name of its term.
    fn assumptions(
        &mut self,
        term: TermId,
        conclusion: &Conclusion,
    ) -> Result<Vec<String>, Failure> {
        let replacements = conclusion.substitution.iter().copied().collect();
        let mut assumptions = Vec::new();
        for binder in self.tree.names_needed(term) {
            let binder = &self.tree.binders[binder];
            if binder.kind == BinderKind::Free {
                let ty = self
                    .types
                    .substitute(binder.specification.ty, &replacements)?;
                assumptions.push(format!("{}:{}", binder.name.text, self.types.show_raw(ty)));
            }
        }
        Ok(assumptions)
    }

    fn judge(&mut self, id: TermId) -> Judged {
        self.judgements += 1;
        if self.was_cut_short() {
            return self.cut_short(id);
        }
        let tree = self.tree;
        let specified = tree.terms[id].specification.ty;
        match tree.terms[id].kind {
            TermKind::Integer(_) => self.rule(id, "5.4", [], |_, []| vec![(specified, Types::INT)]),
            TermKind::Variable(binder) => match tree.binders[binder].kind {
                BinderKind::Defined(_) => self.instance(id, binder),
                BinderKind::Parameter | BinderKind::Recursive | BinderKind::Free => {
                    self.variable(id, binder)
                }
            },
            TermKind::Let(binder, definition, body) => self.let_in(id, binder, definition, body),
            TermKind::Missing => {
                let reason = Unproved::Because(not_a_term());
                self.step(id, "?", "==>", Err(reason), Vec::new())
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
            Unproved::Because(too_long())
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
            let specified = self.tree.terms[id].specification.ty;
            self.solve(specified, &equations, &conclusions)
        } else {
            Err(Unproved::Premise)
        };
        self.step(id, number, "==>", result, premises)
    }

    /// Unifies some equations with the substitutions of the premises, and applies the result to
    /// `ty`.
    fn solve(
        &mut self,
        ty: Type,
        equations: &[(Type, Type)],
        premises: &[Conclusion],
    ) -> Result<Conclusion, Unproved> {
        let mut unifier = Unifier::default();
        let inherited = premises.iter().flat_map(|premise| &premise.substitution);
        for &(left, right) in equations.iter().chain(inherited) {
            if let Err(failure) = unifier.unify(&mut self.types, left, right) {
                let left = unifier.apply(&mut self.types, left)?;
                let right = unifier.apply(&mut self.types, right)?;
                let [left, right] = [left, right].map(|side| self.types.show_raw(side));
                return Err(Unproved::Because(explain(failure, &left, &right)));
            }
        }
        let instances = premises.iter().flat_map(|premise| &premise.instances);
        Ok(Conclusion {
            ty: unifier.apply(&mut self.types, ty)?,
            substitution: unifier.substitution(&mut self.types)?,
            instances: instances.copied().collect(),
        })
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
        if self.tree.binders[binder].kind == BinderKind::Recursive {
            assumed.instances.push((binder, specified));
        }
        let result = self.solve(specified, &[(assumed.ty, specified)], &[assumed]);
        self.step(id, "5.5", "==>", result, Vec::new())
    }

    /// Rule 3.9: a use of the name of a `let` has an instance of its scheme.
    fn instance(&mut self, id: TermId, binder: BinderId) -> Judged {
        let Some(Definition {
            scheme,
            mut conclusion,
        }) = self.definitions.get(&binder).cloned()
        else {
            let reason = untyped_definition(&self.tree.binders[binder].name.text);
            return self.step(id, "3.9", "==>", Err(Unproved::Because(reason)), Vec::new());
        };
        let instance = match scheme.instantiate(&mut self.types) {
            Ok(instance) => instance,
            Err(failure) => return self.step(id, "3.9", "==>", Err(failure.into()), Vec::new()),
        };
        conclusion.instances.clear();
        let specified = self.tree.terms[id].specification.ty;
        let result = self.solve(specified, &[(instance, specified)], &[conclusion]);
        let mut judged = self.step(id, "3.9", "==>", result, Vec::new());
        let show = |ty| self.types.show_raw(ty);
        let condition = format!("{} ≤ {}", show(instance), scheme.show(show));
        judged.derivation.notes.push(Text::verbatim(condition));
        judged
    }

    /// The rule for `let` that section 3.3 takes from ML: the body sees the name with its scheme.
    fn let_in(&mut self, id: TermId, binder: BinderId, definition: TermId, body: TermId) -> Judged {
        let judged = self.judge(definition);
        let mut premises = vec![judged.derivation];
        let conclusion = judged.conclusion.ok_or(Unproved::Premise);
        let definition = match conclusion.and_then(|found| self.define(binder, found)) {
            Ok(definition) => definition,
            Err(reason) => return self.step(id, "§3.3", "==>", Err(reason), premises),
        };
        let judged = self.judge(body);
        premises.push(judged.derivation);
        let specified = self.tree.terms[id].specification.ty;
        let result = match judged.conclusion {
            Some(body) => self.solve(
                specified,
                &[(body.ty, specified)],
                &[definition.conclusion, body],
            ),
            None => Err(Unproved::Premise),
        };
        let mut judged = self.step(id, "§3.3", "==>", result, premises);
        let name = &self.tree.binders[binder].name.text;
        let scheme = definition.scheme.show(|ty| self.types.show_raw(ty));
        let extension = format!("H[{name} ← {scheme}]");
        judged.derivation.notes.push(Text::verbatim(extension));
        judged
    }

    /// Adds the name of a `let` to the environment, given the conclusion on its definition.
    fn define(&mut self, binder: BinderId, found: Conclusion) -> Result<Definition, Unproved> {
        let specified = self.tree.binders[binder].specification.ty;
        let conclusion = self.solve(specified, &[(specified, found.ty)], &[found])?;
        let mut unifier = Unifier::resume(&mut self.types, &conclusion.substitution)?;
        let environment = self.tree.environment_of(binder);
        let scheme = Scheme::generalize(&mut self.types, &mut unifier, specified, &environment)?;
        let definition = Definition { scheme, conclusion };
        self.definitions.insert(binder, definition.clone());
        Ok(definition)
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
                Some(body) => {
                    self.solve(specified, &[(name, body.ty), (specified, body.ty)], &[body])
                }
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
            let replacements = body.substitution.iter().copied().collect();
            for &(_, instance) in body.instances.iter().filter(|(used, _)| *used == binder) {
                let instance = self.types.substitute(instance, &replacements)?;
                shown.push(self.types.show_raw(instance));
                equations.push((body.ty, instance));
            }
            equations.push((specified, body.ty));
            self.solve(specified, &equations, &[body])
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
