//! The signatures and clauses of predicates, formulas and processes.

use super::expressions::{clause_expression, expression, type_before_name};
use super::{after_arguments, at_label, label, statements};
use crate::calculi::predicate::ast::{
    Branch, Clause, ClauseKind, DeclarationKind, Expr, ExprKind, Parameter, Routine, RoutineKind,
};
use crate::calculi::reading::{Cursor, Kind, Name, Parsed};

pub fn formula(cursor: &mut Cursor) -> Parsed<DeclarationKind> {
    cursor.bump();
    let name = cursor.name()?;
    let mut formula = Routine {
        kind: RoutineKind::Formula,
        ..Routine::default()
    };
    let opener = cursor.expect("(")?;
    formula.parameters = parameters(cursor)?;
    if cursor.eat(":") {
        formula.result = Some(expression(cursor)?);
        if cursor.at_name() {
            cursor.bump();
        }
    }
    cursor.close(")", opener)?;
    formula.definition = cursor.after("=", expression)?;
    clauses(cursor, &mut formula.clauses)?;
    Ok(DeclarationKind::Routine(name, Box::new(formula)))
}

/// A routine, from the `(` of a signature to the last clause.
pub fn routine(cursor: &mut Cursor, kind: RoutineKind) -> Parsed<Box<Routine>> {
    let mut routine = Routine {
        kind,
        ..Routine::default()
    };
    let opener = cursor.expect("(")?;
    routine.parameters = parameters(cursor)?;
    routine.branches = branches(cursor, parameter)?;
    cursor.close(")", opener)?;
    clauses(cursor, &mut routine.clauses)?;
    if cursor.at(";") && cursor.nth(1).text == "{" && !routine.clauses.is_empty() {
        cursor.bump();
    }
    if cursor.at("{") {
        routine.body = Some(statements::block(cursor)?);
        clauses(cursor, &mut routine.clauses)?;
    }
    Ok(Box::new(routine))
}

pub fn branches<T>(
    cursor: &mut Cursor,
    result: fn(&mut Cursor) -> Parsed<T>,
) -> Parsed<Vec<Branch<T>>> {
    let mut all = Vec::new();
    while cursor.eat(":") {
        let results = cursor.commas_until(&[":", "#", ")"], result)?;
        let label = cursor.after("#", label)?;
        all.push(Branch { results, label });
    }
    Ok(all)
}

fn clauses(cursor: &mut Cursor, all: &mut Vec<Clause>) -> Parsed<()> {
    loop {
        let ahead = usize::from(cursor.at(";"));
        let kind = match cursor.nth(ahead).text {
            "pre" => ClauseKind::Pre,
            "post" => ClauseKind::Post,
            "measure" => ClauseKind::Measure,
            _ => return Ok(()),
        };
        cursor.eat(";");
        cursor.bump();
        let label = if at_label(cursor) {
            Some(label(cursor)?)
        } else {
            None
        };
        cursor.eat(":");
        all.push(Clause {
            kind,
            label,
            expr: clause_expression(cursor)?,
        });
    }
}

pub fn optional_parameters(cursor: &mut Cursor) -> Parsed<Vec<Parameter>> {
    if cursor.at("(") {
        cursor.parenthesized(parameter)
    } else {
        Ok(Vec::new())
    }
}

fn parameters(cursor: &mut Cursor) -> Parsed<Vec<Parameter>> {
    cursor.commas_until(&[":", ")"], parameter)
}

pub fn parameter(cursor: &mut Cursor) -> Parsed<Parameter> {
    const AFTER_A_NAME: &[&str] = &[",", ")", ":", "#", ".", "forall", "exists"];
    if cursor.at_name() && AFTER_A_NAME.contains(&cursor.nth(1).text) && !at_qualified_type(cursor)
    {
        return Ok(Parameter {
            ty: None,
            name: cursor.bump_name(),
            is_starred: false,
        });
    }
    let ty = type_before_name(cursor)?;
    // A predicate type need not name its parameters.
    if matches!(ty.kind, ExprKind::Type(_) | ExprKind::Call(_)) && cursor.at_any(&[",", ":", ")"]) {
        return Ok(unnamed(ty));
    }
    let is_starred = cursor.eat("*");
    Ok(Parameter {
        ty: Some(ty),
        name: cursor.name()?,
        is_starred,
    })
}

fn unnamed(ty: Expr) -> Parameter {
    Parameter {
        name: Name {
            text: "_".into(),
            span: ty.span.at_end(),
        },
        ty: Some(ty),
        is_starred: false,
    }
}

/// Whether `M.T x` or `M.N.T x` comes next, rather than the variable and the dot of a quantifier.
fn at_qualified_type(cursor: &Cursor) -> bool {
    let at_selector =
        |ahead| cursor.nth(ahead).text == "." && cursor.nth(ahead + 1).kind == Kind::Name;

    if !at_selector(1) {
        return false;
    }
    let mut end = 3;
    while at_selector(end) {
        end += 2;
    }
    // `forall i. s.ok` may end a declaration, so a longer path counts only with no blank after its
    // first dot.
    let may_be_quantified = end > 3 && cursor.nth(1).span.end < cursor.nth(2).span.start;
    !may_be_quantified && cursor.nth(after_arguments(cursor, end)).kind == Kind::Name
}
