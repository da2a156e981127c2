//! Breakpoints on lines and on data.

use serde::Deserialize;
use serde_json::{Value, json};

use super::debuggee::Debuggee;
use super::sources::Source;
use crate::debugger::{Breakpoint, Place, Watchpoint};
use crate::text;
use crate::text::{Span, Text};

const OTHER_FILE: Text = Text::fixed(
    "this file is not part of the program",
    "este archivo no es parte del programa",
);

const NO_STEP: Text = Text::fixed(
    "the run has no step here or below",
    "la ejecución no tiene pasos acá ni más abajo",
);

#[derive(Default)]
pub struct Breakpoints {
    /// The breakpoints of every file, since the client sets one file's at a time.
    lines: Vec<Breakpoint>,
    /// The watchpoints that the client has asked about. A data id is a position here.
    offered: Vec<Watchpoint>,
}

#[derive(Deserialize)]
pub struct SetBreakpoints {
    source: Source,
    #[serde(default)]
    breakpoints: Vec<SourceBreakpoint>,
}

#[derive(Deserialize)]
struct SourceBreakpoint {
    line: u32,
    condition: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DataBreakpointInfo {
    variables_reference: Option<usize>,
    frame_id: Option<usize>,
    name: String,
}

#[derive(Deserialize)]
pub struct SetDataBreakpoints {
    breakpoints: Vec<DataBreakpoint>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct DataBreakpoint {
    data_id: String,
}

impl Debuggee {
    pub fn set_breakpoints(&mut self, request: SetBreakpoints) -> Value {
        let Some(file) = self.files.find(&request.source) else {
            let lines = request.breakpoints.iter().map(|wanted| wanted.line);
            let answers: Value = lines
                .map(|line| self.unverified(line, &OTHER_FILE))
                .collect();
            return json!({ "breakpoints": answers });
        };
        let lines = &mut self.breakpoints.lines;
        lines.retain(|breakpoint| breakpoint.file != file);
        let others = lines.len();
        for wanted in &request.breakpoints {
            lines.push(Breakpoint {
                file,
                line: self.files.numbering.line_index(wanted.line),
                condition: wanted
                    .condition
                    .clone()
                    .filter(|text| !text.trim().is_empty()),
            });
        }
        let places = self.session.set_breakpoints(lines);
        let mut answers = Vec::new();
        for (wanted, place) in request.breakpoints.iter().zip(&places[others..]) {
            answers.push(match place {
                Some(span) => self.verified(*span),
                None => self.unverified(wanted.line, &NO_STEP),
            });
        }
        json!({ "breakpoints": answers })
    }

    fn unverified(&self, line: u32, reason: &Text) -> Value {
        json!({ "verified": false, "line": line, "message": reason.get(self.lang) })
    }

    fn verified(&mut self, span: Span) -> Value {
        let place = self.files.place(span);
        json!({
            "verified": true,
            "source": place["source"],
            "line": place["line"],
            "column": place["column"],
        })
    }

    pub fn data_breakpoint_info(&mut self, request: &DataBreakpointInfo) -> Value {
        let Some(place) = self.watched_place(request) else {
            let reason = text!("this is never written", "esto nunca se escribe");
            return json!({ "dataId": null, "description": reason.get(self.lang) });
        };
        let watchpoint = Watchpoint::new(self.session.execution(), place);
        let answer = json!({
            "dataId": self.breakpoints.offered.len().to_string(),
            "description": watchpoint.name,
            "accessTypes": ["write"],
        });
        self.breakpoints.offered.push(watchpoint);
        answer
    }

    fn watched_place(&mut self, request: &DataBreakpointInfo) -> Option<Place> {
        if let Some(reference) = request.variables_reference {
            return self.references.place_named(reference, &request.name);
        }
        let frame = self.frame(request.frame_id).ok()?;
        self.session.locate(frame, &request.name).ok()
    }

    pub fn set_data_breakpoints(&mut self, request: SetDataBreakpoints) -> Value {
        let mut watchpoints = Vec::new();
        let mut answers = Vec::new();
        for wanted in request.breakpoints {
            let position = wanted.data_id.parse::<usize>().ok();
            let offered = position.and_then(|position| self.breakpoints.offered.get(position));
            answers.push(json!({ "verified": offered.is_some() }));
            watchpoints.extend(offered.cloned());
        }
        self.session.set_watchpoints(watchpoints);
        json!({ "breakpoints": answers })
    }
}
