//! The values that options take. A parser's error says, in the user's language, what was expected.

use std::path::PathBuf;
use std::time::Duration;

use crate::text::{Lang, Position};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Human,
    Short,
    Json,
    Latex,
    Markdown,
    Junit,
    Csv,
}

impl Format {
    pub(super) fn named(name: &str) -> Format {
        match name {
            "short" => Format::Short,
            "json" => Format::Json,
            "latex" => Format::Latex,
            "markdown" => Format::Markdown,
            "junit" => Format::Junit,
            "csv" => Format::Csv,
            _ => Format::Human,
        }
    }
}

/// `FILE:LINE:COL`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub path: PathBuf,
    pub position: Position,
}

pub(super) fn lang(name: &str) -> Option<Lang> {
    match name {
        "en" => Some(Lang::En),
        "es" => Some(Lang::Es),
        _ => None,
    }
}

pub(super) fn cursor(text: &str) -> Option<Cursor> {
    // A place copied from a diagnostic ends in a colon.
    let mut parts = text.strip_suffix(':').unwrap_or(text).rsplitn(3, ':');
    let mut number = || parts.next()?.parse::<u32>().ok()?.checked_sub(1);
    let (column, line) = (number()?, number()?);
    let path = parts.next().filter(|path| !path.is_empty())?;
    Some(Cursor {
        path: path.into(),
        position: Position { line, column },
    })
}

/// A whole number, perhaps written `1_000_000` or `1e6`.
pub(super) fn count(text: &str) -> Option<u64> {
    let text = text.replace('_', "");
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    digits
        .parse::<u64>()
        .ok()?
        .checked_mul(10u64.checked_pow(exponent.parse().ok()?)?)
}

pub(super) fn positive(text: &str) -> Option<u64> {
    count(text).filter(|&number| number > 0)
}

/// Bytes, or a number with `K`, `M` or `G`, which are powers of 1024 however they are spelt.
pub(super) fn size(text: &str) -> Option<u64> {
    let text = text.to_ascii_lowercase().replace('_', "");
    let number = text.trim_end_matches(char::is_alphabetic);
    let shift = match &text[number.len()..] {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 10,
        "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        _ => return None,
    };
    let bytes = number.trim().parse::<f64>().ok()? * f64::from(1u32 << shift);
    (1.0..u64::MAX as f64)
        .contains(&bytes)
        .then_some(bytes as u64)
}

pub(super) fn seconds(text: &str) -> Option<Duration> {
    Duration::try_from_secs_f64(text.parse().ok()?)
        .ok()
        .filter(|time| !time.is_zero())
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
