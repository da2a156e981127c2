//! The panel beside an exercise's file: its statement, its hints, and the verdict on the answer.

mod markdown;
mod page;

use std::any::Any;
use std::collections::BTreeSet;
use std::sync::Arc;

use ratatui::layout::{Margin, Rect};
use ratatui::widgets::Widget;

use crate::classroom::{Assignment, Cause, Finding, Marker, Marks, Submission, Weight};
use crate::diagnostic::Code;
use crate::editor::{DocumentId, Version};
use crate::ide::actions::practice;
use crate::ide::actions::running::{self, Purpose};
use crate::ide::command::{Command, Hint, Mode};
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::Frame;
use crate::ide::input::{Key, KeyCode, Mouse};
use crate::ide::paint::{self, Scroll, area};
use crate::ide::theme::Role;
use crate::ide::workspace::{Message, Workspace};
use crate::platform::Job;
use crate::text;

/// On a narrower screen the panel goes under the text.
const MIN_WIDTH_FOR_COLUMNS: u16 = 76;
const MAX_WIDTH: u16 = 60;

pub struct Coach {
    assignment: Arc<Assignment>,
    /// The assignment's name in the stored progress.
    key: String,
    /// The panel shows only while this document is being edited.
    document: DocumentId,
    solved: BTreeSet<String>,
    /// Each hint that was given, as the position of its exercise and its own.
    hints: Vec<(usize, usize)>,
    verdict: Option<Verdict>,
    job: Option<Job<Verdict>>,
    is_hidden: bool,
    has_focus: bool,
    /// Whether another pane is open, which has the first claim on the key for panes.
    has_rival: bool,
    scroll: Scroll,
    area: Rect,
}

struct Verdict {
    marks: Marks,
    /// The version of the text that was judged.
    version: Version,
}

impl Coach {
    pub fn new(
        assignment: Assignment,
        key: String,
        document: DocumentId,
        solved: BTreeSet<String>,
    ) -> Coach {
        Coach {
            assignment: Arc::new(assignment),
            key,
            document,
            solved,
            hints: Vec::new(),
            verdict: None,
            job: None,
            is_hidden: false,
            has_focus: false,
            has_rival: false,
            scroll: Scroll::default(),
            area: Rect::ZERO,
        }
    }

    pub fn is_for(component: &dyn Component, document: DocumentId) -> bool {
        let coach = (component as &dyn Any).downcast_ref::<Coach>();
        coach.is_some_and(|coach| coach.document == document)
    }

    fn is_active(&self, workspace: &Workspace) -> bool {
        workspace.mode == Mode::Editing
            && workspace
                .document()
                .is_some_and(|document| document.id() == self.document)
    }

    fn judge(&mut self, workspace: &Workspace) {
        let Some(tab) = workspace.tabs.active() else {
            return;
        };
        let name = tab.name(workspace.preferences.lang);
        let submission = Submission::of_text(name, tab.document.text().to_string());
        let version = tab.document.version();
        let assignment = Arc::clone(&self.assignment);
        self.job = Some(Job::spawn(
            "practice",
            &workspace.environment.host,
            move |worker| {
                let stop = || worker.is_cancelled();
                let marker = Marker::new(assignment, &stop);
                if let Some(marks) = marker.and_then(|marker| marker.mark(&submission, &stop)) {
                    worker.report(Verdict { marks, version });
                }
            },
        ));
    }

    fn take_verdict(&mut self, verdict: Verdict, workspace: &mut Workspace) {
        let pairs = self
            .assignment
            .exercises
            .iter()
            .zip(&verdict.marks.exercises);
        let right = pairs.filter(|(_, mark)| mark.is_right());
        let names: Vec<String> = right.map(|(exercise, _)| exercise.name.clone()).collect();
        if !names.is_empty() {
            self.solved.extend(names.iter().cloned());
            practice::update_progress(workspace, &self.key, |record| record.solved.extend(names));
        }
        self.verdict = Some(verdict);
        self.show_top();
    }

    fn show_top(&mut self) {
        self.is_hidden = false;
        self.scroll = Scroll::default();
    }

    /// Gives the next hint of the first unsolved exercise that has one left.
    fn give_hint(&mut self, workspace: &mut Workspace) {
        let mut exercises: Vec<_> = self.assignment.exercises.iter().enumerate().collect();
        exercises.sort_by_key(|(_, exercise)| self.solved.contains(&exercise.name));
        let all = exercises.into_iter();
        let mut all = all.flat_map(|(position, exercise)| {
            (0..exercise.hints.len()).map(move |nth| (position, nth))
        });
        match all.find(|hint| !self.hints.contains(hint)) {
            Some(hint) => {
                self.hints.push(hint);
                self.show_top();
            }
            None => workspace.say(text!("there are no more hints", "no hay más pistas")),
        }
    }

    /// The first finding that has a call to show it.
    fn failure(&self) -> Option<&Finding> {
        let mut findings = self.verdict.as_ref()?.marks.findings();
        findings.find(|finding| finding.weight != Weight::Note && finding.counterexample.is_some())
    }

