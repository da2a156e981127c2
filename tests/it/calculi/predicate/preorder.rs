//! Each of the rules 1 to 25, where it holds and where it does not.

use ddlang::diagnostic::derivation::Derivation;
use ddlang::text::Lang;

use super::{at_cursor, codes};

const TYPES: &str = "
    nat n;
    type Animal = class { nat legs };
    type Dog = class extends Animal { string name };
    type Box(type T) = struct(T item);
    type Crate(type T) = struct(T item);
    type Tree(type T) = union(leaf, node(Tree(T) left, T key));
    type Bush(type T) = union(node(Bush(T) left, T key), leaf);
    type Rising(nat k) = union(end, next(subtype(int i: i > k) head, Rising(k + 1) tail));
    type Loose(nat k) = union(end, next(subtype(int i: i >= k) head, Loose(k + 1) tail));
    type Plain = union(end, next(int head, Plain tail));
    type Turn(type T) = union(end, next(T head, Turn(real) tail));
    type Bend(type T) = union(end, next(T head, Bend(real) tail));
";

/// A rule, a pair that it relates, and a pair just beyond it.
const RULES: &[(u8, &str, &str)] = &[
    (1, "int <: real", "real <: int"),
    (2, "nat <: int", "int <: nat"),
    (3, "int <: int(32)", "int <: int(31)"),
    (3, "int 32 <: int", "int 33 <: int"),
    (4, "real <: real(64)", "real <: real(32)"),
    (4, "real(64) <: real", "real(128) <: real"),
    (5, "nat <: nat(32)", "nat(33) <: nat"),
    (6, "int(8) <: int(9)", "int(9) <: int(8)"),
    (7, "nat(8) <: int(9)", "nat(8) <: int(8)"),
    (8, "int(24) <: real(32)", "int(25) <: real(32)"),
    (9, "int(53) <: real(64)", "int(54) <: real(64)"),
    (10, "int(64) <: real(128)", "real(128) <: int(64)"),
    (11, "nat(8) <: nat(9)", "nat(9) <: nat(8)"),
    (12, "real(32) <: real(128)", "real(128) <: real(32)"),
    (
        13,
        "subtype(int i: i > 5) <: subtype(real x: x > 0)",
        "subtype(int i: i > 0) <: subtype(int i: i > 5)",
    ),
    (
        14,
        "subtype(int i: i > 5) <: int",
        "subtype(real x: x > 5) <: int",
    ),
    (
        15,
        "int <: subtype(int i: true)",
        "real <: subtype(int i: true)",
    ),
    (
        16,
        "subtype(int i: i < n) <: subtype(int i: i <= n)",
        "subtype(int i: i < n) <: subtype(int i: i > n)",
    ),
    (17, "Dog <: Animal", "Animal <: Dog"),
    (
        18,
        "predicate(int a : int b) <: predicate(nat a : int b)",
        "predicate(nat a : int b) <: predicate(int a : int b)",
    ),
    (
        18,
        "predicate(int a : nat b) <: predicate(int x : nat y)",
        "predicate(int a : nat b) <: predicate(int a : int b)",
    ),
    (
        18,
        "(predicate(int a : int b) pre a > 0 post b > a) \
         <: (predicate(int x : int y) pre x > 5 \
         post y >= x)",
        "(predicate(int a : int b) pre a > 5) <: (predicate(int x : int y) pre x < 0)",
    ),
    (
        19,
        "struct(int x, bool y) <: struct(bool y, int x)",
        "struct(int x, bool y) <: struct(bool x, int y)",
    ),
    (
        20,
        "struct(int x, y) <: struct(int x)",
        "struct(int x) <: struct(int x, y)",
    ),
    (
        21,
        "struct(nat x) <: struct(int x)",
        "struct(int x) <: struct(nat x)",
    ),
    (
        21,
        "union(a(nat x), b) <: union(a(int x), b)",
        "union(a(real x), b) <: union(a(int x), b)",
    ),
    (
        21,
        "array(nat, 1..3) <: array(int, 1..3)",
        "array(int, 1..3) <: array(int, 1..4)",
    ),
    (
        21,
        "set(list(nat)) <: set(list(real))",
        "set(list(real)) <: set(list(nat))",
    ),
    (22, "Box(nat) <: Crate(int)", "Box(real) <: Crate(int)"),
    (
        23,
        "set(Box(nat)) <: set(Crate(int))",
        "set(Box(real)) <: set(Crate(int))",
    ),
    (
        24,
        "Box(nat) <: struct(int item)",
        "Box(real) <: struct(int item)",
    ),
    (
        24,
        "struct(nat item) <: Box(int)",
        "struct(real item) <: Box(int)",
    ),
    (25, "Tree(nat) <: Bush(int)", "Tree(int) <: Bush(nat)"),
    (25, "Turn(nat) <: Bend(int)", "Turn(nat) <: Plain"),
    (25, "Rising(0) <: Loose(0)", "Loose(0) <: Rising(0)"),
    (25, "Rising(0) <: Plain", "Plain <: Rising(0)"),
];

/// The derivation of `lower <: upper`. Inside `set`, the types are compared and not one value.
fn derive(pair: &str, wrapper: &str) -> (Derivation, Vec<&'static str>) {
    let (lower, upper) = pair.split_once(" <: ").expect("a pair of types");
    let (analysis, cursor) = at_cursor(&format!(
        "{TYPES} f({wrapper}({lower}) from : {wrapper}({upper}) to) {{ to = $0from }}"
    ));
    (
        analysis
            .derivation(cursor)
            .expect("the cursor is on a name"),
        codes(&analysis),
    )
}

fn cites(step: &Derivation, rule: u8) -> bool {
    step.rule.get(Lang::En) == format!("rule {rule}")
        || step.premises.iter().any(|premise| cites(premise, rule))
}

#[test]
fn each_rule_is_cited_where_it_holds() {
    assert!((1..=25).all(|rule| RULES.iter().any(|row| row.0 == rule)));
    for &(rule, pair, _) in RULES {
        // Rule 22 is rule 23 outside any other type.
        let (derivation, codes) = derive(pair, if rule == 22 { "" } else { "set" });
        assert!(
            codes.is_empty() && derivation.holds() && cites(&derivation, rule),
            "{pair}: {codes:?} {derivation:#?}"
        );
    }
}

#[test]
fn each_rule_fails_just_beyond_its_condition() {
    for &(_, _, pair) in RULES {
        let (derivation, codes) = derive(pair, "set");
        assert_eq!(codes, ["type-mismatch"], "{pair}");
        assert!(!derivation.holds(), "{pair}");
    }
}

#[test]
fn the_top_half_of_nat_32_is_left_to_prove() {
    assert_eq!(
        codes(&super::analyse("f(nat(32) a : nat b) { b = a }")),
        ["proof-obligation"]
    );
}
