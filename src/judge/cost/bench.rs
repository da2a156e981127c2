//! Runs one routine on any input, and counts what it does.

use std::sync::Arc;

use smol_str::SmolStr;

use super::family::{Family, Input, Shape, Variable};
use super::generated::Generated;
use super::pattern::Pattern;
use super::recurrence::{self, Recursive};
use super::report::{Point, Reading};
use super::{Count, Settings};
use crate::check::{Definition, Program, RoutineId};
use crate::diagnostic::{Code, Diagnostic};
use crate::inputs::reachable_routines;
use crate::judge::Metric;
use crate::judge::drive::run_to_end;
use crate::runtime::{Limits, Machine, Options};
use crate::syntax::ast::ExprKind;
use crate::text::Text;

/// The step limit, if the settings have none.
const MOST_STEPS: u64 = 1 << 40;

/// Runs that only search or confirm take at most this share of the step limit, within the two
/// bounds that follow.
const SPARE_SHARE: u64 = 25;
const FEWEST_SPARE_STEPS: u64 = 5_000;
const MOST_SPARE_STEPS: u64 = 200_000;

/// Making a value, and checking and compiling a pattern, are as much work as so many steps.
const WORK_OF_A_VALUE: u64 = 4;
const WORK_OF_A_PATTERN: u64 = 30_000;

/// The reason that an input has no counts.
#[derive(Clone, Debug)]
pub enum Failure {
    /// The header has no input of this size, though it may have larger ones.
    NoSuchSize,
    TooLarge,
    /// The input does not meet the precondition.
    Refused,
    Failed(Box<Diagnostic>),
    Cancelled,
}

impl Failure {
    pub(super) fn is_limit(&self) -> bool {
        matches!(self, Failure::Failed(error) if error.code == Code::StepLimit)
    }
}

enum Calls {
    Generated(Box<Generated>),
    Pattern(Pattern),
}

pub(super) struct Bench<'b> {
    calls: Calls,
    settings: &'b Settings,
    stop: &'b dyn Fn() -> bool,
    /// The family of inputs that the header suggests.
    pub guess: Family,
    pub recursive: Option<Recursive>,
    /// The natural numbers that the routine mentions, rising. It may divide its problem by one, or
    /// change its ways past one.
    pub constants: Vec<u64>,
    names: Vec<(Variable, SmolStr)>,
    has_elements: bool,
    work: u64,
}

/// Contracts are no part of a routine's cost, and a definition is counted as the plain recursion.
fn options() -> Options {
    Options {
        remembers: false,
        checks_contracts: false,
        ..Options::default()
    }
}

