//! The algorithm of section 3.6: builds the equations C(e) of a term, and solves them step by step.
//!
//! The variable of each subterm and name is its specification, so the variables are those of the
//! other derivations. Each equation is solved as soon as it is built, since a use of a `let`'s name
//! needs the solution of its definition.

use rustc_hash::FxHashMap;

use super::infer::too_large;
use super::judgement::{entailment, explain, list, not_a_term, too_long, untyped_definition};
use super::scheme::Scheme;
use super::term::{BinderId, BinderKind, TermId, TermKind, Tree};
use super::types::{Failure, Shape, Type, Types};
use super::unifier::Unifier;
use crate::calculi::reading::excerpt;
use crate::diagnostic::derivation::Derivation;
use crate::text;
use crate::text::{SourceFile, Span, Text};

/// The most subterms and steps of unification in one derivation.
const MAX_STEPS: usize = 10_000;

/// A limit that the system has outgrown.
enum Excess {
    Steps,
    Size,
}

impl From<Failure> for Excess {
    /// Outside the steps of the solution, only size can make an operation on types fail.
    fn from(_: Failure) -> Excess {
        Excess::Size
    }
}

/// The judgement on a term, whose premises are its equations and their solution.
pub fn derive(source: &SourceFile, tree: &Tree, types: Types, term: TermId) -> Derivation {
    let mut system = System {
        source,
        tree,
        types: types.with_full_budget(),
        unifier: Unifier::default(),
        schemes: FxHashMap::default(),
        solution: Solution::default(),
    };
    system.derive(term).unwrap_or_else(|excess| {
        let mut derivation = system.conclusion(term, &[], "?", Vec::new());
        derivation.failure = Some(match excess {
            Excess::Steps => too_long(),
            Excess::Size => too_large(),
        });
        derivation
    })
}

struct System<'a> {
    source: &'a SourceFile,
    tree: &'a Tree,
    types: Types,
    unifier: Unifier,
    /// The scheme of each `let` whose definition has a solution.
    schemes: FxHashMap<BinderId, Scheme>,
    solution: Solution,
}

/// The progress of the solution.
#[derive(Default)]
struct Solution {
    /// The number of equations built so far.
    equations: usize,
    /// A step for each equation, up to the first that fails.
    steps: Vec<Derivation>,
    /// The variables that θ replaces, in the order of their elimination.
    eliminated: Vec<Type>,
    has_failed: bool,
    work: usize,
}

