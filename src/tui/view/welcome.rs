//! The screen with no file open.

use crossterm::event::{KeyCode, MouseEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::text::Line;

use crate::tui::input::Key;
use crate::tui::theme::Role;
use crate::tui::widget::{Cursor, Item, Response, after, below, row};
use crate::tui::{Look, paint};

const WIDTH: u16 = 76;
const MAX_HEIGHT: u16 = 40;
const LOGO: [&str; 3] = ["  ╱╲    ╱╲  ", " ╱  ╲  ╱  ╲ ", "╱____╲╱____╲"];

pub struct Welcome {
    items: Vec<Item>,
    cursor: Cursor,
}

impl Welcome {
    pub fn new(items: Vec<Item>) -> Welcome {
        Welcome {
            items,
            cursor: Cursor::default(),
        }
    }

    pub fn key(&mut self, key: Key) -> Response {
        match key.code {
            KeyCode::Enter => Response::Chose(self.cursor.index),
            _ if self.cursor.key(key, self.items.len()) => Response::Handled,
            _ => Response::Ignored,
        }
    }

    pub fn mouse(&mut self, mouse: MouseEvent) -> Response {
        if self.cursor.mouse(mouse, self.items.len()) {
            Response::Chose(self.cursor.index)
        } else {
            Response::Handled
        }
    }

    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) {
        let mut area = area.centered(Constraint::Max(WIDTH), Constraint::Max(MAX_HEIGHT));
        if area.height > 12 {
            banner(below(area, 1), buffer, look);
            area = below(area, 5);
            area.height -= 1;
        }
        self.cursor
            .draw(self.items.len(), area, buffer, look, |index| {
                let Item {
                    label, aside, mark, ..
                } = &self.items[index];
                let mark = mark.map(|(mark, role)| look.span(format!("{mark:<9}"), role));
                (
                    mark.into_iter()
                        .chain([look.span(label, Role::Text)])
                        .collect(),
                    look.span(aside, Role::Muted).into(),
                )
            });
    }
}

fn banner(area: Rect, buffer: &mut Buffer, look: Look) {
    let lang = look.lang;
    let words = [
        Line::from(vec![
            look.span("ddlang ", Role::Title),
            look.span(env!("CARGO_PKG_VERSION"), Role::Muted),
        ]),
        look.span(
            lang.pick(
                "Write, check and step through algorithms in ΔΔLang.",
                "Escribí, revisá y depurá algoritmos en ΔΔLang.",
            ),
            Role::Text,
        )
        .into(),
        look.span(
            lang.pick(
                "Choose below, or just start typing.",
                "Elegí algo de la lista, o empezá a escribir.",
            ),
            Role::Muted,
        )
        .into(),
    ];
    for (nth, (logo, words)) in LOGO.into_iter().zip(words).enumerate() {
        paint::line(
            &look.span(logo, Role::Key).into(),
            after(row(area, nth), 2),
            buffer,
        );
        paint::line(&words, after(row(area, nth), 17), buffer);
    }
}
