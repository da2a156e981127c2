//! The hypotheses of an implication: the facts that bear on its goal, and what is known of the things in them.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::ast::Operator;
use super::logic::{Implication, Sort};
use super::universe::{Argument, Node, Term, Universe};

/// How many of the latest facts are looked at.
const MAX_FACTS: usize = 64;
/// The most variables and applications whose types and definitions one implication draws on.
const MAX_BACKGROUND: usize = 48;
/// A power up to this one is written out as a product.
const MAX_EXPONENT: i128 = 32;

impl Universe {
    /// A fact bears on the goal if a chain of shared variables leads to it.
    pub fn implication(&mut self, facts: &[Term], goal: Term) -> Implication {
        let mut unused: Vec<(Term, FxHashSet<Term>)> = Vec::new();
        let (mut pending, mut conjuncts) = (VecDeque::from([goal]), facts.to_vec());
        while let Some(fact) = conjuncts.pop().filter(|_| unused.len() < MAX_FACTS) {
            match *self.node(fact) {
                Node::Binary(Operator::And, a, b) => conjuncts.extend([a, b]),
                _ => unused.push((fact, self.unknowns(fact))),
            }
        }
        let (mut hypotheses, mut seen, mut drawn) = (Vec::new(), FxHashSet::default(), 0);
        while let Some(term) = pending.pop_front() {
            if !seen.insert(term) {
                continue;
            }
            let node = self.node(term);
            let mut found: Vec<Term> = unused
                .extract_if(.., |(_, all)| all.contains(&term))
                .map(|it| it.0)
                .collect();
            if let Node::Quantified(_, bound, _) = *node {
                seen.insert(self.term(Node::Variable(bound)));
                pending.extend(self.free_variables(term));
            } else {
                let known = if drawn < MAX_BACKGROUND {
                    self.background(term, &node)
                } else {
                    Term::TRUE
                };
                drawn += usize::from(known != Term::TRUE);
                found.push(known);
                pending.extend(node.operands());
            }
            found.retain(|it| *it != Term::TRUE && !hypotheses.contains(it));
            pending.extend(&found);
            hypotheses.extend(found);
        }
        Implication { hypotheses, goal }
    }

    /// The variables in a term, and the applications of functions.
    fn unknowns(&self, term: Term) -> FxHashSet<Term> {
        let (mut all, mut pending) = (FxHashSet::default(), vec![term]);
        while let Some(term) = pending.pop() {
            let node = self.node(term);
            if matches!(*node, Node::Variable(_) | Node::Apply(..)) {
                all.insert(term);
            }
            pending.extend(node.operands());
        }
        all
    }

    fn free_variables(&self, term: Term) -> Vec<Term> {
        match *self.node(term) {
            Node::Variable(_) => vec![term],
            Node::Quantified(_, bound, body) => self
                .free_variables(body)
                .into_iter()
                .filter(|&it| *self.node(it) != Node::Variable(bound))
                .collect(),
            ref node => node
                .operands()
                .into_iter()
                .flat_map(|it| self.free_variables(it))
                .collect(),
        }
    }

    fn background(&mut self, term: Term, node: &Node) -> Term {
        let (symbol, arguments, ty) = match *node {
            Node::Variable(symbol) => (symbol, &[][..], self[symbol].ty),
            Node::Apply(symbol, ref arguments, ty) => (symbol, &arguments[..], ty),
            Node::Binary(Operator::Divide | Operator::Remainder, a, b) => {
                return self.division(a, b);
            }
            Node::Choice(test, a, b) if self.sort(term) != Sort::Bool => {
                let [first, second] =
                    [a, b].map(|branch| self.binary(Operator::Equal, term, branch));
                let otherwise = self.not(test);
                let cases = [(test, first), (otherwise, second)];
                let [first, second] =
                    cases.map(|(when, then)| self.binary(Operator::Implies, when, then));
                return self.binary(Operator::And, first, second);
            }
            _ => return Term::TRUE,
        };
        let typed = self.membership(ty, term);
        if let (&[base, exponent], "^") = (arguments, self[symbol].name.as_str())
            && let Some(exponent @ 1..=MAX_EXPONENT) = self.constant(exponent)
        {
            let product = (1..exponent).fold(base, |product, _| {
                self.binary(Operator::Multiply, product, base)
            });
            let defined = self.binary(Operator::Equal, term, product);
            return self.binary(Operator::And, typed, defined);
        }
        // A constructor may be called `max`, and then shares the symbol of that function.
        let is_predefined = self.function(&self[symbol].name.clone()) == symbol;
        let is_defined = !is_predefined || self.sort_of_type(ty) != Sort::Other;
        let Some(definition) = self[symbol].definition.filter(|_| is_defined) else {
            return typed;
        };
        let formals = self[symbol]
            .parameters
            .iter()
            .filter(|it| it.ty.is_some())
            .map(|it| it.symbol);
        let with = formals
            .zip(arguments.iter().map(|&it| Argument::Value(it)))
            .collect();
        let meaning = self.substitute_term(definition, &with);
        let defined = self.binary(Operator::Equal, term, meaning);
        self.binary(Operator::And, typed, defined)
    }

    /// Division truncates: with a positive divisor, the remainder is smaller and has the sign of the dividend.
    fn division(&mut self, dividend: Term, divisor: Term) -> Term {
        use Operator::{
            Add, And, Divide, Equal, Greater, GreaterEqual, Implies, Less, LessEqual, Multiply,
            Remainder, Subtract,
        };
        let zero = self.integer(0);
        let [quotient, remainder] =
            [Divide, Remainder].map(|it| self.binary(it, dividend, divisor));
        let product = self.binary(Multiply, divisor, quotient);
        let (sum, opposite) = (
            self.binary(Add, product, remainder),
            self.binary(Subtract, zero, divisor),
        );
        let mut facts = vec![
            self.binary(Equal, dividend, sum),
            self.binary(Less, remainder, divisor),
            self.binary(Greater, remainder, opposite),
        ];
        for side in [GreaterEqual, LessEqual] {
            let [given, first, second] =
                [dividend, remainder, quotient].map(|it| self.binary(side, it, zero));
            let both = self.binary(And, first, second);
            facts.push(self.binary(Implies, given, both));
        }
        let all = facts
            .into_iter()
            .fold(Term::TRUE, |all, fact| self.binary(And, all, fact));
        if self.constant(divisor).is_some_and(|it| it > 0) {
            return all;
        }
        let is_positive = self.binary(Greater, divisor, zero);
        self.binary(Implies, is_positive, all)
    }
}
