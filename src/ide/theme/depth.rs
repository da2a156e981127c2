//! How many colours the terminal has.

use ratatui::style::Color;
use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum ColorDepth {
    #[serde(rename = "none")]
    None,
    #[serde(rename = "16")]
    Ansi16,
    #[serde(rename = "256")]
    Ansi256,
    #[serde(rename = "truecolor")]
    TrueColor,
}

impl ColorDepth {
    /// The depth that the terminal claims through the environment, `NO_COLOR` apart.
    pub fn of_terminal(variable: impl Fn(&str) -> Option<String>) -> ColorDepth {
        if matches!(
            variable("COLORTERM").as_deref(),
            Some("truecolor" | "24bit")
        ) {
            return ColorDepth::TrueColor;
        }
        match variable("TERM").as_deref() {
            // Only Windows consoles leave it unset.
            None => ColorDepth::TrueColor,
            Some(name) if name.ends_with("-direct") => ColorDepth::TrueColor,
            Some(name) if name.contains("256") => ColorDepth::Ansi256,
            Some("xterm-kitty" | "xterm-ghostty" | "alacritty" | "foot" | "wezterm") => {
                ColorDepth::TrueColor
            }
            Some("dumb" | "vt100" | "vt102" | "vt220") => ColorDepth::None,
            Some(_) => ColorDepth::Ansi16,
        }
    }

    /// Whether the terminal can show `color`, or something close to it.
    pub(super) fn can_show(self, color: Color) -> bool {
        match (self, color) {
            (_, Color::Reset) | (ColorDepth::Ansi256 | ColorDepth::TrueColor, _) => true,
            (ColorDepth::None, _) | (_, Color::Rgb(..) | Color::Indexed(16..)) => false,
            (ColorDepth::Ansi16, _) => true,
        }
    }

    pub(super) fn nearest(self, color: Color) -> Color {
        match color {
            Color::Rgb(red, green, blue) if self == ColorDepth::Ansi256 => {
                let distance = |index: &u8| -> u32 {
                    let squared =
                        |(channel, wanted): (u8, u8)| u32::from(channel.abs_diff(wanted)).pow(2);
                    indexed_rgb(*index)
                        .into_iter()
                        .zip([red, green, blue])
                        .map(squared)
                        .sum()
                };
                // The first sixteen colours differ from one terminal to the next.
                (16..=u8::MAX)
                    .min_by_key(distance)
                    .map_or(color, Color::Indexed)
            }
            _ => color,
        }
    }
}

/// `None` for a colour that differs from one terminal to the next.
pub(super) fn rgb(color: Color) -> Option<[u8; 3]> {
    match color {
        Color::Rgb(red, green, blue) => Some([red, green, blue]),
        Color::Indexed(index @ 16..) => Some(indexed_rgb(index)),
        _ => None,
    }
}

/// Takes the first sixteen colours to be a VGA's. `None` for the terminal's own text or background.
pub fn usual_rgb(color: Color) -> Option<[u8; 3]> {
    use Color::*;
    const NAMED: [Color; 16] = [
        Black,
        Red,
        Green,
        Yellow,
        Blue,
        Magenta,
        Cyan,
        Gray,
        DarkGray,
        LightRed,
        LightGreen,
        LightYellow,
        LightBlue,
        LightMagenta,
        LightCyan,
        White,
    ];
    let is_color = |index: &u8| color == NAMED[usize::from(*index)] || color == Indexed(*index);
    let Some(index) = (0..16).find(is_color) else {
        return rgb(color);
    };
    // Three bits turn on red, green and blue, and the fourth brightens all of them.
    let bit = |nth: u8| (index >> nth) & 1;
    Some([0, 1, 2].map(|channel| 0xaa * bit(channel) + 0x55 * bit(3)))
}

/// From entry 16 up, xterm's palette is a cube of six levels, and then a ramp of greys.
fn indexed_rgb(index: u8) -> [u8; 3] {
    const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    match usize::from(index.saturating_sub(16)) {
        cell @ ..216 => [LEVELS[cell / 36], LEVELS[cell / 6 % 6], LEVELS[cell % 6]],
        _ => [8 + 10 * (index - 232); 3],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_environment_tells_the_depth() {
        let depth = |term: &str, colorterm: &str| {
            ColorDepth::of_terminal(|name| {
                Some(if name == "TERM" { term } else { colorterm }.to_owned())
            })
        };
        assert_eq!(depth("xterm-256color", "truecolor"), ColorDepth::TrueColor);
        assert_eq!(depth("tmux-256color", ""), ColorDepth::Ansi256);
        assert_eq!(depth("linux", ""), ColorDepth::Ansi16);
        assert_eq!(depth("vt100", ""), ColorDepth::None);
    }
}
