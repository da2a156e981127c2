//! The application: it routes input to the components, and has them draw.

use std::any::Any;
use std::time::Instant;

use ratatui::buffer::Buffer;
use ratatui::layout::Position;

use super::analyzer::Analyzer;
use super::command::Command;
use super::component::{Component, Context, Layer, Response};
use super::components::{Editor, FileBar, HintLine, PaneSelection, StatusLine, editor};
use super::frame::Frame;
use super::input::{Input, InputQueue, Key, KeyCode, Mouse, MouseAction};
use super::paint::Look;
use super::stack::Stack;
use super::theme::{CharacterSet, Role, Theme};
use super::workspace::Workspace;
use super::{Environment, Options, actions};
use crate::editor::Document;
use crate::platform::catch_panic;
use crate::text;
use crate::text::{Lang, Text};

pub struct App {
    pub(super) workspace: Workspace,
    pub(super) stack: Stack,
    pub(super) analyzer: Analyzer,
    pub(super) has_quit: bool,
    input: InputQueue,
}

/// The interface for an event loop.
impl App {
    /// Fails if a file that was asked for cannot be read.
    pub fn new(options: &Options, environment: Environment) -> Result<App, Text> {
        let mut app = App {
            analyzer: Analyzer::new(&environment, &options.with)?,
            workspace: Workspace::new(options, environment),
            stack: Stack::default(),
            has_quit: false,
            input: InputQueue::default(),
        };
        app.stack.push(Editor::default());
        app.stack.push(PaneSelection::default());
        app.stack.push(FileBar::default());
        app.stack.push(StatusLine::default());
        app.stack.push(HintLine::default());
        actions::start(&mut app, options)?;
        Ok(app)
    }

    /// Queues inputs that were read together, at time `at`. [`App::update`] acts on them.
    pub fn receive(&mut self, inputs: impl IntoIterator<Item = Input>, at: Instant) {
        for input in inputs {
            self.input.push(input, at);
        }
    }

    /// Takes the jobs' reports, then acts on the input that need not wait for them.
    pub fn update(&mut self) {
        self.guarded(App::poll_jobs);
        while self.has_input() && !self.has_quit && !self.analyzer.holds_input() {
            self.guarded(App::handle_next_input);
        }
        if !self.has_quit {
            self.workspace.keep_recovery_copies();
            self.guarded(actions::checking::refresh);
        }
    }

    /// Draws everything on a blank buffer, and gives the place of the terminal's cursor.
    pub fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        catch_panic(|| self.draw_stack(buffer)).unwrap_or_else(|panic| {
            // Whatever could not be drawn would fail again, so only the text stays.
            self.close_layers(|layer| layer == Layer::Popup || layer.belongs_to_file());
            self.workspace.report_failure(&panic.message());
            buffer.reset();
            self.draw_stack(buffer)
        })
    }

    /// The time to call [`App::update`] even if nothing has happened by then.
    pub fn deadline(&self) -> Option<Instant> {
        if self.has_input() {
            self.analyzer.deadline()
        } else {
            None
        }
    }

    /// Whether some input is waiting for the answer to a command.
    pub fn has_input(&self) -> bool {
        !self.input.is_empty()
    }

    /// Whether input or a job is still to be heard from.
    pub fn is_busy(&self) -> bool {
        self.has_input() || self.analyzer.is_busy() || self.stack.is_busy()
    }

    pub fn has_quit(&self) -> bool {
        self.has_quit
    }

    pub fn wants_mouse(&self) -> bool {
        self.workspace.preferences.settings.mouse
    }

    pub fn theme(&self) -> &Theme {
        &self.workspace.preferences.theme
    }

    /// The characters to draw with, if the settings name them.
    pub fn characters(&self) -> Option<CharacterSet> {
        self.workspace.preferences.settings.characters
    }

    pub fn lang(&self) -> Lang {
        self.workspace.preferences.lang
    }

    /// The document of the active file.
    pub fn document(&self) -> Option<&Document> {
        self.workspace.document()
    }

    /// The latest failure of ours that the IDE has survived.
    pub fn failure(&self) -> Option<&Text> {
        self.workspace.failure.as_ref()
    }
}

