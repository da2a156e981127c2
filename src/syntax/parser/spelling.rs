//! Names that may be keywords: misspelt, translated, or from another language.

use std::ops::Range;

use super::Parser;
use super::blocks::spelling;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::token::{KEYWORDS, Token, TokenKind as T};

/// How many of an item's errors are searched for a misspelling.
const ERRORS_SEARCHED: usize = 4;

/// Words of Spanish, Pascal, C and Python, by the keyword that they stand for.
const FOREIGN_KEYWORDS: [(&str, &[&str]); 20] = [
    (
        "fun",
        &["function", "func", "def", "fn", "funcion", "función"],
    ),
    ("proc", &["procedure", "procedimiento"]),
    ("ret", &["return", "returns", "retorna", "devuelve"]),
    ("if", &["si"]),
    ("then", &["entonces"]),
    ("else", &["sino"]),
    ("elif", &["elseif", "elsif"]),
    ("while", &["mientras"]),
    ("for", &["para", "foreach"]),
    ("to", &["hasta", "until"]),
    ("do", &["hacer"]),
    ("od", &["done"]),
    ("var", &["let", "val"]),
    ("type", &["tipo", "typedef"]),
    ("tuple", &["struct", "record", "tupla"]),
    ("and", &["y"]),
    (
        "spec",
        &["specification", "especificacion", "especificación"],
    ),
    (
        "implement",
        &["implementation", "implementacion", "implementación"],
    ),
    ("destroy", &["destructor", "destructors", "destructores"]),
    ("operations", &["operaciones", "observers"]),
];

/// The closers that are two words, as one.
const JOINED_CLOSERS: [&str; 7] = [
    "endfun",
    "endproc",
    "endif",
    "endfor",
    "endwhile",
    "endtuple",
    "endenumerate",
];

fn resembles(written: &str, keyword: &str) -> bool {
    let tolerance = if keyword.len() > 7 { 2 } else { 1 };
    written.len().abs_diff(keyword.len()) <= tolerance
        && strsim::osa_distance(written, keyword) <= tolerance
}

fn keywords_like(written: &str) -> impl Iterator<Item = &'static str> {
    let lowered = written.to_lowercase();
    let foreign = FOREIGN_KEYWORDS
        .iter()
        .find(|(_, words)| words.contains(&lowered.as_str()))
        .map(|found| found.0);
    let near = KEYWORDS
        .iter()
        .chain(&JOINED_CLOSERS)
        .copied()
        .filter(move |keyword| resembles(&lowered, keyword));
    foreign.into_iter().chain(near)
}

impl Parser<'_> {
    /// The names of `item`, on or beside the lines of the errors from `first_error` on, that resemble a keyword.
    pub(super) fn suspects(
        &self,
        item: Range<usize>,
        first_error: usize,
    ) -> Vec<(usize, T, &'static str)> {
        let errors = self.out.diagnostics[first_error..]
            .iter()
            .filter(|found| found.is_error())
            .take(ERRORS_SEARCHED);
        let mut indices: Vec<usize> = errors
            .map(|error| {
                self.tokens
                    .partition_point(|token| token.start < error.span.start)
            })
            .map(|index| self.line_around(index.min(self.tokens.len() - 1)))
            .flat_map(|line| line.start.saturating_sub(1)..=line.end)
            .filter(|index| {
                item.contains(index)
                    && matches!(
                        self.tokens[*index].kind,
                        T::Name | T::If | T::Fi | T::Do | T::Od
                    )
            })
            .collect();
        indices.sort_unstable();
        indices.dedup();
        let is_variable = |word: &str| {
            let mut pairs = self.tokens[item.clone()].windows(2).take(self.effort);
            pairs.any(|pair| {
                matches!(pair[1].kind, T::Colon | T::Assign | T::Comma)
                    && self.text(pair[0]) == word
            })
        };
        let mut suspects = Vec::new();
        for index in indices {
            let word = self.text(self.tokens[index]);
            // A keyword is suspected only of being its mirror image: `fi` for `if`.
            let may_be = |keyword: &&str| match self.tokens[index].kind {
                // `n` and `i` are far more likely to be names than a broken `in`.
                T::Name => T::of_word(keyword) != T::Name && (word.len() > 1 || *keyword != "in"),
                _ => keyword.chars().rev().eq(word.chars()),
            };
            let mut keywords = keywords_like(word).filter(may_be).peekable();
            if keywords.peek().is_some() && !is_variable(word) {
                suspects.extend(keywords.map(|keyword| (index, T::of_word(keyword), keyword)));
            }
        }
        suspects
    }

    /// The names of `item` that would be the keywords of a statement if they were in lower case.
    pub(super) fn capitalised_keywords(&self, item: Range<usize>) -> Vec<(usize, T)> {
        let names = item.filter(|&index| self.tokens[index].kind == T::Name);
        let lowered = names.map(|index| {
            (
                index,
                T::of_word(&self.text(self.tokens[index]).to_lowercase()),
            )
        });
        let is_structure = |kind: T| {
            matches!(
                kind,
                T::If
                    | T::Then
                    | T::Elif
                    | T::Else
                    | T::Fi
                    | T::While
                    | T::For
                    | T::To
                    | T::Do
                    | T::Od
            )
        };
        lowered.filter(|&(_, kind)| is_structure(kind)).collect()
    }

    pub(super) fn respelling(&self, token: Token, keyword: &str) -> Diagnostic {
        let is_foreign = FOREIGN_KEYWORDS
            .iter()
            .any(|(_, words)| words.contains(&self.text(token)));
        let code = if is_foreign {
            Code::ForeignConstruct
        } else {
            Code::Syntax
        };
        self.misspelt(
            code,
            self.span(token),
            if token.kind.is_closer() {
                spelling(token.kind)
            } else {
                keyword
            },
        )
    }

    /// Joins `edn fun` and its like into the closer that was meant.
    pub(super) fn mend_split_closers(&mut self) {
        let mut kept = 0;
        let mut index = 0;
        while index < self.tokens.len() {
            let (mut token, word) = (self.tokens[index], self.token_at(index + 1));
            let ends_line =
                token.kind == T::Name && !word.starts_line && self.token_at(index + 2).starts_line;
            if ends_line
                && word.kind != T::Name
                && let Some(closer) = T::closer_of(self.text(word))
                && let written = self.text(token).to_lowercase()
                && (resembles(&written, "end") || written == "fin")
            {
                let right = format!("end {}", self.text(word));
                token = Token {
                    kind: closer,
                    end: word.end,
                    ..token
                };
                self.out
                    .diagnostics
                    .push(self.misspelt(Code::Syntax, self.span(token), &right));
                index += 1;
            }
            self.tokens[kept] = token;
            (kept, index) = (kept + 1, index + 1);
        }
        self.tokens.truncate(kept);
    }
}
