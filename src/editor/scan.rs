//! Finds the comments, and the words that shape blocks, in one line of ΔΔLang.
//!
//! Typing needs answers about text that is half written, at a cost that does not grow with the file. A parser gives
//! neither, so this reads a line at a time, from a small [`Context`] that the line above leaves.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Context {
    #[default]
    Code,
    Comment(&'static Delimiters, u32),
    /// In a line comment or an unclosed literal, neither of which reaches the next line.
    RestOfLine,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Delimiters {
    open: &'static str,
    close: &'static str,
    nests: bool,
}

static COMMENTS: [Delimiters; 3] = [
    Delimiters {
        open: "{-",
        close: "-}",
        nests: true,
    },
    Delimiters {
        open: "{",
        close: "}",
        nests: true,
    },
    Delimiters {
        open: "/*",
        close: "*/",
        nests: false,
    },
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BlockKind {
    Routine,
    If,
    Loop,
    Tuple,
    Enumeration,
    Parentheses,
    Brackets,
}

impl BlockKind {
    pub fn is_bracket(self) -> bool {
        matches!(self, BlockKind::Parentheses | BlockKind::Brackets)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    /// With the closer that is written for it.
    Open(BlockKind, &'static str),
    Close(BlockKind),
    Do,
    Else,
    /// Any other word in the middle of a block: `then`, `elif`, `ret`, a guard's box.
    Middle(BlockKind),
    /// `type`, `implement`, `end spec`: nothing can be open here.
    Declaration,
    Spec,
    /// `constructors`, `destroy` or `operations`, alone on its line.
    Label,
    Arrow,
    Comment,
    /// A brace as C uses it, which does not delimit a comment.
    Brace,
    Other,
}

pub(super) fn is_name_char(character: char) -> bool {
    character.is_alphanumeric()
        || character == '_'
        || !character.is_ascii() && is_combining_mark(character)
}

/// Gives each token of `line` to `emit`, and returns the context at its end.
pub(super) fn scan_line(
    line: &str,
    above: Context,
    mut emit: impl FnMut(TokenKind, Range<usize>),
) -> Context {
    let context = if above == Context::RestOfLine {
        Context::Code
    } else {
        above
    };
    let mut scanner = Scanner {
        line,
        at: 0,
        context,
        after_header: false,
    };
    loop {
        scanner.at = line.len() - scanner.rest().trim_start().len();
        let start = scanner.at;
        let Some(first) = scanner.rest().chars().next() else {
            return scanner.context;
        };
        let kind = scanner.token(first);
        scanner.after_header |=
            matches!(kind, TokenKind::Do | TokenKind::Else | TokenKind::Middle(_))
                || matches!(kind, TokenKind::Open(block, _) if !block.is_bracket());
        emit(kind, start..scanner.at);
    }
}

struct Scanner<'l> {
    line: &'l str,
    at: usize,
    context: Context,
    after_header: bool,
}

impl<'l> Scanner<'l> {
    fn rest(&self) -> &'l str {
        &self.line[self.at..]
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn bump(&mut self) -> Option<char> {
        self.rest()
            .chars()
            .next()
            .inspect(|character| self.at += character.len_utf8())
    }

    fn token(&mut self, first: char) -> TokenKind {
        if let Context::Comment(delimiters, depth) = self.context {
            return self.comment(delimiters, depth);
        }
        let (before, rest) = (&self.line[..self.at], self.rest());
        if is_name_char(first) && !first.is_ascii_digit() {
            return self.word(before);
        }
        if first == '}' || self.after_header && rest.trim_end() == "{" {
            self.at += 1;
            return TokenKind::Brace;
        }
        if rest.starts_with("//") || rest.starts_with("# ") {
            (self.at, self.context) = (self.line.len(), Context::RestOfLine);
            return TokenKind::Comment;
        }
        if let Some(delimiters) = COMMENTS.iter().find(|delimiters| self.eat(delimiters.open)) {
            return self.comment(delimiters, 1);
        }
        if self.eat("->") || self.eat("→") {
            return TokenKind::Arrow;
        }
        if self.eat("□") || before.trim_start().is_empty() && self.eat("[]") {
            return TokenKind::Middle(BlockKind::If);
        }
        self.bump();
        match first {
            '(' => TokenKind::Open(BlockKind::Parentheses, ")"),
            '[' => TokenKind::Open(BlockKind::Brackets, "]"),
            ')' => TokenKind::Close(BlockKind::Parentheses),
            ']' => TokenKind::Close(BlockKind::Brackets),
            '"' | '“' | '”' => self.literal(&['"', '“', '”']),
            '\'' | '‘' | '’' => self.literal(&['\'', '‘', '’']),
            _ => TokenKind::Other,
        }
    }

    fn comment(&mut self, delimiters: &'static Delimiters, mut depth: u32) -> TokenKind {
        while depth > 0 {
            if self.eat(delimiters.close) {
                depth -= 1;
            } else if delimiters.nests && self.eat(delimiters.open) {
                depth += 1;
            } else if self.bump().is_none() {
                break;
            }
        }
        self.context = if depth == 0 {
            Context::Code
        } else {
            Context::Comment(delimiters, depth)
        };
        TokenKind::Comment
    }

    fn literal(&mut self, quotes: &[char]) -> TokenKind {
        while let Some(character) = self.bump() {
            if quotes.contains(&character) {
                return TokenKind::Other;
            } else if character == '\\' {
                self.bump();
            }
        }
        self.context = Context::RestOfLine;
        TokenKind::Other
    }

    fn word(&mut self, before: &str) -> TokenKind {
        use {BlockKind::*, TokenKind::*};
        let word = first_word(self.rest());
        self.at += word.len();
        let after = self.rest().trim_start();
        let declares = || after.starts_with(is_name_char);
        let is_definition = || before.trim_end().ends_with('=');
        let starts_line = || before.trim_start().is_empty();
        match word {
            _ if before.ends_with('.') => Other,
            "if" => Open(If, "fi"),
            "for" | "while" => Open(Loop, "od"),
            "fun" if declares() => Open(Routine, "end fun"),
            "proc" if declares() => Open(Routine, "end proc"),
            "tuple" if is_definition() => Open(Tuple, "end tuple"),
            "enumerate" if is_definition() => Open(Enumeration, "end enumerate"),
            "fi" | "ﬁ" => Close(If),
            "od" => Close(Loop),
            "do" => Do,
            "else" => Else,
            "then" | "elif" => Middle(If),
            "ret" if starts_line() && declares() => Middle(Routine),
            "spec" if starts_line() && declares() => Spec,
            "type" | "implement" if starts_line() && declares() => Declaration,
            "constructors" | "destroy" | "operations"
                if starts_line() && matches!(after, "" | ":") =>
            {
                Label
            }
            "end" if !before.ends_with(['>', '→']) => {
                let closed = first_word(after);
                closer(closed)
                    .inspect(|_| self.at = self.line.len() - after.len() + closed.len())
                    .unwrap_or(Other)
            }
            _ => word.strip_prefix("end").and_then(closer).unwrap_or(Other),
        }
    }
}

/// A name, with the primes that may end it.
fn first_word(text: &str) -> &str {
    &text[..text.len()
        - text
            .trim_start_matches(is_name_char)
            .trim_start_matches(['\'', '’'])
            .len()]
}

/// What `end` followed by `word` is.
fn closer(word: &str) -> Option<TokenKind> {
    Some(TokenKind::Close(match word {
        "if" => BlockKind::If,
        "for" | "while" => BlockKind::Loop,
        "fun" | "proc" => BlockKind::Routine,
        "tuple" => BlockKind::Tuple,
        "enumerate" | "enum" => BlockKind::Enumeration,
        "spec" | "implement" => return Some(TokenKind::Declaration),
        _ => return None,
    }))
}
