//! The interpreter. A step is one instruction or condition, up to its first call if it makes any.

use std::sync::Arc;

use super::ast::Operator;
use super::classes::{Member, Type};
use super::compile::{Code, Operation, Site};
use super::heap::{Heap, Object, Word};
use crate::calculi::reading::abridge;
use crate::debugger::{CellId, Place, Trace, Write};
use crate::diagnostic::{self, Diagnostic};
use crate::runtime::Limits;
use crate::text;
use crate::text::{SourceFile, Sources, Span};

#[derive(Clone, Copy, Debug)]
pub struct Activation {
    pub id: u64,
    /// The method that is running; none for the main block.
    pub method: Option<Member>,
    /// The position of the receiver on the stack. The variables follow it.
    pub base: usize,
    /// The current operation, which for a caller is the call.
    pub pc: usize,
}

#[derive(Clone)]
pub struct Machine {
    pub sources: Sources,
    pub code: Arc<Code>,
    pub limits: Limits,
    pub stack: Vec<Word>,
    pub callers: Vec<Activation>,
    pub current: Activation,
    pub heap: Heap,
    pub output: String,
    pub ticks: u64,
    calls: u64,
    pub is_finished: bool,
    pub error: Option<Diagnostic>,
}

/// A result that may be a run-time error.
type Fallible<T = ()> = Result<T, Box<Diagnostic>>;

impl Machine {
    pub fn new(source: Arc<SourceFile>, code: Code, limits: Limits) -> Machine {
        let mut sources = Sources::default();
        sources.insert(source);
        let main = code.routine(None);
        let variables = main
            .variables
            .iter()
            .map(|variable| Word::initial(variable.ty));
        let mut machine = Machine {
            sources,
            limits,
            stack: std::iter::once(Word::Nil).chain(variables).collect(),
            callers: Vec::new(),
            current: Activation {
                id: 0,
                method: None,
                base: 0,
                pc: main.entry,
            },
            heap: Heap::default(),
            output: String::new(),
            ticks: 0,
            calls: 0,
            is_finished: false,
            error: None,
            code: Arc::new(code),
        };
        machine.reach_step(None);
        machine
    }

    pub fn site(&self) -> Site {
        self.code.sites[self.current.pc]
    }

    pub fn bytes(&self) -> usize {
        self.heap.bytes + size_of_val(self.stack.as_slice()) + size_of_val(self.callers.as_slice())
    }

    /// A value as `writeln` prints it.
    pub fn show(&self, word: Word) -> String {
        match word {
            Word::Int(value) => value.to_string(),
            Word::Bool(value) => value.to_string(),
            Word::Nil => "nil".to_owned(),
            Word::Object(id) => format!(
                "{}@{id}",
                self.code.classes.all[self.heap.objects[&id].class].name
            ),
        }
    }

    pub fn tick(&mut self, trace: Option<&mut Trace>) {
        if self.limits.steps.is_some_and(|most| self.ticks >= most) {
            self.error = Some(self.limits.out_of_steps(self.site().step).with_help(text!(
                "look for a loop or a recursion that never ends",
                "buscá un ciclo o una recursión que no termina nunca"
            )));
        } else {
            self.current.pc += 1;
            self.reach_step(trace);
        }
        self.ticks += 1;
    }

    /// Runs up to the start of a step, which may be here, or to the end.
    pub fn reach_step(&mut self, mut trace: Option<&mut Trace>) {
        while !self.is_finished && !matches!(self.site().operation, Operation::Step) {
            if let Err(error) = self.execute(trace.as_deref_mut()) {
                self.error = Some(*error);
                return;
            }
        }
    }

    fn pop(&mut self) -> Word {
        self.stack.pop().unwrap_or(Word::Nil)
    }

