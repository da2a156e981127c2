//! The arguments that several commands take.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::{say, values};
use crate::runtime::Limits;

#[derive(Args)]
pub struct Program {
    #[arg(value_name = say("FILE", "ARCHIVO"), value_hint = ValueHint::FilePath)]
    #[arg(help = say("The program", "El programa"))]
    pub file: PathBuf,
}

#[derive(Args)]
pub struct Programs {
    #[arg(required = true, value_name = say("FILE", "ARCHIVO"), help = say(
        "Programs, folders of programs, or `-` for standard input",
        "Programas, carpetas con programas, o `-` para la entrada estándar",
    ))]
    pub files: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Entry {
    #[arg(short = 'e', long = "entry", allow_hyphen_values = true)]
    #[arg(value_name = say("TEXT", "TEXTO"), help = say(
        "An expression or statements to run, such as 'sort([3, 1, 2])'",
        "Una expresión o sentencias para correr, como 'sort([3, 1, 2])'",
    ))]
    pub text: Option<String>,
}

#[derive(Args)]
pub struct RunLimits {
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = values::positive_parser(), help = say(
        "Stop a run after this many steps",
        "Corta la ejecución tras esta cantidad de pasos",
    ))]
    max_steps: Option<u64>,

    #[arg(long, value_name = say("SIZE", "TAMAÑO"))]
    #[arg(value_parser = values::size_parser(), help = say(
        "Stop a run that needs more memory, such as 64M",
        "Corta la ejecución si necesita más memoria, como 64M",
    ))]
    max_memory: Option<u64>,
}

impl RunLimits {
    /// The limits that were given, and `defaults` for the rest.
    pub fn or(&self, defaults: Limits) -> Limits {
        let memory = match self.max_memory {
            Some(bytes) => usize::try_from(bytes).unwrap_or(usize::MAX),
            None => defaults.memory,
        };
        Limits {
            steps: self.max_steps.or(defaults.steps),
            memory,
            ..defaults
        }
    }
}
