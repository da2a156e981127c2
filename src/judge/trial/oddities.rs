//! Explains the failures that come of an odd input rather than of a fault.

use rustc_hash::FxHashMap;

use super::execution::{Cause, Incident, Trial};
use super::report::list;
use crate::diagnostic::Code;
use crate::inputs::{Argument, Assumption, Kind, Scalar, Script, Shape, has_prose_precondition};
use crate::syntax;
use crate::text;
use crate::text::Text;

/// What is odd about an input, and the PRE that would exclude it.
pub(super) struct Oddity {
    pub(super) reason: Text,
    pub(super) precondition: Option<String>,
}

impl Trial {
    pub(super) fn oddity_of_breaking(&self, broken: &[&Assumption]) -> Oddity {
        let breaches = broken
            .iter()
            .map(|assumption| Text::build(|lang| self.in_own_names(assumption.breach.get(lang))));
        let breaches = list(&breaches.collect::<Vec<_>>());
        let conditions: Option<Vec<&str>> = broken
            .iter()
            .map(|each| each.precondition.as_deref())
            .collect();
        let precondition = conditions.map(|conditions| match conditions[..] {
            [only] => only
                .strip_prefix("(forall")
                .and_then(|rest| rest.strip_suffix(')'))
                .map_or(only.to_owned(), |rest| format!("forall{rest}")),
            _ => conditions.join(" && "),
        });
        Oddity {
            reason: text!(
                "it fails only on odd inputs, where {breaches}",
                "sólo falla con entradas raras, donde {breaches}",
                breaches
            ),
            precondition: precondition.map(|text| self.in_own_names(&text)),
        }
    }

    /// Text about the reference's header, with the names that the answer's has instead. In a
    /// sentence, names are between backticks.
    fn in_own_names(&self, text: &str) -> String {
        let (Some(model), Some(host)) = (&self.model, self.inputs.header.routine()) else {
            return text.to_owned();
        };
        let own = &self.answer.header.operations[0];
        let mut names: FxHashMap<&str, &str> = FxHashMap::default();
        for (&theirs, &ours) in host.bound_variables.iter().zip(&own.bound_variables) {
            names.insert(&model.program[theirs].name, &self.answer.program[ours].name);
        }
        for (position, parameter) in host.parameters.iter().enumerate() {
            if let Some((_, Some(at))) = self.answer.locate(0, Some(position)) {
                names.insert(&parameter.name, &own.parameters[at].name);
            }
        }
        let rename = |word: &str| {
            names
                .get(word)
                .map_or(word.to_owned(), |&name| name.to_owned())
        };
        if text.contains('`') {
            let pieces = text.split('`').enumerate();
            let pieces = pieces.map(|(nth, piece)| {
                if nth % 2 == 1 {
                    rename(piece)
                } else {
                    piece.to_owned()
                }
            });
            return pieces.collect::<Vec<_>>().join("`");
        }
        let mut renamed = text.to_owned();
        for token in syntax::tokenize(text).into_iter().rev() {
            let range = token.start as usize..token.end as usize;
            renamed.replace_range(range.clone(), &rename(&text[range]));
        }
        renamed
    }

