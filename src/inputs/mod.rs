//! Makes up inputs for a header, shrinks them and writes them as source.
//!
//! One generator serves every use. It asks a [`Chooser`] for each number that it needs, so a
//! chooser alone decides whether inputs are enumerated, random or of a given size. Shrinking edits
//! the recorded answers and generates again, as in MacIver and Donaldson's "Test-Case Reduction via
//! Test-Case Generation", so that a shrunk input is always well formed.

mod bounds;
mod choices;
mod generator;
mod header;
mod legal;
mod literal;
mod placement;
mod runner;
mod script;
mod sequences;
mod sized;
mod source;
mod suggestion;
mod term;
mod values;

pub use choices::{Choice, Choices, Chooser, Exhaustive, Purpose, Random, Replay, shrink};
pub use header::{
    AbstractType, Header, Kind, Operation, Parameter, Record, Scalar, Shape, Size, canonical_name,
    implemented_type, members, missing_operations,
};
pub use legal::{
    Assumption, Excuse, Role, has_prose_precondition, is_recursive, reachable_routines,
};
pub use literal::{describe, literal};
pub use placement::Placement;
pub use runner::Runner;
pub use script::{Argument, Script, Stage, Step};
pub use sized::{Dictation, Unsized};
pub use source::{Source, source};
pub use suggestion::{entry, suggested_call};

use self::generator::Generator;
use self::legal::Legality;
use self::term::{Condition, Unknown};
use crate::check::{Program, RoutineId, VarId};
use crate::text::Text;

/// The inputs of a routine, or the sequences of operations of an abstract type.
#[derive(Clone, Debug)]
pub struct Inputs {
    pub header: Header,
    /// For each operation, what its PRE asks of numbers.
    preconditions: Vec<Vec<Condition>>,
    legality: Legality,
    /// Whether a value that the routine leaves in an abstract type is then taken apart.
    observes: bool,
}

impl Inputs {
    /// The inputs of `routine`, with `int` for its type variables; or why there are none.
    pub fn new(program: &Program, routine: RoutineId) -> Result<Inputs, Text> {
        let header = Header::of_routine(program, routine, crate::check::Ty::INT, &[]);
        Inputs::of(program, header)
    }

    pub fn of(program: &Program, header: Header) -> Result<Inputs, Text> {
        header.require_inputs()?;
        let preconditions: Vec<Vec<Condition>> = header
            .operations
            .iter()
            .map(|operation| legal::stated_conditions(program, operation.routine))
            .collect();
        let legality = match header.routine() {
            Some(operation) => Legality::of(program, operation, &preconditions[0]),
            None => Legality::default(),
        };
        Ok(Inputs {
            header,
            preconditions,
            legality,
            observes: false,
        })
    }

    /// Makes scripts go on after the call, with the operations that show what it left in its
    /// abstract results.
    pub fn observe_results(&mut self) {
        self.observes = true;
    }

    /// The lengths that can vary independently.
    pub fn sizes(&self) -> &[Size] {
        self.header.routine().map_or(&[], |routine| &routine.sizes)
    }

    /// The answer to [`Purpose::Size`] that gives `length` elements, if the bounds allow so many.
    pub fn size_with_length(&self, nth: usize, length: u64) -> Option<i64> {
        bounds::size_with_length(self.header.routine()?, nth, length.try_into().ok()?)
    }

    /// The scalar parameters that no bound fixes.
    pub fn numbers(&self) -> Vec<VarId> {
        let numbers = self
            .header
            .routine()
            .into_iter()
            .flat_map(Operation::numbers);
        numbers.map(|(variable, _)| variable).collect()
    }

    /// What the routine's body does with a scalar parameter.
    pub fn role(&self, parameter: VarId) -> Role {
        self.legality.role(Unknown::Number(parameter))
    }

    /// What a reader would take for granted about the inputs, though no PRE says it.
    pub fn assumptions(&self) -> &[Assumption] {
        &self.legality.assumptions
    }

    /// An input that looks legal; none if the chooser's answers allow none.
    pub fn generate(&self, chooser: &mut dyn Chooser) -> Option<Script> {
        let assumptions = self.assumptions().iter();
        let kept: Vec<bool> = assumptions
            .map(|each| each.excuse != Excuse::Nothing)
            .collect();
        self.generate_assuming(chooser, &kept)
    }

    /// An input that keeps to the assumptions that are marked in `kept`.
    pub fn generate_assuming(&self, chooser: &mut dyn Chooser, kept: &[bool]) -> Option<Script> {
        Generator::new(self, chooser, kept).script()
    }
}
