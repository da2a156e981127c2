//! Gets a trial ready: reads the headers, pairs them, and compiles both sides.

use std::sync::Arc;

use super::agreement::Between;
use super::execution::Trial;
use super::pairing::{Pairing, accepts, parameter_order, shifts_indices};
use super::report::list_of_names;
use super::side::Side;
use super::transfer::Transfer;
use super::{Reference, Report, Target, definitions, survey, targets};
use crate::check::{Container, Program, RoutineId, Ty, TypeDefId};
use crate::diagnostic::Diagnostic;
use crate::inputs::{Header, Inputs, Kind, Operation, Shape, has_prose_precondition};
use crate::text;
use crate::text::{FileId, Text};

/// What a type variable may stand for, when the other side has a particular type in its place.
const ELEMENTS: [Ty; 5] = [Ty::INT, Ty::CHAR, Ty::REAL, Ty::STRING, Ty::BOOL];

pub(super) fn for_routine(
    program: &Arc<Program>,
    routine: RoutineId,
    reference: Option<&Reference>,
    report: &mut Report,
) -> Result<Trial, Text> {
    require_no_errors(program, routine)?;
    report
        .checked
        .extend(survey::contracts(program, &[routine]));
    if has_prose_precondition(program, routine) {
        report.notes.push(text!(
            "its PRE is prose, so calls that it excludes may have been tried",
            "su PRE está en prosa, así que puede haberse probado con llamadas que excluye"
        ));
    }
    let model =
        reference.and_then(|reference| Some((reference, reference.routine_for(&report.name)?)));
    let trial = match model {
        Some((reference, model)) => {
            let (model_program, model) = definitions::callable(&reference.program, model);
            let reference = Reference {
                program: model_program,
                ..reference.clone()
            };
            against_routine(program, routine, &reference, model, report)?
        }
        None => {
            if reference.is_some() {
                report.notes.push(text!(
                    "the reference has no routine of this name",
                    "la referencia no tiene una rutina con este nombre"
                ));
            }
            let inputs = Inputs::new(program, routine)?;
            let answer = Side::new(program, inputs.header.clone(), None)
                .map_err(|errors| blocked(program, &errors))?;
            Trial::new(inputs, answer, None)
        }
    };
    report.has_precondition = trial.answer.header.operations[0].has_precondition;
    Ok(trial)
}

fn require_no_errors(program: &Program, routine: RoutineId) -> Result<(), Text> {
    match program.blocking_errors(routine).first() {
        Some(&error) => Err(blocked(program, std::slice::from_ref(error))),
        None => Ok(()),
    }
}

fn blocked(program: &Program, errors: &[Diagnostic]) -> Text {
    let Some((error, file)) = errors
        .first()
        .and_then(|error| Some((error, program.sources.get(error.span.file)?)))
    else {
        return text!("it has errors", "tiene errores");
    };
    if file.name == definitions::SOURCE_NAME {
        return error.message.clone();
    }
    let place = format!("{}:{}", file.name, file.lines.line_of(error.span.start) + 1);
    let message = &error.message;
    text!(
        "there is an error at {place}: {message}",
        "hay un error en {place}: {message}",
        message
    )
}

pub(super) fn broken_reference(_: Vec<Diagnostic>) -> Text {
    text!("the reference has errors", "la referencia tiene errores")
}

