//! `ddlang grade`: marks a class.

mod class;
mod results;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args, ValueHint};

use self::class::Class;
use self::results::{Results, Written};
use super::arguments::{Format, Shared, say, values};
use super::assignment::{load_marker, reference_shortfalls};
use super::columns::{Cell, Table};
use super::console::{Console, Stream};
use super::reporter::counted;
use super::workers::Workers;
use super::{Command, CommandResult, Status};
use crate::classroom::reports::worksheet::{Headers, Worksheet};
use crate::classroom::reports::{Row, json};
use crate::classroom::submissions::Student;
use crate::classroom::{Assignment, Document, Marker, Marks};
use crate::platform;
use crate::text;
use crate::text::Text;

/// One step can copy a huge array, so steps alone do not bound the time. The clock never decides a
/// mark: it only sends a submission to review.
const LONGEST_MARKING: Duration = Duration::from_secs(300);

/// The submissions that are in memory at once, for each thread.
const BATCH: usize = 16;

#[derive(Args)]
pub struct Grade {
    #[arg(value_name = say("ASSIGNMENT", "TRABAJO"), value_hint = ValueHint::DirPath)]
    #[arg(help = say("The folder with `assignment.toml`", "La carpeta con `assignment.toml`"))]
    assignment: PathBuf,

    #[arg(value_name = say("SUBMISSIONS", "ENTREGAS"), value_hint = ValueHint::AnyPath, help = say(
        "A folder or a `.zip`, as Moodle gives it or with one item for each student",
        "Una carpeta o un `.zip`, como lo da Moodle o con un elemento por estudiante",
    ))]
    submissions: PathBuf,

    #[arg(long, value_name = say("DIR", "CARPETA"), value_hint = ValueHint::DirPath, help = say(
        "Write the marks, the feedback and the report here",
        "Escribe acá las notas, las devoluciones y el informe",
    ))]
    out: PathBuf,

    #[arg(long, value_name = say("FILE", "ARCHIVO"), value_hint = ValueHint::FilePath, help = say(
        "Fill in a copy of Moodle's offline grading worksheet",
        "Completa una copia de la hoja de calificaciones de Moodle",
    ))]
    worksheet: Option<PathBuf>,

    #[arg(long, value_name = say("HEADER", "TÍTULO"), requires = "worksheet", help = say(
        "The worksheet's column for the grade",
        "La columna de la hoja para la calificación",
    ))]
    grade_column: Option<String>,

    #[arg(long, value_name = say("HEADER", "TÍTULO"), requires = "worksheet", help = say(
        "The worksheet's column with the maximum grade",
        "La columna de la hoja con la calificación máxima",
    ))]
    maximum_column: Option<String>,

    #[arg(long, value_name = say("HEADER", "TÍTULO"), requires = "worksheet", help = say(
        "The worksheet's column for comments",
        "La columna de la hoja para los comentarios",
    ))]
    feedback_column: Option<String>,

    #[arg(short, long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = values::positive_parser(), help = say(
        "Mark this many submissions at once",
        "Corrige esta cantidad de entregas a la vez",
    ))]
    jobs: Option<u64>,
}

impl Command for Grade {
    const FORMATS: &[Format] = &[Format::Human, Format::Json];

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let marker = load_marker(&self.assignment, shared)?;
        let worksheet = self.read_worksheet(console)?;
        let class = self.open_class(console)?;
        for shortfall in reference_shortfalls(&marker) {
            console.note(&shortfall);
        }
        let results = Results::start(&self.out, worksheet, console.lang);
        let mut results = results.map_err(|error| error.message())?;
        let assignment = &marker.assignment;
        let mut json = (shared.format == Format::Json)
            .then(|| JsonOutput::start(assignment, &mut console.out));

        let shows_progress =
            console.err.is_terminal && !(json.is_some() && console.out.is_terminal);
        let workers = Workers::new(class.students.len(), self.jobs, shows_progress)?;
        for batch in class.students.chunks(BATCH * workers.threads()) {
            let marked = workers.map(batch, |student| mark(&marker, &class, student));
            for (student, (marks, documents)) in batch.iter().zip(&marked) {
                let row = Row {
                    assignment,
                    student,
                    marks,
                };
                results
                    .add(row, documents)
                    .map_err(|error| error.message())?;
                if let Some(json) = &mut json {
                    json.add(row, &mut console.out);
                }
            }
        }
        drop(workers);

        let written = results
            .finish(assignment)
            .map_err(|error| error.message())?;
        match json {
            Some(json) => json.finish(&mut console.out),
            None => summarise(assignment, &written, &mut console.out),
        }
        for note in &written.notes {
            console.note(note);
        }
        Ok(Status::Success)
    }
}

