//! Quoted text: where it ends, and what it stands for.

use std::str::Chars;

use unicode_normalization::UnicodeNormalization;

use crate::syntax::token::TokenKind as T;

const SINGLE_QUOTES: &[char] = &['\'', '‘', '’'];
/// The control bytes are what a PDF made with TeX pastes for `“` and `”`.
const DOUBLE_QUOTES: &[char] = &['"', '“', '”', '\x10', '\x11'];
const OPERATOR_QUOTES: &[char] = &['\'', '‘', '’', '`', '´'];

/// How far to look for the end of a quotation of several lines.
const MAX_WRAPPED_BYTES: usize = 240;

pub(in crate::syntax) enum QuoteError {
    Unclosed,
    /// The character after the backslash.
    UnknownEscape(char),
}

/// The kind and length of the quoted token that `text` starts with. An unclosed one runs to its
/// line's end.
pub(super) fn quoted(text: &str, first: char) -> Option<(T, usize)> {
    let kind = match first {
        '`' | '´' => return quoted_operator(text),
        _ if SINGLE_QUOTES.contains(&first) => T::Char,
        _ if DOUBLE_QUOTES.contains(&first) => T::String,
        _ => return None,
    };
    if let Some(operator) = quoted_operator(text) {
        return Some(operator);
    }
    let (Ok(length) | Err(length)) = closed_length(text);
    Some((kind, length))
}

/// `'mod'` or `` `div` ``, as in Haskell.
pub(super) fn quoted_operator(text: &str) -> Option<(T, usize)> {
    let inside = text.strip_prefix(OPERATOR_QUOTES)?;
    let kind = match inside.get(..3)? {
        "div" => T::DivSign,
        "mod" => T::ModSign,
        "min" if text.starts_with('`') => T::Min,
        "max" if text.starts_with('`') => T::Max,
        _ => return None,
    };
    let after = inside[3..].strip_prefix(OPERATOR_QUOTES)?;
    Some((kind, text.len() - after.len()))
}

/// Whether `text` starts with one character in quotes.
pub(super) fn starts_with_character(text: &str) -> bool {
    let Some(inside) = text.strip_prefix(SINGLE_QUOTES) else {
        return false;
    };
    let mut characters = inside.chars();
    characters.next();
    characters.as_str().starts_with(SINGLE_QUOTES)
}

/// The length up to the closing quote, or else that of the line. Inside plain quotes, a typographic
/// one closes only if no plain one does.
fn closed_length(text: &str) -> Result<usize, usize> {
    let mut characters = text.char_indices().take_while(|&(_, next)| next != '\n');
    let opener = characters.next().map_or('"', |(_, opener)| opener);
    let quotes = if SINGLE_QUOTES.contains(&opener) {
        SINGLE_QUOTES
    } else {
        DOUBLE_QUOTES
    };
    let mut typographic = None;
    let mut escaped = false;
    let mut length = opener.len_utf8();
    for (at, next) in characters {
        length = at + next.len_utf8();
        if !escaped && quotes.contains(&next) {
            if next == opener || !opener.is_ascii_graphic() {
                return Ok(length);
            }
            typographic = typographic.or(Some(length));
        }
        escaped = next == '\\' && !escaped;
    }
    typographic
        .or_else(|| wrapped_length(text))
        .ok_or_else(|| text[..length].trim_end().len())
}

/// The length of a quotation that a slide has wrapped. Its marks differ, which tells it from one
/// left open.
fn wrapped_length(text: &str) -> Option<usize> {
    let inside = text.strip_prefix(['“', '\x10'])?;
    let near = &inside[..inside.floor_char_boundary(MAX_WRAPPED_BYTES)];
    let (offset, mark) = near.match_indices(DOUBLE_QUOTES).next()?;
    let is_closing = matches!(mark, "”" | "\x11");
    is_closing.then_some(text.len() - inside.len() + offset + mark.len())
}

/// The text that a character or string token stands for.
pub(in crate::syntax) fn unquote(token: &str) -> Result<String, QuoteError> {
    closed_length(token).map_err(|_| QuoteError::Unclosed)?;
    let mut inside = token.chars();
    inside.next();
    inside.next_back();
    let mut value = String::with_capacity(token.len());
    while let Some(next) = inside.next() {
        value.push(if next == '\\' {
            escape(&mut inside)?
        } else {
            next
        });
    }
    Ok(if value.is_ascii() {
        value
    } else {
        value.nfc().collect()
    })
}

fn escape(rest: &mut Chars) -> Result<char, QuoteError> {
    let from_letter = rest.clone();
    let letter = rest.next().ok_or(QuoteError::Unclosed)?;
    let escaped = match letter {
        'n' => Some('\n'),
        't' => Some('\t'),
        'r' => Some('\r'),
        'a' => Some('\x07'),
        'b' => Some('\x08'),
        'f' => Some('\x0c'),
        'v' => Some('\x0b'),
        'x' => character_code(rest, 16, 2),
        'u' => character_code(rest, 16, 4),
        'U' => character_code(rest, 16, 8),
        '0'..='7' => {
            *rest = from_letter;
            character_code(rest, 8, 3)
        }
        '\\' | '?' => Some(letter),
        _ if SINGLE_QUOTES.contains(&letter) || DOUBLE_QUOTES.contains(&letter) => Some(letter),
        _ => None,
    };
    escaped.ok_or(QuoteError::UnknownEscape(letter))
}

fn character_code(rest: &mut Chars, radix: u32, max_digits: usize) -> Option<char> {
    let text = rest.as_str();
    let digits = text
        .chars()
        .take(max_digits)
        .take_while(|digit| digit.is_digit(radix))
        .count();
    *rest = text[digits..].chars();
    char::from_u32(u32::from_str_radix(&text[..digits], radix).ok()?)
}
