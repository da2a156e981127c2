//! `ddlang check`

use super::sandbox::Sandbox;
use super::{FAULTY, SORT, json};

/// Each line of `short` output, without its message.
fn findings(output: &str) -> Vec<&str> {
    output
        .lines()
        .map(|line| &line[..=line.find(']').expect("a code")])
        .collect()
}

#[test]
fn a_correct_program_prints_nothing() {
    let sandbox = Sandbox::with(&[("a.dd", SORT)]);
    assert_eq!(sandbox.run(&["check", "a.dd"]).exits(0).both(), "");
    assert_eq!(
        sandbox
            .run(&["check", "a.dd", "--format=json"])
            .exits(0)
            .both(),
        "[]\n"
    );
}

#[test]
fn each_format_goes_to_standard_output() {
    let sandbox = Sandbox::with(&[("a.dd", FAULTY)]);
    let [human, short, document] = ["human", "short", "json"].map(|format| {
        let done = sandbox.run(&["check", "--format", format, "a.dd"]).exits(1);
        assert_eq!(done.err, "");
        done.out
    });
    assert!(
        human.contains("--> a.dd:3:14") && human.contains("3 |     total := totl + 1"),
        "{human}"
    );
    assert!(human.ends_with(
        "1 error and 1 warning in 1 file. To learn more: ddlang explain assign-with-equals\n"
    ));
    assert_eq!(
        findings(&short),
        [
            "a.dd:2:11: warning[assign-with-equals]",
            "a.dd:3:14: error[undefined-name]"
        ]
    );
    let error = &json(&document)[1];
    let expected = serde_json::json!({
        "file": "a.dd",
        "line": 3,
        "column": 14,
        "end_line": 3,
        "end_column": 18,
        "severity": "error",
        "code": "undefined-name",
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&error[field], value, "{field}");
    }
    assert_eq!(error["fixes"][0]["edits"][0]["text"], "total");
}

#[test]
fn columns_count_characters() {
    let sandbox = Sandbox::with(&[("a.dd", "print(\"ñ→漢\",\tx)")]);
    let done = sandbox
        .run(&["check", "--format=short", "a.dd", "--lang=es"])
        .exits(1);
    assert_eq!(findings(&done.out), ["a.dd:1:14: error[undefined-name]"]);
}

#[test]
fn warnings_succeed_until_strict_makes_them_errors() {
    let sandbox = Sandbox::with(&[("a.dd", "var x: int\nx = 1\nprint(x)")]);
    sandbox.run(&["check", "a.dd"]).exits(0);
    sandbox.run(&["--strict", "check", "a.dd"]).exits(1);
}

#[test]
fn a_folder_means_its_programs_each_on_its_own() {
    let wrong = "print(x)";
    let sandbox = Sandbox::with(&[
        ("work/a.dd", "var x: int\nx := 1"),
        ("work/b.ayed2", wrong),
        ("work/deep/c.DD", wrong),
        ("work/d.lam", "λf. f f"),
        (
            "work/notes.md",
            "# Notes\n\n```pascal\nvar y: int\ny := x\n```\n",
        ),
        ("work/.hidden/e.dd", wrong),
        ("work/f.txt", wrong),
    ]);
    let done = sandbox.run(&["check", "--format=short", "work"]).exits(1);
    let output = done.out.replace('\\', "/");
    let mut places = Vec::new();
    for line in output.lines() {
        let (place, _message) = line.split_once(": error").unwrap();
        let (file_and_line, _column) = place.rsplit_once(':').unwrap();
        places.push(file_and_line);
    }
    assert_eq!(
        places,
        [
            "work/b.ayed2:1",
            "work/d.lam:1",
            "work/deep/c.DD:1",
            "work/notes.md:5"
        ]
    );
}

#[test]
fn an_unreadable_file_does_not_hide_the_others() {
    let done = Sandbox::with(&[("a.dd", FAULTY)])
        .run(&["check", "--format=json", "missing.dd", "a.dd"])
        .exits(2);
    assert_eq!(json(&done.out).as_array().unwrap().len(), 2);
    assert!(done.err.contains("missing.dd"));
}

#[test]
fn a_dash_is_standard_input() {
    let sandbox = Sandbox::with(&[]);
    let done = sandbox
        .run_with_input(&["check", "--format=short", "-"], b"print(x)")
        .exits(1);
    assert_eq!(findings(&done.out), ["<stdin>:1:7: error[undefined-name]"]);
}

#[test]
fn a_mistake_in_a_shared_file_is_reported_once() {
    let sandbox = Sandbox::with(&[
        ("work/lib.dd", FAULTY),
        ("work/a.dd", "print(año(1))"),
        ("work/b.dd", "print(año(2))"),
    ]);
    for files in [
        &["work"][..],
        &["work/lib.dd", "work/a.dd"],
        &["work/a.dd", "work/lib.dd", "work/b.dd"],
    ] {
        let done = sandbox
            .run(&[&["check", "--format=short", "--with", "work/lib.dd"], files].concat())
            .exits(1);
        assert_eq!(
            findings(&done.out),
            [
                "work/lib.dd:2:11: warning[assign-with-equals]",
                "work/lib.dd:3:14: error[undefined-name]"
            ]
        );
    }
}

#[cfg(unix)]
#[test]
fn control_characters_never_reach_the_terminal() {
    let name = "a\u{1b}]0;x\u{7}.dd";
    let source = "proc test_it()\n  print(\"\u{1b}[2J\")\n  \
        assert(\"\u{9b}\u{202e}\" = \"\u{1b}\") // \u{1b}[31m\n\
        end proc\n\u{1b}[1m x\r\u{7}";
    let sandbox = Sandbox::with(&[
        (name, source),
        ("ok.dd", source.rsplit_once('\n').unwrap().0),
    ]);
    for format in ["--format=human", "--format=short", "--format=json"] {
        for words in [
            &["check", name][..],
            &["test", name],
            &["fmt", name],
            &["fix", name],
            &["trace", "ok.dd", "-e", "test_it()"],
        ] {
            let done = sandbox.run(&[words, &[format]].concat());
            assert!(
                !done.both().is_empty() && !super::has_controls(&done.both()),
                "{words:?} {format}: {:?}",
                done.both()
            );
        }
    }
    assert!(!super::has_controls(
        &sandbox.run(&["check", "no\u{1b}[2J.dd"]).exits(2).err
    ));
    assert!(!super::has_controls(
        &sandbox.run(&["check", "--\u{1b}[2J"]).exits(2).err
    ));
}

#[test]
fn a_file_with_no_code_is_said_to_have_none() {
    let sandbox = Sandbox::with(&[
        ("empty.dd", ""),
        ("comment.dd", "{- to do -}\n"),
        (
            "notes.md",
            "# Sorting\n\nSee the slides.\n\n```c\nint x;\n```\n",
        ),
    ]);
    for file in ["empty.dd", "comment.dd", "notes.md"] {
        for (command, status) in [
            ("check", 0),
            ("fmt", 0),
            ("fix", 0),
            ("run", 2),
            ("trace", 2),
        ] {
            let done = sandbox.run(&[command, file]).exits(status);
            assert!(
                done.err.contains(&format!("`{file}` holds no code")),
                "{done}"
            );
            assert_eq!(done.out, "");
        }
    }
}
