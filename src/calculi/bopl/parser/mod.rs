//! From text to a BOPL program. Text that does not parse is left out, one instruction or
//! declaration at a time.

mod expressions;
mod instructions;

use self::expressions::expression;
use self::instructions::block;
use super::ast::{Block, Body, Class, Declaration, Expr, Method, Program};
use crate::calculi::reading::{Cursor, Findings, Kind, Lexicon, Parsed, Quotes};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::SourceFile;

pub const LEXICON: Lexicon = Lexicon {
    keywords: &[
        "program",
        "class",
        "extends",
        "is",
        "vars",
        "methods",
        "end",
        "let",
        "in",
        "begin",
        "return",
        "writeln",
        "if",
        "then",
        "else",
        "while",
        "do",
        "or",
        "and",
        "not",
        "instanceof",
        "new",
        "self",
        "super",
    ],
    types: &[],
    predefined_types: &["Int", "Bool", "Void", "Object"],
    constants: &["true", "false", "nil"],
    symbols: &[
        ":=", ";", ",", ".", "(", ")", "+", "-", "*", "=", "<", ">", "<=", ">=", "!=", "<>", "==",
        "/",
    ],
    aliases: &[],
    line_comments: &["#", "//"],
    block_comments: true,
    quotes: Quotes::Nothing,
    c_numbers: false,
};

pub fn parse(source: &SourceFile) -> (Program, Findings) {
    let mut cursor = Cursor::new(&LEXICON, source);
    let program = program(&mut cursor);
    (program, cursor.finish())
}

fn program(cursor: &mut Cursor) -> Program {
    let mut program = Program::default();
    let start = cursor.peek().span;
    cursor.assume("program");
    while !cursor.at_end() && !cursor.at_any(&["let", "begin"]) && !at_declaration(cursor) {
        let mark = cursor.mark();
        match class(cursor) {
            Ok(class) => program.classes.push(class),
            Err(_) => skip_class(cursor, mark),
        }
    }
    program.body = body(cursor);
    program.span = cursor.since(start);
    cursor.eat(".");
    if !cursor.at_end() {
        cursor.expected(text!("the end of the program", "el final del programa"));
        cursor.skip(cursor.mark(), |_| false);
    }
    program
}

/// An expression on its own. If there is none, the findings say why.
pub fn parse_expression(source: &SourceFile) -> (Option<Expr>, Findings) {
    let mut cursor = Cursor::new(&LEXICON, source);
    let parsed = expression(&mut cursor).ok();
    if !cursor.at_end() {
        cursor.expected(text!(
            "the end of the expression",
            "el final de la expresión"
        ));
    }
    (parsed, cursor.finish())
}

/// Goes on to the next class, or past the `end` of this one.
fn skip_class(cursor: &mut Cursor, mark: usize) {
    let mut depth = 0;
    let is_class = cursor.mark() > mark;
    cursor.skip(mark, |cursor| {
        let is_over =
            depth < 0 || cursor.at("class") || (!is_class && cursor.at_any(&["let", "begin"]));
        depth += cursor.peek().nesting("begin", "end");
        is_over
    });
}

fn class(cursor: &mut Cursor) -> Parsed<Class> {
    if !cursor.at("class") {
        return Err(cursor.expected(text!(
            "`class`, `let` or `begin`",
            "`class`, `let` o `begin`"
        )));
    }
    let opener = cursor.bump();
    let name = cursor.name()?;
    let parent = cursor.after("extends", Cursor::name)?;
    cursor.assume("is");
    let fields = if cursor.at("vars") || (cursor.at_name() && !at_method(cursor)) {
        declarations(cursor, "vars")
    } else {
        Vec::new()
    };
    if at_method(cursor) || cursor.at("methods") {
        cursor.assume("methods");
    }
    let mut methods = Vec::new();
    while cursor.at_name() {
        methods.extend(method(cursor));
        cursor.eat(";");
    }
    cursor.close("end", opener).ok();
    cursor.eat(";");
    Ok(Class {
        name,
        parent,
        fields,
        methods,
        span: cursor.since(opener.span),
    })
}

fn at_declaration(cursor: &Cursor) -> bool {
    cursor.at_name() && cursor.nth(1).kind == Kind::Name && [",", ";"].contains(&cursor.nth(2).text)
}

fn at_method(cursor: &Cursor) -> bool {
    cursor.at_name() && cursor.nth(1).kind == Kind::Name && cursor.nth(2).text == "("
}

fn declarations(cursor: &mut Cursor, keyword: &str) -> Vec<Declaration> {
    const FOLLOWERS: &[&str] = &["in", "begin", "methods", "end", "class"];
    cursor.assume(keyword);
    let mut all = Vec::new();
    while !cursor.at_end() && !cursor.at_any(FOLLOWERS) && !at_method(cursor) {
        let mark = cursor.mark();
        match cursor
            .name()
            .and_then(|ty| Ok((ty, cursor.commas(Cursor::name)?)))
        {
            Ok((ty, names))
                if cursor.at(";") || cursor.at_any(FOLLOWERS) || cursor.peek().starts_line =>
            {
                all.extend(names.into_iter().map(|name| Declaration {
                    ty: ty.clone(),
                    name,
                }));
                if !cursor.at_any(FOLLOWERS) {
                    cursor.assume(";");
                }
            }
            _ => {
                cursor.expected(text!("`,` or `;`", "`,` o `;`"));
                cursor.skip(mark, |cursor| cursor.at(";") || cursor.at_any(FOLLOWERS));
                cursor.eat(";");
            }
        }
    }
    all
}

fn method(cursor: &mut Cursor) -> Option<Method> {
    let mark = cursor.mark();
    let header = header(cursor);
    if header.is_err() {
        cursor.skip(mark, |cursor| {
            cursor.at_any(&["let", "begin", "end", "class"]) || at_method(cursor)
        });
        if !cursor.at_any(&["let", "begin"]) {
            return None;
        }
    }
    let body = body(cursor);
    let header = header.ok()?;
    Some(Method {
        span: cursor.since(header.span),
        body,
        ..header
    })
}

/// A method up to its parameters, with an empty body.
fn header(cursor: &mut Cursor) -> Parsed<Method> {
    let result = cursor.name()?;
    let name = cursor.name()?;
    let parameters = cursor.parenthesized(parameter)?;
    Ok(Method {
        span: cursor.since(result.span),
        result,
        name,
        parameters,
        body: Body::default(),
    })
}

fn parameter(cursor: &mut Cursor) -> Parsed<Declaration> {
    let ty = cursor.name()?;
    if cursor.at_any(&[",", ")"]) {
        let message = text!(
            "each parameter needs its type, as in `Int x, Int y`",
            "cada parámetro lleva su tipo, como en `Int x, Int y`"
        );
        return Err(cursor.report(Diagnostic::error(Code::Syntax, ty.span, message)));
    }
    Ok(Declaration {
        ty,
        name: cursor.name()?,
    })
}

fn body(cursor: &mut Cursor) -> Body {
    let mut locals = Vec::new();
    if cursor.at("let") || at_declaration(cursor) {
        locals = declarations(cursor, "let");
        cursor.assume("in");
    }
    let start = cursor.peek().span;
    let block = block(cursor, false).unwrap_or_else(|_| Block {
        is_broken: true,
        span: cursor.since(start),
        ..Block::default()
    });
    Body { locals, block }
}
