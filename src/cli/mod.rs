//! The command line. `docs/commands.md` describes it.

mod arguments;
mod assignment;
mod check;
mod columns;
mod console;
mod cost;
mod explain;
mod grade;
mod inputs;
mod inspect;
mod junit;
mod launch;
mod manual;
mod output;
mod passed_over;
mod practice;
mod reporter;
mod rewrite;
mod run;
mod runner;
mod tabulate;
mod test;
mod trace;
mod trying;
mod workers;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use self::arguments::{CommandLine, Format, Invocation, NamedCommand, Request, Shared};
use self::console::Console;
use crate::platform;
use crate::text;
use crate::text::{Lang, Text};

/// A command is the struct of its own arguments. `NamedCommand` gives each its name.
trait Command: clap::Args {
    /// The values of `--format` that the command's help lists.
    const FORMATS: &[Format] = Format::SHARED;

    /// False for the IDE and the servers, whose output is no text to keep.
    const PRINTS: bool = true;

    /// The files and folders that the arguments name.
    fn paths(&self) -> &[PathBuf] {
        &[]
    }

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult;
}

/// An error is the reason why the command was refused.
type CommandResult = Result<Status, Text>;

/// When a command has several statuses, it reports the one that comes last here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success,
    /// Errors in the program, or failed tests.
    Faults,
    RunTimeError,
    /// Wrong usage, or a file that cannot be read or written.
    Refused,
    /// The IDE's own status, after a signal, or an internal error.
    Other(u8),
}

/// `EX_SOFTWARE`: a fault of ours, which no script should take for one of the program's.
const INTERNAL_ERROR: Status = Status::Other(70);

impl Status {
    fn faults_if(found: bool) -> Status {
        if found {
            Status::Faults
        } else {
            Status::Success
        }
    }

    fn code(self) -> u8 {
        match self {
            Status::Success => 0,
            Status::Faults => 1,
            Status::Refused => 2,
            Status::RunTimeError => 3,
            Status::Other(code) => code,
        }
    }
}

pub fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().skip(1).collect();
    let status = match platform::spawn_worker("command", move || answer(words)) {
        Ok(worker) => worker.join().unwrap_or(INTERNAL_ERROR),
        Err(error) => {
            let mut console = Console::new(platform::locale_lang(), None);
            console.complain(&platform::describe_io_error(&error));
            INTERNAL_ERROR
        }
    };
    ExitCode::from(status.code())
}

fn answer(words: Vec<OsString>) -> Status {
    let (lang, request) = arguments::parse(words);
    platform::log_panics(move |panic| Console::new(lang, None).complain(&panic.message()));
    match request {
        Request::Perform(line) => dispatch(&line, lang),
        Request::Show(page) => {
            let mut console = Console::new(lang, None);
            console.out.styled(&page);
            conclude(Ok(Status::Success), console)
        }
        Request::Mistake(mistake) => conclude(Err(mistake), Console::new(lang, None)),
    }
}

fn dispatch(line: &CommandLine, lang: Lang) -> Status {
    let mut shared = Shared::default();
    let Some(command) = &line.command else {
        return perform(&line.leading, shared, lang);
    };
    shared.add(&line.leading);
    match command {
        NamedCommand::Debug(invocation) => perform(invocation, shared, lang),
        NamedCommand::Check(invocation) => perform(invocation, shared, lang),
        NamedCommand::Run(invocation) => perform(invocation, shared, lang),
        NamedCommand::Test(invocation) => perform(invocation, shared, lang),
        NamedCommand::Try(invocation) => perform(invocation, shared, lang),
        NamedCommand::Practice(invocation) => perform(invocation, shared, lang),
        NamedCommand::Assignment(invocation) => perform(invocation, shared, lang),
        NamedCommand::Grade(invocation) => perform(invocation, shared, lang),
        NamedCommand::Type(invocation) => perform(invocation, shared, lang),
        NamedCommand::Derive(invocation) => perform(invocation, shared, lang),
        NamedCommand::Table(invocation) => perform(invocation, shared, lang),
        NamedCommand::Trace(invocation) => perform(invocation, shared, lang),
        NamedCommand::Cost(invocation) => perform(invocation, shared, lang),
        NamedCommand::Fmt(invocation) => perform(invocation, shared, lang),
        NamedCommand::Fix(invocation) => perform(invocation, shared, lang),
        NamedCommand::Explain(invocation) => perform(invocation, shared, lang),
        NamedCommand::Obligations(invocation) => perform(invocation, shared, lang),
        NamedCommand::Lsp(invocation) => perform(invocation, shared, lang),
        NamedCommand::Dap(invocation) => perform(invocation, shared, lang),
        NamedCommand::Completions(invocation) => perform(invocation, shared, lang),
        NamedCommand::Man(invocation) => perform(invocation, shared, lang),
        NamedCommand::Help(invocation) => perform(invocation, shared, lang),
    }
}

fn perform(invocation: &Invocation<impl Command>, mut shared: Shared, lang: Lang) -> Status {
    shared.add(invocation);
    let mut console = Console::new(lang, shared.color);
    let result = connect_and_perform(&invocation.command, &shared, &mut console);
    conclude(result, console)
}

fn connect_and_perform<C: Command>(
    command: &C,
    shared: &Shared,
    console: &mut Console,
) -> CommandResult {
    inputs::check_standard_input(command.paths(), shared)?;
    if let Some(path) = &shared.output {
        if !C::PRINTS {
            return Err(text!(
                "`--output` is for the commands that print, such as `check` or `test`",
                "`--output` es para los comandos que imprimen, como `check` o `test`"
            ));
        }
        let file = output::create(path, command.paths(), shared)?;
        console.send_output_to(file, shared.color);
    }
    command.perform(shared, console)
}

/// Flushes the output, and says why the command was refused if it was.
fn conclude(mut result: CommandResult, mut console: Console) -> Status {
    console.out.flush();
    if let Some(error) = console.out.failure() {
        let reason = platform::describe_io_error(error);
        result = Err(text!(
            "cannot write the output: {reason}",
            "no se puede escribir la salida: {reason}",
            reason
        ));
    }
    let status = result.unwrap_or_else(|reason| {
        console.complain(&reason);
        Status::Refused
    });
    console.err.flush();
    status
}
