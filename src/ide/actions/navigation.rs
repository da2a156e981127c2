//! Jumping to a line, a definition or a place from a list, and back.

use std::path::Path;

use super::files;
use crate::analysis::{Analysis, SymbolKind};
use crate::ide::App;
use crate::ide::components::popups::{Item, Picker, Prompt};
use crate::ide::place::Place;
use crate::ide::theme::Role;
use crate::text;
use crate::text::{FileId, Position, SourceFile, Text};

pub fn no_name_here() -> Text {
    text!(
        "put the cursor on a name that is declared somewhere",
        "poné el cursor sobre un nombre que esté declarado"
    )
}

pub fn go_back(app: &mut App) {
    match app.workspace.tabs.pop_jump() {
        Some((index, offset)) => {
            files::switch_to(app, index);
            app.workspace.go_to(offset);
        }
        None => app.workspace.say(text!(
            "there is no jump to go back from",
            "no hay ningún salto del que volver"
        )),
    }
}

pub fn ask_for_line(app: &mut App) {
    let Some(tab) = app.workspace.tabs.shown() else {
        return;
    };
    let count = tab.document.text().line_count();
    let note = text!(
        "from 1 to {count}, or `line:column`",
        "de 1 a {count}, o `línea:columna`"
    );
    app.push(
        Prompt::new(text!("Go to line", "Ir a la línea"), "", go_to_typed_line).with_note(note),
    );
}

fn go_to_typed_line(app: &mut App, typed: String) {
    let Some(place) = Place::parse(&typed) else {
        app.workspace.complain(text!(
            "`{typed}` is not a line number",
            "`{typed}` no es un número de línea"
        ));
        return;
    };
    app.workspace.tabs.mark_jump();
    app.workspace.navigate(|document| place.visit(document));
}

pub fn go_to_definition(app: &mut App) {
    let question = |analysis: &Analysis, cursor| {
        let span = analysis.definition(cursor)?;
        Some((
            analysis.sources().get(span.file)?.clone(),
            span.start as usize,
        ))
    };
    app.ask(question, |app, found| match found {
        Some((file, offset)) => jump_into(app, &file, offset),
        None => app.workspace.say(text!(
            "what is under the cursor has no declaration to go to",
            "lo que está bajo el cursor no tiene una declaración adonde ir"
        )),
    });
}

fn jump_into(app: &mut App, file: &SourceFile, offset: usize) {
    app.workspace.tabs.mark_jump();
    if file.id.is_with() {
        if let Err(error) = files::open(app, Path::new(&file.name)) {
            app.workspace.complain(error.message());
            return;
        }
    } else if file.id != FileId::MAIN {
        files::open_built_in(app, &file.name, &file.text);
        app.workspace.navigate(|document| document.read_only = true);
    }
    app.workspace.go_to(offset);
}

pub fn list_references(app: &mut App) {
    app.ask(Analysis::references, |app, spans| {
        let Some(document) = app.document() else {
            return;
        };
        let text = document.text();
        let mut places = Vec::new();
        for span in spans {
            let offset = span.start as usize;
            let Position { line, column } = text.position(offset);
            let content = text.line_text(line as usize);
            let label = format!("{:>3}:{:<3} {}", line + 1, column + 1, content.trim());
            places.push((Item::new(label, ""), offset));
        }
        pick_place(
            app,
            app.lang().pick("References", "Referencias"),
            places,
            no_name_here(),
        );
    });
}

pub fn show_outline(app: &mut App) {
    let question = |analysis: &Analysis, _| analysis.outline();
    app.ask(question, |app, symbols| {
        let mut places = Vec::new();
        for symbol in symbols {
            let (mark, role) = match symbol.kind {
                SymbolKind::Constant => ("=", Role::Constant),
                SymbolKind::Type => ("τ", Role::Type),
                SymbolKind::Routine => ("ƒ", Role::Function),
            };
            let item = Item::new(symbol.name, symbol.detail).marked(mark, role);
            places.push((item, symbol.name_span.start as usize));
        }
        let if_none = text!(
            "this file declares no routine or type",
            "este archivo no declara rutinas ni tipos"
        );
        pick_place(app, app.lang().pick("Outline", "Esquema"), places, if_none);
    });
}

/// Offers offsets of the active text, and shows each as it is highlighted.
pub fn pick_place(app: &mut App, title: &'static str, places: Vec<(Item, usize)>, if_none: Text) {
    let Some(document) = app.document() else {
        return;
    };
    let origin = document.selection();
    if places.is_empty() {
        app.workspace.say(if_none);
        return;
    }
    let picker = Picker::new(title, places, |app, offset| {
        app.workspace.tabs.mark_jump();
        app.workspace.go_to(offset);
    });
    app.push(
        picker.with_preview(move |workspace, highlighted| match highlighted {
            Some(&offset) => workspace.go_to(offset),
            None => workspace.navigate(|document| document.select(origin)),
        }),
    );
}