    fn execute(&mut self, mut trace: Option<&mut Trace>) -> Fallible {
        let Activation { base, pc, .. } = self.current;
        let mut next = pc + 1;
        let mut written = None;
        let mut value = None;
        match self.site().operation {
            Operation::Step => {}
            Operation::Halt => {
                self.is_finished = true;
                next = pc;
            }
            Operation::Push(word) => value = Some(word),
            Operation::Load(slot) => value = Some(self.stack[base + 1 + slot]),
            Operation::Receiver => value = Some(self.stack[base]),
            Operation::Store(slot) => {
                self.stack[base + 1 + slot] = self.pop();
                written = Some(Place::variable(self.callers.len(), 1 + slot));
            }
            Operation::New(class) => {
                self.check_memory()?;
                let layout = self.code.classes.layout(class);
                let fields = layout.map(|field| Word::initial(field.ty)).collect();
                value = Some(self.heap.add(Object { class, fields }));
            }
            Operation::ReadField(position, subject) => {
                let object = self.pop();
                value = Some(self.heap.objects[&self.object(object, subject)?].fields[position]);
            }
            Operation::WriteField(position, subject) => {
                let word = self.pop();
                let object = self.pop();
                let id = self.object(object, subject)?;
                if let Some(object) = self.heap.objects.get_mut(&id) {
                    object.fields[position] = word;
                }
                written = Some(Place::cell(id).part(position));
            }
            Operation::Send(method, subject) => {
                return self.enter(self.late_bound(method, subject)?);
            }
            Operation::SendToSuper(method) => return self.enter(method),
            Operation::Return => {
                let result = self.pop();
                let Some(caller) = self.callers.pop() else {
                    self.is_finished = true;
                    return Ok(());
                };
                if let Some(trace) = &mut trace
                    && trace.wants_results
                {
                    trace.results.push((self.current.id, self.show(result)));
                }
                self.stack.truncate(base);
                self.current = caller;
                next = caller.pc + 1;
                value = Some(result);
            }
            Operation::Binary(operator) => {
                let right = self.pop();
                let left = self.pop();
                value = Some(self.binary(operator, left, right)?);
            }
            Operation::Not => value = Some(Word::Bool(self.pop() == Word::Bool(false))),
            Operation::InstanceOf(ty) => {
                let word = self.pop();
                value = Some(Word::Bool(self.is_instance(word, ty)));
            }
            Operation::ShortCircuit(decisive, target) => {
                if self.stack.last() == Some(&Word::Bool(decisive)) {
                    next = target;
                } else {
                    self.pop();
                }
            }
            Operation::Join => value = Some(self.pop()),
            Operation::Jump(target) => next = target,
            Operation::JumpUnless(target) => {
                if self.pop() != Word::Bool(true) {
                    next = target;
                }
            }
            Operation::Writeln => {
                let word = self.pop();
                let line = self.show(word) + "\n";
                self.output += &line;
            }
        }
        if let Some(trace) = trace {
            let depth = self.callers.len() + 1;
            if let Some(place) = written {
                trace.writes.push(Write { place, depth });
            }
            if let Some(word) = value
                && trace.values_at_depth == Some(depth)
            {
                trace.values.push((self.site().span, self.show(word)));
            }
        }
        self.stack.extend(value);
        self.current.pc = next;
        Ok(())
    }

    fn object(&self, word: Word, subject: Span) -> Fallible<CellId> {
        word.object()
            .ok_or_else(|| Box::new(self.null_pointer(subject)))
    }

