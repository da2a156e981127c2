//! `ddlang assignment new` and `ddlang assignment check`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, ValueHint};
use serde_json::{Value, json};

use super::arguments::{Format, Shared, say, values};
use super::console::{BAD, Console, FAINT, GOOD, Stream};
use super::reporter::counted;
use super::workers::Workers;
use super::{Command, CommandResult, Status};
use crate::check::Options;
use crate::classroom::reports::{self, score};
use crate::classroom::{self, Change, Exercise, MANIFEST, Mark, Marker, Points};
use crate::diagnostic::render::one_line;
use crate::platform::{self, FileError};
use crate::text;
use crate::text::Text;

#[derive(Args)]
pub struct Assignment {
    #[arg(value_name = "new|check", value_parser = values::one_of(actions()), help = say(
        "`new` writes an example; `check` marks the reference, and small changes to it",
        "`new` escribe un ejemplo; `check` corrige la referencia, y pequeños cambios de ella",
    ))]
    action: Action,

    #[arg(value_name = say("DIR", "CARPETA"), value_hint = ValueHint::DirPath)]
    #[arg(help = say("The assignment's folder", "La carpeta del trabajo"))]
    folder: PathBuf,
}

#[derive(Clone, Copy)]
enum Action {
    New,
    Check,
}

fn actions() -> [(&'static str, Action); 2] {
    [("new", Action::New), ("check", Action::Check)]
}

impl Command for Assignment {
    const FORMATS: &[Format] = &[Format::Human, Format::Json];

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        match self.action {
            Action::New => write_example(&self.folder, console),
            Action::Check => check(&load_marker(&self.folder, shared)?, shared.format, console),
        }
    }
}

/// An assignment is named by its folder, or by its manifest.
pub fn folder(path: &Path) -> &Path {
    let parent = path.parent().filter(|_| path.ends_with(MANIFEST));
    parent.unwrap_or(path)
}

pub fn load(path: &Path, shared: &Shared) -> Result<classroom::Assignment, Text> {
    if !shared.with.is_empty() {
        return Err(Text::fixed(
            "an assignment takes no `--with`; name that file as `given` in `assignment.toml`",
            "un trabajo no lleva `--with`; poné ese archivo como `given` en `assignment.toml`",
        ));
    }
    let read = |file: &Path| match platform::read_source(file) {
        Ok(decoded) => Ok(decoded.text),
        Err(error) => Err(error.message()),
    };
    let strict = shared.strict;
    classroom::Assignment::load(folder(path), &read, Options { strict })
}

pub fn load_marker(path: &Path, shared: &Shared) -> Result<Marker, Text> {
    let marker = Marker::new(Arc::new(load(path, shared)?), &|| false);
    Ok(marker.expect("nothing asked it to stop"))
}

/// A warning for each exercise in which the reference does not earn full points.
pub fn reference_shortfalls(marker: &Marker) -> Vec<Text> {
    let mut shortfalls = Vec::new();
    for (position, exercise) in marker.assignment.exercises.iter().enumerate() {
        if marker
            .reference_mark(position)
            .is_some_and(|mark| !mark.is_right())
        {
            let name = &exercise.name;
            shortfalls.push(text!(
                "the reference does not earn full points in `{name}`, so many marks there will be \
                 `review`; `ddlang assignment check` says why",
                "la referencia no saca todo el puntaje en `{name}`, así que muchas notas quedarán \
                 en `review`; `ddlang assignment check` dice por qué"
            ));
        }
    }
    shortfalls
}

fn write_example(folder: &Path, console: &mut Console) -> CommandResult {
    let files = classroom::example(console.lang).map(|(name, text)| (folder.join(name), text));
    if let Some((path, _)) = files
        .iter()
        .find(|(path, _)| path.symlink_metadata().is_ok())
    {
        let path = path.display();
        return Err(text!(
            "`{path}` already exists, so nothing was written",
            "`{path}` ya existe, así que no se escribió nada"
        ));
    }
    std::fs::create_dir_all(folder).map_err(|error| FileError::writing(folder, error).message())?;
    for (path, text) in &files {
        platform::save_file(path, text.as_bytes()).map_err(|error| error.message())?;
    }
    let manifest = folder.join(MANIFEST);
    let manifest = manifest.display();
    let folder = folder.display();
    console.out.say(&text!(
        "Wrote an example. Start from `{manifest}`, and then run: ddlang assignment check {folder}",
        "Se escribió un ejemplo. Empezá por `{manifest}`, y después corré: \
         ddlang assignment check {folder}"
    ));
    Ok(Status::Success)
}

