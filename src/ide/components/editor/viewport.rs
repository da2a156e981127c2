//! The part of a document that is on screen, and the mapping between offsets and cells.

use std::ops::Range;

use ratatui::layout::{Position, Rect};
use unicode_width::UnicodeWidthStr;

use crate::editor::{Document, Row, Selection, Version, folding};
use crate::ide::paint::area::{after, cells};

/// This many rows and columns are kept in view around the cursor.
const MARGIN_ROWS: isize = 3;
const MARGIN_COLUMNS: usize = 4;

/// Text that is drawn inside a line without being part of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inlay {
    pub offset: usize,
    pub text: String,
}

#[derive(Default)]
pub struct Viewport {
    top_line: usize,
    /// The bytes of the top line that are above the view, which only wrapping can put there.
    bytes_above: usize,
    pub left: usize,
    pub gutter: Rect,
    pub text: Rect,
    /// The inlays of the rows in view, in order.
    inlays: Vec<Inlay>,
    /// The state that was last scrolled to. Until it changes, the wheel may look elsewhere.
    followed: Option<(Version, Selection)>,
    /// Whether the wheel has left the cursor out of view. A resize then keeps what is being read.
    is_looking_away: bool,
}

/// Scrolling.
impl Viewport {
    /// The rows that Page Up and Page Down move by.
    pub fn page(&self) -> usize {
        usize::from(self.text.height).saturating_sub(1).max(1)
    }

    pub fn scroll(&mut self, document: &Document, rows: isize) {
        self.set_top(
            document,
            document.row_moved(self.top(document), rows).bytes.start,
        );
        self.is_looking_away = self.cell_of(document, document.cursor()).is_none();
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
            self.followed = Some((document.version(), document.selection()));
            self.is_looking_away = false;
        }
    }

    /// Takes its area for this frame, and scrolls to the cursor if that, the text or the area has
    /// changed. Gives the rows in view.
    pub(super) fn lay_out(
        &mut self,
        document: &Document,
        area: Rect,
        gutter_width: u16,
        inlays_of: impl Fn(&Row) -> Vec<Inlay>,
    ) -> Vec<Row> {
        let old_text = self.text;
        self.gutter = Rect {
            width: gutter_width,
            ..area
        };
        self.text = after(area, gutter_width);

        let state = Some((document.version(), document.selection()));
        let follows = self.followed != state || (self.text != old_text && !self.is_looking_away);
        if follows {
            self.followed = state;
            self.is_looking_away = false;
            self.follow_row(document, self.text.height != old_text.height);
        }
        let rows: Vec<Row> = self.rows(document).collect();
        self.inlays.clear();
        for row in &rows {
            let inlays = inlays_of(row);
            if has_room(document, row, &inlays) {
                self.inlays.extend(inlays);
            }
        }
        if document.wrap_width.is_some() {
            self.left = 0;
        } else if follows {
            let cursor = document.cursor();
            self.follow_column(self.column_of(document, &document.row_at(cursor), cursor));
        }
        rows
    }

    /// An offset on the top row.
    fn top(&self, document: &Document) -> usize {
        let text = document.text();
        let line = text.line_range(self.top_line.min(text.last_line()));
        line.end.min(line.start + self.bytes_above)
    }

    fn set_top(&mut self, document: &Document, offset: usize) {
        self.top_line = document.text().line_of(offset);
        self.bytes_above = offset - document.text().line_start(self.top_line);
    }

    /// Rows are compared here by the offsets where they start.
    fn follow_row(&mut self, document: &Document, is_resized: bool) {
        let last_row = (self.text.height as isize - 1).max(0);
        let margin = MARGIN_ROWS.min(last_row / 2);
        let above = |offset, rows: isize| document.row_moved(offset, -rows).bytes.start;
        let cursor = document.cursor();
        let end = document.text().end();

        let mut top = above(self.top(document), 0);
        let is_far = above(cursor, -margin) < top || above(cursor, last_row + 1 + margin) > top;
        if is_far {
            top = above(cursor, (last_row + 1) / 2);
        }
        // Text that has to move anyway fills the room, and leaves no blank rows under its end.
        if is_far || is_resized {
            top = top.min(above(end, last_row));
        }
        top = top.clamp(above(cursor, last_row - margin), above(cursor, margin));
        self.set_top(document, top.min(above(end, last_row - margin)));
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
}

