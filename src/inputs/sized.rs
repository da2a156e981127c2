//! Makes an input of an exact size, whose elements the caller dictates.

use super::{Choice, Chooser, Inputs, Operation, Purpose, Scalar, Script, Shape};
use crate::check::{Container, VarId};

/// A larger input takes longer to make than most routines take to run on it.
const MOST_VALUES: usize = 70_000;

/// Linked values nest, and whatever walks one recurses.
const LONGEST_LINKED: u64 = 1024;

/// A string inside another value is a word of this many letters, which is enough to order them all.
const WORD_LENGTH: u32 = 4;
const LETTERS: i64 = 26;

/// The whole of an input, as integers. Elements and numbers of other types are values in the same
/// order, so that 1 to n gives `'a'`, `'b'` and so on.
pub struct Dictation<'d> {
    /// The length of whatever is not named below, such as a list inside an array.
    pub size: u64,
    /// One for each of [`Inputs::sizes`].
    pub lengths: &'d [u64],
    /// One for each of [`Inputs::numbers`].
    pub numbers: &'d [i64],
    /// Gives the elements of the next collection, or row, when told how many it has.
    pub elements: &'d mut dyn FnMut(usize) -> Vec<i64>,
}

/// The reason that there is no input of some size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unsized {
    /// The bounds or the precondition rule it out, as `array[1..2^k]` does 3.
    NotAllowed,
    TooLarge,
}

struct Scribe<'s, 'd> {
    dictation: &'s mut Dictation<'d>,
    /// The answer that gives each length.
    sizes: Vec<i64>,
    numbers: Vec<VarId>,
    /// The elements of the collection that is being made.
    dealt: Vec<i64>,
    words: Vec<Words>,
    values: usize,
    is_allowed: bool,
}

/// The strings inside one parameter, which are arranged as its elements are.
struct Words {
    parameter: VarId,
    /// How many strings each element has.
    each: usize,
    ranks: Vec<i64>,
    begun: usize,
}

impl Words {
    /// A letter of the latest word, which is its rank written in base 26.
    fn letter(&self, position: usize) -> i64 {
        let element = self.begun.saturating_sub(1) / self.each;
        let rank = self.ranks.get(element).map_or(0, |&rank| (rank - 1).max(0));
        let weight = LETTERS.pow((WORD_LENGTH - 1).saturating_sub(position as u32));
        i64::from(b'a') + rank / weight % LETTERS
    }
}

impl Inputs {
    pub fn sized(&self, mut dictation: Dictation) -> Result<Script, Unsized> {
        let longest = dictation.lengths.iter().copied().max().unwrap_or(0);
        if longest > MOST_VALUES as u64 || (longest > LONGEST_LINKED && self.has_links()) {
            return Err(Unsized::TooLarge);
        }
        let lengths = dictation.lengths.iter().enumerate();
        let sizes = lengths.map(|(nth, &length)| self.size_with_length(nth, length));
        let mut scribe = Scribe {
            sizes: sizes.collect::<Option<_>>().ok_or(Unsized::NotAllowed)?,
            dictation: &mut dictation,
            numbers: self.numbers(),
            dealt: Vec::new(),
            words: self.words(),
            values: 0,
            is_allowed: true,
        };
        match self.generate(&mut scribe) {
            Some(script) if scribe.is_allowed => Ok(script),
            _ if scribe.values > MOST_VALUES / 2 => Err(Unsized::TooLarge),
            _ => Err(Unsized::NotAllowed),
        }
    }

    fn words(&self) -> Vec<Words> {
        let mut words = Vec::new();
        for parameter in self
            .header
            .routine()
            .into_iter()
            .flat_map(Operation::inputs)
        {
            let inside = parameter.shape.all().into_iter().skip(1);
            let each = inside.filter(|shape| **shape == Shape::String).count();
            if each > 0 {
                words.push(Words {
                    parameter: parameter.variable,
                    each,
                    ranks: Vec::new(),
                    begun: 0,
                });
            }
        }
        words
    }

