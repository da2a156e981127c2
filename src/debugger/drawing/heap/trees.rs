//! Trees: each cell centred over its children. A cell that is reached again is only named.

use rustc_hash::FxHashSet;

use super::boxes::{CellBox, label};
use super::graph::{Form, Graph};
use crate::debugger::CellId;
use crate::debugger::drawing::canvas::{Canvas, cell_text, columns, ink_of};
use crate::debugger::drawing::lines::Sides;
use crate::debugger::scene::{Cell, CellState, Content, Item, Mark};
use crate::text::Lang;

/// The room that a missing child takes, so that an only child still hangs to its side.
const MISSING_WIDTH: usize = 3;

/// Gives the cells whose labels found no room.
pub fn draw<'h>(canvas: &mut Canvas, graph: &Graph<'h>, lang: Lang) -> Vec<&'h Cell> {
    let mut cells: Vec<&Cell> = graph
        .cells
        .iter()
        .filter(|cell| !graph.is_chained(cell))
        .collect();
    let mut is_child = FxHashSet::default();
    for cell in &cells {
        let targets = children(graph, cell)
            .iter()
            .filter_map(|&field| graph.target(cell, field));
        is_child.extend(targets.map(|child| child.id));
    }
    // Roots come first, then children that a variable points to, and leaks last.
    cells.sort_by_key(|cell| {
        let has_parent = is_child.contains(&cell.id);
        (
            cell.state == CellState::Leaked,
            has_parent && cell.holders.is_empty(),
            has_parent,
        )
    });

    let mut planner = Planner {
        graph,
        taken: FxHashSet::default(),
        lang,
    };
    let mut all_placed = Vec::new();
    for root in cells {
        if let Some(tree) = planner.subtree(root) {
            tree.draw(canvas, 1, canvas.height() + 1, &mut all_placed);
        }
    }
    let mut unlabelled = Vec::new();
    for placed in all_placed {
        if !placed.put_label(canvas, lang) {
            unlabelled.push(placed.cell);
        }
    }
    unlabelled
}

fn children<'g>(graph: &'g Graph, cell: &Cell) -> &'g [usize] {
    match graph.form(cell) {
        Form::Tree { children } => children,
        Form::Chain { .. } => &[],
    }
}

struct Planner<'p, 'h> {
    graph: &'p Graph<'h>,
    taken: FxHashSet<CellId>,
    lang: Lang,
}

/// The columns of a subtree count from its own left edge.
struct Subtree<'h> {
    root: CellBox<'h>,
    centre: usize,
    width: usize,
    branches: Vec<Branch<'h>>,
}

struct Branch<'h> {
    link: &'h Item,
    /// Without a subtree, the link is written out, unless it is null.
    child: Option<Subtree<'h>>,
    left: usize,
    centre: usize,
}

impl<'h> Planner<'_, 'h> {
    /// The recursion is as deep as a scene has cells, at most.
    fn subtree(&mut self, cell: &'h Cell) -> Option<Subtree<'h>> {
        if self.graph.is_chained(cell) || !self.taken.insert(cell.id) {
            return None;
        }
        let fields = children(self.graph, cell);
        let root = CellBox::branching(cell, fields, self.lang);
        let mut branches = Vec::new();
        let mut end = 0;
        for &field in fields {
            let Some((_, link)) = cell.fields.get(field) else {
                continue;
            };
            let child = self
                .graph
                .target(cell, field)
                .and_then(|child| self.subtree(child));
            let (width, centre) = match &child {
                Some(child) => (child.width, child.centre),
                None => {
                    let width = stub(link)
                        .map_or(0, |text| columns(&text))
                        .max(MISSING_WIDTH);
                    (width, width / 2)
                }
            };
            branches.push(Branch {
                link,
                child,
                left: end,
                centre: end + centre,
            });
            end += width + 1;
        }
        let middle = match (branches.first(), branches.last()) {
            (Some(first), Some(last)) => first.centre.midpoint(last.centre),
            _ => 0,
        };
        // The branches move right if the root is too wide to be centred over them.
        let anchor = root.wall().midpoint(root.width() - 1);
        let shift = anchor.saturating_sub(middle);
        for branch in &mut branches {
            branch.left += shift;
            branch.centre += shift;
        }
        let centre = middle + shift;
        Some(Subtree {
            width: (end.saturating_sub(1) + shift).max(centre - anchor + root.width()),
            root,
            centre,
            branches,
        })
    }
}

