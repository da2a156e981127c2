//! An open text, and the one path by which it changes.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use ropey::Rope;

use super::breakpoints::Breakpoints;
use super::closers::Closers;
use super::file::Storage;
use super::highlight::Colours;
use super::history::History;
use super::indent::{AutoIndent, IndentStyle};
use super::outline::Outline;
use super::rope::RopeExt;
use super::{Bias, Change, Highlight, Selection};
use crate::diagnostic::Diagnostic;
use crate::editor::Language;
use crate::platform::NATIVE_LINE_ENDING;
use crate::text::Position;

/// How many changes late the result of background work may be and still be placed.
const RECENT_CHANGES: usize = 512;

/// Tells apart the documents of one process.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DocumentId(u64);

impl DocumentId {
    fn fresh() -> DocumentId {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        DocumentId(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// Grows with every change, an undo included. Background work carries the version of the text that it read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Version(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EditOptions {
    /// Columns between tab stops.
    pub tab_width: usize,
    /// Spaces for each level, in a file that does not show its own style.
    pub indent_width: usize,
    pub auto_indent: bool,
    /// Whether brackets and blocks are closed as they are opened.
    pub auto_close: bool,
}

impl Default for EditOptions {
    fn default() -> EditOptions {
        EditOptions {
            tab_width: 4,
            indent_width: 4,
            auto_indent: true,
            auto_close: true,
        }
    }
}

pub struct Document {
    pub options: EditOptions,
    /// While set, everything that would change the text does nothing.
    pub read_only: bool,
    id: DocumentId,
    version: Version,
    recent: VecDeque<Arc<Change>>,
    pub(super) text: Rope,
    pub(super) language: Language,
    pub(super) line_ending: &'static str,
    pub(super) indent_style: Option<IndentStyle>,
    pub(super) selection: Selection,
    /// The column that vertical motion returns to after crossing shorter lines.
    pub(super) goal_column: Option<usize>,
    pub(super) history: History,
    pub(super) storage: Storage,
    pub(super) breakpoints: Breakpoints,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) closers: Closers,
    pub(super) auto_indent: Option<AutoIndent>,
    // Caches, filled as lines come into view.
    pub(super) outline: RefCell<Outline>,
    /// Scratch copies share it.
    pub(super) colours: Rc<RefCell<Colours>>,
    /// All of a file in a companion language.
    pub(super) companion_colours: RefCell<Option<(Version, Vec<Highlight>)>>,
}

impl Document {
    /// A document with no file, which counts as unmodified: a new buffer, an example, a library source.
    pub fn new(text: &str, language: Language) -> Document {
        Document {
            options: EditOptions::default(),
            read_only: false,
            id: DocumentId::fresh(),
            version: Version::default(),
            recent: VecDeque::new(),
            text: Rope::from_str(text),
            language,
            line_ending: commonest_line_ending(text),
            indent_style: IndentStyle::detect(text),
            selection: Selection::default(),
            goal_column: None,
            history: History::default(),
            storage: Storage::default(),
            breakpoints: Breakpoints::default(),
            diagnostics: Vec::new(),
            closers: Closers::default(),
            auto_indent: None,
            outline: RefCell::default(),
            colours: Rc::default(),
            companion_colours: RefCell::default(),
        }
    }

    /// A copy to try a key on. It has no file, nothing to undo, and only the diagnostics of `lines`.
    pub fn scratch_copy(&self, lines: Range<usize>) -> Document {
        Document {
            id: DocumentId::fresh(),
            recent: self.recent.clone(),
            text: self.text.clone(),
            history: History::default(),
            storage: Storage::default(),
            breakpoints: self.breakpoints.clone(),
            diagnostics: self.diagnostics_in(lines).to_vec(),
            closers: self.closers.clone(),
            outline: self.outline.clone(),
            colours: Rc::clone(&self.colours),
            companion_colours: self.companion_colours.clone(),
            ..*self
        }
    }

    pub fn id(&self) -> DocumentId {
        self.id
    }

    pub fn version(&self) -> Version {
        self.version
    }

    pub fn language(&self) -> Language {
        self.language
    }

    /// The text, line ends as in the file. A clone is cheap, and can go to another thread.
    pub fn text(&self) -> &Rope {
        &self.text
    }

    pub fn slice(&self, range: Range<usize>) -> Cow<'_, str> {
        self.text.text_in(range)
    }

    /// At least one: a text that ends in a line end has an empty last line.
    pub fn line_count(&self) -> usize {
        self.text.len_lines()
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.text.line_of(offset)
    }

    /// The bytes of a line, without its line end.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        self.text.line_range(line)
    }

    pub fn line_text(&self, line: usize) -> Cow<'_, str> {
        self.text.line_text(line)
    }

    /// What Enter inserts: the commonest line end of the file.
    pub fn line_ending(&self) -> &'static str {
        self.line_ending
    }

    /// The line and character of an offset, as diagnostics count them.
    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_of(offset);
        let column = self
            .slice(self.text.line_start(line)..offset)
            .chars()
            .count();
        Position {
            line: line as u32,
            column: column as u32,
        }
    }

    pub fn offset_of(&self, position: Position) -> usize {
        let line = (position.line as usize).min(self.line_count() - 1);
        let within: usize = self
            .line_text(line)
            .chars()
            .take(position.column as usize)
            .map(char::len_utf8)
            .sum();
        self.text.line_start(line) + within
    }

    /// Where an offset of an earlier version is now, unless that version is too old to tell.
    pub fn map_offset(&self, version: Version, offset: usize) -> Option<usize> {
        Some(
            self.changes_since(version)?
                .fold(offset, |offset, change| change.map(offset, Bias::After)),
        )
    }

    pub(super) fn changes_since(&self, version: Version) -> Option<impl Iterator<Item = &Change>> {
        let first = self
            .recent
            .len()
            .checked_sub(self.version.0.checked_sub(version.0)?)?;
        Some(self.recent.range(first..).map(Arc::as_ref))
    }

    /// Makes `edits` at once, as part of the current undo step. False if nothing changed.
    pub(super) fn edit(&mut self, edits: impl IntoIterator<Item = (Range<usize>, String)>) -> bool {
        let change = Arc::new(Change::new(&self.text, edits));
        if self.read_only || change.start().is_none() {
            return false;
        }
        self.record(&change);
        self.apply(&change);
        true
    }

    /// Replaces `range`, and leaves the cursor after the new text.
    pub(super) fn replace(&mut self, range: Range<usize>, text: &str) {
        if !self.read_only {
            let end = range.start + text.len();
            self.edit([(range, text.to_owned())]);
            self.place(Selection::caret(end));
        }
    }

    /// Changes the text, and moves everything that points into it.
    pub(super) fn apply(&mut self, change: &Arc<Change>) {
        let first_line = self.line_of(change.start().unwrap_or_default());
        self.outline.get_mut().forget_from(first_line);
        let old = self.text.clone();
        change.apply(&mut self.text);
        self.breakpoints.follow(change, &old, &self.text);
        self.closers.follow(change);
        super::diagnostics::follow(&mut self.diagnostics, change);
        self.place(self.selection.mapped(change));
        self.version.0 += 1;
        if self.recent.len() == RECENT_CHANGES {
            self.recent.pop_front();
        }
        self.recent.push_back(Arc::clone(change));
    }
}

pub(super) fn commonest_line_ending(text: &str) -> &'static str {
    if !text.contains('\n') {
        NATIVE_LINE_ENDING
    } else if text.contains('\r') && text.matches("\r\n").count() * 2 > text.matches('\n').count() {
        "\r\n"
    } else {
        "\n"
    }
}
