//! The user's settings and key bindings.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

use super::command::{self, Command, Keymap};
use super::config::{self, Fault};
use super::input::Key;
use super::theme::{self, ColorDepth, DEFAULT_THEME, Theme};
use crate::editor::EditOptions;
use crate::text::{Lang, Text};
use crate::{platform, text};

const FORMAT_VERSION: u32 = 1;
const MAX_WIDTH: usize = 16;
/// What a new settings file holds.
pub const TEMPLATE: &str = include_str!("settings.toml");

#[derive(Clone)]
pub struct Settings {
    pub theme: String,
    pub lang: Option<Lang>,
    pub colors: Option<ColorDepth>,
    pub strict: bool,
    pub mouse: bool,
    pub editing: EditOptions,
    pub auto_complete: bool,
    pub inlay_hints: bool,
    pub keymap: Keymap,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
struct File {
    version: Option<Spanned<u32>>,
    theme: Option<Spanned<String>>,
    language: Option<Language>,
    colors: Option<ColorDepth>,
    strict: Option<bool>,
    mouse: Option<bool>,
    tab_width: Option<Spanned<usize>>,
    indent_width: Option<Spanned<usize>>,
    auto_indent: Option<bool>,
    auto_close: Option<bool>,
    auto_complete: Option<bool>,
    inlay_hints: Option<bool>,
    #[serde(default)]
    keys: BTreeMap<Spanned<String>, Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Language {
    En,
    Es,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings::of(File::default(), &[]).expect("no setting is no fault")
    }
}

impl Settings {
    fn parse(source: &str, themes: &[String]) -> Result<Settings, Fault> {
        // The template shows every setting, so it is the list of their names.
        let known = TEMPLATE
            .lines()
            .filter_map(|line| Some(line.trim_start_matches("# ").split_once(" = ")?.0));
        let known = known.filter(|name| !name.starts_with('"')).chain(["keys"]);
        let file: File = config::parse(source)?;
        config::check_version(file.version.as_ref(), FORMAT_VERSION)?;
        let names: BTreeMap<Spanned<String>, serde::de::IgnoredAny> = config::parse(source)?;
        match names
            .keys()
            .find(|name| !known.clone().any(|known| known == name.as_ref()))
        {
            Some(name) => Err(Fault::unknown(
                name.span().start,
                name.as_ref(),
                &text!("setting", "la opción"),
                known,
            )),
            None => Settings::of(file, themes),
        }
    }

    fn of(file: File, themes: &[String]) -> Result<Settings, Fault> {
        if let Some(name) = file
            .theme
            .as_ref()
            .filter(|name| !themes.contains(name.as_ref()))
        {
            let known = themes.iter().map(String::as_str);
            return Err(Fault::unknown(
                name.span().start,
                name.as_ref(),
                &text!("theme", "el tema"),
                known,
            ));
        }
        let usual = EditOptions::default();
        Ok(Settings {
            theme: file
                .theme
                .map_or_else(|| DEFAULT_THEME.to_owned(), Spanned::into_inner),
            lang: file.language.map(|language| match language {
                Language::En => Lang::En,
                Language::Es => Lang::Es,
            }),
            colors: file.colors,
            strict: file.strict.unwrap_or(false),
            mouse: file.mouse.unwrap_or(true),
            editing: EditOptions {
                tab_width: file.tab_width.map_or(Ok(usual.tab_width), width)?,
                indent_width: file.indent_width.map_or(Ok(usual.indent_width), width)?,
                auto_indent: file.auto_indent.unwrap_or(usual.auto_indent),
                auto_close: file.auto_close.unwrap_or(usual.auto_close),
            },
            auto_complete: file.auto_complete.unwrap_or(true),
            inlay_hints: file.inlay_hints.unwrap_or(true),
            keymap: keymap(&file.keys)?,
        })
    }
}

fn width(stated: Spanned<usize>) -> Result<usize, Fault> {
    if (1..=MAX_WIDTH).contains(stated.get_ref()) {
        return Ok(stated.into_inner());
    }
    let message = text!(
        "a width goes from 1 to {MAX_WIDTH}",
        "un ancho va de 1 a {MAX_WIDTH}"
    );
    Err(Fault {
        offset: stated.span().start,
        message,
    })
}

fn keymap(bindings: &BTreeMap<Spanned<String>, Spanned<String>>) -> Result<Keymap, Fault> {
    let mut keymap = Keymap::default();
    for (written, name) in bindings {
        let fault = |message| Fault {
            offset: written.span().start,
            message,
        };
        let key = Key::parse(written.as_ref()).ok_or_else(|| {
            fault(text!(
                "`{written}` is not a key; keys are written like `ctrl+s`, `alt+enter` or `f5`",
                "`{written}` no es una tecla; las teclas se escriben como `ctrl+s`, `alt+enter` o `f5`"
            ))
        })?;
        if name.as_ref() == "none" {
            keymap.unbind(key);
            continue;
        }
        let command = Command::named(name.as_ref()).ok_or_else(|| {
            let known = command::all().iter().map(|entry| entry.spec.name);
            Fault::unknown(
                name.span().start,
                name.as_ref(),
                &text!("command", "el comando"),
                known,
            )
        })?;
        if !keymap.bind(key, command) {
            return Err(fault(text!(
                "`{written}` is needed for typing; add `ctrl+` or `alt+`",
                "`{written}` hace falta para escribir; agregá `ctrl+` o `alt+`"
            )));
        }
    }
    Ok(keymap)
}

/// The folder with `settings.toml` and `themes/`, on a system that has one.
pub struct ConfigFolder(pub Option<PathBuf>);

impl ConfigFolder {
    pub fn settings_path(&self) -> Option<PathBuf> {
        Some(self.0.as_ref()?.join("settings.toml"))
    }

