//! Which part of a document is on screen, and the mapping between its offsets and the screen's cells.

use std::ops::Range;

use ratatui::layout::{Position, Rect};
use unicode_width::UnicodeWidthStr;

use crate::editor::{Document, Selection, Version};
use crate::tui::widget::cells;

/// The lines and the columns kept in view around the cursor.
const MARGIN_ROWS: usize = 3;
const MARGIN_COLUMNS: usize = 4;

/// Text that is drawn inside a line without being part of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inlay {
    pub offset: usize,
    pub text: String,
}

#[derive(Clone, Default)]
pub struct Viewport {
    pub top: usize,
    pub left: usize,
    pub gutter: Rect,
    pub text: Rect,
    /// Those near the lines in view, in order.
    pub inlays: Vec<Inlay>,
    /// What was last scrolled to. Until it changes, the wheel is free to look elsewhere.
    followed: Option<(Version, Selection, Rect)>,
    last_height: u16,
}

impl Viewport {
    pub fn lines(&self, document: &Document) -> Range<usize> {
        self.top
            ..document
                .line_count()
                .min(self.top + usize::from(self.text.height))
    }

    pub fn page(&self) -> usize {
        usize::from(self.text.height).saturating_sub(1).max(1)
    }

    pub fn scroll(&mut self, document: &Document, rows: isize) {
        self.top = self
            .top
            .saturating_add_signed(rows)
            .min(document.line_count() - 1);
    }

    /// Brings the cursor back into view at the next frame, even if it has not moved.
    pub fn reveal_cursor(&mut self) {
        self.followed = None;
    }

    /// Scrolls to the cursor if it, the text or the area has changed. `inlays_in` gives the inlays of some bytes.
    pub fn follow(
        &mut self,
        document: &Document,
        inlays_in: impl FnOnce(Range<usize>) -> Vec<Inlay>,
    ) {
        let state = (document.version(), document.selection(), self.text);
        let has_moved = self.followed.replace(state) != Some(state);
        let is_resized =
            std::mem::replace(&mut self.last_height, self.text.height) != self.text.height;
        if has_moved {
            self.top = self.top_for(document.cursor_line(), document.line_count(), is_resized);
        }
        self.scroll(document, 0);
        let last = self.lines(document).last().unwrap_or(self.top);
        self.inlays =
            inlays_in(document.line_range(self.top).start..document.line_range(last).end + 1);
        if has_moved {
            self.follow_column(self.column_of(document, document.cursor()));
        }
    }

    /// Stays where it is for a cursor that the mouse has placed: text must not move under the pointer.
    pub fn hold(&mut self, document: &Document) {
        if self.cell_of(document, document.cursor()).is_some() {
            self.followed = Some((document.version(), document.selection(), self.text));
        }
    }

    /// The first line in view once the cursor is on `line`.
    fn top_for(&self, line: usize, line_count: usize, is_resized: bool) -> usize {
        let height = usize::from(self.text.height).max(1);
        let margin = MARGIN_ROWS.min((height - 1) / 2);
        let is_far = line + margin < self.top || line > self.top + height + margin;
        let wanted = if is_far {
            line.saturating_sub(height / 2)
        } else {
            self.top
        };
        // When the text has to move anyway, it fills the room rather than leave blank rows under its end.
        let wanted = if is_far || is_resized {
            wanted.min(line_count.saturating_sub(height))
        } else {
            wanted
        };
        let top = wanted.clamp(
            (line + margin + 1).saturating_sub(height),
            line.saturating_sub(margin),
        );
        top.min((line_count + margin).saturating_sub(height))
    }

    fn follow_column(&mut self, column: usize) {
        let width = usize::from(self.text.width).max(1);
        let margin = MARGIN_COLUMNS.min((width - 1) / 2);
        self.left = match column < width {
            true => 0,
            false => self.left.clamp(
                (column + margin + 1).saturating_sub(width),
                column.saturating_sub(margin),
            ),
        };
    }

    /// `bytes` are those of a line.
    pub fn inlays_on(&self, bytes: &Range<usize>) -> &[Inlay] {
        let before = |offset: usize| self.inlays.partition_point(|inlay| inlay.offset < offset);
        &self.inlays[before(bytes.start)..before(bytes.end + 1)]
    }

    /// The column of a cursor at `offset`, which stands before an inlay at the same offset.
    pub fn column_of(&self, document: &Document, offset: usize) -> usize {
        let line = document.line_view(document.line_of(offset));
        line.column_of(offset) + width_before(self.inlays_on(&line.bytes), offset)
    }

    pub fn cell_of(&self, document: &Document, offset: usize) -> Option<Position> {
        let row = document
            .line_of(offset)
            .checked_sub(self.top)
            .filter(|&row| row < self.text.height.into())?;
        let column = self.column_of(document, offset).checked_sub(self.left)?;
        (column < self.text.width.into())
            .then(|| Position::new(self.text.x + cells(column), self.text.y + cells(row)))
    }

    /// The cell of `offset`, if the cursor can go there while the lines stay where they are.
    pub fn cell_without_scrolling(&self, document: &Document, offset: usize) -> Option<Position> {
        let stays =
            self.top_for(document.line_of(offset), document.line_count(), false) == self.top;
        self.cell_of(document, offset).filter(|_| stays)
    }

    /// The line at a row of the screen. It may be out of view, or past the last.
    pub fn line_at(&self, y: u16) -> usize {
        (self.top + usize::from(y)).saturating_sub(self.text.y.into())
    }

    /// The offset nearest to a cell.
    pub fn offset_at(&self, document: &Document, cell: Position) -> usize {
        let line = self.line_at(cell.y);
        if line >= document.line_count() {
            return document.text().len_bytes();
        }
        let mut column = (self.left + usize::from(cell.x)).saturating_sub(self.text.x.into());
        for inlay in self.inlays_on(&document.line_range(line)) {
            match column.checked_sub(document.column_of(inlay.offset)) {
                None => break,
                Some(within) if within < inlay.text.width() => return inlay.offset,
                Some(_) => column -= inlay.text.width(),
            }
        }
        document.offset_at(line, column)
    }
}

/// The columns taken by those of `inlays` that come before `offset`.
pub fn width_before(inlays: &[Inlay], offset: usize) -> usize {
    inlays
        .iter()
        .take_while(|inlay| inlay.offset < offset)
        .map(|inlay| inlay.text.width())
        .sum()
}
