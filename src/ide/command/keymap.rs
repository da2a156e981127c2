//! Which key runs which command.

use super::{Command, Mode, all};
use crate::ide::input::Key;

/// VS Code acts on these keys itself, unless it is told to send them to its terminal.
const KEYS_OF_VS_CODE: &str = "ctrl+p ctrl+shift+p ctrl+f ctrl+q ctrl+e ctrl+g ctrl+k \
    f1 f3 shift+f3 f5 shift+f5 f6 f10 f11 shift+f11 \
    ctrl+pageup ctrl+pagedown ctrl+home ctrl+end ctrl+up ctrl+down";

#[derive(Clone, Copy)]
struct Binding {
    mode: Mode,
    key: Key,
    command: Command,
}

#[derive(Clone)]
pub struct Keymap {
    /// The user's bindings come first, so that the hint line shows them.
    bindings: Vec<Binding>,
    /// These keys work if they arrive, but the user is not told of them.
    hidden: Vec<Key>,
}

impl Default for Keymap {
    fn default() -> Keymap {
        let mut bindings = Vec::new();
        for entry in all() {
            for name in entry.spec.keys {
                let key = Key::parse(name).expect("the table's keys are tested");
                bindings.extend(bindings_of(key, entry.spec.command));
            }
        }
        Keymap {
            bindings,
            hidden: Vec::new(),
        }
    }
}

/// While editing, a key that types a character is never a command.
fn bindings_of(key: Key, command: Command) -> Vec<Binding> {
    let modes = command.entry().modes.iter();
    modes
        .filter(|&&mode| mode != Mode::Editing || key.character().is_none())
        .map(|&mode| Binding { mode, key, command })
        .collect()
}

impl Keymap {
    /// Makes `key` run `command` instead of what it ran. False if the key is needed for typing.
    pub fn bind(&mut self, key: Key, command: Command) -> bool {
        let new = bindings_of(key, command);
        self.bindings
            .retain(|old| old.key != key || new.iter().all(|new| new.mode != old.mode));
        self.bindings.splice(0..0, new.iter().copied());
        !new.is_empty()
    }

    pub fn unbind(&mut self, key: Key) {
        self.bindings.retain(|binding| binding.key != key);
    }

    pub fn hide_keys_of_vs_code(&mut self) {
        let names = KEYS_OF_VS_CODE.split(' ');
        self.hidden = names.filter_map(Key::parse).collect();
    }

    pub fn command(&self, mode: Mode, key: Key) -> Option<Command> {
        let binding = self
            .bindings
            .iter()
            .find(|binding| binding.mode == mode && binding.key == key)?;
        Some(binding.command)
    }

    /// The key to tell the user of. While debugging that is a plain letter, where there is one.
    pub fn best_key(&self, mode: Mode, command: Command) -> Option<Key> {
        self.keys_in(mode, command)
            .min_by_key(|key| key.character().is_none())
    }

    /// Every key of `command`, in the first mode that has it.
    pub fn keys(&self, command: Command) -> impl Iterator<Item = Key> {
        self.keys_in(command.entry().modes[0], command)
    }

    fn keys_in(&self, mode: Mode, command: Command) -> impl Iterator<Item = Key> {
        self.bindings
            .iter()
            .filter(move |binding| binding.mode == mode && binding.command == command)
            .map(|binding| binding.key)
            .filter(|key| !self.hidden.contains(key))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn no_key_or_name_has_two_meanings() {
        let mut seen = HashSet::new();
        for Binding { mode, key, command } in Keymap::default().bindings {
            assert!(seen.insert((mode, key)), "{key:?} of {command:?}");
        }
        for entry in all() {
            assert_eq!(Command::named(entry.spec.name), Some(entry.spec.command));
        }
    }
}
