//! Assertions and contracts: conditions that stop the run when they are false.

use super::builder::Builder;
use super::conditions::Test;
use super::emit::{Blame, Label};
use crate::check::{Contract, VarId, VarKind, Variable};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::code::{Failure, Home, Subject};
use crate::syntax::ast::{BinaryOp, ContractKind, Expr};
use crate::text;
use crate::text::{Span, abridge_to};

/// The most variables whose values a failed condition shows.
pub const MOST_VARIABLES_SHOWN: usize = 6;
const LONGEST_CONDITION: usize = 100;

impl Builder<'_> {
    /// Fails at the first conjunct that is false, showing the values that it compared.
    pub fn assertion(&mut self, condition: &Expr, why: Option<&Expr>, call: Span) {
        let why = why.map(|why| self.operand(why));
        for conjunct in conjuncts(condition) {
            let source = self.source(conjunct.span);
            let message = text!(
                "the assertion `{source}` is false",
                "la aserción `{source}` es falsa"
            );
            let mut failure = Failure::new(Diagnostic::error(Code::Assertion, call, message));
            failure.message = why;
            self.require(conjunct, call.into(), failure, None);
        }
    }

    /// `error("…")`, which always fails.
    pub fn error(&mut self, message: &Expr, call: Span) {
        let fallback = text!("the program calls `error`", "el programa llama a `error`");
        let mut failure = Failure::new(Diagnostic::error(Code::Assertion, call, fallback));
        failure.message = Some(self.operand(message));
        self.fail(call, failure);
    }

    /// Fails unless `condition` holds. The message shows `values` if they are given, and otherwise
    /// the sides of a comparison or the variables of any other condition.
    pub fn require(
        &mut self,
        condition: &Expr,
        blame: Blame,
        mut failure: Failure,
        values: Option<Vec<(Subject, Home)>>,
    ) {
        let mut holds = Label::default();
        self.scoped(|this| {
            if let Some(Test::Comparison(op, sides)) = Test::of(condition.without_parens()) {
                let slots = this.compared_operands(sides);
                this.count_comparison(sides);
                this.compare(op, condition.span, slots, &mut holds);
                this.note_decided(&[(condition.span, true)], &[(condition.span, false)]);
                failure.show(sides, slots);
                failure.unequal = (op == BinaryOp::Equal).then_some(slots);
            } else {
                this.branch(condition, true, &mut holds);
                failure.values = this.values_in(condition);
            }
        });
        if let Some(values) = values {
            failure.values = values;
        }
        self.fail(blame, failure);
        self.place_label(&mut holds);
    }

    pub fn check_contracts(&mut self, kind: ContractKind) {
        let contracts = &self.program[self.routine_id()].contracts;
        let step = self.pending.step;
        for contract in contracts.iter().filter(|contract| contract.kind == kind) {
            self.in_contract = true;
            self.check_contract(contract);
            self.in_contract = false;
        }
        self.enter(step);
    }

    fn check_contract(&mut self, Contract { kind, condition }: &Contract) {
        let name = &self.program[self.routine_id()].name;
        let span = condition.span;
        let source = self.source(span);
        let (blame, diagnostic) = match kind {
            ContractKind::Pre => {
                let message = text!(
                    "this call breaks the precondition of `{name}`, `{source}`",
                    "esta llamada no cumple la precondición de `{name}`, `{source}`"
                );
                let label = text!("the precondition is here", "la precondición está acá");
                (
                    Blame::on_caller(span),
                    Diagnostic::error(Code::Precondition, span, message).with_related(span, label),
                )
            }
            ContractKind::Invariant | ContractKind::Variant => {
                return self.check_representation(condition);
            }
            ContractKind::Post => {
                let message = text!(
                    "`{name}` ends without meeting its postcondition `{source}`",
                    "`{name}` termina sin cumplir su postcondición `{source}`"
                );
                (
                    span.into(),
                    Diagnostic::error(Code::Postcondition, span, message),
                )
            }
        };
        let values = self.values_in(condition);
        for conjunct in conjuncts(condition) {
            self.require(
                conjunct,
                blame,
                Failure::new(diagnostic.clone()),
                Some(values.clone()),
            );
        }
    }

    /// The first few variables that `conditions` mention, but for those of their own folds.
    pub fn variables_in<'e>(&self, conditions: impl IntoIterator<Item = &'e Expr>) -> Vec<VarId> {
        let mut found = Vec::new();
        for condition in conditions {
            let is_of_fold = |variable: &Variable| {
                variable.kind == VarKind::Loop && condition.span.contains(variable.span)
            };
            condition.walk(&mut |part| {
                if let Some(id) = self.program.variable_of(part.id)
                    && self.homes.contains_key(&id)
                    && !is_of_fold(&self.program[id])
                    && found.len() < MOST_VARIABLES_SHOWN
                    && !found.contains(&id)
                {
                    found.push(id);
                }
            });
        }
        found
    }

    pub fn values_in(&self, condition: &Expr) -> Vec<(Subject, Home)> {
        let variables = self.variables_in([condition]).into_iter();
        variables
            .map(|id| (Subject::Variable(id), self.homes[&id]))
            .collect()
    }

    /// A condition's text, on one line.
    pub fn source(&self, span: Span) -> String {
        abridge_to(self.program.sources.slice(span), LONGEST_CONDITION)
    }
}

/// The operands of a chain of `&&`, in order.
pub fn conjuncts(condition: &Expr) -> Vec<&Expr> {
    let mut found = Vec::new();
    let mut pending = vec![condition];
    while let Some(condition) = pending.pop() {
        match Test::of(condition.without_parens()) {
            Some(Test::Connective {
                outcome: false,
                left,
                right,
                ..
            }) => pending.extend([right, left]),
            _ => found.push(condition),
        }
    }
    found
}
