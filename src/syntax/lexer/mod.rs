//! Cuts text into tokens, in every spelling that the course and its slides use.

mod braces;
mod cases;
mod comments;
mod definitions;
mod guard_words;
mod headings;
mod latex;
pub(super) mod literal;
mod mathematics;
mod symbols;
mod words;

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

pub(super) use braces::starts_with_code;
pub(super) use mathematics::{fold_operator, is_subscript};
pub(super) use words::normalize_word;

use super::token::{Token, TokenKind as T};
use crate::diagnostic::Diagnostic;
use crate::text::{FileId, with_line_feeds};
use definitions::Definition;
use headings::OpenBlocks;
use mathematics::Group;

const TAB_WIDTH: u16 = 4;

#[derive(Default)]
pub(super) struct Lexed {
    pub tokens: Vec<Token>,
    pub comments: Vec<Token>,
    /// The names that could be read otherwise: `If` as a keyword, `n⁴` as a power.
    pub doubtful_words: FxHashSet<SmolStr>,
    /// The names that were read as mathematics has them, as `máx` is, in case none is declared.
    pub assumed_words: FxHashSet<SmolStr>,
    /// Faults in comments. The parser reports all others, where it knows what was expected.
    pub diagnostics: Vec<Diagnostic>,
}

impl Lexed {
    fn append(&mut self, mut later: Lexed) {
        self.tokens.append(&mut later.tokens);
        self.comments.append(&mut later.comments);
        self.doubtful_words.extend(later.doubtful_words);
        self.assumed_words.extend(later.assumed_words);
        self.diagnostics.append(&mut later.diagnostics);
    }

    /// The tokens and the comments, in order.
    pub fn with_comments(self) -> Vec<Token> {
        let mut tokens = self.tokens;
        tokens.extend(self.comments);
        tokens.sort_by_key(|token| token.start);
        tokens
    }
}

/// The departures from the plain reading of a text, which only a look at all of it can justify.
#[derive(Clone, Default)]
pub(super) struct Rereading {
    /// The doubtful words that are not names.
    pub words: FxHashSet<SmolStr>,
    /// The assumed words that are names after all.
    pub names: FxHashSet<SmolStr>,
    /// The offset of each `{` that opens a block although it looks like a comment.
    pub braces: FxHashSet<u32>,
}

/// Lexes the program `text`, which stands at offset `base` of `file`.
pub(super) fn lex(text: &str, file: FileId, base: u32, rereading: &Rereading) -> Lexed {
    let text = with_line_feeds(text);
    let mut lexer = Lexer::new(&text, file, base, rereading);
    lexer.lexed.tokens.reserve(text.len() / 3);
    while lexer.skip_blanks() {
        if !(lexer.starts_line && lexer.definition()) {
            lexer.token();
        }
    }
    lexer.lexed
}

/// Like [`lex`], for a text that declares no routine, so that `f(x) = 0` in it is a comparison.
pub(super) fn lex_fragment(text: &str, file: FileId, base: u32, rereading: &Rereading) -> Lexed {
    let text = with_line_feeds(text);
    let mut lexer = Lexer::new(&text, file, base, rereading);
    while lexer.skip_blanks() {
        lexer.token();
    }
    lexer.lexed
}

/// The length of the definition on whose first line `text` starts, or 0. Lines end in line feeds.
pub(super) fn definition_length(text: &str) -> usize {
    let as_written = Rereading::default();
    let mut lexer = Lexer::new(text, FileId::MAIN, 0, &as_written);
    if lexer.skip_blanks_on_line() && lexer.definition() {
        lexer.offset
    } else {
        0
    }
}

/// Whether a character is white space, or one of the invisible ones that pasted text carries.
pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || is_invisible(character)
}

fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}'
    )
}

struct Lexer<'a> {
    text: &'a str,
    file: FileId,
    base: u32,
    offset: usize,
    starts_line: bool,
    indent: u16,
    /// Whether a `$` is open.
    in_formula: bool,
    /// Whether a fold has begun on this line.
    in_fold: bool,
    definition: Option<Definition>,
    /// The braces and bars that are open in a fold or a definition.
    groups: Vec<Group>,
    open_blocks: OpenBlocks,
    unclosed_comments: u32,
    rereading: &'a Rereading,
    lexed: Lexed,
}

