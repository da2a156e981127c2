//! A reduction as the debugger sees it.

use smol_str::{SmolStr, format_smolstr};

use super::machine::{Focus, Machine};
use super::store::{Binding, Value};
use super::term::TermKind;
use crate::debugger::{
    self, Execution, Frame, Place, Root, Status, Trace, Variable, VariableKind, Write,
};
use crate::syntax::ast::Mode;
use crate::text::Sources;

/// The outermost frame holds the whole term and its redex, under names that no program can bind.
const TERM: (usize, &str) = (0, "Γ[e]");
const REDEX: (usize, &str) = (1, "[e]");
const LONGEST_RESULT: usize = 60;

impl Machine {
    /// The names in scope in a frame, innermost first. The position of each is its slot.
    fn scope(&self, frame: usize) -> impl Iterator<Item = &Binding> {
        let call = frame.checked_sub(1).and_then(|call| self.calls.get(call));
        self.store.chain(call.and_then(|call| call.environment))
    }
}

impl Execution for Machine {
    fn fork(&self) -> Box<dyn Execution> {
        Box::new(self.clone())
    }

    fn sources(&self) -> &Sources {
        &self.sources
    }

    fn status(&self) -> Status<'_> {
        match (&self.error, self.focus) {
            (Some(error), _) => Status::Failed(error),
            (None, Focus::Value(_)) => Status::Finished,
            (None, _) => Status::Running,
        }
    }

    fn ticks(&self) -> u64 {
        self.ticks
    }

    fn step(&mut self) {
        self.reduce(&mut |_, _, _| {});
    }

    fn trace_step(&mut self, trace: &mut Trace) {
        self.reduce(&mut |machine, id, value| {
            if trace.wants_results {
                trace.results.push((
                    id,
                    debugger::shorten(&machine.show_value(value), LONGEST_RESULT),
                ));
            }
        });
        if self.calls.last().is_some_and(|call| call.id == self.ticks) {
            trace.writes.push(Write {
                place: Place::variable(self.calls.len(), 0),
                depth: self.depth(),
            });
        }
    }

    fn footprint(&self) -> usize {
        size_of::<Machine>() + self.bytes()
    }

    fn depth(&self) -> usize {
        self.calls.len() + 1
    }

    fn frame(&self, frame: usize) -> Frame {
        let at = self.calls.get(frame).map_or_else(
            || self.redex_span(),
            |inner| self.tree.terms[inner.origin].span,
        );
        let Some(call) = frame.checked_sub(1).and_then(|call| self.calls.get(call)) else {
            return Frame {
                id: 0,
                name: SmolStr::new_static("main"),
                at,
            };
        };
        let name = match self.tree.terms[call.function].kind {
            TermKind::Mu(binder, _) => self.tree.binders[binder].name.text.clone(),
            TermKind::Lambda(binder, _) => {
                format_smolstr!("λ{}", self.tree.binders[binder].name.text)
            }
            _ => SmolStr::default(),
        };
        Frame {
            id: call.id,
            name,
            at,
        }
    }

    fn variables(&self, frame: usize) -> Vec<Variable> {
        let mut named: Vec<Variable> = Vec::new();
        for (slot, binding) in self.scope(frame).enumerate() {
            let binder = &self.tree.binders[binding.binder];
            let is_parameter = slot == 0 && !binder.is_recursive;
            let kind = if is_parameter {
                VariableKind::Parameter(Mode::In)
            } else {
                VariableKind::Local
            };
            if named.iter().all(|inner| inner.name != binder.name.text) {
                named.push(Variable::new(
                    binder.name.text.clone(),
                    kind,
                    Place::variable(frame, slot),
                ));
            }
        }
        let whole =
            |(slot, name)| Variable::new(name, VariableKind::Local, Place::variable(0, slot));
        let redex = (!matches!(self.focus, Focus::Value(_))).then(|| whole(REDEX));
        [whole(TERM)]
            .into_iter()
            .chain(redex)
            .chain(named.into_iter().rev())
            .collect()
    }

    fn value(&self, place: &Place) -> debugger::Value {
        let (Root::Variable { frame, slot }, []) = (place.root, place.path.as_slice()) else {
            return debugger::Value::Gone;
        };
        match self.scope(frame).nth(slot).map(|binding| binding.value) {
            Some(Value::Integer(number)) => {
                debugger::Value::Number(number.to_string(), number as f64)
            }
            Some(closure) => debugger::Value::Text(self.show_value(closure)),
            None if (frame, slot) == (0, TERM.0) => debugger::Value::Text(self.show_term()),
            None if (frame, slot) == (0, REDEX.0) => debugger::Value::Text(self.show_redex()),
            None => debugger::Value::Gone,
        }
    }

    fn result(&self) -> Vec<String> {
        match self.focus {
            Focus::Value(Value::Integer(number)) => vec![format!("{number} : {}", self.ty)],
            Focus::Value(Value::Closure(..)) => vec![format!("<fun> : {}", self.ty)],
            _ => Vec::new(),
        }
    }
}
