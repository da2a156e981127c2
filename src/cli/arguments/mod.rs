//! From the words of a command line to what they ask for.
//!
//! Parsing, `--help`, the manual page and the shell completions all come from [`CommandLine`].

mod common;
mod help;
mod mistakes;
mod shared;
pub mod values;

use std::ffi::OsString;

use clap::error::ErrorKind;
use clap::{ArgAction, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};

pub use common::{Entry, Program, Programs, RunLimits};
pub use help::say;
pub use shared::{Format, Invocation, Shared};

use self::shared::When;
use super::{
    assignment, check, cost, explain, grade, inspect, launch, manual, practice, rewrite, run,
    tabulate, test, trace, trying,
};
use crate::platform;
use crate::text::{Lang, Text};

#[derive(Parser)]
#[command(
    name = "ddlang",
    bin_name = "ddlang",
    version,
    disable_version_flag = true,
    disable_help_subcommand = true,
    subcommand_help_heading = say("Commands", "Comandos"),
    about = say(
        "Edit, check, run and debug ΔΔLang programs. With no command, opens the IDE",
        "Editá, verificá, corré y depurá programas en ΔΔLang. Sin comando, abre el IDE",
    ),
    override_usage = say(
        "ddlang [OPTIONS] [FILE]...\n  ddlang COMMAND [OPTIONS] ...",
        "ddlang [OPCIONES] [ARCHIVO]...\n  ddlang COMANDO [OPCIONES] ...",
    ),
    after_help = say(
        "Exit status: 0 success, 1 errors in the program or failed tests, \
         2 wrong usage or unreadable file, 3 run-time error.",
        "Código de salida: 0 éxito, 1 errores en el programa o tests fallidos, \
         2 uso incorrecto o archivo ilegible, 3 error de ejecución.",
    ),
)]
pub struct CommandLine {
    /// The words before the command's name, which open the IDE when there is no command.
    #[command(flatten)]
    pub leading: Invocation<launch::Edit>,

    #[arg(short = 'V', long, action = ArgAction::Version, help_heading = shared::heading())]
    #[arg(help = say("Show the version", "Muestra la versión"))]
    version: (),

    #[command(subcommand)]
    pub command: Option<NamedCommand>,
}

