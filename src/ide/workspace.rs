//! The state that every component shares.

use std::path::{Path, PathBuf};

use super::command::{Command, Mode};
use super::input::Key;
use super::memory::Memory;
use super::paint::Look;
use super::preferences::Preferences;
use super::tabs::Tabs;
use super::theme::Role;
use super::{Environment, Options};
use crate::editor::{Document, Recovery, Search};
use crate::platform::Files;
use crate::text;
use crate::text::Text;

#[derive(Clone)]
pub struct Message {
    pub text: Text,
    pub role: Role,
}

pub struct Workspace {
    pub environment: Environment,
    pub preferences: Preferences,
    pub tabs: Tabs,
    pub mode: Mode,
    /// The latest search, which outlives the find bar.
    pub search: Search,
    /// The status line shows this message until the next key.
    pub message: Option<Message>,
    pub failure: Option<Text>,
    pub memory: Memory,
    pub recovery: Option<Recovery>,
}

impl Workspace {
    pub fn new(options: &Options, environment: Environment) -> Workspace {
        let state_dir = environment.state_dir.as_deref();
        Workspace {
            preferences: Preferences::new(options, &environment),
            tabs: Tabs::default(),
            mode: Mode::Editing,
            search: Search::default(),
            message: None,
            failure: None,
            memory: Memory::new(&environment.host, state_dir),
            recovery: state_dir
                .map(|folder| Recovery::new(&environment.host, folder.join("recovery"))),
            environment,
        }
    }

    pub fn files(&self) -> &dyn Files {
        self.environment.host.files()
    }

    pub fn look(&self) -> Look<'_> {
        Look {
            theme: &self.preferences.theme,
            lang: self.preferences.lang,
        }
    }

    /// The document of the active file.
    pub fn document(&self) -> Option<&Document> {
        self.tabs.active().map(|tab| &tab.document)
    }

    pub fn bound_command(&self, key: Key) -> Option<Command> {
        self.preferences.settings.keymap.command(self.mode, key)
    }

    /// Whether `command` makes sense now.
    pub fn allows(&self, command: Command) -> bool {
        let lacks_file = command.needs_file() && self.tabs.is_empty();
        command.entry().modes.contains(&self.mode) && !lacks_file
    }

    /// Moves or selects in the text on screen, which while debugging may be the library's.
    pub fn navigate(&mut self, action: impl FnOnce(&mut Document)) {
        if let Some(tab) = self.tabs.shown_mut() {
            action(&mut tab.document);
            tab.viewport.reveal_cursor();
        }
    }

    pub fn go_to(&mut self, offset: usize) {
        self.navigate(|document| document.move_to(offset));
    }

    /// Changes the active text, or says why it cannot be changed.
    pub fn edit(&mut self, action: impl FnOnce(&mut Document)) {
        if self.mode == Mode::Debugging {
            self.say(text!(
                "the text cannot change while debugging; `Esc` goes back to editing",
                "el texto no se puede cambiar mientras depurás; `Esc` vuelve al editor"
            ));
        } else if self.document().is_some_and(|document| document.read_only) {
            self.say(text!(
                "the library can be read but not changed",
                "la biblioteca se puede leer pero no cambiar"
            ));
        } else {
            self.navigate(action);
        }
    }

    pub fn announce(&mut self, text: Text, role: Role) {
        self.message = Some(Message { text, role });
    }

    pub fn say(&mut self, text: Text) {
        self.announce(text, Role::Accent);
    }

    pub fn complain(&mut self, text: Text) {
        self.announce(text, Role::Error);
    }

    /// Tells of a failure of ours, once every unsaved text has a copy on disk.
    pub fn report_failure(&mut self, failure: &Text) {
        self.keep_recovery_copies();
        if let Some(recovery) = &self.recovery {
            recovery.flush();
        }
        self.failure = Some(failure.clone());
        self.complain(text!(
            "{failure}. Your text is safe",
            "{failure}. Tu texto está a salvo",
            failure
        ));
    }

    pub fn keep_recovery_copies(&mut self) {
        let Some(recovery) = &mut self.recovery else {
            return;
        };
        for tab in self.tabs.all() {
            recovery.track(&tab.document, &tab.storage);
        }
        if let Some(reason) = recovery.take_error() {
            self.complain(text!(
                "cannot keep a recovery copy, so save often: {reason}",
                "no se puede mantener una copia de recuperación, así que guardá seguido: {reason}",
                reason
            ));
        }
    }

    /// Stores the cursor, the breakpoints and the calls of the active file for another day.
    pub fn remember_active_tab(&self) {
        if let Some(tab) = self.tabs.active() {
            self.memory.remember(tab);
        }
    }

    /// A path as the user would write it from the working folder.
    pub fn shorten(&self, path: &Path) -> String {
        let relative = path.strip_prefix(&self.environment.folder).unwrap_or(path);
        relative.display().to_string()
    }

    /// A path typed at a prompt, with a leading `~` read as a shell would.
    pub fn typed_path(&self, typed: &str) -> PathBuf {
        match (Path::new(typed).strip_prefix("~"), &self.environment.home) {
            (Ok(rest), Some(home)) => home.join(rest),
            _ => self.environment.folder.join(typed),
        }
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        for tab in self.tabs.all() {
            self.memory.remember(tab);
        }
    }
}
