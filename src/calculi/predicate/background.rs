//! The hypotheses of an implication: the facts that bear on its goal, and what is known of the
//! things in them.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::ast::Operator;
use super::logic::{Implication, Sort};
use super::universe::{Argument, Node, Symbol, Term, Type, Universe};

/// The number of the latest facts that are looked at.
const MAX_FACTS: usize = 64;
/// The most variables and applications whose types and definitions one implication draws on.
const MAX_BACKGROUND: usize = 48;
/// A power up to this one is written out as a product.
const MAX_EXPONENT: i128 = 32;

impl Universe {
    /// A fact bears on the goal if a chain of shared variables leads to it.
    pub fn implication(&mut self, facts: &[Term], goal: Term) -> Implication {
        let mut unused = self.latest_conjuncts(facts);
        let mut pending = VecDeque::from([goal]);
        let mut hypotheses = Vec::new();
        let mut seen = FxHashSet::default();
        let mut drawn = 0;
        while let Some(term) = pending.pop_front() {
            if !seen.insert(term) {
                continue;
            }
            let node = self.node(term);
            let related = unused.extract_if(.., |(_, unknowns)| unknowns.contains(&term));
            let mut found: Vec<Term> = related.map(|(fact, _)| fact).collect();
            if let Node::Quantified(_, bound, _) = *node {
                seen.insert(self.variable(bound));
                pending.extend(self.free_variables(term));
            } else {
                if drawn < MAX_BACKGROUND {
                    let known = self.background(term);
                    if known != Term::TRUE {
                        drawn += 1;
                        found.push(known);
                    }
                }
                pending.extend(node.operands());
            }
            found.retain(|fact| *fact != Term::TRUE && !hypotheses.contains(fact));
            pending.extend(&found);
            hypotheses.extend(found);
        }
        Implication { hypotheses, goal }
    }

    /// The conjuncts of the facts, the latest first, each with its unknowns.
    fn latest_conjuncts(&self, facts: &[Term]) -> Vec<(Term, FxHashSet<Term>)> {
        let mut conjuncts = Vec::new();
        let mut pending = facts.to_vec();
        while conjuncts.len() < MAX_FACTS
            && let Some(fact) = pending.pop()
        {
            if let Node::Binary(Operator::And, a, b) = *self.node(fact) {
                pending.extend([a, b]);
            } else {
                conjuncts.push((fact, self.unknowns(fact)));
            }
        }
        conjuncts
    }

    /// The variables in a term, and the applications of functions.
    fn unknowns(&self, term: Term) -> FxHashSet<Term> {
        let mut all = FxHashSet::default();
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            let node = self.node(term);
            if matches!(*node, Node::Variable(_) | Node::Apply(..)) {
                all.insert(term);
            }
            pending.extend(node.operands());
        }
        all
    }

    pub fn free_variables(&self, term: Term) -> Vec<Term> {
        let node = self.node(term);
        if let Node::Variable(_) = *node {
            return vec![term];
        }
        let mut variables = Vec::new();
        for operand in node.operands() {
            variables.extend(self.free_variables(operand));
        }
        if let Node::Quantified(_, bound, _) = *node {
            variables.retain(|&variable| *self.node(variable) != Node::Variable(bound));
        }
        variables
    }

    /// The facts that follow from a term's type and definition.
    fn background(&mut self, term: Term) -> Term {
        match *self.node(term) {
            Node::Variable(symbol) => self.application(term, symbol, &[], self[symbol].ty),
            Node::Apply(symbol, ref arguments, ty) => self.application(term, symbol, arguments, ty),
            Node::Binary(Operator::Divide | Operator::Remainder, a, b) => self.division(a, b),
            Node::Choice(test, a, b) if self.sort(term) != Sort::Bool => {
                let is_first = self.binary(Operator::Equal, term, a);
                let is_second = self.binary(Operator::Equal, term, b);
                let otherwise = self.not(test);
                let first = self.binary(Operator::Implies, test, is_first);
                let second = self.binary(Operator::Implies, otherwise, is_second);
                self.binary(Operator::And, first, second)
            }
            Node::Truth(_)
            | Node::Integer(_)
            | Node::Decimal(..)
            | Node::Ordinal(..)
            | Node::Not(_)
            | Node::Binary(..)
            | Node::Choice(..)
            | Node::Quantified(..) => Term::TRUE,
        }
    }

    /// The background of `term`, which applies `symbol` to `arguments`. A variable has none.
    fn application(&mut self, term: Term, symbol: Symbol, arguments: &[Term], ty: Type) -> Term {
        let typed = self.membership(ty, term);
        let Some(meaning) = self.meaning(symbol, arguments, ty) else {
            return typed;
        };
        let defined = self.binary(Operator::Equal, term, meaning);
        self.binary(Operator::And, typed, defined)
    }

    fn meaning(&mut self, symbol: Symbol, arguments: &[Term], ty: Type) -> Option<Term> {
        let name = self[symbol].name.clone();
        if let (&[base, exponent], "^") = (arguments, name.as_str())
            && let Some(exponent @ 1..=MAX_EXPONENT) = self.constant(exponent)
        {
            let mut product = base;
            for _ in 1..exponent {
                product = self.binary(Operator::Multiply, product, base);
            }
            return Some(product);
        }
        // A constructor may be called `max`, and then shares the symbol of that function.
        let is_predefined = self.function(&name) == symbol;
        if is_predefined && self.sort_of_type(ty) == Sort::Other {
            return None;
        }
        let definition = self[symbol].definition?;
        let formals = self[symbol]
            .parameters
            .iter()
            .filter(|formal| formal.ty.is_some());
        let with = formals
            .zip(arguments)
            .map(|(formal, &argument)| (formal.symbol, Argument::Value(argument)))
            .collect();
        Some(self.substitute_term(definition, &with))
    }

    /// Division truncates: with a positive divisor, the remainder is smaller and has the sign of
    /// the dividend.
    fn division(&mut self, dividend: Term, divisor: Term) -> Term {
        use Operator::{
            Add, And, Divide, Equal, Greater, GreaterEqual, Implies, Less, LessEqual, Multiply,
            Remainder, Subtract,
        };
        let zero = self.integer(0);
        let quotient = self.binary(Divide, dividend, divisor);
        let remainder = self.binary(Remainder, dividend, divisor);
        let product = self.binary(Multiply, divisor, quotient);
        let sum = self.binary(Add, product, remainder);
        let opposite = self.binary(Subtract, zero, divisor);
        let mut facts = vec![
            self.binary(Equal, dividend, sum),
            self.binary(Less, remainder, divisor),
            self.binary(Greater, remainder, opposite),
        ];
        for side in [GreaterEqual, LessEqual] {
            let [given, first, second] =
                [dividend, remainder, quotient].map(|term| self.binary(side, term, zero));
            let both = self.binary(And, first, second);
            facts.push(self.binary(Implies, given, both));
        }
        let all = facts
            .into_iter()
            .fold(Term::TRUE, |all, fact| self.binary(And, all, fact));
        if self.constant(divisor).is_some_and(|value| value > 0) {
            return all;
        }
        let is_positive = self.binary(Greater, divisor, zero);
        self.binary(Implies, is_positive, all)
    }
}
