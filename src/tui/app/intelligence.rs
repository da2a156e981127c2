//! The commands about what is under the cursor.

use ratatui::text::Line;

use super::App;
use crate::analysis::{Analysis, Refusal, SymbolKind};
use crate::text;
use crate::text::{FileId, Text};
use crate::tui::paint;
use crate::tui::pane::DerivationPane;
use crate::tui::theme::Role;
use crate::tui::widget::{Item, Pager, Prompt};

const MAX_JUMPS: usize = 100;

fn no_name_here() -> Text {
    text!(
        "put the cursor on a name that is declared somewhere",
        "poné el cursor sobre un nombre que esté declarado"
    )
}

impl App {
    pub(super) fn type_details(&mut self) {
        let is_foreign = self
            .debugging
            .as_ref()
            .is_some_and(|debugging| debugging.foreign_tab().is_some());
        self.ask(Analysis::hover, move |app, hover| {
            let Some(hover) = hover.filter(|_| !is_foreign) else {
                return app.say(text!(
                    "there is nothing with a type under the cursor",
                    "no hay nada con tipo bajo el cursor"
                ));
            };
            let look = app.look();
            let summary = hover.summary.get(look.lang).split(" · ").enumerate();
            let mut lines: Vec<_> = summary
                .map(|(nth, part)| {
                    paint::prose(part, if nth == 0 { Role::Key } else { Role::Text }, look)
                })
                .collect();
            for paragraph in &hover.details {
                lines.push(Line::default());
                lines.extend(
                    paragraph
                        .get(look.lang)
                        .lines()
                        .map(|line| paint::prose(line, Role::Text, look)),
                );
            }
            app.show(Pager::new(app.lang.pick("Type", "Tipo"), lines).beside(app.places.cursor));
        });
    }

    /// Notes where the cursor is, for [`App::go_back`].
    pub(super) fn mark_jump(&mut self) {
        if let Some(tab) = self.tabs.get(self.active) {
            self.jumps
                .push((tab.document.id(), tab.dated(tab.document.cursor())));
            self.jumps
                .drain(..self.jumps.len().saturating_sub(MAX_JUMPS));
        }
    }

    pub(super) fn go_back(&mut self) {
        while let Some((id, place)) = self.jumps.pop() {
            if let Some(index) = self.tabs.iter().position(|tab| tab.document.id() == id) {
                if index != self.active {
                    self.activate(index);
                }
                return self.navigate(|document| {
                    document.move_to(
                        document
                            .map_offset(place.version, place.value)
                            .unwrap_or(place.value),
                        false,
                    );
                });
            }
        }
        self.say(text!(
            "there is no jump to go back from",
            "no hay ningún salto del que volver"
        ));
    }

    pub(super) fn go_to_definition(&mut self) {
        let question = |analysis: &Analysis, cursor| {
            let span = analysis.definition(cursor)?;
            Some((span, analysis.sources().get(span.file)?.clone()))
        };
        self.ask(question, |app, found| {
            let Some((span, file)) = found else {
                return app.say(text!(
                    "what is under the cursor has no declaration to go to",
                    "lo que está bajo el cursor no tiene una declaración adonde ir"
                ));
            };
            app.mark_jump();
            if span.file.is_with() {
                if let Err(error) = app.open_file(file.name.as_ref()) {
                    return app.complain(error.message());
                }
            } else if span.file != FileId::MAIN {
                app.open_text(&file.name, &file.text);
                app.navigate(|document| document.read_only = true);
            }
            app.navigate(|document| document.move_to(span.start as usize, false));
        });
    }

    pub(super) fn list_references(&mut self) {
        self.ask(Analysis::references, |app, spans| {
            let Some(document) = app.document() else {
                return;
            };
            let place = |offset: usize| {
                let at = document.position(offset);
                let label = format!(
                    "{:>3}:{:<3} {}",
                    at.line + 1,
                    at.column + 1,
                    document.line_text(at.line as usize).trim()
                );
                (Item::new(label, ""), offset)
            };
            let places = spans
                .iter()
                .map(|span| place(span.start as usize))
                .collect();
            app.pick_place(
                app.lang.pick("References", "Referencias"),
                places,
                no_name_here(),
            );
        });
    }

    pub(super) fn outline(&mut self) {
        self.ask(
            |analysis, _| analysis.outline(),
            |app, symbols| {
                let places = symbols.into_iter().map(|symbol| {
                    let mark = match symbol.kind {
                        SymbolKind::Constant => ("=", Role::Constant),
                        SymbolKind::Type => ("τ", Role::Type),
                        SymbolKind::Routine => ("ƒ", Role::Function),
                    };
                    (
                        Item {
                            mark: Some(mark),
                            ..Item::new(symbol.name, symbol.detail)
                        },
                        symbol.name_span.start as usize,
                    )
                });
                let if_none = text!(
                    "this file declares no routine or type",
                    "este archivo no declara rutinas ni tipos"
                );
                app.pick_place(
                    app.lang.pick("Outline", "Esquema"),
                    places.collect(),
                    if_none,
                );
            },
        );
    }

    pub(super) fn ask_new_name(&mut self) {
        let question = |analysis: &Analysis, cursor| {
            let here = analysis
                .references(cursor)
                .into_iter()
                .find(|span| span.touches(cursor))?;
            Some(analysis.sources().slice(here).to_owned())
        };
        self.ask(question, |app, name| match name {
            Some(name) => app.prompt(app.name_prompt(&name), App::rename),
            None => app.say(no_name_here()),
        });
    }

    fn name_prompt(&self, offered: &str) -> Prompt {
        Prompt::new(self.lang.pick("Rename to", "Renombrar a"), offered)
    }

    fn rename(&mut self, name: String) {
        self.ask(
            |analysis, cursor| (analysis.rename(cursor, &name), name),
            |app, (outcome, name)| match outcome {
                Ok(edits) => {
                    let count = edits.len();
                    app.say(text!(
                        "places renamed: {count}",
                        "lugares renombrados: {count}"
                    ));
                    app.edit(|document| _ = document.apply_edits(&edits));
                }
                Err(why) => app.prompt(
                    app.name_prompt(&name).with_error(why.get(app.lang)),
                    App::rename,
                ),
            },
        );
    }

    pub(super) fn show_derivation(&mut self) {
        self.ask(
            |analysis, cursor| {
                analysis
                    .surrounding_derivation(cursor)
                    .map(|root| DerivationPane::new(root, cursor))
            },
            |app, pane| match pane {
                Some(pane) => app.open_pane(pane, true),
                None => app.say(text!(
                    "put the cursor on an expression or a statement",
                    "poné el cursor sobre una expresión o una sentencia"
                )),
            },
        );
    }

    pub(super) fn format(&mut self) {
        self.ask(
            |analysis, _| analysis.format(),
            |app, outcome| match outcome {
                Ok(text) => {
                    let is_same = app
                        .document()
                        .is_some_and(|document| *document.text() == text);
                    app.say(if is_same {
                        text!("it was already formatted", "ya tenía formato")
                    } else {
                        text!("formatted", "formato aplicado")
                    });
                    app.edit(|document| _ = document.set_text(&text));
                }
                Err(Refusal::Unsupported(why)) => app.complain(why),
                Err(_) => app.complain(text!(
                    "mend the syntax errors before formatting",
                    "corregí los errores de sintaxis antes de dar formato"
                )),
            },
        );
    }
}