    fn null_pointer(&self, subject: Span) -> Diagnostic {
        let site = self.site();
        let object = abridge(self.sources.slice(subject));
        let whole = abridge(self.sources.slice(site.span));
        let message = if matches!(site.operation, Operation::Send(..)) {
            text!(
                "`{object}` is `nil`, so `{whole}` has no object to call",
                "`{object}` es `nil`, así que `{whole}` no tiene un objeto al que llamar"
            )
        } else {
            text!(
                "`{object}` is `nil`, so it has no field for `{whole}`",
                "`{object}` es `nil`, así que no tiene un campo para `{whole}`"
            )
        };
        let help = text!(
            "variables and fields start as `nil`: assign an object made with `new`, or test for \
             `nil` first",
            "las variables y los campos empiezan en `nil`: asigná un objeto creado con `new`, o \
             compará antes con `nil`"
        );
        let mut error = Diagnostic::error(diagnostic::Code::NullPointer, site.span, message);
        if let Some(caller) = self.callers.last() {
            let call = self.code.sites[caller.pc].span;
            error = error.with_related(call, text!("in this call", "en esta llamada"));
        }
        error.with_help(help)
    }

    /// The position of a call's receiver on the stack, under its arguments.
    fn base_of(&self, method: Member) -> usize {
        self.stack.len() - 1 - self.code.classes.method(method).parameters.len()
    }

    /// The method that the class of the receiver has in place of `declared`.
    fn late_bound(&self, declared: Member, subject: Span) -> Fallible<Member> {
        let receiver = self.object(self.stack[self.base_of(declared)], subject)?;
        let class = self.heap.objects[&receiver].class;
        let name = &self.code.classes.method(declared).name.text;
        let found = self.code.classes.find_method(class, name);
        Ok(found.unwrap_or(declared))
    }

    fn enter(&mut self, method: Member) -> Fallible {
        if self.callers.len() + 1 >= self.limits.frames {
            let error = self.limits.out_of_frames(self.site().span);
            return Err(Box::new(error.with_help(text!(
                "check that the recursion has a base case, and that each call gets closer to it",
                "revisá que la recursión tenga un caso base, y que cada llamada se acerque a él"
            ))));
        }
        self.check_memory()?;
        let base = self.base_of(method);
        let routine = self.code.routine(Some(method));
        let locals = &routine.variables[self.stack.len() - 1 - base..];
        self.stack
            .extend(locals.iter().map(|local| Word::initial(local.ty)));
        self.callers.push(self.current);
        self.calls += 1;
        self.current = Activation {
            id: self.calls,
            method: Some(method),
            base,
            pc: routine.entry,
        };
        Ok(())
    }

    fn check_memory(&mut self) -> Fallible {
        let mut most = self.limits.memory;
        if self.heap.is_due() || self.bytes() > most {
            self.heap.collect(&self.stack);
            // Any nearer to the limit, the run would do little but collect.
            most -= most / 8;
        }
        if self.bytes() > most {
            Err(self.limits.out_of_memory(self.site().span).into())
        } else {
            Ok(())
        }
    }

    fn binary(&self, operator: Operator, left: Word, right: Word) -> Fallible<Word> {
        let (Word::Int(left), Word::Int(right)) = (left, right) else {
            return Ok(Word::Bool(left == right));
        };
        let result = match operator {
            Operator::Plus => left.checked_add(right),
            Operator::Minus => left.checked_sub(right),
            Operator::Times => left.checked_mul(right),
            Operator::Less => return Ok(Word::Bool(left < right)),
            // `and` and `or` are compiled to jumps, so only `=` comes here.
            Operator::Equal | Operator::And | Operator::Or => return Ok(Word::Bool(left == right)),
        };
        result.map(Word::Int).ok_or_else(|| {
            let sign = operator.sign();
            let message = text!(
                "{left} {sign} {right} is too large for an integer",
                "{left} {sign} {right} es demasiado grande para un entero"
            );
            Diagnostic::error(diagnostic::Code::Overflow, self.site().span, message).into()
        })
    }

    fn is_instance(&self, word: Word, ty: Type) -> bool {
        match word {
            Word::Int(_) => ty == Type::Int,
            Word::Bool(_) => ty == Type::Bool,
            Word::Nil => false,
            Word::Object(id) => self
                .code
                .classes
                .conforms(Type::Class(self.heap.objects[&id].class), ty),
        }
    }
}
