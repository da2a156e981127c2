//! The three relations that positions ask for (section 5): compatibility, agreement and identity.

use super::{Checker, Claim, Value};
use crate::calculi::predicate::agreement::join;
use crate::calculi::predicate::ast::Expr;
use crate::calculi::predicate::preorder::{Subject, relate};
use crate::calculi::predicate::proof::{Fault, Proof, Verdict};
use crate::calculi::predicate::universe::{Node, Shape, Symbol, Term, Type};
use crate::diagnostic::Code;
use crate::text;
use crate::text::{Span, Text};

/// The place that asks for a type, as a message names it.
#[derive(Clone, Copy)]
pub enum Position {
    Variable(Symbol),
    Place(Span),
    Parameter(Symbol),
    Field(Symbol),
    Operand(&'static str),
    Condition,
    Index,
    Element,
    Formula,
    Branch,
}

impl<'a> Checker<'a> {
    pub fn check(&mut self, expr: &'a Expr, wanted: Type, position: Position) -> Value {
        let value = self.infer(expr, Some(wanted));
        self.coerce(value, wanted, position);
        let term = self.universe.convert(value.term, value.ty, wanted);
        Value { term, ..value }
    }

    pub fn condition(&mut self, expr: &'a Expr) -> Term {
        let value = self.check(expr, Type::BOOL, Position::Condition);
        if self.generic(value.ty).is_some() {
            self.bound(Type::BOOL, value.ty, value.span);
        }
        value.term
    }

    /// Records the step for a relation, above that of the expression if it is the last recorded.
    fn relation(
        &mut self,
        rule: &'static str,
        span: Span,
        wanted: Type,
        check: impl FnOnce(&mut Self) -> Vec<Proof>,
    ) {
        let subject = self.steps.pop_if(|last| last.span == span);
        self.step(span, |checker| {
            checker.steps.extend(subject);
            (rule, Claim::Fits(wanted, check(checker)), ())
        });
    }

    /// Compatibility: this value fits `wanted`.
    pub fn coerce(&mut self, value: Value, wanted: Type, position: Position) {
        if value.ty == wanted {
            return;
        }
        if let Some(field) = self.only_field(value, wanted) {
            self.coerce(value, field, position);
            return;
        }
        self.relation("§5", value.span, wanted, |checker| {
            let found = checker.known(value.ty);
            let is_arbitrary = checker.is_arbitrary(value);
            let subject = Subject {
                term: value.term,
                is_arbitrary: is_arbitrary
                    && !matches!(position, Position::Index)
                    && !checker.arguments_decide(found, wanted),
            };
            let mut proof = relate(
                &mut checker.universe,
                &checker.context.facts,
                found,
                wanted,
                Some(subject),
            );
            let is_implicit = found != value.ty;
            if is_implicit && (proof.is_unconditional() || proof.fails()) {
                checker.bound(value.ty, wanted, value.span);
                return vec![proof];
            }
            checker.relied_on(value.ty);
            let is_literal = checker.universe.singleton_value(found).is_some();
            checker.bound_subtypes(&mut proof, is_arbitrary || is_literal, value.span);
            if let Some(reason) = checker.commit(&proof, value.span) {
                checker.mismatch(value, wanted, position, reason);
            }
            vec![proof]
        });
    }

    /// `(1)` is a struct of one field where one is wanted, and otherwise just `1`.
    fn only_field(&mut self, value: Value, wanted: Type) -> Option<Type> {
        let Shape::Struct(fields) = &*self.universe.structure(wanted) else {
            return None;
        };
        let &[(_, field)] = fields.as_slice() else {
            return None;
        };
        let is_struct = |checker: &mut Self, ty| {
            matches!(
                *checker.universe.structure(ty),
                Shape::Struct(_) | Shape::Generic(_)
            )
        };
        let is_plain = !is_struct(self, value.ty)
            && !is_struct(self, field)
            && !self.universe.is_subtype(wanted);
        let code = self.source.slice(value.span);
        (is_plain && code.starts_with('(') && code.ends_with(')')).then_some(field)
    }

    /// Whether a value is an argument with a declared subtype, of which nothing else is known.
    fn is_arbitrary(&mut self, value: Value) -> bool {
        let Node::Variable(symbol) = *self.universe.node(value.term) else {
            return false;
        };
        self.context.fixed.contains(&symbol)
            && self.context.facts.iter().all(|&fact| fact == Term::TRUE)
            && self.universe.is_subtype(value.ty)
    }

    /// Takes on a proof's obligations and bounds. If it fails, gives instead what to add to the
    /// message.
    pub fn commit(&mut self, proof: &Proof, span: Span) -> Option<Text> {
        match proof.fault() {
            Some((_, Fault::TooComplex)) => self.too_complex(span),
            Some((step, fault)) => return Some(self.reason(proof, step, fault)),
            None => {
                for step in proof.steps() {
                    match &step.verdict {
                        Verdict::Open(implication) => self.oblige(implication.clone(), span),
                        Verdict::Bound => self.bound(step.left, step.right, span),
                        Verdict::Holds | Verdict::Proved(_) | Verdict::Fails(_) => {}
                    }
                }
            }
        }
        None
    }

