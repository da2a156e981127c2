//! Lays out the screen.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::text::Line;

use super::App;
use super::tab::{Tab, problem_at_cursor};
use crate::diagnostic::Diagnostic;
use crate::editor::Document;
use crate::tui::command::Command;
use crate::tui::theme::Role;
use crate::tui::view::bars::{self, Hint, Target};
use crate::tui::view::source::{self, Decorations};
use crate::tui::view::{completion, report};
use crate::tui::widget::{self, after, below, cells, row};
use crate::tui::{Look, paint, panics};

/// Where things were last drawn, for the mouse.
#[derive(Default)]
pub struct Places {
    pub tabs: Vec<Target<usize>>,
    pub commands: Vec<Target<Command>>,
    pub source: Rect,
    pub pane: Rect,
    pub cursor: Option<Position>,
}

/// Takes `rows` off the bottom of `area`, but leaves it at least `kept`.
fn take_bottom(area: &mut Rect, rows: u16, kept: u16) -> Rect {
    let taken = below(*area, area.height.saturating_sub(rows).max(kept));
    area.height -= taken.height;
    taken
}

impl App {
    /// The style of a blank cell.
    pub fn background(&self) -> Style {
        self.theme.style(Role::Text)
    }

    /// Draws everything on a buffer of blank cells, and gives the place of the terminal's cursor.
    pub fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        panics::contain(|| self.draw_all(buffer)).unwrap_or_else(|fault| {
            // Whatever could not be drawn would fail again, so only the text stays.
            self.overlays.clear();
            self.activate(self.active);
            self.report_fault(fault);
            buffer.reset();
            buffer.set_style(buffer.area, self.background());
            self.draw_all(buffer)
        })
    }

    fn draw_all(&mut self, buffer: &mut Buffer) -> Option<Position> {
        let theme = self.theme.clone();
        let look = Look {
            theme: &theme,
            lang: self.lang,
        };
        self.places = Places::default();

        let mut body = buffer.area;
        let hint_line = take_bottom(&mut body, 1, 2);
        let status_line = take_bottom(&mut body, 1, 1);
        if body.height > 3 && !self.tabs.is_empty() {
            let names: Vec<_> = self
                .tabs
                .iter()
                .map(|tab| (tab.name(look.lang), tab.document.is_modified()))
                .collect();
            self.places.tabs = bars::files(&names, self.active, row(body, 0), buffer, look);
            body = below(body, 1);
        }
        let room = Rect {
            height: body.bottom(),
            ..buffer.area
        };
        take_bottom(
            &mut body,
            self.overlays
                .last()
                .map_or(0, |overlay| overlay.widget.hidden_rows(room)),
            1,
        );
        let mut cursor = self.draw_body(body, buffer, look);
        self.draw_status(status_line, body, buffer, look);
        if let Some(overlay) = self.overlays.last_mut() {
            cursor = overlay.widget.draw(room, buffer, look);
        }
        let hinted = bars::hints(&self.hints(look), hint_line, buffer, look);
        self.places.commands.extend(hinted);
        cursor.filter(|&cell| buffer.area.contains(cell))
    }

    fn draw_body(&mut self, mut area: Rect, buffer: &mut Buffer, look: Look) -> Option<Position> {
        if self.tabs.is_empty() {
            self.welcome().draw(area, buffer, look);
            return None;
        }
        self.draw_tour(&mut area, buffer, look);
        let find = self
            .find
            .as_mut()
            .map(|find| find.draw(take_bottom(&mut area, find.height(), 1), buffer, look));
        if let Some(debugging) = &mut self.debugging {
            area = debugging.view.draw(area, buffer, look);
            self.draw_foreign_title(&mut area, buffer, look);
        } else if let Some(open) = &mut self.pane {
            let rows = open.pane.height(area, look).max(1) + 2;
            self.places.pane = take_bottom(&mut area, rows, 1);
            let inner = paint::pane(
                &open.pane.title(look.lang),
                open.is_focused,
                self.places.pane,
                buffer,
                look,
            );
            open.pane.draw(inner.inner(Margin::new(1, 0)), buffer, look);
        }
        self.places.source = area;
        self.draw_source(area, buffer, look);
        let is_elsewhere = self.pane.as_ref().is_some_and(|open| open.is_focused)
            || self
                .debugging
                .as_ref()
                .is_some_and(|debugging| !debugging.view.source_has_focus());
        find.unwrap_or(self.places.cursor.filter(|_| !is_elsewhere))
    }

    fn draw_tour(&self, area: &mut Rect, buffer: &mut Buffer, look: Look) {
        let tour = self
            .tour
            .as_ref()
            .filter(|(id, _)| self.document().is_some_and(|document| document.id() == *id));
        let Some(advice) =
            tour.and_then(|(_, tour)| tour.advice(&self.settings.keymap, self.mode(), look))
        else {
            return;
        };
        let rows = paint::wrap(&advice, area.width.saturating_sub(2).into());
        let place = take_bottom(area, cells(rows.len()).max(2), 3);
        widget::clear(place, Role::Popup, buffer, look);
        for (nth, line) in rows.iter().enumerate() {
            paint::line(line, after(row(place, nth), 1), buffer);
        }
    }

    /// Names the file that the debugger has stepped into, if it is not the one being edited.
    fn draw_foreign_title(&self, area: &mut Rect, buffer: &mut Buffer, look: Look) {
        if let Some(tab) = self
            .debugging
            .as_ref()
            .and_then(|debugging| debugging.foreign_tab())
        {
            paint::line(
                &look
                    .span(format!(" ↳ {}", tab.name(look.lang)), Role::Accent)
                    .into(),
                *area,
                buffer,
            );
            *area = below(*area, 1);
        }
    }

    fn draw_source(&mut self, area: Rect, buffer: &mut Buffer, look: Look) {
        let (location, focus) = (
            self.debugging.as_ref().and_then(|it| it.view.location()),
            self.pane_subject(),
        );
        let (search, shows_inlays) = (
            self.find.as_ref().map(|find| find.search.clone()),
            self.settings.inlay_hints,
        );
        let Some(Tab {
            document,
            viewport,
            inlays,
            counts,
            failure,
            ..
        }) = self.shown_tab_mut()
        else {
            return;
        };
        let mut decorations = Decorations {
            search: search.as_ref(),
            paused: None,
            focus,
            failure: failure.current(document).and_then(Option::as_ref),
            counts: counts.current(document).map_or(&[], Vec::as_slice),
        };
        if let Some(location) = &location {
            decorations.paused = Some((
                document.line_of(location.statement.start as usize),
                location.note.as_ref(),
            ));
            decorations.focus = location.expression.map(|span| span.range());
            decorations.failure = location
                .error
                .as_ref()
                .filter(|error| error.span.file == location.statement.file);
        }
        let inlays_in = |bytes| {
            if shows_inlays {
                inlays.within(bytes, document)
            } else {
                Vec::new()
            }
        };
        let cut = source::draw(
            document,
            viewport,
            &decorations,
            inlays_in,
            (area, buffer),
            look,
        );
        let cursor = viewport.cell_of(document, document.cursor());
        self.places.cursor = cursor;
        // A word that is still being chosen is no mistake yet, and a run's pane tells its failure in full.
        let is_told = self.pane.is_some() && self.tab().is_some_and(|tab| tab.failure().is_some());
        if self.completion.is_none() && !is_told {
            let at_rest = self.tab().filter(|_| !self.asking.is_typing);
            let advice = at_rest
                .map(|tab| self.advice(&tab.document, tab.failure(), look))
                .unwrap_or_default();
            let notes: Vec<_> = cut.into_iter().chain(advice).collect();
            bars::overflow(&notes, cursor.map(|cell| cell.y), area, buffer, look);
        }
        let Some(cursor) = cursor else { return };
        if let Some(signature) = &self.signature {
            completion::draw_signature(signature, cursor, area, buffer, look);
        }
        if let Some(menu) = &mut self.completion {
            menu.draw(cursor, area, buffer, look);
        }
    }

    /// The help of the problem that the cursor has been moved to, unless a pane or a popup may be saying the same.
    pub(super) fn advice(
        &self,
        document: &Document,
        failure: Option<&Diagnostic>,
        look: Look,
    ) -> Vec<Line<'static>> {
        let is_free = self.pane.is_none() && self.is_typing();
        let is_apt =
            |problem: &&Diagnostic| is_free && problem.span.touches(document.cursor() as u32);
        let problem = problem_at_cursor(document, failure).filter(is_apt);
        problem
            .map(|problem| report::help(problem, "", look))
            .unwrap_or_default()
    }

    fn draw_status(&mut self, area: Rect, body: Rect, buffer: &mut Buffer, look: Look) {
        let lang = look.lang;
        let of_debugger = self
            .debugging
            .as_ref()
            .and_then(|debugging| debugging.view.message());
        let message = self
            .message
            .clone()
            .or(of_debugger.map(|message| (message, Role::Accent)));
        let counting = self
            .counting
            .as_ref()
            .map(|_| lang.pick("counting… `Esc` stops", "contando… `Esc` detiene"));
        let summary = self
            .shown_tab()
            .and_then(|tab| tab.summary.as_ref())
            .map(|summary| summary.get(lang));
        let right = self
            .shown_tab()
            .map(|tab| self.facts(tab, look))
            .unwrap_or_default();
        let room = usize::from(area.width).saturating_sub(right.last().map_or(0, Line::width) + 2);
        let summary = summary.map(|summary| bars::fit_summary(summary, room));
        let left = match &message {
            Some((message, role)) => paint::prose(message.get(lang), *role, look),
            None => paint::prose(
                counting.or(summary.as_deref()).unwrap_or_default(),
                Role::Text,
                look,
            ),
        };
        let overflows = message.is_some() && left.width() > room;
        let place = bars::status(
            &if overflows {
                Line::default()
            } else {
                left.clone()
            },
            &right,
            area,
            buffer,
            look,
        );
        if overflows {
            bars::overflow(&[left], None, body, buffer, look);
        }
        if self.debugging.is_none() {
            self.places.commands.push((place, Command::Problems));
        }
    }

    /// The right end of the status line, in a long form and a short one.
    fn facts(&self, tab: &Tab, look: Look) -> Vec<Line<'static>> {
        let (document, lang) = (&tab.document, look.lang);
        let errors = document
            .diagnostics()
            .iter()
            .filter(|diagnostic| diagnostic.is_error())
            .count();
        let warnings = document.diagnostics().len() - errors;
        let (mut long, mut short) = (Line::default(), Line::default());
        if self.settings.strict {
            long.push_span(look.span(lang.pick("strict  ", "estricto  "), Role::Accent));
        }
        for (count, mark, names, role) in [
            (
                errors,
                '✖',
                lang.pick(["error", "errors"], ["error", "errores"]),
                Role::Error,
            ),
            (
                warnings,
                '▲',
                lang.pick(["warning", "warnings"], ["aviso", "avisos"]),
                Role::Warning,
            ),
        ] {
            if count > 0 {
                long.push_span(look.span(format!("{}  ", report::count(count, names)), role));
                short.push_span(look.span(format!("{mark} {count} "), role));
            }
        }
        let at = document.position(document.cursor());
        let position = format!("{}:{} ", at.line + 1, at.column + 1);
        long.push_span(position.clone());
        short.push_span(position);
        vec![long, short]
    }

    /// The keys that matter now, the most useful first and the way out last.
    fn hints(&self, look: Look) -> Vec<Hint> {
        let lang = look.lang;
        let fixed = |hints: Vec<widget::Hint>| hints.into_iter().map(Hint::from).collect();
        let of = |commands: &[Command]| {
            bars::hints_of(commands, &self.settings.keymap, self.mode(), look)
        };
        if let Some(overlay) = self.overlays.last() {
            return fixed(overlay.widget.hints(lang));
        } else if let Some(find) = &self.find {
            return fixed(find.hints(lang));
        } else if let Some(menu) = &self.completion {
            return fixed(menu.hints(lang));
        } else if let Some(debugging) = &self.debugging {
            let steps = debugging.view.hints().into_iter().map(Command::Step);
            return of(&steps
                .chain([Command::Breakpoint, Command::Help, Command::StopDebugging])
                .collect::<Vec<_>>());
        }
        let mut hints = match self.pane.as_ref().filter(|open| open.is_focused) {
            Some(open) => fixed(open.pane.hints(lang)),
            None => of(&self.editing_commands()),
        };
        hints.push(match &self.pane {
            _ if self.is_running() => ("Esc", lang.pick("stop", "detener")).into(),
            Some(_) => ("Esc", lang.pick("close", "cerrar")).into(),
            None if self.signature.is_some() => ("Esc", lang.pick("close", "cerrar")).into(),
            None => Hint {
                keys: "Esc".to_owned(),
                action: Command::Palette.entry().spec.hint_in(lang),
                command: Some(Command::Palette),
            },
        });
        hints
    }

    fn editing_commands(&self) -> Vec<Command> {
        let Some(tab) = self.tab() else {
            return vec![Command::New, Command::Open, Command::Help, Command::Quit];
        };
        let problem = tab.problem_at_cursor();
        let has_others = problem.is_none() && !tab.document.diagnostics().is_empty();
        let is_library = tab.document.read_only;
        let can_run = tab.is_program() && !is_library;
        let wanted = [
            (Command::GoBack, is_library),
            (Command::Close, is_library),
            (Command::Save, !is_library),
            (Command::Run, can_run),
            (Command::Debug, can_run),
            (
                Command::Fix,
                problem.is_some_and(|problem| !problem.fixes.is_empty()),
            ),
            (Command::Explain, problem.is_some()),
            (Command::NextProblem, has_others),
            (Command::FocusPane, self.pane.is_some()),
            (Command::RunTests, tab.has_tests),
            (Command::Breakpoint, can_run),
            (Command::Quit, true),
            (Command::TypeDetails, tab.summary.is_some()),
            (Command::Find, true),
            (Command::Open, true),
            (Command::Help, true),
        ];
        wanted
            .into_iter()
            .filter(|&(_, is_wanted)| is_wanted)
            .map(|(command, _)| command)
            .collect()
    }
}