/// The interface for actions.
impl App {
    pub(super) fn push(&mut self, component: impl Component) {
        self.stack.push(component);
    }

    pub(super) fn close<C: Component>(&mut self) {
        self.stack.close_where(&mut self.workspace, |component| {
            (component as &dyn Any).is::<C>()
        });
    }

    pub(super) fn close_layers(&mut self, should_close: impl Fn(Layer) -> bool) {
        self.stack.close_where(&mut self.workspace, |component| {
            should_close(component.layer())
        });
    }

    pub(super) fn execute(&mut self, command: Command) {
        if !self.workspace.allows(command) {
            self.workspace
                .say(text!("open a file first", "primero abrí un archivo"));
        } else if !self.offer(|component, context| component.command(command, context)) {
            actions::run(self, command);
        }
    }

    pub(super) fn paste(&mut self, text: &str) {
        self.workspace.message = None;
        self.offer(|component, context| component.paste(text, context));
    }

    pub(super) fn point(&mut self, mouse: Mouse) {
        self.offer(|component, context| component.mouse(mouse, context));
    }

    /// Esc and a key that follows it at once look the same as Alt and that key. So a chord with
    /// Alt that means nothing is taken for those two keys.
    pub(super) fn press_as_escape_and_key(&mut self, chord: Key) {
        self.press(Key::plain(KeyCode::Esc));
        self.press(Key {
            alt: false,
            ..chord
        });
    }
}

impl App {
    fn guarded(&mut self, work: fn(&mut App)) {
        if let Err(panic) = catch_panic(|| work(self)) {
            self.workspace.report_failure(&panic.message());
        }
        self.workspace.tabs.catch_up();
    }

    fn poll_jobs(&mut self) {
        self.take_answers();
        self.offer(|component, context| {
            component.poll(context);
            Response::Ignored
        });
    }

    fn handle_next_input(&mut self) {
        if self.stack.focus() == Layer::Text
            && let Some(burst) = self.input.pop_burst()
        {
            self.workspace.message = None;
            editor::type_burst(self, &burst);
            return;
        }
        match self.input.pop() {
            Some(Input::Key(key)) => {
                self.workspace.message = None;
                self.press(key);
            }
            Some(Input::Mouse(mouse)) => {
                if mouse.action == MouseAction::Press {
                    self.workspace.message = None;
                }
                self.point(mouse);
            }
            Some(Input::Paste(text)) => self.paste(&text),
            Some(Input::FocusGained) => actions::files::notice_outside_changes(self),
            None => {}
        }
    }

    fn press(&mut self, key: Key) {
        if self.offer(|component, context| component.key(key, context)) {
            return;
        }
        if key.code == KeyCode::Esc {
            self.execute(Command::Palette);
        } else if let Some(command) = self.workspace.bound_command(key) {
            self.execute(command);
        } else if key.alt && matches!(key.code, KeyCode::Char(_)) {
            self.press_as_escape_and_key(key);
        }
    }

    /// Sends an event down the stack, then runs what was deferred. True if it was consumed.
    fn offer(&mut self, handle: impl Fn(&mut dyn Component, &mut Context) -> Response) -> bool {
        let mut deferred = Vec::new();
        let response = self.stack.offer(&mut self.workspace, &mut deferred, handle);
        for action in deferred {
            action(self);
        }
        response == Response::Consumed
    }

    fn draw_stack(&mut self, buffer: &mut Buffer) -> Option<Position> {
        let theme = self.theme().clone();
        let look = Look {
            theme: &theme,
            lang: self.lang(),
        };
        let screen = buffer.area;
        buffer.set_style(screen, look.style(Role::Text));
        let mut frame = Frame::new(buffer, look, !self.workspace.tabs.is_empty());
        self.stack.draw(&mut frame, &mut self.workspace);
        frame.cursor.filter(|&cell| screen.contains(cell))
    }
}
