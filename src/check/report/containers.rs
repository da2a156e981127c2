//! An operation of one container, or of another language's, applied to a container that calls it
//! differently.

use crate::check::Callee;
use crate::check::Container::{self, List, Queue, Set, Stack};
use crate::check::call::{Argument, CallUse};
use crate::check::checker::Checker;
use crate::diagnostic::{Code, Diagnostic, write_instead};
use crate::syntax::ast::Call;
use crate::text;
use crate::text::{Edit, abridge};

/// One thing to do with a container: the library's names for it, and those from elsewhere.
struct Idea {
    operations: &'static [(Container, &'static str)],
    foreign: &'static [&'static str],
}

const IDEAS: [Idea; 6] = [
    Idea {
        operations: &[
            (List, "addr"),
            (Set, "add"),
            (Stack, "push"),
            (Queue, "enqueue"),
        ],
        foreign: &["append", "insert", "push_back", "agregar", "insertar"],
    },
    Idea {
        operations: &[
            (List, "head"),
            (Set, "get"),
            (Stack, "top"),
            (Queue, "first"),
        ],
        foreign: &["peek", "front"],
    },
    Idea {
        operations: &[
            (List, "tail"),
            (Set, "elim"),
            (Stack, "pop"),
            (Queue, "dequeue"),
        ],
        foreign: &["remove", "delete", "eliminar"],
    },
    Idea {
        operations: &[(List, "length"), (Set, "cardinal")],
        foreign: &["size", "len", "count", "largo"],
    },
    Idea {
        operations: &[(List, "index")],
        foreign: &["get", "nth", "at"],
    },
    Idea {
        operations: &[(Set, "member")],
        foreign: &["contains", "has", "belongs", "pertenece"],
    },
];

/// The call that does for its container what a mistaken one was meant to.
pub(super) struct Counterpart {
    container: Container,
    code: String,
    edits: Vec<Edit>,
}

impl Counterpart {
    pub fn suggest(self, mut diagnostic: Diagnostic) -> Diagnostic {
        let message = &diagnostic.message;
        let container = self.container.name();
        let code = &self.code;
        diagnostic.message = text!(
            "{message}; for a `{container}`, write `{code}`",
            "{message}; con `{container}`, escribí `{code}`",
            message
        );
        diagnostic.with_fix(write_instead(code), self.edits)
    }
}

impl Checker {
    /// Reports a call such as `add(list, x)`, and tells whether this is one.
    pub fn report_other_containers_operation(
        &mut self,
        call: &Call,
        arguments: &[Argument],
        usage: CallUse,
    ) -> bool {
        let name = &call.callee.text;
        let Some(counterpart) = self.counterpart(call, arguments, usage) else {
            return false;
        };
        let callees = self.program.callees(name, self.scope.home);
        let is_containers = |callee: &Callee| {
            callee
                .routine()
                .is_some_and(|id| self.program[id].span.file.is_library())
        };
        if !callees.iter().all(is_containers) || self.accepts(name, call, arguments, usage) {
            return false;
        }
        let message = text!(
            "`{name}` is an operation of another container",
            "`{name}` es una operación de otro contenedor"
        );
        let diagnostic = Diagnostic::error(Code::TypeMismatch, call.callee.span, message);
        self.report(counterpart.suggest(diagnostic));
        true
    }

    pub(super) fn counterpart(
        &mut self,
        call: &Call,
        arguments: &[Argument],
        usage: CallUse,
    ) -> Option<Counterpart> {
        let name = call.callee.text.as_str();
        for idea in &IDEAS {
            let is_meant = idea.foreign.contains(&name)
                || idea
                    .operations
                    .iter()
                    .any(|&(_, operation)| operation == name);
            if !is_meant {
                continue;
            }
            let container = self.first_container(arguments)?;
            let Some(&(_, operation)) = idea
                .operations
                .iter()
                .find(|(owner, _)| *owner == container)
            else {
                continue;
            };
            if operation == name {
                return None;
            }
            let reversed: Vec<Argument> = arguments.iter().rev().copied().collect();
            for order in [arguments, &reversed] {
                if self.accepts(operation, call, order, usage) {
                    return Some(self.rewritten(call, container, operation, order));
                }
            }
        }
        None
    }

    fn first_container(&mut self, arguments: &[Argument]) -> Option<Container> {
        arguments.iter().find_map(|argument| {
            let head = self.head(argument.ty?);
            let (container, _) = self.program.container(head)?;
            Some(container)
        })
    }

    fn rewritten(
        &self,
        call: &Call,
        container: Container,
        operation: &str,
        arguments: &[Argument],
    ) -> Counterpart {
        let texts: Vec<&str> = arguments
            .iter()
            .map(|argument| self.program.sources.slice(argument.expr.span))
            .collect();
        let mut edits = vec![Edit::replace(call.callee.span, operation)];
        for (written, &text) in call.arguments.iter().zip(&texts) {
            edits.push(Edit::replace(written.span, text));
        }
        Counterpart {
            container,
            code: abridge(&format!("{operation}({})", texts.join(", "))),
            edits,
        }
    }
}
