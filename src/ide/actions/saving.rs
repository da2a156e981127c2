//! Saving, closing and quitting: every question that stands between the user and a lost text.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{files, preferences};
use crate::editor::{DocumentId, Language, Overwrite, SaveError};
use crate::ide::App;
use crate::ide::components::debugger::Debugger;
use crate::ide::components::popups::{Answer, Dialog, Prompt};
use crate::ide::tab::Tab;
use crate::ide::theme::Role;
use crate::text;
use crate::text::Lang;

/// The step that waits for a save, such as quitting. Several answers to a question may lead to it.
type Continuation = Rc<dyn Fn(&mut App)>;

/// One attempt to save the active file.
struct Attempt {
    new_path: Option<PathBuf>,
    overwrite: Overwrite,
    /// This runs once the file is saved, and only then.
    on_saved: Continuation,
}

pub fn save(app: &mut App) {
    save_then(app, Rc::new(|_| {}));
}

pub fn save_as(app: &mut App) {
    ask_for_name(app, Rc::new(|_| {}));
}

fn save_then(app: &mut App, on_saved: Continuation) {
    try_saving(
        app,
        Attempt {
            new_path: None,
            overwrite: Overwrite::Ask,
            on_saved,
        },
    );
}

fn ask_for_name(app: &mut App, on_saved: Continuation) {
    let Some(tab) = app.workspace.tabs.active() else {
        return;
    };
    let offered = match tab.storage.path() {
        Some(path) => app.workspace.shorten(path),
        None => tab.title.clone().unwrap_or_default(),
    };
    let folder = app.workspace.environment.folder.display();
    let note = text!(
        "a name such as `sort.dd`, in {folder}",
        "un nombre como `orden.dd`, en {folder}"
    );
    let prompt = Prompt::new(text!("Save as", "Guardar como"), &offered, |app, typed| {
        if typed.is_empty() {
            ask_for_name(app, on_saved);
            return;
        }
        let path = app.workspace.typed_path(&typed);
        if app.workspace.files().exists(&path) || has_known_extension(&typed) {
            save_to(app, path, on_saved);
        } else if path.extension().is_none() {
            save_to(app, path.with_extension("dd"), on_saved);
        } else {
            offer_extension(app, path, on_saved);
        }
    });
    app.push(prompt.with_note(note));
}

fn has_known_extension(name: &str) -> bool {
    Language::recognise(name).is_some() || Language::of_file(name) == Language::Plain
}

/// In a name such as `ej1.2`, what follows the dot is seldom meant as an extension.
fn offer_extension(app: &mut App, typed: PathBuf, on_saved: Continuation) {
    let name = app.workspace.shorten(&typed);
    let extended = typed.with_added_extension("dd");
    let answers = [(extended, format!("{name}.dd")), (typed, name.clone())].map(|(path, name)| {
        let on_saved = Rc::clone(&on_saved);
        let label = text!("Save as `{name}`", "Guardar como `{name}`");
        Answer::new(label, |app| save_to(app, path, on_saved))
    });
    let question = text!(
        "`{name}` does not end in `.dd`, which is how tools know a program.",
        "`{name}` no termina en `.dd`, que es como las herramientas reconocen un programa."
    );
    let title = text!("Save as", "Guardar como");
    app.push(Dialog::new(title, question, answers.into()));
}

fn save_to(app: &mut App, path: PathBuf, on_saved: Continuation) {
    let attempt = Attempt {
        new_path: Some(path),
        overwrite: Overwrite::Ask,
        on_saved,
    };
    try_saving(app, attempt);
}

fn try_saving(app: &mut App, attempt: Attempt) {
    let files = app.workspace.environment.host.files();
    let Some(Tab {
        document, storage, ..
    }) = app.workspace.tabs.active_mut()
    else {
        return;
    };
    let result = match &attempt.new_path {
        Some(path) => storage.save_as(files, document, path, attempt.overwrite),
        None => storage.save(files, document, attempt.overwrite),
    };
    match result {
        Ok(()) => {
            after_saving(app);
            (attempt.on_saved)(app);
        }
        Err(error) => ask_about_failure(app, &error, attempt),
    }
}

fn after_saving(app: &mut App) {
    let Some(tab) = app.workspace.tabs.active() else {
        return;
    };
    let name = tab.name(app.lang());
    let is_configuration = tab
        .storage
        .path()
        .is_some_and(|path| app.workspace.preferences.folder.contains(path));
    app.analyzer.note_saved(tab);
    app.workspace.remember_active_tab();
    app.workspace
        .announce(text!("saved `{name}`", "se guardó `{name}`"), Role::Success);
    if is_configuration {
        preferences::load(app);
    }
}

