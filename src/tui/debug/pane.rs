//! A pane: the part of a canvas that is in view, and what is chosen in it.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::canvas::{Canvas, Spot, Target};
use crate::tui::Look;
use crate::tui::theme::Role;

/// In the order that Tab visits them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PaneId {
    Variables,
    Bounds,
    Heap,
    Calls,
    Output,
}

impl PaneId {
    pub const ALL: [PaneId; 5] = [
        PaneId::Variables,
        PaneId::Bounds,
        PaneId::Heap,
        PaneId::Calls,
        PaneId::Output,
    ];
}

#[derive(Default)]
pub struct Pane {
    /// With its frame; empty while another pane is zoomed.
    pub area: Rect,
    pub chosen: Option<Target>,
    /// The most rows that it has needed. It never shrinks, so that the panes hold still from step to step.
    pub wanted_rows: u16,
    /// Set when the user scrolls, and cleared when there is something new to bring into view.
    pub is_pinned: bool,
    canvas: Canvas,
    left: usize,
    top: usize,
}

impl Pane {
    pub fn inner(&self) -> Rect {
        self.area.inner(ratatui::layout::Margin::new(1, 1))
    }

    pub fn chosen_spot(&self) -> Option<&Spot> {
        self.canvas
            .spots
            .iter()
            .find(|spot| Some(&spot.target) == self.chosen.as_ref())
    }

    pub fn has_spots(&self) -> bool {
        !self.canvas.spots.is_empty()
    }

    pub fn choose(&mut self, target: Option<Target>) {
        (self.chosen, self.is_pinned) = (target, false);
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

    /// Chooses what is nearest, at least `rows` further down or up; with nothing that far, scrolls.
    pub fn move_vertically(&mut self, rows: isize) {
        let Some(from) = self.chosen_spot() else {
            return if self.has_spots() {
                self.choose_first()
            } else {
                self.scroll(0, rows)
            };
        };
        let goal = from.y.saturating_add_signed(rows);
        let beyond = self
            .canvas
            .spots
            .iter()
            .filter(|spot| spot.y.cmp(&from.y) == rows.cmp(&0) && spot.target != from.target);
        match beyond.min_by_key(|spot| (spot.y.abs_diff(goal), spot.x.abs_diff(from.x))) {
            Some(spot) => self.choose(Some(spot.target.clone())),
            None => self.scroll(0, rows),
        }
    }

    /// Chooses the next thing in reading order, or the one before.
    pub fn move_horizontally(&mut self, is_forward: bool) {
        let Some(from) = self.chosen_spot() else {
            return if self.has_spots() {
                self.choose_first()
            } else {
                self.scroll(if is_forward { 4 } else { -4 }, 0)
            };
        };
        let (order, others) = (
            |spot: &&Spot| (spot.y, spot.x),
            self.canvas
                .spots
                .iter()
                .filter(|it| it.target != from.target),
        );
        let next = if is_forward {
            others
                .filter(|spot| order(spot) > order(&from))
                .min_by_key(order)
        } else {
            others
                .filter(|spot| order(spot) < order(&from))
                .max_by_key(order)
        };
        if let Some(spot) = next {
            self.choose(Some(spot.target.clone()));
        }
    }

    pub fn scroll(&mut self, columns: isize, rows: isize) {
        (self.left, self.top) = (
            self.left.saturating_add_signed(columns),
            self.top.saturating_add_signed(rows),
        );
        self.is_pinned = true;
    }

    pub fn target_at(&self, cell: Position) -> Option<Target> {
        let inner = Some(self.inner()).filter(|inner| inner.contains(cell))?;
        let (x, y) = (
            usize::from(cell.x - inner.x) + self.left,
            usize::from(cell.y - inner.y) + self.top,
        );
        let spot = self
            .canvas
            .spots
            .iter()
            .rfind(|spot| spot.y == y && (spot.x..spot.x + spot.width).contains(&x));
        spot.map(|spot| spot.target.clone())
    }

    pub fn draw(&mut self, canvas: Canvas, is_focused: bool, buffer: &mut Buffer, look: Look) {
        self.canvas = canvas;
        let inner = self.inner();
        if inner.is_empty() {
            return;
        }
        self.settle(inner.width.into(), inner.height.into());
        let chosen = self.chosen_spot().filter(|_| is_focused);
        for cell in inner.positions() {
            let (x, y) = (
                usize::from(cell.x - inner.x) + self.left,
                usize::from(cell.y - inner.y) + self.top,
            );
            if let Some((symbol, role)) = self
                .canvas
                .glyph(x, y)
                .filter(|(symbol, _)| !symbol.is_empty())
            {
                buffer.set_stringn(
                    cell.x,
                    cell.y,
                    symbol,
                    (inner.right() - cell.x).into(),
                    look.style(*role),
                );
            }
            if chosen.is_some_and(|spot| spot.y == y && (spot.x..spot.x + spot.width).contains(&x))
            {
                buffer[cell].set_style(look.style(Role::Selected));
            }
        }
        self.draw_overflow(inner, buffer, look);
    }

    /// Scrolls as little as will bring the chosen thing, or else the canvas's focus, into view.
    fn settle(&mut self, width: usize, height: usize) {
        let chosen = self.chosen_spot().map(|spot| (spot.x, spot.y, spot.width));
        let focus = chosen.or(self.canvas.focus.map(|(x, y)| (x, y, 1)));
        if let Some((x, y, extent)) = focus.filter(|_| !self.is_pinned) {
            let (across, down) = ((width / 4).min(8), (height.saturating_sub(1) / 2).min(2));
            self.left = self
                .left
                .max((x + extent + across).saturating_sub(width))
                .min(x.saturating_sub(across));
            self.left = if x + extent <= width { 0 } else { self.left };
            self.top = self
                .top
                .max((y + down + 1).saturating_sub(height))
                .min(y.saturating_sub(down));
        }
        self.left = self.left.min(self.canvas.width().saturating_sub(width));
        self.top = self.top.min(self.canvas.height().saturating_sub(height));
    }

    /// Arrows on the frame say where there is more.
    fn draw_overflow(&self, inner: Rect, buffer: &mut Buffer, look: Look) {
        let (middle, last) = (inner.y + inner.height / 2, inner.bottom() - 1);
        let arrows = [
            (self.left > 0, inner.x - 1, middle, "←"),
            (
                self.left + usize::from(inner.width) < self.canvas.width(),
                inner.right(),
                middle,
                "→",
            ),
            (self.top > 0, inner.right(), inner.y, "↑"),
            (
                self.top + usize::from(inner.height) < self.canvas.height(),
                inner.right(),
                last,
                "↓",
            ),
        ];
        for (_, x, y, arrow) in arrows.into_iter().filter(|&(has_more, ..)| has_more) {
            buffer[(x, y)]
                .set_symbol(arrow)
                .set_style(look.style(Role::Accent));
        }
    }
}
