//! Cuts text into tokens, in every spelling that the course and its slides use.

mod braces;
mod comments;
mod latex;
pub(super) mod literal;
mod symbols;
mod words;

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

pub(super) use braces::starts_with_code;
pub(super) use words::normalize_word;

use super::token::{Token, TokenKind as T};
use crate::diagnostic::Diagnostic;
use crate::text::{FileId, with_line_feeds};

const TAB_WIDTH: u16 = 4;

#[derive(Default)]
pub(super) struct Lexed {
    pub tokens: Vec<Token>,
    pub comments: Vec<Token>,
    /// The names that could be read otherwise: `If` as a keyword, `n⁴` as a power.
    pub doubtful_words: FxHashSet<SmolStr>,
    /// Faults in comments. The parser reports all others, where it knows what was expected.
    pub diagnostics: Vec<Diagnostic>,
}

impl Lexed {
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
    /// The offset of each `{` that opens a block although it looks like a comment.
    pub braces: FxHashSet<u32>,
}

/// Lexes `text`, which stands at offset `base` of `file`.
pub(super) fn lex(text: &str, file: FileId, base: u32, rereading: &Rereading) -> Lexed {
    let lexed = Lexed {
        tokens: Vec::with_capacity(text.len() / 3),
        ..Lexed::default()
    };
    let text = with_line_feeds(text);
    let mut lexer = Lexer {
        text: &text,
        file,
        base,
        offset: 0,
        starts_line: true,
        indent: 0,
        in_formula: false,
        unclosed_comments: 0,
        rereading,
        lexed,
    };
    lexer.measure_indentation();
    while lexer.skip_blanks() {
        lexer.token();
    }
    lexer.lexed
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
    unclosed_comments: u32,
    rereading: &'a Rereading,
    lexed: Lexed,
}

impl<'a> Lexer<'a> {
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
        loop {
            match self.byte(0) {
                b' ' => self.offset += 1,
                b'\n' => {
                    self.offset += 1;
                    self.starts_line = true;
                    self.in_formula = false;
                    self.measure_indentation();
                }
                b'$' if self.eat_formula_mark() => {}
                b'\\' if self.in_formula && self.eat_latex_spacing() => {}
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
        let kind = match self.byte(0) {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => self.word(),
            b'0'..=b'9' => self.number(),
            b'{' | b'/' | b'#' | b'-' | b'(' if self.comment() => T::Comment,
            _ => self.symbol(),
        };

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
        } else {
            self.starts_line = false;
            self.lexed.tokens.push(token);
        }
    }
}

fn skip_inline_blanks(text: &str) -> &str {
    text.trim_start_matches(|blank| blank != '\n' && is_blank(blank))
}
