//! Colours from the tokens alone.

use super::lexer::{Kind, Lexicon, Quotes, Token};
use crate::calculi::Coloured;
use crate::text::{FileId, TokenClass};

impl Lexicon {
    /// The colours of a text, in order.
    pub fn colours(&self, text: &str) -> Vec<Coloured> {
        let tokens = self.tokenize(FileId::MAIN, text);
        let mut colours = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            if let Some(class) = self.class(tokens[..index].last(), token, tokens.get(index + 1)) {
                colours.push((token.span.range(), class));
            }
        }
        colours
    }

    fn class(
        &self,
        before: Option<&Token>,
        token: &Token,
        after: Option<&Token>,
    ) -> Option<TokenClass> {
        let is_punctuation = |character| "()[]{},;.:".contains(character);
        Some(match token.kind {
            Kind::Keyword if self.types.contains(&token.text) => TokenClass::Type,
            Kind::Keyword if self.constants.contains(&token.text) => TokenClass::Constant,
            Kind::Keyword => TokenClass::Keyword,
            Kind::Name if self.predefined_types.contains(&token.text) => TokenClass::Type,
            // In the notation of ML, the neighbours of a name say nothing about its role.
            Kind::Name if self.quotes == Quotes::TypeVariables => TokenClass::Variable,
            Kind::Name => role(before, after),
            Kind::TypeVariable => TokenClass::Type,
            Kind::Integer | Kind::Real => TokenClass::Number,
            Kind::Comment => TokenClass::Comment,
            Kind::Unclosed if token.text.starts_with('/') => TokenClass::Comment,
            Kind::Char | Kind::String | Kind::Unclosed => TokenClass::String,
            Kind::Symbol if token.text.chars().all(is_punctuation) => TokenClass::Punctuation,
            Kind::Symbol => TokenClass::Operator,
            Kind::Unknown | Kind::End => return None,
        })
    }
}

/// The role of a name in a language that writes `Type name`, `call(…)` and `object.field`.
fn role(before: Option<&Token>, after: Option<&Token>) -> TokenClass {
    if after.is_some_and(|next| next.text == "(") {
        TokenClass::Function
    } else if before.is_some_and(|previous| previous.text == ".") {
        TokenClass::Field
    } else if after.is_some_and(|next| next.kind == Kind::Name && !next.starts_line) {
        TokenClass::Type
    } else {
        TokenClass::Variable
    }
}
