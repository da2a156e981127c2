//! Cuts text into tokens, in every spelling that the course and its slides use.

mod braces;
mod comments;
pub(super) mod literal;

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::token::{Token, TokenKind as T};
use crate::diagnostic::Diagnostic;
use crate::text::{FileId, with_line_feeds};

const TAB_WIDTH: u16 = 4;
/// Slides print `≠` as this mark on either side of `=`.
const STROKE: char = '\u{338}';

#[derive(Default)]
pub(super) struct Lexed {
    pub tokens: Vec<Token>,
    pub comments: Vec<Token>,
    /// Faults in comments. The parser reports all others, where it knows what was expected.
    pub diagnostics: Vec<Diagnostic>,
}

/// Lexes `text`, which stands at offset `base` of `file`.
pub(super) fn lex(text: &str, file: FileId, base: u32) -> Lexed {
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
        unclosed_comments: 0,
        lexed,
    };
    lexer.measure_indentation();
    while lexer.skip_blanks() {
        lexer.token();
    }
    lexer.lexed
}

/// Every token of a program, comments included, in order.
pub fn tokenize(text: &str) -> Vec<Token> {
    let Lexed {
        mut tokens,
        comments,
        ..
    } = lex(text, FileId::MAIN, 0);
    tokens.extend(comments);
    tokens.sort_by_key(|token| token.start);
    tokens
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

fn is_prime(character: char) -> bool {
    matches!(character, '\'' | '’' | '′')
}

fn is_word_character(character: char) -> bool {
    // Unicode counts `ˆ`, `²` and `³` as letters or digits, but on slides they are powers.
    (character.is_alphanumeric() && !matches!(character, 'ˆ' | '²' | '³'))
        || character == '_'
        || (!character.is_ascii() && is_combining_mark(character) && character != STROKE)
}

/// A word with its accents composed, its ligatures undone and its primes plain.
pub(super) fn normalize_word(word: &str) -> Cow<'_, str> {
    if word.is_ascii() {
        return Cow::Borrowed(word);
    }
    let mut plain = String::with_capacity(word.len());
    for character in word.chars() {
        match character {
            'ﬀ'..='ﬆ' => plain.extend(std::iter::once(character).nfkc()),
            _ if is_prime(character) => plain.push('\''),
            _ => plain.push(character),
        }
    }
    // Text copied from LaTeX has a dotless i under the accent.
    Cow::Owned(plain.replace("ı\u{301}", "í").nfc().collect())
}

