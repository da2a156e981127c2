//! The debugger under load: pausing, long histories, large states, and what `continue` costs beside a plain run.

use std::error::Error;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use ddlang::analysis::{Analysis, Input};
use ddlang::debugger::scene::Viewport;
use ddlang::debugger::{Breakpoint, Direction, Execution, Move, Pause, Session, Stride};
use ddlang::editor;
use ddlang::runtime::{self, Limits, Machine, Mode, Status};
use ddlang::text::{FileId, Lang, SourceFile};
use ddlang::tui::debug::{DebugCommand, DebugView};
use ddlang::tui::theme::{ColorDepth, Theme};
use ddlang::tui::{Look, Waker};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const LONG_RUN: u64 = 100_000_000;
const ROUNDS: usize = 5;
const SAMPLES: usize = 50;

const NODE: &str = "type Node = tuple\n  item: int\n  next: pointer to Node\nend tuple\n";
/// Where a large state is stepped through.
const LOOP: &str = "var k := 0\nwhile true do\n  k := k + 1 // here\nod\n";

pub fn run() -> Outcome {
    pausing()?;
    long_histories()?;
    large_states()?;
    continuing()
}

fn pausing() -> Outcome {
    for (name, source) in [
        ("an endless loop", "var k := 0\nwhile true do k := 1 - k od\n"),
        ("endless printing", "while true do print(\"again and again\") od\n"),
    ] {
        let mut screen = Screen::on(source)?;
        let mut times = Vec::new();
        for round in 0..SAMPLES {
            screen.view.command(DebugCommand::Step(Stride::Continue, Direction::Forward));
            std::thread::sleep(Duration::from_millis(20 + round as u64 % 7));
            times.push(screen.time(DebugCommand::Pause)?);
        }
        report(&format!("pausing {name}, slowest"), milliseconds(slowest(&times)), "ms", Some(100.0));
    }
    Ok(())
}

fn long_histories() -> Outcome {
    let over_array =
        "var a: array[0..999999] of int\nvar k := 0\nwhile true do\n  a[k mod 1000000] := k\n  k := k + 1\nod\n";
    for (name, source) in [("a small state", LOOP), ("a million elements", over_array)] {
        let mut session = Session::new(start(&analyse(source))?);
        session.perform(Move::ToStep(LONG_RUN));
        let megabytes = session.history_bytes() as f64 / 1e6;
        report(&format!("history after 100 million steps, {name}"), megabytes, "MB", Some(256.0));
        let step_back = |_| {
            let began = Instant::now();
            session.perform(Move::Step(Stride::Into, Direction::Backward));
            session.scene(&Viewport::default());
            began.elapsed()
        };
        let times: Vec<Duration> = (0..SAMPLES).map(step_back).collect();
        if session.execution().steps() != LONG_RUN - SAMPLES as u64 {
            return Err("the steps back ended in the wrong place".into());
        }
        report("a step back there, slowest", milliseconds(slowest(&times)), "ms", Some(50.0));
    }
    Ok(())
}

fn large_states() -> Outcome {
    let array = |size| format!("var a: array[1..{size}] of int\nfor i := 1 to {size} do a[i] := i od\n{LOOP}");
    let list = |size| {
        let push = "var p: pointer to Node\nalloc(p)\n*p := (i, l)\nl := p";
        format!("{NODE}var l: pointer to Node := null\nfor i := 1 to {size} do\n{push}\nod\n{LOOP}")
    };
    let frames = |size| format!("proc down(in n: nat)\nif n > 0 then down(n - 1) fi\n{LOOP}end proc\ndown({size})\n");
    // The small ones already fill the panes, so only the size of the state differs.
    for (name, small, large) in [
        ("a million-element array", array(1_000), array(1_000_000)),
        ("a 100,000-cell list", list(200), list(100_000)),
        ("100,000 frames", frames(100), frames(100_000)),
    ] {
        let ([small, _], [forward, back]) = (step_times(&small)?, step_times(&large)?);
        report(&format!("a step with {name}, to the screen"), forward, "ms", None);
        report("  beside one with a small state", forward / small, "×", Some(1.5));
        report("  a step back", back, "ms", Some(50.0));
    }
    Ok(())
}

/// The median of a step forward and of a step back, in milliseconds, from the line marked `here`.
fn step_times(source: &str) -> Outcome<[f64; 2]> {
    let mut screen = Screen::on(source)?;
    screen.view.set_breakpoints(&[editor::Breakpoint { line: marked_line(source)?, condition: None }]);
    screen.time(DebugCommand::Step(Stride::Continue, Direction::Forward))?;
    let mut median = |direction| -> Outcome<f64> {
        let times = (0..SAMPLES).map(|_| screen.time(DebugCommand::Step(Stride::Into, direction)));
        let mut times = times.collect::<Outcome<Vec<Duration>>>()?;
        times.sort_unstable();
        Ok(milliseconds(times[SAMPLES / 2]))
    };
    Ok([median(Direction::Forward)?, median(Direction::Backward)?])
}