/// From offsets to cells, and back.
impl Viewport {
    pub fn contains(&self, cell: Position) -> bool {
        self.text.contains(cell) || self.gutter.contains(cell)
    }

    fn rows(&self, document: &Document) -> impl Iterator<Item = Row> {
        let rows = document.rows_from(self.top(document));
        rows.take(self.text.height.into())
    }

    pub(super) fn inlays_on(&self, row: &Row) -> &[Inlay] {
        let Range { start, end } = row.offsets();
        let count_before = |offset| self.inlays.partition_point(|inlay| inlay.offset < offset);
        &self.inlays[count_before(start)..count_before(end)]
    }

    /// The column of a cursor at `offset`, which stands before an inlay at the same offset.
    fn column_of(&self, document: &Document, row: &Row, offset: usize) -> usize {
        document.row_view(row).column_of(offset) + width_before(self.inlays_on(row), offset)
    }

    /// The cell of `offset`, if it is in view.
    pub fn cell_of(&self, document: &Document, offset: usize) -> Option<Position> {
        let mut rows = self.rows(document).zip(self.text.rows());
        let (row, place) = rows.find(|(row, _)| row.offsets().contains(&offset))?;
        let column = self
            .column_of(document, &row, offset)
            .checked_sub(self.left)?;
        (column < place.width.into()).then(|| Position::new(place.x + cells(column), place.y))
    }

    /// The row at a height of the screen, even out of view. There is none past the end of the text.
    pub(super) fn row_at(&self, document: &Document, y: u16) -> Option<Row> {
        let top = self.top(document);
        match y.checked_sub(self.text.y) {
            Some(distance) => document.rows_from(top).nth(distance.into()),
            None => Some(document.row_moved(top, y as isize - self.text.y as isize)),
        }
    }

    fn column_at(&self, x: u16) -> usize {
        (self.left + usize::from(x)).saturating_sub(self.text.x.into())
    }

    /// The offset nearest to a cell.
    pub(super) fn offset_at(&self, document: &Document, cell: Position) -> usize {
        let Some(row) = self.row_at(document, cell.y) else {
            return document.row_at(document.text().end()).bytes.end;
        };
        let view = document.row_view(&row);
        let mut column = self.column_at(cell.x);
        for inlay in self.inlays_on(&row) {
            match column.checked_sub(view.column_of(inlay.offset)) {
                None => break,
                Some(within) if within < inlay.text.width() => return inlay.offset,
                Some(_) => column -= inlay.text.width(),
            }
        }
        view.offset_at(column)
    }

    /// The folded line whose sign in the gutter, or whose note after the text, is at `cell`.
    pub(super) fn fold_at(&self, document: &Document, cell: Position) -> Option<usize> {
        let row = self.row_at(document, cell.y)?;
        folding::hidden_under(document, row.line)?;
        let is_on_fold = if self.gutter.contains(cell) {
            cell.x + 1 == self.gutter.right()
        } else {
            let text_end = self.column_of(document, &row, row.bytes.end);
            let note_end = self.column_of(document, &row, usize::MAX);
            (text_end + 1..note_end).contains(&self.column_at(cell.x))
        };
        is_on_fold.then_some(row.line)
    }
}

/// Inlays never make a line wrap, or its words would jump whenever a check ends.
fn has_room(document: &Document, row: &Row, inlays: &[Inlay]) -> bool {
    document.wrap_width.is_none_or(|width| {
        let text_end = document.row_view(row).column_of(row.bytes.end);
        text_end + width_before(inlays, usize::MAX) < width
    })
}

/// The columns taken by those of `inlays` that come before `offset`.
pub(super) fn width_before(inlays: &[Inlay], offset: usize) -> usize {
    let before = inlays.iter().take_while(|inlay| inlay.offset < offset);
    before.map(|inlay| inlay.text.width()).sum()
}
