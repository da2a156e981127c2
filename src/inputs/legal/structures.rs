//! The assumptions about a whole collection, which names or a PRE in prose give away.

use super::assumptions::Finder;
use super::flow::Flow;
use super::names::{self, holds_any};
use super::{Demand, Excuse};
use crate::check::Container;
use crate::inputs::term::{Condition, Term, Unknown};
use crate::inputs::{Parameter, Scalar, Shape};
use crate::syntax::ast::BinaryOp::{Greater, LessEqual};
use crate::text;

impl Finder<'_> {
    /// What the names, or a PRE in prose, say of a collection.
    pub(super) fn keep_structure(&mut self, parameter: &Parameter, flow: &Flow) {
        let Parameter {
            variable,
            name,
            shape,
            ..
        } = parameter;
        let variable = *variable;
        let is_tree = match shape {
            Shape::Container(kind, _) => *kind == Container::Tree,
            Shape::Linked(node) => node.links() == 2,
            Shape::Array(_) | Shape::String | Shape::Abstract(_) => false,
            _ => return,
        };
        let said = format!(
            "{} {} {}",
            self.routine.name,
            self.program.display(self.program[variable].ty),
            self.prose
        );
        // A routine such as `is_search_tree` is about the trees that are not.
        let is_a_test = self.routine.parameters.len() == 1
            && self.routine.result == Some(Shape::Scalar(Scalar::Bool));
        if is_tree && !is_a_test && holds_any(&said, names::SEARCH_TREE) {
            let breach = text!(
                "`{name}` is no search tree",
                "`{name}` no es un árbol de búsqueda"
            );
            self.demand(Demand::SearchTree(variable), None, breach);
        }
        if holds_any(&self.prose, names::SORTED)
            || holds_any(&self.routine.name, names::BINARY_SEARCH)
        {
            let breach = text!("`{name}` is not sorted", "`{name}` no está ordenado");
            self.demand(
                Demand::Sorted(variable),
                Some(format!("is_sorted({name})")),
                breach,
            );
        }
        if holds_any(&self.prose, names::DISTINCT) {
            let breach = text!(
                "`{name}` has a repeated element",
                "`{name}` tiene un elemento repetido"
            );
            self.demand(Demand::Distinct(variable), None, breach);
        }
        if shape.has_own_length() {
            self.keep_an_element(parameter);
        }
        if let [rows, columns] = shape.arrays()[..]
            && let Some((first, last)) = rows.lower.as_ref().zip(rows.upper.as_ref())
            && rows.upper == columns.upper
            && columns.element.scalar().is_some()
        {
            let name = |unknown| match unknown {
                Unknown::Number(bound) => self.program[bound].name.to_string(),
                _ => String::new(),
            };
            let vertices = format!("{}..{}", first.write(&name), last.write(&name));
            self.keep_graph(parameter, &vertices, flow);
        }
    }

    /// A square matrix may hold the costs of a graph's edges. `vertices` is its range.
    fn keep_graph(&mut self, parameter: &Parameter, vertices: &str, flow: &Flow) {
        let Parameter { variable, name, .. } = parameter;
        let routine = format!("{}_", self.routine.name);
        if holds_any(&routine, names::GRAPHS) {
            let precondition = format!("forall i in {vertices} : {name}[i, i] = 0");
            let breach = text!(
                "the diagonal of `{name}` is not 0",
                "la diagonal de `{name}` no es 0"
            );
            self.demand(Demand::ZeroDiagonal(*variable), Some(precondition), breach);
        }
        if holds_any(&routine, names::UNDIRECTED) {
            let precondition =
                format!("forall i in {vertices}, j in {vertices} : {name}[i, j] = {name}[j, i]");
            let breach = text!("`{name}` is not symmetric", "`{name}` no es simétrica");
            self.demand(Demand::Symmetric(*variable), Some(precondition), breach);
        }
        if flow.mentions_infinity {
            self.found
                .stated_demands
                .push(Demand::MayBeInfinite(*variable));
            let element = Term::Unknown(Unknown::Element(*variable));
            let finite = Condition::new(element, LessEqual, Term::Constant(i32::MAX.into()));
            let breach = text!(
                "an element of `{name}` is `inf`",
                "un elemento de `{name}` es `inf`"
            );
            // In a graph `inf` is no oddity: it says that there is no edge.
            let excuse = if holds_any(&routine, names::GRAPHS) {
                Excuse::Nothing
            } else {
                Excuse::Anything
            };
            self.assume(vec![finite], excuse, breach);
            self.reword(format!("forall x in {name} : x < inf"));
        }
    }

    fn keep_an_element(&mut self, parameter: &Parameter) {
        let name = &parameter.name;
        let is_by_name = self.routine.is_named_as_partial() && !self.routine.has_precondition;
        let excuse = match (holds_any(&self.prose, names::NOT_EMPTY), is_by_name) {
            (true, _) => Excuse::Anything,
            (false, true) => Excuse::Absence,
            (false, false) => Excuse::Nothing,
        };
        let length = Term::Unknown(Unknown::Length(parameter.variable));
        let breach = text!("`{name}` is empty", "`{name}` no tiene elementos");
        self.assume(
            vec![Condition::new(length, Greater, Term::Constant(0))],
            excuse,
            breach,
        );
        match parameter.shape {
            Shape::Linked(_) => self.reword(format!("{name} != null")),
            Shape::String => {}
            _ => self.reword(format!("not is_empty({name})")),
        }
    }
}
