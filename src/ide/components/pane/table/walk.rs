//! Where the user is in a table, and how much of it is filled.

use rustc_hash::FxHashSet;

use crate::judge::table::{CallTable, Cell, Layout, Loop, Position};

/// Sorting a large table for each of many orders would take long.
const MOST_ORDERS: usize = 6;

/// The rows that a page key moves by, in a table that has no slices.
const PAGE_ROWS: isize = 10;

/// One way to fill the table.
struct Filling {
    /// None for the order in which the recursion itself finishes the cells.
    loops: Option<Vec<Loop>>,
    cells: Vec<Cell>,
}

pub struct Walk {
    pub table: CallTable,
    pub layout: Layout,
    pub slices: Vec<Position>,
    pub chain: FxHashSet<Cell>,
    /// The cursor, as a position in `slices` and along each axis.
    pub slice: usize,
    pub row: usize,
    pub column: usize,
    fillings: Vec<Filling>,
    filling: usize,
    /// How many cells of the filling are shown.
    pub filled: usize,
}

fn moved(from: usize, by: isize, count: usize) -> usize {
    from.saturating_add_signed(by).min(count - 1)
}

impl Walk {
    /// Starts at the answer of a full table.
    pub fn new(table: CallTable) -> Walk {
        let mut fillings = Vec::new();
        for loops in table.orders.iter().take(MOST_ORDERS) {
            fillings.push(Filling {
                cells: table.filled_by(loops),
                loops: Some(loops.clone()),
            });
        }
        fillings.push(Filling {
            loops: None,
            cells: table.cells.clone(),
        });
        let layout = table.layout();
        let mut walk = Walk {
            slices: table.slices(&layout),
            chain: table.chain.iter().map(|link| link.cell).collect(),
            slice: 0,
            row: 0,
            column: 0,
            fillings,
            filling: 0,
            filled: 0,
            layout,
            table,
        };
        walk.fill_all();
        walk
    }

    pub fn rows(&self) -> &[i64] {
        self.table.axis(self.layout.rows)
    }

    pub fn columns(&self) -> &[i64] {
        self.table.axis(self.layout.columns)
    }

    pub fn position(&self) -> Position {
        let row = self.rows()[self.row];
        let column = self.columns()[self.column];
        self.layout.position(&self.slices[self.slice], row, column)
    }

    /// The cell under the cursor, if the call needs it and it has been filled.
    pub fn cell(&self) -> Option<Cell> {
        let cell = self.table.cell_at(&self.position())?;
        self.is_filled(cell).then_some(cell)
    }

    pub fn loops(&self) -> Option<&[Loop]> {
        self.fillings[self.filling].loops.as_deref()
    }

    fn last_filled(&self) -> Cell {
        self.fillings[self.filling].cells[self.filled - 1]
    }

    pub fn is_filled(&self, cell: Cell) -> bool {
        let last = self.last_filled();
        match self.loops() {
            Some(loops) => self.table.turn(cell, loops) <= self.table.turn(last, loops),
            None => cell <= last,
        }
    }

    pub fn go_to(&mut self, position: &[i64]) {
        let along = |dimension: Option<usize>| {
            let coordinate = dimension.map_or(0, |at| position[at]);
            let axis = self.table.axis(dimension);
            axis.binary_search(&coordinate).unwrap_or(0)
        };
        let row = along(self.layout.rows);
        let column = along(self.layout.columns);
        let slice = self.slices.binary_search(&self.layout.slice_of(position));
        self.row = row;
        self.column = column;
        self.slice = slice.unwrap_or(0);
    }

    pub fn move_by(&mut self, rows: isize, columns: isize) {
        self.row = moved(self.row, rows, self.rows().len());
        self.column = moved(self.column, columns, self.columns().len());
    }

    pub fn turn_page(&mut self, pages: isize) {
        match (self.slices.len(), self.layout.rows) {
            (1, Some(_)) => self.move_by(pages * PAGE_ROWS, 0),
            (1, None) => self.move_by(0, pages * PAGE_ROWS),
            (slices, _) => self.slice = moved(self.slice, pages, slices),
        }
    }

    /// Fills or empties so many cells. A step forward in a full table starts it again.
    pub fn step(&mut self, cells: isize) {
        let total = self.table.cells.len();
        if self.filled == total && cells > 0 {
            self.fill_first();
        } else {
            self.fill(moved(self.filled - 1, cells, total) + 1);
        }
    }

    pub fn fill_first(&mut self) {
        self.fill(1);
    }

    pub fn fill_all(&mut self) {
        self.filled = self.table.cells.len();
        self.go_to(&self.table.position(self.table.answer));
    }

    /// A filling that is under way starts again in the new order.
    pub fn next_order(&mut self) {
        self.filling = (self.filling + 1) % self.fillings.len();
        if self.filled < self.table.cells.len() {
            self.fill_first();
        }
    }

    fn fill(&mut self, cells: usize) {
        self.filled = cells;
        self.go_to(&self.table.position(self.last_filled()));
    }
}
