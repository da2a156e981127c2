//! From text to a BOPL program. What does not parse is left out, one instruction or declaration at a time.

mod expressions;

use self::expressions::{basic, expression, member};
use super::ast::{
    Block, Body, Class, Declaration, Expr, ExprKind, Instruction, InstructionKind, Method, Program,
};
use crate::calculi::reading::{Cursor, Findings, Kind, Lexicon, Parsed, Quotes};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::{Edit, SourceFile, Span};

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
    let p = &mut cursor;
    let mut program = Program::default();
    let start = p.peek().span;
    p.assume("program");
    while !p.at_end() && !p.at_any(&["let", "begin"]) && !at_declaration(p) {
        let mark = p.mark();
        match class(p) {
            Ok(class) => program.classes.push(class),
            Err(_) => skip_class(p, mark),
        }
    }
    program.body = body(p);
    program.span = p.since(start);
    p.eat(".");
    if !p.at_end() {
        p.expected(text!("the end of the program", "el final del programa"));
        p.skip(p.mark(), |_| false);
    }
    (program, cursor.finish())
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
fn skip_class(p: &mut Cursor, mark: usize) {
    let mut depth = 0;
    let is_class = p.mark() > mark;
    p.skip(mark, |p| {
        let is_over = depth < 0 || p.at("class") || (!is_class && p.at_any(&["let", "begin"]));
        depth += i32::from(p.at("begin")) - i32::from(p.at("end"));
        is_over
    });
}

fn class(p: &mut Cursor) -> Parsed<Class> {
    if !p.at("class") {
        return Err(p.expected(text!(
            "`class`, `let` or `begin`",
            "`class`, `let` o `begin`"
        )));
    }
    let opener = p.bump();
    let name = p.name()?;
    let parent = if p.eat("extends") {
        Some(p.name()?)
    } else {
        None
    };
    p.assume("is");
    let fields = if !at_method(p) && p.at_name() || p.at("vars") {
        declarations(p, "vars")
    } else {
        Vec::new()
    };
    if at_method(p) || p.at("methods") {
        p.assume("methods");
    }
    let mut methods = Vec::new();
    while p.at_name() {
        methods.extend(method(p));
        p.eat(";");
    }
    p.close("end", opener).ok();
    p.eat(";");
    Ok(Class {
        name,
        parent,
        fields,
        methods,
        span: p.since(opener.span),
    })
}

fn at_declaration(p: &Cursor) -> bool {
    p.at_name() && p.nth(1).kind == Kind::Name && [",", ";"].contains(&p.nth(2).text)
}

fn at_method(p: &Cursor) -> bool {
    p.at_name() && p.nth(1).kind == Kind::Name && p.nth(2).text == "("
}

fn declarations(p: &mut Cursor, keyword: &str) -> Vec<Declaration> {
    const FOLLOWERS: &[&str] = &["in", "begin", "methods", "end", "class"];
    p.assume(keyword);
    let mut all = Vec::new();
    while !p.at_end() && !p.at_any(FOLLOWERS) && !at_method(p) {
        let mark = p.mark();
        match p.name().and_then(|ty| Ok((ty, p.commas(Cursor::name)?))) {
            Ok((ty, names)) if p.at(";") || p.at_any(FOLLOWERS) || p.peek().starts_line => {
                all.extend(names.into_iter().map(|name| Declaration {
                    ty: ty.clone(),
                    name,
                }));
                if !p.at_any(FOLLOWERS) {
                    p.assume(";");
                }
            }
            _ => {
                p.expected(text!("`,` or `;`", "`,` o `;`"));
                p.skip(mark, |p| p.at(";") || p.at_any(FOLLOWERS));
                p.eat(";");
            }
        }
    }
    all
}

fn method(p: &mut Cursor) -> Option<Method> {
    let mark = p.mark();
    let header = p
        .name()
        .and_then(|result| Ok((result, p.name()?, p.parenthesized(parameter)?)));
    if header.is_err() {
        p.skip(mark, |p| {
            p.at_any(&["let", "begin", "end", "class"]) || at_method(p)
        });
        if !p.at_any(&["let", "begin"]) {
            return None;
        }
    }
    let body = body(p);
    let (result, name, parameters) = header.ok()?;
    Some(Method {
        span: p.since(result.span),
        result,
        name,
        parameters,
        body,
    })
}

fn parameter(p: &mut Cursor) -> Parsed<Declaration> {
    let ty = p.name()?;
    if p.at_any(&[",", ")"]) {
        let message = text!(
            "each parameter needs its type, as in `Int x, Int y`",
            "cada parámetro lleva su tipo, como en `Int x, Int y`"
        );
        return Err(p.report(Diagnostic::error(Code::Syntax, ty.span, message)));
    }
    Ok(Declaration {
        ty,
        name: p.name()?,
    })
}

fn body(p: &mut Cursor) -> Body {
    let mut locals = Vec::new();
    if p.at("let") || at_declaration(p) {
        locals = declarations(p, "let");
        p.assume("in");
    }
    let start = p.peek().span;
    let block = block(p, false).unwrap_or_else(|_| Block {
        is_broken: true,
        span: p.since(start),
        ..Block::default()
    });
    Body { locals, block }
}

