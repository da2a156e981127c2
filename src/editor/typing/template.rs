//! Completions that leave the cursor inside them.
//!
//! The part of a template that lies ahead of the cursor gives way to typing, as our closers do.

use std::ops::Range;

use super::{AutoIndent, block_closers};
use crate::editor::{Document, editing};

/// Puts `template` in the place of `word`, with the cursor at its byte `cursor`.
///
/// A template of several lines is a header, a blank line for the body, and the block's closer.
pub fn insert_template(document: &mut Document, word: Range<usize>, template: &str, cursor: usize) {
    let start = word.start;
    let template = editing::conform(document, template);
    editing::replace_range(document, word, &template);
    if document.read_only || cursor >= template.len() {
        return;
    }
    document.move_to(start + cursor);
    let brackets_ahead = template[cursor..]
        .bytes()
        .take_while(|byte| b"()]".contains(byte));
    for nth in 0..brackets_ahead.count() {
        document.closers.track_bracket(start + cursor + nth);
    }

    let text = document.text();
    let end = start + template.len();
    let header = document.cursor_line();
    let last_line = text.line_of(end);
    if last_line > header + 1 {
        let body = text.line_end(header)..text.line_end(header + 1);
        let closer = text.line_end(last_line - 1)..end;
        block_closers::adopt(document, body.end, closer);
        document.closers.template_body = Some(body);
    }
}

/// In a template's header, Enter goes on to the body and does not split the line. False elsewhere.
pub(super) fn enter_body(document: &mut Document) -> bool {
    if !document.selection().is_empty() {
        return false;
    }
    let Some(body) = document.closers.template_body.take() else {
        return false;
    };
    let text = document.text();
    let cursor = document.cursor();
    let line = document.cursor_line();
    let header = text.line_range(line);
    if body.start != header.end {
        return false;
    }
    // The user may have typed the `do` or `then` that was already there.
    let typed = text.slice(header.start..cursor);
    let ahead = text.slice(cursor..header.end);
    if ahead.starts_with(' ') && typed.trim_end().ends_with(&*ahead) {
        editing::replace_range(document, cursor..header.end, "");
    }
    document.move_to(document.text().line_end(line + 1));
    document.auto_indent = document.options.auto_indent.then(AutoIndent::default);
    true
}
