//! Arrays defined by an expression of their indices (section 8).

use super::compatibility::Position;
use super::scope::{Role, ScopeKind};
use super::{Checker, Value};
use crate::calculi::predicate::ast::{Aggregate, Case, Expr, ExprKind, Operator, Parameter};
use crate::calculi::predicate::universe::{Shape, Term, Type};
use crate::diagnostic::Code;
use crate::text;
use crate::text::Span;

impl<'a> Checker<'a> {
    /// Checks `for (var i) e`. An index without a type takes that of the array expected.
    pub fn comprehension(
        &mut self,
        indices: &'a [Parameter],
        cases: &'a [Case<Expr>],
        expected: Option<Type>,
        span: Span,
    ) -> Value {
        let ty = self.scoped(ScopeKind::Header, |checker| {
            let mut variables: Vec<Value> = Vec::new();
            let mut element = expected;
            for parameter in indices {
                let offered = element.and_then(|ty| checker.indexing(ty));
                let index = offered.map(|(index, _)| index);
                let previous = variables.last().map(|variable| variable.ty);
                variables.push(checker.index_variable(parameter, index, previous));
                element = offered.map(|(_, element)| element);
            }
            let values = checker.case_values(&variables, cases, element);
            let mut ty = element.unwrap_or_else(|| checker.common(&values, span));
            for variable in variables.iter().rev() {
                ty = checker.universe.ty(Shape::Array {
                    element: ty,
                    index: variable.ty,
                });
            }
            ty
        });
        self.opaque(ty, span)
    }

    /// Declares an index, given the index type of the array expected and that of the index before.
    fn index_variable(
        &mut self,
        parameter: &'a Parameter,
        offered: Option<Type>,
        previous: Option<Type>,
    ) -> Value {
        let name = &parameter.name;
        let mut ty = match &parameter.ty {
            Some(written) if !written.is_var() => self.ty(written),
            _ => offered
                .or(previous)
                .unwrap_or_else(|| self.missing_type(name)),
        };
        // `for (nat i)` fills an array indexed by `1..n`: the variable need only hold every index.
        if let Some(index) = offered
            && index != Type::UNKNOWN
            && !self.universe.is_subtype(ty)
        {
            let any = self.opaque(index, name.span);
            self.coerce(any, ty, Position::Index);
            ty = index;
        }
        let symbol = self.declare_variable(name, ty, Role::Variable);
        Value {
            ty,
            term: self.universe.variable(symbol),
            span: name.span,
        }
    }

    fn case_values(
        &mut self,
        indices: &[Value],
        cases: &'a [Case<Expr>],
        element: Option<Type>,
    ) -> Vec<Value> {
        let mut values = Vec::new();
        let mut none_so_far = Term::TRUE;
        for (position, case) in cases.iter().enumerate() {
            let tests: Vec<Term> = case
                .patterns
                .iter()
                .map(|pattern| self.index_test(indices, pattern))
                .collect();
            let fact = self.case_fact(position, &tests, &mut none_so_far);
            values.push(self.assuming(fact, |checker| match element {
                Some(element) => checker.check(&case.body, element, Position::Element),
                None => checker.infer(&case.body, None),
            }));
        }
        values
    }

    /// The test that a `case` stands for. With several indices, it lists a label for each.
    fn index_test(&mut self, indices: &[Value], pattern: &'a Expr) -> Term {
        let labels: Vec<&Expr> = if indices.len() > 1
            && let ExprKind::Aggregate(Aggregate::Struct, elements) = &pattern.kind
        {
            elements.iter().map(|element| &element.value).collect()
        } else {
            vec![pattern]
        };
        if labels.len() != indices.len() {
            let count = indices.len();
            let message = text!(
                "this case needs {count} labels, one for each index",
                "este caso necesita {count} etiquetas, una por índice"
            );
            self.error(Code::ArgumentCount, pattern.span, message);
        }
        let mut all = Term::TRUE;
        for (&index, label) in indices.iter().zip(labels) {
            let test = self.label_test(index, label);
            all = self.universe.binary(Operator::And, all, test);
        }
        all
    }
}
