//! The edits that fixes are made of, and the limits on what a fix may do.

use super::Parser;
use crate::diagnostic::{Diagnostic, Fix};
use crate::syntax::token::Token;
use crate::text::{Edit, Span};

/// Makes the first fix of `diagnostic` one that `ddlang fix` applies, if `is_certain`.
pub(super) fn safe_if(is_certain: bool, mut diagnostic: Diagnostic) -> Diagnostic {
    if let Some(fix) = diagnostic.fixes.first_mut() {
        fix.safe = is_certain;
    }
    diagnostic
}

/// Makes the first fix of `diagnostic` one that `ddlang fix` applies.
pub(super) fn safe(diagnostic: Diagnostic) -> Diagnostic {
    safe_if(true, diagnostic)
}

/// Makes one edit of each run of edits that touch.
pub(super) fn join_adjacent(edits: Vec<Edit>) -> Vec<Edit> {
    let mut joined: Vec<Edit> = Vec::new();
    for edit in edits {
        match joined.last_mut() {
            Some(last) if last.span.end == edit.span.start => {
                last.span.end = edit.span.end;
                last.text.push_str(&edit.text);
            }
            _ => joined.push(edit),
        }
    }
    joined
}

impl<'a> Parser<'a> {
    /// Replaces `span` by `word`, with a blank on each side where it would touch other text.
    pub(super) fn replace_with_word(&self, span: Span, word: &str) -> Edit {
        let text = &self.source.text;
        let mut spaced = word.to_owned();
        if text[..span.start as usize].ends_with(|last: char| !last.is_whitespace() && last != '(')
        {
            spaced.insert(0, ' ');
        }
        if text[span.end as usize..].starts_with(|next: char| !next.is_whitespace() && next != ';')
        {
            spaced.push(' ');
        }
        Edit::replace(span, spaced)
    }

    /// Removes `span` and the blanks that it would leave over, or its line if it is alone there.
    pub(super) fn removal(&self, span: Span) -> Edit {
        let text = &self.source.text;
        let start = text[..span.start as usize]
            .trim_end_matches([' ', '\t'])
            .len();
        let after = text[span.end as usize..].trim_start_matches([' ', '\t']);
        let end = text.len() - after.len();
        let starts_line = start == 0 || text[..start].ends_with(['\n', '\r']);
        let ends_line = after.is_empty() || after.starts_with(['\n', '\r']);
        let (bytes, left) = match (starts_line, ends_line) {
            (true, true) => {
                let line = self.source.lines.line_of(span.start);
                let next_line = self.source.lines.line_start(line + 1);
                (start..next_line.map_or(end, |next| next as usize), "")
            }
            (true, false) => (span.start as usize..end, ""),
            (false, true) => (start..end, ""),
            (false, false) => (start..end, " "),
        };
        Edit::replace(Span::of(span.file, bytes), left)
    }

    /// The blanks, and in notes the marks of a quotation, that begin the line of `token`.
    pub(super) fn margin_of(&self, token: Token) -> &'a str {
        let line = self
            .source
            .line_text(self.source.lines.line_of(token.start));
        let code = line.trim_start_matches(|mark: char| mark.is_whitespace() || mark == '>');
        &line[..line.len() - code.len()]
    }

    /// Drops the fixes that would lose a comment, and trusts none inside text that made no sense.
    pub(super) fn withdraw_doubtful_fixes(&mut self) {
        let mut garbled = self.output.garbled.clone();
        garbled.sort_unstable();
        garbled.dedup_by(|later, earlier| earlier.contains(*later));
        let mut diagnostics = std::mem::take(&mut self.output.diagnostics);
        for found in &mut diagnostics {
            found.fixes.retain(|fix| self.keeps_comments(fix));
            let earlier =
                &garbled[..garbled.partition_point(|span| span.start <= found.span.start)];
            if earlier.last().is_some_and(|span| span.contains(found.span)) {
                for fix in &mut found.fixes {
                    fix.safe = false;
                }
            }
        }
        self.output.diagnostics = diagnostics;
    }

    fn keeps_comments(&self, fix: &Fix) -> bool {
        let comments = &self.output.comments;
        fix.edits.iter().all(|edit| {
            let first = comments.partition_point(|comment| comment.start < edit.span.start);
            let mut replaced = comments[first..]
                .iter()
                .take_while(|&&comment| edit.span.contains(comment));
            replaced.all(|&comment| {
                let words = self.source.slice(comment).trim_matches(['{', '}']).trim();
                edit.text.contains(words)
            })
        })
    }
}
