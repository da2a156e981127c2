//! The options that every command takes, before or after its name.

use std::path::PathBuf;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{ArgAction, Args, ValueEnum, ValueHint};

use super::{say, values};
use crate::cli::Command;
use crate::text::Lang;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Human,
    Text,
    Short,
    Json,
    Latex,
    Markdown,
    Junit,
    Csv,
}

impl Format {
    /// Every command takes these, though its help may list others.
    pub const SHARED: &[Format] = &[Format::Human, Format::Short, Format::Json];

    pub fn is_for_people(self) -> bool {
        matches!(self, Format::Human | Format::Text)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum When {
    Auto,
    Always,
    Never,
}

/// A command's own arguments, and the shared options that are written with them.
#[derive(Args)]
pub struct Invocation<C: Command> {
    #[command(flatten)]
    pub command: C,

    #[arg(long, help_heading = heading(), help = say(
        "Follow the chapter's rules to the letter",
        "Sigue las reglas del capítulo al pie de la letra",
    ))]
    strict: bool,

    #[arg(long, value_name = say("FILE", "ARCHIVO"), value_hint = ValueHint::FilePath)]
    #[arg(help_heading = heading(), help = say(
        "Put this file's declarations and main body first",
        "Pone primero las declaraciones y el cuerpo principal de este archivo",
    ))]
    with: Vec<PathBuf>,

    #[arg(long, value_parser = formats(C::FORMATS), hide = C::FORMATS.is_empty())]
    #[arg(help_heading = heading(), help = say("The form of the output", "La forma de la salida"))]
    format: Option<Format>,

    #[arg(long, value_name = say("FILE", "ARCHIVO"), value_hint = ValueHint::FilePath)]
    #[arg(hide = !C::PRINTS, help_heading = heading(), help = say(
        "Write the output to this file, in UTF-8",
        "Escribe la salida en este archivo, en UTF-8",
    ))]
    output: Option<PathBuf>,

    #[arg(long, value_parser = values::one_of(values::LANGS), help_heading = heading())]
    #[arg(help = say("The language of messages", "El idioma de los mensajes"))]
    lang: Option<Lang>,

    #[arg(long, help_heading = heading(), help = say("When to use colours", "Cuándo usar colores"))]
    color: Option<When>,

    #[arg(short, long, action = ArgAction::Help, help_heading = heading())]
    #[arg(help = say("Show this help", "Muestra esta ayuda"))]
    help: (),
}

/// The shared options of a whole command line.
#[derive(Clone, Debug)]
pub struct Shared {
    pub strict: bool,
    pub with: Vec<PathBuf>,
    pub format: Format,
    /// The file that takes the place of standard output.
    pub output: Option<PathBuf>,
    pub lang: Option<Lang>,
    /// Absent when the choice is left to the terminal.
    pub color: Option<bool>,
}

impl Default for Shared {
    fn default() -> Shared {
        Shared {
            strict: false,
            with: Vec::new(),
            format: Format::Human,
            output: None,
            lang: None,
            color: None,
        }
    }
}

impl Shared {
    /// Adds the options of a later part of the command line, which win over the earlier ones.
    pub fn add<C: Command>(&mut self, later: &Invocation<C>) {
        self.strict |= later.strict;
        self.with.extend_from_slice(&later.with);
        self.format = later.format.unwrap_or(self.format);
        self.output = later.output.clone().or(self.output.take());
        self.lang = later.lang.or(self.lang);
        self.color = match later.color {
            None => self.color,
            Some(When::Auto) => None,
            Some(When::Always) => Some(true),
            Some(When::Never) => Some(false),
        };
    }
}

pub(super) fn heading() -> &'static str {
    say("Shared options", "Opciones comunes")
}

/// Takes the `listed` formats and, without listing them, the shared ones.
fn formats(listed: &[Format]) -> impl TypedValueParser<Value = Format> + use<> {
    let unlisted = Format::SHARED
        .iter()
        .filter(|format| !listed.contains(format));
    let choice = |format: &Format| -> Option<(PossibleValue, Format)> {
        let name = format.to_possible_value()?;
        Some((name.hide(!listed.contains(format)), *format))
    };
    let choices: Vec<_> = listed.iter().chain(unlisted).filter_map(choice).collect();
    values::one_of(choices)
}
