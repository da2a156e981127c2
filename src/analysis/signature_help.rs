//! The header of the call being typed. Tokens find the call, since a half-typed one does not parse.

use std::ops::Range;

use super::documentation::documentation;
use super::{Analysis, cursor, display};
use crate::check::{Callee, Definition, Program};
use crate::syntax::{self, Token, TokenKind};
use crate::text::Text;

/// A call rarely starts more lines above the cursor than this.
const MOST_LINES_BACK: u32 = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignatureHelp {
    /// The header, with modes.
    pub label: String,
    /// The bytes of `label` that each parameter takes.
    pub parameters: Vec<Range<usize>>,
    /// The position of the parameter at the cursor.
    pub active: Option<usize>,
    pub documentation: Option<Text>,
}

/// A call whose closing parenthesis is still to come.
struct OpenCall {
    name: Token,
    /// The position of the argument being typed.
    argument: usize,
}

impl Analysis {
    pub fn signature_help(&self, offset: u32) -> Option<SignatureHelp> {
        let program = self.program()?;
        let source = &self.input.main;
        let first_line = source.lines.line_of(offset).saturating_sub(MOST_LINES_BACK);
        let start = source.lines.line_start(first_line)?;
        let before = source.text.get(start as usize..offset as usize)?;
        let call = innermost_open_call(&syntax::tokenize(before))?;

        let resolved = cursor::node_at(program, start + call.name.start, |_| true)
            .and_then(|(id, _)| program.call(id))
            .map(|facts| facts.callee);
        let candidates = program.callees_named(&before[call.name.range()], cursor::at(offset));
        let callee = resolved
            .iter()
            .chain(&candidates)
            .find(|&&callee| has_parameter(program, callee, call.argument))
            .or(candidates.first())?;

        let label = display::header(program, *callee);
        let parameters = parameter_ranges(&label);
        let active = match parameters.last() {
            _ if call.argument < parameters.len() => Some(call.argument),
            Some(last) if label[last.clone()] == *"…" => Some(parameters.len() - 1),
            _ => None,
        };
        let definition = match *callee {
            Callee::Routine(id) => Definition::Routine(program.as_written(id)),
            Callee::Builtin(builtin) => Definition::Builtin(builtin),
        };
        Some(SignatureHelp {
            label,
            parameters,
            active,
            documentation: documentation(program, definition),
        })
    }
}

fn has_parameter(program: &Program, callee: Callee, position: usize) -> bool {
    match callee {
        Callee::Routine(id) => position < program.arity(id),
        Callee::Builtin(_) => true,
    }
}

fn innermost_open_call(tokens: &[Token]) -> Option<OpenCall> {
    let mut depth = 0_usize;
    let mut commas = 0;
    for (index, token) in tokens.iter().enumerate().rev() {
        match token.kind {
            TokenKind::CloseParen | TokenKind::CloseBracket => depth += 1,
            TokenKind::OpenParen | TokenKind::OpenBracket if depth > 0 => depth -= 1,
            TokenKind::OpenParen if index > 0 && tokens[index - 1].kind.can_be_name() => {
                let is_header =
                    index > 1 && matches!(tokens[index - 2].kind, TokenKind::Fun | TokenKind::Proc);
                if is_header {
                    return None;
                }
                return Some(OpenCall {
                    name: tokens[index - 1],
                    argument: commas,
                });
            }
            TokenKind::OpenParen | TokenKind::OpenBracket => commas = 0,
            TokenKind::Comma if depth == 0 => commas += 1,
            TokenKind::Assign | TokenKind::Then | TokenKind::Do => return None,
            kind if kind.is_closer() => return None,
            _ => {}
        }
    }
    None
}

fn parameter_ranges(header: &str) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    let mut depth = 0;
    let mut start = 0;
    for (offset, character) in header.char_indices() {
        match (character, depth) {
            ('(', 0) => {
                depth = 1;
                start = offset + 1;
            }
            ('(' | '[', _) => depth += 1,
            (',', 1) => {
                ranges.push(start..offset);
                start = offset + ", ".len();
            }
            (')', 1) => {
                if start < offset {
                    ranges.push(start..offset);
                }
                break;
            }
            (')' | ']', _) => depth -= 1,
            _ => {}
        }
    }
    ranges.retain(|range| header.get(range.clone()).is_some());
    ranges
}
