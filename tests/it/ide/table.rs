//! The pane with the table of a recursion.

use insta::assert_snapshot;

use super::driver::Ide;

const CHANGE: &str = "\
$0change(i, j) =
    0                                             if j = 0
    inf                                           if i = 0
    change(i-1, j)                                if d[i] > j
    min(change(i-1, j), 1 + change(i, j - d[i]))  otherwise

var d := [1, 3, 4]
print(change(3, 6))
";

const PATH: &str = "\
const w = [[0, 9, 2], [4, 0, 7], [1, 20, 0]]
$0path(k, i, j) =
    w[i, j]                                                  if k = 0
    min(path(k-1, i, j), path(k-1, i, k) + path(k-1, k, j))  otherwise

print(path(3, 3, 2))
";

fn table_of(source: &str) -> Ide {
    let mut ide = Ide::on(source);
    ide.press("alt+3 enter");
    ide
}

#[test]
fn a_cell_shows_where_it_came_from_and_leads_to_its_case() {
    let mut ide = table_of(CHANGE);
    assert_snapshot!(ide.press("up").screen());
    ide.press("up up")
        .shows("change(0, 6) = inf")
        .shows("a base case");
    assert!(ide.press("enter").marked_text().contains("$0inf"));
}

#[test]
fn stepping_fills_the_table_in_each_order() {
    let mut ide = table_of(CHANGE);
    ide.press("s s")
        .shows("Filled 2 of")
        .shows("change(0, 2) = inf");
    ide.press("down").shows("not filled yet");
    ide.press("o")
        .shows("for j := 0 to 6, for i := 0 to 3")
        .shows("change(1, 0) = 0");
    ide.press("end").shows("change(3, 6) = 2").lacks("?");
}

#[test]
fn three_dimensions_are_shown_by_slices() {
    let mut ide = table_of(PATH);
    assert_snapshot!(ide.press("pageup").screen());
    ide.click_on("«10»").shows("path(1, 3, 2) = 10");
}

#[test]
fn the_data_of_a_definition_that_nothing_calls_are_made_up() {
    let (definition, _) = CHANGE.split_once("var d").unwrap();
    let mut ide = Ide::on(definition);
    ide.press("alt+3")
        .shows("var d := [5, 2, 8, 1, 9]; print(change(5, 5))");
    ide.press("enter").shows("Table · change(5, 5) = 1");
}

#[test]
fn a_routine_that_is_not_recursive_has_no_table() {
    let mut ide = table_of("$0fun twice(k: nat) ret r: nat\n    r := 2 * k\nend fun\n");
    ide.shows("reaches no recursive function");
}
