//! One heap cell as a box.

use crate::debugger::Place;
use crate::debugger::drawing::Ink;
use crate::debugger::drawing::canvas::{Canvas, Target, cell_text, columns, ink_of};
use crate::debugger::scene::{Cell, CellState, Content, Item, Mark};
use crate::text::Lang;

/// The words beside a cell: the variables that point to it, and what is wrong with it.
pub fn label(cell: &Cell, lang: Lang) -> Option<(String, Ink)> {
    let holders = cell.holders.join(",");
    match cell.state {
        CellState::Leaked => Some((lang.pick("leaked", "perdida").to_owned(), Ink::Warning)),
        CellState::Freed => {
            let text = format!("{holders} {}", lang.pick("dangling", "colgante"));
            Some((text.trim().to_owned(), Ink::Error))
        }
        CellState::Live if cell.holders.is_empty() => None,
        CellState::Live => Some((holders, Ink::Accent)),
    }
}

pub struct CellBox<'h> {
    pub cell: &'h Cell,
    /// The positions of the fields that are drawn inside the box.
    fields: Vec<usize>,
    /// Whether the box has a top and a bottom, with its number in the top.
    is_tall: bool,
    /// Whether pointers are drawn as dots, from which arrows start.
    has_dots: bool,
    lang: Lang,
}

impl<'h> CellBox<'h> {
    pub fn chained(cell: &'h Cell, is_tall: bool, lang: Lang) -> CellBox<'h> {
        CellBox {
            cell,
            fields: (0..cell.fields.len()).collect(),
            is_tall,
            has_dots: true,
            lang,
        }
    }

    /// A box of a tree leaves out its `children`, since the branches beneath it stand for them.
    pub fn branching(cell: &'h Cell, children: &[usize], lang: Lang) -> CellBox<'h> {
        let fields = (0..cell.fields.len())
            .filter(|field| !children.contains(field))
            .collect();
        CellBox {
            cell,
            fields,
            is_tall: false,
            has_dots: false,
            lang,
        }
    }

    pub fn width(&self) -> usize {
        let inside: usize = self
            .fields
            .iter()
            .map(|&field| self.field_width(field) + 1)
            .sum();
        let inside = if self.fields.is_empty() {
            columns(self.filler()) + 1
        } else {
            inside
        };
        if self.is_tall {
            (inside + 1).max(self.number().len() + 2)
        } else {
            self.number().len() + inside + 1
        }
    }

    /// The column of a field's middle, from the box's left edge.
    pub fn column_of(&self, field: usize) -> usize {
        let earlier = self.fields.iter().take_while(|&&other| other != field);
        let before: usize = earlier.map(|&other| self.field_width(other) + 1).sum();
        self.wall() + 1 + before + self.field_width(field) / 2
    }

    /// The column of the box's left wall.
    pub fn wall(&self) -> usize {
        if self.is_tall { 0 } else { self.number().len() }
    }

    /// `y` is the row of the fields.
    pub fn draw(&self, canvas: &mut Canvas, left: usize, y: usize) {
        let ink = self.frame_ink();
        let [left_wall, right_wall] = if self.is_tall {
            ["│", "│"]
        } else {
            ["[", "]"]
        };
        let right = left + self.width() - 1;
        let mut x = canvas.put(left + self.wall(), y, left_wall, ink);
        let mut partitions = Vec::new();
        for (nth, &field) in self.fields.iter().enumerate() {
            if nth > 0 {
                partitions.push(x);
                x = canvas.put(x, y, "│", ink);
            }
            x = self.draw_field(canvas, x, y, field);
        }
        if self.fields.is_empty() {
            canvas.put(x, y, self.filler(), ink);
        }
        canvas.put(right, y, right_wall, ink);
        if self.is_tall {
            for (row, [first, partition, last]) in
                [(y - 1, ["┌", "┬", "┐"]), (y + 1, ["└", "┴", "┘"])]
            {
                canvas.put(
                    left,
                    row,
                    &format!("{first}{}{last}", "─".repeat(right - left - 1)),
                    ink,
                );
                for &x in &partitions {
                    canvas.put(x, row, partition, ink);
                }
            }
        }
        let (x, y) = if self.is_tall {
            (left + 1, y - 1)
        } else {
            (left, y)
        };
        let number_ink = if self.cell.state == CellState::Live {
            Ink::Pointer
        } else {
            ink
        };
        let end = canvas.put(x, y, &self.number(), number_ink);
        canvas.spot(x, y, end - x, Target::Place(Place::cell(self.cell.id)));
    }

    fn draw_field(&self, canvas: &mut Canvas, x: usize, y: usize, field: usize) -> usize {
        let (_, item) = &self.cell.fields[field];
        let dot = Item {
            text: "●".to_owned(),
            content: Content::Text,
            ..item.clone()
        };
        let text = cell_text(if self.is_dot(item) { &dot } else { item });
        let width = self.field_width(field);
        canvas.spot_item(x, y, width, item);
        let mark = if item.mark == Mark::Written { "*" } else { " " };
        if width > 1 {
            return canvas.put(x, y, &format!(" {text}{mark}"), ink_of(item));
        }
        if item.mark == Mark::Written {
            canvas.put(x, y - 1, mark, Ink::Changed);
        }
        canvas.put(x, y, &text, ink_of(item))
    }

    fn is_dot(&self, item: &Item) -> bool {
        self.has_dots && item.content.target().is_some()
    }

    fn field_width(&self, field: usize) -> usize {
        let (_, item) = &self.cell.fields[field];
        let is_last_and_unassigned =
            item.content == Content::Unassigned && field > 0 && field + 1 == self.cell.fields.len();
        let is_link = self.has_dots
            && (self.is_dot(item) || item.content == Content::Null || is_last_and_unassigned);
        match (is_link, self.is_tall) {
            (true, false) => 1,
            (true, true) => 3,
            (false, _) => columns(&cell_text(item)) + 2,
        }
    }

    fn number(&self) -> String {
        format!("@{}", self.cell.id)
    }

    fn filler(&self) -> &'static str {
        if self.cell.state == CellState::Freed {
            self.lang.pick("freed", "libre")
        } else {
            " "
        }
    }

    fn frame_ink(&self) -> Ink {
        match self.cell.state {
            CellState::Live => Ink::Muted,
            CellState::Leaked => Ink::Warning,
            CellState::Freed => Ink::Error,
        }
    }
}
