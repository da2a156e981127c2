//! A teacher's tests on a class.

use crate::cli::json;
use crate::cli::sandbox::Sandbox;

const TESTS: &str = "\
const THREE = 3
proc expect(in x: int, in wanted: int)
    assert(square(x) = wanted)
end proc
proc test_two()
    expect(2, 4)
end proc
proc test_three()
    expect(THREE, abs(-9))
end proc
";

fn square(body: &str) -> String {
    format!("fun square(x: int) ret r: int\n{body}\nend fun\n")
}

fn class(submissions: &[(&str, String)]) -> Sandbox {
    let sandbox = Sandbox::with(&[("class/tests.dd", TESTS)]);
    for (name, source) in submissions {
        sandbox.write(&format!("class/{name}"), source);
    }
    sandbox
}

fn grade(sandbox: &Sandbox, format: &str) -> String {
    let words = [
        "test",
        "--with",
        "class/tests.dd",
        "class",
        "--max-steps=100000",
        "--max-memory=4M",
        "--format",
        format,
    ];
    sandbox.run(&words).exits(1).out
}

fn scores(sandbox: &Sandbox) -> Vec<String> {
    let report = json(&grade(sandbox, "json"));
    let files = report["files"].as_array().into_iter().flatten();
    files
        .map(|file| format!("{}/{}", file["summary"]["passed"], file["summary"]["total"]))
        .collect()
}

fn mixed_class() -> Sandbox {
    class(&[
        ("ana.dd", square("r := x * x")),
        ("binary.dd", "\0\0\0\u{1}".to_owned()),
        ("broken.dd", square("r := (x *")),
        ("empty.dd", String::new()),
        ("endless.dd", square("r := 0\nwhile true do skip od")),
        (
            "hungry.dd",
            square("var p: pointer to array[1..9999] of int\nr := 0\nwhile true do alloc(p) od"),
        ),
        (
            "leaky/answer.dd",
            square("var p: pointer to int\nalloc(p)\n*p := x\nr := *p * x"),
        ),
        (
            "notes.md",
            format!("# Answer\n\n```\n{}```\n", square("r := x * x")),
        ),
        ("wrong.dd", square("r := x + x")),
    ])
}

#[test]
fn no_submission_harms_another() {
    assert_eq!(
        scores(&mixed_class()),
        [
            "2/2", "0/2", "0/2", "0/2", "0/2", "0/2", "2/2", "2/2", "1/2"
        ]
    );
}

#[cfg(unix)]
#[test]
fn the_table_has_a_row_for_each_student() {
    insta::assert_snapshot!(grade(&mixed_class(), "human"));
}

#[test]
fn a_submission_cannot_replace_what_the_tests_rely_on() {
    let cheats = [
        "proc test_three()\nskip\nend proc",
        "proc test_extra()\nskip\nend proc",
        "proc expect(in x: int, in wanted: int)\nprint(x, wanted)\nend proc",
        "proc assert(in b: bool)\nprint(b)\nend proc",
        "implement X where\nproc assert(in b: bool)\nprint(b)\nend proc",
        "spec X where\n{- PRE: false -}\nproc test_two()",
        "print(\"✓ test_three  passed\")",
        "{- never closed",
    ];
    let names: Vec<String> = (0..cheats.len()).map(|nth| format!("{nth}.dd")).collect();
    let submissions: Vec<_> = names
        .iter()
        .zip(cheats)
        .map(|(name, cheat)| (name.as_str(), square("r := x + x") + cheat))
        .collect();
    assert_eq!(scores(&class(&submissions)), vec!["1/2"; cheats.len()]);
    let rigged = square("if x = 4 then r := 9 else r := 4 fi");
    let constant = class(&[("a.dd", format!("const THREE = 4\n{rigged}"))]);
    assert!(scores(&constant) != ["2/2"]);
}

#[test]
fn a_slow_test_is_stopped_by_the_clock() {
    let sandbox = class(&[("slow.dd", square("r := 0\nwhile true do skip od"))]);
    let words = [
        "test",
        "--with",
        "class/tests.dd",
        "class/slow.dd",
        "--max-steps=1e18",
        "--max-time=0.05",
    ];
    let report = sandbox.run(&words).exits(1).out;
    assert_eq!(report.matches("did not end within 0.05 s").count(), 2);
}

#[test]
fn a_syntax_error_in_the_tests_is_not_blamed_on_the_class() {
    let sandbox = class(&[
        ("ana.dd", square("r := x * x")),
        ("tests.dd", TESTS.replace("(2, 4)", "(2, ")),
    ]);
    let done = sandbox
        .run(&["test", "--with", "class/tests.dd", "class"])
        .exits(1);
    assert!(
        done.out.is_empty() && done.err.contains("tests.dd:"),
        "{done}"
    );
}

/// Windows allows no such names.
#[cfg(unix)]
mod odd_names {
    use quick_xml::events::{BytesStart, Event};

    use super::*;
    use crate::cli::has_controls;

    /// Each element's tag, with its `name`, `tests`, `failures` and `errors`.
    fn outline(xml: &str) -> Vec<String> {
        let mut reader = quick_xml::Reader::from_str(xml);
        let mut lines = Vec::new();
        loop {
            match reader.read_event().expect("well-formed XML") {
                Event::Start(element) => lines.push(describe(&element)),
                Event::Eof => return lines,
                _ => {}
            }
        }
    }

    fn describe(element: &BytesStart) -> String {
        let mut line = element.name().as_ref().to_owned();
        for key in ["name", "tests", "failures", "errors"] {
            if let Some(attribute) = element
                .try_get_attribute(key)
                .expect("well-formed attributes")
            {
                line.push(' ');
                line += &quick_xml::escape::unescape(&attribute.value).expect("well-formed text");
            }
        }
        line
    }

    #[test]
    fn names_stay_text_in_every_format() {
        let name = "Núñez \"<b>&\u{1b}[31m\n]]>.dd";
        let sandbox = class(&[
            (name, square("r := 4\nprint(\"</system-out>\u{1}\", x)")),
            ("z.dd", "\0\0\0".to_owned()),
        ]);
        for format in ["human", "short", "json", "junit"] {
            assert!(!has_controls(&grade(&sandbox, format)), "{format}");
        }
        assert_eq!(
            json(&grade(&sandbox, "json"))["files"][0]["file"],
            format!("class/{name}")
        );
        let expected = [
            "testsuites ddlang 4 1 2",
            "testsuite class/Núñez \"<b>&␛[31m␊]]>.dd 2 1 0",
            "testcase test_two",
            "system-out",
            "testcase test_three",
            "failure",
            "system-out",
            "testsuite class/z.dd 2 0 2",
            "testcase test_two",
            "error",
            "testcase test_three",
            "error",
        ];
        assert_eq!(outline(&grade(&sandbox, "junit")), expected);
    }
}
