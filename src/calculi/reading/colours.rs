//! Colours from the tokens alone.

use std::ops::Range;

use super::lexer::{Kind, Lexicon, Quotes, Token};
use crate::text::{FileId, TokenClass};

impl Lexicon {
    /// The colours of a text, in order.
    pub fn colours(&self, text: &str) -> Vec<(Range<usize>, TokenClass)> {
        let tokens = self.tokenize(FileId::MAIN, text);
        let class = |nth: usize, token: &Token| {
            Some(match token.kind {
                Kind::Keyword if self.types.contains(&token.text) => TokenClass::Type,
                Kind::Keyword if self.constants.contains(&token.text) => TokenClass::Constant,
                Kind::Keyword => TokenClass::Keyword,
                Kind::Name if self.predefined_types.contains(&token.text) => TokenClass::Type,
                // In the notation of ML, the neighbours of a name say nothing of it.
                Kind::Name if self.quotes == Quotes::TypeVariables => TokenClass::Variable,
                Kind::Name => role(tokens[..nth].last(), tokens.get(nth + 1)),
                Kind::TypeVariable => TokenClass::Type,
                Kind::Integer | Kind::Real => TokenClass::Number,
                Kind::Comment => TokenClass::Comment,
                Kind::Unclosed if token.text.starts_with('/') => TokenClass::Comment,
                Kind::Char | Kind::String | Kind::Unclosed => TokenClass::String,
                Kind::Symbol if token.text.chars().all(|c| "()[]{},;.:".contains(c)) => {
                    TokenClass::Punctuation
                }
                Kind::Symbol => TokenClass::Operator,
                Kind::Unknown | Kind::End => return None,
            })
        };
        tokens
            .iter()
            .enumerate()
            .filter_map(|(nth, token)| Some((token.span.range(), class(nth, token)?)))
            .collect()
    }
}

/// The role of a name in a language that writes `Type name`, `call(…)` and `object.field`.
fn role(before: Option<&Token>, after: Option<&Token>) -> TokenClass {
    match (before.map(|token| token.text), after) {
        (_, Some(Token { text: "(", .. })) => TokenClass::Function,
        (Some("."), _) => TokenClass::Field,
        (
            _,
            Some(Token {
                kind: Kind::Name,
                starts_line: false,
                ..
            }),
        ) => TokenClass::Type,
        _ => TokenClass::Variable,
    }
}
