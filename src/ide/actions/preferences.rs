//! Changing the theme, the language and the other settings.

use super::files;
use crate::ide::App;
use crate::ide::components::popups::{Item, Picker};
use crate::ide::theme::ColorDepth;
use crate::ide::workspace::Workspace;
use crate::text;

/// Reads the settings and the theme, or says what is wrong with them and takes the defaults.
pub fn load(app: &mut App) {
    let workspace = &mut app.workspace;
    if let Err(error) = workspace.preferences.load() {
        workspace.complain(text!(
            "{error}; using the defaults",
            "{error}; se usan los valores por defecto",
            error
        ));
    }
    for tab in workspace.tabs.all_mut() {
        tab.document.options = workspace.preferences.settings.editing;
    }
    files::refresh_welcome(app);
}

pub fn pick_theme(app: &mut App) {
    let lang = app.lang();
    let preferences = &app.workspace.preferences;
    let title = match preferences.depth() {
        ColorDepth::None => lang.pick("Theme (colour is off)", "Tema (el color está desactivado)"),
        ColorDepth::Ansi16 => lang.pick(
            "Theme (this terminal has only 16 colours)",
            "Tema (esta terminal tiene solo 16 colores)",
        ),
        ColorDepth::Ansi256 | ColorDepth::TrueColor => lang.pick("Theme", "Tema"),
    };
    let names = preferences.folder.theme_names();
    let current = names
        .iter()
        .position(|name| *name == preferences.settings.theme);
    let choices = names.into_iter().map(|name| (Item::new(&name, ""), name));
    let picker = Picker::new(title, choices.collect(), keep_theme);
    app.push(
        picker
            .starting_at(current.unwrap_or(0))
            .with_preview(preview_theme),
    );
}

fn preview_theme(workspace: &mut Workspace, highlighted: Option<&String>) {
    let name = highlighted
        .unwrap_or(&workspace.preferences.settings.theme)
        .clone();
    if let Err(error) = workspace.preferences.use_theme(&name) {
        workspace.complain(error);
    }
}

fn keep_theme(app: &mut App, name: String) {
    let workspace = &mut app.workspace;
    // Closing the picker went back to the old theme, and may have complained of it.
    workspace.message = None;
    match workspace.preferences.use_theme(&name) {
        Ok(()) => {
            store(workspace, "theme", &name);
            workspace.preferences.settings.theme = name;
        }
        Err(error) => workspace.complain(error),
    }
}

pub fn switch_language(app: &mut App) {
    app.workspace.preferences.switch_language();
    let name = app.lang().pick("en", "es");
    store(&mut app.workspace, "language", name);
    files::refresh_welcome(app);
}

pub fn toggle_inlay_hints(app: &mut App) {
    let workspace = &mut app.workspace;
    let shows_hints = !workspace.preferences.settings.inlay_hints;
    workspace.preferences.settings.inlay_hints = shows_hints;
    workspace.say(if shows_hints {
        text!(
            "inferred types are shown",
            "se muestran los tipos inferidos"
        )
    } else {
        text!(
            "inferred types are hidden",
            "se ocultan los tipos inferidos"
        )
    });
    store(workspace, "inlay-hints", shows_hints);
}

/// This choice is not stored: a student who tries it once should not find it on the next day.
pub fn toggle_strict(app: &mut App) {
    let workspace = &mut app.workspace;
    workspace.preferences.toggle_strict();
    workspace.say(if workspace.preferences.settings.strict {
        text!("strict checking is on", "el chequeo estricto está activado")
    } else {
        text!(
            "strict checking is off",
            "el chequeo estricto está desactivado"
        )
    });
}

pub fn edit_settings(app: &mut App) {
    let folder = &app.workspace.preferences.folder;
    let Some(path) = folder.settings_path() else {
        app.workspace.complain(text!(
            "this system has no folder for settings",
            "este sistema no tiene una carpeta de configuración"
        ));
        return;
    };
    let created = folder.create_settings();
    if let Err(error) = created.and_then(|()| files::open(app, &path)) {
        app.workspace.complain(error.message());
    }
}

fn store(workspace: &mut Workspace, name: &str, value: impl Into<toml_edit::Value>) {
    if let Err(reason) = workspace.preferences.folder.store(name, value.into()) {
        workspace.complain(text!(
            "the choice lasts only until you quit: {reason}",
            "la elección dura solo hasta que salgas: {reason}",
            reason
        ));
    }
}
