//! Every command and option, declared once with its help. Parsing, `--help`, the manual page and the shell
//! completions all come from here.

use std::path::PathBuf;

use clap::builder::{PossibleValue, Styles};
use clap::{Arg, ArgAction, Command, ValueHint, value_parser};
use clap_complete::Shell;

use super::values;
use crate::judge::Metric;
use crate::judge::cost::Shape;
use crate::text::Lang;

pub(super) const COLORS: [&str; 3] = ["auto", "always", "never"];

/// Every command takes these, though its help may list others.
const SHARED_FORMATS: [&str; 3] = ["human", "short", "json"];

/// English, then Spanish.
type Words = [&'static str; 2];

/// A command's name, and what declares the command under that name.
type Declaration = (&'static str, fn(&Grammar, &'static str) -> Command);

const COMMANDS: [Declaration; 17] = [
    ("debug", Grammar::debug),
    ("check", Grammar::check),
    ("run", Grammar::run),
    ("test", Grammar::test),
    ("type", Grammar::type_at),
    ("derive", Grammar::derive),
    ("trace", Grammar::trace),
    ("cost", Grammar::cost),
    ("fmt", Grammar::fmt),
    ("fix", Grammar::fix),
    ("explain", Grammar::explain),
    ("obligations", Grammar::obligations),
    ("lsp", Grammar::lsp),
    ("dap", Grammar::dap),
    ("completions", Grammar::completions),
    ("man", Grammar::man),
    ("help", Grammar::help),
];

pub fn command(lang: Lang) -> Command {
    let grammar = Grammar { lang };
    let about = [
        "Edit, check, run and debug ΔΔLang programs. With no command, opens the IDE",
        "Editá, verificá, corré y depurá programas en ΔΔLang. Sin comando, abre el IDE",
    ];
    let version = Arg::new("version")
        .short('V')
        .long("version")
        .action(ArgAction::Version);
    let files = grammar
        .files(["Files to edit", "Archivos para editar"])
        .required(false);
    let usage = lang.pick(
        "ddlang [OPTIONS] [FILE]...\n  ddlang COMMAND [OPTIONS] ...",
        "ddlang [OPCIONES] [ARCHIVO]...\n  ddlang COMANDO [OPCIONES] ...",
    );
    grammar
        .command("ddlang", about, [files], &SHARED_FORMATS)
        .bin_name("ddlang")
        .override_usage(usage)
        .version(env!("CARGO_PKG_VERSION"))
        .disable_version_flag(true)
        .arg(grammar.shared(version, ["Show the version", "Muestra la versión"]))
        .disable_help_subcommand(true)
        .subcommand_help_heading(lang.pick("Commands", "Comandos"))
        .subcommands(COMMANDS.iter().map(|(name, declare)| declare(&grammar, name)))
        .after_help(lang.pick(
            "Exit status: 0 success, 1 errors in the program or failed tests, 2 wrong usage or unreadable file, \
             3 run-time error.",
            "Código de salida: 0 éxito, 1 errores en el programa o tests fallidos, 2 uso incorrecto o archivo \
             ilegible, 3 error de ejecución.",
        ))
}

struct Grammar {
    lang: Lang,
}

/// The commands.
impl Grammar {
    fn debug(&self, name: &'static str) -> Command {
        let about = [
            "Open the IDE paused before the first statement",
            "Abre el IDE en pausa antes de la primera sentencia",
        ];
        self.command(name, about, [self.file(), self.entry()], &[])
    }

    fn check(&self, name: &'static str) -> Command {
        let about = [
            "Report errors and warnings",
            "Informa errores y advertencias",
        ];
        self.command(name, about, [self.programs()], &SHARED_FORMATS)
    }

    fn run(&self, name: &'static str) -> Command {
        let arguments = [
            self.file(),
            self.entry(),
            self.flag(
                "state",
                [
                    "Print the main body's variables at the end",
                    "Muestra al final las variables del cuerpo principal",
                ],
            ),
            self.flag("stats", ["Count the operations", "Cuenta las operaciones"]),
            self.flag(
                "lines",
                [
                    "Count how often each line runs",
                    "Cuenta cuántas veces corre cada línea",
                ],
            ),
            self.max_steps(),
            self.max_memory(),
        ];
        self.command(
            name,
            [
                "Run a program, or a call",
                "Corre un programa, o una llamada",
            ],
            arguments,
            &SHARED_FORMATS,
        )
    }

