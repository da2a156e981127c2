//! Panics: each is logged with its place, and can be caught as a message for the user.

use std::backtrace::Backtrace;
use std::cell::Cell;
use std::fs::{self, File};
use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::path::{Path, PathBuf};

use super::save::{create_private_dir, folder_of};
use super::state_dir;
use crate::text;
use crate::text::Text;

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// A larger log is started again, so that a panic on every key cannot fill the disk.
const MAX_LOG_BYTES: u64 = 1 << 20;

thread_local! {
    /// Only the hook is told where a panic happened, so it leaves that here for the catcher.
    static LATEST: Cell<Option<Panic>> = const { Cell::new(None) };
}

#[derive(Clone, Debug)]
pub struct Panic {
    cause: String,
    /// The file and line of our source.
    place: String,
    /// The log that holds the details, if it could be written.
    log: Option<PathBuf>,
}

impl Panic {
    pub fn message(&self) -> Text {
        let Panic { cause, place, log } = self;
        let summary = text!(
            "internal error in ddlang {VERSION}, not in your program, at {place}: {cause}",
            "error interno de ddlang {VERSION}, no de tu programa, en {place}: {cause}"
        );
        let Some(log) = log.as_deref().map(Path::display) else {
            return summary;
        };
        text!(
            "{summary}. Please report it, with the log `{log}`",
            "{summary}. Por favor informalo, junto con el registro `{log}`",
            summary
        )
    }
}

/// From now on each panic is written to `panic.log` in the state folder, and given to `report`.
pub fn log_panics(report: impl Fn(&Panic) + Send + Sync + 'static) {
    let log = state_dir().map(|folder| folder.join("panic.log"));
    log_panics_to(log, report);
}

fn log_panics_to(log: Option<PathBuf>, report: impl Fn(&Panic) + Send + Sync + 'static) {
    panic::set_hook(Box::new(move |info| {
        let place = match info.location() {
            Some(location) => format!("{}:{}", location.file(), location.line()),
            None => "?".to_owned(),
        };
        let panic = Panic {
            cause: info.payload_as_str().unwrap_or("?").to_owned(),
            place,
            log: log.clone().filter(|log| append(log, info).is_ok()),
        };
        report(&panic);
        LATEST.set(Some(panic));
    }));
}

fn append(log: &Path, info: &PanicHookInfo) -> io::Result<()> {
    create_private_dir(folder_of(log))?;
    if fs::metadata(log).is_ok_and(|metadata| metadata.len() > MAX_LOG_BYTES) {
        fs::remove_file(log)?;
    }
    let entry = format!("ddlang {VERSION} {info}\n{}\n", Backtrace::force_capture());
    let mut file = File::options().append(true).create(true).open(log)?;
    file.write_all(entry.as_bytes())
}

/// Does `work`, and survives its panic.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, Panic> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        if let Some(panic) = LATEST.take() {
            return panic;
        }
        // Without the hook, only the cause is known.
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let literal = payload.downcast_ref::<&str>().copied();
        Panic {
            cause: formatted.or(literal).unwrap_or("?").to_owned(),
            place: "?".to_owned(),
            log: None,
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Lang;

    #[test]
    fn a_panic_names_its_place_and_its_log() {
        let folder = tempfile::tempdir().unwrap();
        let log = folder.path().join("state/panic.log");
        let usual_hook = panic::take_hook();
        log_panics_to(Some(log.clone()), |_| {});
        let line = line!() + 1;
        let caught = catch_panic(|| panic!("on purpose"));
        panic::set_hook(usual_hook);

        let message = caught.unwrap_err().message();
        let place = format!("{}:{line}", file!());
        for lang in [Lang::En, Lang::Es] {
            assert!(message.get(lang).contains(&format!("{place}: on purpose")));
            assert!(message.get(lang).contains(log.to_str().unwrap()));
        }
        let logged = fs::read_to_string(&log).unwrap();
        assert!(logged.contains(&place) && logged.contains("on purpose"));
    }
}
