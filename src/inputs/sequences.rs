//! Makes up sequences of operations: to build a value of an abstract type, to try the type itself,
//! and to take a value apart.

use super::generator::{Generator, Length};
use super::{AbstractType, Argument, Kind, Operation, Purpose, Shape, Stage, Step};
use crate::runtime::Datum;
use crate::syntax::ast::Mode;

/// The most values that a sequence works on at once.
const MOST_LIVE: usize = 3;
/// The integers that an observer such as `member` or `index` is asked about.
const PROBES: [i64; 6] = [0, 1, 2, 3, -1, 4];

/// The values of one abstract type that a sequence has made.
struct Values {
    nth: usize,
    /// The variables that may be used, oldest first.
    live: Vec<usize>,
    stage: Stage,
}

impl<'g> Generator<'g> {
    fn abstract_type(&self, nth: usize) -> &'g AbstractType {
        &self.inputs.header.types[nth]
    }

    fn operation(&self, position: usize) -> &'g Operation {
        &self.inputs.header.operations[position]
    }

    /// Builds a value of the `nth` type in so many steps, and gives its variable.
    pub(super) fn build(&mut self, nth: usize, length: Length) -> Option<usize> {
        let mut values = Values {
            nth,
            live: Vec::new(),
            stage: Stage::Building,
        };
        let has_adder = self.abstract_type(nth).of_kind(Kind::Adder).count() > 0;
        let builds = |kind| match kind {
            Kind::Adder | Kind::Remover => true,
            Kind::Combiner | Kind::Mutator => !has_adder,
            _ => false,
        };
        self.construct(&mut values)?;
        self.operate(&mut values, length, &builds)?;
        values.live.pop()
    }

    /// Tries the first type: every value is looked at after each step, and destroyed at the end.
    pub(super) fn sequence_of_operations(&mut self) -> Option<()> {
        let ty = self.abstract_type(0);
        let mut values = Values {
            nth: 0,
            live: Vec::new(),
            stage: Stage::Call,
        };
        let length = self.length(Purpose::Steps(ty.capacity))?;
        self.construct(&mut values)?;
        self.look_at_all(&values);
        self.operate(&mut values, length, &|kind| kind != Kind::Destroyer)?;
        for &variable in &values.live {
            self.probe(0, variable);
        }
        if let Some(destroyer) = ty.of_kind(Kind::Destroyer).next() {
            for &variable in &values.live {
                self.add_fixed(destroyer, Stage::Call, variable, None);
            }
        }
        Some(())
    }

    fn construct(&mut self, values: &mut Values) -> Option<()> {
        let constructors: Vec<usize> = self
            .abstract_type(values.nth)
            .of_kind(Kind::Constructor)
            .collect();
        self.part(None, |this| {
            let chosen = this.option(Purpose::Option, constructors.len())?;
            this.apply(values, constructors[chosen], Kind::Constructor)
        })
    }

    fn operate(
        &mut self,
        values: &mut Values,
        length: Length,
        allows: &dyn Fn(Kind) -> bool,
    ) -> Option<()> {
        let mut operations = self.abstract_type(values.nth).operations.clone();
        // An observer with no other input is called after every step anyway.
        operations.retain(|&(operation, kind)| {
            allows(kind)
                && (kind != Kind::Observer || self.operation(operation).inputs().count() > 1)
        });
        if operations.is_empty() {
            return Some(());
        }
        let kinds: Vec<Kind> = operations.iter().map(|&(_, kind)| kind).collect();
        self.items(length, |this, position| {
            let purpose = Purpose::Operation {
                kinds: &kinds,
                position,
                count: length.count,
            };
            let (operation, kind) = operations[this.option(purpose, kinds.len())?];
            let makes_another = matches!(kind, Kind::Constructor | Kind::Copier);
            if makes_another && values.live.len() >= MOST_LIVE {
                return Some(());
            }
            // The arguments of a sequence under trial are no elements of a pattern.
            if values.stage == Stage::Call {
                this.place.item = None;
            }
            this.apply(values, operation, kind)?;
            if values.stage == Stage::Call && kind != Kind::Observer {
                this.look_at_all(values);
            }
            Some(())
        })?;
        Some(())
    }

    /// Calls an operation on distinct live values, and makes a new one where there are too few.
    fn apply(&mut self, values: &mut Values, position: usize, kind: Kind) -> Option<()> {
        let own = Shape::Abstract(values.nth);
        let operation = self.operation(position);
        let mut given: Vec<(usize, usize)> = Vec::new();
        for (at, parameter) in operation.parameters.iter().enumerate() {
            if parameter.shape == own && parameter.mode != Mode::Out {
                let variable = self.part(None, |this| this.operand(values, kind, &given))?;
                given.push((at, variable));
            }
        }
        self.call(position, values.stage, &given)?;
        if kind == Kind::Combiner {
            values
                .live
                .retain(|live| given.iter().all(|(_, used)| used != live));
        }
        let step = self.steps.last()?;
        let outs = operation.parameters.iter().zip(&step.arguments);
        let outs =
            outs.filter(|(parameter, _)| parameter.shape == own && parameter.mode == Mode::Out);
        values
            .live
            .extend(outs.filter_map(|(_, argument)| argument.as_variable()));
        values.live.extend(
            step.result
                .filter(|_| operation.result == Some(own.clone())),
        );
        Some(())
    }

    fn operand(
        &mut self,
        values: &mut Values,
        kind: Kind,
        taken: &[(usize, usize)],
    ) -> Option<usize> {
        let mut free = values.live.clone();
        free.retain(|live| taken.iter().all(|(_, used)| used != live));
        // A tree that is being built needs new leaves as well as the subtrees that there are.
        let may_be_new = kind == Kind::Combiner && values.live.len() <= MOST_LIVE;
        let options = free.len() + usize::from(may_be_new || free.is_empty());
        let chosen = self.option(Purpose::Option, options)?;
        if let Some(&variable) = free.get(chosen) {
            return Some(variable);
        }
        self.construct(values)?;
        values.live.last().copied()
    }

    fn look_at_all(&mut self, values: &Values) {
        for &variable in &values.live {
            self.look_at(values.nth, variable);
        }
    }

    /// Calls each observer that needs nothing else.
    fn look_at(&mut self, nth: usize, variable: usize) {
        for observer in self.abstract_type(nth).of_kind(Kind::Observer) {
            if self.operation(observer).inputs().count() == 1 {
                self.add_fixed(observer, Stage::Observing, variable, None);
            }
        }
    }

    /// Calls each observer that takes an integer too, with a few small ones.
    fn probe(&mut self, nth: usize, variable: usize) {
        for observer in self.abstract_type(nth).of_kind(Kind::Observer) {
            let inputs: Vec<_> = self.operation(observer).inputs().collect();
            if inputs.len() == 2 && inputs.iter().any(|input| input.shape.is_integer()) {
                for probe in PROBES {
                    self.add_fixed(observer, Stage::Observing, variable, Some(probe));
                }
            }
        }
    }

    /// Adds a step that takes no answers: its inputs are `variable` and `integer`.
    fn add_fixed(&mut self, position: usize, stage: Stage, variable: usize, integer: Option<i64>) {
        let operation = self.operation(position);
        let mut arguments = Vec::new();
        for parameter in &operation.parameters {
            arguments.push(match (&parameter.shape, parameter.mode, integer) {
                (Shape::Array(_) | Shape::Abstract(_), Mode::Out, _) => return,
                (_, Mode::Out, _) => Argument::value(Datum::Unassigned),
                (Shape::Abstract(_), ..) => Argument::variable(variable),
                (_, _, Some(integer)) => Argument::value(Datum::Int(integer)),
                (_, _, None) => return,
            });
        }
        let result =
            matches!(operation.result, Some(Shape::Abstract(_))).then(|| self.new_variable());
        self.steps.push(Step {
            operation: position,
            arguments,
            bounds: Vec::new(),
            result,
            stage,
        });
    }

    /// Follows the call with the steps that show each abstract value that it gave or changed.
    pub(super) fn take_results_apart(&mut self) {
        let routine = self.operation(0);
        let Some(call) = self.steps.last() else {
            return;
        };
        let written = routine.parameters.iter().zip(&call.arguments);
        let written = written.filter(|(parameter, _)| parameter.mode.writes());
        let outputs: Vec<(Option<&Shape>, Option<usize>)> = written
            .map(|(parameter, argument)| (Some(&parameter.shape), argument.as_variable()))
            .chain([(routine.result.as_ref(), call.result)])
            .collect();
        // No result has many more elements than the input has answers.
        let rounds = self.answer_count().min(24) + 2;
        for output in outputs {
            if let (Some(&Shape::Abstract(nth)), Some(variable)) = output
                && routine.kind(nth) != Kind::Destroyer
            {
                self.take_apart(nth, variable, rounds);
            }
        }
    }

    fn take_apart(&mut self, nth: usize, variable: usize, rounds: usize) {
        let ty = self.abstract_type(nth);
        self.look_at(nth, variable);
        self.probe(nth, variable);
        let takes_one_out = |&remover: &usize| {
            let remover = self.operation(remover);
            remover.has_precondition || remover.is_named_as_partial()
        };
        if let Some(remover) = ty.of_kind(Kind::Remover).find(takes_one_out) {
            for _ in 0..rounds {
                self.add_fixed(remover, Stage::Observing, variable, None);
                self.look_at(nth, variable);
            }
        }
        // The parts of a tree are given by functions such as `left` and `right`.
        for selector in ty.of_kind(Kind::Combiner).filter(|_| rounds > 1) {
            if self.operation(selector).parameters.len() == 1 {
                self.add_fixed(selector, Stage::Observing, variable, None);
                if let Some(part) = self.steps.last().and_then(|step| step.result) {
                    self.take_apart(nth, part, rounds.min(4) - 1);
                }
            }
        }
    }
}
