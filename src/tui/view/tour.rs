//! The five-minute tour: a small program with a slip in it, and a coach that waits for the user to try each thing.

use ratatui::text::Line;

use crate::text::Lang;
use crate::tui::command::{Command, Keymap, Mode};
use crate::tui::theme::Role;
use crate::tui::{Look, paint};

pub fn file_name(lang: Lang) -> &'static str {
    lang.pick("tour.dd", "recorrido.dd")
}

pub fn program(lang: Lang) -> &'static str {
    lang.pick(include_str!("tour.en.dd"), include_str!("tour.es.dd"))
}

/// The command that each step teaches, by name, and what the coach says. `KEY` stands for the command's key.
const STEPS: &[(&str, [&str; 2])] = &[
    (
        "next-problem",
        [
            "Mistakes are marked as you type, like the one on line 5. Press KEY to go to it.",
            "Los errores se marcan mientras escribís, como el de la línea 5. Apretá KEY para ir hasta él.",
        ],
    ),
    (
        "fix",
        [
            "Mend it by hand, or press KEY to see the fixes and `Enter` to take one.",
            "Corregilo a mano, o apretá KEY para ver las correcciones y `Enter` para elegir una.",
        ],
    ),
    (
        "type",
        [
            "The bar below shows the type under the cursor. Move to `sum` on the last line and press KEY to see what `n` stands for.",
            "La barra de abajo muestra el tipo bajo el cursor. Andá a `suma`, en la última línea, y apretá KEY para ver cuánto vale `n`.",
        ],
    ),
    (
        "run",
        [
            "Now run the program with KEY.",
            "Ahora ejecutá el programa con KEY.",
        ],
    ),
    (
        "breakpoint",
        [
            "To watch it work, go to line 5 and set a breakpoint with KEY, or click on the line's number.",
            "Para verlo trabajar, andá a la línea 5 y poné un punto de parada con KEY, o hacé clic en su número.",
        ],
    ),
    (
        "debug",
        [
            "Start the debugger with KEY.",
            "Iniciá el depurador con KEY.",
        ],
    ),
    (
        "continue",
        [
            "It is paused before the first statement. Press KEY to continue to your breakpoint.",
            "Está en pausa antes de la primera sentencia. Apretá KEY para seguir hasta tu punto de parada.",
        ],
    ),
    (
        "step-into",
        [
            "The panes draw `a` and `i`, and what `n` is in this call. Take a step with KEY.",
            "Los paneles dibujan `a` e `i`, y cuánto vale `n` en esta llamada. Avanzá un paso con KEY.",
        ],
    ),
    (
        "step-into-back",
        [
            "Take a few more. Gone too far? Capital letters go back in time: press KEY.",
            "Avanzá algunos más. ¿Te pasaste? Las mayúsculas vuelven atrás en el tiempo: apretá KEY.",
        ],
    ),
    (
        "stop-debugging",
        [
            "When you have seen enough, KEY goes back to editing.",
            "Cuando quieras, KEY vuelve al editor.",
        ],
    ),
    (
        "palette",
        [
            "That is all. Everything else, the examples too, is in the list of commands: press KEY or `Esc`.",
            "Eso es todo. Lo demás, también los ejemplos, está en la lista de comandos: apretá KEY o `Esc`.",
        ],
    ),
];

#[derive(Default)]
pub struct Tour {
    step: usize,
}

impl Tour {
    /// Moves on if `command` is what this step teaches, or the next: nobody has to do as told.
    pub fn observe(&mut self, command: Command) {
        let name = command.entry().spec.name;
        if command != Command::Fix {
            self.step += STEPS
                .iter()
                .skip(self.step)
                .take(2)
                .position(|step| step.0 == name)
                .map_or(0, |nth| nth + 1);
        }
    }

    /// The first steps are over when the slip is mended, whichever way.
    pub fn observe_no_errors(&mut self) {
        self.step = self.step.max(
            STEPS
                .iter()
                .position(|step| step.0 == "fix")
                .map_or(0, |fix| fix + 1),
        );
    }

    pub fn is_over(&self) -> bool {
        self.step >= STEPS.len()
    }

    pub fn advice(&self, keymap: &Keymap, mode: Mode, look: Look) -> Option<Line<'static>> {
        let &(name, [english, spanish]) = STEPS.get(self.step)?;
        let command = Command::named(name)?;
        let key = keymap
            .best_key(mode, command)
            .or_else(|| keymap.keys(command).next());
        let key = key.map_or_else(
            || command.entry().spec.title_in(look.lang).to_owned(),
            |key| key.label(look.lang),
        );
        let advice = look
            .lang
            .pick(english, spanish)
            .replace("KEY", &format!("`{key}`"));
        let count = format!(
            "{} {}/{}  ",
            look.lang.pick("Tour", "Recorrido"),
            self.step + 1,
            STEPS.len()
        );
        Some(
            [look.span(count, Role::Key)]
                .into_iter()
                .chain(paint::prose(&advice, Role::Text, look))
                .collect(),
        )
    }
}
