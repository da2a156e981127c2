//! An editor running in a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize};
use vt100::Screen;

use crate::measure::Outcome;

const ROWS: u16 = 40;
const COLUMNS: u16 = 120;
const PATIENCE: Duration = Duration::from_secs(20);

/// What a terminal answers to the questions that editors ask on starting, so that none waits for a timeout.
const ANSWERS: [(&[u8], &[u8]); 2] = [(b"\x1b[c", b"\x1b[?62c"), (b"\x1b[6n", b"\x1b[1;1R")];

pub struct Session {
    pub started: Instant,
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    /// Stamped as it is read, so that emulating the screen is not counted.
    output: Receiver<(Instant, Vec<u8>)>,
    terminal: vt100::Parser,
    _master: Box<dyn MasterPty + Send>,
}

impl Session {
    pub fn start(command: CommandBuilder) -> Outcome<Session> {
        let pair = portable_pty::native_pty_system().openpty(PtySize {
            rows: ROWS,
            cols: COLUMNS,
            ..PtySize::default()
        })?;
        let (mut reader, keyboard) = (pair.master.try_clone_reader()?, pair.master.take_writer()?);
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut buffer)
                && sender
                    .send((Instant::now(), buffer[..length].to_vec()))
                    .is_ok()
            {}
        });
        let started = Instant::now();
        let child = pair.slave.spawn_command(command)?;
        let terminal = vt100::Parser::new(ROWS.try_into()?, COLUMNS.try_into()?, 0);
        Ok(Session {
            started,
            child,
            keyboard,
            output,
            terminal,
            _master: pair.master,
        })
    }

    /// Gives the moment just before the keys were sent.
    pub fn press(&mut self, keys: &str) -> Outcome<Instant> {
        let now = Instant::now();
        self.keyboard.write_all(keys.as_bytes())?;
        Ok(now)
    }

    /// The moment at which the output that makes `condition` true arrived.
    pub fn wait_until(&mut self, condition: impl Fn(&Screen) -> bool) -> Outcome<Instant> {
        let deadline = Instant::now() + PATIENCE;
        while let Some(arrived) = self.receive(deadline)? {
            if condition(self.terminal.screen()) {
                return Ok(arrived);
            }
        }
        Err(format!(
            "the screen did not change as expected:\n{}",
            self.terminal.screen().contents()
        )
        .into())
    }

    /// Takes the output that has arrived, and gives the moment of the last that came before `end`.
    pub fn last_output_before(&mut self, end: Instant) -> Outcome<Option<Instant>> {
        let mut last = None;
        while let Some(arrived) = self.receive(end)?.filter(|&arrived| arrived < end) {
            last = Some(arrived);
        }
        Ok(last)
    }

    pub fn pause(&mut self, time: Duration) -> Outcome {
        let deadline = Instant::now() + time;
        while self.receive(deadline)?.is_some() {}
        Ok(())
    }

    pub fn screen(&self) -> &Screen {
        self.terminal.screen()
    }

    /// The processor time of all its threads so far, where the system tells it as Linux does.
    pub fn processor_time(&self) -> Option<Duration> {
        let threads = std::fs::read_dir(format!("/proc/{}/task", self.child.process_id()?)).ok()?;
        let time = |thread: std::fs::DirEntry| {
            let statistics = std::fs::read_to_string(thread.path().join("schedstat")).ok()?;
            statistics
                .split(' ')
                .next()?
                .parse()
                .ok()
                .map(Duration::from_nanos)
        };
        threads.flatten().map(time).sum()
    }

    fn receive(&mut self, deadline: Instant) -> Outcome<Option<Instant>> {
        let Ok((arrived, bytes)) = self
            .output
            .recv_timeout(deadline.saturating_duration_since(Instant::now()))
        else {
            return Ok(None);
        };
        self.terminal.process(&bytes);
        for (question, answer) in ANSWERS {
            if bytes
                .windows(question.len())
                .any(|window| window == question)
            {
                self.keyboard.write_all(answer)?;
            }
        }
        Ok(Some(arrived))
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
