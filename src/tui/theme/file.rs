//! Theme files: a palette of named colours, and a style for each role.

use std::collections::BTreeMap;

use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;
use toml::Spanned;

use super::Role;
use crate::text;
use crate::tui::config::{self, Fault};

const FORMAT_VERSION: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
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
    pub fn parse(source: &str, default_parent: Option<&str>) -> Result<Recipe, Fault> {
        let file: File = config::parse(source)?;
        config::check_version(file.version.as_ref(), FORMAT_VERSION)?;
        let mut recipe = match file
            .inherits
            .as_ref()
            .map(|name| name.as_ref().as_str())
            .or(default_parent)
        {
            None => Recipe::default(),
            Some(parent) => {
                let at = file.inherits.as_ref().map_or(0, |name| name.span().start);
                let unknown = || {
                    Fault::unknown(
                        at,
                        parent,
                        &text!("theme", "el tema"),
                        super::built_in_names(),
                    )
                };
                Recipe::parse(super::built_in_source(parent).ok_or_else(unknown)?, None)?
            }
        };
        for (name, color) in file.palette {
            let parsed = color
                .as_ref()
                .parse()
                .map_err(|_| not_a_colour(color.span().start, color.as_ref()))?;
            recipe.palette.insert(name, parsed);
        }
        for (role, style) in file.styles {
            let roles = Role::ALL.iter().map(|role| role.name());
            if !roles.clone().any(|name| name == role.as_ref()) {
                return Err(Fault::unknown(
                    role.span().start,
                    role.as_ref(),
                    &text!("style", "el estilo"),
                    roles,
                ));
            }
            recipe
                .interpret(style.as_ref())
                .map_err(|word| not_a_colour(style.span().start, word))?;
            recipe.styles.insert(role.into_inner(), style.into_inner());
        }
        Ok(recipe)
    }

    pub fn style(&self, role: Role) -> Style {
        self.styles
            .get(role.name())
            .and_then(|words| self.interpret(words).ok())
            .unwrap_or_default()
    }

    /// The style that words such as `bold red on surface` describe, or the first word that means nothing.
    fn interpret<'w>(&self, words: &'w str) -> Result<Style, &'w str> {
        let color = |word: &'w str| {
            self.palette
                .get(word)
                .copied()
                .or_else(|| word.parse().ok())
                .ok_or(word)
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

fn not_a_colour(offset: usize, word: &str) -> Fault {
    let message = text!(
        "`{word}` is not a colour: write `#rrggbb` or a name from the palette",
        "`{word}` no es un color: escribí `#rrggbb` o un nombre de la paleta"
    );
    Fault { offset, message }
}
