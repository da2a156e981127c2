//! The state of the IDE, and what each input does to it. It never touches the terminal, so tests can drive it.

mod asking;
mod completing;
mod debugging;
mod dispatch;
mod draw;
mod files;
mod forecast;
mod intelligence;
mod keys;
mod menus;
mod mouse;
mod overlay;
mod preview;
mod problems;
mod running;
mod saving;
mod tab;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossterm::event::Event;

use self::asking::Asking;
use self::debugging::Debugging;
use self::draw::Places;
use self::mouse::Clicks;
use self::overlay::Overlay;
use self::running::{OpenPane, Purpose};
use self::tab::{Dated, Tab};
use super::command::Mode;
use super::input::InputQueue;
use super::job::Job;
use super::memory::Memory;
use super::settings::{ConfigFolder, Settings};
use super::theme::{ColorDepth, Role, Theme};
use super::view::completion::CompletionMenu;
use super::view::find::FindBar;
use super::view::tour::Tour;
use super::view::welcome::Welcome;
use super::{Look, Options, Waker, panics};
use crate::analysis::SignatureHelp;
use crate::editor::{Document, DocumentId, Recovery, Search};
use crate::judge::LineCount;
use crate::platform::{self, Clipboard};
use crate::text;
use crate::text::{FileId, Lang, SourceFile, Text};

/// What the IDE takes from the system that it runs on.
pub struct Environment {
    /// The folder that typed paths start from.
    pub folder: PathBuf,
    pub config_dir: Option<PathBuf>,
    pub state_dir: Option<PathBuf>,
    pub locale: Lang,
    pub depth: ColorDepth,
    /// Whether `NO_COLOR` is set.
    pub no_color: bool,
    pub clipboard: Clipboard,
    /// How long keys wait for the answer to a command. After that they act, and the command is dropped.
    pub patience: Duration,
}

pub struct App {
    options: Options,
    environment: Environment,
    config: ConfigFolder,
    settings: Settings,
    theme: Theme,
    lang: Lang,
    memory: Memory,
    recovery: Option<Recovery>,
    waker: Waker,

    tabs: Vec<Tab>,
    active: usize,
    with: Vec<Arc<SourceFile>>,
    /// The places that jumps have left, the latest last.
    jumps: Vec<(DocumentId, Dated<usize>)>,
    last_search: Search,

    input: InputQueue,
    asking: Asking,
    clicks: Clicks,
    places: Places,
    /// Bytes for the terminal itself.
    terminal_requests: Vec<u8>,
    has_quit: bool,
    fault: Option<Text>,

    /// Shown in the status line until the next key.
    message: Option<(Text, Role)>,
    /// Only the last is shown.
    overlays: Vec<Overlay>,
    welcome: Option<(Welcome, Vec<menus::Start>)>,
    find: Option<FindBar>,
    completion: Option<CompletionMenu>,
    signature: Option<SignatureHelp>,
    pane: Option<OpenPane>,
    counting: Option<Dated<Job<Vec<LineCount>>>>,
    debugging: Option<Debugging>,
    tour: Option<(DocumentId, Tour)>,
}

impl App {
    /// Fails if a file that was asked for cannot be read.
    pub fn new(options: Options, environment: Environment, waker: Waker) -> Result<App, Text> {
        let read = |(nth, path): (usize, &PathBuf)| {
            let file = platform::read_source(path).map_err(|error| error.message())?;
            Ok(SourceFile::new(
                FileId::with(nth),
                path.display().to_string(),
                file.text,
            ))
        };
        let mut app = App {
            config: ConfigFolder(environment.config_dir.clone()),
            settings: Settings::default(),
            theme: Theme::default(),
            lang: environment.locale,
            memory: Memory::in_folder(environment.state_dir.as_deref()),
            recovery: environment
                .state_dir
                .as_ref()
                .map(|folder| Recovery::new(folder.join("recovery"))),
            tabs: Vec::new(),
            active: 0,
            with: options
                .with
                .iter()
                .enumerate()
                .map(read)
                .collect::<Result<_, Text>>()?,
            jumps: Vec::new(),
            last_search: Search::default(),
            input: InputQueue::default(),
            asking: Asking::new(&waker),
            clicks: Clicks::default(),
            places: Places::default(),
            terminal_requests: Vec::new(),
            has_quit: false,
            fault: None,
            message: None,
            overlays: Vec::new(),
            welcome: None,
            find: None,
            completion: None,
            signature: None,
            pane: None,
            counting: None,
            debugging: None,
            tour: None,
            waker,
            options,
            environment,
        };
        app.start()?;
        Ok(app)
    }

