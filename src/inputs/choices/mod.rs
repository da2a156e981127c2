//! The questions that the generator asks, and the record of their answers.

mod exhaustive;
mod random;
mod replay;
mod runs;
mod shrinker;

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

pub use self::exhaustive::Exhaustive;
pub use self::random::Random;
pub use self::replay::Replay;
pub use self::shrinker::shrink;
use super::{Kind, Scalar};
use crate::check::VarId;

/// The value of `inf`, as an integer or as a real.
pub const INFINITY: i64 = i64::MAX;

/// Answers the generator's questions. An answer is brought into the range that was asked for.
pub trait Chooser {
    fn choose(&mut self, choice: &Choice) -> i64;

    /// The questions up to the matching [`Chooser::leave`] are about one part of the input.
    fn enter(&mut self) {}

    fn leave(&mut self) {}

    /// The most values that an input may have.
    fn room(&self) -> usize {
        1 << 20
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Choice<'c> {
    pub purpose: Purpose<'c>,
    pub scalar: Scalar,
    pub low: i64,
    pub high: i64,
    /// The answer that a reader would find plainest: 0, `'a'`, or the nearest that is allowed.
    pub simplest: i64,
    /// The parameter that the answer is a part of.
    pub parameter: Option<VarId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose<'c> {
    /// A variable that says where arrays start.
    LowBound,
    /// One of `Inputs::sizes`. A variable's least value is asked for as 1, its next as 2, and so
    /// on; any other size is the number of elements.
    Size(usize),
    /// The length of a collection inside another value.
    Length,
    /// The length of a sequence of operations, on a type that may have a capacity.
    Steps(Option<usize>),
    /// A scalar that is in no collection.
    Number,
    /// The `field`-th scalar of an element.
    Element {
        position: usize,
        count: usize,
        field: usize,
    },
    /// A tree is made by inserting its elements in order, by these keys.
    Branch { position: usize, count: usize },
    /// One of the operations of these kinds, as the step at `position` of `count`.
    Operation {
        kinds: &'c [Kind],
        position: usize,
        count: usize,
    },
    /// One of a few equal options, such as the variable that an operation works on.
    Option,
}

/// The answers that made an input, grouped as its parts are.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    events: Vec<Event>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Event {
    /// Starts a part. If its own parts are the items of a sequence, this holds the position of the
    /// answer that gave their number.
    Enter(Option<usize>),
    Leave,
    Answer(Answer),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Answer {
    value: i64,
    simplest: i64,
    low: i64,
    kind: AnswerKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum AnswerKind {
    Length,
    Number,
    Element,
    Other,
}

impl Answer {
    /// Counts 0, 1, -1, 2, -2 and so on from the simplest answer.
    fn rank(self) -> u64 {
        let distance = self.value.abs_diff(self.simplest).min(u64::from(u32::MAX));
        2 * distance - u64::from(self.value > self.simplest)
    }
}

impl Choices {
    pub(super) fn enter(&mut self, length: Option<usize>) {
        self.events.push(Event::Enter(length));
    }

    pub(super) fn leave(&mut self) {
        self.events.push(Event::Leave);
    }

    /// Gives the position of the answer.
    pub(super) fn record(&mut self, choice: &Choice, value: i64) -> usize {
        let kind = match choice.purpose {
            Purpose::Size(_) | Purpose::Length | Purpose::Steps(_) => AnswerKind::Length,
            Purpose::Number => AnswerKind::Number,
            Purpose::Element { .. } => AnswerKind::Element,
            _ => AnswerKind::Other,
        };
        self.events.push(Event::Answer(Answer {
            value,
            simplest: choice.simplest,
            low: choice.low,
            kind,
        }));
        self.events.len() - 1
    }

    fn answers(&self) -> impl Iterator<Item = Answer> {
        self.events.iter().filter_map(|event| match event {
            Event::Answer(answer) => Some(*answer),
            Event::Enter(_) | Event::Leave => None,
        })
    }

    pub fn count(&self) -> usize {
        self.answers().count()
    }

    /// The greatest distance of an answer from the simplest.
    pub fn magnitude(&self) -> u64 {
        let distances = self
            .answers()
            .map(|each| each.value.abs_diff(each.simplest));
        distances.max().unwrap_or(0)
    }

    /// A number that is the same for equal records, and almost never for others.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = FxHasher::default();
        // The hasher is blind to zeros at the start.
        self.events.len().hash(&mut hasher);
        for answer in self.answers() {
            answer.value.hash(&mut hasher);
        }
        hasher.finish()
    }

    /// Shorter inputs are simpler; then those with fewer negative numbers; then those of smaller
    /// numbers; then those that start smaller.
    fn is_simpler_than(&self, other: &Choices) -> bool {
        let weight = |choices: &Choices| {
            let lengths = choices
                .answers()
                .filter(|each| each.kind == AnswerKind::Length);
            let length: u64 = lengths.map(Answer::rank).sum();
            let ranks: Vec<u64> = choices.answers().map(Answer::rank).collect();
            let negatives = choices.answers().filter(|each| each.value < 0).count();
            (
                length,
                ranks.len(),
                negatives,
                ranks.iter().sum::<u64>(),
                ranks,
            )
        };
        weight(self) < weight(other)
    }
}
