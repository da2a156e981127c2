//! Pairs openers with their closers, in text that may lack either.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::Document;
use super::rope::RopeExt;
use super::scan::{BlockKind, TokenKind, scan_line};

/// How far from the cursor to look, which bounds the cost of a key press in a very long routine.
const REACH_LINES: usize = 300;
const REACH_BYTES: usize = 32 << 10;

#[derive(Clone)]
pub(super) struct Token {
    pub kind: TokenKind,
    pub bytes: Range<usize>,
    pub line: usize,
}

pub(super) struct Block {
    pub kind: BlockKind,
    /// The opener, then each word that continues or closes the block.
    pub keywords: SmallVec<[Token; 4]>,
    pub closer: &'static str,
    pub is_closed: bool,
    awaits_do: bool,
}

impl Block {
    pub fn opener(&self) -> &Token {
        &self.keywords[0]
    }

    pub fn last_keyword(&self) -> &Token {
        &self.keywords[self.keywords.len() - 1]
    }
}

/// Whether `else if` on one line continues its `if` or opens another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ElseIf {
    Chains,
    Nests,
}

#[derive(Default)]
pub(super) struct Blocks {
    /// In order of their openers.
    pub all: Vec<Block>,
    open: Vec<usize>,
    stray_closers: usize,
}

impl Blocks {
    pub fn of(tokens: &[Token], else_if: ElseIf) -> Blocks {
        let mut blocks = Blocks::default();
        let mut previous: Option<&Token> = None;
        for token in tokens {
            let follows_else =
                previous.is_some_and(|it| it.kind == TokenKind::Else && it.line == token.line);
            match token.kind {
                TokenKind::Open(BlockKind::If, _) if follows_else && else_if == ElseIf::Chains => {
                    blocks.continue_block(BlockKind::If, token);
                }
                TokenKind::Open(kind, closer) => blocks.open_block(kind, closer, token),
                TokenKind::Close(kind) => blocks.close_block(kind, token),
                TokenKind::Do if blocks.innermost().is_some_and(|block| block.awaits_do) => {
                    blocks.continue_block(BlockKind::Loop, token);
                }
                TokenKind::Do => blocks.open_block(BlockKind::Loop, "od", token),
                TokenKind::Else => blocks.continue_block(BlockKind::If, token),
                TokenKind::Middle(kind) => blocks.continue_block(kind, token),
                TokenKind::Declaration | TokenKind::Spec => blocks.open.clear(),
                _ => {}
            }
            previous = Some(token);
        }
        blocks
    }

    /// The reading of `else if` that leaves less unpaired, as the language defines it.
    pub fn best_of(tokens: &[Token]) -> Blocks {
        let faults = |blocks: &Blocks| {
            blocks.stray_closers + blocks.all.iter().filter(|it| !it.is_closed).count()
        };
        let (chained, nested) = (
            Blocks::of(tokens, ElseIf::Chains),
            Blocks::of(tokens, ElseIf::Nests),
        );
        if faults(&nested) < faults(&chained) {
            nested
        } else {
            chained
        }
    }

    /// Those still open after the last token, innermost first.
    pub fn open(&self) -> impl Iterator<Item = &Block> {
        self.open.iter().rev().map(|&index| &self.all[index])
    }

    pub fn innermost(&self) -> Option<&Block> {
        self.open().next()
    }

    fn open_block(&mut self, kind: BlockKind, closer: &'static str, token: &Token) {
        if kind == BlockKind::Routine {
            self.open.clear();
        }
        let awaits_do = kind == BlockKind::Loop && token.kind != TokenKind::Do;
        self.open.push(self.all.len());
        self.all.push(Block {
            kind,
            keywords: smallvec![token.clone()],
            closer,
            is_closed: false,
            awaits_do,
        });
    }

    fn continue_block(&mut self, kind: BlockKind, token: &Token) {
        if let Some(block) = self
            .open
            .last()
            .map(|&index| &mut self.all[index])
            .filter(|block| block.kind == kind)
        {
            block.keywords.push(token.clone());
            block.awaits_do = false;
        }
    }

    /// A word closes the nearest block of its kind, abandoning those inside it. A bracket closes only a bracket.
    fn close_block(&mut self, kind: BlockKind, token: &Token) {
        let reachable = |block: &&Block| !kind.is_bracket() || block.kind.is_bracket();
        let Some(inside) = self
            .open()
            .take(REACH_LINES)
            .take_while(reachable)
            .position(|it| it.kind == kind)
        else {
            self.stray_closers += 1;
            return;
        };
        self.open.truncate(self.open.len() - inside);
        self.continue_block(kind, token);
        if let Some(index) = self.open.pop() {
            self.all[index].is_closed = true;
        }
    }
}

impl Document {
    /// If the cursor is at a bracket or a word of a closed block, all of that block's: `if`, `then`, `else`, `fi`.
    pub fn matching(&self) -> Vec<Range<usize>> {
        let cursor = self.cursor();
        let blocks = Blocks::best_of(&self.tokens_around(cursor));
        let block_with = |wanted: &dyn Fn(&Range<usize>) -> bool| {
            blocks
                .all
                .iter()
                .find(|block| block.is_closed && block.keywords.iter().any(|it| wanted(&it.bytes)))
        };
        let found = block_with(&|bytes| bytes.contains(&cursor))
            .or_else(|| block_with(&|bytes| bytes.end == cursor));
        found
            .into_iter()
            .flat_map(|block| &block.keywords)
            .map(|keyword| keyword.bytes.clone())
            .collect()
    }

    /// The tokens from the start of the enclosing declaration up to `offset`, which ends the last one.
    pub(super) fn tokens_before(&self, offset: usize) -> Vec<Token> {
        self.tokens(self.reach_above(self.line_of(offset)), offset)
    }

    /// The tokens of the declaration that holds `offset`.
    pub(super) fn tokens_around(&self, offset: usize) -> Vec<Token> {
        let line = self.line_of(offset);
        let declaration = self.line_state(line).declaration;
        let below = (line..self.line_count()).take(REACH_LINES);
        let last = below
            .take_while(|&other| self.line_state(other).declaration == declaration)
            .last()
            .unwrap_or(line);
        self.tokens(self.reach_above(line), self.line_range(last).end)
    }

    /// The first line that is looked at to understand `line`.
    pub(super) fn reach_above(&self, line: usize) -> usize {
        self.line_state(line)
            .declaration
            .max(line.saturating_sub(REACH_LINES))
    }

    /// Outside ΔΔLang only brackets count. A header in a `spec` opens nothing.
    fn tokens(&self, first_line: usize, end: usize) -> Vec<Token> {
        let mut tokens = Vec::new();
        let (mut start, mut context) = (
            self.text.line_start(first_line),
            self.context_before(first_line),
        );
        for (line, text) in (first_line..).zip(self.slice(start..end).split_inclusive('\n')) {
            let state = self.line_state(line);
            context = scan_line(
                &text[..text.floor_char_boundary(REACH_BYTES)],
                context,
                |kind, bytes| {
                    let kind = match kind {
                        TokenKind::Open(block, _) | TokenKind::Close(block)
                            if block.is_bracket() =>
                        {
                            kind
                        }
                        TokenKind::Open(BlockKind::Routine, _) if state.in_spec => TokenKind::Other,
                        _ if !state.is_code => TokenKind::Other,
                        _ => kind,
                    };
                    if kind != TokenKind::Comment {
                        tokens.push(Token {
                            kind,
                            bytes: start + bytes.start..start + bytes.end,
                            line,
                        });
                    }
                },
            );
            start += text.len();
        }
        tokens
    }
}
