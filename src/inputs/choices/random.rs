//! Random answers, rich in repeats, sorted runs, zeros and the routine's own constants.

use fastrand::Rng;

use super::runs::Pattern;
use super::{Choice, Choices, Chooser, INFINITY, Purpose, Replay};
use crate::inputs::{Kind, Scalar};

pub(super) const MOST_VALUES: usize = 50_000;
/// How many of the tastes and inputs that were accepted are remembered.
const REMEMBERED: usize = 32;
/// A range of at most this many values is drawn from evenly.
const NARROW: u64 = 40;
/// Sequences of operations may go twice round an array of up to this length.
const LARGEST_CAPACITY: usize = 128;
const ODD_CHARACTERS: &[u8] = b"aeiouzAZ09 ";

pub struct Random {
    random: Rng,
    /// The numbers and the codes of the characters that the routine mentions.
    constants: Vec<(Scalar, i64)>,
    size: u64,
    taste: Taste,
    /// The values given so far for this input, for later ones to repeat.
    given: Vec<(Scalar, i64)>,
    /// The sequences made for this input.
    sequences: Vec<Vec<i64>>,
    /// For each field of the elements being asked for, its position in `sequences`.
    current: Vec<usize>,
    first_length: Option<i64>,
    accepted: Vec<(Taste, Choices)>,
    /// How many inputs in a row have been refused.
    refusals: usize,
}

/// The habits that all the answers for one input share.
#[derive(Clone, Copy, Debug, Default)]
struct Taste {
    /// The seed of each parameter's pattern.
    patterns: u64,
    /// Whether all parameters have one pattern.
    is_uniform: bool,
    spread: i64,
    sign: Sign,
    has_equal_lengths: bool,
    /// Whether a pattern may have one element out of place.
    has_flaws: bool,
    /// The percentage of values that repeat another, or are a constant of the routine.
    borrowing: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Sign {
    #[default]
    NotNegative,
    Positive,
    Negative,
    Any,
}

impl Random {
    pub fn new(seed: u64, constants: Vec<(Scalar, i64)>) -> Random {
        Random {
            random: Rng::with_seed(seed),
            constants,
            size: 1,
            taste: Taste::default(),
            given: Vec::new(),
            sequences: Vec::new(),
            current: Vec::new(),
            first_length: None,
            accepted: Vec::new(),
            refusals: 0,
        }
    }

    /// Has `make` generate one input of up to about `size` elements. While inputs are being
    /// refused, it leans on those that were accepted.
    pub fn with<T>(&mut self, size: u64, make: impl FnOnce(&mut dyn Chooser) -> T) -> T {
        self.size = size.max(1);
        self.given.clear();
        self.sequences.clear();
        self.current.clear();
        self.first_length = None;
        self.taste = self.any_taste();
        if self.refusals == 0 || self.accepted.is_empty() || self.one_in(4) {
            return make(self);
        }
        let (taste, model) = &self.accepted[self.random.usize(..self.accepted.len())];
        self.taste = *taste;
        if self.refusals < 3 || self.random.bool() {
            return make(self);
        }
        let model = model.clone();
        make(&mut Variation {
            odds: model.count().max(2),
            replay: Replay::new(&model),
            fresh: self,
        })
    }

    /// Learns that the latest input met the precondition.
    pub fn accept(&mut self, choices: &Choices) {
        self.refusals = 0;
        // The smallest inputs meet most preconditions by chance, so the larger of two is kept.
        let place = self.random.usize(..REMEMBERED);
        match self.accepted.get_mut(place) {
            Some((_, kept)) if kept.count() > choices.count() => {}
            Some(entry) => *entry = (self.taste, choices.clone()),
            None => self.accepted.push((self.taste, choices.clone())),
        }
    }

