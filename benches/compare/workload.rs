//! The programs that several benchmarks share, and the ways to run one.

use ddlang::analysis::{Analysis, Input};
use ddlang::debugger::Session;
use ddlang::runtime::{self, Limits, Machine, Mode, Status};
use ddlang::text::{FileId, SourceFile};

use crate::measure::Fallible;

pub const DDLANG: &str = env!("CARGO_BIN_EXE_ddlang");
pub const LINES: usize = 10_000;

/// Keys are typed after this name, which ends a line in the middle of the program.
pub const MARKER: &str = "marker_";
/// A keyword on the first screen, and on the one with the marker.
pub const KEYWORD: &str = "while";

const ROUTINES: &str = "\
{- Sorts by insertion. -}
proc sort_ID(in/out a: array[1..n] of T)
    var j: nat
    for i := 2 to n do
        j := i
        while j > 1 && a[j] < a[j - 1] do
            swap(a, j - 1, j)
            j := j - 1
        od
    od
end proc

fun count_ID(a: array[1..n] of int, limit: int) ret total: nat
    total := 0
    for i := 1 to n do
        if a[i] mod 2 = 0 && a[i] <= limit then total := total + 1 fi
    od
    total := total + 100
end fun

";

/// A correct program of `lines` lines.
pub fn program(lines: usize) -> String {
    let copies = lines / ROUTINES.lines().count();
    let mut program = String::new();
    for id in 0..copies {
        let mut copy = ROUTINES.replace("ID", &id.to_string());
        if id == copies / 2 {
            copy = copy
                .replace("limit", MARKER)
                .replace("+ 100", &format!("+ {MARKER}"));
        }
        program.push_str(&copy);
    }
    program
}

/// `program` with several slips in every routine.
pub fn with_slips(program: &str) -> String {
    program
        .replace(" fi\n", "\n")
        .replace("n do", "n")
        .replace("j - 1, j)", "j - 1, j")
        .replace("j := i", "j++")
}

pub fn analyse(text: &str) -> Analysis {
    Analysis::new(Input {
        main: SourceFile::new(FileId::MAIN, "long.dd", text),
        with: Vec::new(),
        strict: false,
    })
}

/// Runs the main body with no history, and gives what it prints.
pub fn run_plainly(analysis: &Analysis) -> Fallible<String> {
    let program = analysis.program().ok_or("not ΔΔLang")?;
    let main_body = program.start.ok_or("no main body")?;
    let code = runtime::compile(program, main_body).map_err(|error| format!("{error:?}"))?;
    let mut machine = Machine::new(code, Limits::default(), Mode::Plain);
    while machine.run(1 << 20) == Status::Paused {}
    Ok(machine.take_output())
}

pub fn debug(analysis: &Analysis) -> Fallible<Session> {
    let execution = analysis
        .start(Limits::default())
        .map_err(|refusal| format!("{refusal:?}"))?;
    Ok(Session::new(execution))
}
