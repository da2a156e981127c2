//! Where each kind of comment ends.

use super::{Lexer, braces, is_blank, skip_inline_blanks};
use crate::diagnostic::{Code, Diagnostic};
use crate::text;
use crate::text::{Edit, Span};

/// An unclosed comment is cut at its line's end, so that the code below is still checked. Finding out
/// that it is unclosed reads the whole text, so after this many the next one takes all that is left.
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
            (b'{', b'-') => {
                let closed =
                    nested_length(rest, "{-", "-}").or_else(|| self.brace_comment_after_dash());
                Some(closed.unwrap_or_else(|| self.unclosed("{-", "-}")))
            }
            (b'{', _) if !braces::opens_block(&self.lexed.tokens, self.starts_line, &rest[1..]) => {
                Some(nested_length(rest, "{", "}").unwrap_or_else(|| self.unclosed("{", "}")))
            }
            (b'#', _) => self.hash_comment(),
            (b'-', b'-') => self.haskell_comment(),
            (b'(', b'*') => self.pascal_comment(),
            _ => None,
        };
        self.at += length.unwrap_or(0);
        length.is_some()
    }

    /// `{-1 marks a gap}` only looks as if it opened with `{-`.
    fn brace_comment_after_dash(&mut self) -> Option<usize> {
        self.unclosed_comments += 1;
        nested_length(self.rest(), "{", "}").filter(|_| self.unclosed_comments <= 8 * MAX_UNCLOSED)
    }

    fn hash_comment(&self) -> Option<usize> {
        // Only the first of a run of hashes is asked, so that a long run is read once.
        let after = if self.text[..self.at].ends_with('#') {
            "#"
        } else {
            self.rest().trim_start_matches('#')
        };
        after
            .chars()
            .next()
            .is_none_or(is_blank)
            .then(|| line_length(self.rest()))
    }

    fn span_here(&self, from: usize, length: usize) -> Span {
        let start = self.base + (self.at + from) as u32;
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
        if self.text[..self.at]
            .chars()
            .next_back()
            .is_some_and(|before| !is_blank(before))
        {
            return None;
        }
        let after = self.rest().trim_start_matches('-');
        let has_words =
            skip_inline_blanks(after).starts_with(|first| first != '\n' && first != ';');
        if !after.chars().next().is_none_or(is_blank) || !(has_words || self.starts_line) {
            return None;
        }
        self.foreign_comment("--", vec![Edit::replace(self.span_here(0, 2), "//")]);
        Some(line_length(self.rest()))
    }

    /// `(* note *)`, which is not `(*p).next`.
    fn pascal_comment(&mut self) -> Option<usize> {
        let near = &self.rest()[..self.rest().floor_char_boundary(PASCAL_COMMENT_BYTES)];
        let inside = near.strip_prefix("(* ")?;
        let close = 3 + inside
            .find("*)")
            .filter(|&at| self.starts_line || !inside[..at].contains(['\n', ')']))?;
        let edits = vec![
            Edit::replace(self.span_here(0, 2), "{-"),
            Edit::replace(self.span_here(close, 2), "-}"),
        ];
        self.foreign_comment("(*", edits);
        Some(close + 2)
    }

    fn foreign_comment(&mut self, opener: &str, edits: Vec<Edit>) {
        let message = text!(
            "`{opener}` does not start a comment here: write `// …` or `{{- … -}}`",
            "acá `{opener}` no empieza un comentario: escribí `// …` o `{{- … -}}`"
        );
        let diagnostic = Diagnostic::error(Code::ForeignConstruct, self.span_here(0, 2), message)
            .with_fix(
                text!("make it a comment", "convertilo en comentario"),
                edits,
            );
        self.lexed.diagnostics.push(diagnostic);
    }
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
    let (mut at, mut depth) = (opener.len(), 1_usize);
    while depth > 0 {
        at += bytes[at..]
            .iter()
            .position(|byte| matches!(byte, b'{' | b'}' | b'-'))?;
        if bytes[at..].starts_with(closer.as_bytes()) {
            (at, depth) = (at + closer.len(), depth - 1);
        } else if bytes[at..].starts_with(opener.as_bytes()) {
            (at, depth) = (at + opener.len(), depth + 1);
        } else {
            at += 1;
        }
    }
    Some(at)
}
