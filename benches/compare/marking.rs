//! Marks a download from Moodle with five exercises, beside a class ten times as large.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::measure::{Fallible, row, table};
use crate::workload::DDLANG;

const ASSIGNMENT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/compare/assignment");
const REFERENCE: &str = include_str!("assignment/solution.dd");
const CLASSES: [usize; 2] = [300, 3_000];

/// Of every ten students, five each make one of these mistakes. The third never ends.
const MISTAKES: [(&str, &str); 5] = [
    ("m := a[1]", "m := 0"),
    ("while j > 1", "while j > 2"),
    ("low := middle + 1", "low := middle"),
    ("best[i - 2] + a[i]", "best[i - 1] + a[i]"),
    ("cell->below := s", "cell->below := null"),
];

pub fn run() -> Fallible {
    let folder = tempfile::tempdir()?;
    let columns = ["Class", "s", "÷ smallest", "Peak memory, MiB", "÷ smallest"];
    table("Marking", &columns);
    let mut smallest = None;
    for students in CLASSES {
        let class = folder.path().join(format!("{students}.zip"));
        let out = folder.path().join(students.to_string());
        write_class(&class, students)?;
        let (seconds, memory) = grade(&class, &out)?;
        let marks = fs::read_to_string(out.join("marks.csv"))?;
        let full = marks.lines().filter(|line| line.ends_with(",10,")).count();
        if full != students / 2 {
            return Err(format!("{full} of {students} students have full points").into());
        }
        let (base_seconds, base_memory) = *smallest.get_or_insert((seconds, memory));
        let figures = [
            seconds,
            seconds / base_seconds,
            memory,
            memory / base_memory,
        ];
        row(&format!("{students} submissions"), &figures);
    }
    Ok(())
}

fn write_class(path: &Path, students: usize) -> Fallible {
    let mut zip = ZipWriter::new(File::create(path)?);
    for student in 0..students {
        let answer = match MISTAKES.get(student % 10) {
            Some((right, wrong)) => REFERENCE.replace(right, wrong),
            None => REFERENCE.to_owned(),
        };
        let name = format!("student-{student}_{student}_assignsubmission_file_/answer.dd");
        zip.start_file(name, SimpleFileOptions::default())?;
        zip.write_all(answer.as_bytes())?;
    }
    zip.finish()?;
    Ok(())
}

/// Gives the seconds that the marking takes, and its peak of memory in MiB.
fn grade(class: &Path, out: &Path) -> Fallible<(f64, f64)> {
    let started = Instant::now();
    let mut child = Command::new(DDLANG)
        .args(["grade", "--lang=en", ASSIGNMENT])
        .arg(class)
        .arg("--out")
        .arg(out)
        .stdout(Stdio::null())
        .spawn()?;
    let mut peak = f64::NAN;
    loop {
        peak = peak_memory(child.id()).unwrap_or(peak);
        match child.try_wait()? {
            Some(status) if status.success() => return Ok((started.elapsed().as_secs_f64(), peak)),
            Some(status) => return Err(format!("ddlang grade ended with {status}").into()),
            None => std::thread::sleep(Duration::from_millis(20)),
        }
    }
}

/// Only Linux tells.
fn peak_memory(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kibibytes: f64 = line.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes / 1024.0)
}
