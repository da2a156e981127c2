//! `ddlang explain`

use clap::Args;
use serde_json::{Value, json};

use super::arguments::{Format, Shared, say};
use super::console::{BAD, BOLD, Console, GOOD, Stream};
use super::{Command, CommandResult, Status};
use crate::diagnostic::explain::{Explanation, explanation};
use crate::diagnostic::{Code, nearest_name};
use crate::text;
use crate::text::{Lang, Text};

#[derive(Args)]
pub struct Explain {
    #[arg(value_name = say("CODE", "CÓDIGO"), help = say(
        "A code such as `type-mismatch`; without one, all are listed",
        "Un código como `type-mismatch`; si falta, se listan todos",
    ))]
    code: Option<String>,
}

impl Command for Explain {
    fn perform(&self, shared: &Shared, console: &mut Console) -> CommandResult {
        let out = &mut console.out;
        let Some(code) = &self.code else {
            list_all(shared.format, out);
            return Ok(Status::Success);
        };
        let explanation = find(code)?;
        match shared.format {
            Format::Json => out.json(&as_json(explanation, console.lang)),
            Format::Short => out.line(title(explanation, out)),
            _ => write_page(explanation, out),
        }
        Ok(Status::Success)
    }
}

fn list_all(format: Format, out: &mut Stream) {
    let lang = out.style.lang;
    let all: Vec<&Explanation> = Code::ALL.iter().copied().filter_map(explanation).collect();
    if format == Format::Json {
        out.json(&all.iter().map(|each| as_json(each, lang)).collect());
        return;
    }
    let width = all
        .iter()
        .map(|each| each.code.name().len())
        .max()
        .unwrap_or(0);
    for each in all {
        let name = out.paint(BOLD, &format!("{:width$}", each.code.name()));
        out.line(format!("{name}  {}", each.summary.get(lang)));
    }
}

/// Takes the code alone, or as a diagnostic shows it: `error[type-mismatch]`.
fn find(written: &str) -> Result<&'static Explanation, Text> {
    let code = written.split(['[', ']']).nth(1).unwrap_or(written);
    let name = code.to_lowercase().replace('_', "-");
    if let Some(explanation) = Code::from_name(&name).and_then(explanation) {
        return Ok(explanation);
    }
    let names = Code::ALL.iter().map(|code| code.name());
    Err(match nearest_name(&name, names) {
        Some(meant) => text!(
            "there is no code `{written}`; did you mean `{meant}`?",
            "no existe el código `{written}`; ¿quisiste decir `{meant}`?"
        ),
        None => text!(
            "there is no code `{written}`; `ddlang explain` lists them all",
            "no existe el código `{written}`; `ddlang explain` los lista todos"
        ),
    })
}

fn title(explanation: &Explanation, out: &Stream) -> String {
    let code = out.paint(BOLD, explanation.code.name());
    format!("{code}: {}", explanation.summary.get(out.style.lang))
}

fn write_page(explanation: &Explanation, out: &mut Stream) {
    let lang = out.style.lang;
    out.line(title(explanation, out));
    out.line("");
    out.line(textwrap::fill(
        explanation.reason.get(lang),
        out.page_width(),
    ));
    let wrong = wrong_heading(explanation);
    let examples = [
        (BAD, wrong.get(lang), &explanation.wrong),
        (GOOD, lang.pick("Right:", "Bien:"), &explanation.right),
    ];
    for (style, heading, example) in examples {
        let heading = out.paint(style, heading);
        let example = textwrap::indent(example, "    ");
        out.write(format!("\n{heading}\n\n{example}"));
    }
}

/// Names the options that the wrong example needs in order to fail.
fn wrong_heading(explanation: &Explanation) -> Text {
    let mut options = Vec::new();
    if explanation.strict {
        options.push("--strict");
    }
    options.extend(explanation.run_options.iter().map(String::as_str));
    if options.is_empty() {
        return Text::fixed("Wrong:", "Mal:");
    }
    let options = options.join(" ");
    text!("Wrong, with `{options}`:", "Mal, con `{options}`:")
}

fn as_json(explanation: &Explanation, lang: Lang) -> Value {
    json!({
        "code": explanation.code.name(),
        "summary": explanation.summary.get(lang),
        "reason": explanation.reason.get(lang),
        "extension": explanation.extension,
        "strict": explanation.strict,
        "wrong": explanation.wrong,
        "right": explanation.right,
    })
}
