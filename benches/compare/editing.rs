//! Start to first screen, key press to updated screen, and idle use of the processor, through a pseudo-terminal.

use std::ops::RangeInclusive;
use std::time::Duration;

use portable_pty::CommandBuilder;
use tempfile::TempDir;
use vt100::Screen;

use crate::awake::Spinners;
use crate::measure::{Outcome, percentile, report, require_installed, table};
use crate::strokes::{STROKES, Stroke};
use crate::terminal::Session;
use crate::workload::{self, KEYWORD, LINES};

const STARTS_IN_TURN: u64 = 5;
/// The editors take turns of this many keys, so that a noisy minute falls on them all.
const KEYS_IN_TURN: usize = 10;
/// `TURNS` in the environment replaces it, for a quicker look.
const TURNS: u64 = 40;
/// In milliseconds: from a held key, which meets the last check still running, to a quick typist.
const BETWEEN_KEYS: RangeInclusive<u64> = 30..=120;
/// Output that follows a key this closely is its doing.
const AFTERMATH: Duration = Duration::from_millis(10);
/// Few keys decide a p99. How many took longer than this varies less from run to run.
const STALL: Duration = Duration::from_millis(2);
const SETTLE: Duration = Duration::from_millis(1500);
const IDLE: Duration = Duration::from_secs(3);

const CONTROL_G: &str = "\x07";
const END: &str = "\x1b[F";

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
        options: &[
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
    },
];

/// An editor on a file.
struct Contestant<'a> {
    label: &'static str,
    editor: &'a Editor,
    program: &'a str,
}

#[derive(Clone, Default)]
struct KeyTimes {
    /// Until the key's effect shows.
    shown: Vec<Duration>,
    /// Until the rest of the screen has followed.
    finished: Vec<Duration>,
}

pub fn run() -> Outcome {
    PEERS
        .iter()
        .try_for_each(|peer| require_installed(peer.program))?;
    let turns = std::env::var("TURNS").map_or(Ok(TURNS), |turns| turns.parse())?;
    let _spinners = std::env::var_os("AWAKE")
        .map(|_| Spinners::start())
        .transpose()?;
    let (program, line) = workload::program(LINES);
    let broken = workload::broken(&program);
    let ours = [
        (DDLANG.name, &DDLANG, &program),
        ("ddlang, slips in every routine", &DDLANG, &broken),
    ];
    let entries = ours
        .into_iter()
        .chain(PEERS.iter().map(|peer| (peer.name, peer, &program)));
    let contestants: Vec<Contestant> = entries
        .map(|(label, editor, program)| Contestant {
            label,
            editor,
            program,
        })
        .collect();
    time_starts(&contestants, turns * STARTS_IN_TURN, line)?;

    let mut sessions = contestants
        .iter()
        .map(|it| it.open_at(line))
        .collect::<Outcome<Vec<_>>>()?;
    let columns = [
        "Keys",
        "Editor",
        "Median",
        "p99",
        "Last byte, median",
        &format!("Keys over {STALL:?}"),
    ];
    table(
        &format!("Keys in {LINES} lines, through a pseudo-terminal (ms)"),
        &columns,
    );
    for stroke in &STROKES {
        for (session, _) in &mut sessions {
            press_slowly(session, stroke.approach.iter().copied())?;
        }
        let mut times = vec![KeyTimes::default(); contestants.len()];
        for turn in 0..turns {
            for ((session, _), times) in sessions.iter_mut().zip(&mut times) {
                take_turn(session, stroke, times, fastrand::Rng::with_seed(turn))?;
            }
        }
        for ((contestant, (session, _)), times) in contestants.iter().zip(&sessions).zip(&times) {
            if !shows_coloured_code(session.screen()) {
                return Err(format!("{} has lost its colours", contestant.label).into());
            }
            let figures = [
                (&times.shown, 50),
                (&times.shown, 99),
                (&times.finished, 50),
            ];
            let [median, p99, last] =
                figures.map(|(all, at)| format!("{:.2}", percentile(all, at)));
            let stalls = times
                .shown
                .iter()
                .filter(|&&time| time > STALL)
                .count()
                .to_string();
            report(&[
                stroke.name.to_owned(),
                contestant.label.to_owned(),
                median,
                p99,
                last,
                stalls,
            ]);
        }
    }
    Ok(())
}

