//! An editor running in a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize};
use vt100::Screen;

use crate::measure::Fallible;

const ROWS: u16 = 40;
const COLUMNS: u16 = 120;
const TIMEOUT: Duration = Duration::from_secs(20);

/// Editors ask these questions on starting. With a terminal's answers, none waits for a timeout.
const ANSWERS: [(&[u8], &[u8]); 2] = [(b"\x1b[c", b"\x1b[?62c"), (b"\x1b[6n", b"\x1b[1;1R")];

pub struct Session {
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    /// Output is stamped as it is read, so that emulating the screen is not counted.
    output: Receiver<(Instant, Vec<u8>)>,
    terminal: vt100::Parser,
    _master: Box<dyn MasterPty + Send>,
}

impl Session {
    pub fn start(command: CommandBuilder) -> Fallible<Session> {
        let pair = portable_pty::native_pty_system().openpty(PtySize {
            rows: ROWS,
            cols: COLUMNS,
            ..PtySize::default()
        })?;
        let mut reader = pair.master.try_clone_reader()?;
        let keyboard = pair.master.take_writer()?;
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            while let Ok(length @ 1..) = reader.read(&mut buffer)
                && sender
                    .send((Instant::now(), buffer[..length].to_vec()))
                    .is_ok()
            {}
        });
        let child = pair.slave.spawn_command(command)?;
        let terminal = vt100::Parser::new(ROWS.try_into()?, COLUMNS.try_into()?, 0);
        Ok(Session {
            child,
            keyboard,
            output,
            terminal,
            _master: pair.master,
        })
    }

    /// Gives the moment just before the keys were sent.
    pub fn press(&mut self, keys: &str) -> Fallible<Instant> {
        let now = Instant::now();
        self.keyboard.write_all(keys.as_bytes())?;
        Ok(now)
    }

    /// The moment at which the output that makes `condition` true arrived.
    pub fn wait_until(&mut self, condition: impl Fn(&Screen) -> bool) -> Fallible<Instant> {
        let deadline = Instant::now() + TIMEOUT;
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

    pub fn pause(&mut self, time: Duration) -> Fallible {
        let deadline = Instant::now() + time;
        while self.receive(deadline)?.is_some() {}
        Ok(())
    }

    pub fn screen(&self) -> &Screen {
        self.terminal.screen()
    }

    fn receive(&mut self, deadline: Instant) -> Fallible<Option<Instant>> {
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
        // The editor may have ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
