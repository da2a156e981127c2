//! Closers that the editor writes ahead of the cursor, and takes back when the user types their own.
//!
//! Whatever is typed goes in before them, and each gives way as soon as the typed text no longer needs it. So a
//! program typed in full comes out as it was typed, however it spells its closers and wherever it puts them.

use std::cell::LazyCell;
use std::ops::Range;

use super::blocks::{Block, Blocks, ElseIf};
use super::indent::statement_start;
use super::rope::RopeExt;
use super::scan::TokenKind;
use super::{Change, Document, Selection};

/// Older ones become ordinary text.
const MAX_TRACKED: usize = 64;

#[derive(Clone)]
struct BlockCloser {
    opener: Range<usize>,
    /// A line end, an indentation and the closing word.
    bytes: Range<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Closers {
    brackets: Vec<Range<usize>>,
    blocks: Vec<BlockCloser>,
    /// The opener and text of those that gave way to a word that may yet grow, from `fi` to `first`.
    withdrawn: Vec<(Range<usize>, String)>,
    /// The line end and blank line that follow the header of the latest template.
    pub template_body: Option<Range<usize>>,
}

impl Closers {
    pub fn follow(&mut self, change: &Change) {
        let survives = |range: &mut Range<usize>| {
            let intact = !change.alters(range);
            *range = change.map_range(range.clone());
            intact
        };
        self.brackets.retain_mut(survives);
        self.blocks
            .retain_mut(|closer| survives(&mut closer.opener) && survives(&mut closer.bytes));
        self.withdrawn.retain_mut(|(opener, _)| survives(opener));
        self.template_body.take_if(|body| !survives(body));
    }

    pub fn adopt_bracket(&mut self, offset: usize) {
        track(&mut self.brackets, offset..offset + 1);
    }

    pub fn confirm_withdrawn(&mut self) {
        self.withdrawn.clear();
    }

    fn has_bracket_at(&self, offset: usize) -> bool {
        self.brackets.iter().any(|bracket| bracket.start == offset)
    }
}

fn track<T>(tracked: &mut Vec<T>, new: T) {
    if tracked.len() == MAX_TRACKED {
        tracked.remove(0);
    }
    tracked.push(new);
}

fn partner(opener: char) -> Option<char> {
    // A single quote is also a prime, and marks a type variable in the λ-calculus.
    ["()", "[]", "{}", "\"\""]
        .iter()
        .find_map(|pair| pair.strip_prefix(opener)?.chars().next())
}

impl Document {
    /// The bracket at the cursor, if we wrote it.
    pub(super) fn bracket_ahead(&self) -> Option<char> {
        self.text
            .char_after(self.cursor())
            .filter(|_| self.closers.has_bracket_at(self.cursor()))
    }

    /// Steps over the bracket at the cursor if we wrote it and it is the one being typed.
    pub(super) fn type_over_bracket(&mut self, typed: char) -> bool {
        let cursor = self.cursor();
        let is_escaped = typed == '"' && self.text.char_before(cursor) == Some('\\');
        let steps = self.bracket_ahead() == Some(typed) && !is_escaped;
        if steps {
            self.closers
                .brackets
                .retain(|bracket| bracket.start != cursor);
            self.place(Selection::caret(cursor + 1));
        }
        steps
    }

    /// The closer to write with `typed`, if it is a bracket that opens here.
    pub(super) fn bracket_for(&self, typed: char) -> Option<char> {
        let cursor = self.cursor();
        let has_room =
            |next: char| next.is_whitespace() || matches!(next, ')' | ']' | '}' | ',' | ';');
        let opens =
            |_: &char| self.text.char_after(cursor).is_none_or(has_room) && self.is_in_code(cursor);
        partner(typed)
            .filter(|_| self.options.auto_close)
            .filter(opens)
    }

    pub(super) fn write_bracket(&mut self, closer: char) {
        let bytes = self.write_ahead(self.cursor(), closer.to_string());
        track(&mut self.closers.brackets, bytes);
    }

    /// Whether the cursor is inside an empty pair whose closer we wrote.
    pub(super) fn is_in_empty_pair(&self) -> bool {
        let cursor = self.cursor();
        self.closers.has_bracket_at(cursor)
            && self.text.char_before(cursor).and_then(partner) == self.text.char_after(cursor)
    }

    /// Before Enter: takes back the brackets ahead of the cursor, unless what they close plainly goes on below.
    pub(super) fn withdraw_brackets(&mut self) {
        let cursor = self.cursor();
        let line = self.line_range(self.cursor_line());
        let ours = |offset: usize| {
            self.closers.has_bracket_at(offset) && self.text.char_after(offset) != Some('}')
        };
        if (cursor..line.end).all(ours)
            && !self
                .slice(line.start..cursor)
                .trim_end()
                .ends_with(['(', '[', ','])
        {
            self.edit([(cursor..line.end, String::new())]);
        }
    }

