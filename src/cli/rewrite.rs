//! `ddlang fmt` and `ddlang fix`: the commands that change files.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use super::arguments::{Format, Shared, say};
use super::console::{Console, Stream};
use super::inputs::{self, Context, Input};
use super::reporter::{Reporter, counted};
use super::{Command, CommandResult, Status};
use crate::analysis::{Analysis, Refusal, fix_all, fix_all_unsafe};
use crate::diagnostic::Diagnostic;
use crate::platform;
use crate::text;
use crate::text::{FileId, SourceFile, Sources, Text};

#[derive(Args)]
struct Rewritten {
    #[arg(required = true, value_name = say("FILE", "ARCHIVO"), help = say(
        "Programs or folders, changed in place; `-` copies standard input to standard output",
        "Programas o carpetas, que se modifican; \
         `-` copia la entrada estándar a la salida estándar",
    ))]
    files: Vec<PathBuf>,

    #[arg(long, help = say(
        "Change nothing; exit with 1 if a file would change",
        "No cambia nada; sale con 1 si algún archivo cambiaría",
    ))]
    check: bool,
}

#[derive(Args)]
pub struct Fmt {
    #[command(flatten)]
    rewritten: Rewritten,
}

impl Command for Fmt {
    fn paths(&self) -> &[PathBuf] {
        &self.rewritten.files
    }

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let files = inputs::list_ddlang(self.paths(), shared)?;
        let mut rewriter = Rewriter::new(&self.rewritten, shared)?;
        let status = inputs::each_program(&files, console, |input, console| {
            rewriter.format(&input, console)
        });
        rewriter.finish(console);
        Ok(status)
    }
}

#[derive(Args)]
pub struct Fix {
    #[command(flatten)]
    rewritten: Rewritten,

    #[arg(long = "unsafe", help = say(
        "Also apply the likeliest fix of each error, which may not be what you meant",
        "Aplica también la corrección más probable de cada error, que puede no ser la que querías",
    ))]
    guesses: bool,
}

impl Command for Fix {
    fn paths(&self) -> &[PathBuf] {
        &self.rewritten.files
    }

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let files = inputs::list(self.paths(), shared)?;
        let mut rewriter = Rewriter::new(&self.rewritten, shared)?;
        let status = inputs::each_program(&files, console, |input, console| {
            rewriter.fix(&input, self.guesses, console)
        });
        rewriter.finish(console);
        Ok(status)
    }
}

/// A file's new text, and what to say if that differs from the old.
struct Replacement<'t> {
    text: &'t str,
    done: Text,
    /// Said in place of `done` under `--check`.
    pending: Text,
}

struct Rewriter {
    context: Context,
    only_check: bool,
    /// Standard output is taken by a program's text.
    is_filter: bool,
    format: Format,
    reporter: Reporter,
}

impl Rewriter {
    fn new(rewritten: &Rewritten, shared: &Shared) -> Result<Rewriter, Text> {
        let reads_input = rewritten
            .files
            .iter()
            .any(|path| inputs::is_standard_input(path));
        Ok(Rewriter {
            context: Context::load(shared)?,
            only_check: rewritten.check,
            is_filter: reads_input && !rewritten.check,
            format: shared.format,
            reporter: Reporter::new(shared.format),
        })
    }

    fn format(&mut self, input: &Input, console: &mut Console) -> CommandResult {
        let name = &input.source.name;
        let analysis = self.context.analyze(input.source.clone());
        self.tell_if_no_code(&analysis, console);
        let errors = match analysis.format() {
            Ok(text) => {
                let replacement = Replacement {
                    text: &text,
                    done: text!("{name}: formatted", "{name}: formateado"),
                    pending: text!("{name}: not formatted", "{name}: sin formatear"),
                };
                return self.replace(input, &replacement, console);
            }
            Err(Refusal::Unsupported(reason)) => return Err(reason),
            Err(Refusal::Errors(errors)) => errors,
            Err(Refusal::NeedsCall) => Vec::new(),
        };
        self.report(&errors, analysis.sources(), console);
        let message = text!(
            "{name}: left alone, because of its syntax errors",
            "{name}: queda igual, porque tiene errores de sintaxis"
        );
        self.tell(&message, console);
        Ok(Status::Faults)
    }

