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

fn node(p: &Cursor, start: Span, kind: StatementKind) -> Statement {
    Statement {
        kind,
        span: p.since(start),
    }
}

pub fn block(p: &mut Cursor) -> Parsed<Statement> {
    let opener = p.expect("{")?;
    let all = sequence(p, Place::Elsewhere);
    p.close("}", opener).ok();
    Ok(node(p, opener.span, StatementKind::Block(all)))
}

fn sequence(p: &mut Cursor, place: Place) -> Vec<Statement> {
    let mut all = Vec::new();
    loop {
        while p.eat(";") {}
        if p.at_end()
            || p.at("}")
            || p.at_any(CLAUSE_WORDS)
            || (place == Place::InSwitch && p.at_any(&["case", "default"]))
        {
            return all;
        }
        let mark = p.mark();
        match statement(p, place) {
            Ok(statement) => all.push(statement),
            Err(_) => recover(p, mark),
        }
    }
}

fn statement(p: &mut Cursor, place: Place) -> Parsed<Statement> {
    p.nested(|p| {
        let start = p.peek().span;
        let mut all = vec![simple(p, place)?];
        while p.eat("||") || (p.at("#") && !p.peek().starts_line) {
            all.push(simple(p, place)?);
        }
        Ok(if all.len() == 1 {
            all.remove(0)
        } else {
            node(p, start, StatementKind::Group(all))
        })
    })
}

fn boxed(p: &mut Cursor, place: Place) -> Parsed<Box<Statement>> {
    statement(p, place).map(Box::new)
}

fn simple(p: &mut Cursor, place: Place) -> Parsed<Statement> {
    let start = p.peek().span;
    let kind = match p.peek().text {
        "{" => return block(p),
        "#" | "break" => match p.bump().text {
            "#" => StatementKind::Jump(label(p)?),
            _ => StatementKind::Break,
        },
        "if" => {
            let (condition, first) = (header(p)?, boxed(p, place)?);
            if p.at(";") && p.nth(1).text == "else" {
                p.bump();
            }
            StatementKind::If(
                condition,
                first,
                if p.eat("else") {
                    Some(boxed(p, place)?)
                } else {
                    None
                },
            )
        }
        "while" => StatementKind::Loop {
            start: None,
            condition: Some(header(p)?),
            step: None,
            body: boxed(p, place)?,
        },
        "for" => for_loop(p, place)?,
        "switch" => StatementKind::Switch(header(p)?, cases(p, case_body)?),
        "|" => {
            let places = barred(p)?;
            p.expect("=")?;
            StatementKind::Assign(places, values(p)?)
        }
        "else" | "case" | "default" => {
            return Err(p.expected(text!("a statement", "una sentencia")));
        }
        _ if at_declaration(p) => {
            declaration(p)?.map_or(StatementKind::Group(Vec::new()), StatementKind::Declaration)
        }
        _ if at_label(p) => {
            let name = label(p)?;
            p.bump();
            let empty = |p: &Cursor| Box::new(node(p, start, StatementKind::Group(Vec::new())));
            StatementKind::Labelled(
                name,
                if p.at_any(&[";", "}"]) {
                    empty(p)
                } else {
                    boxed(p, place)?
                },
            )
        }
        "send" if p.nth(1).kind == Kind::Name => {
            p.bump();
            let message = operand(p)?;
            StatementKind::Call(as_call(message), Vec::new())
        }
        _ => by_first_operand(p, place)?,
    };
    Ok(node(p, start, kind))
}

fn as_call(expr: Expr) -> Expr {
    match expr.kind {
        ExprKind::Call(_) => expr,
        _ => Expr {
            span: expr.span,
            kind: ExprKind::Call(Box::new(Call {
                callee: expr,
                arguments: Vec::new(),
                branches: Vec::new(),
            })),
        },
    }
}

fn at_declaration(p: &Cursor) -> bool {
    let is_predicate = || {
        let after = p.nth(after_parentheses(p, 1)).text;
        let first_is_typed =
            matches!(p.nth(2).kind, Kind::Name | Kind::Keyword) && p.nth(3).kind == Kind::Name;
        first_is_typed && !matches!(p.nth(2).text, "forall" | "exists")
            || after == "{"
            || after == "pre"
    };
    p.at_any(DECLARATION_WORDS)
        || p.nth(2).text == "lemma" && at_label(p)
        || at_message(p)
        || (p.at_name() && p.nth(1).text == "(" && is_predicate())
}

