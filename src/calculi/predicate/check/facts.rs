//! The facts that are known at each place of a routine, and when they stop being known.
//!
//! The analysis decides from types and tests alone. The facts that assignments and calls establish
//! go only into the proof obligations, so that a solver has all that it needs.

use super::Checker;
use crate::calculi::predicate::ast::{Expr, ExprKind, Operator, Statement, StatementKind};
use crate::calculi::predicate::logic::Implication;
use crate::calculi::predicate::universe::{Node, Signature, Substitution, Symbol, Term};
use crate::calculi::reading::Name;
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::Span;

/// Every assignment looks through all that is known, so that is bounded.
const MAX_HISTORY: usize = 64;

impl Checker<'_> {
    pub fn assuming<T>(&mut self, fact: Term, check: impl FnOnce(&mut Self) -> T) -> T {
        let facts = self.context.facts.len();
        let history = self.context.history.len();
        if fact != Term::TRUE {
            self.context.facts.push(fact);
        }
        let result = check(self);
        self.context.facts.truncate(facts);
        self.context.history.truncate(history);
        result
    }

    /// Knows `fact` for the rest of the block.
    pub fn learn(&mut self, fact: Term) {
        if self.context.facts.len() < MAX_HISTORY {
            self.context.facts.push(fact);
        }
    }

    fn remember(&mut self, fact: Term) {
        if self.context.history.len() < MAX_HISTORY {
            self.context.history.push(fact);
        }
    }

    pub fn mentions_any(&self, term: Term, names: &[&Name]) -> bool {
        self.universe.mentions(term, &|symbol| {
            names
                .iter()
                .any(|name| name.text == self.universe[symbol].name)
        })
    }

    /// The names of the variables that an assignment to some places may change.
    pub fn changed_by<'e>(&self, places: impl IntoIterator<Item = &'e Expr>) -> Vec<&'e Name> {
        let mut changed = Vec::new();
        for place in places {
            for name in place.selectors() {
                changed.push(name);
                if !self.module_names.contains(&name.text) {
                    break;
                }
            }
        }
        changed
    }

    /// Remembers the value of a place, after an assignment to the variables in `changed`.
    pub fn remember_value(&mut self, place: Term, value: Term, changed: &[&Name]) {
        if matches!(*self.universe.node(place), Node::Variable(_))
            && !self.mentions_any(value, changed)
        {
            let fact = self.universe.binary(Operator::Equal, place, value);
            self.remember(fact);
        }
    }

    /// Remembers the postcondition of a call, whose arguments and results are in `with`.
    pub fn remember_promise(&mut self, signature: &Signature, with: &Substitution) {
        if let [exit] = signature.exits.as_slice()
            && exit.post != Term::TRUE
        {
            let promise = self
                .universe
                .binary(Operator::Implies, signature.pre, exit.post);
            let promise = self.universe.substitute_term(promise, with);
            self.remember(promise);
        }
    }

    pub fn forget(&mut self, names: &[&Name]) {
        self.forget_where(|checker, symbol| {
            names
                .iter()
                .any(|name| name.text == checker.universe[symbol].name)
        });
    }

    /// Whether a variable is a global one that some routine assigns to.
    pub fn is_volatile(&self, symbol: Symbol) -> bool {
        self.globals.contains(&symbol)
            && self.assigned_anywhere.contains(&self.universe[symbol].name)
    }

    /// Forgets how control came here, since a label can be reached from anywhere in the routine.
    pub fn forget_the_path(&mut self) {
        self.forget_where(|checker, symbol| {
            checker
                .context
                .assigned
                .contains(&checker.universe[symbol].name)
                || checker.is_volatile(symbol)
        });
        let forgotten = self.forgotten();
        for fact in self.context.facts.iter_mut().skip(self.context.given) {
            *fact = forgotten;
        }
        self.context.history.fill(Term::TRUE);
    }

    /// The mark left in place of a fact. It is true, but is not `true` itself, since something was
    /// known.
    pub fn forgotten(&mut self) -> Term {
        self.universe.not(Term::FALSE)
    }

    pub fn forget_where(&mut self, has_changed: impl Fn(&Self, Symbol) -> bool) {
        let mut facts = std::mem::take(&mut self.context.facts);
        let mut history = std::mem::take(&mut self.context.history);
        for fact in facts.iter_mut().chain(&mut history) {
            *fact = self.still_known(*fact, &has_changed);
        }
        self.context.facts = facts;
        self.context.history = history;
    }

    fn still_known(&mut self, fact: Term, has_changed: &impl Fn(&Self, Symbol) -> bool) -> Term {
        if let Node::Binary(Operator::And, a, b) = *self.universe.node(fact) {
            let a = self.still_known(a, has_changed);
            let b = self.still_known(b, has_changed);
            self.universe.binary(Operator::And, a, b)
        } else if self
            .universe
            .mentions(fact, &|symbol| has_changed(self, symbol))
        {
            self.forgotten()
        } else {
            fact
        }
    }

    /// A counter that only `i = i + 1` changes stays at or above the value just given to it, and
    /// likewise downwards.
    pub fn counter_bound(&mut self, step: &Statement, body: &Statement) -> Option<Term> {
        let (counter, comparison) = counting(step)?;
        let latest = *self.context.history.last()?;
        let Node::Binary(Operator::Equal, variable, first) = *self.universe.node(latest) else {
            return None;
        };
        let may_change = self.mentions_any(latest, &self.changed_by(body.assigned()))
            || self
                .universe
                .mentions(latest, &|symbol| self.is_volatile(symbol));
        if may_change || !self.mentions_any(variable, &[counter]) {
            return None;
        }
        Some(self.universe.binary(comparison, variable, first))
    }

    /// Leaves an implication as a proof obligation, with one warning for each place.
    pub fn oblige(&mut self, mut implication: Implication, span: Span) {
        if self
            .obligations
            .last()
            .is_none_or(|(last, _)| *last != span)
        {
            let code = self.code(span);
            let goal = self.universe.show_term(implication.goal);
            let message = text!(
                "`{code}` fits here only if `{goal}`, which is left to prove",
                "`{code}` sirve acá sólo si `{goal}`, y eso queda por demostrar"
            );
            let help = text!(
                "guard it with `if` or `pre`, or export it to a solver with `ddlang obligations`",
                "protegelo con `if` o `pre`, o exportalo a un demostrador con `ddlang obligations`"
            );
            self.report(Diagnostic::warning(Code::ProofObligation, span, message).with_help(help));
        }
        if !self.context.history.is_empty() {
            let known = [self.context.history.as_slice(), &self.context.facts].concat();
            let mut more = self
                .universe
                .implication(&known, implication.goal)
                .hypotheses;
            more.retain(|fact| !implication.hypotheses.contains(fact));
            implication.hypotheses.extend(more);
        }
        self.obligations.push((span, implication));
    }
}

/// The counter of a step such as `i = i + 1`, and how its later values compare with its first.
fn counting(step: &Statement) -> Option<(&Name, Operator)> {
    let StatementKind::Assign(places, values) = &step.kind else {
        return None;
    };
    let ([place], [value]) = (places.as_slice(), values.as_slice()) else {
        return None;
    };
    let ExprKind::Binary(operator, old, amount) = &value.kind else {
        return None;
    };
    let counter = place.as_name()?;
    if old.as_name()?.text != counter.text || !matches!(amount.kind, ExprKind::Integer(_)) {
        return None;
    }
    match operator {
        Operator::Add => Some((counter, Operator::GreaterEqual)),
        Operator::Subtract => Some((counter, Operator::LessEqual)),
        _ => None,
    }
}