    fn fix(&mut self, input: &Input, guesses: bool, console: &mut Console) -> CommandResult {
        let name = &input.source.name;
        let program = self.context.input(input.source.clone());
        let fixed = if guesses {
            fix_all_unsafe(program)
        } else {
            fix_all(program)
        };
        let slips = counted(fixed.count, ["slip", "slips"], ["descuido", "descuidos"]);
        let replacement = Replacement {
            text: &fixed.text,
            done: text!(
                "{name}: fixed {slips}",
                "{name}: corrección de {slips}",
                slips
            ),
            pending: text!(
                "{name}: {slips} to fix",
                "{name}: {slips} por corregir",
                slips
            ),
        };
        let status = self.replace(input, &replacement, console)?;
        let mended = SourceFile::new(FileId::MAIN, name, fixed.text);
        // Positions must be those of the file as it is now.
        let current = if self.only_check {
            &input.source
        } else {
            &mended
        };
        let analysis = self.context.analyze(Arc::clone(current));
        self.report(analysis.diagnostics(), analysis.sources(), console);
        self.tell_if_no_code(&analysis, console);
        if !guesses && self.format == Format::Human && analysis.errors().next().is_some() {
            self.offer_guesses(&mended, console);
        }
        Ok(status.max(Status::faults_if(self.reporter.errors > 0)))
    }

    fn offer_guesses(&self, mended: &Arc<SourceFile>, console: &mut Console) {
        let count = fix_all_unsafe(self.context.input(Arc::clone(mended))).count;
        if count > 0 {
            let name = &mended.name;
            let message = text!(
                "{name}: `--unsafe` would apply {count} more, by guessing",
                "{name}: `--unsafe` aplicaría {count} más, adivinando"
            );
            self.tell(&message, console);
        }
    }

    fn tell_if_no_code(&self, analysis: &Analysis, console: &mut Console) {
        let is_stderr_json = self.format == Format::Json && self.is_filter;
        if !is_stderr_json && let Some(message) = inputs::no_code(analysis) {
            console.note(&message);
        }
    }

    fn replace(&self, input: &Input, new: &Replacement, console: &mut Console) -> CommandResult {
        let changes = new.text != input.source.text;
        if self.only_check {
            if changes {
                self.tell(&new.pending, console);
            }
            return Ok(Status::faults_if(changes));
        }
        let bytes = input.encoding.encode(new.text).map_err(|character| {
            let name = &input.source.name;
            let encoding = input.encoding.name();
            text!(
                "`{name}` is left alone: its encoding, {encoding}, has no `{character}`",
                "`{name}` queda igual: su codificación, {encoding}, no tiene `{character}`"
            )
        })?;
        match &input.path {
            None => console.out.write(bytes),
            Some(path) if changes => {
                platform::save_file(path, &bytes).map_err(|error| error.message())?;
                self.tell(&new.done, console);
            }
            Some(_) => {}
        }
        Ok(Status::Success)
    }

    fn stream<'c>(&self, console: &'c mut Console) -> &'c mut Stream {
        if self.is_filter {
            &mut console.err
        } else {
            &mut console.out
        }
    }

    fn report(&mut self, diagnostics: &[Diagnostic], sources: &Sources, console: &mut Console) {
        let stream = self.stream(console);
        self.reporter.report(diagnostics, sources, stream);
    }

    /// Says what became of a file, out of the way of a script that reads diagnostics.
    fn tell(&self, message: &Text, console: &mut Console) {
        match self.format {
            Format::Human => self.stream(console).say(message),
            Format::Json if self.is_filter => {}
            _ => console.note(message),
        }
    }

    fn finish(self, console: &mut Console) {
        let stream = self.stream(console);
        self.reporter.finish(stream);
    }
}