/// The reference's answer to one exercise, and how well the marking tells it from wrong ones.
struct Checked<'c> {
    exercise: &'c Exercise,
    mark: Option<&'c Mark>,
    is_searched: bool,
    changes: usize,
    /// The changes that still earn full points.
    survivors: Vec<Change>,
}

fn check(marker: &Marker, format: Format, console: &mut Console) -> CommandResult {
    let mut all = Vec::new();
    for (position, exercise) in marker.assignment.exercises.iter().enumerate() {
        let mark = marker.reference_mark(position);
        let mut changes = Vec::new();
        if mark.is_some_and(Mark::is_right) {
            changes = marker.changes(position);
        }
        let workers = Workers::new(changes.len(), None, console.err.is_terminal)?;
        let marks = workers.map(&changes, |change| {
            marker.mark_exercise(&change.submission, position, &|| false)
        });
        let count = changes.len();
        let passes = marks
            .iter()
            .map(|mark| mark.as_ref().is_some_and(Mark::is_right));
        let survivors = changes
            .into_iter()
            .zip(passes)
            .filter(|&(_, passes)| passes);
        all.push(Checked {
            exercise,
            mark,
            is_searched: marker.searches(position),
            changes: count,
            survivors: survivors.map(|(change, _)| change).collect(),
        });
    }
    let reference = &marker.assignment.reference.name;
    if format == Format::Json {
        let exercises: Vec<Value> = all
            .iter()
            .map(|checked| checked.json(&console.out))
            .collect();
        console
            .out
            .json(&json!({ "reference": reference, "exercises": exercises }));
    } else {
        for checked in &all {
            checked.write(reference, &mut console.out);
        }
        if all.iter().any(|checked| !checked.survivors.is_empty()) {
            console.out.say(&Text::fixed(
                "\nA change that earns full points is either right too, or needs a test that \
                 catches it.",
                "\nUn cambio que saca todo el puntaje, o también es correcto, o necesita un test \
                 que lo detecte.",
            ));
        }
    }
    Ok(Status::faults_if(!reference_shortfalls(marker).is_empty()))
}

impl Checked<'_> {
    fn write(&self, reference: &str, out: &mut Stream) {
        let lang = out.style.lang;
        let title = one_line(&format!(
            "{} {}",
            self.exercise.name,
            self.exercise.subject.name()
        ));
        let Some(mark) = self.mark else {
            out.say(&text!(
                "- {title}: the reference has no answer, so the library is the model",
                "- {title}: la referencia no lo responde, así que el modelo es la biblioteca"
            ));
            return;
        };
        let sign = if mark.is_right() {
            out.paint(GOOD, "✓")
        } else {
            out.paint(BAD, "✗")
        };
        let score = score(mark.points, self.exercise.points, lang);
        out.line(format!("{sign} {title}: {score}"));
        for finding in &mark.findings {
            out.line(format!("  {}", one_line(&finding.summary(lang))));
            if let Some(detail) = &finding.detail {
                out.line(format!("  {}", one_line(detail.get(lang))));
            }
        }
        if !self.is_searched {
            out.say(&Text::fixed(
                "  no inputs can be made for it, so only its tests judge it",
                "  no se le pueden generar entradas, así que sólo lo juzgan sus tests",
            ));
        }
        if mark.is_right() {
            self.write_survivors(reference, out);
        }
    }

    fn write_survivors(&self, reference: &str, out: &mut Stream) {
        let changes = counted(
            self.changes,
            ["one-token change", "one-token changes"],
            ["cambio de un símbolo", "cambios de un símbolo"],
        );
        let survivors = self.survivors.len();
        out.say(&text!(
            "  {changes}; with full points: {survivors}",
            "  {changes}; con todo el puntaje: {survivors}",
            changes
        ));
        for same_line in self.survivors.chunk_by(|one, next| one.line == next.line) {
            let Change { line, before, .. } = &same_line[0];
            let place = format!("{reference}:{line}");
            out.line(out.paint(FAINT, &one_line(&format!("  {place}  {before}"))));
            let indent = " ".repeat(place.chars().count());
            for change in same_line {
                out.line(one_line(&format!("  {indent}  {}", change.after)));
            }
        }
    }

    fn json(&self, out: &Stream) -> Value {
        let survivor = |change: &Change| {
            json!({
                "line": change.line,
                "before": change.before,
                "after": change.after,
            })
        };
        let findings = self.mark.map_or(&[][..], |mark| &mark.findings);
        json!({
            "name": self.exercise.name,
            "maximum": self.exercise.points.as_number(),
            "points": self.mark.and_then(|mark| mark.points).map(Points::as_number),
            "findings": reports::json::findings(findings, out.style.lang),
            "changes": self.changes,
            "survivors": self.survivors.iter().map(survivor).collect::<Value>(),
        })
    }
}
