//! The screen with no file open.

use std::path::PathBuf;

use ratatui::layout::{Constraint, Rect};
use ratatui::text::Line;

use super::popups::Item;
use crate::analysis::{self, Example};
use crate::ide::actions::{files, help};
use crate::ide::command::Command;
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::Frame;
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::paint::area::{after, below};
use crate::ide::paint::{self, ListCursor, Row};
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;

const WIDTH: u16 = 76;
const MAX_HEIGHT: u16 = 40;
/// A lower screen has no room for the logo.
const MIN_HEIGHT_FOR_LOGO: u16 = 13;
const LOGO: [&str; 3] = [r"  /\    /\  ", r" /  \  /  \ ", r"/____\/____\"];
const RECENT_FILES: usize = 3;

pub struct Welcome {
    rows: Vec<(Item, Destination)>,
    cursor: ListCursor,
}

#[derive(Clone)]
enum Destination {
    Command(Command),
    File(PathBuf),
    Example(&'static Example),
}

impl Welcome {
    pub fn new(workspace: &Workspace) -> Welcome {
        let lang = workspace.preferences.lang;
        let tour = Item::new(
            lang.pick(
                "Take the five-minute tour",
                "Hacer el recorrido de 5 minutos",
            ),
            lang.pick(
                "mend, run and debug a program",
                "corregí, ejecutá y depurá un programa",
            ),
        );
        let course = Item::new(
            lang.pick("Practise with the course", "Practicar con el curso"),
            lang.pick(
                "exercises with hints and a verdict",
                "ejercicios con pistas y corrección",
            ),
        );
        let mut rows = vec![
            (tour, Destination::Command(Command::Tour)),
            (course, Destination::Command(Command::Practice)),
        ];
        for command in [Command::New, Command::Open] {
            rows.push((
                help::command_item(command, workspace),
                Destination::Command(command),
            ));
        }
        for path in workspace.memory.recent_files().take(RECENT_FILES) {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let folder = path.parent().map(|folder| workspace.shorten(folder));
            let item = Item::new(name, folder.unwrap_or_default())
                .marked(lang.pick("recent", "reciente"), Role::Muted);
            rows.push((item, Destination::File(path)));
        }
        for example in analysis::examples() {
            let item = files::example_item(example, lang)
                .marked(lang.pick("example", "ejemplo"), Role::Muted);
            rows.push((item, Destination::Example(example)));
        }
        Welcome {
            rows,
            cursor: ListCursor::default(),
        }
    }

    fn choose(&self, context: &mut Context) {
        let (_, destination) = &self.rows[self.cursor.index];
        let destination = destination.clone();
        context.defer(move |app| match destination {
            Destination::Command(command) => app.execute(command),
            Destination::File(path) => files::open_chosen(app, &path),
            Destination::Example(example) => files::open_example(app, example),
        });
    }
}

impl Component for Welcome {
    fn layer(&self) -> Layer {
        Layer::Text
    }

    fn key(&mut self, key: Key, context: &mut Context) -> Response {
        if key.code == KeyCode::Enter {
            self.choose(context);
            return Response::Consumed;
        }
        Response::consumed_if(self.cursor.key(key, self.rows.len()))
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) -> Response {
        if self.cursor.mouse(mouse, self.rows.len()) {
            self.choose(context);
        }
        Response::Consumed
    }

    fn draw(&mut self, frame: &mut Frame, _workspace: &mut Workspace) {
        let look = frame.look;
        let mut area = frame
            .free
            .centered(Constraint::Max(WIDTH), Constraint::Max(MAX_HEIGHT));
        if area.height >= MIN_HEIGHT_FOR_LOGO {
            draw_logo(below(area, 1), frame);
            area = below(area, 5);
            area.height -= 1;
        }
        self.cursor
            .draw(self.rows.len(), area, frame.buffer, look, |index| {
                let (item, _) = &self.rows[index];
                let mut label = Line::default();
                if let Some((mark, role)) = item.mark {
                    label.push_span(look.span(format!("{mark:<9}"), role));
                }
                label.push_span(look.span(&item.label, Role::Text));
                Row {
                    label,
                    aside: look.line(&item.aside, Role::Muted),
                }
            });
        frame.cursor = self.cursor.cell();
    }
}

fn draw_logo(area: Rect, frame: &mut Frame) {
    let look = frame.look;
    let name = vec![
        look.span("ddlang ", Role::Title),
        look.span(env!("CARGO_PKG_VERSION"), Role::Muted),
    ];
    let purpose = look.lang.pick(
        "Write, check and step through algorithms in ΔΔLang.",
        "Escribí, revisá y depurá algoritmos en ΔΔLang.",
    );
    let invitation = look.lang.pick(
        "Choose below, or just start typing.",
        "Elegí algo de la lista, o empezá a escribir.",
    );
    let words = [
        Line::from(name),
        look.line(purpose, Role::Text),
        look.line(invitation, Role::Muted),
    ];
    paint::lines(
        &LOGO.map(|row| look.line(row, Role::Key)),
        after(area, 2),
        frame.buffer,
    );
    paint::lines(&words, after(area, 17), frame.buffer);
}
