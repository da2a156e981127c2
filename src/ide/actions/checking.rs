//! Keeping up to date what is shown unasked: diagnostics, inlays, and the type under the cursor.

use crate::analysis::{Analysis, Completions, SignatureHelp};
use crate::diagnostic::Diagnostic;
use crate::ide::App;
use crate::ide::analyzer::Stamp;
use crate::ide::components::assist::Assist;
use crate::ide::components::editor::Inlay;
use crate::ide::components::tour::Tour;
use crate::ide::tab::Versioned;
use crate::judge;
use crate::text::Text;

/// The results of a check that do not depend on the cursor.
pub struct Findings {
    stamp: Stamp,
    diagnostics: Vec<Diagnostic>,
    inlays: Vec<Inlay>,
    has_tests: bool,
}

impl Findings {
    pub fn of(analysis: &Analysis, stamp: Stamp) -> Findings {
        let hints = analysis.inlay_hints().into_iter();
        let mut inlays: Vec<_> = hints
            .map(|hint| Inlay {
                offset: hint.offset as usize,
                text: hint.label,
            })
            .collect();
        inlays.sort_by_key(|inlay| inlay.offset);
        Findings {
            stamp,
            diagnostics: analysis.diagnostics().to_vec(),
            inlays,
            has_tests: analysis
                .program()
                .is_some_and(|program| !judge::find_tests(program).is_empty()),
        }
    }

    fn none(stamp: Stamp) -> Findings {
        Findings {
            stamp,
            diagnostics: Vec::new(),
            inlays: Vec::new(),
            has_tests: false,
        }
    }
}

/// The results that depend on the cursor.
struct AtCursor {
    summary: Option<Text>,
    signature: Option<SignatureHelp>,
    completions: Option<Completions>,
}

/// Has the analyzer look at the active text, if that or its cursor has changed.
pub fn refresh(app: &mut App) {
    let Some(position) = app.analyzer.take_stale_position(&app.workspace) else {
        return;
    };
    if let Some(tab) = app.workspace.tabs.active_mut()
        && !tab.is_program()
    {
        // The text may have been a program until it was saved under this name.
        tab.summary = None;
        let (stamp, _) = position;
        show(app, Findings::none(stamp));
        return;
    }
    let assist = app.stack.get::<Assist>();
    let wants_signature = assist.is_some_and(Assist::wants_signature);
    let wants_completions = assist.is_some_and(|assist| assist.wants_completions(&app.workspace));
    let question = move |analysis: &Analysis, cursor| AtCursor {
        summary: analysis.hover(cursor).map(|hover| hover.summary),
        signature: if wants_signature {
            analysis.signature_help(cursor)
        } else {
            None
        },
        completions: wants_completions.then(|| analysis.completions(cursor)),
    };
    app.ask_in_background(question, move |app, found| {
        if app.analyzer.position(&app.workspace) == Some(position) {
            show_at_cursor(app, found);
        }
    });
}

fn show_at_cursor(app: &mut App, found: AtCursor) {
    let Some(tab) = app.workspace.tabs.active_mut() else {
        return;
    };
    tab.summary = found.summary;
    if let Some(assist) = app.stack.get_mut::<Assist>() {
        assist.offer(found.signature, found.completions, &tab.document);
    }
}

pub fn show(app: &mut App, findings: Findings) {
    let Findings {
        stamp,
        diagnostics,
        inlays,
        has_tests,
    } = findings;
    let tabs = app.workspace.tabs.all_mut();
    let Some(tab) = tabs
        .iter_mut()
        .find(|tab| tab.document.id() == stamp.document)
    else {
        return;
    };
    if let Some(tour) = app.stack.get_mut::<Tour>()
        && tour.document == stamp.document
        && !diagnostics.iter().any(Diagnostic::is_error)
    {
        tour.observe_no_errors();
    }
    // The library is not a program of its own, and its reader could mend nothing anyway.
    if !tab.document.read_only {
        tab.diagnostics
            .replace(stamp.version, diagnostics, tab.document.changes());
    }
    tab.inlays = Versioned {
        version: stamp.version,
        value: inlays,
    };
    tab.has_tests = has_tests;
}