struct Lexer<'a> {
    text: &'a str,
    file: FileId,
    base: u32,
    offset: usize,
    starts_line: bool,
    indent: u16,
    unclosed_comments: u32,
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
                    self.measure_indentation();
                }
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

    fn word(&mut self) -> T {
        let kind = self.single_word();
        let is_field = || !self.starts_line && self.follows_field_operator();
        if kind == T::End && !is_field() {
            self.closer()
        } else {
            kind
        }
    }

    fn follows_field_operator(&self) -> bool {
        self.lexed
            .tokens
            .last()
            .is_some_and(|last| matches!(last.kind, T::Dot | T::Arrow))
    }

    fn single_word(&mut self) -> T {
        let start = self.offset;
        while matches!(self.byte(0), b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_') {
            self.offset += 1;
        }
        if self.byte(0).is_ascii() && self.byte(0) != b'\'' {
            return T::of_word(&self.text[start..self.offset]);
        }
        self.eat_while(is_word_character);
        let kind = T::of_word(&normalize_word(&self.text[start..self.offset]));
        let quote_follows = match kind {
            T::Name => literal::quoted_operator(self.rest()).is_some(),
            _ => literal::starts_with_character(self.rest()),
        };
        if quote_follows || !self.peek().is_some_and(is_prime) {
            return kind;
        }
        self.eat_while(is_prime);
        T::Name
    }

    /// Joins `end` with the word after it, if that names a block.
    fn closer(&mut self) -> T {
        let after = skip_inline_blanks(self.rest());
        let beyond = after.trim_start_matches(is_word_character);
        let next_word = &after[..after.len() - beyond.len()];
        let Some(closer) = T::closer_of(next_word) else {
            return T::End;
        };
        self.move_to(beyond);
        closer
    }

    fn number(&mut self) -> T {
        let mut kind = T::Int;
        self.eat_while(|digit| digit.is_ascii_digit());
        if self.byte(0) == b'.' && self.byte(1).is_ascii_digit() {
            self.offset += 1;
            self.eat_while(|digit| digit.is_ascii_digit());
            kind = T::Real;
        }
        let sign = usize::from(matches!(self.byte(1), b'+' | b'-'));
        if matches!(self.byte(0), b'e' | b'E') && self.byte(1 + sign).is_ascii_digit() {
            self.offset += 1 + sign;
            self.eat_while(|digit| digit.is_ascii_digit());
            kind = T::Real;
        }
        kind
    }

    fn symbol(&mut self) -> T {
        let rest = self.rest();
        let Some(first) = self.peek() else {
            return T::EndOfText;
        };
        if let Some((kind, length)) = literal::quoted(rest, first) {
            self.offset += length;
            return kind;
        }
        if !first.is_ascii() && is_word_character(first) {
            return self.word();
        }
        self.offset += first.len_utf8();
        self.compound_symbol(first)
            .unwrap_or_else(|| single_symbol(first))
    }

    fn compound_symbol(&mut self, first: char) -> Option<T> {
        Some(match first {
            ':' if self.eat_split('=') => T::Assign,
            '=' if self.eat_split('=') => T::Equal,
            '=' if self.eat_split(STROKE) => T::NotEqual,
            '!' | STROKE if self.eat_split('=') => T::NotEqual,
            '<' if self.eat(">") => T::NotEqual,
            '<' if self.eat_split('=') => T::LessEqual,
            '>' if self.eat_split('=') => T::GreaterEqual,
            '&' if self.eat_split('&') => T::And,
            '|' if self.eat_split('|') => T::Or,
            '-' | '−' | '–' if self.eat("->") || self.eat("→") || self.eat_split('>') => {
                T::Arrow
            }
            '*' if self.eat("*") => T::Power,
            '.' if self.eat("..") || self.eat(" . .") => T::Ellipsis,
            '.' if self.eat_split('.') => T::DotDot,
            _ => return None,
        })
    }
}

fn skip_inline_blanks(text: &str) -> &str {
    text.trim_start_matches(|blank| blank != '\n' && is_blank(blank))
}

fn single_symbol(symbol: char) -> T {
    match symbol {
        '(' => T::OpenParen,
        ')' => T::CloseParen,
        '[' => T::OpenBracket,
        ']' => T::CloseBracket,
        '{' => T::OpenBrace,
        '}' => T::CloseBrace,
        ',' => T::Comma,
        ':' => T::Colon,
        ';' => T::Semicolon,
        '.' => T::Dot,
        '…' => T::Ellipsis,
        '□' | '▯' | '◻' | '☐' => T::GuardBox,
        '≔' => T::Assign,
        '=' => T::Equal,
        '≠' => T::NotEqual,
        '<' => T::Less,
        '>' => T::Greater,
        '≤' | '⩽' => T::LessEqual,
        '≥' | '⩾' => T::GreaterEqual,
        '∧' => T::And,
        '∨' => T::Or,
        '!' | '¬' => T::Not,
        '+' => T::Plus,
        '-' | '−' | '–' => T::Minus,
        '*' | '⋆' | '∗' => T::Star,
        '×' | '·' | '⋅' => T::Times,
        '#' => T::Hash,
        '/' => T::Slash,
        '÷' => T::DivSign,
        '%' => T::ModSign,
        '^' | 'ˆ' => T::Power,
        '→' | '⟶' => T::Arrow,
        '∞' => T::Infinity,
        _ => T::Unknown,
    }
}
