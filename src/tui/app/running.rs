//! Starting runs of every kind, and the pane that shows them.

use std::ops::Range;
use std::sync::Arc;

use super::App;
use super::tab::Dated;
use crate::analysis::{Analysis, Refusal};
use crate::check::Program;
use crate::debugger::{Direction, Execution, Stride};
use crate::diagnostic::Diagnostic;
use crate::editor::Version;
use crate::runtime::Limits;
use crate::text::{FileId, Sources, Text};
use crate::tui::debug::DebugCommand;
use crate::tui::job::Job;
use crate::tui::pane::{CostPane, OutputPane, Pane, Request, TestsPane};
use crate::tui::widget::Prompt;
use crate::{judge, text};

const MAX_CALLS: usize = 30;

pub struct OpenPane {
    pub pane: Box<dyn Pane>,
    pub is_focused: bool,
    /// The version of the text that its spans belong to.
    version: Version,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Run,
    Debug,
    /// Debug, and go on at once to the failure or to a breakpoint.
    DebugTest,
    Count,
}

/// What came of trying to start a run.
struct Attempt {
    outcome: Result<Box<dyn Execution>, Refusal>,
    program: Option<Arc<Program>>,
    sources: Sources,
    suggestion: Option<String>,
}

impl Attempt {
    fn of(analysis: &Analysis, cursor: u32, call: Option<&str>) -> Attempt {
        let called =
            call.map(|call| Analysis::with_entry(analysis.input_for_call(cursor), Some(call)));
        let subject = called.as_ref().unwrap_or(analysis);
        Attempt {
            outcome: subject.start(Limits::default()),
            program: subject.program().cloned(),
            sources: subject.sources().clone(),
            suggestion: analysis.suggested_call(cursor),
        }
    }
}

fn only_ddlang() -> Text {
    text!(
        "that works only on ΔΔLang programs",
        "eso funciona solo con programas en ΔΔLang"
    )
}

impl App {
    pub(super) fn debug(&mut self) {
        match self
            .pane
            .as_ref()
            .filter(|open| open.is_focused)
            .and_then(|open| open.pane.call_to_debug())
        {
            Some(call) => self.launch(Purpose::DebugTest, Some(call)),
            None => self.launch(Purpose::Debug, None),
        }
    }

    /// Starts `call`, or else the main body, or else asks for a call.
    pub(super) fn launch(&mut self, purpose: Purpose, call: Option<String>) {
        let question =
            |analysis: &Analysis, cursor| (Attempt::of(analysis, cursor, call.as_deref()), call);
        self.ask(
            question,
            move |app,
                  (
                Attempt {
                    outcome,
                    program,
                    sources,
                    suggestion,
                },
                call,
            )| match outcome {
                Ok(execution) => {
                    call.iter()
                        .filter(|_| purpose != Purpose::DebugTest)
                        .for_each(|call| app.remember_call(call));
                    app.begin(purpose, execution, program, call);
                }
                Err(Refusal::NeedsCall) => app.offer_call(purpose, suggestion),
                Err(Refusal::Unsupported(why)) => app.complain(why),
                Err(Refusal::Errors(errors)) => {
                    match (
                        errors.iter().find(|error| error.span.file == FileId::ENTRY),
                        call,
                    ) {
                        (Some(error), Some(call)) => {
                            app.ask_call(
                                purpose,
                                Prompt::new(app.call_title(purpose), &call)
                                    .with_error(error.message.get(app.lang)),
                            );
                        }
                        (_, call) => {
                            call.iter().for_each(|call| app.remember_call(call));
                            app.refuse(errors, sources);
                        }
                    }
                }
            },
        );
    }

    fn begin(
        &mut self,
        purpose: Purpose,
        execution: Box<dyn Execution>,
        program: Option<Arc<Program>>,
        call: Option<String>,
    ) {
        let Some(tab) = self.tabs.get_mut(self.active) else {
            return;
        };
        tab.failure.value = None;
        match (purpose, program) {
            (Purpose::Run, _) => {
                self.open_pane(OutputPane::start(execution, call, &self.waker), false)
            }
            (Purpose::Debug, _) => self.start_debugging(execution),
            (Purpose::DebugTest, _) => {
                self.start_debugging(execution);
                self.step(DebugCommand::Step(Stride::Continue, Direction::Forward));
            }
            (Purpose::Count, Some(program)) => {
                let job = Job::start(&self.waker, move |reporter| {
                    reporter.report(judge::line_counts(&program, &reporter.cancel))
                });
                self.counting = Some(tab.dated(job));
            }
            (Purpose::Count, None) => self.complain(only_ddlang()),
        }
    }

    /// Shows the errors that keep a run from starting, and goes to the first.
    fn refuse(&mut self, errors: Vec<Diagnostic>, sources: Sources) {
        if let Some(error) = errors.iter().find(|error| error.span.file == FileId::MAIN) {
            self.navigate(|document| document.move_to(error.span.start as usize, false));
        }
        self.open_pane(OutputPane::refused(errors, sources), false);
    }

    /// Asks for a call even if there is a main body.
    pub(super) fn launch_call(&mut self, purpose: Purpose) {
        self.ask(Analysis::suggested_call, move |app, suggestion| {
            app.offer_call(purpose, suggestion)
        });
    }

    /// Offers the last call that was made of the suggested routine, or else the suggestion.
    fn offer_call(&mut self, purpose: Purpose, suggestion: Option<String>) {
        let calls = self.tab().map(|tab| tab.calls.clone()).unwrap_or_default();
        let head = suggestion
            .as_deref()
            .and_then(|call| call.split_inclusive('(').next())
            .unwrap_or_default();
        let offered = calls
            .iter()
            .find(|call| call.contains(head))
            .or(suggestion.as_ref())
            .cloned();
        let prompt = Prompt::new(self.call_title(purpose), &offered.unwrap_or_default());
        self.ask_call(
            purpose,
            prompt.with_history(calls.into_iter().chain(suggestion)),
        );
    }

