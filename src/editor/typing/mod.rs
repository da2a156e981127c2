//! Commands for single keys, with the help that the editor adds: indentation and closers.

mod block_closers;
mod brackets;
mod closers;
mod indent;
mod template;

pub(super) use self::closers::Closers;
pub(super) use self::indent::{AutoIndent, IndentStyle, indent_unit, last_level};
pub use self::template::insert_template;
use super::history::EditKind;
use super::syntax::{Blocks, ElseIf};
use super::{Document, Motion, editing, lines, motion};

/// Types one character in place of the selection, with the help that the options allow.
pub fn type_char(document: &mut Document, typed: char) {
    if document.read_only {
        return;
    }
    match typed {
        '\n' | '\r' => newline(document),
        '\t' => tab(document),
        '\0' => {}
        _ => type_visible(document, typed),
    }
}

/// Types keys that arrived at once, as from a paste that the terminal did not mark.
///
/// Nothing is added to them, but our own indentation and closers give way as they do to typing.
/// The burst is one undo step, which it shares with the last burst if it `continues` that.
pub fn type_burst(document: &mut Document, keys: &str, continues: bool) {
    if document.read_only {
        return;
    }
    if !continues {
        document.end_step();
    }
    document.begin(EditKind::Burst);
    document.replace_selection("");
    let keys = editing::conform(document, keys);
    if is_on_fresh_line(document) && keys.starts_with(char::is_whitespace) {
        drop_auto_indent(document);
    }
    let first_line_end = keys.find(['\r', '\n']).unwrap_or(keys.len());
    let (first_line, rest) = keys.split_at(first_line_end);
    document.replace_selection(first_line);
    finish_key(document);
    if !rest.is_empty() {
        document.stop_typing();
        document.replace_selection(rest);
    }
    brackets::withdraw_closed(document);
    finish_key(document);
}

/// Enter starts an indented line, and closes the blocks that the line above left open.
fn newline(document: &mut Document) {
    if template::enter_body(document) {
        return;
    }
    document.end_step();
    start_key(document);
    document.closers.confirm_withdrawn();
    brackets::withdraw_before_newline(document);
    let closers = block_closers::missing(document);

    let text = document.text();
    let cursor = document.cursor();
    let line = document.cursor_line();
    let indents = document.options.auto_indent;
    if indents && text.is_blank_line(line) {
        document.replace(text.line_range(line), document.line_ending);
    } else if indents && cursor <= text.indentation(line).end {
        // The line moves down as it is.
        let start = text.line_start(line);
        document.edit([(start..start, document.line_ending.to_owned())]);
        return;
    } else {
        document.replace(cursor..cursor, document.line_ending);
    }
    block_closers::write(document, closers);
    document.auto_indent = indents.then(AutoIndent::default);
    finish_key(document);
}

/// Tab indents a selection of lines, or else goes to the next level.
fn tab(document: &mut Document) {
    if document.text().line_of(document.selection().anchor) != document.cursor_line() {
        lines::indent_lines(document);
        return;
    }
    start_key(document);
    let column = document.column_of(document.cursor());
    let level_width = indent::level_width(document);
    if is_on_fresh_line(document) {
        // Someone who indents by habit means the level that is already there.
        if let Some(auto_indent) = &mut document.auto_indent
            && auto_indent.tabs_absorbed < column / level_width
        {
            auto_indent.tabs_absorbed += 1;
            return;
        }
        document.auto_indent = None;
    }
    let unit = indent_unit(document);
    let to_next_level = if unit == "\t" {
        &unit
    } else {
        &unit[column % level_width..]
    };
    document.replace_selection(to_next_level);
}

/// Backspace removes a character, an empty pair of our brackets, or a level of indentation.
pub(super) fn backspace(document: &mut Document) {
    if document.read_only {
        return;
    }
    document.begin(EditKind::Deleting);
    let cursor = document.cursor();
    let indentation = document.text().indentation(document.cursor_line());
    if cursor <= indentation.end {
        document.stop_typing();
    }
    let removed = if brackets::is_in_empty_pair(document) {
        cursor - 1..cursor + 1
    } else if indentation.start < cursor && cursor <= indentation.end {
        last_level(document, indentation.start..cursor)
    } else {
        motion::target(document, Motion::Left)..cursor
    };
    document.replace(removed, "");
    finish_key(document);
}

fn type_visible(document: &mut Document, typed: char) {
    let previous = document.text().char_before(document.cursor());
    let ends_word = typed == ' ' && previous.is_some_and(|previous| !previous.is_whitespace());
    if ends_word {
        document.end_step();
    }
    start_key(document);
    if typed == ' ' && is_on_fresh_line(document) {
        drop_auto_indent(document);
    }
    if !brackets::type_over(document, typed) {
        let closer = brackets::closer_for(document, typed);
        document.replace_selection(&typed.to_string());
        if let Some(closer) = closer {
            brackets::write(document, closer);
        }
    }
    finish_key(document);
}

/// Whether nothing has been typed since Enter indented the cursor's line.
fn is_on_fresh_line(document: &Document) -> bool {
    let indentation = document.text().indentation(document.cursor_line());
    document.auto_indent.is_some() && document.cursor() == indentation.end
}

/// Removes our indentation, because the user is typing their own.
fn drop_auto_indent(document: &mut Document) {
    document.auto_indent = None;
    document.replace(document.text().indentation(document.cursor_line()), "");
}

fn start_key(document: &mut Document) {
    document.begin(EditKind::Typing);
    if !document.selection().is_empty() {
        document.replace_selection("");
    }
}

fn finish_key(document: &mut Document) {
    block_closers::reconcile(document);
    if document.auto_indent.is_some() {
        indent::reindent(document);
    }
}

/// The blocks of the enclosing declaration, as they stand at `offset`.
fn blocks_before(document: &Document, offset: usize) -> Blocks {
    Blocks::of(
        &document.syntax().outline().tokens_before(offset),
        ElseIf::Chains,
    )
}
