//! Points, counted in hundredths so that sums are exact.

use std::iter::Sum;

use crate::text::Lang;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Points(u64);

impl Points {
    pub const ZERO: Points = Points(0);
    const LARGEST: f64 = 1e6;

    /// `None` for a number that is negative or absurdly large.
    pub fn new(number: f64) -> Option<Points> {
        let is_sensible = (0.0..=Points::LARGEST).contains(&number);
        is_sensible.then(|| Points((number * 100.0).round() as u64))
    }

    pub fn as_number(self) -> f64 {
        self.0 as f64 / 100.0
    }

    /// A share, from 0 to 1, of these points.
    pub fn times(self, share: f64) -> Points {
        Points((self.0 as f64 * share).round() as u64)
    }

    /// These points out of `maximum`, carried to a scale that ends at `new_maximum`.
    pub fn rescaled(self, maximum: Points, new_maximum: Points) -> Points {
        new_maximum.times(self.0 as f64 / maximum.0.max(1) as f64)
    }

    /// The number with no trailing zeros, and with a decimal comma in Spanish.
    pub fn written(self, lang: Lang) -> String {
        self.as_number()
            .to_string()
            .replace('.', lang.pick(".", ","))
    }
}

impl Sum for Points {
    fn sum<I: Iterator<Item = Points>>(all: I) -> Points {
        Points(all.map(|points| points.0).sum())
    }
}