    /// The defaults if there is no file.
    pub fn settings(&self) -> Result<Settings, Text> {
        let Some(path) = self.settings_path() else {
            return Ok(Settings::default());
        };
        let Some(source) = read(&path)? else {
            return Ok(Settings::default());
        };
        Settings::parse(&source, &self.theme_names()).map_err(|fault| fault.located(&path, &source))
    }

    /// Writes one setting, leaving the rest of the file, and its comments, as they are.
    pub fn store(&self, name: &str, value: impl Into<toml_edit::Value>) -> Result<(), Text> {
        let Some(path) = self.settings_path() else {
            return Ok(());
        };
        let source = read(&path)?.unwrap_or_else(|| TEMPLATE.to_owned());
        let mut document: toml_edit::DocumentMut =
            source.parse().map_err(|error: toml_edit::TomlError| {
                Fault::of_toml(error.span(), error.message()).located(&path, &source)
            })?;
        let mut value = value.into();
        if let Some(old) = document.get(name).and_then(toml_edit::Item::as_value) {
            *value.decor_mut() = old.decor().clone();
        }
        document[name] = toml_edit::value(value);
        platform::save_state(&path, document.to_string().as_bytes())
            .map_err(|error| error.message())
    }

    /// The built-in themes, then the user's.
    pub fn theme_names(&self) -> Vec<String> {
        let files = self
            .0
            .iter()
            .flat_map(|folder| folder.join("themes").read_dir())
            .flatten()
            .flatten();
        let stem = |file: std::fs::DirEntry| {
            Some(file.file_name().to_str()?.strip_suffix(".toml")?.to_owned())
        };
        let mut own: Vec<_> = files
            .filter_map(stem)
            .filter(|name| theme::built_in_names().all(|it| it != name))
            .collect();
        own.sort();
        theme::built_in_names()
            .map(str::to_owned)
            .chain(own)
            .collect()
    }

    /// A user's theme hides a built-in one of the same name.
    pub fn theme(&self, name: &str, depth: ColorDepth) -> Result<Theme, Text> {
        if let Some(path) = self
            .0
            .as_ref()
            .map(|folder| folder.join("themes").join(format!("{name}.toml")))
            && let Some(source) = read(&path)?
        {
            return Theme::parse(&source, depth).map_err(|fault| fault.located(&path, &source));
        }
        Theme::built_in(name, depth)
            .ok_or_else(|| text!("there is no theme `{name}`", "no existe el tema `{name}`"))
    }
}

fn read(path: &Path) -> Result<Option<String>, Text> {
    match platform::read_source(path) {
        Ok(file) => Ok(Some(file.text)),
        Err(error) if error.is_not_found() => Ok(None),
        Err(error) => Err(error.message()),
    }
}
