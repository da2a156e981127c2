//! Every command, declared once for the palette, the keymap, the hint line and the key reference.

mod debugging;
mod hint;
mod keymap;
mod spec;
mod table;

use std::sync::LazyLock;

pub use self::debugging::DebugCommand;
pub use self::hint::Hint;
pub use self::keymap::Keymap;
pub use self::spec::Spec;
pub use self::table::Command;
use crate::editor::Motion;
use crate::text::Lang;

/// The mode decides which commands the keys run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Editing,
    Debugging,
}

/// A heading of the key reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Running,
    Debugging,
    Files,
    Code,
    Editing,
    View,
    General,
    Moving,
}

impl Group {
    pub fn title(self, lang: Lang) -> &'static str {
        match self {
            Group::Running => lang.pick("Running", "Ejecutar"),
            Group::Debugging => lang.pick("While debugging", "Al depurar"),
            Group::Files => lang.pick("Files", "Archivos"),
            Group::Code => lang.pick("Understanding and mending", "Entender y corregir"),
            Group::Editing => lang.pick("Editing", "Editar"),
            Group::View => lang.pick("The view", "La vista"),
            Group::General => lang.pick("General", "General"),
            Group::Moving => lang.pick(
                "Moving (with Shift, selecting)",
                "Moverse (con Shift, seleccionar)",
            ),
        }
    }
}

pub struct Entry {
    pub spec: Spec<Command>,
    pub group: Group,
    pub modes: &'static [Mode],
}

/// Every command, in the order of the key reference.
pub fn all() -> &'static [Entry] {
    static ALL: LazyLock<Vec<Entry>> = LazyLock::new(|| {
        let mut entries = Vec::new();
        for &(group, modes, specs) in table::SECTIONS {
            if group == Group::Debugging {
                let stepping = debugging::COMMANDS
                    .iter()
                    .map(|spec| spec.map(Command::Step));
                entries.extend(stepping.map(|spec| Entry { spec, group, modes }));
            }
            entries.extend(specs.iter().map(|&spec| Entry { spec, group, modes }));
        }
        entries
    });
    &ALL
}

impl Command {
    pub fn entry(self) -> &'static Entry {
        all()
            .iter()
            .find(|entry| entry.spec.command == self)
            .expect("a command is declared by its row in the table")
    }

    pub fn named(name: &str) -> Option<Command> {
        let entry = all().iter().find(|entry| entry.spec.name == name)?;
        Some(entry.spec.command)
    }

    /// Whether the command makes no sense on the welcome screen.
    pub fn needs_file(self) -> bool {
        use Command::*;
        !matches!(
            self,
            Open | New
                | Examples
                | Practice
                | Tour
                | Recover
                | Paste
                | Palette
                | Help
                | LanguageHelp
                | Theme
                | SwitchLanguage
                | Settings
                | Quit
        )
    }

    /// In a terminal Ctrl+C is how a run is stopped, so Copy does that while one is under way.
    pub fn stops_run(self) -> bool {
        matches!(self, Command::Stop | Command::Copy)
    }

    /// Whether the command asks for a picture of the pane.
    pub fn exports_pane(self) -> bool {
        use Command::*;
        matches!(self, CopyPane | CopyPaneMarkdown | SavePaneSvg)
    }

    /// The motion of a command that only moves the cursor.
    pub fn motion(self) -> Option<Motion> {
        match self {
            Command::WordLeft => Some(Motion::WordLeft),
            Command::WordRight => Some(Motion::WordRight),
            Command::BlockUp => Some(Motion::BlockUp),
            Command::BlockDown => Some(Motion::BlockDown),
            Command::Matching => Some(Motion::Matching),
            Command::FileStart => Some(Motion::DocumentStart),
            Command::FileEnd => Some(Motion::DocumentEnd),
            _ => None,
        }
    }
}
