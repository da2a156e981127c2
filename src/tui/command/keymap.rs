//! Which key runs which command.

use super::{Command, Mode, all};
use crate::tui::input::Key;

#[derive(Clone)]
pub struct Keymap {
    /// The user's come first, so that the hint line shows them.
    bindings: Vec<(Mode, Key, Command)>,
}

impl Default for Keymap {
    fn default() -> Keymap {
        let mut bindings = Vec::new();
        for entry in all() {
            for name in entry.spec.keys {
                let key = Key::parse(name).expect("the table's keys are tested");
                bindings.extend(
                    modes_for(key, entry.spec.command).map(|mode| (mode, key, entry.spec.command)),
                );
            }
        }
        Keymap { bindings }
    }
}

/// While editing, a key that types a character is never a command.
fn modes_for(key: Key, command: Command) -> impl Iterator<Item = Mode> {
    command
        .entry()
        .modes
        .iter()
        .copied()
        .filter(move |&mode| mode != Mode::Editing || key.character().is_none())
}

impl Keymap {
    /// Makes `key` run `command`, instead of what it ran. False, changing nothing, if the key is needed for typing.
    pub fn bind(&mut self, key: Key, command: Command) -> bool {
        let modes: Vec<Mode> = modes_for(key, command).collect();
        self.bindings
            .retain(|(mode, bound, _)| *bound != key || !modes.contains(mode));
        self.bindings
            .splice(0..0, modes.iter().map(|&mode| (mode, key, command)));
        !modes.is_empty()
    }

    pub fn unbind(&mut self, key: Key) {
        self.bindings.retain(|&(_, bound, _)| bound != key);
    }

    pub fn command(&self, mode: Mode, key: Key) -> Option<Command> {
        self.bindings
            .iter()
            .find(|binding| (binding.0, binding.1) == (mode, key))
            .map(|binding| binding.2)
    }

    /// The key to tell the user of. While debugging that is a plain letter, where there is one.
    pub fn best_key(&self, mode: Mode, command: Command) -> Option<Key> {
        let bound = self
            .bindings
            .iter()
            .filter(|binding| (binding.0, binding.2) == (mode, command));
        bound
            .map(|binding| binding.1)
            .min_by_key(|key| key.character().is_none())
    }

    /// Every key of `command`, in the first mode that has it.
    pub fn keys(&self, command: Command) -> impl Iterator<Item = Key> {
        let mode = command.entry().modes[0];
        self.bindings
            .iter()
            .filter(move |binding| (binding.0, binding.2) == (mode, command))
            .map(|binding| binding.1)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn no_key_or_name_has_two_meanings() {
        let mut seen = HashSet::new();
        for (mode, key, command) in Keymap::default().bindings {
            assert!(seen.insert((mode, key)), "{key:?} of {command:?}");
        }
        for entry in all() {
            assert_eq!(Command::named(entry.spec.name), Some(entry.spec.command));
        }
    }
}
