//! Pairs openers with their closers, in text that may lack either.

use smallvec::{SmallVec, smallvec};

use super::{BlockKind, BlockToken, TokenRole};

/// A closer looks through no more open blocks than this, so a pile of openers costs little.
const MAX_ABANDONED: usize = 300;

pub struct Block {
    pub kind: BlockKind,
    /// The opener, then each word that continues or closes the block.
    pub keywords: SmallVec<[BlockToken; 4]>,
    pub closer: &'static str,
    pub is_closed: bool,
    awaits_do: bool,
}

impl Block {
    pub fn opener(&self) -> &BlockToken {
        &self.keywords[0]
    }

    pub fn last_keyword(&self) -> &BlockToken {
        &self.keywords[self.keywords.len() - 1]
    }
}

/// Whether `else if` on one line continues its `if` or opens another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ElseIf {
    Chains,
    Nests,
}

#[derive(Default)]
pub struct Blocks {
    /// The blocks in order of their openers.
    pub all: Vec<Block>,
    /// The indices of the open blocks, innermost last.
    open: Vec<usize>,
    stray_closers: usize,
}

impl Blocks {
    pub fn of(tokens: &[BlockToken], else_if: ElseIf) -> Blocks {
        let mut blocks = Blocks::default();
        let mut previous: Option<&BlockToken> = None;
        for token in tokens {
            let follows_else = previous.is_some_and(|previous| {
                previous.role == TokenRole::Else && previous.line == token.line
            });
            match token.role {
                TokenRole::Open(BlockKind::If, _) if follows_else && else_if == ElseIf::Chains => {
                    blocks.continue_block(BlockKind::If, token);
                }
                TokenRole::Open(kind, closer) => blocks.open_block(kind, closer, token),
                TokenRole::Close(kind) => blocks.close_block(kind, token),
                TokenRole::Do if blocks.innermost().is_some_and(|block| block.awaits_do) => {
                    blocks.continue_block(BlockKind::Loop, token);
                }
                TokenRole::Do => blocks.open_block(BlockKind::Loop, "od", token),
                TokenRole::Else => blocks.continue_block(BlockKind::If, token),
                TokenRole::Middle(kind) => blocks.continue_block(kind, token),
                TokenRole::Declaration | TokenRole::Spec => blocks.open.clear(),
                TokenRole::Label | TokenRole::Arrow | TokenRole::Defines | TokenRole::Other => {}
            }
            previous = Some(token);
        }
        blocks
    }

    /// Takes the reading of `else if` that leaves less unpaired, as the language does.
    pub fn best_of(tokens: &[BlockToken]) -> Blocks {
        let chained = Blocks::of(tokens, ElseIf::Chains);
        let nested = Blocks::of(tokens, ElseIf::Nests);
        if nested.unpaired() < chained.unpaired() {
            nested
        } else {
            chained
        }
    }

    /// The blocks still open after the last token, innermost first.
    pub fn open(&self) -> impl Iterator<Item = &Block> {
        self.open.iter().rev().map(|&index| &self.all[index])
    }

    pub fn innermost(&self) -> Option<&Block> {
        self.open().next()
    }

    /// The first line of the statement that ends on `line`, which is earlier if a block closes
    /// there.
    pub fn statement_start(&self, line: usize) -> usize {
        let closed_there = self
            .all
            .iter()
            .find(|block| block.is_closed && block.last_keyword().line == line);
        closed_there.map_or(line, |block| block.opener().line)
    }

    fn unpaired(&self) -> usize {
        self.stray_closers + self.all.iter().filter(|block| !block.is_closed).count()
    }

    fn open_block(&mut self, kind: BlockKind, closer: &'static str, token: &BlockToken) {
        if kind == BlockKind::Routine {
            self.open.clear();
        }
        self.open.push(self.all.len());
        self.all.push(Block {
            kind,
            keywords: smallvec![token.clone()],
            closer,
            is_closed: false,
            awaits_do: kind == BlockKind::Loop && token.role != TokenRole::Do,
        });
    }

    fn continue_block(&mut self, kind: BlockKind, token: &BlockToken) {
        let Some(&index) = self.open.last() else {
            return;
        };
        let block = &mut self.all[index];
        if block.kind == kind {
            block.keywords.push(token.clone());
            block.awaits_do = false;
        }
    }

    /// A word closes the nearest block of its kind, and abandons those inside it. A bracket can
    /// abandon only brackets.
    fn close_block(&mut self, kind: BlockKind, token: &BlockToken) {
        let abandoned = self
            .open()
            .take(MAX_ABANDONED)
            .take_while(|block| !kind.is_bracket() || block.kind.is_bracket())
            .position(|block| block.kind == kind);
        let Some(abandoned) = abandoned else {
            self.stray_closers += 1;
            return;
        };
        self.open.truncate(self.open.len() - abandoned);
        self.continue_block(kind, token);
        if let Some(index) = self.open.pop() {
            self.all[index].is_closed = true;
        }
    }
}
