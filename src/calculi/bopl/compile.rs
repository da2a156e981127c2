//! From the type-annotated program to operations on a stack, so that a run can pause anywhere and recurse deeply.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::ast::Operator;
use super::classes::{ClassId, Classes, Member, Type, Variable};
use super::heap::Word;
use super::typed::{Form, Typed};
use crate::text::Span;

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    /// The start of an instruction or a condition: a run pauses before it.
    Step,
    Push(Word),
    Load(usize),
    Store(usize),
    Receiver,
    New(ClassId),
    /// With the field's position, and the text of the object.
    ReadField(usize, Span),
    WriteField(usize, Span),
    /// The method that the checker found, and the text of the object, whose class may override it.
    Send(Member, Span),
    SendToSuper(Member),
    Return,
    Binary(Operator),
    Not,
    InstanceOf(Type),
    /// Jumps, keeping the operand, if it is this Boolean; otherwise drops it.
    ShortCircuit(bool, usize),
    /// Where the two ways through an `and` or an `or` meet.
    Join,
    Jump(usize),
    JumpUnless(usize),
    Writeln,
    Halt,
}

#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub operation: Operation,
    pub span: Span,
    /// The instruction or condition that it is a part of.
    pub step: Span,
}

/// A method or the main block.
#[derive(Clone, Debug, Default)]
pub struct Routine {
    pub name: SmolStr,
    pub entry: usize,
    /// Its parameters and then its locals.
    pub variables: Vec<Variable>,
}

#[derive(Clone, Debug)]
pub struct Code {
    pub classes: Arc<Classes>,
    pub sites: Vec<Site>,
    main: Routine,
    methods: FxHashMap<Member, Routine>,
    step: Span,
}

pub fn compile(program: &Typed, classes: Arc<Classes>) -> Code {
    let mut code = Code {
        classes,
        sites: Vec::new(),
        main: Routine::default(),
        methods: FxHashMap::default(),
        step: program.span,
    };
    code.node(program);
    code
}

impl Code {
    /// The main block's, if there is no method.
    pub fn routine(&self, method: Option<Member>) -> &Routine {
        method
            .and_then(|method| self.methods.get(&method))
            .unwrap_or(&self.main)
    }

    /// Adds code that leaves the value of `expression` on the stack and halts. Gives its start.
    pub fn add_question(&mut self, expression: &Typed) -> usize {
        let entry = self.sites.len();
        self.step = expression.span;
        self.node(expression);
        self.emit(Operation::Halt, expression.span);
        entry
    }

    fn emit(&mut self, operation: Operation, span: Span) -> usize {
        self.sites.push(Site {
            operation,
            span,
            step: self.step,
        });
        self.sites.len() - 1
    }

    fn begin_step(&mut self, span: Span) -> usize {
        self.step = span;
        self.emit(Operation::Step, span)
    }

    /// Makes an earlier jump lead to whatever is emitted next.
    fn land(&mut self, jump: usize) {
        let here = self.sites.len();
        if let Operation::Jump(target)
        | Operation::JumpUnless(target)
        | Operation::ShortCircuit(_, target) = &mut self.sites[jump].operation
        {
            *target = here;
        }
    }

    fn all(&mut self, nodes: &[Typed]) {
        nodes.iter().for_each(|node| self.node(node));
    }

    /// Emits a body, which gives `otherwise` if it ends with no `return`.
    fn body(
        &mut self,
        name: SmolStr,
        variables: &[Variable],
        block: &Typed,
        otherwise: Word,
    ) -> Routine {
        let entry = self.sites.len();
        self.node(block);
        self.step = block.span.at_end();
        self.emit(Operation::Push(otherwise), self.step);
        self.emit(Operation::Return, self.step);
        Routine {
            name,
            entry,
            variables: variables.to_vec(),
        }
    }

