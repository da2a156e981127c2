//! Arrays defined by an expression of their indices (section 8).

use super::compatibility::Position;
use super::scope::Role;
use super::{Checker, Value};
use crate::calculi::predicate::ast::{
    Aggregate, Case, Expr, ExprKind, Operator, Parameter, TypeTerm,
};
use crate::calculi::predicate::universe::{Node, Shape, Term, Type};
use crate::diagnostic::Code;
use crate::text;
use crate::text::Span;

impl<'a> Checker<'a> {
    /// `for (var i) e`. An index without a type takes that of the array expected.
    pub fn comprehension(
        &mut self,
        indices: &'a [Parameter],
        cases: &'a [Case<Expr>],
        expected: Option<Type>,
        span: Span,
    ) -> Value {
        let (variables, element) = self.scoped(true, |c| {
            let (mut variables, mut element) = (Vec::<Value>::new(), expected);
            for Parameter { ty, name, .. } in indices {
                let offered = element.and_then(|ty| c.indexing(ty));
                let written = ty
                    .as_ref()
                    .filter(|ty| !matches!(ty.kind, ExprKind::Type(TypeTerm::Var)))
                    .map(|ty| c.ty(ty));
                let own = written
                    .or(offered.map(|(index, _)| index))
                    .or(variables.last().map(|it| it.ty))
                    .unwrap_or_else(|| c.missing_type(name));
                // `for (nat i)` fills an array indexed by `1..n`: the variable need only hold every index.
                let index = match offered {
                    Some((index, _)) if index != Type::UNKNOWN && c.u.layers(own).1.is_empty() => {
                        let any = c.opaque(index, name.span);
                        c.coerce(any, own, Position::Index);
                        index
                    }
                    _ => own,
                };
                let symbol = c.declare_variable(name, index, Role::Variable);
                variables.push(Value {
                    ty: index,
                    term: c.u.term(Node::Variable(symbol)),
                    span: name.span,
                });
                element = offered.map(|(_, element)| element);
            }
            let (mut values, mut none_so_far) = (Vec::new(), Term::TRUE);
            for (position, case) in cases.iter().enumerate() {
                let tests: Vec<Term> = case
                    .patterns
                    .iter()
                    .map(|pattern| c.index_test(&variables, pattern))
                    .collect();
                let fact = c.case_fact(position, &tests, &mut none_so_far);
                values.push(c.assuming(fact, |c| match element {
                    Some(element) => c.check(&case.body, element, Position::Element),
                    None => c.infer(&case.body, None),
                }));
            }
            (
                variables,
                element.unwrap_or_else(|| c.common(&values, span)),
            )
        });
        let ty = variables
            .into_iter()
            .map(|it| it.ty)
            .rfold(element, |element, index| {
                self.u.ty(Shape::Array { element, index })
            });
        self.opaque(ty, span)
    }

    /// The test that a `case` stands for. With several indices, it lists a label for each.
    fn index_test(&mut self, indices: &[Value], pattern: &'a Expr) -> Term {
        let labels: Vec<&Expr> = match &pattern.kind {
            ExprKind::Aggregate(Aggregate::Struct, all) if indices.len() > 1 => {
                all.iter().map(|it| &it.value).collect()
            }
            _ => vec![pattern],
        };
        if labels.len() != indices.len() {
            let count = indices.len();
            let message = text!(
                "this case needs {count} labels, one for each index",
                "este caso necesita {count} etiquetas, una por índice"
            );
            self.error(Code::ArgumentCount, pattern.span, message);
        }
        indices
            .iter()
            .zip(labels)
            .fold(Term::TRUE, |all, (&index, label)| {
                let test = self.label_test(index, label);
                self.u.binary(Operator::And, all, test)
            })
    }
}
