//! The general semantics S0, rule by rule: each subterm yields its own type and substitution.

use rustc_hash::FxHashMap;

use super::infer::too_large;
use super::term::{BinderId, TermId, TermKind, Tree};
use super::types::{Failure, Substitution, Type, Types, Unifier};
use crate::diagnostic::derivation::Derivation;
use crate::text;
use crate::text::Text;

/// Nested fixed points repeat their bodies, so a derivation has a limit of its own.
const MAX_JUDGEMENTS: usize = 5_000;
const SHOWN_TERM_BYTES: usize = 300;
const SHOWN_BINDINGS: usize = 40;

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

/// A derivation, and what it concludes if it holds.
pub struct Judged {
    conclusion: Option<Conclusion>,
    pub derivation: Derivation,
}

pub struct Semantics<'a> {
    tree: &'a Tree,
    types: Types,
    recursion: Recursion,
    /// What the iteration towards a fixed point assumes of each recursive name. Other names have their specification.
    assumed: FxHashMap<BinderId, Conclusion>,
    judgements: usize,
}

impl<'a> Semantics<'a> {
    pub fn new(tree: &'a Tree, types: Types, recursion: Recursion) -> Semantics<'a> {
        Semantics {
            tree,
            types: types.rested(),
            recursion,
            assumed: FxHashMap::default(),
            judgements: 0,
        }
    }

    pub fn judge(&mut self, id: TermId) -> Judged {
        self.judgements += 1;
        if self.judgements > MAX_JUDGEMENTS {
            let mut judged = self.step(id, "…", "==>", Err(None), Vec::new());
            judged.derivation.failure = (self.judgements == MAX_JUDGEMENTS + 1).then(|| {
                text!(
                    "the derivation is too long to show; choose a subterm",
                    "la derivación es demasiado larga; elegí un subtérmino"
                )
            });
            return judged;
        }
        let tree = self.tree;
        let own = tree.terms[id].specification.ty;
        match tree.terms[id].kind {
            TermKind::Integer(_) => self.rule(id, "5.4", &[], |_, _| vec![(own, Types::INT)]),
            TermKind::Variable(_, Some(binder)) => self.variable(id, binder),
            TermKind::Variable(_, None) | TermKind::Missing => {
                let mut judged = self.step(id, "5.5", "==>", Err(None), Vec::new());
                judged.derivation.failure = Some(text!(
                    "this is not a bound name",
                    "esto no es un nombre ligado"
                ));
                judged
            }
            TermKind::Sum(left, right) => self.rule(id, "5.6", &[left, right], |_, t| {
                vec![(t[0], Types::INT), (t[1], Types::INT), (own, Types::INT)]
            }),
            TermKind::If(condition, first, second) => {
                self.rule(id, "5.7", &[condition, first, second], |_, t| {
                    vec![(t[0], Types::INT), (t[1], own), (t[2], own)]
                })
            }
            TermKind::Apply(function, argument) => {
                self.rule(id, "5.8", &[function, argument], |types, t| {
                    vec![(t[0], types.arrow(t[1], own))]
                })
            }
            TermKind::Lambda(binder, body) => {
                let parameter = tree.binders[binder].specification.ty;
                self.rule(id, "5.9", &[body], |types, t| {
                    vec![(own, types.arrow(parameter, t[0]))]
                })
            }
            TermKind::Again(inner) => self.rule(id, "def. 5.1", &[inner], |_, t| vec![(t[0], own)]),
            TermKind::Mu(binder, body) => {
                let name = tree.binders[binder].specification.ty;
                match self.recursion {
                    Recursion::Direct => {
                        self.rule(id, "5.13", &[body], |_, t| vec![(name, own), (t[0], own)])
                    }
                    Recursion::FixedPoint => self.fixed_point(id, binder, body),
                    Recursion::Widening => self.widening(id, binder, body),
                }
            }
        }
    }

    /// A rule that unifies some equations on the types of its premises with their substitutions.
    fn rule(
        &mut self,
        id: TermId,
        number: &str,
        subterms: &[TermId],
        equations: impl FnOnce(&mut Types, &[Type]) -> Substitution,
    ) -> Judged {
        let (conclusions, premises): (Vec<_>, Vec<_>) = subterms
            .iter()
            .map(|&subterm| self.judge(subterm))
            .map(|it| (it.conclusion, it.derivation))
            .unzip();
        let outcome = conclusions
            .into_iter()
            .collect::<Option<Vec<_>>>()
            .ok_or(None)
            .and_then(|conclusions| {
                let found: Vec<Type> = conclusions.iter().map(|conclusion| conclusion.ty).collect();
                let equations = equations(&mut self.types, &found);
                self.solve(id, &equations, &conclusions)
            });
        self.step(id, number, "==>", outcome, premises)
    }

    fn solve(
        &mut self,
        id: TermId,
        equations: &[(Type, Type)],
        premises: &[Conclusion],
    ) -> Result<Conclusion, Option<Text>> {
        let mut unifier = Unifier::default();
        for &(left, right) in equations
            .iter()
            .chain(premises.iter().flat_map(|premise| &premise.substitution))
        {
            if let Err(failure) = unifier.unify(&mut self.types, left, right) {
                return Err(Some(self.describe(failure, &mut unifier, left, right)));
            }
        }
        let ty = unifier
            .apply(&mut self.types, self.tree.terms[id].specification.ty)
            .map_err(|_| too_large())?;
        let substitution = unifier
            .substitution(&mut self.types)
            .map_err(|_| too_large())?;
        Ok(Conclusion {
            ty,
            substitution,
            instances: premises
                .iter()
                .flat_map(|it| &it.instances)
                .copied()
                .collect(),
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
        let own = self.tree.terms[id].specification.ty;
        let mut assumed = self
            .assumed
            .get(&binder)
            .cloned()
            .unwrap_or_else(|| self.specified(binder));
        assumed.instances = self.tree.binders[binder]
            .is_recursive
            .then_some((binder, own))
            .into_iter()
            .collect();
        let outcome = self.solve(id, &[(assumed.ty, own)], &[assumed]);
        self.step(id, "5.5", "==>", outcome, Vec::new())
    }

    fn fixed_point(&mut self, id: TermId, binder: BinderId, body: TermId) -> Judged {
        let (own, name) = (
            self.tree.terms[id].specification.ty,
            self.tree.binders[binder].specification.ty,
        );
        let mut previous = self.specified(binder);
        let mut chain = self
            .step(id, "5.10", "==>0", Ok(previous.clone()), Vec::new())
            .derivation;
        let mut round = 0;
        let outcome = loop {
            round += 1;
            self.assumed.insert(binder, previous.clone());
            let Judged {
                conclusion,
                derivation,
            } = self.judge(body);
            let outcome = conclusion
                .ok_or(None)
                .and_then(|it| self.solve(id, &[(name, it.ty), (own, it.ty)], &[it]));
            let next = self.step(
                id,
                "5.11",
                &format!("==>{round}"),
                outcome,
                vec![chain, derivation],
            );
            chain = next.derivation;
            match next.conclusion {
                Some(next) if self.types.are_variants(previous.ty, next.ty) => break Ok(next),
                Some(next) => previous = next,
                None => break Err(None),
            }
        };
        self.assumed.remove(&binder);
        self.step(id, "5.12", "==>", outcome, vec![chain])
    }

    /// `(τf, ε, ∅) ∇ (τ', θ', I')`: the meet of the specification, the body's type and every instance.
    fn widening(&mut self, id: TermId, binder: BinderId, body: TermId) -> Judged {
        let (own, name) = (
            self.tree.terms[id].specification.ty,
            self.tree.binders[binder].specification.ty,
        );
        let Judged {
            conclusion,
            derivation,
        } = self.judge(body);
        let mut shown = Vec::new();
        let outcome = conclusion.ok_or(None).and_then(|body| {
            let mut equations = vec![(name, body.ty)];
            for &(_, instance) in body.instances.iter().filter(|(used, _)| *used == binder) {
                let replaced = body
                    .substitution
                    .iter()
                    .find(|(variable, _)| *variable == instance);
                let instance = replaced.map_or(instance, |&(_, ty)| ty);
                shown.push(self.types.show_raw(instance));
                equations.push((body.ty, instance));
            }
            equations.push((own, body.ty));
            self.solve(id, &equations, &[body])
        });
        let mut judged = self.step(id, "5.20", "==>", outcome, vec![derivation]);
        judged
            .derivation
            .notes
            .push(Text::verbatim(format!("I = {{{}}}", shown.join(", "))));
        judged
    }

    /// An outcome of `Err(None)` means that a premise failed, and has said why.
    fn step(
        &self,
        id: TermId,
        number: &str,
        arrow: &str,
        outcome: Result<Conclusion, Option<Text>>,
        premises: Vec<Derivation>,
    ) -> Judged {
        let mut term = String::new();
        self.write(id, &mut term);
        if term.len() > SHOWN_TERM_BYTES {
            term.truncate(term.floor_char_boundary(SHOWN_TERM_BYTES));
            term.push('…');
        }
        let result = outcome
            .as_ref()
            .map_or_else(|_| "?".to_owned(), |conclusion| self.show(conclusion));
        let judgement = format!("⊢ {term} {arrow} {result}");
        let derivation = Derivation::new(
            Text::verbatim(number),
            judgement,
            self.tree.terms[id].span,
            premises,
        );
        match outcome {
            Ok(conclusion) => Judged {
                conclusion: Some(conclusion),
                derivation,
            },
            Err(failure) => Judged {
                conclusion: None,
                derivation: Derivation {
                    failure,
                    ..derivation
                },
            },
        }
    }

    fn show(
        &self,
        Conclusion {
            ty, substitution, ..
        }: &Conclusion,
    ) -> String {
        let show = |ty| self.types.show_raw(ty);
        let bindings = substitution
            .iter()
            .take(SHOWN_BINDINGS)
            .map(|&(name, ty)| format!("{}=>{} | ", show(name), show(ty)));
        let more = if substitution.len() > SHOWN_BINDINGS {
            "… | "
        } else {
            ""
        };
        format!(
            "( {} , {}{more}end )",
            show(*ty),
            bindings.collect::<String>()
        )
    }

    /// The term with all its specifications, as section 5.4 prints it.
    fn write(&self, id: TermId, out: &mut String) {
        if out.len() > SHOWN_TERM_BYTES {
            return;
        }
        let term = &self.tree.terms[id];
        let head = |sign: char, binder: BinderId| {
            let binder = &self.tree.binders[binder];
            format!(
                "({sign}{}:{}.",
                binder.name.text,
                self.types.show_raw(binder.specification.ty)
            )
        };
        let mut around = |parts: &[(&str, TermId)], closer: &str| {
            for &(before, part) in parts {
                out.push_str(before);
                self.write(part, out);
            }
            out.push_str(closer);
        };
        match term.kind {
            TermKind::Integer(value) => around(&[], &value.to_string()),
            TermKind::Variable(ref name, _) => around(&[], &name.text),
            TermKind::Missing => around(&[], "?"),
            TermKind::Sum(left, right) => around(&[("(", left), (" + ", right)], ")"),
            TermKind::If(test, first, second) => around(
                &[("(if ", test), (" then ", first), (" else ", second)],
                ")",
            ),
            TermKind::Apply(function, argument) => {
                around(&[("((", function), (")(", argument)], "))")
            }
            TermKind::Lambda(binder, body) => around(&[(&head('λ', binder), body)], ")"),
            TermKind::Mu(binder, body) => around(&[(&head('μ', binder), body)], ")"),
            TermKind::Again(inner) => around(&[("(", inner)], ")"),
        }
        out.push(':');
        out.push_str(&self.types.show_raw(term.specification.ty));
    }
}
