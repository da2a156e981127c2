//! Trees: each cell centred over its children. A cell that is reached again is named, not drawn again.

use rustc_hash::FxHashSet;

use super::boxes::{CellBox, label};
use super::graph::{Form, Graph};
use crate::debugger::CellId;
use crate::debugger::scene::{Cell, CellState, Content, Item, Mark};
use crate::text::Lang;
use crate::tui::debug::canvas::{Canvas, cell_text, columns, role_of};
use crate::tui::theme::Role;

/// The room that a missing child takes, so that an only child still hangs to its side.
const MISSING_WIDTH: usize = 3;

/// Gives the cells whose labels found no room.
pub fn draw<'h>(canvas: &mut Canvas, graph: &Graph<'h>, lang: Lang) -> Vec<&'h Cell> {
    let mut cells: Vec<&Cell> = graph
        .cells
        .iter()
        .filter(|cell| !graph.is_chained(cell))
        .collect();
    let children = cells.iter().flat_map(|cell| {
        children(graph, cell)
            .iter()
            .filter_map(|&it| graph.target(cell, it))
    });
    let children: FxHashSet<CellId> = children.map(|child| child.id).collect();
    cells.sort_by_key(|cell| {
        (
            cell.state == CellState::Leaked,
            children.contains(&cell.id) && cell.holders.is_empty(),
            children.contains(&cell.id),
        )
    });
    let (mut planner, mut placed) = (
        Planner {
            graph,
            taken: FxHashSet::default(),
            lang,
        },
        Vec::new(),
    );
    for root in cells {
        if let Some(tree) = planner.subtree(root) {
            let y = canvas.height() + 1;
            tree.draw(canvas, 1, y, &mut placed);
        }
    }
    placed
        .into_iter()
        .filter(|it| !it.put_label(canvas, lang))
        .map(|it| it.cell)
        .collect()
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

/// Columns count from its own left edge.
struct Subtree<'h> {
    root: CellBox<'h>,
    centre: usize,
    width: usize,
    branches: Vec<Branch<'h>>,
}

struct Branch<'h> {
    link: &'h Item,
    /// Without one, the link is written out, unless it is null.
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
        let (mut branches, mut end) = (Vec::new(), 0);
        for (field, (_, link)) in fields
            .iter()
            .filter_map(|&field| Some((field, cell.fields.get(field)?)))
        {
            let child = self
                .graph
                .target(cell, field)
                .and_then(|child| self.subtree(child));
            let stub = stub(link).map_or(MISSING_WIDTH, |text| columns(&text).max(MISSING_WIDTH));
            let (width, centre) = child
                .as_ref()
                .map_or((stub, stub / 2), |child| (child.width, child.centre));
            branches.push(Branch {
                link,
                child,
                left: end,
                centre: end + centre,
            });
            end += width + 1;
        }
        let middle = branches
            .first()
            .zip(branches.last())
            .map_or(0, |(first, last)| first.centre.midpoint(last.centre));
        let anchor = root.wall().midpoint(root.width() - 1);
        let shift = anchor.saturating_sub(middle);
        for branch in &mut branches {
            (branch.left, branch.centre) = (branch.left + shift, branch.centre + shift);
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

/// What stands for a link that has no subtree.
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
            .filter(|it| it.child.is_some() || stub(it.link).is_some())
            .collect();
        for branch in &drawn {
            self.draw_edge(canvas, (left, y + 1), branch, &drawn);
            match (&branch.child, stub(branch.link)) {
                (Some(child), _) => child.draw(canvas, left + branch.left, y + 2, placed),
                (None, text) => {
                    let text = text.unwrap_or_default();
                    canvas.put(
                        left + branch.centre - columns(&text) / 2,
                        y + 2,
                        &text,
                        role_of(branch.link),
                    );
                }
            }
        }
    }

    fn draw_edge(
        &self,
        canvas: &mut Canvas,
        (left, y): (usize, usize),
        branch: &Branch,
        all: &[&Branch],
    ) {
        let is_new = branch.link.mark == Mark::Written;
        for x in branch.centre.min(self.centre)..=branch.centre.max(self.centre) {
            let goes_left = x > self.centre || all.iter().any(|other| other.centre < x);
            let goes_right = x < self.centre || all.iter().any(|other| other.centre > x);
            let symbol = match (
                x == self.centre,
                all.iter().any(|other| other.centre == x),
                goes_left,
                goes_right,
            ) {
                (true, true, false, false) => "│",
                (true, true, true, true) => "┼",
                (true, true, true, false) => "┤",
                (true, true, false, true) => "├",
                (true, false, true, true) => "┴",
                (true, false, true, false) => "╯",
                (true, false, false, _) => "╰",
                (false, true, true, true) => "┬",
                (false, true, true, false) => "╮",
                (false, true, false, _) => "╭",
                (false, false, ..) if is_new => "━",
                (false, false, ..) => "─",
            };
            canvas.put(left + x, y, symbol, role_of(branch.link));
        }
        canvas.spot_item(left + branch.centre, y, 1, branch.link);
    }
}

impl Placed<'_> {
    /// Beside the cell or over it, wherever there is room. Gives false if there is none.
    fn put_label(&self, canvas: &mut Canvas, lang: Lang) -> bool {
        let Some((text, role)) = label(self.cell, lang) else {
            return true;
        };
        let (width, is_leaked) = (columns(&text) + 1, role == Role::Warning);
        let arrow = |arrow: &'static str| if is_leaked { "✗" } else { arrow };
        let places = [
            (Some(self.left), self.y - 1, format!("{}{text}", arrow("▼"))),
            (Some(self.right), self.y, format!("{}{text}", arrow("◀"))),
            (
                self.left.checked_sub(width),
                self.y,
                format!("{text}{}", arrow("▶")),
            ),
            (
                (self.left + 2).checked_sub(width),
                self.y - 1,
                format!("{text}{}", arrow("▼")),
            ),
        ];
        let is_free = |x: usize, y: usize| {
            let beyond = usize::from(x + width != self.left);
            (x..x + width + beyond).all(|x| canvas.glyph(x, y).is_none())
        };
        let place = places
            .into_iter()
            .find_map(|(x, y, text)| x.filter(|&x| is_free(x, y)).map(|x| (x, y, text)));
        place
            .map(|(x, y, text)| canvas.put(x, y, &text, role))
            .is_some()
    }
}
