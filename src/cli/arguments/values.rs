//! The values that options take.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser, ValueParser};

use super::say;
use crate::text::{Lang, Position};

pub(super) const LANGS: [(&str, Lang); 2] = [("en", Lang::En), ("es", Lang::Es)];

/// `FILE:LINE:COL`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub path: PathBuf,
    pub position: Position,
}

/// `FILE:LINE:COL`, or `FILE` for all of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    Cursor(Cursor),
    File(PathBuf),
}

/// Takes one of some names, and gives the value that goes with it.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (impl Into<PossibleValue>, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<(PossibleValue, T)> = choices
        .into_iter()
        .map(|(name, value)| (name.into(), value))
        .collect();
    let names = PossibleValuesParser::new(choices.iter().map(|(name, _)| name.clone()));
    names.map(move |written| {
        let chosen = choices.iter().find(|(name, _)| name.get_name() == written);
        chosen.expect("the parser takes only these names").1
    })
}

pub fn cursor_parser() -> ValueParser {
    parser(cursor, expected_place())
}

pub fn target_parser() -> ValueParser {
    parser(target, expected_place())
}

fn expected_place() -> &'static str {
    say(
        "a place such as `sort.dd:8:14`",
        "un lugar como `sort.dd:8:14`",
    )
}

pub fn count_parser() -> ValueParser {
    parser(count, say("a whole number", "un número entero"))
}

pub fn positive_parser() -> ValueParser {
    let expected = say("a whole number above 0", "un número entero mayor que 0");
    parser(|text| count(text).filter(|&number| number > 0), expected)
}

pub fn size_parser() -> ValueParser {
    let expected = say(
        "a size such as `64M` or `2G`",
        "un tamaño como `64M` o `2G`",
    );
    parser(size, expected)
}

pub fn seconds_parser() -> ValueParser {
    parser(
        seconds,
        say("a number of seconds", "una cantidad de segundos"),
    )
}

/// The parser's error is `expected`, which `mistakes` puts into a sentence.
fn parser<T: Clone + Send + Sync + 'static>(
    parse: fn(&str) -> Option<T>,
    expected: &'static str,
) -> ValueParser {
    ValueParser::new(move |text: &str| parse(text).ok_or(expected))
}

pub(super) fn lang(written: &str) -> Option<Lang> {
    let (_, lang) = LANGS.into_iter().find(|(name, _)| *name == written)?;
    Some(lang)
}

fn cursor(text: &str) -> Option<Cursor> {
    // A place copied from a diagnostic ends in a colon.
    let text = text.strip_suffix(':').unwrap_or(text);
    let (rest, column) = text.rsplit_once(':')?;
    let (path, line) = rest.rsplit_once(':')?;
    if path.is_empty() {
        return None;
    }
    let from_zero = |number: &str| number.parse::<u32>().ok()?.checked_sub(1);
    let position = Position {
        line: from_zero(line)?,
        column: from_zero(column)?,
    };
    Some(Cursor {
        path: path.into(),
        position,
    })
}

fn target(text: &str) -> Option<Target> {
    // A number after a colon, as in `sort.dd:8`, is meant as part of a place.
    let mut after_colons = text.split(':').skip(1);
    if after_colons.any(|part| part.parse::<u64>().is_ok()) {
        cursor(text).map(Target::Cursor)
    } else {
        Some(Target::File(text.into()))
    }
}

/// A whole number, perhaps written `1_000_000` or `1e6`.
fn count(text: &str) -> Option<u64> {
    let text = text.replace('_', "");
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let scale = 10u64.checked_pow(exponent.parse().ok()?)?;
    digits.parse::<u64>().ok()?.checked_mul(scale)
}

/// Bytes, or a number with `K`, `M` or `G`, which are powers of 1024 however they are spelt.
fn size(text: &str) -> Option<u64> {
    let text = text.to_ascii_lowercase().replace('_', "");
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit: u32 = match &text[number.len()..] {
        "" | "b" => 1,
        "k" | "kb" | "kib" => 1 << 10,
        "m" | "mb" | "mib" => 1 << 20,
        "g" | "gb" | "gib" => 1 << 30,
        _ => return None,
    };
    let bytes = number.trim().parse::<f64>().ok()? * f64::from(unit);
    let is_in_range = (1.0..u64::MAX as f64).contains(&bytes);
    is_in_range.then_some(bytes as u64)
}

fn seconds(text: &str) -> Option<Duration> {
    let time = Duration::try_from_secs_f64(text.parse().ok()?).ok()?;
    (!time.is_zero()).then_some(time)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_any_usual_suffix() {
        let sizes = ["4096", "4K", "4kb", "4 KiB", "0.00390625M"].map(size);
        assert_eq!(sizes, [Some(4096); 5]);
        assert_eq!(size("1.5G"), Some(3 << 29));
        assert_eq!(
            ["", "0", "-1M", "M", "12X", "nan", "1e30G"].map(size),
            [None; 7]
        );
    }

    #[test]
    fn counts_may_be_grouped_or_scientific() {
        assert_eq!(
            ["1000000", "1_000_000", "1e6"].map(count),
            [Some(1_000_000); 3]
        );
        assert_eq!(["", "-1", "1.5", "1e30", "e3"].map(count), [None; 5]);
    }

    #[test]
    fn a_path_may_hold_colons() {
        let expected = Cursor {
            path: r"C:\a.dd".into(),
            position: Position { line: 2, column: 0 },
        };
        assert_eq!(cursor(r"C:\a.dd:3:1"), Some(expected));
        assert_eq!(
            ["a.dd", "a.dd:3", "a.dd:0:1", "a.dd:1:x", ":1:1"].map(cursor),
            [const { None }; 5]
        );
    }
}
