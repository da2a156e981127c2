//! Going through the diagnostics, and understanding and mending them.

use super::navigation::pick_place;
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Fix};
use crate::editor::{Direction, editing};
use crate::ide::App;
use crate::ide::components::debugger::Debugger;
use crate::ide::components::popups::{Item, Pager, Picker};
use crate::ide::paint::report;
use crate::ide::tab::Tab;
use crate::ide::theme::Role;
use crate::text;
use crate::text::{Position, Text};

fn no_problems() -> Text {
    text!(
        "this file has no problems",
        "este archivo no tiene problemas"
    )
}

/// Runs `then` once the diagnostics are those of the present text.
fn after_check(app: &mut App, then: impl FnOnce(&mut App) + Send + 'static) {
    app.ask(|_, _| (), |app, ()| then(app));
}

pub fn go_to_next(app: &mut App, direction: Direction) {
    after_check(app, move |app| {
        match app
            .workspace
            .tabs
            .active()
            .and_then(|tab| next_offset(tab, direction))
        {
            Some(offset) => app.workspace.go_to(offset),
            None => app.workspace.say(no_problems()),
        }
    });
}

/// The search wraps around the ends of the text.
fn next_offset(tab: &Tab, direction: Direction) -> Option<usize> {
    let cursor = tab.document.cursor();
    let starts: Vec<usize> = tab
        .diagnostics
        .all()
        .iter()
        .map(|problem| problem.span.start as usize)
        .collect();
    let next = match direction {
        Direction::Forward => starts
            .iter()
            .find(|&&start| start > cursor)
            .or(starts.first()),
        Direction::Backward => starts
            .iter()
            .rfind(|&&start| start < cursor)
            .or(starts.last()),
    };
    next.copied()
}

pub fn list(app: &mut App) {
    after_check(app, |app| {
        let lang = app.lang();
        let Some(tab) = app.workspace.tabs.active() else {
            return;
        };
        let mut places = Vec::new();
        for problem in tab.diagnostics.all() {
            let offset = problem.span.start as usize;
            let Position { line, column } = tab.document.text().position(offset);
            let label = format!("{}:{}  {}", line + 1, column + 1, problem.message.get(lang));
            let item = Item::new(label, "")
                .marked(
                    report::sign(problem.severity),
                    Role::of_severity(problem.severity),
                )
                .with_synonyms(problem.code.name());
            places.push((item, offset));
        }
        pick_place(
            app,
            lang.pick("Problems", "Problemas"),
            places,
            no_problems(),
        );
    });
}

pub fn explain(app: &mut App) {
    let question = |analysis: &Analysis, _| analysis.sources().clone();
    app.ask(question, |app, sources| {
        let Some(problem) = problem_to_explain(app) else {
            app.workspace.say(no_problems());
            return;
        };
        let look = app.workspace.look();
        let mut lines = report::diagnostic(&problem, &sources, look);
        lines.extend(report::explained(&problem, look));
        app.push(Pager::new(problem.code.name(), lines));
    });
}

/// The error that stopped the debugger, else the problem at the cursor, else the worst anywhere.
fn problem_to_explain(app: &App) -> Option<Diagnostic> {
    if let Some(error) = app.stack.get::<Debugger>().and_then(Debugger::error) {
        return Some(error.clone());
    }
    let tab = app.workspace.tabs.active()?;
    let worst = tab
        .diagnostics
        .all()
        .iter()
        .min_by_key(|problem| problem.severity);
    tab.problem_at_cursor()
        .or(tab.run_error())
        .or(worst)
        .cloned()
}

/// Offers the fixes for the cursor's line. A problem that has none is explained instead.
pub fn pick_fix(app: &mut App) {
    app.ask(Analysis::fixes, |app, mut fixes| {
        let Some(tab) = app.workspace.tabs.active() else {
            return;
        };
        let problem = tab.problem_at_cursor();
        // The analysis does not know the error that stopped a run.
        if let Some(problem) = problem
            && fixes.is_empty()
        {
            fixes.clone_from(&problem.fixes);
        }
        if !fixes.is_empty() {
            let lang = app.lang();
            let choices = fixes
                .into_iter()
                .map(|fix| (Item::new(fix.title.get(lang), ""), fix));
            let picker = Picker::new(
                lang.pick("Quick fix", "Corrección rápida"),
                choices.collect(),
                apply_fix,
            );
            let picker = picker.beside(tab.cursor_cell());
            app.push(picker);
        } else if problem.is_some() {
            explain(app);
        } else {
            app.workspace.say(text!(
                "there is nothing to fix on this line",
                "no hay nada para corregir en esta línea"
            ));
        }
    });
}

fn apply_fix(app: &mut App, fix: Fix) {
    app.workspace
        .edit(|document| editing::apply_edits(document, &fix.edits));
}
