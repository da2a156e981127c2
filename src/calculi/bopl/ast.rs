//! A BOPL program as written.

use crate::calculi::reading::Name;
use crate::text::Span;

#[derive(Debug, Default)]
pub struct Program {
    pub classes: Vec<Class>,
    pub body: Body,
    pub span: Span,
}

#[derive(Debug)]
pub struct Class {
    pub name: Name,
    pub parent: Option<Name>,
    pub fields: Vec<Declaration>,
    pub methods: Vec<Method>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Declaration {
    pub ty: Name,
    pub name: Name,
}

#[derive(Debug)]
pub struct Method {
    pub result: Name,
    pub name: Name,
    pub parameters: Vec<Declaration>,
    pub body: Body,
    pub span: Span,
}

#[derive(Debug, Default)]
pub struct Body {
    pub locals: Vec<Declaration>,
    pub block: Block,
}

#[derive(Debug, Default)]
pub struct Block {
    pub instructions: Vec<Instruction>,
    /// Some of the block's text did not parse.
    pub is_broken: bool,
    pub span: Span,
}

#[derive(Debug)]
pub struct Instruction {
    pub kind: InstructionKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum InstructionKind {
    Assign(Name, Expr),
    WriteField(Expr, Name, Expr),
    Return(Expr),
    Writeln(Expr),
    If(Expr, Block, Block),
    While(Expr, Block),
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    pub is_parenthesized: bool,
}

#[derive(Debug)]
pub enum ExprKind {
    Integer(i64),
    Boolean(bool),
    Nil,
    SelfObject,
    Super,
    Variable(Name),
    New(Name),
    Not(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    InstanceOf(Box<Expr>, Name),
    Field(Box<Expr>, Name),
    Call(Box<Expr>, Name, Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Plus,
    Minus,
    Or,
    Times,
    And,
    Equal,
    Less,
}

impl Operator {
    /// The levels of precedence, from the loosest to the tightest.
    pub const LEVELS: [&[Operator]; 3] = [
        &[Operator::Plus, Operator::Minus, Operator::Or],
        &[Operator::Times, Operator::And],
        &[Operator::Equal, Operator::Less],
    ];

    pub fn sign(self) -> &'static str {
        match self {
            Operator::Plus => "+",
            Operator::Minus => "-",
            Operator::Or => "or",
            Operator::Times => "*",
            Operator::And => "and",
            Operator::Equal => "=",
            Operator::Less => "<",
        }
    }
}

impl Expr {
    /// The operand that ends an operation without parentheses: `c` in `a + b * c`.
    pub fn last_operand(&self) -> &Expr {
        if let ExprKind::Binary(_, _, right) = &self.kind
            && !self.is_parenthesized
        {
            right.last_operand()
        } else {
            self
        }
    }

    /// The operator of an operation without parentheses.
    pub fn bare_operator(&self) -> Option<Operator> {
        if let ExprKind::Binary(operator, ..) = self.kind
            && !self.is_parenthesized
        {
            Some(operator)
        } else {
            None
        }
    }
}

impl Block {
    pub fn always_returns(&self) -> bool {
        self.is_broken || self.instructions.iter().any(Instruction::always_returns)
    }
}

impl Instruction {
    fn always_returns(&self) -> bool {
        match &self.kind {
            InstructionKind::Return(_) => true,
            InstructionKind::If(_, first, second) => {
                first.always_returns() && second.always_returns()
            }
            InstructionKind::While(condition, _) => {
                matches!(condition.kind, ExprKind::Boolean(true))
            }
            InstructionKind::Assign(..)
            | InstructionKind::WriteField(..)
            | InstructionKind::Writeln(_) => false,
        }
    }
}
