//! The type terms that begin with a reserved word.

use super::braced_declarations;
use super::expressions::{expression, operand};
use super::routines::{optional_parameters, parameter, routine};
use crate::calculi::predicate::ast::{ExprKind, NumberKind, RoutineKind, TypeTerm};
use crate::calculi::reading::{Cursor, Kind, Parsed};

pub fn type_term(cursor: &mut Cursor) -> Parsed<ExprKind> {
    Ok(ExprKind::Type(match cursor.bump().text {
        "nat" => TypeTerm::Number(NumberKind::Nat, bits(cursor)),
        "int" => TypeTerm::Number(NumberKind::Int, bits(cursor)),
        "real" => TypeTerm::Number(NumberKind::Real, bits(cursor)),
        "bool" => TypeTerm::Bool,
        "char" => TypeTerm::Char,
        "var" => TypeTerm::Var,
        "struct" => TypeTerm::Struct(cursor.parenthesized(parameter)?),
        "enum" => TypeTerm::Union(cursor.parenthesized(|cursor| Ok((cursor.name()?, Vec::new())))?),
        "union" => TypeTerm::Union(
            cursor.parenthesized(|cursor| Ok((cursor.name()?, optional_parameters(cursor)?)))?,
        ),
        "subtype" => {
            let opener = cursor.expect("(")?;
            let bound = parameter(cursor)?;
            cursor.expect(":")?;
            let predicate = expression(cursor)?;
            cursor.close(")", opener)?;
            TypeTerm::Subtype(Box::new(bound), Box::new(predicate))
        }
        "predicate" => match routine(cursor, RoutineKind::Predicate)? {
            anonymous if anonymous.body.is_some() => return Ok(ExprKind::Lambda(anonymous)),
            signature => TypeTerm::Predicate(signature),
        },
        "class" => {
            let parent = cursor.after("extends", operand)?.map(Box::new);
            TypeTerm::Class(parent, braced_declarations(cursor)?)
        }
        _ => TypeTerm::Type,
    }))
}

/// The size in the paper's `int 32`, or the compiler's `int(32)`.
fn bits(cursor: &mut Cursor) -> Option<i64> {
    let is_parenthesized =
        cursor.at("(") && cursor.nth(1).kind == Kind::Integer && cursor.nth(2).text == ")";
    if is_parenthesized {
        cursor.bump();
    }
    if cursor.peek().kind != Kind::Integer {
        return None;
    }
    let digits = cursor.bump();
    let bits = cursor.integer(digits.span);
    if is_parenthesized {
        cursor.bump();
    }
    Some(bits)
}
