//! The job that checks the active text and answers questions about it.
//!
//! A *refresh* is asked unprompted, whenever the text or the cursor has changed. A *question* comes
//! from a command. The keys typed after a question wait for its answer, so that they meet the popup
//! or the prompt that it opens.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::actions::checking::{self, Findings};
use super::tab::Tab;
use super::workspace::Workspace;
use super::{App, Environment};
use crate::analysis::{Analysis, Input};
use crate::editor::{DocumentId, TextBuffer, Version};
use crate::platform::{Host, Job, Worker, catch_panic};
use crate::text;
use crate::text::{FileId, SourceFile, Text};

/// An answer is applied on the IDE's own thread.
type Answer = Box<dyn FnOnce(&mut App) + Send>;
type Work = Box<dyn FnOnce(&mut Cache) -> Answer + Send>;

#[derive(Clone, Copy, PartialEq, Eq)]
struct TaskId(u64);

struct Task {
    id: TaskId,
    work: Work,
}

struct Reply {
    id: TaskId,
    /// The findings of the check that the task caused, if it caused one.
    findings: Option<Findings>,
    answer: Answer,
}

/// A stamp tells one state of a text, and of the options it is checked with, from any other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    pub document: DocumentId,
    pub version: Version,
    is_strict: bool,
    generation: u64,
}

pub struct Analyzer {
    job: Job<Reply, Task>,
    host: Arc<dyn Host>,
    answer_timeout: Duration,
    /// The files given with `--with`.
    with: Vec<Arc<SourceFile>>,
    /// The generation grows when something other than the text makes earlier checks outdated.
    generation: u64,
    last_task: TaskId,
    /// The question that the user is waiting for, and the time when the wait is given up.
    question: Option<(TaskId, Instant)>,
    /// Only one refresh is under way at a time, so those that typing makes stale are never asked.
    refresh: Option<TaskId>,
    /// The text and the cursor of the latest refresh.
    refreshed: Option<(Stamp, usize)>,
}

impl Analyzer {
    /// Fails if one of the `with` files cannot be read.
    pub fn new(environment: &Environment, with: &[PathBuf]) -> Result<Analyzer, Text> {
        let mut with_files = Vec::new();
        for (nth, path) in with.iter().enumerate() {
            let file = environment
                .host
                .files()
                .read_text(path)
                .map_err(|error| error.message())?;
            with_files.push(SourceFile::new(
                FileId::with(nth),
                path.display().to_string(),
                file.text,
            ));
        }
        Ok(Analyzer {
            job: Job::spawn("analysis", &environment.host, serve),
            host: Arc::clone(&environment.host),
            answer_timeout: environment.answer_timeout,
            with: with_files,
            generation: 0,
            last_task: TaskId(0),
            question: None,
            refresh: None,
            refreshed: None,
        })
    }

    pub fn is_busy(&self) -> bool {
        self.question.is_some() || self.refresh.is_some()
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.question.map(|(_, deadline)| deadline)
    }

    /// Whether input must wait for an answer. A question that is past its deadline is dropped.
    pub fn holds_input(&mut self) -> bool {
        let now = self.host.now();
        self.question.take_if(|(_, deadline)| *deadline <= now);
        self.question.is_some()
    }

    /// Saving may have changed the file's language, or the text of a `--with` file.
    pub fn note_saved(&mut self, tab: &Tab) {
        for file in &mut self.with {
            if tab.storage.is_at(self.host.files(), Path::new(&file.name)) {
                *file = SourceFile::new(file.id, &file.name, tab.document.text().to_string());
            }
        }
        self.generation += 1;
    }

    /// The active text and its cursor, as a refresh would find them.
    pub fn position(&self, workspace: &Workspace) -> Option<(Stamp, usize)> {
        let document = workspace.document()?;
        let stamp = Stamp {
            document: document.id(),
            version: document.version(),
            is_strict: workspace.preferences.settings.strict,
            generation: self.generation,
        };
        Some((stamp, document.cursor()))
    }

    /// Gives the position to refresh, unless it is the last one's or a refresh is under way.
    pub fn take_stale_position(&mut self, workspace: &Workspace) -> Option<(Stamp, usize)> {
        let position = self.position(workspace);
        if self.refresh.is_some() || position == self.refreshed {
            return None;
        }
        self.refreshed = position;
        position
    }

