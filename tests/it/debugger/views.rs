//! Graphs, heaps, forests, tables and slices, and the room that they are given.

use ddlang::debugger::drawing::variables::{self, Fit};
use ddlang::debugger::scene::{Graph, Picture, Point, Viewport};
use ddlang::platform::Host;
use ddlang::text::Lang;
use insta::assert_snapshot;
use rustc_hash::FxHashMap;

use super::{CONTAINERS, Debugger, FIBONACCI, LIST, SORT, ide, ide_in};
use crate::ide::driver::Ide;

pub const DIJKSTRA: &str = include_str!("../../../examples/greedy/dijkstra.dd");
pub const KRUSKAL: &str = include_str!("../../../examples/greedy/kruskal.dd");
const PRIM: &str = include_str!("../../../examples/greedy/prim.dd");
const FLOYD: &str = include_str!("../../../examples/dynamic/floyd.dd");
const HEAP: &str = include_str!("../../../examples/structures/binary_heap.dd");

const FOREST: &str = "\
var parent: array[1..8] of nat := [1, 1, 1, 3, 5, 5, 7, 4]
var x := 7
parent[x] := parent[6]
";

const OBJECTS: &str = "\
type Object = tuple name: string, weight: nat, value: real end tuple
var all: array[1..3] of Object := [(\"fig\", 3, 1.5), (\"pear\", 12, 2.0), (\"kiwi\", 1, 0.25)]
var heavy: List of Object := empty()
for i := 1 to 3 do
    if all[i].weight > 2 then addr(heavy, all[i]) fi
od
";

const CUBE: &str = "\
var d: array[0..5, 1..2, 1..3] of int
for k := 0 to 5 do
    for i := 1 to 2 do
        for j := 1 to 3 do
            if k = 0 then d[k, i, j] := i * j else d[k, i, j] := d[k - 1, i, j] + 1 fi
        od
    od
od
";

/// The Variables pane's drawing at the end of a run, as text.
fn final_variables(source: &str, width: usize) -> String {
    let source = format!("{source}\nskip");
    let scene = Debugger::on(&source)
        .keys("c")
        .0
        .scene(&Viewport::default());
    let canvas = variables::draw(&scene, Fit::roomy(width, false, Lang::En));
    let pieces = canvas.lines().flat_map(|run| {
        let texts = run.into_iter().map(|(text, _)| text);
        texts.chain(["\n".to_owned()])
    });
    pieces.collect()
}

#[test]
fn dijkstra_relaxing_an_edge() {
    assert_snapshot!(ide(DIJKSTRA).go_to_step(71).screen());
}

#[test]
fn prim_with_the_tree_of_its_parents() {
    assert_snapshot!(ide(PRIM).go_to_step(75).screen());
}

#[test]
fn kruskal_on_sets_of_vertices_and_edges() {
    assert_snapshot!(
        ide_in(Lang::Es, KRUSKAL)
            .resize(130, 30)
            .go_to_step(100)
            .screen()
    );
}

#[test]
fn floyd_with_its_table_beside_the_graph() {
    assert_snapshot!(ide(FLOYD).go_to_step(121).screen());
}

#[test]
fn a_helper_is_seen_on_its_callers_graph_which_holds_still() {
    let mut ide = ide(KRUSKAL);
    let in_caller = ide
        .go_to_step(100)
        .shows("Variables · kruskal")
        .find("( 4 )");
    ide.go_to_step(88).shows("kruskal:g").shows("( 1 )══");
    assert_eq!(ide.find("( 4 )"), in_caller);
}

#[test]
fn graphs_of_other_kinds() {
    let sources = [
        "var adjacent: array['a'..'c', 'a'..'c'] of bool
         adjacent := [[false, true, true], [true, true, false], [false, true, false]]",
        "type Road = tuple origen: string, destino: string, km: nat end tuple
         var aristas: List of Road := [(\"Cba\", \"Rosario\", 400), (\"Rosario\", \"Cba\", 410)]",
        "var w: array[0..2, 0..2] of real := [[0, 1.5, 0], [1.5, 0, 2], [0, 2, 0]]",
    ];
    assert_snapshot!(sources.map(|source| final_variables(source, 60)).join("\n"));
}

#[test]
fn the_edge_that_an_index_stands_at_is_marked() {
    let source = "type Edge = tuple u: nat, v: nat, cost: nat end tuple
                  var edges: array[1..2] of Edge := [(1, 2, 7), (2, 3, 8)]
                  var i := 1
                  print(edges[i].cost)
                  i := 2";
    let drawing = final_variables(source, 60);
    assert!(
        drawing.contains("‹8›") && !drawing.contains("‹7›"),
        "{drawing}"
    );
}

#[test]
fn a_table_of_results_is_not_taken_for_a_graph() {
    let source = "var t: array[0..2, 0..2] of nat := [[0, inf, inf], [0, 1, 2], [0, 1, 1]]";
    assert!(final_variables(source, 60).contains("0 │ 0  ∞  ∞"));
}

/// A random directed graph's picture, unless it is too dense to have one.
fn random_graph(random: &mut fastrand::Rng) -> Option<Box<Graph>> {
    let n = random.usize(2..=8);
    let mut source = format!(
        "var graph: array[1..{n}, 1..{n}] of nat
         for i := 1 to {n} do for j := 1 to {n} do graph[i, j] := inf od od\n"
    );
    for _ in 0..2 * n {
        let [from, to, weight] = [n, n, 150].map(|most| random.usize(1..=most));
        source += &format!("graph[{from}, {to}] := {weight}\n");
    }
    let mut scene = Debugger::on(&source)
        .keys("c")
        .0
        .scene(&Viewport::default());
    match scene.variables.remove(0).picture? {
        Picture::Graph(graph) => Some(graph),
        _ => None,
    }
}

#[test]
fn each_edge_joins_its_own_ends_and_only_crosses_the_others() {
    let mut random = fastrand::Rng::with_seed(6);
    let graphs: Vec<_> = (0..8).filter_map(|_| random_graph(&mut random)).collect();
    assert!(graphs.len() >= 7);
    for graph in graphs {
        for plan in graph.plans.iter() {
            let vertex_at = |point: Point| {
                plan.vertices.iter().position(|left| {
                    left.y == point.y && (left.x..left.x + plan.vertex_width).contains(&point.x)
                })
            };
            let mut passes: FxHashMap<(usize, usize), Vec<[usize; 2]>> = FxHashMap::default();
            for (edge, route) in graph.edges.iter().zip(&plan.routes) {
                let met: Vec<usize> = route.points.iter().copied().filter_map(vertex_at).collect();
                assert_eq!(met, [edge.from, edge.to]);
                assert!(route.points.contains(&route.label));
                for around in route.points.windows(3) {
                    let [before, at, after] = [around[0], around[1], around[2]];
                    assert_eq!(before.x.abs_diff(at.x) + before.y.abs_diff(at.y), 1);
                    let reach = [before.x.abs_diff(after.x), before.y.abs_diff(after.y)];
                    passes.entry((at.x, at.y)).or_default().push(reach);
                }
            }
            for (point, mut reaches) in passes {
                reaches.sort_unstable();
                let has_label = plan
                    .routes
                    .iter()
                    .any(|route| (route.label.x, route.label.y) == point);
                assert!(reaches.len() == 1 || reaches == [[0, 2], [2, 0]] && !has_label);
            }
        }
    }
}

#[test]
fn a_binary_heap_up_to_its_size() {
    assert_snapshot!(ide(HEAP).go_to_step(47).screen());
}

#[test]
fn a_union_find_forest() {
    assert_snapshot!(ide(FOREST).press("c").screen());
}

#[test]
fn an_array_and_a_list_of_tuples_as_tables() {
    assert_snapshot!(ide(OBJECTS).go_to_step(8).screen());
}

#[test]
fn three_dimensions_by_slices() {
    assert_snapshot!(ide(CUBE).go_to_step(60).screen());
}

#[test]
fn every_frame_at_once() {
    assert_snapshot!(
        ide(FIBONACCI)
            .go_to_step(7)
            .press("tab tab tab tab z")
            .screen()
    );
}

#[test]
fn a_view_is_chosen_from_the_hint_line_or_the_palette() {
    let mut ide = ide(SORT);
    ide.go_to_step(6)
        .click_on("V view")
        .shows("a as a binary heap")
        .press("enter")
        .shows("2(");
    ide.command("as a table").lacks("2(");
    ide.command("as a graph")
        .shows("no other variable of this call can be seen as a graph");

    let mut ide = super::ide(DIJKSTRA);
    ide.go_to_step(71)
        .command("as a table")
        .shows("∞  3  0 ‹8›");
    ide.command("as a graph").shows("( 1 )");
}

#[test]
fn what_cannot_be_a_picture_is_a_table_that_says_why() {
    let cases = [
        (
            "var graph: array[1..500, 1..500] of nat\ngraph[1, 2] := 3",
            60,
            "too large to draw as a graph",
        ),
        (
            "var heap: array[1..64] of nat\nfor i := 1 to 64 do heap[i] := i od",
            60,
            "too large to draw as a binary heap",
        ),
        (
            "var parent: array[1..3] of nat := [2, 3, 1]",
            60,
            "the parents form a cycle",
        ),
        (KRUSKAL, 24, "too narrow here for a graph"),
    ];
    for (source, width, reason) in cases {
        let drawing = final_variables(source, width);
        assert!(
            drawing.contains(reason) && drawing.contains('│'),
            "{drawing}"
        );
    }
}

#[test]
fn the_arrows_reach_rows_and_slices_that_are_not_drawn() {
    let source = "type Pair = tuple x: int, y: int end tuple
                  var a: array[1..1000] of Pair
                  for i := 1 to 1000 do a[i] := (i, -i) od
                  a[1].x := 0
                  skip";
    ide(source)
        .press("c S tab down pagedown pagedown pagedown pagedown")
        .shows("-201");
    let mut ide = ide(CUBE);
    ide.go_to_step(3)
        .lacks("[4, ·, ·]")
        .click_on("… 2 more")
        .shows("[4, ·, ·]");
}

#[test]
fn the_heap_has_none_of_the_librarys_cells() {
    let losing_a_list = "l := empty(); addr(l, 1); l := empty()";
    let source = format!("{CONTAINERS}var p: pointer to int\nalloc(p)\n{losing_a_list}\nskip\n");
    let mut ide = ide(&source);
    ide.press("c S")
        .shows("Heap · 1 live ─")
        .shows("leaked container")
        .lacks("Link");
}

#[test]
fn the_cursor_is_on_what_is_chosen() {
    let mut ide = ide(FIBONACCI);
    ide.go_to_step(7).press("tab down");
    assert_eq!(ide.cursor, Some(ide.find("ret r =")));
    ide.press("tab tab tab down");
    assert_eq!(ide.cursor, Some(ide.find("► fib(2)")));
}

#[test]
fn code_has_all_80_columns_and_the_panes_seldom_move() {
    let titles =
        |ide: &Ide| ["Variables ·", "Bound variables", "Heap"].map(|title| ide.find(title));
    for source in [SORT, LIST, DIJKSTRA] {
        let mut ide = ide(source);
        let mut layouts = vec![titles(&ide)];
        for _ in 0..24 {
            ide.press("s");
            assert_eq!(ide.find("┌ Variables").x, 0);
            layouts.push(titles(&ide));
        }
        layouts.dedup();
        assert!(layouts.len() <= 4, "{layouts:?}");
    }
}

#[test]
fn a_result_that_is_a_pointer_is_drawn_in_the_output_pane() {
    let source = "type Node = tuple item: int, next: pointer to Node end tuple
                  var l: pointer to Node
                  alloc(l)
                  *l := (7, null)";
    Ide::on(source)
        .press("ctrl+r")
        .shows("l = @1")
        .shows("@1[ 7 │/]");
}

#[test]
fn the_focused_pane_is_copied_whole() {
    let mut ide = ide(DIJKSTRA);
    ide.go_to_step(71).command("copy the pane as text");
    assert!(ide.host.paste().contains("(‹3›)"));
    ide.press("tab tab tab tab ctrl+c");
    assert!(ide.host.paste().contains("main:"));
}

#[test]
fn a_run_of_an_expression_ends_with_its_value_in_view() {
    let mut ide = Ide::on(DIJKSTRA);
    ide.press("alt+d ctrl+a")
        .paste("dijkstra([[0, 4], [1, 0]], 1)")
        .press("enter c");
    assert_snapshot!(ide.screen());
}
