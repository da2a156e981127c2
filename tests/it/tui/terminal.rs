//! The real binary in a pseudo-terminal.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use rustix::process::{Pid, Signal, kill_process};

use super::SORT;
use super::driver::{Setup, TIMEOUT};

const BINARY: &str = env!("CARGO_BIN_EXE_ddlang");
/// That of a new `vt100::Parser`.
const SIZE: PtySize = PtySize {
    rows: 24,
    cols: 80,
    pixel_width: 0,
    pixel_height: 0,
};

fn spawn(
    setup: &Setup,
    arguments: &[&str],
) -> (Box<dyn MasterPty + Send>, Box<dyn Child + Send + Sync>) {
    let pair = native_pty_system().openpty(SIZE).unwrap();
    let mut command = CommandBuilder::new(BINARY);
    command.args(arguments);
    command.cwd(setup.path(""));
    command.env_clear();
    command.env("TERM", "xterm-256color");
    command.env("LANG", "en_US.UTF-8");
    command.env("XDG_CONFIG_HOME", setup.path("../config"));
    command.env("XDG_STATE_HOME", setup.path("../state"));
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
}

impl Session {
    fn start(setup: &Setup, arguments: &[&str]) -> Session {
        let (master, child) = spawn(setup, arguments);
        let (mut reader, (sender, output)) = (master.try_clone_reader().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 1 << 16];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                let _ = sender.send(bytes[..count].to_vec());
            }
        });
        let keyboard = master.take_writer().unwrap();
        let mut session = Session {
            master,
            child,
            keyboard,
            output,
            terminal: vt100::Parser::default(),
        };
        session.until(|screen| screen.alternate_screen());
        session
    }

    fn send(&mut self, bytes: &str) -> &mut Session {
        self.keyboard.write_all(bytes.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    fn until(&mut self, holds: impl Fn(&vt100::Screen) -> bool) -> &mut Session {
        while !holds(self.terminal.screen()) {
            let bytes = self.output.recv_timeout(TIMEOUT);
            self.terminal.process(
                &bytes.unwrap_or_else(|_| {
                    panic!("gave up at:\n{}", self.terminal.screen().contents())
                }),
            );
        }
        self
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

fn has_recovery_copy(setup: &Setup, text: &str) -> bool {
    let files = walkdir::WalkDir::new(setup.path("../state"))
        .into_iter()
        .flatten();
    let copies = files.filter(|file| {
        file.path()
            .extension()
            .is_some_and(|extension| extension == "json")
    });
    copies
        .flat_map(|file| std::fs::read_to_string(file.path()))
        .any(|copy| copy.contains(text))
}

#[test]
fn type_an_error_see_it_mend_it_save_step_and_read_n() {
    let setup = Setup::new().opening("a.dd", SORT);
    let mut session = Session::start(&setup, &["a.dd"]);
    session
        .shows(&["fun smallest"])
        .send("\x1b[1;5Fvar v := [3, 1, 2]\rsort(w)");
    session
        .shows(&["✖", "sort(w)", "w is not"])
        .send("\x1b[D\x7fv");
    session
        .shows(&["sort(v)"])
        .until(|screen| !screen.contents().contains('✖'))
        .send("\x13")
        .shows(&["saved a.dd"]);
    assert_eq!(
        setup.read("a.dd"),
        format!("{SORT}var v := [3, 1, 2]\nsort(v)")
    );
    session
        .send("\x04")
        .shows(&["▶", "var v"])
        .send("s")
        .shows(&["▶", "sort(v)"])
        .send("s")
        .shows(&["n = 3"]);
    assert_eq!(session.send("q\x11").end(), 0);
}

#[test]
fn a_typed_character_is_echoed_before_its_frame() {
    let setup = Setup::new().opening("a.dd", "{ old }");
    let mut session = Session::start(&setup, &["a.dd"]);
    session.shows(&["old"]).send("\x1b[C").shows(&["1:2"]);
    // A key that meets a frame being written is not echoed, so one may not be enough.
    eventually("a key is echoed", || {
        session
            .output
            .try_iter()
            .for_each(|bytes| session.terminal.process(&bytes));
        let first = session.send("x").output.recv_timeout(TIMEOUT).unwrap();
        session.terminal.process(&first);
        session
            .shows(&["{x old }"])
            .send("\x7f")
            .shows(&["{ old }"]);
        String::from_utf8_lossy(&first).contains("\x1b[@x")
    });
}

#[test]
fn a_long_unbracketed_paste_arrives_whole() {
    let (setup, text) = (Setup::new(), SORT.repeat(8) + "{ the end }");
    let mut session = Session::start(&setup, &["a.dd"]);
    session
        .shows(&["a.dd"])
        .send(&text.replace('\n', "\r"))
        .shows(&["the end }"])
        .send("\x13")
        .shows(&["saved"]);
    assert_eq!(setup.read("a.dd"), text);
}

#[test]
fn text_is_recovered_after_a_kill() {
    let setup = Setup::new().opening("a.dd", "{ old }");
    let mut session = Session::start(&setup, &["a.dd"]);
    session.shows(&["old"]).send("{ precious }");
    eventually("there is a copy", || {
        has_recovery_copy(&setup, "precious }")
    });
    session.signal(Signal::KILL);
    session.child.wait().unwrap();
    Session::start(&setup, &["a.dd"])
        .shows(&["Recover it"])
        .send("\r")
        .shows(&["{ precious }{ old }"]);
    assert_eq!(setup.read("a.dd"), "{ old }");
}

#[test]
fn a_signal_restores_the_terminal_and_keeps_the_text() {
    let setup = Setup::new();
    let mut session = Session::start(&setup, &[]);
    session
        .shows(&["tour"])
        .send("{ precious }")
        .shows(&["precious }"])
        .signal(Signal::TERM);
    assert_eq!(session.end(), 143);
    Session::start(&setup, &[])
        .shows(&["Recover it"])
        .send("\r")
        .shows(&["1 { precious }"]);
}

#[test]
fn a_closed_terminal_ends_the_process_and_keeps_the_text() {
    let setup = Setup::new();
    let (master, mut child) = spawn(&setup, &["a.dd"]);
    let (mut reader, mut keyboard) = (
        master.try_clone_reader().unwrap(),
        master.take_writer().unwrap(),
    );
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
    assert!(has_recovery_copy(&setup, "precious }"));
}

#[test]
fn a_resized_terminal_is_drawn_again() {
    let setup = Setup::new().opening("a.dd", SORT);
    let mut session = Session::start(&setup, &["a.dd"]);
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
    let setup = Setup::new().opening("a.dd", SORT);
    let mut session = Session::start(&setup, &["a.dd"]);
    let threads = format!(
        "/proc/{}/task",
        session.shows(&["fun smallest"]).child.process_id().unwrap()
    );
    let activity = || -> Vec<String> {
        let files = std::fs::read_dir(&threads).unwrap().flatten();
        let status: String = files
            .flat_map(|thread| std::fs::read_to_string(thread.path().join("status")))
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
    let setup = Setup::new().opening("a.dd", SORT);
    for (arguments, message) in [
        (&["a.dd"][..], "needs a terminal"),
        (&["."], "folder"),
        (&["debug", "b.dd"], "no such file"),
    ] {
        let mut command = Command::new(BINARY);
        command
            .args(arguments)
            .current_dir(setup.path(""))
            .env_clear()
            .env("LANG", "C")
            .stdin(Stdio::null());
        let output = command
            .env("XDG_CONFIG_HOME", setup.path("../config"))
            .env("XDG_STATE_HOME", setup.path("../state"));
        let output = output.output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(
            String::from_utf8_lossy(&output.stderr).contains(message),
            "{output:?}"
        );
    }
}
