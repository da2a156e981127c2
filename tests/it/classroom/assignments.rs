//! Reading an assignment, and `ddlang assignment`.

use ddlang::text::Lang;

use super::{LARGEST, load, manifest, marker};
use crate::cli::json;
use crate::cli::sandbox::Sandbox;

const TESTS: &str = "proc test_one() assert(largest([1]) = 1) end proc\n";

#[test]
fn each_mistake_has_its_line() {
    let keyed = |keys: &str| manifest("tests = 'tests.dd'", keys);
    let right = keyed("routine = 'largest'");
    let twice = format!("{right}[[exercise]]\nname = '1'\npoints = 1\nroutine = 'largest'");
    let manifests = [
        right.replace("version = 1", "version = 2\nnovelty = true"),
        right.replace("solution.dd", "nowhere.dd"),
        right.replace("points = 6", "points = 'six'"),
        right.replace("points = 6", "points = -6"),
        right.replace("points = 6", ""),
        right.replace("name = '1'", "name = 'total'"),
        twice,
        keyed(""),
        keyed("rutine = 'largest'"),
        keyed("routine = 'larges'"),
        keyed("implements = 'Lisp'"),
        keyed("routine = 'largest'\ngrowth = 'fast'"),
        keyed("routine = 'largest'\ntests = ['test_two*']"),
        "reference = 'solution.dd'".to_owned(),
    ];
    let mut cases: Vec<[String; 3]> = Vec::new();
    cases.extend(manifests.map(|manifest| [manifest, LARGEST.to_owned(), TESTS.to_owned()]));
    cases.push([
        right.clone(),
        LARGEST.replace("a[1]", "b[1]"),
        TESTS.to_owned(),
    ]);
    cases.push([
        right.clone(),
        LARGEST.to_owned(),
        format!("{TESTS}{LARGEST}"),
    ]);
    let helper = format!("{LARGEST}fun one() ret r: int r := 1 end fun");
    cases.push([right, helper, TESTS.replace("= 1", "= one()")]);

    let mut messages = String::new();
    for [manifest, reference, tests] in &cases {
        let files = [
            ("assignment.toml", manifest),
            ("solution.dd", reference),
            ("tests.dd", tests),
        ];
        let mistake = load(&files.map(|(name, text)| (name, text.as_str())))
            .err()
            .unwrap();
        messages += &format!("{}\n", mistake.get(Lang::En));
    }
    insta::assert_snapshot!(messages);
}

#[test]
fn the_starter_has_the_headers_and_none_of_the_answers() {
    let assignment = load(&ddlang::classroom::example(Lang::Es)).unwrap();
    insta::assert_snapshot!(assignment.starter(Lang::En));
}

#[test]
fn the_example_works() {
    let marker = marker(&ddlang::classroom::example(Lang::En));
    for exercise in 0..marker.assignment.exercises.len() {
        assert!(marker.reference_mark(exercise).unwrap().is_right());
    }
}

#[test]
fn the_example_overwrites_nothing() {
    let sandbox = Sandbox::with(&[("work/tests.dd", "mine")]);
    sandbox
        .run(&["assignment", "new", "work"])
        .exits(2)
        .complains("already exists");
    assert_eq!(sandbox.read("work/tests.dd"), b"mine");
    assert!(!sandbox.path("work/assignment.toml").exists());
}

#[test]
fn check_lists_the_changes_that_still_earn_full_points() {
    let least =
        "fun least(x, y: bool) ret r: bool\n if x < y then r := x else r := y fi\nend fun\n";
    let sandbox = Sandbox::with(&[
        ("work/assignment.toml", &manifest("", "routine = 'least'")),
        ("work/solution.dd", least),
    ]);
    let done = sandbox
        .run(&["assignment", "check", "work", "--format=json"])
        .exits(0);
    let exercise = &json(&done.out)["exercises"][0];
    assert_eq!(exercise["points"], 6.0);
    let survivors = exercise["survivors"].as_array().unwrap();
    assert_eq!(survivors.len(), 1, "{done}");
    assert_eq!(
        survivors[0]["after"],
        "if x <= y then r := x else r := y fi"
    );

    sandbox.write(
        "work/tests.dd",
        "proc test_it() assert(least(false, true)) end proc",
    );
    sandbox.write(
        "work/assignment.toml",
        manifest("tests = 'tests.dd'", "routine = 'least'"),
    );
    sandbox
        .run(&["assignment", "check", "work"])
        .exits(1)
        .shows("the test `test_it` fails");
}
