//! `ddlang help`, `ddlang man` and `ddlang completions`: three views of the grammar of the command line.

use clap::Command;
use clap_complete::Shell;
use clap_mangen::roff::{Roff, bold, italic, roman};

use super::arguments::{Invocation, command};
use super::console::Console;
use super::{Outcome, Status};
use crate::text;
use crate::text::Lang;

pub fn help(invocation: &Invocation, console: &mut Console) -> Outcome {
    let mut root = command(console.lang);
    let chosen = match invocation.value::<String>("command") {
        None => &mut root,
        Some(name) => root.find_subcommand_mut(&name).ok_or_else(|| {
            text!(
                "there is no command `{name}`; `ddlang help` lists them all",
                "no existe el comando `{name}`; `ddlang help` los lista todos"
            )
        })?,
    };
    console.out.styled(&chosen.render_help().ansi().to_string());
    Ok(Status::Success)
}

pub fn completions(invocation: &Invocation, console: &mut Console) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(
        invocation.required::<Shell>("shell"),
        &mut command(console.lang),
        "ddlang",
        &mut script,
    );
    console.out.write(script);
    Ok(Status::Success)
}

/// One page for all commands, where clap_mangen's own layout would give each a page, with English headings.
pub fn man(_: &Invocation, console: &mut Console) -> Outcome {
    let (lang, root) = (console.lang, command(console.lang));
    let mut page = Roff::new();
    page.control(
        "TH",
        [
            "DDLANG",
            "1",
            "\"\"",
            concat!("ddlang ", env!("CARGO_PKG_VERSION")),
        ],
    );
    page.control("SH", [lang.pick("NAME", "NOMBRE")])
        .text([roman(format!("ddlang - {}", about(&root)))]);
    page.control("SH", [lang.pick("SYNOPSIS", "SINOPSIS")]);
    for line in usage(&root).lines() {
        page.text([bold(line.trim())]).control("br", []);
    }
    page.control("SH", [lang.pick("SHARED OPTIONS", "OPCIONES COMUNES")]);
    root.get_arguments()
        .filter(|option| !option.is_positional())
        .for_each(|option| describe(option, &mut page));
    page.control("SH", [lang.pick("COMMANDS", "COMANDOS")]);
    for each in root.get_subcommands() {
        page.control("SS", [usage(each).as_str()])
            .text([roman(format!("{}.", about(each)))]);
        let is_shared = |argument: &clap::Arg| {
            root.get_arguments().any(|shared| {
                shared.get_id() == argument.get_id() && shared.get_help() == argument.get_help()
            })
        };
        let own = each
            .get_arguments()
            .filter(|argument| !argument.is_hide_set() && !is_shared(argument));
        own.for_each(|argument| describe(argument, &mut page));
    }
    closing_sections(&root, lang, &mut page);
    console
        .out
        .write(format!(".\\\" -*- coding: UTF-8 -*-\n{}", page.render()));
    Ok(Status::Success)
}

fn about(command: &Command) -> String {
    command
        .get_about()
        .map(ToString::to_string)
        .unwrap_or_default()
}

fn usage(command: &Command) -> String {
    command
        .get_overridden_usage()
        .map(ToString::to_string)
        .unwrap_or_default()
}

fn describe(argument: &clap::Arg, page: &mut Roff) {
    let short = argument
        .get_short()
        .map(|letter| bold(format!("-{letter}, ")));
    let long = argument.get_long().map(|name| bold(format!("--{name} ")));
    let values = argument
        .get_value_names()
        .unwrap_or_default()
        .iter()
        .map(|name| italic(name.as_str()));
    page.control("TP", []).text(
        short
            .into_iter()
            .chain(long)
            .chain(values)
            .collect::<Vec<_>>(),
    );
    page.text([roman(
        argument
            .get_help()
            .map(ToString::to_string)
            .unwrap_or_default(),
    )]);
}

fn closing_sections(root: &Command, lang: Lang, page: &mut Roff) {
    let statuses = root
        .get_after_help()
        .map(ToString::to_string)
        .unwrap_or_default();
    let statuses = statuses.split_once(": ").map_or("", |(_, list)| list);
    page.control("SH", [lang.pick("EXIT STATUS", "CÓDIGO DE SALIDA")])
        .text([roman(statuses)]);
    page.control("SH", [lang.pick("ENVIRONMENT", "ENTORNO")]);
    for (names, english, spanish) in [
        (
            "LC_ALL, LC_MESSAGES, LANG",
            "The default language of messages",
            "El idioma de los mensajes, si falta --lang",
        ),
        ("NO_COLOR", "Turns colours off", "Desactiva los colores"),
        (
            "XDG_CONFIG_HOME",
            "Holds the IDE's settings and themes",
            "Guarda la configuración y los temas del IDE",
        ),
        (
            "XDG_STATE_HOME",
            "Holds the IDE's recovery files",
            "Guarda los archivos de recuperación del IDE",
        ),
    ] {
        page.control("TP", [])
            .text([bold(names)])
            .text([roman(lang.pick(english, spanish))]);
    }
}
