//! Offering back the unsaved texts of IDEs that did not end well.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::files;
use crate::editor::Abandoned;
use crate::ide::App;
use crate::ide::components::popups::{Answer, Dialog};
use crate::ide::tab::Tab;
use crate::ide::workspace::Workspace;
use crate::text;
use crate::text::Text;

/// A text with no name is recognised by this many of its first characters.
const PREVIEW_LENGTH: usize = 50;

pub fn offer_all(app: &mut App) {
    if offer(app, |_| true) == 0 {
        app.workspace.say(text!(
            "there is no unsaved work to recover",
            "no hay trabajo sin guardar para recuperar"
        ));
    }
}

pub fn offer_for_file(app: &mut App, path: &Path) {
    let resolved = app.workspace.files().resolve(path);
    offer(app, |file| file == Some(&resolved));
}

/// Whoever names files is not asked about others, but texts with no name are always offered.
pub fn offer_at_start(app: &mut App, named: &[PathBuf]) {
    let named: Vec<_> = named
        .iter()
        .map(|path| app.workspace.files().resolve(path))
        .collect();
    offer(app, |file| {
        named.is_empty() || file.is_none_or(|file| named.contains(file))
    });
}

/// Asks about each text whose resolved path `is_wanted`, and gives how many there are.
fn offer(app: &mut App, is_wanted: impl Fn(Option<&PathBuf>) -> bool) -> usize {
    let Some(recovery) = &app.workspace.recovery else {
        return 0;
    };
    let mut found = recovery.abandoned();
    found.retain(|abandoned| {
        let resolved = abandoned
            .path()
            .map(|path| app.workspace.files().resolve(path));
        is_wanted(resolved.as_ref())
    });
    let count = found.len();
    // The newest text is pushed last, and so is asked about first.
    for abandoned in found.into_iter().rev() {
        let dialog = dialog_for(abandoned, &app.workspace);
        app.push(dialog);
    }
    count
}

fn dialog_for(abandoned: Abandoned, workspace: &Workspace) -> Dialog {
    let question = describe(&abandoned, workspace);
    // Two answers need the text, though only one of them will run.
    let to_restore = Rc::new(Cell::new(Some(abandoned)));
    let to_discard = Rc::clone(&to_restore);
    let answers = vec![
        Answer::new(text!("Recover it", "Recuperarlo"), move |app| {
            if let Some(abandoned) = to_restore.take() {
                restore(app, abandoned);
            }
        }),
        Answer::new(text!("Not now", "Ahora no"), |_| {}),
        Answer::new(text!("Discard it", "Descartarlo"), move |app| {
            if let Some(abandoned) = to_discard.take() {
                abandoned.discard(app.workspace.files());
            }
        }),
    ];
    Dialog::new(
        text!("Recover unsaved work", "Recuperar trabajo sin guardar"),
        question,
        answers,
    )
}

fn describe(abandoned: &Abandoned, workspace: &Workspace) -> Text {
    if let Some(path) = abandoned.path() {
        let name = workspace.shorten(path);
        return text!(
            "ddlang ended with unsaved changes to `{name}`. \
             The file itself stays as it is until you save.",
            "ddlang se cerró con cambios sin guardar en `{name}`. \
             El archivo queda como está hasta que guardes."
        );
    }
    let first_line = abandoned
        .text()
        .trim_start()
        .lines()
        .next()
        .unwrap_or_default();
    let start: String = first_line.chars().take(PREVIEW_LENGTH).collect();
    text!(
        "ddlang ended with an unsaved text that had no name. It starts:\n`{start}`",
        "ddlang se cerró con un texto sin guardar que no tenía nombre. Empieza así:\n`{start}`"
    )
}

/// The recovered text takes the place of its file's tab, unless that has changes of its own.
fn restore(app: &mut App, abandoned: Abandoned) {
    let Some(recovery) = &mut app.workspace.recovery else {
        return;
    };
    let (document, storage) = recovery.restore(abandoned);
    if let Some(path) = storage.path() {
        let is_replaceable =
            |tab: &Tab| !tab.is_modified() && tab.storage.is_at(app.workspace.files(), path);
        if let Some(index) = app.workspace.tabs.position(is_replaceable) {
            files::switch_to(app, index);
            files::discard_active(app);
        }
    }
    let cursor = document.cursor();
    let mut tab = Tab::new(document, storage);
    app.workspace.memory.recall(&mut tab);
    tab.document.move_to(cursor);
    files::add_tab(app, tab);
    app.workspace.say(text!(
        "recovered; it is not saved yet",
        "recuperado; todavía no está guardado"
    ));
}
