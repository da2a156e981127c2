//! Starting runs of every kind.

use std::sync::Arc;

use crate::analysis::{Analysis, Refusal};
use crate::check::Program;
use crate::debugger::{Direction, Execution, Stride};
use crate::diagnostic::{Code, Diagnostic};
use crate::ide::App;
use crate::ide::command::DebugCommand;
use crate::ide::components::LineCounter;
use crate::ide::components::debugger::Debugger;
use crate::ide::components::pane::{
    self, CostPlot, Pane, RunOutput, TableView, TestResults, TraceTable,
};
use crate::ide::components::popups::Prompt;
use crate::ide::workspace::Workspace;
use crate::judge::trial::Finding;
use crate::runtime::Limits;
use crate::text::{FileId, Sources, Text};
use crate::{judge, text};

const MAX_REMEMBERED_CALLS: usize = 30;
/// A counterexample that never ends is paused after this many steps, which show its cycle.
const ENDLESS_STEPS: u64 = 100_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Run,
    Debug,
    /// Debug, and go on at once to the failure or to a breakpoint.
    DebugTest,
    CountLines,
    Trace,
    Table,
}

/// A run that is ready to start, or the reason why it cannot.
struct Launch {
    call: Option<String>,
    execution: Result<Box<dyn Execution>, Refusal>,
    program: Option<Arc<Program>>,
    sources: Sources,
    suggested_call: Option<String>,
}

impl Launch {
    fn prepare(analysis: &Analysis, cursor: u32, call: Option<String>, limits: Limits) -> Launch {
        let with_call = call
            .as_deref()
            .map(|call| Analysis::with_entry(analysis.input_for_call(cursor), Some(call)));
        let subject = with_call.as_ref().unwrap_or(analysis);
        Launch {
            call,
            execution: subject.start(limits),
            program: subject.program().cloned(),
            sources: subject.sources().clone(),
            suggested_call: analysis.suggested_call(cursor),
        }
    }
}

fn only_ddlang() -> Text {
    text!(
        "that works only on ΔΔLang programs",
        "eso funciona solo con programas en ΔΔLang"
    )
}

/// Starts `call`, or else the main body, or else asks for a call.
pub fn launch(app: &mut App, purpose: Purpose, call: Option<String>) {
    let limits = Limits {
        steps: (purpose == Purpose::Trace).then_some(judge::trace::DEFAULT_STEPS),
        ..Limits::default()
    };
    launch_within(app, purpose, call, limits);
}

fn launch_within(app: &mut App, purpose: Purpose, call: Option<String>, limits: Limits) {
    let question =
        move |analysis: &Analysis, cursor| Launch::prepare(analysis, cursor, call, limits);
    app.ask(question, move |app, launch| match launch.execution {
        Ok(execution) => begin(app, purpose, execution, launch.program, launch.call),
        Err(Refusal::NeedsCall) => offer_call(app, purpose, launch.suggested_call),
        Err(Refusal::Unsupported(reason)) => app.workspace.complain(reason),
        Err(Refusal::Errors(errors)) => refuse(app, purpose, errors, launch.sources, launch.call),
    });
}

pub fn debug_test(app: &mut App, call: String) {
    launch(app, Purpose::DebugTest, Some(call));
}

/// Opens a counterexample in the debugger, paused where it fails.
pub fn debug_finding(app: &mut App, finding: Finding) {
    let limits = Limits {
        steps: (finding.error.code == Code::StepLimit).then_some(ENDLESS_STEPS),
        ..Limits::default()
    };
    launch_within(app, Purpose::DebugTest, Some(finding.call), limits);
}

fn begin(
    app: &mut App,
    purpose: Purpose,
    execution: Box<dyn Execution>,
    program: Option<Arc<Program>>,
    call: Option<String>,
) {
    if let Some(call) = &call
        && purpose != Purpose::DebugTest
    {
        remember_call(&mut app.workspace, call);
    }
    let host = Arc::clone(&app.workspace.environment.host);
    let Some(tab) = app.workspace.tabs.active_mut() else {
        return;
    };
    tab.run_error.value = None;
    let version = tab.document.version();
    match (purpose, program) {
        (Purpose::Run, _) => pane::show(app, RunOutput::start(execution, call, &host)),
        (Purpose::Debug | Purpose::DebugTest, _) => {
            app.close::<Pane>();
            let mut debugger = Debugger::start(execution, &mut app.workspace);
            if purpose == Purpose::DebugTest {
                debugger.perform(DebugCommand::Step(Stride::Continue, Direction::Forward));
            }
            app.push(debugger);
        }
        (Purpose::Trace, _) => {
            let lang = app.workspace.look().lang;
            pane::show_focused(app, TraceTable::start(execution, call, lang, &host));
        }
        (Purpose::CountLines, Some(program)) => {
            app.close::<LineCounter>();
            app.push(LineCounter::start(program, version, &host));
        }
        (Purpose::Table, Some(program)) => {
            let table = TableView::start(program, call.unwrap_or_default(), &host);
            pane::show_focused(app, table);
        }
        (Purpose::CountLines | Purpose::Table, None) => app.workspace.complain(only_ddlang()),
    }
}

