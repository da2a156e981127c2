//! The real binary in a pseudo-terminal.

use std::fs;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

use crate::ide::SORT;
use crate::ide::driver::TIMEOUT;

const BINARY: &str = env!("CARGO_BIN_EXE_ddlang");
/// This is the size of a new `vt100::Parser`.
const SIZE: PtySize = PtySize {
    rows: 24,
    cols: 80,
    pixel_width: 0,
    pixel_height: 0,
};

/// A home folder on the real disk, with the files to edit and the IDE's own.
struct Home(TempDir);

impl Home {
    fn new() -> Home {
        Home(TempDir::new().unwrap())
    }

    fn with_file(name: &str, content: &str) -> Home {
        let home = Home::new();
        fs::write(home.path(name), content).unwrap();
        home
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }
}

fn command(home: &Home, arguments: &[&str]) -> CommandBuilder {
    let mut command = CommandBuilder::new(BINARY);
    command.args(arguments);
    command.cwd(home.path(""));
    command.env_clear();
    // Over SSH the IDE leaves the clipboard of this machine alone.
    command.env("SSH_TTY", "1");
    command.env("TERM", "xterm-256color");
    command.env("LANG", "en_US.UTF-8");
    command.env("XDG_CONFIG_HOME", home.path("config"));
    command.env("XDG_STATE_HOME", home.path("state"));
    command
}

fn spawn(command: CommandBuilder) -> (Box<dyn MasterPty + Send>, Box<dyn Child + Send + Sync>) {
    let pair = native_pty_system().openpty(SIZE).unwrap();
    (pair.master, pair.slave.spawn_command(command).unwrap())
}

fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < TIMEOUT, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

struct Session {
    master: Box<dyn MasterPty + Send>,
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    terminal: vt100::Parser,
    /// All the bytes that the program has written so far.
    written: Vec<u8>,
}

impl Session {
    fn start(home: &Home, arguments: &[&str]) -> Session {
        let mut session = Session::of(command(home, arguments));
        session.until(|screen| screen.alternate_screen());
        session
    }

