//! Questions about the text, answered on a thread of their own.
//!
//! A *glance* is asked unprompted, after each frame in which the text or the cursor changed. A *question* comes from
//! a command: the keys typed after it wait for its answer, so that they meet the popup or prompt that it opens.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Instant;

use super::App;
use super::tab::{Dated, Tab};
use crate::analysis::{Analysis, Input};
use crate::diagnostic::Diagnostic;
use crate::editor::{DocumentId, Version};
use crate::text::{FileId, SourceFile, Text};
use crate::tui::view::viewport::Inlay;
use crate::tui::{Waker, job, panics};
use crate::{judge, platform, text};

type Reply = Box<dyn FnOnce(&mut App) + Send>;
type Task = Box<dyn FnOnce(&mut Analyst) -> Reply + Send>;

/// One state of one text, and of the options that it is checked with.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    document: DocumentId,
    version: Version,
    epoch: u64,
}

/// The worker's state.
struct Analyst {
    latest: Option<(Stamp, Arc<Analysis>)>,
    /// The one before, kept until the answer has gone: freeing it takes a while, and holds up other threads' frees.
    outdated: Option<(Stamp, Arc<Analysis>)>,
    outbox: Outbox,
}

#[derive(Clone)]
struct Outbox {
    replies: Sender<(Option<u64>, Reply)>,
    waker: Waker,
}

impl Outbox {
    fn reply(&self, ticket: Option<u64>, reply: Reply) {
        // Nobody is listening once the IDE has closed.
        let _ = self.replies.send((ticket, reply));
        self.waker.wake();
    }
}

pub struct Asking {
    /// The worker starts with the first task, so that the first screen does not wait for it.
    tasks: Option<Sender<(u64, Task)>>,
    outbox: Outbox,
    replies: Receiver<(Option<u64>, Reply)>,
    last_ticket: u64,
    /// The question that the user is waiting for, and since when.
    question: Option<(u64, Instant)>,
    /// Only one is under way at a time, so those that typing makes stale are never even asked.
    glance: Option<u64>,
    glanced: Option<(Stamp, usize)>,
    epoch: u64,
    /// Whether the latest key was typed into the text, which calls for completions and a signature.
    pub is_typing: bool,
}

impl Asking {
    pub fn new(waker: &Waker) -> Asking {
        let (sender, replies) = mpsc::channel();
        Asking {
            tasks: None,
            outbox: Outbox {
                replies: sender,
                waker: waker.clone(),
            },
            replies,
            last_ticket: 0,
            question: None,
            glance: None,
            glanced: None,
            epoch: 0,
            is_typing: false,
        }
    }

    /// Whether keys have to wait for an answer.
    pub fn is_waiting(&self) -> bool {
        self.question.is_some()
    }

    pub fn is_busy(&self) -> bool {
        self.is_waiting() || self.glance.is_some()
    }

    /// Checks again though the text is the same, because something else that the result depends on is not.
    pub fn start_afresh(&mut self) {
        self.epoch += 1;
    }

    fn send(&mut self, task: Task) -> u64 {
        self.last_ticket += 1;
        match self
            .tasks
            .take()
            .map_or_else(|| Analyst::spawn(self.outbox.clone()), Ok)
        {
            // The worker ends only when this sender is dropped.
            Ok(tasks) => drop(self.tasks.insert(tasks).send((self.last_ticket, task))),
            Err(error) => {
                self.outbox.reply(
                    Some(self.last_ticket),
                    Box::new(move |app| app.complain(job::cannot_start(&error))),
                );
            }
        }
        self.last_ticket
    }
}

/// What is shown of a check without being asked for.
#[derive(Default)]
struct Findings {
    diagnostics: Vec<Diagnostic>,
    inlays: Vec<Inlay>,
    has_tests: bool,
}

