//! The reduction semantics of section 3.4.2. The term is kept split into an evaluation context and
//! a redex, and substitutions are delayed, so a step costs the same however large the term has
//! grown.

use std::sync::Arc;

use super::store::{Environment, Store, Value};
use super::term::{BinderId, TermId, TermKind, Tree};
use crate::calculi::reading::excerpt;
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::Limits;
use crate::text;
use crate::text::{SourceFile, Sources, Span};

/// One layer of an evaluation context (definition 3.2): a sum, an `if`, an application or a `let`
/// with a hole in it.
#[derive(Clone, Copy, Debug)]
pub struct Layer {
    pub term: TermId,
    pub environment: Environment,
    /// The value of the first part, if the hole is in the second.
    pub first: Option<Value>,
}

#[derive(Clone, Copy, Debug)]
pub enum Focus {
    /// A layer whose last hole has been filled by this value.
    Redex(Layer, Value),
    /// A term, and the `μ` that it stands for, whose body is not a `λ`. The thesis has no such `μ`;
    /// here it unfolds in one step.
    Unfolding(TermId, TermId, Environment),
    /// A use of a free name, which has no value.
    FreeName(TermId),
    Value(Value),
}

/// A body that is being reduced. The semantics has no calls, but the debugger and the limits count
/// them.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub id: u64,
    /// The redex that began the call.
    pub origin: TermId,
    /// The `λ`, `μ` or `let` whose body is being reduced.
    pub function: TermId,
    pub environment: Environment,
    /// The number of layers outside the call.
    pub outside: usize,
}

#[derive(Clone)]
pub struct Machine {
    pub source: Arc<SourceFile>,
    pub sources: Sources,
    pub tree: Arc<Tree>,
    /// The type of the whole term, which reduction preserves.
    pub ty: Arc<str>,
    /// The types of the term's free names, as in `x : int`.
    pub assumptions: Arc<[String]>,
    limits: Limits,
    pub store: Store,
    /// The layers around the focus, outermost first.
    pub context: Vec<Layer>,
    pub focus: Focus,
    pub calls: Vec<Call>,
    pub ticks: u64,
    pub error: Option<Diagnostic>,
}

/// A callback that is told of each call that ends, with its result.
pub type OnReturn<'o> = &'o mut dyn FnMut(&Machine, u64, Value);

impl Machine {
    pub fn new(
        source: Arc<SourceFile>,
        tree: Arc<Tree>,
        ty: Arc<str>,
        assumptions: Arc<[String]>,
        limits: Limits,
    ) -> Machine {
        let mut sources = Sources::default();
        sources.insert(Arc::clone(&source));
        let root = tree.root;
        let mut machine = Machine {
            source,
            sources,
            tree,
            ty,
            assumptions,
            limits,
            store: Store::default(),
            context: Vec::new(),
            focus: Focus::Value(Value::Integer(0)),
            calls: Vec::new(),
            ticks: 0,
            error: None,
        };
        let start = machine.descend(root, None);
        machine.settle(start, &mut |_, _, _| {});
        machine
    }

    /// The text that the redex came from.
    pub fn redex_span(&self) -> Span {
        let term = match self.focus {
            Focus::Redex(Layer { term, .. }, _)
            | Focus::Unfolding(term, ..)
            | Focus::FreeName(term) => term,
            Focus::Value(_) => self.tree.root,
        };
        self.tree.terms[term].span
    }

    pub fn bytes(&self) -> usize {
        self.store.bytes()
            + size_of_val(self.context.as_slice())
            + size_of_val(self.calls.as_slice())
    }

    pub fn reduce(&mut self, on_return: OnReturn) {
        let contractum = self.check_limits().and_then(|()| self.contract());
        self.ticks += 1;
        match contractum {
            Ok(contractum) => self.settle(contractum, on_return),
            Err(error) => self.error = Some(*error),
        }
    }

    fn check_limits(&mut self) -> Result<(), Box<Diagnostic>> {
        if self.limits.steps.is_some_and(|most| self.ticks >= most) {
            return Err(diverges(self.limits.out_of_steps(self.redex_span())));
        }
        if self.store.is_due() {
            self.collect();
        }
        if self.bytes() > self.limits.memory {
            return Err(self.limits.out_of_memory(self.redex_span()).into());
        }
        Ok(())
    }

