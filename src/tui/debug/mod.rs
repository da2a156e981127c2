//! The debugging mode: everything on screen but the source. A worker owns the run, so the screen never waits.

mod bounds;
mod calls;
mod canvas;
mod command;
mod draw;
mod heap;
mod input;
mod layout;
mod output;
mod pane;
mod statement;
mod timeline;
mod variables;
mod worker;

use std::io;
use std::sync::Arc;

use ratatui::layout::Rect;

use self::canvas::Target;
pub use self::command::{COMMANDS, DebugCommand};
use self::pane::{Pane, PaneId};
use self::worker::{Activity, Report, Request, Worker};
use super::Waker;
use crate::debugger::scene::{Ending, Scene, Viewport};
use crate::debugger::{Breakpoint, Direction, Execution, Move, Stride};
use crate::diagnostic::Diagnostic;
use crate::text::{FileId, SourceFile, Span, Text};
use crate::{editor, text};

/// What the source view shows of the run.
pub struct Location {
    pub file: Arc<SourceFile>,
    pub statement: Span,
    /// The part of the statement to point out.
    pub expression: Option<Span>,
    /// Drawn beside the line.
    pub note: Option<Text>,
    pub error: Option<Diagnostic>,
}

pub struct DebugView {
    worker: Worker,
    report: Option<Report>,
    /// A fault of ours, which ended the worker.
    fault: Option<Text>,
    /// In the order of `PaneId::ALL`.
    panes: [Pane; 5],
    /// None for the source.
    focus: Option<PaneId>,
    is_zoomed: bool,
    has_bars: bool,
    /// Whether the coming step has a row of its own, where its expression steps are then shown.
    repeats_statement: bool,
    viewport: Viewport,
    /// The one that the worker has.
    shared_viewport: Viewport,
    slots: heap::Slots,
    /// The timeline's.
    bar: Rect,
}

impl DebugView {
    pub fn start(
        execution: Box<dyn Execution>,
        breakpoints: &[editor::Breakpoint],
        waker: Waker,
    ) -> io::Result<Self> {
        let mut view = DebugView {
            worker: Worker::start(execution, waker)?,
            report: None,
            fault: None,
            panes: Default::default(),
            focus: None,
            is_zoomed: false,
            has_bars: false,
            repeats_statement: false,
            viewport: Viewport::default(),
            shared_viewport: Viewport::default(),
            slots: heap::Slots::default(),
            bar: Rect::default(),
        };
        view.set_breakpoints(breakpoints);
        Ok(view)
    }

    /// Takes in the worker's news.
    pub fn poll(&mut self) {
        match self.worker.news() {
            Some(Ok(report)) => {
                let moment = |scene: &Scene| (scene.step, scene.frame, scene.at);
                if self.scene().map(moment) != Some(moment(&report.scene)) {
                    self.panes
                        .iter_mut()
                        .for_each(|pane| pane.is_pinned = false);
                }
                self.report = Some(report);
            }
            Some(Err(fault)) => self.fault = Some(fault),
            None => {}
        }
    }

    /// Whether more news is coming without another command.
    pub fn is_busy(&self) -> bool {
        self.fault.is_none()
            && !self
                .report
                .as_ref()
                .is_some_and(|report| self.worker.has_settled(report))
    }

    pub fn set_breakpoints(&mut self, breakpoints: &[editor::Breakpoint]) {
        let in_main_file = |breakpoint: &editor::Breakpoint| Breakpoint {
            file: FileId::MAIN,
            line: breakpoint.line as u32,
            condition: breakpoint.condition.clone(),
        };
        self.worker.send(Request::Breakpoints(
            breakpoints.iter().map(in_main_file).collect(),
        ));
    }

    pub fn run_to(&mut self, line: usize) {
        self.worker
            .send(Request::Move(Move::ToLine(FileId::MAIN, line as u32)));
    }

    pub fn source_has_focus(&self) -> bool {
        self.focus.is_none()
    }

    /// None once the run has finished, and while a long move is under way.
    pub fn location(&self) -> Option<Location> {
        let scene = &self
            .report
            .as_ref()
            .filter(|report| report.activity != Activity::Moving)?
            .scene;
        let error = match &scene.ending {
            Some(Ending::Finished { .. }) => return None,
            Some(Ending::Failed(error)) if scene.frame + 1 == scene.depth => Some(error.clone()),
            _ => None,
        };
        let file = scene.file.clone()?;
        let is_inside_line = file.position(scene.at.start).column as usize
            > file.indentation_at(scene.at.start).len();
        let stage = scene.stage.as_ref().filter(|_| !self.repeats_statement);
        let note = stage.map(|it| Text::verbatim(format!("{}{}{}", it.before, it.value, it.after)));
        let expression = scene
            .stage
            .as_ref()
            .map(|stage| stage.replaced)
            .or(is_inside_line.then_some(scene.at));
        Some(Location {
            file,
            statement: scene.at,
            expression,
            note,
            error,
        })
    }

    pub fn message(&self) -> Option<Text> {
        let Some(report) = self.report.as_ref().filter(|_| self.fault.is_none()) else {
            return self.fault.clone();
        };
        if report.activity == Activity::Moving {
            return Some(text!("running…", "ejecutando…"));
        }
        report
            .message
            .clone()
            .or_else(|| match report.scene.ending.as_ref()? {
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
            })
    }

    /// The commands that matter now, the most useful first.
    pub fn hints(&self) -> Vec<DebugCommand> {
        use DebugCommand::*;
        let strides = [Stride::Into, Stride::Over, Stride::Out, Stride::Continue];
        let [forward, back] =
            [Direction::Forward, Direction::Backward].map(|way| strides.map(|it| Step(it, way)));
        let has_ended = self.scene().is_some_and(|scene| scene.ending.is_some());
        match (
            self.report.as_ref().map(|report| report.activity),
            self.focus,
            self.chosen(),
        ) {
            (Some(Activity::Moving), ..) => vec![Pause],
            (Some(Activity::Playing), ..) => vec![Pause, Faster, Slower, Bars],
            (_, _, Some(Target::Place(_))) => vec![
                NextPane, Open, Zoom, LastWrite, Watchpoint, Bars, forward[0],
            ],
            (_, _, Some(Target::Watch(_) | Target::Watchpoint(_))) => {
                vec![NextPane, Remove, Zoom, Watch, forward[0]]
            }
            (_, Some(PaneId::Calls), _) => vec![
                NextPane, Up, Down, CallTree, Zoom, Evaluate, forward[0], forward[2],
            ],
            (_, Some(_), _) => vec![NextPane, Up, Down, Zoom, forward[0], forward[1]],
            _ if has_ended => [&back[..], &[First, LastWrite, Evaluate, NextPane]].concat(),
            _ => {
                let rest = [
                    Step(Stride::Expression, Direction::Forward),
                    Watch,
                    NextPane,
                    Evaluate,
                    Play,
                    Bars,
                ];
                [&forward[..], &back, &rest].concat()
            }
        }
    }

    fn scene(&self) -> Option<&Scene> {
        self.report.as_ref().map(|report| &report.scene)
    }

    fn pane(&self, id: PaneId) -> &Pane {
        &self.panes[id as usize]
    }

    fn pane_mut(&mut self, id: PaneId) -> &mut Pane {
        &mut self.panes[id as usize]
    }
}
