//! Opening files, switching between them, and letting go of them.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::recovery;
use crate::analysis::{self, Example};
use crate::editor::{Direction, DiskState, Document, Language, Storage};
use crate::ide::App;
use crate::ide::component::Layer;
use crate::ide::components::Welcome;
use crate::ide::components::popups::{Item, Picker};
use crate::ide::components::tour::Tour;
use crate::ide::tab::Tab;
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;
use crate::platform::{FileError, Files};
use crate::text;
use crate::text::Lang;

/// The file picker may be opened in a home folder, so it looks only so far.
const MAX_DEPTH: usize = 6;
const MAX_VISITED: usize = 20_000;
const SKIPPED_FOLDERS: [&str; 2] = ["node_modules", "target"];

pub fn switch_to(app: &mut App, index: usize) {
    if index != app.workspace.tabs.active_index() {
        app.close_layers(Layer::belongs_to_file);
        app.workspace.tabs.set_active(index);
    }
}

pub fn cycle(app: &mut App, direction: Direction) {
    let count = app.workspace.tabs.all().len().max(1);
    let step = match direction {
        Direction::Forward => 1,
        Direction::Backward => count - 1,
    };
    switch_to(app, (app.workspace.tabs.active_index() + step) % count);
}

pub fn add_tab(app: &mut App, mut tab: Tab) {
    tab.document.options = app.workspace.preferences.settings.editing;
    let index = app.workspace.tabs.add(tab);
    switch_to(app, index);
    app.close::<Welcome>();
}

/// Closes the active file, whatever its state.
pub fn discard_active(app: &mut App) {
    app.close_layers(Layer::belongs_to_file);
    let Some(tab) = app.workspace.tabs.remove_active() else {
        return;
    };
    let id = tab.document.id();
    app.workspace.memory.remember(&tab);
    if let Some(recovery) = &mut app.workspace.recovery {
        recovery.forget(id);
    }
    if app
        .stack
        .get::<Tour>()
        .is_some_and(|tour| tour.document == id)
    {
        app.close::<Tour>();
    }
    refresh_welcome(app);
}

/// Shows the welcome screen, with the present language, keys and recent files, if no file is open.
pub fn refresh_welcome(app: &mut App) {
    app.close::<Welcome>();
    if app.workspace.tabs.is_empty() {
        let welcome = Welcome::new(&app.workspace);
        app.push(welcome);
    }
}

pub fn new(app: &mut App) {
    add_tab(
        app,
        Tab::new(Document::new("", Language::default()), Storage::default()),
    );
}

/// Typing or pasting on the welcome screen starts a file.
pub fn new_if_none(app: &mut App) {
    if app.workspace.tabs.is_empty() {
        new(app);
    }
}

/// Opens a text that is built in, unless it is open already. Saving it asks for a name.
pub fn open_built_in(app: &mut App, title: &str, text: &str) {
    let is_same = |tab: &Tab| {
        tab.storage.path().is_none()
            && tab.title.as_deref() == Some(title)
            && tab.document.text() == text
    };
    match app.workspace.tabs.position(is_same) {
        Some(index) => switch_to(app, index),
        None => add_tab(
            app,
            Tab::titled(title, Document::new(text, Language::of_file(title))),
        ),
    }
}

pub fn open(app: &mut App, path: &Path) -> Result<(), FileError> {
    let files = app.workspace.files();
    if let Some(index) = app
        .workspace
        .tabs
        .position(|tab| tab.storage.is_at(files, path))
    {
        switch_to(app, index);
        return Ok(());
    }
    let (document, storage) = Storage::open(files, path)?;
    if !files.exists(path) {
        app.workspace.say(text!(
            "new file: saving will create it",
            "archivo nuevo: se crea al guardar"
        ));
    }
    let mut tab = Tab::new(document, storage);
    app.workspace.memory.recall(&mut tab);
    add_tab(app, tab);
    Ok(())
}

/// Opens a file that the user chose in the IDE, and offers whatever was left unsaved of it.
pub fn open_chosen(app: &mut App, path: &Path) {
    match open(app, path) {
        Ok(()) => recovery::offer_for_file(app, path),
        Err(error) => app.workspace.complain(error.message()),
    }
}

