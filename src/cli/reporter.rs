//! Writes diagnostics in the format asked for.

use std::ops::Range;

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::Status;
use super::arguments::Format;
use super::console::Stream;
use crate::diagnostic::{Diagnostic, render};
use crate::text;
use crate::text::{Sources, Text};

/// People read only the first few diagnostics; `short` and `json` always give all.
const MOST_SHOWN: usize = 100;

#[derive(PartialEq, Eq, Hash)]
struct PlacedMessage {
    file: String,
    bytes: Range<usize>,
    message: Text,
}

pub struct Reporter {
    format: Format,
    /// JSON is one document, so its entries are kept until the end.
    json_entries: Vec<Value>,
    /// The messages so far, each with `true` if it came from a `--with` file.
    reported: FxHashMap<PlacedMessage, bool>,
    pub errors: usize,
    pub warnings: usize,
}

impl Reporter {
    pub fn new(format: Format) -> Reporter {
        Reporter {
            format,
            json_entries: Vec::new(),
            reported: FxHashMap::default(),
            errors: 0,
            warnings: 0,
        }
    }

    pub fn report<'d>(
        &mut self,
        diagnostics: impl IntoIterator<Item = &'d Diagnostic>,
        sources: &Sources,
        stream: &mut Stream,
    ) {
        let lang = stream.style.lang;
        let mut shown = 0;
        let mut hidden = 0;
        for diagnostic in diagnostics {
            if self.is_repeated(diagnostic, sources) {
                continue;
            }
            if diagnostic.is_error() {
                self.errors += 1;
            } else {
                self.warnings += 1;
            }
            match self.format {
                Format::Json => self
                    .json_entries
                    .push(render::json(diagnostic, sources, lang)),
                Format::Short => stream.line(render::short(diagnostic, sources, lang)),
                _ if shown < MOST_SHOWN => {
                    stream.line(render::human(diagnostic, sources, stream.style));
                    stream.line("");
                    shown += 1;
                }
                _ => hidden += 1,
            }
        }
        if hidden > 0 {
            stream.say(&text!(
                "… and {hidden} more; `--format short` lists them all\n",
                "… y {hidden} más; `--format short` los lista todos\n"
            ));
        }
        stream.flush();
    }

    /// Records a diagnostic, and tells whether it repeats one of a `--with` file. Such a file is
    /// checked again with each program, and may be one of the programs too.
    fn is_repeated(&mut self, diagnostic: &Diagnostic, sources: &Sources) -> bool {
        let span = diagnostic.span;
        let file = sources.get(span.file).map(|file| file.name.to_string());
        let placed = PlacedMessage {
            file: file.unwrap_or_default(),
            bytes: span.range(),
            message: diagnostic.message.clone(),
        };
        let is_shared = span.file.is_with();
        match self.reported.insert(placed, is_shared) {
            Some(was_shared) => was_shared || is_shared,
            None => false,
        }
    }

    /// The diagnostics reported, if the format is JSON.
    pub fn into_json(self) -> Option<Value> {
        match self.format {
            Format::Json => Some(self.json_entries.into()),
            _ => None,
        }
    }

    pub fn finish(self, stream: &mut Stream) {
        if let Some(document) = self.into_json() {
            stream.json(&document);
        }
    }
}

/// Writes a whole report of the errors that stand in a command's way, unless there are none.
pub fn report_errors<'d>(
    format: Format,
    errors: impl IntoIterator<Item = &'d Diagnostic>,
    sources: &Sources,
    stream: &mut Stream,
) -> Status {
    let mut reporter = Reporter::new(format);
    reporter.report(errors, sources, stream);
    if reporter.errors == 0 {
        return Status::Success;
    }
    reporter.finish(stream);
    Status::Faults
}

/// `1 error`, `2 errors`. Each language gives its noun in the singular and in the plural.
pub fn counted(count: usize, english: [&str; 2], spanish: [&str; 2]) -> Text {
    Text::build(|lang| {
        let [singular, plural] = lang.pick(english, spanish);
        let noun = if count == 1 { singular } else { plural };
        format!("{count} {noun}")
    })
}

pub fn errors(count: usize) -> Text {
    counted(count, ["error", "errors"], ["error", "errores"])
}
