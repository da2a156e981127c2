//! Makes one script from a chooser's answers: the numbers of a call, and then its values.

use super::bounds::least_value;
use super::choices::INFINITY;
use super::legal::Demand;
use super::term::{Condition, Unknown};
use super::{
    Argument, Choice, Choices, Chooser, Inputs, Operation, Purpose, Scalar, Script, Shape,
};
use super::{Parameter, Size, Stage, Step};
use crate::check::VarId;
use crate::runtime::Datum;
use crate::syntax::ast::Mode;

/// Sums and products of a few such numbers still fit in an integer.
const LARGEST: i64 = 1_000_000_000;
/// How far from an answer to look for one that meets a condition such as `n mod 2 = 0`.
const FARTHEST_NEIGHBOUR: i64 = 16;

/// A number of items, and the position of the answer that gave it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Length {
    pub(super) count: usize,
    pub(super) answer: Option<usize>,
}

/// Where in the input the value that is being made will stand.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub(super) parameter: Option<VarId>,
    /// The position and the number of items in the innermost sequence.
    pub(super) item: Option<(usize, usize)>,
    /// How many scalars of the item have been made.
    pub(super) scalars: usize,
}

/// The numbers chosen for the call that is being made up.
#[derive(Default)]
pub(super) struct Frame<'g> {
    /// Each number, with the position of its answer.
    pub(super) known: Vec<(Unknown, i64, usize)>,
    conditions: Vec<&'g Condition>,
    pub(super) demands: Vec<&'g Demand>,
    /// The variables that stand for parts of the argument that is being made.
    pub(super) variables: Vec<usize>,
}

pub(super) struct Generator<'g> {
    pub(super) inputs: &'g Inputs,
    chooser: &'g mut dyn Chooser,
    kept: &'g [bool],
    choices: Choices,
    pub(super) steps: Vec<Step>,
    pub(super) frame: Frame<'g>,
    pub(super) place: Place,
    variables: usize,
    room: usize,
}

impl Frame<'_> {
    pub(super) fn value(&self, sought: Unknown) -> Option<i64> {
        self.entry(sought).map(|(value, _)| value)
    }

    pub(super) fn entry(&self, sought: Unknown) -> Option<(i64, usize)> {
        let found = self.known.iter().rfind(|(unknown, ..)| *unknown == sought);
        found.map(|&(_, value, answer)| (value, answer))
    }
}

