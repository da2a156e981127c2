//! Assignments, submissions, marks and their reports.

mod assignments;
mod course;
mod grading;
mod implementations;
mod marking;
mod submissions;

use std::io::{Cursor, Write};
use std::path::Path;
use std::sync::Arc;

use ddlang::check::Options;
use ddlang::classroom::{Assignment, Document, Mark, Marker, Submission};
use ddlang::text::{Lang, Text};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

const LARGEST: &str = "\
fun largest(a: array[1..n] of int) ret m: int
    m := a[1]
    for i := 2 to n do m := max(m, a[i]) od
end fun
";

/// Wrong where every element is negative.
const LARGEST_FROM_ZERO: &str = "\
fun largest(a: array[1..n] of int) ret m: int
    m := 0
    for i := 1 to n do m := max(m, a[i]) od
end fun
";

/// A manifest whose one exercise, worth 6 points, has `keys`.
fn manifest(files: &str, keys: &str) -> String {
    format!(
        "version = 1\nreference = 'solution.dd'\n{files}\n\
         [[exercise]]\nname = '1'\npoints = 6\n{keys}\n"
    )
}

fn load(files: &[(&str, &str)]) -> Result<Assignment, Text> {
    let read = |path: &Path| match files.iter().find(|(name, _)| path == Path::new(name)) {
        Some((_, text)) => Ok((*text).to_owned()),
        None => Err(Text::verbatim(format!("no {}", path.display()))),
    };
    Assignment::load(Path::new(""), &read, Options::default())
}

fn marker(files: &[(&str, &str)]) -> Marker {
    Marker::new(Arc::new(load(files).unwrap()), &|| false).unwrap()
}

/// A marker for one exercise with `keys`, no tests and nothing given.
fn marker_for(keys: &str, reference: &str) -> Marker {
    marker(&[
        ("assignment.toml", &manifest("", keys)),
        ("solution.dd", reference),
    ])
}

/// The mark in the first exercise of a student whose files have `texts`.
fn mark(marker: &Marker, texts: &[&str]) -> Mark {
    let document = |(text, number): (&&str, u32)| Document {
        name: format!("{number}.dd"),
        text: (*text).to_owned(),
    };
    let submission = Submission {
        documents: texts.iter().zip(1..).map(document).collect(),
        unread: Vec::new(),
    };
    marker.mark_exercise(&submission, 0, &|| false).unwrap()
}

/// The points, or `review`, and then the cause of each finding.
fn outline(mark: &Mark) -> String {
    let points = mark.points.map(|points| points.written(Lang::En));
    let mut outline = points.unwrap_or("review".to_owned());
    for finding in &mark.findings {
        outline += &format!(" {}", finding.cause.name());
    }
    outline
}

#[track_caller]
fn assert_marks(marker: &Marker, texts: &[&str], expected: &str) {
    let mark = mark(marker, texts);
    assert_eq!(outline(&mark), expected, "{mark:#?}");
}

fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