fn ask_about_failure(app: &mut App, error: &SaveError, attempt: Attempt) {
    let lang = app.lang();
    let elsewhere = Answer::new(
        text!("Save under another name…", "Guardar con otro nombre…"),
        save_as,
    )
    .on_letter(lang.pick('a', 'g'));
    let confirmed = |attempt| Attempt {
        overwrite: Overwrite::Confirmed,
        ..attempt
    };
    let answers = match error {
        SaveError::Unnamed => {
            ask_for_name(app, attempt.on_saved);
            return;
        }
        SaveError::File(_) => vec![Answer::cancel(), elsewhere],
        SaveError::Exists(_) => {
            let overwrite = overwrite_answer(lang, move |app| try_saving(app, confirmed(attempt)));
            vec![Answer::cancel(), elsewhere, overwrite]
        }
        // This question is unexpected, so no letter that the user goes on typing may lose text.
        SaveError::ChangedOutside(_) => {
            let overwrite = text!("Overwrite it with my text", "Sobrescribirlo con mi texto");
            let take_theirs = text!(
                "Reload it (undo brings my text back)",
                "Recargarlo (deshacer trae mi texto de vuelta)"
            );
            vec![
                Answer::cancel(),
                elsewhere,
                Answer::new(overwrite, move |app| try_saving(app, confirmed(attempt))),
                Answer::new(take_theirs, reload),
            ]
        }
        SaveError::Unencodable { .. } => {
            let as_utf8 = Answer::new(text!("Save as UTF-8", "Guardar como UTF-8"), |app| {
                if let Some(tab) = app.workspace.tabs.active_mut() {
                    tab.storage.switch_to_utf8();
                }
                try_saving(app, attempt);
            });
            vec![as_utf8.on_letter('u'), Answer::cancel()]
        }
    };
    app.push(Dialog::new(
        text!("Not saved", "No se guardó"),
        error.message(),
        answers,
    ));
}

fn overwrite_answer(lang: Lang, action: impl FnOnce(&mut App) + 'static) -> Answer {
    Answer::new(text!("Overwrite it", "Sobrescribirlo"), action).on_letter(lang.pick('o', 's'))
}

fn reload(app: &mut App) {
    app.close::<Debugger>();
    let files = app.workspace.environment.host.files();
    if let Some(tab) = app.workspace.tabs.active_mut()
        && let Err(error) = tab.storage.reload(files, &mut tab.document)
    {
        app.workspace.complain(error.message());
    }
}

/// Runs `then` once the changes of the active file are saved, or given up.
fn settle_changes(app: &mut App, then: impl Fn(&mut App) + Clone + 'static) {
    let Some(tab) = app.workspace.tabs.active().filter(|tab| tab.is_modified()) else {
        then(app);
        return;
    };
    let lang = app.lang();
    let name = tab.name(lang);
    let on_saved = Rc::new(then.clone());
    let answers = vec![
        Answer::new(text!("Save", "Guardar"), |app| save_then(app, on_saved))
            .on_letter(lang.pick('s', 'g')),
        Answer::new(text!("Discard the changes", "Descartar los cambios"), then).on_letter('d'),
        Answer::cancel(),
    ];
    let question = text!(
        "`{name}` has unsaved changes. Save them?",
        "`{name}` tiene cambios sin guardar. ¿Los guardás?"
    );
    app.push(Dialog::new(
        text!("Unsaved changes", "Cambios sin guardar"),
        question,
        answers,
    ));
}

pub fn close(app: &mut App) {
    settle_changes(app, files::discard_active);
}

pub fn quit(app: &mut App) {
    quit_after_asking(app, Vec::new());
}

/// Asks about each modified file but those `answered`. No text is given up before the last answer.
fn quit_after_asking(app: &mut App, mut answered: Vec<DocumentId>) {
    let tabs = &app.workspace.tabs;
    if let Some(index) =
        tabs.position(|tab| tab.is_modified() && !answered.contains(&tab.document.id()))
    {
        answered.push(tabs.all()[index].document.id());
        files::switch_to(app, index);
        settle_changes(app, move |app| quit_after_asking(app, answered.clone()));
        return;
    }
    if let Some(recovery) = &mut app.workspace.recovery {
        for tab in tabs.all() {
            recovery.forget(tab.document.id());
        }
    }
    app.has_quit = true;
}

/// Saves something that is not a source file, such as a table of costs.
pub fn export(app: &mut App, offered_name: &str, content: String) {
    let title = text!("Export to", "Exportar a");
    app.push(Prompt::new(
        title.clone(),
        offered_name,
        move |app, typed| {
            let path = app.workspace.typed_path(&typed);
            if !app.workspace.files().is_file(&path) {
                write_export(app, &path, &content);
                return;
            }
            let question = SaveError::Exists(path.clone()).message();
            let overwrite =
                overwrite_answer(app.lang(), move |app| write_export(app, &path, &content));
            app.push(Dialog::new(
                title,
                question,
                vec![Answer::cancel(), overwrite],
            ));
        },
    ));
}

fn write_export(app: &mut App, path: &Path, content: &str) {
    let name = app.workspace.shorten(path);
    match app.workspace.files().save(path, content.as_bytes()) {
        Ok(()) => app
            .workspace
            .say(text!("saved `{name}`", "se guardó `{name}`")),
        Err(error) => app.workspace.complain(error.message()),
    }
}
