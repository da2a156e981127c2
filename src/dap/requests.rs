//! The requests that need a launched program.

use serde::Deserialize;
use serde_json::{Value, json};

use super::launch::Debuggee;
use super::wire::{Failure, Outbox, parse};
use crate::debugger::{Direction, Status, Stride};
use crate::text;

/// For a client that asks for a whole stack, which may be a million frames deep.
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
            "source" => {
                let text = self
                    .files
                    .referred_text(parse::<SourceText>(arguments)?.source_reference);
                return Ok(
                    json!({ "content": text.ok_or_else(|| Failure::protocol("there is no such source"))? }),
                );
            }
            "pause" => self.session.interrupt(),
            // The protocol's own word, which a client takes as a reason to ask again later.
            _ if self.is_moving() => return Err(Failure::protocol("notStopped")),
            "configurationDone" => self.set_off(outbox),
            "continue" => self.step(Stride::Continue, Direction::Forward, outbox),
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
        Ok(json!({}))
    }

    /// A frame's id is its depth, from 1. With none, the innermost is meant.
    pub fn frame(&self, id: Option<usize>) -> Result<usize, Failure> {
        let depth = self.session.visible_depth();
        let frame = id
            .unwrap_or(depth)
            .checked_sub(1)
            .filter(|&frame| frame < depth);
        frame.ok_or_else(|| Failure::protocol("there is no such frame"))
    }

    fn stack_trace(&mut self, window: &StackTrace) -> Value {
        let (execution, depth) = (self.session.execution(), self.session.visible_depth());
        let count = window
            .levels
            .filter(|&levels| levels > 0)
            .unwrap_or(MOST_FRAMES)
            .min(MOST_FRAMES);
        let frames = (0..depth)
            .rev()
            .skip(window.start_frame.unwrap_or(0))
            .take(count)
            .map(|frame| {
                let at = if frame + 1 == execution.depth() {
                    execution.location()
                } else {
                    execution.frame(frame).at
                };
                let mut described = self.files.place(at);
                described["id"] = (frame + 1).into();
                described["name"] = execution.frame(frame).name.as_str().into();
                described
            });
        json!({ "stackFrames": frames.collect::<Vec<_>>(), "totalFrames": depth })
    }

    fn exception_info(&self) -> Result<Value, Failure> {
        let Status::Failed(error) = self.session.execution().status() else {
            return Err(text!("the run has not failed", "la ejecución no falló").into());
        };
        let description = error.message.get(self.lang);
        Ok(
            json!({ "exceptionId": error.code.name(), "description": description, "breakMode": "always" }),
        )
    }
}
