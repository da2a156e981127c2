//! The header of the call that is being typed. It goes by tokens, since a half-typed call does not parse.

use std::ops::Range;

use super::{Analysis, cursor, hover};
use crate::check::{Callee, Definition};
use crate::syntax::{self, Token, TokenKind};
use crate::text::Text;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignatureHelp {
    /// The header, with modes.
    pub label: String,
    /// The bytes of `label` that each parameter takes.
    pub parameters: Vec<Range<usize>>,
    /// The position of the one that the cursor is at.
    pub active: Option<usize>,
    pub documentation: Option<Text>,
}

impl Analysis {
    pub fn signature_help(&self, offset: u32) -> Option<SignatureHelp> {
        let (program, source) = (self.program()?, &self.input.main);
        // A call rarely spreads over more lines than this.
        const LINES: u32 = 4;
        let start = source
            .lines
            .line_start(source.lines.line_of(offset).saturating_sub(LINES))?;
        let before = source.text.get(start as usize..offset as usize)?;
        let (name, position) = open_call(&syntax::tokenize(before))?;
        let resolved = cursor::node_at(program, start + name.start, |_| true)
            .and_then(|(id, _)| program.call(id));
        let candidates = program.callees_named(&before[name.range()], cursor::at(offset));
        let has_room = |callee: &Callee| !matches!(callee, Callee::Routine(id) if program[*id].parameters.len() <= position);
        let callee = resolved
            .map(|call| call.callee)
            .filter(has_room)
            .or(candidates.iter().copied().find(has_room))
            .or(candidates.first().copied())?;
        let (label, definition) = match callee {
            Callee::Routine(id) => (program.signature(id), Definition::Routine(id)),
            Callee::Builtin(builtin) => {
                (builtin.signature().to_owned(), Definition::Builtin(builtin))
            }
        };
        let parameters = parameter_ranges(&label);
        let takes_more = parameters
            .last()
            .is_some_and(|last| label[last.clone()] == *"…");
        let active = if takes_more {
            Some(position.min(parameters.len() - 1))
        } else {
            Some(position).filter(|&nth| nth < parameters.len())
        };
        Some(SignatureHelp {
            label,
            parameters,
            active,
            documentation: hover::documentation(program, definition),
        })
    }
}

/// The name before the innermost call that is still open, and the number of commas since.
fn open_call(tokens: &[Token]) -> Option<(Token, usize)> {
    let (mut depth, mut commas) = (0_usize, 0);
    for (at, token) in tokens.iter().enumerate().rev() {
        match token.kind {
            TokenKind::CloseParen | TokenKind::CloseBracket => depth += 1,
            TokenKind::OpenParen | TokenKind::OpenBracket if depth > 0 => depth -= 1,
            TokenKind::OpenParen if at > 0 && tokens[at - 1].kind.can_be_name() => {
                let is_header =
                    at > 1 && matches!(tokens[at - 2].kind, TokenKind::Fun | TokenKind::Proc);
                return (!is_header).then_some((tokens[at - 1], commas));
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
    let (mut ranges, mut depth, mut start) = (Vec::new(), 0, 0);
    for (at, character) in header.char_indices() {
        match (character, depth) {
            ('(', 0) => (depth, start) = (1, at + 1),
            ('(' | '[', _) => depth += 1,
            (',', 1) => {
                ranges.push(start..at);
                start = at + ", ".len();
            }
            (')', 1) => {
                ranges.extend((start < at).then_some(start..at));
                break;
            }
            (')' | ']', _) => depth -= 1,
            _ => {}
        }
    }
    ranges.retain(|range| header.get(range.clone()).is_some());
    ranges
}