pub fn pick(app: &mut App) {
    let host = Arc::clone(&app.workspace.environment.host);
    let folder = app.workspace.environment.folder.clone();
    app.wait_for(move || programs_in(host.files(), folder), offer_paths);
}

fn offer_paths(app: &mut App, mut paths: Vec<PathBuf>) {
    let lang = app.lang();
    let workspace = &app.workspace;
    for recent in workspace.memory.recent_files() {
        if !paths.contains(&recent) {
            paths.push(recent);
        }
    }
    let tab_paths = workspace
        .tabs
        .all()
        .iter()
        .filter_map(|tab| tab.storage.path());
    let open_paths: Vec<_> = tab_paths
        .map(|path| workspace.files().resolve(path))
        .collect();
    let mut choices = Vec::new();
    for path in paths {
        let aside = if open_paths.contains(&path) {
            lang.pick("open", "abierto")
        } else {
            ""
        };
        choices.push((Item::new(workspace.shorten(&path), aside), path));
    }
    let title = lang.pick("Open a file", "Abrir un archivo");
    let picker = Picker::new(title, choices, |app, path| open_chosen(app, &path));
    let description = lang.pick("open or create this path", "abrir o crear esta ruta");
    app.push(picker.accepting_query(description, Workspace::typed_path));
}

/// The files under `root` that we can check, nearest first.
fn programs_in(files: &dyn Files, root: PathBuf) -> Vec<PathBuf> {
    let mut programs = Vec::new();
    let mut visited = 0;
    let mut folders = VecDeque::from([(root, 1)]);
    while let Some((folder, depth)) = folders.pop_front()
        && visited < MAX_VISITED
    {
        let mut entries = files.list(&folder);
        entries.sort_by(|one, other| one.path.cmp(&other.path));
        visited += entries.len();
        for entry in entries {
            let name = entry.path.file_name().unwrap_or_default().to_string_lossy();
            if name.starts_with('.') || SKIPPED_FOLDERS.contains(&name.as_ref()) {
                continue;
            }
            if entry.is_folder && depth < MAX_DEPTH {
                folders.push_back((entry.path, depth + 1));
            } else if !entry.is_folder && Language::recognise(&name).is_some() {
                programs.push(entry.path);
            }
        }
    }
    programs
}

fn example_file_name(example: &Example) -> &'static str {
    example.name.rsplit('/').next().unwrap_or_default()
}

pub fn example_item(example: &Example, lang: Lang) -> Item {
    Item::new(example.title.get(lang), example_file_name(example)).with_synonyms(example.name)
}

pub fn open_example(app: &mut App, example: &'static Example) {
    let source = example.source_in(app.lang());
    open_built_in(app, example_file_name(example), &source);
}

pub fn pick_example(app: &mut App) {
    let lang = app.lang();
    let choices = analysis::examples()
        .iter()
        .map(|example| (example_item(example, lang), example));
    app.push(Picker::new(
        lang.pick("Examples", "Ejemplos"),
        choices.collect(),
        open_example,
    ));
}

/// Takes what another program wrote to the active file, if that loses nothing.
pub fn notice_outside_changes(app: &mut App) {
    let files = app.workspace.environment.host.files();
    let Some(tab) = app
        .workspace
        .tabs
        .active_mut()
        .filter(|tab| !tab.document.read_only)
    else {
        return;
    };
    let notice = match tab.storage.disk_state(files) {
        DiskState::Unchanged => return,
        DiskState::Deleted => text!(
            "the file was deleted; saving will create it again",
            "borraron el archivo; al guardar se crea de nuevo"
        ),
        DiskState::Changed if tab.is_modified() => text!(
            "another program changed this file; saving will ask what to do",
            "otro programa modificó este archivo; al guardar vas a poder elegir qué hacer"
        ),
        DiskState::Changed => match tab.storage.reload(files, &mut tab.document) {
            Ok(()) => text!(
                "reloaded: another program changed this file",
                "se volvió a cargar: otro programa modificó este archivo"
            ),
            Err(error) => error.message(),
        },
    };
    app.workspace.announce(notice, Role::Warning);
}
