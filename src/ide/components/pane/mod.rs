//! The pane under the text. It shows one thing at a time: a run, the tests, a cost, a derivation.

mod cost;
mod derivation;
mod output;
mod table;
mod test_results;
mod trace;
mod trial_result;

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::text::Line;
use ratatui::widgets::Widget;

pub use self::cost::CostPlot;
pub use self::derivation::DerivationTree;
pub use self::output::RunOutput;
pub use self::table::TableView;
pub use self::test_results::TestResults;
pub use self::trace::TraceTable;
pub use self::trial_result::TrialResult;
use crate::diagnostic::Diagnostic;
use crate::editor::Version;
use crate::ide::App;
use crate::ide::actions::{export, running, saving};
use crate::ide::command::{Command, Hint};
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::{Frame, Notes};
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::paint::{self, Look};
use crate::ide::picture::{self, Picture};
use crate::ide::tab::Versioned;
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;
use crate::judge::trial::Report;
use crate::text::{FileId, Lang, Span, Text};

/// The columns and rows between a pane's edge and its content.
const PADDING: Margin = Margin::new(2, 1);
/// A pane is copied as if it were on a screen of this many rows.
const PICTURE_ROWS: u16 = 4_000;

/// The inside of a [`Pane`]. Its spans are those of the text that the pane was opened on.
pub trait Content {
    fn title(&self, lang: Lang) -> String;

    /// The rows wanted inside the border, given the room that the pane shares with the text.
    fn height(&self, shared: Rect, look: Look) -> u16;

    fn draw(&mut self, area: Rect, buffer: &mut Buffer, look: Look);

    /// All of the content, for copying from a pane that is `width` columns wide.
    fn lines(&mut self, width: u16, look: Look) -> Vec<Line<'static>> {
        let screen = Rect::new(0, 0, width, PICTURE_ROWS);
        let area = Rect::new(0, 0, screen.inner(PADDING).width, self.height(screen, look));
        let mut buffer = Buffer::empty(area);
        buffer.set_style(area, look.style(Role::Text));
        self.draw(area, &mut buffer, look);
        picture::lines_of(&buffer)
    }

    /// The content as a Markdown table, if it is one.
    fn markdown(&self, _lang: Lang) -> Option<String> {
        None
    }

    /// The place of the terminal's cursor while the pane has the focus.
    fn cursor(&self) -> Option<Position> {
        None
    }

    /// `None` for a key that means nothing here.
    fn key(&mut self, key: Key) -> Option<Effect>;

    fn mouse(&mut self, _mouse: Mouse) {}

    /// The keys that the content takes while the pane has the focus.
    fn hints(&self, lang: Lang) -> Vec<Hint>;

    /// The commands to name after those keys.
    fn commands(&self) -> &'static [Command] {
        &[]
    }

    /// Takes the reports of the content's job.
    fn poll(&mut self) -> Effect {
        Effect::Nothing
    }

    fn is_running(&self) -> bool {
        false
    }

    fn stop(&mut self) {}

    /// The part of the source that the content is speaking of.
    fn subject(&self) -> Option<Span> {
        None
    }

    /// The call that the debug command should start while the pane has the focus.
    fn call_to_debug(&self) -> Option<String> {
        None
    }
}

/// Something that a pane's content wants done outside itself.
pub enum Effect {
    Nothing,
    /// Put the cursor there, and give the keys back to the text.
    GoTo(Span),
    /// Mark the error that stopped a run.
    MarkError(Diagnostic),
    /// Show the result of a trial on its header.
    MarkTrial(Box<Report>),
    DebugCall(String),
    Execute(Command),
    Export {
        file_name: String,
        content: String,
    },
    ReportFailure(Text),
}

pub struct Pane {
    content: Box<dyn Content>,
    layer: Layer,
    /// The version of the text that the content's spans belong to.
    version: Version,
    area: Rect,
}

/// Opens a pane in place of the present one, and leaves the keys to the text.
pub fn show(app: &mut App, content: impl Content + 'static) {
    open(app, Box::new(content), Layer::Background);
}

/// Opens a pane in place of the present one, and gives it the focus.
pub fn show_focused(app: &mut App, content: impl Content + 'static) {
    open(app, Box::new(content), Layer::Panel);
}

fn open(app: &mut App, content: Box<dyn Content>, layer: Layer) {
    app.close::<Pane>();
    if let Some(document) = app.document() {
        let version = document.version();
        app.push(Pane {
            content,
            layer,
            version,
            area: Rect::ZERO,
        });
    }
}

impl Pane {
    /// Lowers the pane beneath the text.
    pub fn blur(&mut self) {
        self.layer = Layer::Background;
    }

    fn focus(&mut self) {
        self.layer = Layer::Panel;
    }

    fn is_focused(&self) -> bool {
        self.layer == Layer::Panel
    }

    /// The bytes that a focused pane is speaking of, in the text as it is now.
    fn subject(&self, workspace: &Workspace) -> Option<Range<usize>> {
        if !self.is_focused() {
            return None;
        }
        workspace
            .tabs
            .active()?
            .map_span(self.version, self.content.subject()?)
    }