impl Findings {
    fn of(analysis: &Analysis) -> Findings {
        let inlay = |hint: crate::analysis::InlayHint| Inlay {
            offset: hint.offset as usize,
            text: hint.label,
        };
        let mut inlays: Vec<_> = analysis.inlay_hints().into_iter().map(inlay).collect();
        inlays.sort_by_key(|inlay| inlay.offset);
        let has_tests = analysis
            .program()
            .is_some_and(|program| !judge::find_tests(program).is_empty());
        Findings {
            diagnostics: analysis.diagnostics().to_vec(),
            inlays,
            has_tests,
        }
    }
}

impl Analyst {
    fn spawn(outbox: Outbox) -> io::Result<Sender<(u64, Task)>> {
        let (tasks, inbox) = mpsc::channel::<(u64, Task)>();
        platform::spawn_worker("analysis", move || {
            let mut analyst = Analyst {
                latest: None,
                outdated: None,
                outbox,
            };
            for (ticket, task) in inbox {
                let reply = panics::contain(|| task(&mut analyst))
                    .unwrap_or_else(|fault| Box::new(|app| app.report_fault(fault)));
                analyst.outbox.reply(Some(ticket), reply);
                analyst.outdated = None;
            }
        })?;
        Ok(tasks)
    }

    /// The analysis of a text. When it is a new one, its findings go to the screen.
    fn analysis(&mut self, stamp: Stamp, input: impl FnOnce() -> Input) -> Arc<Analysis> {
        if let Some((_, analysis)) = self.latest.as_ref().filter(|(own, _)| *own == stamp) {
            return Arc::clone(analysis);
        }
        let analysis = Arc::new(Analysis::new(input()));
        let findings = Findings::of(&analysis);
        self.outbox.reply(
            None,
            Box::new(move |app| app.take_findings(stamp, findings)),
        );
        self.outdated = self.latest.replace((stamp, Arc::clone(&analysis)));
        analysis
    }
}

impl App {
    fn stamp(&self) -> Option<Stamp> {
        let document = self.document()?;
        Some(Stamp {
            document: document.id(),
            version: document.version(),
            epoch: self.asking.epoch,
        })
    }

