//! The debugger: everything on screen but the source. A job owns the run, so the screen never
//! waits.

mod canvas_pane;
mod draw;
mod input;
mod layout;
mod source;
mod statement;
mod timeline;
mod views;
mod worker;

use ratatui::layout::Rect;

use self::canvas_pane::{CanvasPane, PaneId};
use self::layout::{CodeSize, Needs};
use self::worker::{Activity, Report, Request};
use crate::debugger::drawing::{Target, heap};
use crate::debugger::scene::{Ending, Scene, Viewport};
use crate::debugger::{Breakpoint, Direction, Execution, Move, Stride};
use crate::diagnostic::Diagnostic;
use crate::ide::actions::{breakpoints, export};
use crate::ide::command::{Command, DebugCommand, Hint, Mode};
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::components::editor;
use crate::ide::frame::{Frame, Notes};
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::theme::Role;
use crate::ide::workspace::{Message, Workspace};
use crate::platform::Job;
use crate::text;
use crate::text::{FileId, Span, Text};

pub struct Debugger {
    job: Job<Report, Request>,
    requests_sent: u64,
    report: Option<Report>,
    /// The panes are in the order of [`PaneId::ALL`].
    panes: [CanvasPane; PaneId::COUNT],
    /// The source has the focus when no pane does.
    focus: Option<PaneId>,
    is_zoomed: bool,
    needs: Needs,
    /// The room that the needs were measured in.
    tiled_room: Rect,
    has_bars: bool,
    viewport: Viewport,
    /// The viewport that the job was last told of.
    sent_viewport: Viewport,
    slots: heap::Slots,
    /// The step that the editor's cursor was last taken to.
    followed_step: Option<Span>,
    /// Whether the button went down outside the source, so that a drag may scrub the timeline.
    owns_drag: bool,
    rows: Rows,
}

/// The places of the rows that are not panes. One that is not shown is empty.
#[derive(Default)]
struct Rows {
    timeline: Rect,
    timeline_bar: Rect,
    /// The coming step has a row of its own where the source is too narrow to show it.
    statement: Rect,
    /// This row names the text that the run is in, when that is not the file being edited.
    visited_title: Rect,
}

impl Debugger {
    pub fn start(execution: Box<dyn Execution>, workspace: &mut Workspace) -> Debugger {
        workspace.mode = Mode::Debugging;
        let mut debugger = Debugger {
            job: worker::spawn(execution, &workspace.environment.host),
            requests_sent: 0,
            report: None,
            panes: Default::default(),
            focus: None,
            is_zoomed: false,
            needs: Needs::default(),
            tiled_room: Rect::ZERO,
            has_bars: false,
            viewport: Viewport::default(),
            sent_viewport: Viewport::default(),
            slots: heap::Slots::default(),
            followed_step: None,
            owns_drag: false,
            rows: Rows::default(),
        };
        if let Some(document) = workspace.document() {
            debugger.needs.code = CodeSize::of(document);
            debugger.set_breakpoints(&document.breakpoints());
        }
        debugger
    }

    pub fn set_breakpoints(&mut self, breakpoints: &[crate::editor::Breakpoint]) {
        let in_main_file = breakpoints.iter().map(|breakpoint| Breakpoint {
            file: FileId::MAIN,
            line: breakpoint.line as u32,
            condition: breakpoint.condition.clone(),
        });
        self.send(Request::Breakpoints(in_main_file.collect()));
    }

    /// The error that stopped the run, while the frame where it happened is the selected one.
    pub fn error(&self) -> Option<&Diagnostic> {
        let scene = self.paused_scene()?;
        match &scene.ending {
            Some(Ending::Failed(error)) if scene.frame + 1 == scene.depth => Some(error),
            _ => None,
        }
    }

    fn send(&mut self, request: Request) {
        self.requests_sent += 1;
        self.job.send(request);
    }

    fn take_report(&mut self, report: Report) {
        let moment = |scene: &Scene| (scene.step, scene.frame, scene.at);
        if self.scene().map(moment) != Some(moment(&report.scene)) {
            for pane in &mut self.panes {
                pane.is_pinned = false;
            }
        }
        self.report = Some(report);
    }

    fn scene(&self) -> Option<&Scene> {
        self.report.as_ref().map(|report| &report.scene)
    }

    /// The scene, unless a long move is under way or the program has finished.
    fn paused_scene(&self) -> Option<&Scene> {
        let report = self.report.as_ref()?;
        (report.activity != Activity::Moving && !self.has_finished()).then_some(&report.scene)
    }

    fn has_finished(&self) -> bool {
        let ending = self.scene().and_then(|scene| scene.ending.as_ref());
        matches!(ending, Some(Ending::Finished { .. }))
    }

    fn pane(&self, id: PaneId) -> &CanvasPane {
        &self.panes[id as usize]
    }

    fn pane_mut(&mut self, id: PaneId) -> &mut CanvasPane {
        &mut self.panes[id as usize]
    }

    fn message(&self) -> Option<Text> {
        let report = self.report.as_ref()?;
        if report.activity == Activity::Moving {
            return Some(text!("running…", "ejecutando…"));
        }
        if report.message.is_some() {
            return report.message.clone();
        }
        match report.scene.ending.as_ref()? {
            Ending::Finished { .. } => {
                Some(text!("the program has finished", "el programa terminó"))
            }
            Ending::Failed(error) => {
                let code = error.code.name();
                Some(text!(
                    "error[{code}] stopped the run; step back to find its cause",
                    "error[{code}] detuvo la ejecución; retrocedé hasta la causa"
                ))
            }
        }
    }

