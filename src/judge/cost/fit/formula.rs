//! Exact formulas for a count, and how they are written.

use crate::judge::cost::Order;
use crate::text;
use crate::text::Text;

/// The factors of a polynomial are sought among `a·n + b` with `a` and `b` up to this.
const LARGEST_ROOT: i128 = 9;

/// The sizes of which a formula speaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    All,
    Multiples(u64),
    Powers(u64),
}

impl Domain {
    pub fn holds(self, size: u64) -> bool {
        match self {
            Domain::All => true,
            Domain::Multiples(divisor) => size.is_multiple_of(divisor),
            Domain::Powers(base) => base.pow(size.ilog(base)) == size,
        }
    }

    /// The least size of the domain that is at least `size`.
    fn next_from(self, size: u64) -> u64 {
        match self {
            _ if self.holds(size) => size,
            Domain::All => size,
            Domain::Multiples(divisor) => size.next_multiple_of(divisor),
            Domain::Powers(base) => base.saturating_pow(size.ilog(base) + 1),
        }
    }
}

/// A power of n, times a factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    pub power: u32,
    pub factor: Factor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Factor {
    One,
    /// A power of the logarithm of n.
    Logarithm {
        base: u64,
        logs: u32,
    },
    /// The power of n that grows by `ratio` when n grows by `base`.
    FractionalPower {
        base: u64,
        ratio: u64,
    },
    Exponential(u64),
    Factorial,
}

impl Term {
    /// The term's value, unless it overflows.
    pub fn at(self, size: u64) -> Option<i128> {
        let n = i128::from(size);
        let factor = match self.factor {
            Factor::One => 1,
            Factor::Logarithm { base, logs } => i128::from(size.ilog(base)).pow(logs),
            Factor::FractionalPower { base, ratio } => {
                i128::from(ratio).checked_pow(size.ilog(base))?
            }
            Factor::Exponential(base) => i128::from(base).checked_pow(size.try_into().ok()?)?,
            Factor::Factorial => (1..=n).try_fold(1, i128::checked_mul)?,
        };
        n.checked_pow(self.power)?.checked_mul(factor)
    }

    fn order(self) -> Order {
        let power = f64::from(self.power);
        match self.factor {
            Factor::One => Order::power(power, 0),
            Factor::Logarithm { logs, .. } => Order::power(power, logs),
            Factor::FractionalPower { base, ratio } => {
                Order::power(power + (ratio as f64).log(base as f64), 0)
            }
            Factor::Exponential(base) => Order::exponential(base as f64, power),
            Factor::Factorial => Order::factorial(power),
        }
    }

    /// The term times a positive `coefficient`.
    fn write(self, mut coefficient: i128, n: &str) -> String {
        let factor = match self.factor {
            Factor::One => String::new(),
            Factor::Logarithm { base, logs: 1 } => format!("log{base}({n})"),
            Factor::Logarithm { base, logs } => format!("log{base}({n})^{logs}"),
            Factor::FractionalPower { base, ratio } if ratio * ratio == base => format!("√{n}"),
            Factor::FractionalPower { base, ratio } => format!("{n}^log{base}({ratio})"),
            Factor::Exponential(base) => match coefficient.ilog(base.into()) {
                shift if shift > 0 && i128::from(base).pow(shift) == coefficient => {
                    coefficient = 1;
                    format!("{base}^({n}+{shift})")
                }
                _ => format!("{base}^{n}"),
            },
            Factor::Factorial => format!("{n}!"),
        };
        let mut written = raised(n, self.power);
        if coefficient != 1 || (written.is_empty() && factor.is_empty()) {
            written = format!("{coefficient}{written}");
        }
        if !written.is_empty() && !factor.is_empty() {
            written.push('·');
        }
        written + &factor
    }
}

fn raised(base: &str, power: u32) -> String {
    match power {
        0 => String::new(),
        1 => base.to_owned(),
        _ => format!("{base}^{power}"),
    }
}

/// A sum of terms with whole coefficients, over a denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    /// The highest comes first, and none has a coefficient of 0.
    terms: Vec<(i128, Term)>,
    denominator: i128,
    domain: Domain,
    /// The size from which the formula holds, if smaller ones escape it.
    pub(super) from: Option<u64>,
}

impl Formula {
    pub(super) fn new(
        terms: impl Iterator<Item = (i128, Term)>,
        denominator: i128,
        domain: Domain,
    ) -> Formula {
        let mut terms: Vec<_> = terms.filter(|&(coefficient, _)| coefficient != 0).collect();
        terms.sort_by_key(|(_, term)| std::cmp::Reverse(term.order()));
        Formula {
            terms,
            denominator,
            domain,
            from: None,
        }
    }

    pub(super) fn gives(&self, (size, count): (u64, f64)) -> bool {
        self.numerator_at(size) == Some(count as i128 * self.denominator)
    }

    /// Whether a count is at most twice the formula's value at the next size of its domain.
    pub(super) fn covers(&self, (size, count): (u64, f64)) -> bool {
        let next = self.numerator_at(self.domain.next_from(size));
        next.is_none_or(|next| count as i128 * self.denominator / 2 <= next)
    }

    fn numerator_at(&self, size: u64) -> Option<i128> {
        let add = |sum: i128, &(coefficient, term): &(i128, Term)| {
            sum.checked_add(term.at(size)?.checked_mul(coefficient)?)
        };
        self.terms.iter().try_fold(0, add)
    }