impl<'b> Bench<'b> {
    pub fn new(
        program: &Arc<Program>,
        routine: RoutineId,
        settings: &'b Settings,
        stop: &'b dyn Fn() -> bool,
    ) -> Result<Bench<'b>, Text> {
        let mut guess = Family {
            shape: Shape::Sorted,
            lengths: 0,
            placements: Vec::new(),
            alone: None,
            seed: settings.seed,
        };
        let mut names = Vec::new();
        let calls = if let Some(text) = &settings.call {
            let declaration = program.declaration(routine);
            let pattern = Pattern {
                text: text.clone(),
                program: Arc::clone(program),
                body: declaration.map_or(program[routine].span, |declared| declared.span),
            };
            guess.lengths = pattern.has_array().into();
            Calls::Pattern(pattern)
        } else {
            let generated = Generated::new(
                program,
                routine,
                settings.reference.as_ref(),
                settings.limits,
                options(),
            )?;
            let (inputs, program) = generated.inputs();
            guess.lengths = inputs.sizes().len();
            guess.placements = inputs.placements(program);
            for (nth, size) in inputs.sizes().iter().enumerate() {
                names.push((Variable::Length(nth), size.name.clone()));
            }
            for (nth, number) in inputs.numbers().into_iter().enumerate() {
                names.push((Variable::Number(nth), program[number].name.clone()));
            }
            Calls::Generated(generated.into())
        };
        let mut bench = Bench {
            calls,
            settings,
            stop,
            guess,
            recursive: recurrence::recursive_routine(program, routine),
            constants: constants(program, routine),
            names,
            has_elements: false,
            work: 0,
        };
        let has_elements = |size| !bench.elements(&bench.guess.member(size)).is_empty();
        bench.has_elements = (1..=16).any(has_elements);
        Ok(bench)
    }

    pub fn count(&self) -> &Count {
        &self.settings.count
    }

    pub fn seed(&self) -> u64 {
        self.settings.seed
    }

    pub fn step_limit(&self) -> u64 {
        self.settings.limits.steps.unwrap_or(MOST_STEPS)
    }

    /// The steps that a run may take when it only serves a search or a confirmation.
    pub fn spare_steps(&self) -> u64 {
        let share = self.step_limit() / SPARE_SHARE;
        let spare = share.clamp(FEWEST_SPARE_STEPS, MOST_SPARE_STEPS);
        spare.min(self.step_limit())
    }

    /// The steps of all runs so far, and as many more as making their inputs was worth.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Whether the input has elements to arrange.
    pub fn has_elements(&self) -> bool {
        self.has_elements
    }

    pub fn name_of(&self, variable: Variable) -> SmolStr {
        let named = self.names.iter().find(|(each, _)| *each == variable);
        named.map(|(_, name)| name.clone()).unwrap_or_default()
    }

    /// The input as text for `-e`; empty if there is no such input.
    pub fn source(&self, input: &Input) -> String {
        self.write(input, &mut input.elements.dealer())
    }

    /// The elements of all the input's collections, one after another.
    pub fn elements(&self, input: &Input) -> Vec<i64> {
        let mut deal = input.elements.dealer();
        let mut elements = Vec::new();
        self.write(input, &mut |count| {
            let dealt = deal(count);
            elements.extend(&dealt);
            dealt
        });
        elements
    }

    fn write(&self, input: &Input, deal: &mut dyn FnMut(usize) -> Vec<i64>) -> String {
        match &self.calls {
            Calls::Pattern(pattern) => pattern.entry(input, deal),
            Calls::Generated(generated) => {
                let script = generated.script(input, deal).ok();
                script
                    .and_then(|script| generated.source(&script))
                    .unwrap_or_default()
            }
        }
    }

    pub fn run(&mut self, input: &Input, steps: u64) -> Result<Point, Failure> {
        self.drive(input, steps, |_| ())
    }

    /// Runs `input` within so many `steps`. `driver` has the machine first, paused before the
    /// routine's first step.
    pub fn drive(
        &mut self,
        input: &Input,
        steps: u64,
        driver: impl FnOnce(&mut Machine),
    ) -> Result<Point, Failure> {
        if (self.stop)() {
            return Err(Failure::Cancelled);
        }
        let limits = Limits {
            steps: Some(steps),
            ..self.settings.limits
        };
        let mut own_machine;
        let (machine, frames_left_out) = match &mut self.calls {
            Calls::Pattern(pattern) => {
                self.work += WORK_OF_A_PATTERN;
                own_machine = pattern.start(input, limits, options(), self.stop)?;
                (&mut own_machine, 0)
            }
            Calls::Generated(generated) => {
                let script = generated.script(input, &mut input.elements.dealer())?;
                self.work += WORK_OF_A_VALUE * (script.choices.count() as u64 + 1);
                // The depth includes the caller's frame, as it does in a run of the same call.
                (generated.start(script, limits, self.stop)?, 1)
            }
        };
        let count = &self.settings.count;
        let before = Reading::of(machine, count);
        driver(machine);
        run_to_end(machine, self.stop, |_| ()).ok_or(Failure::Cancelled)?;
        let after = Reading::of(machine, count);
        let point = Point::between(input.size, &before, &after, frames_left_out);
        self.work += point.metric(Metric::Steps);
        match machine.error() {
            Some(error) => Err(Failure::Failed(error.clone().into())),
            None => Ok(point),
        }
    }
}

fn constants(program: &Program, routine: RoutineId) -> Vec<u64> {
    let mut constants = Vec::new();
    let routines = reachable_routines(program, routine).into_iter();
    for body in routines.flat_map(|id| program.bodies(id)) {
        body.walk(&mut |statement| {
            for expression in statement.expressions() {
                expression.walk(&mut |part| {
                    let value = match (&part.kind, program.node(part.id).definition) {
                        (ExprKind::Int(value), _) => Some(*value),
                        (_, Some(Definition::Constant(id))) => program[id].ordinal,
                        _ => None,
                    };
                    constants.extend(value.and_then(|value| u64::try_from(value).ok()));
                });
            }
        });
    }
    constants.sort_unstable();
    constants.dedup();
    constants
}
