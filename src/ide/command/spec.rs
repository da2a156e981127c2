//! How a command is declared.

use crate::text::Lang;

/// All that the palette, the keymap, the hint line and the key reference know of a command.
#[derive(Clone, Copy, Debug)]
pub struct Spec<C> {
    pub command: C,
    /// The command's name in the settings, such as `step-over`. Never rename one.
    pub name: &'static str,
    /// The default keys, such as `ctrl+s`, `S` or `shift+tab`. The hint line shows the first.
    pub keys: &'static [&'static str],
    /// The row in the palette, in English and Spanish.
    pub title: [&'static str; 2],
    /// A word for the hint line, in both languages. Neighbours share one: `S N O C back`.
    pub hint: [&'static str; 2],
}

impl<C> Spec<C> {
    pub const fn new(
        command: C,
        name: &'static str,
        keys: &'static [&'static str],
        title: [&'static str; 2],
    ) -> Self {
        Spec {
            command,
            name,
            keys,
            title,
            hint: title,
        }
    }

    #[must_use]
    pub const fn hint(mut self, english: &'static str, spanish: &'static str) -> Self {
        self.hint = [english, spanish];
        self
    }

    pub fn map<D>(self, convert: impl FnOnce(C) -> D) -> Spec<D> {
        let Spec {
            command,
            name,
            keys,
            title,
            hint,
        } = self;
        Spec {
            command: convert(command),
            name,
            keys,
            title,
            hint,
        }
    }

    pub fn title_in(&self, lang: Lang) -> &'static str {
        lang.pick(self.title[0], self.title[1])
    }

    /// Whether the command has a word of its own for the hint line.
    pub fn has_hint(&self) -> bool {
        self.hint != self.title
    }

    pub fn hint_in(&self, lang: Lang) -> &'static str {
        lang.pick(self.hint[0], self.hint[1])
    }
}
