//! What the tree of calls says about a recursion.

use ddlang::debugger::drawing::call_tree;
use ddlang::debugger::scene::{TreeViewport, Viewport};
use ddlang::debugger::{Move, Session};
use ddlang::text::Lang;

use super::execution;

const WAYS: &str = "\
fun ways(d: array[1..n] of nat, left: nat) ret r: nat
    if left < d[2] then r := 1 else r := ways(d, left - d[1]) + ways(d, left - d[2]) fi
end fun
fun twice(k: nat) ret r: nat
    r := 2 * k
end fun
";

/// The title and the rows of the tree when `entry` has ended.
fn tree_after(entry: &str) -> Vec<String> {
    let mut session = Session::new(execution(WAYS, Some(entry)));
    session.perform(Move::Last);
    let viewport = Viewport {
        tree: Some(TreeViewport::default()),
        ..Viewport::default()
    };
    let tree = session.scene(&viewport).tree.unwrap();
    let mut rows = vec![call_tree::title(&tree, Lang::En)];
    for line in call_tree::draw(&tree, 60, Lang::En).lines() {
        let text: String = line.into_iter().map(|(text, _)| text).collect();
        rows.push(text.trim_matches([' ', '│', '├', '└']).to_owned());
    }
    rows
}

#[test]
fn repeats_are_marked_and_a_fixed_argument_is_shown_once() {
    let rows = tree_after("ways([1, 2], 3)");
    let heading = [
        "Calls · 4 distinct of 5",
        "ways: 5 calls, 4 distinct",
        "always d = [1, 2]",
    ];
    assert_eq!(rows[..3], heading);
    let calls = [
        "ways(3) = 3",
        "ways(2) = 2",
        "ways(1) = 1",
        "ways(0) = 1",
        "ways(1) = 1  again",
    ];
    assert_eq!(rows[4..], calls);
}

#[test]
fn a_routine_that_is_not_recursive_has_no_subproblems() {
    let rows = tree_after("twice(1) + twice(1)");
    assert_eq!(rows[2..], ["twice(1) = 2", "twice(1) = 2"]);
}

#[test]
fn arguments_that_differ_only_far_along_are_not_taken_for_equal() {
    let entry = "var d: array[1..400] of nat; for i := 1 to 400 do d[i] := i od\n\
                 print(ways(d, 2)); d[400] := 0; print(ways(d, 2))";
    let rows = tree_after(entry);
    assert_eq!(rows[1], "ways: 6 calls");
    assert!(rows.iter().all(|row| !row.contains("again")));
}
