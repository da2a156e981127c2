//! Themes: a style for each [`Role`], fitted to the colours that the terminal has.

mod characters;
mod depth;
mod file;
mod role;

use ratatui::style::{Color, Style};

pub use self::characters::CharacterSet;
pub use self::depth::{ColorDepth, usual_rgb};
use self::file::Recipe;
pub use self::role::Role;
use crate::diagnostic::toml_file::TomlError;

pub const DEFAULT_THEME: &str = "dark";

const BUILT_IN: &[(&str, &str)] = &[
    ("dark", include_str!("../../../themes/dark.toml")),
    ("light", include_str!("../../../themes/light.toml")),
    ("sierras", include_str!("../../../themes/sierras.toml")),
    ("paper", include_str!("../../../themes/paper.toml")),
    (
        "high-contrast",
        include_str!("../../../themes/high-contrast.toml"),
    ),
    ("terminal", include_str!("../../../themes/terminal.toml")),
    (
        "monochrome",
        include_str!("../../../themes/monochrome.toml"),
    ),
];

pub fn built_in_names() -> impl Iterator<Item = &'static str> + Clone {
    BUILT_IN.iter().map(|&(name, _)| name)
}

fn built_in_source(name: &str) -> Option<&'static str> {
    let &(_, source) = BUILT_IN.iter().find(|(known, _)| *known == name)?;
    Some(source)
}

/// The default theme styles nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Theme {
    styles: [Style; Role::ALL.len()],
}

impl Default for Theme {
    fn default() -> Theme {
        Theme {
            styles: [Style::new(); Role::ALL.len()],
        }
    }
}

impl Theme {
    /// The standard theme, as well as the terminal can show it.
    pub fn standard(depth: ColorDepth) -> Theme {
        Theme::built_in(DEFAULT_THEME, depth).expect("the default theme is built in")
    }

    pub fn built_in(name: &str, depth: ColorDepth) -> Option<Theme> {
        let recipe =
            Recipe::parse(built_in_source(name)?, None).expect("the built-in themes are tested");
        Some(Theme::fitted(&recipe, depth))
    }

    /// Reads a user's theme. The styles that it leaves out come from the theme that it inherits.
    pub fn parse(source: &str, depth: ColorDepth) -> Result<Theme, TomlError> {
        Ok(Theme::fitted(
            &Recipe::parse(source, Some(DEFAULT_THEME))?,
            depth,
        ))
    }

    pub fn style(&self, role: Role) -> Style {
        self.styles[role as usize]
    }

    /// The colour of plain text, unless it is the terminal's own.
    pub fn text_rgb(&self) -> Option<[u8; 3]> {
        depth::rgb(self.style(Role::Text).fg?)
    }

    /// Sixteen colours are too few to approximate a theme: its selection would melt into its
    /// background. A theme that was drawn for them is used instead.
    fn fitted(recipe: &Recipe, depth: ColorDepth) -> Theme {
        let mut theme = Theme {
            styles: std::array::from_fn(|nth| recipe.style(Role::ALL[nth])),
        };
        if theme.colors().all(|color| depth.can_show(color)) {
            for style in &mut theme.styles {
                style.fg = style.fg.map(|color| depth.nearest(color));
                style.bg = style.bg.map(|color| depth.nearest(color));
            }
            return theme;
        }
        let stand_in = if depth == ColorDepth::None {
            "monochrome"
        } else {
            "terminal"
        };
        Theme::built_in(stand_in, depth).expect("the stand-in themes are built in")
    }

    fn colors(&self) -> impl Iterator<Item = Color> {
        self.styles
            .iter()
            .flat_map(|style| [style.fg, style.bg])
            .flatten()
    }
}

#[cfg(test)]
mod tests {
    use ratatui::style::Modifier;

    use super::*;

    const DEPTHS: [ColorDepth; 4] = [
        ColorDepth::None,
        ColorDepth::Ansi16,
        ColorDepth::Ansi256,
        ColorDepth::TrueColor,
    ];

    /// Luminance as the Web Content Accessibility Guidelines define it.
    fn luminance(color: Color) -> Option<f64> {
        let channels = depth::rgb(color)?;
        let linear = |value: f64| {
            if value <= 0.04045 {
                value / 12.92
            } else {
                ((value + 0.055) / 1.055).powf(2.4)
            }
        };
        let [red, green, blue] = channels.map(|channel| linear(f64::from(channel) / 255.0));
        Some(0.2126 * red + 0.7152 * green + 0.0722 * blue)
    }

    fn contrast(style: Style) -> Option<f64> {
        let ink = luminance(style.fg?)? + 0.05;
        let paper = luminance(style.bg?)? + 0.05;
        Some(ink.max(paper) / ink.min(paper))
    }

    #[test]
    fn every_role_is_legible_in_every_theme() {
        let mut faint = Vec::new();
        for (name, depth) in built_in_names().flat_map(|name| DEPTHS.map(|depth| (name, depth))) {
            let theme = Theme::built_in(name, depth).unwrap();
            let least = if name == "high-contrast" { 7.0 } else { 3.5 };
            for &role in Role::ALL.iter().filter(|&&role| role != Role::Border) {
                for under in [Role::Text, Role::CursorLine, Role::Popup] {
                    let style = theme
                        .style(Role::Text)
                        .patch(theme.style(under))
                        .patch(theme.style(role));
                    if let Some(ratio) = contrast(style)
                        && ratio < least
                    {
                        faint.push((name, depth, role, under, ratio));
                    }
                }
            }
        }
        assert_eq!(faint, []);
    }

    #[test]
    fn what_is_selected_stands_out_at_every_depth() {
        for (name, depth) in built_in_names().flat_map(|name| DEPTHS.map(|depth| (name, depth))) {
            let theme = Theme::built_in(name, depth).unwrap();
            for (role, under) in [
                (Role::Selection, Role::CursorLine),
                (Role::Selected, Role::Popup),
            ] {
                let plain = theme.style(Role::Text).patch(theme.style(under));
                let marked = plain.patch(theme.style(role));
                assert!(
                    marked.bg != plain.bg || marked.add_modifier.contains(Modifier::REVERSED),
                    "{name} {depth:?}"
                );
            }
            assert!(
                theme
                    .colors()
                    .all(|color| depth.can_show(color) && depth.nearest(color) == color)
            );
        }
    }

    #[test]
    fn a_palette_changes_the_inherited_styles() {
        let source = "version = 1\ninherits = \"light\"\n[palette]\npurple = \"#010203\"\n[styles]\ntype = \"italic red\"";
        let theme = Theme::parse(source, ColorDepth::TrueColor).unwrap();
        assert_eq!(theme.style(Role::Keyword).fg, Some(Color::Rgb(1, 2, 3)));
        assert_eq!(
            theme.style(Role::Type),
            theme.style(Role::Error).add_modifier(Modifier::ITALIC)
        );
    }
}
