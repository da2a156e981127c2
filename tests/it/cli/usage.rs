//! Help, wrong usage, the manual page and completions.

use super::sandbox::{BINARY, Sandbox, finish};
use super::{FAULTY, SORT};

const COMMANDS: [&str; 17] = [
    "debug",
    "check",
    "run",
    "test",
    "type",
    "derive",
    "trace",
    "cost",
    "fmt",
    "fix",
    "explain",
    "obligations",
    "lsp",
    "dap",
    "completions",
    "man",
    "help",
];

#[test]
fn the_help_lists_the_commands() {
    let sandbox = Sandbox::with(&[]);
    insta::assert_snapshot!("help", sandbox.run(&["--help"]).exits(0).out);
    insta::assert_snapshot!(
        "ayuda_de_run",
        sandbox.run(&["run", "--help", "--lang", "es"]).exits(0).out
    );
    assert_eq!(
        sandbox.run(&["--version"]).exits(0).out,
        format!("ddlang {}\n", env!("CARGO_PKG_VERSION"))
    );
}

#[test]
fn no_english_is_left_in_the_spanish_help() {
    let sandbox = Sandbox::with(&[]);
    for command in COMMANDS {
        let help = sandbox.run(&["--lang=es", command, "-h"]).exits(0).out;
        assert_eq!(
            sandbox.run(&["help", command, "--lang=es"]).exits(0).out,
            help
        );
        for english in [
            "Usage",
            "Options",
            "OPTIONS",
            "Arguments",
            "possible values",
            "default",
            "Print",
            " the ",
        ] {
            assert!(!help.contains(english), "{english} in {help}");
        }
    }
}

#[test]
fn wrong_usage_exits_with_2_and_names_the_cause() {
    let sandbox = Sandbox::with(&[
        ("a.dd", SORT),
        ("empty/readme.txt", ""),
        ("id.lam", "λx. x"),
    ]);
    let lines = [
        "check",
        "chekc a.dd",
        "check --strcit a.dd",
        "check --state a.dd",
        "check --format junit a.dd",
        "check --strict=yes a.dd",
        "check missing.dd",
        "check empty",
        "check --with missing.dd a.dd",
        "check - -",
        "run a.dd",
        "run a.dd b.dd",
        "run a.dd -e",
        "run empty",
        "run a.dd --max-steps -1",
        "run a.dd --max-memory lots",
        "run id.lam -e 1",
        "test a.dd",
        "type a.dd",
        "type a.dd:99:1",
        "cost a.dd srot",
        "explain type-mismach",
        "completions cmd",
        "help me",
        "obligations a.dd",
        "debug a.dd",
        "debug missing.dd",
    ];
    let mut transcript = String::new();
    for line in lines {
        transcript += &format!("$ {line}\n");
        for lang in ["--lang=en", "--lang=es"] {
            let mut words = vec![lang];
            words.extend(line.split(' '));
            let done = sandbox.run(&words).exits(2).prints("");
            transcript += &done.err;
        }
    }
    insta::assert_snapshot!(transcript);
}

#[test]
fn the_language_follows_the_locale_unless_it_is_given() {
    let sandbox = Sandbox::with(&[("a.dd", FAULTY)]);
    let in_argentina = |words: &[&str]| {
        finish(
            sandbox
                .command(BINARY)
                .env("LC_ALL", "es_AR.UTF-8")
                .args(words),
            b"",
        )
        .out
    };
    let english = sandbox.run(&["check", "a.dd"]).out;
    let spanish = sandbox.run(&["check", "a.dd", "--lang", "es"]).out;
    assert_ne!(english, spanish);
    assert_eq!(in_argentina(&["check", "a.dd"]), spanish);
    assert_eq!(in_argentina(&["--lang", "en", "check", "a.dd"]), english);
}

#[test]
fn colour_is_off_in_a_pipe_unless_asked_for() {
    let sandbox = Sandbox::with(&[("a.dd", FAULTY)]);
    for (line, is_coloured) in [
        ("check --color a.dd", true),
        ("--color always check a.dd", true),
        ("check a.dd --color=always", true),
        ("check a.dd", false),
        ("check --color never a.dd", false),
        ("check --color auto a.dd", false),
    ] {
        let words: Vec<&str> = line.split(' ').collect();
        let output = sandbox.run(&words).exits(1).out;
        assert_eq!(output.contains('\u{1b}'), is_coloured, "{line}");
    }
}

#[test]
fn completions_and_the_manual_cover_every_command() {
    let sandbox = Sandbox::with(&[]);
    let scripts = ["bash", "zsh", "fish", "powershell", "elvish"]
        .map(|shell| sandbox.run(&["completions", shell]));
    let pages = ["en", "es"].map(|lang| sandbox.run(&["man", "--lang", lang]));
    assert!(pages.iter().all(|page| page.out.contains(".TH DDLANG 1")));
    for done in scripts.into_iter().chain(pages) {
        let text = done.exits(0).out.replace("\\-", "-");
        for word in COMMANDS.into_iter().chain(["max-steps", "strict"]) {
            assert!(text.contains(word), "{word} is not in {text}");
        }
    }
}

#[test]
fn zsh_takes_the_first_word_for_the_command_or_for_a_file() {
    let script = Sandbox::with(&[]).run(&["completions", "zsh"]).exits(0).out;
    for expected in [
        "case $line[1] in",
        "(-): :{_ddlang_commands; _files}",
        "(*.*) _files",
        "'*:files",
    ] {
        assert!(script.contains(expected), "{expected} is not in {script}");
    }
}
