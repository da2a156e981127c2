//! A text to read.

use crossterm::event::{KeyCode, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

use super::{FRAME_COLUMNS, Hint, Modal, Response, Scroll, cells, frame, place, pointer};
use crate::text::Lang;
use crate::tui::input::Key;
use crate::tui::{Look, paint};

const MAX_WIDTH: u16 = 88;

pub struct Pager {
    title: String,
    lines: Vec<Line<'static>>,
    /// The cell that the text is about, which the popup goes beside and never covers.
    anchor: Option<Position>,
    scroll: Scroll,
    area: Rect,
}

impl Pager {
    pub fn new(title: impl Into<String>, lines: Vec<Line<'static>>) -> Pager {
        Pager {
            title: title.into(),
            lines,
            anchor: None,
            scroll: Scroll::default(),
            area: Rect::ZERO,
        }
    }

    #[must_use]
    pub fn beside(self, anchor: Option<Position>) -> Pager {
        Pager { anchor, ..self }
    }
}

/// A place of about `width` by `height` under `anchor`, or over it if there is more room there.
pub fn beside(anchor: Position, width: u16, height: u16, area: Rect) -> Rect {
    let (over, under) = (
        anchor.y.saturating_sub(area.y),
        area.bottom().saturating_sub(anchor.y + 1),
    );
    let width = width.min(area.width);
    let x = anchor.x.clamp(area.x, area.right() - width);
    let place = if under >= height || under >= over {
        Rect::new(x, anchor.y + 1, width, height.min(under))
    } else {
        Rect::new(x, anchor.y - height.min(over), width, height.min(over))
    };
    place.intersection(area)
}

impl Modal for Pager {
    fn key(&mut self, key: Key) -> Response {
        match key.code {
            KeyCode::Enter => Response::Cancelled,
            KeyCode::Char('q') if self.anchor.is_none() && !key.ctrl => Response::Cancelled,
            _ if self.scroll.overflows() && self.scroll.key(key) => Response::Handled,
            KeyCode::Char(_) if self.anchor.is_none() && key.character().is_some() => {
                Response::Handled
            }
            _ => Response::Ignored,
        }
    }

    fn mouse(&mut self, mouse: MouseEvent) -> Response {
        self.scroll.mouse(mouse);
        let is_outside =
            matches!(mouse.kind, MouseEventKind::Down(_)) && !self.area.contains(pointer(mouse));
        if is_outside {
            Response::Cancelled
        } else {
            Response::Handled
        }
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) -> Option<Position> {
        let widest = self
            .lines
            .iter()
            .map(Line::width)
            .max()
            .unwrap_or(0)
            .max(self.title.len());
        let width = cells(widest)
            .min(MAX_WIDTH)
            .min(area.width.saturating_sub(FRAME_COLUMNS));
        let rows: Vec<_> = self
            .lines
            .iter()
            .flat_map(|line| paint::wrap(line, width.into()))
            .collect();
        self.area = match self.anchor {
            Some(anchor) => beside(anchor, width + FRAME_COLUMNS, cells(rows.len() + 2), area),
            None => place(area, width, rows.len()),
        };
        let inner = frame(&self.title, self.area, buffer, look);
        self.scroll.draw(&rows, inner, buffer, look);
        None
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        let scroll = self.scroll.overflows().then(|| {
            (
                lang.pick("↑↓ PgUp PgDn", "↑↓ RePág AvPág"),
                lang.pick("scroll", "desplazar"),
            )
        });
        scroll
            .into_iter()
            .chain([("Esc", lang.pick("close", "cerrar"))])
            .collect()
    }
}