fn continuing() -> Outcome {
    let programs = [
        (
            "recursion",
            "fun fib(n: nat) ret r: nat\nif n < 2 then r := n else r := fib(n - 1) + fib(n - 2) fi\nend fun\n\
             var total := fib(33)\n"
                .to_owned(),
        ),
        (
            "insertion sort",
            "var a: array[1..6000] of int\nfor i := 1 to 6000 do a[i] := i * 7919 mod 6007 od\n\
             for i := 2 to 6000 do\nvar j := i\nwhile j > 1 && a[j] < a[j - 1] do\nswap(a, j - 1, j)\nj := j - 1\nod\nod\n\
             var total := a[3000]\n"
                .to_owned(),
        ),
        (
            "sieve",
            "var crossed: array[2..1000000] of bool\nvar total := 0\nfor round := 1 to 5 do\n\
             for i := 2 to 1000000 do crossed[i] := false od\nfor i := 2 to 1000000 do\nif not crossed[i] then\n\
             total := total + 1\nvar j := i * i\nwhile j <= 1000000 do\ncrossed[j] := true\nj := j + i\nod\nfi\nod\nod\n"
                .to_owned(),
        ),
        (
            "lists",
            format!(
                "{NODE}var total := 0\nvar l, p: pointer to Node\nl := null\nfor round := 1 to 300 do\n\
                 for i := 1 to 10000 do\nalloc(p)\np->item := i\np->next := l\nl := p\nod\n\
                 while l != null do\np := l\ntotal := total + p->item\nl := p->next\nfree(p)\nod\nod\n"
            ),
        ),
    ];
    for (name, program) in programs {
        let source = format!("{program}print(total) // here\n");
        let (analysis, line) = (analyse(&source), marked_line(&source)? as u32);
        let (mut plain, mut debugged) = (Duration::MAX, Duration::MAX);
        for _ in 0..ROUNDS {
            let ((one, expected), (other, printed)) = (plain_run(&analysis)?, debugged_run(&analysis, line)?);
            if printed != expected {
                return Err(format!("{name} printed {printed:?} in the debugger and {expected:?} outside it").into());
            }
            (plain, debugged) = (plain.min(one), debugged.min(other));
        }
        report(&format!("`continue` beside a plain run, {name}"), debugged.div_duration_f64(plain), "×", Some(1.5));
    }
    Ok(())
}

fn plain_run(analysis: &Analysis) -> Outcome<(Duration, String)> {
    let program: &Arc<_> = analysis.program().ok_or("not ΔΔLang")?;
    let code = runtime::compile(program, program.start.ok_or("no main body")?).map_err(|it| format!("{it:?}"))?;
    let (mut machine, began) = (Machine::new(code, Limits::default(), Mode::Plain), Instant::now());
    while machine.run(1 << 20) == Status::Paused {}
    Ok((began.elapsed(), machine.take_output()))
}

fn debugged_run(analysis: &Analysis, line: u32) -> Outcome<(Duration, String)> {
    let mut session = Session::new(start(analysis)?);
    session.set_breakpoints(&[Breakpoint { file: FileId::MAIN, line, condition: None }]);
    let began = Instant::now();
    session.perform(Move::Step(Stride::Continue, Direction::Forward));
    let time = began.elapsed();
    if *session.pause() != Pause::Breakpoint {
        return Err("the run missed its breakpoint".into());
    }
    session.perform(Move::Last);
    Ok((time, session.output().since(0).to_owned()))
}

/// The debugger's panes, with their worker.
struct Screen {
    view: DebugView,
    wakes: Receiver<()>,
    theme: Theme,
    buffer: Buffer,
}

impl Screen {
    fn on(source: &str) -> Outcome<Screen> {
        let (sender, wakes) = mpsc::channel();
        let view = DebugView::start(start(&analyse(source))?, &[], Waker::new(move || _ = sender.send(())))?;
        let (theme, buffer) = (Theme::standard(ColorDepth::TrueColor), Buffer::empty(Rect::new(0, 0, 120, 40)));
        let mut screen = Screen { view, wakes, theme, buffer };
        screen.settle()?;
        Ok(screen)
    }

    /// From a command until the paused run is drawn. What the worker does afterwards, unseen, is not counted.
    fn time(&mut self, command: DebugCommand) -> Outcome<Duration> {
        self.wakes.try_iter().for_each(drop);
        let began = Instant::now();
        self.view.command(command);
        loop {
            self.wakes.recv()?;
            self.view.poll();
            if self.view.location().is_some() {
                break;
            }
        }
        self.view.draw(self.buffer.area, &mut self.buffer, Look { theme: &self.theme, lang: Lang::En });
        let time = began.elapsed();
        self.settle()?;
        Ok(time)
    }

    fn settle(&mut self) -> Outcome {
        while self.view.is_busy() {
            self.wakes.recv()?;
            self.view.poll();
        }
        Ok(())
    }
}

fn analyse(source: &str) -> Analysis {
    Analysis::new(Input { main: SourceFile::new(FileId::MAIN, "load.dd", source), with: Vec::new(), strict: false })
}

fn start(analysis: &Analysis) -> Outcome<Box<dyn Execution>> {
    analysis.start(Limits::default()).map_err(|refusal| format!("{refusal:?}").into())
}

fn marked_line(source: &str) -> Outcome<usize> {
    Ok(source.lines().position(|line| line.ends_with("// here")).ok_or("no line is marked")?)
}

fn slowest(times: &[Duration]) -> Duration {
    times.iter().copied().max().unwrap_or_default()
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}
