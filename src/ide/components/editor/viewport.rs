//! The part of a document that is on screen, and the mapping between offsets and cells.

use std::ops::Range;

use ratatui::layout::{Position, Rect};
use unicode_width::UnicodeWidthStr;

use crate::editor::{Document, Selection, Version};
use crate::ide::paint::area::{after, cells};

/// This many lines and columns are kept in view around the cursor.
const MARGIN_ROWS: usize = 3;
const MARGIN_COLUMNS: usize = 4;

/// Text that is drawn inside a line without being part of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inlay {
    pub offset: usize,
    pub text: String,
}

#[derive(Default)]
pub struct Viewport {
    pub top: usize,
    pub left: usize,
    pub gutter: Rect,
    pub text: Rect,
    /// The inlays of the lines in view, in order.
    inlays: Vec<Inlay>,
    /// The state that was last scrolled to. Until it changes, the wheel may look elsewhere.
    followed: Option<(Version, Selection, Rect)>,
}

impl Viewport {
    pub fn lines(&self, document: &Document) -> Range<usize> {
        let bottom = self.top + usize::from(self.text.height);
        self.top..bottom.min(document.text().line_count())
    }

    pub fn contains(&self, cell: Position) -> bool {
        self.text.contains(cell) || self.gutter.contains(cell)
    }

    /// The lines that Page Up and Page Down move by.
    pub fn page(&self) -> usize {
        usize::from(self.text.height).saturating_sub(1).max(1)
    }

    pub fn scroll(&mut self, document: &Document, rows: isize) {
        self.top = self
            .top
            .saturating_add_signed(rows)
            .min(document.text().last_line());
    }

    pub fn scroll_sideways(&mut self, columns: isize) {
        self.left = self.left.saturating_add_signed(columns);
    }

    /// Brings the cursor back into view at the next frame, even if it has not moved.
    pub fn reveal_cursor(&mut self) {
        self.followed = None;
    }

    /// Keeps the view still for a cursor that the mouse has placed, so no text moves under it.
    pub fn hold(&mut self, document: &Document) {
        if self.cell_of(document, document.cursor()).is_some() {
            self.followed = Some((document.version(), document.selection(), self.text));
        }
    }

    /// Takes its area for this frame, and scrolls to the cursor if that, the text or the area has
    /// changed. `inlays_in` gives the inlays of some bytes.
    pub(super) fn lay_out(
        &mut self,
        document: &Document,
        area: Rect,
        gutter_width: u16,
        inlays_in: impl FnOnce(Range<usize>) -> Vec<Inlay>,
    ) {
        let is_resized = self.text.height != area.height;
        self.gutter = Rect {
            width: gutter_width,
            ..area
        };
        self.text = after(area, gutter_width);

        let state = Some((document.version(), document.selection(), self.text));
        let has_moved = self.followed != state;
        self.followed = state;
        let text = document.text();
        if has_moved {
            self.follow_line(document.cursor_line(), text.line_count(), is_resized);
        }
        self.top = self.top.min(text.last_line());
        let last_line = self.lines(document).last().unwrap_or(self.top);
        self.inlays = inlays_in(text.line_start(self.top)..text.line_end(last_line) + 1);
        if has_moved {
            self.follow_column(self.column_of(document, document.cursor()));
        }
    }

    fn follow_line(&mut self, line: usize, line_count: usize, is_resized: bool) {
        let height = usize::from(self.text.height).max(1);
        let margin = MARGIN_ROWS.min((height - 1) / 2);
        let is_far = line + margin < self.top || line > self.top + height + margin;
        if is_far {
            self.top = line.saturating_sub(height / 2);
        }
        // Text that has to move anyway fills the room, and leaves no blank rows under its end.
        if is_far || is_resized {
            self.top = self.top.min(line_count.saturating_sub(height));
        }
        let lowest_top = (line + margin + 1).saturating_sub(height);
        self.top = self.top.clamp(lowest_top, line.saturating_sub(margin));
        self.top = self.top.min((line_count + margin).saturating_sub(height));
    }

    fn follow_column(&mut self, column: usize) {
        let width = usize::from(self.text.width).max(1);
        if column < width {
            self.left = 0;
            return;
        }
        let margin = MARGIN_COLUMNS.min((width - 1) / 2);
        let least_left = (column + margin + 1).saturating_sub(width);
        self.left = self.left.clamp(least_left, column.saturating_sub(margin));
    }

    /// The inlays of the line whose bytes are `line`.
    pub(super) fn inlays_on(&self, line: &Range<usize>) -> &[Inlay] {
        let first = self
            .inlays
            .partition_point(|inlay| inlay.offset < line.start);
        let end = self
            .inlays
            .partition_point(|inlay| inlay.offset <= line.end);
        &self.inlays[first..end]
    }

    /// The column of a cursor at `offset`, which stands before an inlay at the same offset.
    fn column_of(&self, document: &Document, offset: usize) -> usize {
        let line = document.line_view(document.text().line_of(offset));
        line.column_of(offset) + width_before(self.inlays_on(&line.bytes), offset)
    }

    /// The cell of `offset`, if it is in view.
    pub fn cell_of(&self, document: &Document, offset: usize) -> Option<Position> {
        let row = document.text().line_of(offset).checked_sub(self.top)?;
        let column = self.column_of(document, offset).checked_sub(self.left)?;
        let is_in_view = row < self.text.height.into() && column < self.text.width.into();
        is_in_view.then(|| Position::new(self.text.x + cells(column), self.text.y + cells(row)))
    }

    /// The line at a row of the screen. It may be out of view, or past the last.
    pub(super) fn line_at(&self, y: u16) -> usize {
        (self.top + usize::from(y)).saturating_sub(self.text.y.into())
    }

    /// The offset nearest to a cell.
    pub(super) fn offset_at(&self, document: &Document, cell: Position) -> usize {
        let line = document.line_view(self.line_at(cell.y));
        let mut column = (self.left + usize::from(cell.x)).saturating_sub(self.text.x.into());
        for inlay in self.inlays_on(&line.bytes) {
            match column.checked_sub(line.column_of(inlay.offset)) {
                None => break,
                Some(within) if within < inlay.text.width() => return inlay.offset,
                Some(_) => column -= inlay.text.width(),
            }
        }
        line.offset_at(column)
    }
}

/// The columns taken by those of `inlays` that come before `offset`.
pub(super) fn width_before(inlays: &[Inlay], offset: usize) -> usize {
    let before = inlays.iter().take_while(|inlay| inlay.offset < offset);
    before.map(|inlay| inlay.text.width()).sum()
}
