//! The state of a paused run as plain data. Only a window of anything large is read, so a scene
//! costs the same whatever the size of the state.

mod arrays;
mod calls;
mod graph;
mod heap;
mod item;
mod stack;
mod trees;
mod variables;
mod views;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

pub use self::arrays::{Axis, Grid, Marker, Slice, Slices, Table, window_start};
pub use self::calls::{CallRow, CallTree, TreeViewport};
pub use self::graph::{Edge, Graph, Heads, Plan, Plans, Point, Route, Standing, Vertex};
pub use self::heap::{Cell, CellState, Heap, reachable_cells, result_cells};
use self::item::Reader;
pub use self::item::{Content, Item, Mark};
pub use self::stack::StackRow;
pub use self::trees::{Node, Trees};
pub use self::variables::{Body, Entry};
pub use self::views::{Picture, View};
use super::value::shorten;
use super::{Binding, Counter, Extent, Place, Session, Stage, Status, Watchpoint};
use crate::diagnostic::Diagnostic;
use crate::text::{SourceFile, Span, Text};

const OUTPUT_LINES: usize = 500;
const LONGEST_LINE: usize = 1_000;

/// The part of the state that the user is looking at.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Viewport {
    /// The windows on large values are placed around the selected place.
    pub selected: Option<Place>,
    /// The values that are open though they start closed, or the reverse.
    pub toggled: FxHashSet<Place>,
    /// The views that the user has chosen.
    pub views: FxHashMap<Place, View>,
    /// Whether the stack comes with the variables of each frame.
    pub shows_every_frame: bool,
    /// Present while the tree of calls is shown.
    pub tree: Option<TreeViewport>,
}

#[derive(Clone, Debug)]
pub struct Scene {
    pub step: u64,
    pub extent: Extent,
    pub ending: Option<Ending>,
    pub frame: usize,
    /// How many frames can be selected.
    pub depth: usize,
    pub routine: SmolStr,
    pub file: Option<Arc<SourceFile>>,
    /// The step that the selected frame is at.
    pub at: Span,
    pub stage: Option<Stage>,
    pub variables: Vec<Entry>,
    pub watches: Vec<(String, Result<String, Text>)>,
    pub watchpoints: Vec<Watchpoint>,
    pub bindings: Vec<Binding>,
    pub heap: Heap,
    pub stack: Vec<StackRow>,
    pub tree: Option<CallTree>,
    pub output: Vec<String>,
    pub has_earlier_output: bool,
    pub counters: Vec<Counter>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished {
        result: Vec<String>,
        warnings: Vec<Diagnostic>,
    },
    Failed(Diagnostic),
}

impl Session {
    pub fn scene(&mut self, viewport: &Viewport) -> Scene {
        let is_at_rest = !self.is_moving();
        if is_at_rest && self.is_small() {
            self.find_leaks();
        }
        let has_ended = !self.execution().status().is_running();
        if has_ended && self.ending.is_none() {
            self.ending = self.describe_ending();
        }
        let watches = self.watches();
        let tree = match &viewport.tree {
            Some(viewport) if is_at_rest => Some(calls::tree(self, viewport)),
            _ => None,
        };
        let execution = self.execution();
        let frame = self.selected_frame();
        let reader = Reader::new(execution, self.trace());
        let is_innermost = frame + 1 == execution.depth();
        let at = if is_innermost {
            execution.location()
        } else {
            execution.frame(frame).at
        };
        let (output, has_earlier_output) = self.output().last_lines(OUTPUT_LINES);
        Scene {
            step: execution.steps(),
            extent: self.extent(),
            ending: if has_ended { self.ending.clone() } else { None },
            frame,
            depth: self.visible_depth(),
            routine: execution.frame(frame).name,
            file: execution.sources().get(at.file).cloned(),
            at,
            stage: if is_innermost { self.stage() } else { None },
            variables: variables::entries(&reader, frame, viewport, &self.plans),
            watches,
            watchpoints: self.watchpoints().to_vec(),
            bindings: execution.bindings(frame),
            heap: heap::heap(self, &reader, viewport),
            stack: stack::stack(self, &reader, viewport),
            tree,
            output: output
                .into_iter()
                .map(|line| shorten(line, LONGEST_LINE))
                .collect(),
            has_earlier_output,
            counters: execution.counters(),
        }
    }

    fn describe_ending(&self) -> Option<Ending> {
        match self.execution().status() {
            Status::Running => None,
            Status::Failed(error) => Some(Ending::Failed(error.clone())),
            Status::Finished => {
                let result = self.execution().result();
                let lines = result
                    .iter()
                    .flat_map(|text| text.lines())
                    .map(|line| shorten(line, LONGEST_LINE));
                Some(Ending::Finished {
                    result: lines.collect(),
                    warnings: self.execution().warnings(),
                })
            }
        }
    }
}
