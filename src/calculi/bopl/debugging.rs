//! A run as the debugger sees it. Slot 0 of a frame is `self`, and each object is a cell.

use std::sync::Arc;

use super::compile::Operation;
use super::heap::Word;
use super::machine::{Activation, Machine};
use super::{check, parser};
use crate::debugger::{
    CellId, Execution, Frame, Place, RecordShape, Root, Status, Trace, Value, Variable,
    VariableKind,
};
use crate::runtime::Limits;
use crate::syntax::ast::Mode;
use crate::text::{FileId, SourceFile, Sources, Span, Text};

impl Machine {
    fn activation(&self, frame: usize) -> Activation {
        self.callers.get(frame).copied().unwrap_or(self.current)
    }

    /// The receiver and the variables of a frame.
    fn slots(&self, frame: usize) -> &[Word] {
        let Activation { base, method, .. } = self.activation(frame);
        &self.stack[base..=base + self.code.routine(method).variables.len()]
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
        match &self.error {
            Some(error) => Status::Failed(error),
            None if self.is_finished => Status::Finished,
            None => Status::Running,
        }
    }

    fn ticks(&self) -> u64 {
        self.ticks
    }

    fn step(&mut self) {
        self.tick(None);
    }

    fn trace_step(&mut self, trace: &mut Trace) {
        self.tick(Some(trace));
    }

    fn footprint(&self) -> usize {
        size_of::<Machine>() + self.bytes()
    }

    fn depth(&self) -> usize {
        self.callers.len() + 1
    }

    fn location(&self) -> Span {
        self.site().step
    }

    fn frame(&self, frame: usize) -> Frame {
        let Activation { id, method, pc, .. } = self.activation(frame);
        Frame {
            id,
            name: self.code.routine(method).name.clone(),
            at: self.code.sites[pc].step,
        }
    }

    fn variables(&self, frame: usize) -> Vec<Variable> {
        let classes = &self.code.classes;
        let method = self.activation(frame).method;
        let parameters = method.map_or(0, |method| classes.method(method).parameters.len());
        let variable = |slot: usize, name: &str, ty: &str| {
            let kind = if slot <= parameters {
                VariableKind::Parameter(Mode::In)
            } else {
                VariableKind::Local
            };
            Variable {
                ty: ty.to_owned(),
                ..Variable::new(name, kind, Place::variable(frame, slot))
            }
        };
        let mut variables = Vec::new();
        if let Some(method) = method {
            variables.push(variable(0, "self", &classes.all[method.class].name));
        }
        for (index, declared) in self.code.routine(method).variables.iter().enumerate() {
            let ty = classes.show(declared.ty);
            variables.push(variable(index + 1, &declared.name.text, ty));
        }
        variables
    }

    fn value(&self, place: &Place) -> Value {
        let classes = &self.code.classes;
        let word = match (place.root, place.path.as_slice()) {
            (Root::Variable { frame, slot }, []) if frame < self.depth() => {
                self.slots(frame).get(slot)
            }
            (Root::Cell(id), [field]) => self
                .heap
                .objects
                .get(&id)
                .and_then(|object| object.fields.get(*field)),
            (Root::Cell(id), []) => {
                let Some(object) = self.heap.objects.get(&id) else {
                    return Value::Gone;
                };
                let fields = classes
                    .layout(object.class)
                    .map(|field| field.name.text.clone())
                    .collect();
                return Value::Record(Arc::new(RecordShape {
                    name: classes.all[object.class].name.clone(),
                    fields,
                }));
            }
            _ => None,
        };
        match word {
            Some(&Word::Int(number)) => Value::Number(number.to_string(), number as f64),
            Some(Word::Bool(truth)) => Value::Text(truth.to_string()),
            Some(Word::Nil) => Value::Null("nil"),
            Some(&Word::Object(id)) => Value::Pointer(id),
            None => Value::Gone,
        }
    }

    fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }

    fn step_spans(&self) -> Vec<Span> {
        self.code
            .sites
            .iter()
            .filter(|site| matches!(site.operation, Operation::Step))
            .map(|site| site.step)
            .collect()
    }

    fn live_cells(&self) -> usize {
        self.heap.objects.len()
    }

    fn own_cells(&self) -> Vec<CellId> {
        let mut cells: Vec<CellId> = self.heap.objects.keys().copied().collect();
        cells.sort_unstable();
        cells
    }

    /// The expression runs in a copy, since the methods that it calls may write to fields.
    fn evaluate(&mut self, frame: usize, expression: &str, fuel: u64) -> Result<String, Text> {
        let source = SourceFile::new(FileId::PROBE, "", expression);
        let asked = self.activation(frame);
        let (parsed, mut findings) = parser::parse_expression(&source);
        let variables = &self.code.routine(asked.method).variables;
        let classes = &self.code.classes;
        let typed = parsed.map(|expr| {
            check::watch(
                &source,
                &expr,
                classes,
                asked.method,
                variables,
                &mut findings,
            )
        });
        let (Some(typed), []) = (typed, findings.diagnostics.as_slice()) else {
            return Err(findings.diagnostics.swap_remove(0).message);
        };
        let mut copy = self.clone();
        copy.sources.insert(source);
        copy.limits = Limits {
            steps: Some(fuel),
            ..self.limits
        };
        copy.ticks = 0;
        copy.is_finished = false;
        copy.error = None;
        let pc = Arc::make_mut(&mut copy.code).add_watch(&typed);
        copy.current = Activation { pc, ..asked };
        copy.reach_step(None);
        while copy.status().is_running() {
            copy.step();
        }
        if let Some(error) = copy.error {
            return Err(error.message);
        }
        let value = copy.stack.last().map(|&word| copy.show(word));
        Ok(value.unwrap_or_default())
    }
}