    /// Work that puts `question` to the analysis of the active text, if that is a program.
    fn work<T: Send + 'static>(
        &self,
        workspace: &Workspace,
        question: impl FnOnce(&Analysis, u32) -> T + Send + 'static,
        then: impl FnOnce(&mut App, T) + Send + 'static,
    ) -> Option<Work> {
        let (stamp, cursor) = self.position(workspace)?;
        let tab = workspace.tabs.active().filter(|tab| tab.is_program())?;
        // A `--with` file that is itself being edited does not come before itself.
        let is_another =
            |file: &&Arc<SourceFile>| !tab.storage.is_at(workspace.files(), Path::new(&file.name));
        let source = Source {
            stamp,
            name: tab.source_name(),
            text: tab.document.text().clone(),
            with: self.with.iter().filter(is_another).cloned().collect(),
        };
        Some(Box::new(move |cache| {
            let answer = question(cache.analysis(source), cursor as u32);
            Box::new(move |app| then(app, answer))
        }))
    }

    fn send(&mut self, work: Work) -> TaskId {
        self.last_task.0 += 1;
        self.job.send(Task {
            id: self.last_task,
            work,
        });
        self.last_task
    }

    fn send_question(&mut self, work: Work) {
        let deadline = self.host.now() + self.answer_timeout;
        self.question = Some((self.send(work), deadline));
    }

    /// Marks a task as answered. False if nobody is waiting for it any more.
    fn finish(&mut self, task: TaskId) -> bool {
        let was_question = self.question.take_if(|(id, _)| *id == task).is_some();
        let was_refresh = self.refresh.take_if(|id| *id == task).is_some();
        was_question || was_refresh
    }
}

impl App {
    /// Asks `question` of the active text and the cursor's offset. `then` gets the answer, and
    /// meets the same text and cursor, with fresh diagnostics.
    pub(super) fn ask<T: Send + 'static>(
        &mut self,
        question: impl FnOnce(&Analysis, u32) -> T + Send + 'static,
        then: impl FnOnce(&mut App, T) + Send + 'static,
    ) {
        match self.analyzer.work(&self.workspace, question, then) {
            Some(work) => self.analyzer.send_question(work),
            None => self.workspace.say(text!(
                "this file is not a program",
                "este archivo no es un programa"
            )),
        }
    }

    /// Like [`App::ask`], but keys do not wait, so the text may have changed when `then` runs.
    pub(super) fn ask_in_background<T: Send + 'static>(
        &mut self,
        question: impl FnOnce(&Analysis, u32) -> T + Send + 'static,
        then: impl FnOnce(&mut App, T) + Send + 'static,
    ) {
        if let Some(work) = self.analyzer.work(&self.workspace, question, then) {
            self.analyzer.refresh = Some(self.analyzer.send(work));
        }
    }

    /// Does slow `work` that is not about the text, while keys wait as they do for a question.
    pub(super) fn wait_for<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
        then: impl FnOnce(&mut App, T) + Send + 'static,
    ) {
        self.analyzer.send_question(Box::new(move |_| {
            let result = work();
            Box::new(move |app| then(app, result))
        }));
    }

    pub(super) fn take_answers(&mut self) {
        for reply in self.analyzer.job.poll() {
            match reply {
                Ok(Reply {
                    id,
                    findings,
                    answer,
                }) => {
                    if let Some(findings) = findings {
                        checking::show(self, findings);
                    }
                    if self.analyzer.finish(id) {
                        answer(self);
                    }
                }
                Err(failure) => self.workspace.report_failure(&failure),
            }
        }
    }
}

/// A text to check.
struct Source {
    stamp: Stamp,
    name: String,
    text: TextBuffer,
    with: Vec<Arc<SourceFile>>,
}

/// The worker keeps its latest analysis, since most questions are about the same text.
#[derive(Default)]
struct Cache {
    latest: Option<(Stamp, Analysis)>,
    unsent_findings: Option<Findings>,
}

impl Cache {
    fn analysis(&mut self, source: Source) -> &Analysis {
        self.latest.take_if(|(stamp, _)| *stamp != source.stamp);
        let (_, analysis) = self.latest.get_or_insert_with(|| {
            let analysis = Analysis::new(Input {
                main: SourceFile::new(FileId::MAIN, source.name, source.text.to_string()),
                with: source.with,
                strict: source.stamp.is_strict,
            });
            self.unsent_findings = Some(Findings::of(&analysis, source.stamp));
            (source.stamp, analysis)
        });
        analysis
    }
}

fn serve(worker: &Worker<Reply, Task>) {
    let mut cache = Cache::default();
    while let Ok(Task { id, work }) = worker.receive(None) {
        // A panic costs only its own task, so that the next key is still checked.
        let answer = catch_panic(|| work(&mut cache)).unwrap_or_else(|panic| {
            Box::new(move |app| app.workspace.report_failure(&panic.message()))
        });
        worker.report(Reply {
            id,
            findings: cache.unsent_findings.take(),
            answer,
        });
    }
}
