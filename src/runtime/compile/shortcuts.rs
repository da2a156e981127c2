//! Recognises the calls into the library that the machine can do without making them.

use super::builder::Builder;
use super::calls::Argument;
use crate::check::{Container, TypeKind};
use crate::runtime::code::Instance;
use crate::runtime::instruction::{Instruction, Reg};
use crate::runtime::shape::{Kind, ShapeId};
use crate::runtime::shortcuts::{Operation, Shortcut};
use crate::text::Span;

impl Builder<'_> {
    /// Appends the shortcut for a call, if it has one. The call itself must come next.
    pub fn offer_shortcut(
        &mut self,
        callee: &Instance,
        frame: Reg,
        arguments: &[Argument],
        span: Span,
    ) {
        let routine = &self.program[callee.routine];
        if !routine.span.file.is_library() {
            return;
        }
        let shortcut = if span.file.is_library() || routine.name == "is_permutation" {
            lookup(&routine.name, frame, arguments)
        } else if self.in_contract {
            // The cells of a contract have no author, and a shortcut would give them one.
            None
        } else {
            self.operation_at_an_end(&routine.name, frame, arguments)
        };
        if let Some(shortcut) = shortcut {
            self.emit_at(span, Instruction::Shortcut(shortcut));
        }
    }

    fn operation_at_an_end(
        &self,
        name: &str,
        frame: Reg,
        arguments: &[Argument],
    ) -> Option<Shortcut> {
        use Container::{List, Queue, Set, Stack};
        let is_element = |argument: &&Argument| {
            let ty = self.program[argument.parameter].ty;
            matches!(self.program.types.kind(ty), TypeKind::Param(_))
        };
        let chain = arguments
            .iter()
            .find(|argument| !is_element(argument))?
            .slot;
        let operand = arguments
            .iter()
            .find(is_element)
            .map_or(chain, |argument| argument.slot);
        let Kind::Container(container) = self.layout(chain.shape).kind else {
            return None;
        };
        let operation = match (container.kind, name) {
            (List | Set | Stack | Queue, "is_empty") => Operation::IsEmpty,
            (List, "length") | (Set, "cardinal") => Operation::Size,
            // The routines copy the arrays in an element.
            _ if self.layout(container.element).has_arrays() => return None,
            (List, "head") | (Set, "get") | (Stack, "top") | (Queue, "first") => Operation::First,
            (List, "tail") | (Stack, "pop") | (Queue, "dequeue") => Operation::RemoveFirst,
            (Stack, "push") => Operation::Push,
            (List, "addl") => Operation::AddFirst,
            (List, "addr") | (Queue, "enqueue") => Operation::AddLast,
            _ => return None,
        };
        Some(Shortcut {
            operation,
            frame,
            chain: chain.register,
            operand: operand.register,
            element: container.element,
            link: container.link,
        })
    }
}

fn lookup(name: &str, frame: Reg, arguments: &[Argument]) -> Option<Shortcut> {
    let operation = match name {
        "link_at" => Operation::LinkAt,
        "link_of" => Operation::LinkOf,
        "is_permutation" => Operation::IsPermutation,
        _ => return None,
    };
    let [chain, operand] = arguments else {
        return None;
    };
    Some(Shortcut {
        operation,
        frame,
        chain: chain.slot.register,
        operand: operand.slot.register,
        element: operand.slot.shape,
        link: ShapeId::INT,
    })
}