impl<'a> Lexer<'a> {
    fn new(text: &'a str, file: FileId, base: u32, rereading: &'a Rereading) -> Lexer<'a> {
        let mut lexer = Lexer {
            text,
            file,
            base,
            offset: 0,
            starts_line: true,
            indent: 0,
            in_formula: false,
            in_fold: false,
            definition: None,
            groups: Vec::new(),
            open_blocks: OpenBlocks::default(),
            unclosed_comments: 0,
            rereading,
            lexed: Lexed::default(),
        };
        lexer.measure_indentation();
        lexer
    }

    fn last_kind(&self) -> Option<T> {
        self.lexed.tokens.last().map(|last| last.kind)
    }

    fn token_text(&self, token: Token) -> &'a str {
        &self.text[(token.start - self.base) as usize..(token.end - self.base) as usize]
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn byte(&self, ahead: usize) -> u8 {
        self.text
            .as_bytes()
            .get(self.offset + ahead)
            .copied()
            .unwrap_or(0)
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn eat_while(&mut self, wanted: impl Fn(char) -> bool) {
        self.move_to(self.rest().trim_start_matches(wanted));
    }

    fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected);
        if found {
            self.offset += expected.len();
        }
        found
    }

    /// Moves to the start of `rest`, which is a suffix of the text.
    fn move_to(&mut self, rest: &str) {
        self.offset = self.text.len() - rest.len();
    }

    /// Eats the second half of a token, which slides may have split from the first.
    fn eat_split(&mut self, half: char) -> bool {
        let Some(after) = skip_inline_blanks(self.rest()).strip_prefix(half) else {
            return false;
        };
        self.move_to(after);
        true
    }

    fn measure_indentation(&mut self) {
        self.indent = 0;
        while let Some(blank) = self.peek().filter(|&next| next != '\n' && is_blank(next)) {
            let width = if blank == '\t' {
                TAB_WIDTH - self.indent % TAB_WIDTH
            } else {
                u16::from(!is_invisible(blank))
            };
            self.indent = self.indent.saturating_add(width);
            self.offset += blank.len_utf8();
        }
    }

    /// Moves to the next token, if there is one.
    fn skip_blanks(&mut self) -> bool {
        while !self.skip_blanks_on_line() {
            if !self.next_line() {
                return false;
            }
            let goes_on = matches!(self.last_kind(), Some(T::Comma | T::Colon));
            if self.in_fold && !goes_on {
                self.in_fold = false;
                self.groups.clear();
            }
        }
        true
    }

    /// Moves past the line feed here, if there is one.
    fn next_line(&mut self) -> bool {
        let has_line_feed = self.eat("\n");
        if has_line_feed {
            self.starts_line = true;
            self.in_formula = false;
            self.measure_indentation();
        }
        has_line_feed
    }

    /// Moves to the next token of this line, if there is one.
    fn skip_blanks_on_line(&mut self) -> bool {
        loop {
            match self.byte(0) {
                b' ' => self.offset += 1,
                b'\n' => return false,
                b'$' | b'\\' | b'}' | b'~' if self.eat_latex_blank() => {}
                b'!'..=b'~' => return true,
                _ => match self.peek() {
                    Some(blank) if is_blank(blank) => self.offset += blank.len_utf8(),
                    next => return next.is_some(),
                },
            }
        }
    }

    fn token(&mut self) {
        let start = self.offset;
        let mut kind = None;
        if self.is_in_mathematics() {
            kind = self.case_token().or_else(|| self.mathematics_token());
        }
        let kind = kind.unwrap_or_else(|| match self.byte(0) {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => self.word(),
            b'0'..=b'9' => self.number(),
            b'{' | b'/' | b'#' | b'-' | b'(' if self.comment() => T::Comment,
            _ => self.symbol(),
        });
        self.push(kind, start);
    }

    /// Adds the token from `start` to here.
    fn push(&mut self, kind: T, start: usize) {
        let token = Token {
            kind,
            start: self.base + start as u32,
            end: self.base + self.offset as u32,
            starts_line: self.starts_line,
            indent: self.indent,
        };
        if kind == T::Comment {
            self.starts_line |= self.text[start..self.offset].contains('\n');
            self.lexed.comments.push(token);
            return;
        }
        self.starts_line = false;
        self.note_fold(kind);
        if self.definition.is_none() {
            let follows_else = self.last_kind() == Some(T::Else);
            self.open_blocks.note(token, follows_else);
        }
        self.lexed.tokens.push(token);
    }
}

fn skip_inline_blanks(text: &str) -> &str {
    text.trim_start_matches(|blank| blank != '\n' && is_blank(blank))
}
