//! Grades a class of 500 on 20 tests, beside the usual way of doing that: an interpreter started
//! for each submission, here Lua 5.4, on as many cores.

use std::fs;
use std::path::Path;
use std::process::Command;

use rayon::prelude::*;

use crate::measure::{Fallible, Samples, row, table};
use crate::workload::DDLANG;

const SUBMISSIONS: usize = 500;
const TESTS: usize = 20;
const RUNS: usize = 3;

/// One submission in this many has an off-by-one mistake.
const WRONG_EVERY: usize = 10;

pub fn run() -> Fallible {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    write_class(folder)?;
    let mut ours = Samples::default();
    let mut lua = Samples::default();
    for _ in 0..RUNS {
        let passed = ours.time(|| grade(folder))?;
        let passed_in_lua = lua.time(|| grade_in_lua(folder))?;
        if passed_in_lua != passed {
            return Err(
                format!("{passed_in_lua} tests pass in Lua, and {passed} in ddlang").into(),
            );
        }
    }
    table("Grading", &["Class", "ddlang, ms", "÷ Lua 5.4"]);
    let name = format!("{SUBMISSIONS} submissions of {TESTS} tests");
    row(&name, &[ours.median(), ours.median() / lua.median()]);
    Ok(())
}

fn grade(folder: &Path) -> Fallible<u64> {
    let words = ["test", "--with", "tests.dd", "class", "--format=json"];
    let output = Command::new(DDLANG)
        .args(words)
        .current_dir(folder)
        .output()?;
    let report: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    Ok(report["summary"]["passed"]
        .as_u64()
        .ok_or("the report has no summary")?)
}

fn grade_in_lua(folder: &Path) -> Fallible<u64> {
    let passed = |student| {
        let words = ["tests.lua".to_owned(), format!("class/{student}.lua")];
        let output = Command::new("lua5.4")
            .args(words)
            .current_dir(folder)
            .output()
            .ok()?;
        String::from_utf8_lossy(&output.stdout)
            .trim()
            .parse::<u64>()
            .ok()
    };
    Ok((0..SUBMISSIONS)
        .into_par_iter()
        .map(passed)
        .sum::<Option<u64>>()
        .ok_or("Lua failed")?)
}

/// Each submission is an insertion sort, and test `k` sorts `10 * k` numbers.
fn write_class(folder: &Path) -> Fallible {
    let mut tests = HELPER.to_owned();
    for k in 1..=TESTS {
        tests.push_str(&format!(
            "proc test_{k}()\n    expect_sorted({})\nend proc\n",
            10 * k
        ));
    }
    fs::write(folder.join("tests.dd"), tests)?;
    fs::write(
        folder.join("tests.lua"),
        LUA_TESTS.replace("TESTS", &TESTS.to_string()),
    )?;
    fs::create_dir(folder.join("class"))?;
    for student in 0..SUBMISSIONS {
        let first = if student % WRONG_EVERY == 0 { "2" } else { "1" };
        fs::write(
            folder.join(format!("class/{student}.dd")),
            SORT.replace("FIRST", first),
        )?;
        fs::write(
            folder.join(format!("class/{student}.lua")),
            LUA_SORT.replace("FIRST", first),
        )?;
    }
    Ok(())
}

const HELPER: &str = "
proc expect_sorted(in n: nat)
    var a: array[1..n] of int
    for i := 1 to n do a[i] := i * 7919 mod 1009 od
    sort(a)
    for i := 2 to n do assert(a[i - 1] <= a[i]) od
end proc
";

const SORT: &str = "
proc sort(in/out a: array[1..n] of T)
    for i := 2 to n do
        var j: nat := i
        while j > FIRST && a[j] < a[j - 1] do
            swap(a, j - 1, j)
            j := j - 1
        od
    od
end proc
";

const LUA_TESTS: &str = "
dofile(arg[1])
local function expect_sorted(n)
  local a = {}
  for i = 1, n do a[i] = i * 7919 % 1009 end
  sort(a, n)
  for i = 2, n do assert(a[i - 1] <= a[i]) end
end
local passed = 0
for k = 1, TESTS do
  if pcall(expect_sorted, 10 * k) then passed = passed + 1 end
end
print(passed)
";

const LUA_SORT: &str = "
function sort(a, n)
  for i = 2, n do
    local j = i
    while j > FIRST and a[j] < a[j - 1] do
      a[j - 1], a[j] = a[j], a[j - 1]
      j = j - 1
    end
  end
end
";
