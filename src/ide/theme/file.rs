//! Theme files: a palette of named colours, and a style for each role.

use std::collections::BTreeMap;

use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;
use toml::Spanned;

use super::Role;
use crate::diagnostic::toml_file::{self, TomlError};
use crate::text;

const FORMAT_VERSION: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ThemeFile {
    version: Option<Spanned<u32>>,
    inherits: Option<Spanned<String>>,
    #[serde(default)]
    palette: BTreeMap<String, Spanned<String>>,
    #[serde(default)]
    styles: BTreeMap<Spanned<String>, Spanned<String>>,
}

/// A theme whose styles still name their colours, so that an heir's palette can change them.
#[derive(Default)]
pub(super) struct Recipe {
    palette: BTreeMap<String, Color>,
    styles: BTreeMap<String, String>,
}

impl Recipe {
    /// Reads a file, on top of the built-in theme that it inherits, or else of `default_parent`.
    pub fn parse(source: &str, default_parent: Option<&str>) -> Result<Recipe, TomlError> {
        let file: ThemeFile = toml_file::parse(source)?;
        toml_file::check_version(file.version.as_ref(), FORMAT_VERSION)?;
        let mut recipe = match (&file.inherits, default_parent) {
            (Some(parent), _) => Recipe::built_in(parent.as_ref(), parent.span().start)?,
            (None, Some(parent)) => Recipe::built_in(parent, 0)?,
            (None, None) => Recipe::default(),
        };
        for (name, color) in file.palette {
            let Ok(parsed) = color.as_ref().parse() else {
                return Err(not_a_colour(color.span().start, color.as_ref()));
            };
            recipe.palette.insert(name, parsed);
        }
        let role_names = || Role::ALL.iter().map(|role| role.name());
        for (role, words) in file.styles {
            if !role_names().any(|name| name == role.as_ref()) {
                let kind = text!("style", "el estilo");
                return Err(TomlError::unknown(
                    role.span().start,
                    role.as_ref(),
                    &kind,
                    role_names(),
                ));
            }
            if let Err(word) = recipe.interpret(words.as_ref()) {
                return Err(not_a_colour(words.span().start, word));
            }
            recipe.styles.insert(role.into_inner(), words.into_inner());
        }
        Ok(recipe)
    }

    /// `offset` is the place of the name, for the error if there is no such theme.
    fn built_in(name: &str, offset: usize) -> Result<Recipe, TomlError> {
        let Some(source) = super::built_in_source(name) else {
            let kind = text!("theme", "el tema");
            return Err(TomlError::unknown(
                offset,
                name,
                &kind,
                super::built_in_names(),
            ));
        };
        Recipe::parse(source, None)
    }

    pub fn style(&self, role: Role) -> Style {
        self.styles
            .get(role.name())
            .and_then(|words| self.interpret(words).ok())
            .unwrap_or_default()
    }

    /// Reads words such as `bold red on surface`. An error is the first word that means nothing.
    fn interpret<'w>(&self, words: &'w str) -> Result<Style, &'w str> {
        let color = |word: &'w str| match self.palette.get(word) {
            Some(&color) => Ok(color),
            None => word.parse().map_err(|_| word),
        };
        let mut style = Style::new();
        let mut words = words.split_whitespace();
        while let Some(word) = words.next() {
            style = match word {
                "bold" => style.add_modifier(Modifier::BOLD),
                "dim" => style.add_modifier(Modifier::DIM),
                "italic" => style.add_modifier(Modifier::ITALIC),
                "underline" => style.add_modifier(Modifier::UNDERLINED),
                "reverse" => style.add_modifier(Modifier::REVERSED),
                "on" => style.bg(color(words.next().ok_or(word)?)?),
                _ => style.fg(color(word)?),
            };
        }
        Ok(style)
    }
}

fn not_a_colour(offset: usize, word: &str) -> TomlError {
    let message = text!(
        "`{word}` is not a colour: write `#rrggbb` or a name from the palette",
        "`{word}` no es un color: escribí `#rrggbb` o un nombre de la paleta"
    );
    TomlError { offset, message }
}
