//! A reduction as the debugger sees it.

use smol_str::{SmolStr, format_smolstr};

use super::judgement::entailment;
use super::machine::{Call, Focus, Machine};
use super::store::{Binding, Value};
use super::term::BinderKind;
use crate::debugger::{
    self, Execution, Frame, Place, Root, Status, Trace, Variable, VariableKind, Write,
};
use crate::syntax::ast::Mode;
use crate::text::Sources;

/// The outermost frame has no names of its own, so its slots hold the whole term and its redex.
const TERM_SLOT: usize = 0;
const REDEX_SLOT: usize = 1;
const LONGEST_RESULT: usize = 60;

impl Machine {
    /// The call that opened a frame. The outermost frame has none.
    fn call_of(&self, frame: usize) -> Option<&Call> {
        self.calls.get(frame.checked_sub(1)?)
    }

    /// The names in scope in a frame, innermost first. The position of each is its slot.
    fn scope(&self, frame: usize) -> impl Iterator<Item = &Binding> {
        let environment = self.call_of(frame).and_then(|call| call.environment);
        self.store.chain(environment)
    }

    fn frame_name(&self, call: &Call) -> SmolStr {
        let Some(binder) = self.tree.terms[call.function].kind.binder() else {
            return SmolStr::default();
        };
        let binder = &self.tree.binders[binder];
        match binder.kind {
            BinderKind::Parameter => format_smolstr!("λ{}", binder.name.text),
            BinderKind::Defined(_) => format_smolstr!("let {}", binder.name.text),
            BinderKind::Recursive | BinderKind::Free => binder.name.text.clone(),
        }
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
                let result = debugger::shorten(&machine.show_value(value), LONGEST_RESULT);
                trace.results.push((id, result));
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
        let at = match self.calls.get(frame) {
            Some(inner) => self.tree.terms[inner.origin].span,
            None => self.redex_span(),
        };
        match self.call_of(frame) {
            Some(call) => Frame {
                id: call.id,
                name: self.frame_name(call),
                at,
            },
            None => Frame {
                id: 0,
                name: SmolStr::new_static("main"),
                at,
            },
        }
    }

    fn variables(&self, frame: usize) -> Vec<Variable> {
        let mut named: Vec<Variable> = Vec::new();
        for (slot, binding) in self.scope(frame).enumerate() {
            let binder = &self.tree.binders[binding.binder];
            let is_parameter = slot == 0 && binder.kind == BinderKind::Parameter;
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
        let outermost =
            |name, slot| Variable::new(name, VariableKind::Local, Place::variable(0, slot));
        let mut variables = vec![outermost("Γ[e]", TERM_SLOT)];
        if !matches!(self.focus, Focus::Value(_)) {
            variables.push(outermost("[e]", REDEX_SLOT));
        }
        variables.extend(named.into_iter().rev());
        variables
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
            None if frame == 0 && slot == TERM_SLOT => debugger::Value::Text(self.show_term()),
            None if frame == 0 && slot == REDEX_SLOT => debugger::Value::Text(self.show_redex()),
            None => debugger::Value::Gone,
        }
    }

    fn result(&self) -> Vec<String> {
        let claim = match self.focus {
            Focus::Value(Value::Integer(number)) => format!("{number} : {}", self.ty),
            Focus::Value(Value::Closure(..)) => format!("<fun> : {}", self.ty),
            Focus::Redex(..) | Focus::Unfolding(..) | Focus::FreeName(_) => return Vec::new(),
        };
        if self.assumptions.is_empty() {
            vec![claim]
        } else {
            vec![entailment(&self.assumptions, &claim)]
        }
    }
}
