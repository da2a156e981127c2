//! Closing blocks with `fi`, `od` or `end` as they are opened.

use std::ops::Range;

use super::blocks_before;
use super::closers::{PendingCloser, WrittenCloser, write_ahead};
use crate::editor::Document;
use crate::editor::syntax::{Block, Blocks, TokenRole};

/// The closers, innermost first, of the blocks that the cursor's line opens and nothing closes.
pub(super) fn missing(document: &Document) -> Vec<PendingCloser> {
    let text = document.text();
    let cursor = document.cursor();
    let line = document.cursor_line();
    let is_at_line_end = text.slice(cursor..text.line_end(line)).trim().is_empty();
    if !document.options.auto_close || !is_at_line_end {
        return Vec::new();
    }
    let so_far = blocks_before(document, cursor);
    let whole = Blocks::best_of(&document.syntax().outline().tokens_around(cursor));
    let first_line = so_far.statement_start(line);

    let mut closers = Vec::new();
    for block in so_far.open() {
        let opener = block.opener();
        if block.kind.is_bracket() || opener.line < first_line {
            break;
        }
        if lacks_closer(block, &whole) && !goes_on_below(document, block) {
            let indentation = text.indentation_text(opener.line);
            closers.push(PendingCloser {
                opener: opener.bytes.clone(),
                text: format!("{}{indentation}{}", document.line_ending, block.closer),
            });
        }
    }
    closers
}

/// A new block takes the closer of one around it, so it is that one that looks unclosed.
fn lacks_closer(block: &Block, whole: &Blocks) -> bool {
    let start = block.opener().bytes.start;
    whole.all.iter().any(|other| {
        !other.is_closed && other.kind == block.kind && other.opener().bytes.start <= start
    })
}

/// Whether indentation shows that `block` already has a body or a closer below the cursor.
fn goes_on_below(document: &Document, block: &Block) -> bool {
    let text = document.text();
    let mut below = document.cursor_line() + 1..text.line_count();
    let Some(next) = below.find(|&line| !text.is_blank_line(line)) else {
        return false;
    };
    if closer_ahead(document).is_some() {
        return false;
    }
    let block_depth = text.indentation(block.opener().line).len();
    let next_depth = text.indentation(next).len();
    if next_depth != block_depth {
        return next_depth > block_depth;
    }
    let tokens = document
        .syntax()
        .outline()
        .tokens_before(text.line_end(next));
    let first = tokens.iter().find(|token| token.line == next);
    first.is_some_and(|token| token.role == TokenRole::Close(block.kind))
}

/// Writes `closers` after the cursor's line.
pub(super) fn write(document: &mut Document, closers: Vec<PendingCloser>) {
    let mut offset = document.text().line_end(document.cursor_line());
    for PendingCloser { opener, text } in closers {
        let bytes = write_ahead(document, offset, text);
        offset = bytes.end;
        document
            .closers
            .track_block(WrittenCloser { opener, bytes });
    }
}

/// Takes `bytes` as our closer of the block that is open at `inside`.
pub(super) fn adopt(document: &mut Document, inside: usize, bytes: Range<usize>) {
    if let Some(block) = blocks_before(document, inside).innermost() {
        let opener = block.opener().bytes.clone();
        document
            .closers
            .track_block(WrittenCloser { opener, bytes });
    }
}

/// Takes back the closers just ahead that a key has made needless, and writes again those that
/// it has made necessary once more.
pub(super) fn reconcile(document: &mut Document) {
    if document.closers.withdrawn.is_empty() && closer_ahead(document).is_none() {
        return;
    }
    let blocks = blocks_before(document, document.cursor());
    let is_open =
        |opener: &Range<usize>| blocks.open().any(|block| block.opener().bytes == *opener);

    let withdrawn = &mut document.closers.withdrawn;
    let needed_again = withdrawn
        .extract_if(.., |closer| is_open(&closer.opener))
        .collect();
    write(document, needed_again);

    while let Some(WrittenCloser { opener, bytes }) = closer_ahead(document)
        && !is_open(&opener)
    {
        let text = document.text().slice(bytes.clone()).into_owned();
        document.edit([(bytes, String::new())]);
        document
            .closers
            .withdrawn
            .push(PendingCloser { opener, text });
    }
}

/// Our closer that follows the cursor with only blanks between.
fn closer_ahead(document: &Document) -> Option<WrittenCloser> {
    let cursor = document.cursor();
    let next = document.closers.first_block_from(cursor)?;
    let between = document.text().slice(cursor..next.bytes.start);
    between.trim_ascii().is_empty().then(|| next.clone())
}
