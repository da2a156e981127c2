//! The requests that need a launched program.

use serde::Deserialize;
use serde_json::{Value, json};

use super::debuggee::Debuggee;
use super::wire::{Failure, Outbox, parse};
use crate::debugger::{Direction, Status, Stride};
use crate::text;

/// A client may ask for the whole stack, which may be a million frames deep.
const MOST_FRAMES: usize = 1_000;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct StackTrace {
    start_frame: Option<usize>,
    levels: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct SourceText {
    source_reference: usize,
}

impl Debuggee {
    pub fn answer(
        &mut self,
        command: &str,
        arguments: &Value,
        outbox: &mut Outbox,
    ) -> Result<Value, Failure> {
        match command {
            "setBreakpoints" => return Ok(self.set_breakpoints(parse(arguments)?)),
            "setDataBreakpoints" => return Ok(self.set_data_breakpoints(parse(arguments)?)),
            "source" => return self.source_text(&parse(arguments)?),
            "pause" => self.session.interrupt(),
            // `notStopped` is the protocol's own word, which a client takes as a cue to ask later.
            _ if self.is_moving() => return Err(Failure::protocol("notStopped")),
            "configurationDone" => self.start(outbox),
            "continue" => {
                self.step(Stride::Continue, Direction::Forward, outbox);
                return Ok(json!({ "allThreadsContinued": true }));
            }
            "next" => self.step(Stride::Over, Direction::Forward, outbox),
            "stepIn" => self.step(Stride::Into, Direction::Forward, outbox),
            "stepOut" => self.step(Stride::Out, Direction::Forward, outbox),
            "stepBack" => self.step(Stride::Into, Direction::Backward, outbox),
            "reverseContinue" => self.step(Stride::Continue, Direction::Backward, outbox),
            "stackTrace" => return Ok(self.stack_trace(&parse(arguments)?)),
            "scopes" => return self.scopes(&parse(arguments)?),
            "variables" => return self.variables(&parse(arguments)?),
            "evaluate" => return self.evaluate(&parse(arguments)?),
            "dataBreakpointInfo" => return Ok(self.data_breakpoint_info(&parse(arguments)?)),
            "exceptionInfo" => return self.exception_info(),
            _ => return Err(Failure::protocol(format!("`{command}` is not supported"))),
        }
        Ok(Value::Null)
    }

    /// A frame's id is its depth, from 1. With none, the innermost is meant.
    pub fn frame(&self, id: Option<usize>) -> Result<usize, Failure> {
        let depth = self.session.visible_depth();
        match id.unwrap_or(depth) {
            id if (1..=depth).contains(&id) => Ok(id - 1),
            _ => Err(Failure::protocol("there is no such frame")),
        }
    }

    fn source_text(&self, request: &SourceText) -> Result<Value, Failure> {
        match self.files.referred_text(request.source_reference) {
            Some(text) => Ok(json!({ "content": text })),
            None => Err(Failure::protocol("there is no such source")),
        }
    }

    fn stack_trace(&mut self, request: &StackTrace) -> Value {
        let execution = self.session.execution();
        let depth = self.session.visible_depth();
        let count = match request.levels {
            None | Some(0) => MOST_FRAMES,
            Some(levels) => levels.min(MOST_FRAMES),
        };
        let skipped = request.start_frame.unwrap_or(0);
        let mut frames = Vec::new();
        for index in (0..depth).rev().skip(skipped).take(count) {
            let frame = execution.frame(index);
            let is_innermost = index + 1 == execution.depth();
            let span = if is_innermost {
                execution.location()
            } else {
                frame.at
            };
            let mut described = self.files.place(span);
            described["id"] = (index + 1).into();
            described["name"] = frame.name.as_str().into();
            frames.push(described);
        }
        json!({ "stackFrames": frames, "totalFrames": depth })
    }

    fn exception_info(&self) -> Result<Value, Failure> {
        let Status::Failed(error) = self.session.execution().status() else {
            return Err(text!("the run has not failed", "la ejecución no falló").into());
        };
        Ok(json!({
            "exceptionId": error.code.name(),
            "description": error.message.get(self.lang),
            "breakMode": "always",
        }))
    }
}
