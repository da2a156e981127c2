//! One slip gives one error. `ONE_SLIP=all` tries every token, and `--nocapture` shows the share
//! and the misses.

use std::ops::Range;

use ddlang::analysis::Analysis;
use ddlang::diagnostic::{Code, Diagnostic};
use ddlang::syntax::{TokenKind, tokenize};
use ddlang::text::SourceFile;
use rayon::prelude::*;

use crate::analysis::input;

const SAMPLE_PER_EXAMPLE: usize = 25;

struct Slip {
    name: &'static str,
    source: &'static str,
    bytes: Range<usize>,
    written: String,
}

/// Swaps two letters, or doubles the only one.
fn misspell(word: &str, random: &mut fastrand::Rng) -> String {
    let mut letters: Vec<char> = word.chars().collect();
    let at = random.usize(..letters.len());
    match letters.get(at + 1) {
        Some(&next) if next != letters[at] && next != ' ' && letters[at] != ' ' => {
            letters.swap(at, at + 1)
        }
        _ => letters.insert(at, letters[at]),
    }
    letters.into_iter().collect()
}

fn slips(name: &'static str, source: &'static str, random: &mut fastrand::Rng) -> Vec<Slip> {
    let mut slips = Vec::new();
    for token in tokenize(source)
        .into_iter()
        .filter(|token| token.kind != TokenKind::Comment)
    {
        let word = &source[token.range()];
        let misspelt = word
            .starts_with(char::is_alphabetic)
            .then(|| misspell(word, random));
        let spellings = std::iter::once(" ".to_owned()).chain(misspelt);
        slips.extend(spellings.map(|written| Slip {
            name,
            source,
            bytes: token.range(),
            written,
        }));
    }
    random.shuffle(&mut slips);
    if std::env::var_os("ONE_SLIP").is_none() {
        slips.truncate(SAMPLE_PER_EXAMPLE);
    }
    slips
}

/// Whether the error is on the slip's line or, for a lost closer, at an opener that is indented
/// like it.
fn points_at(error: &Diagnostic, file: &SourceFile, slip: &Slip) -> bool {
    let line = file.lines.line_of(slip.bytes.start as u32);
    let before_slip = &slip.source[file.line_range(line).start..slip.bytes.start];
    let is_opener =
        error.code == Code::UnclosedBlock && file.indentation_at(error.span.start) == before_slip;
    file.lines.line_of(error.span.start) == line || is_opener
}

/// None if the program still has no error; else what is wrong with its errors, if anything is.
fn judge(slip: &Slip) -> Option<Result<(), String>> {
    let mut text = slip.source.to_owned();
    text.replace_range(slip.bytes.clone(), &slip.written);
    let analysis = Analysis::new(input(slip.name, &text));
    let file = &analysis.input().main;
    let errors: Vec<&Diagnostic> = analysis
        .diagnostics()
        .iter()
        .filter(|found| found.is_error())
        .collect();
    if matches!(errors[..], [only] if points_at(only, file, slip)) {
        return Some(Ok(()));
    }
    let line_of = |offset: u32| file.lines.line_of(offset);
    let line = line_of(slip.bytes.start as u32);
    let found: Vec<String> = errors
        .iter()
        .take(3)
        .map(|error| {
            format!(
                "{} {:+}",
                error.code.name(),
                i64::from(line_of(error.span.start)) - i64::from(line)
            )
        })
        .collect();
    let was = &slip.source[slip.bytes.clone()];
    let now = file.line_text(line).trim();
    (!errors.is_empty()).then(|| {
        Err(format!(
            "`{was}` to `{}`: {now}    {found:?} {}",
            slip.written, slip.name
        ))
    })
}

#[test]
fn nine_slips_in_ten_give_exactly_one_error_in_the_right_place() {
    let mut random = fastrand::Rng::with_seed(1);
    let slips: Vec<Slip> = super::programs()
        .flat_map(|(name, source)| slips(name, source, &mut random))
        .collect();
    let verdicts: Vec<Result<(), String>> = slips.par_iter().filter_map(judge).collect();
    let misses: Vec<&String> = verdicts
        .iter()
        .filter_map(|verdict| verdict.as_ref().err())
        .collect();
    for miss in &misses {
        println!("{miss}");
    }
    let share = 100.0 - 100.0 * misses.len() as f64 / verdicts.len() as f64;
    println!(
        "{} slips, {} of them errors; {share:.1}% of those give exactly one, in the right place",
        slips.len(),
        verdicts.len()
    );
    assert!(share >= 90.0);
}
