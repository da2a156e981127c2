use super::*;

/// The sizes that a series measures, while the count stays within a run's steps.
fn curve(largest: u64, count: impl Fn(u64) -> f64) -> Vec<(u64, f64)> {
    let ladder = (4..40).flat_map(|power| [1 << power, 3 << (power - 1)]);
    let sizes = (1..16).chain(ladder).take_while(|&size| size <= largest);
    let points = sizes.map(|size| (size, count(size).round()));
    points.take_while(|&(_, count)| count < 5e6).collect()
}

fn name(largest: u64, count: impl Fn(u64) -> f64) -> String {
    let order = fit(&curve(largest, count), Counts::Single, None).order;
    order.map_or("none".to_owned(), |order| order.to_string())
}

fn formula(count: impl Fn(u64) -> u64) -> String {
    let found = fit(&curve(1024, |n| count(n) as f64), Counts::Single, None).formula;
    let found = found.expect("the counts follow a formula");
    match found.condition("n") {
        Some(sizes) => format!("{}, {}", found.write("n"), sizes.get(Default::default())),
        None => found.write("n"),
    }
}

fn harmonic(n: u64) -> f64 {
    (1..=n).map(|i| n / i).sum::<u64>() as f64
}

fn primes(n: u64) -> impl Iterator<Item = u64> {
    (2..=n).filter(|&p| (2..=p.isqrt()).all(|divisor| p % divisor != 0))
}

#[test]
fn formulas_are_written_as_in_a_textbook() {
    assert_eq!(formula(|_| 0), "0");
    assert_eq!(formula(|n| 2 * n - 2), "2n - 2");
    assert_eq!(formula(|n| n * (n - 1) / 2), "n(n-1)/2");
    assert_eq!(formula(|n| n * n - 1), "n^2 - 1");
    assert_eq!(formula(|n| (1..=n).map(|i| i * i).sum()), "n(n+1)(2n+1)/6");
    assert_eq!(formula(|n| (n * (n + 1) / 2).pow(2)), "n^2(n+1)^2/4");
    assert_eq!(formula(|n| n.pow(5) + 3), "n^5 + 3");
    assert_eq!(formula(|n| (1 << n) - 1), "2^n - 1");
    assert_eq!(formula(|n| (2 << n) - n - 2), "2^(n+1) - n - 2");
    assert_eq!(formula(|n| (3u64.pow(n as u32) - 1) / 2), "(3^n - 1)/2");
    assert_eq!(formula(|n| n << n), "n·2^n");
    assert_eq!(formula(|n| (1..=n).product()), "n!");
}

#[test]
fn a_formula_that_holds_for_some_sizes_says_which() {
    assert_eq!(formula(|n| n.max(2) - 2), "n - 2, n ≥ 2");
    assert_eq!(formula(|n| n / 2), "n/2, even n");
    let log = |n: u64| u64::from(n.ilog2());
    assert_eq!(formula(|n| n * log(n) + 1), "n·log2(n) + 1, n a power of 2");
    let karatsuba = |n: u64| 3u64.pow(n.ilog2() + 1) - 2 * (1 << n.ilog2());
    assert_eq!(formula(karatsuba), "3·n^log2(3) - 2n, n a power of 2");
}

#[test]
fn rounding_and_lower_terms_do_not_mislead() {
    let root = |n: u64| n.isqrt() as f64;
    assert_eq!(name(1 << 30, |n| 2.0 * root(n) + 10.0), "√n");
    assert_eq!(name(1 << 30, |n| f64::from(3 * n.ilog10() + 3)), "log n");
    assert_eq!(name(1 << 16, |n| 2.0 * n as f64 + 3.0 * root(n)), "n");
    assert_eq!(
        name(1 << 16, |n| 2.0 * harmonic(n) + 3.0 * n as f64),
        "n log n"
    );
    assert_eq!(
        name(1 << 16, |n| n as f64 * (2.0 * root(n) + 10.0)),
        "n^1.5"
    );
    assert_eq!(name(1 << 16, |n| n as f64 * harmonic(n) / 20.0), "n² log n");
}

#[test]
fn steep_curves_are_told_apart() {
    let consecutive = |largest: u64, count: &dyn Fn(f64) -> f64| {
        let points: Vec<_> = (1..=largest)
            .map(|n| (n, count(n as f64).round()))
            .collect();
        fit(&points, Counts::Single, None)
            .order
            .map(|order| order.to_string())
    };
    let factorial = |n: f64| (1..=n as u64).product::<u64>() as f64;
    let named = [
        consecutive(24, &|n| 3.0 * 1.618f64.powf(n) - 2.0),
        consecutive(20, &|n| n * 1.618f64.powf(n)),
        consecutive(9, &|n| std::f64::consts::E * factorial(n) - 1.0),
        consecutive(9, &|n| std::f64::consts::E * (n + 3.0) * factorial(n)),
    ];
    assert_eq!(
        named.map(Option::unwrap_or_default),
        ["1.62ⁿ", "n·1.62ⁿ", "n!", "n·n!"]
    );
    assert_eq!(consecutive(8, &|n| n.powf(n)), None);
    assert_eq!(consecutive(22, &|n| n.exp2() / n.sqrt()), None);
    assert_eq!(consecutive(64, &|n| (2.56 * n.sqrt()).exp() / n), None);
}

#[test]
fn a_curve_between_the_orders_has_none() {
    let sieve = |n: u64| (2 * primes(n).map(|p| n / p).sum::<u64>() + 3 * n) as f64;
    assert_eq!(name(1 << 13, sieve), "none");
    assert_eq!(name(1 << 13, |n| 5.0 * primes(n).count() as f64), "none");
    for exponent in [0.63, 1.26, 1.58, 1.77, 2.32] {
        assert_eq!(
            name(1 << 16, |n| 3.0 * (n as f64).powf(exponent) + 7.0),
            "none"
        );
    }
    assert_eq!(
        name(1024, |n| if n % 2 == 0 { 1.0 } else { n as f64 }),
        "none"
    );
    assert_eq!(name(3, |n| n as f64), "none");
}

#[test]
fn an_expected_order_is_taken_only_if_the_counts_bear_it_out() {
    let counts = curve(1024, |n| 3.0 * (n as f64).powf(1.26));
    let named = |exponent| fit(&counts, Counts::Single, Some(Order::power(exponent, 0))).order;
    assert_eq!(named(1.26), Some(Order::power(1.26, 0)));
    assert_eq!(named(3.0), None);
}
