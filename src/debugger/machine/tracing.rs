//! Turns what the machine reports of a step into a [`Trace`].

use super::places;
use crate::check::VarKind;
use crate::debugger::{Place, Trace, Write};
use crate::runtime::{Event, Machine};

/// The most characters of a value that takes the place of an expression, or is shown as a call's
/// result.
const LONGEST_PART: usize = 200;

pub fn record(machine: &Machine, event: Event, trace: &mut Trace) {
    let depth = machine.depth();
    let write = |place| Write { place, depth };
    match event {
        Event::Evaluated(span, value) if trace.values_at_depth == Some(depth) => {
            trace.values.push((span, machine.show(value, LONGEST_PART)));
        }
        Event::Read(value) => trace.reads.extend(places::of_value(machine, value)),
        Event::Write(value) => trace
            .writes
            .extend(places::of_value(machine, value).map(write)),
        // The last write of a dangling pointer's cell is then the `free`.
        Event::Allocated(cell) | Event::Freed(cell) => {
            trace.writes.push(write(Place::cell(cell.number().into())))
        }
        Event::Returning(result) => {
            if trace.wants_results
                && let Some(result) = result
                && let Some(frame) = machine.frame(depth - 1)
            {
                let text = machine.show(result, LONGEST_PART);
                trace.results.push((frame.serial, text));
            }
            record_library_writes(machine, trace);
        }
        Event::Evaluated(..) | Event::Called | Event::Choosing(_) => {}
    }
}

/// The library changes a container through its cells, but to its caller it is the variable that has
/// changed.
fn record_library_writes(machine: &Machine, trace: &mut Trace) {
    let program = machine.program();
    let frame = machine.depth() - 1;
    let (Some(caller), Some(callee)) =
        (machine.frame(frame.saturating_sub(1)), machine.frame(frame))
    else {
        return;
    };
    if caller.hidden || !callee.hidden {
        return;
    }
    for &id in &program[callee.routine].parameters {
        if matches!(program[id].kind, VarKind::Parameter(mode) if mode.writes())
            && let Some(place) = places::of_variable(machine, frame, id)
        {
            trace.writes.push(Write {
                place,
                depth: frame,
            });
        }
    }
}