fn against_routine(
    program: &Arc<Program>,
    routine: RoutineId,
    reference: &Reference,
    model: RoutineId,
    report: &mut Report,
) -> Result<Trial, Text> {
    let Transfer {
        mut inputs,
        header: own,
        pairing,
    } = Transfer::new(program, routine, reference, model)?;
    let host = inputs.header.clone();
    inputs.observe_results();
    let model_name = &Target::Routine(model).name(&reference.program);
    let is_beside = reference
        .program
        .sources
        .get(FileId::MAIN)
        .map(|file| &file.name)
        == program.sources.get(FileId::MAIN).map(|file| &file.name);
    let title = match is_beside && *model_name != report.name {
        true => Text::verbatim(format!("`{model_name}`")),
        false => text!("the reference", "la referencia"),
    };
    report.checked.insert(0, title.clone());
    let answer =
        Side::new(program, own, Some(pairing)).map_err(|errors| blocked(program, &errors))?;
    let model = Side::new(&reference.program, host, None).map_err(broken_reference)?;
    let trial = Trial::new(inputs, answer, Some((model, title)));
    if !trial.compares_every_result() {
        return Err(text!(
            "no operation shows what its result holds, so it cannot be compared",
            "ninguna operación muestra qué tiene su resultado, así que no se puede comparar"
        ));
    }
    Ok(trial)
}

/// The reference's header and the answer's, with types that fit, and the order of the parameters.
pub(super) fn fitting_headers(
    program: &Program,
    routine: RoutineId,
    reference: &Reference,
    model: RoutineId,
) -> Result<(Header, Header, Vec<usize>), Text> {
    // A container that either side implements by itself can be made only by its operations.
    let is_implemented = |container: &Container| {
        let mut programs = [program, &reference.program].into_iter();
        programs.any(|program| targets::user_type(program, container.name()).is_some())
    };
    let built: Vec<Container> = Container::ALL.into_iter().filter(is_implemented).collect();
    for element in ELEMENTS {
        let host = Header::of_routine(&reference.program, model, element, &built);
        let own = Header::of_routine(program, routine, element, &built);
        let between = Between {
            from: &host,
            to: &own,
        };
        let (theirs, ours) = (&host.operations[0], &own.operations[0]);
        let order = match &reference.order {
            Some(order) => accepts(between, theirs, ours, order).then(|| order.clone()),
            None => parameter_order(between, theirs, ours),
        };
        match order {
            Some(order) if shifts_indices(theirs, ours, &order) && has_integers(theirs) => {
                return Err(text!(
                    "its arrays and the reference's start at different indices",
                    "sus arreglos y los de la referencia empiezan en índices distintos"
                ));
            }
            Some(order) => return Ok((host, own, order)),
            None => {}
        }
    }
    let wanted = reference.program.signature(model);
    Err(text!(
        "its header cannot be compared with `{wanted}`",
        "su encabezado no se puede comparar con `{wanted}`"
    ))
}

fn has_integers(routine: &Operation) -> bool {
    let parameters = routine.parameters.iter().map(|parameter| &parameter.shape);
    parameters.chain(&routine.result).any(Shape::is_integer)
}

pub(super) fn for_type(
    program: &Arc<Program>,
    definition: TypeDefId,
    reference: Option<&Reference>,
    report: &mut Report,
) -> Result<Trial, Text> {
    report.is_of_type = true;
    let mut own = Header::of_type(program, definition, Ty::INT);
    let routines: Vec<RoutineId> = own
        .operations
        .iter()
        .map(|operation| operation.routine)
        .collect();
    report.checked.extend(survey::contracts(program, &routines));
    note_missing_operations(program, &own, report);
    let model = match model_of(program, &report.name, reference) {
        Some(model) => against_type(program, definition, &mut own, model, report)?,
        None => None,
    };
    let first_error = own.types[0]
        .broken
        .iter()
        .find_map(|&routine| require_no_errors(program, routine).err());
    let inputs =
        Inputs::of(program, own.clone()).map_err(|reason| first_error.unwrap_or(reason))?;
    let answer = Side::new(program, own, None).map_err(|errors| blocked(program, &errors))?;
    Ok(Trial::new(inputs, answer, model))
}

fn note_missing_operations(program: &Program, own: &Header, report: &mut Report) {
    let ty = &own.types[0];
    let broken: Vec<String> = ty
        .broken
        .iter()
        .map(|&routine| program[routine].name.to_string())
        .collect();
    let missing = crate::inputs::missing_operations(program, ty.definition);
    if !broken.is_empty() {
        let names = list_of_names(&broken);
        report.notes.push(text!(
            "left out, for errors: {names}",
            "sin probar, por errores: {names}",
            names
        ));
    }
    if !missing.is_empty() {
        let names = list_of_names(&missing);
        report.notes.push(text!(
            "not written: {names}",
            "falta escribir: {names}",
            names
        ));
    }
    report.missing = [missing, broken].concat();
}

