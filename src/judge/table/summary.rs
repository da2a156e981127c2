//! What there is to say of a table, in words. Code is set between backticks.

use super::recursive_calls::recursive_cases;
use super::{CallTable, Cell, Dimension, Direction, LargeNumber, Loop, Position};
use crate::text;
use crate::text::Text;

/// More offsets than this along the same dimensions are given as ranges.
const MOST_LISTED: usize = 4;

fn joined(parts: &[Text], between: &str) -> Text {
    Text::build(|lang| {
        let parts: Vec<&str> = parts.iter().map(|part| part.get(lang)).collect();
        parts.join(between)
    })
}

impl CallTable {
    pub fn dimensions_line(&self) -> Text {
        let range = |dimension: &Dimension| {
            let name = &dimension.name;
            let low = dimension.low();
            let high = dimension.high();
            text!("{name} from {low} to {high}", "{name} de {low} a {high}")
        };
        let ranges = joined(&self.dimensions.iter().map(range).collect::<Vec<_>>(), ", ");
        let lengths = self.dimensions.iter().map(Dimension::length);
        let lengths: Vec<String> = lengths.map(|length| length.to_string()).collect();
        let size = lengths.join(" × ");
        let name = self.name();
        match self.dimensions.len() {
            0 => text!("Table of {name}: one cell", "Tabla de {name}: una celda"),
            _ => text!(
                "Table of {name}: {ranges} (size {size})",
                "Tabla de {name}: {ranges} (tamaño {size})",
                ranges
            ),
        }
    }

    pub fn calls_line(&self) -> Text {
        let calls = self.calls.text();
        let distinct = LargeNumber::Exact(self.cells.len() as u64).text();
        text!(
            "Calls: {calls} in the plain recursion, {distinct} distinct",
            "Llamadas: {calls} en la recursión simple, {distinct} distintas",
            calls,
            distinct
        )
    }

    /// `(i, j) depends on (i-1, j), (i, j-6…j-1)`
    pub(super) fn write_dependencies(&self) -> Text {
        let moves = |offset: &Position| -> Vec<bool> { offset.iter().map(|&by| by != 0).collect() };
        let mut offsets = self.offsets.clone();
        offsets.sort_by_cached_key(|offset| {
            let distances: Position = offset.iter().map(|by| by.saturating_abs()).collect();
            let moved = distances.iter().filter(|&&distance| distance > 0).count();
            (moved, std::cmp::Reverse(moves(offset)), distances)
        });
        let mut written = Vec::new();
        for alike in offsets.chunk_by(|one, other| moves(one) == moves(other)) {
            let together = if alike.len() > MOST_LISTED {
                alike.len()
            } else {
                1
            };
            written.extend(alike.chunks(together).map(|some| self.write_offsets(some)));
        }
        written.dedup();
        let cell = self.write_offsets(&[self.dimensions.iter().map(|_| 0).collect()]);
        let needed = written.join(", ");
        match written.len() {
            0 => Text::fixed(
                "No cell depends on another",
                "Ninguna celda depende de otra",
            ),
            _ => text!("{cell} depends on {needed}", "{cell} depende de {needed}"),
        }
    }

    /// The least range along each dimension that holds all of `offsets`.
    fn write_offsets(&self, offsets: &[Position]) -> String {
        let along = |(at, dimension): (usize, &Dimension)| {
            let name = &dimension.name;
            let moved = |by: i64| match by {
                0 => name.to_string(),
                _ if !dimension.is_integer => format!("{name}'"),
                _ => format!("{name}{by:+}"),
            };
            let steps = || offsets.iter().map(|offset| offset[at]);
            let lowest = moved(steps().min().unwrap_or(0));
            let highest = moved(steps().max().unwrap_or(0));
            match lowest == highest {
                true => lowest,
                false => format!("{lowest}…{highest}"),
            }
        };
        let parts: Vec<String> = self.dimensions.iter().enumerate().map(along).collect();
        format!("`({})`", parts.join(", "))
    }

    /// The reasons that the loops are not simply those that the offsets allow.
    pub(super) fn cautions(&self) -> Vec<Text> {
        let mut cautions = Vec::new();
        for dimension in self.dimensions.iter().filter(|dimension| dimension.jumps) {
            let name = &dimension.name;
            cautions.push(text!(
                "A call gives `{name}` the value of another parameter, so it can move either way.",
                "Una llamada le da a `{name}` el valor de otro parámetro: puede subir o bajar."
            ));
        }
        for case in recursive_cases(&self.program, self.routine) {
            if self
                .cells
                .iter()
                .all(|&cell| self.case_of(cell) != Some(case))
            {
                let case = self.quote(case);
                cautions.push(text!(
                    "This call never reaches the case `{case}`, which may rule out some loops.",
                    "Esta llamada nunca llega al caso `{case}`, que puede descartar algunos ciclos."
                ));
            }
        }
        cautions
    }

    pub fn order_line(&self, loops: &[Loop]) -> Text {
        let write = |each: &Loop| {
            let dimension = &self.dimensions[each.dimension];
            let name = &dimension.name;
            let low = dimension.low();
            let high = dimension.high();
            match each.direction {
                Direction::Any => text!("{name} in any order", "{name} en cualquier orden"),
                Direction::Up if dimension.is_integer => {
                    Text::verbatim(format!("`for {name} := {low} to {high}`"))
                }
                Direction::Down if dimension.is_integer => {
                    Text::verbatim(format!("`for {name} := {high} downto {low}`"))
                }
                Direction::Up => text!("{name} from least to greatest", "{name} de menor a mayor"),
                Direction::Down => {
                    text!("{name} from greatest to least", "{name} de mayor a menor")
                }
            }
        };
        joined(&loops.iter().map(write).collect::<Vec<_>>(), ", ")
    }

    /// `change(3, 8) = 2 chooses …`
    pub fn cell_line(&self, cell: Cell) -> Text {
        let call = self.call_of(cell);
        let value = self.value_of(cell);
        let reason = self.reason(cell);
        text!(
            "`{call} = {value}` {reason}",
            "`{call} = {value}` {reason}",
            reason
        )
    }
}
