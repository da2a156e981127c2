//! The debugger under load: pausing, long histories, large states, and what `continue` costs beside a plain run.

use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use ddlang::analysis::Analysis;
use ddlang::debugger::scene::Viewport;
use ddlang::debugger::{Breakpoint, Direction, Execution, Move, Pause, Session, Stride};
use ddlang::editor;
use ddlang::runtime::{self, Limits, Machine, Mode, Status};
use ddlang::text::{FileId, Lang};
use ddlang::tui::debug::{DebugCommand, DebugView};
use ddlang::tui::theme::{ColorDepth, Theme};
use ddlang::tui::{Look, Waker};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::checking::analyse;
use crate::measure::{Outcome, percentile, report, table, timed};
use crate::running::PROGRAMS;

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
    table(
        "Pausing, from the key to the drawn panes",
        &["Run", "Median, ms", "Slowest, ms"],
    );
    for (name, source) in [
        (
            "an endless loop",
            "var k := 0\nwhile true do k := 1 - k od\n",
        ),
        (
            "endless printing",
            "while true do print(\"again and again\") od\n",
        ),
    ] {
        let mut screen = Screen::on(source)?;
        let mut times = Vec::new();
        for round in 0..SAMPLES {
            screen
                .view
                .command(DebugCommand::Step(Stride::Continue, Direction::Forward));
            std::thread::sleep(Duration::from_millis(20 + round as u64 % 7));
            times.push(screen.time(DebugCommand::Pause)?);
        }
        row(name, &[percentile(&times, 50), percentile(&times, 100)]);
    }
    Ok(())
}

fn long_histories() -> Outcome {
    table(
        "After 100 million steps",
        &[
            "State",
            "History, MB",
            "Step back, median ms",
            "Slowest, ms",
        ],
    );
    let over_array = "var a: array[0..999999] of int\nvar k := 0\nwhile true do\n  a[k mod 1000000] := k\n  k := k + 1\nod\n";
    for (name, source) in [
        ("one variable", LOOP),
        ("a million-element array", over_array),
    ] {
        let mut session = Session::new(start(&analyse(source))?);
        session.perform(Move::ToStep(LONG_RUN));
        let megabytes = session.history_bytes() as f64 / 1e6;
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
        row(
            name,
            &[megabytes, percentile(&times, 50), percentile(&times, 100)],
        );
    }
    Ok(())
}

fn large_states() -> Outcome {
    table(
        "A step, from the key to the drawn panes",
        &["State", "Forward, ms", "÷ a small state", "Back, ms"],
    );
    let array = |size| {
        format!("var a: array[1..{size}] of int\nfor i := 1 to {size} do a[i] := i od\n{LOOP}")
    };
    let list = |size| {
        let push = "var p: pointer to Node\nalloc(p)\n*p := (i, l)\nl := p";
        format!("{NODE}var l: pointer to Node := null\nfor i := 1 to {size} do\n{push}\nod\n{LOOP}")
    };
    let frames = |size| {
        format!(
            "proc down(in n: nat)\nif n > 0 then down(n - 1) fi\n{LOOP}end proc\ndown({size})\n"
        )
    };
    // The small ones already fill the panes, so only the size of the state differs.
    for (name, small, large) in [
        ("a million-element array", array(1_000), array(1_000_000)),
        ("a 100,000-cell list", list(200), list(100_000)),
        ("100,000 frames", frames(100), frames(100_000)),
    ] {
        let ([small, _], [forward, back]) = (step_times(&small)?, step_times(&large)?);
        row(name, &[forward, forward / small, back]);
    }
    Ok(())
}

/// The median of a step forward and of a step back, in milliseconds, from the line marked `here`.
fn step_times(source: &str) -> Outcome<[f64; 2]> {
    let mut screen = Screen::on(source)?;
    let line = source
        .lines()
        .position(|line| line.ends_with("// here"))
        .ok_or("no line is marked")?;
    screen.view.set_breakpoints(&[editor::Breakpoint {
        line,
        condition: None,
    }]);
    screen.time(DebugCommand::Step(Stride::Continue, Direction::Forward))?;
    let mut median = |direction| -> Outcome<f64> {
        let times = (0..SAMPLES).map(|_| screen.time(DebugCommand::Step(Stride::Into, direction)));
        Ok(percentile(&times.collect::<Outcome<Vec<Duration>>>()?, 50))
    };
    Ok([median(Direction::Forward)?, median(Direction::Backward)?])
}

fn continuing() -> Outcome {
    table(
        "Continuing to a breakpoint at the end",
        &["Program", "Plain run, ms", "Continue, ms", "Ratio"],
    );
    for name in PROGRAMS {
        let source = std::fs::read_to_string(format!(
            "{}/benches/compare/programs/{name}.dd",
            env!("CARGO_MANIFEST_DIR")
        ))?;
        let (analysis, line) = (
            analyse(&format!("{source}skip\n")),
            source.lines().count() as u32,
        );
        let (mut plain, mut debugged) = (Duration::MAX, Duration::MAX);
        for _ in 0..ROUNDS {
            let ((one, expected), (other, printed)) =
                (plain_run(&analysis)?, debugged_run(&analysis, line)?);
            if printed != expected {
                return Err(format!(
                    "{name} printed {printed:?} in the debugger and {expected:?} outside it"
                )
                .into());
            }
            (plain, debugged) = (plain.min(one), debugged.min(other));
        }
        row(
            name,
            &[
                plain.as_secs_f64() * 1e3,
                debugged.as_secs_f64() * 1e3,
                debugged.div_duration_f64(plain),
            ],
        );
    }
    Ok(())
}

pub fn plain_run(analysis: &Analysis) -> Outcome<(Duration, String)> {
    let program = analysis.program().ok_or("not ΔΔLang")?;
    let code = runtime::compile(program, program.start.ok_or("no main body")?)
        .map_err(|it| format!("{it:?}"))?;
    let (mut machine, began) = (
        Machine::new(code, Limits::default(), Mode::Plain),
        Instant::now(),
    );
    while machine.run(1 << 20) == Status::Paused {}
    Ok((began.elapsed(), machine.take_output()))
}

fn debugged_run(analysis: &Analysis, line: u32) -> Outcome<(Duration, String)> {
    let mut session = Session::new(start(analysis)?);
    session.set_breakpoints(&[Breakpoint {
        file: FileId::MAIN,
        line,
        condition: None,
    }]);
    let ((), time) = timed(|| session.perform(Move::Step(Stride::Continue, Direction::Forward)));
    if *session.pause() != Pause::Breakpoint {
        return Err("the run missed its breakpoint".into());
    }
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
        let view = DebugView::start(
            start(&analyse(source))?,
            &[],
            Waker::new(move || _ = sender.send(())),
        )?;
        let (theme, buffer) = (
            Theme::standard(ColorDepth::TrueColor),
            Buffer::empty(Rect::new(0, 0, 120, 40)),
        );
        let mut screen = Screen {
            view,
            wakes,
            theme,
            buffer,
        };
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
        self.view.draw(
            self.buffer.area,
            &mut self.buffer,
            Look {
                theme: &self.theme,
                lang: Lang::En,
            },
        );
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

pub fn start(analysis: &Analysis) -> Outcome<Box<dyn Execution>> {
    analysis
        .start(Limits::default())
        .map_err(|refusal| format!("{refusal:?}").into())
}

fn row(name: &str, figures: &[f64]) {
    report(
        &std::iter::once(name.to_owned())
            .chain(figures.iter().map(|figure| format!("{figure:.2}")))
            .collect::<Vec<_>>(),
    );
}
