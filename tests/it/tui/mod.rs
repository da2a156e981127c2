//! The IDE: in this process for all that reaches the screen, and as the real binary for all that needs a terminal.

mod configuration;
mod display;
pub mod driver;
mod echo;
mod editing;
mod files;
mod intelligence;
mod running;
mod streams;
#[cfg(unix)]
mod terminal;

const SORT: &str = "\
{- The position of the smallest element, starting at `from`. -}
fun smallest(a: array[1..n] of T, from: nat) ret best: nat
    best := from
    for j := from + 1 to n do
        if a[j] < a[best] then best := j fi
    od
end fun

proc sort(in/out a: array[1..n] of T)
    for i := 1 to n do
        swap(a, i, smallest(a, i))
    od
end proc
";