/// A keyword and the expression in parentheses after it.
fn header(p: &mut Cursor) -> Parsed<Expr> {
    p.bump();
    let opener = p.expect("(")?;
    let expr = expression(p)?;
    p.close(")", opener)?;
    Ok(expr)
}

fn for_loop(p: &mut Cursor, place: Place) -> Parsed<StatementKind> {
    p.bump();
    let opener = p.expect("(")?;
    let start = if p.at(";") {
        None
    } else {
        Some(boxed(p, place)?)
    };
    p.expect(";")?;
    let condition = if p.at(";") {
        None
    } else {
        Some(expression(p)?)
    };
    p.expect(";")?;
    let step = if p.at(")") {
        None
    } else {
        Some(boxed(p, place)?)
    };
    p.close(")", opener)?;
    Ok(StatementKind::Loop {
        start,
        condition,
        step,
        body: boxed(p, place)?,
    })
}

fn case_body(p: &mut Cursor) -> Parsed<Statement> {
    let start = p.peek().span;
    let all = sequence(p, Place::InSwitch);
    Ok(node(p, start, StatementKind::Block(all)))
}

/// `{ case a, b: … default: … }`
pub fn cases<T>(p: &mut Cursor, body: fn(&mut Cursor) -> Parsed<T>) -> Parsed<Vec<Case<T>>> {
    let opener = p.expect("{")?;
    let mut all = Vec::new();
    while p.at_any(&["case", "default"]) {
        let patterns = if p.bump().text == "case" {
            p.commas(pattern)?
        } else {
            Vec::new()
        };
        p.expect(":")?;
        all.push(Case {
            patterns,
            body: body(p)?,
        });
        p.eat(";");
    }
    p.close("}", opener)?;
    Ok(all)
}

fn barred(p: &mut Cursor) -> Parsed<Vec<Expr>> {
    let opener = p.bump();
    let all = p.commas(expression)?;
    p.close("|", opener)?;
    Ok(all)
}

fn values(p: &mut Cursor) -> Parsed<Vec<Expr>> {
    if p.at("|") {
        barred(p)
    } else {
        p.commas(expression)
    }
}

/// An assignment, a call or a declaration of variables, which all begin alike.
fn by_first_operand(p: &mut Cursor, place: Place) -> Parsed<StatementKind> {
    let first = operand(p)?;
    if p.at_any(&["=", ","]) {
        let mut places = vec![first];
        while p.eat(",") {
            places.push(operand(p)?);
        }
        p.expect("=")?;
        return Ok(StatementKind::Assign(places, values(p)?));
    }
    if let ExprKind::Call(call) = &first.kind
        && (!call.branches.is_empty() || p.peek().starts_line || !(p.at_name() || p.at("..")))
    {
        let handlers = handlers(p, call, place)?;
        return Ok(StatementKind::Call(first, handlers));
    }
    let ty = rest_of_type(p, first)?;
    if !p.at_name() && !matches!(ty.kind, ExprKind::Type(_)) {
        return Err(p.expected(text!(
            "`=` or a name to declare",
            "`=` o un nombre para declarar"
        )));
    }
    let start = ty.span;
    let kind = DeclarationKind::Variables(variables(p, ty)?);
    Ok(StatementKind::Declaration(Declaration {
        kind,
        span: p.since(start),
    }))
}

fn handlers(p: &mut Cursor, call: &Call, place: Place) -> Parsed<Vec<(Name, Statement)>> {
    let mut all = Vec::new();
    loop {
        let ahead = usize::from(p.at(";") && place == Place::Elsewhere);
        let mut labels = call.branches.iter().map(|branch| branch.label.as_ref());
        let names_an_exit = labels.any(|it| {
            it.map_or(call.branches.len() > 1, |it| {
                it.text == p.nth(ahead + 1).text
            })
        });
        let is_ours =
            (place == Place::Elsewhere || names_an_exit) && all.len() < call.branches.len();
        if p.nth(ahead).text != "case" || p.nth(ahead + 2).text != ":" || !is_ours {
            return Ok(all);
        }
        p.eat(";");
        p.bump();
        let name = label(p)?;
        p.bump();
        all.push((name, statement(p, Place::InSwitch)?));
    }
}