    /// The order of the highest term. If that term is negative, the formula cannot go on holding,
    /// and says nothing of the order.
    pub fn order(&self) -> Option<Order> {
        match self.terms.first() {
            None => Some(Order::CONSTANT),
            Some(&(coefficient, term)) => (coefficient > 0).then(|| term.order()),
        }
    }

    /// The order of the highest positive term. It is the formula's while the size stays small
    /// beside a constant that bounds it, as `k` does in `256k - k^2`.
    pub fn positive_order(&self) -> Option<Order> {
        let mut terms = self.terms.iter();
        let highest = terms.find(|&&(coefficient, _)| coefficient > 0);
        highest.map(|(_, term)| term.order())
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// Whether the formula holds at all large sizes, and not only at some kind of them.
    pub fn is_general(&self) -> bool {
        self.domain == Domain::All
    }

    /// The sizes for which the formula holds, if not all: `n ≥ 2`, `n a power of 2`.
    pub fn condition(&self, n: &str) -> Option<Text> {
        let size = match self.from {
            Some(from) => format!("{n} ≥ {from}"),
            None => n.to_owned(),
        };
        match self.domain {
            Domain::All => self.from.map(|_| Text::verbatim(size)),
            Domain::Multiples(2) => Some(text!("even {size}", "{size} par")),
            Domain::Multiples(divisor) => Some(text!(
                "{size} a multiple of {divisor}",
                "{size} múltiplo de {divisor}"
            )),
            Domain::Powers(base) => Some(text!(
                "{size} a power of {base}",
                "{size} potencia de {base}"
            )),
        }
    }

    /// The formula in the size called `n`, as a sum or as a product, whichever is shorter.
    pub fn write(&self, n: &str) -> String {
        let mut sum = write_sum(&self.terms, n, " ");
        if self.terms.len() > 1 && self.denominator != 1 {
            sum = format!("({sum})");
        }
        let product = self.write_product(n);
        let shorter = product.filter(|product| product.len() <= sum.len());
        let numerator = shorter.unwrap_or(sum);
        match self.denominator {
            1 => numerator,
            denominator => format!("{numerator}/{denominator}"),
        }
    }

    /// The numerator as a product, if it is a polynomial with linear factors: `n(n+1)(2n+1)`.
    fn write_product(&self, n: &str) -> Option<String> {
        let degree = self.terms.first()?.1.power as usize;
        let is_polynomial = self
            .terms
            .iter()
            .all(|(_, term)| term.factor == Factor::One);
        if !is_polynomial || degree < 2 || self.terms.len() < 2 {
            return None;
        }
        let mut rest = vec![0; degree + 1];
        for &(coefficient, term) in &self.terms {
            rest[degree - term.power as usize] = coefficient;
        }
        let mut product = String::new();
        for linear in linear_factors() {
            let mut times = 0;
            while let Some(quotient) = divide(&rest, linear) {
                rest = quotient;
                times += 1;
            }
            product += &raised(&write_factor(&linear, n), times);
        }
        match rest[..] {
            _ if product.is_empty() => None,
            [1] => Some(product),
            [constant] => Some(format!("{constant}{product}")),
            _ => Some(product + &write_factor(&rest, n)),
        }
    }
}

/// `space` goes on both sides of each sign.
fn write_sum(terms: &[(i128, Term)], n: &str, space: &str) -> String {
    let mut sum = String::new();
    for &(coefficient, term) in terms {
        let sign = if coefficient < 0 { '-' } else { '+' };
        if !sum.is_empty() {
            sum += &format!("{space}{sign}{space}");
        } else if coefficient < 0 {
            sum.push(sign);
        }
        sum += &term.write(coefficient.abs(), n);
    }
    if sum.is_empty() { "0".to_owned() } else { sum }
}

/// A polynomial, given from its highest coefficient down, as one factor of a product.
fn write_factor(coefficients: &[i128], n: &str) -> String {
    let mut terms = Vec::new();
    for (power, &coefficient) in (0..coefficients.len() as u32).rev().zip(coefficients) {
        let factor = Factor::One;
        if coefficient != 0 {
            terms.push((coefficient, Term { power, factor }));
        }
    }
    match write_sum(&terms, n, "") {
        alone if terms.len() == 1 => alone,
        sum => format!("({sum})"),
    }
}

/// The factors `[a, b]` for `a·n + b`, in the order in which they are usually written.
fn linear_factors() -> impl Iterator<Item = [i128; 2]> {
    let offsets = || (1..=LARGEST_ROOT).flat_map(|offset| [-offset, offset]);
    let shifted = (1..=LARGEST_ROOT).flat_map(move |slope| offsets().map(move |by| [slope, by]));
    std::iter::once([1, 0]).chain(shifted)
}

/// Divides a polynomial by a linear one, if nothing remains and the coefficients stay whole.
fn divide(coefficients: &[i128], [slope, offset]: [i128; 2]) -> Option<Vec<i128>> {
    let (&last, upper) = coefficients.split_last()?;
    let mut quotient = Vec::new();
    let mut carried = 0;
    for &coefficient in upper {
        let left = coefficient - carried;
        if left % slope != 0 {
            return None;
        }
        quotient.push(left / slope);
        carried = left / slope * offset;
    }
    (last == carried && !quotient.is_empty()).then_some(quotient)
}
