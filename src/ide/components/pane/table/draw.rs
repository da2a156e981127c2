//! Draws the slice under the cursor, and says where the chosen cell came from.
//!
//! Marks have signs as well as colours: `[7]` is the cursor, `‹7›` a cell that it needs, `«7»` one
//! that `min` or `max` chose, and `7*` is on the optimal chain.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{self, Rect};
use ratatui::text::{Line, Span};
use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::walk::Walk;
use crate::debugger::shorten;
use crate::ide::paint::{self, Look, area};
use crate::ide::theme::Role;
use crate::judge::table::{Cell, Position};
use crate::text;
use crate::text::Text;

const WIDEST_ENTRY: usize = 16;

/// The width of a column is that of the widest value among about this many cells.
const CELLS_MEASURED: usize = 2_000;

/// Below the grid are two rows about the cell, and then three about the table if there is room.
const CELL_ROWS: u16 = 2;
const TABLE_ROWS: u16 = 3;
const FEWEST_GRID_ROWS: u16 = 5;

/// Of the cells that one needs, no more than these are named.
const MOST_NAMED: usize = 12;

#[derive(Default)]
pub struct Screen {
    /// The first row and column in view.
    top: usize,
    left: usize,
    /// The place of each position that was last drawn.
    spots: Vec<(Rect, Position)>,
}

/// The cells that the one under the cursor comes from.
#[derive(Default)]
struct Sources {
    needed: Vec<Cell>,
    chosen: Vec<Cell>,
}

/// The widths of the headings of the rows, and of every column with its marks.
#[derive(Clone, Copy)]
struct Widths {
    heading: usize,
    column: usize,
}

fn grid_height(walk: &Walk) -> u16 {
    let title = usize::from(!walk.layout.sliced.is_empty());
    area::cells(title + 1 + walk.rows().len())
}

pub fn height(walk: &Walk) -> u16 {
    grid_height(walk).saturating_add(CELL_ROWS + TABLE_ROWS)
}

/// The part of an axis that is in view, after scrolling `first` just enough to show the cursor.
fn window(first: &mut usize, cursor: usize, room: usize, count: usize) -> Range<usize> {
    let room = room.clamp(1, count);
    let margin = usize::from(room > 2);
    *first = (*first).max((cursor + 1 + margin).saturating_sub(room));
    *first = (*first)
        .min(cursor.saturating_sub(margin))
        .min(count - room);
    *first..*first + room
}

impl Widths {
    fn of(walk: &Walk) -> Widths {
        let table = &walk.table;
        let widest_heading = |dimension| {
            let axis = table.axis(dimension);
            let some = axis.iter().take(CELLS_MEASURED).chain(axis.last());
            some.map(|&at| table.heading(dimension, at).width()).max()
        };
        let cells = table.cells.iter().rev();
        let some = cells.step_by(table.cells.len().div_ceil(CELLS_MEASURED));
        let widest_value = some.map(|&cell| table.value_of(cell).width()).max();
        let column = widest_value.max(widest_heading(walk.layout.columns));
        let corner = table.corner(&walk.layout).width();
        let heading = widest_heading(walk.layout.rows).max(Some(corner));
        Widths {
            heading: heading.unwrap_or(0).min(WIDEST_ENTRY),
            column: column.unwrap_or(0).clamp(1, WIDEST_ENTRY) + 2,
        }
    }

    fn of_grid(self, columns: usize) -> usize {
        self.heading + 2 + columns * self.column
    }
}

fn distinct(mut cells: Vec<Cell>) -> Vec<Cell> {
    let mut seen = FxHashSet::default();
    cells.retain(|&cell| seen.insert(cell));
    cells
}

fn right_aligned(text: &str, width: usize) -> String {
    format!("{}{text}", " ".repeat(width.saturating_sub(text.width())))
}

impl Screen {
    pub fn position_at(&self, point: layout::Position) -> Option<&Position> {
        let spot = self.spots.iter().find(|(place, _)| place.contains(point));
        spot.map(|(_, position)| position)
    }

    pub fn draw(&mut self, walk: &Walk, mut room: Rect, buffer: &mut Buffer, look: Look) {
        let sources = walk.cell().map_or_else(Sources::default, |cell| Sources {
            needed: distinct(walk.table.needs(cell)),
            chosen: distinct(walk.table.chosen(cell)),
        });
        let kept = grid_height(walk).min(FEWEST_GRID_ROWS);
        let below = area::take_bottom(&mut room, CELL_ROWS + TABLE_ROWS, kept);
        paint::lines(&notes(walk, &sources, look), below, buffer);
        self.spots.clear();
        let widths = Widths::of(walk);
        let grid = Grid {
            walk,
            sources: &sources,
            widths,
            look,
        };
        let own = &walk.slices[walk.slice];
        self.draw_slice(&grid, own, room, buffer);
        // If the cell comes from another slice, that one goes beside its own where both fit.
        let whole = widths.of_grid(walk.columns().len());
        let positions = sources.needed.iter().map(|&cell| walk.table.position(cell));
        let mut slices = positions.map(|position| walk.layout.slice_of(&position));
        if let Some(other) = slices.find(|slice| slice != own)
            && 2 * whole + 3 <= usize::from(room.width)
        {
            let beside = area::after(room, area::cells(whole + 3));
            self.draw_slice(&grid, &other, beside, buffer);
        }
    }

