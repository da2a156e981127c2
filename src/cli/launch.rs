//! The commands that hand over to the IDE or to a server.

use std::io::{self, BufReader, ErrorKind};
use std::path::PathBuf;

use clap::Args;

use super::arguments::{Entry, Format, Program, Shared, say};
use super::console::Console;
use super::{Command, CommandResult, Status};
use crate::text::Text;
use crate::{dap, ide, lsp, platform, terminal};

#[derive(Args)]
pub struct Edit {
    #[arg(value_name = say("FILE", "ARCHIVO"), help = say("Files to edit", "Archivos para editar"))]
    pub files: Vec<PathBuf>,
}

impl Command for Edit {
    const PRINTS: bool = false;

    fn paths(&self) -> &[PathBuf] {
        &self.files
    }

    fn perform(&self, shared: &Shared, _: &mut Console) -> CommandResult {
        open_ide(ide_options(self.paths(), shared))
    }
}

#[derive(Args)]
pub struct Debug {
    #[command(flatten)]
    program: Program,
    #[command(flatten)]
    entry: Entry,
}

impl Command for Debug {
    const FORMATS: &[Format] = &[];
    const PRINTS: bool = false;

    fn paths(&self) -> &[PathBuf] {
        std::slice::from_ref(&self.program.file)
    }

    fn perform(&self, shared: &Shared, _: &mut Console) -> CommandResult {
        // The editor takes a missing file for a new one, but there is nothing to debug in that.
        platform::read_source(&self.program.file).map_err(|error| error.message())?;
        open_ide(ide::Options {
            debug: true,
            entry: self.entry.text.clone(),
            ..ide_options(self.paths(), shared)
        })
    }
}

pub fn ide_options(files: &[PathBuf], shared: &Shared) -> ide::Options {
    ide::Options {
        debug: false,
        files: platform::expand_wildcards(files),
        entry: None,
        practice: None,
        lang: shared.lang,
        strict: shared.strict,
        with: shared.with.clone(),
        color: shared.color,
    }
}

pub fn open_ide(options: ide::Options) -> CommandResult {
    terminal::run(&options).map(Status::Other)
}

#[derive(Args)]
struct Transport {
    // Editors pass this by habit; standard input and output is the only transport.
    #[arg(long, hide = true)]
    stdio: bool,
}

#[derive(Args)]
pub struct LanguageServer {
    #[command(flatten)]
    transport: Transport,
}

impl Command for LanguageServer {
    const FORMATS: &[Format] = &[];
    const PRINTS: bool = false;

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let options = lsp::Options {
            lang: console.lang,
            strict: shared.strict,
            with: files_for_server(shared)?,
        };
        let exit = lsp::serve(io::stdin().lock(), io::stdout(), options);
        served(exit.map(|exit| Status::faults_if(exit == lsp::Exit::WithoutShutdown)))
    }
}

#[derive(Args)]
pub struct DebugAdapter {
    #[command(flatten)]
    transport: Transport,
}

impl Command for DebugAdapter {
    const FORMATS: &[Format] = &[];
    const PRINTS: bool = false;

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let options = dap::Options {
            lang: console.lang,
            strict: shared.strict,
            with: files_for_server(shared)?,
        };
        let input = BufReader::new(io::stdin());
        served(dap::serve(input, io::stdout(), options).map(|()| Status::Success))
    }
}

/// A server reads the `--with` files again and again, so a wrong name is reported at its start.
fn files_for_server(shared: &Shared) -> Result<Vec<PathBuf>, Text> {
    let mut files = Vec::new();
    for path in &shared.with {
        platform::read_source(path).map_err(|error| error.message())?;
        files.push(std::path::absolute(path).map_err(|error| platform::describe_io_error(&error))?);
    }
    Ok(files)
}

/// A client that goes away is the usual end of a server, so it is no error.
fn served(result: io::Result<Status>) -> CommandResult {
    match result {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(Status::Success),
        result => result.map_err(|error| platform::describe_io_error(&error)),
    }
}
