//! The user's settings and key bindings, and the file that states them.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Spanned;

use crate::diagnostic::toml_file::{self, TomlError};
use crate::editor::EditOptions;
use crate::ide::command::{self, Command, Keymap};
use crate::ide::input::Key;
use crate::ide::theme::{CharacterSet, ColorDepth, DEFAULT_THEME};
use crate::text;
use crate::text::Lang;

const FORMAT_VERSION: u32 = 1;
const MAX_WIDTH: usize = 16;
/// The content of a new settings file.
pub const TEMPLATE: &str = include_str!("settings.toml");

#[derive(Clone)]
pub struct Settings {
    pub theme: String,
    pub lang: Option<Lang>,
    pub colors: Option<ColorDepth>,
    pub characters: Option<CharacterSet>,
    pub strict: bool,
    pub mouse: bool,
    pub editing: EditOptions,
    pub auto_complete: bool,
    pub inlay_hints: bool,
    /// Without this setting, only notes are wrapped.
    pub soft_wrap: Option<bool>,
    pub keymap: Keymap,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
struct SettingsFile {
    version: Option<Spanned<u32>>,
    theme: Option<Spanned<String>>,
    language: Option<LanguageName>,
    colors: Option<ColorDepth>,
    characters: Option<CharacterSet>,
    strict: Option<bool>,
    mouse: Option<bool>,
    tab_width: Option<Spanned<usize>>,
    indent_width: Option<Spanned<usize>>,
    auto_indent: Option<bool>,
    auto_close: Option<bool>,
    auto_complete: Option<bool>,
    inlay_hints: Option<bool>,
    soft_wrap: Option<bool>,
    #[serde(default)]
    keys: BTreeMap<Spanned<String>, Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum LanguageName {
    En,
    Es,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings::of(SettingsFile::default(), &[]).expect("an empty file has no mistake")
    }
}

impl Settings {
    pub(super) fn parse(source: &str, themes: &[String]) -> Result<Settings, TomlError> {
        let file: SettingsFile = toml_file::parse(source)?;
        toml_file::check_version(file.version.as_ref(), FORMAT_VERSION)?;
        let stated: BTreeMap<Spanned<String>, IgnoredAny> = toml_file::parse(source)?;
        for name in stated.keys() {
            if !setting_names().any(|known| known == name.as_ref()) {
                let kind = text!("setting", "la opción");
                return Err(TomlError::unknown(
                    name.span().start,
                    name.as_ref(),
                    &kind,
                    setting_names(),
                ));
            }
        }
        Settings::of(file, themes)
    }

    fn of(file: SettingsFile, themes: &[String]) -> Result<Settings, TomlError> {
        if let Some(name) = &file.theme
            && !themes.contains(name.as_ref())
        {
            let kind = text!("theme", "el tema");
            let known = themes.iter().map(String::as_str);
            return Err(TomlError::unknown(
                name.span().start,
                name.as_ref(),
                &kind,
                known,
            ));
        }
        let defaults = EditOptions::default();
        Ok(Settings {
            theme: file
                .theme
                .map_or_else(|| DEFAULT_THEME.to_owned(), Spanned::into_inner),
            lang: file.language.map(|language| match language {
                LanguageName::En => Lang::En,
                LanguageName::Es => Lang::Es,
            }),
            colors: file.colors,
            characters: file.characters,
            strict: file.strict.unwrap_or(false),
            mouse: file.mouse.unwrap_or(true),
            editing: EditOptions {
                tab_width: file.tab_width.map_or(Ok(defaults.tab_width), width)?,
                indent_width: file.indent_width.map_or(Ok(defaults.indent_width), width)?,
                auto_indent: file.auto_indent.unwrap_or(defaults.auto_indent),
                auto_close: file.auto_close.unwrap_or(defaults.auto_close),
            },
            auto_complete: file.auto_complete.unwrap_or(true),
            inlay_hints: file.inlay_hints.unwrap_or(true),
            soft_wrap: file.soft_wrap,
            keymap: keymap(&file.keys)?,
        })
    }
}

/// The template shows every setting, so it is the list of their names. Quoted names are keys.
fn setting_names() -> impl Iterator<Item = &'static str> {
    TEMPLATE
        .lines()
        .filter_map(|line| line.trim_start_matches("# ").split_once(" = "))
        .map(|(name, _)| name)
        .filter(|name| !name.starts_with('"'))
        .chain(["keys"])
}

fn width(stated: Spanned<usize>) -> Result<usize, TomlError> {
    if (1..=MAX_WIDTH).contains(stated.get_ref()) {
        return Ok(stated.into_inner());
    }
    Err(TomlError {
        offset: stated.span().start,
        message: text!(
            "a width goes from 1 to {MAX_WIDTH}",
            "un ancho va de 1 a {MAX_WIDTH}"
        ),
    })
}

fn keymap(bindings: &BTreeMap<Spanned<String>, Spanned<String>>) -> Result<Keymap, TomlError> {
    let mut keymap = Keymap::default();
    for (written, name) in bindings {
        let offset = written.span().start;
        let Some(key) = Key::parse(written.as_ref()) else {
            let message = text!(
                "`{written}` is not a key; keys are written like `ctrl+s`, `alt+enter` or `f5`",
                "`{written}` no es una tecla; \
                 las teclas se escriben como `ctrl+s`, `alt+enter` o `f5`"
            );
            return Err(TomlError { offset, message });
        };
        if name.as_ref() == "none" {
            keymap.unbind(key);
        } else if !keymap.bind(key, command_named(name)?) {
            let message = text!(
                "`{written}` is needed for typing; add `ctrl+` or `alt+`",
                "`{written}` hace falta para escribir; agregá `ctrl+` o `alt+`"
            );
            return Err(TomlError { offset, message });
        }
    }
    Ok(keymap)
}

fn command_named(name: &Spanned<String>) -> Result<Command, TomlError> {
    Command::named(name.as_ref()).ok_or_else(|| {
        let kind = text!("command", "el comando");
        let known = command::all().iter().map(|entry| entry.spec.name);
        TomlError::unknown(name.span().start, name.as_ref(), &kind, known)
    })
}
