//! What the program does for users of Windows and its shells.

use super::sandbox::Sandbox;

const SLIP: &str = "fun same(año: int) ret r: int\n    r = año\nend fun\n";

#[test]
fn output_goes_to_a_file_as_it_would_to_a_pipe() {
    let sandbox = Sandbox::with(&[("a.dd", SLIP)]);
    let piped = sandbox.run(&["check", "a.dd"]).shows("año").out;
    sandbox
        .run(&["check", "a.dd", "--output", "report.txt"])
        .exits(0)
        .prints("");
    assert_eq!(sandbox.read("report.txt"), piped.as_bytes());
}

#[test]
fn output_never_overwrites_a_program_that_is_read() {
    let sandbox = Sandbox::with(&[("class/a.dd", SLIP), ("b.dd", "")]);
    for inputs in [
        &["class/a.dd"][..],
        &["class"],
        &["b.dd", "--with", "class/a.dd"],
    ] {
        let words = [&["check", "--output", "class/a.dd"], inputs].concat();
        sandbox.run(&words).exits(2).complains("would overwrite");
    }
    assert_eq!(sandbox.read("class/a.dd"), SLIP.as_bytes());
}

#[test]
fn output_is_refused_where_it_cannot_work() {
    let sandbox = Sandbox::with(&[("a.dd", SLIP)]);
    sandbox
        .run(&["check", "a.dd", "--output", "missing/report.txt"])
        .exits(2)
        .complains("its folder does not exist");
    sandbox
        .run(&["lsp", "--output", "report.txt"])
        .exits(2)
        .complains("is for the commands that print");
}

#[cfg(windows)]
mod on_windows {
    use std::fs::{self, File};

    use ddlang::platform;

    use super::*;

    #[test]
    fn wildcards_are_expanded() {
        let sandbox = Sandbox::with(&[("a.dd", SLIP), ("b.dd", SLIP), ("c.ayed", SLIP)]);
        sandbox.run(&["check", "*.dd"]).exits(0).shows("in 2 files");
        sandbox.run(&["check", "*.lam"]).exits(2).complains("*.lam");
    }

    #[test]
    fn a_resolved_path_is_written_as_users_write_it() {
        let sandbox = Sandbox::with(&[("a.dd", SLIP)]);
        let resolved = platform::resolve_links(&sandbox.path("a.dd"));
        assert!(
            resolved.to_string_lossy()[1..].starts_with(":\\"),
            "{resolved:?}"
        );
    }

    #[test]
    fn saving_replaces_a_file_whole() {
        let sandbox = Sandbox::with(&[("a.dd", "old")]);
        let identity = || {
            let file = File::open(sandbox.path("a.dd")).unwrap();
            winapi_util::file::information(file).unwrap().file_index()
        };
        let old = identity();
        platform::save_file(&sandbox.path("a.dd"), b"new").unwrap();
        assert_eq!(sandbox.read("a.dd"), b"new");
        assert_ne!(identity(), old);
    }

    #[test]
    fn saving_reaches_other_links_and_readers() {
        let sandbox = Sandbox::with(&[("a.dd", "old"), ("open.dd", "old")]);
        fs::hard_link(sandbox.path("a.dd"), sandbox.path("b.dd")).unwrap();
        platform::save_file(&sandbox.path("a.dd"), b"new").unwrap();
        assert_eq!(sandbox.read("b.dd"), b"new");

        let _reader = File::open(sandbox.path("open.dd")).unwrap();
        platform::save_file(&sandbox.path("open.dd"), b"new").unwrap();
        assert_eq!(sandbox.read("open.dd"), b"new");
    }
}
