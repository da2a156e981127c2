//! Diagnostics for scripts. `docs/commands.md` lists the fields.

use serde_json::{Map, Value, json};

use crate::diagnostic::{Diagnostic, Fix};
use crate::text::{Lang, Sources, Span};

pub fn json(diagnostic: &Diagnostic, sources: &Sources, lang: Lang) -> Value {
    let related = diagnostic.related.iter().map(|label| {
        let message = label.message.get(lang).into();
        json_placed(label.span, sources, [("message", message)])
    });
    let help = diagnostic.help.iter().map(|help| help.get(lang));
    let fixes = diagnostic
        .fixes
        .iter()
        .map(|fix| json_fix(fix, sources, lang));
    let fields = [
        ("severity", diagnostic.severity.name().into()),
        ("code", diagnostic.code.name().into()),
        ("message", diagnostic.message.get(lang).into()),
        ("related", related.collect()),
        ("help", help.collect()),
        ("fixes", fixes.collect()),
    ];
    json_placed(diagnostic.span, sources, fields)
}

/// The fields that locate `span`: its file, its start and the position just after it.
fn place(span: Span, sources: &Sources) -> Map<String, Value> {
    let Some(file) = sources.get(span.file) else {
        return Map::new();
    };
    let start = file.position(span.start);
    let end = file.position(span.end);
    let numbers = [
        ("line", start.line),
        ("column", start.column),
        ("end_line", end.line),
        ("end_column", end.column),
    ];
    let mut place = Map::from_iter([("file".to_owned(), file.name.as_str().into())]);
    place.extend(numbers.map(|(key, number)| (key.to_owned(), (number + 1).into())));
    place
}

fn json_fix(fix: &Fix, sources: &Sources, lang: Lang) -> Value {
    let edits = fix
        .edits
        .iter()
        .map(|edit| json_placed(edit.span, sources, [("text", edit.text.as_str().into())]));
    let edits: Value = edits.collect();
    json!({ "title": fix.title.get(lang), "safe": fix.safe, "edits": edits })
}

/// An object with the place of `span`, then `fields`.
pub fn json_placed<const N: usize>(
    span: Span,
    sources: &Sources,
    fields: [(&str, Value); N],
) -> Value {
    let mut object = place(span, sources);
    object.extend(fields.map(|(key, value)| (key.to_owned(), value)));
    object.into()
}
