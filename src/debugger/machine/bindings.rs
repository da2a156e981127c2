//! The values of a frame's bound variables and type variables, and the arguments that fixed them.

use crate::debugger::Binding;
use crate::runtime::Machine;

const LONGEST_BOUND: usize = 40;

pub fn of_frame(machine: &Machine, frame: usize) -> Vec<Binding> {
    let Some(at) = machine.frame(frame) else {
        return Vec::new();
    };
    let program = machine.program();
    let routine = &program[at.routine];
    let call = at.call.and_then(|name| program.call(name));
    let parameter_name =
        |position: usize| Some(program[*routine.parameters.get(position)?].name.clone());
    let mut bindings = Vec::new();
    for (nth, &id) in routine.bound_variables.iter().enumerate() {
        if let Some(value) = machine.variable(frame, id) {
            let argument = call.and_then(|call| call.bounds.get(nth)?.argument);
            bindings.push(Binding {
                name: program[id].name.clone(),
                value: machine.show(value, LONGEST_BOUND),
                from: argument.and_then(parameter_name),
            });
        }
    }
    let types = machine.type_arguments(frame);
    for (nth, (&id, value)) in routine.type_params.iter().zip(types).enumerate() {
        let argument = call.and_then(|call| call.types.get(nth)?.argument);
        bindings.push(Binding {
            name: program[id].name.clone(),
            value,
            from: argument.and_then(parameter_name),
        });
    }
    bindings
}
