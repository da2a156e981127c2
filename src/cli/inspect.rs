//! `ddlang type`, `ddlang derive` and `ddlang obligations`: what the checker found.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::arguments::{Cursor, Format, Invocation};
use super::console::Console;
use super::inputs::{self, Context};
use super::reporter::Reporter;
use super::{Outcome, Status};
use crate::analysis::{Analysis, derivation_latex, derivation_text};
use crate::diagnostic::derivation::Derivation;
use crate::diagnostic::render;
use crate::text;
use crate::text::{Lang, Sources, Span, Text, printable};

pub fn type_at(invocation: &Invocation, console: &mut Console) -> Outcome {
    let (analysis, offset) = at_cursor(invocation)?;
    let hover = analysis
        .hover(offset)
        .ok_or_else(|| nothing_at(&analysis, offset))?;
    let (lang, out) = (console.lang, &mut console.out);
    match invocation.shared.format {
        Format::Json => {
            let details: Vec<&str> = hover
                .details
                .iter()
                .map(|detail| detail.get(lang))
                .collect();
            out.json(&json!({ "summary": hover.summary.get(lang), "details": details }));
        }
        Format::Short => out.say(&hover.summary),
        _ => [&hover.summary]
            .into_iter()
            .chain(&hover.details)
            .for_each(|paragraph| out.say(paragraph)),
    }
    Ok(Status::Success)
}

pub fn derive(invocation: &Invocation, console: &mut Console) -> Outcome {
    let (analysis, offset) = at_cursor(invocation)?;
    let derivation = analysis
        .derivation(offset)
        .ok_or_else(|| nothing_at(&analysis, offset))?;
    let (lang, out) = (console.lang, &mut console.out);
    match invocation.shared.format {
        Format::Json => out.json(&as_json(&derivation, analysis.sources(), lang)),
        Format::Latex => out.line(printable(derivation_latex(&derivation, lang).trim_end())),
        _ => out.line(derivation_text(&derivation, lang).trim_end()),
    }
    Ok(Status::faults_if(!derivation.holds()))
}

pub fn obligations(invocation: &Invocation, console: &mut Console) -> Outcome {
    let input = inputs::read(&invocation.required::<PathBuf>("file"))?;
    let analysis = Context::load(&invocation.shared)?.analyze(input.source);
    let script = analysis.obligations().ok_or(Text::fixed(
        "only programs in P (`.psrc`) have proof obligations",
        "sólo los programas en P (`.psrc`) tienen obligaciones de prueba",
    ))?;
    let errors = analysis
        .diagnostics()
        .iter()
        .filter(|found| found.is_error());
    let status = Reporter::report_errors(
        invocation.shared.format,
        errors,
        analysis.sources(),
        &mut console.err,
    );
    console.out.line(printable(script.trim_end()));
    Ok(status)
}

fn at_cursor(invocation: &Invocation) -> Result<(Analysis, u32), Text> {
    let Cursor { path, position } = invocation.required("cursor");
    let source = inputs::read(&path)?.source;
    let offset = source.offset(position).ok_or_else(|| {
        let (name, line) = (&source.name, u64::from(position.line) + 1);
        text!(
            "`{name}` has no line {line}",
            "`{name}` no tiene línea {line}"
        )
    })?;
    Ok((Context::load(&invocation.shared)?.analyze(source), offset))
}

fn nothing_at(analysis: &Analysis, offset: u32) -> Text {
    let place = render::place(
        Span::new(analysis.input().main.id, offset, offset),
        analysis.sources(),
    );
    text!(
        "there is nothing with a type at {place}",
        "no hay nada que tenga tipo en {place}"
    )
}

fn as_json(step: &Derivation, sources: &Sources, lang: Lang) -> Value {
    let fields = [
        ("rule", step.rule.get(lang).into()),
        ("judgement", step.judgement.as_str().into()),
        (
            "notes",
            step.notes.iter().map(|note| note.get(lang)).collect(),
        ),
        (
            "failure",
            step.failure.as_ref().map(|why| why.get(lang)).into(),
        ),
        (
            "premises",
            step.premises
                .iter()
                .map(|premise| as_json(premise, sources, lang))
                .collect(),
        ),
    ];
    render::json_placed(step.span, sources, fields)
}
