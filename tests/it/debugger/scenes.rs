//! The state as plain data.

use ddlang::debugger::Move;
use ddlang::debugger::scene::{Body, CellState, Mark, Marker, Scene, StackRow, Viewport};

use super::{Debugger, LIST, SEARCH};

impl Debugger {
    fn scene(&mut self) -> Scene {
        self.0.scene(&Viewport::default())
    }

    fn cells(&mut self) -> Vec<CellState> {
        self.scene()
            .heap
            .cells
            .iter()
            .map(|cell| cell.state)
            .collect()
    }
}

#[test]
fn a_cell_is_leaked_or_dangling_from_the_step_where_it_happens() {
    use CellState::{Freed, Leaked, Live};
    let mut debugger = Debugger::on(LIST);
    assert_eq!(
        debugger.break_at("l->next := ", None).keys("c").cells(),
        [Live, Live, Live]
    );
    assert_eq!(debugger.keys("s").cells(), [Live, Leaked, Live]);
    assert_eq!(debugger.keys("s").cells(), [Freed, Leaked, Live]);
    assert_eq!(debugger.keys("SS").cells(), [Live, Live, Live]);
}

#[test]
fn bound_and_type_variables_name_the_argument_that_fixed_them() {
    let source = "proc p(in x: T, in a: array['a'..last] of T, in b: array[1..n] of bool)\n    skip\nend proc\n\
        var v: array['a'..'c'] of real\nv['a'] := 0\np(1.5, v, [true, false])\n";
    let bindings = Debugger::on(source).keys("ss").scene().bindings;
    let lines: Vec<String> = bindings
        .iter()
        .map(|binding| format!("{} {} {:?}", binding.name, binding.value, binding.from))
        .collect();
    assert_eq!(
        lines,
        [
            "last 'c' Some(\"a\")",
            "n 2 Some(\"b\")",
            "T real Some(\"a\")"
        ]
    );
}

#[test]
fn the_variables_that_take_an_index_s_value_are_marked_too() {
    let scene = Debugger::on(SEARCH).go(Move::ToStep(6)).scene();
    let Body::Row(axis, items) = &scene.variables[0].body else {
        panic!("{:?}", scene.variables[0])
    };
    let markers: Vec<_> = axis
        .markers
        .iter()
        .map(|marker| (marker.name.as_str(), marker.position))
        .collect();
    assert_eq!(markers, [("low", 0), ("high", 4), ("middle", 2)]);
    assert_eq!(
        items.iter().position(|item| item.mark == Mark::Read),
        Some(2)
    );
}

#[test]
fn a_large_state_pauses_first_and_is_marked_afterwards() {
    let source = "var a: array[1..500000] of int\nfor i := 1 to 500000 do a[i] := i od\na[1] := a[2]\nskip\n";
    let marks = |debugger: &mut Debugger| {
        let Body::Row(_, items) = &debugger.scene().variables[0].body else {
            panic!("not a row")
        };
        items
            .iter()
            .map(|item| item.mark)
            .filter(|&mark| mark != Mark::None)
            .collect::<Vec<_>>()
    };
    let mut debugger = Debugger::on(source);
    assert_eq!(debugger.break_at("skip", None).keys("c").at(), "skip");
    assert!(debugger.0.is_marking() && marks(&mut debugger).is_empty());
    while debugger.0.mark() {}
    assert_eq!(marks(&mut debugger), [Mark::Written, Mark::Read]);

    // The marks of a pause that has been left are not put on the next.
    debugger.go(Move::First).keys("cS");
    let own = marks(&mut debugger);
    assert!(!debugger.0.mark());
    assert_eq!(marks(&mut debugger), own);
}

#[test]
fn an_array_in_a_tuple_is_marked_by_the_fields_and_variables_that_index_it() {
    let source = "\
type Pile = tuple
    items: array[1..3] of int
    size: nat
end tuple
var pile: Pile
pile.size := 1
for i := 1 to 2 do pile.items[i] := 0 od
for i := 3 to 3 do
    var other := 2
    pile.items[pile.size] := other
od
";
    let scene = Debugger::on(source)
        .break_at(":= other", None)
        .keys("c")
        .scene();
    let Body::Row(axis, _) = &scene.variables[1].body else {
        panic!("{:?}", scene.variables[1])
    };
    assert_eq!(
        axis.markers,
        [Marker {
            name: "size".into(),
            position: 0
        }]
    );
}

#[test]
fn a_scene_holds_only_a_window_on_what_is_large() {
    let source = "\
type Node = tuple
    next: pointer to Node
end tuple
proc grow(in k: nat, in/out a: array[1..n] of int, in/out l: pointer to Node)
    var p: pointer to Node
    alloc(p)
    p->next := l
    l := p
    if k > 0 then grow(k - 1, a, l) else a[n] := 1 div k fi
end proc
var a: array[1..100000] of int
a[1] := 0
var l: pointer to Node := null
grow(20000, a, l)
";
    let scene = Debugger::on(source).keys("c").scene();
    assert_eq!((scene.depth, scene.heap.live), (20_002, 20_001));
    assert!(
        scene.stack.len() < 10
            && scene
                .stack
                .iter()
                .any(|row| matches!(row, StackRow::Folded(_)))
    );
    assert!(scene.heap.cells.len() < 200);
    assert!(
        matches!(&scene.variables[1].body, Body::Row(axis, items) if axis.len == 100_000 && items.len() < 200)
    );
}
