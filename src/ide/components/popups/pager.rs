//! A text to read.

use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

use super::{
    BORDER_COLUMNS, centred, draw_border, give_way, inner_width, is_click_outside, take_focus,
};
use crate::ide::command::Hint;
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::Frame;
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::paint::area::{beside, cells};
use crate::ide::paint::{self, Scroll};
use crate::ide::workspace::Workspace;

const MAX_WIDTH: u16 = 88;

pub struct Pager {
    title: String,
    lines: Vec<Line<'static>>,
    /// The cell that the text is about, which the popup goes beside and never covers.
    anchor: Option<Position>,
    rows: Vec<Line<'static>>,
    scroll: Scroll,
    area: Rect,
}

impl Pager {
    pub fn new(title: &str, lines: Vec<Line<'static>>) -> Pager {
        Pager {
            title: title.to_owned(),
            lines,
            anchor: None,
            rows: Vec::new(),
            scroll: Scroll::default(),
            area: Rect::ZERO,
        }
    }

    #[must_use]
    pub fn beside(self, anchor: Option<Position>) -> Pager {
        Pager { anchor, ..self }
    }

    fn overflows(&self) -> bool {
        self.rows.len() + 2 > self.area.height.into()
    }
}

impl Component for Pager {
    fn layer(&self) -> Layer {
        Layer::Popup
    }

    fn key(&mut self, key: Key, context: &mut Context) -> Response {
        // A page hides the text, so letters must not reach that unseen. A note beside it does not.
        let is_page = self.anchor.is_none();
        match key.code {
            KeyCode::Enter => context.close(),
            KeyCode::Char('q') if is_page && !key.ctrl => context.close(),
            _ if self.overflows() && self.scroll.key(key) => {}
            _ if is_page && key.character().is_some() => {}
            _ => return give_way(key, context),
        }
        Response::Consumed
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) -> Response {
        self.scroll.mouse(mouse);
        if is_click_outside(mouse, self.area) {
            context.close();
        }
        Response::Consumed
    }

    fn paste(&mut self, _text: &str, context: &mut Context) -> Response {
        context.close();
        Response::Ignored
    }

    fn prepare(&mut self, frame: &mut Frame, _workspace: &Workspace) {
        let widest = self
            .lines
            .iter()
            .map(Line::width)
            .max()
            .unwrap_or(0)
            .max(self.title.len());
        let width = inner_width(cells(widest).min(MAX_WIDTH), frame);
        self.rows = self
            .lines
            .iter()
            .flat_map(|line| paint::wrap(line, width.into()))
            .collect();
        let room = frame.regions.popups;
        self.area = match self.anchor {
            Some(anchor) => beside(
                anchor,
                width + BORDER_COLUMNS,
                cells(self.rows.len() + 2),
                room,
            ),
            None => centred(width, self.rows.len(), room),
        };

        let lang = frame.look.lang;
        let mut hints = Vec::new();
        if self.overflows() {
            hints.push(Hint::new(
                lang.pick("↑↓ PgUp PgDn", "↑↓ RePág AvPág"),
                lang.pick("scroll", "desplazar"),
            ));
        }
        take_focus(frame, hints);
        frame.offer_escape("close", "cerrar");
    }

    fn draw(&mut self, frame: &mut Frame, _workspace: &mut Workspace) {
        let inner = draw_border(&self.title, self.area, frame);
        self.scroll
            .draw(&self.rows, inner, frame.buffer, frame.look);
    }
}
