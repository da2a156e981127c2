//! The table of values that a recursive call needs, and what an exam asks about it.
//!
//! The machine runs the call once for each distinct subproblem, and records which ones each of
//! them called. All else is read from that graph.

mod chain;
mod dependencies;
mod dimension;
mod number;
mod recursive_calls;
mod sheet;
mod summary;
mod write;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use smol_str::SmolStr;

pub use self::chain::Link;
pub use self::dependencies::{Direction, Loop};
pub use self::dimension::Dimension;
pub use self::number::LargeNumber;
pub use self::sheet::Layout;
pub use self::write::Markup;
use crate::check::{Program, RoutineId};
use crate::diagnostic::Diagnostic;
use crate::runtime::{self, CallGraph, Limits, Machine, Mode, Options, Status};
use crate::text::{Span, Text, abridge_to};

/// A call that needs more steps than this is stopped, unless the user says otherwise.
pub const DEFAULT_STEPS: u64 = 200_000_000;

const LONGEST_QUOTE: usize = 72;

/// A coordinate for each dimension.
pub type Position = SmallVec<[i64; 3]>;

/// One distinct call. Cells are ordered as the recursion finishes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell(u32);

pub struct CallTable {
    program: Arc<Program>,
    routine: RoutineId,
    graph: CallGraph,
    /// The value of the whole entry, as it prints.
    pub value: String,
    /// The calls that the plain recursion makes.
    pub calls: LargeNumber,
    pub dimensions: Vec<Dimension>,
    pub cells: Vec<Cell>,
    /// The cell that the entry asked for.
    pub answer: Cell,
    /// Each distinct difference between a cell's position and that of a cell that it needs.
    pub offsets: Vec<Position>,
    /// The offsets in words.
    pub dependencies: Text,
    /// The nestings of loops, outermost first, that reach each cell after those that it needs.
    pub orders: Vec<Vec<Loop>>,
    /// One optimal chain of choices; empty if no `min` or `max` chose.
    pub chain: Vec<Link>,
    by_position: FxHashMap<Position, Cell>,
    /// The text of the arguments of the recursive calls.
    argument_spans: Vec<Span>,
    /// For each call of the graph, how many calls of the routine it leads to, itself included.
    plain_calls: Vec<LargeNumber>,
}

/// The reason that there is no table.
#[derive(Clone, Debug)]
pub enum NoTable {
    /// The errors that prevent the run.
    Errors(Vec<Diagnostic>),
    Failed(Box<Diagnostic>),
    NotRecursive(Text),
    Cancelled,
}

/// Runs the program's entry, and gives the table of the recursive function that it calls last.
pub fn tabulate(
    program: &Arc<Program>,
    limits: Limits,
    stop: &dyn Fn() -> bool,
) -> Result<CallTable, NoTable> {
    let not_recursive = || {
        NoTable::NotRecursive(Text::fixed(
            "the call reaches no recursive function or definition, so it has no table",
            "la llamada no llega a ninguna función ni definición recursiva, así que no tiene tabla",
        ))
    };
    let start = program.start.ok_or_else(not_recursive)?;
    let errors = program.blocking_errors(start);
    if !errors.is_empty() {
        return Err(NoTable::Errors(errors.into_iter().cloned().collect()));
    }
    let options = Options {
        tabulates: true,
        checks_contracts: false,
        ..Options::default()
    };
    let code = runtime::compile_with(program, start, options)
        .map_err(|error| NoTable::Errors(vec![*error]))?;
    let mut machine = Machine::new(code, limits, Mode::Counted);
    let graph = CallGraph::record(&mut machine, stop);
    match machine.error() {
        Some(error) => return Err(NoTable::Failed(error.clone().into())),
        None if machine.status() != Status::Finished => return Err(NoTable::Cancelled),
        None => {}
    }
    let last = *graph.roots.last().ok_or_else(not_recursive)?;
    let value = entry_value(&mut machine);
    Ok(CallTable::new(Arc::clone(program), graph, last, value))
}

/// The value that the entry shows or, failing that, the last line that it prints.
fn entry_value(machine: &mut Machine) -> Option<String> {
    let output = machine.take_output();
    let printed = output.lines().next_back().map(str::to_owned);
    let shown = machine.results(false).pop();
    shown.filter(|line| !line.contains(" = ")).or(printed)
}

impl CallTable {
    fn new(program: Arc<Program>, graph: CallGraph, last: usize, value: Option<String>) -> Self {
        let routine = graph.calls[last].routine;
        let mut table = CallTable {
            plain_calls: count_plain_calls(&graph, routine),
            value: String::new(),
            calls: LargeNumber::ZERO,
            dimensions: Vec::new(),
            cells: Vec::new(),
            answer: Cell(last as u32),
            offsets: Vec::new(),
            dependencies: Text::default(),
            orders: Vec::new(),
            chain: Vec::new(),
            by_position: FxHashMap::default(),
            argument_spans: recursive_calls::arguments(&program, routine),
            program,
            routine,
            graph,
        };
        let all_roots = table.graph.roots.iter().map(|&root| root as u32);
        let mut roots = table.cells_among(&all_roots.collect::<Vec<_>>());
        table.gather(&roots);
        if table.by_position.len() < table.cells.len() {
            // Equal arguments gave several cells, so the calls had different data.
            roots = vec![table.answer];
            table.gather(&roots);
        } else if let Some(value) = value {
            let giving = roots.iter().rfind(|&&root| table.value_of(root) == value);
            table.answer = giving.copied().unwrap_or(table.answer);
            table.value = value;
        }
        if table.value.is_empty() {
            table.value = table.value_of(table.answer).to_owned();
        }
        let calls = roots.iter().map(|root| table.plain_calls[root.0 as usize]);
        table.calls = calls.sum();
        table.offsets = dependencies::offsets(&table);
        table.dependencies = table.write_dependencies();
        table.orders = dependencies::orders(&table.offsets, &table.dimensions);
        table.chain = chain::optimal(&table);
        table
    }

