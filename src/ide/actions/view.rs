//! How the text is laid out: wrapping, folding, and two files side by side.

use super::files;
use crate::editor::{Document, folding};
use crate::ide::App;
use crate::ide::components::popups::{Item, Picker};
use crate::text;

/// The choice is for the file on screen, and is not stored.
pub fn toggle_wrap(app: &mut App) {
    let workspace = &mut app.workspace;
    let Some(tab) = workspace.tabs.shown_mut() else {
        return;
    };
    let wraps = !tab.wraps(workspace.preferences.settings.soft_wrap);
    tab.wrap_choice = Some(wraps);
    tab.viewport.reveal_cursor();
    workspace.say(if wraps {
        text!("long lines are wrapped", "las líneas largas se ajustan")
    } else {
        text!(
            "long lines are not wrapped",
            "las líneas largas no se ajustan"
        )
    });
}

pub fn toggle_fold(app: &mut App) {
    fold_with(app, folding::toggle);
}

pub fn toggle_all_folds(app: &mut App) {
    fold_with(app, folding::toggle_all);
}

fn fold_with(app: &mut App, toggle: fn(&mut Document) -> bool) {
    let mut has_block = false;
    app.workspace
        .navigate(|document| has_block = toggle(document));
    if !has_block {
        app.workspace.say(text!(
            "there is no routine or block of several lines here to fold",
            "acá no hay una rutina ni un bloque de varias líneas para plegar"
        ));
    }
}

pub fn toggle_side_by_side(app: &mut App) {
    let lang = app.lang();
    let tabs = &mut app.workspace.tabs;
    if tabs.beside().is_some() {
        tabs.close_beside();
        return;
    }
    let mut choices = Vec::new();
    for (index, tab) in tabs.all().iter().enumerate() {
        if index != tabs.active_index() {
            choices.push((Item::new(tab.name(lang), ""), index));
        }
    }
    match choices.as_slice() {
        [] => app.workspace.say(text!(
            "open another file first, to show it beside this one",
            "primero abrí otro archivo, para verlo al lado de este"
        )),
        [(_, only)] => show_beside(app, *only),
        _ => {
            let title = lang.pick("File to show beside", "Archivo para ver al lado");
            app.push(Picker::new(title, choices, show_beside));
        }
    }
}

/// The file takes the focus, which also gets it checked.
fn show_beside(app: &mut App, index: usize) {
    app.workspace.tabs.show_beside(index);
    files::switch_to(app, index);
}

pub fn go_to_other_side(app: &mut App) {
    match app.workspace.tabs.beside() {
        Some(beside) => files::switch_to(app, beside.index),
        None => app.workspace.say(text!(
            "only one file is on screen",
            "hay un solo archivo en pantalla"
        )),
    }
}
