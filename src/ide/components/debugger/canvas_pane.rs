//! One of the debugger's panes: the part of a canvas that is in view, and what is chosen in it.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};

use crate::debugger::drawing::{Canvas, Spot, Target};
use crate::editor::Direction;
use crate::ide::paint::Look;
use crate::ide::paint::area::cells;
use crate::ide::theme::Role;

/// The columns that one sideways scroll moves by.
pub const SIDEWAYS_COLUMNS: isize = 4;
/// At most this many columns and rows are kept in view around what is chosen.
const MARGIN_COLUMNS: usize = 8;
const MARGIN_ROWS: usize = 2;

/// The panes, in the order that Tab visits them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PaneId {
    Variables,
    Bounds,
    Heap,
    Calls,
    Output,
}

impl PaneId {
    pub const COUNT: usize = 5;
    pub const ALL: [PaneId; PaneId::COUNT] = [
        PaneId::Variables,
        PaneId::Bounds,
        PaneId::Heap,
        PaneId::Calls,
        PaneId::Output,
    ];
}

#[derive(Default)]
pub struct CanvasPane {
    /// The area includes the border. It is empty while another pane is zoomed.
    pub area: Rect,
    pub chosen: Option<Target>,
    /// A pane is pinned when the user scrolls it, until there is something new to bring into view.
    pub is_pinned: bool,
    canvas: Canvas,
    left: usize,
    top: usize,
}

impl CanvasPane {
    pub fn inner(&self) -> Rect {
        self.area.inner(Margin::new(1, 1))
    }

    pub fn chosen_spot(&self) -> Option<&Spot> {
        let chosen = self.chosen.as_ref()?;
        self.canvas.spots.iter().find(|spot| spot.target == *chosen)
    }

    pub fn choose(&mut self, target: Option<Target>) {
        self.chosen = target;
        self.is_pinned = false;
    }

    /// Chooses the first thing in view, unless something is chosen.
    pub fn choose_first(&mut self) {
        if self.chosen_spot().is_none() {
            let first = self
                .canvas
                .spots
                .iter()
                .min_by_key(|spot| (spot.y < self.top, spot.y, spot.x));
            self.choose(first.map(|spot| spot.target.clone()));
        }
    }

    /// Chooses the thing nearest to `rows` further down or up. With nothing that way, scrolls.
    pub fn move_vertically(&mut self, rows: isize) {
        let Some(from) = self.chosen_spot() else {
            self.choose_first_or_scroll(0, rows);
            return;
        };
        let goal = from.y.saturating_add_signed(rows);
        let that_way = self
            .other_spots(from)
            .filter(|spot| spot.y.cmp(&from.y) == rows.cmp(&0));
        match that_way.min_by_key(|spot| (spot.y.abs_diff(goal), spot.x.abs_diff(from.x))) {
            Some(spot) => self.choose(Some(spot.target.clone())),
            None => self.scroll(0, rows),
        }
    }

    /// Chooses the next thing in reading order, or the one before.
    pub fn move_horizontally(&mut self, direction: Direction) {
        let Some(from) = self.chosen_spot() else {
            match direction {
                Direction::Forward => self.choose_first_or_scroll(SIDEWAYS_COLUMNS, 0),
                Direction::Backward => self.choose_first_or_scroll(-SIDEWAYS_COLUMNS, 0),
            }
            return;
        };
        let order = |spot: &&Spot| (spot.y, spot.x);
        let others = self.other_spots(from);
        let next = match direction {
            Direction::Forward => others
                .filter(|spot| order(spot) > order(&from))
                .min_by_key(order),
            Direction::Backward => others
                .filter(|spot| order(spot) < order(&from))
                .max_by_key(order),
        };
        if let Some(spot) = next {
            self.choose(Some(spot.target.clone()));
        }
    }

    fn other_spots(&self, from: &Spot) -> impl Iterator<Item = &Spot> {
        self.canvas
            .spots
            .iter()
            .filter(|spot| spot.target != from.target)
    }

    fn choose_first_or_scroll(&mut self, columns: isize, rows: isize) {
        if self.canvas.spots.is_empty() {
            self.scroll(columns, rows);
        } else {
            self.choose_first();
        }
    }