    fn test(&self, name: &'static str) -> Command {
        let about = [
            "Run every `proc test_…()`; with `--with TESTS FOLDER`, grade a class",
            "Corre cada `proc test_…()`; con `--with TESTS CARPETA`, corrige un curso",
        ];
        let time = self.option(
            "max-time",
            ["SECONDS", "SEGUNDOS"],
            [
                "Stop a test after this long",
                "Corta un test pasado este tiempo",
            ],
        );
        let time = self.parsed(
            time,
            values::seconds,
            ["a number of seconds", "una cantidad de segundos"],
        );
        let jobs = self.number(
            "jobs",
            [
                "Test this many files at once",
                "Prueba esta cantidad de archivos a la vez",
            ],
        );
        let arguments = [
            self.programs(),
            self.max_steps(),
            self.max_memory(),
            time,
            jobs.short('j'),
        ];
        self.command(name, about, arguments, &["human", "short", "json", "junit"])
    }

    fn type_at(&self, name: &'static str) -> Command {
        let about = [
            "Show the type of what is under a cursor",
            "Muestra el tipo de lo que está bajo un cursor",
        ];
        self.command(name, about, [self.cursor()], &SHARED_FORMATS)
    }

    fn derive(&self, name: &'static str) -> Command {
        let about = [
            "Show the typing derivation of what is under a cursor",
            "Muestra la derivación de tipos de lo que está bajo un cursor",
        ];
        self.command(name, about, [self.cursor()], &["text", "latex", "json"])
    }

    fn trace(&self, name: &'static str) -> Command {
        let about = [
            "Print the table of states, a row for each step",
            "Muestra la tabla de estados, una fila por paso",
        ];
        let arguments = [
            self.file(),
            self.entry(),
            self.max_steps(),
            self.max_memory(),
        ];
        self.command(name, about, arguments, &["text", "markdown", "json"])
    }

    fn cost(&self, name: &'static str) -> Command {
        let about = [
            "Count a routine's operations over growing inputs, and plot them",
            "Cuenta las operaciones de una rutina con entradas crecientes, y las grafica",
        ];
        let routine = self.operand(
            "routine",
            ["ROUTINE", "RUTINA"],
            ["The routine to measure", "La rutina a medir"],
        );
        let count = self.choice(
            "count",
            &Metric::ALL.map(Metric::name),
            ["What to count", "Qué contar"],
        );
        let input = self.choice(
            "input",
            &Shape::ALL.map(Shape::name),
            ["Only this kind of input", "Sólo esta clase de entrada"],
        );
        let call = [
            "Measure this call instead, where `$n` is the size and `$a` an array of that size",
            "Mide esta llamada, donde `$n` es el tamaño y `$a` un arreglo de ese tamaño",
        ];
        let seed = self.option(
            "seed",
            ["N", "N"],
            [
                "The seed of the random inputs",
                "La semilla de las entradas al azar",
            ],
        );
        let arguments = [
            self.file(),
            routine,
            count,
            input.action(ArgAction::Append),
            self.entry().help(self.say(call)),
            self.number("max-size", ["The largest input", "La entrada más grande"]),
            self.parsed(seed, values::count, ["a whole number", "un número entero"]),
            self.max_steps(),
            self.max_memory(),
        ];
        self.command(name, about, arguments, &["human", "short", "csv", "json"])
    }

    fn fmt(&self, name: &'static str) -> Command {
        let about = [
            "Lay programs out in the standard way",
            "Da a los programas el formato estándar",
        ];
        self.command(
            name,
            about,
            [self.rewritten(), self.check_only()],
            &SHARED_FORMATS,
        )
    }

    fn fix(&self, name: &'static str) -> Command {
        let about = [
            "Apply the fixes that are certainly right",
            "Aplica las correcciones que son seguras",
        ];
        self.command(
            name,
            about,
            [self.rewritten(), self.check_only()],
            &SHARED_FORMATS,
        )
    }

    fn explain(&self, name: &'static str) -> Command {
        let about = [
            "Explain a diagnostic, with an example",
            "Explica un diagnóstico, con un ejemplo",
        ];
        let help = [
            "A code such as `type-mismatch`; without one, all are listed",
            "Un código como `type-mismatch`; si falta, se listan todos",
        ];
        let code = self
            .operand("code", ["CODE", "CÓDIGO"], help)
            .required(false);
        self.command(name, about, [code], &SHARED_FORMATS)
    }

    fn obligations(&self, name: &'static str) -> Command {
        let about = [
            "Print a P program's proof obligations as SMT-LIB",
            "Muestra en SMT-LIB las obligaciones de prueba de un programa en P",
        ];
        self.command(name, about, [self.file()], &[])
    }

    fn lsp(&self, name: &'static str) -> Command {
        let about = [
            "Serve another editor (Language Server Protocol)",
            "Atiende a otro editor (Language Server Protocol)",
        ];
        self.command(name, about, [stdio()], &[])
    }

