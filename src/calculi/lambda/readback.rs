//! The state of a reduction written as the term that it stands for, without annotations.

use super::machine::{Focus, Layer, Machine};
use super::store::{Environment, Value};
use super::term::{TermId, TermKind};

/// Substitution can double a term at each step, so only this many of its parts are written.
const MOST_PARTS: usize = 300;
/// How much of the context is written around the redex.
const MOST_LAYERS: usize = 24;

/// How tightly a term holds together, or has to where it stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Open,
    Sum,
    Application,
    Atom,
}

struct Written(String, Level);

impl Written {
    fn atom(text: impl ToString) -> Written {
        Written(text.to_string(), Level::Atom)
    }

    fn at(self, level: Level) -> String {
        if self.1 < level {
            format!("({})", self.0)
        } else {
            self.0
        }
    }
}

struct Writer<'m> {
    machine: &'m Machine,
    room: usize,
}

impl Machine {
    fn writer(&self) -> Writer<'_> {
        Writer {
            machine: self,
            room: MOST_PARTS,
        }
    }

    pub fn show_value(&self, value: Value) -> String {
        self.writer().value(value).0
    }

    pub fn show_redex(&self) -> String {
        self.writer().focus().0
    }

    /// The whole term, with its redex in square brackets.
    pub fn show_term(&self) -> String {
        let mut writer = self.writer();
        let focus = writer.focus();
        if let Focus::Value(_) = self.focus {
            return focus.0;
        }
        let near = self.context.iter().rev().take(MOST_LAYERS);
        let term = near.fold(Written::atom(format!("[{}]", focus.0)), |hole, &layer| {
            writer.fill(layer, hole)
        });
        if self.context.len() > MOST_LAYERS {
            format!("… {} …", term.at(Level::Atom))
        } else {
            term.0
        }
    }
}

impl Writer<'_> {
    fn focus(&mut self) -> Written {
        let tree = &*self.machine.tree;
        match self.machine.focus {
            Focus::Value(value) => self.value(value),
            Focus::Unfolding(_, function, environment) => self.term(function, environment),
            Focus::Redex(layer, last) => {
                let hole = match tree.terms[layer.term].kind {
                    TermKind::Apply(_, argument) => self.value_of(argument, last),
                    _ => self.value(last),
                };
                self.fill(layer, hole)
            }
        }
    }

    fn fill(&mut self, layer: Layer, hole: Written) -> Written {
        let kind = &self.machine.tree.terms[layer.term].kind;
        let (left, right) = match (kind, layer.first) {
            (&TermKind::If(_, first, second), _) => {
                let (first, second) = (
                    self.term(first, layer.environment),
                    self.term(second, layer.environment),
                );
                return Written(
                    format!("if {} then {} else {}", hole.0, first.0, second.0),
                    Level::Open,
                );
            }
            (&TermKind::Sum(left, _) | &TermKind::Apply(left, _), Some(value)) => {
                (self.value_of(left, value), hole)
            }
            (&TermKind::Sum(_, right) | &TermKind::Apply(_, right), None) => {
                (hole, self.term(right, layer.environment))
            }
            _ => return hole,
        };
        match kind {
            TermKind::Sum(..) => Written(
                format!("{} + {}", left.at(Level::Sum), right.at(Level::Application)),
                Level::Sum,
            ),
            _ => Written(
                format!("{} {}", left.at(Level::Application), right.at(Level::Atom)),
                Level::Application,
            ),
        }
    }

    fn value(&mut self, value: Value) -> Written {
        match value {
            Value::Integer(number) => Written(
                number.to_string(),
                if number < 0 {
                    Level::Application
                } else {
                    Level::Atom
                },
            ),
            Value::Closure(term, environment) => self.term(term, environment),
        }
    }

    /// The value that `source` had. A recursive name is left for its `μ`, or each call would repeat the definition.
    fn value_of(&mut self, source: TermId, value: Value) -> Written {
        let tree = &*self.machine.tree;
        match (&tree.terms[tree.bare(source)].kind, value) {
            (TermKind::Variable(name, Some(binder)), Value::Closure(..))
                if tree.binders[*binder].is_recursive =>
            {
                Written::atom(&name.text)
            }
            _ => self.value(value),
        }
    }

    fn term(&mut self, term: TermId, environment: Environment) -> Written {
        let Some(room) = self.room.checked_sub(1) else {
            return Written::atom('…');
        };
        self.room = room;
        let Machine { tree, store, .. } = self.machine;
        match tree.terms[term].kind {
            TermKind::Integer(number) => self.value(Value::Integer(number)),
            TermKind::Variable(ref name, binder) => {
                match binder.and_then(|binder| store.find(environment, binder)) {
                    Some(value) => self.value_of(term, value),
                    None => Written::atom(&name.text),
                }
            }
            TermKind::Missing => Written::atom('?'),
            TermKind::Again(inner) => self.term(inner, environment),
            TermKind::Lambda(binder, body) | TermKind::Mu(binder, body) => {
                let binder = &tree.binders[binder];
                let sign = if binder.is_recursive { 'μ' } else { 'λ' };
                Written(
                    format!(
                        "{sign}{}. {}",
                        binder.name.text,
                        self.term(body, environment).0
                    ),
                    Level::Open,
                )
            }
            TermKind::Sum(first, _) | TermKind::If(first, ..) | TermKind::Apply(first, _) => {
                let first = self.term(first, environment);
                self.fill(
                    Layer {
                        term,
                        environment,
                        first: None,
                    },
                    first,
                )
            }
        }
    }
}