    pub fn scroll(&mut self, columns: isize, rows: isize) {
        self.left = self.left.saturating_add_signed(columns);
        self.top = self.top.saturating_add_signed(rows);
        self.is_pinned = true;
    }

    pub fn target_at(&self, cell: Position) -> Option<Target> {
        if !self.inner().contains(cell) {
            return None;
        }
        let (x, y) = self.canvas_point(cell);
        let spot = self.canvas.spots.iter().rfind(|spot| spot.covers(x, y))?;
        Some(spot.target.clone())
    }

    /// Where the terminal's cursor goes, so that a screen reader reads what is chosen.
    pub fn cursor(&self) -> Option<Position> {
        let inner = self.inner();
        let chosen = self.chosen_spot().map(|spot| (spot.x, spot.y));
        let (x, y) = chosen.or(self.canvas.focus).unwrap_or_default();
        let within = |at: usize, first: usize, length: u16| {
            Some(cells(at.saturating_sub(first)).min(length.checked_sub(1)?))
        };
        Some(Position {
            x: inner.x + within(x, self.left, inner.width)?,
            y: inner.y + within(y, self.top, inner.height)?,
        })
    }

    /// The point of the canvas that is drawn at a cell inside the pane.
    fn canvas_point(&self, cell: Position) -> (usize, usize) {
        let inner = self.inner();
        (
            usize::from(cell.x - inner.x) + self.left,
            usize::from(cell.y - inner.y) + self.top,
        )
    }

    pub fn draw(&mut self, canvas: Canvas, is_focused: bool, buffer: &mut Buffer, look: Look) {
        self.canvas = canvas;
        let inner = self.inner();
        if inner.is_empty() {
            return;
        }
        self.scroll_into_view(inner.width.into(), inner.height.into());
        let chosen = if is_focused { self.chosen_spot() } else { None };
        for cell in inner.positions() {
            let (x, y) = self.canvas_point(cell);
            if let Some((symbol, ink)) = self.canvas.glyph(x, y) {
                let room = usize::from(inner.right() - cell.x);
                buffer.set_stringn(cell.x, cell.y, symbol, room, look.style(Role::of_ink(*ink)));
            }
            if chosen.is_some_and(|spot| spot.covers(x, y)) {
                buffer[cell].set_style(look.style(Role::Selected));
            }
        }
        self.draw_overflow(inner, buffer, look);
    }

    /// Scrolls as little as will bring the chosen thing, or else the canvas's focus, into view.
    fn scroll_into_view(&mut self, width: usize, height: usize) {
        let wanted = match self.chosen_spot() {
            Some(spot) => Some((spot.x..spot.x + spot.width, spot.y)),
            None => self.canvas.focus.map(|(x, y)| (x..x + 1, y)),
        };
        if let Some((columns, y)) = wanted
            && !self.is_pinned
        {
            if columns.end <= width {
                self.left = 0;
            } else {
                let margin = (width / 4).min(MARGIN_COLUMNS);
                self.left = self.left.max(columns.end + margin - width);
                self.left = self.left.min(columns.start.saturating_sub(margin));
            }
            let margin = ((height - 1) / 2).min(MARGIN_ROWS);
            let under = margin.max(self.canvas.rows_under_focus);
            self.top = self.top.max((y + under + 1).saturating_sub(height));
            self.top = self.top.min(y.saturating_sub(margin));
        }
        self.left = self.left.min(self.canvas.width().saturating_sub(width));
        self.top = self.top.min(self.canvas.height().saturating_sub(height));
    }

    /// Arrows on the border say where there is more.
    fn draw_overflow(&self, inner: Rect, buffer: &mut Buffer, look: Look) {
        let mut put = |x: u16, y: u16, arrow: &str| {
            buffer[(x, y)]
                .set_symbol(arrow)
                .set_style(look.style(Role::Accent));
        };
        let middle = inner.y + inner.height / 2;
        if self.left > 0 {
            put(inner.x - 1, middle, "←");
        }
        if self.left + usize::from(inner.width) < self.canvas.width() {
            put(inner.right(), middle, "→");
        }
        if self.top > 0 {
            put(inner.right(), inner.y, "↑");
        }
        if self.top + usize::from(inner.height) < self.canvas.height() {
            put(inner.right(), inner.bottom() - 1, "↓");
        }
    }
}