/// The implementation that another must behave like.
struct Model<'m> {
    program: &'m Arc<Program>,
    definition: TypeDefId,
    title: Text,
}

fn model_of<'m>(
    program: &'m Arc<Program>,
    name: &str,
    reference: Option<&'m Reference>,
) -> Option<Model<'m>> {
    if let Some(Reference { program, .. }) = reference
        && let Some(definition) = targets::user_type(program, name)
    {
        let title = text!("the reference", "la referencia");
        return Some(Model {
            program,
            definition,
            title,
        });
    }
    let container = Container::specified_by_course(name)?;
    let mut definitions = (0..program.type_defs.len() as u32).map(TypeDefId);
    let name = container.name();
    Some(Model {
        program,
        definition: definitions.find(|&id| program[id].container == Some(container))?,
        title: text!("the library's `{name}`", "el `{name}` de la biblioteca"),
    })
}

/// Pairs `own` with its model, and leaves it the operations that both can take part in. A type that
/// only shares the model's name has no model.
fn against_type(
    program: &Program,
    definition: TypeDefId,
    own: &mut Header,
    model: Model,
    report: &mut Report,
) -> Result<Option<(Side, Text)>, Text> {
    let mut best: Option<(usize, Header, Header, Pairing)> = None;
    for element in ELEMENTS {
        let ours = Header::of_type(program, definition, element);
        let theirs = Header::of_type(model.program, model.definition, element);
        let pairing = Pairing::new(
            Between {
                from: &ours,
                to: &theirs,
            },
            None,
        );
        let paired = pairing.counterparts.iter().flatten().count();
        let is_generic_on_both_sides =
            ours.types[0].written.contains(' ') && theirs.types[0].written.contains(' ');
        if best.as_ref().is_none_or(|(most, ..)| paired > *most) {
            best = Some((paired, ours, theirs, pairing));
        }
        if is_generic_on_both_sides {
            break;
        }
    }
    let Some((_, mut ours, theirs, pairing)) = best else {
        return Ok(None);
    };
    let is_paired = |operation: usize| pairing.counterparts[operation].is_some();
    let ty = &ours.types[0];
    let title = model.title;
    let grows = ty
        .operations
        .iter()
        .any(|&(operation, kind)| kind < Kind::Copier && is_paired(operation));
    let name_of = |&(operation, _): &(usize, Kind)| ours.operations[operation].name.to_string();
    if !ty.of_kind(Kind::Constructor).any(is_paired) || !grows {
        report.uncompared = ty.operations.iter().map(name_of).collect();
        report.notes.push(text!(
            "its operations are not those of {title}, so they were not compared",
            "sus operaciones no son las de {title}, así que no se compararon",
            title
        ));
        return Ok(None);
    }
    let unpaired = ty
        .operations
        .iter()
        .filter(|&&(operation, kind)| !is_paired(operation) && kind != Kind::Destroyer);
    report.uncompared = unpaired.map(name_of).collect();
    if !report.uncompared.is_empty() {
        let names = list_of_names(&report.uncompared);
        report.notes.push(text!(
            "not in {title}, so not compared: {names}",
            "sin comparar, por no estar en {title}: {names}",
            title,
            names
        ));
    }
    let can_run_alone = |kind| matches!(kind, Kind::Observer | Kind::Destroyer);
    ours.types[0]
        .operations
        .retain(|&(operation, kind)| is_paired(operation) || can_run_alone(kind));
    *own = ours;
    report.checked.insert(0, title.clone());
    let side = Side::new(model.program, theirs, Some(pairing)).map_err(broken_reference)?;
    Ok(Some((side, title)))
}
