//! Setting and removing breakpoints, while editing and while debugging.

use crate::editor::{Breakpoint, Document};
use crate::ide::App;
use crate::ide::command::Command;
use crate::ide::components::debugger::Debugger;
use crate::ide::components::popups::Prompt;
use crate::ide::components::tour::Tour;
use crate::ide::workspace::Workspace;
use crate::text;

/// The cursor's line, unless the debugger is showing a text other than the one being edited.
pub fn cursor_line(workspace: &mut Workspace) -> Option<usize> {
    if workspace.tabs.visited.is_some() {
        workspace.say(text!(
            "that works only in the file being edited",
            "eso funciona solo en el archivo que estás editando"
        ));
        return None;
    }
    workspace.document().map(Document::cursor_line)
}

pub fn toggle(app: &mut App) {
    if let Some(line) = cursor_line(&mut app.workspace) {
        change(app, |document| document.toggle_breakpoint(line));
    }
}

pub fn toggle_by_click(app: &mut App, line: usize) {
    if let Some(tour) = app.stack.get_mut::<Tour>() {
        tour.observe(Command::Breakpoint);
    }
    if cursor_line(&mut app.workspace).is_some() {
        change(app, |document| document.toggle_breakpoint(line));
    }
}

pub fn clear(app: &mut App) {
    change(app, Document::clear_breakpoints);
}

pub fn ask_for_condition(app: &mut App) {
    let Some(line) = cursor_line(&mut app.workspace) else {
        return;
    };
    let breakpoints = app
        .document()
        .map(Document::breakpoints)
        .unwrap_or_default();
    let present = breakpoints
        .into_iter()
        .find(|breakpoint| breakpoint.line == line);
    let offered = present
        .and_then(|breakpoint| breakpoint.condition)
        .unwrap_or_default();
    let number = line + 1;
    let title = text!("Pause at line {number} if", "Parar en la línea {number} si");
    let prompt = Prompt::new(title, &offered, move |app, typed| {
        let condition = if typed.is_empty() { None } else { Some(typed) };
        change(app, |document| {
            document.set_breakpoint(Breakpoint { line, condition })
        });
    });
    app.push(prompt.with_note(text!(
        "a condition such as `i = 3`; none pauses always",
        "una condición como `i = 3`; si no hay, se detiene siempre"
    )));
}

/// Changes the active file's breakpoints, and tells the debugger and the memory of files.
fn change(app: &mut App, apply: impl FnOnce(&mut Document)) {
    let Some(tab) = app.workspace.tabs.active_mut() else {
        return;
    };
    apply(&mut tab.document);
    if let Some(debugger) = app.stack.get_mut::<Debugger>() {
        debugger.set_breakpoints(&tab.document.breakpoints());
    }
    app.workspace.remember_active_tab();
}
