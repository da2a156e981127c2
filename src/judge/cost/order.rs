//! Orders of growth: their names, how they are written by users, and how they compare.

use std::fmt;

use crate::text;
use crate::text::Text;

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Bases and exponents are kept in hundredths, as they are named, so that orders compare exactly.
const ONE: i32 = 100;

/// The product n! · baseⁿ · n^exponent · log^logs n, where most factors are absent. The fields go
/// from the strongest factor to the weakest, so the derived ordering is that of growth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Order {
    factorial: bool,
    base: i32,
    exponent: i32,
    logs: u32,
}

fn hundredths(number: f64) -> i32 {
    (number * f64::from(ONE)).round() as i32
}

fn from_hundredths(number: i32) -> f64 {
    f64::from(number) / f64::from(ONE)
}

impl Order {
    pub const CONSTANT: Order = Order {
        factorial: false,
        base: ONE,
        exponent: 0,
        logs: 0,
    };

    /// n^exponent · log^logs n
    pub fn power(exponent: f64, logs: u32) -> Order {
        Order {
            exponent: hundredths(exponent),
            logs,
            ..Order::CONSTANT
        }
    }

    /// n^exponent · baseⁿ
    pub fn exponential(base: f64, exponent: f64) -> Order {
        Order {
            base: hundredths(base),
            ..Order::power(exponent, 0)
        }
    }

    /// n^exponent · n!
    pub fn factorial(exponent: f64) -> Order {
        Order {
            factorial: true,
            ..Order::power(exponent, 0)
        }
    }

    /// Whether the order is n^a · log^b n, with no steeper factor.
    pub fn is_polynomial(self) -> bool {
        !self.factorial && self.base == ONE
    }

    /// The power of n. A plain exponential or factorial has none.
    pub fn exponent(self) -> Option<f64> {
        (self.is_polynomial() || self.exponent != 0).then(|| from_hundredths(self.exponent))
    }

    pub fn log_power(self) -> Option<u32> {
        self.is_polynomial().then_some(self.logs)
    }

    pub fn base(self) -> Option<f64> {
        (self.base != ONE).then(|| from_hundredths(self.base))
    }

    /// The natural logarithm of the order's value at a size of at least 2. The value itself may
    /// not fit in a number.
    pub(super) fn ln_at(self, size: u64) -> f64 {
        let n = size as f64;
        let factorial = if self.factorial {
            // Stirling's approximation.
            n * n.ln() - n + (std::f64::consts::TAU * n).ln() / 2.0
        } else {
            0.0
        };
        factorial
            + n * from_hundredths(self.base).ln()
            + from_hundredths(self.exponent) * n.ln()
            + f64::from(self.logs) * n.log2().ln()
    }

    /// The order's name, with `size` in place of n.
    pub fn name_in(self, size: &str) -> String {
        if self == Order::factorial(-1.0) {
            return format!("({size}-1)!");
        }
        let mut factors = Vec::new();
        match self.exponent {
            0 => {}
            exponent if exponent == ONE / 2 => factors.push(format!("√{size}")),
            exponent => factors.push(format!("{size}{}", raised_to(exponent))),
        }
        if self.logs > 0 {
            factors.push(format!("log{} {size}", raised_to(self.logs as i32 * ONE)));
        }
        match self.base() {
            Some(base) if size == "n" => factors.push(format!("{base}ⁿ")),
            Some(base) => factors.push(format!("{base}^{size}")),
            None => {}
        }
        if self.factorial {
            factors.push(format!("{size}!"));
        }
        if factors.is_empty() {
            return "1".to_owned();
        }
        factors.join(if self.is_polynomial() { " " } else { "·" })
    }

    /// Reads an order as people write it: `n^2`, `O(n log n)`, `n² log n`, `sqrt(n)`, `2^n`, `n!`.
    pub fn parse(written: &str) -> Result<Order, Text> {
        read_product(&normalise(written)).ok_or_else(|| {
            text!(
                "`{written}` is not an order; write one such as `1`, `log n`, `n`, `n log n`, \
                 `n^2`, `2^n` or `n!`",
                "`{written}` no es un orden; escribí uno como `1`, `log n`, `n`, `n log n`, \
                 `n^2`, `2^n` o `n!`"
            )
        })
    }
}