    /// Takes as the table's cells all those that `roots` need.
    fn gather(&mut self, roots: &[Cell]) {
        let mut is_needed = vec![false; self.graph.calls.len()];
        for root in roots {
            is_needed[root.0 as usize] = true;
        }
        self.cells.clear();
        // A call is finished after all that it makes, so one pass backwards reaches them all.
        for (node, call) in self.graph.calls.iter().enumerate().rev() {
            if is_needed[node] {
                for &callee in &call.calls {
                    is_needed[callee as usize] = true;
                }
                if call.routine == self.routine {
                    self.cells.push(Cell(node as u32));
                }
            }
        }
        self.cells.reverse();
        self.dimensions = dimension::dimensions(self);
        let positions = self.cells.iter().map(|&cell| (self.position(cell), cell));
        self.by_position = positions.collect();
    }

    /// The cells among some calls of the graph, and those that the others reach, with repeats.
    fn cells_among(&self, nodes: &[u32]) -> Vec<Cell> {
        let mut cells = Vec::new();
        let mut passed = FxHashSet::default();
        let mut pending: Vec<u32> = nodes.iter().rev().copied().collect();
        while let Some(node) = pending.pop() {
            let call = &self.graph.calls[node as usize];
            if call.routine == self.routine {
                cells.push(Cell(node));
            } else if self.plain_calls[node as usize] != LargeNumber::ZERO && passed.insert(node) {
                pending.extend(call.calls.iter().rev());
            }
        }
        cells
    }

    fn subproblem(&self, cell: Cell) -> &runtime::Subproblem {
        &self.graph.calls[cell.0 as usize]
    }

    fn text(&self, value: u32) -> &str {
        &self.graph.values[value as usize].text
    }

    /// Part of the source, on one line.
    fn quote(&self, span: Span) -> String {
        abridge_to(self.program.sources.slice(span), LONGEST_QUOTE)
    }

    /// The whole line that `span` starts on, which for a case has its guard too.
    fn quote_line(&self, span: Span) -> String {
        let Some(file) = self.program.sources.get(span.file) else {
            return String::new();
        };
        let (before, after) = file.text.split_at(span.start as usize);
        let start = before.rsplit('\n').next().unwrap_or_default();
        let end = after.split('\n').next().unwrap_or_default();
        let line = abridge_to(&format!("{start}{end}"), LONGEST_QUOTE);
        if line.ends_with('…') {
            self.quote(span)
        } else {
            line
        }
    }

    pub fn name(&self) -> &SmolStr {
        &self.program[self.routine].name
    }

    pub fn position(&self, cell: Cell) -> Position {
        let arguments = &self.subproblem(cell).arguments;
        let dimensions = self.dimensions.iter();
        dimensions.map(|each| each.coordinate(arguments)).collect()
    }

    pub fn cell_at(&self, position: &[i64]) -> Option<Cell> {
        self.by_position.get(position).copied()
    }

    pub fn value_of(&self, cell: Cell) -> &str {
        self.text(self.subproblem(cell).value)
    }

    /// A cell's argument along each dimension, as it prints.
    pub fn arguments(&self, cell: Cell) -> impl Iterator<Item = &str> {
        let arguments = &self.subproblem(cell).arguments;
        let dimensions = self.dimensions.iter();
        dimensions.map(|each| self.text(arguments[each.parameter]))
    }

    /// `change(3, 8)`, without the arguments that never vary.
    pub fn call_of(&self, cell: Cell) -> String {
        let arguments: Vec<&str> = self.arguments(cell).collect();
        format!("{}({})", self.name(), arguments.join(", "))
    }

    /// The value of the case that gave a cell, or the statement that last assigned its result.
    pub fn case_of(&self, cell: Cell) -> Option<Span> {
        self.subproblem(cell).case
    }

    /// The cells that a cell is worked out from, in the order called.
    pub fn needs(&self, cell: Cell) -> Vec<Cell> {
        self.cells_among(&self.subproblem(cell).calls)
    }

    /// Those of a cell's needs that its value comes from, once each `min` and `max` has chosen.
    pub fn chosen(&self, cell: Cell) -> Vec<Cell> {
        self.cells_among(&self.subproblem(cell).chosen)
    }

    /// The cells in the order in which a nesting of loops reaches them.
    pub fn filled_by(&self, loops: &[Loop]) -> Vec<Cell> {
        let mut cells = self.cells.clone();
        cells.sort_by_cached_key(|&cell| self.turn(cell, loops));
        cells
    }

    /// A key that is greater for a cell that the loops reach later.
    pub fn turn(&self, cell: Cell, loops: &[Loop]) -> Position {
        let position = self.position(cell);
        let turns = loops.iter().map(|each| match each.direction {
            Direction::Up | Direction::Any => position[each.dimension],
            Direction::Down => position[each.dimension].saturating_neg(),
        });
        turns.collect()
    }
}

fn count_plain_calls(graph: &CallGraph, routine: RoutineId) -> Vec<LargeNumber> {
    let mut counts: Vec<LargeNumber> = Vec::with_capacity(graph.calls.len());
    for call in &graph.calls {
        let own = LargeNumber::Exact((call.routine == routine).into());
        let made = call.calls.iter().map(|&callee| counts[callee as usize]);
        counts.push(made.chain([own]).sum());
    }
    counts
}
