//! No text makes the analysis panic, overflow its stack or go on for ever.

use ddlang::analysis::examples;

use super::{analyse, codes};

fn on_a_worker(work: impl FnOnce() + Send + 'static) {
    ddlang::platform::spawn_worker("test", work)
        .expect("a thread starts")
        .join()
        .expect("the work succeeds");
}

#[test]
fn damaged_examples_give_diagnostics_inside_the_text() {
    on_a_worker(|| {
        let mut rng = fastrand::Rng::with_seed(7);
        for example in examples()
            .iter()
            .filter(|example| example.name.ends_with(".psrc"))
        {
            let words: Vec<&str> = example
                .source
                .split_inclusive(|c: char| !c.is_alphanumeric())
                .collect();
            for _ in 0..100 {
                let mut damaged = words.clone();
                for _ in 0..rng.usize(1..6) {
                    damaged[rng.usize(..words.len())] = if rng.bool() {
                        ""
                    } else {
                        words[rng.usize(..words.len())]
                    };
                }
                let text = damaged.concat();
                let analysis = analyse(&text);
                assert!(
                    analysis
                        .diagnostics()
                        .iter()
                        .all(|found| found.span.end as usize <= text.len()),
                    "{text}"
                );
                let cursor = text.floor_char_boundary(rng.usize(..text.len())) as u32;
                assert!(
                    analysis
                        .derivation(cursor)
                        .is_none_or(|step| step.span.touches(cursor)),
                    "{text}"
                );
                assert!(
                    analysis
                        .hover(cursor)
                        .is_none_or(|hover| hover.details.is_empty()),
                    "{text}"
                );
                assert!(analysis.obligations().is_some(), "{text}");
            }
        }
    });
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
            "type A(type T) = union(e, n(T x, A(struct(T l, r)) y)); f(A(nat) a : A(int) b) { b = a }".to_owned(),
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