    fn dap(&self, name: &'static str) -> Command {
        let about = [
            "Serve another debugger (Debug Adapter Protocol)",
            "Atiende a otro depurador (Debug Adapter Protocol)",
        ];
        self.command(name, about, [stdio()], &[])
    }

    fn completions(&self, name: &'static str) -> Command {
        let about = [
            "Print a shell's completion script",
            "Muestra el script de autocompletado de un shell",
        ];
        let shells = "bash, elvish, fish, powershell, zsh";
        let shell = self
            .operand("shell", ["SHELL", "SHELL"], [shells, shells])
            .value_parser(value_parser!(Shell));
        self.command(name, about, [shell], &[])
    }

    fn man(&self, name: &'static str) -> Command {
        self.command(
            name,
            ["Print the manual page", "Muestra la página de manual"],
            [],
            &[],
        )
    }

    fn help(&self, name: &'static str) -> Command {
        let topic = self
            .operand(
                "command",
                ["COMMAND", "COMANDO"],
                ["A command", "Un comando"],
            )
            .required(false);
        self.command(
            name,
            ["Show a command's help", "Muestra la ayuda de un comando"],
            [topic],
            &[],
        )
    }
}

/// Editors pass this by habit; standard input and output is the only transport.
fn stdio() -> Arg {
    Arg::new("stdio")
        .long("stdio")
        .action(ArgAction::SetTrue)
        .hide(true)
}

/// The arguments that several commands take.
impl Grammar {
    fn file(&self) -> Arg {
        let file = self.operand("file", ["FILE", "ARCHIVO"], ["The program", "El programa"]);
        file.value_parser(value_parser!(PathBuf))
            .value_hint(ValueHint::FilePath)
    }

    fn files(&self, help: Words) -> Arg {
        self.operand("files", ["FILE", "ARCHIVO"], help)
            .num_args(1..)
            .value_parser(value_parser!(PathBuf))
    }

    fn programs(&self) -> Arg {
        self.files([
            "Programs, folders of programs, or `-` for standard input",
            "Programas, carpetas con programas, o `-` para la entrada estándar",
        ])
    }

    fn rewritten(&self) -> Arg {
        self.files([
            "Programs or folders, changed in place; `-` copies standard input to standard output",
            "Programas o carpetas, que se modifican; `-` copia la entrada estándar a la salida estándar",
        ])
    }

    fn check_only(&self) -> Arg {
        self.flag(
            "check",
            [
                "Change nothing; exit with 1 if a file would change",
                "No cambia nada; sale con 1 si algún archivo cambiaría",
            ],
        )
    }

    fn cursor(&self) -> Arg {
        let help = [
            "A place; lines and columns count from 1",
            "Un lugar; las líneas y columnas se cuentan desde 1",
        ];
        let cursor = self.operand("cursor", ["FILE:LINE:COL", "ARCHIVO:LÍNEA:COL"], help);
        self.parsed(
            cursor,
            values::cursor,
            [
                "a place such as `sort.dd:8:14`",
                "un lugar como `sort.dd:8:14`",
            ],
        )
    }

    fn entry(&self) -> Arg {
        let help = [
            "An expression or statements to run, such as 'sort([3, 1, 2])'",
            "Una expresión o sentencias para correr, como 'sort([3, 1, 2])'",
        ];
        self.option("entry", ["TEXT", "TEXTO"], help)
            .short('e')
            .allow_hyphen_values(true)
    }

    fn max_steps(&self) -> Arg {
        self.number(
            "max-steps",
            [
                "Stop a run after this many steps",
                "Corta la ejecución tras esta cantidad de pasos",
            ],
        )
    }

    fn max_memory(&self) -> Arg {
        let help = [
            "Stop a run that needs more memory, such as 64M",
            "Corta la ejecución si necesita más memoria, como 64M",
        ];
        let option = self.option("max-memory", ["SIZE", "TAMAÑO"], help);
        self.parsed(
            option,
            values::size,
            [
                "a size such as `64M` or `2G`",
                "un tamaño como `64M` o `2G`",
            ],
        )
    }

