//! A document as the checker's lexer reads it: where its code is, and the tokens of that code.

use std::ops::Range;

use super::roles::{BlockKind, BlockToken, TokenRole, role_at};
use crate::editor::{Language, TextBuffer};
use crate::syntax::{self, Token, TokenKind};
use crate::text::with_line_feeds;

/// Blocks are paired no further than this many tokens from the cursor, which bounds a key's cost.
const REACH_TOKENS: usize = 3_000;
/// A longer line of prose has no matching brackets, for the same reason.
const MAX_PROSE_BYTES: usize = 32 << 10;

pub struct Outline {
    text: TextBuffer,
    /// The text with blanks in place of prose, and of C's braces.
    code: String,
    /// The stretches that are ΔΔLang, in order.
    regions: Vec<Region>,
}

/// A whole program, or one fence of some notes.
struct Region {
    bytes: Range<usize>,
    /// The tokens, comments included, with offsets from the region's start.
    tokens: Vec<Token>,
}

impl Outline {
    pub fn new(text: TextBuffer, language: Language) -> Outline {
        let source = text.to_string();
        let source = with_line_feeds(&source);
        let mut regions = Vec::new();
        match language {
            Language::Ddlang => regions.push(Region::new(&source, 0..source.len())),
            Language::Markdown => {
                let fences = syntax::find_fences(&source);
                regions.extend(fences.into_iter().map(|fence| Region::new(&source, fence)));
            }
            Language::Plain | Language::Companion(_) => {}
        }
        Outline {
            code: code_only(&source, &regions),
            text,
            regions,
        }
    }

    /// The text as tree-sitter should see it. Offsets in it are those of the document.
    pub fn code(&self) -> &str {
        &self.code
    }

    pub fn regions_in(&self, bytes: &Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let regions = self.regions.iter().map(|region| region.bytes.clone());
        regions.filter(|region| region.start < bytes.end && bytes.start < region.end)
    }

    /// Whether a line is ΔΔLang, rather than prose or another language.
    pub fn is_code(&self, line: usize) -> bool {
        self.region_of(line).is_some()
    }

    /// Whether a bracket typed at `offset` would be code, and not part of a comment or a literal.
    pub fn is_outside_comments_and_literals(&self, offset: usize) -> bool {
        let Some((_, start)) = self.last_token_before(offset) else {
            return true;
        };
        let probe = format!("{}(", &self.code[start..offset]);
        lex(&probe)
            .last()
            .is_some_and(|last| last.kind == TokenKind::OpenParen)
    }

    /// Whether a comment that began on an earlier line reaches `line`.
    pub fn continues_comment(&self, line: usize) -> bool {
        let start = self.text.line_start(line);
        !self.is_outside_comments_and_literals(start)
    }

    /// The start of the token or comment that `offset` is inside, or else `offset` itself.
    pub fn token_start(&self, offset: usize) -> usize {
        match self.last_token_before(offset) {
            Some((token, start)) if offset < start + token.range().len() => start,
            _ => offset,
        }
    }

    /// Whether `line` is in a `spec`, where a header has no body and no closer.
    pub fn is_in_spec(&self, line: usize) -> bool {
        self.region_of(line)
            .is_some_and(|region| region.is_in_spec(region.count_before(self.text.line_end(line))))
    }

    /// The tokens from the start of the enclosing declaration up to `offset`.
    pub fn tokens_before(&self, offset: usize) -> Vec<BlockToken> {
        let line = self.text.line_of(offset);
        let Some(region) = self.region_of(line) else {
            return self.brackets_in(self.text.line_start(line)..offset);
        };
        let end = region.count_before(offset);
        self.block_tokens(region, region.declaration_start(end)..end)
    }

    /// The tokens of the declaration that holds `offset`.
    pub fn tokens_around(&self, offset: usize) -> Vec<BlockToken> {
        let line = self.text.line_of(offset);
        let Some(region) = self.region_of(line) else {
            return self.brackets_in(self.text.line_range(line));
        };
        let middle = region.count_before(self.text.line_end(line));
        self.block_tokens(
            region,
            region.declaration_start(middle)..region.declaration_end(middle),
        )
    }

    fn region_of(&self, line: usize) -> Option<&Region> {
        let line = self.text.line_range(line);
        let index = self
            .regions
            .partition_point(|region| region.bytes.end < line.end);
        let region = self.regions.get(index)?;
        // An empty fence at the very end of the text lies at the end of the line that opens it.
        let only_opens = region.bytes.is_empty() && !line.is_empty();
        (region.bytes.start <= line.end && !only_opens).then_some(region)
    }

