//! Sends each key and paste to whatever has the focus.

use crossterm::event::KeyCode;

use super::App;
use super::tab::Tab;
use crate::editor::{Document, Motion};
use crate::text;
use crate::tui::command::{Command, Group, Mode};
use crate::tui::input::{Burst, Input, Key};
use crate::tui::pane::Request;
use crate::tui::widget::Response;

/// How a key moves the cursor in a text box whose page has `page` lines.
pub(super) fn key_motion(code: KeyCode, page: usize) -> Option<Motion> {
    Some(match code {
        KeyCode::Left => Motion::Left,
        KeyCode::Right => Motion::Right,
        KeyCode::Up => Motion::Up,
        KeyCode::Down => Motion::Down,
        KeyCode::Home => Motion::LineStart,
        KeyCode::End => Motion::LineEnd,
        KeyCode::PageUp => Motion::PageUp(page),
        KeyCode::PageDown => Motion::PageDown(page),
        _ => return None,
    })
}

/// What a key that is no command does to the text.
#[derive(Clone, Copy)]
pub(super) enum KeyEdit {
    Delete(Motion),
    Type(char),
}

impl KeyEdit {
    pub fn of(key: Key) -> Option<KeyEdit> {
        match key.code {
            KeyCode::Backspace => Some(KeyEdit::Delete(Motion::Left)),
            KeyCode::Delete => Some(KeyEdit::Delete(Motion::Right)),
            _ => Key {
                shift: false,
                ..key
            }
            .text()
            .map(KeyEdit::Type),
        }
    }

    pub fn apply(self, document: &mut Document) {
        match self {
            KeyEdit::Delete(motion) => document.delete(motion),
            KeyEdit::Type(typed) => document.type_char(typed),
        }
    }
}

impl App {
    pub(super) fn take_input(&mut self) {
        if self.is_typing()
            && let Some(Burst { text, continues }) = self.input.pop_burst()
        {
            self.message = None;
            self.start_file_if_none();
            self.edit(|document| document.type_burst(&text, continues));
            return if text.contains('\n') {
                self.leave_typing()
            } else {
                self.after_typing()
            };
        }
        match self.input.pop() {
            Some((Input::Key(key), _)) => {
                self.message = None;
                self.key(key);
            }
            Some((Input::Paste(text), _)) => self.paste(&text),
            Some((Input::Mouse(mouse), at)) => self.mouse(mouse, at),
            Some((Input::FocusGained, _)) => self.notice_outside_changes(),
            None => {}
        }
    }

    /// Whether letters would go into the text.
    pub(super) fn is_typing(&self) -> bool {
        let is_pane_focused = self.pane.as_ref().is_some_and(|pane| pane.is_focused);
        self.overlays.is_empty()
            && self.find.is_none()
            && self.debugging.is_none()
            && !is_pane_focused
    }

    fn key(&mut self, key: Key) {
        let command = self.settings.keymap.command(self.mode(), key);
        if key.code == KeyCode::Esc {
            self.escape();
        } else if self.overlay_key(key, command) || self.focused_key(key, command) {
            // It has been used.
        } else if let Some(command) = command {
            self.execute(command);
        } else if let Some(motion) = self.shifted_motion(key) {
            self.move_cursor(motion, true);
        } else if key.alt && matches!(key.code, KeyCode::Char(_)) {
            // Esc and a key that follows it at once look the same as Alt and that key.
            self.escape();
            self.key(Key { alt: false, ..key });
        } else {
            self.text_key(key);
        }
    }

    /// Closes the innermost thing that is open or, if nothing is, opens the palette.
    pub(super) fn escape(&mut self) {
        if !self.overlays.is_empty() {
            self.respond(Response::Cancelled);
        } else if self.completion.is_some() || self.signature.is_some() {
            self.leave_typing();
        } else if self.find.is_some() {
            self.close_find();
        } else if let Some(debugging) = &mut self.debugging {
            if !debugging.view.escape() {
                self.execute(Command::StopDebugging);
            }
        } else if self.is_running() {
            self.stop();
        } else if self.pane.take().is_none() {
            self.execute(Command::Palette);
        }
    }

    fn overlay_key(&mut self, key: Key, command: Option<Command>) -> bool {
        let Some(overlay) = self.overlays.last_mut() else {
            return false;
        };
        match overlay.widget.key(key) {
            Response::Ignored if overlay.gives_way => {
                self.overlays.pop();
                return !self.overlays.is_empty();
            }
            Response::Ignored if command == Some(Command::Paste) => self.execute(Command::Paste),
            Response::Ignored if key.alt && command.is_none() => {
                self.escape();
                self.key(Key { alt: false, ..key });
            }
            // These must work from anywhere.
            Response::Ignored
                if matches!(
                    command,
                    Some(Command::Quit | Command::Save | Command::Palette)
                ) =>
            {
                while !self.overlays.is_empty() {
                    self.respond(Response::Cancelled);
                }
                return false;
            }
            response => self.respond(response),
        }
        true
    }

