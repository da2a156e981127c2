//! Names that may be keywords: misspelt, translated, or from another language.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Parser;
use super::closers::spelling;
use super::fixes::safe_if;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::token::{KEYWORDS, Token, TokenKind as T};

/// How many of an item's errors are searched for a misspelling.
const ERRORS_SEARCHED: usize = 8;

/// Words of Spanish, Pascal, C and Python, by the keyword that they stand for.
const FOREIGN_KEYWORDS: [(&str, &[&str]); 23] = [
    ("constructors", &["constructores", "constructor"]),
    ("enumerate", &["enumerado", "enumeration"]),
    ("or", &["o"]),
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

/// A guess that the token at `index` was meant to be `keyword`.
#[derive(Clone, Copy)]
pub(super) struct Respelling {
    pub index: usize,
    keyword: &'static str,
}

impl Respelling {
    pub fn kind(self) -> T {
        T::of_word(self.keyword)
    }
}

pub(super) fn resembles(written: &str, keyword: &str) -> bool {
    let tolerance = if keyword.len() > 7 { 2 } else { 1 };
    written.len().abs_diff(keyword.len()) <= tolerance
        && strsim::osa_distance(written, keyword) <= tolerance
}

fn keywords_like(written: &str) -> Vec<&'static str> {
    let lowered = written.to_lowercase();
    let mut keywords = Vec::new();
    for (keyword, translations) in FOREIGN_KEYWORDS {
        if translations.contains(&lowered.as_str()) {
            keywords.push(keyword);
        }
    }
    let all = KEYWORDS.iter().chain(&JOINED_CLOSERS);
    keywords.extend(all.filter(|keyword| resembles(&lowered, keyword)));
    keywords
}

impl Parser<'_> {
    /// The words of `item` that resemble a keyword, near the errors from `first_error` on.
    pub(super) fn possible_respellings(
        &self,
        item: Range<usize>,
        first_error: usize,
    ) -> Vec<Respelling> {
        let mut respellings = Vec::new();
        for index in self.tokens_near_errors(first_error) {
            if !item.contains(&index) {
                continue;
            }
            let token = self.tokens[index];
            let keywords = self.keywords_meant_by(token);
            if !keywords.is_empty() && !self.is_variable_in(item.clone(), self.text(token)) {
                respellings.extend(
                    keywords
                        .into_iter()
                        .map(|keyword| Respelling { index, keyword }),
                );
            }
        }
        respellings
    }

    /// The indices of the tokens on and beside the lines of the errors from `first_error` on.
    fn tokens_near_errors(&self, first_error: usize) -> BTreeSet<usize> {
        let diagnostics = self.output.diagnostics[first_error..].iter();
        let errors = diagnostics.filter(|found| found.is_error());
        let mut indices = BTreeSet::new();
        for error in errors.take(ERRORS_SEARCHED) {
            let line = self.line_around(self.index_at(error.span.start));
            indices.extend(line.start.saturating_sub(1)..=line.end);
        }
        indices
    }

    fn keywords_meant_by(&self, token: Token) -> Vec<&'static str> {
        let word = self.text(token);
        match token.kind {
            T::Name => {
                let mut keywords = keywords_like(word);
                keywords.retain(|keyword| T::of_word(keyword) != T::Name);
                // `n` and `i` are far more likely to be names than a broken `in`.
                keywords.retain(|&keyword| word.len() > 1 || keyword != "in");
                keywords
            }
            // A keyword is suspected only of being its mirror image.
            T::If if word == "if" => vec!["fi"],
            T::Fi if word == "fi" => vec!["if"],
            T::Do if word == "do" => vec!["od"],
            T::Od if word == "od" => vec!["do"],
            _ => Vec::new(),
        }
    }

    fn is_variable_in(&self, item: Range<usize>, word: &str) -> bool {
        let mut pairs = self.tokens[item].windows(2).take(self.reparse_budget);
        pairs.any(|pair| {
            matches!(pair[1].kind, T::Colon | T::Assign | T::Comma) && self.text(pair[0]) == word
        })
    }

    pub(super) fn misspelt_keyword(&self, respelling: Respelling) -> Diagnostic {
        let token = self.tokens[respelling.index];
        let is_foreign = FOREIGN_KEYWORDS
            .iter()
            .any(|(_, words)| words.contains(&self.text(token)));
        let code = if is_foreign {
            Code::ForeignConstruct
        } else {
            Code::Syntax
        };
        let right = if token.kind.is_closer() {
            spelling(token.kind)
        } else {
            respelling.keyword
        };
        safe_if(is_foreign, self.misspelt(code, self.span(token), right))
    }
}