    fn draw_slice(&mut self, grid: &Grid, slice: &[i64], mut room: Rect, buffer: &mut Buffer) {
        let Grid {
            walk, widths, look, ..
        } = *grid;
        let table = &walk.table;
        if !slice.is_empty() {
            let name = table.slice_name(&walk.layout, slice);
            paint::line(&look.line(name, Role::Title), room, buffer);
            room = area::below(room, 1);
        }
        let fitting = usize::from(room.width).saturating_sub(widths.of_grid(0)) / widths.column;
        let columns = window(&mut self.left, walk.column, fitting, walk.columns().len());
        let columns = &walk.columns()[columns];
        let fitting = usize::from(room.height).saturating_sub(1);
        let rows = window(&mut self.top, walk.row, fitting, walk.rows().len());
        let mut lines = vec![grid.headings(columns)];
        for (nth, &row) in walk.rows()[rows].iter().enumerate() {
            let mut line = Line::from(grid.row_heading(&table.heading(walk.layout.rows, row)));
            for (before, &column) in columns.iter().enumerate() {
                let position = walk.layout.position(slice, row, column);
                line.push_span(grid.entry(&position));
                let place = area::after(
                    area::row(room, nth + 1),
                    area::cells(widths.of_grid(before)),
                );
                let width = place.width.min(area::cells(widths.column));
                self.spots.push((Rect { width, ..place }, position));
            }
            lines.push(line);
        }
        paint::lines(&lines, room, buffer);
    }
}

#[derive(Clone, Copy)]
struct Grid<'g> {
    walk: &'g Walk,
    sources: &'g Sources,
    widths: Widths,
    look: Look<'g>,
}

impl Grid<'_> {
    fn row_heading(&self, heading: &str) -> Span<'static> {
        let width = self.widths.heading;
        let heading = right_aligned(&shorten(heading, width), width);
        self.look.span(format!("{heading} │"), Role::Muted)
    }

    fn headings(&self, columns: &[i64]) -> Line<'static> {
        let Walk { table, layout, .. } = self.walk;
        let mut line = Line::from(self.row_heading(&table.corner(layout)));
        for &column in columns {
            let heading = table.heading(layout.columns, column);
            line.push_span(self.marked(&heading, [' ', ' '], Role::Muted));
        }
        line
    }

    fn marked(&self, text: &str, [open, close]: [char; 2], role: Role) -> Span<'static> {
        let width = self.widths.column;
        let marked = format!("{open}{}{close}", shorten(text, width - 2));
        self.look.span(right_aligned(&marked, width), role)
    }

    fn entry(&self, position: &Position) -> Span<'static> {
        let walk = self.walk;
        let cell = walk.table.cell_at(position);
        let filled = cell.filter(|&cell| walk.is_filled(cell));
        let text = match (cell, filled) {
            (_, Some(cell)) => walk.table.value_of(cell),
            (Some(_), None) => "?",
            (None, None) => "·",
        };
        let is_full = walk.filled == walk.table.cells.len();
        let (marks, role) = match filled {
            _ if *position == walk.position() => (['[', ']'], Role::Selected),
            None => ([' ', ' '], Role::Muted),
            Some(cell) if self.sources.is_chosen(cell) => (['«', '»'], Role::Success),
            Some(cell) if self.sources.needed.contains(&cell) => (['‹', '›'], Role::Accent),
            Some(cell) if is_full && walk.chain.contains(&cell) => ([' ', '*'], Role::Warning),
            Some(_) => ([' ', ' '], Role::Text),
        };
        self.marked(text, marks, role)
    }
}

impl Sources {
    /// Where the value comes from all the needed cells, nothing has been chosen.
    fn is_chosen(&self, cell: Cell) -> bool {
        self.chosen.len() < self.needed.len() && self.chosen.contains(&cell)
    }
}

/// The rows below the grid, the most useful first.
fn notes(walk: &Walk, sources: &Sources, look: Look) -> Vec<Line<'static>> {
    let table = &walk.table;
    let [what, whence] = about_cell(walk, sources);
    let notes = [
        (what, Role::Text),
        (whence, Role::Text),
        (about_filling(walk), Role::Text),
        (table.dependencies.clone(), Role::Text),
        (table.calls_line(), Role::Muted),
    ];
    let lines = notes
        .iter()
        .map(|(note, role)| look.prose(note.get(look.lang), *role));
    lines.collect()
}

fn about_cell(walk: &Walk, sources: &Sources) -> [Text; 2] {
    let table = &walk.table;
    let Some(cell) = walk.cell() else {
        let note = match table.cell_at(&walk.position()) {
            Some(_) => Text::fixed("not filled yet", "todavía sin llenar"),
            None => Text::fixed(
                "the call does not need this cell",
                "la llamada no necesita esta celda",
            ),
        };
        return [note, Text::default()];
    };
    let named = sources.needed.iter().take(MOST_NAMED);
    let named = named.map(|&each| format!("`{} = {}`", table.call_of(each), table.value_of(each)));
    let mut needed: Vec<String> = named.collect();
    if sources.needed.len() > MOST_NAMED {
        needed.push("…".to_owned());
    }
    let whence = match needed.join(", ") {
        none if none.is_empty() => Text::fixed("a base case", "un caso base"),
        needed => text!("from {needed}", "a partir de {needed}"),
    };
    [table.cell_line(cell), whence]
}

fn about_filling(walk: &Walk) -> Text {
    let filled = walk.filled;
    let total = walk.table.cells.len();
    let order = match walk.loops() {
        Some(loops) => walk.table.order_line(loops),
        None => Text::fixed("as the recursion goes", "como lo hace la recursión"),
    };
    text!(
        "Filled {filled} of {total}: {order}",
        "Llenas {filled} de {total}: {order}",
        order
    )
}
