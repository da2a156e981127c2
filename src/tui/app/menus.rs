//! The welcome screen, the palette, help, and the user's preferences.

use std::path::PathBuf;

use super::App;
use crate::text::{Lang, Text};
use crate::tui::command::{self, Command};
use crate::tui::settings::{self, Settings};
use crate::tui::theme::{ColorDepth, Role, Theme};
use crate::tui::view::welcome::Welcome;
use crate::tui::view::{help, tour};
use crate::tui::widget::{Item, Pager, Picker, Response};
use crate::{analysis, platform, text};

const RECENT_FILES: usize = 3;

/// What a row of the welcome screen leads to.
#[derive(Clone)]
pub enum Start {
    Command(Command),
    File(PathBuf),
    Example(usize),
}

fn file_name(example: &analysis::Example) -> &'static str {
    example.name.rsplit('/').next().unwrap_or_default()
}

impl App {
    pub(super) fn welcome(&mut self) -> &mut Welcome {
        let built = self.welcome.take().unwrap_or_else(|| {
            let (items, starts) = self.starts().into_iter().unzip();
            (Welcome::new(items), starts)
        });
        &mut self.welcome.insert(built).0
    }

    fn starts(&self) -> Vec<(Item, Start)> {
        let lang = self.lang;
        let tour = Item::new(
            lang.pick(
                "Take the five-minute tour",
                "Hacer el recorrido de 5 minutos",
            ),
            lang.pick(
                "mend, run and debug a program",
                "corregí, ejecutá y depurá un programa",
            ),
        );
        let commands = [Command::New, Command::Open]
            .map(|command| (self.command_item(command), Start::Command(command)));
        let marked = |mark, item| Item {
            mark: Some((mark, Role::Muted)),
            ..item
        };
        let recent = self.memory.recent_files().take(RECENT_FILES).map(|path| {
            let folder = path
                .parent()
                .map(|folder| self.shorten(folder))
                .unwrap_or_default();
            let item = Item::new(
                path.file_name().unwrap_or_default().to_string_lossy(),
                folder,
            );
            (
                marked(lang.pick("recent", "reciente"), item),
                Start::File(path),
            )
        });
        let examples = self.examples().into_iter().map(|(item, nth)| {
            (
                marked(lang.pick("example", "ejemplo"), item),
                Start::Example(nth),
            )
        });
        [(tour, Start::Command(Command::Tour))]
            .into_iter()
            .chain(commands)
            .chain(recent)
            .chain(examples)
            .collect()
    }

    /// False if the welcome screen had no use for the input.
    pub(super) fn welcome_response(&mut self, response: &Response) -> bool {
        if let (Response::Chose(index), Some((_, starts))) = (response, &self.welcome) {
            match starts[*index].clone() {
                Start::Command(command) => self.execute(command),
                Start::File(path) => self.open_chosen(&path),
                Start::Example(nth) => self.open_example(nth),
            }
        }
        *response != Response::Ignored
    }

    fn examples(&self) -> Vec<(Item, usize)> {
        let item = |example: &analysis::Example| {
            let title = example.title.get(self.lang);
            Item {
                synonyms: example.name.to_owned(),
                ..Item::new(title, file_name(example))
            }
        };
        analysis::examples().iter().map(item).zip(0..).collect()
    }

    fn open_example(&mut self, nth: usize) {
        let example = &analysis::examples()[nth];
        self.open_text(file_name(example), example.source);
    }

    pub(super) fn pick_example(&mut self) {
        self.pick(
            self.lang.pick("Examples", "Ejemplos"),
            self.examples(),
            App::open_example,
        );
    }

    pub(super) fn toggle_tour(&mut self) {
        if self.tour.take().is_none() {
            self.open_text(tour::file_name(self.lang), tour::program(self.lang));
            self.tour = self
                .document()
                .map(|document| (document.id(), tour::Tour::default()));
        }
    }

    fn command_item(&self, command: Command) -> Item {
        let spec = &command.entry().spec;
        let key = self
            .settings
            .keymap
            .best_key(self.mode(), command)
            .map(|key| key.label(self.lang));
        let synonyms = format!(
            "{} {}",
            spec.name,
            spec.title_in(self.lang.pick(Lang::Es, Lang::En))
        );
        Item {
            synonyms,
            ..Item::new(spec.title_in(self.lang), key.unwrap_or_default())
        }
    }

    pub(super) fn palette(&mut self) {
        let commands = command::all().iter().map(|entry| entry.spec.command);
        let available =
            commands.filter(|&command| command != Command::Palette && self.is_available(command));
        let mut choices: Vec<_> = available
            .map(|command| (self.command_item(command), command))
            .collect();
        // Those that have a word for the hint line are the everyday ones.
        choices.sort_by_key(|(_, command)| command.entry().spec.hint == command.entry().spec.title);
        self.pick(
            self.lang.pick("Commands", "Comandos"),
            choices,
            App::execute,
        );
    }

    pub(super) fn help(&mut self) {
        let lines = help::keys(&self.settings.keymap, self.mode(), self.look());
        self.show(Pager::new(self.lang.pick("Help", "Ayuda"), lines));
    }

