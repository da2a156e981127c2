//! The system's clipboard where there is one, the terminal's where there is not, and our own in any case.

use std::env;
use std::io::Write;

use crossterm::clipboard::CopyToClipboard;

#[derive(Default)]
pub struct Clipboard {
    /// Whether the machine's own clipboard is the one in front of the user.
    local: bool,
    /// Opened on first use, to keep the start quick, and then kept: on X11 the text lives only as long as this does.
    system: Option<arboard::Clipboard>,
    copied: String,
}

impl Clipboard {
    /// The user's clipboard. [`Clipboard::default`] is one that never touches the system's.
    pub fn of_user() -> Clipboard {
        let over_ssh = ["SSH_CONNECTION", "SSH_TTY", "SSH_CLIENT"]
            .iter()
            .any(|name| env::var_os(name).is_some());
        Clipboard {
            local: !over_ssh,
            ..Clipboard::default()
        }
    }

    /// Copies `text`; over SSH or without a desktop, by asking `terminal` to (OSC 52).
    pub fn copy(&mut self, text: &str, terminal: &mut impl Write) {
        text.clone_into(&mut self.copied);
        if self
            .system()
            .is_none_or(|system| system.set_text(text).is_err())
        {
            // A terminal that refuses does not say so either, and pasting here still works.
            let _ = crossterm::execute!(terminal, CopyToClipboard::to_clipboard_from(text));
        }
    }

    /// The system's text, else what was last copied here: terminals do not let programs read their clipboard.
    pub fn paste(&mut self) -> String {
        self.system()
            .and_then(|system| system.get_text().ok())
            .unwrap_or_else(|| self.copied.clone())
    }

    fn system(&mut self) -> Option<&mut arboard::Clipboard> {
        if self.local && self.system.is_none() {
            self.system = arboard::Clipboard::new().ok();
            self.local = self.system.is_some();
        }
        self.system.as_mut()
    }
}