fn block(p: &mut Cursor, is_branch: bool) -> Parsed<Block> {
    p.nested(|p| {
        let opener = p.peek();
        let mut block = Block::default();
        if !p.at("begin") && is_branch && !lacks_only_begin(p) {
            let message = text!(
                "a branch or a loop's body goes between `begin` and `end`",
                "una rama o el cuerpo de un ciclo va entre `begin` y `end`"
            );
            p.report(Diagnostic::error(
                Code::MissingKeyword,
                opener.span,
                message,
            ));
            block.instructions.push(instruction(p)?);
            return Ok(Block {
                span: p.since(opener.span),
                ..block
            });
        }
        p.assume("begin");
        let is_over =
            |p: &Cursor| p.at_end() || p.at_any(&["end", "else", "class", "let"]) || at_method(p);
        while !is_over(p) {
            let mark = p.mark();
            match instruction(p) {
                Ok(instruction) if p.at(";") || is_over(p) || p.peek().starts_line => {
                    block.instructions.push(instruction);
                    if !is_over(p) {
                        p.assume(";");
                    }
                }
                _ => {
                    p.expected(text!("`;` or `end`", "`;` o `end`"));
                    skip_instruction(p, mark);
                    block.is_broken = true;
                }
            }
        }
        block.is_broken |= p.close("end", opener).is_err();
        Ok(Block {
            span: p.since(opener.span),
            ..block
        })
    })
}

/// Whether the branch ahead has an `end`, as far as its layout tells: one comes before any line that is further left.
fn lacks_only_begin(p: &Cursor) -> bool {
    let indent = |span: Span| p.source.indentation_at(span.start).len();
    let header = indent(p.previous().span);
    let mut ahead = (0..200).map(|n| p.nth(n)).filter(|token| token.starts_line);
    ahead
        .find(|token| indent(token.span) <= header)
        .is_some_and(|token| token.text == "end" && indent(token.span) == header)
}

fn skip_instruction(p: &mut Cursor, mark: usize) {
    let mut depth = 0;
    p.skip(mark, |p| {
        let is_over = p.at("class") || (depth <= 0 && p.at_any(&[";", "end"]));
        depth += i32::from(p.at("begin")) - i32::from(p.at("end"));
        is_over
    });
    p.eat(";");
}

fn instruction(p: &mut Cursor) -> Parsed<Instruction> {
    let start = p.peek().span;
    let kind = if p.eat("return") {
        InstructionKind::Return(expression(p)?)
    } else if p.eat("writeln") {
        let opener = p.expect("(")?;
        let value = expression(p)?;
        p.close(")", opener)?;
        InstructionKind::Writeln(value)
    } else if p.eat("if") {
        let (condition, first) = guarded(p, "then")?;
        let second = if p.eat("else") {
            block(p, true)?
        } else {
            Block {
                span: first.span.at_end(),
                ..Block::default()
            }
        };
        InstructionKind::If(condition, first, second)
    } else if p.eat("while") {
        let (condition, body) = guarded(p, "do")?;
        InstructionKind::While(condition, body)
    } else {
        assignment(p)?
    };
    Ok(Instruction {
        kind,
        span: p.since(start),
    })
}

fn guarded(p: &mut Cursor, keyword: &str) -> Parsed<(Expr, Block)> {
    let condition = expression(p)?;
    if p.at("begin") {
        p.assume(keyword);
    } else {
        p.expect(keyword)?;
    }
    Ok((condition, block(p, true)?))
}

fn assignment(p: &mut Cursor) -> Parsed<InstructionKind> {
    let target = p.subtree(|p| {
        let mut target = basic(p)?;
        while p.at(".") {
            target = member(p, target)?;
            p.grow()?;
        }
        Ok(target)
    })?;
    if p.at("=") {
        let sign = p.bump().span;
        let error = Diagnostic::error(
            Code::AssignWithEquals,
            sign,
            text!(
                "`=` compares; to assign, write `:=`",
                "`=` compara; para asignar, escribí `:=`"
            ),
        );
        p.report(error.with_safe_fix(
            text!("change it to `:=`", "cambialo por `:=`"),
            [Edit::replace(sign, ":=")],
        ));
    } else if matches!(target.kind, ExprKind::Call(..)) && !p.at(":=") {
        let message = text!(
            "a call is not an instruction in BOPL: assign its result, as in `x := p.m()`",
            "en BOPL una llamada no es una instrucción: asigná su resultado, como en `x := p.m()`"
        );
        return Err(p.report(Diagnostic::error(Code::Syntax, target.span, message)));
    } else {
        p.expect(":=")?;
    }
    match target.kind {
        ExprKind::Variable(name) => Ok(InstructionKind::Assign(name, expression(p)?)),
        ExprKind::Field(object, name) => {
            Ok(InstructionKind::WriteField(*object, name, expression(p)?))
        }
        _ => {
            let message = text!(
                "only a variable or a field can be assigned",
                "solo se puede asignar a una variable o a un campo"
            );
            Err(p.report(Diagnostic::error(Code::NotAssignable, target.span, message)))
        }
    }
}