    pub(super) fn language_help(&mut self) {
        self.show(Pager::new(
            self.lang.pick("ΔΔLang on one page", "ΔΔLang en una página"),
            help::language(self.look()),
        ));
    }

    pub(super) fn recover(&mut self) {
        self.offer_recovery(|_| true);
        if self.overlays.is_empty() {
            self.say(text!(
                "there is no unsaved work to recover",
                "no hay trabajo sin guardar para recuperar"
            ));
        }
    }

    /// Reads the settings and the theme, or says what is wrong with them and takes the defaults.
    pub(super) fn load_settings(&mut self) {
        let loaded = self.config.settings();
        self.settings = loaded.clone().unwrap_or_else(|_| Settings::default());
        self.settings.strict |= self.options.strict;
        self.lang = self
            .options
            .lang
            .or(self.settings.lang)
            .unwrap_or(self.environment.locale);
        self.tabs
            .iter_mut()
            .for_each(|tab| tab.document.options = self.settings.editing);
        self.welcome = None;
        let themed = self.use_theme(&self.settings.theme.clone());
        if let Err(fault) = loaded.and(themed) {
            self.complain(text!(
                "{fault}; using the defaults",
                "{fault}; se usan los valores por defecto",
                fault
            ));
        }
    }

    fn depth(&self) -> ColorDepth {
        let depth = self.settings.colors.unwrap_or(self.environment.depth);
        match self.options.color {
            Some(false) => ColorDepth::None,
            Some(true) if depth == ColorDepth::None => ColorDepth::Ansi16,
            None if self.environment.no_color && self.settings.colors.is_none() => ColorDepth::None,
            _ => depth,
        }
    }

    fn use_theme(&mut self, name: &str) -> Result<(), Text> {
        let theme = self.config.theme(name, self.depth());
        self.theme = theme
            .clone()
            .unwrap_or_else(|_| Theme::standard(self.depth()));
        theme.map(drop)
    }

    fn store_setting(&mut self, name: &str, value: impl Into<toml_edit::Value>) {
        if let Err(reason) = self.config.store(name, value) {
            self.complain(text!(
                "the choice lasts only until you quit: {reason}",
                "la elección dura solo hasta que salgas: {reason}",
                reason
            ));
        }
    }

    pub(super) fn pick_theme(&mut self) {
        let (names, lang) = (self.config.theme_names(), self.lang);
        let current = names
            .iter()
            .position(|name| *name == self.settings.theme)
            .unwrap_or(0);
        let title = match self.depth() {
            ColorDepth::None => {
                lang.pick("Theme (colour is off)", "Tema (el color está desactivado)")
            }
            ColorDepth::Ansi16 => lang.pick(
                "Theme (this terminal has only 16 colours)",
                "Tema (esta terminal tiene solo 16 colores)",
            ),
            ColorDepth::Ansi256 | ColorDepth::TrueColor => lang.pick("Theme", "Tema"),
        };
        let picker = Picker::new(
            title,
            names.iter().map(|name| Item::new(name, "")).collect(),
        )
        .starting_at(current)
        .at_bottom();
        self.open_overlay(picker, move |app, response| {
            let name = match response {
                Response::Highlighted(index) | Response::Chose(index) => names[index].clone(),
                _ => app.settings.theme.clone(),
            };
            match app.use_theme(&name) {
                Err(fault) => app.complain(fault),
                Ok(()) if matches!(response, Response::Chose(_)) => {
                    app.store_setting("theme", &name);
                    app.settings.theme = name;
                }
                Ok(()) => {}
            }
        });
    }

    pub(super) fn switch_language(&mut self) {
        self.lang = self.lang.pick(Lang::Es, Lang::En);
        (self.options.lang, self.welcome) = (None, None);
        self.store_setting("language", self.lang.pick("en", "es"));
    }

    pub(super) fn toggle_hints(&mut self) {
        self.settings.inlay_hints ^= true;
        self.say(match self.settings.inlay_hints {
            true => text!(
                "inferred types are shown",
                "se muestran los tipos inferidos"
            ),
            false => text!(
                "inferred types are hidden",
                "se ocultan los tipos inferidos"
            ),
        });
        self.store_setting("inlay-hints", self.settings.inlay_hints);
    }

    /// It is not stored: a student who tries it once should not find it on the next day.
    pub(super) fn toggle_strict(&mut self) {
        self.settings.strict ^= true;
        self.options.strict = self.settings.strict;
        self.asking.start_afresh();
        self.say(match self.settings.strict {
            true => text!("strict checking is on", "el chequeo estricto está activado"),
            false => text!(
                "strict checking is off",
                "el chequeo estricto está desactivado"
            ),
        });
    }

    pub(super) fn edit_settings(&mut self) {
        let Some(path) = self.config.settings_path() else {
            return self.complain(text!(
                "this system has no folder for settings",
                "este sistema no tiene una carpeta de configuración"
            ));
        };
        let created = if path.exists() {
            Ok(())
        } else {
            platform::save_state(&path, settings::TEMPLATE.as_bytes())
        };
        if let Err(error) = created.and_then(|()| self.open_file(&path)) {
            self.complain(error.message());
        }
    }
}
