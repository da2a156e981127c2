//! The IDE, driven through its own inputs with no terminal, disk or real clock.

mod configuration;
pub mod driver;
mod editing;
mod export;
mod files;
mod intelligence;
mod layers;
mod practice;
mod running;
mod streams;
mod table;
mod trace;
mod trying;
mod view;

pub const SORT: &str = "\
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