    pub fn refuse(&mut self) {
        self.refusals += 1;
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.random.usize(..odds) == 0
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())]
    }

    fn any_taste(&mut self) -> Taste {
        use Sign::{Any, Negative, NotNegative, Positive};
        let size = self.size as i64;
        Taste {
            patterns: self.random.u64(..),
            is_uniform: self.random.bool(),
            spread: self.pick(&[1, 2, 3, 5, size, size, 2 * size, 9, 9, 20, 8 * size]),
            sign: self.pick(&[
                NotNegative,
                NotNegative,
                Positive,
                Positive,
                Negative,
                Any,
                Any,
            ]),
            has_equal_lengths: self.one_in(3),
            has_flaws: self.one_in(4),
            borrowing: self.pick(&[0, 10, 25, 50]),
        }
    }

    fn length(&mut self, choice: &Choice, most: u64) -> i64 {
        let drawn = choice.simplest + self.random.u64(..=most) as i64;
        let first = *self.first_length.get_or_insert(drawn);
        if self.taste.has_equal_lengths {
            first
        } else {
            drawn
        }
    }

    fn number(&mut self, choice: &Choice) -> i64 {
        if choice.scalar != Scalar::Char && choice.high.abs_diff(choice.low) <= NARROW {
            return self.random.i64(choice.low..=choice.high);
        }
        let size = self.size as i64;
        let usual = self.taste.spread;
        let spread = match choice.scalar {
            Scalar::Char => usual,
            _ => self.pick(&[usual, usual, usual, size, 3 * size, size * size]),
        };
        self.value(choice, spread)
    }

    fn value(&mut self, choice: &Choice, spread: i64) -> i64 {
        let borrowed = self.borrowed(choice);
        let value = match borrowed.filter(|value| (choice.low..=choice.high).contains(value)) {
            Some(value) => value,
            None => self.fresh(choice, spread),
        };
        self.given.push((choice.scalar, value));
        value
    }

    /// An earlier value, or one next to a constant of the routine.
    fn borrowed(&mut self, choice: &Choice) -> Option<i64> {
        if self.random.u8(..100) >= self.taste.borrowing {
            return None;
        }
        if choice.high == INFINITY && self.random.bool() {
            return Some(INFINITY);
        }
        let is_repeat = self.constants.is_empty() || self.random.bool();
        let source = if is_repeat {
            &self.given
        } else {
            &self.constants
        };
        let (scalar, value) = *self.random.choice(source)?;
        let value = match (scalar, choice.scalar) {
            (Scalar::Int | Scalar::Nat, Scalar::Int | Scalar::Nat) => value,
            (Scalar::Int | Scalar::Nat, Scalar::Real) => value.saturating_mul(2),
            (one, other) if one == other => value,
            _ => return None,
        };
        let offset = if is_repeat {
            0
        } else {
            self.pick(&[0, 0, 1, -1])
        };
        Some(value.saturating_add(offset))
    }

    fn fresh(&mut self, choice: &Choice, spread: i64) -> i64 {
        let Choice {
            low,
            high,
            simplest,
            ..
        } = *choice;
        let (below, above) = match (choice.scalar, self.taste.sign) {
            (Scalar::Bool | Scalar::Enum(_), _) => return self.random.i64(low..=high),
            (Scalar::Char, Sign::Any) if self.one_in(3) => return self.pick(ODD_CHARACTERS).into(),
            (Scalar::Char, _) => (0, spread.min(25)),
            _ if simplest == high => (spread, 0),
            (_, Sign::Negative) if simplest > low => (spread + 1, -1),
            (_, Sign::Any) => (spread, spread),
            (_, Sign::Positive) if simplest == 0 => (-1, spread + 1),
            _ => (0, spread),
        };
        let from = (simplest - below).clamp(low, high);
        self.random.i64(from..=(simplest + above).clamp(from, high))
    }

    fn element(&mut self, choice: &Choice, position: usize, count: usize, field: usize) -> i64 {
        let made = self
            .current
            .get(field)
            .and_then(|&at| self.sequences.get(at));
        if let Some(values) = made.filter(|values| position > 0 && values.len() == count) {
            return values[position];
        }
        let spread = self.taste.spread;
        let mut values: Vec<i64> = (0..count).map(|_| self.value(choice, spread)).collect();
        let parameter = choice.parameter.filter(|_| !self.taste.is_uniform);
        let owner = parameter.map_or(0, |parameter| parameter.0 + 1);
        let seed = self.taste.patterns ^ (u64::from(owner) << 32) ^ field as u64;
        let pattern = Pattern::any(&mut Rng::with_seed(seed));
        pattern.impose(
            &mut values,
            &self.sequences,
            choice.simplest,
            &mut self.random,
        );
        if self.taste.has_flaws {
            let flaw = self.random.usize(..count);
            values[flaw] = self.value(choice, spread);
        }
        let first = values[position];
        self.current
            .resize(self.current.len().max(field + 1), usize::MAX);
        self.current[field] = self.sequences.len();
        self.sequences.push(values);
        first
    }

    /// Sequences tend to fill a value first, and to empty it later.
    fn operation(&mut self, kinds: &[Kind], position: usize, count: usize) -> i64 {
        let phase = match self.taste.patterns % 3 {
            0 => None,
            1 => Some(2 * position < count),
            _ => Some(position % 6 < 3),
        };
        let weight = |kind: &Kind| match (kind, phase) {
            (Kind::Adder, Some(true)) | (Kind::Remover, Some(false)) => 16,
            (Kind::Adder, None) => 6,
            (Kind::Remover, None) => 4,
            (Kind::Constructor, _) => 1,
            _ => 2,
        };
        let mut drawn = self.random.usize(..kinds.iter().map(weight).sum::<usize>());
        let is_drawn = |kind| match drawn.checked_sub(weight(kind)) {
            Some(left) => {
                drawn = left;
                false
            }
            None => true,
        };
        kinds.iter().position(is_drawn).unwrap_or(0) as i64
    }
}

