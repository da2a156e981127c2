//! An open text, and the one path by which it changes.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::breakpoints::{Breakpoint, Breakpoints};
use super::folding::Folds;
use super::history::{EditKind, History, Marks, Replay, Revision};
use super::typing::{AutoIndent, Closers, IndentStyle};
use super::{Change, ChangeLog, Language, LineView, Row, Selection, Syntax, TextBuffer, Version};
use crate::text::commonest_line_ending;

/// Tells apart the documents of one process.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DocumentId(u64);

impl DocumentId {
    fn fresh() -> DocumentId {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        DocumentId(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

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

/// A text, its undo history, and the positions that an edit or an undo must keep in place.
pub struct Document {
    pub options: EditOptions,
    /// While this is set, everything that would change the text does nothing.
    pub read_only: bool,
    /// The columns that lines are wrapped to, if they are.
    pub wrap_width: Option<usize>,
    id: DocumentId,
    text: TextBuffer,
    syntax: Syntax,
    changes: ChangeLog,
    history: History,
    selection: Selection,
    breakpoints: Breakpoints,
    pub(super) folds: Folds,
    /// The column that vertical motion returns to after crossing shorter lines.
    pub(super) goal_column: Option<usize>,
    /// The line end that Enter inserts.
    pub(super) line_ending: &'static str,
    pub(super) indent_style: Option<IndentStyle>,
    pub(super) closers: Closers,
    pub(super) auto_indent: Option<AutoIndent>,
}

/// The line end that a text mostly has. A new file gets line feeds on every system.
pub(super) fn line_ending_of(text: &str) -> &'static str {
    commonest_line_ending(text).unwrap_or("\n")
}

impl Document {
    pub fn new(text: &str, language: Language) -> Document {
        let buffer = TextBuffer::new(text);
        Document {
            options: EditOptions::default(),
            read_only: false,
            wrap_width: None,
            id: DocumentId::fresh(),
            syntax: Syntax::new(buffer.clone(), language),
            text: buffer,
            changes: ChangeLog::default(),
            history: History::default(),
            selection: Selection::default(),
            breakpoints: Breakpoints::default(),
            folds: Folds::default(),
            goal_column: None,
            line_ending: line_ending_of(text),
            indent_style: IndentStyle::detect(text),
            closers: Closers::default(),
            auto_indent: None,
        }
    }

    pub fn id(&self) -> DocumentId {
        self.id
    }

    pub fn text(&self) -> &TextBuffer {
        &self.text
    }

    pub fn syntax(&self) -> &Syntax {
        &self.syntax
    }

    pub fn language(&self) -> Language {
        self.syntax.language()
    }

    pub(super) fn set_language(&mut self, language: Language) {
        self.syntax = Syntax::new(self.text.clone(), language);
    }

    pub fn changes(&self) -> &ChangeLog {
        &self.changes
    }

    pub fn version(&self) -> Version {
        self.changes.version()
    }

    pub fn line_view(&self, line: usize) -> LineView<'_> {
        LineView::new(&self.text, line, self.options.tab_width)
    }

    pub fn row_view(&self, row: &Row) -> LineView<'_> {
        LineView::of_row(&self.text, row, self.options.tab_width)
    }

    pub fn column_of(&self, offset: usize) -> usize {
        self.line_view(self.text.line_of(offset)).column_of(offset)
    }
}

/// The selection.
impl Document {
    pub fn selection(&self) -> Selection {
        self.selection
    }

    pub fn cursor(&self) -> usize {
        self.selection.head
    }

    pub fn cursor_line(&self) -> usize {
        self.text.line_of(self.cursor())
    }

    /// Sets the selection on the user's behalf, which ends the undo step and the typing.
    pub fn select(&mut self, selection: impl Into<Selection>) {
        self.end_step();
        self.stop_typing();
        self.place(selection.into());
    }

    pub fn move_to(&mut self, offset: usize) {
        self.select(Selection::caret(offset));
    }

