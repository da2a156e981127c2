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
    /// Absent if the process was killed, by a signal or for taking too long.
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn with(files: &[(&str, &str)]) -> Sandbox {
        let sandbox = Sandbox {
            folder: TempDir::new().expect("a temporary folder"),
        };
        for (name, text) in files {
            sandbox.write(name, text);
        }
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
        self.run_with_input(words, b"")
    }

    pub fn run_with_input(&self, words: &[&str], input: &[u8]) -> Done {
        finish(self.command(BINARY).args(words), input)
    }
}

/// Runs `command` to its end. Its streams are files, which cannot fill up as pipes do.
pub fn finish(command: &mut Command, input: &[u8]) -> Done {
    let temporary = || tempfile::tempfile().expect("a temporary file");
    let handle = |file: &File| file.try_clone().expect("a second handle");
    let mut stdin = temporary();
    stdin.write_all(input).expect("a writable file");
    stdin.rewind().expect("a seekable file");
    let stdout = temporary();
    let stderr = temporary();
    command
        .stdin(stdin)
        .stdout(handle(&stdout))
        .stderr(handle(&stderr));
    let status = wait(command.spawn().expect("the program starts"));
    Done {
        status,
        out: contents(stdout),
        err: contents(stderr),
    }
}

/// The exit status, unless the process ended by a signal or had to be killed.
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
    file.rewind().expect("a seekable file");
    file.read_to_end(&mut bytes).expect("a readable file");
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

    /// Asserts the whole of standard output.
    #[track_caller]
    pub fn prints(self, output: &str) -> Done {
        assert_eq!(self.out, output, "{self}");
        self
    }

    /// Asserts a part of standard output.
    #[track_caller]
    pub fn shows(self, part: &str) -> Done {
        assert!(self.out.contains(part), "no `{part}` in {self}");
        self
    }

    /// Asserts a part of standard error.
    #[track_caller]
    pub fn complains(self, part: &str) -> Done {
        assert!(self.err.contains(part), "no `{part}` in {self}");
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
