//! A key and what it does now, as the bottom line shows them.

use super::{Command, Keymap, Mode};
use crate::text::Lang;

pub struct Hint {
    pub keys: String,
    pub action: &'static str,
    /// The command that a click on the hint runs.
    pub command: Option<Command>,
}

impl Hint {
    pub fn new(keys: &str, action: &'static str) -> Hint {
        Hint {
            keys: keys.to_owned(),
            action,
            command: None,
        }
    }

    /// The hints of those `commands` that have a key. Neighbours with the same word share it.
    pub fn of_commands(commands: &[Command], keymap: &Keymap, mode: Mode, lang: Lang) -> Vec<Hint> {
        let mut hints: Vec<Hint> = Vec::new();
        for &command in commands {
            let Some(key) = keymap.best_key(mode, command) else {
                continue;
            };
            let keys = key.short_label(lang);
            let action = command.entry().spec.hint_in(lang);
            match hints.last_mut() {
                Some(last) if last.action == action => last.keys = format!("{} {keys}", last.keys),
                _ => hints.push(Hint {
                    keys,
                    action,
                    command: Some(command),
                }),
            }
        }
        hints
    }
}
