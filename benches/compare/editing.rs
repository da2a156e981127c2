//! From the start to the first screen, and from a key to its frame, beside Vim.

use std::time::{Duration, Instant};

use portable_pty::CommandBuilder;
use tempfile::TempDir;
use vt100::Screen;

use crate::measure::{Fallible, Samples, row, table};
use crate::terminal::Session;
use crate::workload::{self, DDLANG, KEYWORD, LINES, MARKER};

const STARTS: usize = 11;
const PRESSES: usize = 40;
/// Keys come as from a quick typist.
const BETWEEN_KEYS: Duration = Duration::from_millis(70);
const SETTLE: Duration = Duration::from_millis(200);

const BACKSPACE: &str = "\x7f";
const UP: &str = "\x1bOA";
const DOWN: &str = "\x1bOB";

struct Editor {
    command: &'static [&'static str],
    file: &'static str,
    /// The keys that lead to the end of a line, ready to type. `#` stands for its number.
    go_to_line: &'static [&'static str],
}

const OURS: Editor = Editor {
    command: &[DDLANG],
    file: "long.dd",
    go_to_line: &["\x07", "#", "\r", "\x1b[F"],
};

/// Vim colours the program as Pascal.
const VIM: Editor = Editor {
    command: &[
        "vim",
        "-N",
        "-u",
        "NONE",
        "-i",
        "NONE",
        "--cmd",
        "syntax on | set backspace=2",
    ],
    file: "long.pas",
    go_to_line: &["#G", "A"],
};

/// Two keys that are pressed in turn.
struct KeyPair {
    name: &'static str,
    /// The keys that lead from where the last pair leaves the cursor to where this one starts.
    approach: &'static [&'static str],
    keys: [&'static str; 2],
    /// Tells from the screen before a key, and a later one, whether the key's effect shows.
    is_shown: fn(&Screen, &Screen) -> bool,
}

const KEY_PAIRS: [KeyPair; 4] = [
    KeyPair {
        name: "a digit, Backspace",
        approach: &[],
        keys: ["7", BACKSPACE],
        is_shown: digit_has_changed,
    },
    KeyPair {
        name: "Up, Down",
        approach: &[],
        keys: [UP, DOWN],
        is_shown: cursor_has_changed_row,
    },
    KeyPair {
        name: "Enter, joining lines",
        approach: &[DOWN, DOWN],
        keys: ["\r", BACKSPACE],
        is_shown: text_has_moved,
    },
    KeyPair {
        name: "Page Down, Page Up",
        approach: &[],
        keys: ["\x1b[6~", "\x1b[5~"],
        is_shown: text_has_moved,
    },
];

pub fn run() -> Fallible {
    let correct = workload::program(LINES);
    let ours = medians(&OURS, &correct)?;
    let with_slips = medians(&OURS, &workload::with_slips(&correct))?;
    let vim = medians(&VIM, &correct)?;

    let columns = [
        "Median",
        "ddlang, ms",
        "With slips in every routine, ms",
        "ddlang ÷ Vim",
    ];
    table(&format!("Editing {LINES} lines"), &columns);
    let names = ["start"]
        .into_iter()
        .chain(KEY_PAIRS.iter().map(|pair| pair.name));
    for (nth, name) in names.enumerate() {
        row(name, &[ours[nth], with_slips[nth], ours[nth] / vim[nth]]);
    }
    Ok(())
}

/// The median time of the start, and then of each pair of keys.
fn medians(editor: &Editor, program: &str) -> Fallible<Vec<f64>> {
    let mut starts = Samples::default();
    for _ in 0..STARTS {
        let home = home_with(editor, program)?;
        let started = Instant::now();
        let shown = open(editor, &home)?.wait_until(shows_coloured_code)?;
        starts.push(shown - started);
    }
    let mut medians = vec![starts.median()];

    let home = home_with(editor, program)?;
    let mut session = open(editor, &home)?;
    session.wait_until(shows_coloured_code)?;
    let line = program
        .lines()
        .position(|line| line.ends_with(MARKER))
        .ok_or("the marker is missing")?;
    for keys in editor.go_to_line {
        session.press(&keys.replace('#', &(line + 1).to_string()))?;
        session.pause(SETTLE)?;
    }
    for pair in &KEY_PAIRS {
        medians.push(time_keys(&mut session, pair)?.median());
    }
    Ok(medians)
}

fn time_keys(session: &mut Session, pair: &KeyPair) -> Fallible<Samples> {
    for key in pair.approach {
        session.press(key)?;
        session.pause(SETTLE)?;
    }
    let mut samples = Samples::default();
    for key in pair.keys.into_iter().cycle().take(PRESSES) {
        let before = session.screen().clone();
        let pressed = session.press(key)?;
        let shown = session.wait_until(|screen| (pair.is_shown)(&before, screen))?;
        samples.push(shown.saturating_duration_since(pressed));
        session.pause(BETWEEN_KEYS)?;
    }
    Ok(samples)
}

fn home_with(editor: &Editor, program: &str) -> Fallible<TempDir> {
    let home = tempfile::tempdir()?;
    std::fs::write(home.path().join(editor.file), program)?;
    Ok(home)
}

fn open(editor: &Editor, home: &TempDir) -> Fallible<Session> {
    let mut command = CommandBuilder::new(editor.command[0]);
    command.args(&editor.command[1..]);
    command.arg(editor.file);
    command.cwd(home.path());
    command.env_clear();
    command.env("PATH", std::env::var_os("PATH").unwrap_or_default());
    command.env("HOME", home.path());
    command.env("TERM", "xterm-256color");
    command.env("LANG", "C.UTF-8");
    Session::start(command)
}

/// Whether a keyword differs in colour from the name after it.
fn shows_coloured_code(screen: &Screen) -> bool {
    for (text, row) in screen.rows(0, u16::MAX).zip(0..) {
        if let Some((before, _)) = text.split_once(&format!("{KEYWORD} j")) {
            let colour = |column: usize| screen.cell(row, column as u16).map(vt100::Cell::fgcolor);
            let start = before.chars().count();
            return colour(start) != colour(start + KEYWORD.len() + 1);
        }
    }
    false
}

fn digit_has_changed(before: &Screen, now: &Screen) -> bool {
    let has_digit = |screen: &Screen| screen.contents().contains(&format!("+ {MARKER}7"));
    now.contents().contains(&format!("+ {MARKER}")) && has_digit(now) != has_digit(before)
}

fn cursor_has_changed_row(before: &Screen, now: &Screen) -> bool {
    let (old_row, _) = before.cursor_position();
    let (new_row, _) = now.cursor_position();
    !now.hide_cursor() && old_row.abs_diff(new_row) == 1
}

/// The last rows of text are drawn after those above them.
fn text_has_moved(before: &Screen, now: &Screen) -> bool {
    let low_rows = |screen: &Screen| {
        screen
            .rows(0, u16::MAX)
            .take(36)
            .skip(33)
            .collect::<Vec<_>>()
    };
    !now.hide_cursor() && low_rows(before) != low_rows(now)
}
