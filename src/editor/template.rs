//! Completions that leave the cursor inside them. What lies ahead of it gives way to typing, as our closers do.

use std::ops::Range;

use super::Document;
use super::indent::AutoIndent;

impl Document {
    /// Puts `text` in the place of `word`, with the cursor at its byte `cursor`. If it has several lines, they are
    /// a header, a blank line for the body, and whatever closes the block.
    pub fn insert_template(&mut self, word: Range<usize>, text: &str, cursor: usize) {
        let (start, text) = (word.start, self.conform(text));
        self.replace_range(word, &text);
        if self.read_only || cursor >= text.len() {
            return;
        }
        self.move_to(start + cursor, false);
        let brackets = text[cursor..]
            .bytes()
            .take_while(|byte| b"()]".contains(byte))
            .count();
        (start + cursor..)
            .take(brackets)
            .for_each(|offset| self.closers.adopt_bracket(offset));
        let (header, last) = (self.cursor_line(), self.line_of(start + text.len()));
        if last > header + 1 {
            let body = self.line_range(header).end..self.line_range(header + 1).end;
            self.adopt_closer(body.end, self.line_range(last - 1).end..start + text.len());
            self.closers.template_body = Some(body);
        }
    }

    /// Enter in a template's header, which goes on to the body instead of splitting the line. False elsewhere.
    pub(super) fn enter_template_body(&mut self) -> bool {
        let (cursor, line) = (self.cursor(), self.cursor_line());
        let header = self.line_range(line);
        if !self.selection.is_empty()
            || self
                .closers
                .template_body
                .take()
                .is_none_or(|body| body.start != header.end)
        {
            return false;
        }
        // The user may have typed the `do` or `then` that was already there.
        let (typed, ahead) = (
            self.slice(header.start..cursor),
            self.slice(cursor..header.end),
        );
        let is_repeated = ahead.starts_with(' ') && typed.trim_end().ends_with(&*ahead);
        if is_repeated {
            self.replace_range(cursor..header.end, "");
        }
        self.move_to(self.line_range(line + 1).end, false);
        self.auto_indent = self.options.auto_indent.then(AutoIndent::default);
        true
    }
}
