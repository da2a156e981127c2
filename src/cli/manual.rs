//! `ddlang help`, `ddlang man` and `ddlang completions`: three views of the command line's grammar.

use clap::builder::StyledStr;
use clap::{Arg, Args};
use clap_complete::Shell;
use clap_mangen::roff::{Roff, bold, italic, roman};

use super::arguments::{Format, Shared, grammar, say};
use super::console::Console;
use super::{Command, CommandResult, Status};
use crate::text;
use crate::text::{Lang, Text};

const ENVIRONMENT: [(&str, Text); 4] = [
    (
        "LC_ALL, LC_MESSAGES, LANG",
        Text::fixed(
            "The default language of messages",
            "El idioma de los mensajes, si falta --lang",
        ),
    ),
    (
        "NO_COLOR",
        Text::fixed("Turns colours off", "Desactiva los colores"),
    ),
    (
        "XDG_CONFIG_HOME",
        Text::fixed(
            "Holds the IDE's settings and themes",
            "Guarda la configuración y los temas del IDE",
        ),
    ),
    (
        "XDG_STATE_HOME",
        Text::fixed(
            "Holds the IDE's recovery files",
            "Guarda los archivos de recuperación del IDE",
        ),
    ),
];

#[derive(Args)]
pub struct Help {
    #[arg(value_name = say("COMMAND", "COMANDO"), help = say("A command", "Un comando"))]
    command: Option<String>,
}

impl Command for Help {
    const FORMATS: &[Format] = &[];

    fn perform(&self, _: &Shared, console: &mut Console) -> CommandResult {
        let mut root = grammar(console.lang);
        let chosen = match &self.command {
            None => &mut root,
            Some(name) => root.find_subcommand_mut(name).ok_or_else(|| {
                text!(
                    "there is no command `{name}`; `ddlang help` lists them all",
                    "no existe el comando `{name}`; `ddlang help` los lista todos"
                )
            })?,
        };
        console.out.styled(&chosen.render_help().ansi().to_string());
        Ok(Status::Success)
    }
}

#[derive(Args)]
pub struct Completions {
    #[arg(help = "bash, elvish, fish, powershell, zsh")]
    shell: Shell,
}

impl Command for Completions {
    const FORMATS: &[Format] = &[];

    fn perform(&self, _: &Shared, console: &mut Console) -> CommandResult {
        let root = grammar(console.lang);
        console.out.write(match self.shell {
            Shell::Zsh => zsh_script(&root),
            shell => script(shell, root),
        });
        Ok(Status::Success)
    }
}

fn script(shell: Shell, mut root: clap::Command) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut root, "ddlang", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// Each pair is some text of clap_complete's script for zsh, and its replacement.
const ZSH_AMENDMENTS: [(&str, &str); 3] = [
    // The first word is a command or a file, and the options after it are no longer the IDE's.
    (":: :_ddlang_commands", "(-): :{_ddlang_commands; _files}"),
    (
        "case $line[1] in\n",
        "case $line[1] in\n(*.*) _files && ret=0 ;;\n",
    ),
    // With two colons, zsh would complete no option after a file.
    ("'*::files", "'*:files"),
];

/// The script is made without the IDE's files, since it would take a command's name for one.
fn zsh_script(root: &clap::Command) -> String {
    let options = root
        .get_arguments()
        .filter(|argument| !argument.is_positional());
    let without_files = clap::Command::new("ddlang")
        .version(env!("CARGO_PKG_VERSION"))
        .disable_help_flag(true)
        .disable_version_flag(true)
        .disable_help_subcommand(true)
        .args(options)
        .subcommands(root.get_subcommands());
    let mut script = script(Shell::Zsh, without_files);
    for (generated, amended) in ZSH_AMENDMENTS {
        script = script.replace(generated, amended);
    }
    script
}

#[derive(Args)]
pub struct Man;

impl Command for Man {
    const FORMATS: &[Format] = &[];

    fn perform(&self, _: &Shared, console: &mut Console) -> CommandResult {
        console.out.line(r#".\" -*- coding: UTF-8 -*-"#);
        console.out.write(manual_page(console.lang).render());
        Ok(Status::Success)
    }
}

/// One page for all commands. clap_mangen would give each a page, with English headings.
fn manual_page(lang: Lang) -> Roff {
    let root = grammar(lang);
    let mut page = Roff::new();
    let version = concat!("ddlang ", env!("CARGO_PKG_VERSION"));
    page.control("TH", ["DDLANG", "1", "\"\"", version]);

    page.control("SH", [lang.pick("NAME", "NOMBRE")]);
    page.text([roman(format!("ddlang - {}", plain(root.get_about())))]);

    page.control("SH", [lang.pick("SYNOPSIS", "SINOPSIS")]);
    for line in plain(root.get_overridden_usage()).lines() {
        page.text([bold(line.trim())]).control("br", []);
    }

    page.control("SH", [lang.pick("SHARED OPTIONS", "OPCIONES COMUNES")]);
    for option in root
        .get_arguments()
        .filter(|option| !option.is_positional())
    {
        describe_argument(option, &mut page);
    }

    page.control("SH", [lang.pick("COMMANDS", "COMANDOS")]);
    for command in root.get_subcommands() {
        describe_command(command, &root, &mut page);
    }

    page.control("SH", [lang.pick("EXIT STATUS", "CÓDIGO DE SALIDA")]);
    let statuses = plain(root.get_after_help());
    page.text([roman(
        statuses.split_once(": ").map_or("", |(_, list)| list),
    )]);

    page.control("SH", [lang.pick("ENVIRONMENT", "ENTORNO")]);
    for (names, meaning) in ENVIRONMENT {
        page.control("TP", []);
        page.text([bold(names)]).text([roman(meaning.get(lang))]);
    }
    page
}

fn plain(text: Option<&StyledStr>) -> String {
    text.map(ToString::to_string).unwrap_or_default()
}

fn describe_command(command: &clap::Command, root: &clap::Command, page: &mut Roff) {
    page.control("SS", [plain(command.get_overridden_usage()).as_str()]);
    page.text([roman(format!("{}.", plain(command.get_about())))]);
    for argument in command.get_arguments() {
        let is_shared = root.get_arguments().any(|shared| {
            shared.get_id() == argument.get_id() && shared.get_help() == argument.get_help()
        });
        if !is_shared && !argument.is_hide_set() {
            describe_argument(argument, page);
        }
    }
}

fn describe_argument(argument: &Arg, page: &mut Roff) {
    let mut term = Vec::new();
    if let Some(letter) = argument.get_short() {
        term.push(bold(format!("-{letter}, ")));
    }
    if let Some(name) = argument.get_long() {
        term.push(bold(format!("--{name} ")));
    }
    if argument.get_action().takes_values() {
        let names = argument.get_value_names().unwrap_or_default();
        term.extend(names.iter().map(|name| italic(name.as_str())));
    }
    page.control("TP", []).text(term);
    page.text([roman(plain(argument.get_help()))]);
}
