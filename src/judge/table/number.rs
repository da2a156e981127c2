//! A count that may be astronomical, as that of a plain recursion's calls soon is.

use crate::debugger::drawing::grouped;
use crate::text;
use crate::text::Text;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LargeNumber {
    Exact(u64),
    /// Ten to this power.
    About(f64),
}

impl LargeNumber {
    pub const ZERO: LargeNumber = LargeNumber::Exact(0);

    fn log10(self) -> f64 {
        match self {
            LargeNumber::Exact(number) => (number as f64).log10(),
            LargeNumber::About(power) => power,
        }
    }

    fn plus(self, other: LargeNumber) -> LargeNumber {
        if let (LargeNumber::Exact(one), LargeNumber::Exact(other)) = (self, other)
            && let Some(sum) = one.checked_add(other)
        {
            return LargeNumber::Exact(sum);
        }
        let larger = self.log10().max(other.log10());
        let smaller = self.log10().min(other.log10());
        LargeNumber::About(larger + (1.0 + 10f64.powf(smaller - larger)).log10())
    }

    /// `1,234,567`, or `about 1.1·10^21`.
    pub fn text(self) -> Text {
        match self {
            LargeNumber::Exact(number) => Text::build(|lang| grouped(number, lang)),
            LargeNumber::About(power) => {
                let exponent = power.floor();
                let tenths = 10f64.powf(power - exponent + 1.0) as u32;
                let whole = tenths / 10;
                let tenth = tenths % 10;
                text!(
                    "about {whole}.{tenth}·10^{exponent}",
                    "unas {whole},{tenth}·10^{exponent}"
                )
            }
        }
    }
}

impl std::iter::Sum for LargeNumber {
    fn sum<I: Iterator<Item = LargeNumber>>(numbers: I) -> LargeNumber {
        numbers.fold(LargeNumber::ZERO, LargeNumber::plus)
    }
}
