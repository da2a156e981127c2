//! The things that a theme styles. Their names are the keys of a theme file.

use crate::diagnostic::Severity;
use crate::text::TokenClass;

macro_rules! roles {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Role {
            $($(#[$doc])* $variant,)*
        }

        impl Role {
            pub const ALL: &[Role] = &[$(Role::$variant,)*];

            pub const fn name(self) -> &'static str {
                match self {
                    $(Role::$variant => $name,)*
                }
            }
        }
    };
}

roles! {
    /// The whole screen. Every other style is laid over this one.
    Text = "text",
    Muted = "muted",
    Accent = "accent",
    Error = "error",
    Warning = "warning",
    Success = "success",
    Border = "border",
    BorderFocused = "border-focused",
    Title = "title",
    /// The file bar and the status line.
    Bar = "bar",
    ActiveTab = "active-tab",
    Key = "key",
    Popup = "popup",
    /// The chosen row of a list.
    Selected = "selected",
    /// Code quoted in a message.
    Code = "code",

    LineNumber = "line-number",
    CursorLine = "cursor-line",
    Selection = "selection",
    SearchMatch = "search-match",
    MatchingCloser = "matching-closer",
    InlayHint = "inlay-hint",
    Breakpoint = "breakpoint",

    /// The line where a run is paused.
    PausedLine = "paused-line",
    /// The part of the source that a pane is speaking of.
    Focus = "focus",
    /// A value that the last step wrote.
    Changed = "changed",
    Pointer = "pointer",

    Keyword = "keyword",
    Type = "type",
    Function = "function",
    Variable = "variable",
    Parameter = "parameter",
    Field = "field",
    Constant = "constant",
    Number = "number",
    String = "string",
    Comment = "comment",
    Operator = "operator",
    Punctuation = "punctuation",
    Heading = "heading",
}

impl Role {
    pub fn of_severity(severity: Severity) -> Role {
        match severity {
            Severity::Error => Role::Error,
            Severity::Warning => Role::Warning,
        }
    }

    pub fn of_token(class: TokenClass) -> Role {
        match class {
            TokenClass::Keyword => Role::Keyword,
            TokenClass::Type => Role::Type,
            TokenClass::Function => Role::Function,
            TokenClass::Variable => Role::Variable,
            TokenClass::Parameter => Role::Parameter,
            TokenClass::Field => Role::Field,
            TokenClass::Constant => Role::Constant,
            TokenClass::Number => Role::Number,
            TokenClass::String => Role::String,
            TokenClass::Comment => Role::Comment,
            TokenClass::Operator => Role::Operator,
            TokenClass::Punctuation => Role::Punctuation,
            TokenClass::Heading => Role::Heading,
        }
    }
}
