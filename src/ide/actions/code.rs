//! Commands that ask the analysis about the code at the cursor, or have it rewrite the text.

use ratatui::text::Line;

use super::navigation::no_name_here;
use crate::analysis::{Analysis, Hover, Refusal};
use crate::editor::editing;
use crate::ide::App;
use crate::ide::components::assist::Assist;
use crate::ide::components::pane::{self, DerivationTree};
use crate::ide::components::popups::{Pager, Prompt};
use crate::ide::paint::Look;
use crate::ide::theme::Role;
use crate::text;

pub fn show_type(app: &mut App) {
    app.ask(Analysis::hover, |app, hover| {
        let tabs = &app.workspace.tabs;
        // The analysis knows only the file being edited, not a text that the debugger is visiting.
        let (Some(hover), Some(tab), None) = (hover, tabs.active(), &tabs.visited) else {
            app.workspace.say(text!(
                "there is nothing with a type under the cursor",
                "no hay nada con tipo bajo el cursor"
            ));
            return;
        };
        let lines = hover_lines(&hover, app.workspace.look());
        let pager = Pager::new(app.lang().pick("Type", "Tipo"), lines).beside(tab.cursor_cell());
        app.push(pager);
    });
}

fn hover_lines(hover: &Hover, look: Look) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for (nth, part) in hover.summary.get(look.lang).split(" · ").enumerate() {
        let role = if nth == 0 { Role::Key } else { Role::Text };
        lines.push(look.prose(part, role));
    }
    for paragraph in &hover.details {
        lines.push(Line::default());
        lines.extend(
            paragraph
                .get(look.lang)
                .lines()
                .map(|line| look.prose(line, Role::Text)),
        );
    }
    lines
}

pub fn complete(app: &mut App) {
    app.ask(Analysis::completions, |app, completions| {
        // A completion replaces the word at the cursor, not the selection.
        app.workspace
            .navigate(|document| document.move_to(document.cursor()));
        match app
            .document()
            .and_then(|document| Assist::with_completions(completions, document))
        {
            Some(assist) => app.push(assist),
            None => app.workspace.say(text!(
                "there is nothing to complete here",
                "acá no hay nada para completar"
            )),
        }
    });
}

pub fn show_signature(app: &mut App) {
    app.ask(Analysis::signature_help, |app, signature| match signature {
        Some(signature) => app.push(Assist::with_signature(signature)),
        None => app.workspace.say(text!(
            "the cursor is not inside a call",
            "el cursor no está dentro de una llamada"
        )),
    });
}

pub fn show_derivation(app: &mut App) {
    let question = |analysis: &Analysis, cursor| {
        let root = analysis.surrounding_derivation(cursor)?;
        Some(DerivationTree::new(root, &analysis.input().main, cursor))
    };
    app.ask(question, |app, tree| match tree {
        Some(tree) => pane::show_focused(app, tree),
        None => app.workspace.say(text!(
            "put the cursor on an expression or a statement",
            "poné el cursor sobre una expresión o una sentencia"
        )),
    });
}

pub fn ask_for_new_name(app: &mut App) {
    let question = |analysis: &Analysis, cursor| {
        let here = analysis
            .references(cursor)
            .into_iter()
            .find(|span| span.touches(cursor))?;
        Some(analysis.sources().slice(here).to_owned())
    };
    app.ask(question, |app, name| match name {
        Some(name) => app.push(name_prompt(&name)),
        None => app.workspace.say(no_name_here()),
    });
}

fn name_prompt(offered: &str) -> Prompt {
    Prompt::new(text!("Rename to", "Renombrar a"), offered, rename)
}

fn rename(app: &mut App, name: String) {
    let typed = name.clone();
    let question = move |analysis: &Analysis, cursor| analysis.rename(cursor, &name);
    app.ask(question, move |app, renamed| match renamed {
        Ok(edits) => {
            let count = edits.len();
            app.workspace.say(text!(
                "places renamed: {count}",
                "lugares renombrados: {count}"
            ));
            app.workspace
                .edit(|document| editing::apply_edits(document, &edits));
        }
        Err(reason) => app.push(name_prompt(&typed).with_error(reason)),
    });
}

pub fn write_implementation(app: &mut App) {
    app.ask(Analysis::implementation_skeleton, |app, skeleton| {
        let workspace = &mut app.workspace;
        match skeleton {
            Ok(fix) => {
                workspace.edit(|document| editing::apply_edits(document, &fix.edits));
                workspace.say(text!(
                    "skeleton written: fill in each `...`",
                    "esqueleto escrito: completá cada `...`"
                ));
            }
            Err(reason) => workspace.say(reason),
        }
    });
}

pub fn format(app: &mut App) {
    let question = |analysis: &Analysis, _| analysis.format();
    app.ask(question, |app, formatted| {
        let workspace = &mut app.workspace;
        match formatted {
            Ok(text)
                if workspace
                    .document()
                    .is_some_and(|document| *document.text() == *text) =>
            {
                workspace.say(text!("it was already formatted", "ya tenía formato"));
            }
            Ok(text) => {
                workspace.say(text!("formatted", "formato aplicado"));
                workspace.edit(|document| editing::set_text(document, &text));
            }
            Err(Refusal::Unsupported(reason)) => workspace.complain(reason),
            Err(_) => workspace.complain(text!(
                "mend the syntax errors before formatting",
                "corregí los errores de sintaxis antes de dar formato"
            )),
        }
    });
}
