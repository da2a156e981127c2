//! The debugger under load: long histories, large states and their views, and `continue`.

use ddlang::debugger::drawing::variables::{self, Fit};
use ddlang::debugger::drawing::{heap, output, stack};
use ddlang::debugger::scene::{Scene, Viewport};
use ddlang::debugger::{Breakpoint, Direction, Move, Pause, Session, Stride};
use ddlang::text::{FileId, Lang};

use crate::measure::{Fallible, Samples, row, table};
use crate::running::{PROGRAMS, path_of};
use crate::workload::{analyse, debug, run_plainly};

const LONG_RUN: u64 = 100_000_000;
const STEPS: u64 = 50;

/// A large state is stepped through in this loop, from the line marked `here`.
const LOOP: &str = "var k := 0\nwhile true do\n  k := k + 1 // here\nod\n";

pub fn run() -> Fallible {
    long_histories()?;
    large_states()?;
    views()?;
    continuing()
}

/// The times of several steps, each until its scene is ready to be drawn.
fn time_steps(session: &mut Session, direction: Direction) -> Samples {
    let mut samples = Samples::default();
    for _ in 0..STEPS {
        samples.time(|| {
            session.perform(Move::Step(Stride::Into, direction));
            session.scene(&Viewport::default())
        });
    }
    samples
}

fn continue_to(session: &mut Session, line: usize) -> Fallible {
    session.set_breakpoints(&[Breakpoint {
        file: FileId::MAIN,
        line: line as u32,
        condition: None,
    }]);
    session.perform(Move::Step(Stride::Continue, Direction::Forward));
    if *session.pause() != Pause::Breakpoint {
        return Err("the run missed its breakpoint".into());
    }
    Ok(())
}

fn long_histories() -> Fallible {
    table(
        "After 100 million steps",
        &[
            "State",
            "History, MB",
            "Step back, median ms",
            "Slowest, ms",
        ],
    );
    let over_array = "var a: array[0..999999] of int
                      var k := 0
                      while true do
                          a[k mod 1000000] := k
                          k := k + 1
                      od";
    for (name, source) in [
        ("one variable", LOOP),
        ("a million-element array", over_array),
    ] {
        let mut session = debug(&analyse(source))?;
        session.perform(Move::ToStep(LONG_RUN));
        let megabytes = session.history_bytes() as f64 / 1e6;
        let times = time_steps(&mut session, Direction::Backward);
        if session.execution().steps() != LONG_RUN - STEPS {
            return Err("the steps back ended in the wrong place".into());
        }
        row(name, &[megabytes, times.median(), times.slowest()]);
    }
    Ok(())
}

fn array_of(size: usize) -> String {
    format!("var a: array[1..{size}] of int\nfor i := 1 to {size} do a[i] := i od\n{LOOP}")
}

fn list_of(size: usize) -> String {
    format!(
        "type Node = tuple item: int, next: pointer to Node end tuple
         var l: pointer to Node := null
         for i := 1 to {size} do
             var p: pointer to Node
             alloc(p)
             *p := (i, l)
             l := p
         od
         {LOOP}"
    )
}

fn frames_of(size: usize) -> String {
    format!("proc down(in n: nat)\nif n > 0 then down(n - 1) fi\n{LOOP}end proc\ndown({size})\n")
}

fn large_states() -> Fallible {
    table(
        "One step",
        &["State", "Forward, ms", "÷ a small state", "Back, ms"],
    );
    // The small states already fill the panes, so only the size of the state differs.
    let states = [
        (
            "a million-element array",
            array_of(1_000),
            array_of(1_000_000),
        ),
        ("a 100,000-cell list", list_of(200), list_of(100_000)),
        ("100,000 frames", frames_of(100), frames_of(100_000)),
    ];
    for (name, small, large) in states {
        let small_forward = time_steps(&mut paused_in_loop(&small)?, Direction::Forward).median();
        let mut session = paused_in_loop(&large)?;
        let forward = time_steps(&mut session, Direction::Forward).median();
        let back = time_steps(&mut session, Direction::Backward).median();
        row(name, &[forward, forward / small_forward, back]);
    }
    Ok(())
}

/// Each vertex has edges to the next two.
fn graph_of(size: usize) -> String {
    format!(
        "var graph: array[1..{size}, 1..{size}] of nat
         var distance: array[1..{size}] of nat
         for u := 1 to {size} do
             distance[u] := u
             for v := 1 to {size} do
                 if u < v && v <= u + 2 then graph[u, v] := u + v else graph[u, v] := inf fi
             od
         od
         {LOOP}"
    )
}

fn edges_of(size: usize) -> String {
    format!(
        "type Edge = tuple u: nat, v: nat, cost: nat end tuple
         var edges: Set of Edge := empty()
         for i := 1 to {size} do add(edges, (i, i + 1, i)) od
         {LOOP}"
    )
}