    fn shared_options(&self, formats: &[&'static str]) -> [Arg; 6] {
        let unlisted = SHARED_FORMATS.iter().filter(|name| !formats.contains(name));
        let accepted = (formats.iter().map(PossibleValue::new))
            .chain(unlisted.map(|name| PossibleValue::new(name).hide(true)));
        let format = self.choice(
            "format",
            formats,
            ["The form of the output", "La forma de la salida"],
        );
        let with = [
            "Put this file's declarations and main body first",
            "Pone primero las declaraciones y el cuerpo principal de este archivo",
        ];
        let with = self
            .option("with", ["FILE", "ARCHIVO"], with)
            .action(ArgAction::Append);
        [
            self.flag(
                "strict",
                [
                    "Follow the chapter's rules to the letter",
                    "Sigue las reglas del capítulo al pie de la letra",
                ],
            ),
            with.value_parser(value_parser!(PathBuf))
                .value_hint(ValueHint::FilePath),
            format
                .value_parser(accepted.collect::<Vec<_>>())
                .hide(formats.is_empty()),
            self.choice(
                "lang",
                &["en", "es"],
                ["The language of messages", "El idioma de los mensajes"],
            ),
            self.choice(
                "color",
                &COLORS,
                ["When to use colours", "Cuándo usar colores"],
            ),
            self.flag("help", ["Show this help", "Muestra esta ayuda"])
                .short('h')
                .action(ArgAction::Help),
        ]
        .map(|option| option.help_heading(self.shared_heading()))
    }
}

/// The building blocks. They keep clap's own English words out of the help.
impl Grammar {
    fn say(&self, [english, spanish]: Words) -> &'static str {
        self.lang.pick(english, spanish)
    }

    fn command<const N: usize>(
        &self,
        name: &'static str,
        about: Words,
        arguments: [Arg; N],
        formats: &[&'static str],
    ) -> Command {
        let operands = arguments
            .iter()
            .filter(|argument| argument.is_positional())
            .map(|operand| {
                let name = operand
                    .get_value_names()
                    .unwrap_or_default()
                    .iter()
                    .map(ToString::to_string)
                    .collect::<String>();
                let name = if operand.is_required_set() {
                    name
                } else {
                    format!("[{name}]")
                };
                format!(
                    " {name}{}",
                    if operand.get_num_args().is_some() {
                        "..."
                    } else {
                        ""
                    }
                )
            });
        let usage = format!(
            "ddlang {name} {}{}",
            self.say(["[OPTIONS]", "[OPCIONES]"]),
            operands.collect::<String>()
        );
        let (styles, heading) = (Styles::default(), self.say(["Usage:", "Uso:"]));
        let bold = styles.get_usage();
        Command::new(name)
            .about(self.say(about))
            .override_usage(usage)
            .help_template(format!(
                "{{about}}\n\n{bold}{heading}{bold:#}\n  {{usage}}\n\n{{all-args}}{{after-help}}"
            ))
            .disable_help_flag(true)
            .args_override_self(true)
            .args(arguments)
            .args(self.shared_options(formats))
    }

    fn shared_heading(&self) -> &'static str {
        self.say(["Shared options", "Opciones comunes"])
    }

    fn shared(&self, option: Arg, help: Words) -> Arg {
        option
            .help(self.say(help))
            .help_heading(self.shared_heading())
    }

    fn operand(&self, id: &'static str, name: Words, help: Words) -> Arg {
        let operand = Arg::new(id)
            .required(true)
            .value_name(self.say(name))
            .hide_possible_values(true);
        operand
            .help(self.say(help))
            .help_heading(self.say(["Arguments", "Argumentos"]))
    }

    fn named(&self, id: &'static str, help: Words) -> Arg {
        Arg::new(id)
            .long(id)
            .help(self.say(help))
            .help_heading(self.say(["Options", "Opciones"]))
    }

    fn flag(&self, id: &'static str, help: Words) -> Arg {
        self.named(id, help).action(ArgAction::SetTrue)
    }

    fn option(&self, id: &'static str, name: Words, help: Words) -> Arg {
        self.named(id, help).value_name(self.say(name))
    }

    fn choice(&self, id: &'static str, choices: &[&'static str], help: Words) -> Arg {
        let option = self
            .option(id, ["NAME", "NOMBRE"], help)
            .value_parser(choices.to_vec())
            .hide_possible_values(true);
        option.help(format!("{}: {}", self.say(help), choices.join(", ")))
    }

    fn number(&self, id: &'static str, help: Words) -> Arg {
        let option = self
            .option(id, ["N", "N"], help)
            .allow_negative_numbers(true);
        self.parsed(
            option,
            values::positive,
            ["a whole number above 0", "un número entero mayor que 0"],
        )
    }

    fn parsed<T: Clone + Send + Sync + 'static>(
        &self,
        argument: Arg,
        parse: fn(&str) -> Option<T>,
        expected: Words,
    ) -> Arg {
        let expected = self.say(expected);
        argument.value_parser(move |text: &str| parse(text).ok_or(expected))
    }
}
