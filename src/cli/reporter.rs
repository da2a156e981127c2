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

/// People read the first few; `short` and `json` always give all.
const MOST_SHOWN: usize = 100;

pub struct Reporter {
    format: Format,
    /// JSON is one document, so it is kept until the end.
    kept: Vec<Value>,
    /// Each message with its file's name and bytes, and whether that was a `--with` file. Those are checked again with
    /// each program, and may be one of the programs too.
    said: FxHashMap<(String, Range<usize>, Text), bool>,
    pub errors: usize,
    pub warnings: usize,
}

impl Reporter {
    pub fn new(format: Format) -> Reporter {
        Reporter {
            format,
            kept: Vec::new(),
            said: FxHashMap::default(),
            errors: 0,
            warnings: 0,
        }
    }

    pub fn report<'d>(
        &mut self,
        found: impl IntoIterator<Item = &'d Diagnostic>,
        sources: &Sources,
        stream: &mut Stream,
    ) {
        let lang = stream.style.lang;
        let mut hidden = 0;
        let is_new = |diagnostic: &&Diagnostic| {
            let (span, is_shared) = (diagnostic.span, diagnostic.span.file.is_with());
            let name = sources
                .get(span.file)
                .map(|file| file.name.to_string())
                .unwrap_or_default();
            let earlier = self
                .said
                .insert((name, span.range(), diagnostic.message.clone()), is_shared);
            earlier.is_none_or(|was_shared| !was_shared && !is_shared)
        };
        for (nth, diagnostic) in found.into_iter().filter(is_new).enumerate() {
            *if diagnostic.is_error() {
                &mut self.errors
            } else {
                &mut self.warnings
            } += 1;
            match self.format {
                Format::Json => self.kept.push(render::json(diagnostic, sources, lang)),
                Format::Short => stream.line(render::short(diagnostic, sources, lang)),
                _ if nth < MOST_SHOWN => {
                    stream.line(render::human(diagnostic, sources, stream.style) + "\n")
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

    /// A whole report, of errors that stand in a command's way; nothing at all if there are none.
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

    /// What has been reported, if the format is JSON.
    pub fn into_json(self) -> Option<Value> {
        (self.format == Format::Json).then(|| self.kept.into())
    }

    pub fn finish(self, stream: &mut Stream) {
        if let Some(document) = self.into_json() {
            stream.json(&document);
        }
    }
}

/// `1 error`, `2 errors`: the nouns are English and then Spanish, each for one and for several.
pub fn counted(count: usize, english: [&str; 2], spanish: [&str; 2]) -> Text {
    Text::build(|lang| {
        format!(
            "{count} {}",
            lang.pick(english, spanish)[usize::from(count != 1)]
        )
    })
}

pub fn errors(count: usize) -> Text {
    counted(count, ["error", "errors"], ["error", "errores"])
}

pub fn files(count: usize) -> Text {
    counted(count, ["file", "files"], ["archivo", "archivos"])
}
