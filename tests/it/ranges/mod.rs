//! Soundness: every value that a run computes lies in the range found for its expression.

use std::collections::HashMap;
use std::sync::Arc;

use ddlang::analysis::examples;
use ddlang::check::VarId;
use ddlang::ranges::{self, Range};
use ddlang::runtime::{self, Event, Limits, Machine, Mode, Status, View};
use ddlang::syntax::ast::NodeId;
use ddlang::text::{FileId, Span};
use fastrand::Rng;

use crate::analysis::analyse;

/// Runs a program, and gives how many values were compared with a range.
fn compare_with_a_run(text: &str) -> usize {
    let analysis = analyse(text);
    assert!(
        analysis.refusal().is_none(),
        "{text}\n{:?}",
        analysis.diagnostics()
    );
    let program = Arc::clone(analysis.program().unwrap());
    let found = ranges::analyze(&program);
    let file = FileId::MAIN;
    let mut by_span: HashMap<Span, Range> = HashMap::new();
    for (index, facts) in (0..).zip(program.nodes_of(file)) {
        if let Some(range) = found.of(NodeId { file, index }) {
            by_span.insert(facts.span, range);
        }
    }
    let limits = Limits {
        steps: Some(2_000),
        ..Limits::default()
    };
    let mut machine = Machine::new(
        runtime::compile(&program, program.start.unwrap()).unwrap(),
        limits,
        Mode::Counted,
    );
    let mut compared = 0;
    while machine.status() == Status::Paused {
        machine.step_observed(&mut |machine, event| {
            let Event::Evaluated(span, value) = event else {
                return;
            };
            let (Some(range), View::Int(value)) = (by_span.get(&span), machine.view(value)) else {
                return;
            };
            let value_of = |symbol: VarId| match machine
                .variable(machine.depth() - 1, symbol)
                .map(|found| machine.view(found))
            {
                Some(View::Int(value)) => value,
                other => panic!("{} is {other:?}", program[symbol].name),
            };
            assert!(
                range.contains(value, value_of),
                "`{}` at {} is {value}, not in {range:?}\n{text}",
                &text[span.range()],
                span.start
            );
            compared += 1;
        });
    }
    compared
}

struct Generator {
    random: Rng,
    counters: usize,
    may_call: bool,
    /// How many idle variables each function has. A state with many is split for each statement.
    idle_variables: usize,
}

impl Generator {
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.random.usize(..options.len())]
    }

    fn number(&mut self, depth: u32) -> String {
        match self.random.u32(..if depth == 0 { 4 } else { 9 }) {
            0 => self.random.i32(0..6).to_string(),
            1 if self.counters > 0 => format!("i{}", self.random.usize(..self.counters)),
            1..=3 => self.pick(&["x", "y", "r", "n", "k"]).to_owned(),
            4 => format!(
                "({} {} {})",
                self.number(depth - 1),
                self.pick(&["div", "mod", "*"]),
                self.random.i32(1..4)
            ),
            5 if self.may_call => format!("g(a, {})", self.number(depth - 1)),
            _ => format!(
                "({} {} {})",
                self.number(depth - 1),
                self.pick(&["+", "-", "+", "-", "*", "min", "max"]),
                self.number(depth - 1)
            ),
        }
    }

    fn condition(&mut self) -> String {
        let comparison = format!(
            "{} {} {}",
            self.number(1),
            self.pick(&["<", "<=", "=", "!=", ">", ">="]),
            self.number(1)
        );
        match self.random.u32(..6) {
            0 => format!(
                "not ({comparison} {} {})",
                self.pick(&["&&", "||"]),
                self.condition()
            ),
            1 => format!(
                "{comparison} {} {}",
                self.pick(&["&&", "||"]),
                self.condition()
            ),
            _ => comparison,
        }
    }

    fn block(&mut self, depth: u32) -> String {
        (0..self.random.u32(1..4))
            .map(|_| self.statement(depth))
            .collect()
    }

    fn statement(&mut self, depth: u32) -> String {
        let variable = self.pick(&["x", "y", "r"]);
        match self.random.u32(..if depth == 0 { 1 } else { 5 }) {
            0 | 1 => format!("{variable} := {}\n", self.number(2)),
            2 => format!(
                "if {} then\n{}else\n{}fi\n",
                self.condition(),
                self.block(depth - 1),
                self.block(depth - 1)
            ),
            3 => format!(
                "while {variable} < {} do\n{}{variable} := {variable} + 1\nod\n",
                self.number(0),
                self.block(depth - 1)
            ),
            _ => {
                let counter = self.counters;
                let head = format!(
                    "for i{} := {} {} {} do",
                    counter,
                    self.number(1),
                    self.pick(&["to", "downto"]),
                    self.number(1)
                );
                self.counters += 1;
                let body = self.block(depth - 1);
                self.counters -= 1;
                format!("{head}\n{body}od\n")
            }
        }
    }

    fn function(&mut self, name: &str, may_call: bool) -> String {
        self.may_call = may_call;
        let header = format!("fun {name}(a: array[1..n] of int, k: int) ret r: int");
        let idle: String = (0..self.idle_variables)
            .map(|nth| format!("var idle{nth}: int\n"))
            .collect();
        let body = self.block(2);
        format!("{header}\n{idle}var x, y: int := 1\nr := 0\n{body}end fun\n")
    }
}

#[test]
fn values_of_generated_programs_lie_in_their_ranges() {
    let compare = |seed: u64| {
        let mut generator = Generator {
            random: Rng::with_seed(seed),
            counters: 0,
            may_call: false,
            idle_variables: if seed.is_multiple_of(3) { 70 } else { 0 },
        };
        let functions =
            generator.function("g", seed.is_multiple_of(5)) + &generator.function("f", true);
        compare_with_a_run(&format!(
            "{functions}for k := -2 to 4 do print(f([1, 2, 3], k), f([], k)) od"
        ))
    };
    assert!((0..300).map(compare).sum::<usize>() > 50_000);
}

#[test]
fn values_of_the_examples_lie_in_their_ranges() {
    // The ranges leave `inf` out, and the machine keeps it as an integer.
    let finite = examples()
        .iter()
        .filter(|example| example.name.ends_with(".dd") && !example.source.contains("inf"));
    assert!(
        finite
            .map(|example| compare_with_a_run(example.source))
            .sum::<usize>()
            > 1_000
    );
}
