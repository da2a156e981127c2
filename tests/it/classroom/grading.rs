//! `ddlang grade`, through the real binary.

use super::{LARGEST, LARGEST_FROM_ZERO, manifest, zipped};
use crate::cli::json;
use crate::cli::sandbox::{Done, Sandbox};

const TESTS: &str = "\
proc test_positive() assert(largest([41, 42]) = 42) end proc
proc test_negative() assert(largest([-41, -42]) = -41) end proc
";

fn sandbox(class: &[(&str, &str)]) -> Sandbox {
    let keys = "routine = 'largest'\npartial = true";
    let sandbox = Sandbox::with(&[
        (
            "work/assignment.toml",
            &manifest("tests = 'tests.dd'", keys),
        ),
        (
            "work/solution.dd",
            &LARGEST.replace("m := a[1]", "var secret := a[1] m := secret"),
        ),
        ("work/tests.dd", TESTS),
    ]);
    for (name, text) in class {
        sandbox.write(&format!("class/{name}"), text);
    }
    sandbox
}

fn grade(sandbox: &Sandbox, more: &[&str]) -> Done {
    sandbox.run(&[&["grade", "work", "class", "--out", "out"], more].concat())
}

fn read(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

#[test]
fn a_download_from_moodle_is_marked_alike_with_any_number_of_jobs() {
    let sandbox = sandbox(&[]);
    let endless = LARGEST.replace("m := a[1]", "m := a[1] while n = 3 do skip od");
    let prose = format!("Exercise 1: here is my answer.\n\n{LARGEST}\nThanks for reading!");
    let class = zipped(&[
        (
            "student 1_11_assignsubmission_file_/answer.txt",
            prose.as_bytes(),
        ),
        (
            "student 1_12_assignsubmission_file_answer.dd",
            LARGEST_FROM_ZERO.as_bytes(),
        ),
        ("student 2_13_assignsubmission_file/photo.png", b""),
        ("student 3_14_assignsubmission_file_/empty.dd", b""),
        (
            "student 4_15_assignsubmission_file_/endless.dd",
            endless.as_bytes(),
        ),
    ]);
    sandbox.write("class.zip", class);
    let run = |out, jobs| {
        sandbox
            .run(&["grade", "work", "class.zip", "--out", out, "-j", jobs])
            .exits(0)
    };
    run("other", "1");
    let summary = run("out", "3").out;
    for name in ["marks.csv", "report.html"] {
        assert_eq!(
            sandbox.read(&format!("out/{name}")),
            sandbox.read(&format!("other/{name}"))
        );
    }
    let marks = read(&sandbox, "out/marks.csv").replace("\r\n", "\n");
    let feedback = read(&sandbox, "out/feedback/student 1_12.md");
    assert!(
        !feedback.contains("secret") && !feedback.contains("41"),
        "{feedback}"
    );
    insta::assert_snapshot!(format!(
        "{}\n{marks}\n{feedback}",
        summary.replace('\\', "/")
    ));
}

#[test]
fn spanish_has_semicolons_and_decimal_commas_and_json_has_everything() {
    let sandbox = sandbox(&[("student-1.dd", LARGEST_FROM_ZERO)]);
    let done = grade(&sandbox, &["--lang=es", "--format=json"]).exits(0);
    let marks = "\u{feff}student;id;1;total;review\r\nstudent-1;;1,5;1,5;\r\n";
    assert_eq!(read(&sandbox, "out/marks.csv"), marks);
    let exercise = &json(&done.out)["students"][0]["exercises"][0];
    assert_eq!(exercise["points"], 1.5);
    assert_eq!(exercise["findings"][0]["call"], "largest([-1])");
}

#[test]
fn students_text_stays_text() {
    let sandbox = sandbox(&[]);
    let hostile = LARGEST.replace("m := a[1]", "m := 0 error(\"<script>`[x](y)\")");
    let class = zipped(&[(
        "=1+1<img>_7_assignsubmission_file_/<b>.dd",
        hostile.as_bytes(),
    )]);
    sandbox.write("class.zip", class);
    sandbox
        .run(&["grade", "work", "class.zip", "--out", "out"])
        .exits(0);
    assert!(read(&sandbox, "out/marks.csv").contains("\n'=1+1<img>,7,0,0,"));
    let report = read(&sandbox, "out/report.html");
    assert!(report.contains("&lt;script&gt;"));
    assert!(
        ["<script", "<img", "<b>"]
            .iter()
            .all(|tag| !report.contains(tag))
    );
    let feedback = read(&sandbox, "out/feedback/=1+1_img_.md");
    let events = pulldown_cmark::Parser::new(&feedback);
    let is_markup = |event: &pulldown_cmark::Event| {
        use pulldown_cmark::{Event, Tag};
        matches!(
            event,
            Event::Html(_) | Event::InlineHtml(_) | Event::Start(Tag::Link { .. })
        )
    };
    assert_eq!(events.filter(is_markup).count(), 0, "{feedback}");
}

#[test]
fn marking_again_keeps_what_the_teacher_edited() {
    let sandbox = sandbox(&[("student-1.dd", ""), ("student-2.dd", "")]);
    grade(&sandbox, &[]).exits(0);
    for name in ["marks.csv", "marks.new.csv", "feedback/student-1.md"] {
        sandbox.write(&format!("out/{name}"), "edited");
    }
    sandbox.write("class/student-2.dd", LARGEST);
    for _ in 0..2 {
        grade(&sandbox, &[]).exits(0).complains("marks.new-2.csv");
    }
    for name in ["marks.csv", "marks.new.csv", "feedback/student-1.md"] {
        assert_eq!(read(&sandbox, &format!("out/{name}")), "edited");
    }
    assert!(read(&sandbox, "out/marks.new-2.csv").contains("student-2,,6,6"));
    assert!(read(&sandbox, "out/feedback/student-2.md").contains("6 of 6"));
}

#[test]
fn the_ledger_of_version_1_still_tells_what_was_generated() {
    let sandbox = sandbox(&[("student-1.dd", "")]);
    sandbox.write(
        "out/.ddlang-generated",
        "version 1\naf63dc4c8601ec8c marks.csv\n",
    );
    sandbox.write("out/marks.csv", "a");
    grade(&sandbox, &[]).exits(0);
    assert!(read(&sandbox, "out/marks.csv").contains("student-1"));
}

#[test]
fn the_worksheet_gets_the_decided_grades_on_its_own_scale() {
    let sandbox = sandbox(&[
        ("student_7_assignsubmission_file_a.dd", LARGEST_FROM_ZERO),
        ("student_17_assignsubmission_file_a.dd", LARGEST_FROM_ZERO),
        ("student_17_assignsubmission_file_corrected.pdf", ""),
        ("student_8_assignsubmission_file_a.dd", ""),
    ]);
    let sheet = "Identificador,Calificación,\"Calificación máxima\",\
                 Comentarios de retroalimentación\n\
                 Participante17,,\"10,00\",\nParticipante7,,\"10,00\",Bien.\n\
                 Participante9,,\"10,00\",\n";
    sandbox.write("sheet.csv", sheet);
    grade(&sandbox, &["--worksheet", "sheet.csv"])
        .exits(0)
        .complains("no row with the ID");
    let filled = read(&sandbox, "out/worksheet.csv");
    let rows: Vec<&str> = filled.lines().collect();
    assert_eq!(
        [rows[1], rows[3]],
        ["Participante17,,\"10,00\",", "Participante9,,\"10,00\","]
    );
    assert!(
        rows[2].starts_with("Participante7,\"2,5\",\"10,00\",\"Bien.<div"),
        "{filled}"
    );
    assert_eq!(read(&sandbox, "sheet.csv"), sheet);

    sandbox.write("sheet.csv", "Id;Note;Max\nT7;;100.00\n");
    grade(&sandbox, &["--worksheet", "sheet.csv"])
        .exits(2)
        .complains("--grade-column");
    grade(
        &sandbox,
        &[
            "--worksheet=sheet.csv",
            "--grade-column=note",
            "--maximum-column=Max",
        ],
    )
    .exits(0);
    assert!(read(&sandbox, "out/worksheet.csv").ends_with("T7;25;100.00\r\n"));
}

#[test]
fn the_worksheet_may_have_its_columns_in_any_order() {
    let sandbox = sandbox(&[("student_7_assignsubmission_file_a.dd", LARGEST)]);
    sandbox.write(
        "sheet.csv",
        "Grade,Maximum Grade,Identifier\n,10,Participant 7\n",
    );
    grade(&sandbox, &["--worksheet", "sheet.csv"]).exits(0);
    assert!(read(&sandbox, "out/worksheet.csv").ends_with("10,10,Participant 7\r\n"));
}

#[test]
fn a_path_that_the_download_repeats_is_reported() {
    let sandbox = sandbox(&[]);
    let mut twins = zipped(&[("student-1.dd", b""), ("student-2.dd", b"")]);
    while let Some(at) = twins.windows(4).position(|window| window == b"2.dd") {
        twins[at] = b'1';
    }
    sandbox.write("class.zip", twins);
    sandbox
        .run(&["grade", "work", "class.zip", "--out", "out"])
        .exits(0)
        .complains("several files with one path");
}

#[test]
fn a_mistake_in_the_assignment_stops_before_anything_is_written() {
    let sandbox = sandbox(&[("student-1.dd", LARGEST)]);
    sandbox.write("work/assignment.toml", manifest("", "routine = 'smallest'"));
    grade(&sandbox, &[])
        .exits(2)
        .complains("assignment.toml:7:");
    assert!(!sandbox.path("out").exists());
}

#[cfg(unix)]
#[test]
fn a_link_to_the_reference_is_not_followed() {
    let sandbox = sandbox(&[("student-1/notes.txt", "")]);
    let link = sandbox.path("class/student-1/answer.dd");
    std::os::unix::fs::symlink(sandbox.path("work/solution.dd"), link).unwrap();
    grade(&sandbox, &[]).exits(0);
    let marks = read(&sandbox, "out/marks.csv");
    assert!(
        marks.contains("student-1,,review,0,") && marks.contains("it is a link"),
        "{marks}"
    );
}

#[test]
fn test_and_check_name_the_code_that_they_pass_over() {
    let sandbox = sandbox(&[
        ("a.dd", LARGEST),
        ("b.dd.txt", LARGEST),
        ("c.txt", "No code."),
    ]);
    sandbox.write("class/d.zip", zipped(&[("d.dd", LARGEST.as_bytes())]));
    for words in [
        &["check", "class"][..],
        &["test", "--with", "work/tests.dd", "class"],
    ] {
        let done = sandbox
            .run(words)
            .exits(0)
            .complains("b.dd.txt")
            .complains("d.zip");
        assert_eq!(done.err.lines().count(), 2, "{done}");
    }
}
