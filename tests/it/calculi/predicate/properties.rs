//! Laws of the preorder and of the solver, on random types.

use fastrand::Rng;

use super::analyse;

const PRELUDE: &str = "nat n; type A = class { int x }; type B = class extends A { int y }; \
    type C = class extends B { int z }; type Box(type T) = struct(T x); \
    type Tree(type T) = union(leaf, node(Tree(T) left, T key)); \
    type Bush(type T) = union(node(Bush(T) left, T key), leaf);\n";

fn number(rng: &mut Rng) -> String {
    match rng.u8(..7) {
        0 => ["nat", "int", "real"][rng.usize(..3)].to_owned(),
        1 => format!(
            "{}({})",
            ["nat", "int"][rng.usize(..2)],
            [1, 3, 8, 23, 24, 25, 31, 32, 53, 64][rng.usize(..10)]
        ),
        2 => format!("real({})", [32, 64, 128][rng.usize(..3)]),
        3 => format!("{}..{}", rng.i8(-3..2), rng.i8(2..9)),
        4 => format!("{}..n + {}", rng.i8(-2..1), rng.i8(0..3)),
        _ => format!(
            "subtype({} v: v >= {})",
            ["nat", "int", "real", "int(8)"][rng.usize(..4)],
            rng.i8(-2..3)
        ),
    }
}

/// Types of the same `outline` have the same constructors, so many of them are related.
fn ty(outline: &mut Rng, rng: &mut Rng, depth: u8) -> String {
    if depth == 0 {
        return if outline.u8(..6) == 0 {
            ["A", "B", "C"][rng.usize(..3)].to_owned()
        } else {
            number(rng)
        };
    }
    let inner = ty(outline, rng, depth - 1);
    match (outline.u8(..6), rng.u8(..3)) {
        (0, _) => format!("list({inner})"),
        (1, choice) => {
            format!(
                "array({inner}, {})",
                ["1..3", "subtype(nat i: 0 < i & i < 4)", "1..4"][usize::from(choice)]
            )
        }
        (2, 0) => format!("Box({inner})"),
        (2, 1) => format!("struct({inner} x, bool y)"),
        (2, _) => format!("struct(bool y, {inner} x)"),
        (3, 0) => format!("Tree({inner})"),
        (3, _) => format!("Bush({inner})"),
        (4, choice) => format!("(predicate({inner} a : int b) post b > {choice})"),
        _ => format!("set({inner})"),
    }
}

/// Whether each type is below each other one, with neither an error nor an obligation.
fn order(types: &[String]) -> Vec<Vec<bool>> {
    // Each is written twice, so that a type meets a copy of itself and not the very same type.
    let named = types
        .iter()
        .enumerate()
        .map(|(i, ty)| format!("type L{i} = {ty}; type U{i} = {ty}; "));
    let mut text = format!("{PRELUDE}{}\n", named.collect::<String>());
    let count = types.len();
    for i in 0..count {
        for j in 0..count {
            text += &format!("f{i}_{j}(set(L{i}) a : set(U{j}) b) {{ b = a }}\n");
        }
    }
    let analysis = analyse(&text);
    let mut below = vec![vec![true; count]; count];
    for found in analysis.diagnostics() {
        let line = analysis.input().main.position(found.span.start).line as usize;
        match line.checked_sub(2) {
            Some(cell) => below[cell / count][cell % count] = false,
            None => assert!(!found.is_error(), "{found:?} in {text}"),
        }
    }
    below
}

#[test]
fn the_preorder_is_reflexive_and_transitive() {
    let mut chains = 0;
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let types: Vec<String> = (0..10)
            .map(|_| ty(&mut Rng::with_seed(!seed), &mut rng, seed as u8 % 3))
            .collect();
        let below = order(&types);
        for (a, above) in below.iter().enumerate() {
            assert!(above[a], "{}", types[a]);
            for b in (0..types.len()).filter(|&b| b != a && above[b]) {
                for c in (0..types.len()).filter(|&c| c != b && below[b][c]) {
                    assert!(above[c], "{} <: {} <: {}", types[a], types[b], types[c]);
                    chains += 1;
                }
            }
        }
    }
    assert!(chains > 500, "only {chains} chains were tried");
}

const VALUES: std::ops::RangeInclusive<i8> = -3..=3;

/// A condition on `x` and `m`, and whether it holds at each pair of their values.
fn condition(rng: &mut Rng, depth: u8) -> (String, Vec<bool>) {
    if depth == 0 {
        return comparison(rng);
    }
    let (left, left_holds) = condition(rng, depth - 1);
    let (right, right_holds) = condition(rng, depth - 1);
    let choice = rng.usize(..4);
    let sign = ["&", "or", "=>", "xor"][choice];
    let combine = |(a, b): (bool, bool)| [a && b, a || b, !a || b, a != b][choice];
    let holds = left_holds.into_iter().zip(right_holds).map(combine);
    (format!("({left} {sign} {right})"), holds.collect())
}

fn comparison(rng: &mut Rng) -> (String, Vec<bool>) {
    let side = rng.usize(..3);
    let sign = rng.usize(..6);
    let constant = rng.i8(VALUES);
    let mut holds = Vec::new();
    for x in VALUES {
        for m in VALUES {
            let value = [x, m, x - m][side];
            let answers = [
                value < constant,
                value <= constant,
                value == constant,
                value != constant,
                value >= constant,
                value > constant,
            ];
            holds.push(answers[sign]);
        }
    }
    let side = ["x", "m", "x - m"][side];
    let sign = ["<", "<=", "=", "!=", ">=", ">"][sign];
    (format!("{side} {sign} {constant}"), holds)
}

#[test]
fn implication_is_decided_as_trying_every_value_does() {
    let mut rng = Rng::with_seed(1);
    let mut valid = 0;
    for round in 0..300 {
        let (given, first) = condition(&mut rng, round as u8 % 3);
        let (wanted, second) = condition(&mut rng, 1);
        let text = format!(
            "f(-3..3 m, subtype(-3..3 x: {given}) a : subtype(int x: {wanted}) b) {{ b = a }}"
        );
        let implies = first
            .iter()
            .zip(&second)
            .all(|(given, wanted)| !given || *wanted);
        let is_accepted = super::codes(&analyse(&text))
            .iter()
            .all(|code| *code == "empty-range");
        assert_eq!(is_accepted, implies, "{text}");
        valid += usize::from(implies);
    }
    assert!((30..270).contains(&valid), "{valid}");
}
