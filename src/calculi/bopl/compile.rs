//! From the type-annotated program to operations on a stack, so that a run can pause anywhere and
//! recurse deeply.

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
    /// Reads the field at this position. The span is the text of the object.
    ReadField(usize, Span),
    WriteField(usize, Span),
    /// Calls the method that the checker found, or its override. The span is the text of the
    /// object.
    Send(Member, Span),
    SendToSuper(Member),
    Return,
    Binary(Operator),
    Not,
    InstanceOf(Type),
    /// Jumps, keeping the operand, if it is this Boolean; otherwise drops it.
    ShortCircuit(bool, usize),
    /// The place where the two ways through an `and` or an `or` meet.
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
    /// The instruction or condition that the operation is a part of.
    pub step: Span,
}

/// A method or the main block.
#[derive(Clone, Debug, Default)]
pub struct Routine {
    pub name: SmolStr,
    pub entry: usize,
    /// The routine's parameters and then its locals.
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
    /// The routine of a method, or of the main block if there is no method.
    pub fn routine(&self, method: Option<Member>) -> &Routine {
        method
            .and_then(|method| self.methods.get(&method))
            .unwrap_or(&self.main)
    }

    /// Adds code that leaves the value of `expression` on the stack and halts. Gives its start.
    pub fn add_watch(&mut self, expression: &Typed) -> usize {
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

    fn begin_step(&mut self, span: Span) {
        self.step = span;
        self.emit(Operation::Step, span);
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

    fn nodes(&mut self, nodes: &[Typed]) {
        for node in nodes {
            self.node(node);
        }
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

    /// Emits the code of a node. The checker gave each form its parts, in the order of its rule.
    fn node(&mut self, node: &Typed) {
        let parts = node.parts.as_slice();
        match &node.form {
            Form::Program(variables) => {
                self.node(&parts[0]);
                self.main = self.body("main".into(), variables, &parts[2], Word::Nil);
            }
            Form::Classes | Form::Class(_) | Form::Methods | Form::Sequence => self.nodes(parts),
            Form::Variables | Form::Local(_) | Form::Field(_) | Form::ClassExpression => {}
            Form::Method(member, variables) => self.method(*member, variables, node),
            Form::If => {
                let unless = self.test(&parts[0]);
                self.node(&parts[1]);
                let over = self.emit(Operation::Jump(0), node.span);
                self.land(unless);
                self.node(&parts[2]);
                self.land(over);
            }
            Form::While => {
                let start = self.sites.len();
                let unless = self.test(&parts[0]);
                self.node(&parts[1]);
                self.emit(Operation::Jump(start), node.span);
                self.land(unless);
            }
            Form::Assign => {
                if let Form::Variable(_, Some(slot)) = parts[0].form {
                    self.begin_step(node.span);
                    self.node(&parts[1]);
                    self.emit(Operation::Store(slot), node.span);
                }
            }
            Form::WriteField(_, Some(field)) => {
                let position = self.classes.position(*field);
                self.instruction(node, Operation::WriteField(position, parts[0].span));
            }
            Form::Return => self.instruction(node, Operation::Return),
            Form::Writeln => self.instruction(node, Operation::Writeln),
            Form::Binary(operator @ (Operator::And | Operator::Or)) => {
                self.node(&parts[0]);
                let decisive = *operator == Operator::Or;
                let jump = self.emit(Operation::ShortCircuit(decisive, 0), node.span);
                self.node(&parts[1]);
                self.land(jump);
                self.emit(Operation::Join, node.span);
            }
            Form::Binary(operator) => self.operation(node, Operation::Binary(*operator)),
            Form::Not => self.operation(node, Operation::Not),
            Form::InstanceOf => self.operation(node, Operation::InstanceOf(parts[1].ty)),
            Form::ReadField(_, Some(field)) => {
                let position = self.classes.position(*field);
                self.operation(node, Operation::ReadField(position, parts[0].span));
            }
            Form::Call(_, Some(method)) if matches!(parts[0].form, Form::Super) => {
                self.operation(node, Operation::SendToSuper(*method));
            }
            Form::Call(_, Some(method)) => {
                self.operation(node, Operation::Send(*method, parts[0].span));
            }
            Form::New => {
                if let Type::Class(class) = node.ty {
                    self.operation(node, Operation::New(class));
                }
            }
            Form::Integer(value) => self.operation(node, Operation::Push(Word::Int(*value))),
            Form::Boolean(value) => self.operation(node, Operation::Push(Word::Bool(*value))),
            Form::Nil => self.operation(node, Operation::Push(Word::Nil)),
            Form::Variable(_, Some(slot)) => self.operation(node, Operation::Load(*slot)),
            Form::SelfObject | Form::Super => self.operation(node, Operation::Receiver),
            // A name that was not found is an error, and a program with errors does not run.
            Form::WriteField(_, None)
            | Form::ReadField(_, None)
            | Form::Call(_, None)
            | Form::Variable(_, None) => {}
        }
    }

    fn method(&mut self, member: Member, variables: &[Variable], node: &Typed) {
        let class = &self.classes.all[member.class].name;
        let name = format!("{class}.{}", self.classes.method(member).name.text);
        let routine = self.body(
            name.into(),
            variables,
            &node.parts[3],
            Word::initial(node.ty),
        );
        self.methods.insert(member, routine);
    }

    fn instruction(&mut self, node: &Typed, operation: Operation) {
        self.begin_step(node.span);
        self.operation(node, operation);
    }

    /// Emits a condition, and gives the jump that is taken if it is false.
    fn test(&mut self, condition: &Typed) -> usize {
        self.begin_step(condition.span);
        self.node(condition);
        self.emit(Operation::JumpUnless(0), condition.span)
    }

    /// Emits the parts of a node, and then the operation that takes their values.
    fn operation(&mut self, node: &Typed, operation: Operation) {
        self.nodes(&node.parts);
        self.emit(operation, node.span);
    }
}
