//! Runs the real binary in a folder of its own, with a clean environment and a time limit.

use std::fmt;
use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::path::PathBuf;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_ddlang");

/// Only a hang takes this long, even in a debug build on a loaded machine.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Sandbox {
    folder: TempDir,
}

pub struct Done {
    /// Absent if it was killed, by a signal or for taking too long.
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn with(files: &[(&str, &str)]) -> Sandbox {
        let sandbox = Sandbox {
            folder: TempDir::new().expect("a temporary folder"),
        };
        files
            .iter()
            .for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a file has a folder")).expect("a writable folder");
        fs::write(path, bytes).expect("a writable file");
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).expect("a readable file")
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder.path()).env("LC_ALL", "C");
        for name in ["HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME"] {
            command.env(name, self.path(".home"));
        }
        for name in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "COLUMNS"] {
            command.env_remove(name);
        }
        command
    }

    pub fn run(&self, words: &[&str]) -> Done {
        finish(self.command(BINARY).args(words), b"")
    }
}

/// Runs `command` to its end, with `input` as its standard input.
pub fn finish(command: &mut Command, input: &[u8]) -> Done {
    let mut streams = [(); 3].map(|()| tempfile::tempfile().expect("a temporary file"));
    streams[0]
        .write_all(input)
        .and_then(|()| streams[0].rewind())
        .expect("a writable file");
    let shared = |nth: usize| streams[nth].try_clone().expect("a second handle");
    let child = command
        .stdin(shared(0))
        .stdout(shared(1))
        .stderr(shared(2))
        .spawn()
        .expect("the program starts");
    let status = wait(child);
    let [_, out, err] = streams.map(contents);
    Done { status, out, err }
}

/// The exit status; none if it ended by a signal or had to be killed.
pub fn wait(mut child: Child) -> Option<i32> {
    let started = Instant::now();
    loop {
        if let Some(status) = child.try_wait().expect("the child can be waited for") {
            return status.code();
        }
        if started.elapsed() > PATIENCE {
            child.kill().expect("the child can be killed");
        }
        std::thread::sleep(Duration::from_millis(2));
    }
}

fn contents(mut file: File) -> String {
    let mut bytes = Vec::new();
    file.rewind()
        .and_then(|()| file.read_to_end(&mut bytes))
        .expect("a readable file");
    String::from_utf8_lossy(&bytes).into_owned()
}

impl Done {
    pub fn both(&self) -> String {
        format!("{}{}", self.out, self.err)
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Done {
        assert_eq!(self.status, Some(status), "{self}");
        self
    }
}

impl fmt::Display for Done {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.status {
            Some(status) => writeln!(formatter, "exit {status}")?,
            None => writeln!(formatter, "killed")?,
        }
        for (name, text) in [("stdout", &self.out), ("stderr", &self.err)] {
            if !text.is_empty() {
                write!(
                    formatter,
                    "--- {name}\n{}",
                    &text[..text.floor_char_boundary(8_000)]
                )?;
            }
        }
        Ok(())
    }
}
