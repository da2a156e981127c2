//! Tokens, and the words that spell them.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub start: u32,
    pub end: u32,
    /// Whether only comments come before the token on its line.
    pub starts_line: bool,
    /// The width of the blanks that begin its line.
    pub indent: u16,
}

impl Token {
    pub(super) fn end_of_text(offset: u32) -> Token {
        Token {
            kind: TokenKind::EndOfText,
            start: offset,
            end: offset,
            starts_line: true,
            indent: 0,
        }
    }

    /// Whether `next` follows with no blank between the two.
    pub(super) fn touches(self, next: Token) -> bool {
        self.end == next.start
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The meaning of a token, whatever its spelling: `≠` is `NotEqual`, and `end while` is one `Od`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TokenKind {
    Name,
    // Words that the parser reads as names wherever they cannot be keywords
    Alloc,
    Array,
    Const,
    Div,
    Downto,
    /// `end` with no word after it that it could close.
    End,
    Enum,
    Enumerate,
    Free,
    Implement,
    In,
    InOut,
    /// `constructors`, `destroy` or `operations`.
    Label,
    Max,
    Min,
    Mod,
    Of,
    Otherwise,
    Out,
    Pointer,
    Ret,
    Spec,
    Syn,
    To,
    Tuple,
    Type,
    Where,
    // Reserved words
    Do,
    Elif,
    Else,
    For,
    Fun,
    If,
    Proc,
    Skip,
    Then,
    Var,
    While,
    // Closers
    Fi,
    Od,
    EndFun,
    EndProc,
    EndTuple,
    EndEnumerate,
    EndSpec,
    EndImplement,
    // Literals
    True,
    False,
    Null,
    Infinity,
    Int,
    Real,
    Char,
    String,
    // Operators
    And,
    Or,
    Not,
    Assign,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Plus,
    Minus,
    /// `*`, which multiplies or dereferences.
    Star,
    /// `×` or `·`, which only multiply.
    Times,
    /// `#`, or the `?` that a PDF pastes for a star. These only dereference.
    Hash,
    Slash,
    /// `÷`, or `div` in quotes.
    DivSign,
    /// `%`, or `mod` in quotes.
    ModSign,
    Power,
    /// An exponent written small, as in `n²` or `2ⁿ`.
    Superscript,
    /// `∈`
    Member,
    /// `∉`
    NotMember,
    /// `∅`
    EmptySet,
    Arrow,
    /// `⇒`
    Implies,
    /// `∀`, `∑` or another symbol that can only begin a fold.
    Quantifier,
    /// The `_` of `d_{i-1}`.
    Subscript,
    /// `\frac`
    Fraction,
    // The parts of a definition by cases
    /// The empty place before a definition.
    DefinitionStart,
    /// The empty place after a definition.
    DefinitionEnd,
    /// The `=` after a heading.
    Defines,
    /// `si`, `if` or another word before a guard.
    When,
    /// A brace, a bar or a command of LaTeX that only sets the cases apart.
    CaseMark,
    /// A `|` in the middle of a line.
    Bar,
    // Punctuation
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    /// A `{` that is no comment.
    OpenBrace,
    CloseBrace,
    /// `□`
    GuardBox,
    Comma,
    Colon,
    Semicolon,
    Dot,
    DotDot,
    /// `...`: a range, or unfinished code.
    Ellipsis,
    Underscore,
    Comment,
    /// A character that the language does not use.
    Unknown,
    EndOfText,
}

/// The usual spelling of every keyword, for completion.
pub const KEYWORDS: &[&str] = &[
    "alloc",
    "and",
    "array",
    "const",
    "constructors",
    "div",
    "do",
    "downto",
    "elif",
    "else",
    "end",
    "enum",
    "enumerate",
    "false",
    "fi",
    "for",
    "free",
    "fun",
    "if",
    "implement",
    "in",
    "in/out",
    "inf",
    "mod",
    "not",
    "null",
    "od",
    "of",
    "operations",
    "or",
    "otherwise",
    "out",
    "pointer",
    "proc",
    "ret",
    "skip",
    "spec",
    "syn",
    "then",
    "to",
    "true",
    "tuple",
    "type",
    "var",
    "where",
    "while",
];

impl TokenKind {
    /// The kind of a whole word: `Name` unless it is a keyword.
    pub fn of_word(word: &str) -> TokenKind {
        use TokenKind as T;
        match word {
            "alloc" => T::Alloc,
            "array" | "Array" => T::Array,
            "const" => T::Const,
            "div" => T::Div,
            "downto" => T::Downto,
            "end" => T::End,
            "enum" => T::Enum,
            "enumerate" => T::Enumerate,
            "free" => T::Free,
            "implement" => T::Implement,
            "in" => T::In,
            "inout" => T::InOut,
            "constructors" | "destroy" | "operations" => T::Label,
            "max" => T::Max,
            "min" => T::Min,
            "mod" => T::Mod,
            "of" => T::Of,
            "otherwise" => T::Otherwise,
            "out" => T::Out,
            "pointer" | "Pointer" => T::Pointer,
            "ret" => T::Ret,
            "spec" => T::Spec,
            "syn" => T::Syn,
            "to" => T::To,
            "tuple" => T::Tuple,
            "type" => T::Type,
            "where" => T::Where,
            "do" => T::Do,
            "elif" => T::Elif,
            "else" => T::Else,
            "for" => T::For,
            "fun" => T::Fun,
            "if" => T::If,
            "proc" => T::Proc,
            "skip" => T::Skip,
            "then" => T::Then,
            "var" => T::Var,
            "while" => T::While,
            "fi" => T::Fi,
            "od" => T::Od,
            "true" | "True" => T::True,
            "false" | "False" => T::False,
            "null" | "NULL" => T::Null,
            "inf" | "infinito" | "infinity" => T::Infinity,
            "and" => T::And,
            "or" => T::Or,
            "not" => T::Not,
            "_" => T::Underscore,
            _ => word
                .strip_prefix("end")
                .and_then(TokenKind::closer_of)
                .unwrap_or(T::Name),
        }
    }

    /// The keyword that `word` would be in lower case, if it has a capital.
    pub(super) fn of_miscased_word(word: &str) -> Option<TokenKind> {
        let mut buffer = [0; "endenumerate".len()];
        let letters = buffer.get_mut(..word.len())?;
        letters.copy_from_slice(word.as_bytes());
        if !letters.iter().any(u8::is_ascii_uppercase) {
            return None;
        }
        letters.make_ascii_lowercase();
        let kind = TokenKind::of_word(str::from_utf8(letters).ok()?);
        (kind != TokenKind::Name).then_some(kind)
    }

    /// The closer that `end` forms with `word`.
    pub(super) fn closer_of(word: &str) -> Option<TokenKind> {
        Some(match word {
            "if" => TokenKind::Fi,
            "for" | "while" => TokenKind::Od,
            "fun" => TokenKind::EndFun,
            "proc" => TokenKind::EndProc,
            "tuple" => TokenKind::EndTuple,
            "enum" | "enumerate" => TokenKind::EndEnumerate,
            "spec" => TokenKind::EndSpec,
            "implement" => TokenKind::EndImplement,
            _ => return None,
        })
    }

    /// Whether a word of this kind can name a variable, a routine or a type.
    pub fn can_be_name(self) -> bool {
        self as u8 <= TokenKind::Where as u8
    }

    /// Whether a token of this kind is a whole value by itself.
    pub(super) fn is_literal(self) -> bool {
        (TokenKind::True as u8..=TokenKind::String as u8).contains(&(self as u8))
    }

    /// Whether a token of this kind is certainly the last of an operand.
    pub(super) fn ends_value(self) -> bool {
        use TokenKind as T;
        self.is_literal()
            || matches!(
                self,
                T::Name | T::CloseParen | T::CloseBracket | T::Superscript
            )
    }

    /// Whether a token of this kind can be the first of an operand, and is no sign.
    pub(super) fn starts_operand(self) -> bool {
        use TokenKind as T;
        self.is_literal()
            || self.can_be_name()
            || matches!(self, T::OpenParen | T::Not | T::Quantifier | T::Fraction)
    }

    /// Whether a token of this kind is a symbol that a value must follow.
    pub(super) fn awaits_value(self) -> bool {
        use TokenKind as T;
        (T::And as u8..=T::Power as u8).contains(&(self as u8))
            || matches!(
                self,
                T::Member | T::NotMember | T::Arrow | T::Implies | T::Comma
            )
            || self.depth_change() > 0
    }

    pub(super) fn is_comparison(self) -> bool {
        use TokenKind as T;
        (T::Equal as u8..=T::GreaterEqual as u8).contains(&(self as u8))
    }

    /// The change that a token of this kind makes to the number of open brackets.
    pub(super) fn depth_change(self) -> i32 {
        match self {
            TokenKind::OpenParen | TokenKind::OpenBracket => 1,
            TokenKind::CloseParen | TokenKind::CloseBracket => -1,
            _ => 0,
        }
    }

    pub fn is_closer(self) -> bool {
        (TokenKind::Fi as u8..=TokenKind::EndImplement as u8).contains(&(self as u8))
    }
}
