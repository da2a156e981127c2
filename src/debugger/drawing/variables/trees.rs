//! An array as the trees that it stands for, with its cells beside or beneath them.

use super::entry::Drawn;
use super::{Fit, row};
use crate::debugger::drawing::Ink;
use crate::debugger::drawing::canvas::{Canvas, cell_text, columns, ink_of};
use crate::debugger::drawing::lines::Sides;
use crate::debugger::scene::{Body, Content, Item, Mark, Node, Trees, View};

/// The columns between two trees, and between the trees and the cells.
const GAP: usize = 3;
/// The cells go beside the trees if they get this many columns there.
const MIN_CELL_COLUMNS: usize = 24;

/// `canvas` has the heading. None if the pane is too narrow.
pub fn draw(mut canvas: Canvas, trees: &Trees, body: &Body, fit: Fit) -> Option<Drawn> {
    let painter = [Detail::Full, Detail::Bare]
        .into_iter()
        .map(|detail| Painter::new(trees, detail))
        .find(|painter| painter.widest_tree() <= fit.width)?;
    let (picture, width) = painter.paint(fit);
    let height = picture.height();
    canvas.paste(0, 1, picture);

    let beside = fit.width.saturating_sub(width + GAP);
    let fits_beside = beside >= MIN_CELL_COLUMNS;
    let fits_beneath = fit.rows >= height + row::BAND_ROWS;
    if let Body::Row(axis, items) = body
        && (fits_beside || fits_beneath)
    {
        let (left, top, rows) = if fits_beside && (fit.is_packed || !fits_beneath) {
            (width + GAP, 1, height)
        } else {
            (0, 1 + height, row::BAND_ROWS)
        };
        let fit = Fit {
            width: fit.width - left,
            rows,
            ..fit
        };
        let mut cells = Canvas::default();
        row::draw_bands(&mut cells, 0, axis, items, fit);
        // An element that is in the trees is chosen and followed there.
        cells.focus = cells.focus.filter(|_| canvas.focus.is_none());
        cells
            .spots
            .retain(|spot| canvas.spots.iter().all(|own| own.target != spot.target));
        canvas.paste(left, top, cells);
    }
    Some(Drawn {
        canvas,
        covered: Vec::new(),
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    /// A node is in brackets and, in a heap, has its index before it.
    Full,
    Bare,
}

struct Painter<'t> {
    trees: &'t Trees,
    detail: Detail,
    /// The columns of the widest index, if indices are written beside the nodes.
    index_width: usize,
    text_width: usize,
}

impl<'t> Painter<'t> {
    fn new(trees: &'t Trees, detail: Detail) -> Painter<'t> {
        let mut painter = Painter {
            trees,
            detail,
            index_width: 0,
            text_width: 0,
        };
        for node in &trees.nodes {
            let text = cell_text(&painter.face(node));
            painter.text_width = painter.text_width.max(columns(&text));
            if trees.view == View::Heap && detail == Detail::Full {
                painter.index_width = painter.index_width.max(columns(&node.index));
            }
        }
        painter
    }

    /// What is written in a node, with its element's mark.
    fn face(&self, node: &Node) -> Item {
        let mut face = node.item.clone();
        if self.trees.view == View::Forest {
            face.text = node.index.clone();
            if face.content != Content::Unassigned {
                face.content = Content::Text;
            }
        }
        face
    }

    /// The columns that each leaf takes.
    fn pitch(&self) -> usize {
        match self.detail {
            Detail::Full => self.index_width + self.text_width + 5,
            Detail::Bare => self.text_width + 2,
        }
    }

    /// A heap's only child has an empty place on its right, so that it hangs to the left.
    fn has_missing_child(&self, node: &Node) -> bool {
        self.trees.view == View::Heap && node.children.len() == 1
    }

    fn width_of(&self, position: usize) -> usize {
        let node = &self.trees.nodes[position];
        let children: usize = node
            .children
            .iter()
            .map(|&child| self.width_of(child))
            .sum();
        let missing = usize::from(self.has_missing_child(node)) * self.pitch();
        (children + missing).max(self.pitch())
    }

    fn widest_tree(&self) -> usize {
        let widths = self.trees.roots.iter().map(|&root| self.width_of(root));
        widths.max().unwrap_or(0)
    }

    /// The trees side by side, on as many shelves as it takes. Gives their width too, which leaves
    /// out the markers so that it holds still.
    fn paint(&self, fit: Fit) -> (Canvas, usize) {
        let mut canvas = Canvas::default();
        let mut centres = vec![(0, 0); self.trees.nodes.len()];
        let mut left = 0;
        let mut top = 0;
        let mut widest = 0;
        for &root in &self.trees.roots {
            let width = self.width_of(root);
            if left + width > fit.width {
                left = 0;
                top = canvas.height() + 1;
            }
            self.put_tree(&mut canvas, root, (left, top), &mut centres);
            left += width + GAP;
            widest = widest.max(left - GAP);
        }
        for (node, &centre) in self.trees.nodes.iter().zip(&centres) {
            self.put_markers(&mut canvas, node, centre);
        }
        if self.trees.nodes.is_empty() {
            widest = canvas.put(2, 0, fit.lang.pick("empty", "vacío"), Ink::Muted);
        }
        (canvas, widest)
    }

    /// Notes in `centres` where each node went, and gives the column of the root's.
    fn put_tree(
        &self,
        canvas: &mut Canvas,
        position: usize,
        (left, y): (usize, usize),
        centres: &mut [(usize, usize)],
    ) -> usize {
        let node = &self.trees.nodes[position];
        let mut ends = Vec::new();
        let mut x = left;
        for &child in &node.children {
            ends.push(self.put_tree(canvas, child, (x, y + 2), centres));
            x += self.width_of(child);
        }
        let centre = match ends[..] {
            [] => left + self.index_width + self.reach_left(),
            [only] if self.has_missing_child(node) => only + self.pitch() / 2,
            [_, ..] if ends.len() % 2 == 1 => ends[ends.len() / 2],
            [first, ..] => first.midpoint(ends[ends.len() - 1]),
        };
        for (&child, &end) in node.children.iter().zip(&ends) {
            self.put_branch(canvas, child, (centre, end, y + 1), &ends);
        }
        self.put_node(canvas, node, centre, y);
        centres[position] = (centre, y);
        centre
    }

    /// In a forest the link is what changes, so it has the mark's colour.
    fn put_branch(
        &self,
        canvas: &mut Canvas,
        child: usize,
        (from, to, y): (usize, usize, usize),
        ends: &[usize],
    ) {
        let link = &self.trees.nodes[child].item;
        let is_marked = self.trees.view == View::Forest && link.mark != Mark::None;
        let ink = if is_marked { ink_of(link) } else { Ink::Muted };
        for x in from.min(to)..=from.max(to) {
            if is_marked || canvas.glyph(x, y).is_none() {
                canvas.put(x, y, Sides::of_fork(x, from, ends).single(), ink);
            }
        }
    }

    /// The columns of a node to the left of its centre, without its index.
    fn reach_left(&self) -> usize {
        usize::from(self.detail == Detail::Full) + 1 + self.text_width / 2
    }

    fn put_node(&self, canvas: &mut Canvas, node: &Node, centre: usize, y: usize) {
        let left = centre - self.reach_left();
        let face = self.face(node);
        if self.detail == Detail::Bare {
            canvas.put_cell(left, y, self.text_width, &face);
            return;
        }
        if self.index_width > 0 {
            canvas.put(left - columns(&node.index), y, &node.index, Ink::Muted);
        }
        let x = canvas.put(left, y, "(", Ink::Pointer);
        let x = canvas.put_cell(x, y, self.text_width, &face);
        canvas.put(x, y, ")", Ink::Pointer);
    }

    /// The names go on the node's right or, failing that, beneath it.
    fn put_markers(&self, canvas: &mut Canvas, node: &Node, (centre, y): (usize, usize)) {
        if node.markers.is_empty() {
            return;
        }
        let names = node.markers.join(",");
        let brackets = 2 * usize::from(self.detail == Detail::Full);
        let right = centre - self.reach_left() + self.text_width + 2 + brackets;
        let width = columns(&names);
        if canvas.is_free(right + 1, y, width) {
            canvas.put(right, y, &format!("◄{names}"), Ink::Accent);
        } else if canvas.is_free(centre, y + 1, width + 1) {
            canvas.put(centre, y + 1, &format!("▲{names}"), Ink::Accent);
        }
    }
}