fn named_array(name: &str, size: usize) -> String {
    format!(
        "var {name}: array[1..{size}] of nat
         for i := 1 to {size} do {name}[i] := (i + 1) div 2 od
         {LOOP}"
    )
}

fn views() -> Fallible {
    let cube = "var d: array[1..100, 1..100, 1..100] of int\nd[50, 50, 50] := 1";
    let names: Vec<String> = (0..100).map(|nth| format!("m{nth}")).collect();
    let matrices = format!("var {}: array[1..60, 1..60] of int", names.join(", "));
    let printing = format!("for i := 1 to 500 do print(\"{}\") od", "word ".repeat(50));
    let states = [
        ("a graph of 12 vertices", graph_of(12)),
        ("a graph of 1,000 vertices", graph_of(1_000)),
        ("a set of 100,000 edges", edges_of(100_000)),
        ("a binary heap of 63", named_array("heap", 63)),
        ("a binary heap of a million", named_array("heap", 1_000_000)),
        ("a forest of 63", named_array("parent", 63)),
        (
            "three dimensions, a million elements",
            format!("{cube}\n{LOOP}"),
        ),
        ("100 matrices", format!("{matrices}\n{LOOP}")),
        ("every frame of 100,000", frames_of(100_000)),
        ("a 100,000-cell list", list_of(100_000)),
        ("500 long lines of output", format!("{printing}\n{LOOP}")),
    ];
    table(
        "Views, at 200×50",
        &[
            "State",
            "First scene, ms",
            "Later scenes, ms",
            "Drawing, ms",
            "÷ one variable",
        ],
    );
    let [.., baseline] = time_views(LOOP)?;
    for (name, source) in states {
        let [first, later, drawing] = time_views(&source)?;
        row(name, &[first, later, drawing, drawing / baseline]);
    }
    Ok(())
}

/// A scene is made off the screen's thread, and the first lays out any graph. Only the drawing is
/// part of a frame.
fn time_views(source: &str) -> Fallible<[f64; 3]> {
    let viewport = Viewport {
        shows_every_frame: true,
        ..Viewport::default()
    };
    let mut session = paused_in_loop(source)?;
    let [mut first, mut later, mut drawing]: [Samples; 3] = Default::default();
    first.time(|| session.scene(&viewport));
    for _ in 0..STEPS {
        session.perform(Move::Step(Stride::Into, Direction::Forward));
        let scene = later.time(|| session.scene(&viewport));
        // A frame draws each pane twice: to measure it, and to show it.
        drawing.time(|| [draw_panes(&scene), draw_panes(&scene)]);
    }
    Ok([first, later, drawing].map(|samples| samples.median()))
}

/// Gives the rows drawn.
fn draw_panes(scene: &Scene) -> usize {
    let width = 100;
    let height = 40;
    let lang = Lang::En;
    let canvases = [
        variables::fitted(scene, Fit::roomy(width, false, lang), height),
        heap::fitted(
            &scene.heap,
            &mut Default::default(),
            width,
            Some(height),
            lang,
        ),
        stack::draw(scene, width, lang),
        output::draw(scene, width, lang),
    ];
    canvases.iter().map(|canvas| canvas.height()).sum()
}

fn paused_in_loop(source: &str) -> Fallible<Session> {
    let line = source.lines().position(|line| line.ends_with("// here"));
    let mut session = debug(&analyse(source))?;
    continue_to(&mut session, line.ok_or("no line is marked")?)?;
    Ok(session)
}

fn continuing() -> Fallible {
    let mut product = 1.0;
    let mut worst: f64 = 0.0;
    for name in PROGRAMS {
        let ratio = continue_ratio(name)?;
        product *= ratio;
        worst = worst.max(ratio);
    }
    table(
        "Continuing to a breakpoint at the end",
        &["Programs", "÷ a plain run, geometric mean", "Worst"],
    );
    row(
        "the ten above",
        &[product.powf(1.0 / PROGRAMS.len() as f64), worst],
    );
    Ok(())
}

fn continue_ratio(name: &str) -> Fallible<f64> {
    const RUNS: usize = 3;
    let source = std::fs::read_to_string(path_of(name, "dd"))?;
    let analysis = analyse(&format!("{source}skip\n"));
    let mut plain = Samples::default();
    let mut debugged = Samples::default();
    for _ in 0..RUNS {
        let expected = plain.time(|| run_plainly(&analysis))?;
        let mut session = debug(&analysis)?;
        debugged.time(|| continue_to(&mut session, source.lines().count()))?;
        if session.output().since(0) != expected {
            return Err(format!("{name} prints something else in the debugger").into());
        }
    }
    Ok(debugged.median() / plain.median())
}