impl Chooser for Random {
    fn choose(&mut self, choice: &Choice) -> i64 {
        match choice.purpose {
            Purpose::LowBound => choice.simplest + self.pick(&[0, 0, 0, -1, -1, 1, 2, 6]),
            Purpose::Size(_) => self.length(choice, self.size),
            Purpose::Length => self.random.i64(0..=self.size.min(4) as i64),
            Purpose::Steps(Some(capacity)) if capacity <= LARGEST_CAPACITY && self.one_in(12) => {
                self.random.usize(capacity..=6 * capacity) as i64
            }
            Purpose::Steps(_) => self.length(choice, 3 * self.size / 2),
            Purpose::Number => self.number(choice),
            Purpose::Element {
                position,
                count,
                field,
            } => self.element(choice, position, count, field),
            Purpose::Operation {
                kinds,
                position,
                count,
            } => self.operation(kinds, position, count),
            Purpose::Branch { count, .. } => self.random.usize(..=2 * count) as i64,
            Purpose::Option if self.random.bool() => choice.simplest,
            Purpose::Option => self.random.i64(choice.low..=choice.high),
        }
    }

    fn room(&self) -> usize {
        MOST_VALUES
    }
}

/// Repeats an input that was accepted, with a few answers changed.
struct Variation<'v> {
    replay: Replay<'v>,
    fresh: &'v mut Random,
    /// One answer in about this many is changed.
    odds: usize,
}

impl Chooser for Variation<'_> {
    fn choose(&mut self, choice: &Choice) -> i64 {
        match self.replay.next_answer() {
            Some(answer) if !self.fresh.one_in(self.odds) => answer,
            Some(answer) if self.fresh.one_in(2) => {
                answer.saturating_add(self.fresh.pick(&[1, -1]))
            }
            _ => self.fresh.choose(choice),
        }
    }

    fn enter(&mut self) {
        self.replay.enter();
    }

    fn leave(&mut self) {
        self.replay.leave();
    }

    fn room(&self) -> usize {
        MOST_VALUES
    }
}
