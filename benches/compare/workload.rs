//! A long program of ordinary routines.

pub const LINES: usize = 10_000;

/// The name that is typed into. It stands in a routine in the middle of the program.
pub const MARKER: &str = "marker_";
/// A keyword on the first screen, and on the one with the marker.
pub const KEYWORD: &str = "while";

const ROUTINES: &str = "\
{- Sorts by insertion. -}
proc sort_ID(in/out a: array[1..n] of T)
    var j: nat
    for i := 2 to n do
        j := i
        while j > 1 && a[j] < a[j - 1] do
            swap(a, j - 1, j)
            j := j - 1
        od
    od
end proc

fun count_ID(a: array[1..n] of int, limit: int) ret total: nat
    total := 0
    for i := 1 to n do
        if a[i] mod 2 = 0 && a[i] <= limit then total := total + 1 fi
    od
    total := total + 100
end fun

";

/// A correct program of `lines` lines, and the line (from zero) that ends in [`MARKER`].
pub fn program(lines: usize) -> (String, usize) {
    let copies = lines / ROUTINES.lines().count();
    let copy = |id: usize| {
        let text = ROUTINES.replace("ID", &id.to_string());
        if id == copies / 2 {
            text.replace("limit", MARKER)
                .replace("+ 100", &format!("+ {MARKER}"))
        } else {
            text
        }
    };
    let text: String = (0..copies).map(copy).collect();
    let line = text
        .lines()
        .position(|line| line.ends_with(MARKER))
        .unwrap_or_default();
    (text, line)
}

/// The same with several slips in every routine.
pub fn broken(program: &str) -> String {
    program
        .replace(" fi\n", "\n")
        .replace("n do", "n")
        .replace("j - 1, j)", "j - 1, j")
        .replace("j := i", "j++")
}
