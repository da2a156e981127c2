//! Finds the end of each kind of comment.

use super::{Lexer, braces, is_blank, skip_inline_blanks};
use crate::diagnostic::{Code, Diagnostic, Fix};
use crate::text;
use crate::text::{Edit, Span};

/// An unclosed comment is cut at its line's end, so that the code below is still checked. Finding
/// out that it is unclosed reads the whole text, so after this many the next one takes all that is
/// left.
const MAX_UNCLOSED: u32 = 8;
/// How far to look for the `*)` of a Pascal comment.
const PASCAL_COMMENT_BYTES: usize = 400;

impl Lexer<'_> {
    /// Eats a comment, if one starts here.
    pub(super) fn comment(&mut self) -> bool {
        let rest = self.rest();
        let length = match (self.byte(0), self.byte(1)) {
            (b'/', b'/') => Some(line_length(rest)),
            (b'/', b'*') => {
                let closed = rest[2..].find("*/").map(|at| at + 4);
                Some(closed.unwrap_or_else(|| self.unclosed("/*", "*/")))
            }
            (b'{', _) if self.in_formula => None,
            (b'{', b'-') => {
                let closed =
                    nested_length(rest, "{-", "-}").or_else(|| self.brace_comment_after_dash());
                Some(closed.unwrap_or_else(|| self.unclosed("{-", "-}")))
            }
            (b'{', _) if !self.brace_opens_block() => {
                Some(nested_length(rest, "{", "}").unwrap_or_else(|| self.unclosed("{", "}")))
            }
            (b'#', _) => self.hash_comment(),
            (b'-', b'-') => self.haskell_comment(),
            (b'(', b'*') => self.pascal_comment(),
            _ => None,
        };
        self.offset += length.unwrap_or(0);
        length.is_some()
    }

    fn brace_opens_block(&self) -> bool {
        self.rereading
            .braces
            .contains(&(self.base + self.offset as u32))
            || braces::opens_block(&self.lexed.tokens, self.starts_line, &self.rest()[1..])
    }

    /// `{-1 marks a gap}` only looks as if it opened with `{-`.
    fn brace_comment_after_dash(&mut self) -> Option<usize> {
        self.unclosed_comments += 1;
        if self.unclosed_comments > 8 * MAX_UNCLOSED {
            return None;
        }
        nested_length(self.rest(), "{", "}")
    }

    fn hash_comment(&self) -> Option<usize> {
        // Only the first of a run of hashes is examined, so that a long run is read once.
        if self.text[..self.offset].ends_with('#') {
            return None;
        }
        if !starts_with_blank(self.rest().trim_start_matches('#')) {
            return None;
        }
        Some(line_length(self.rest()))
    }

    fn span_here(&self, from: usize, length: usize) -> Span {
        let start = self.base + (self.offset + from) as u32;
        Span::new(self.file, start, start + length as u32)
    }

    fn unclosed(&mut self, opener: &str, closer: &str) -> usize {
        let line = line_length(self.rest());
        let message = text!(
            "this comment is never closed with `{closer}`",
            "este comentario nunca se cierra con `{closer}`"
        );
        let title = text!(
            "close it at the end of the line",
            "cerralo al final de la línea"
        );
        let diagnostic = Diagnostic::error(Code::Syntax, self.span_here(0, opener.len()), message)
            .with_fix(
                title,
                [Edit::replace(self.span_here(line, 0), format!(" {closer}"))],
            );
        self.lexed.diagnostics.push(diagnostic);
        self.unclosed_comments += 1;
        if self.unclosed_comments > MAX_UNCLOSED {
            self.rest().len()
        } else {
            line
        }
    }

    /// `-- note`, which is neither `i--`, `--i` nor `a--b`.
    fn haskell_comment(&mut self) -> Option<usize> {
        if self.text[..self.offset].ends_with(|before| !is_blank(before)) {
            return None;
        }
        let after = self.rest().trim_start_matches('-');
        let has_words =
            skip_inline_blanks(after).starts_with(|first| first != '\n' && first != ';');
        if !starts_with_blank(after) || !(has_words || self.starts_line) {
            return None;
        }
        let length = line_length(self.rest());
        // In `a -- b` the dashes may be two signs.
        let is_certain = self.starts_line || self.rest()[..length].split_whitespace().count() > 2;
        self.foreign_comment(
            "--",
            vec![Edit::replace(self.span_here(0, 2), "//")],
            is_certain,
        );
        Some(length)
    }

    /// `(* note *)`, which is not `(*p).next`.
    fn pascal_comment(&mut self) -> Option<usize> {
        let near = &self.rest()[..self.rest().floor_char_boundary(PASCAL_COMMENT_BYTES)];
        let inside = near.strip_prefix("(* ")?;
        let (remark, _) = inside.split_once("*)")?;
        if !self.starts_line && remark.contains(['\n', ')']) {
            return None;
        }
        let close = "(* ".len() + remark.len();
        let edits = vec![
            Edit::replace(self.span_here(0, 2), "{-"),
            Edit::replace(self.span_here(close, 2), "-}"),
        ];
        self.foreign_comment("(*", edits, true);
        Some(close + 2)
    }

    fn foreign_comment(&mut self, opener: &str, edits: Vec<Edit>, is_certain: bool) {
        let message = text!(
            "`{opener}` does not start a comment here: write `// …` or `{{- … -}}`",
            "acá `{opener}` no empieza un comentario: escribí `// …` o `{{- … -}}`"
        );
        let title = text!("make it a comment", "convertilo en comentario");
        let mut diagnostic =
            Diagnostic::error(Code::ForeignConstruct, self.span_here(0, 2), message);
        diagnostic.fixes.push(Fix {
            title,
            edits,
            safe: is_certain,
        });
        self.lexed.diagnostics.push(diagnostic);
    }
}

/// Whether `text` starts with a blank, or has ended.
fn starts_with_blank(text: &str) -> bool {
    text.chars().next().is_none_or(is_blank)
}

/// The length of the first line, without the blanks that end it.
fn line_length(text: &str) -> usize {
    text[..text.find(['\n', '\r']).unwrap_or(text.len())]
        .trim_end()
        .len()
}

/// The length of the comment that `text` opens, which may hold others of its kind.
fn nested_length(text: &str, opener: &str, closer: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut length = opener.len();
    let mut depth = 1_usize;
    while depth > 0 {
        let is_mark = |byte: &u8| matches!(byte, b'{' | b'}' | b'-');
        length += bytes[length..].iter().position(is_mark)?;
        if bytes[length..].starts_with(closer.as_bytes()) {
            length += closer.len();
            depth -= 1;
        } else if bytes[length..].starts_with(opener.as_bytes()) {
            length += opener.len();
            depth += 1;
        } else {
            length += 1;
        }
    }
    Some(length)
}
