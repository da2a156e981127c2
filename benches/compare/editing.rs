//! Start to first screen, key press to updated screen, and idle use of the processor, through a pseudo-terminal.

use std::time::Duration;

use portable_pty::CommandBuilder;
use tempfile::TempDir;
use vt100::Screen;

use crate::measure::{Outcome, is_installed, percentile, table};
use crate::terminal::Session;
use crate::workload::{self, KEYWORD, LINES, MARKER};

const STARTS: usize = 20;
const KEYS: usize = 300;
/// A very quick typist.
const BETWEEN_KEYS: Duration = Duration::from_millis(40);
const SETTLE: Duration = Duration::from_millis(1500);
const IDLE: Duration = Duration::from_secs(3);

const CONTROL_G: &str = "\x07";
const END: &str = "\x1b[F";
const BACKSPACE: &str = "\x7f";

/// nano has no rules for Pascal, which the other peers use.
const NANORC: &str = r#"syntax pascal "\.pas$"
color yellow "\<(fun|proc|ret|end|var|if|then|else|fi|for|to|while|do|od|in|out|array|of|mod)\>"
color green "\<(int|nat|bool|real)\>"
color magenta "\<[0-9]+\>"
color cyan start="\{" end="\}"
"#;

struct Editor {
    name: &'static str,
    program: &'static str,
    options: &'static [&'static str],
    file: &'static str,
    /// The keys that lead to the end of a line, whose number stands for `#`, ready to type.
    go_to_line: &'static [&'static str],
}

const DDLANG: Editor = Editor {
    name: "ddlang",
    program: env!("CARGO_BIN_EXE_ddlang"),
    options: &[],
    file: "long.dd",
    go_to_line: &[CONTROL_G, "#", "\r", END],
};

const PEERS: [Editor; 3] = [
    Editor {
        name: "micro",
        program: "micro",
        options: &[],
        file: "long.pas",
        go_to_line: &["\x05", "goto #", "\r", "\x1bOF"],
    },
    Editor {
        name: "nano",
        program: "nano",
        options: &["--rcfile=nanorc"],
        file: "long.pas",
        go_to_line: &["\x1f", "#", "\r", "\x05"],
    },
    Editor {
        name: "vim",
        program: "vim",
        options: &["-N", "-u", "NONE", "-i", "NONE", "--cmd", "syntax on"],
        file: "long.pas",
        go_to_line: &["#G", "A"],
    },
];

pub fn run() -> Outcome {
    let (program, line) = workload::program(LINES);
    let (worst, idle) = (format!("Start, worst of {STARTS}"), format!("Processor time idle for {IDLE:?}"));
    let columns = ["Editor", "Start, median", &worst, "Key, median", "Key, p99", &idle];
    table(&format!("Editing {LINES} lines through a pseudo-terminal (ms)"), &columns);
    report(DDLANG.name, &DDLANG, &program, line)?;
    report("ddlang, slips in every routine", &DDLANG, &workload::broken(&program), line)?;
    for peer in &PEERS {
        match is_installed(peer.program) {
            true => report(peer.name, peer, &program, line)?,
            false => println!("| {} is not installed | | | | | |", peer.name),
        }
    }
    Ok(())
}

fn report(label: &str, editor: &Editor, program: &str, line: usize) -> Outcome {
    let starts = (0..STARTS).map(|_| Ok(open(editor, program)?.2)).collect::<Outcome<Vec<_>>>()?;
    let (mut session, _home, _) = open(editor, program)?;
    session.pause(SETTLE)?;
    for keys in editor.go_to_line {
        session.press(&keys.replace('#', &(line + 1).to_string()))?;
        session.pause(SETTLE / 10)?;
    }
    let keys = (0..KEYS).map(|nth| time_key(&mut session, nth)).collect::<Outcome<Vec<_>>>()?;
    if !shows_coloured_code(session.screen()) {
        return Err(format!("{label} has lost its colours").into());
    }
    let [start, worst, key, p99] =
        [(&starts, 50), (&starts, 100), (&keys, 50), (&keys, 99)].map(|(all, at)| percentile(all, at));
    let idle = idle_time(&mut session)?.map_or("unknown".to_owned(), |time| format!("{:.2}", percentile(&[time], 50)));
    println!("| {label} | {start:.1} | {worst:.1} | {key:.2} | {p99:.2} | {idle} |");
    Ok(())
}

/// Starts an editor in a home of its own, and times it until the code is on screen in colour.
fn open(editor: &Editor, program: &str) -> Outcome<(Session, TempDir, Duration)> {
    let home = tempfile::tempdir()?;
    std::fs::write(home.path().join(editor.file), program)?;
    std::fs::write(home.path().join("nanorc"), NANORC)?;
    let mut command = CommandBuilder::new(editor.program);
    command.args(editor.options);
    command.arg(editor.file);
    command.cwd(home.path());
    command.env_clear();
    command.env("PATH", std::env::var_os("PATH").unwrap_or_default());
    command.env("HOME", home.path());
    command.env("TERM", "xterm-256color");
    command.env("LANG", "C.UTF-8");
    let mut session = Session::start(command)?;
    let time = session.wait_until(shows_coloured_code)? - session.started;
    Ok((session, home, time))
}

/// Types a digit after the marker, or deletes it again.
fn time_key(session: &mut Session, nth: usize) -> Outcome<Duration> {
    let (typed, types) = (format!("+ {MARKER}7"), nth.is_multiple_of(2));
    session.pause(BETWEEN_KEYS)?;
    let pressed = session.press(if types { "7" } else { BACKSPACE })?;
    let shown = session.wait_until(|screen| {
        let contents = screen.contents();
        contents.contains(&format!("+ {MARKER}")) && contents.contains(&typed) == types
    })?;
    Ok(shown.saturating_duration_since(pressed))
}

fn idle_time(session: &mut Session) -> Outcome<Option<Duration>> {
    session.pause(SETTLE)?;
    let before = session.processor_time();
    session.pause(IDLE)?;
    Ok(session.processor_time().zip(before).map(|(after, before)| after.saturating_sub(before)))
}

/// Whether a keyword differs in colour from the name after it.
fn shows_coloured_code(screen: &Screen) -> bool {
    screen.rows(0, u16::MAX).zip(0..).any(|(text, row)| {
        let colour = |offset: usize| screen.cell(row, text[..offset].chars().count() as u16).map(vt100::Cell::fgcolor);
        text.find(&format!("{KEYWORD} j")).is_some_and(|at| colour(at) != colour(at + KEYWORD.len() + 1))
    })
}
