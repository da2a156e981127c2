//! The mistakes in a command line, in both languages.

use std::error::Error as _;
use std::ffi::OsString;

use clap::error::{ContextKind, ContextValue, Error, ErrorKind};

use super::{CommandLine, grammar};
use crate::diagnostic::nearest_name;
use crate::text;
use crate::text::{Lang, Text};

pub(super) fn describe(error: &Error, words: &[OsString]) -> Text {
    let problem = problem(error);
    let grammar = grammar(Lang::En);
    let help = match words.iter().find_map(|word| grammar.find_subcommand(word)) {
        Some(command) => format!("ddlang {} --help", command.get_name()),
        None => "ddlang --help".to_owned(),
    };
    text!(
        "{problem}\nSee `{help}`.",
        "{problem}\nMirá `{help}`.",
        problem
    )
}

fn problem(error: &Error) -> Text {
    let context = |kind| match error.get(kind) {
        Some(ContextValue::Strings(several)) => several.join(", "),
        Some(single) => single.to_string(),
        None => String::new(),
    };
    let argument = context(ContextKind::InvalidArg);
    let option = argument.split(' ').next().unwrap_or_default();
    let value = context(ContextKind::InvalidValue);
    let valid = context(ContextKind::ValidValue);
    let suggested = context(ContextKind::SuggestedArg);
    match error.kind() {
        ErrorKind::MissingRequiredArgument => text!("missing {argument}", "falta {argument}"),
        ErrorKind::UnknownArgument if !suggested.is_empty() => text!(
            "there is no option `{argument}`; did you mean `{suggested}`?",
            "no existe la opción `{argument}`; ¿quisiste decir `{suggested}`?"
        ),
        ErrorKind::UnknownArgument if argument.starts_with('-') && argument != "-" => {
            text!(
                "this command has no option `{argument}`",
                "este comando no tiene la opción `{argument}`"
            )
        }
        ErrorKind::UnknownArgument => text!(
            "`{argument}` is one argument too many",
            "sobra el argumento `{argument}`"
        ),
        ErrorKind::InvalidValue if value.is_empty() => {
            text!("`{option}` needs a value", "`{option}` necesita un valor")
        }
        ErrorKind::InvalidValue => text!(
            "`{value}` is not a value for `{option}`; choose among {valid}",
            "`{value}` no es un valor para `{option}`; elegí entre {valid}"
        ),
        ErrorKind::ValueValidation => {
            let expected = error.source().map(ToString::to_string).unwrap_or_default();
            text!(
                "`{value}` is not a value for `{option}`; write {expected}",
                "`{value}` no es un valor para `{option}`; escribí {expected}"
            )
        }
        ErrorKind::TooManyValues => text!("`{option}` takes no value", "`{option}` no lleva valor"),
        ErrorKind::ArgumentConflict => text!(
            "`{option}` can be given only once",
            "`{option}` puede ir una sola vez"
        ),
        ErrorKind::InvalidUtf8 => Text::fixed(
            "an argument is not valid Unicode",
            "un argumento no es Unicode válido",
        ),
        _ => Text::fixed(
            "these arguments do not go together",
            "estos argumentos no van juntos",
        ),
    }
}

/// `ddlang chekc a.dd` would otherwise open the IDE on a new file called `chekc`.
pub(super) fn misspelt_command(line: &CommandLine) -> Option<Text> {
    let first = line.leading.command.files.first()?;
    if line.command.is_some() || first.extension().is_some() || first.exists() {
        return None;
    }
    let written = first.to_str()?;
    let grammar = grammar(Lang::En);
    let commands = grammar.get_subcommands().map(clap::Command::get_name);
    let meant = nearest_name(written, commands)?;
    Some(text!(
        "there is no command `{written}`; did you mean `{meant}`?\n\
         To edit a new file, give it an extension: `{written}.dd`.",
        "no existe el comando `{written}`; ¿quisiste decir `{meant}`?\n\
         Para editar un archivo nuevo, ponele extensión: `{written}.dd`."
    ))
}
