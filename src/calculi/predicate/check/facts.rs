//! What is known at each place of a routine, and when it stops being known.
//!
//! The analysis decides from types and tests alone. What assignments and calls establish goes only into the proof
//! obligations, so that a solver has all that it needs.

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
        let (facts, history) = (self.context.facts.len(), self.context.history.len());
        self.context
            .facts
            .extend(Some(fact).filter(|&fact| fact != Term::TRUE));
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
        self.u.mentions(term, &|symbol| {
            names.iter().any(|name| name.text == self.u[symbol].name)
        })
    }

    /// After an assignment that changed `changed`.
    pub fn remember_value(&mut self, place: Term, value: Term, changed: &[&Name]) {
        if matches!(*self.u.node(place), Node::Variable(_)) && !self.mentions_any(value, changed) {
            let fact = self.u.binary(Operator::Equal, place, value);
            self.remember(fact);
        }
    }

    /// After a call, whose arguments and results are in `with`.
    pub fn remember_promise(&mut self, signature: &Signature, with: &Substitution) {
        if let [exit] = signature.exits.as_slice()
            && exit.post != Term::TRUE
        {
            let promise = self.u.binary(Operator::Implies, signature.pre, exit.post);
            let promise = self.u.substitute_term(promise, with);
            self.remember(promise);
        }
    }

    pub fn forget(&mut self, names: &[&Name]) {
        self.forget_where(|c, symbol| names.iter().any(|it| it.text == c.u[symbol].name));
    }

    /// A global variable that some routine assigns to.
    pub fn is_volatile(&self, symbol: Symbol) -> bool {
        self.globals.contains(&symbol) && self.assigned_anywhere.contains(&self.u[symbol].name)
    }

    /// A label can be reached from anywhere in the routine.
    pub fn forget_the_path(&mut self) {
        self.forget_where(|c, symbol| {
            c.context.assigned.contains(&c.u[symbol].name) || c.is_volatile(symbol)
        });
        let forgotten = self.u.not(Term::FALSE);
        self.context
            .facts
            .iter_mut()
            .skip(self.context.given)
            .for_each(|fact| *fact = forgotten);
        self.context.history.fill(Term::TRUE);
    }

    /// The mark left for a fact is not `true` itself, since something was known.
    pub fn forget_where(&mut self, has_changed: impl Fn(&Self, Symbol) -> bool) {
        let (mut facts, mut history) = (
            std::mem::take(&mut self.context.facts),
            std::mem::take(&mut self.context.history),
        );
        for fact in facts.iter_mut().chain(&mut history) {
            *fact = self.still_known(*fact, &has_changed);
        }
        (self.context.facts, self.context.history) = (facts, history);
    }

    fn still_known(&mut self, fact: Term, has_changed: &impl Fn(&Self, Symbol) -> bool) -> Term {
        match *self.u.node(fact) {
            Node::Binary(Operator::And, a, b) => {
                let (a, b) = (
                    self.still_known(a, has_changed),
                    self.still_known(b, has_changed),
                );
                self.u.binary(Operator::And, a, b)
            }
            _ if self.u.mentions(fact, &|symbol| has_changed(self, symbol)) => {
                self.u.not(Term::FALSE)
            }
            _ => fact,
        }
    }

    /// A counter that only `i = i + 1` changes stays at or above the value just given to it, and likewise downwards.
    pub fn counter_bound(&mut self, step: &Statement, body: &Statement) -> Option<Term> {
        let StatementKind::Assign(places, values) = &step.kind else {
            return None;
        };
        let (
            [
                Expr {
                    kind: ExprKind::Name(counter),
                    ..
                },
            ],
            [value],
        ) = (&places[..], &values[..])
        else {
            return None;
        };
        let ExprKind::Binary(operator, old, amount) = &value.kind else {
            return None;
        };
        let comparison = match (operator, &old.kind, &amount.kind) {
            (_, ExprKind::Name(old), _) if old.text != counter.text => return None,
            (Operator::Add, ExprKind::Name(_), ExprKind::Integer(_)) => Operator::GreaterEqual,
            (Operator::Subtract, ExprKind::Name(_), ExprKind::Integer(_)) => Operator::LessEqual,
            _ => return None,
        };
        let latest = *self.context.history.last()?;
        let Node::Binary(Operator::Equal, variable, first) = *self.u.node(latest) else {
            return None;
        };
        let may_change = self.mentions_any(latest, &body.assigned())
            || self.u.mentions(latest, &|it| self.is_volatile(it));
        (self.mentions_any(variable, &[counter]) && !may_change)
            .then(|| self.u.binary(comparison, variable, first))
    }

    pub fn oblige(&mut self, mut implication: Implication, span: Span) {
        if self
            .obligations
            .last()
            .is_none_or(|(last, _)| *last != span)
        {
            let (code, goal) = (self.code(span), self.u.show_term(implication.goal));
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
            let mut more = self.u.implication(&known, implication.goal).hypotheses;
            more.retain(|it| !implication.hypotheses.contains(it));
            implication.hypotheses.extend(more);
        }
        self.obligations.push((span, implication));
    }
}
