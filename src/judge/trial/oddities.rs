//! Explains the failures that come of an odd input rather than of a fault.

use rustc_hash::FxHashMap;

use super::execution::{Cause, Incident, Trial};
use super::report::alternatives;
use super::side::Side;
use super::{Doubt, Finding, Remedy, definitions};
use crate::diagnostic::Code;
use crate::inputs::{
    AbstractType, Excuse, Header, Kind, Operation, Scalar, Shape, Stage, Step,
    has_prose_precondition,
};
use crate::runtime::{Datum, Ending, Returned};
use crate::text::Text;
use crate::{syntax, text};

/// In the name of an observer that says whether a value has no elements.
const EMPTINESS: &[&str] = &["empty", "vac"];

/// What is odd about an input.
#[derive(PartialEq, Eq)]
pub(super) struct Oddity {
    pub(super) reason: Text,
}

impl Oddity {
    pub(super) fn about(self, finding: Finding) -> Doubt {
        Doubt {
            finding,
            reason: self.reason,
            precondition: None,
        }
    }
}

impl Trial {
    /// The oddity of breaking any of the assumptions at these positions.
    pub(super) fn oddity_of_breaking(&self, positions: &[usize]) -> Oddity {
        let breaches = self.breaches(positions);
        Oddity {
            reason: text!(
                "it fails only on odd inputs, where {breaches}",
                "sólo falla con entradas raras, donde {breaches}",
                breaches
            ),
        }
    }

    pub(super) fn remedy(&self, positions: &[usize], precondition: String) -> Remedy {
        let breaches = self.breaches(positions);
        Remedy {
            reason: text!(
                "it seems to fail only where {breaches}",
                "parece fallar sólo cuando {breaches}",
                breaches
            ),
            precondition,
        }
    }

    fn breaches(&self, positions: &[usize]) -> Text {
        let breach = |&at: &usize| {
            let breach = &self.inputs.assumptions()[at].breach;
            Text::build(|lang| self.in_own_names(breach.get(lang)))
        };
        alternatives(&positions.iter().map(breach).collect::<Vec<_>>())
    }

    /// The ways to state all of some assumptions, the strictest first.
    pub(super) fn preconditions(&self, positions: &[usize]) -> Vec<String> {
        let wordings: Vec<&[String]> = positions
            .iter()
            .map(|&at| &self.inputs.assumptions()[at].preconditions[..])
            .collect();
        let conjunct = |wordings: &[String], looseness: usize| {
            let conjunct = self.in_own_names(wordings.get(looseness).or(wordings.last())?);
            // The term of a fold would reach over what follows it.
            let is_open = conjunct.starts_with("forall") && positions.len() > 1;
            Some(if is_open {
                format!("({conjunct})")
            } else {
                conjunct
            })
        };
        let whole = |looseness| {
            let conjuncts: Option<Vec<String>> = wordings
                .iter()
                .map(|each| conjunct(each, looseness))
                .collect();
            Some(conjuncts?.join(" && "))
        };
        let most = wordings.iter().map(|each| each.len()).max();
        (0..most.unwrap_or(0)).filter_map(whole).collect()
    }

