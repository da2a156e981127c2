//! Linear sums of terms and the constraints on them, in exact arithmetic. An overflow gives `None`.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::universe::Term;

/// The sum `(Σ coefficient × term + constant) / scale`.
#[derive(Clone, Debug)]
pub struct Linear {
    pub coefficients: BTreeMap<Term, i128>,
    constant: i128,
    scale: i128,
}

impl Linear {
    pub fn constant(constant: i128, scale: i128) -> Linear {
        Linear {
            coefficients: BTreeMap::new(),
            constant,
            scale,
        }
    }

    pub fn variable(term: Term) -> Linear {
        Linear {
            coefficients: BTreeMap::from([(term, 1)]),
            constant: 0,
            scale: 1,
        }
    }

    fn is_constant(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// Whether the sum has one variable at most, or is the difference of two.
    pub fn is_difference(&self) -> bool {
        let coefficients: Vec<i128> = self.coefficients.values().copied().collect();
        match coefficients[..] {
            [] | [_] => true,
            [a, b] => a.checked_add(b) == Some(0),
            _ => false,
        }
    }

    /// `a × self + b × other`, on the numerators.
    fn combine(&self, a: i128, other: &Linear, b: i128, scale: i128) -> Option<Linear> {
        let mut sum = Linear::constant(0, scale);
        for (side, factor) in [(self, a), (other, b)] {
            for (&term, coefficient) in &side.coefficients {
                let total = sum.coefficients.entry(term).or_default();
                *total = total.checked_add(coefficient.checked_mul(factor)?)?;
            }
            sum.constant = sum
                .constant
                .checked_add(side.constant.checked_mul(factor)?)?;
        }
        sum.coefficients.retain(|_, coefficient| *coefficient != 0);
        Some(sum)
    }

    pub fn integer(&self) -> Option<i128> {
        (self.is_constant() && self.scale == 1).then_some(self.constant)
    }

    pub fn inverse(&self) -> Option<Linear> {
        if !self.is_constant() || self.constant == 0 {
            return None;
        }
        let numerator = self.scale * self.constant.signum();
        Some(Linear::constant(numerator, self.constant.checked_abs()?))
    }

    pub fn plus(&self, other: &Linear) -> Option<Linear> {
        let scale = self.scale.checked_mul(other.scale)?;
        self.combine(other.scale, other, self.scale, scale)
    }

    pub fn minus(&self, other: &Linear) -> Option<Linear> {
        let scale = self.scale.checked_mul(other.scale)?;
        self.combine(other.scale, other, -self.scale, scale)
    }

    /// The product, which is linear only if one factor is a constant.
    pub fn times(&self, other: &Linear) -> Option<Linear> {
        let scale = self.scale.checked_mul(other.scale)?;
        if self.is_constant() {
            self.combine(0, other, self.constant, scale)
        } else if other.is_constant() {
            self.combine(other.constant, other, 0, scale)
        } else {
            None
        }
    }
}

/// The claim `sum ≤ 0`, or `sum < 0` if it is strict.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub sum: Linear,
    pub is_strict: bool,
}

impl Constraint {
    pub fn coefficient(&self, variable: Term) -> i128 {
        self.sum.coefficients.get(&variable).copied().unwrap_or(0)
    }

    pub fn is_false(&self) -> bool {
        let constant = self.sum.constant;
        self.sum.is_constant() && (constant > 0 || (constant == 0 && self.is_strict))
    }

    /// An order that puts the constraints on one sum together, the strongest first.
    pub fn by_strength(&self, other: &Constraint) -> Ordering {
        let by_sum = self.sum.coefficients.cmp(&other.sum.coefficients);
        by_sum
            .then(other.sum.constant.cmp(&self.sum.constant))
            .then(other.is_strict.cmp(&self.is_strict))
    }

    /// The consequence of this upper bound on `variable` and a lower one, without `variable`.
    pub fn eliminate(&self, variable: Term, lower: &Constraint) -> Option<Constraint> {
        let factor = lower.coefficient(variable).checked_neg()?;
        let sum = self
            .sum
            .combine(factor, &lower.sum, self.coefficient(variable), 1)?;
        let is_strict = self.is_strict || lower.is_strict;
        Some(Constraint { sum, is_strict })
    }

    /// Rounds a constraint on integers: `2x < 3` is `x ≤ 1`.
    pub fn round(&mut self) {
        let sum = &mut self.sum;
        let magnitudes = sum.coefficients.values().map(|value| value.unsigned_abs());
        let Ok(divisor @ 1..) = i128::try_from(magnitudes.fold(0, gcd)) else {
            return;
        };
        let constant = sum.constant.saturating_add(self.is_strict.into());
        sum.constant = constant.div_euclid(divisor) + i128::from(constant.rem_euclid(divisor) != 0);
        for coefficient in sum.coefficients.values_mut() {
            *coefficient /= divisor;
        }
        self.is_strict = false;
    }
}

fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
