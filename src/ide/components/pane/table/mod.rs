//! The table of a recursive call, to walk cell by cell and to watch being filled.

mod draw;
mod walk;

use std::sync::Arc;
use std::sync::atomic::Ordering;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use self::draw::Screen;
use self::walk::Walk;
use super::{Content, Effect};
use crate::check::Program;
use crate::ide::command::Hint;
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::paint::{self, Look};
use crate::ide::theme::Role;
use crate::judge::table::{self, DEFAULT_STEPS, Markup, NoTable};
use crate::platform::{Host, Job};
use crate::runtime::Limits;
use crate::text::{Lang, Span};

const MESSAGE_ROWS: u16 = 3;

pub struct TableView {
    call: String,
    job: Job<Result<Walk, NoTable>>,
    /// `None` while the call runs.
    made: Option<Result<Walk, NoTable>>,
    screen: Screen,
}

impl TableView {
    pub fn start(program: Arc<Program>, call: String, host: &Arc<dyn Host>) -> TableView {
        let job = Job::spawn("table", host, move |worker| {
            let limits = Limits {
                steps: Some(DEFAULT_STEPS),
                ..Limits::default()
            };
            let stop = || worker.cancel_flag().load(Ordering::Relaxed);
            worker.report(table::tabulate(&program, limits, &stop).map(Walk::new));
        });
        TableView {
            call,
            job,
            made: None,
            screen: Screen::default(),
        }
    }

    fn walk(&self) -> Option<&Walk> {
        self.made.as_ref()?.as_ref().ok()
    }

    fn message(&self, look: Look) -> Line<'static> {
        let reason = match &self.made {
            Some(Err(NoTable::NotRecursive(reason))) => Some(reason),
            Some(Err(NoTable::Failed(error))) => Some(&error.message),
            Some(Err(NoTable::Errors(errors))) => errors.first().map(|error| &error.message),
            Some(Ok(_) | Err(NoTable::Cancelled)) | None => None,
        };
        match reason {
            Some(reason) => look.prose(reason.get(look.lang), Role::Error),
            None if self.job.is_running() => {
                look.line(look.lang.pick("running…", "ejecutando…"), Role::Muted)
            }
            None => look.line(look.lang.pick("stopped", "detenido"), Role::Muted),
        }
    }
}

impl Content for TableView {
    fn title(&self, lang: Lang) -> String {
        let noun = lang.pick("Table", "Tabla");
        match self.walk() {
            Some(Walk { table, .. }) => {
                let answer = table.call_of(table.answer);
                format!("{noun} · {answer} = {}", table.value_of(table.answer))
            }
            None => format!("{noun} · {}", self.call),
        }
    }

    fn height(&self, shared: Rect, _look: Look) -> u16 {
        match self.walk() {
            // The rest is for the source, where the case of the chosen cell is marked.
            Some(walk) => draw::height(walk).min(shared.height * 3 / 5),
            None => MESSAGE_ROWS,
        }
    }

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look) {
        if let Some(Ok(walk)) = &self.made {
            self.screen.draw(walk, area, buffer, look);
        } else {
            let lines = paint::wrap(&self.message(look), area.width.into());
            paint::lines(&lines, area, buffer);
        }
    }

    fn markdown(&self, lang: Lang) -> Option<String> {
        Some(self.walk()?.table.write(Markup::Markdown, lang))
    }

    fn key(&mut self, key: Key) -> Option<Effect> {
        let walk = self.made.as_mut()?.as_mut().ok()?;
        match key.code {
            _ if !key.is_plain() => return None,
            KeyCode::Up => walk.move_by(-1, 0),
            KeyCode::Down => walk.move_by(1, 0),
            KeyCode::Left => walk.move_by(0, -1),
            KeyCode::Right => walk.move_by(0, 1),
            KeyCode::PageUp => walk.turn_page(-1),
            KeyCode::PageDown => walk.turn_page(1),
            KeyCode::Home => walk.fill_first(),
            KeyCode::End => walk.fill_all(),
            KeyCode::Char('s' | ' ') => walk.step(1),
            KeyCode::Char('S') => walk.step(-1),
            KeyCode::Char('o') => walk.next_order(),
            KeyCode::Enter => return Some(self.subject().map_or(Effect::Nothing, Effect::GoTo)),
            _ => return None,
        }
        Some(Effect::Nothing)
    }

    fn mouse(&mut self, mouse: Mouse) {
        let Some(Ok(walk)) = &mut self.made else {
            return;
        };
        match self.screen.position_at(mouse.cell) {
            Some(position) if mouse.is_click() => walk.go_to(position),
            _ => walk.move_by(mouse.wheel(), 0),
        }
    }

    fn hints(&self, lang: Lang) -> Vec<Hint> {
        let Some(walk) = self.walk() else {
            return Vec::new();
        };
        let mut hints = vec![
            Hint::new("←↑↓→", lang.pick("cell", "celda")),
            Hint::new("s S", lang.pick("fill", "llenar")),
            Hint::new("o", lang.pick("order", "orden")),
        ];
        if walk.slices.len() > 1 {
            let keys = lang.pick("PgUp PgDn", "RePág AvPág");
            hints.push(Hint::new(keys, lang.pick("slice", "capa")));
        }
        hints.push(Hint::new(lang.pick("End", "Fin"), lang.pick("all", "toda")));
        hints
    }

    fn poll(&mut self) -> Effect {
        let Some(made) = self.job.poll().pop() else {
            return Effect::Nothing;
        };
        match made {
            Ok(made) => match self.made.insert(made) {
                Err(NoTable::Failed(error)) => Effect::MarkError((**error).clone()),
                _ => Effect::Nothing,
            },
            Err(failure) => Effect::ReportFailure(failure),
        }
    }

    fn is_running(&self) -> bool {
        self.job.is_running()
    }

    fn stop(&mut self) {
        self.job.cancel();
    }

    fn subject(&self) -> Option<Span> {
        let walk = self.walk()?;
        walk.table.case_of(walk.cell()?)
    }

    fn call_to_debug(&self) -> Option<String> {
        Some(self.call.clone())
    }
}
