//! The program being debugged: starting it, moving it, and telling the client where it stops.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::json;

use super::Options;
use super::breakpoints::Breakpoints;
use super::sources::{Files, Numbering};
use super::variables::References;
use super::wire::{Outbox, THREAD};
use crate::analysis::{Analysis, Input, Refusal};
use crate::debugger::{Direction, Move, Pause, Session, Status, Stride};
use crate::diagnostic::{Diagnostic, render};
use crate::runtime::Limits;
use crate::text::{FileId, Lang, SourceFile, Sources, Text};
use crate::{platform, text};

/// The exit status of `ddlang run` after a run-time error.
const RUN_TIME_ERROR: u8 = 3;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Launch {
    program: PathBuf,
    /// What `-e` takes.
    entry: Option<String>,
    #[serde(default)]
    with: Vec<PathBuf>,
    /// What relative paths start from.
    #[serde(default)]
    cwd: PathBuf,
    strict: Option<bool>,
    #[serde(default)]
    stop_on_entry: bool,
    #[serde(default)]
    step_into_library: bool,
    #[serde(default)]
    no_debug: bool,
}

pub struct Debuggee {
    pub session: Session,
    pub files: Files,
    pub breakpoints: Breakpoints,
    pub references: References,
    pub lang: Lang,
    stops_on_entry: bool,
    /// False for a plain run, which nothing pauses.
    is_debugged: bool,
    /// How much output the client has had. What a replay prints again is not sent again.
    sent_bytes: u64,
}

impl Debuggee {
    pub fn launch(
        launch: Launch,
        options: Options,
        numbering: Numbering,
    ) -> Result<Debuggee, Text> {
        let absolute = |path: &Path| {
            std::path::absolute(launch.cwd.join(path)).unwrap_or_else(|_| path.to_owned())
        };
        let with = launch
            .with
            .iter()
            .enumerate()
            .map(|(nth, path)| (FileId::with(nth), absolute(path)));
        let on_disk: Vec<_> = std::iter::once((FileId::MAIN, absolute(&launch.program)))
            .chain(with)
            .collect();
        let read = |(id, path): &(FileId, PathBuf)| match platform::read_source(path) {
            Ok(decoded) => Ok(SourceFile::new(*id, path.to_string_lossy(), decoded.text)),
            Err(error) => Err(error.message()),
        };
        let (main, with) = (
            read(&on_disk[0])?,
            on_disk[1..].iter().map(read).collect::<Result<_, _>>()?,
        );
        let input = Input {
            main,
            with,
            strict: launch.strict.unwrap_or(options.strict),
        };
        let analysis = Analysis::with_entry(
            input,
            launch
                .entry
                .as_deref()
                .filter(|entry| !entry.trim().is_empty()),
        );
        let execution = analysis
            .start(Limits::default())
            .map_err(|refusal| explain(refusal, analysis.sources()))?;
        let files = Files::new(execution.sources().clone(), on_disk, numbering);
        let mut session = Session::new(execution);
        session.set_enters_library(launch.step_into_library);
        Ok(Debuggee {
            session,
            files,
            breakpoints: Breakpoints::default(),
            references: References::default(),
            lang: options.lang,
            stops_on_entry: launch.stop_on_entry && !launch.no_debug,
            is_debugged: !launch.no_debug,
            sent_bytes: 0,
        })
    }

    pub fn is_moving(&self) -> bool {
        self.session.is_moving()
    }

    /// Sets off, once the client has placed its breakpoints.
    pub fn set_off(&mut self, outbox: &mut Outbox) {
        if !self.is_debugged {
            return self.begin(Move::Last, outbox);
        }
        // A move ignores a breakpoint on the step where it starts.
        match self
            .session
            .breakpoint_here()
            .filter(|_| !self.stops_on_entry)
        {
            Some(pause) => self.report(&pause, outbox),
            None if self.stops_on_entry || !self.session.execution().status().is_running() => {
                self.report(&Pause::Start, outbox);
            }
            None => self.begin(Move::Step(Stride::Continue, Direction::Forward), outbox),
        }
    }

    pub fn step(&mut self, stride: Stride, direction: Direction, outbox: &mut Outbox) {
        match (self.session.execution().status(), direction) {
            (Status::Failed(_), Direction::Forward) => end(RUN_TIME_ERROR, outbox),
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
        let (reason, description) = match (execution.status(), pause) {
            (Status::Finished, _) => {
                execution
                    .result()
                    .iter()
                    .for_each(|line| outbox.output("stdout", &format!("{line}\n")));
                execution
                    .warnings()
                    .iter()
                    .for_each(|warning| outbox.output("stderr", &self.rendered(warning)));
                return end(0, outbox);
            }
            (Status::Failed(error), _) => {
                outbox.output("stderr", &self.rendered(error));
                if !self.is_debugged {
                    return end(RUN_TIME_ERROR, outbox);
                }
                ("exception", Some(error.message.clone()))
            }
            (_, Pause::Start) => ("entry", None),
            (_, Pause::Requested) => ("pause", None),
            (_, Pause::Breakpoint) => ("breakpoint", None),
            (_, Pause::FaultyCondition(_)) => ("breakpoint", pause.explanation()),
            (_, Pause::Watchpoint(_)) => ("data breakpoint", pause.explanation()),
            _ => ("step", None),
        };
        let mut body = json!({ "reason": reason, "threadId": THREAD, "allThreadsStopped": true });
        if let Some(description) = description {
            body["text"] = description.get(self.lang).into();
        }
        outbox.event("stopped", body);
    }

    fn rendered(&self, diagnostic: &Diagnostic) -> String {
        let text = render::human(
            diagnostic,
            &self.files.sources,
            render::Style::plain(self.lang),
        );
        format!("{}\n", text.trim_end())
    }
}

fn end(status: u8, outbox: &mut Outbox) {
    outbox.event("exited", json!({ "exitCode": status }));
    outbox.event("terminated", json!({}));
}

fn explain(refusal: Refusal, sources: &Sources) -> Text {
    match refusal {
        Refusal::Errors(errors) => Text::build(|lang| {
            errors
                .iter()
                .map(|error| render::short(error, sources, lang))
                .collect::<Vec<_>>()
                .join("\n")
        }),
        Refusal::NeedsCall => text!(
            "the program has no main body: give a call as `entry` in the launch configuration",
            "el programa no tiene cuerpo principal: indicá una llamada como `entry` en la configuración de lanzamiento"
        ),
        Refusal::Unsupported(reason) => reason,
    }
}