    fn start(&mut self) -> Result<(), Text> {
        for path in self.options.files.clone() {
            if self.options.debug {
                // There is nothing to debug in a new file.
                platform::read_bytes(&path).map_err(|error| error.message())?;
            }
            self.open_file(&path).map_err(|error| error.message())?;
        }
        self.activate(0);
        self.load_settings();
        let named: Vec<_> = self
            .options
            .files
            .iter()
            .map(|path| platform::resolve_links(path))
            .collect();
        self.offer_recovery(|abandoned| {
            abandoned.path().is_none_or(|path| {
                named.is_empty() || named.contains(&platform::resolve_links(path))
            })
        });
        if self.options.debug && self.overlays.is_empty() {
            self.launch(Purpose::Debug, self.options.entry.clone());
        }
        Ok(())
    }

    /// Takes events that were read together. [`App::update`] acts on them.
    pub fn receive(&mut self, events: impl IntoIterator<Item = Event>, at: Instant) {
        events
            .into_iter()
            .for_each(|event| self.input.push(event, at));
    }

    /// Takes the workers' news, then acts on the input that need not wait for them.
    pub fn update(&mut self) {
        self.guarded(|app| {
            app.take_answers();
            app.poll_pane();
            app.poll_counts();
            app.poll_debugger();
        });
        while !self.input.is_empty() && !self.has_quit && self.may_take_input() {
            self.guarded(App::take_input);
        }
        let Some(recovery) = &mut self.recovery else {
            return;
        };
        if !self.has_quit {
            self.tabs
                .iter()
                .for_each(|tab| recovery.track(&tab.document));
        }
        if let Some(reason) = recovery.take_error().map(|error| error.reason()) {
            self.complain(text!(
                "cannot keep a recovery copy, so save often: {reason}",
                "no se puede mantener una copia de recuperación, así que guardá seguido: {reason}",
                reason
            ));
        }
    }

    fn guarded(&mut self, work: impl FnOnce(&mut App)) {
        if let Err(fault) = panics::contain(|| work(self)) {
            self.report_fault(fault);
        }
    }

    fn report_fault(&mut self, fault: Text) {
        self.fault = Some(fault.clone());
        self.complain(fault);
    }

    /// The latest panic that was survived.
    pub fn fault(&self) -> Option<&Text> {
        self.fault.as_ref()
    }

    /// Whether some input is waiting for the answer to a command.
    pub fn has_input(&self) -> bool {
        !self.input.is_empty()
    }

    /// Whether input, or a worker, is still to be heard from.
    pub fn is_busy(&self) -> bool {
        let is_debugger_busy = self
            .debugging
            .as_ref()
            .is_some_and(|debugging| debugging.view.is_busy());
        self.has_input() || self.asking.is_busy() || self.is_running() || is_debugger_busy
    }

    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    pub fn wants_mouse(&self) -> bool {
        self.settings.mouse
    }

    pub fn take_terminal_requests(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.terminal_requests)
    }

    pub fn document(&self) -> Option<&Document> {
        self.tab().map(|tab| &tab.document)
    }

    fn mode(&self) -> Mode {
        if self.debugging.is_some() {
            Mode::Debugging
        } else {
            Mode::Editing
        }
    }

    pub(super) fn look(&self) -> Look<'_> {
        Look {
            theme: &self.theme,
            lang: self.lang,
        }
    }

    fn say(&mut self, message: Text) {
        self.message = Some((message, Role::Accent));
    }

    fn complain(&mut self, message: Text) {
        self.message = Some((message, Role::Error));
    }
}

impl Drop for App {
    fn drop(&mut self) {
        for tab in &self.tabs {
            self.memory.remember(&tab.document, &tab.calls);
        }
    }
}