    pub(super) fn is_of_definition(&self) -> bool {
        let routine = self.answer.header.routine();
        routine.is_some_and(|own| definitions::wrapped(&self.answer.program, own.routine).is_some())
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

    /// What is odd about a failure, whatever the assumptions on its input.
    pub(super) fn oddity_of(&self, incident: &Incident) -> Option<Oddity> {
        let (operation, _) = self.answer.locate(incident.operation, None)?;
        let name = &operation.name;
        let is_alone = self.model.is_none() && matches!(incident.cause, Cause::Error(..));
        let is_crash = is_alone
            && !matches!(
                incident.code(),
                Code::Postcondition | Code::Invariant | Code::Unfinished
            );
        let reason = if let Some((ty, capacity)) = self
            .overfilled_type(incident)
            .or_else(|| self.overfilled_inside(incident))
        {
            text!(
                "it fails only when `{ty}` is given more than the {capacity} elements that its \
                 array holds",
                "sólo falla cuando `{ty}` recibe más de los {capacity} elementos que caben en su \
                 arreglo"
            )
        } else if is_crash && incident.is_on_empty {
            text!(
                "`{name}` fails on an empty value, which a PRE should exclude",
                "`{name}` falla con un valor vacío, que una PRE debería excluir"
            )
        } else if is_crash
            && self.inputs.header.routine().is_none()
            && has_prose_precondition(&self.answer.program, operation.routine)
        {
            text!(
                "`{name}` fails on a call that its PRE, which is prose, may exclude",
                "`{name}` falla con una llamada que su PRE, que está en prosa, quizá excluye"
            )
        } else if is_alone && incident.code() == Code::IndexOutOfRange && self.is_of_definition() {
            text!(
                "it leaves its data, if their indices start at 1 and their lengths are equal",
                "se sale de sus datos, si sus índices empiezan en 1 y sus largos son iguales"
            )
        } else {
            return None;
        };
        Some(Oddity { reason })
    }

    /// The name and the capacity of a type that was given too much, and has no PRE to refuse it.
    fn overfilled_type(&self, incident: &Incident) -> Option<(&str, usize)> {
        let header = &self.answer.header;
        let is_guarded = |ty: &AbstractType| {
            let mut adders = ty
                .of_kind(Kind::Adder)
                .map(|adder| &header.operations[adder]);
            let (failed, _) = self.answer.locate(incident.operation, None).unzip();
            let fills_unguarded = |failed: &Operation| {
                self.kind_of(incident.operation) == Some(Kind::Mutator) && !failed.has_precondition
            };
            adders.all(|adder| adder.has_precondition) && !failed.is_some_and(fills_unguarded)
        };
        header.types.iter().find_map(|ty| {
            let capacity = ty
                .capacity
                .filter(|&capacity| incident.most_elements > capacity)?;
            (!is_guarded(ty)).then_some((ty.name.as_str(), capacity))
        })
    }

    /// The same, for a type that the routine uses for its own work, on an input too long for it.
    fn overfilled_inside(&self, incident: &Incident) -> Option<(&str, usize)> {
        let Cause::Error(error, _) = &incident.cause else {
            return None;
        };
        let places = || {
            [error.span]
                .into_iter()
                .chain(error.related.iter().map(|label| label.span))
        };
        let mut types = self
            .bounded_types
            .iter()
            .filter(|ty| incident.input_size > ty.capacity);
        let ty = types.find(|ty| places().any(|place| ty.block.contains(place)))?;
        Excuse::Absence
            .covers(error.code)
            .then_some((&ty.name, ty.capacity))
    }

    /// An operation that fails on an empty value is not given one again.
    pub(super) fn learn_from(&mut self, incident: &Incident) {
        if incident.is_on_empty {
            self.needing_an_element.push(incident.operation);
        }
    }

    /// Whether a step takes or shows an element of a value that has none, with no PRE to say that
    /// it must not. A model without one is taken to mean the course's.
    pub(super) fn is_on_empty_value(&mut self, step: &Step, stop: &dyn Fn() -> bool) -> bool {
        let header = &self.inputs.header;
        let is_unguarded = |model: &Side| {
            let (theirs, _) = model.locate(step.operation, None).unzip();
            theirs.is_none_or(|theirs| !theirs.has_precondition && theirs.is_named_as_partial())
        };
        if header.types.is_empty() || !self.model.as_ref().is_none_or(is_unguarded) {
            return false;
        }
        let Some(ty) = type_that_must_not_be_empty(header, step.operation) else {
            return false;
        };
        let tells_emptiness = |&observer: &usize| {
            let observer = &header.operations[observer];
            observer.parameters.len() == 1
                && EMPTINESS
                    .iter()
                    .any(|word| observer.plain_name.contains(word))
        };
        let Some(observer) = ty.of_kind(Kind::Observer).find(tells_emptiness) else {
            return self.census.before(step) == 0;
        };
        let value = step
            .arguments
            .iter()
            .filter(|argument| argument.as_variable().is_some());
        let question = Step {
            operation: observer,
            arguments: value.take(1).cloned().collect(),
            bounds: Vec::new(),
            result: None,
            stage: Stage::Observing,
        };
        let Some(question) = self.answer.translate(header, &question) else {
            return false;
        };
        match self.answer.run(&question, stop) {
            (
                Ending::Returned(Returned {
                    result: Some(held), ..
                }),
                _,
            ) => self.answer.runner.harness.read(held) == Datum::Bool(true),
            _ => false,
        }
    }
}

/// The abstract type of an operation that, by its header, takes out or shows an element.
fn type_that_must_not_be_empty(header: &Header, position: usize) -> Option<&AbstractType> {
    let operation = &header.operations[position];
    let mut inputs = operation.inputs();
    let (Shape::Abstract(nth), None) = (&inputs.next()?.shape, inputs.next()) else {
        return None;
    };
    let ty = &header.types[*nth];
    let is_member = ty
        .operations
        .iter()
        .any(|&(member, _)| header.operations[member].routine == operation.routine);
    let gives_a_fact = matches!(
        operation.result,
        Some(Shape::Scalar(Scalar::Bool | Scalar::Nat))
    );
    let needs_an_element = match operation.kind(*nth) {
        Kind::Remover => true,
        Kind::Observer | Kind::Combiner => !gives_a_fact || operation.is_named_as_partial(),
        _ => false,
    };
    (needs_an_element && is_member && !operation.has_precondition && ty.is_collection())
        .then_some(ty)
}
