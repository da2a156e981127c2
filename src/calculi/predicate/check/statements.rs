//! Statements (sections 6.5 to 6.8), and the facts that each gives to the solver.

use super::compatibility::Position;
use super::scope::{Binding, ScopeKind, Space};
use super::{Checker, Value};
use crate::calculi::predicate::ast::{
    Aggregate, DeclarationKind, Expr, ExprKind, Statement, StatementKind,
};
use crate::calculi::predicate::universe::{Symbol, Term, Type};
use crate::calculi::reading::Name;
use crate::diagnostic::Code;
use crate::text;
use crate::text::Span;

impl<'a> Checker<'a> {
    pub fn statement(&mut self, statement: &'a Statement) {
        self.construct(statement.span, |checker| checker.statement_rule(statement));
    }

    fn statements(&mut self, statements: &'a [Statement]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    /// Checks a statement, and gives the section that constrains it.
    fn statement_rule(&mut self, statement: &'a Statement) -> &'static str {
        match &statement.kind {
            // `{ f(: int a) || g(: int b) }` declares for what follows it.
            StatementKind::Block(all)
                if let [only] = all.as_slice()
                    && matches!(only.kind, StatementKind::Group(_)) =>
            {
                self.statement(only)
            }
            StatementKind::Block(all) => self.block(Term::TRUE, |checker| checker.statements(all)),
            StatementKind::Group(all) => self.statements(all),
            StatementKind::Declaration(declaration) => {
                if let DeclarationKind::Variables(variables) = &declaration.kind {
                    self.declare_locals(variables);
                } else {
                    self.declare_and_check(std::slice::from_ref(declaration));
                }
            }
            StatementKind::Labelled(_, inner) => {
                self.forget_the_path();
                self.statement(inner);
            }
            StatementKind::Jump(label) => self.jump(label),
            StatementKind::Break => {}
            StatementKind::Assign(places, values) => {
                return self.assign(places, values, statement.span);
            }
            StatementKind::Call(call, handlers) => return self.call_statement(call, handlers),
            StatementKind::If(test, first, second) => {
                return self.branch(test, first, second.as_deref());
            }
            StatementKind::Loop {
                start,
                condition,
                step,
                body,
            } => self.block(Term::TRUE, |checker| {
                if let Some(start) = start {
                    checker.statement(start);
                }
                checker.turns(statement, condition.as_ref(), step.as_deref(), body);
            }),
            StatementKind::Switch(subject, cases) => return self.switch(subject, cases),
        }
        "§9"
    }

    /// Checks the parts of a loop that repeat, knowing only the facts that no turn can change.
    fn turns(
        &mut self,
        whole: &Statement,
        condition: Option<&'a Expr>,
        step: Option<&'a Statement>,
        body: &'a Statement,
    ) {
        let bound = step.and_then(|step| self.counter_bound(step, body));
        self.forget(&self.changed_by(whole.assigned()));
        self.forget_where(Self::is_volatile);
        if let Some(bound) = bound {
            self.learn(bound);
        }
        let test = condition.map_or(Term::TRUE, |condition| self.condition(condition));
        self.block(test, |checker| {
            checker.statement(body);
            if let Some(step) = step {
                checker.statement(step);
            }
        });
    }

    /// Checks something in a scope of its own, in which `fact` is known.
    pub fn block(&mut self, fact: Term, check: impl FnOnce(&mut Self)) {
        self.assuming(fact, |checker| {
            checker.scoped(ScopeKind::Block, |checker| {
                check(checker);
                checker.settle_implicit_types(checker.scope);
            });
        });
    }

    fn jump(&mut self, label: &Name) {
        if !self.context.labels.contains(&label.text) {
            self.undefined_label(label);
        }
    }

    fn branch(
        &mut self,
        test: &'a Expr,
        first: &'a Statement,
        second: Option<&'a Statement>,
    ) -> &'static str {
        let test = self.condition(test);
        let negation = self.universe.not(test);
        self.block(test, |checker| checker.statement(first));
        match second {
            Some(second) => self.block(negation, |checker| checker.statement(second)),
            None if first.leaves() => self.learn(negation),
            None => {}
        }
        "§6.5"
    }

    /// Checks the target of an assignment or of a result.
    pub fn place(&mut self, expr: &'a Expr) -> Value {
        let value = self.infer(expr, None);
        if let Some(symbol) = self.variable_of(expr) {
            self.universe[symbol].definition = None;
            return value;
        }
        if value.ty == Type::UNKNOWN {
            return value;
        }
        let code = self.code(expr.span);
        let message = text!(
            "`{code}` is not a variable, so it cannot be assigned",
            "`{code}` no es una variable, así que no se le puede asignar"
        );
        self.error(Code::NotAssignable, expr.span, message);
        self.unknown(expr.span)
    }

    /// The variable that a place is a part of, which may be in a module.
    fn variable_of(&mut self, place: &Expr) -> Option<Symbol> {
        let Some((_, meanings)) = self.path(place, Space::Value) else {
            return self.variable_of(place.whole()?);
        };
        let (symbol, _) = meanings.iter().find_map(Binding::variable)?;
        Some(symbol)
    }

    fn assign(&mut self, places: &'a [Expr], values: &'a [Expr], span: Span) -> &'static str {
        let mut given = Vec::new();
        if places.len() == values.len() {
            for (place, value) in places.iter().zip(values) {
                let place = if matches!(place.kind, ExprKind::Hole) {
                    self.opaque(Type::MAX, place.span)
                } else {
                    self.place(place)
                };
                let value = self.check(value, place.ty, Position::Place(place.span));
                given.push((place.term, value.term));
            }
        } else {
            let wanted = places.len();
            let given = values.len();
            let message = text!(
                "the two sides differ in length: {wanted} on the left, {given} on the right",
                "los dos lados difieren en largo: {wanted} a la izquierda, {given} a la derecha"
            );
            self.error(Code::ArgumentCount, span, message);
        }
        let changed = self.changed_by(places);
        self.forget(&changed);
        for (place, value) in given {
            self.remember_value(place, value, &changed);
        }
        if let [only] = values
            && matches!(only.kind, ExprKind::Aggregate(Aggregate::Struct, _))
        {
            "§6.8"
        } else {
            "§6.6"
        }
    }

    fn call_statement(
        &mut self,
        expr: &'a Expr,
        handlers: &'a [(Name, Statement)],
    ) -> &'static str {
        let ExprKind::Call(call) = &expr.kind else {
            return "§6.1";
        };
        let (rule, _) = self.call(call, None, expr.span, true);
        self.forget_where(Self::is_volatile);
        for branch in &call.branches {
            if let Some(label) = &branch.label {
                self.jump(label);
            }
        }
        for (_, handler) in handlers {
            self.block(Term::TRUE, |checker| checker.statement(handler));
        }
        rule
    }
}
