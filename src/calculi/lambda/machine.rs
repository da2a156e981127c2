//! The reduction semantics of section 3.4.2. The term is kept split into an evaluation context and a redex, and
//! substitutions are delayed, so a step costs the same however large the term has grown.

use std::sync::Arc;

use super::store::{Environment, Store, Value};
use super::term::{BinderId, TermId, TermKind, Tree};
use crate::calculi::reading::excerpt;
use crate::diagnostic::{Code, Diagnostic};
use crate::runtime::Limits;
use crate::text;
use crate::text::{SourceFile, Sources, Span};

/// One layer of an evaluation context (definition 3.2): a sum, an `if` or an application with a hole in it.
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
    /// A `μ` whose body is not a `λ`, met at the first term. The thesis has none; here it unfolds in one step.
    Unfolding(TermId, TermId, Environment),
    Value(Value),
}

/// A body that is being reduced. The semantics has no calls, but the debugger and the limits count them.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub id: u64,
    /// The redex that began it.
    pub origin: TermId,
    /// The `λ` or `μ` whose body it is.
    pub function: TermId,
    pub environment: Environment,
    /// How many layers are outside it.
    pub outside: usize,
}

#[derive(Clone)]
pub struct Machine {
    pub source: Arc<SourceFile>,
    pub sources: Sources,
    pub tree: Arc<Tree>,
    /// The type of the whole term, which reduction preserves.
    pub ty: Arc<str>,
    limits: Limits,
    pub store: Store,
    /// Outermost first.
    pub context: Vec<Layer>,
    pub focus: Focus,
    pub calls: Vec<Call>,
    pub ticks: u64,
    pub error: Option<Diagnostic>,
}

/// Told of each call that ends, with its result.
pub type OnReturn<'o> = &'o mut dyn FnMut(&Machine, u64, Value);

impl Machine {
    pub fn new(source: Arc<SourceFile>, tree: Arc<Tree>, ty: Arc<str>, limits: Limits) -> Machine {
        let mut sources = Sources::default();
        sources.insert(Arc::clone(&source));
        let root = tree.root;
        let mut machine = Machine {
            source,
            sources,
            tree,
            ty,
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
            Focus::Redex(Layer { term, .. }, _) | Focus::Unfolding(term, ..) => term,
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
        let outcome = self.check_limits().and_then(|()| self.contract());
        self.ticks += 1;
        match outcome {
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
            Focus::Value(_) => None,
        };
        for layer in self.context.iter_mut().chain(in_focus) {
            roots.push(&mut layer.environment);
            roots.extend(layer.first.as_mut().and_then(Value::environment));
        }
        self.store.collect(roots);
    }

    /// The five axioms of head reduction.
    fn contract(&mut self) -> Result<Focus, Box<Diagnostic>> {
        let (layer, last) = match self.focus {
            Focus::Redex(layer, last) => (layer, last),
            Focus::Unfolding(origin, function, environment) => {
                return self.enter(origin, function, environment, None);
            }
            Focus::Value(_) => return Ok(self.focus),
        };
        match (&self.tree.terms[layer.term].kind, layer.first, last) {
            (TermKind::Sum(..), Some(Value::Integer(left)), Value::Integer(right)) => {
                let sum = left
                    .checked_add(right)
                    .map(|sum| Focus::Value(Value::Integer(sum)));
                sum.ok_or_else(|| {
                    let message = text!(
                        "{left} + {right} is too large for an integer",
                        "{left} + {right} es demasiado grande para un entero"
                    );
                    Diagnostic::error(Code::Overflow, self.redex_span(), message).into()
                })
            }
            (&TermKind::If(_, when_zero, otherwise), _, Value::Integer(test)) => Ok(self.descend(
                if test == 0 { when_zero } else { otherwise },
                layer.environment,
            )),
            (TermKind::Apply(..), Some(Value::Closure(function, environment)), argument) => {
                self.enter(layer.term, function, environment, Some(argument))
            }
            _ => {
                let code = excerpt(&self.source, self.redex_span());
                let message = text!(
                    "`{code}` is stuck: it is not a value, and no rule reduces it",
                    "`{code}` se trabó: no es un valor, y ninguna regla lo reduce"
                );
                Err(Diagnostic::error(Code::TypeMismatch, self.redex_span(), message).into())
            }
        }
    }

    /// Substitutes a `μ` for its own name and `argument` for a `λ`'s, and goes on with the body.
    fn enter(
        &mut self,
        origin: TermId,
        function: TermId,
        mut environment: Environment,
        argument: Option<Value>,
    ) -> Result<Focus, Box<Diagnostic>> {
        if self.calls.len() + 1 >= self.limits.frames {
            return Err(diverges(self.limits.out_of_frames(self.redex_span())));
        }
        let mut body = function;
        if let TermKind::Mu(binder, inner) = self.tree.terms[body].kind {
            (environment, body) = (
                self.store
                    .bind(environment, binder, Value::Closure(function, environment)),
                inner,
            );
        }
        if let Some(((binder, inner), argument)) = self.as_lambda(body).zip(argument) {
            (environment, body) = (self.store.bind(environment, binder, argument), inner);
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
        match self.tree.terms[self.tree.bare(term)].kind {
            TermKind::Lambda(binder, body) => Some((binder, body)),
            _ => None,
        }
    }

    /// Goes down the leftmost parts of a term, as far as a value or a `μ` to unfold.
    fn descend(&mut self, mut term: TermId, environment: Environment) -> Focus {
        let value = loop {
            match self.tree.terms[term].kind {
                TermKind::Integer(value) => break Value::Integer(value),
                TermKind::Variable(_, binder) => {
                    let found = binder.and_then(|binder| self.store.find(environment, binder));
                    break found.unwrap_or(Value::Closure(term, None));
                }
                TermKind::Lambda(..) | TermKind::Mu(..) | TermKind::Missing => {
                    break Value::Closure(term, environment);
                }
                TermKind::Again(inner) => term = inner,
                TermKind::Sum(first, _) | TermKind::If(first, ..) | TermKind::Apply(first, _) => {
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
        matches!(self.tree.terms[term].kind, TermKind::Mu(_, body) if self.as_lambda(body).is_none())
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
            focus = match (&self.tree.terms[layer.term].kind, layer.first) {
                (&TermKind::Sum(_, second) | &TermKind::Apply(_, second), None) => {
                    self.context.push(Layer {
                        first: Some(value),
                        ..layer
                    });
                    self.descend(second, layer.environment)
                }
                _ => Focus::Redex(layer, value),
            };
        }
        self.focus = focus;
    }
}

fn diverges(error: Diagnostic) -> Box<Diagnostic> {
    Box::new(error.with_help(text!(
        "the term may diverge: check that each `μ` has a base case, and that each call gets closer to it",
        "el término puede divergir: revisá que cada `μ` tenga un caso base, y que cada llamada se acerque a él"
    )))
}
