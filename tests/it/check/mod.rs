//! The checker's messages, and its behaviour on programs built to be hard. Its rules are in
//! `tests/cases`.

mod advice;

use ddlang::analysis::{Analysis, Input};
use ddlang::check::{Builtin, Definition};
use ddlang::diagnostic::Code;
use ddlang::diagnostic::render::{Style, human};
use ddlang::text::{FileId, Lang, SourceFile};

use crate::analysis::{analyse, input};

fn codes(text: &str) -> Vec<Code> {
    let text = text.to_owned();
    let worker = ddlang::platform::spawn_worker("check", move || {
        analyse(&text)
            .diagnostics()
            .iter()
            .map(|found| found.code)
            .collect()
    });
    worker.unwrap().join().unwrap()
}

#[test]
fn the_library_is_well_typed() {
    assert_eq!(codes(""), []);
}

fn rendered(name: &str, text: &str, lang: Lang) -> String {
    let analysis = Analysis::new(input(name, text));
    let rendered = analysis
        .diagnostics()
        .iter()
        .map(|found| human(found, analysis.sources(), Style::plain(lang)));
    rendered.collect::<Vec<String>>().join("\n")
}

#[test]
fn messages() {
    for (name, lang) in [("english", Lang::En), ("spanish", Lang::Es)] {
        let mistakes = rendered("mistakes.dd", include_str!("mistakes.dd"), lang);
        insta::assert_snapshot!(name, mistakes);
        let definitions = rendered("definitions.dd", include_str!("definitions.dd"), lang);
        insta::assert_snapshot!(format!("definitions_{name}"), definitions);
    }
}

#[test]
fn a_submission_cannot_replace_the_tests_assert() {
    let tests = SourceFile::new(
        FileId::with(0),
        "tests.dd",
        "proc test_a()\n assert(false)\nend proc",
    );
    let submission = input("a.dd", "proc assert(in b: bool)\n print(b)\nend proc");
    let analysis = Analysis::new(Input {
        with: vec![tests],
        ..submission
    });
    let program = analysis.program().unwrap();
    let test = program
        .routines
        .iter()
        .find(|routine| routine.name == "test_a")
        .unwrap();
    assert_eq!(test.uses, [Definition::Builtin(Builtin::Assert)]);
}

#[test]
fn two_uses_of_one_type_are_not_called_two_types_of_one_name() {
    let help = |text: &str| analyse(text).diagnostics()[0].help.len();
    let declared = "tuple List of T = item: T\nvar a: List of int\n";
    assert_eq!(
        help(&format!(
            "{declared}var b: List of char\nb.item := 'b'\na := b"
        )),
        0
    );
    assert_eq!(help(&format!("{declared}a := copy_list([1])")), 1);
}

#[test]
fn types_that_keep_doubling_are_refused() {
    let repeat = |line: fn(usize) -> String| (1..=60).map(line).collect::<String>();
    let pair = "tuple P of (A, B) = a: A, b: B\n\
                fun pair(x: T) ret p: P of (T, T)\n p := (x, x)\nend fun\n";
    let synonyms = repeat(|n| format!("syn S{n} of T = S{0} of (S{0} of T)\n", n - 1));
    assert_eq!(
        codes(&format!("{pair}syn S0 of T = P of (T, T)\n{synonyms}")),
        [Code::TooComplex]
    );
    let values = repeat(|n| format!("var v{n} := pair(v{})\n", n - 1));
    assert_eq!(
        codes(&format!("{pair}var v0 := 1\n{values}")),
        [Code::TooComplex]
    );
    let declared = repeat(|n| format!("var v{n}\n"));
    let backwards = repeat(|n| format!("v{} := pair(v{n})\n", n - 1));
    assert!(
        codes(&format!("{pair}var v0\n{declared}...\n{backwards}v60 := 1"))
            .contains(&Code::TooComplex)
    );
}

#[test]
fn deep_and_long_programs_are_checked() {
    let loops = format!(
        "var i := 0\n{}i := i + 1\n{}",
        "while i < 9 do\n".repeat(150),
        "od\n".repeat(150)
    );
    assert_eq!(codes(&loops), []);
    assert_eq!(
        codes(&format!("var x := 1\nprint(x{})", " + x".repeat(990))),
        []
    );
    assert_eq!(
        codes(&format!(
            "print(length({}empty(){}) + 0)",
            "copy(".repeat(90),
            ")".repeat(90)
        )),
        []
    );
    let chain: String = (0..5000)
        .map(|n| format!("const C{n} = C{}\n", n + 1))
        .collect();
    assert!(codes(&format!("{chain}const C5000 = 1")).contains(&Code::TooComplex));
}

#[test]
fn a_body_of_many_variables_and_choices_is_followed_to_its_end() {
    let lines = |line: fn(usize) -> String| (0..2_000).map(line).collect::<String>();
    let declarations = lines(|n| format!("var v{n}: int\n"));
    let choices = lines(|n| format!("if k > {n} then v{n} := 1 else v{n} := 2 fi\n"));
    let reads = lines(|n| format!("r := v{n}\n"));
    let header = "fun f(a: array[1..2] of int, k: int) ret r: int\nvar late: int";
    let ending = "if k > 0 then late := 1 fi\nr := late + a[v0 + 2]\nend fun";
    let text = format!("{header}\n{declarations}{choices}{reads}{ending}");
    assert_eq!(codes(&text), [Code::MaybeUnassigned, Code::IndexOutOfRange]);
}
