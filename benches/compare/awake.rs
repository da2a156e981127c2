//! Keeps the cores of a Linux virtual machine from halting, since a busy host takes milliseconds to wake one.

use std::io::{self, Read};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use crate::measure::{Outcome, require_installed};

/// Linux lets a user change the priority of one session in 100 ms.
const BETWEEN_STARTS: Duration = Duration::from_millis(200);

/// A process on each core that runs only when nothing else would.
pub struct Spinners(Vec<Child>);

impl Spinners {
    pub fn start() -> Outcome<Spinners> {
        ["setsid", "chrt"]
            .into_iter()
            .try_for_each(require_installed)?;
        let mut spinners = Spinners(Vec::new());
        for _ in 0..thread::available_parallelism()?.get() {
            let mut command = Command::new("setsid");
            command
                .args(["chrt", "--idle", "0"])
                .arg(std::env::current_exe()?)
                .arg("--spin");
            spinners.0.push(command.stdin(Stdio::piped()).spawn()?);
            thread::sleep(BETWEEN_STARTS);
        }
        for spinner in &mut spinners.0 {
            if let Some(status) = spinner.try_wait()? {
                return Err(format!("cannot keep the cores awake: {status}").into());
            }
        }
        Ok(spinners)
    }
}

impl Drop for Spinners {
    fn drop(&mut self) {
        // Waiting closes its input first.
        self.0.iter_mut().for_each(|spinner| drop(spinner.wait()));
    }
}

/// Ends with its input, so that it cannot outlive a benchmark that is interrupted.
pub fn spin() -> Outcome {
    // Sessions share the processor before their processes do.
    match std::fs::write("/proc/self/autogroup", "19") {
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error.into()),
        _ => {}
    }
    let input = thread::spawn(|| io::stdin().read(&mut [0]));
    while !input.is_finished() {
        thread::yield_now();
    }
    Ok(())
}
