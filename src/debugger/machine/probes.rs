//! Expressions evaluated in a paused frame. Each is checked and compiled once, as a condition may
//! run millions of times.

use std::sync::{Arc, Mutex, PoisonError};

use crate::check::{self, Program, RoutineId, VarId};
use crate::runtime::{Frame, Machine, Probe};
use crate::text::{FileId, SourceFile, Span, Text};
use crate::{syntax, text};

/// Few probes are kept, since each holds a copy of the program.
const MOST_PROBES: usize = 24;

/// The probes checked so far. The most recently used comes last.
#[derive(Default)]
pub struct Probes(Mutex<Vec<Checked>>);

struct Checked {
    expression: String,
    routine: RoutineId,
    /// The expression means the same wherever these are the variables in scope.
    scope: Vec<VarId>,
    last_used_at: Span,
    probe: Result<Probe, Text>,
}

impl Probes {
    pub fn evaluate(
        &self,
        machine: &mut Machine,
        frame: usize,
        expression: &str,
        fuel: u64,
    ) -> Result<String, Text> {
        let at = machine
            .frame(frame)
            .ok_or_else(|| text!("there is no such call", "esa llamada no existe"))?;
        let at = Frame {
            span: machine.scope(frame),
            ..at
        };
        let mut probes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut checked = take_or_check(&mut probes, machine.program(), at, expression);
        let value = match &mut checked.probe {
            Ok(probe) => machine
                .evaluate(probe, frame, fuel)
                .map_err(|fault| fault.message),
            Err(mistake) => Err(mistake.clone()),
        };
        probes.push(Checked {
            last_used_at: at.span,
            ..checked
        });
        match value {
            Ok(value) if value.is_empty() => Err(text!(
                "`{expression}` has no value, and evaluating never changes the run",
                "`{expression}` no tiene un valor, y evaluar nunca cambia la ejecución"
            )),
            other => other,
        }
    }
}

fn take_or_check(
    probes: &mut Vec<Checked>,
    program: &Program,
    at: Frame,
    expression: &str,
) -> Checked {
    let is_alike = |probe: &Checked| probe.routine == at.routine && probe.expression == expression;
    if let Some(position) = probes
        .iter()
        .rposition(|probe| is_alike(probe) && probe.last_used_at == at.span)
    {
        return probes.remove(position);
    }
    let scope = program.visible_variables(at.routine, at.span);
    if let Some(position) = probes
        .iter()
        .rposition(|probe| is_alike(probe) && probe.scope == scope)
    {
        return probes.remove(position);
    }
    if probes.len() == MOST_PROBES {
        probes.remove(0);
    }
    let probe = prepare(program, at, expression);
    Checked {
        expression: expression.to_owned(),
        routine: at.routine,
        scope,
        last_used_at: at.span,
        probe,
    }
}

fn prepare(program: &Program, at: Frame, expression: &str) -> Result<Probe, Text> {
    let file = syntax::parse_entry(SourceFile::new(FileId::PROBE, ":", expression));
    let checked = check::check_probe(program, at.routine, at.span, Arc::new(file));
    let errors = checked
        .start
        .map(|start| checked.blocking_errors(start))
        .unwrap_or_default();
    let in_probe = errors.iter().find(|error| error.span.file == FileId::PROBE);
    match in_probe.or(errors.first()) {
        Some(error) => Err(error.message.clone()),
        None => Ok(Probe::new(Arc::new(checked))),
    }
}