/// The text that stands for a link with no subtree. A null has none, unless it was just written.
fn stub(link: &Item) -> Option<String> {
    let mark = if link.mark == Mark::Written { "*" } else { "" };
    (link.content != Content::Null || link.mark == Mark::Written)
        .then(|| format!("{}{mark}", cell_text(link)))
}

struct Placed<'h> {
    cell: &'h Cell,
    left: usize,
    right: usize,
    y: usize,
}

impl<'h> Subtree<'h> {
    fn draw(&self, canvas: &mut Canvas, left: usize, y: usize, placed: &mut Vec<Placed<'h>>) {
        let x = left + self.centre - self.root.wall().midpoint(self.root.width() - 1);
        self.root.draw(canvas, x, y);
        placed.push(Placed {
            cell: self.root.cell,
            left: x,
            right: x + self.root.width(),
            y,
        });
        let drawn: Vec<&Branch> = self
            .branches
            .iter()
            .filter(|branch| branch.child.is_some() || stub(branch.link).is_some())
            .collect();
        for branch in &drawn {
            self.draw_edge(canvas, left, y + 1, branch, &drawn);
            match (&branch.child, stub(branch.link)) {
                (Some(child), _) => child.draw(canvas, left + branch.left, y + 2, placed),
                (None, text) => {
                    let text = text.unwrap_or_default();
                    canvas.put(
                        left + branch.centre - columns(&text) / 2,
                        y + 2,
                        &text,
                        ink_of(branch.link),
                    );
                }
            }
        }
    }

    fn draw_edge(
        &self,
        canvas: &mut Canvas,
        left: usize,
        y: usize,
        branch: &Branch,
        all: &[&Branch],
    ) {
        let is_new = branch.link.mark == Mark::Written;
        let centres: Vec<usize> = all.iter().map(|branch| branch.centre).collect();
        for x in branch.centre.min(self.centre)..=branch.centre.max(self.centre) {
            let sides = Sides::of_fork(x, self.centre, &centres);
            let symbol = if is_new && !sides.up && !sides.down {
                sides.double()
            } else {
                sides.single()
            };
            canvas.put(left + x, y, symbol, ink_of(branch.link));
        }
        canvas.spot_item(left + branch.centre, y, 1, branch.link);
    }
}

impl Placed<'_> {
    /// Puts the label beside the cell or over it. False if there is no room for it.
    fn put_label(&self, canvas: &mut Canvas, lang: Lang) -> bool {
        let Some((text, ink)) = label(self.cell, lang) else {
            return true;
        };
        let width = columns(&text) + 1;
        let is_leaked = self.cell.state == CellState::Leaked;
        let arrow = |arrow: &'static str| if is_leaked { "×" } else { arrow };
        let places = [
            (Some(self.left), self.y - 1, format!("{}{text}", arrow("▼"))),
            (Some(self.right), self.y, format!("{}{text}", arrow("◄"))),
            (
                self.left.checked_sub(width),
                self.y,
                format!("{text}{}", arrow("►")),
            ),
            (
                (self.left + 2).checked_sub(width),
                self.y - 1,
                format!("{text}{}", arrow("▼")),
            ),
        ];
        for (x, y, text) in places {
            let Some(x) = x else { continue };
            // A blank must follow the label, unless the label ends at its own cell.
            let end = if x + width == self.left {
                x + width
            } else {
                x + width + 1
            };
            if (x..end).all(|x| canvas.glyph(x, y).is_none()) {
                canvas.put(x, y, &text, ink);
                return true;
            }
        }
        false
    }
}
