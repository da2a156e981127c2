//! The five-minute tour: a small program with a slip in it, and a coach that waits for the user
//! to try each thing.

use ratatui::layout::Rect;
use ratatui::text::Line;

use crate::debugger::{Direction, Stride};
use crate::editor::DocumentId;
use crate::ide::command::{Command, DebugCommand};
use crate::ide::component::{Component, Context, Layer, Response};
use crate::ide::frame::Frame;
use crate::ide::paint::{self, Look, area};
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;
use crate::text::Lang;

pub fn file_name(lang: Lang) -> &'static str {
    lang.pick("tour.dd", "recorrido.dd")
}

pub fn program(lang: Lang) -> &'static str {
    lang.pick(include_str!("tour.en.dd"), include_str!("tour.es.dd"))
}

/// One thing that the coach teaches. In its words, `KEY` stands for the command's key.
struct Lesson {
    command: Command,
    english: &'static str,
    spanish: &'static str,
}

const LESSONS: &[Lesson] = &[
    Lesson {
        command: Command::NextProblem,
        english: "Mistakes are marked as you type, like the one on line 5. Press KEY to go to it.",
        spanish: "Los errores se marcan mientras escribís, como el de la línea 5. \
                  Apretá KEY para ir hasta él.",
    },
    Lesson {
        command: Command::Fix,
        english: "Mend it by hand, or press KEY to see the fixes and `Enter` to take one.",
        spanish: "Corregilo a mano, o apretá KEY para ver las correcciones \
                  y `Enter` para elegir una.",
    },
    Lesson {
        command: Command::TypeDetails,
        english: "The bar below shows the type under the cursor. \
                  Move to `sum` on the last line and press KEY to see what `n` stands for.",
        spanish: "La barra de abajo muestra el tipo bajo el cursor. \
                  Andá a `suma`, en la última línea, y apretá KEY para ver cuánto vale `n`.",
    },
    Lesson {
        command: Command::Run,
        english: "Now run the program with KEY.",
        spanish: "Ahora ejecutá el programa con KEY.",
    },
    Lesson {
        command: Command::Breakpoint,
        english: "To watch it work, go to line 5 and set a breakpoint with KEY, \
                  or click on the line's number.",
        spanish: "Para verlo trabajar, andá a la línea 5 y poné un punto de parada con KEY, \
                  o hacé clic en su número.",
    },
    Lesson {
        command: Command::Debug,
        english: "Start the debugger with KEY.",
        spanish: "Iniciá el depurador con KEY.",
    },
    Lesson {
        command: Command::Step(DebugCommand::Step(Stride::Continue, Direction::Forward)),
        english: "It is paused before the first statement. \
                  Press KEY to continue to your breakpoint.",
        spanish: "Está en pausa antes de la primera sentencia. \
                  Apretá KEY para seguir hasta tu punto de parada.",
    },
    Lesson {
        command: Command::Step(DebugCommand::Step(Stride::Into, Direction::Forward)),
        english: "The panes draw `a` and `i`, and what `n` is in this call. Take a step with KEY.",
        spanish: "Los paneles dibujan `a` e `i`, y cuánto vale `n` en esta llamada. \
                  Avanzá un paso con KEY.",
    },
    Lesson {
        command: Command::Step(DebugCommand::Step(Stride::Into, Direction::Backward)),
        english: "Take a few more. Gone too far? Capital letters go back in time: press KEY.",
        spanish: "Avanzá algunos más. ¿Te pasaste? \
                  Las mayúsculas vuelven atrás en el tiempo: apretá KEY.",
    },
    Lesson {
        command: Command::StopDebugging,
        english: "When you have seen enough, KEY goes back to editing.",
        spanish: "Cuando quieras, KEY vuelve al editor.",
    },
    Lesson {
        command: Command::Palette,
        english: "That is all. Everything else, the examples too, \
                  is in the list of commands: press KEY or `Esc`.",
        spanish: "Eso es todo. Lo demás, también los ejemplos, \
                  está en la lista de comandos: apretá KEY o `Esc`.",
    },
];

pub struct Tour {
    /// The coach speaks only while this document is the active one.
    pub document: DocumentId,
    lesson: usize,
    rows: Vec<Line<'static>>,
    area: Rect,
}

impl Tour {
    pub fn new(document: DocumentId) -> Tour {
        Tour {
            document,
            lesson: 0,
            rows: Vec::new(),
            area: Rect::ZERO,
        }
    }

    /// Moves on if `command` is what this lesson or the next teaches: nobody has to do as told.
    pub fn observe(&mut self, command: Command) {
        // Opening the list of fixes does not yet mend the slip.
        if command == Command::Fix {
            return;
        }
        let mut near = LESSONS.iter().skip(self.lesson).take(2);
        if let Some(skipped) = near.position(|lesson| lesson.command == command) {
            self.lesson += skipped + 1;
        }
    }

    /// The first lessons are over when the slip is mended, whichever way.
    pub fn observe_no_errors(&mut self) {
        if let Some(fixing) = LESSONS
            .iter()
            .position(|lesson| lesson.command == Command::Fix)
        {
            self.lesson = self.lesson.max(fixing + 1);
        }
    }

    fn advice(&self, workspace: &Workspace, look: Look) -> Option<Line<'static>> {
        let lang = look.lang;
        let Lesson {
            command,
            english,
            spanish,
        } = *LESSONS.get(self.lesson)?;
        let keymap = &workspace.preferences.settings.keymap;
        let key = keymap
            .best_key(workspace.mode, command)
            .or_else(|| keymap.keys(command).next());
        let key = match key {
            Some(key) => key.label(lang),
            None => command.entry().spec.title_in(lang).to_owned(),
        };
        let advice = lang
            .pick(english, spanish)
            .replace("KEY", &format!("`{key}`"));
        let progress = format!(
            "{} {}/{}  ",
            lang.pick("Tour", "Recorrido"),
            self.lesson + 1,
            LESSONS.len()
        );
        Some(look.led_prose(look.span(progress, Role::Key), &advice, Role::Text))
    }
}

impl Component for Tour {
    fn layer(&self) -> Layer {
        Layer::Tour
    }

    fn command(&mut self, command: Command, context: &mut Context) -> Response {
        self.observe(command);
        if self.lesson >= LESSONS.len() {
            context.close();
        }
        Response::Ignored
    }

    fn prepare(&mut self, frame: &mut Frame, workspace: &Workspace) {
        self.area = Rect::ZERO;
        if workspace
            .document()
            .is_some_and(|document| document.id() == self.document)
            && let Some(advice) = self.advice(workspace, frame.look)
        {
            self.rows = paint::wrap(&advice, frame.free.width.saturating_sub(2).into());
            let height = area::cells(self.rows.len()).max(2);
            self.area = area::take_bottom(&mut frame.free, height, 3);
        }
    }

    fn draw(&mut self, frame: &mut Frame, _workspace: &mut Workspace) {
        paint::banner(&self.rows, self.area, Role::Popup, frame.buffer, frame.look);
    }
}