    /// What is odd about a failing sequence of operations, where the operation has no PRE to say
    /// it: a value was too full, or empty.
    pub(super) fn oddity_of_sequence(
        &self,
        script: &Script,
        incident: &Incident,
    ) -> Option<Oddity> {
        let step = &script.steps[*incident.performed.last()?];
        let (operation, _) = self.answer.locate(step.operation, None)?;
        let name = &operation.name;
        let odd = |reason| {
            Some(Oddity {
                reason,
                precondition: None,
            })
        };
        let (most, before) = self.count_elements(script, &incident.performed);
        let header = &self.answer.header;
        let is_guarded = |ty: &&crate::inputs::AbstractType| {
            ty.of_kind(Kind::Adder)
                .any(|adder| header.operations[adder].has_precondition)
        };
        if let Some(ty) = header
            .types
            .iter()
            .find(|ty| ty.capacity.is_some_and(|capacity| most > capacity))
            && (!is_guarded(&ty)
                || self.kind_of(step.operation) == Some(Kind::Adder) && !operation.has_precondition)
        {
            let (ty, capacity) = (&ty.name, ty.capacity?);
            return odd(text!(
                "it fails only when `{ty}` is given more than the {capacity} elements that its array holds",
                "sólo falla cuando `{ty}` recibe más de los {capacity} elementos que caben en su arreglo"
            ));
        }
        if self.model.is_some()
            || header.types.is_empty()
            || !matches!(incident.cause, Cause::Error(..))
        {
            return None;
        }
        if header.routine().is_none()
            && has_prose_precondition(&self.answer.program, operation.routine)
        {
            return odd(text!(
                "`{name}` fails on a call that its PRE, which is prose, may exclude",
                "`{name}` falla con una llamada que su PRE, que está en prosa, quizá excluye"
            ));
        }
        let nth = operation.inputs().find_map(|input| match input.shape {
            Shape::Abstract(nth) => Some(nth),
            _ => None,
        })?;
        let gives_a_fact = matches!(
            operation.result,
            Some(Shape::Scalar(Scalar::Bool | Scalar::Nat))
        );
        let needs_an_element = match operation.kind(nth) {
            Kind::Remover => true,
            Kind::Observer | Kind::Combiner => !gives_a_fact && operation.inputs().count() == 1,
            _ => false,
        };
        let is_member = header.routine().is_none()
            || header.operations[1..]
                .iter()
                .any(|other| other.routine == operation.routine);
        let is_absence = !matches!(
            incident.code(),
            Code::Postcondition | Code::Invariant | Code::Unfinished
        );
        if before == 0
            && needs_an_element
            && is_member
            && is_absence
            && !operation.has_precondition
            && header.types[nth].is_collection()
        {
            return odd(text!(
                "`{name}` fails only on an empty value, which a PRE should exclude",
                "`{name}` sólo falla con un valor vacío, que una PRE debería excluir"
            ));
        }
        None
    }

    /// The most elements that any value had, and how many the last step's value had before it, as
    /// far as the kinds of the operations tell.
    fn count_elements(&self, script: &Script, performed: &[usize]) -> (usize, usize) {
        let header = &self.inputs.header;
        let mut counts: FxHashMap<usize, usize> = FxHashMap::default();
        let mut most = 0;
        let mut before = 0;
        for step in performed.iter().map(|&at| &script.steps[at]) {
            let operation = &header.operations[step.operation];
            let operands = operation.parameters.iter().zip(&step.arguments);
            let operands = operands.filter_map(|(parameter, argument)| {
                Some((parameter, Argument::as_variable(argument)?))
            });
            let operands: Vec<_> = operands.collect();
            before = operands
                .iter()
                .filter_map(|(_, variable)| counts.get(variable))
                .sum();
            let kind = match operands.first().map(|(parameter, _)| &parameter.shape) {
                Some(&Shape::Abstract(nth)) => operation.kind(nth),
                _ => Kind::Constructor,
            };
            let takes_an_element = operation.inputs().count() > operands.len();
            let after = match kind {
                Kind::Adder => before + 1,
                Kind::Combiner if takes_an_element => before + 1,
                Kind::Remover => before.saturating_sub(1),
                Kind::Combiner if operands.len() == 1 => 0,
                Kind::Mutator if takes_an_element => before.saturating_sub(1),
                _ => before,
            };
            let changed = operands
                .iter()
                .find(|(parameter, _)| parameter.mode.writes());
            if let Some(variable) = changed.map(|&(_, variable)| variable).or(step.result) {
                counts.insert(variable, after);
                most = most.max(after);
            }
        }
        (most, before)
    }
}
