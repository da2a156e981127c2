//! Statements.

use super::expressions::{expression, operand, pattern, rest_of_type};
use super::{
    CLAUSE_WORDS, DECLARATION_WORDS, after_parentheses, at_label, at_message, declaration, label,
    recover, variables,
};
use crate::calculi::predicate::ast::{
    Call, Case, Declaration, DeclarationKind, Expr, ExprKind, Statement, StatementKind,
};
use crate::calculi::reading::{Cursor, Kind, Name, Parsed};
use crate::text;
use crate::text::Span;

/// Inside a `switch`, a `case` after a call may belong to either.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    InSwitch,
    Elsewhere,
}

fn node(cursor: &Cursor, start: Span, kind: StatementKind) -> Statement {
    Statement {
        kind,
        span: cursor.since(start),
    }
}

pub fn block(cursor: &mut Cursor) -> Parsed<Statement> {
    let opener = cursor.expect("{")?;
    let all = sequence(cursor, Place::Elsewhere);
    cursor.close("}", opener).ok();
    Ok(node(cursor, opener.span, StatementKind::Block(all)))
}

fn sequence(cursor: &mut Cursor, place: Place) -> Vec<Statement> {
    let mut all = Vec::new();
    loop {
        while cursor.eat(";") {}
        if cursor.at_end()
            || cursor.at("}")
            || cursor.at_any(CLAUSE_WORDS)
            || (place == Place::InSwitch && cursor.at_any(&["case", "default"]))
        {
            return all;
        }
        let mark = cursor.mark();
        match statement(cursor, place) {
            Ok(statement) => all.push(statement),
            Err(_) => recover(cursor, mark),
        }
    }
}

fn statement(cursor: &mut Cursor, place: Place) -> Parsed<Statement> {
    cursor.nested(|cursor| {
        let start = cursor.peek().span;
        let mut all = vec![simple(cursor, place)?];
        while cursor.eat("||") || (cursor.at("#") && !cursor.peek().starts_line) {
            all.push(simple(cursor, place)?);
        }
        Ok(if all.len() == 1 {
            all.remove(0)
        } else {
            node(cursor, start, StatementKind::Group(all))
        })
    })
}

fn boxed(cursor: &mut Cursor, place: Place) -> Parsed<Box<Statement>> {
    statement(cursor, place).map(Box::new)
}

fn simple(cursor: &mut Cursor, place: Place) -> Parsed<Statement> {
    let start = cursor.peek().span;
    let kind = match cursor.peek().text {
        "{" => return block(cursor),
        "#" => {
            cursor.bump();
            StatementKind::Jump(label(cursor)?)
        }
        "break" => {
            cursor.bump();
            StatementKind::Break
        }
        "if" => {
            let condition = header(cursor)?;
            let first = boxed(cursor, place)?;
            if cursor.at(";") && cursor.nth(1).text == "else" {
                cursor.bump();
            }
            let second = cursor.after("else", |cursor| boxed(cursor, place))?;
            StatementKind::If(condition, first, second)
        }
        "while" => StatementKind::Loop {
            start: None,
            condition: Some(header(cursor)?),
            step: None,
            body: boxed(cursor, place)?,
        },
        "for" => for_loop(cursor, place)?,
        "switch" => StatementKind::Switch(header(cursor)?, cases(cursor, case_body)?),
        "|" => {
            let places = barred(cursor)?;
            cursor.expect("=")?;
            StatementKind::Assign(places, values(cursor)?)
        }
        "else" | "case" | "default" => {
            return Err(cursor.expected(text!("a statement", "una sentencia")));
        }
        _ if at_declaration(cursor) => declaration(cursor)?
            .map_or(StatementKind::Group(Vec::new()), StatementKind::Declaration),
        _ if at_label(cursor) => {
            let name = label(cursor)?;
            cursor.bump();
            let inner = if cursor.at_any(&[";", "}"]) {
                node(cursor, start, StatementKind::Group(Vec::new()))
            } else {
                statement(cursor, place)?
            };
            StatementKind::Labelled(name, Box::new(inner))
        }
        "send" if cursor.nth(1).kind == Kind::Name => {
            cursor.bump();
            let message = operand(cursor)?;
            StatementKind::Call(as_call(message), Vec::new())
        }
        _ => by_first_operand(cursor, place)?,
    };
    Ok(node(cursor, start, kind))
}

/// A message with no arguments is sent without parentheses, and is a call all the same.
fn as_call(expr: Expr) -> Expr {
    if expr.as_call().is_some() {
        return expr;
    }
    let span = expr.span;
    let call = Call {
        callee: expr,
        arguments: Vec::new(),
        branches: Vec::new(),
    };
    Expr {
        span,
        kind: ExprKind::Call(Box::new(call)),
    }
}