/// An error in the call asks for the call again. Others are listed, with the cursor on the first.
fn refuse(
    app: &mut App,
    purpose: Purpose,
    errors: Vec<Diagnostic>,
    sources: Sources,
    call: Option<String>,
) {
    let first_in = |file: FileId| errors.iter().find(|error| error.span.file == file);
    if let Some(call) = &call {
        if let Some(error) = first_in(FileId::ENTRY) {
            app.push(call_prompt(purpose, call).with_error(error.message.clone()));
            return;
        }
        remember_call(&mut app.workspace, call);
    }
    if let Some(error) = first_in(FileId::MAIN) {
        app.workspace.go_to(error.span.start as usize);
    }
    pane::show(app, RunOutput::refused(errors, sources));
}

/// Asks for a call even if there is a main body.
pub fn ask_for_call(app: &mut App, purpose: Purpose) {
    app.ask(Analysis::suggested_call, move |app, suggestion| {
        offer_call(app, purpose, suggestion)
    });
}

pub fn ask_for_table(app: &mut App) {
    app.ask(Analysis::call_to_tabulate, |app, suggestion| {
        offer_call(app, Purpose::Table, suggestion)
    });
}

/// Offers the last call that was made of the suggested routine, or else the suggestion.
fn offer_call(app: &mut App, purpose: Purpose, suggestion: Option<String>) {
    let Some(tab) = app.workspace.tabs.active() else {
        return;
    };
    let earlier = tab.calls.clone();
    let suggested = suggestion.as_deref().unwrap_or_default();
    let name_and_bracket = suggested.split_inclusive('(').next().unwrap_or_default();
    let same_routine = earlier.iter().find(|call| call.contains(name_and_bracket));
    let prompt = call_prompt(purpose, same_routine.map_or(suggested, String::as_str));
    app.push(prompt.with_history(earlier.into_iter().chain(suggestion)));
}

fn call_prompt(purpose: Purpose, offered: &str) -> Prompt {
    let title = match purpose {
        Purpose::Run | Purpose::CountLines | Purpose::Trace => {
            text!("Call to run", "Llamada a ejecutar")
        }
        Purpose::Debug | Purpose::DebugTest => text!("Call to debug", "Llamada a depurar"),
        Purpose::Table => text!("Call to tabulate", "Llamada a tabular"),
    };
    let prompt = Prompt::new(title, offered, move |app, typed| {
        let call = if typed.is_empty() { None } else { Some(typed) };
        launch(app, purpose, call);
    });
    prompt.with_note(text!(
        "a call, an expression or statements; write `_` for an `out` argument",
        "una llamada, una expresión o sentencias; un argumento `out` es `_`"
    ))
}

fn remember_call(workspace: &mut Workspace, call: &str) {
    if let Some(tab) = workspace.tabs.active_mut() {
        tab.calls.retain(|other| other != call);
        tab.calls.insert(0, call.to_owned());
        tab.calls.truncate(MAX_REMEMBERED_CALLS);
    }
    workspace.remember_active_tab();
}

pub fn run_tests(app: &mut App) {
    let question = |analysis: &Analysis, _| {
        let program = analysis.program()?;
        Some((Arc::clone(program), judge::find_tests(program)))
    };
    app.ask(question, |app, found| match found {
        Some((_, tests)) if tests.is_empty() => app.workspace.say(text!(
            "there are no tests; write `proc test_name()` with an `assert(…)` in it",
            "no hay tests; escribí `proc test_nombre()` con un `assert(…)` adentro"
        )),
        Some((program, tests)) => {
            let results = TestResults::start(program, tests, &app.workspace.environment.host);
            pane::show_focused(app, results);
        }
        None => app.workspace.complain(only_ddlang()),
    });
}

pub fn plot_cost(app: &mut App) {
    let question = |analysis: &Analysis, cursor| {
        let program = analysis.program().ok_or_else(only_ddlang)?;
        match program.routine_at(FileId::MAIN, cursor) {
            Some(routine) if program.declaration(routine).is_some() => {
                Ok((Arc::clone(program), routine))
            }
            _ => Err(text!(
                "put the cursor in the routine to measure",
                "poné el cursor en la rutina que querés medir"
            )),
        }
    };
    app.ask(question, |app, found| match found {
        Ok((program, routine)) => {
            let plot = CostPlot::start(program, routine, &app.workspace.environment.host);
            pane::show_focused(app, plot);
        }
        Err(reason) => app.workspace.say(reason),
    });
}

pub fn toggle_line_counts(app: &mut App) {
    let Some(tab) = app.workspace.tabs.active_mut() else {
        return;
    };
    let were_shown = !tab.line_counts().is_empty();
    tab.line_counts.value.clear();
    if !were_shown {
        launch(app, Purpose::CountLines, None);
    }
}
