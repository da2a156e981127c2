//! The type-annotated program that checking yields. Hover, derivations and the compiler all read
//! it.

use super::ast::Operator;
use super::classes::{ClassId, Member, Type, Variable};
use crate::calculi::reading::Name;
use crate::text::{Span, Text};

/// One use of a rule; `parts` are its premises.
#[derive(Debug)]
pub struct Typed {
    pub form: Form,
    pub span: Span,
    pub ty: Type,
    pub parts: Vec<Typed>,
    /// Uses of `conformsTo` in the rule's side condition.
    pub conformances: Vec<(Type, Type)>,
    pub failure: Option<Text>,
}

#[derive(Debug)]
pub enum Form {
    /// The program, with the variables of its main block.
    Program(Vec<Variable>),
    Variables,
    Local(Variable),
    Field(Member),
    Classes,
    Class(ClassId),
    Methods,
    /// A method, with its parameters and then its locals.
    Method(Member, Vec<Variable>),
    Sequence,
    Assign,
    Return,
    Writeln,
    WriteField(Name, Option<Member>),
    If,
    While,
    Integer(i64),
    Boolean(bool),
    Binary(Operator),
    Not,
    InstanceOf,
    /// The name of a type, whose `ty` is the type named.
    ClassExpression,
    Nil,
    SelfObject,
    Super,
    New,
    ReadField(Name, Option<Member>),
    Call(Name, Option<Member>),
    /// A variable, with its position among those of its body.
    Variable(Name, Option<usize>),
}

impl Typed {
    pub fn new(form: Form, span: Span, ty: Type, parts: Vec<Typed>) -> Typed {
        Typed {
            form,
            span,
            ty,
            parts,
            conformances: Vec::new(),
            failure: None,
        }
    }

    pub fn leaf(form: Form, span: Span, ty: Type) -> Typed {
        Typed::new(form, span, ty, Vec::new())
    }

    /// A block of one instruction is that instruction: only a longer one is a `seq`.
    pub fn unwrapped(&self) -> &Typed {
        if let (Form::Sequence, [only], None) = (&self.form, self.parts.as_slice(), &self.failure) {
            only
        } else {
            self
        }
    }

    pub fn is_empty_list(&self) -> bool {
        matches!(self.form, Form::Variables | Form::Classes | Form::Methods)
            && self.parts.is_empty()
    }

    /// The nodes from this one down to the innermost under the cursor.
    pub fn path_to(&self, offset: u32) -> Vec<&Typed> {
        std::iter::successors(Some(self), |node| node.part_at(offset)).collect()
    }

    /// `Int x, y` gives both declarations the same start, so the first that reaches the cursor
    /// wins.
    fn part_at(&self, offset: u32) -> Option<&Typed> {
        let holds_cursor = |part: &&Typed| part.span.range().contains(&(offset as usize));
        let ends_at_cursor = |part: &&Typed| part.span.end == offset && !part.span.is_empty();
        let holding = self.parts.iter().find(holds_cursor);
        holding.or_else(|| self.parts.iter().find(ends_at_cursor))
    }
}

/// A rule of the lecture.
pub struct Rule {
    pub number: u8,
    /// The constructor of the typed abstract grammar that the rule yields.
    pub constructor: &'static str,
}

impl Form {
    pub fn rule(&self) -> Rule {
        let (number, constructor) = match self {
            Form::Program(_) => (1, "program"),
            Form::Variables => (2, ""),
            Form::Local(_) => (3, "var"),
            Form::Field(_) => (4, "var"),
            Form::Classes => (5, ""),
            Form::Class(_) => (6, "class"),
            Form::Methods => (7, ""),
            Form::Method(..) => (8, "method"),
            Form::Sequence => (9, "seq"),
            Form::Assign => (10, "assign"),
            Form::Return => (11, "return"),
            Form::Writeln => (12, "writeln"),
            Form::WriteField(..) => (13, "writefield"),
            Form::If => (14, "if"),
            Form::While => (15, "while"),
            Form::Integer(_) => (16, "int"),
            Form::Binary(Operator::Plus) => (17, "plus"),
            Form::Binary(Operator::Minus) => (18, "minus"),
            Form::Binary(Operator::Times) => (19, "times"),
            Form::Boolean(true) => (20, "true"),
            Form::Boolean(false) => (21, "false"),
            Form::Binary(Operator::Or) => (22, "or"),
            Form::Binary(Operator::And) => (23, "and"),
            Form::Binary(Operator::Less) => (24, "less"),
            Form::Binary(Operator::Equal) => (25, "equal"),
            Form::Not => (26, "not"),
            Form::InstanceOf => (27, "instanceof"),
            Form::ClassExpression => (28, "cexp"),
            Form::Nil => (29, "nil"),
            Form::SelfObject => (30, "self"),
            Form::Super => (31, "super"),
            Form::New => (32, "new"),
            Form::ReadField(..) => (33, "readfield"),
            Form::Call(..) => (34, "methodcall"),
            Form::Variable(..) => (35, ""),
        };
        Rule {
            number,
            constructor,
        }
    }
}
