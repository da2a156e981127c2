//! The inputs that are measured, and the families of them that have one member of each size.

use crate::inputs::Placement;
use crate::text::Text;

/// How the elements of a collection are arranged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Sorted,
    Reversed,
    Random,
    Ones,
    Zeros,
    Largest,
    Negative,
    TwoValues,
    Peak,
    Valley,
    OddsThenEvens,
    SmallestLast,
}

impl Shape {
    /// The shapes that are always measured.
    pub const USUAL: [Shape; 3] = [Shape::Sorted, Shape::Reversed, Shape::Random];

    /// The shapes that only the search for the worst case tries.
    pub(super) const UNUSUAL: [Shape; 9] = [
        Shape::Ones,
        Shape::Zeros,
        Shape::Largest,
        Shape::Negative,
        Shape::TwoValues,
        Shape::Peak,
        Shape::Valley,
        Shape::OddsThenEvens,
        Shape::SmallestLast,
    ];

    /// The shape's name for options and scripts, which is never translated.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    pub fn title(self) -> Text {
        let (english, spanish) = self.words();
        Text::fixed(english, spanish)
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Shape::Sorted => ("sorted", "ordenada"),
            Shape::Reversed => ("reversed", "invertida"),
            Shape::Random => ("random", "al azar"),
            Shape::Ones => ("all 1", "todos 1"),
            Shape::Zeros => ("all 0", "todos 0"),
            Shape::Largest => ("all n", "todos n"),
            Shape::Negative => ("negative", "negativos"),
            Shape::TwoValues => ("0 and 1 in turn", "0 y 1 alternados"),
            Shape::Peak => ("up then down", "sube y baja"),
            Shape::Valley => ("down then up", "baja y sube"),
            Shape::OddsThenEvens => ("odds then evens", "impares y luego pares"),
            Shape::SmallestLast => ("sorted but the last", "ordenada salvo el último"),
        }
    }

    fn arrange(self, count: usize, random: &mut fastrand::Rng) -> Vec<i64> {
        let last = count as i64;
        let odds = (1..=last).step_by(2);
        let evens = (1..=last / 2).map(|half| 2 * half);
        match self {
            Shape::Sorted => (1..=last).collect(),
            Shape::Reversed => (1..=last).rev().collect(),
            Shape::Random => {
                let mut elements: Vec<i64> = (1..=last).collect();
                random.shuffle(&mut elements);
                elements
            }
            Shape::Ones => vec![1; count],
            Shape::Zeros => vec![0; count],
            Shape::Largest => vec![last; count],
            Shape::Negative => (-last..0).collect(),
            Shape::TwoValues => (0..last).map(|position| position % 2).collect(),
            Shape::Peak => odds.chain(evens.rev()).collect(),
            Shape::Valley => evens.rev().chain(odds).collect(),
            Shape::OddsThenEvens => odds.chain(evens).collect(),
            Shape::SmallestLast => (1..=last).map(|position| position % last + 1).collect(),
        }
    }
}

/// One of the quantities that an input can grow in, by its position among its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Variable {
    Length(usize),
    Number(usize),
}

/// One variable grows, while the others are held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Alone {
    pub variable: Variable,
    pub held_length: u64,
    pub held_number: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Family {
    pub shape: Shape,
    /// How many independent lengths the header has.
    pub lengths: usize,
    /// One for each number among the parameters.
    pub placements: Vec<Placement>,
    pub alone: Option<Alone>,
    pub seed: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Input {
    pub size: u64,
    pub lengths: Vec<u64>,
    pub numbers: Vec<i64>,
    pub elements: Elements,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Elements {
    Shaped {
        shape: Shape,
        seed: u64,
    },
    /// The elements of all the collections, one after another.
    Listed(Vec<i64>),
}

impl Family {
    pub fn with_shape(&self, shape: Shape) -> Family {
        Family {
            shape,
            ..self.clone()
        }
    }

    pub fn with_placement(&self, number: usize, placement: Placement) -> Family {
        let mut family = self.clone();
        family.placements[number] = placement;
        family
    }

    pub fn with_alone(&self, alone: Alone) -> Family {
        Family {
            alone: Some(alone),
            ..self.clone()
        }
    }

    pub fn member(&self, size: u64) -> Input {
        let size_of = |variable| match (self.alone, variable) {
            (Some(alone), _) if alone.variable == variable => size,
            (Some(alone), Variable::Length(_)) => alone.held_length,
            (Some(alone), Variable::Number(_)) => alone.held_number,
            (None, _) => size,
        };
        let lengths: Vec<u64> = (0..self.lengths)
            .map(|position| size_of(Variable::Length(position)))
            .collect();
        let longest = lengths.iter().copied().max().unwrap_or(size);
        let number = |(position, &placement): (usize, &Placement)| match placement {
            Placement::Last => placement.at(size_of(Variable::Number(position))),
            _ => placement.at(longest),
        };
        Input {
            size,
            numbers: self.placements.iter().enumerate().map(number).collect(),
            lengths,
            elements: Elements::Shaped {
                shape: self.shape,
                seed: self.seed ^ size.rotate_left(32),
            },
        }
    }
}

impl Elements {
    /// Gives the elements of one collection after another, when told how many each has.
    pub fn dealer(&self) -> Box<dyn FnMut(usize) -> Vec<i64> + '_> {
        match self {
            Elements::Shaped { shape, seed } => {
                let mut random = fastrand::Rng::with_seed(*seed);
                Box::new(move |count| shape.arrange(count, &mut random))
            }
            Elements::Listed(elements) => {
                let mut rest = elements.iter().copied().chain(std::iter::repeat(1));
                Box::new(move |count| rest.by_ref().take(count).collect())
            }
        }
    }
}
