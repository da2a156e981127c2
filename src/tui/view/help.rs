//! The pages of help.

use ratatui::text::Line;

use super::report;
use crate::editor::Language;
use crate::tui::command::{self, Group, Keymap, Mode};
use crate::tui::theme::Role;
use crate::tui::{Look, paint};

const KEY_COLUMNS: usize = 25;

/// Every command that has a key, as the keys are bound now.
pub fn keys(keymap: &Keymap, mode: Mode, look: Look) -> Vec<Line<'static>> {
    let introduction = look.lang.pick(
        "`Esc` closes what is open or, if nothing is, lists every command. The mouse selects, scrolls, and sets a breakpoint on a line's number.",
        "`Esc` cierra lo que esté abierto o, si no hay nada, muestra todos los comandos. Con el mouse podés seleccionar, desplazarte y poner un punto de parada en el número de una línea.",
    );
    let mut lines = vec![paint::prose(introduction, Role::Text, look)];
    let mut groups: Vec<_> = command::all()
        .chunk_by(|one, next| one.group == next.group)
        .collect();
    groups.sort_by_key(|entries| mode == Mode::Debugging && entries[0].group != Group::Debugging);
    for entries in groups {
        lines.extend([
            Line::default(),
            look.span(entries[0].group.title(look.lang), Role::Heading)
                .into(),
        ]);
        for entry in entries {
            let keys: Vec<_> = keymap
                .keys(entry.spec.command)
                .take(2)
                .map(|key| key.label(look.lang))
                .collect();
            if !keys.is_empty() {
                let keys = look.span(format!("  {:<KEY_COLUMNS$} ", keys.join(", ")), Role::Key);
                lines.push(vec![keys, entry.spec.title_in(look.lang).into()].into());
            }
        }
    }
    lines
}

/// A program that uses every construct of the course.
pub fn language(look: Look) -> Vec<Line<'static>> {
    let source = look
        .lang
        .pick(include_str!("summary.en.dd"), include_str!("summary.es.dd"));
    report::code(source, Language::default(), "", look)
}
