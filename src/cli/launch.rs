//! The commands that hand over to the IDE or to a server.

use std::io::{self, BufReader, ErrorKind};
use std::path::PathBuf;

use super::arguments::Invocation;
use super::console::Console;
use super::{Outcome, Status};
use crate::{dap, lsp, platform, tui};

pub fn ide(invocation: &Invocation, _: &mut Console) -> Outcome {
    let shared = invocation.shared.clone();
    let debugged = invocation.value::<PathBuf>("file");
    if let Some(path) = &debugged {
        // The editor takes a missing file for a new one, but there is nothing to debug in that.
        platform::read_source(path).map_err(|error| error.message())?;
    }
    let status = tui::run(tui::Options {
        debug: debugged.is_some(),
        files: debugged
            .into_iter()
            .chain(invocation.values("files"))
            .collect(),
        entry: invocation.value("entry"),
        lang: shared.lang,
        strict: shared.strict,
        with: shared.with,
        color: shared.color,
    });
    status.map(Status::Other)
}

pub fn language_server(invocation: &Invocation, console: &mut Console) -> Outcome {
    let options = lsp::Options {
        lang: console.lang,
        strict: invocation.shared.strict,
    };
    served(lsp::serve(io::stdin().lock(), io::stdout(), options))
}

pub fn debug_adapter(invocation: &Invocation, console: &mut Console) -> Outcome {
    let options = dap::Options {
        lang: console.lang,
        strict: invocation.shared.strict,
    };
    served(dap::serve(
        BufReader::new(io::stdin()),
        io::stdout(),
        options,
    ))
}

fn served(result: io::Result<()>) -> Outcome {
    match result {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(platform::describe_io_error(&error))
        }
        _ => Ok(Status::Success),
    }
}