    fn collect(&mut self) {
        let mut roots: Vec<&mut Environment> = self
            .calls
            .iter_mut()
            .map(|call| &mut call.environment)
            .collect();
        let in_focus = match &mut self.focus {
            Focus::Redex(layer, value) => {
                roots.extend(value.environment());
                Some(layer)
            }
            Focus::Unfolding(.., environment) => {
                roots.push(environment);
                None
            }
            Focus::FreeName(_) | Focus::Value(_) => None,
        };
        for layer in self.context.iter_mut().chain(in_focus) {
            roots.push(&mut layer.environment);
            roots.extend(layer.first.as_mut().and_then(Value::environment));
        }
        self.store.collect(roots);
    }

    /// Applies one of the five axioms of head reduction, or the one for `let`.
    fn contract(&mut self) -> Result<Focus, Box<Diagnostic>> {
        let (layer, last) = match self.focus {
            Focus::Redex(layer, last) => (layer, last),
            Focus::Unfolding(origin, function, environment) => {
                return self.enter(origin, function, environment, None);
            }
            Focus::FreeName(_) => return Err(self.free_name()),
            Focus::Value(_) => return Ok(self.focus),
        };
        match self.tree.terms[layer.term].kind {
            TermKind::Sum(..) => match (layer.first, last) {
                (Some(Value::Integer(left)), Value::Integer(right)) => self.add(left, right),
                _ => Err(self.stuck()),
            },
            TermKind::If(_, when_zero, otherwise) => match last {
                Value::Integer(0) => Ok(self.descend(when_zero, layer.environment)),
                Value::Integer(_) => Ok(self.descend(otherwise, layer.environment)),
                Value::Closure(..) => Err(self.stuck()),
            },
            TermKind::Apply(..) => match layer.first {
                Some(Value::Closure(function, environment)) => {
                    self.enter(layer.term, function, environment, Some(last))
                }
                _ => Err(self.stuck()),
            },
            TermKind::Let(binder, _, body) => {
                let environment = self.store.bind(layer.environment, binder, last);
                self.open_call(layer.term, layer.term, body, environment)
            }
            TermKind::Integer(_)
            | TermKind::Variable(..)
            | TermKind::Lambda(..)
            | TermKind::Mu(..)
            | TermKind::Reannotated(_)
            | TermKind::Missing => Err(self.stuck()),
        }
    }

    fn add(&self, left: i64, right: i64) -> Result<Focus, Box<Diagnostic>> {
        let Some(sum) = left.checked_add(right) else {
            let message = text!(
                "{left} + {right} is too large for an integer",
                "{left} + {right} es demasiado grande para un entero"
            );
            return Err(Diagnostic::error(Code::Overflow, self.redex_span(), message).into());
        };
        Ok(Focus::Value(Value::Integer(sum)))
    }

    fn stuck(&self) -> Box<Diagnostic> {
        let code = excerpt(&self.source, self.redex_span());
        let message = text!(
            "`{code}` is stuck: it is not a value, and no rule reduces it",
            "`{code}` se trabó: no es un valor, y ninguna regla lo reduce"
        );
        Diagnostic::error(Code::TypeMismatch, self.redex_span(), message).into()
    }

    fn free_name(&self) -> Box<Diagnostic> {
        let code = excerpt(&self.source, self.redex_span());
        let message = text!(
            "`{code}` is a free name, so it has a type but no value",
            "`{code}` es un nombre libre, así que tiene tipo pero no valor"
        );
        Diagnostic::error(Code::UndefinedName, self.redex_span(), message).into()
    }

    /// Substitutes a `μ` for its own name and `argument` for a `λ`'s, and goes on with the body.
    fn enter(
        &mut self,
        origin: TermId,
        function: TermId,
        mut environment: Environment,
        argument: Option<Value>,
    ) -> Result<Focus, Box<Diagnostic>> {
        let mut body = function;
        if let TermKind::Mu(binder, inner) = self.tree.terms[body].kind {
            let itself = Value::Closure(function, environment);
            environment = self.store.bind(environment, binder, itself);
            body = inner;
        }
        if let Some(argument) = argument
            && let Some((binder, inner)) = self.as_lambda(body)
        {
            environment = self.store.bind(environment, binder, argument);
            body = inner;
        }
        self.open_call(origin, function, body, environment)
    }

