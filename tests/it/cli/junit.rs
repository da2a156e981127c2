//! `ddlang test --format junit`. The tests of grading cover the rest of its report.

use super::sandbox::Sandbox;

#[test]
fn an_error_that_blocks_no_test_is_counted_and_the_class_is_the_files_name() {
    let source =
        "proc test_one()\n    assert(true)\nend proc\n\nproc p()\n    print(x)\nend proc\n";
    let sandbox = Sandbox::with(&[("week.1/ana.dd", source)]);
    let done = sandbox
        .run(&["test", "./week.1/ana.dd", "--format", "junit"])
        .exits(1);
    assert_eq!(
        done.out
            .matches(r#"tests="2" failures="0" errors="1""#)
            .count(),
        2,
        "{done}"
    );
    for expected in [
        r#"<testcase name="test_one" classname="week_1.ana" file="./week.1/ana.dd">"#,
        r#"<error type="undefined-name""#,
    ] {
        assert!(done.out.contains(expected), "{done}");
    }
}
