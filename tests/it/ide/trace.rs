//! The pane with the table of states.

use super::driver::Ide;

const SUMS: &str = "\
var s: int := 0
var a := [4, 5, 6]
for i := 1 to 3 do
    s := s + a[i]
od
assert(s = 0)
";

#[test]
fn the_trace_has_a_row_for_each_step_or_turn_and_the_columns_that_are_kept() {
    let mut ide = Ide::on(SUMS);
    let steps = ide.press("ctrl+p").type_text("the trace\n").screen();
    let turns = ide.press("l right right x").lacks("statement").screen();
    insta::assert_snapshot!(format!("{steps}\n{turns}"));
    ide.press("l a").shows("statement").shows("[4, 5, 6]  1");
    assert!(ide.press("down down enter").marked_text().contains("$0for"));
}