impl System<'_> {
    fn derive(&mut self, term: TermId) -> Result<Derivation, Excess> {
        for (binder, definition) in self.tree.definitions_needed(term) {
            let span = self.tree.terms[definition].span;
            self.add(self.of_binder(binder), self.of_term(definition), span)?;
            self.build(definition)?;
            self.define(binder)?;
            self.solution = Solution::default();
        }
        let equations = self.build(term)?;
        let steps = std::mem::take(&mut self.solution.steps);
        let span = self.tree.terms[term].span;
        let mut solution =
            Derivation::new(Text::verbatim("§3.6.2"), "θ = ?".to_owned(), span, steps);
        if self.solution.has_failed {
            return Ok(self.conclusion(term, &[], "?", vec![equations, solution]));
        }
        solution.judgement = format!("θ = {{{}}}", list(&self.substitution()?));
        let assumptions = self.assumptions(term)?;
        let ty = self.show_solved(self.of_term(term))?;
        Ok(self.conclusion(term, &assumptions, &ty, vec![equations, solution]))
    }

    fn conclusion(
        &self,
        term: TermId,
        assumptions: &[String],
        ty: &str,
        premises: Vec<Derivation>,
    ) -> Derivation {
        let span = self.tree.terms[term].span;
        let claim = format!("{} : {ty}", excerpt(self.source, span));
        let judgement = entailment(assumptions, &claim);
        Derivation::new(Text::verbatim("§3.6"), judgement, span, premises)
    }

    fn substitution(&mut self) -> Result<Vec<String>, Failure> {
        let mut bindings = Vec::new();
        for variable in self.solution.eliminated.clone() {
            let ty = self.show_solved(variable)?;
            bindings.push(format!("{} ↦ {ty}", self.types.show(variable)));
        }
        Ok(bindings)
    }

    /// The environment of proposition 3.5, which gives each name the solution of its variable.
    fn assumptions(&mut self, term: TermId) -> Result<Vec<String>, Failure> {
        let mut assumptions = Vec::new();
        for binder in self.tree.names_needed(term) {
            let scheme = self.solved_scheme(binder)?.show(|ty| self.types.show(ty));
            let name = &self.tree.binders[binder].name.text;
            assumptions.push(format!("{name} : {scheme}"));
        }
        Ok(assumptions)
    }

    fn solved_scheme(&mut self, binder: BinderId) -> Result<Scheme, Failure> {
        let variable = self.of_binder(binder);
        let ty = self.unifier.apply(&mut self.types, variable)?;
        let scheme = self.schemes.get(&binder);
        let quantified = scheme.map_or(Vec::new(), |scheme| scheme.quantified.clone());
        Ok(Scheme { quantified, ty })
    }

    fn show_solved(&mut self, ty: Type) -> Result<String, Failure> {
        let solved = self.unifier.apply(&mut self.types, ty)?;
        Ok(self.types.show(solved))
    }

    fn of_term(&self, term: TermId) -> Type {
        self.tree.terms[term].specification.ty
    }

    fn of_binder(&self, binder: BinderId) -> Type {
        self.tree.binders[binder].specification.ty
    }

    fn count_step(&mut self) -> Result<(), Excess> {
        self.solution.work += 1;
        if self.solution.work > MAX_STEPS {
            Err(Excess::Steps)
        } else {
            Ok(())
        }
    }

    /// Section 3.6.1: the equations of a term itself, above those of its subterms.
    fn build(&mut self, id: TermId) -> Result<Derivation, Excess> {
        self.count_step()?;
        let term = &self.tree.terms[id];
        let rule = Text::verbatim("§3.6.1");
        let mut step = Derivation::new(rule, String::new(), term.span, Vec::new());
        let mut shown = Vec::new();
        if let Some(reason) = self.obstacle(&term.kind) {
            shown.push("?".to_owned());
            if !self.solution.has_failed {
                step.failure = Some(reason);
            }
            self.solution.has_failed = true;
        } else {
            for (left, right) in self.equations(id)? {
                shown.push(self.add(left, right, term.span)?);
            }
        }
        for subterm in term.kind.subterms() {
            step.premises.push(self.build(subterm)?);
            if let TermKind::Let(binder, definition, _) = term.kind
                && subterm == definition
            {
                self.define(binder)?;
            }
        }
        step.notes.extend(self.note(&term.kind));
        let code = excerpt(self.source, term.span);
        let variable = self.types.show(self.of_term(id));
        let rest = if step.premises.is_empty() {
            ""
        } else {
            " ∪ …"
        };
        step.judgement = format!("C({code} : {variable}) = {{{}}}{rest}", shown.join("; "));
        Ok(step)
    }

    /// The reason why the equations of a term cannot be written, if there is one.
    fn obstacle(&self, kind: &TermKind) -> Option<Text> {
        if let TermKind::Variable(id) = *kind
            && let BinderKind::Defined(_) = self.tree.binders[id].kind
            && !self.schemes.contains_key(&id)
        {
            return Some(untyped_definition(&self.tree.binders[id].name.text));
        }
        if matches!(kind, TermKind::Missing) {
            return Some(not_a_term());
        }
        None
    }

    /// The equations that a term itself adds.
    fn equations(&mut self, id: TermId) -> Result<Vec<(Type, Type)>, Failure> {
        let tree = self.tree;
        let of = |term: TermId| tree.terms[term].specification.ty;
        let whole = of(id);
        Ok(match tree.terms[id].kind {
            TermKind::Integer(_) => vec![(whole, Types::INT)],
            TermKind::Variable(binder) => match self.schemes.get(&binder) {
                Some(scheme) => vec![(whole, scheme.instantiate(&mut self.types)?)],

                None => vec![(whole, self.of_binder(binder))],
            },
            TermKind::Sum(left, right) => vec![
                (whole, Types::INT),
                (of(left), Types::INT),
                (of(right), Types::INT),
            ],
            TermKind::If(test, first, second) => vec![
                (of(test), Types::INT),
                (of(first), whole),
                (of(second), whole),
            ],
            TermKind::Apply(function, argument) => {
                vec![(of(function), self.types.arrow(of(argument), whole))]
            }
            TermKind::Lambda(binder, body) => {
                let parameter = self.of_binder(binder);
                vec![(whole, self.types.arrow(parameter, of(body)))]
            }
            // The thesis has only the first equation, which would leave the type of the `μ` open.
            TermKind::Mu(binder, body) => {
                vec![(self.of_binder(binder), of(body)), (whole, of(body))]
            }
            TermKind::Let(binder, definition, body) => {
                vec![(self.of_binder(binder), of(definition)), (whole, of(body))]
            }
            TermKind::Reannotated(inner) => vec![(whole, of(inner))],
            TermKind::Missing => Vec::new(),
        })
    }

    /// The variable of the name that a term binds, and the scheme of a name from a `let`.
    fn note(&self, kind: &TermKind) -> Option<Text> {
        let show = |ty| self.types.show(ty);
        if let TermKind::Variable(binder) = *kind {
            let scheme = self.schemes.get(&binder)?.show(show);
            return Some(text!(
                "a fresh instance of {scheme}",
                "una instancia nueva de {scheme}"
            ));
        }
        let binder = kind.binder()?;
        let name = &self.tree.binders[binder].name.text;
        let variable = show(self.of_binder(binder));
        Some(
            match self.schemes.get(&binder).map(|scheme| scheme.show(show)) {
                Some(scheme) => text!(
                    "{name} : {variable}, whose solution generalises to {scheme}",
                    "{name} : {variable}, cuya solución se generaliza a {scheme}"
                ),
                None => Text::verbatim(format!("{name} : {variable}")),
            },
        )
    }

    /// Gives the name of a `let` its scheme, if the equations so far have a solution.
    fn define(&mut self, binder: BinderId) -> Result<(), Failure> {
        if !self.solution.has_failed {
            let ty = self.of_binder(binder);
            let environment = self.tree.environment_of(binder);
            let scheme = Scheme::generalize(&mut self.types, &mut self.unifier, ty, &environment)?;
            self.schemes.insert(binder, scheme);
        }
        Ok(())
    }

    /// Numbers an equation and gives its text. It is also solved, unless an earlier one failed.
    fn add(&mut self, left: Type, right: Type, span: Span) -> Result<String, Excess> {
        self.solution.equations += 1;
        let number = self.solution.equations;
        let text = format!("({number}) {}", self.show_equation(left, right));
        if !self.solution.has_failed {
            let mut step = self.solve(left, right, span)?;
            step.judgement.clone_from(&text);
            self.solution.steps.push(step);
        }
        Ok(text)
    }

    fn show_equation(&self, left: Type, right: Type) -> String {
        format!("{} = {}", self.types.show(left), self.types.show(right))
    }

    /// Section 3.6.2: one step of Martelli and Montanari's algorithm, on an equation under θ.
    fn solve(
        &mut self,
        written_left: Type,
        written_right: Type,
        span: Span,
    ) -> Result<Derivation, Excess> {
        self.count_step()?;
        let left = self.unifier.apply(&mut self.types, written_left)?;
        let right = self.unifier.apply(&mut self.types, written_right)?;
        let judgement = self.show_equation(written_left, written_right);
        let mut step = Derivation::new(Text::default(), judgement, span, Vec::new());
        if left != written_left || right != written_right {
            let equation = self.show_equation(left, right);
            step.notes
                .push(text!("under θ: {equation}", "con θ: {equation}"));
        }
        match (self.types.shape(left), self.types.shape(right)) {
            _ if left == right => step.rule = text!("delete", "descartar"),
            (Shape::Variable(_), _) => {
                step.rule = text!("eliminate", "eliminar");
                self.eliminate(&mut step, left, right);
            }
            (_, Shape::Variable(_)) => {
                step.rule = text!("swap, eliminate", "invertir, eliminar");
                self.eliminate(&mut step, right, left);
            }
            (&Shape::Arrow(left_from, left_to), &Shape::Arrow(right_from, right_to)) => {
                step.rule = text!("decompose", "descomponer");
                step.premises.push(self.solve(left_from, right_from, span)?);
                if !self.solution.has_failed {
                    step.premises.push(self.solve(left_to, right_to, span)?);
                }
            }
            _ => self.fail(&mut step, Failure::Clash, left, right),
        }
        Ok(step)
    }

    fn eliminate(&mut self, step: &mut Derivation, variable: Type, ty: Type) {
        if let Err(failure) = self.unifier.unify(&mut self.types, variable, ty) {
            self.fail(step, failure, variable, ty);
            return;
        }
        self.solution.eliminated.push(variable);
        let binding = format!("{} ↦ {}", self.types.show(variable), self.types.show(ty));
        step.notes.push(Text::verbatim(binding));
    }

    fn fail(&mut self, step: &mut Derivation, failure: Failure, left: Type, right: Type) {
        match failure {
            Failure::Clash => step.rule = text!("clash", "conflicto"),
            Failure::Occurs => step.rule = text!("occurs check", "chequeo de ocurrencia"),
            Failure::TooLarge => {}
        }
        let [left, right] = [left, right].map(|side| self.types.show(side));
        step.failure = Some(explain(failure, &left, &right));
        self.solution.has_failed = true;
    }
}