    /// Moves the cursor and leaves the selection's other end where it is.
    pub fn extend_to(&mut self, offset: usize) {
        self.select(Selection {
            anchor: self.selection.anchor,
            head: offset,
        });
    }

    /// Sets the selection as part of an edit, so the undo step goes on. A cursor is never hidden.
    pub(super) fn place(&mut self, selection: Selection) {
        self.selection = Selection {
            anchor: self.text.cursor_boundary(selection.anchor),
            head: self.text.cursor_boundary(selection.head),
        };
        self.goal_column = None;
        self.folds.open_around(self.selection.head);
    }

    /// Makes final the indentation and closers that typing could still have corrected.
    pub(super) fn stop_typing(&mut self) {
        self.auto_indent = None;
        self.closers.confirm_withdrawn();
    }
}

/// Breakpoints.
impl Document {
    /// The breakpoints in order, at most one for each line.
    pub fn breakpoints(&self) -> Vec<Breakpoint> {
        self.breakpoints.list(&self.text)
    }

    /// Adds a breakpoint in place of any on its line. One past the last line is ignored.
    pub fn set_breakpoint(&mut self, breakpoint: Breakpoint) {
        self.breakpoints.set(breakpoint, &self.text);
    }

    pub fn toggle_breakpoint(&mut self, line: usize) {
        self.breakpoints.toggle(line, &self.text);
    }

    pub fn clear_breakpoints(&mut self) {
        self.breakpoints.clear();
    }
}

/// Edits and undo.
impl Document {
    /// Takes back the last step. False if there is none.
    pub fn undo(&mut self) -> bool {
        self.travel(History::undo)
    }

    /// Does again the last step undone. False if there is none.
    pub fn redo(&mut self) -> bool {
        self.travel(History::redo)
    }

    fn travel(&mut self, direction: fn(&mut History) -> Option<Replay>) -> bool {
        self.end_step();
        if self.read_only {
            return false;
        }
        let Some(Replay { changes, marks }) = direction(&mut self.history) else {
            return false;
        };
        for change in changes {
            self.apply(change);
        }
        self.breakpoints.restore(&marks.breakpoints);
        self.closers = marks.closers;
        self.select(marks.selection);
        true
    }

    pub(super) fn revision(&self) -> Revision {
        self.history.revision()
    }

    /// Announces the kind of the edits that follow, which decides whether they start an undo step.
    pub(super) fn begin(&mut self, kind: EditKind) {
        if kind == EditKind::Command {
            self.end_step();
            self.stop_typing();
        } else if self.history.kind != Some(kind) {
            self.end_step();
        }
        self.history.kind = Some(kind);
    }

    /// Makes the next edit start a new undo step.
    pub(super) fn end_step(&mut self) {
        if self.history.is_step_open() {
            self.history.close_step(self.marks());
        }
    }

    /// Makes `edits` at once, as part of the current undo step. False if nothing changed.
    pub(super) fn edit(&mut self, edits: impl IntoIterator<Item = (Range<usize>, String)>) -> bool {
        let change = Arc::new(Change::new(&self.text, edits));
        if self.read_only || change.is_empty() {
            return false;
        }
        if !self.history.is_step_open() {
            self.history.open_step(self.marks());
        }
        self.history.record(Arc::clone(&change));
        self.apply(change);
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

    pub(super) fn replace_selection(&mut self, text: &str) {
        self.replace(self.selection.range(), text);
    }

    /// Changes the text, and moves everything that points into it.
    fn apply(&mut self, change: Arc<Change>) {
        let old_text = self.text.clone();
        change.apply(&mut self.text);
        self.syntax.set_text(self.text.clone());
        self.breakpoints.follow(&change, &old_text, &self.text);
        self.closers.follow(&change);
        self.folds.follow(&change, &self.text);
        self.place(self.selection.mapped(&change));
        self.changes.push(change);
    }

    fn marks(&self) -> Marks {
        Marks {
            selection: self.selection,
            breakpoints: self.breakpoints.anchors(),
            closers: self.closers.clone(),
        }
    }
}
