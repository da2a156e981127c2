//! Assertions and contracts: conditions that stop the run when they are false.

use super::builder::Builder;
use super::conditions::Test;
use super::emit::{Blame, Label};
use crate::check::Contract;
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::code::Home;
use crate::runtime::instruction::Place;
use crate::syntax::ast::{ContractKind, Expr};
use crate::text;
use crate::text::{Span, abridge_to};

/// The most variables whose values a failed condition shows.
const MOST_VARIABLES_SHOWN: usize = 6;
const LONGEST_CONDITION: usize = 100;

impl Builder<'_> {
    /// Fails at the first conjunct that is false, showing the values that it compared.
    pub fn assertion(&mut self, condition: &Expr, call: Span) {
        let mut holds = Label::default();
        let values = match Test::of(condition.without_parens()) {
            Some(Test::Connective {
                decisive: false,
                left,
                right,
            }) => {
                self.scoped(|this| this.assertion(left, call));
                self.assertion(right, call);
                return;
            }
            Some(Test::Comparison(op, sides)) => {
                let shape = self.common_shape(sides);
                let registers = sides.map(|side| self.operand_as(side, shape));
                self.compare_registers(op, condition.span, shape, registers, &mut holds);
                self.note_decided(&[(condition.span, true)], &[(condition.span, false)]);
                let [left, right] = registers.map(|register| Home {
                    place: Place::Register(register),
                    shape,
                });
                vec![(sides[0].span, left), (sides[1].span, right)]
            }
            Some(Test::Not(_) | Test::Connective { .. }) | None => {
                self.branch(condition, true, &mut holds);
                self.variables_in(condition)
            }
        };
        let source = self.source(condition.span);
        let message = text!(
            "the assertion `{source}` is false",
            "la aserción `{source}` es falsa"
        );
        self.fail(
            call,
            Diagnostic::error(Code::Assertion, call, message),
            values,
        );
        self.place_label(&mut holds);
    }

    pub fn check_contracts(&mut self, kind: ContractKind) {
        if self.in_contract {
            return;
        }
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
        let mut holds = Label::default();
        self.branch(condition, true, &mut holds);
        self.fail(blame, diagnostic, self.variables_in(condition));
        self.place_label(&mut holds);
    }

    /// The first few variables that `expr` mentions.
    pub fn variables_in(&self, expr: &Expr) -> Vec<(Span, Home)> {
        let mut found: Vec<(Span, Home)> = Vec::new();
        expr.walk(&mut |part| {
            if let Some(&home) = self
                .program
                .variable_of(part.id)
                .and_then(|id| self.homes.get(&id))
                && found.len() < MOST_VARIABLES_SHOWN
                && found.iter().all(|&(_, other)| other != home)
            {
                found.push((part.span, home));
            }
        });
        found
    }

    /// A condition's text, on one line.
    fn source(&self, span: Span) -> String {
        abridge_to(self.program.sources.slice(span), LONGEST_CONDITION)
    }
}
