//! The debugger: sessions over real runs, and the screens that show them.

mod closers;
mod drawings;
mod keys;
mod moves;
mod scenes;
mod subproblems;
mod travel;
mod views;

use ddlang::analysis::{Analysis, Input};
use ddlang::debugger::{Breakpoint, Direction, Execution, Move, Session, Stride};
use ddlang::runtime::Limits;
use ddlang::text::{FileId, Lang, SourceFile};

use crate::ide::driver::{Ide, Setup};

const SORT: &str = include_str!("../../../examples/buggy/sort.dd");
const LIST: &str = include_str!("../../../examples/buggy/list.dd");
const SEARCH: &str = include_str!("../../../examples/buggy/search.dd");
const TABLE: &str = include_str!("../../../examples/buggy/table.dd");

const FIBONACCI: &str = "\
fun fib(n: nat) ret r: nat
    if n < 2 then r := n
    else r := fib(n - 1) + fib(n - 2)
    fi
end fun
var x := fib(4)
print(x)
";

const CONTAINERS: &str = "\
var l: List of int := empty()
var s: Set of char := ['a', 'b']
for i := 1 to 3 do
    addr(l, i * i)
od
print(length(l))
destroy(l)
";

fn execution(source: &str, entry: Option<&str>) -> Box<dyn Execution> {
    let input = Input {
        main: SourceFile::new(FileId::MAIN, "a.dd", source),
        with: Vec::new(),
        strict: false,
    };
    Analysis::with_entry(input, entry)
        .start(Limits::default())
        .unwrap_or_else(|refusal| panic!("{refusal:?}"))
}

/// A session, with words for what a test asks of it.
struct Debugger(Session);

impl Debugger {
    fn on(source: &str) -> Debugger {
        Debugger(Session::new(execution(source, None)))
    }

    fn go(&mut self, request: Move) -> &mut Debugger {
        self.0.perform(request);
        self
    }

    /// Moves as the IDE's keys do.
    fn keys(&mut self, keys: &str) -> &mut Debugger {
        for key in keys.chars() {
            self.go(move_of(key));
        }
        self
    }

    /// Sets the only breakpoint, on the first line that has `text`.
    fn break_at(&mut self, text: &str, condition: Option<&str>) -> &mut Debugger {
        let file = self.0.execution().sources().get(FileId::MAIN).unwrap();
        let line = file.lines.line_of(file.text.find(text).unwrap() as u32);
        self.0.set_breakpoints(&[Breakpoint {
            file: FileId::MAIN,
            line,
            condition: condition.map(str::to_owned),
        }]);
        self
    }

    /// The text of the coming step.
    fn at(&self) -> String {
        self.0
            .execution()
            .sources()
            .slice(self.0.execution().location())
            .to_owned()
    }

    /// A value in the selected frame, or `error: ` and why there is none.
    fn value(&mut self, expression: &str) -> String {
        let value = self.0.evaluate(self.0.selected_frame(), expression);
        value.unwrap_or_else(|fault| format!("error: {}", fault.get(Lang::En)))
    }
}

fn move_of(key: char) -> Move {
    let stride = match key.to_ascii_lowercase() {
        's' => Stride::Into,
        'n' => Stride::Over,
        'o' => Stride::Out,
        'c' => Stride::Continue,
        'e' => Stride::Expression,
        _ => panic!("`{key}` is not a move"),
    };
    Move::Step(
        stride,
        if key.is_lowercase() {
            Direction::Forward
        } else {
            Direction::Backward
        },
    )
}

/// The IDE at 80×24, paused before the first step.
fn ide(source: &str) -> Ide {
    ide_in(Lang::En, source)
}

fn ide_in(lang: Lang, source: &str) -> Ide {
    let mut setup = Setup::new().opening("a.dd", source);
    setup.options.debug = true;
    setup.options.lang = Some(lang);
    setup.start()
}