    /// The commands that matter now, the most useful first.
    fn useful_commands(&self) -> Vec<DebugCommand> {
        use DebugCommand::*;
        let strides = [Stride::Into, Stride::Over, Stride::Out, Stride::Continue];
        let forward = strides.map(|stride| Step(stride, Direction::Forward));
        let backward = strides.map(|stride| Step(stride, Direction::Backward));
        let [into, over, out, _] = forward;
        match self.report.as_ref().map(|report| report.activity) {
            Some(Activity::Moving) => return vec![Pause],
            Some(Activity::Playing) => return vec![Pause, Faster, Slower, Bars],
            Some(Activity::Resting) | None => {}
        }
        let has_ended = self.scene().is_some_and(|scene| scene.ending.is_some());
        let mut commands = match (self.focus, self.chosen()) {
            (_, Some(Target::Place(_))) => {
                vec![
                    NextPane, Views, Open, Zoom, LastWrite, Watchpoint, Bars, into,
                ]
            }
            (_, Some(Target::Watch(_) | Target::Watchpoint(_))) => {
                vec![NextPane, Remove, Zoom, Watch, into]
            }
            (Some(PaneId::Calls), _) => {
                vec![NextPane, Up, Down, Zoom, CallTree, Evaluate, into, out]
            }
            (Some(_), _) => vec![NextPane, Up, Down, Zoom, into, over],
            (None, _) if has_ended => [
                &backward[..],
                &[First, LastWrite, Evaluate, NextPane, Views],
            ]
            .concat(),
            (None, _) => {
                let expression = Step(Stride::Expression, Direction::Forward);
                let others = [Views, expression, Watch, NextPane, Evaluate, Play, Bars];
                [&forward[..], &backward, &others].concat()
            }
        };
        commands.retain(|&command| command != Views || self.has_other_views());
        commands
    }

    fn export(&mut self, command: Command, context: &mut Context) {
        if let Some(picture) = self.picture(context.workspace.look()) {
            context.defer(move |app| export::pane(app, command, picture));
        }
    }

    fn offer_hints(&self, frame: &mut Frame, workspace: &Workspace) {
        let keymap = &workspace.preferences.settings.keymap;
        let lang = frame.look.lang;
        let hints_of =
            |commands: &[Command]| Hint::of_commands(commands, keymap, Mode::Debugging, lang);
        let mut commands: Vec<Command> = self
            .useful_commands()
            .into_iter()
            .map(Command::Step)
            .collect();
        commands.extend([Command::Breakpoint, Command::Help]);
        frame.offer_hints(hints_of(&commands));
        match hints_of(&[Command::StopDebugging]).pop() {
            Some(hint) => frame.offer_way_out(hint),
            None => frame.offer_escape("edit", "editar"),
        }
    }
}

impl Component for Debugger {
    fn layer(&self) -> Layer {
        Layer::Panel
    }

    fn key(&mut self, key: Key, context: &mut Context) -> Response {
        use KeyCode::{Down, Esc, Left, PageDown, PageUp, Right, Up};
        match key.code {
            Esc if self.is_zoomed => {
                self.perform(DebugCommand::Zoom);
            }
            Esc => context.defer(|app| app.execute(Command::StopDebugging)),
            // These keys are bound to moves within a pane, so the editor would not take them.
            Up | Down | Left | Right | PageUp | PageDown if self.focus.is_none() => {
                context.defer(move |app| editor::text_key(app, key));
            }
            _ => return Response::Ignored,
        }
        Response::Consumed
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) -> Response {
        let is_on_source = context.workspace.tabs.is_drawn_at(mouse.cell);
        if mouse.is_click() {
            self.owns_drag = !is_on_source;
        }
        if !is_on_source {
            return self.mouse_on_panes(mouse);
        }
        if mouse.is_click() {
            self.focus_source();
        }
        Response::Ignored
    }

    fn command(&mut self, command: Command, context: &mut Context) -> Response {
        match command {
            Command::StopDebugging => context.close(),
            Command::RunToCursor => {
                if let Some(line) = breakpoints::cursor_line(context.workspace) {
                    self.send(Request::Move(Move::ToLine(FileId::MAIN, line as u32)));
                }
            }
            Command::Step(command) => {
                self.followed_step = None;
                if let Some(action) = self.perform(command) {
                    context.defer(action);
                }
            }
            Command::Copy if self.focus.is_some() => self.export(command, context),
            _ if command.exports_pane() => self.export(command, context),
            _ => return Response::Ignored,
        }
        Response::Consumed
    }

    fn poll(&mut self, context: &mut Context) {
        for report in self.job.poll() {
            match report {
                Ok(report) => self.take_report(report),
                Err(failure) => {
                    context.workspace.report_failure(&failure);
                    context.close();
                }
            }
        }
        self.follow_in_source(context.workspace);
    }

    fn is_busy(&self) -> bool {
        self.report
            .as_ref()
            .is_none_or(|report| report.settled_after != Some(self.requests_sent))
    }

    fn prepare(&mut self, frame: &mut Frame, workspace: &Workspace) {
        self.lay_out(frame, workspace.tabs.visited.is_some());
        frame.selectable.push(self.pane(PaneId::Output).inner());
        self.decorate_source(&mut frame.decorations);
        frame.limit_notes(Notes::Message);
        if let Some(text) = self.message() {
            frame.activity = Some(Message {
                text,
                role: Role::Accent,
            });
        }
        self.offer_hints(frame, workspace);
    }

    fn draw(&mut self, frame: &mut Frame, workspace: &mut Workspace) {
        self.draw_panes(frame);
        self.draw_rows(frame, workspace);
        if let Some(id) = self.focus {
            frame.cursor = self.pane(id).cursor();
        }
    }

    fn on_close(&mut self, workspace: &mut Workspace) {
        workspace.mode = Mode::Editing;
        workspace.tabs.visited = None;
    }
}
