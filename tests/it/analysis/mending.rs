//! Applying the fixes of a whole file.

use ddlang::analysis::{Analysis, Language, examples, fix_all, fix_all_unsafe};

use super::{analyse, input};
use crate::examples::transcript;

fn safely_fixed(text: &str) -> String {
    fix_all(input("test.dd", text)).text
}

fn guessed(text: &str) -> String {
    fix_all_unsafe(input("test.dd", text)).text
}

#[test]
fn a_fix_may_uncover_the_next() {
    let types = "type Node = tuple\n    item: int\n    next: pointer to Node\nend tuple\n";
    let header = format!("{types}fun f(l: pointer to Node) ret r: int\n");
    let fixed = fix_all(input(
        "test.dd",
        &format!("{header}    r = l.next.item\nend proc\n"),
    ));
    assert_eq!(
        fixed.text,
        format!("{header}    r := l->next->item\nend fun\n")
    );
    assert_eq!(fixed.count, 4);
}

#[test]
fn a_guess_is_applied_only_when_asked_for() {
    let slip = "var total := 1\nprint(totl)\n";
    assert_eq!(safely_fixed(slip), slip);
    assert_eq!(guessed(slip), "var total := 1\nprint(total)\n");
}

#[test]
fn a_guess_that_would_add_an_error_is_left_out_and_the_others_are_kept() {
    let slips = "\
proc bump(in x: int)
    x := x + 1
end proc
var total := 1
bump(2)
print(totl)
";
    let analysis = analyse(slips);
    assert!(analysis.errors().all(|error| !error.fixes.is_empty()));
    assert_eq!(guessed(slips), slips.replace("totl", "total"));
}

/// Slips of the kinds that students make, as the right text and what replaces it.
const SLIPS: [(&str, &str); 14] = [
    (":=", "="),
    (" do\n", "\n"),
    (" then", ""),
    (" od\n", "\n"),
    (" fi\n", "\n"),
    ("end fun", "end proc"),
    ("end proc\n", ""),
    ("->", "."),
    ("in/out ", "in "),
    ("in/out ", ""),
    ("    var ", "    // var "),
    ("while", "whle"),
    ("swap(", "swpa("),
    (" := ", "x := "),
];

fn with_slips(source: &str, random: &mut fastrand::Rng) -> String {
    let mut text = source.to_owned();
    for _ in 0..random.usize(1..=4) {
        let (right, wrong) = SLIPS[random.usize(..SLIPS.len())];
        let places: Vec<usize> = text
            .match_indices(right)
            .map(|(offset, _)| offset)
            .collect();
        if let Some(start) = random.choice(places) {
            text.replace_range(start..start + right.len(), wrong);
        }
    }
    text
}

/// `MENDING=100` damages each example that many times.
#[test]
fn mending_converges_adds_no_error_and_keeps_what_runs() {
    let rounds = std::env::var("MENDING").map_or(1, |rounds| rounds.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(21);
    let mut mended = 0;
    for example in examples() {
        if Language::of_file(example.name) != Language::Ddlang {
            continue;
        }
        for _ in 0..rounds {
            let damaged = with_slips(example.source, &mut random);
            let before = analyse(&damaged);
            for fix in [safely_fixed, guessed] {
                let fixed = fix(&damaged);
                assert_eq!(fix(&fixed), fixed, "a second pass changes:\n{damaged}");
                assert_does_no_harm(&before, &analyse(&fixed));
                mended += usize::from(fixed != damaged);
            }
        }
    }
    assert!(mended >= 20, "only {mended} files were changed");
}

fn assert_does_no_harm(before: &Analysis, after: &Analysis) {
    let damaged = &before.input().main.text;
    assert!(
        after.errors().count() <= before.errors().count(),
        "{damaged}"
    );
    if before.refusal().is_none() && *damaged != after.input().main.text {
        assert_eq!(transcript(after), transcript(before), "{damaged}");
    }
}
