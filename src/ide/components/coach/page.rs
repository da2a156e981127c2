//! The text of the panel. The news goes first, since a small screen shows little else.

use ratatui::text::Line;

use super::{Coach, Verdict, markdown};
use crate::classroom::reports::{score, sentence};
use crate::classroom::{Counterexample, Exercise, Finding, Mark, Weight};
use crate::ide::command::Command;
use crate::ide::paint::Look;
use crate::ide::theme::Role;
use crate::ide::workspace::Workspace;

/// Lines that a blank one sets apart from the next.
type Block = Vec<Line<'static>>;

impl Coach {
    pub(super) fn page(&self, workspace: &Workspace, look: Look) -> Vec<Line<'static>> {
        let mut blocks = Vec::new();
        if let Some(verdict) = &self.verdict {
            blocks.extend(self.verdict_blocks(verdict, workspace, look));
        }
        for &(exercise, nth) in self.hints.iter().rev() {
            blocks.push(self.hint(&self.assignment.exercises[exercise], nth, look));
        }
        if !blocks.is_empty() {
            blocks.push(vec![
                look.line(look.lang.pick("Statement", "Enunciado"), Role::Heading),
            ]);
        }
        blocks.push(match &self.assignment.statement {
            Some(statement) => markdown::lines(statement.get(look.lang), look),
            None => self.exercise_list(look),
        });
        let words = look
            .lang
            .pick("judges your answer.", "corrige tu respuesta.");
        blocks.push(vec![advice(Command::Try, words, workspace, look)]);
        blocks.join(&Line::default())
    }

    fn exercise_list(&self, look: Look) -> Block {
        let line = |exercise: &Exercise| {
            let text = format!("{}: `{}`", exercise.name, exercise.subject.name());
            look.prose(&text, Role::Text)
        };
        self.assignment.exercises.iter().map(line).collect()
    }

    fn hint(&self, exercise: &Exercise, nth: usize, look: Look) -> Block {
        let word = look.lang.pick("Hint", "Pista");
        let mut heading = format!("{word} {}/{}", nth + 1, exercise.hints.len());
        if self.assignment.exercises.len() > 1 {
            heading += &format!(" · {}", exercise.subject.name());
        }
        let mut block = vec![look.line(heading, Role::Heading)];
        block.extend(markdown::lines(exercise.hints[nth].get(look.lang), look));
        block
    }

    fn verdict_blocks(&self, verdict: &Verdict, workspace: &Workspace, look: Look) -> Vec<Block> {
        let lang = look.lang;
        let pairs = self
            .assignment
            .exercises
            .iter()
            .zip(&verdict.marks.exercises);
        let mut blocks: Vec<Block> = pairs
            .map(|(exercise, mark)| mark_block(exercise, mark, look))
            .collect();
        let mut last = Vec::new();
        if workspace
            .document()
            .is_some_and(|document| document.version() != verdict.version)
        {
            let words = lang.pick(
                "You have changed the text since.",
                "Cambiaste el texto desde entonces.",
            );
            last.push(look.line(words, Role::Muted));
        }
        if self.failure().is_some() {
            let words = lang.pick(
                "opens the call in the debugger.",
                "abre la llamada en el depurador.",
            );
            last.push(advice(Command::Debug, words, workspace, look));
        } else if self.is_solved_now() {
            let words = lang.pick("chooses another exercise.", "elige otro ejercicio.");
            last.push(advice(Command::Practice, words, workspace, look));
        }
        blocks.extend((!last.is_empty()).then_some(last));
        blocks
    }
}

fn mark_block(exercise: &Exercise, mark: &Mark, look: Look) -> Block {
    let lang = look.lang;
    let name = exercise.subject.name();
    let heading = match mark.points {
        _ if mark.is_right() => {
            let words = lang.pick("passed every check", "pasó todas las pruebas");
            look.line(format!("√ {name}: {words}"), Role::Success)
        }
        Some(_) if exercise.partial => {
            let score = score(mark.points, exercise.points, lang);
            look.line(format!("× {name}: {score}"), Role::Error)
        }
        Some(_) => look.line(
            format!("× {name}: {}", lang.pick("not yet", "todavía no")),
            Role::Error,
        ),
        None => {
            let words = lang.pick("cannot be judged", "no se puede corregir");
            look.line(format!("? {name}: {words}"), Role::Warning)
        }
    };
    let mut block = vec![heading];
    for finding in &mark.findings {
        block.extend(finding_lines(finding, look));
    }
    block
}

fn finding_lines(finding: &Finding, look: Look) -> Block {
    let role = if finding.weight == Weight::Note {
        Role::Muted
    } else {
        Role::Text
    };
    let mut lines = Vec::new();
    if let Some(Counterexample { call, .. }) = &finding.counterexample {
        lines.push(look.line(call, Role::Code));
    }
    lines.push(look.prose(&sentence(finding.message.get(look.lang)), role));
    if let Some(place) = &finding.place {
        let word = look.lang.pick("line", "línea");
        lines.push(look.line(
            format!("{word} {}: {}", place.line, place.text),
            Role::Muted,
        ));
    }
    lines
}

/// The key of `command`, or its title if it has none, followed by what it does.
fn advice(command: Command, words: &str, workspace: &Workspace, look: Look) -> Line<'static> {
    let key = workspace
        .preferences
        .settings
        .keymap
        .best_key(workspace.mode, command);
    let label = match key {
        Some(key) => key.label(look.lang),
        None => command.entry().spec.title_in(look.lang).to_owned(),
    };
    look.led_prose(
        look.span(format!("{label} "), Role::Key),
        words,
        Role::Muted,
    )
}
