//! One slip gives one error, and so does each of two or three in a file.
//!
//! `ONE_SLIP=all` tries every token, and `--nocapture` shows the shares and the misses.

use std::ops::Range;

use ddlang::analysis::Analysis;
use ddlang::diagnostic::{Code, Diagnostic};
use ddlang::syntax::{TokenKind, tokenize};
use ddlang::text::{Edit, FileId, SourceFile, Span, apply_edits};
use rayon::prelude::*;

use crate::analysis::input;

const SAMPLE_PER_EXAMPLE: usize = 18;

/// The least percentage of hits with one, two and three slips. With every token tried, slips are
/// joined on consecutive lines, where the text skipped after one may hide the next.
const LEAST_SHARES: [f64; 3] = [90.0, 90.0, 80.0];

/// The change of one token: its deletion, or a misspelling.
struct Slip {
    bytes: Range<usize>,
    written: String,
}

/// An example, and some slips on different lines of it.
struct Trial<'a> {
    name: &'static str,
    source: &'static str,
    slips: Vec<&'a Slip>,
}

enum Verdict {
    /// The program still has no error.
    Harmless,
    OneErrorEach,
    Missed(String),
}

/// Swaps two letters, or doubles the only one.
fn misspell(word: &str, random: &mut fastrand::Rng) -> String {
    let mut letters: Vec<char> = word.chars().collect();
    let index = random.usize(..letters.len());
    let letter = letters[index];
    match letters.get(index + 1) {
        Some(&next) if next != letter && next != ' ' && letter != ' ' => {
            letters.swap(index, index + 1)
        }
        _ => letters.insert(index, letter),
    }
    letters.into_iter().collect()
}

fn slips_of(source: &str, random: &mut fastrand::Rng) -> Vec<Slip> {
    let mut slips = Vec::new();
    for token in tokenize(source) {
        if token.kind == TokenKind::Comment {
            continue;
        }
        slips.push(Slip {
            bytes: token.range(),
            written: " ".to_owned(),
        });
        let word = &source[token.range()];
        if word.starts_with(char::is_alphabetic) {
            slips.push(Slip {
                bytes: token.range(),
                written: misspell(word, random),
            });
        }
    }
    random.shuffle(&mut slips);
    if std::env::var_os("ONE_SLIP").is_none() {
        slips.truncate(SAMPLE_PER_EXAMPLE);
    }
    slips
}

impl Trial<'_> {
    fn line_of(&self, slip: &Slip) -> u32 {
        self.source[..slip.bytes.start].matches('\n').count() as u32
    }

    /// Whether the error is on the slip's line or, for a lost closer, at an opener indented like
    /// it.
    fn points_at(&self, error: &Diagnostic, file: &SourceFile, slip: &Slip) -> bool {
        let before_slip = self.source[..slip.bytes.start].rsplit('\n').next().unwrap();
        let is_opener = error.code == Code::UnclosedBlock
            && file.indentation_at(error.span.start) == before_slip;
        file.lines.line_of(error.span.start) == self.line_of(slip) || is_opener
    }

    fn judge(&self) -> Verdict {
        let edit =
            |slip: &&Slip| Edit::replace(Span::of(FileId::MAIN, slip.bytes.clone()), &slip.written);
        let edits: Vec<Edit> = self.slips.iter().map(edit).collect();
        let analysis = Analysis::new(input(self.name, &apply_edits(self.source, &edits)));
        let file = &analysis.input().main;
        let errors: Vec<&Diagnostic> = analysis
            .diagnostics()
            .iter()
            .filter(|found| found.is_error())
            .collect();
        if errors.is_empty() {
            return Verdict::Harmless;
        }
        let is_reported =
            |slip: &&Slip| errors.iter().any(|error| self.points_at(error, file, slip));
        if errors.len() == self.slips.len() && self.slips.iter().all(is_reported) {
            return Verdict::OneErrorEach;
        }
        let mut report = self.name.to_owned();
        for slip in &self.slips {
            let line = self.line_of(slip);
            let was = &self.source[slip.bytes.clone()];
            report += &format!(
                "\n  {line}: `{was}` to `{}`: {}",
                slip.written,
                file.line_text(line).trim()
            );
        }
        for error in errors.iter().take(5) {
            report += &format!(
                "\n  → {}: {}",
                file.lines.line_of(error.span.start),
                error.code.name()
            );
        }
        Verdict::Missed(report)
    }
}

/// Prints the misses, and gives the percentage of harmful trials with one error for each slip.
fn share_of_hits(title: &str, verdicts: &[Verdict]) -> f64 {
    let mut hits = 0;
    let mut misses = 0;
    for verdict in verdicts {
        match verdict {
            Verdict::Harmless => {}
            Verdict::OneErrorEach => hits += 1,
            Verdict::Missed(report) => {
                misses += 1;
                println!("{title} in {report}");
            }
        }
    }
    assert!(hits + misses > 50, "{title}: too few trials");
    let share = 100.0 * f64::from(hits) / f64::from(hits + misses);
    println!("{title}: {share:.1}% of {} faulty programs", hits + misses);
    share
}

/// Joins slips that each give one error alone, `size` at a time. Neighbours in the file go
/// together, since those are the ones that disturb each other.
fn combine<'a>(singles: &[&Trial<'a>], size: usize) -> Vec<Trial<'a>> {
    let mut trials = Vec::new();
    for of_example in singles.chunk_by(|first, second| first.name == second.name) {
        let example = of_example[0];
        let mut slips: Vec<&Slip> = of_example.iter().map(|trial| trial.slips[0]).collect();
        slips.sort_by_key(|slip| example.line_of(slip));
        slips.dedup_by_key(|slip| example.line_of(slip));
        for group in slips.chunks_exact(size) {
            trials.push(Trial {
                slips: group.to_vec(),
                ..*example
            });
        }
    }
    trials
}

#[test]
fn each_slip_nearly_always_gives_exactly_one_error_in_the_right_place() {
    let mut random = fastrand::Rng::with_seed(1);
    let examples: Vec<_> = super::programs()
        .map(|(name, source)| (name, source, slips_of(source, &mut random)))
        .collect();
    let mut singles = Vec::new();
    for &(name, source, ref slips) in &examples {
        singles.extend(slips.iter().map(|slip| Trial {
            name,
            source,
            slips: vec![slip],
        }));
    }
    let verdicts: Vec<Verdict> = singles.par_iter().map(Trial::judge).collect();
    let mut shares = vec![share_of_hits("1 slip", &verdicts)];

    let mut well_reported = Vec::new();
    for (trial, verdict) in singles.iter().zip(&verdicts) {
        if matches!(verdict, Verdict::OneErrorEach) {
            well_reported.push(trial);
        }
    }
    for size in [2, 3] {
        let verdicts: Vec<Verdict> = combine(&well_reported, size)
            .par_iter()
            .map(Trial::judge)
            .collect();
        shares.push(share_of_hits(&format!("{size} slips"), &verdicts));
    }
    for (share, least) in shares.iter().zip(LEAST_SHARES) {
        assert!(*share >= least, "{shares:?}");
    }
}
