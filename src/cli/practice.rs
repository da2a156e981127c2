//! `ddlang practice`: an assignment or the built-in course, in the IDE.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use serde_json::{Value, json};

use super::arguments::{Format, Shared, say};
use super::columns::{Cell, Table};
use super::console::{Console, GOOD};
use super::{Command, CommandResult, Status, assignment, launch};
use crate::classroom::course::{self, Lesson};
use crate::classroom::{MANIFEST, Progress};
use crate::ide::{self, PracticeChoice};
use crate::platform;
use crate::text::{Lang, Text};

#[derive(Args)]
pub struct Practice {
    #[arg(value_name = say("ASSIGNMENT", "TRABAJO"), value_hint = ValueHint::DirPath, help = say(
        "An assignment's folder, or the name of an exercise of the built-in course",
        "La carpeta de un trabajo, o el nombre de un ejercicio del curso incluido",
    ))]
    assignment: Option<PathBuf>,

    #[arg(long, help = say(
        "Print the exercises, and which are solved",
        "Muestra los ejercicios, y cuáles están resueltos",
    ))]
    list: bool,
}

/// A row of `--list`.
struct Listed {
    name: String,
    title: String,
    topic: String,
    is_solved: bool,
}

impl Command for Practice {
    const FORMATS: &[Format] = &[Format::Human, Format::Json];

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let choice = self.choice();
        if self.list {
            let rows = rows(&choice, shared, console.lang)?;
            write_list(&rows, shared.format, console);
            return Ok(Status::Success);
        }
        // A mistake is reported here, whether or not there is a terminal for the IDE.
        if let PracticeChoice::Folder(folder) = &choice {
            assignment::load(folder, shared)?;
        }
        launch::open_ide(ide::Options {
            practice: Some(choice),
            ..launch::ide_options(&[], shared)
        })
    }
}

impl Practice {
    fn choice(&self) -> PracticeChoice {
        let Some(path) = &self.assignment else {
            return PracticeChoice::Course;
        };
        let mut lessons = course::lessons().into_iter();
        match lessons.find(|lesson| path.as_os_str() == lesson.name && !path.exists()) {
            Some(lesson) => PracticeChoice::Lesson(lesson),
            None => PracticeChoice::Folder(assignment::folder(path).to_owned()),
        }
    }
}

fn rows(choice: &PracticeChoice, shared: &Shared, lang: Lang) -> Result<Vec<Listed>, Text> {
    let store = platform::state_dir().map(|folder| folder.join(Progress::FILE));
    let json = store.and_then(|store| platform::read_bytes(&store).ok());
    let progress = Progress::parse(&json.unwrap_or_default()).unwrap_or_default();
    let of_lesson = |lesson: &Lesson| Listed {
        name: lesson.name.to_owned(),
        title: lesson.title.get(lang).to_owned(),
        topic: lesson.topic.get(lang).to_owned(),
        is_solved: lesson.is_solved(&progress),
    };
    let folder = match choice {
        PracticeChoice::Course => return Ok(course::lessons().iter().map(of_lesson).collect()),
        PracticeChoice::Lesson(lesson) => return Ok(vec![of_lesson(lesson)]),
        PracticeChoice::Folder(folder) => folder,
    };
    let assignment = assignment::load(folder, shared)?;
    let manifest = platform::resolve_links(&folder.join(MANIFEST));
    let record = progress.record(&manifest.to_string_lossy());
    let rows = assignment.exercises.iter().map(|exercise| Listed {
        name: exercise.name.clone(),
        title: exercise.subject.name().to_owned(),
        topic: assignment.title.get(lang).to_owned(),
        is_solved: record.solved.contains(&exercise.name),
    });
    Ok(rows.collect())
}

fn write_list(rows: &[Listed], format: Format, console: &mut Console) {
    if format == Format::Json {
        let object = |row: &Listed| {
            json!({
                "name": row.name,
                "title": row.title,
                "topic": row.topic,
                "solved": row.is_solved,
            })
        };
        let exercises: Value = rows.iter().map(object).collect();
        console.out.json(&json!({ "exercises": exercises }));
        return;
    }
    let mut table = Table::new(console.lang.pick(
        ["", "name", "exercise", "topic"],
        ["", "nombre", "ejercicio", "tema"],
    ));
    for row in rows {
        let sign = Cell::styled(GOOD, if row.is_solved { "✓" } else { " " });
        let cells = [&row.name, &row.title, &row.topic].map(Cell::plain);
        table.push([sign].into_iter().chain(cells));
    }
    table.write(&mut console.out);
}