    fn debug_failure(&self, context: &mut Context) -> Response {
        let Some(Finding {
            counterexample: Some(example),
            cause,
            ..
        }) = self.failure()
        else {
            return Response::Ignored;
        };
        // These runs have no failing step to stop at, so they are watched from their start.
        let purpose = match cause {
            Cause::Diagnostic(Code::WrongResult | Code::Postcondition | Code::StepLimit) => {
                Purpose::Debug
            }
            _ => Purpose::DebugTest,
        };
        let call = example.call.clone();
        context.defer(move |app| running::launch(app, purpose, Some(call)));
        Response::Consumed
    }

    fn is_solved_now(&self) -> bool {
        let verdict = self.verdict.as_ref();
        verdict.is_some_and(|verdict| verdict.marks.exercises.iter().all(|mark| mark.is_right()))
    }

    fn draw_page(&mut self, frame: &mut Frame, workspace: &Workspace) {
        let look = frame.look;
        let title = look.line(
            format!(" {} ", self.assignment.title.get(look.lang)),
            Role::Title,
        );
        paint::pane_border(self.has_focus, look)
            .title(title)
            .render(self.area, frame.buffer);
        let inside = self.area.inner(Margin::new(2, 1));
        let lines = self.page(workspace, look);
        let rows: Vec<_> = lines
            .iter()
            .flat_map(|line| paint::wrap(line, inside.width.into()))
            .collect();
        self.scroll.draw(&rows, inside, frame.buffer, look);
        if self.has_focus {
            frame.cursor = None;
        }
    }

    fn key_hints(&self, workspace: &Workspace) -> Vec<Hint> {
        let mut commands = vec![Command::Try];
        if self.is_solved_now() {
            commands.push(Command::Practice);
        } else {
            commands.extend([Command::Debug, Command::NextHint]);
        }
        if self.scroll.overflows() {
            commands.push(Command::FocusPane);
        }
        commands.extend([Command::Save, Command::Run, Command::Quit]);
        let preferences = &workspace.preferences;
        Hint::of_commands(
            &commands,
            &preferences.settings.keymap,
            workspace.mode,
            preferences.lang,
        )
    }
}

impl Component for Coach {
    fn layer(&self) -> Layer {
        Layer::Tour
    }

    fn key(&mut self, key: Key, context: &mut Context) -> Response {
        if !self.is_active(context.workspace) {
            return Response::Ignored;
        }
        if key.code == KeyCode::Esc && (self.job.take().is_some() || self.has_focus) {
            self.has_focus = false;
            return Response::Consumed;
        }
        if self.has_focus && self.scroll.key(key) {
            return Response::Consumed;
        }
        self.has_focus &= context.workspace.bound_command(key) == Some(Command::FocusPane);
        Response::Ignored
    }

    fn mouse(&mut self, mouse: Mouse, _context: &mut Context) -> Response {
        let is_inside = self.area.contains(mouse.cell) && mouse.wheel() != 0;
        if is_inside {
            self.scroll.mouse(mouse);
        }
        Response::consumed_if(is_inside)
    }

    fn command(&mut self, command: Command, context: &mut Context) -> Response {
        if !self.is_active(context.workspace) {
            return Response::Ignored;
        }
        match command {
            Command::Try => self.judge(context.workspace),
            Command::NextHint => self.give_hint(context.workspace),
            Command::Statement => self.is_hidden = !self.is_hidden,
            Command::FocusPane if !self.has_rival && !self.is_hidden => {
                self.has_focus = !self.has_focus
            }
            Command::Stop if self.job.is_some() => self.job = None,
            Command::Debug => return self.debug_failure(context),
            _ => return Response::Ignored,
        }
        Response::Consumed
    }

    fn poll(&mut self, context: &mut Context) {
        for report in self.job.as_mut().map(Job::poll).unwrap_or_default() {
            match report {
                Ok(verdict) => self.take_verdict(verdict, context.workspace),
                Err(failure) => context.workspace.report_failure(&failure),
            }
        }
        self.job.take_if(|job| !job.is_running());
        let mut tabs = context.workspace.tabs.all().iter();
        if !tabs.any(|tab| tab.document.id() == self.document) {
            context.close();
        }
    }

    fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    fn prepare(&mut self, frame: &mut Frame, workspace: &Workspace) {
        self.area = Rect::ZERO;
        if !self.is_active(workspace) {
            return;
        }
        if self.job.is_some() {
            frame.activity = Some(Message {
                text: text!("judging… `Esc` stops", "corrigiendo… `Esc` detiene"),
                role: Role::Text,
            });
            frame.offer_escape("stop", "detener");
        }
        if self.has_focus {
            frame.offer_hints(vec![Hint::new(
                "↑ ↓",
                frame.look.lang.pick("scroll", "desplazar"),
            )]);
            frame.offer_escape("edit", "editar");
        }
        if self.is_hidden {
            return;
        }
        if frame.free.width < MIN_WIDTH_FOR_COLUMNS {
            self.area = frame.claim_bottom(frame.free.height / 2);
        } else {
            let kept = frame.free.width - (frame.free.width / 7 * 3).min(MAX_WIDTH);
            self.area = area::after(frame.free, kept);
            frame.free.width = kept;
        }
    }

    fn draw(&mut self, frame: &mut Frame, workspace: &mut Workspace) {
        self.has_rival = frame.has_pane;
        if !self.area.is_empty() {
            self.draw_page(frame, workspace);
        }
        // The hints come last, since only drawing tells whether the page overflows.
        if self.is_active(workspace) && !frame.has_pane {
            frame.offer_hints(self.key_hints(workspace));
        }
    }
}
