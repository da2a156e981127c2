//! The part that each of the lexer's tokens plays in the shape of blocks.

use std::ops::Range;

use crate::syntax::{Token, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockKind {
    Routine,
    If,
    Loop,
    Tuple,
    Enumeration,
    Parentheses,
    Brackets,
}

impl BlockKind {
    pub fn is_bracket(self) -> bool {
        matches!(self, BlockKind::Parentheses | BlockKind::Brackets)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenRole {
    /// An opener, with the closer that the editor writes for it.
    Open(BlockKind, &'static str),
    Close(BlockKind),
    Do,
    Else,
    /// Any other word in the middle of a block: `then`, `elif`, `ret`, a guard's box.
    Middle(BlockKind),
    /// `type`, `implement` or `end spec`, where nothing can be open.
    Declaration,
    Spec,
    /// `constructors`, `destroy` or `operations`, alone on its line.
    Label,
    Arrow,
    /// The `=` after the heading of a definition by cases.
    Defines,
    Other,
}

impl TokenRole {
    pub fn is_bracket(self) -> bool {
        matches!(self, TokenRole::Open(kind, _) | TokenRole::Close(kind) if kind.is_bracket())
    }

    /// Whether the token begins something that stands at the top level of a program.
    pub fn is_declaration(self) -> bool {
        matches!(
            self,
            TokenRole::Open(BlockKind::Routine, _) | TokenRole::Declaration | TokenRole::Spec
        )
    }

    /// True if the token begins a `spec`, and false if it cannot be inside one.
    pub(super) fn switches_spec(self) -> Option<bool> {
        match self {
            TokenRole::Spec => Some(true),
            TokenRole::Declaration
            | TokenRole::Do
            | TokenRole::Open(BlockKind::If | BlockKind::Loop, _)
            | TokenRole::Close(BlockKind::Routine) => Some(false),
            _ => None,
        }
    }
}

/// A token with its role, and its place in the document.
#[derive(Clone)]
pub struct BlockToken {
    pub role: TokenRole,
    pub bytes: Range<usize>,
    pub line: usize,
}

/// Many keywords can also be names, so a token's neighbours on its line decide its role.
pub(super) fn role_at(tokens: &[Token], index: usize) -> TokenRole {
    use TokenRole::{Close, Middle, Open};

    let token = tokens[index];
    let previous = tokens[..index]
        .last()
        .filter(|previous| !token.starts_line && previous.kind != TokenKind::Comment);
    let previous_kind = previous.map(|previous| previous.kind);
    let next_kind = next_on_line(tokens, index);
    let declares_name = next_kind.is_some_and(TokenKind::can_be_name);
    let heads_line = token.starts_line && declares_name;
    let is_definition = previous_kind == Some(TokenKind::Equal);
    match token.kind {
        TokenKind::OpenBracket if starts_guard_box(tokens, index) => Middle(BlockKind::If),
        TokenKind::CloseBracket if index > 0 && starts_guard_box(tokens, index - 1) => {
            TokenRole::Other
        }
        TokenKind::OpenParen => Open(BlockKind::Parentheses, ")"),
        TokenKind::OpenBracket => Open(BlockKind::Brackets, "]"),
        TokenKind::CloseParen => Close(BlockKind::Parentheses),
        TokenKind::CloseBracket => Close(BlockKind::Brackets),
        // After a dot, any word is a field.
        _ if previous_kind == Some(TokenKind::Dot) => TokenRole::Other,
        TokenKind::If => Open(BlockKind::If, "fi"),
        TokenKind::For | TokenKind::While => Open(BlockKind::Loop, "od"),
        TokenKind::Fun if declares_name => Open(BlockKind::Routine, "end fun"),
        TokenKind::Proc if declares_name => Open(BlockKind::Routine, "end proc"),
        TokenKind::Tuple if is_definition => Open(BlockKind::Tuple, "end tuple"),
        TokenKind::Enumerate if is_definition => Open(BlockKind::Enumeration, "end enumerate"),
        TokenKind::Fi => Close(BlockKind::If),
        TokenKind::Od => Close(BlockKind::Loop),
        TokenKind::EndFun | TokenKind::EndProc => Close(BlockKind::Routine),
        TokenKind::EndTuple => Close(BlockKind::Tuple),
        TokenKind::EndEnumerate => Close(BlockKind::Enumeration),
        TokenKind::Do => TokenRole::Do,
        TokenKind::Else => TokenRole::Else,
        TokenKind::Then | TokenKind::Elif | TokenKind::GuardBox => Middle(BlockKind::If),
        TokenKind::Ret if heads_line => Middle(BlockKind::Routine),
        TokenKind::Spec if heads_line => TokenRole::Spec,
        TokenKind::Type | TokenKind::Implement if heads_line => TokenRole::Declaration,
        TokenKind::EndSpec | TokenKind::EndImplement => TokenRole::Declaration,
        TokenKind::Label if token.starts_line && ends_label(tokens, index) => TokenRole::Label,
        TokenKind::Arrow => TokenRole::Arrow,
        TokenKind::Defines => TokenRole::Defines,
        _ => TokenRole::Other,
    }
}

fn next_on_line(tokens: &[Token], index: usize) -> Option<TokenKind> {
    let next = tokens.get(index + 1)?;
    (!next.starts_line).then_some(next.kind)
}

/// `[]` at the start of a line is the box before a guard.
fn starts_guard_box(tokens: &[Token], index: usize) -> bool {
    tokens[index].kind == TokenKind::OpenBracket
        && tokens[index].starts_line
        && next_on_line(tokens, index) == Some(TokenKind::CloseBracket)
}

/// Whether nothing but a colon follows the token on its line.
fn ends_label(tokens: &[Token], index: usize) -> bool {
    match next_on_line(tokens, index) {
        Some(TokenKind::Colon) => next_on_line(tokens, index + 1).is_none(),
        next => next.is_none(),
    }
}
