//! The state of a reduction written as the term that it stands for, without annotations.

use super::machine::{Focus, Layer, Machine};
use super::store::{Environment, Value};
use super::term::{BinderKind, TermId, TermKind};

/// Substitution can double a term at each step, so only this many of its parts are written.
const MOST_PARTS: usize = 300;
/// The number of layers of the context that are written around the redex.
const MOST_LAYERS: usize = 24;

/// How tightly a term holds together, or has to where it stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Open,
    Sum,
    Application,
    Atom,
}

struct Written {
    text: String,
    level: Level,
}

impl Written {
    fn new(text: String, level: Level) -> Written {
        Written { text, level }
    }

    fn atom(text: impl ToString) -> Written {
        Written::new(text.to_string(), Level::Atom)
    }

    /// The text, in parentheses if its place needs something tighter.
    fn at(self, level: Level) -> String {
        if self.level < level {
            format!("({})", self.text)
        } else {
            self.text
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
        self.writer().value(value).text
    }

    pub fn show_redex(&self) -> String {
        self.writer().focus().text
    }

    /// The whole term, with its redex in square brackets.
    pub fn show_term(&self) -> String {
        let mut writer = self.writer();
        let focus = writer.focus();
        if let Focus::Value(_) = self.focus {
            return focus.text;
        }
        let mut term = Written::atom(format!("[{}]", focus.text));
        for &layer in self.context.iter().rev().take(MOST_LAYERS) {
            term = writer.fill(layer, term);
        }
        if self.context.len() > MOST_LAYERS {
            format!("… {} …", term.at(Level::Atom))
        } else {
            term.text
        }
    }
}

impl Writer<'_> {
    fn focus(&mut self) -> Written {
        let tree = &*self.machine.tree;
        match self.machine.focus {
            Focus::Value(value) => self.value(value),
            Focus::Unfolding(_, function, environment) => self.term(function, environment),
            Focus::FreeName(term) => self.term(term, None),
            Focus::Redex(layer, last) => {
                let hole = if let TermKind::Apply(_, argument) = tree.terms[layer.term].kind {
                    self.value_of(argument, last)
                } else {
                    self.value(last)
                };
                self.fill(layer, hole)
            }
        }
    }

    fn fill(&mut self, layer: Layer, hole: Written) -> Written {
        match self.machine.tree.terms[layer.term].kind {
            TermKind::If(_, when_zero, otherwise) => {
                let when_zero = self.term(when_zero, layer.environment).text;
                let otherwise = self.term(otherwise, layer.environment).text;
                let text = format!("if {} then {when_zero} else {otherwise}", hole.text);
                Written::new(text, Level::Open)
            }
            TermKind::Sum(left, right) => {
                let [left, right] = self.operands(layer, [left, right], hole);
                let text = format!("{} + {}", left.at(Level::Sum), right.at(Level::Application));
                Written::new(text, Level::Sum)
            }
            TermKind::Apply(left, right) => {
                let [left, right] = self.operands(layer, [left, right], hole);
                let text = format!("{} {}", left.at(Level::Application), right.at(Level::Atom));
                Written::new(text, Level::Application)
            }
            TermKind::Let(binder, _, body) => {
                let name = &self.machine.tree.binders[binder].name.text;
                let body = self.term(body, layer.environment).text;
                Written::new(format!("let {name} = {} in {body}", hole.text), Level::Open)
            }
            TermKind::Integer(_)
            | TermKind::Variable(..)
            | TermKind::Lambda(..)
            | TermKind::Mu(..)
            | TermKind::Reannotated(_)
            | TermKind::Missing => hole,
        }
    }

    /// The two parts of a sum or an application, one of which is the hole.
    fn operands(&mut self, layer: Layer, parts: [TermId; 2], hole: Written) -> [Written; 2] {
        match layer.first {
            Some(value) => [self.value_of(parts[0], value), hole],
            None => [hole, self.term(parts[1], layer.environment)],
        }
    }

    fn value(&mut self, value: Value) -> Written {
        match value {
            Value::Integer(number @ ..0) => Written::new(number.to_string(), Level::Application),
            Value::Integer(number) => Written::atom(number),
            Value::Closure(term, environment) => self.term(term, environment),
        }
    }

    /// The value that `source` had. A recursive name is left for its `μ`, or each call would repeat
    /// the definition.
    fn value_of(&mut self, source: TermId, value: Value) -> Written {
        let tree = &*self.machine.tree;
        if let TermKind::Variable(binder) = tree.terms[tree.bare(source)].kind
            && tree.binders[binder].kind == BinderKind::Recursive
            && matches!(value, Value::Closure(..))
        {
            return Written::atom(&tree.binders[binder].name.text);
        }
        self.value(value)
    }

    fn term(&mut self, term: TermId, environment: Environment) -> Written {
        let Some(room) = self.room.checked_sub(1) else {
            return Written::atom('…');
        };
        self.room = room;
        let Machine { tree, store, .. } = self.machine;
        match tree.terms[term].kind {
            TermKind::Integer(number) => self.value(Value::Integer(number)),
            TermKind::Variable(binder) => match store.find(environment, binder) {
                Some(value) => self.value_of(term, value),
                None => Written::atom(&tree.binders[binder].name.text),
            },
            TermKind::Missing => Written::atom('?'),
            TermKind::Reannotated(inner) => self.term(inner, environment),
            TermKind::Lambda(binder, body) | TermKind::Mu(binder, body) => {
                let binder = &tree.binders[binder];
                let sign = if binder.kind == BinderKind::Recursive {
                    'μ'
                } else {
                    'λ'
                };
                let body = self.term(body, environment).text;
                Written::new(format!("{sign}{}. {body}", binder.name.text), Level::Open)
            }
            TermKind::Sum(first, _)
            | TermKind::If(first, ..)
            | TermKind::Apply(first, _)
            | TermKind::Let(_, first, _) => {
                let first = self.term(first, environment);
                let layer = Layer {
                    term,
                    environment,
                    first: None,
                };
                self.fill(layer, first)
            }
        }
    }
}
