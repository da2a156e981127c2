//! Statements (sections 6.5 to 6.9), and what each lets the solver know.

use super::compatibility::Position;
use super::scope::{Entity, Space};
use super::{Checker, Value};
use crate::calculi::predicate::ast::{
    Aggregate, Case, DeclarationKind, Expr, ExprKind, Operator, Statement, StatementKind,
};
use crate::calculi::predicate::universe::{Shape, Term, Type};
use crate::calculi::reading::{Name, argument_count};
use crate::diagnostic::Code;
use crate::text;
use crate::text::Span;

/// The solver is told which case holds only among the first few.
const MAX_TRACKED_CASES: usize = 16;

/// Whether control never goes on to the next statement.
fn leaves(statement: &Statement) -> bool {
    match &statement.kind {
        StatementKind::Jump(_) | StatementKind::Break => true,
        StatementKind::Block(all) | StatementKind::Group(all) => all.last().is_some_and(leaves),
        _ => false,
    }
}

impl<'a> Checker<'a> {
    pub fn statement(&mut self, statement: &'a Statement) {
        self.construct(statement.span, |c| {
            match &statement.kind {
                // `{ f(: int a) || g(: int b) }` declares for what follows it.
                StatementKind::Block(all)
                    if matches!(
                        all.as_slice(),
                        [Statement {
                            kind: StatementKind::Group(_),
                            ..
                        }]
                    ) =>
                {
                    c.statement(&all[0])
                }
                StatementKind::Block(all) => {
                    c.block(Term::TRUE, |c| all.iter().for_each(|it| c.statement(it)))
                }
                StatementKind::Group(all) => all.iter().for_each(|it| c.statement(it)),
                StatementKind::Declaration(declaration) => match &declaration.kind {
                    DeclarationKind::Variables(variables) => c.declare_locals(variables),
                    _ => c.declare_and_check(std::slice::from_ref(declaration)),
                },
                StatementKind::Labelled(_, inner) => {
                    c.forget_the_path();
                    c.statement(inner);
                }
                StatementKind::Jump(label) => c.jump(label),
                StatementKind::Break => {}
                StatementKind::Assign(places, values) => {
                    return c.assign(places, values, statement.span);
                }
                StatementKind::Call(call, handlers) => return c.call_statement(call, handlers),
                StatementKind::If(test, first, second) => {
                    return c.branch(test, first, second.as_deref());
                }
                StatementKind::Loop {
                    start,
                    condition,
                    step,
                    body,
                } => c.block(Term::TRUE, |c| {
                    start.iter().for_each(|it| c.statement(it));
                    let bound = step.as_ref().and_then(|step| c.counter_bound(step, body));
                    c.forget(&statement.assigned());
                    c.forget_where(Self::is_volatile);
                    bound.into_iter().for_each(|it| c.learn(it));
                    let test = condition.as_ref().map_or(Term::TRUE, |it| c.condition(it));
                    c.block(test, |c| {
                        [body]
                            .into_iter()
                            .chain(step)
                            .for_each(|it| c.statement(it))
                    });
                }),
                StatementKind::Switch(subject, cases) => return c.switch(subject, cases),
            }
            "§9"
        });
    }