#[derive(Subcommand)]
pub enum NamedCommand {
    #[command(about = say(
        "Open the IDE paused before the first statement",
        "Abre el IDE en pausa antes de la primera sentencia",
    ))]
    Debug(Invocation<launch::Debug>),

    #[command(about = say("Report errors and warnings", "Informa errores y advertencias"))]
    Check(Invocation<check::Check>),

    #[command(about = say("Run a program, or a call", "Corre un programa, o una llamada"))]
    Run(Invocation<run::Run>),

    #[command(about = say(
        "Run every `proc test_…()`; with `--with TESTS FOLDER`, on many files",
        "Corre cada `proc test_…()`; con `--with TESTS CARPETA`, en muchos archivos",
    ))]
    Test(Invocation<test::Test>),

    #[command(about = say(
        "Look for a call that breaks each routine, and show the smallest",
        "Busca una llamada que rompa cada rutina, y muestra la más chica",
    ))]
    Try(Invocation<trying::Try>),

    #[command(about = say(
        "Solve exercises in the IDE, with hints and a verdict",
        "Resolvé ejercicios en el IDE, con pistas y corrección",
    ))]
    Practice(Invocation<practice::Practice>),

    #[command(about = say(
        "Start an assignment, or check how well it marks",
        "Crea un trabajo práctico, o revisa qué tan bien corrige",
    ))]
    Assignment(Invocation<assignment::Assignment>),

    #[command(about = say(
        "Mark a class: a spreadsheet, feedback and a report",
        "Corrige un curso: planilla, devoluciones e informe",
    ))]
    Grade(Invocation<grade::Grade>),

    #[command(about = say(
        "Show the type of what is under a cursor",
        "Muestra el tipo de lo que está bajo un cursor",
    ))]
    Type(Invocation<inspect::Type>),

    #[command(about = say(
        "Show the typing derivation of a program, or of what is under a cursor",
        "Muestra la derivación de tipos de un programa, o de lo que está bajo un cursor",
    ))]
    Derive(Invocation<inspect::Derive>),

    #[command(about = say(
        "Print the table of states, a row for each step",
        "Muestra la tabla de estados, una fila por paso",
    ))]
    Trace(Invocation<trace::Trace>),

    #[command(about = say(
        "Count a routine's operations over growing inputs, and plot them",
        "Cuenta las operaciones de una rutina con entradas crecientes, y las grafica",
    ))]
    Cost(Invocation<cost::Cost>),

    #[command(about = say(
        "Print the table of values that a recursive call needs, and how to fill it",
        "Muestra la tabla de valores que necesita una llamada recursiva, y cómo llenarla",
    ))]
    Table(Invocation<tabulate::Tabulate>),

    #[command(about = say(
        "Lay programs out in the standard way",
        "Da a los programas el formato estándar",
    ))]
    Fmt(Invocation<rewrite::Fmt>),

    #[command(about = say(
        "Apply the fixes that are certainly right",
        "Aplica las correcciones que son seguras",
    ))]
    Fix(Invocation<rewrite::Fix>),

    #[command(about = say(
        "Explain a diagnostic, with an example",
        "Explica un diagnóstico, con un ejemplo",
    ))]
    Explain(Invocation<explain::Explain>),

    #[command(about = say(
        "Print a P program's proof obligations as SMT-LIB",
        "Muestra en SMT-LIB las obligaciones de prueba de un programa en P",
    ))]
    Obligations(Invocation<inspect::Obligations>),

    #[command(about = say(
        "Serve another editor (Language Server Protocol)",
        "Atiende a otro editor (Language Server Protocol)",
    ))]
    Lsp(Invocation<launch::LanguageServer>),

    #[command(about = say(
        "Serve another debugger (Debug Adapter Protocol)",
        "Atiende a otro depurador (Debug Adapter Protocol)",
    ))]
    Dap(Invocation<launch::DebugAdapter>),

    #[command(about = say(
        "Print a shell's completion script",
        "Muestra el script de autocompletado de un shell",
    ))]
    Completions(Invocation<manual::Completions>),

    #[command(about = say("Print the manual page", "Muestra la página de manual"))]
    Man(Invocation<manual::Man>),

    #[command(about = say("Show a command's help", "Muestra la ayuda de un comando"))]
    Help(Invocation<manual::Help>),
}

pub enum Request {
    Perform(Box<CommandLine>),
    /// The help or the version, with colours.
    Show(String),
    Mistake(Text),
}

/// Every command and option, with its help in `lang`.
pub fn grammar(lang: Lang) -> clap::Command {
    help::in_language(lang, CommandLine::command)
}

/// Gives the language to answer in, and the request. `words` lack the program's name.
pub fn parse(mut words: Vec<OsString>) -> (Lang, Request) {
    let lang = prepare(&mut words).unwrap_or_else(platform::locale_lang);
    let parsed = grammar(lang)
        .no_binary_name(true)
        .try_get_matches_from(&words)
        .and_then(|matches| CommandLine::from_arg_matches(&matches));
    let request = match parsed {
        Ok(line) => match mistakes::misspelt_command(&line) {
            Some(mistake) => Request::Mistake(mistake),
            None => Request::Perform(Box::new(line)),
        },
        Err(error) => match error.kind() {
            ErrorKind::DisplayHelp | ErrorKind::DisplayVersion => {
                Request::Show(error.render().ansi().to_string())
            }
            _ => Request::Mistake(mistakes::describe(&error, &words)),
        },
    };
    (lang, request)
}

/// Finds `--lang`, which the help needs before parsing starts. Also gives a bare `--color` its
/// value, so that both `--color never` and `--color FILE` mean what they say.
fn prepare(words: &mut [OsString]) -> Option<Lang> {
    let mut lang = None;
    let mut index = 0;
    while let Some(word) = words.get(index) {
        let word = word.to_str().unwrap_or_default();
        let next = words.get(index + 1).and_then(|next| next.to_str());
        let next = next.unwrap_or_default();
        match word {
            "--" => break,
            "-e" | "--entry" => index += 1,
            "--lang" => lang = values::lang(next).or(lang),
            "--color" if When::from_str(next, false).is_err() => {
                words[index] = "--color=always".into();
            }
            _ => lang = word.strip_prefix("--lang=").and_then(values::lang).or(lang),
        }
        index += 1;
    }
    lang
}
