//! Opening, switching between and closing files.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::App;
use super::tab::Tab;
use crate::editor::Language;
use crate::editor::{DiskState, Document};
use crate::platform::{self, FileError};
use crate::text;
use crate::tui::theme::Role;
use crate::tui::widget::{Item, Picker, Response};

/// The file picker may be opened in a home folder, so it looks only so far.
const MAX_DEPTH: usize = 6;
const MAX_VISITED: usize = 20_000;
const SKIPPED_FOLDERS: [&str; 2] = ["node_modules", "target"];

impl App {
    pub(super) fn tab(&self) -> Option<&Tab> {
        self.tabs.get(self.active)
    }

    pub(super) fn tab_mut(&mut self) -> Option<&mut Tab> {
        self.tabs.get_mut(self.active)
    }

    pub(super) fn activate(&mut self, index: usize) {
        self.stop_debugging();
        self.active = index.min(self.tabs.len().saturating_sub(1));
        (
            self.pane,
            self.counting,
            self.find,
            self.completion,
            self.signature,
        ) = (None, None, None, None, None);
    }

    pub(super) fn cycle_tabs(&mut self, forward: bool) {
        let count = self.tabs.len().max(1);
        self.activate((self.active + if forward { 1 } else { count - 1 }) % count);
    }

    pub(super) fn add_tab(&mut self, mut tab: Tab) {
        tab.document.options = self.settings.editing;
        self.tabs.push(tab);
        self.activate(self.tabs.len() - 1);
    }

    pub(super) fn new_file(&mut self) {
        self.add_tab(Tab::new(Document::new("", Language::default()), None));
    }

    /// Opens a text that is built in, unless it is open already. Saving it asks for a name.
    pub(super) fn open_text(&mut self, name: &str, text: &str) {
        let is_it = |tab: &Tab| {
            tab.document.path().is_none()
                && tab.title.as_deref() == Some(name)
                && *tab.document.text() == text
        };
        match self.tabs.iter().position(is_it) {
            Some(index) => self.activate(index),
            None => self.add_tab(Tab::new(
                Document::new(text, Language::of_file(name)),
                Some(name.to_owned()),
            )),
        }
    }

    pub(super) fn open_file(&mut self, path: &Path) -> Result<(), FileError> {
        if let Some(index) = self.tabs.iter().position(|tab| tab.document.is_at(path)) {
            self.activate(index);
            return Ok(());
        }
        let mut tab = Tab::new(Document::open(path)?, None);
        tab.calls = self.memory.recall(&mut tab.document);
        self.add_tab(tab);
        if !path.exists() {
            self.say(text!(
                "new file: saving will create it",
                "archivo nuevo: se crea al guardar"
            ));
        }
        Ok(())
    }

    /// Opens a file that the user chose in the IDE, and offers whatever was left unsaved of it.
    pub(super) fn open_chosen(&mut self, path: &Path) {
        match self.open_file(path) {
            Ok(()) => self.offer_recovery(|abandoned| {
                abandoned.path().is_some_and(|own| {
                    platform::resolve_links(own) == platform::resolve_links(path)
                })
            }),
            Err(error) => self.complain(error.message()),
        }
    }

    /// A path as the user would write it from the working folder.
    pub(super) fn shorten(&self, path: &Path) -> String {
        path.strip_prefix(&self.environment.folder)
            .unwrap_or(path)
            .display()
            .to_string()
    }

    pub(super) fn typed_path(&self, typed: &str) -> PathBuf {
        self.environment.folder.join(platform::expand_home(typed))
    }

    pub(super) fn pick_file(&mut self) {
        let folder = self.environment.folder.clone();
        self.wait_for(move || programs_in(&folder), App::offer_files);
    }

    fn offer_files(&mut self, mut paths: Vec<PathBuf>) {
        let lang = self.lang;
        let recent: Vec<_> = self
            .memory
            .recent_files()
            .filter(|path| !paths.contains(path))
            .collect();
        paths.extend(recent);
        let open: Vec<_> = self
            .tabs
            .iter()
            .filter_map(|tab| tab.document.path())
            .map(platform::resolve_links)
            .collect();
        let item = |path: &PathBuf| {
            Item::new(
                self.shorten(path),
                if open.contains(path) {
                    lang.pick("open", "abierto")
                } else {
                    ""
                },
            )
        };
        let picker = Picker::new(
            lang.pick("Open a file", "Abrir un archivo"),
            paths.iter().map(item).collect(),
        );
        let picker = picker
            .accepting_query(lang.pick("open or create this path", "abrir o crear esta ruta"));
        self.open_overlay(picker, move |app, response| match response {
            Response::Chose(index) => app.open_chosen(&paths[index]),
            Response::Entered(typed) => app.open_chosen(&app.typed_path(&typed)),
            _ => {}
        });
    }

    /// Closes the active file, whatever its state.
    pub(super) fn discard_tab(&mut self) {
        self.stop_debugging();
        if self.active < self.tabs.len() {
            let tab = self.tabs.remove(self.active);
            self.memory.remember(&tab.document, &tab.calls);
            self.recovery
                .iter_mut()
                .for_each(|recovery| recovery.forget(tab.document.id()));
            self.tour
                .take_if(|(document, _)| *document == tab.document.id());
        }
        self.activate(self.active);
        self.welcome = None;
    }

    pub(super) fn remember_tab(&self) {
        if let Some(tab) = self.tab() {
            self.memory.remember(&tab.document, &tab.calls);
        }
    }

    /// Takes what another program wrote to the active file, if that loses nothing.
    pub(super) fn notice_outside_changes(&mut self) {
        let Some(Tab { document, .. }) = self.tab_mut().filter(|tab| !tab.document.read_only)
        else {
            return;
        };
        let notice = match document.disk_state() {
            DiskState::Unchanged => return,
            DiskState::Deleted => text!(
                "the file was deleted; saving will create it again",
                "borraron el archivo; al guardar se crea de nuevo"
            ),
            DiskState::Changed if document.is_modified() => {
                text!(
                    "another program changed this file; saving will ask what to do",
                    "otro programa modificó este archivo; al guardar vas a poder elegir qué hacer"
                )
            }
            DiskState::Changed => match document.reload() {
                Ok(()) => text!(
                    "reloaded: another program changed this file",
                    "se volvió a cargar: otro programa modificó este archivo"
                ),
                Err(error) => error.message(),
            },
        };
        self.message = Some((notice, Role::Warning));
    }
}

/// The files under `folder` that we can check, nearest first.
fn programs_in(folder: &Path) -> Vec<PathBuf> {
    let is_wanted = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || SKIPPED_FOLDERS.contains(&name.as_ref()))
    };
    // The folder's own files come first, so that no large subfolder can crowd them out.
    let walk = |depths: (usize, usize)| {
        WalkDir::new(folder)
            .min_depth(depths.0)
            .max_depth(depths.1)
            .into_iter()
            .filter_entry(is_wanted)
    };
    let entries = walk((1, 1))
        .chain(walk((0, MAX_DEPTH)).take(MAX_VISITED))
        .flatten();
    let is_program = |entry: &walkdir::DirEntry| {
        !entry.file_type().is_dir()
            && crate::analysis::Language::recognise(&entry.file_name().to_string_lossy()).is_some()
    };
    let mut found: Vec<_> = entries
        .filter(is_program)
        .map(|entry| (entry.depth(), entry.into_path()))
        .collect();
    found.sort();
    found.dedup();
    found.into_iter().map(|(_, path)| path).collect()
}