    /// The last token that starts before `offset`, with its start in the document.
    fn last_token_before(&self, offset: usize) -> Option<(Token, usize)> {
        let region = self.region_of(self.text.line_of(offset))?;
        let token = *region.tokens[..region.count_before(offset)].last()?;
        Some((token, region.bytes.start + token.start as usize))
    }

    fn block_tokens(&self, region: &Region, indices: Range<usize>) -> Vec<BlockToken> {
        let mut tokens = Vec::new();
        let mut is_in_spec = region.is_in_spec(indices.start);
        for index in indices {
            let token = region.tokens[index];
            let mut role = role_at(&region.tokens, index);
            is_in_spec = role.switches_spec().unwrap_or(is_in_spec);
            if is_in_spec && matches!(role, TokenRole::Open(BlockKind::Routine, _)) {
                role = TokenRole::Other;
            }
            if token.kind != TokenKind::Comment {
                tokens.push(self.place(token, role, region.bytes.start));
            }
        }
        tokens
    }

    /// Outside ΔΔLang only the brackets within one line are paired.
    fn brackets_in(&self, bytes: Range<usize>) -> Vec<BlockToken> {
        if bytes.len() > MAX_PROSE_BYTES {
            return Vec::new();
        }
        let tokens = lex(&self.text.slice(bytes.clone()));
        let mut brackets = Vec::new();
        for (index, &token) in tokens.iter().enumerate() {
            let role = role_at(&tokens, index);
            if role.is_bracket() {
                brackets.push(self.place(token, role, bytes.start));
            }
        }
        brackets
    }

    fn place(&self, token: Token, role: TokenRole, base: usize) -> BlockToken {
        let start = base + token.start as usize;
        BlockToken {
            role,
            bytes: start..base + token.end as usize,
            line: self.text.line_of(start),
        }
    }
}

impl Region {
    fn new(source: &str, bytes: Range<usize>) -> Region {
        Region {
            tokens: lex(&source[bytes.clone()]),
            bytes,
        }
    }

    /// The number of tokens that start before an offset of the document.
    fn count_before(&self, offset: usize) -> usize {
        self.tokens
            .partition_point(|token| self.bytes.start + (token.start as usize) < offset)
    }

    /// No block can be open at a line that starts a declaration.
    fn starts_declaration(&self, index: usize) -> bool {
        self.tokens[index].starts_line && role_at(&self.tokens, index).is_declaration()
    }

    fn declaration_start(&self, index: usize) -> usize {
        let furthest = index.saturating_sub(REACH_TOKENS);
        (furthest..index)
            .rfind(|&index| self.starts_declaration(index))
            .unwrap_or(furthest)
    }

    fn declaration_end(&self, index: usize) -> usize {
        let furthest = self.tokens.len().min(index + REACH_TOKENS);
        (index..furthest)
            .find(|&index| self.starts_declaration(index))
            .unwrap_or(furthest)
    }

    /// Whether a `spec` is open before the token at `index`.
    fn is_in_spec(&self, index: usize) -> bool {
        let mut earlier = (0..index).rev().take(REACH_TOKENS);
        earlier
            .find_map(|index| role_at(&self.tokens, index).switches_spec())
            .unwrap_or(false)
    }
}

/// The checker's tokens, except that an unclosed comment takes all the rest of `code`.
///
/// The checker cuts such a comment at its line's end, to go on finding errors. Here it is most
/// likely being typed, and its words must not open blocks.
fn lex(code: &str) -> Vec<Token> {
    let mut tokens = syntax::tokenize(code);
    let is_unclosed =
        |token: &Token| token.kind == TokenKind::Comment && lacks_closer(&code[token.range()]);
    if let Some(index) = tokens.iter().position(is_unclosed) {
        tokens[index].end = code.len() as u32;
        tokens.truncate(index + 1);
    }
    tokens
}

fn lacks_closer(comment: &str) -> bool {
    [("{", "}"), ("/*", "*/")]
        .iter()
        .any(|(opener, closer)| comment.starts_with(opener) && !comment.ends_with(closer))
}

/// Blanks out the prose between regions, and C's braces, which tree-sitter would take for comments.
fn code_only(source: &str, regions: &[Region]) -> String {
    let mut code = String::with_capacity(source.len());
    for region in regions {
        let prose = source[code.len()..region.bytes.start].bytes();
        code.extend(prose.map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        code.push_str(&source[region.bytes.clone()]);
        for token in &region.tokens {
            if matches!(token.kind, TokenKind::OpenBrace | TokenKind::CloseBrace) {
                let start = region.bytes.start + token.start as usize;
                let length = token.range().len();
                code.replace_range(start..start + length, &" ".repeat(length));
            }
        }
    }
    code
}