    /// After a burst: takes back the brackets just ahead that it has closed by itself.
    pub(super) fn withdraw_closed_brackets(&mut self) {
        let cursor = self.cursor();
        if !self.closers.has_bracket_at(cursor) || !self.is_in_code(cursor) {
            return;
        }
        let ours = (cursor..)
            .take_while(|&offset| self.closers.has_bracket_at(offset))
            .count();
        let blocks = Blocks::of(&self.tokens_before(cursor), ElseIf::Chains);
        let open = blocks
            .open()
            .take_while(|block| block.kind.is_bracket())
            .count();
        self.edit([(cursor..cursor + ours.saturating_sub(open), String::new())]);
    }

    /// The opener and the closing line of each block that the cursor's line opens and nothing closes.
    pub(super) fn missing_closers(&self) -> Vec<(Range<usize>, String)> {
        let (cursor, line) = (self.cursor(), self.cursor_line());
        if !self.options.auto_close || !self.is_at_line_end() {
            return Vec::new();
        }
        let before = Blocks::of(&self.tokens_before(cursor), ElseIf::Chains);
        let whole = LazyCell::new(|| Blocks::best_of(&self.tokens_around(cursor)));
        // A new block takes the closer of one around it, so that is the one that looks unclosed.
        let lacks_closer = |block: &&Block| {
            let start = block.opener().bytes.start;
            whole.all.iter().any(|it| {
                !it.is_closed && it.kind == block.kind && it.opener().bytes.start <= start
            })
        };
        let first_line = statement_start(&before, line);
        let opened_here = before
            .open()
            .take_while(|block| !block.kind.is_bracket() && block.opener().line >= first_line);
        let closing_line = |block: &Block| {
            let indentation = self.indentation_text(block.opener().line);
            (
                block.opener().bytes.clone(),
                format!("{}{indentation}{}", self.line_ending, block.closer),
            )
        };
        opened_here
            .filter(lacks_closer)
            .filter(|block| !self.goes_on_below(block, line))
            .map(closing_line)
            .collect()
    }

    /// Writes closing lines, innermost first, after the cursor's line.
    pub(super) fn write_closers(&mut self, closers: Vec<(Range<usize>, String)>) {
        let mut at = self.line_range(self.cursor_line()).end;
        for (opener, text) in closers {
            let bytes = self.write_ahead(at, text);
            at = bytes.end;
            track(&mut self.closers.blocks, BlockCloser { opener, bytes });
        }
    }

    /// Takes `bytes` as our closer of the block that is open at `inside`.
    pub(super) fn adopt_closer(&mut self, inside: usize, bytes: Range<usize>) {
        let blocks = Blocks::of(&self.tokens_before(inside), ElseIf::Chains);
        if let Some(opener) = blocks
            .open()
            .next()
            .map(|block| block.opener().bytes.clone())
        {
            track(&mut self.closers.blocks, BlockCloser { opener, bytes });
        }
    }

    /// After a key: takes back the closers just ahead that the typed text has made needless, and writes again
    /// those that it needs once more.
    pub(super) fn reconcile_closers(&mut self) {
        if self.closers.withdrawn.is_empty() && self.closer_ahead().is_none() {
            return;
        }
        let blocks = Blocks::of(&self.tokens_before(self.cursor()), ElseIf::Chains);
        let is_open =
            |opener: &Range<usize>| blocks.open().any(|block| block.opener().bytes == *opener);
        let needed = self
            .closers
            .withdrawn
            .extract_if(.., |(opener, _)| is_open(opener))
            .collect();
        self.write_closers(needed);
        while let Some(BlockCloser { opener, bytes }) =
            self.closer_ahead().filter(|it| !is_open(&it.opener))
        {
            let text = self.slice(bytes.clone()).into_owned();
            self.edit([(bytes, String::new())]);
            self.closers.withdrawn.push((opener, text));
        }
    }

    /// Our closer that follows the cursor with only blanks between.
    fn closer_ahead(&self) -> Option<BlockCloser> {
        let cursor = self.cursor();
        let next = self
            .closers
            .blocks
            .iter()
            .filter(|it| it.bytes.start >= cursor)
            .min_by_key(|it| it.bytes.start)?;
        let mut between = self.text.bytes_at(cursor).take(next.bytes.start - cursor);
        between
            .all(|byte| byte.is_ascii_whitespace())
            .then(|| next.clone())
    }

    fn is_at_line_end(&self) -> bool {
        self.slice(self.cursor()..self.line_range(self.cursor_line()).end)
            .trim()
            .is_empty()
    }

    /// Whether indentation shows that `block` already has a body or a closer below `line`.
    fn goes_on_below(&self, block: &Block, line: usize) -> bool {
        let next = (line + 1..self.line_count()).find(|&below| !self.text.is_blank_line(below));
        let Some(next) = next.filter(|_| self.closer_ahead().is_none()) else {
            return false;
        };
        let (own, below) = (
            self.text.indentation(block.opener().line),
            self.text.indentation(next),
        );
        let first = || {
            self.tokens_before(self.line_range(next).end)
                .into_iter()
                .find(|token| token.line == next)
        };
        below.len() > own.len()
            || below.len() == own.len()
                && first().is_some_and(|token| token.kind == TokenKind::Close(block.kind))
    }

    /// Inserts text that the cursor stays before.
    fn write_ahead(&mut self, at: usize, text: String) -> Range<usize> {
        let (selection, bytes) = (self.selection, at..at + text.len());
        self.edit([(at..at, text)]);
        self.place(selection);
        bytes
    }
}
