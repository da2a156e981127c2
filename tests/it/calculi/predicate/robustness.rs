//! No text makes the analysis panic, overflow its stack or go on for ever.

use fastrand::Rng;

use super::{analyse, codes};
use crate::calculi::support::examples_in;

fn on_a_worker(work: impl FnOnce() + Send + 'static) {
    ddlang::platform::spawn_worker("test", work)
        .expect("a thread starts")
        .join()
        .expect("the work succeeds");
}

#[test]
fn damaged_examples_give_diagnostics_inside_the_text() {
    on_a_worker(|| {
        let mut rng = Rng::with_seed(7);
        for example in examples_in(".psrc") {
            for _ in 0..100 {
                let text = damage(example.source, &mut rng);
                let cursor = text.floor_char_boundary(rng.usize(..text.len()));
                assert_answers(&text, cursor as u32);
            }
        }
    });
}

/// The text with a few of its words removed or replaced by others.
fn damage(text: &str, rng: &mut Rng) -> String {
    let words: Vec<&str> = text
        .split_inclusive(|c: char| !c.is_alphanumeric())
        .collect();
    let mut damaged = words.clone();
    for _ in 0..rng.usize(1..6) {
        let other = words[rng.usize(..words.len())];
        damaged[rng.usize(..words.len())] = if rng.bool() { "" } else { other };
    }
    damaged.concat()
}

fn assert_answers(text: &str, cursor: u32) {
    let analysis = analyse(text);
    for found in analysis.diagnostics() {
        assert!(found.span.end as usize <= text.len(), "{text}");
    }
    if let Some(step) = analysis.derivation(cursor) {
        assert!(step.span.touches(cursor), "{text}");
    }
    if let Some(step) = analysis.surrounding_derivation(cursor) {
        assert!(step.span.touches(cursor), "{text}");
    }
    if let Some(hover) = analysis.hover(cursor) {
        assert!(hover.details.is_empty(), "{text}");
    }
    assert!(analysis.obligations().is_some(), "{text}");
}

#[test]
fn what_is_too_deep_or_too_large_is_refused() {
    on_a_worker(|| {
        let texts = [
            format!("int a = {}1;", "(".repeat(5_000)),
            format!("int a = 1{};", " + a".repeat(5_000)),
            format!("type T = {}int;", "set(".repeat(5_000)),
            format!("f() {}", "{".repeat(5_000)),
            "module M {".repeat(5_000),
            format!("import M{};", ".M".repeat(5_000)),
            "type A(type T) = union(e, n(T x, A(struct(T l, r)) y)); f(A(nat) a : A(int) b) { b \
             = a }"
                .to_owned(),
        ];
        for text in texts {
            assert!(
                codes(&analyse(&text)).contains(&"too-complex"),
                "{}",
                &text[..40]
            );
        }
    });
}
