//! Assertions and contracts: conditions that stop the run when they are false.

use super::builder::Builder;
use super::conditions::Test;
use super::emit::{Blame, Label};
use crate::check::{Contract, VarId, VarKind, Variable};
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::code::{Failure, Home, Subject};
use crate::syntax::ast::{BinaryOp, ContractKind, Expr, ExprKind, FoldOp};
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
            self.require(conjunct, call.into(), failure);
        }
    }

    /// `error("…")`, which always fails.
    pub fn error(&mut self, message: &Expr, call: Span) {
        let fallback = text!("the program calls `error`", "el programa llama a `error`");
        let mut failure = Failure::new(Diagnostic::error(Code::Assertion, call, fallback));
        failure.message = Some(self.operand(message));
        self.fail(call, failure);
    }

    /// Fails unless `condition` holds. After the values that `failure` has, the message shows those
    /// that explain the condition.
    pub fn require(&mut self, condition: &Expr, blame: Blame, mut failure: Failure) {
        let mut holds = Label::default();
        self.scoped(|this| {
            if let Some(Test::Comparison(op, sides)) = Test::of(condition.without_parens()) {
                let slots = this.compared_operands(sides);
                this.count_comparison(sides);
                this.compare(op, condition.span, slots, &mut holds);
                this.note_decided(&[(condition.span, true)], &[(condition.span, false)]);
                let is_alone = failure.values.is_empty();
                for (side, slot) in sides.into_iter().zip(slots) {
                    if is_alone || is_opaque(side) {
                        failure.show(side, slot);
                    }
                }
                failure.unequal = (op == BinaryOp::Equal).then_some(slots);
            } else {
                this.branch(condition, true, &mut holds);
                if failure.values.is_empty() {
                    failure.values = this.values_in(condition);
                }
                failure.values.extend(this.counterexample(condition));
            }
        });
        self.fail(blame, failure);
        self.place_label(&mut holds);
    }

    /// The variables of a `forall`, which keep the values for which it was false.
    fn counterexample(&self, mut condition: &Expr) -> Vec<(Subject, Home)> {
        let mut values = Vec::new();
        while let ExprKind::Fold(fold) = &condition.without_parens().kind
            && fold.op == FoldOp::Forall
        {
            let names = fold.binders.iter().map(|binder| binder.variable.id);
            for id in names.filter_map(|name| self.program.variable_of(name)) {
                values.extend(
                    self.homes
                        .get(&id)
                        .map(|&home| (Subject::Variable(id), home)),
                );
            }
            condition = &fold.term;
        }
        values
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
        let mut failure = Failure::new(diagnostic);
        failure.values = self.values_in(condition);
        for conjunct in conjuncts(condition) {
            self.require(conjunct, blame, failure.clone());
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

/// Whether a reader could not easily work the value out from those of the variables.
fn is_opaque(expr: &Expr) -> bool {
    let mut is_opaque = false;
    expr.walk(&mut |part| is_opaque |= matches!(part.kind, ExprKind::Call(_) | ExprKind::Fold(_)));
    is_opaque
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
