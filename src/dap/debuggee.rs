//! The program being debugged: moving it, and telling the client where it stops.

use serde_json::json;

use super::breakpoints::Breakpoints;
use super::sources::Files;
use super::variables::References;
use super::wire::{Outbox, THREAD};
use crate::debugger::{Direction, Move, Pause, Session, Status, Stride};
use crate::diagnostic::{Diagnostic, render};
use crate::text::{Lang, Text};

/// The exit statuses of `ddlang run`.
const SUCCESS: u8 = 0;
const RUN_TIME_ERROR: u8 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Nothing pauses the run.
    PlainRun,
    StopOnEntry,
    RunToBreakpoint,
}

pub struct Debuggee {
    pub session: Session,
    pub files: Files,
    pub breakpoints: Breakpoints,
    pub references: References,
    pub lang: Lang,
    mode: Mode,
    /// The output that the client has had, which is not sent again when a replay prints it.
    sent_bytes: u64,
}

impl Debuggee {
    pub fn new(session: Session, files: Files, mode: Mode, lang: Lang) -> Debuggee {
        Debuggee {
            session,
            files,
            breakpoints: Breakpoints::default(),
            references: References::default(),
            lang,
            mode,
            sent_bytes: 0,
        }
    }

    pub fn is_moving(&self) -> bool {
        self.session.is_moving()
    }

    /// Starts the run, once the client has placed its breakpoints.
    pub fn start(&mut self, outbox: &mut Outbox) {
        outbox.event("thread", json!({ "reason": "started", "threadId": THREAD }));
        match self.mode {
            Mode::PlainRun => self.begin(Move::Last, outbox),
            Mode::StopOnEntry => self.report(&Pause::Start, outbox),
            Mode::RunToBreakpoint => {
                // A move ignores a breakpoint on the step where it starts.
                if let Some(pause) = self.session.breakpoint_here() {
                    self.report(&pause, outbox);
                } else if self.session.execution().status().is_running() {
                    self.begin(Move::Step(Stride::Continue, Direction::Forward), outbox);
                } else {
                    self.report(&Pause::Start, outbox);
                }
            }
        }
    }

    pub fn step(&mut self, stride: Stride, direction: Direction, outbox: &mut Outbox) {
        match (self.session.execution().status(), direction) {
            (Status::Failed(_), Direction::Forward) => report_exit(RUN_TIME_ERROR, outbox),
            _ => self.begin(Move::Step(stride, direction), outbox),
        }
    }

    fn begin(&mut self, request: Move, outbox: &mut Outbox) {
        self.references = References::default();
        self.session.begin(request);
        self.work(outbox);
    }

    /// Does a slice of the move under way.
    pub fn work(&mut self, outbox: &mut Outbox) {
        let has_more = self.session.work();
        let output = self.session.output();
        outbox.output("stdout", output.since(self.sent_bytes));
        self.sent_bytes = self.sent_bytes.max(output.printed());
        if !has_more {
            self.report(self.session.pause(), outbox);
        }
    }

    fn report(&self, pause: &Pause, outbox: &mut Outbox) {
        let execution = self.session.execution();
        match execution.status() {
            Status::Finished => {
                for line in execution.result() {
                    outbox.output("stdout", &format!("{line}\n"));
                }
                for warning in execution.warnings() {
                    outbox.output("stderr", &self.rendered(&warning));
                }
                report_exit(SUCCESS, outbox);
            }
            Status::Failed(error) => {
                outbox.output("stderr", &self.rendered(error));
                if self.mode == Mode::PlainRun {
                    report_exit(RUN_TIME_ERROR, outbox);
                } else {
                    self.report_stop("exception", Some(error.message.clone()), outbox);
                }
            }
            Status::Running => {
                let (reason, description) = match pause {
                    Pause::Start => ("entry", None),
                    Pause::Requested => ("pause", None),
                    Pause::Breakpoint => ("breakpoint", None),
                    Pause::FaultyCondition(_) | Pause::Warning(_) => {
                        ("breakpoint", pause.explanation())
                    }
                    Pause::Watchpoint(_) => ("data breakpoint", pause.explanation()),
                    _ => ("step", None),
                };
                self.report_stop(reason, description, outbox);
            }
        }
    }

    fn report_stop(&self, reason: &str, description: Option<Text>, outbox: &mut Outbox) {
        let mut body = json!({ "reason": reason, "threadId": THREAD, "allThreadsStopped": true });
        if let Some(description) = description {
            body["text"] = description.get(self.lang).into();
        }
        outbox.event("stopped", body);
    }

    fn rendered(&self, diagnostic: &Diagnostic) -> String {
        let style = render::Style::plain(self.lang);
        let text = render::human(diagnostic, &self.files.sources, style);
        format!("{}\n", text.trim_end())
    }
}

fn report_exit(status: u8, outbox: &mut Outbox) {
    outbox.event("thread", json!({ "reason": "exited", "threadId": THREAD }));
    outbox.event("exited", json!({ "exitCode": status }));
    outbox.event("terminated", json!({}));
}
