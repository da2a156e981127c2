//! Closing brackets and quotes as they are opened.

use super::blocks_before;
use super::closers::write_ahead;
use crate::editor::{Document, Selection};

/// A single quote has no partner: it is also a prime, and marks a type variable in the λ-calculus.
fn partner(opener: char) -> Option<char> {
    match opener {
        '(' => Some(')'),
        '[' => Some(']'),
        '{' => Some('}'),
        '"' => Some('"'),
        _ => None,
    }
}

/// The closer to write with `typed`, if that is a bracket that opens at the cursor.
pub(super) fn closer_for(document: &Document, typed: char) -> Option<char> {
    let closer = partner(typed)?;
    let next = document.text().char_after(document.cursor());
    let has_room = next.is_none_or(|next| next.is_whitespace() || ")]},;".contains(next));
    (document.options.auto_close && has_room && is_cursor_in_code(document)).then_some(closer)
}

pub(super) fn write(document: &mut Document, closer: char) {
    let bytes = write_ahead(document, document.cursor(), closer.to_string());
    document.closers.track_bracket(bytes.start);
}

/// Steps over the bracket at the cursor, if we wrote it and it is the one being typed.
pub(super) fn type_over(document: &mut Document, typed: char) -> bool {
    let cursor = document.cursor();
    let text = document.text();
    let is_escaped = typed == '"' && text.char_before(cursor) == Some('\\');
    let is_ours = document.closers.has_bracket_at(cursor) && text.char_after(cursor) == Some(typed);
    if !is_ours || is_escaped {
        return false;
    }
    document.closers.forget_bracket(cursor);
    document.place(Selection::caret(cursor + 1));
    true
}

/// Whether the cursor is inside an empty pair whose closer we wrote.
pub(super) fn is_in_empty_pair(document: &Document) -> bool {
    let cursor = document.cursor();
    let text = document.text();
    document.closers.has_bracket_at(cursor)
        && text.char_before(cursor).and_then(partner) == text.char_after(cursor)
}

/// Takes back the brackets that end the line, unless what they close plainly goes on below.
pub(super) fn withdraw_before_newline(document: &mut Document) {
    let cursor = document.cursor();
    let text = document.text();
    let line = text.line_range(document.cursor_line());
    // A brace stays, because a comment often has several lines.
    let is_withdrawable = |offset: usize| {
        document.closers.has_bracket_at(offset) && text.char_after(offset) != Some('}')
    };
    let goes_on_below = text
        .slice(line.start..cursor)
        .trim_end()
        .ends_with(['(', '[', ',']);
    if !goes_on_below && (cursor..line.end).all(is_withdrawable) {
        document.edit([(cursor..line.end, String::new())]);
    }
}

/// Takes back the brackets just ahead that a burst of keys has closed by itself.
pub(super) fn withdraw_closed(document: &mut Document) {
    let cursor = document.cursor();
    let written = (cursor..)
        .take_while(|&offset| document.closers.has_bracket_at(offset))
        .count();
    if written == 0 || !is_cursor_in_code(document) {
        return;
    }
    let blocks = blocks_before(document, cursor);
    let needed = blocks
        .open()
        .take_while(|block| block.kind.is_bracket())
        .count();
    document.edit([(
        cursor..cursor + written.saturating_sub(needed),
        String::new(),
    )]);
}

fn is_cursor_in_code(document: &Document) -> bool {
    document
        .syntax()
        .outline()
        .is_outside_comments_and_literals(document.cursor())
}