impl<'g> Generator<'g> {
    pub(super) fn new(
        inputs: &'g Inputs,
        chooser: &'g mut dyn Chooser,
        kept: &'g [bool],
    ) -> Generator<'g> {
        Generator {
            inputs,
            room: chooser.room(),
            chooser,
            kept,
            choices: Choices::default(),
            steps: Vec::new(),
            frame: Frame::default(),
            place: Place::default(),
            variables: 0,
        }
    }

    pub(super) fn script(mut self) -> Option<Script> {
        if self.inputs.header.routine().is_some() {
            self.call(0, Stage::Call, &[])?;
            if self.inputs.observes {
                self.take_results_apart();
            }
        } else {
            self.sequence_of_operations()?;
        }
        Some(Script {
            steps: self.steps,
            choices: self.choices,
        })
    }

    /// Adds a call of an operation. `given` has the variables for some positions.
    pub(super) fn call(
        &mut self,
        nth: usize,
        stage: Stage,
        given: &[(usize, usize)],
    ) -> Option<()> {
        let operation = &self.inputs.header.operations[nth];
        let frame = self.frame_for(nth);
        let outer_frame = std::mem::replace(&mut self.frame, frame);
        let outer_place = self.place;
        let is_routine = nth == 0 && self.inputs.header.routine().is_some();
        self.choose_sizes(operation, is_routine, given)?;
        for (variable, scalar) in operation.numbers() {
            self.place.parameter = outer_place.parameter.or(Some(variable));
            let unknown = Unknown::Number(variable);
            let purpose = self.next_scalar();
            let (value, answer) = self.number(purpose, scalar, Some(unknown), 0)?;
            self.frame.known.push((unknown, value, answer));
        }
        let mut arguments = Vec::new();
        for (position, parameter) in operation.parameters.iter().enumerate() {
            self.place.parameter = outer_place.parameter.or(Some(parameter.variable));
            arguments.push(match given.iter().find(|&&(at, _)| at == position) {
                Some(&(_, variable)) => Argument::variable(variable),
                None => self.argument(parameter)?,
            });
        }
        let bound = |&variable: &VarId| self.frame.value(Unknown::Number(variable)).unwrap_or(0);
        let step = Step {
            operation: nth,
            arguments,
            bounds: operation.bound_variables.iter().map(bound).collect(),
            result: matches!(operation.result, Some(Shape::Abstract(_)))
                .then(|| self.new_variable()),
            stage,
        };
        self.steps.push(step);
        self.frame = outer_frame;
        self.place = outer_place;
        Some(())
    }

    fn frame_for(&self, operation: usize) -> Frame<'g> {
        let inputs = self.inputs;
        let mut frame = Frame::default();
        frame.conditions.extend(&inputs.preconditions[operation]);
        if operation == 0 {
            frame.demands.extend(&inputs.legality.stated_demands);
            for (assumption, &is_kept) in inputs.assumptions().iter().zip(self.kept) {
                if is_kept {
                    frame.conditions.extend(&assumption.conditions);
                    frame.demands.extend(&assumption.demand);
                }
            }
        }
        frame
    }

    pub(super) fn answer_count(&self) -> usize {
        self.choices.count()
    }

    pub(super) fn new_variable(&mut self) -> usize {
        self.variables += 1;
        self.variables - 1
    }

    fn choose_sizes(
        &mut self,
        operation: &Operation,
        is_routine: bool,
        given: &[(usize, usize)],
    ) -> Option<()> {
        for &(variable, scalar) in &operation.low_bounds {
            let unknown = Unknown::Number(variable);
            let (value, answer) = self.number(Purpose::LowBound, scalar, Some(unknown), 0)?;
            self.frame.known.push((unknown, value, answer));
        }
        let is_given = |size: &Size| {
            let mut given = given.iter();
            given.any(|&(at, _)| operation.parameters[at].variable == size.parameter)
        };
        for (nth, size) in operation.sizes.iter().enumerate() {
            if is_given(size) {
                continue;
            }
            let purpose = if is_routine {
                Purpose::Size(nth)
            } else {
                Purpose::Length
            };
            let (unknown, shift) = match size.variable {
                Some(variable) => {
                    let least = least_value(operation, variable, &|other| self.frame.value(other));
                    (Unknown::Number(variable), least - 1)
                }
                None => (Unknown::Length(size.parameter), 0),
            };
            let (value, answer) = self.number(purpose, size.scalar, Some(unknown), shift)?;
            self.frame.known.push((unknown, value, answer));
        }
        Some(())
    }

    fn argument(&mut self, parameter: &Parameter) -> Option<Argument> {
        let variable = parameter.variable;
        let number = self.frame.value(Unknown::Number(variable));
        let datum = match (&parameter.shape, number) {
            (Shape::Abstract(_), _) if parameter.mode == Mode::Out => {
                return Some(Argument::variable(self.new_variable()));
            }
            (shape, _) if parameter.mode == Mode::Out => self.blank(shape)?,
            (shape, Some(number)) => scalar_datum(shape.scalar()?, number),
            (shape, None) => self.part(None, |this| this.parameter_value(variable, shape))?,
        };
        Some(Argument {
            datum,
            variables: std::mem::take(&mut self.frame.variables),
        })
    }

    /// Makes one part of the input, whose answers stay together when others are edited.
    pub(super) fn part<T>(
        &mut self,
        length: Option<usize>,
        make: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.chooser.enter();
        self.choices.enter(length);
        let made = make(self);
        self.chooser.leave();
        self.choices.leave();
        made
    }

    /// Makes each item of a sequence.
    pub(super) fn items<T>(
        &mut self,
        length: Length,
        mut make: impl FnMut(&mut Self, usize) -> Option<T>,
    ) -> Option<Vec<T>> {
        self.spend(length.count)?;
        let outer = self.place;
        let items = self.part(length.answer, |this| {
            let item = |position| {
                this.place.item = Some((position, length.count));
                this.place.scalars = 0;
                this.part(None, |this| make(this, position))
            };
            (0..length.count).map(item).collect()
        });
        self.place = outer;
        items
    }

    pub(super) fn spend(&mut self, values: usize) -> Option<()> {
        self.room = self.room.checked_sub(values)?;
        Some(())
    }

    /// The purpose of the next scalar at the present place.
    pub(super) fn next_scalar(&mut self) -> Purpose<'static> {
        let Some((position, count)) = self.place.item else {
            return Purpose::Number;
        };
        self.place.scalars += 1;
        Purpose::Element {
            position,
            count,
            field: self.place.scalars - 1,
        }
    }

    /// Asks for one of `count` options.
    pub(super) fn option(&mut self, purpose: Purpose, count: usize) -> Option<usize> {
        let (value, _) = self.number(purpose, Scalar::Enum(count), None, 0)?;
        Some(value as usize)
    }

    /// Asks for a length that no header gives.
    pub(super) fn length(&mut self, purpose: Purpose) -> Option<Length> {
        let (count, answer) = self.number(purpose, Scalar::Nat, None, 0)?;
        Some(Length {
            count: count as usize,
            answer: Some(answer),
        })
    }

    /// Asks for a number that meets the conditions on `unknown`, and gives it with the position of
    /// its answer. The chooser sees it less `shift`.
    pub(super) fn number(
        &mut self,
        purpose: Purpose,
        scalar: Scalar,
        unknown: Option<Unknown>,
        shift: i64,
    ) -> Option<(i64, usize)> {
        let (mut low, mut high, mut simplest) = self.natural_range(purpose, scalar, unknown, shift);
        let frame = &self.frame;
        let known = |other| frame.value(other);
        let scale = if scalar == Scalar::Real { 2 } else { 1 };
        let mut filters = Vec::new();
        if let Some(unknown) = unknown {
            for &condition in frame
                .conditions
                .iter()
                .filter(|each| each.mentions(unknown))
            {
                match condition.solve(unknown, scale, &known) {
                    Some(range) => {
                        low = low.max(*range.start());
                        high = high.min(*range.end());
                    }
                    None => filters.push((condition, unknown)),
                }
            }
        }
        if low > high {
            return None;
        }
        let nearest_allowed = |value: i64| {
            let offsets = (0..=FARTHEST_NEIGHBOUR).flat_map(|distance| [distance, -distance]);
            let mut near = offsets.map(|offset| value.clamp(low, high).saturating_add(offset));
            near.find(|&value| {
                let is_forbidden = |&(filter, unknown): &(&Condition, Unknown)| {
                    value % scale == 0 && filter.forbids(unknown, value / scale, &known)
                };
                (low..=high).contains(&value) && !filters.iter().any(is_forbidden)
            })
        };
        simplest = simplest.clamp(low, high);
        let choice = Choice {
            purpose,
            scalar,
            low: low - shift,
            high: high.saturating_sub(shift),
            simplest: simplest - shift,
            parameter: self.place.parameter,
        };
        let value = nearest_allowed(self.chooser.choose(&choice).saturating_add(shift))?;
        Some((value, self.choices.record(&choice, value - shift)))
    }

    /// The least value, the greatest and the simplest, before any condition.
    fn natural_range(
        &self,
        purpose: Purpose,
        scalar: Scalar,
        unknown: Option<Unknown>,
        shift: i64,
    ) -> (i64, i64, i64) {
        let (low, high, simplest) = match scalar {
            Scalar::Int | Scalar::Real => (-LARGEST, LARGEST, 0),
            Scalar::Nat => (0, LARGEST, 0),
            Scalar::Bool => (0, 1, 0),
            Scalar::Char => (' ' as i64, '~' as i64, 'a' as i64),
            Scalar::Enum(count) => (0, count as i64 - 1, 0),
        };
        let may_be_infinite = |variable| {
            self.frame
                .demands
                .contains(&&Demand::MayBeInfinite(variable))
        };
        match (purpose, unknown) {
            (Purpose::LowBound, _) if matches!(scalar, Scalar::Int | Scalar::Nat) => (0, high, 1),
            (Purpose::Size(_) | Purpose::Length, Some(Unknown::Number(_))) => {
                (low.max(shift + 1), high, shift + 1)
            }
            (_, Some(Unknown::Element(variable))) if may_be_infinite(variable) => {
                (low, INFINITY, simplest)
            }
            _ => (low, high, simplest),
        }
    }
}

pub(super) fn scalar_datum(scalar: Scalar, value: i64) -> Datum {
    match scalar {
        Scalar::Int | Scalar::Nat => Datum::Int(value),
        Scalar::Real if value == INFINITY => Datum::Real(f64::INFINITY),
        Scalar::Real => Datum::Real(value as f64 / 2.0),
        Scalar::Bool => Datum::Bool(value != 0),
        Scalar::Char => Datum::Char(char::from_u32(value as u32).unwrap_or('a')),
        Scalar::Enum(_) => Datum::Enum(value),
    }
}
