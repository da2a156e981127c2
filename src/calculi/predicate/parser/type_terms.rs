//! The type terms that begin with a reserved word.

use super::expressions::{expression, operand};
use super::{braced_declarations, optional_parameters, parameter, routine};
use crate::calculi::predicate::ast::{ExprKind, NumberKind, RoutineKind, TypeTerm};
use crate::calculi::reading::{Cursor, Kind, Parsed};

pub fn type_term(p: &mut Cursor) -> Parsed<ExprKind> {
    Ok(ExprKind::Type(match p.bump().text {
        "nat" => TypeTerm::Number(NumberKind::Nat, bits(p)),
        "int" => TypeTerm::Number(NumberKind::Int, bits(p)),
        "real" => TypeTerm::Number(NumberKind::Real, bits(p)),
        "bool" => TypeTerm::Bool,
        "char" => TypeTerm::Char,
        "var" => TypeTerm::Var,
        "struct" => TypeTerm::Struct(p.parenthesized(parameter)?),
        "enum" => TypeTerm::Union(p.parenthesized(|p| Ok((p.name()?, Vec::new())))?),
        "union" => TypeTerm::Union(p.parenthesized(|p| Ok((p.name()?, optional_parameters(p)?)))?),
        "subtype" => {
            let opener = p.expect("(")?;
            let bound = parameter(p)?;
            p.expect(":")?;
            let predicate = expression(p)?;
            p.close(")", opener)?;
            TypeTerm::Subtype(Box::new(bound), Box::new(predicate))
        }
        "predicate" => match routine(p, RoutineKind::Predicate)? {
            anonymous if anonymous.body.is_some() => return Ok(ExprKind::Lambda(anonymous)),
            signature => TypeTerm::Predicate(signature),
        },
        "class" => {
            let parent = if p.eat("extends") {
                Some(Box::new(operand(p)?))
            } else {
                None
            };
            TypeTerm::Class(parent, braced_declarations(p)?)
        }
        _ => TypeTerm::Type,
    }))
}

/// The paper's `int 32`, or the compiler's `int(32)`.
fn bits(p: &mut Cursor) -> Option<i64> {
    let is_parenthesized = p.at("(") && p.nth(1).kind == Kind::Integer && p.nth(2).text == ")";
    if is_parenthesized {
        p.bump();
    }
    let digits = (p.peek().kind == Kind::Integer).then(|| p.bump())?;
    let bits = p.integer(digits.span);
    if is_parenthesized {
        p.bump();
    }
    Some(bits)
}