impl fmt::Display for Order {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.name_in("n"))
    }
}

fn raised_to(exponent: i32) -> String {
    match SUPERSCRIPTS.get((exponent / ONE) as usize) {
        _ if exponent == ONE => String::new(),
        Some(digit) if exponent % ONE == 0 => digit.to_string(),
        _ => format!("^{}", from_hundredths(exponent)),
    }
}

/// Leaves one spelling of each factor, with nothing between the factors.
fn normalise(written: &str) -> String {
    let mut plain = String::new();
    for character in written.trim().trim_start_matches(['O', 'Θ']).chars() {
        match SUPERSCRIPTS.iter().position(|&digit| digit == character) {
            Some(digit) => plain += &format!("^{digit} "),
            None if character == 'ⁿ' => plain += "^n",
            None if "()*·×".contains(character) => plain.push(' '),
            None => plain.extend(character.to_lowercase()),
        }
    }
    plain.replace("sqrt", "√").replace("log2", "log")
}

fn read_product(mut rest: &str) -> Option<Order> {
    if rest.trim() == "1" {
        return Some(Order::CONSTANT);
    }
    let mut order = Order::CONSTANT;
    loop {
        read_factor(&mut rest, &mut order)?;
        if rest.trim().is_empty() {
            return Some(order);
        }
    }
}

/// Multiplies `order` by the factor that `rest` starts with.
fn read_factor(rest: &mut &str, order: &mut Order) -> Option<()> {
    if eat(rest, "log") {
        let logs = read_power(rest)?;
        order.logs += logs as u32;
        (logs.fract() == 0.0 && eat(rest, "n")).then_some(())
    } else if eat(rest, "√") {
        order.exponent += ONE / 2;
        eat(rest, "n").then_some(())
    } else if eat(rest, "n") {
        if eat(rest, "!") {
            return (!std::mem::replace(&mut order.factorial, true)).then_some(());
        }
        order.exponent += hundredths(read_power(rest)?);
        Some(())
    } else {
        let base = read_number(rest)?;
        let is_first = std::mem::replace(&mut order.base, hundredths(base)) == ONE;
        (is_first && base > 1.0 && eat(rest, "^") && eat(rest, "n")).then_some(())
    }
}

fn eat(rest: &mut &str, word: &str) -> bool {
    let after = rest.trim_start().strip_prefix(word);
    *rest = after.unwrap_or(rest);
    after.is_some()
}

fn read_power(rest: &mut &str) -> Option<f64> {
    if eat(rest, "^") {
        read_number(rest)
    } else {
        Some(1.0)
    }
}

fn read_number(rest: &mut &str) -> Option<f64> {
    const LARGEST: f64 = 100.0;
    let text = rest.trim_start();
    *rest = text.trim_start_matches(|next: char| next.is_ascii_digit() || next == '.');
    let number: f64 = text[..text.len() - rest.len()].parse().ok()?;
    (number <= LARGEST).then_some(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_read_back_and_rise() {
        let names = [
            "1",
            "log n",
            "log² n",
            "√n",
            "n",
            "n log n",
            "n^1.58",
            "n²",
            "n² log n",
            "n⁵",
            "1.62ⁿ",
            "2ⁿ",
            "n·2ⁿ",
            "n²·2ⁿ",
            "3ⁿ",
            "n!",
            "n·n!",
        ];
        let orders = names.map(|name| Order::parse(name).expect(name));
        assert_eq!(orders.map(|order| order.to_string()), names);
        assert!(orders.is_sorted());
    }

    #[test]
    fn other_spellings_are_read_and_nonsense_is_not() {
        let read = |written| Order::parse(written).ok().map(|order| order.to_string());
        let spellings = [
            ("O(n*log(n))", "n log n"),
            ("Θ(N^2)", "n²"),
            ("nlogn", "n log n"),
            ("n sqrt(n)", "n^1.5"),
            ("O(1)", "1"),
            ("n * 2^n", "n·2ⁿ"),
        ];
        for (written, name) in spellings {
            assert_eq!(read(written).as_deref(), Some(name));
        }
        for written in [
            "",
            "2",
            "n^",
            "n + 1",
            "log log n",
            "1^n",
            "n^n",
            "quadratic",
        ] {
            assert_eq!(read(written), None, "{written}");
        }
    }
}
