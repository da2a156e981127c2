//! Which characters the terminal can draw, and stand-ins for the others.

use ratatui::buffer::{Buffer, Cell};
use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;

/// Each sign of the IDE, after the ASCII character that stands for it.
const SIGNS: &[(char, &str)] = &[
    ('-', "─−–—▬"),
    ('=', "═━≡"),
    ('|', "│║┃⊢"),
    ('#', "█▌▐▓■"),
    (':', "▒░"),
    ('_', "▄"),
    ('"', "▀“”«»"),
    ('\'', "‘’′´"),
    ('x', "×✖✗"),
    ('+', "√✓✔"),
    ('*', "●•◘◙∗⋆"),
    ('o', "○◦□◊▫"),
    ('%', "♦"),
    ('.', "·▪"),
    ('^', "▲↑"),
    ('v', "▼↓"),
    ('<', "◄←‹⟨"),
    ('>', "►→›⟩↦"),
    ('~', "…≈"),
    ('!', "¡"),
    ('$', "¶"),
    ('\\', "λ"),
    ('D', "Δ"),
    ('G', "Γ"),
    ('I', "∞"),
    ('a', "α"),
    ('b', "β"),
    ('f', "ƒφ"),
    ('p', "π"),
    ('s', "σ"),
    ('t', "τθ"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CharacterSet {
    Ascii,
    /// ASCII signs, and the letters of Western Europe, so that `año` keeps its tilde.
    Latin,
    Unicode,
}

impl CharacterSet {
    /// The set of the terminal that `TERM` gives this `name`.
    pub fn of_terminal(name: &str, has_utf8: bool) -> CharacterSet {
        if !has_utf8 || matches!(name, "vt100" | "vt102" | "vt220") {
            CharacterSet::Ascii
        } else if name.starts_with("linux") {
            CharacterSet::Latin
        } else {
            CharacterSet::Unicode
        }
    }

    /// Replaces whatever is outside the set, and moves nothing.
    pub fn restrict(self, buffer: &mut Buffer) {
        if self == CharacterSet::Unicode {
            return;
        }
        let width = usize::from(buffer.area.width).max(1);
        for row in buffer.content.chunks_mut(width) {
            spell_out_ellipses(row);
            for cell in row.iter_mut().filter(|cell| !cell.symbol().is_ascii()) {
                cell.set_char(self.stand_in(cell.symbol()));
            }
        }
    }

    fn stand_in(self, grapheme: &str) -> char {
        let composed = grapheme.nfc().next().unwrap_or('?');
        if self == CharacterSet::Latin && is_latin_letter(composed) {
            return composed;
        }
        if let Some((plain, _)) = SIGNS.iter().find(|(_, signs)| signs.contains(composed)) {
            return *plain;
        }
        if ('\u{2500}'..='\u{257f}').contains(&composed) {
            return '+';
        }
        // Only letters and digits lose their marks: `≠` without its stroke would say the opposite.
        let base = grapheme.nfkd().next();
        base.filter(|base| base.is_ascii_alphanumeric() || *base == ' ')
            .unwrap_or('?')
    }
}

fn is_latin_letter(character: char) -> bool {
    matches!(character, '¡' | '¿' | 'À'..='ÿ') && !matches!(character, '×' | '÷')
}

/// Writes `...` for each `…` that has blanks to spare after it.
fn spell_out_ellipses(row: &mut [Cell]) {
    for start in 0..row.len().saturating_sub(3) {
        let symbols = row[start..start + 4].iter().map(Cell::symbol);
        if symbols.eq(["…", " ", " ", " "]) {
            for cell in &mut row[start..start + 3] {
                cell.set_char('.');
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn restricted(set: CharacterSet, text: &str) -> String {
        let mut buffer = Buffer::with_lines([text]);
        set.restrict(&mut buffer);
        buffer.content.iter().map(Cell::symbol).collect()
    }

    #[test]
    fn stand_ins_keep_every_column_in_place() {
        let text = "╔═ ¿año? ● a ≠ n² 漢 e\u{301}…   ►…│";
        assert_eq!(
            restricted(CharacterSet::Ascii, text),
            "+= ?ano? * a ? n2 ?  e... >~|"
        );
        assert_eq!(
            restricted(CharacterSet::Latin, text),
            "+= ¿año? * a ? n2 ?  é... >~|"
        );
    }
}