    fn of(command: CommandBuilder) -> Session {
        let (master, child) = spawn(command);
        let mut reader = master.try_clone_reader().unwrap();
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut bytes = [0; 1 << 16];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                let _ = sender.send(bytes[..count].to_vec());
            }
        });
        let keyboard = master.take_writer().unwrap();
        Session {
            master,
            child,
            keyboard,
            output,
            terminal: vt100::Parser::default(),
            written: Vec::new(),
        }
    }

    fn send(&mut self, bytes: &str) -> &mut Session {
        self.keyboard.write_all(bytes.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    fn until(&mut self, holds: impl Fn(&vt100::Screen) -> bool) -> &mut Session {
        while !holds(self.terminal.screen()) {
            self.receive();
        }
        self
    }

    /// Waits for an escape sequence, which leaves no mark on the screen.
    #[track_caller]
    fn writes(&mut self, sequence: &str) -> &mut Session {
        while !String::from_utf8_lossy(&self.written).contains(sequence) {
            self.receive();
        }
        self
    }

    #[track_caller]
    fn receive(&mut self) {
        let Ok(bytes) = self.output.recv_timeout(TIMEOUT) else {
            panic!("gave up at:\n{}", self.terminal.screen().contents());
        };
        self.terminal.process(&bytes);
        self.written.extend(bytes);
    }

    /// Waits for a row that has all of `parts`.
    #[track_caller]
    fn shows(&mut self, parts: &[&str]) -> &mut Session {
        self.until(|screen| {
            screen
                .rows(0, u16::MAX)
                .any(|row| parts.iter().all(|part| row.contains(part)))
        })
    }

    fn signal(&self, signal: Signal) {
        kill_process(
            Pid::from_raw(self.child.process_id().unwrap() as i32).unwrap(),
            signal,
        )
        .unwrap();
    }

    /// Waits for the end, checks that the terminal is as it was found, and gives the exit status.
    fn end(&mut self) -> u32 {
        self.until(|screen| !screen.alternate_screen() && !screen.hide_cursor());
        let status = self.child.wait().unwrap().exit_code();
        let screen = self.terminal.screen();
        assert!(
            !screen.bracketed_paste()
                && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
        );
        let fresh = native_pty_system().openpty(SIZE).unwrap();
        assert_eq!(
            self.master.get_termios().unwrap().local_flags,
            fresh.master.get_termios().unwrap().local_flags
        );
        status
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}

fn has_recovery_copy(home: &Home, text: &str) -> bool {
    let files = walkdir::WalkDir::new(home.path("state"))
        .into_iter()
        .flatten();
    let copies = files.filter(|file| {
        file.path()
            .extension()
            .is_some_and(|extension| extension == "json")
    });
    copies
        .flat_map(|file| fs::read_to_string(file.path()))
        .any(|copy| copy.contains(text))
}

#[test]
fn type_an_error_see_it_mend_it_save_step_and_read_n() {
    let home = Home::with_file("a.dd", SORT);
    let mut session = Session::start(&home, &["a.dd"]);
    session
        .shows(&["fun smallest"])
        .send("\x1b[1;5Fvar v := [3, 1, 2]\rsort(w)");
    session
        .shows(&["×", "sort(w)", "w is not"])
        .send("\x1b[D\x7fv");
    session
        .shows(&["sort(v)"])
        .until(|screen| !screen.contents().contains('×'))
        .send("\x13")
        .shows(&["saved a.dd"]);
    assert_eq!(
        home.read("a.dd"),
        format!("{SORT}var v := [3, 1, 2]\nsort(v)")
    );
    session
        .send("\x04")
        .shows(&["►", "var v"])
        .send("s")
        .shows(&["►", "sort(v)"])
        .send("s")
        .shows(&["n = 3"]);
    assert_eq!(session.send("q\x11").end(), 0);
}

#[test]
fn a_frame_is_drawn_inside_a_synchronized_update() {
    let home = Home::with_file("a.dd", "skip");
    let mut session = Session::start(&home, &["a.dd"]);
    session.writes("\x1b[?2026l");
    let written = String::from_utf8_lossy(&session.written);
    let (_, frame) = written.split_once("\x1b[?2026h").unwrap();
    let (frame, _) = frame.split_once("\x1b[?2026l").unwrap();
    assert!(frame.contains("skip") && frame.contains("save"));
}

#[test]
fn over_ssh_the_terminal_is_asked_to_copy() {
    let home = Home::with_file("a.dd", "one");
    let mut session = Session::start(&home, &["a.dd"]);
    session
        .shows(&["one"])
        .send("\x01\x03")
        .writes("\x1b]52;c;b25l\x1b\\");
}

#[test]
fn pastes_with_any_line_ends_have_no_blank_lines() {
    let home = Home::new();
    let mut session = Session::start(&home, &["a.dd"]);
    session
        .shows(&["a.dd"])
        .send("one\r\ntwo\n\x1b[200~three\r\nfour\rfive\x1b[201~");
    session.shows(&["five"]).send("\x13").shows(&["saved"]);
    assert_eq!(home.read("a.dd"), "one\ntwo\nthree\nfour\nfive");
}

#[test]
fn a_long_unbracketed_paste_arrives_whole() {
    let home = Home::new();
    let text = SORT.repeat(8) + "{ the end }";
    let mut session = Session::start(&home, &["a.dd"]);
    session
        .shows(&["a.dd"])
        .send(&text.replace('\n', "\r"))
        .shows(&["the end }"])
        .send("\x13")
        .shows(&["saved"]);
    assert_eq!(home.read("a.dd"), text);
}

#[test]
fn text_is_recovered_after_a_kill() {
    let home = Home::with_file("a.dd", "{ old }");
    let mut session = Session::start(&home, &["a.dd"]);
    session.shows(&["old"]).send("{ precious }");
    eventually("there is a copy", || has_recovery_copy(&home, "precious }"));
    session.signal(Signal::KILL);
    session.child.wait().unwrap();
    Session::start(&home, &["a.dd"])
        .shows(&["Recover it"])
        .send("\r")
        .shows(&["{ precious }{ old }"]);
    assert_eq!(home.read("a.dd"), "{ old }");
}

#[test]
fn a_signal_restores_the_terminal_and_keeps_the_text() {
    let home = Home::new();
    let mut session = Session::start(&home, &[]);
    session
        .shows(&["tour"])
        .send("{ precious }")
        .shows(&["precious }"])
        .signal(Signal::TERM);
    assert_eq!(session.end(), 143);
    Session::start(&home, &[])
        .shows(&["Recover it"])
        .send("\r")
        .shows(&["1 { precious }"]);
}

#[test]
fn a_closed_terminal_ends_the_process_and_keeps_the_text() {
    let home = Home::new();
    let (master, mut child) = spawn(command(&home, &["a.dd"]));
    let mut reader = master.try_clone_reader().unwrap();
    let mut keyboard = master.take_writer().unwrap();
    let mut terminal = vt100::Parser::default();
    let mut read_until = |text: &str| {
        while !terminal.screen().contents().contains(text) {
            let mut bytes = [0; 1 << 12];
            let count = reader.read(&mut bytes).unwrap();
            assert_ne!(count, 0);
            terminal.process(&bytes[..count]);
        }
    };
    read_until("a.dd");
    keyboard.write_all(b"{ precious }").unwrap();
    read_until("precious }");
    drop((reader, keyboard, master));
    eventually("the process ends", || child.try_wait().unwrap().is_some());
    assert!(has_recovery_copy(&home, "precious }"));
}

#[test]
fn a_resized_terminal_is_drawn_again() {
    let home = Home::with_file("a.dd", SORT);
    let mut session = Session::start(&home, &["a.dd"]);
    session
        .shows(&["^S save"])
        .master
        .resize(PtySize {
            rows: 1,
            cols: 1,
            ..SIZE
        })
        .unwrap();
    session
        .terminal
        .set_size(40.try_into().unwrap(), 100.try_into().unwrap());
    session
        .master
        .resize(PtySize {
            rows: 40,
            cols: 100,
            ..SIZE
        })
        .unwrap();
    session.until(|screen| {
        screen
            .rows(0, 100)
            .last()
            .is_some_and(|row| row.contains("^S save"))
    });
}

#[cfg(target_os = "linux")]
#[test]
fn an_idle_ide_is_never_woken() {
    let home = Home::with_file("a.dd", SORT);
    let mut session = Session::start(&home, &["a.dd"]);
    let threads = format!(
        "/proc/{}/task",
        session.shows(&["fun smallest"]).child.process_id().unwrap()
    );
    let activity = || -> Vec<String> {
        let files = fs::read_dir(&threads).unwrap().flatten();
        let status: String = files
            .flat_map(|thread| fs::read_to_string(thread.path().join("status")))
            .collect();
        status
            .lines()
            .filter(|line| line.contains("ctxt_switches") || line.starts_with("State"))
            .map(str::to_owned)
            .collect()
    };
    eventually("every thread sleeps for over a second", || {
        let before = activity();
        std::thread::sleep(Duration::from_millis(1100));
        before == activity() && !before.iter().any(|line| line.contains("running"))
    });
}

#[test]
fn without_a_terminal_or_with_an_unreadable_file_it_says_so() {
    let home = Home::with_file("a.dd", SORT);
    for (arguments, message) in [
        (&["a.dd"][..], "needs a terminal"),
        (&["."], "folder"),
        (&["debug", "b.dd"], "no such file"),
    ] {
        let mut command = Command::new(BINARY);
        command
            .args(arguments)
            .current_dir(home.path(""))
            .env_clear()
            .env("LANG", "C")
            .stdin(Stdio::null());
        let output = command
            .env("XDG_CONFIG_HOME", home.path("config"))
            .env("XDG_STATE_HOME", home.path("state"));
        let output = output.output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(
            String::from_utf8_lossy(&output.stderr).contains(message),
            "{output:?}"
        );
    }
}

#[test]
fn a_dumb_terminal_is_named_as_the_cause() {
    let home = Home::new();
    let mut command = command(&home, &[]);
    command.env("TERM", "dumb");
    assert_eq!(Session::of(command).writes("`TERM` is `dumb`").end(), 2);
}

#[test]
fn a_stopped_ide_gives_the_terminal_back_and_takes_it_again() {
    let home = Home::with_file("a.dd", "skip");
    let mut session = Session::start(&home, &["a.dd"]);
    session.shows(&["skip"]).signal(Signal::TSTP);
    session.until(|screen| !screen.alternate_screen());
    // A process that is continued before it has stopped would stay stopped.
    eventually("the terminal is taken again", || {
        session.signal(Signal::CONT);
        for bytes in session.output.try_iter() {
            session.terminal.process(&bytes);
        }
        session.terminal.screen().alternate_screen()
    });
    session.shows(&["skip"]).send("7").shows(&["7skip"]);
    assert_eq!(session.send("\x13\x11").end(), 0);
}

#[test]
fn an_abort_gives_the_terminal_back() {
    let home = Home::with_file("a.dd", "skip");
    let mut session = Session::start(&home, &["a.dd"]);
    session.shows(&["skip"]).signal(Signal::ABORT);
    assert_ne!(session.shows(&["ddlang was aborted"]).end(), 0);
}

#[test]
fn the_linux_console_gets_ascii_and_its_own_colour_codes() {
    let home = Home::with_file("a.dd", "var v := 1\nprint(v)\n");
    let mut command = command(&home, &["debug", "a.dd"]);
    command.env("TERM", "linux");
    let mut session = Session::of(command);
    session.shows(&["> ", "var v"]).shows(&["+", "Heap", "--"]);
    let written = String::from_utf8(session.written.clone()).unwrap();
    assert!(written.is_ascii() && !written.contains("8;5;"), "{written}");
}

#[test]
fn shift_f3_and_a_doubled_escape_are_keys() {
    let home = Home::with_file("a.txt", "x1\nx2\nx3\n");
    let mut session = Session::start(&home, &["a.txt"]);
    session.send("\x06x").shows(&["1 of 3"]);
    session.send("\x1b").shows(&["^S save"]);
    session.send("\x1b[1;2R").shows(&["3 of 3"]);
    assert_eq!(session.send("\x1b\x1b[A\x13\x11").end(), 0);
    assert_eq!(home.read("a.txt"), "x1\nx3\nx2\n");
}
