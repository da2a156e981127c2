//! A screen for each drawing.

use ddlang::text::Lang;
use insta::assert_snapshot;

use super::{CONTAINERS, FIBONACCI, LIST, SORT, TABLE, ide, ide_in};
use crate::ide::driver::Ide;

const TREE: &str = include_str!("../../../examples/structures/search_tree.dd");

const LINKS: &str = "\
type Node = tuple
    prev: pointer to Node
    item: int
    next: pointer to Node
end tuple
fun cell(x: int) ret p: pointer to Node
    alloc(p)
    *p := (null, x, null)
end fun
var a := cell(1)
a->next := cell(2)
a->next->next := cell(3)
var last := a->next->next
";

impl Ide {
    pub(super) fn go_to_step(&mut self, step: u64) -> &mut Ide {
        self.press("g").paste(&step.to_string()).press("enter")
    }
}

#[test]
fn an_array_as_cells_with_markers() {
    assert_snapshot!(ide(SORT).go_to_step(6).screen());
}

#[test]
fn an_array_as_bars() {
    assert_snapshot!(ide(SORT).go_to_step(15).press("v").screen());
}

#[test]
fn a_long_array_around_its_last_write() {
    assert_snapshot!(
        ide("var a: array[1..1000000] of int\nfor i := 1 to 500 do a[i] := i od\n")
            .go_to_step(802)
            .screen()
    );
}

#[test]
fn a_table_with_the_cells_read_and_written() {
    assert_snapshot!(
        ide(&TABLE
            .replace("1 to i do", "1 to i - 1 do")
            .replace(":= 1 od", ":= 1; table[i, i] := 1 od"))
        .go_to_step(28)
        .screen()
    );
}

#[test]
fn a_run_time_error_with_the_state_in_view() {
    assert_snapshot!(ide(TABLE).press("c").screen());
}

#[test]
fn an_expression_half_evaluated() {
    assert_snapshot!(ide(SORT).go_to_step(5).press("e e").screen());
}

#[test]
fn a_list_being_built() {
    assert_snapshot!(ide(LIST).go_to_step(17).screen());
}

#[test]
fn a_leaked_cell_and_a_dangling_pointer() {
    assert_snapshot!(ide(LIST).press("c S").screen());
}

#[test]
fn the_same_in_spanish_on_a_large_screen() {
    assert_snapshot!(ide_in(Lang::Es, LIST).resize(150, 36).press("c").screen());
}

#[test]
fn a_doubly_linked_list() {
    assert_snapshot!(
        ide(&format!(
            "{LINKS}last->prev := a->next\na->next->prev := a\n"
        ))
        .press("c")
        .screen()
    );
}

#[test]
fn a_cycle_and_a_shared_tail() {
    assert_snapshot!(
        ide(&format!(
            "{LINKS}last->next := a->next\nvar b := cell(4)\nb->next := last\n"
        ))
        .press("c")
        .screen()
    );
}

#[test]
fn a_tree() {
    assert_snapshot!(ide(TREE).press("n n n n n n n n n n n n n n").screen());
}

#[test]
fn containers_as_their_contents_with_a_watch() {
    assert_snapshot!(
        ide(CONTAINERS)
            .go_to_step(6)
            .press("w")
            .paste("length(l) + 1")
            .press("enter")
            .screen()
    );
}

#[test]
fn tuples_enumerations_and_unassigned_parts() {
    let source = "\
type Suit = enumerate Cups Coins Swords end enumerate
type Hand = tuple
    owner: string
    cards: array[Cups..Swords] of nat
end tuple
var hand: Hand
var suit := Coins
hand.owner := \"Ana\"
hand.cards[suit] := 7
";
    assert_snapshot!(ide(source).press("c").screen());
}

#[test]
fn deep_recursion_folded() {
    assert_snapshot!(
        ide(&FIBONACCI.replace("fib(4)", "fib(60)"))
            .go_to_step(101)
            .screen()
    );
}

#[test]
fn segments_marked_and_calls_cut_to_fit() {
    assert_snapshot!(
        ide(include_str!("../../../examples/sorting/merge_sort.dd"))
            .go_to_step(70)
            .screen()
    );
}

#[test]
fn the_tree_of_calls_zoomed() {
    assert_snapshot!(
        ide(FIBONACCI)
            .go_to_step(15)
            .press("t tab tab tab tab z")
            .screen()
    );
}
