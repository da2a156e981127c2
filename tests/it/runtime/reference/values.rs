//! The reference evaluator's values, each of which knows its own type, and arithmetic on them.

use ddlang::syntax::ast::BinaryOp;
use ddlang::text::Span;

use super::{Evaluated, Stop, fault};

pub const INFINITY: i128 = i64::MAX as i128;
/// `Node` is the only tuple.
pub const FIELDS: [&str; 3] = ["v", "next", "w"];

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub enum Value {
    Unassigned,
    Int(i128),
    Real(f64),
    Bool(bool),
    Char(char),
    String(String),
    /// A slot of the memory, or `null`.
    Pointer(Option<usize>),
    Array {
        lower: i128,
        elements: Vec<Value>,
    },
    Tuple(Vec<Value>),
    /// The slot of the memory that holds the elements, as a `Literal`.
    Container(Container, usize),
    /// Elements in brackets, whose place has not yet said what they make.
    Literal(Vec<Value>),
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Container {
    List,
    Set,
    Stack,
    Queue,
}

impl Container {
    pub fn named(name: &str) -> Option<Container> {
        match name {
            "List" => Some(Container::List),
            "Set" => Some(Container::Set),
            "Stack" => Some(Container::Stack),
            "Queue" => Some(Container::Queue),
            _ => None,
        }
    }
}

impl Value {
    pub fn unfit<T>(&self, wanted: &str, at: Span) -> Evaluated<T> {
        Err(Stop::IllTyped(format!("{self:?} is not {wanted}"), at))
    }

    pub fn int(&self, at: Span) -> Evaluated<i128> {
        match self {
            Value::Int(number) => Ok(*number),
            _ => self.unfit("an integer", at),
        }
    }

    pub fn real(&self, at: Span) -> Evaluated<f64> {
        match *self {
            Value::Int(number) if number.abs() == INFINITY => Ok(number as f64 * f64::INFINITY),
            Value::Int(number) => Ok(number as f64),
            Value::Real(number) => Ok(number),
            _ => self.unfit("a number", at),
        }
    }

    pub fn parts_mut(&mut self) -> Option<&mut Vec<Value>> {
        match self {
            Value::Array {
                elements: parts, ..
            }
            | Value::Tuple(parts)
            | Value::Literal(parts) => Some(parts),
            _ => None,
        }
    }

    /// Assigns part by part, so that an array keeps its own bounds.
    pub fn overwrite(&mut self, mut new: Value, at: Span) -> Evaluated<()> {
        if let (
            Value::Array { lower, elements },
            Value::Array {
                lower: other,
                elements: others,
            },
        ) = (&*self, &new)
            && (lower != other || elements.len() != others.len())
        {
            return fault("bound-mismatch", at);
        }
        match (self.parts_mut(), new.parts_mut()) {
            (Some(olds), Some(news)) => {
                for (old, new) in olds.iter_mut().zip(news.drain(..)) {
                    old.overwrite(new, at)?;
                }
            }
            _ => *self = new,
        }
        Ok(())
    }
}

/// Makes both numbers real if one is.
pub fn widen(left: Value, right: Value, at: Span) -> Evaluated<(Value, Value)> {
    if matches!((&left, &right), (Value::Real(_), _) | (_, Value::Real(_))) {
        return Ok((Value::Real(left.real(at)?), Value::Real(right.real(at)?)));
    }
    Ok((left, right))
}

/// Whether `left` comes before `right`.
pub fn is_less(left: &Value, right: &Value, at: Span) -> Evaluated<bool> {
    use Value::{Bool, Char, Int, Real, String};
    match (left, right) {
        (Int(_), Int(_))
        | (Real(_), Real(_))
        | (Bool(_), Bool(_))
        | (Char(_), Char(_))
        | (String(_), String(_)) => Ok(left < right),
        _ => right.unfit(&format!("ordered like {left:?}"), at),
    }
}

pub fn arithmetic(op: BinaryOp, left: Value, right: Value, at: Span) -> Evaluated {
    use BinaryOp::{Add, Divide, Max, Min, Modulo, Multiply, Quotient, Subtract};
    match (op, &left, &right) {
        (Min | Max, ..) if is_less(&left, &right, at)? == (op == Min) => return Ok(left),
        (Min | Max, ..) => return Ok(right),
        (Add, Value::String(left), Value::String(right)) => {
            return Ok(Value::String(format!("{left}{right}")));
        }
        _ => {}
    }
    let x = left.real(at)?;
    let y = right.real(at)?;
    let approximate = match op {
        Divide | Quotient | Modulo if y == 0.0 => return fault("division-by-zero", at),
        Add => x + y,
        Subtract => x - y,
        Multiply => x * y,
        Modulo if x % y != 0.0 && (x < 0.0) != (y < 0.0) => x % y + y,
        Modulo => x % y,
        Quotient => (x / y).floor(),
        _ => x / y,
    };
    match (left, right) {
        _ if approximate.is_nan() => fault("undefined-arithmetic", at),
        (Value::Int(_), Value::Int(_)) if approximate.is_infinite() => {
            Ok(Value::Int(INFINITY * approximate.signum() as i128))
        }
        (Value::Int(a), Value::Int(_)) if y.is_infinite() => {
            Ok(Value::Int(if op == Modulo { a } else { 0 }))
        }
        (Value::Int(a), Value::Int(b)) => exactly(op, a, b, at),
        _ => Ok(Value::Real(approximate + 0.0)),
    }
}

fn exactly(op: BinaryOp, a: i128, b: i128, at: Span) -> Evaluated {
    let floor = || (a * b.signum()).div_euclid(b.abs());
    let exact = match op {
        BinaryOp::Add => a + b,
        BinaryOp::Subtract => a - b,
        BinaryOp::Multiply => a * b,
        BinaryOp::Modulo => a - b * floor(),
        _ => floor(),
    };
    finite(exact, at)
}

pub fn finite(integer: i128, at: Span) -> Evaluated {
    if integer.abs() >= INFINITY {
        return fault("overflow", at);
    }
    Ok(Value::Int(integer))
}
