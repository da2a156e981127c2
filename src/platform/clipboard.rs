//! The system's clipboard where there is one, and our own in any case.

use std::env;

pub struct Clipboard {
    /// Whether the machine has a clipboard, and it is the one in front of the user.
    is_local: bool,
    /// The clipboard is opened on first use and then kept: on X11 the text lives only as long.
    system: Option<arboard::Clipboard>,
    copied: String,
}

impl Clipboard {
    pub fn of_user() -> Clipboard {
        let ssh_variables = ["SSH_CONNECTION", "SSH_TTY", "SSH_CLIENT"];
        let is_over_ssh = ssh_variables.iter().any(|name| env::var_os(name).is_some());
        Clipboard {
            is_local: !is_over_ssh,
            system: None,
            copied: String::new(),
        }
    }

    /// False if the text could not reach the system's clipboard. Pasting here still works.
    pub fn copy(&mut self, text: &str) -> bool {
        text.clone_into(&mut self.copied);
        self.system()
            .is_some_and(|system| system.set_text(text).is_ok())
    }

    /// The system's text, else what was last copied here: no terminal lets us read its clipboard.
    pub fn paste(&mut self) -> String {
        let from_system = self.system().and_then(|system| system.get_text().ok());
        from_system.unwrap_or_else(|| self.copied.clone())
    }

    fn system(&mut self) -> Option<&mut arboard::Clipboard> {
        if self.is_local && self.system.is_none() {
            self.system = arboard::Clipboard::new().ok();
            self.is_local = self.system.is_some();
        }
        self.system.as_mut()
    }
}
