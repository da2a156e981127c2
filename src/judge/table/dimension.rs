//! The parameters that a table runs over.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::CallTable;
use super::recursive_calls::{changes, jumps};
use crate::runtime::Datum;

/// Integers that no call has are shown among the others, unless they are more than this many and
/// most of the range.
const MOST_GAPS: u64 = 40;

pub struct Dimension {
    pub name: SmolStr,
    /// Whether the coordinates are the arguments themselves. Otherwise they are the arguments'
    /// positions, from the least to the greatest.
    pub is_integer: bool,
    /// The coordinates that a drawing has a row or a column for, rising.
    pub axis: Vec<i64>,
    /// Whether the cells of a whole table look both ways along it, whatever those of one call do.
    pub(super) jumps: bool,
    /// The parameter's position in the header.
    pub(super) parameter: usize,
    /// The coordinate of each argument, which is named by its place among the graph's values.
    coordinates: FxHashMap<u32, i64>,
    /// The text of each coordinate that does not print as itself.
    labels: FxHashMap<i64, String>,
}

impl Dimension {
    pub(super) fn coordinate(&self, arguments: &[u32]) -> i64 {
        self.coordinates[&arguments[self.parameter]]
    }

    pub fn label(&self, coordinate: i64) -> String {
        let label = self.labels.get(&coordinate).cloned();
        label.unwrap_or_else(|| coordinate.to_string())
    }

    pub fn low(&self) -> String {
        self.label(self.axis[0])
    }

    pub fn high(&self) -> String {
        self.label(self.axis[self.axis.len() - 1])
    }

    /// How many places a table needs along this dimension.
    pub fn length(&self) -> u64 {
        let span = self.axis[self.axis.len() - 1].abs_diff(self.axis[0]);
        span.saturating_add(1)
    }

    fn new(table: &CallTable, name: SmolStr, parameter: usize) -> Dimension {
        let cells = table.cells.iter();
        let arguments = cells.map(|&cell| table.subproblem(cell).arguments[parameter]);
        let mut values = Vec::from_iter(arguments.collect::<FxHashSet<u32>>());
        let datum = |value: u32| &table.graph.values[value as usize].datum;
        values.sort_by(|&one, &other| compare(datum(one), datum(other)).then(one.cmp(&other)));
        let mut dimension = Dimension {
            name,
            is_integer: matches!(datum(values[0]), Datum::Int(_)),
            axis: Vec::new(),
            jumps: jumps(&table.program, table.routine, parameter),
            parameter,
            coordinates: FxHashMap::default(),
            labels: FxHashMap::default(),
        };
        for (rank, &value) in (0..).zip(&values) {
            let coordinate = match *datum(value) {
                Datum::Int(number) => number,
                _ => rank,
            };
            dimension.axis.push(coordinate);
            dimension.coordinates.insert(value, coordinate);
            if table.text(value).parse() != Ok(coordinate) {
                let label = table.text(value).to_owned();
                dimension.labels.insert(coordinate, label);
            }
        }
        let used = values.len() as u64;
        if dimension.length() <= used + used.max(MOST_GAPS) {
            dimension.axis = (dimension.axis[0]..=dimension.axis[values.len() - 1]).collect();
        }
        dimension
    }
}

/// A shorter collection comes first, since a recursion goes from longer ones to shorter.
fn compare(one: &Datum, other: &Datum) -> Ordering {
    let length = |datum: &Datum| match datum {
        Datum::Array { items, .. } | Datum::Container { items, .. } => items.len(),
        Datum::String(text) => text.len(),
        _ => 0,
    };
    let by_contents = one.partial_cmp(other).unwrap_or(Ordering::Equal);
    length(one).cmp(&length(other)).then(by_contents)
}

/// The parameters that vary among the table's cells, and the integers that would with another call.
pub(super) fn dimensions(table: &CallTable) -> Vec<Dimension> {
    let program = &table.program;
    let parameters = program.own_parameters(table.routine).iter().enumerate();
    let named = parameters.map(|(at, &id)| Dimension::new(table, program[id].name.clone(), at));
    let mut dimensions: Vec<Dimension> = named.collect();
    dimensions.retain(|dimension| {
        dimension.coordinates.len() > 1
            || (dimension.is_integer && changes(program, table.routine, dimension.parameter))
    });
    dimensions
}
