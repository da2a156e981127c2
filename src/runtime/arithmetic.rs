//! Arithmetic in full: infinities, overflow and every undefined case.

use super::word::{self, INFINITY, Word, from_real, integer_as_real, is_infinite, real};
use crate::syntax::ast::BinaryOp;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Integer(BinaryOp),
    Real(BinaryOp),
    AbsInteger,
    AbsReal,
    Sqrt,
    Floor,
    Chr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Problem {
    Overflow,
    DivisionByZero,
    Undefined,
}

impl Operation {
    /// An operation with one operand ignores `right`.
    pub fn apply(self, left: Word, right: Word) -> Result<Word, Problem> {
        match self {
            Operation::Integer(op) => integer(op, left, right),
            Operation::Real(op) => floating(op, real(left), real(right)).map(from_real),
            Operation::AbsInteger => Ok(left.wrapping_abs()),
            Operation::AbsReal => Ok(from_real(real(left).abs())),
            Operation::Sqrt if real(left) < 0.0 => Err(Problem::Undefined),
            Operation::Sqrt => Ok(from_real(real(left).sqrt())),
            Operation::Floor if real(left).is_infinite() => Ok(INFINITY * left.signum()),
            Operation::Floor => finite(Some(real(left).floor() as i64)),
            Operation::Chr if word::character(left).is_some() => Ok(left),
            Operation::Chr => Err(Problem::Undefined),
        }
    }
}

fn finite(result: Option<i64>) -> Result<Word, Problem> {
    result
        .filter(|&value| -INFINITY < value && value < INFINITY)
        .ok_or(Problem::Overflow)
}

fn integer(op: BinaryOp, left: Word, right: Word) -> Result<Word, Problem> {
    use BinaryOp::{Add, Divide, Max, Min, Modulo, Multiply, Power, Quotient, Subtract};
    let rounds_down = || left.wrapping_rem(right) != 0 && (left < 0) != (right < 0);
    match op {
        Min => Ok(left.min(right)),
        Max => Ok(left.max(right)),
        Divide | Quotient | Modulo if right == 0 => Err(Problem::DivisionByZero),
        _ if is_infinite(left) || is_infinite(right) => with_infinity(op, left, right),
        Add => finite(left.checked_add(right)),
        Subtract => finite(left.checked_sub(right)),
        Multiply => finite(left.checked_mul(right)),
        Divide | Quotient => Ok(left.wrapping_div(right) - Word::from(rounds_down())),
        Modulo => Ok(left.wrapping_rem(right) + if rounds_down() { right } else { 0 }),
        Power => power(left, right),
        _ => Err(Problem::Undefined),
    }
}

fn with_infinity(op: BinaryOp, left: Word, right: Word) -> Result<Word, Problem> {
    let result = floating(op, integer_as_real(left), integer_as_real(right))?;
    match op {
        _ if result.is_infinite() => Ok(INFINITY * result.signum() as Word),
        BinaryOp::Modulo => Ok(left),
        _ => Ok(result as Word),
    }
}

fn power(base: Word, exponent: Word) -> Result<Word, Problem> {
    match base {
        0 if exponent < 0 => Err(Problem::DivisionByZero),
        0 => Ok(Word::from(exponent == 0)),
        1 | -1 => Ok(if exponent % 2 == 0 { 1 } else { base }),
        _ if exponent < 0 => Err(Problem::Undefined),
        _ => finite(
            u32::try_from(exponent)
                .ok()
                .and_then(|exponent| base.checked_pow(exponent)),
        ),
    }
}

fn floating(op: BinaryOp, left: f64, right: f64) -> Result<f64, Problem> {
    use BinaryOp::{Add, Divide, Max, Min, Modulo, Multiply, Power, Quotient, Subtract};
    let result = match op {
        Divide | Quotient | Modulo if right == 0.0 => return Err(Problem::DivisionByZero),
        Power if left == 0.0 && right < 0.0 => return Err(Problem::DivisionByZero),
        Min => left.min(right),
        Max => left.max(right),
        Add => left + right,
        Subtract => left - right,
        Multiply => left * right,
        Divide => left / right,
        Quotient => (left / right).floor(),
        Modulo => match left % right {
            rest if rest != 0.0 && (rest < 0.0) != (right < 0.0) => rest + right,
            rest => rest,
        },
        Power => left.powf(right),
        _ => f64::NAN,
    };
    if result.is_nan() {
        Err(Problem::Undefined)
    } else if result.is_infinite() && left.is_finite() && right.is_finite() {
        Err(Problem::Overflow)
    } else {
        Ok(result)
    }
}

/// The `x` for which `x op known`, or else `known op x`, comes nearest to `result`. The caller
/// works the bound out again to see whether it is exact.
pub fn solve(op: BinaryOp, unknown_is_left: bool, known: Word, result: Word) -> Word {
    let solution = match (op, unknown_is_left) {
        (BinaryOp::Add, _) => result.checked_sub(known),
        (BinaryOp::Subtract, true) => result.checked_add(known),
        (BinaryOp::Subtract, false) => known.checked_sub(result),
        (BinaryOp::Multiply, _) => result.checked_div(known),
        (BinaryOp::Divide | BinaryOp::Quotient, true) => result.checked_mul(known),
        (BinaryOp::Divide | BinaryOp::Quotient, false) => known.checked_div(result),
        (BinaryOp::Power, true) if known > 0 && result >= 0 => {
            Some((result as f64).powf(1.0 / known as f64).round() as Word)
        }
        (BinaryOp::Power, false) => result.checked_ilog(known).map(Word::from),
        _ => Some(result),
    };
    finite(solution).unwrap_or(0)
}
