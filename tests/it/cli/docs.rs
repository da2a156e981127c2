//! Runs the commands that the docs show, and compares what they print.
//!
//! A fence after a line that ends in "`name`:" is the file of that name. In a `console` fence, `$`
//! starts a command, and a line `…` stands for any lines.

use std::path::Path;

use super::sandbox::{BINARY, Sandbox, finish};

fn page(name: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("docs")
        .join(name);
    std::fs::read_to_string(path).expect("the page exists")
}

fn follow(name: &str) {
    let sandbox = Sandbox::with(&[]);
    let page = page(name);
    let mut commands = 0;
    let mut parts = page.split("\n```");
    while let (Some(prose), Some(fence)) = (parts.next(), parts.next()) {
        let (info, contents) = fence.split_once('\n').expect("a fence has contents");
        if info == "console" {
            for entry in format!("\n{contents}").split("\n$ ").skip(1) {
                compare(&sandbox, entry);
                commands += 1;
            }
        } else if let Some(file) = announced_file(prose) {
            sandbox.write(file, format!("{contents}\n"));
        }
    }
    assert!(commands > 0, "{name} shows no command");
}

fn announced_file(prose: &str) -> Option<&str> {
    prose.trim_end().strip_suffix("`:")?.rsplit('`').next()
}

fn compare(sandbox: &Sandbox, entry: &str) {
    let (command, shown) = entry.split_once('\n').unwrap_or((entry, ""));
    let script = format!("ddlang() {{ \"$0\" \"$@\"; }}; exec 2>&1; {command}");
    let printed = finish(sandbox.command("sh").args(["-c", &script, BINARY]), b"").out;
    assert!(
        fits(&trimmed_lines(shown), &trimmed_lines(&printed)),
        "$ {command}\n{printed}\nbut the page shows\n{shown}"
    );
}

fn trimmed_lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((line, rest)) if line.trim() == "…" => {
            (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..]))
        }
        Some((line, rest)) => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}

#[test]
fn the_command_reference_is_true() {
    follow("commands.md");
    follow("cost.md");
    follow("table.md");
}

#[test]
fn the_page_on_trying_is_true() {
    follow("try.md");
}

#[test]
fn the_student_guides_are_true() {
    follow("students.md");
    follow("estudiantes.md");
}

#[test]
fn the_teachers_guides_are_true() {
    follow("teachers.md");
    follow("docentes.md");
}

#[test]
fn the_programs_in_the_reference_have_no_problems() {
    for name in ["language.md", "answers.md", "library.md"] {
        let page = page(name);
        assert_eq!(
            ddlang::syntax::find_fences(&page).len(),
            page.matches("```dd").count(),
            "{name}"
        );
        Sandbox::with(&[(name, &page)])
            .run(&["check", name])
            .exits(0)
            .prints("");
    }
}
