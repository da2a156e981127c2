//! Trying a routine, and what can be done with its counterexample.

use super::running;
use crate::analysis::Analysis;
use crate::editor::{editing, motion};
use crate::ide::App;
use crate::ide::components::pane::{self, Pane, TrialResult};
use crate::judge::trial::Finding;
use crate::judge::trying::{NewTest, Subject, main_finding};
use crate::text;

pub fn try_at_cursor(app: &mut App) {
    app.ask(Subject::at, |app, subject| match subject {
        Ok(subject) => {
            let result = TrialResult::start(subject, &app.workspace.environment.host);
            pane::show_focused(app, result);
        }
        Err(reason) => app.workspace.say(reason),
    });
}

struct Counterexample {
    /// The name of what was tried.
    subject: String,
    header: Option<usize>,
    finding: Finding,
}

/// The counterexample on the cursor's line, or else the latest. Says so if there is none.
fn counterexample(app: &mut App) -> Option<Counterexample> {
    let found = app.workspace.tabs.active().and_then(|tab| {
        let trial = tab.trials.chosen(&tab.document)?;
        Some(Counterexample {
            subject: trial.value.name.clone(),
            header: trial.header(&tab.document),
            finding: main_finding(&trial.value)?.clone(),
        })
    });
    if found.is_none() {
        app.workspace.say(text!(
            "there is no counterexample; try a routine to look for one",
            "no hay un contraejemplo; probá una rutina para buscarlo"
        ));
    }
    found
}

pub fn debug_counterexample(app: &mut App) {
    let Some(Counterexample {
        header, finding, ..
    }) = counterexample(app)
    else {
        return;
    };
    // In notes, the cursor tells which attempt a call means.
    if let Some(header) = header {
        app.workspace.go_to(header);
    }
    running::debug_finding(app, finding);
}

pub fn keep_as_test(app: &mut App) {
    let Some(Counterexample {
        subject, finding, ..
    }) = counterexample(app)
    else {
        return;
    };
    let question =
        move |analysis: &Analysis, _| NewTest::of(&finding, &subject, &analysis.input().main);
    app.ask(question, |app, NewTest { name, edit }| {
        app.close::<Pane>();
        app.workspace.tabs.mark_jump();
        app.workspace.say(text!(
            "added `{name}` at the end of the file",
            "se agregó `{name}` al final del archivo"
        ));
        app.workspace.edit(|document| {
            editing::apply_edits(document, &[edit]);
            motion::go_to_line(document, document.text().last_line());
        });
    });
}

pub fn clear_results(app: &mut App) {
    if let Some(tab) = app.workspace.tabs.active_mut() {
        tab.trials.clear();
    }
}
