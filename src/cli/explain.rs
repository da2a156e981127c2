//! `ddlang explain`

use serde_json::{Value, json};

use super::arguments::{Format, Invocation};
use super::console::{BAD, BOLD, Console, GOOD, Stream};
use super::{Outcome, Status};
use crate::diagnostic::explain::{Explanation, explanation};
use crate::diagnostic::{Code, nearest_name};
use crate::text;
use crate::text::{Lang, Text};

pub fn explain(invocation: &Invocation, console: &mut Console) -> Outcome {
    let (lang, out) = (console.lang, &mut console.out);
    let chosen = invocation
        .value::<String>("code")
        .map(|written| find(&written))
        .transpose()?;
    let all = || Code::ALL.iter().filter_map(|&code| explanation(code));
    match (chosen, invocation.shared.format) {
        (Some(one), Format::Json) => out.json(&as_json(one, lang)),
        (None, Format::Json) => out.json(&all().map(|each| as_json(each, lang)).collect()),
        (Some(one), Format::Short) => out.line(title(one, out)),
        (Some(one), _) => page(one, out),
        (None, _) => {
            let width = all().map(|each| each.code.name().len()).max().unwrap_or(0);
            for each in all() {
                let name = out.paint(BOLD, &format!("{:width$}", each.code.name()));
                out.line(format!("{name}  {}", each.summary.get(lang)));
            }
        }
    }
    Ok(Status::Success)
}

/// Takes the code alone, or as a diagnostic shows it: `error[type-mismatch]`.
fn find(written: &str) -> Result<&'static Explanation, Text> {
    let name = written
        .split(['[', ']'])
        .nth(1)
        .unwrap_or(written)
        .to_lowercase()
        .replace('_', "-");
    Code::from_name(&name).and_then(explanation).ok_or_else(|| {
        match nearest_name(&name, Code::ALL.iter().map(|code| code.name())) {
            Some(meant) => text!(
                "there is no code `{written}`; did you mean `{meant}`?",
                "no existe el código `{written}`; ¿quisiste decir `{meant}`?"
            ),
            None => text!(
                "there is no code `{written}`; `ddlang explain` lists them all",
                "no existe el código `{written}`; `ddlang explain` los lista todos"
            ),
        }
    })
}

fn title(explanation: &Explanation, out: &Stream) -> String {
    format!(
        "{}: {}",
        out.paint(BOLD, explanation.code.name()),
        explanation.summary.get(out.style.lang)
    )
}

fn page(explanation: &Explanation, out: &mut Stream) {
    let lang = out.style.lang;
    out.line(title(explanation, out));
    out.line(format!(
        "\n{}",
        textwrap::fill(explanation.reason.get(lang), out.page_width())
    ));
    let strict = explanation.strict.then_some("--strict").into_iter();
    let options = strict
        .chain(explanation.run_options.iter().map(String::as_str))
        .collect::<Vec<_>>()
        .join(" ");
    let wrong = match options.as_str() {
        "" => Text::fixed("Wrong:", "Mal:"),
        _ => text!("Wrong, with `{options}`:", "Mal, con `{options}`:"),
    };
    for (style, heading, example) in [
        (BAD, wrong.get(lang), &explanation.wrong),
        (GOOD, lang.pick("Right:", "Bien:"), &explanation.right),
    ] {
        out.write(format!(
            "\n{}\n\n{}",
            out.paint(style, heading),
            textwrap::indent(example, "    ")
        ));
    }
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