    fn has_links(&self) -> bool {
        let parameters = self
            .header
            .operations
            .iter()
            .flat_map(|each| &each.parameters);
        let mut shapes = parameters.flat_map(|parameter| parameter.shape.all());
        shapes.any(|shape| {
            matches!(
                shape,
                Shape::Linked(_) | Shape::Container(Container::Tree, _)
            )
        })
    }
}

impl Chooser for Scribe<'_, '_> {
    fn choose(&mut self, choice: &Choice) -> i64 {
        self.values += 1;
        if let Some(answer) = self.part_of_word(choice) {
            return answer;
        }
        match choice.purpose {
            Purpose::Size(nth) => {
                self.is_allowed &= (choice.low..=choice.high).contains(&self.sizes[nth]);
                self.sizes[nth]
            }
            Purpose::Length | Purpose::Steps(_) => self.size(),
            Purpose::Number => self.number(choice),
            Purpose::Element {
                position,
                count,
                field,
            } => {
                if self.dealt.len() != count || (position, field) == (0, 0) {
                    self.dealt = (self.dictation.elements)(count);
                }
                ordinal(choice.scalar, self.dealt[position], count as i64)
            }
            Purpose::Branch { position, .. } => self.dealt.get(position).copied().unwrap_or(0),
            Purpose::LowBound | Purpose::Operation { .. } | Purpose::Option => choice.simplest,
        }
    }

    fn room(&self) -> usize {
        MOST_VALUES
    }
}

impl Scribe<'_, '_> {
    fn size(&self) -> i64 {
        self.dictation.size.try_into().unwrap_or(i64::MAX)
    }

    /// The length of a string inside another value, or one of its letters.
    fn part_of_word(&mut self, choice: &Choice) -> Option<i64> {
        let mut all = self.words.iter_mut();
        let words = all.find(|words| Some(words.parameter) == choice.parameter)?;
        match (choice.purpose, choice.scalar) {
            (Purpose::Length, _) => {
                if words.begun == 0 {
                    let longest = self.dictation.lengths.iter().copied().max();
                    words.ranks = (self.dictation.elements)(longest.unwrap_or(1) as usize);
                }
                words.begun += 1;
                Some(WORD_LENGTH.into())
            }
            (
                Purpose::Element {
                    position, count, ..
                },
                Scalar::Char,
            ) if count == WORD_LENGTH as usize => Some(words.letter(position)),
            _ => None,
        }
    }

    fn number(&mut self, choice: &Choice) -> i64 {
        let size = self.size();
        let mut variables = self.numbers.iter();
        let position = variables.position(|&variable| Some(variable) == choice.parameter);
        let wanted = position.map_or(size, |position| self.dictation.numbers[position]);
        // A number must not be cut down to fit a precondition such as `n <= 20`,
        // or the work would seem to stop growing.
        let is_integer = matches!(choice.scalar, Scalar::Int | Scalar::Nat);
        if is_integer && self.sizes.is_empty() {
            self.is_allowed &= wanted <= choice.high.saturating_add(1);
        }
        ordinal(choice.scalar, wanted, size.saturating_add(1))
    }
}

/// The answer for the value of `scalar` that stands at `rank` among `total`.
fn ordinal(scalar: Scalar, rank: i64, total: i64) -> i64 {
    let among = |choices: i64| {
        let spread = (rank - 1).saturating_mul(choices) / total.max(choices).max(1);
        spread.min(choices - 1).max(0)
    };
    match scalar {
        Scalar::Int | Scalar::Nat => rank,
        Scalar::Real => rank.saturating_mul(2),
        Scalar::Bool => i64::from(rank > total / 2),
        Scalar::Char => i64::from(b'a') + among(LETTERS),
        Scalar::Enum(constants) => among(constants as i64),
    }
}
