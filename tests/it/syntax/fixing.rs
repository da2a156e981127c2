//! `fix` loses no comment and no statement, adds no error, and changes no block's extent.

use ddlang::analysis::{Analysis, fix_all};
use ddlang::syntax::ast::StmtKind;
use ddlang::syntax::{self, Token, TokenKind as T, tokenize};
use ddlang::text::{Edit, FileId, SourceFile, Span, apply_edits};
use rayon::prelude::*;

use crate::analysis::input;

fn fixed(text: &str) -> String {
    fix_all(input("a.dd", text)).text
}

fn error_count(text: &str) -> usize {
    let analysis = Analysis::new(input("a.dd", text));
    analysis
        .diagnostics()
        .iter()
        .filter(|found| found.is_error())
        .count()
}

fn comments(text: &str) -> Vec<&str> {
    let tokens = tokenize(text).into_iter();
    let comments = tokens.filter(|token| token.kind == T::Comment);
    comments.map(|token| &text[token.range()]).collect()
}

fn kinds(text: &str) -> Vec<T> {
    let all = tokenize(text).into_iter().map(|token| token.kind);
    all.filter(|&kind| kind != T::Comment).collect()
}

fn statement_count(text: &str) -> usize {
    let file = syntax::parse(SourceFile::new(FileId::MAIN, "a.dd", text));
    let mut count = 0;
    for body in file
        .routines
        .iter()
        .flat_map(|routine| &routine.body)
        .chain([&file.body])
    {
        body.walk(&mut |statement| {
            count += usize::from(!matches!(statement.kind, StmtKind::Error))
        });
    }
    count
}

/// The slips that students make with a token, each of which has one right mending.
fn habits(token: Token) -> &'static [&'static str] {
    match token.kind {
        T::Assign => &["=", "<-", "=:"],
        T::Then => &["", " :"],
        T::Fi => &["", "end", "}", "od"],
        T::Od => &["", "end", "end do", "end {- loop -} do", "}"],
        T::EndFun => &["", "end", "end proc", "end function"],
        T::EndProc | T::EndTuple => &["", "end"],
        _ => &[],
    }
}

/// `source` with up to three tokens changed by `change`, each with a comment before it.
fn damage(
    source: &str,
    random: &mut fastrand::Rng,
    change: fn(Token) -> &'static [&'static str],
) -> String {
    let mut tokens = tokenize(source);
    tokens.retain(|&token| !change(token).is_empty());
    let mut edits = Vec::new();
    let count = random.usize(1..=3);
    for token in random.choose_multiple(tokens, count) {
        let comment = if token.starts_line { "" } else { "{- why -} " };
        let written = random.choice(change(token)).unwrap();
        edits.push(Edit::replace(
            Span::of(FileId::MAIN, token.range()),
            format!("{comment}{written}"),
        ));
    }
    apply_edits(source, &edits)
}

fn damaged_examples(
    seed: u64,
    change: fn(Token) -> &'static [&'static str],
) -> Vec<(&'static str, String)> {
    let mut random = fastrand::Rng::with_seed(seed);
    let rounds = std::env::var("FIX_ROUNDS").map_or(2, |rounds| rounds.parse().unwrap());
    let mut all = Vec::new();
    for (_, source) in super::programs() {
        all.extend((0..rounds).map(|_| (source, damage(source, &mut random, change))));
    }
    all
}

fn assert_harmless(before: &str, after: &str) {
    let mut kept = comments(after).into_iter();
    let keeps_comments = comments(before)
        .iter()
        .all(|comment| kept.any(|other| other == *comment));
    assert!(keeps_comments, "a comment is lost:\n{before}\n{after}");
    assert!(
        statement_count(after) >= statement_count(before),
        "a statement is lost:\n{before}\n{after}"
    );
    assert!(
        error_count(after) <= error_count(before),
        "an error is added:\n{before}\n{after}"
    );
}

#[test]
fn common_slips_are_mended_into_the_program_that_was_meant() {
    let examples = damaged_examples(4, habits);
    let is_mended = |(source, damaged): &&(&str, String)| {
        let after = fixed(damaged);
        assert_harmless(damaged, &after);
        let is_mended = error_count(&after) == 0;
        if is_mended {
            assert_eq!(kinds(&after), kinds(source), "{damaged}\n{after}");
        } else {
            println!("not mended:\n{after}");
        }
        is_mended
    };
    let mended = examples.par_iter().filter(is_mended).count();
    assert!(
        mended * 10 >= examples.len() * 9,
        "{mended} of {}",
        examples.len()
    );
}

#[test]
fn fixing_any_slips_does_no_harm_and_ends() {
    let anything = |token: Token| -> &'static [&'static str] {
        match token.kind {
            T::Comment => &[],
            _ => &[
                "", "", "=", "end", "+=", "++", "}", "(", ")->x", ":", "then", "x",
            ],
        }
    };
    let check = |(_, damaged): &(&str, String)| {
        let after = fixed(damaged);
        if after != *damaged {
            assert_harmless(damaged, &after);
            assert_eq!(fixed(&after), after);
        }
    };
    damaged_examples(5, anything).par_iter().for_each(check);
}

#[test]
fn comments_and_statements_beside_a_fix_stay() {
    let declarations = "var x: int := 0\nvar p: pointer to int\nalloc(p)\n";
    for (before, after) in [
        (
            "x {- why -} += {- four -} 2 * 2",
            "x {- why -} := x + {- four -} (2 * 2)",
        ),
        ("++ {- why -} x", " {- why -} x := x + 1"),
        (
            "if x = 0 then skip end free p",
            "if x = 0 then skip fi free p",
        ),
        (
            "if x = 0 then skip end {- why -} when",
            "if x = 0 then skip fi {- why -}",
        ),
        (
            "if x = 0 then\n    skip // one\n    // two\nx := 1",
            "if x = 0 then\n    skip // one\n    // two\nfi\nx := 1",
        ),
        (
            "if (x = 0){ // one\n    skip\n} else {\n    skip\n}",
            "if (x = 0) then // one\n    skip\nelse\n    skip\nfi",
        ),
    ] {
        assert_eq!(
            fixed(&format!("{declarations}{before}\n")),
            format!("{declarations}{after}\n")
        );
    }
}

#[test]
fn a_guard_that_takes_a_field_of_a_parenthesis_stays_a_guard() {
    let program = |mark: &str| {
        format!(
            "type Cell = tuple v: int, next: pointer to Cell end tuple\n\
         proc clear(in/out p: pointer to Cell)\n    \
             if (p->next){mark}v = 0 -> p := null fi\n\
         end proc\n"
        )
    };
    assert_eq!(fixed(&program(".")), program("->"));
}

#[test]
fn a_closer_whose_place_is_in_doubt_is_not_inserted() {
    for body in [
        "if k > 0 then\nk := 1\nk := 2",
        "if k > 0 then k := 1\nk := 2",
        "    if k > 0 then\n    k := 1\n    k := 2",
    ] {
        let text = format!("proc p(in/out k: int)\n{body}\nend proc\n");
        assert_eq!(fixed(&text), text);
    }
}
