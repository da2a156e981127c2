//! One lexer, driven by a table of each language's words and signs.

use crate::text::{FileId, Span};

const LINE_ENDS: [char; 2] = ['\n', '\r'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Keyword,
    Symbol,
    Integer,
    Real,
    Char,
    String,
    TypeVariable,
    Comment,
    /// A comment or a quoted literal that is never closed.
    Unclosed,
    Unknown,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'s> {
    pub kind: Kind,
    /// The source text, or the usual spelling if that text is an alias.
    pub text: &'s str,
    pub span: Span,
    pub starts_line: bool,
}

impl Token<'_> {
    /// The change in depth at this token: 1 at `opener`, -1 at `closer`, and otherwise 0.
    pub fn nesting(self, opener: &str, closer: &str) -> i32 {
        i32::from(self.text == opener) - i32::from(self.text == closer)
    }
}

/// The meaning of a quote at the start of a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quotes {
    Nothing,
    TypeVariables,
    Literals,
}

pub struct Lexicon {
    /// Reserved words, other than types and constants.
    pub keywords: &'static [&'static str],
    pub types: &'static [&'static str],
    /// Types whose names are not reserved.
    pub predefined_types: &'static [&'static str],
    pub constants: &'static [&'static str],
    pub symbols: &'static [&'static str],
    /// Other spellings of a keyword or a symbol, each with the usual one.
    pub aliases: &'static [(&'static str, &'static str)],
    pub line_comments: &'static [&'static str],
    pub block_comments: bool,
    pub quotes: Quotes,
    /// Whether numbers may be hexadecimal or have a fraction and an exponent.
    pub c_numbers: bool,
}

impl Lexicon {
    /// Every token of `text`, comments included.
    pub fn tokenize<'s>(&self, file: FileId, text: &'s str) -> Vec<Token<'s>> {
        let mut tokens = Vec::new();
        let mut end = 0;
        loop {
            let rest = text[end..].trim_start_matches(is_blank);
            if rest.is_empty() {
                return tokens;
            }
            let start = text.len() - rest.len();
            let starts_line = end == 0 || text[end..start].contains(LINE_ENDS);
            let (kind, length) = self.scan(rest);
            end = start + length;
            let (kind, spelling) = self.spell(kind, &rest[..length]);
            tokens.push(Token {
                kind,
                text: spelling,
                span: Span::of(file, start..end),
                starts_line,
            });
        }
    }

    fn spell<'s>(&self, kind: Kind, written: &'s str) -> (Kind, &'s str) {
        let usual = self
            .aliases
            .iter()
            .find(|(alias, _)| *alias == written)
            .map_or(written, |(_, usual)| usual);
        let is_reserved = [self.keywords, self.types, self.constants]
            .iter()
            .any(|words| words.contains(&usual));
        let kind = if is_reserved { Kind::Keyword } else { kind };
        (kind, usual)
    }

    /// The kind and the length of the token that starts `rest`.
    fn scan(&self, rest: &str) -> (Kind, usize) {
        let opens_comment = |opener: &&str| rest.starts_with(opener);
        if self.line_comments.iter().any(opens_comment) {
            return (Kind::Comment, line_length(rest));
        }
        if self.block_comments
            && let Some(inside) = rest.strip_prefix("/*")
        {
            return match inside.find("*/") {
                Some(length) => (Kind::Comment, length + "/**/".len()),
                None => (Kind::Unclosed, rest.len()),
            };
        }
        let first = rest.chars().next().unwrap_or_default();
        match (first, self.quotes) {
            ('0'..='9', _) => self.number(rest),
            ('"', Quotes::Literals) => quoted(rest, first, Kind::String),
            ('\'', Quotes::Literals) => quoted(rest, first, Kind::Char),
            ('\'' | '’', Quotes::TypeVariables) => {
                match self.word_length(&rest[first.len_utf8()..]) {
                    0 => (Kind::Unknown, first.len_utf8()),
                    length => (Kind::TypeVariable, first.len_utf8() + length),
                }
            }
            _ if self.is_letter(first) => (Kind::Name, self.word_length(rest)),
            _ => match self.symbol_length(rest) {
                Some(length) => (Kind::Symbol, length),
                None => (Kind::Unknown, first.len_utf8()),
            },
        }
    }

    /// The length of the longest symbol that starts `rest`.
    fn symbol_length(&self, rest: &str) -> Option<usize> {
        let aliases = self.aliases.iter().map(|(alias, _)| alias);
        let signs = self.symbols.iter().chain(aliases);
        signs
            .filter(|sign| rest.starts_with(**sign))
            .map(|sign| sign.len())
            .max()
    }

    /// `λ` is a letter to Unicode, but not to a language that uses it as a sign.
    fn is_letter(&self, c: char) -> bool {
        let is_sign = || self.aliases.iter().any(|(alias, _)| alias.starts_with(c));
        c == '_' || c.is_ascii_alphanumeric() || (c.is_alphanumeric() && !is_sign())
    }

    fn word_length(&self, rest: &str) -> usize {
        let mut after = rest.trim_start_matches(|c| self.is_letter(c));
        let may_have_primes = self.quotes != Quotes::Nothing && after.len() < rest.len();
        if may_have_primes {
            after = after.trim_start_matches('\'');
        }
        rest.len() - after.len()
    }

    fn number(&self, rest: &str) -> (Kind, usize) {
        let digits = |from: usize, radix| {
            rest[from..]
                .chars()
                .take_while(|c| c.is_digit(radix))
                .count()
        };
        let whole = digits(0, 10);
        if !self.c_numbers {
            return (Kind::Integer, whole);
        }
        if (rest.starts_with("0x") || rest.starts_with("0X")) && digits(2, 16) > 0 {
            return (Kind::Integer, 2 + digits(2, 16));
        }
        let mut end = whole;
        if rest[end..].starts_with('.') && digits(end + 1, 10) > 0 {
            end += 1 + digits(end + 1, 10);
        }
        if rest[end..].starts_with(['e', 'E']) {
            let exponent = end + 1 + usize::from(rest[end + 1..].starts_with(['+', '-']));
            if digits(exponent, 10) > 0 {
                end = exponent + digits(exponent, 10);
            }
        }
        if end == whole {
            (Kind::Integer, end)
        } else {
            (Kind::Real, end)
        }
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}')
}

fn line_length(rest: &str) -> usize {
    rest.find(LINE_ENDS).unwrap_or(rest.len())
}

fn quoted(rest: &str, quote: char, kind: Kind) -> (Kind, usize) {
    let mut is_escaped = false;
    for (at, c) in rest.char_indices().skip(1) {
        if LINE_ENDS.contains(&c) {
            return (Kind::Unclosed, at);
        }
        if c == quote && !is_escaped {
            return (kind, at + 1);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    (Kind::Unclosed, rest.len())
}
