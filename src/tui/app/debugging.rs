//! The editor's side of debugging: breakpoints, and the source that follows the run.

use super::App;
use super::tab::Tab;
use crate::debugger::Execution;
use crate::editor::Language;
use crate::editor::{Breakpoint, Document};
use crate::text;
use crate::text::{FileId, Span};
use crate::tui::debug::{DebugCommand, DebugView};
use crate::tui::job;
use crate::tui::widget::Prompt;

pub struct Debugging {
    pub view: DebugView,
    /// The text that the run is in, while that is not the file being edited.
    foreign: Option<(FileId, Tab)>,
    /// The step that the cursor was last taken to.
    followed: Option<Span>,
}

impl Debugging {
    pub fn foreign_tab(&self) -> Option<&Tab> {
        self.foreign.as_ref().map(|(_, tab)| tab)
    }
}

impl App {
    /// The text on screen.
    pub(super) fn shown_tab(&self) -> Option<&Tab> {
        self.debugging
            .as_ref()
            .and_then(Debugging::foreign_tab)
            .or(self.tab())
    }

    pub(super) fn shown_tab_mut(&mut self) -> Option<&mut Tab> {
        let foreign = self
            .debugging
            .as_mut()
            .and_then(|debugging| debugging.foreign.as_mut());
        foreign
            .map(|(_, tab)| tab)
            .or(self.tabs.get_mut(self.active))
    }

    pub(super) fn start_debugging(&mut self, execution: Box<dyn Execution>) {
        let Some(document) = self.document() else {
            return;
        };
        match DebugView::start(execution, &document.breakpoints(), self.waker.clone()) {
            Ok(view) => {
                (self.debugging, self.pane) = (
                    Some(Debugging {
                        view,
                        foreign: None,
                        followed: None,
                    }),
                    None,
                )
            }
            Err(error) => self.complain(job::cannot_start(&error)),
        }
    }

    pub(super) fn stop_debugging(&mut self) {
        self.debugging = None;
    }

    pub(super) fn poll_debugger(&mut self) {
        let Some(debugging) = &mut self.debugging else {
            return;
        };
        debugging.view.poll();
        let Some(location) = debugging.view.location() else {
            (debugging.foreign, debugging.followed) = (None, None);
            return;
        };
        let (file, step) = (&location.file, location.statement);
        if debugging.followed.replace(step) == Some(step) {
            return;
        }
        debugging.foreign.take_if(|(id, _)| *id != file.id);
        if file.id != FileId::MAIN && debugging.foreign.is_none() {
            let name = if file.id == FileId::ENTRY {
                self.lang.pick("your call", "tu llamada")
            } else {
                &file.name
            };
            let tab = Tab::new(
                Document::new(&file.text, Language::of_file(&file.name)),
                Some(name.to_owned()),
            );
            debugging.foreign = Some((file.id, tab));
        }
        // Scrolling sideways to a step would hide how every line starts.
        let (at, width) = (
            file.position(step.start),
            self.shown_tab().map_or(0, |tab| tab.viewport.text.width),
        );
        let line_start = file.line_range(at.line).start + file.indentation_at(step.start).len();
        let offset = if at.column < width.into() {
            step.start as usize
        } else {
            line_start
        };
        self.navigate(|document| document.move_to(offset, false));
    }

    pub(super) fn step(&mut self, command: DebugCommand) {
        let Some(debugging) = &mut self.debugging else {
            return;
        };
        debugging.followed = None;
        if let Some(label) = debugging.view.command(command) {
            self.prompt(Prompt::new(label.get(self.lang), ""), move |app, typed| {
                app.debugging
                    .iter_mut()
                    .for_each(|debugging| debugging.view.answer(command, &typed));
            });
        }
    }

    /// The cursor's line, if the text on screen is the one being edited.
    fn own_line(&mut self) -> Option<usize> {
        if self
            .debugging
            .as_ref()
            .is_some_and(|debugging| debugging.foreign.is_some())
        {
            self.say(text!(
                "that works only in the file being edited",
                "eso funciona solo en el archivo que estás editando"
            ));
            return None;
        }
        self.document().map(Document::cursor_line)
    }

    pub(super) fn run_to_cursor(&mut self) {
        if let (Some(line), Some(debugging)) = (self.own_line(), &mut self.debugging) {
            debugging.view.run_to(line);
        }
    }

    fn change_breakpoints(&mut self, change: impl FnOnce(&mut Document)) {
        let Some(tab) = self.tabs.get_mut(self.active) else {
            return;
        };
        change(&mut tab.document);
        self.debugging
            .iter_mut()
            .for_each(|debugging| debugging.view.set_breakpoints(&tab.document.breakpoints()));
        self.remember_tab();
    }

    /// On `line`, or else on the cursor's.
    pub(super) fn toggle_breakpoint(&mut self, line: Option<usize>) {
        if let Some(own) = self.own_line() {
            self.change_breakpoints(|document| document.toggle_breakpoint(line.unwrap_or(own)));
        }
    }

    pub(super) fn clear_breakpoints(&mut self) {
        self.change_breakpoints(|document| {
            document
                .breakpoints()
                .iter()
                .for_each(|it| _ = document.remove_breakpoint(it.line))
        });
    }

    pub(super) fn ask_condition(&mut self) {
        let (Some(line), Some(document)) = (self.own_line(), self.document()) else {
            return;
        };
        let present = document
            .breakpoints()
            .into_iter()
            .find(|it| it.line == line)
            .and_then(|it| it.condition);
        let number = line + 1;
        let title = text!("Pause at line {number} if", "Parar en la línea {number} si");
        let note = self.lang.pick(
            "a condition such as `i = 3`; none pauses always",
            "una condición como `i = 3`; si no hay, se detiene siempre",
        );
        self.prompt(
            Prompt::new(title.get(self.lang), &present.unwrap_or_default()).with_note(note),
            move |app, typed| {
                let condition = Some(typed).filter(|typed| !typed.is_empty());
                app.change_breakpoints(|document| {
                    document.set_breakpoint(Breakpoint { line, condition })
                });
            },
        );
    }
}