fn at_declaration(cursor: &Cursor) -> bool {
    let is_predicate = || {
        let after = cursor.nth(after_parentheses(cursor, 1)).text;
        let first_is_typed = matches!(cursor.nth(2).kind, Kind::Name | Kind::Keyword)
            && cursor.nth(3).kind == Kind::Name;
        let is_quantifier = matches!(cursor.nth(2).text, "forall" | "exists");
        (first_is_typed && !is_quantifier) || matches!(after, "{" | "pre")
    };
    cursor.at_any(DECLARATION_WORDS)
        || (cursor.nth(2).text == "lemma" && at_label(cursor))
        || at_message(cursor)
        || (cursor.at_name() && cursor.nth(1).text == "(" && is_predicate())
}

/// A keyword and the expression in parentheses after it.
fn header(cursor: &mut Cursor) -> Parsed<Expr> {
    cursor.bump();
    let opener = cursor.expect("(")?;
    let expr = expression(cursor)?;
    cursor.close(")", opener)?;
    Ok(expr)
}

fn for_loop(cursor: &mut Cursor, place: Place) -> Parsed<StatementKind> {
    cursor.bump();
    let opener = cursor.expect("(")?;
    let start = if cursor.at(";") {
        None
    } else {
        Some(boxed(cursor, place)?)
    };
    cursor.expect(";")?;
    let condition = if cursor.at(";") {
        None
    } else {
        Some(expression(cursor)?)
    };
    cursor.expect(";")?;
    let step = if cursor.at(")") {
        None
    } else {
        Some(boxed(cursor, place)?)
    };
    cursor.close(")", opener)?;
    Ok(StatementKind::Loop {
        start,
        condition,
        step,
        body: boxed(cursor, place)?,
    })
}

fn case_body(cursor: &mut Cursor) -> Parsed<Statement> {
    let start = cursor.peek().span;
    let all = sequence(cursor, Place::InSwitch);
    Ok(node(cursor, start, StatementKind::Block(all)))
}

/// The cases in `{ case a, b: … default: … }`.
pub fn cases<T>(cursor: &mut Cursor, body: fn(&mut Cursor) -> Parsed<T>) -> Parsed<Vec<Case<T>>> {
    let opener = cursor.expect("{")?;
    let mut all = Vec::new();
    while cursor.at_any(&["case", "default"]) {
        let patterns = if cursor.bump().text == "case" {
            cursor.commas(pattern)?
        } else {
            Vec::new()
        };
        cursor.expect(":")?;
        all.push(Case {
            patterns,
            body: body(cursor)?,
        });
        cursor.eat(";");
    }
    cursor.close("}", opener)?;
    Ok(all)
}

fn barred(cursor: &mut Cursor) -> Parsed<Vec<Expr>> {
    let opener = cursor.bump();
    let all = cursor.commas(expression)?;
    cursor.close("|", opener)?;
    Ok(all)
}

fn values(cursor: &mut Cursor) -> Parsed<Vec<Expr>> {
    if cursor.at("|") {
        barred(cursor)
    } else {
        cursor.commas(expression)
    }
}

/// An assignment, a call or a declaration of variables, which all begin alike.
fn by_first_operand(cursor: &mut Cursor, place: Place) -> Parsed<StatementKind> {
    let first = operand(cursor)?;
    if cursor.at_any(&["=", ","]) {
        let mut places = vec![first];
        while cursor.eat(",") {
            places.push(operand(cursor)?);
        }
        cursor.expect("=")?;
        return Ok(StatementKind::Assign(places, values(cursor)?));
    }
    if let ExprKind::Call(call) = &first.kind
        && (!call.branches.is_empty()
            || cursor.peek().starts_line
            || !(cursor.at_name() || cursor.at("..")))
    {
        let handlers = handlers(cursor, call, place)?;
        return Ok(StatementKind::Call(first, handlers));
    }
    let ty = rest_of_type(cursor, first)?;
    if !cursor.at_name() && !matches!(ty.kind, ExprKind::Type(_)) {
        return Err(cursor.expected(text!(
            "`=` or a name to declare",
            "`=` o un nombre para declarar"
        )));
    }
    let start = ty.span;
    let kind = DeclarationKind::Variables(variables(cursor, ty)?);
    Ok(StatementKind::Declaration(Declaration {
        kind,
        span: cursor.since(start),
    }))
}

fn handlers(cursor: &mut Cursor, call: &Call, place: Place) -> Parsed<Vec<(Name, Statement)>> {
    let mut all = Vec::new();
    loop {
        let ahead = usize::from(cursor.at(";") && place == Place::Elsewhere);
        let names_an_exit = call.branches.iter().any(|branch| match &branch.label {
            Some(label) => label.text == cursor.nth(ahead + 1).text,
            None => call.branches.len() > 1,
        });
        let is_handler =
            (place == Place::Elsewhere || names_an_exit) && all.len() < call.branches.len();
        if cursor.nth(ahead).text != "case" || cursor.nth(ahead + 2).text != ":" || !is_handler {
            return Ok(all);
        }
        cursor.eat(";");
        cursor.bump();
        let name = label(cursor)?;
        cursor.bump();
        all.push((name, statement(cursor, Place::InSwitch)?));
    }
}
