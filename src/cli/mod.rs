//! The command line. `docs/commands.md` describes it.

mod arguments;
mod check;
mod console;
mod cost;
mod explain;
mod inputs;
mod inspect;
mod launch;
mod manual;
mod reporter;
mod rewrite;
mod run;
mod table;
mod test;
mod trace;

use std::ffi::OsString;
use std::panic::PanicHookInfo;
use std::process::ExitCode;

use self::arguments::{Invocation, Request};
use self::console::Console;
use crate::platform;
use crate::text;
use crate::text::{Lang, Text};

/// Of two outcomes, the later one here is the one reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success,
    /// Errors in the program, or failed tests.
    Faults,
    RunTimeError,
    /// Wrong usage, or a file that cannot be read or written.
    Refused,
    /// The IDE's own, after a signal.
    Other(u8),
}

/// `EX_SOFTWARE`: a fault of ours, which no script should take for one of the program's.
const INTERNAL_ERROR: u8 = 70;

/// An error is why the command was refused.
type Outcome = Result<Status, Text>;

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
    let work = move || {
        let (lang, request) = arguments::parse(words);
        std::panic::set_hook(Box::new(move |panic| report_panic(panic, lang)));
        answer(request, lang)
    };
    let status = match platform::spawn_worker("command", work) {
        Ok(worker) => worker.join().unwrap_or(Status::Other(INTERNAL_ERROR)),
        Err(error) => {
            Console::new(platform::locale_lang(), None)
                .complain(&platform::describe_io_error(&error));
            Status::Other(INTERNAL_ERROR)
        }
    };
    ExitCode::from(status.code())
}

fn answer(request: Request, lang: Lang) -> Status {
    let mut console = Console::new(lang, request.color());
    let outcome = match request {
        Request::Perform(invocation) => perform(&invocation, &mut console),
        Request::Show(page) => {
            console.out.styled(&page);
            Ok(Status::Success)
        }
        Request::Mistake(mistake) => Err(mistake),
    };
    console.out.flush();
    let outcome = match console.out.failure().map(platform::describe_io_error) {
        Some(why) => Err(text!(
            "cannot write the output: {why}",
            "no se puede escribir la salida: {why}",
            why
        )),
        None => outcome,
    };
    let status = outcome.unwrap_or_else(|why| {
        console.complain(&why);
        Status::Refused
    });
    console.err.flush();
    status
}

fn perform(invocation: &Invocation, console: &mut Console) -> Outcome {
    let command = match invocation.command.as_deref() {
        None | Some("debug") => launch::ide,
        Some("check") => check::check,
        Some("run") => run::run,
        Some("test") => test::test,
        Some("type") => inspect::type_at,
        Some("derive") => inspect::derive,
        Some("obligations") => inspect::obligations,
        Some("trace") => trace::trace,
        Some("cost") => cost::cost,
        Some("fmt") => rewrite::fmt,
        Some("fix") => rewrite::fix,
        Some("explain") => explain::explain,
        Some("lsp") => launch::language_server,
        Some("dap") => launch::debug_adapter,
        Some("completions") => manual::completions,
        Some("man") => manual::man,
        Some(_) => manual::help,
    };
    inputs::check_standard_input(invocation)?;
    command(invocation, console)
}

fn report_panic(panic: &PanicHookInfo, lang: Lang) {
    let (cause, version) = (
        panic.payload_as_str().unwrap_or("?"),
        env!("CARGO_PKG_VERSION"),
    );
    let place = panic
        .location()
        .map(ToString::to_string)
        .unwrap_or_default();
    Console::new(lang, None).complain(&text!(
        "internal error in ddlang {version}, at {place}: {cause}\nThis is a fault in ddlang, not in your program. Please report it, with the file.",
        "error interno de ddlang {version}, en {place}: {cause}\nEs una falla de ddlang, no de tu programa. Por favor informala, junto con el archivo."
    ));
}
