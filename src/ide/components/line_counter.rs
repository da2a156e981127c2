//! A run that counts how often each line runs. Its result goes to the gutter, so it has no pane.

use std::sync::Arc;

use crate::check::Program;
use crate::editor::Version;
use crate::ide::command::Command;
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::Frame;
use crate::ide::input::{Key, KeyCode};
use crate::ide::tab::Versioned;
use crate::ide::theme::Role;
use crate::ide::workspace::{Message, Workspace};
use crate::judge::{self, LineCount};
use crate::platform::{Host, Job};
use crate::text;

pub struct LineCounter {
    job: Job<Vec<LineCount>>,
    /// The version of the text that is being run.
    version: Version,
}

impl LineCounter {
    pub fn start(program: Arc<Program>, version: Version, host: &Arc<dyn Host>) -> LineCounter {
        let job = Job::spawn("line counts", host, move |worker| {
            worker.report(judge::line_counts(&program, worker.cancel_flag()));
        });
        LineCounter { job, version }
    }

    fn stop_if(&self, is_asked: bool) -> Response {
        if is_asked {
            self.job.cancel();
        }
        Response::consumed_if(is_asked)
    }
}

impl Component for LineCounter {
    fn layer(&self) -> Layer {
        Layer::Task
    }

    fn key(&mut self, key: Key, _context: &mut Context) -> Response {
        self.stop_if(key.code == KeyCode::Esc)
    }

    fn command(&mut self, command: Command, _context: &mut Context) -> Response {
        self.stop_if(command.stops_run())
    }

    fn poll(&mut self, context: &mut Context) {
        for report in self.job.poll() {
            match (report, context.workspace.tabs.active_mut()) {
                (Ok(counts), Some(tab)) => {
                    tab.line_counts = Versioned {
                        version: self.version,
                        value: counts,
                    }
                }
                (Ok(_), None) => {}
                (Err(failure), _) => context.workspace.report_failure(&failure),
            }
        }
        if !self.job.is_running() {
            context.close();
        }
    }

    fn is_busy(&self) -> bool {
        true
    }

    fn prepare(&mut self, frame: &mut Frame, _workspace: &Workspace) {
        frame.activity = Some(Message {
            text: text!("counting… `Esc` stops", "contando… `Esc` detiene"),
            role: Role::Text,
        });
        frame.offer_escape("stop", "detener");
    }
}
