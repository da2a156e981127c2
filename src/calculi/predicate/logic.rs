//! Building logical terms, and reading types as terms.

use super::ast::{NumberKind, Operator};
use super::universe::{Argument, Node, Number, Shape, Substitution, Symbol, Term, Type, Universe};

/// A function rather than an operator, so that it stays exact when integers are put for its
/// operands.
pub const REAL_DIVISION: &str = "/";

/// The most constants of an enumeration whose reordering the solver follows.
const MAX_REORDERED: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Bool,
    Int,
    Real,
    Other,
}

/// An implication that the types rest on.
#[derive(Clone, Debug)]
pub struct Implication {
    pub hypotheses: Vec<Term>,
    pub goal: Term,
}

impl Universe {
    pub fn integer(&mut self, value: i128) -> Term {
        self.term(Node::Integer(value))
    }

    pub fn variable(&mut self, symbol: Symbol) -> Term {
        self.term(Node::Variable(symbol))
    }

    pub fn constant(&self, term: Term) -> Option<i128> {
        if let Node::Integer(value) | Node::Ordinal(value, _) = *self.node(term) {
            Some(value)
        } else {
            None
        }
    }

    /// Folds sums and products of constants, and drops a `true` from a conjunction.
    pub fn binary(&mut self, operator: Operator, left: Term, right: Term) -> Term {
        let folded = match (operator, self.constant(left), self.constant(right)) {
            (Operator::Add, Some(a), Some(b)) => a.checked_add(b),
            (Operator::Subtract, Some(a), Some(b)) => a.checked_sub(b),
            (Operator::Multiply, Some(a), Some(b)) => a.checked_mul(b),
            _ => None,
        };
        match (operator, folded) {
            (_, Some(value)) => self.integer(value),
            (Operator::And, _) if left == Term::TRUE => right,
            (Operator::And, _) if right == Term::TRUE => left,
            _ => self.term(Node::Binary(operator, left, right)),
        }
    }

    pub fn not(&mut self, term: Term) -> Term {
        self.term(Node::Not(term))
    }

    pub fn apply(&mut self, function: &str, arguments: Vec<Term>, ty: Type) -> Term {
        let function = self.function(function);
        self.term(Node::Apply(function, arguments, ty))
    }

    pub fn between(&mut self, term: Term, low: Term, high: Term) -> Term {
        let above = self.binary(Operator::GreaterEqual, term, low);
        let below = self.binary(Operator::LessEqual, term, high);
        self.binary(Operator::And, above, below)
    }

    pub fn within(&mut self, term: Term, (low, high): (i128, i128)) -> Term {
        let low = self.integer(low);
        let high = self.integer(high);
        self.between(term, low, high)
    }

    /// The type `subtype(base x: predicate(x))`.
    pub fn subtype(
        &mut self,
        base: Type,
        predicate: impl FnOnce(&mut Universe, Term) -> Term,
    ) -> Type {
        let element = self.variable(Symbol::ELEMENT);
        let predicate = predicate(self, element);
        self.ty(Shape::Subtype {
            base,
            bound: Symbol::ELEMENT,
            predicate,
        })
    }

    pub fn range(&mut self, base: Type, low: Term, high: Term) -> Type {
        self.subtype(base, |universe, element| {
            universe.between(element, low, high)
        })
    }

    /// The ends of a predicate that `range` built.
    pub fn ends(&self, bound: Symbol, predicate: Term) -> Option<(Term, Term)> {
        let Node::Binary(Operator::And, above, below) = *self.node(predicate) else {
            return None;
        };
        let is_element = |term| *self.node(term) == Node::Variable(Symbol::ELEMENT);
        if bound == Symbol::ELEMENT
            && let Node::Binary(Operator::GreaterEqual, x, low) = *self.node(above)
            && let Node::Binary(Operator::LessEqual, y, high) = *self.node(below)
            && is_element(x)
            && is_element(y)
        {
            return Some((low, high));
        }
        None
    }

    /// The type of a numeric literal (table 6.3).
    pub fn singleton(&mut self, value: Term) -> Type {
        let fitting = self.constant(value).and_then(Number::of_integer);
        let base = self.ty(Shape::Number(fitting.unwrap_or(Number::REAL)));
        self.subtype(base, |universe, element| {
            universe.binary(Operator::Equal, element, value)
        })
    }

    /// The base of a literal's type.
    pub fn singleton_base(&self, ty: Type) -> Option<Type> {
        let Shape::Subtype {
            base,
            bound: Symbol::ELEMENT,
            predicate,
        } = *self.shape(ty)
        else {
            return None;
        };
        matches!(*self.node(predicate), Node::Binary(Operator::Equal, ..)).then_some(base)
    }

    /// The one value of a literal's type.
    pub fn singleton_value(&self, ty: Type) -> Option<Term> {
        self.singleton_base(ty)?;
        let predicate = self.shape(ty).parts().pop()?.value()?;
        self.node(predicate).operands().pop()
    }

    /// A subtype's predicate, said of `value`.
    pub fn instance(&mut self, bound: Symbol, predicate: Term, value: Term) -> Term {
        self.substitute_term(
            predicate,
            &Substitution::from_iter([(bound, Argument::Value(value))]),
        )
    }

    /// The conjunction of the predicates of the subtypes in `ty`, said of `value`.
    pub fn refinement(&mut self, ty: Type, value: Term) -> Term {
        let mut all = Term::TRUE;
        for (bound, predicate) in self.predicates(ty) {
            let holds = self.instance(bound, predicate, value);
            all = self.binary(Operator::And, holds, all);
        }
        all
    }