    fn call_title(&self, purpose: Purpose) -> &'static str {
        match purpose {
            Purpose::Run | Purpose::Count => self.lang.pick("Call to run", "Llamada a ejecutar"),
            Purpose::Debug | Purpose::DebugTest => {
                self.lang.pick("Call to debug", "Llamada a depurar")
            }
        }
    }

    fn ask_call(&mut self, purpose: Purpose, prompt: Prompt) {
        let note = self.lang.pick(
            "a call, an expression or statements; write `_` for an `out` argument",
            "una llamada, una expresión o sentencias; un argumento `out` es `_`",
        );
        self.prompt(prompt.with_note(note), move |app, call| {
            app.launch(purpose, Some(call).filter(|call| !call.is_empty()))
        });
    }

    fn remember_call(&mut self, call: &str) {
        if let Some(tab) = self.tab_mut() {
            tab.calls.retain(|other| other != call);
            tab.calls.insert(0, call.to_owned());
            tab.calls.truncate(MAX_CALLS);
        }
        self.remember_tab();
    }

    pub(super) fn run_tests(&mut self) {
        self.ask(
            |analysis, _| {
                analysis
                    .program()
                    .map(|program| (program.clone(), judge::find_tests(program)))
            },
            |app, found| match found {
                Some((_, tests)) if tests.is_empty() => app.say(text!(
                    "there are no tests; write `proc test_name()` with an `assert(…)` in it",
                    "no hay tests; escribí `proc test_nombre()` con un `assert(…)` adentro"
                )),
                Some((program, tests)) => {
                    app.open_pane(TestsPane::start(program, tests, &app.waker), true)
                }
                None => app.complain(only_ddlang()),
            },
        );
    }

    pub(super) fn plot_cost(&mut self) {
        let question = |analysis: &Analysis, cursor| {
            let program = analysis.program().ok_or_else(only_ddlang)?;
            let routine = program
                .routine_at(FileId::MAIN, cursor)
                .filter(|&routine| program.declaration(routine).is_some());
            let elsewhere = || {
                text!(
                    "put the cursor in the routine to measure",
                    "poné el cursor en la rutina que querés medir"
                )
            };
            Ok((program.clone(), routine.ok_or_else(elsewhere)?))
        };
        self.ask(question, |app, found| match found {
            Ok((program, routine)) => {
                app.open_pane(CostPane::start(program, routine, &app.waker), true)
            }
            Err(why) => app.say(why),
        });
    }

    pub(super) fn toggle_line_counts(&mut self) {
        let Some(tab) = self.tab_mut() else { return };
        let were_shown = tab
            .counts
            .current(&tab.document)
            .is_some_and(|counts| !counts.is_empty());
        tab.counts.value.clear();
        if !were_shown {
            self.launch(Purpose::Count, None);
        }
    }

    pub(super) fn poll_counts(&mut self) {
        let Some(Dated {
            version,
            value: job,
        }) = &mut self.counting
        else {
            return;
        };
        let (version, news) = (*version, job.news().pop());
        self.counting
            .take_if(|counting| !counting.value.is_running());
        match (news, self.tab_mut()) {
            (Some(Ok(counts)), Some(tab)) => {
                tab.counts = Dated {
                    version,
                    value: counts
                        .iter()
                        .map(|it| (it.line as usize, it.count))
                        .collect(),
                };
            }
            (Some(Err(fault)), _) => self.report_fault(fault),
            _ => {}
        }
    }

    pub(super) fn is_running(&self) -> bool {
        self.counting.is_some() || self.pane.as_ref().is_some_and(|open| open.pane.is_busy())
    }

    pub(super) fn stop(&mut self) {
        self.counting
            .iter()
            .for_each(|counting| counting.value.stop());
        self.pane.iter_mut().for_each(|open| open.pane.stop());
    }

    pub(super) fn open_pane(&mut self, pane: impl Pane + 'static, is_focused: bool) {
        self.pane = self.document().map(|document| OpenPane {
            pane: Box::new(pane),
            is_focused,
            version: document.version(),
        });
    }

    pub(super) fn poll_pane(&mut self) {
        if let Some(request) = self.pane.as_mut().map(|open| open.pane.poll()) {
            self.grant(request);
        }
    }

    /// The part of the text that the focused pane is speaking of.
    pub(super) fn pane_subject(&self) -> Option<Range<usize>> {
        let open = self.pane.as_ref().filter(|open| open.is_focused)?;
        self.tab()?.follow(open.version, open.pane.subject()?)
    }

    pub(super) fn grant(&mut self, request: Request) {
        let (Some(open), Some(tab)) = (&mut self.pane, self.tabs.get_mut(self.active)) else {
            return;
        };
        match request {
            Request::Ignored | Request::Nothing => {}
            Request::GoTo(span) => {
                open.is_focused = false;
                tab.follow(open.version, span)
                    .into_iter()
                    .for_each(|bytes| tab.document.move_to(bytes.start, false));
            }
            Request::Mark(error) => {
                if error.span.file == FileId::MAIN && open.version == tab.document.version() {
                    tab.document.move_to(error.span.start as usize, false);
                    tab.failure = tab.dated(Some(error));
                }
            }
            Request::Debug(call) => self.launch(Purpose::DebugTest, Some(call)),
            Request::Export(content, name) => self.export(content, &name),
            Request::Fault(fault) => self.report_fault(fault),
        }
        if let Some(subject) = self.pane_subject() {
            self.navigate(|document| document.move_to(subject.start, false));
        }
    }
}
