//! The commands, through the real binary.

mod check;
#[cfg(unix)]
mod docs;
mod explain;
mod inspect;
mod junit;
#[cfg(target_os = "linux")]
mod limits;
mod render;
mod rewrite;
mod run;
pub mod sandbox;
mod saved_files;
mod usage;
mod windows;

use serde_json::Value;

const SORT: &str = "\
proc sort(in/out a: array[1..n] of T)
    for i := 1 to n - 1 do
        swap(a, i, smallest(a, i))
    od
end proc

fun smallest(a: array[1..n] of T, from: nat) ret best: nat
    best := from
    for j := from + 1 to n do
        if a[j] < a[best] then best := j fi
    od
end fun
";

/// A warning with a safe fix on line 2, and an error on line 3.
const FAULTY: &str = "\
fun año(x: int) ret total: int
    total = x
    total := totl + 1
end fun
";

#[track_caller]
pub fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error} in {text}"))
}

/// A control character could command a terminal, and U+202E could reorder its text.
pub fn has_controls(text: &str) -> bool {
    text.chars()
        .any(|character| character != '\n' && (character.is_control() || character == '\u{202e}'))
}
