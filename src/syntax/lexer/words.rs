//! Names and keywords.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::symbols::{STROKE, is_superscript};
use super::{Lexer, literal, skip_inline_blanks};
use crate::syntax::token::TokenKind as T;

/// The control bytes that a PDF made with TeX pastes for its ligatures.
const PASTED_FI: char = '\x1c';
const PASTED_FL: char = '\x1d';

/// The accents that such a PDF pastes before their letter, and the marks that they stand for.
const LOOSE_ACCENTS: [(char, &str, char); 3] = [
    ('´', "aeiıouAEIOU", '\u{301}'),
    ('˜', "nN", '\u{303}'),
    ('¨', "uU", '\u{308}'),
];

fn is_prime(character: char) -> bool {
    matches!(character, '\'' | '’' | '′')
}

pub(super) fn is_word_character(character: char) -> bool {
    match character {
        // Unicode counts these as letters or digits, but on slides they are powers.
        'ˆ' | '²' | '³' | STROKE => false,
        '_' | PASTED_FI | PASTED_FL => true,
        _ => character.is_alphanumeric() || (!character.is_ascii() && is_combining_mark(character)),
    }
}

/// The combining mark for the loose accent that `text` starts with, if its letter follows.
pub(super) fn loose_accent(text: &str) -> Option<char> {
    let mut characters = text.chars();
    let first = characters.next()?;
    let &(_, letters, mark) = LOOSE_ACCENTS.iter().find(|(accent, ..)| *accent == first)?;
    letters.contains(characters.next()?).then_some(mark)
}

/// A word with its accents composed, its ligatures undone, its primes plain and no marks of LaTeX.
pub(in crate::syntax) fn normalize_word(word: &str) -> Cow<'_, str> {
    let is_plain = |byte: u8| byte.is_ascii_graphic() && !matches!(byte, b'\\' | b'{');
    if word.bytes().all(is_plain) {
        return Cow::Borrowed(word);
    }
    let mut plain = String::with_capacity(word.len());
    let mut characters = word.char_indices();
    while let Some((offset, character)) = characters.next() {
        match character {
            'ﬀ'..='ﬆ' => plain.extend(std::iter::once(character).nfkc()),
            '\\' | '{' | '}' => {}
            PASTED_FI => plain.push_str("fi"),
            PASTED_FL => plain.push_str("fl"),
            _ if is_prime(character) => plain.push('\''),
            _ if let Some(mark) = loose_accent(&word[offset..]) => {
                plain.extend(characters.next().map(|(_, letter)| letter));
                plain.push(mark);
            }
            _ => plain.push(character),
        }
    }
    // Text copied from LaTeX has a dotless i under the accent.
    Cow::Owned(plain.replace("ı\u{301}", "í").nfc().collect())
}

impl Lexer<'_> {
    pub(super) fn word(&mut self) -> T {
        let start = self.offset;
        let mut kind = self.single_word();
        if self.byte(0) == b'{' || self.is_in_mathematics() {
            kind = self.mathematical_word(start, kind);
        }
        if kind == T::End && !self.follows_field_operator() {
            self.closer()
        } else {
            kind
        }
    }

    fn follows_field_operator(&self) -> bool {
        let last = self.lexed.tokens.last();
        !self.starts_line && last.is_some_and(|last| matches!(last.kind, T::Dot | T::Arrow))
    }

    fn single_word(&mut self) -> T {
        let start = self.offset;
        while matches!(self.byte(0), b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_') {
            self.offset += 1;
        }
        if matches!(self.byte(0), b' '..=b'~' | b'\n') && self.byte(0) != b'\'' {
            return self.kind_of_word(&self.text[start..self.offset]);
        }
        self.eat_word_characters();
        let word = &self.text[start..self.offset];
        let stem = word.trim_end_matches(is_superscript);
        if stem.len() < word.len() && !stem.is_empty() && self.rereads(word) {
            self.offset = start + stem.len();
            return T::Name;
        }
        let kind = self.kind_of_word(&normalize_word(word));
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

    fn eat_word_characters(&mut self) {
        while let Some(next) = self.peek()
            && (is_word_character(next) || loose_accent(self.rest()).is_some())
        {
            self.offset += next.len_utf8();
        }
    }

    fn kind_of_word(&mut self, word: &str) -> T {
        match T::of_word(word) {
            T::Name
                if let Some(keyword) = T::of_miscased_word(word)
                    && self.rereads(word) =>
            {
                keyword
            }
            kind => kind,
        }
    }

    /// Whether `word`, which may or may not be a name, is to be read as something else.
    fn rereads(&mut self, word: &str) -> bool {
        let is_reread = self.rereading.words.contains(word);
        if !is_reread {
            self.lexed.doubtful_words.insert(word.into());
        }
        is_reread
    }

    /// Joins `end` with the word after it, if that names a block.
    fn closer(&mut self) -> T {
        let after = skip_inline_blanks(self.rest());
        let beyond = after.trim_start_matches(is_word_character);
        let next_word = &after[..after.len() - beyond.len()];
        let Some(closer) = T::closer_of(&next_word.to_ascii_lowercase()) else {
            return T::End;
        };
        self.move_to(beyond);
        closer
    }
}