    fn node(&mut self, node: &Typed) {
        match (&node.form, node.parts.as_slice()) {
            (Form::Program(variables), [classes, _, block]) => {
                self.node(classes);
                self.main = self.body("main".into(), variables, block, Word::Nil);
            }
            (Form::Class(_), [.., methods]) => self.node(methods),
            (Form::Classes | Form::Methods | Form::Sequence, parts) => self.all(parts),
            (Form::Method(member, variables), [.., block]) => {
                let (class, method) = (
                    &self.classes.all[member.class].name,
                    &self.classes.method(*member).name.text,
                );
                let routine = self.body(
                    format!("{class}.{method}").into(),
                    variables,
                    block,
                    Word::initial(node.ty),
                );
                self.methods.insert(*member, routine);
            }
            (Form::If, [condition, first, second]) => {
                let (_, unless) = self.test(condition);
                self.node(first);
                let over = self.emit(Operation::Jump(0), node.span);
                self.land(unless);
                self.node(second);
                self.land(over);
            }
            (Form::While, [condition, body]) => {
                let (start, unless) = self.test(condition);
                self.node(body);
                self.emit(Operation::Jump(start), node.span);
                self.land(unless);
            }
            (
                Form::Assign,
                [
                    Typed {
                        form: Form::Variable(_, Some(slot)),
                        ..
                    },
                    value,
                ],
            ) => {
                self.instruction(node, std::slice::from_ref(value), Operation::Store(*slot));
            }
            (Form::WriteField(_, Some(field)), parts @ [object, _]) => {
                self.instruction(
                    node,
                    parts,
                    Operation::WriteField(self.classes.position(*field), object.span),
                );
            }
            (Form::Return, parts) => self.instruction(node, parts, Operation::Return),
            (Form::Writeln, parts) => self.instruction(node, parts, Operation::Writeln),
            _ => self.expression(node),
        }
    }

    fn instruction(&mut self, node: &Typed, operands: &[Typed], operation: Operation) {
        self.begin_step(node.span);
        self.all(operands);
        self.emit(operation, node.span);
    }

    /// Gives the start of the test, and its jump.
    fn test(&mut self, condition: &Typed) -> (usize, usize) {
        let start = self.begin_step(condition.span);
        self.expression(condition);
        (start, self.emit(Operation::JumpUnless(0), condition.span))
    }

    fn expression(&mut self, node: &Typed) {
        let parts = node.parts.as_slice();
        let (operands, operation) = match (&node.form, parts, node.ty) {
            (&Form::Binary(operator @ (Operator::And | Operator::Or)), [left, right], _) => {
                self.expression(left);
                let jump = self.emit(
                    Operation::ShortCircuit(operator == Operator::Or, 0),
                    node.span,
                );
                self.expression(right);
                self.land(jump);
                (&[][..], Operation::Join)
            }
            (&Form::Binary(operator), ..) => (parts, Operation::Binary(operator)),
            (Form::Not, ..) => (parts, Operation::Not),
            (Form::InstanceOf, [_, class], _) => (&parts[..1], Operation::InstanceOf(class.ty)),
            (&Form::ReadField(_, Some(field)), [object], _) => (
                parts,
                Operation::ReadField(self.classes.position(field), object.span),
            ),
            (
                &Form::Call(_, Some(method)),
                [
                    Typed {
                        form: Form::Super, ..
                    },
                    ..,
                ],
                _,
            ) => (parts, Operation::SendToSuper(method)),
            (&Form::Call(_, Some(method)), [object, ..], _) => {
                (parts, Operation::Send(method, object.span))
            }
            (Form::New, _, Type::Class(class)) => (&[][..], Operation::New(class)),
            (&Form::Integer(value), ..) => (parts, Operation::Push(Word::Int(value))),
            (&Form::Boolean(value), ..) => (parts, Operation::Push(Word::Bool(value))),
            (&Form::Variable(_, Some(slot)), ..) => (parts, Operation::Load(slot)),
            (Form::SelfObject | Form::Super, ..) => (parts, Operation::Receiver),
            // `nil`: the other forms are not expressions, or are errors.
            _ => (&[][..], Operation::Push(Word::Nil)),
        };
        operands.iter().for_each(|operand| self.expression(operand));
        self.emit(operation, node.span);
    }
}