    fn block(&mut self, fact: Term, check: impl FnOnce(&mut Self)) {
        self.assuming(fact, |c| {
            c.scoped(false, |c| {
                check(c);
                c.settle_implicit_types(c.scope);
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
        let negation = self.u.not(test);
        self.block(test, |c| c.statement(first));
        match second {
            Some(second) => self.block(negation, |c| c.statement(second)),
            None if leaves(first) => self.learn(negation),
            None => {}
        }
        "§6.5"
    }

    pub fn place(&mut self, expr: &'a Expr) -> Value {
        let value = self.infer(expr, None);
        let meanings = expr
            .root()
            .map(|name| self.lookup(&name.text, Space::Value));
        let variable = meanings.iter().flatten().find_map(|it| {
            if let Entity::Variable(symbol, ..) = it.entity {
                Some(symbol)
            } else {
                None
            }
        });
        match variable {
            Some(symbol) => self.u[symbol].definition = None,
            None if value.ty == Type::UNKNOWN
                || (self.path(expr, Space::Value).is_some()
                    && matches!(expr.kind, ExprKind::Field(..))) => {}
            None => {
                let code = self.code(expr.span);
                self.error(
                    Code::NotAssignable,
                    expr.span,
                    text!(
                        "`{code}` is not a variable, so it cannot be assigned",
                        "`{code}` no es una variable, así que no se le puede asignar"
                    ),
                );
                return self.unknown(expr.span);
            }
        }
        value
    }

    fn assign(&mut self, places: &'a [Expr], values: &'a [Expr], span: Span) -> &'static str {
        let mut given = Vec::new();
        if places.len() == values.len() {
            for (place, value) in places.iter().zip(values) {
                let place = match place.kind {
                    ExprKind::Hole => self.opaque(Type::MAX, place.span),
                    _ => self.place(place),
                };
                given.push((
                    place.term,
                    self.check(value, place.ty, Position::Place(place.span))
                        .term,
                ));
            }
        } else {
            let (wanted, given) = (places.len(), values.len());
            let message = text!(
                "the two sides differ in length: {wanted} on the left, {given} on the right",
                "los dos lados difieren en largo: {wanted} a la izquierda, {given} a la derecha"
            );
            self.error(Code::ArgumentCount, span, message);
        }
        let changed: Vec<&Name> = places.iter().filter_map(Expr::root).collect();
        self.forget(&changed);
        given
            .into_iter()
            .for_each(|(place, value)| self.remember_value(place, value, &changed));
        if matches!(
            values,
            [Expr {
                kind: ExprKind::Aggregate(Aggregate::Struct, _),
                ..
            }]
        ) {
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
        call.branches
            .iter()
            .filter_map(|branch| branch.label.as_ref())
            .for_each(|label| self.jump(label));
        for (_, handler) in handlers {
            self.block(Term::TRUE, |c| c.statement(handler));
        }
        rule
    }

    fn switch(&mut self, subject: &'a Expr, cases: &'a [Case<Statement>]) -> &'static str {
        let mut subject = self.operand(subject, None);
        let is_union = self.u.constructors(subject.ty).is_some();
        if !is_union
            && !matches!(
                *self.u.structure(subject.ty),
                Shape::Number(_) | Shape::Char | Shape::Generic(_) | Shape::Unknown
            )
        {
            let (code, ty) = (self.code(subject.span), self.show(subject.ty));
            let message = text!(
                "`switch` chooses by a number, a character or a union, but `{code}` has type `{ty}`",
                "`switch` elige según un número, un carácter o un `union`, pero `{code}` tiene tipo `{ty}`"
            );
            self.error(Code::TypeMismatch, subject.span, message);
            subject.ty = Type::UNKNOWN;
        }
        let mut none_so_far = Term::TRUE;
        for (index, case) in cases.iter().enumerate() {
            self.block(Term::TRUE, |c| {
                let tests: Vec<Term> = case
                    .patterns
                    .iter()
                    .map(|pattern| c.pattern(subject, pattern))
                    .collect();
                let fact = c.case_fact(index, &tests, &mut none_so_far);
                c.learn(fact);
                c.statement(&case.body);
            });
        }
        "§6.9"
    }

    /// What holds in a case with these tests. `default` has none, and knows that the cases before it failed.
    pub fn case_fact(&mut self, position: usize, tests: &[Term], none_so_far: &mut Term) -> Term {
        let Some((&first, others)) = tests.split_first() else {
            return *none_so_far;
        };
        if position.max(tests.len()) >= MAX_TRACKED_CASES {
            return self.u.not(Term::FALSE);
        }
        let matched = others
            .iter()
            .fold(first, |a, &b| self.u.binary(Operator::Or, a, b));
        let missed = self.u.not(matched);
        *none_so_far = self.u.binary(Operator::And, *none_so_far, missed);
        matched
    }

    /// Declares the variables of a pattern, and gives the test that it stands for.
    fn pattern(&mut self, subject: Value, pattern: &'a Expr) -> Term {
        let is_union = self.u.constructors(subject.ty).is_some() || subject.ty == Type::UNKNOWN;
        let (callee, binders) = match &pattern.kind {
            ExprKind::Call(call) => (&call.callee, Some(call.arguments.as_slice())),
            _ => (pattern, None),
        };
        if let Some((name, _)) = self.path(callee, Space::Value).filter(|_| is_union) {
            self.constructor_pattern(subject.ty, name, binders);
            return self.is_built_by(subject, &name.text);
        }
        self.label_test(subject, pattern)
    }

    /// That `subject` is a value, or lies in a range.
    pub fn label_test(&mut self, subject: Value, pattern: &'a Expr) -> Term {
        let label = self.element(pattern, None);
        self.agree(subject, label, label.span);
        match self.denotes_type(pattern) {
            true => self.u.membership(label.ty, subject.term),
            false => self.u.binary(Operator::Equal, subject.term, label.term),
        }
    }

    fn constructor_pattern(&mut self, union: Type, name: &Name, binders: Option<&'a [Expr]>) {
        let mut fields = self.constructor_fields(union, name);
        let Some(binders) = binders else { return };
        if let Some(wrong) = fields.take_if(|fields| fields.len() != binders.len()) {
            self.report(argument_count(
                name.span,
                &name.text,
                wrong.len(),
                binders.len(),
            ));
        }
        for (position, binder) in binders.iter().enumerate() {
            let offered = fields
                .as_ref()
                .map_or(Type::UNKNOWN, |fields| fields[position].1);
            let variable = match &binder.kind {
                ExprKind::Hole => continue,
                ExprKind::Name(name) => self.declare_from(None, name, offered, binder.span),
                ExprKind::Declare(written, name) => {
                    self.declare_from(Some(written), name, offered, binder.span)
                }
                _ => {
                    let message = text!(
                        "a pattern names each field, as in `cons(h, t)`",
                        "un patrón nombra cada campo, como en `cons(h, t)`"
                    );
                    self.error(Code::Syntax, binder.span, message);
                    continue;
                }
            };
            let field = self.opaque(offered, binder.span);
            self.coerce(field, variable.ty, Position::Place(binder.span));
        }
    }
}
