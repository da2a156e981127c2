//! `ddlang type`, `ddlang derive` and `ddlang obligations`: what the checker found.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Value, json};

use super::arguments::values::{self, Cursor, Target};
use super::arguments::{Format, Program, Shared, say};
use super::console::{Console, Stream};
use super::inputs::{self, Context};
use super::reporter::report_errors;
use super::{Command, CommandResult, Status};
use crate::analysis::{Analysis, derivation_text, latex_document};
use crate::diagnostic::derivation::Derivation;
use crate::diagnostic::render;
use crate::text;
use crate::text::{Lang, Sources, Span, Text, printable};

#[derive(Args)]
pub struct Type {
    #[arg(value_name = say("FILE:LINE:COL", "ARCHIVO:LÍNEA:COL"))]
    #[arg(value_parser = values::cursor_parser(), help = say(
        "A place; lines and columns count from 1",
        "Un lugar; las líneas y columnas se cuentan desde 1",
    ))]
    cursor: Cursor,
}

impl Command for Type {
    fn paths(&self) -> &[PathBuf] {
        std::slice::from_ref(&self.cursor.path)
    }

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let (analysis, offset) = analyze_at(&self.cursor, shared)?;
        let Some(hover) = analysis.hover(offset) else {
            return Err(nothing_at(&analysis, offset));
        };
        let lang = console.lang;
        let out = &mut console.out;
        match shared.format {
            Format::Json => {
                let details: Value = hover.details.iter().map(|text| text.get(lang)).collect();
                out.json(&json!({ "summary": hover.summary.get(lang), "details": details }));
            }
            Format::Short => out.say(&hover.summary),
            _ => {
                out.say(&hover.summary);
                for detail in &hover.details {
                    out.say(detail);
                }
            }
        }
        Ok(Status::Success)
    }
}

#[derive(Args)]
pub struct Derive {
    #[arg(value_name = say("FILE[:LINE:COL]", "ARCHIVO[:LÍNEA:COL]"))]
    #[arg(value_parser = values::target_parser(), help = say(
        "A whole program, or a place; lines and columns count from 1",
        "Un programa entero, o un lugar; las líneas y columnas se cuentan desde 1",
    ))]
    target: Target,
}

impl Command for Derive {
    const FORMATS: &[Format] = &[Format::Text, Format::Latex, Format::Json];

    fn paths(&self) -> &[PathBuf] {
        let (Target::Cursor(Cursor { path, .. }) | Target::File(path)) = &self.target;
        std::slice::from_ref(path)
    }

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let derived = match &self.target {
            Target::Cursor(cursor) => Derived::at(cursor, shared)?,
            Target::File(path) => Derived::whole(path, shared)?,
        };
        derived.write(shared.format, &mut console.out);
        Ok(Status::faults_if(!derived.derivation.holds()))
    }
}

struct Derived {
    analysis: Analysis,
    derivation: Derivation,
    equations: Option<Derivation>,
}

impl Derived {
    fn at(cursor: &Cursor, shared: &Shared) -> Result<Derived, Text> {
        let (analysis, offset) = analyze_at(cursor, shared)?;
        let Some(derivation) = analysis.derivation(offset) else {
            return Err(nothing_at(&analysis, offset));
        };
        let equations = analysis.equations(offset);
        Ok(Derived {
            analysis,
            derivation,
            equations,
        })
    }

    fn whole(path: &Path, shared: &Shared) -> Result<Derived, Text> {
        let source = inputs::read(path)?.source;
        let analysis = Context::load(shared)?.analyze(source);
        let Some(derivation) = analysis.whole_derivation() else {
            let language = analysis.language().name();
            let name = &analysis.input().main.name;
            return Err(inputs::no_code(&analysis).unwrap_or(text!(
                "in {language}, say where to derive, as in `{name}:1:1`",
                "en {language}, indicá dónde derivar, como en `{name}:1:1`"
            )));
        };
        Ok(Derived {
            analysis,
            derivation,
            equations: None,
        })
    }

    fn write(&self, format: Format, out: &mut Stream) {
        let trees = std::iter::once(&self.derivation).chain(&self.equations);
        let sources = self.analysis.sources();
        let lang = out.style.lang;
        match format {
            Format::Json => {
                let mut document = as_json(&self.derivation, sources, lang);
                if let Some(equations) = &self.equations {
                    document["equations"] = as_json(equations, sources, lang);
                }
                out.json(&document);
            }
            Format::Latex => out.write(printable(&latex_document(trees, lang)).as_bytes()),
            _ => {
                let texts: Vec<String> = trees.map(|tree| derivation_text(tree, lang)).collect();
                out.write(texts.join("\n"));
            }
        }
    }
}

#[derive(Args)]
pub struct Obligations {
    #[command(flatten)]
    program: Program,
}

impl Command for Obligations {
    const FORMATS: &[Format] = &[];

    fn paths(&self) -> &[PathBuf] {
        std::slice::from_ref(&self.program.file)
    }

    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let input = inputs::read(&self.program.file)?;
        let analysis = Context::load(shared)?.analyze(input.source);
        let script = analysis.obligations().ok_or(Text::fixed(
            "only programs in P (`.psrc`) have proof obligations",
            "sólo los programas en P (`.psrc`) tienen obligaciones de prueba",
        ))?;
        let sources = analysis.sources();
        let status = report_errors(shared.format, analysis.errors(), sources, &mut console.err);
        console.out.line(printable(script.trim_end()));
        Ok(status)
    }
}

/// The analysis of the cursor's file, and the cursor as an offset.
fn analyze_at(cursor: &Cursor, shared: &Shared) -> Result<(Analysis, u32), Text> {
    let source = inputs::read(&cursor.path)?.source;
    let Some(offset) = source.offset(cursor.position) else {
        let name = &source.name;
        let line = u64::from(cursor.position.line) + 1;
        return Err(text!(
            "`{name}` has no line {line}",
            "`{name}` no tiene línea {line}"
        ));
    };
    Ok((Context::load(shared)?.analyze(source), offset))
}

fn nothing_at(analysis: &Analysis, offset: u32) -> Text {
    if let Some(message) = inputs::no_code(analysis) {
        return message;
    }
    let cursor = Span::new(analysis.input().main.id, offset, offset);
    let place = render::place(cursor, analysis.sources());
    text!(
        "there is nothing with a type at {place}",
        "no hay nada que tenga tipo en {place}"
    )
}

fn as_json(step: &Derivation, sources: &Sources, lang: Lang) -> Value {
    let notes = step.notes.iter().map(|note| note.get(lang));
    let failure = step.failure.as_ref().map(|reason| reason.get(lang));
    let premises = step
        .premises
        .iter()
        .map(|premise| as_json(premise, sources, lang));
    let fields = [
        ("rule", step.rule.get(lang).into()),
        ("judgement", step.judgement.as_str().into()),
        ("notes", notes.collect()),
        ("failure", failure.into()),
        ("premises", premises.collect()),
    ];
    render::json_placed(step.span, sources, fields)
}