fn time_starts(contestants: &[Contestant], count: u64, line: usize) -> Outcome {
    let mut starts = vec![Vec::new(); contestants.len()];
    for _ in 0..count {
        for (contestant, starts) in contestants.iter().zip(&mut starts) {
            starts.push(open(contestant.editor, contestant.program)?.2);
        }
    }
    let columns = [
        "Editor",
        "Start, median",
        "Start, p99",
        &format!("Processor time idle for {IDLE:?}"),
    ];
    table(
        &format!("Starting on {LINES} lines, through a pseudo-terminal (ms)"),
        &columns,
    );
    for (contestant, starts) in contestants.iter().zip(&starts) {
        let [median, p99] = [50, 99].map(|at| format!("{:.2}", percentile(starts, at)));
        let (mut session, _home) = contestant.open_at(line)?;
        let idle = idle_time(&mut session)?.map(|time| format!("{:.2}", time.as_secs_f64() * 1e3));
        report(&[
            contestant.label.to_owned(),
            median,
            p99,
            idle.unwrap_or("unknown".to_owned()),
        ]);
    }
    Ok(())
}

impl Contestant<'_> {
    fn open_at(&self, line: usize) -> Outcome<(Session, TempDir)> {
        let (mut session, home, _) = open(self.editor, self.program)?;
        session.pause(SETTLE)?;
        let number = (line + 1).to_string();
        press_slowly(
            &mut session,
            self.editor
                .go_to_line
                .iter()
                .map(|keys| keys.replace('#', &number)),
        )?;
        Ok((session, home))
    }
}

fn press_slowly(session: &mut Session, keys: impl Iterator<Item = impl AsRef<str>>) -> Outcome {
    for key in keys {
        session.press(key.as_ref())?;
        session.pause(SETTLE / 10)?;
    }
    Ok(())
}

/// Presses the keys a few times, then lets the editor come to rest.
fn take_turn(
    session: &mut Session,
    stroke: &Stroke,
    times: &mut KeyTimes,
    mut rng: fastrand::Rng,
) -> Outcome {
    for key in stroke.keys.into_iter().cycle().take(KEYS_IN_TURN) {
        session.pause(Duration::from_millis(rng.u64(BETWEEN_KEYS)) - AFTERMATH)?;
        let before = session.screen().clone();
        let pressed = session.press(key)?;
        // Emulating the screen now would take a core from the editor.
        std::thread::sleep(AFTERMATH);
        let shown = session.wait_until(|screen| (stroke.is_shown)(&before, screen))?;
        times.shown.push(shown.saturating_duration_since(pressed));
        let last = session
            .last_output_before(pressed + AFTERMATH)?
            .unwrap_or(shown);
        times.finished.push(last.saturating_duration_since(pressed));
    }
    session.pause(SETTLE / 6)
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

fn idle_time(session: &mut Session) -> Outcome<Option<Duration>> {
    session.pause(SETTLE)?;
    let before = session.processor_time();
    session.pause(IDLE)?;
    Ok(session
        .processor_time()
        .zip(before)
        .map(|(after, before)| after.saturating_sub(before)))
}

/// Whether a keyword differs in colour from the name after it.
fn shows_coloured_code(screen: &Screen) -> bool {
    screen.rows(0, u16::MAX).zip(0..).any(|(text, row)| {
        let colour = |offset: usize| {
            screen
                .cell(row, text[..offset].chars().count() as u16)
                .map(vt100::Cell::fgcolor)
        };
        text.find(&format!("{KEYWORD} j"))
            .is_some_and(|at| colour(at) != colour(at + KEYWORD.len() + 1))
    })
}
