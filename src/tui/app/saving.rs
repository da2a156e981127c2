//! Saving, closing and quitting: every question that stands between the user and a lost text.

use std::path::{Path, PathBuf};

use super::App;
use super::overlay::{Action, Answer};
use super::tab::Tab;
use crate::editor::{Abandoned, DocumentId, Overwrite, SaveError};
use crate::text::{Encoding, Text};
use crate::tui::theme::Role;
use crate::tui::widget::Prompt;
use crate::{platform, text};

/// One attempt to save the active file.
struct Saving {
    /// A new name for it.
    target: Option<PathBuf>,
    overwrite: Overwrite,
    /// What to do once it is saved, and only then.
    then: Action,
}

impl App {
    pub(super) fn save(&mut self, then: impl FnOnce(&mut App) + 'static) {
        self.attempt(Saving {
            target: None,
            overwrite: Overwrite::Ask,
            then: Box::new(then),
        });
    }

    pub(super) fn save_as(&mut self, then: Action) {
        let Some(tab) = self.tab() else { return };
        let offered = tab
            .document
            .path()
            .map(|path| self.shorten(path))
            .or_else(|| tab.title.clone())
            .unwrap_or_default();
        let folder = self.environment.folder.display();
        let prompt = Prompt::new(self.lang.pick("Save as", "Guardar como"), &offered).with_note(
            text!(
                "a name such as `sort.dd`, in {folder}",
                "un nombre como `orden.dd`, en {folder}"
            )
            .get(self.lang),
        );
        self.prompt(prompt, |app, typed| {
            if typed.is_empty() {
                return app.save_as(then);
            }
            let mut target = app.typed_path(&typed);
            if target.extension().is_none() && !target.exists() {
                target.set_extension("dd");
            }
            app.attempt(Saving {
                target: Some(target),
                overwrite: Overwrite::Ask,
                then,
            });
        });
    }

    fn attempt(&mut self, saving: Saving) {
        let Some(Tab { document, .. }) = self.tab_mut() else {
            return;
        };
        let outcome = match &saving.target {
            Some(path) => document.save_as(path, saving.overwrite),
            None => document.save(saving.overwrite),
        };
        match outcome {
            Ok(()) => {
                self.saved();
                (saving.then)(self);
            }
            Err(error) => self.resolve(&error, saving),
        }
    }

    fn saved(&mut self) {
        let Some(tab) = self.tab() else { return };
        let name = tab.name(self.lang);
        let path = tab
            .document
            .path()
            .map(platform::resolve_links)
            .unwrap_or_default();
        self.message = Some((text!("saved `{name}`", "se guardó `{name}`"), Role::Success));
        self.remember_tab();
        self.reread_with_file();
        if self
            .config
            .0
            .as_deref()
            .is_some_and(|folder| path.starts_with(platform::resolve_links(folder)))
        {
            self.load_settings();
        }
    }

    /// Asks what to do about a save that did not happen.
    fn resolve(&mut self, error: &SaveError, saving: Saving) {
        let overwrite = |saving| {
            |app: &mut App| {
                app.attempt(Saving {
                    overwrite: Overwrite::Confirmed,
                    ..saving
                })
            }
        };
        let cancel = Answer::new(text!("Cancel", "Cancelar"), 'c', |_| {});
        let elsewhere = Answer::new(
            text!("Save under another name…", "Guardar con otro nombre…"),
            self.lang.pick('a', 'g'),
            |app| {
                app.save_as(Box::new(|_| {}));
            },
        );
        let answers = match error {
            SaveError::Unnamed => return self.save_as(saving.then),
            SaveError::File(_) => vec![cancel, elsewhere],
            SaveError::Exists(_) => {
                vec![
                    cancel,
                    elsewhere,
                    Answer::new(
                        text!("Overwrite it", "Sobrescribirlo"),
                        self.lang.pick('o', 's'),
                        overwrite(saving),
                    ),
                ]
            }
            // This one comes unexpected, so no letter that the user goes on typing may lose a text.
            SaveError::ChangedOutside(_) => vec![
                cancel,
                elsewhere,
                Answer::new(
                    text!("Overwrite it with my text", "Sobrescribirlo con mi texto"),
                    None,
                    overwrite(saving),
                ),
                Answer::new(
                    text!(
                        "Reload it (undo brings my text back)",
                        "Recargarlo (deshacer trae mi texto de vuelta)"
                    ),
                    None,
                    App::reload,
                ),
            ],
            SaveError::Unencodable { .. } => {
                let as_utf8 =
                    Answer::new(text!("Save as UTF-8", "Guardar como UTF-8"), 'u', |app| {
                        app.edit(|document| document.set_encoding(Encoding::default()));
                        app.attempt(saving);
                    });
                vec![as_utf8, cancel]
            }
        };
        self.question(
            self.lang.pick("Not saved", "No se guardó"),
            &error.message(),
            answers,
        );
    }

    fn reload(&mut self) {
        self.stop_debugging();
        if let Some(Err(error)) = self.tab_mut().map(|tab| tab.document.reload()) {
            self.complain(error.message());
        }
    }

