//! `ddlang fmt` and `ddlang fix`

use super::FAULTY;
use super::sandbox::Sandbox;

const UNTIDY: &str = "fun f(x:int) ret r:int\nr:=x+1\nend fun\n";
const TIDY: &str = "fun f(x: int) ret r: int\n    r := x + 1\nend fun\n";
const SLIPS: &str = "\
fun sum(n: nat) ret s: nat
    s = 0
    for i = 1 to n
        s += i
    od
end proc
";
const MENDED: &str = "\
fun sum(n: nat) ret s: nat
    s := 0
    for i := 1 to n do
        s := s + i
    od
end fun
";

#[test]
fn files_are_rewritten_in_place_and_check_only_reports() {
    for (command, before, after) in [("fmt", UNTIDY, TIDY), ("fix", SLIPS, MENDED)] {
        let sandbox = Sandbox::with(&[
            ("work/a.dd", before),
            ("work/b.dd", after),
            ("work/id.lam", "λx.  x"),
        ]);
        let listed = sandbox.run(&[command, "--check", "work"]).exits(1).out;
        assert!(
            listed.contains("a.dd") && !listed.contains("b.dd"),
            "{listed}"
        );
        assert_eq!(sandbox.read("work/a.dd"), before.as_bytes());
        sandbox.run(&[command, "work"]).exits(0);
        assert_eq!(String::from_utf8(sandbox.read("work/a.dd")).unwrap(), after);
        sandbox.run(&[command, "--check", "work"]).exits(0);
    }
}

#[test]
fn standard_input_is_copied_to_standard_output() {
    let sandbox = Sandbox::with(&[]);
    for (command, before, after) in [
        ("fmt", UNTIDY, TIDY),
        ("fmt", TIDY, TIDY),
        ("fix", SLIPS, MENDED),
    ] {
        sandbox
            .run_with_input(&[command, "-"], before.as_bytes())
            .exits(0)
            .prints(after);
    }
}

#[test]
fn fmt_leaves_a_file_with_syntax_errors_alone() {
    let broken = "fun f(x:int) ret r:int\nr:=(x+\nend fun\n";
    let sandbox = Sandbox::with(&[("a.dd", broken), ("b.dd", UNTIDY)]);
    assert!(
        sandbox
            .run(&["fmt", "a.dd", "b.dd"])
            .exits(1)
            .both()
            .contains("error[syntax]")
    );
    assert_eq!(sandbox.read("a.dd"), broken.as_bytes());
    assert_eq!(sandbox.read("b.dd"), TIDY.as_bytes());
}

#[test]
fn fix_applies_only_safe_fixes_and_reports_what_is_left() {
    let sandbox = Sandbox::with(&[("a.dd", FAULTY)]);
    let done = sandbox.run(&["fix", "a.dd", "--format=short"]).exits(1);
    assert!(
        done.out.starts_with("a.dd:3:14: error[undefined-name]"),
        "{done}"
    );
    assert_eq!(
        sandbox.read("a.dd"),
        FAULTY.replace("total = x", "total := x").as_bytes()
    );
}

#[test]
fn fix_offers_its_guesses_and_applies_them_with_unsafe() {
    let sandbox = Sandbox::with(&[("a.dd", FAULTY)]);
    let offer = "a.dd: `--unsafe` would apply 1 more";
    sandbox
        .run(&["fix", "--check", "a.dd"])
        .exits(1)
        .shows(offer);
    let done = sandbox.run(&["fix", "--unsafe", "a.dd"]).exits(0);
    assert_eq!(done.out, "a.dd: fixed 2 slips\n");
    let mended = FAULTY
        .replace("total = x", "total := x")
        .replace("totl", "total");
    assert_eq!(sandbox.read("a.dd"), mended.as_bytes());
}

#[test]
fn notes_keep_their_prose_and_other_fences() {
    let notes =
        |program: &str| format!("# x:=1\n\n```c\nint  x=1;\n```\n\n```\n{program}```\nx = 1\n");
    for (command, before, after) in [("fmt", UNTIDY, TIDY), ("fix", SLIPS, MENDED)] {
        let sandbox = Sandbox::with(&[("notes.md", &notes(before))]);
        sandbox.run(&[command, "notes.md"]).exits(0);
        assert_eq!(
            String::from_utf8(sandbox.read("notes.md")).unwrap(),
            notes(after)
        );
    }
}

#[cfg(unix)]
#[test]
fn a_link_and_the_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let sandbox = Sandbox::with(&[("a.dd", UNTIDY)]);
    std::fs::set_permissions(sandbox.path("a.dd"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("a.dd", sandbox.path("link.dd")).unwrap();
    sandbox.run(&["fmt", "link.dd"]).exits(0);
    assert!(sandbox.path("link.dd").is_symlink());
    assert_eq!(sandbox.read("a.dd"), TIDY.as_bytes());
    let permissions = sandbox.path("a.dd").metadata().unwrap().permissions();
    assert_eq!(permissions.mode() & 0o777, 0o640);
}
