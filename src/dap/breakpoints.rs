//! Breakpoints on lines and on data.

use serde::Deserialize;
use serde_json::{Value, json};

use super::launch::Debuggee;
use super::sources::Source;
use crate::debugger::{Breakpoint, Watchpoint};
use crate::text;
use crate::text::Span;

#[derive(Default)]
pub struct Breakpoints {
    /// Of every file, since the client sets one file's at a time.
    lines: Vec<Breakpoint>,
    /// Those that the client has asked about. A data id is a position here.
    offered: Vec<Watchpoint>,
}

#[derive(Deserialize)]
pub struct OnLines {
    source: Source,
    #[serde(default)]
    breakpoints: Vec<OnLine>,
}

#[derive(Deserialize)]
struct OnLine {
    line: u32,
    condition: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DataQuestion {
    variables_reference: Option<usize>,
    frame_id: Option<usize>,
    name: String,
}

#[derive(Deserialize)]
pub struct OnData {
    breakpoints: Vec<OnDatum>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct OnDatum {
    data_id: String,
}

impl Debuggee {
    pub fn set_breakpoints(&mut self, request: OnLines) -> Value {
        let Some(file) = self.files.find(&request.source) else {
            let message = text!(
                "this file is not part of the program",
                "este archivo no es parte del programa"
            );
            let refused = json!({ "verified": false, "message": message.get(self.lang) });
            return json!({ "breakpoints": vec![refused; request.breakpoints.len()] });
        };
        let lines = &mut self.breakpoints.lines;
        lines.retain(|breakpoint| breakpoint.file != file);
        let others = lines.len();
        lines.extend(
            request
                .breakpoints
                .into_iter()
                .map(|OnLine { line, condition }| Breakpoint {
                    file,
                    line: self.files.numbering.own_line(line),
                    condition: condition.filter(|condition| !condition.trim().is_empty()),
                }),
        );
        let places = self.session.set_breakpoints(lines);
        json!({ "breakpoints": places[others..].iter().map(|&place| self.placed(place)).collect::<Vec<_>>() })
    }

    fn placed(&mut self, place: Option<Span>) -> Value {
        let Some(span) = place else {
            let message = text!(
                "the run has no step here or below",
                "la ejecución no tiene pasos acá ni más abajo"
            );
            return json!({ "verified": false, "message": message.get(self.lang) });
        };
        let at = self.files.place(span);
        json!({ "verified": true, "source": at["source"], "line": at["line"], "column": at["column"] })
    }

    pub fn data_breakpoint_info(&mut self, question: &DataQuestion) -> Value {
        let place = match question.variables_reference {
            Some(reference) => self.references.place_named(reference, &question.name),
            None => self
                .frame(question.frame_id)
                .ok()
                .and_then(|frame| self.session.locate(frame, &question.name).ok()),
        };
        let Some(place) = place else {
            let reason = text!("this is never written", "esto nunca se escribe");
            return json!({ "dataId": null, "description": reason.get(self.lang) });
        };
        let (watchpoint, id) = (
            Watchpoint::new(self.session.execution(), place),
            self.breakpoints.offered.len(),
        );
        let answer = json!({ "dataId": id.to_string(), "description": watchpoint.name, "accessTypes": ["write"] });
        self.breakpoints.offered.push(watchpoint);
        answer
    }

    pub fn set_data_breakpoints(&mut self, request: OnData) -> Value {
        let offered = |datum: &OnDatum| {
            self.breakpoints
                .offered
                .get(datum.data_id.parse::<usize>().ok()?)
                .cloned()
        };
        let watchpoints: Vec<Option<Watchpoint>> =
            request.breakpoints.iter().map(offered).collect();
        let answers: Vec<Value> = watchpoints
            .iter()
            .map(|known| json!({ "verified": known.is_some() }))
            .collect();
        self.session
            .set_watchpoints(watchpoints.into_iter().flatten().collect());
        json!({ "breakpoints": answers })
    }
}
