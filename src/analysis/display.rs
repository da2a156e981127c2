//! Pieces of a program on one line, as hover, completion and derivations show them.

use crate::check::{CallFacts, Callee, Program, Ty, TypeDefId, TypeDefKind, TypeKind, VarId};
use crate::text::{Span, abridge};

pub(super) fn quote(program: &Program, span: Span) -> String {
    abridge(program.sources.slice(span))
}

pub(super) fn header(program: &Program, callee: Callee) -> String {
    match callee {
        Callee::Routine(id) => program.signature(id),
        Callee::Builtin(builtin) => builtin.signature().to_owned(),
    }
}

/// The values of a call's type variables and bound variables: `T = int, n = 3`.
pub(super) fn substitution(program: &Program, call: &CallFacts, sign: &str) -> Option<String> {
    let Callee::Routine(routine) = call.callee else {
        return None;
    };
    let routine = &program[routine];
    let types = || routine.type_params.iter().zip(&call.types);
    let index_type = |bound: VarId| match program.types.kind(program[bound].ty) {
        TypeKind::Param(wanted) => types()
            .find(|(param, _)| *param == wanted)
            .map_or(Ty::INT, |(_, fixed)| fixed.value),
        _ => program[bound].ty,
    };
    let mut pairs = Vec::new();
    for (&param, fixed) in types() {
        let value = program.display(fixed.value);
        pairs.push(format!("{} {sign} {value}", program[param].name));
    }
    for (&bound, fixed) in routine.bound_variables.iter().zip(&call.bounds) {
        let value = program.display_bound(fixed.value, index_type(bound));
        pairs.push(format!("{} {sign} {value}", program[bound].name));
    }
    if pairs.is_empty() {
        None
    } else {
        Some(pairs.join(", "))
    }
}

pub(super) fn type_declaration(program: &Program, id: TypeDefId) -> String {
    let def = &program[id];
    let parameters: Vec<&str> = def
        .parameters
        .iter()
        .map(|&param| program[param].name.as_str())
        .collect();
    let name = match parameters[..] {
        [] => def.name.to_string(),
        [only] => format!("{} of {only}", def.name),
        _ => format!("{} of ({})", def.name, parameters.join(", ")),
    };
    match &def.kind {
        TypeDefKind::Synonym(target) => format!("type {name} = {}", program.display(*target)),
        TypeDefKind::Enumeration(names) => {
            let names: Vec<&str> = names.iter().map(|name| name.text.as_str()).collect();
            format!("type {name} = enumerate {} end enumerate", names.join(" "))
        }
        TypeDefKind::Tuple(fields) if def.container.is_none() => {
            let fields: Vec<String> = fields
                .iter()
                .map(|field| format!("{}: {}", field.name, program.display(field.ty)))
                .collect();
            format!("type {name} = tuple {} end tuple", fields.join(", "))
        }
        TypeDefKind::Tuple(_) | TypeDefKind::Abstract => format!("spec {name}"),
    }
}
