//! The roles that a piece of source text can have, in any language, for colouring it.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
    Keyword,
    Type,
    Function,
    Variable,
    Parameter,
    Field,
    Constant,
    Number,
    String,
    Comment,
    Operator,
    Punctuation,
    Heading,
}
