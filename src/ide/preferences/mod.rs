//! The settings, theme and language in force, from the command line, the files and the system.

mod folder;
mod settings;

pub use self::folder::ConfigFolder;
use self::settings::Settings;
use super::theme::{ColorDepth, Theme};
use super::{Environment, Options};
use crate::text::{Lang, Text};

pub struct Preferences {
    pub folder: ConfigFolder,
    pub settings: Settings,
    pub theme: Theme,
    pub lang: Lang,
    overrides: Overrides,
    system: SystemDefaults,
}

/// These choices of the command line win over the settings.
struct Overrides {
    lang: Option<Lang>,
    strict: bool,
    color: Option<bool>,
}

/// The settings win over these.
struct SystemDefaults {
    locale: Lang,
    depth: ColorDepth,
    no_color: bool,
    is_inside_vs_code: bool,
}

impl Preferences {
    /// Holds plain defaults until [`Preferences::load`].
    pub fn new(options: &Options, environment: &Environment) -> Preferences {
        Preferences {
            folder: ConfigFolder::new(&environment.host, environment.config_dir.clone()),
            settings: Settings::default(),
            theme: Theme::default(),
            lang: environment.locale,
            overrides: Overrides {
                lang: options.lang,
                strict: options.strict,
                color: options.color,
            },
            system: SystemDefaults {
                locale: environment.locale,
                depth: environment.depth,
                no_color: environment.no_color,
                is_inside_vs_code: environment.is_inside_vs_code,
            },
        }
    }

    /// Reads the settings and the theme. A file with a mistake gives its defaults, and the error.
    pub fn load(&mut self) -> Result<(), Text> {
        let settings = self.folder.settings();
        self.settings = settings.clone().unwrap_or_default();
        self.settings.strict |= self.overrides.strict;
        if self.system.is_inside_vs_code {
            self.settings.keymap.hide_keys_of_vs_code();
        }
        self.lang = self
            .overrides
            .lang
            .or(self.settings.lang)
            .unwrap_or(self.system.locale);
        let theme = self.use_theme(&self.settings.theme.clone());
        settings.and(theme)
    }

    /// A theme with a mistake gives the standard one, and the error.
    pub fn use_theme(&mut self, name: &str) -> Result<(), Text> {
        match self.folder.theme(name, self.depth()) {
            Ok(theme) => {
                self.theme = theme;
                Ok(())
            }
            Err(error) => {
                self.theme = Theme::standard(self.depth());
                Err(error)
            }
        }
    }

    pub fn depth(&self) -> ColorDepth {
        let depth = self.settings.colors.unwrap_or(self.system.depth);
        match self.overrides.color {
            Some(false) => ColorDepth::None,
            Some(true) if depth == ColorDepth::None => ColorDepth::Ansi16,
            None if self.system.no_color && self.settings.colors.is_none() => ColorDepth::None,
            _ => depth,
        }
    }

    pub fn switch_language(&mut self) {
        self.lang = self.lang.pick(Lang::Es, Lang::En);
        self.overrides.lang = None;
    }

    pub fn toggle_strict(&mut self) {
        self.settings.strict = !self.settings.strict;
        self.overrides.strict = self.settings.strict;
    }
}