    fn apply(&mut self, effect: Effect, context: &mut Context) {
        match effect {
            Effect::Nothing => {}
            Effect::GoTo(span) => {
                self.blur();
                let tab = context.workspace.tabs.active();
                if let Some(bytes) = tab.and_then(|tab| tab.map_span(self.version, span)) {
                    context.workspace.go_to(bytes.start);
                }
            }
            Effect::MarkError(error) => self.mark_error(error, context.workspace),
            Effect::MarkTrial(report) => self.mark_trial(*report, context.workspace),
            Effect::Execute(command) => context.defer(move |app| app.execute(command)),
            Effect::DebugCall(call) => context.defer(|app| running::debug_test(app, call)),
            Effect::Export { file_name, content } => {
                context.defer(move |app| saving::export(app, &file_name, content))
            }
            Effect::ReportFailure(failure) => context.workspace.report_failure(&failure),
        }
        if let Some(subject) = self.subject(context.workspace) {
            context.workspace.go_to(subject.start);
        }
    }

    fn mark_trial(&self, report: Report, workspace: &mut Workspace) {
        if let Some(tab) = workspace.tabs.active_mut() {
            let trial = Versioned {
                version: self.version,
                value: report,
            };
            tab.trials.add(trial, &tab.document);
        }
    }

    fn export(&mut self, command: Command, context: &mut Context) {
        let look = context.workspace.look();
        let picture = Picture {
            title: self.content.title(look.lang),
            lines: self.content.lines(self.area.width, look),
            markdown: self.content.markdown(look.lang),
        };
        context.defer(move |app| export::pane(app, command, picture));
    }

    /// An error in a text that has since been edited is left to the pane alone.
    fn mark_error(&self, error: Diagnostic, workspace: &mut Workspace) {
        if let Some(tab) = workspace.tabs.active_mut()
            && tab.document.version() == self.version
            && error.span.file == FileId::MAIN
        {
            tab.document.move_to(error.span.start as usize);
            tab.run_error = tab.versioned(Some(error));
        }
    }
}

impl Component for Pane {
    fn layer(&self) -> Layer {
        self.layer
    }

    fn key(&mut self, key: Key, context: &mut Context) -> Response {
        if key.code == KeyCode::Esc {
            if self.content.is_running() {
                self.content.stop();
            } else {
                context.close();
            }
            return Response::Consumed;
        }
        if !self.is_focused() {
            return Response::Ignored;
        }
        if let Some(effect) = self.content.key(key) {
            self.apply(effect, context);
            return Response::Consumed;
        }
        // Whoever starts to type means the text.
        if context.workspace.bound_command(key).is_none() {
            self.blur();
        }
        Response::Ignored
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) -> Response {
        let is_inside = self.area.contains(mouse.cell);
        if !is_inside && mouse.is_click() && context.workspace.tabs.is_drawn_at(mouse.cell) {
            self.blur();
        }
        if !is_inside {
            return Response::Ignored;
        }
        if mouse.is_click() {
            self.focus();
        }
        self.content.mouse(mouse);
        self.apply(Effect::Nothing, context);
        Response::Consumed
    }

    fn paste(&mut self, _text: &str, _context: &mut Context) -> Response {
        self.blur();
        Response::Ignored
    }

    fn command(&mut self, command: Command, context: &mut Context) -> Response {
        match command {
            Command::FocusPane if self.is_focused() => self.blur(),
            Command::FocusPane => self.focus(),
            Command::Debug if self.is_focused() => match self.content.call_to_debug() {
                Some(call) => self.apply(Effect::DebugCall(call), context),
                None => return Response::Ignored,
            },
            _ if command.stops_run() && self.content.is_running() => self.content.stop(),
            Command::Copy if self.is_focused() => self.export(command, context),
            _ if command.exports_pane() => self.export(command, context),
            _ => return Response::Ignored,
        }
        Response::Consumed
    }

    fn poll(&mut self, context: &mut Context) {
        let effect = self.content.poll();
        self.apply(effect, context);
    }

    fn is_busy(&self) -> bool {
        self.content.is_running()
    }

    fn prepare(&mut self, frame: &mut Frame, workspace: &Workspace) {
        let inner_rows = self.content.height(frame.free, frame.look).max(1);
        self.area = frame.claim_bottom(inner_rows + 2);
        frame.has_pane = true;
        frame.selectable.push(self.area.inner(PADDING));
        frame.decorations.subject = self.subject(workspace);
        // The pane may be saying the same as a note would, and it tells a run's error in full.
        let tells_error = workspace
            .tabs
            .active()
            .is_some_and(|tab| tab.run_error().is_some());
        frame.limit_notes(if tells_error {
            Notes::Nothing
        } else {
            Notes::Message
        });
        if self.is_focused() {
            let lang = frame.look.lang;
            let mut hints = self.content.hints(lang);
            if !self.content.is_running() {
                let commands = [self.content.commands(), &[Command::Copy]].concat();
                let keymap = &workspace.preferences.settings.keymap;
                hints.extend(Hint::of_commands(&commands, keymap, workspace.mode, lang));
            }
            frame.offer_hints(hints);
        }
        if self.content.is_running() {
            frame.offer_escape("stop", "detener");
        } else {
            frame.offer_escape("close", "cerrar");
        }
    }

    fn draw(&mut self, frame: &mut Frame, _workspace: &mut Workspace) {
        let look = frame.look;
        let title = look.span(format!(" {} ", self.content.title(look.lang)), Role::Title);
        paint::pane_border(self.is_focused(), look)
            .title(title)
            .render(self.area, frame.buffer);
        self.content
            .draw(self.area.inner(PADDING), frame.buffer, look);
        if self.is_focused() {
            frame.cursor = self.content.cursor();
        }
    }
}