impl Grade {
    fn open_class(&self, console: &mut Console) -> Result<Class, Text> {
        let same_folder = |one: &Path, other: &Path| {
            one.canonicalize()
                .is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
        };
        if same_folder(&self.out, &self.submissions) {
            return Err(Text::fixed(
                "`--out` cannot be the folder of the submissions",
                "`--out` no puede ser la carpeta de las entregas",
            ));
        }
        let mut foreign = vec![self.out.as_path(), &self.assignment];
        foreign.extend(self.worksheet.as_deref());
        let class = Class::open(&self.submissions, &foreign)?;
        if class.hides_files() {
            let name = self.submissions.display();
            console.note(&text!(
                "`{name}` has several files with one path, and only the last of them is marked; \
                 to mark them all, extract them under different names",
                "`{name}` tiene varios archivos con la misma ruta, y sólo se corrige el último; \
                 para corregirlos todos, extraelos con nombres distintos"
            ));
        }
        Ok(class)
    }

    fn read_worksheet(&self, console: &mut Console) -> Result<Option<Worksheet>, Text> {
        let Some(path) = &self.worksheet else {
            return Ok(None);
        };
        let text = platform::read_source(path)
            .map_err(|error| error.message())?
            .text;
        let headers = Headers {
            grade: self.grade_column.as_deref(),
            maximum: self.maximum_column.as_deref(),
            feedback: self.feedback_column.as_deref(),
        };
        let name = path.display();
        let worksheet = Worksheet::parse(&text, &headers).map_err(|reason| {
            text!(
                "cannot fill in `{name}`: {reason}",
                "no se puede completar `{name}`: {reason}",
                reason
            )
        })?;
        if !worksheet.takes_comments() {
            console.note(&text!(
                "`{name}` gets grades only; if it has a column for comments, \
                 name it with `--feedback-column`",
                "`{name}` sólo recibe calificaciones; si tiene una columna de comentarios, \
                 indicala con `--feedback-column`"
            ));
        }
        Ok(Some(worksheet))
    }
}

/// Whatever goes wrong here costs only this student's row.
fn mark(marker: &Marker, class: &Class, student: &Student) -> (Marks, Vec<Document>) {
    let started = Instant::now();
    let marked = platform::catch_panic(|| {
        let submission = class.submission(student);
        let marks = marker.mark(&submission, &|| started.elapsed() > LONGEST_MARKING);
        (marks, submission.documents)
    });
    let interrupted = |reason| Marks::interrupted(&marker.assignment, reason);
    let minutes = LONGEST_MARKING.as_secs() / 60;
    match marked {
        Ok((Some(marks), documents)) => (marks, documents),
        Ok((None, documents)) => {
            let reason = text!(
                "its marking did not end within {minutes} minutes",
                "su corrección no terminó en {minutes} minutos"
            );
            (interrupted(reason), documents)
        }
        Err(panic) => (interrupted(panic.message()), Vec::new()),
    }
}

/// Prints one JSON object whose `students` are never all in memory.
struct JsonOutput {
    is_empty: bool,
}

impl JsonOutput {
    fn start(assignment: &Assignment, out: &mut Stream) -> JsonOutput {
        out.write("{\"assignment\": ");
        out.json(&json::assignment(assignment, out.style.lang));
        out.line(", \"students\": [");
        JsonOutput { is_empty: true }
    }

    fn add(&mut self, row: Row, out: &mut Stream) {
        if !std::mem::take(&mut self.is_empty) {
            out.write(", ");
        }
        out.json(&json::student(row, out.style.lang));
    }

    fn finish(self, out: &mut Stream) {
        out.line("]}");
    }
}

fn summarise(assignment: &Assignment, written: &Written, out: &mut Stream) {
    let statistics = &written.statistics;
    let mut table = Table::new(out.style.lang.pick(
        ["exercise", "full", "partial", "zero", "review"],
        ["ejercicio", "completo", "parcial", "cero", "a revisar"],
    ));
    for (exercise, tally) in assignment.exercises.iter().zip(&statistics.exercises) {
        let name = Cell::plain(format!("{} {}", exercise.name, exercise.subject.name()));
        let counts = [tally.right, tally.partly, tally.wrong, tally.undecided];
        table.push([name].into_iter().chain(counts.map(Cell::plain)));
    }
    table.write(out);
    out.line("");
    let marked = counted(
        statistics.students,
        ["submission", "submissions"],
        ["entrega", "entregas"],
    );
    let for_review = statistics.for_review;
    out.say(&text!(
        "{marked}, {for_review} with something to review. The results are in:",
        "{marked}, {for_review} con algo para revisar. Los resultados están en:",
        marked
    ));
    for file in &written.files {
        out.say(&Text::verbatim(format!("  {}", file.display())));
    }
}
