//! Blocks and instructions.

use super::at_method;
use super::expressions::{basic, expression, member};
use crate::calculi::bopl::ast::{Block, Expr, ExprKind, Instruction, InstructionKind};
use crate::calculi::reading::{Cursor, Parsed};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::{Edit, Span};

/// The number of tokens in which to look for the `end` of a branch that has no `begin`.
const LOOKAHEAD: usize = 200;

pub fn block(cursor: &mut Cursor, is_branch: bool) -> Parsed<Block> {
    cursor.nested(|cursor| {
        let opener = cursor.peek();
        let mut block = Block::default();
        if !cursor.at("begin") && is_branch && !lacks_only_begin(cursor) {
            let message = text!(
                "a branch or a loop's body goes between `begin` and `end`",
                "una rama o el cuerpo de un ciclo va entre `begin` y `end`"
            );
            cursor.report(Diagnostic::error(
                Code::MissingKeyword,
                opener.span,
                message,
            ));
            block.instructions.push(instruction(cursor)?);
            return Ok(Block {
                span: cursor.since(opener.span),
                ..block
            });
        }
        cursor.assume("begin");
        let is_over = |cursor: &Cursor| {
            cursor.at_end() || cursor.at_any(&["end", "else", "class", "let"]) || at_method(cursor)
        };
        while !is_over(cursor) {
            let mark = cursor.mark();
            match instruction(cursor) {
                Ok(instruction)
                    if cursor.at(";") || is_over(cursor) || cursor.peek().starts_line =>
                {
                    block.instructions.push(instruction);
                    if !is_over(cursor) {
                        cursor.assume(";");
                    }
                }
                _ => {
                    cursor.expected(text!("`;` or `end`", "`;` o `end`"));
                    skip_instruction(cursor, mark);
                    block.is_broken = true;
                }
            }
        }
        block.is_broken |= cursor.close("end", opener).is_err();
        Ok(Block {
            span: cursor.since(opener.span),
            ..block
        })
    })
}

/// Whether the branch ahead has an `end`, as far as its layout tells: one comes before any line
/// that is further left.
fn lacks_only_begin(cursor: &Cursor) -> bool {
    let indent = |span: Span| cursor.source.indentation_at(span.start).len();
    let header = indent(cursor.previous().span);
    let mut ahead = (0..LOOKAHEAD)
        .map(|distance| cursor.nth(distance))
        .filter(|token| token.starts_line);
    ahead
        .find(|token| indent(token.span) <= header)
        .is_some_and(|token| token.text == "end" && indent(token.span) == header)
}

fn skip_instruction(cursor: &mut Cursor, mark: usize) {
    let mut depth = 0;
    cursor.skip(mark, |cursor| {
        let is_over = cursor.at("class") || (depth <= 0 && cursor.at_any(&[";", "end"]));
        depth += cursor.peek().nesting("begin", "end");
        is_over
    });
    cursor.eat(";");
}

fn instruction(cursor: &mut Cursor) -> Parsed<Instruction> {
    let start = cursor.peek().span;
    let kind = if cursor.eat("return") {
        InstructionKind::Return(expression(cursor)?)
    } else if cursor.eat("writeln") {
        let opener = cursor.expect("(")?;
        let value = expression(cursor)?;
        cursor.close(")", opener)?;
        InstructionKind::Writeln(value)
    } else if cursor.eat("if") {
        let (condition, first) = guarded(cursor, "then")?;
        let second = if cursor.eat("else") {
            block(cursor, true)?
        } else {
            Block {
                span: first.span.at_end(),
                ..Block::default()
            }
        };
        InstructionKind::If(condition, first, second)
    } else if cursor.eat("while") {
        let (condition, body) = guarded(cursor, "do")?;
        InstructionKind::While(condition, body)
    } else {
        assignment(cursor)?
    };
    Ok(Instruction {
        kind,
        span: cursor.since(start),
    })
}

fn guarded(cursor: &mut Cursor, keyword: &str) -> Parsed<(Expr, Block)> {
    let condition = expression(cursor)?;
    if cursor.at("begin") {
        cursor.assume(keyword);
    } else {
        cursor.expect(keyword)?;
    }
    Ok((condition, block(cursor, true)?))
}

fn assignment(cursor: &mut Cursor) -> Parsed<InstructionKind> {
    let target = cursor.subtree(|cursor| {
        let mut target = basic(cursor)?;
        while cursor.at(".") {
            target = member(cursor, target)?;
            cursor.grow()?;
        }
        Ok(target)
    })?;
    if cursor.at("=") {
        let sign = cursor.bump().span;
        let error = Diagnostic::error(
            Code::AssignWithEquals,
            sign,
            text!(
                "`=` compares; to assign, write `:=`",
                "`=` compara; para asignar, escribí `:=`"
            ),
        );
        cursor.report(error.with_safe_fix(
            text!("change it to `:=`", "cambialo por `:=`"),
            [Edit::replace(sign, ":=")],
        ));
    } else if matches!(target.kind, ExprKind::Call(..)) && !cursor.at(":=") {
        let message = text!(
            "a call is not an instruction in BOPL: assign its result, as in `x := p.m()`",
            "en BOPL una llamada no es una instrucción: asigná su resultado, como en `x := p.m()`"
        );
        return Err(cursor.report(Diagnostic::error(Code::Syntax, target.span, message)));
    } else {
        cursor.expect(":=")?;
    }
    match target.kind {
        ExprKind::Variable(name) => Ok(InstructionKind::Assign(name, expression(cursor)?)),
        ExprKind::Field(object, name) => {
            let value = expression(cursor)?;
            Ok(InstructionKind::WriteField(*object, name, value))
        }
        ExprKind::Integer(_)
        | ExprKind::Boolean(_)
        | ExprKind::Nil
        | ExprKind::SelfObject
        | ExprKind::Super
        | ExprKind::New(_)
        | ExprKind::Not(_)
        | ExprKind::Binary(..)
        | ExprKind::InstanceOf(..)
        | ExprKind::Call(..) => {
            let message = text!(
                "only a variable or a field can be assigned",
                "solo se puede asignar a una variable o a un campo"
            );
            Err(cursor.report(Diagnostic::error(Code::NotAssignable, target.span, message)))
        }
    }
}
