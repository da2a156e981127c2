//! The help in the user's language, with none of clap's own English words.

use std::cell::Cell;

use clap::builder::Styles;
use clap::{Arg, Command};

use crate::text::Lang;

thread_local! {
    /// A derived grammar takes no parameters, so its attributes read the language from here.
    static LANG: Cell<Lang> = Cell::default();
}

/// Picks a text in the language of the grammar being built.
pub fn say(english: &'static str, spanish: &'static str) -> &'static str {
    LANG.get().pick(english, spanish)
}

pub(super) fn in_language(lang: Lang, derived: fn() -> Command) -> Command {
    LANG.set(lang);
    lay_out(derived()).mut_subcommands(|command| {
        let usage = usage(&command);
        lay_out(command).override_usage(usage)
    })
}

fn lay_out(command: Command) -> Command {
    let bold = *Styles::default().get_usage();
    let heading = say("Usage:", "Uso:");
    let template =
        format!("{{about}}\n\n{bold}{heading}{bold:#}\n  {{usage}}\n\n{{all-args}}{{after-help}}");
    command
        .help_template(template)
        .disable_help_flag(true)
        .args_override_self(true)
        .mut_args(under_heading)
        .mut_args(with_choices)
}

fn usage(command: &Command) -> String {
    let options = say("[OPTIONS]", "[OPCIONES]");
    let mut usage = format!("ddlang {} {options}", command.get_name());
    for operand in command.get_positionals() {
        let name = operand.get_value_names().unwrap_or_default().join(" ");
        if operand.is_required_set() {
            usage += &format!(" {name}");
        } else {
            usage += &format!(" [{name}]");
        }
        if operand
            .get_num_args()
            .is_some_and(|count| count.max_values() > 1)
        {
            usage += "...";
        }
    }
    usage
}

fn under_heading(argument: Arg) -> Arg {
    if argument.get_help_heading().is_some() {
        argument
    } else if argument.is_positional() {
        argument.help_heading(say("Arguments", "Argumentos"))
    } else {
        argument.help_heading(say("Options", "Opciones"))
    }
}

/// Lists an option's values after its help, in place of clap's `[possible values: …]`.
fn with_choices(argument: Arg) -> Arg {
    if !argument.get_action().takes_values() {
        return argument;
    }
    let argument = argument.hide_possible_values(true);
    let values = argument.get_possible_values();
    if values.is_empty() || argument.is_positional() {
        return argument;
    }
    let listed = values.iter().filter(|value| !value.is_hide_set());
    let names: Vec<&str> = listed.map(|value| value.get_name()).collect();
    let help = argument.get_help().cloned().unwrap_or_default();
    argument
        .value_name(say("NAME", "NOMBRE"))
        .help(format!("{help}: {}", names.join(", ")))
}
