//! A row for each turn of a loop: the table that exercises ask for.

use super::{Row, heap_of, named_values};
use crate::debugger::{Execution, Loop};

/// The state each time that `chosen` is reached, as turn 0, and at the end of each of its turns.
pub(super) fn record(
    execution: &mut dyn Execution,
    chosen: Loop,
    stop: &dyn Fn() -> bool,
) -> Vec<Row> {
    let mut rows = Vec::new();
    // A loop may be under way in several calls at once, so each frame counts its own turns.
    let mut turns: Vec<u64> = Vec::new();
    let mut output = String::new();
    let mut has_turned = false;
    while execution.status().is_running() && !stop() {
        let at = execution.location();
        let ends_turn = execution.is_at_closer() && at == chosen.closer;
        if ends_turn || (at == chosen.test && !has_turned) {
            turns.resize(execution.depth(), 0);
            let turn = turns.last_mut().map(|turn| {
                *turn = if ends_turn { *turn + 1 } else { 0 };
                *turn
            });
            rows.push(row(execution, chosen, turn, std::mem::take(&mut output)));
        }
        has_turned = ends_turn;
        execution.step();
        output.push_str(&execution.take_output());
    }
    rows
}

fn row(execution: &dyn Execution, chosen: Loop, turn: Option<u64>, output: String) -> Row {
    let depth = execution.depth().saturating_sub(1);
    Row {
        step: execution.steps(),
        turn,
        span: chosen.test,
        routine: execution.frame(depth).name,
        depth,
        variables: named_values(execution, depth),
        heap: heap_of(execution),
        returned: Vec::new(),
        output,
    }
}
