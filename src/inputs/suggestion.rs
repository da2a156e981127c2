//! One plausible call of a routine, for a user to start from.

use super::{Dictation, Header, Inputs, Placement, Script, Shape, Source, Step, source};
use crate::check::{Constant, Program, RoutineId, TypeKind};

const ELEMENTS: [i64; 9] = [5, 2, 8, 1, 9, 3, 7, 4, 6];

/// The lengths to try, in order. Bounds such as `1..2^k` rule some out.
const LENGTHS: [u64; 3] = [3, 4, 8];

/// A flat array is most often sorted or searched, which takes a few more elements to show.
const FLAT_LENGTHS: [u64; 4] = [5, 4, 8, 3];

/// A longer call is of no use in a prompt.
const LONGEST_CALL: usize = 1000;

/// Text for `-e`. It has `...` for the arguments if they cannot be made up.
pub fn suggested_call(program: &Program, routine: RoutineId) -> String {
    let made_up = Inputs::new(program, routine).ok();
    let call = made_up.and_then(|inputs| {
        let script = sample(program, &inputs)?;
        Some(entry(
            program,
            &inputs.header,
            &script.steps,
            &program.constants,
        ))
    });
    call.filter(|call| call.len() <= LONGEST_CALL)
        .unwrap_or_else(|| {
            let arguments = vec!["..."; program.own_parameters(routine).len()];
            format!("{}({})", program[routine].name, arguments.join(", "))
        })
}

/// The steps as text for `-e`. The data of a definition are declared before its call, but for those
/// that are among `constants`: `var d := [5, 2, 8, 1, 9]; print(change(5, 5))`.
pub fn entry(program: &Program, header: &Header, steps: &[Step], constants: &[Constant]) -> String {
    let routine = header.routine().map(|operation| operation.routine);
    let Some(definition) = routine.filter(|&routine| program.is_definition(routine)) else {
        return source(header, steps);
    };
    let written = Source::for_entry(header, steps);
    let mut statements = written.setup;
    let mut arguments = written.arguments;
    let data = arguments.split_off(program.arity(definition).min(arguments.len()));
    for (&datum, value) in program.data_of(definition).iter().zip(data) {
        let name = program[datum].written_name();
        let ty = program[datum].ty;
        if value == name || constants.iter().any(|each| each.name == name) {
            continue;
        }
        statements.push(match program.types.kind(ty) {
            TypeKind::Named { .. } => format!("var {name}: {} := {value}", program.display(ty)),
            _ => format!("var {name} := {value}"),
        });
    }
    let call = format!("{}({})", program[definition].name, arguments.join(", "));
    match statements.is_empty() {
        true => call,
        false => format!("{}; print({call})", statements.join("; ")),
    }
}

fn sample(program: &Program, inputs: &Inputs) -> Option<Script> {
    let routine = inputs.header.routine()?;
    let is_flat = routine
        .inputs()
        .all(|input| input.shape.arrays().len() <= 1);
    let builds = |shape: &Shape| matches!(shape, Shape::Abstract(_));
    let is_built = routine.inputs().any(|input| builds(&input.shape));
    let lengths = if is_flat && !is_built {
        &FLAT_LENGTHS[..]
    } else {
        &LENGTHS[..]
    };
    let placements = inputs.placements(program);
    lengths.iter().find_map(|&size| {
        // A value to look for is better present, and the size is among the elements.
        let number = |placement: &Placement| placement.at(size).min(size as i64);
        let mut elements = ELEMENTS.into_iter().cycle();
        let dictation = Dictation {
            size,
            lengths: &vec![size; routine.sizes.len()],
            numbers: &placements.iter().map(number).collect::<Vec<_>>(),
            elements: &mut |count| elements.by_ref().take(count).collect(),
        };
        inputs.sized(dictation).ok()
    })
}