    fn reason(&mut self, whole: &Proof, step: &Proof, fault: &Fault) -> Text {
        let is_the_same = self.universe.carrier(whole.left) == self.universe.carrier(step.left);
        if is_the_same && matches!(fault, Fault::Unrelated) {
            return Text::default();
        }
        let reason = step.explain(&self.universe, fault);
        text!(": {reason}", ": {reason}", reason)
    }

    fn mismatch(&mut self, value: Value, wanted: Type, position: Position, reason: Text) {
        if self.is_oversized(value.term)
            && self.universe.number(wanted).is_some()
            && !self.wants_real(Some(wanted))
        {
            self.overflow(value.span);
            return;
        }
        let code = self.code(value.span);
        let found = self.show(value.ty);
        let wanted = self.show(wanted);
        let place = |word: &str| text!("`{word}`", "`{word}`");
        let who = match position {
            Position::Variable(symbol) => place(&self.universe[symbol].name),
            Position::Place(span) => place(&self.code(span)),
            Position::Operand(sign) => place(sign),
            Position::Parameter(symbol) => {
                let word = &self.universe[symbol].name;
                text!("the parameter `{word}`", "el parámetro `{word}`")
            }
            Position::Field(symbol) => {
                let word = &self.universe[symbol].name;
                text!("the field `{word}`", "el campo `{word}`")
            }
            Position::Condition => text!("a condition", "una condición"),
            Position::Index => text!("the index", "el índice"),
            Position::Element => text!("an element", "un elemento"),
            Position::Formula => text!("the formula", "la fórmula"),
            Position::Branch => text!("this branch", "esta rama"),
        };
        let message = text!(
            "{who} needs `{wanted}`, but `{code}` has type `{found}`{reason}",
            "{who} necesita `{wanted}`, pero `{code}` tiene tipo `{found}`{reason}",
            who,
            reason
        );
        self.error(Code::TypeMismatch, value.span, message);
    }

    /// Identity, between a result as declared and the place that receives it (section 6.1).
    pub fn identical(&mut self, result: Value, place: Type) {
        self.relation("§6.1", result.span, result.ty, |checker| {
            let facts = &checker.context.facts;
            let mut proofs = vec![
                relate(&mut checker.universe, facts, result.ty, place, None),
                relate(&mut checker.universe, facts, place, result.ty, None),
            ];
            if let Some(failed) = proofs.iter().find(|proof| proof.fails())
                && checker.commit(failed, result.span).is_some()
            {
                checker.not_identical(result, place);
            } else {
                for proof in &mut proofs {
                    checker.bound_subtypes(proof, true, result.span);
                    checker.commit(proof, result.span);
                }
            }
            proofs
        });
    }

    fn not_identical(&mut self, result: Value, place: Type) {
        let code = self.code(result.span);
        let declared = self.show(result.ty);
        let place = self.show(place);
        let message = text!(
            "a result needs identical types: the predicate gives `{declared}`, but `{code}` has \
             type `{place}`",
            "un resultado necesita tipos idénticos: el predicado da `{declared}`, pero `{code}` \
             tiene tipo `{place}`"
        );
        self.error(Code::TypeMismatch, result.span, message);
    }

    /// Agreement: the common upper bound of two types, which must exist.
    pub fn agree(&mut self, a: Value, b: Value, span: Span) -> Type {
        let left = self.relied_on(a.ty);
        let right = self.relied_on(b.ty);
        match (self.generic(left), self.generic(right)) {
            (Some(_), Some(_)) => {
                let left = self.universe.carrier(left);
                let right = self.universe.carrier(right);
                self.bound(right, left, span);
                return left;
            }
            (Some(_), None) => return self.agree_with_generic(left, right, span),
            (None, Some(_)) => return self.agree_with_generic(right, left, span),
            (None, None) => {}
        }
        join(&mut self.universe, left, right).unwrap_or_else(|| {
            let first = self.code(a.span);
            let second = self.code(b.span);
            let left = self.show(left);
            let right = self.show(right);
            let message = text!(
                "`{first}` has type `{left}` and `{second}` has type `{right}`, and no type \
                 holds both",
                "`{first}` tiene tipo `{left}` y `{second}` tiene tipo `{right}`, y ningún tipo \
                 abarca a los dos"
            );
            self.error(Code::TypeMismatch, span, message);
            Type::UNKNOWN
        })
    }

    /// Row 3 of table 7.1.
    fn agree_with_generic(&mut self, generic: Type, other: Type, span: Span) -> Type {
        let carrier = self.universe.carrier(other);
        let majorant = match *self.universe.shape(carrier) {
            Shape::Min | Shape::Unknown => return generic,
            Shape::Number(_) => Type::REAL,
            Shape::List(_) => self.universe.ty(Shape::List(Type::MAX)),
            Shape::Set(_) => self.universe.ty(Shape::Set(Type::MAX)),
            _ => carrier,
        };
        self.bound(generic, majorant, span);
        majorant
    }
}