    /// A task that puts `question` to the analysis of the active text and the cursor's offset.
    fn task<T: Send + 'static>(
        &self,
        question: impl FnOnce(&Analysis, u32) -> T + Send + 'static,
        then: impl FnOnce(&mut App, T) + Send + 'static,
    ) -> Option<Task> {
        let (stamp, tab) = (self.stamp()?, self.tab().filter(|tab| tab.is_program())?);
        let (name, text, cursor) = (
            tab.source_name(),
            tab.document.text().clone(),
            tab.document.cursor() as u32,
        );
        let (with, strict) = (self.with_files(tab), self.settings.strict);
        Some(Box::new(move |analyst| {
            let input = || Input {
                main: SourceFile::new(FileId::MAIN, name, text.to_string()),
                with,
                strict,
            };
            let answer = question(&analyst.analysis(stamp, input), cursor);
            Box::new(move |app| then(app, answer))
        }))
    }

    /// A `--with` file that is itself being edited does not come before itself.
    fn with_files(&self, tab: &Tab) -> Vec<Arc<SourceFile>> {
        self.with
            .iter()
            .filter(|file| !tab.document.is_at(file.name.as_ref()))
            .cloned()
            .collect()
    }

    /// Takes the new text of a file that has just been saved, if it was given with `--with`.
    pub(super) fn reread_with_file(&mut self) {
        let Some(document) = self.tabs.get(self.active).map(|tab| &tab.document) else {
            return;
        };
        for file in self
            .with
            .iter_mut()
            .filter(|file| document.is_at(file.name.as_ref()))
        {
            *file = SourceFile::new(file.id, &file.name, document.text().to_string());
        }
        // Saving under another name may also have changed the language.
        self.asking.start_afresh();
    }

    /// Asks `question` of the active text. `then` meets the same text and cursor, with fresh diagnostics.
    pub(super) fn ask<T: Send + 'static>(
        &mut self,
        question: impl FnOnce(&Analysis, u32) -> T + Send + 'static,
        then: impl FnOnce(&mut App, T) + Send + 'static,
    ) {
        match self.task(question, then) {
            Some(task) => self.asking.question = Some((self.asking.send(task), Instant::now())),
            None => self.say(text!(
                "this file is not a program",
                "este archivo no es un programa"
            )),
        }
    }

    /// Does slow `work` that is not about the text, as a question.
    pub(super) fn wait_for<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
        then: impl FnOnce(&mut App, T) + Send + 'static,
    ) {
        let ticket = self.asking.send(Box::new(move |_| {
            let answer = work();
            Box::new(move |app| then(app, answer))
        }));
        self.asking.question = Some((ticket, Instant::now()));
    }

    /// Asks for the diagnostics, and for what is at the cursor, if they may have changed.
    pub fn start_background_work(&mut self) {
        let Some(place) = self
            .stamp()
            .zip(self.document().map(|document| document.cursor()))
        else {
            return;
        };
        if self.asking.glance.is_some() || self.asking.glanced.replace(place) == Some(place) {
            return;
        }
        if let Some(tab) = self.tab_mut().filter(|tab| !tab.is_program()) {
            // It may have been one until it was saved under this name.
            tab.summary = None;
            return self.take_findings(place.0, Findings::default());
        }
        let wants_signature = self.asking.is_typing;
        let wants_completions = self.wants_completions();
        let question = move |analysis: &Analysis, cursor| {
            let signature = wants_signature
                .then(|| analysis.signature_help(cursor))
                .flatten();
            let completions = wants_completions.then(|| analysis.completions(cursor));
            (
                analysis.hover(cursor).map(|hover| hover.summary),
                signature,
                completions,
            )
        };
        let task = self.task(
            question,
            move |app, (summary, signature, completions): (Option<Text>, _, _)| {
                let is_current = app
                    .stamp()
                    .zip(app.document().map(|document| document.cursor()))
                    == Some(place);
                if let Some(tab) = app.tab_mut().filter(|_| is_current) {
                    tab.summary = summary;
                    app.offer_while_typing(signature, completions);
                }
            },
        );
        self.asking.glance = task.map(|task| self.asking.send(task));
    }

    fn take_findings(
        &mut self,
        stamp: Stamp,
        Findings {
            diagnostics,
            inlays,
            has_tests,
        }: Findings,
    ) {
        let Some(tab) = self
            .tabs
            .iter_mut()
            .find(|tab| tab.document.id() == stamp.document)
        else {
            return;
        };
        if let Some((_, tour)) = self
            .tour
            .as_mut()
            .filter(|(document, _)| *document == stamp.document)
            && !diagnostics.iter().any(Diagnostic::is_error)
        {
            tour.observe_no_errors();
        }
        // The library is not a program of its own, and its reader could mend nothing anyway.
        if !tab.document.read_only {
            tab.document.set_diagnostics(stamp.version, diagnostics);
        }
        (tab.inlays, tab.has_tests) = (
            Dated {
                version: stamp.version,
                value: inlays,
            },
            has_tests,
        );
    }

    pub(super) fn take_answers(&mut self) {
        while let Ok((ticket, reply)) = self.asking.replies.try_recv() {
            let is_question = self
                .asking
                .question
                .take_if(|(own, _)| Some(*own) == ticket)
                .is_some();
            let is_glance = self
                .asking
                .glance
                .take_if(|own| Some(*own) == ticket)
                .is_some();
            if is_question || is_glance || ticket.is_none() {
                reply(self);
            }
        }
    }

    /// When to call [`App::update`] even if nothing has happened.
    pub fn deadline(&self) -> Option<Instant> {
        self.asking
            .question
            .filter(|_| !self.input.is_empty())
            .map(|(_, since)| since + self.environment.patience)
    }

    pub(super) fn may_take_input(&mut self) -> bool {
        match self.deadline() {
            Some(deadline) if Instant::now() < deadline => false,
            Some(_) => {
                self.asking.question = None;
                true
            }
            None => true,
        }
    }
}