    /// Does `then` to the active file once its changes are saved, or given up.
    fn settle_changes(&mut self, then: impl FnOnce(&mut App) + Clone + 'static) {
        let Some(tab) = self.tab().filter(|tab| tab.document.is_modified()) else {
            return then(self);
        };
        let (name, after_saving) = (tab.name(self.lang), then.clone());
        let answers = vec![
            Answer::new(text!("Save", "Guardar"), self.lang.pick('s', 'g'), |app| {
                app.save(after_saving)
            }),
            Answer::new(
                text!("Discard the changes", "Descartar los cambios"),
                'd',
                then,
            ),
            Answer::new(text!("Cancel", "Cancelar"), 'c', |_| {}),
        ];
        let question = text!(
            "`{name}` has unsaved changes. Save them?",
            "`{name}` tiene cambios sin guardar. ¿Los guardás?"
        );
        self.question(
            self.lang.pick("Unsaved changes", "Cambios sin guardar"),
            &question,
            answers,
        );
    }

    pub(super) fn close(&mut self) {
        self.settle_changes(App::discard_tab);
    }

    /// Asks about each modified file but those `settled`. Nothing is given up until all have been answered for.
    pub(super) fn quit(&mut self, mut settled: Vec<DocumentId>) {
        let is_pending =
            |tab: &Tab| tab.document.is_modified() && !settled.contains(&tab.document.id());
        let Some(index) = self.tabs.iter().position(is_pending) else {
            if let Some(recovery) = &mut self.recovery {
                self.tabs
                    .iter()
                    .for_each(|tab| recovery.forget(tab.document.id()));
            }
            self.has_quit = true;
            return;
        };
        if index != self.active {
            self.activate(index);
        }
        settled.push(self.tabs[index].document.id());
        self.settle_changes(|app| app.quit(settled));
    }

    /// Saves something that is not a source file, such as a table of costs.
    pub(super) fn export(&mut self, content: String, offered: &str) {
        fn write(app: &mut App, path: &Path, content: &str) {
            let name = app.shorten(path);
            match platform::save_file(path, content.as_bytes()) {
                Ok(()) => app.say(text!("saved `{name}`", "se guardó `{name}`")),
                Err(error) => app.complain(error.message()),
            }
        }
        let title = self.lang.pick("Export to", "Exportar a");
        self.prompt(Prompt::new(title, offered), move |app, typed| {
            let path = app.typed_path(&typed);
            if !path.is_file() {
                return write(app, &path, &content);
            }
            let question = SaveError::Exists(path.clone()).message();
            let overwrite = Answer::new(
                text!("Overwrite it", "Sobrescribirlo"),
                app.lang.pick('o', 's'),
                move |app| {
                    write(app, &path, &content);
                },
            );
            app.question(
                title,
                &question,
                vec![
                    Answer::new(text!("Cancel", "Cancelar"), 'c', |_| {}),
                    overwrite,
                ],
            );
        });
    }

    /// Offers back the unsaved texts of IDEs that did not end well, those that `is_wanted` accepts.
    pub(super) fn offer_recovery(&mut self, is_wanted: impl Fn(&Abandoned) -> bool) {
        let found = self
            .recovery
            .iter()
            .flat_map(|recovery| recovery.abandoned())
            .filter(is_wanted);
        for abandoned in found.collect::<Vec<_>>().into_iter().rev() {
            let question = self.describe(&abandoned);
            let shared = std::rc::Rc::new(std::cell::Cell::new(Some(abandoned)));
            let to_discard = shared.clone();
            let answers = vec![
                Answer::new(text!("Recover it", "Recuperarlo"), None, move |app| {
                    shared.take().into_iter().for_each(|it| app.restore(it))
                }),
                Answer::new(text!("Not now", "Ahora no"), None, |_| {}),
                Answer::new(text!("Discard it", "Descartarlo"), None, move |_| {
                    to_discard.take().into_iter().for_each(Abandoned::discard)
                }),
            ];
            self.question(
                self.lang
                    .pick("Recover unsaved work", "Recuperar trabajo sin guardar"),
                &question,
                answers,
            );
        }
    }

    fn describe(&self, abandoned: &Abandoned) -> Text {
        let start: String = abandoned
            .text()
            .trim_start()
            .lines()
            .next()
            .unwrap_or_default()
            .chars()
            .take(50)
            .collect();
        match abandoned.path().map(|path| self.shorten(path)) {
            Some(name) => text!(
                "ddlang ended with unsaved changes to `{name}`. The file itself stays as it is until you save.",
                "ddlang se cerró con cambios sin guardar en `{name}`. El archivo queda como está hasta que guardes."
            ),
            None => text!(
                "ddlang ended with an unsaved text that had no name. It starts:\n`{start}`",
                "ddlang se cerró con un texto sin guardar que no tenía nombre. Empieza así:\n`{start}`"
            ),
        }
    }

    /// The recovered text takes the place of its file's, unless that has changes of its own.
    fn restore(&mut self, abandoned: Abandoned) {
        let Some(document) = self
            .recovery
            .as_mut()
            .map(|recovery| recovery.restore(abandoned))
        else {
            return;
        };
        let mut tab = Tab::new(document, None);
        let is_its_file = |other: &Tab| {
            !other.document.is_modified()
                && tab
                    .document
                    .path()
                    .is_some_and(|path| other.document.is_at(path))
        };
        if let Some(index) = self.tabs.iter().position(is_its_file) {
            self.activate(index);
            self.discard_tab();
        }
        let cursor = tab.document.cursor();
        tab.calls = self.memory.recall(&mut tab.document);
        tab.document.move_to(cursor, false);
        self.add_tab(tab);
        self.say(text!(
            "recovered; it is not saved yet",
            "recuperado; todavía no está guardado"
        ));
    }
}