    /// All that follows from `value` having type `ty`.
    pub fn membership(&mut self, ty: Type, value: Term) -> Term {
        let bounds = match self.number(ty) {
            Some(number) if number.kind == NumberKind::Real => None,
            Some(number) => Some(number.bounds()),
            None => self.enumeration(ty).map(|count| (0, count as i128 - 1)),
        };
        let bounded = bounds.map_or(Term::TRUE, |bounds| self.within(value, bounds));
        let refined = self.refinement(ty, value);
        self.binary(Operator::And, bounded, refined)
    }

    /// A value of type `from` as one of type `to`. The solver knows a constant of an enumeration by
    /// its position, which differs between two equivalent ones that list theirs in other orders.
    pub fn convert(&mut self, value: Term, from: Type, to: Type) -> Term {
        let from = self.carrier(from);
        let to = self.carrier(to);
        if from == to || self.enumeration(from).is_none() || self.enumeration(to).is_none() {
            return value;
        }
        let old = self.constructors(from).unwrap_or_default();
        let new = self.constructors(to).unwrap_or_default();
        if old.len() > MAX_REORDERED {
            return self.apply("reordered", vec![value], to);
        }
        let mut converted = value;
        for (position, (name, _)) in old.into_iter().enumerate() {
            let Some(moved) = new.iter().position(|(other, _)| *other == name) else {
                return value;
            };
            let before = self.term(Node::Ordinal(position as i128, name.clone()));
            let after = self.term(Node::Ordinal(moved as i128, name));
            if value == before {
                return after;
            }
            let test = self.binary(Operator::Equal, value, before);
            converted = self.term(Node::Choice(test, after, converted));
        }
        converted
    }

    pub fn sort_of_type(&mut self, ty: Type) -> Sort {
        match *self.structure(ty) {
            Shape::Bool => Sort::Bool,
            Shape::Number(number) if number.kind == NumberKind::Real => Sort::Real,
            Shape::Number(_) | Shape::Char => Sort::Int,
            _ if self.enumeration(ty).is_some() => Sort::Int,
            _ => Sort::Other,
        }
    }

    pub fn sort(&mut self, term: Term) -> Sort {
        match *self.node(term) {
            Node::Integer(_) | Node::Ordinal(..) => Sort::Int,
            Node::Decimal(..) => Sort::Real,
            Node::Variable(symbol) => self.sort_of_type(self[symbol].ty),
            Node::Apply(_, _, ty) => self.sort_of_type(ty),
            Node::Choice(_, a, b) => self.sort(a).max(self.sort(b)),
            Node::Binary(operator, a, b) if operator.precedence() >= Operator::Add.precedence() => {
                self.sort(a).max(self.sort(b))
            }
            Node::Truth(_) | Node::Not(_) | Node::Binary(..) | Node::Quantified(..) => Sort::Bool,
        }
    }

    pub fn mentions(&self, term: Term, is_sought: &impl Fn(Symbol) -> bool) -> bool {
        let node = self.node(term);
        if let Node::Variable(symbol) = *node {
            return is_sought(symbol);
        }
        node.operands()
            .into_iter()
            .any(|operand| self.mentions(operand, is_sought))
    }

    /// Whether the subtypes in `ty` depend on no variable.
    pub fn is_closed(&mut self, ty: Type) -> bool {
        self.predicates(ty)
            .iter()
            .all(|&(bound, predicate)| !self.mentions(predicate, &|symbol| symbol != bound))
    }

    /// Whether a variable is a global constant, defined from literals or from constants that are.
    pub fn is_constant(&self, symbol: Symbol) -> bool {
        let is_literal = |symbol: Symbol| {
            self[symbol]
                .definition
                .is_some_and(|term| self.constant(term).is_some())
        };
        self[symbol]
            .definition
            .is_some_and(|term| !self.mentions(term, &|other| !is_literal(other)))
    }

    /// The variables that the subtypes in `ty` depend on, in order and without the constants.
    pub fn variables_of(&mut self, ty: Type) -> Vec<Symbol> {
        let mut variables = Vec::new();
        for (bound, predicate) in self.predicates(ty) {
            for term in self.free_variables(predicate) {
                if let Node::Variable(symbol) = *self.node(term)
                    && symbol != bound
                    && !self.is_constant(symbol)
                {
                    variables.push(symbol);
                }
            }
        }
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// Like `is_closed`, but the subtypes may mention global constants.
    pub fn has_constant_bounds(&mut self, ty: Type) -> bool {
        self.variables_of(ty).is_empty()
    }

    /// The value of an integer term made of literals, constants and arithmetic.
    pub fn evaluate(&self, term: Term) -> Option<i128> {
        match *self.node(term) {
            Node::Integer(value) => Some(value),
            Node::Variable(symbol) if self.is_constant(symbol) => {
                self.evaluate(self[symbol].definition?)
            }
            Node::Binary(operator, a, b) => {
                let a = self.evaluate(a)?;
                let b = self.evaluate(b)?;
                match operator {
                    Operator::Add => a.checked_add(b),
                    Operator::Subtract => a.checked_sub(b),
                    Operator::Multiply => a.checked_mul(b),
                    Operator::Divide => a.checked_div(b),
                    Operator::Remainder => a.checked_rem(b),
                    _ => None,
                }
            }
            Node::Truth(_)
            | Node::Decimal(..)
            | Node::Ordinal(..)
            | Node::Variable(_)
            | Node::Not(_)
            | Node::Choice(..)
            | Node::Apply(..)
            | Node::Quantified(..) => None,
        }
    }
}
