//! Going through the diagnostics, and understanding and mending them.

use super::App;
use crate::diagnostic::Diagnostic;
use crate::editor::Direction;
use crate::text;
use crate::text::Text;
use crate::tui::view::report;
use crate::tui::widget::{Item, Pager, Picker, Response};

fn no_problems() -> Text {
    text!(
        "this file has no problems",
        "este archivo no tiene problemas"
    )
}

impl App {
    pub(super) fn next_problem(&mut self, direction: Direction) {
        self.ask(
            |_, _| (),
            move |app, ()| {
                let Some(document) = app.document() else {
                    return;
                };
                let mut starts = document
                    .diagnostics()
                    .iter()
                    .map(|problem| problem.span.start as usize);
                let target = match direction {
                    Direction::Forward => starts
                        .clone()
                        .find(|&start| start > document.cursor())
                        .or(starts.next()),
                    Direction::Backward => starts
                        .clone()
                        .rfind(|&start| start < document.cursor())
                        .or(starts.next_back()),
                };
                match target {
                    Some(offset) => app.navigate(|document| document.move_to(offset, false)),
                    None => app.say(no_problems()),
                }
            },
        );
    }

    pub(super) fn list_problems(&mut self) {
        self.ask(
            |_, _| (),
            |app, ()| {
                let Some(document) = app.document() else {
                    return;
                };
                let place = |problem: &Diagnostic| {
                    let at = document.position(problem.span.start as usize);
                    let label = format!(
                        "{}:{}  {}",
                        at.line + 1,
                        at.column + 1,
                        problem.message.get(app.lang)
                    );
                    let item = Item {
                        mark: Some(report::mark(problem)),
                        synonyms: problem.code.name().to_owned(),
                        ..Item::new(label, "")
                    };
                    (item, problem.span.start as usize)
                };
                let places = document.diagnostics().iter().map(place).collect();
                app.pick_place(
                    app.lang.pick("Problems", "Problemas"),
                    places,
                    no_problems(),
                );
            },
        );
    }

    /// Offers places of the active text, showing each as it is highlighted.
    pub(super) fn pick_place(&mut self, title: &str, places: Vec<(Item, usize)>, if_none: Text) {
        let Some(origin) = self
            .document()
            .map(|document| document.selection())
            .filter(|_| !places.is_empty())
        else {
            return self.say(if_none);
        };
        let (items, offsets): (Vec<_>, Vec<_>) = places.into_iter().unzip();
        self.open_overlay(
            Picker::new(title, items).at_bottom(),
            move |app, response| {
                app.navigate(|document| document.select(origin));
                if let Response::Chose(_) = response {
                    app.mark_jump();
                }
                if let Response::Chose(index) | Response::Highlighted(index) = response {
                    app.navigate(|document| document.move_to(offsets[index], false));
                }
            },
        );
    }

    pub(super) fn explain(&mut self) {
        self.ask(
            |analysis, _| analysis.sources().clone(),
            |app, sources| {
                let stopped = app
                    .debugging
                    .as_ref()
                    .and_then(|debugging| debugging.view.location()?.error);
                let Some(tab) = app.tab() else { return };
                let elsewhere = || {
                    tab.failure().or(tab
                        .document
                        .diagnostics()
                        .iter()
                        .min_by_key(|problem| problem.severity))
                };
                let Some(problem) = stopped
                    .as_ref()
                    .or(tab.problem_at_cursor())
                    .or_else(elsewhere)
                else {
                    return app.say(no_problems());
                };
                let lines = [
                    report::diagnostic(problem, &sources, app.look()),
                    report::explained(problem, app.look()),
                ];
                app.show(Pager::new(problem.code.name(), lines.concat()));
            },
        );
    }

    pub(super) fn pick_fix(&mut self) {
        self.ask(
            |analysis, cursor| analysis.fixes(cursor),
            |app, mut fixes| {
                let problem = app.tab().and_then(|tab| tab.problem_at_cursor());
                if fixes.is_empty() {
                    fixes = problem
                        .map(|problem| problem.fixes.clone())
                        .unwrap_or_default();
                }
                if fixes.is_empty() {
                    return match problem {
                        Some(_) => app.explain(),
                        None => app.say(text!(
                            "there is nothing to fix on this line",
                            "no hay nada para corregir en esta línea"
                        )),
                    };
                }
                let items = fixes
                    .iter()
                    .map(|fix| Item::new(fix.title.get(app.lang), ""))
                    .collect();
                let picker = Picker::new(app.lang.pick("Quick fix", "Corrección rápida"), items)
                    .beside(app.places.cursor);
                app.open_overlay(picker, move |app, response| {
                    if let Response::Chose(index) = response {
                        app.edit(|document| _ = document.apply_edits(&fixes[index].edits));
                    }
                });
                app.overlays
                    .last_mut()
                    .into_iter()
                    .for_each(|menu| menu.gives_way = true);
            },
        );
    }
}
