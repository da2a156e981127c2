//! The ways to see a value. Types do not say that an array is a heap or a graph, so names and
//! contents suggest it, and the user has the last word.

use super::{Graph, Trees};
use crate::text;
use crate::text::Text;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum View {
    /// The elements as they are stored.
    Table,
    Graph,
    Heap,
    Forest,
}

impl View {
    /// The words that follow "as".
    pub fn name(self) -> Text {
        match self {
            View::Table => Text::fixed("a table", "tabla"),
            View::Graph => Text::fixed("a graph", "grafo"),
            View::Heap => Text::fixed("a binary heap", "heap binario"),
            View::Forest => Text::fixed("a union-find forest", "bosque de union-find"),
        }
    }
}

/// A value in a view other than the table.
#[derive(Clone, Debug, PartialEq)]
pub enum Picture {
    Graph(Box<Graph>),
    Trees(Trees),
    /// The table is drawn after all, for this reason.
    Refused(Text),
}

impl Picture {
    pub(super) fn too_large(view: View) -> Picture {
        let view = view.name();
        Picture::Refused(text!(
            "too large to draw as {view}",
            "no cabe como {view}",
            view
        ))
    }
}

/// Whether `name` has one of `stems` in it, whatever its case.
pub(super) fn suggests(name: &str, stems: &[&str]) -> bool {
    let name = name.to_lowercase();
    stems.iter().any(|stem| name.contains(stem))
}
