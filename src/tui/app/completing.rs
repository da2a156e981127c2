//! Completion and signature help, which come and go with typing.

use crossterm::event::{KeyCode, MouseEvent};

use super::App;
use crate::analysis::{Completions, SignatureHelp};
use crate::text;
use crate::tui::input::Key;
use crate::tui::view::completion::CompletionMenu;

/// One letter starts too many names, and is itself the name of too many variables.
const LETTERS_BEFORE_OFFER: usize = 2;

impl App {
    pub(super) fn after_typing(&mut self) {
        self.asking.is_typing = true;
        let Some(document) = self.tabs.get(self.active).map(|tab| &tab.document) else {
            return;
        };
        self.completion.take_if(|menu| !menu.follow(document));
        self.signature
            .take_if(|_| document.text().get_byte(document.cursor().wrapping_sub(1)) == Some(b')'));
    }

    /// Deleting keeps what is on offer up to date, but offers nothing new.
    pub(super) fn after_deleting(&mut self) {
        if self.completion.is_some() || self.signature.is_some() {
            self.after_typing();
        } else {
            self.leave_typing();
        }
    }

    pub(super) fn leave_typing(&mut self) {
        (self.asking.is_typing, self.completion, self.signature) = (false, None, None);
    }

    /// Whether what was just typed is the start of a name, or the sign before a field.
    pub(super) fn wants_completions(&self) -> bool {
        let may_offer =
            self.asking.is_typing && self.settings.auto_complete && self.completion.is_none();
        let Some(document) = self.document().filter(|_| may_offer) else {
            return false;
        };
        let cursor = document.cursor();
        let before = document.slice(document.line_range(document.cursor_line()).start..cursor);
        let base = before.strip_suffix("->").or(before.strip_suffix('.'));
        let starts_field = base.is_some_and(|base| {
            base.ends_with(|last: char| last.is_alphabetic() || "])".contains(last))
        });
        match document.word_at(cursor) {
            Some(word) => word.end == cursor && word.len() >= LETTERS_BEFORE_OFFER,
            None => starts_field,
        }
    }

    pub(super) fn offer_while_typing(
        &mut self,
        signature: Option<SignatureHelp>,
        completions: Option<Completions>,
    ) {
        let Some(document) = self
            .document()
            .filter(|_| self.asking.is_typing && self.overlays.is_empty())
        else {
            return;
        };
        let is_apt = |found: &Completions| {
            !found.replace.is_empty()
                || found
                    .items
                    .iter()
                    .all(|item| item.kind == crate::analysis::CompletionKind::Field)
        };
        let menu = completions
            .filter(is_apt)
            .and_then(|completions| CompletionMenu::new(completions, false, document));
        (self.signature, self.completion) = (signature, self.completion.take().or(menu));
    }

    pub(super) fn complete(&mut self) {
        self.ask(
            |analysis, cursor| analysis.completions(cursor),
            |app, completions| {
                app.navigate(|document| document.move_to(document.cursor(), false));
                app.completion = app
                    .document()
                    .and_then(|document| CompletionMenu::new(completions, true, document));
                if app.completion.is_none() {
                    app.say(text!(
                        "there is nothing to complete here",
                        "acá no hay nada para completar"
                    ));
                }
            },
        );
    }

    pub(super) fn show_signature(&mut self) {
        self.ask(
            |analysis, cursor| analysis.signature_help(cursor),
            |app, signature| match signature {
                Some(signature) => app.signature = Some(signature),
                None => app.say(text!(
                    "the cursor is not inside a call",
                    "el cursor no está dentro de una llamada"
                )),
            },
        );
    }

    /// False for a key that is not the menu's.
    pub(super) fn completion_key(&mut self, key: Key) -> bool {
        let Some(menu) = self
            .completion
            .as_mut()
            .filter(|_| key == Key::plain(key.code))
        else {
            return false;
        };
        match key.code {
            KeyCode::Tab => self.accept_completion(),
            KeyCode::Enter if menu.is_wanted => self.accept_completion(),
            KeyCode::Up | KeyCode::Down | KeyCode::PageUp | KeyCode::PageDown => {
                menu.is_wanted = menu.cursor.key(key, menu.row_count());
            }
            _ => return false,
        }
        true
    }

    pub(super) fn completion_mouse(&mut self, mouse: MouseEvent) -> bool {
        let is_chosen = self
            .completion
            .as_mut()
            .is_some_and(|menu| menu.cursor.mouse(mouse, menu.row_count()));
        if is_chosen {
            self.accept_completion();
        }
        is_chosen
    }

    fn accept_completion(&mut self) {
        if let Some(menu) = self.completion.take() {
            self.edit(|document| menu.accept(document));
            self.asking.is_typing = true;
        }
    }
}