    /// Offers the key to what stands in front of the text.
    fn focused_key(&mut self, key: Key, command: Option<Command>) -> bool {
        if self.tabs.is_empty() {
            let response = self.welcome().key(key);
            return self.welcome_response(&response);
        }
        if let (Some(find), Some(tab)) = (&mut self.find, self.tabs.get_mut(self.active)) {
            let is_text_undo = command == Some(Command::Undo);
            return !is_text_undo && find.key(key, &mut tab.document)
                || command.is_none() && !key.alt;
        }
        if let Some(debugging) = &self.debugging {
            let is_arrow = matches!(
                key.code,
                KeyCode::Up
                    | KeyCode::Down
                    | KeyCode::Left
                    | KeyCode::Right
                    | KeyCode::PageUp
                    | KeyCode::PageDown
            );
            let is_ours = is_arrow && debugging.view.source_has_focus();
            if is_ours {
                self.text_key(key);
            }
            return is_ours;
        }
        if let Some(open) = self.pane.as_mut().filter(|open| open.is_focused) {
            match open.pane.key(key) {
                // Whoever starts to type means the text.
                Request::Ignored => open.is_focused = command.is_some(),
                request => {
                    self.grant(request);
                    return true;
                }
            }
        }
        self.completion_key(key)
    }

    /// The motion that Shift turns into a selection.
    fn shifted_motion(&self, key: Key) -> Option<Motion> {
        let command = self
            .settings
            .keymap
            .command(
                Mode::Editing,
                Key {
                    shift: false,
                    ..key
                },
            )
            .filter(|_| key.shift)?;
        super::dispatch::motion_of(command).filter(|_| command.entry().group == Group::Moving)
    }

    /// The keys that every text box has, which are not commands.
    fn text_key(&mut self, key: Key) {
        let page = self.shown_tab().map_or(1, |tab| tab.viewport.page());
        let Some(motion) = key_motion(key.code, page) else {
            return self.editing_key(key);
        };
        if let (Motion::PageUp(_) | Motion::PageDown(_), Some(tab)) = (motion, self.shown_tab_mut())
        {
            tab.viewport.scroll(
                &tab.document,
                if key.code == KeyCode::PageUp {
                    -(page as isize)
                } else {
                    page as isize
                },
            );
        }
        self.move_cursor(motion, key.shift);
    }

    fn editing_key(&mut self, key: Key) {
        let Some(edit) = KeyEdit::of(key) else { return };
        if let KeyEdit::Type(_) = edit {
            self.start_file_if_none();
        }
        self.edit(|document| edit.apply(document));
        match edit {
            KeyEdit::Delete(Motion::Left) => self.after_deleting(),
            KeyEdit::Delete(_) | KeyEdit::Type('\n') => self.leave_typing(),
            KeyEdit::Type(_) => self.after_typing(),
        }
    }

    pub(super) fn move_cursor(&mut self, motion: Motion, extend: bool) {
        self.leave_typing();
        self.navigate(|document| document.move_cursor(motion, extend));
    }

    pub(super) fn paste(&mut self, text: &str) {
        self.message = None;
        self.overlays.pop_if(|overlay| overlay.gives_way);
        if let Some(overlay) = self.overlays.last_mut() {
            let response = overlay.widget.paste(text);
            self.respond(response);
        } else if let (Some(find), Some(tab)) = (&mut self.find, self.tabs.get_mut(self.active)) {
            find.paste(text, &mut tab.document);
        } else {
            self.leave_typing();
            self.pane
                .iter_mut()
                .for_each(|open| open.is_focused = false);
            self.start_file_if_none();
            self.edit(|document| document.paste(text));
        }
    }

    fn start_file_if_none(&mut self) {
        if self.tabs.is_empty() {
            self.new_file();
        }
    }

    /// Moves or selects in the text on screen, which while debugging may be the library's.
    pub(super) fn navigate(&mut self, action: impl FnOnce(&mut Document)) {
        if let Some(Tab {
            document, viewport, ..
        }) = self.shown_tab_mut()
        {
            action(document);
            viewport.reveal_cursor();
        }
    }

    /// Changes the active text, or says why it cannot be changed.
    pub(super) fn edit(&mut self, action: impl FnOnce(&mut Document)) {
        if self.debugging.is_some() {
            self.say(text!(
                "the text cannot change while debugging; `Esc` goes back to editing",
                "el texto no se puede cambiar mientras depurás; `Esc` vuelve al editor"
            ));
        } else if self.document().is_some_and(|document| document.read_only) {
            self.say(text!(
                "the library can be read but not changed",
                "la biblioteca se puede leer pero no cambiar"
            ));
        } else {
            self.navigate(action);
        }
    }
}