    fn open_call(
        &mut self,
        origin: TermId,
        function: TermId,
        body: TermId,
        environment: Environment,
    ) -> Result<Focus, Box<Diagnostic>> {
        if self.calls.len() + 1 >= self.limits.frames {
            return Err(diverges(self.limits.out_of_frames(self.redex_span())));
        }
        self.calls.push(Call {
            id: self.ticks + 1,
            origin,
            function,
            environment,
            outside: self.context.len(),
        });
        Ok(self.descend(body, environment))
    }

    fn as_lambda(&self, term: TermId) -> Option<(BinderId, TermId)> {
        let TermKind::Lambda(binder, body) = self.tree.terms[self.tree.bare(term)].kind else {
            return None;
        };
        Some((binder, body))
    }

    /// Goes down the leftmost parts of a term, as far as a value or a `μ` to unfold.
    fn descend(&mut self, mut term: TermId, environment: Environment) -> Focus {
        let value = loop {
            match self.tree.terms[term].kind {
                TermKind::Integer(value) => break Value::Integer(value),
                TermKind::Variable(binder) => match self.store.find(environment, binder) {
                    Some(value) => break value,
                    None => return Focus::FreeName(term),
                },
                TermKind::Lambda(..) | TermKind::Mu(..) | TermKind::Missing => {
                    break Value::Closure(term, environment);
                }
                TermKind::Reannotated(inner) => term = inner,
                TermKind::Sum(first, _)
                | TermKind::If(first, ..)
                | TermKind::Apply(first, _)
                | TermKind::Let(_, first, _) => {
                    self.context.push(Layer {
                        term,
                        environment,
                        first: None,
                    });
                    term = first;
                }
            }
        };
        match value {
            Value::Closure(function, environment) if self.must_unfold(function) => {
                Focus::Unfolding(term, function, environment)
            }
            _ => Focus::Value(value),
        }
    }

    fn must_unfold(&self, term: TermId) -> bool {
        let TermKind::Mu(_, body) = self.tree.terms[term].kind else {
            return false;
        };
        self.as_lambda(body).is_none()
    }

    /// The part of a layer to reduce once its hole is filled, unless the layer is then a redex.
    fn next_hole(&self, layer: Layer) -> Option<TermId> {
        match self.tree.terms[layer.term].kind {
            TermKind::Sum(..) | TermKind::Apply(..) if layer.first.is_some() => None,
            TermKind::Sum(_, second) | TermKind::Apply(_, second) => Some(second),
            TermKind::If(..)
            | TermKind::Let(..)
            | TermKind::Integer(_)
            | TermKind::Variable(..)
            | TermKind::Lambda(..)
            | TermKind::Mu(..)
            | TermKind::Reannotated(_)
            | TermKind::Missing => None,
        }
    }

    /// Puts values into the context until the next redex is found, or the whole term is a value.
    fn settle(&mut self, mut focus: Focus, on_return: OnReturn) {
        while let Focus::Value(value) = focus {
            let layers = self.context.len();
            while let Some(call) = self.calls.pop_if(|call| call.outside == layers) {
                on_return(self, call.id, value);
            }
            let Some(layer) = self.context.pop() else {
                break;
            };
            focus = match self.next_hole(layer) {
                Some(second) => {
                    self.context.push(Layer {
                        first: Some(value),
                        ..layer
                    });
                    self.descend(second, layer.environment)
                }
                None => Focus::Redex(layer, value),
            };
        }
        self.focus = focus;
    }
}

fn diverges(error: Diagnostic) -> Box<Diagnostic> {
    Box::new(error.with_help(text!(
        "the term may diverge: check that each `μ` has a base case, and that each call gets \
         closer to it",
        "el término puede divergir: revisá que cada `μ` tenga un caso base, y que cada llamada \
         se acerque a él"
    )))
}
