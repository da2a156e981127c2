//! Undo, the clipboard, finding, and the editing commands that take an argument.

use crate::editor::{Direction, Match, Motion, editing, lines, motion};
use crate::ide::App;
use crate::ide::components::FindBar;
use crate::ide::components::pane::Pane;
use crate::text;

pub fn undo(app: &mut App) {
    app.workspace.edit(|document| {
        document.undo();
    });
}

pub fn redo(app: &mut App) {
    app.workspace.edit(|document| {
        document.redo();
    });
}

pub fn copy(app: &mut App) {
    if let Some(tab) = app.workspace.tabs.shown() {
        app.workspace
            .environment
            .host
            .copy(&editing::copy(&tab.document));
    }
}

pub fn cut(app: &mut App) {
    copy(app);
    app.workspace.edit(editing::cut);
}

pub fn paste(app: &mut App) {
    let text = app.workspace.environment.host.paste();
    app.paste(&text);
}

pub fn delete(app: &mut App, motion: Motion) {
    app.workspace
        .edit(|document| editing::delete(document, motion));
}

pub fn move_lines(app: &mut App, direction: Direction) {
    app.workspace
        .edit(|document| lines::move_lines(document, direction));
}

pub fn select_line(app: &mut App) {
    app.workspace
        .navigate(|document| motion::select_line(document, document.cursor_line()));
}

/// The bar starts with the selected text, or else with the last search.
pub fn open_find_bar(app: &mut App, replaces: bool) {
    let mut search = app.workspace.search.clone();
    let Some(tab) = app.workspace.tabs.active_mut() else {
        return;
    };
    let selected = tab.document.text().slice(tab.document.selection().range());
    if !selected.is_empty() && !selected.contains(['\n', '\r']) {
        search.pattern = selected.into_owned();
    }
    let bar = FindBar::new(search, replaces, &mut tab.document);
    if let Some(pane) = app.stack.get_mut::<Pane>() {
        pane.blur();
    }
    app.push(bar);
}

/// Repeats the last search without opening the bar, if there was one.
pub fn find_again(app: &mut App, direction: Direction) {
    let search = app.workspace.search.clone();
    let pattern = &search.pattern;
    if pattern.is_empty() {
        open_find_bar(app, false);
        return;
    }
    let Some(tab) = app.workspace.tabs.active_mut() else {
        return;
    };
    let message = match search.find_next(&mut tab.document, direction) {
        Some(Match { index, count }) => {
            let nth = index + 1;
            text!(
                "`{pattern}`: {nth} of {count}",
                "`{pattern}`: {nth} de {count}"
            )
        }
        None => text!(
            "`{pattern}` is not in this file",
            "`{pattern}` no está en este archivo"
        ),
    };
    app.workspace.say(message);
}
