//! `ddlang fmt` and `ddlang fix`: the commands that change files.

use super::arguments::{Format, Invocation};
use super::console::{Console, Stream};
use super::inputs::{self, Context, Input};
use super::reporter::{Reporter, counted};
use super::{Outcome, Status};
use crate::analysis::{Refusal, fix_all};
use crate::platform;
use crate::text;
use crate::text::{FileId, SourceFile, Text};

pub fn fmt(invocation: &Invocation, console: &mut Console) -> Outcome {
    let mut files = inputs::list(invocation)?;
    files.retain(|file| !file.in_folder || file.is_ddlang());
    let context = Context::load(&invocation.shared)?;
    let mut rewriter = Rewriter::new(invocation);
    let status = inputs::each_program(&files, console, |input, console| {
        let (name, analysis) = (&input.source.name, context.analyze(input.source.clone()));
        match analysis.format() {
            Ok(text) => {
                let done = text!("{name}: formatted", "{name}: formateado");
                rewriter.replace(
                    &input,
                    &text,
                    [
                        done,
                        text!("{name}: not formatted", "{name}: sin formatear"),
                    ],
                    console,
                )
            }
            Err(Refusal::Unsupported(why)) => Err(why),
            Err(refusal) => {
                let errors = if let Refusal::Errors(errors) = refusal {
                    errors
                } else {
                    Vec::new()
                };
                let stream = rewriter.stream(console);
                rewriter
                    .reporter
                    .report(&errors, analysis.sources(), stream);
                let why = text!(
                    "{name}: left alone, because of its syntax errors",
                    "{name}: queda igual, porque tiene errores de sintaxis"
                );
                rewriter.tell(&why, console);
                Ok(Status::Faults)
            }
        }
    });
    rewriter.finish(console);
    Ok(status)
}

pub fn fix(invocation: &Invocation, console: &mut Console) -> Outcome {
    let (files, context) = (
        inputs::list(invocation)?,
        Context::load(&invocation.shared)?,
    );
    let mut rewriter = Rewriter::new(invocation);
    let status = inputs::each_program(&files, console, |input, console| {
        let (name, fixed) = (
            &input.source.name,
            fix_all(context.input(input.source.clone())),
        );
        let slips = counted(fixed.count, ["slip", "slips"], ["descuido", "descuidos"]);
        let done = text!(
            "{name}: fixed {slips}",
            "{name}: corrección de {slips}",
            slips
        );
        let pending = text!(
            "{name}: {slips} to fix",
            "{name}: {slips} por corregir",
            slips
        );
        let status = rewriter.replace(&input, &fixed.text, [done, pending], console)?;
        // Positions must be those of the file as it is now.
        let current = if rewriter.only_check {
            input.source.clone()
        } else {
            SourceFile::new(FileId::MAIN, name, fixed.text)
        };
        let (analysis, stream) = (context.analyze(current), rewriter.stream(console));
        rewriter
            .reporter
            .report(analysis.diagnostics(), analysis.sources(), stream);
        Ok(status.max(Status::faults_if(rewriter.reporter.errors > 0)))
    });
    rewriter.finish(console);
    Ok(status)
}

struct Rewriter {
    only_check: bool,
    /// Whether standard output is taken by a program's text.
    is_filter: bool,
    format: Format,
    reporter: Reporter,
}

impl Rewriter {
    fn new(invocation: &Invocation) -> Rewriter {
        let (only_check, format) = (invocation.flag("check"), invocation.shared.format);
        let reads_input = invocation
            .values::<std::path::PathBuf>("files")
            .iter()
            .any(|path| inputs::is_standard_input(path));
        Rewriter {
            only_check,
            is_filter: reads_input && !only_check,
            format,
            reporter: Reporter::new(format),
        }
    }

    fn stream<'c>(&self, console: &'c mut Console) -> &'c mut Stream {
        if self.is_filter {
            &mut console.err
        } else {
            &mut console.out
        }
    }

    /// Says what became of a file, without getting in the way of a script that reads diagnostics.
    fn tell(&self, news: &Text, console: &mut Console) {
        match self.format {
            Format::Human => self.stream(console).say(news),
            Format::Json if self.is_filter => {}
            _ => console.note(news),
        }
    }

    fn replace(
        &self,
        input: &Input,
        text: &str,
        [done, pending]: [Text; 2],
        console: &mut Console,
    ) -> Outcome {
        let changes = text != input.source.text;
        if self.only_check {
            if changes {
                self.tell(&pending, console);
            }
            return Ok(Status::faults_if(changes));
        }
        let bytes = input.encoding.encode(text).map_err(|character| {
            let (name, encoding) = (&input.source.name, input.encoding.name());
            text!(
                "`{name}` is left alone: its encoding, {encoding}, has no `{character}`",
                "`{name}` queda igual: su codificación, {encoding}, no tiene `{character}`"
            )
        })?;
        match &input.path {
            None => console.out.write(bytes),
            Some(path) if changes => {
                platform::save_file(path, &bytes).map_err(|error| error.message())?;
                self.tell(&done, console);
            }
            Some(_) => {}
        }
        Ok(Status::Success)
    }

    fn finish(self, console: &mut Console) {
        let stream = self.stream(console);
        self.reporter.finish(stream);
    }
}
