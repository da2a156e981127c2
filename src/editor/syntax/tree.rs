//! A tree-sitter tree that is kept up to date with a document.

use std::ops::{ControlFlow, Range};
use std::sync::LazyLock;

use tree_sitter::{
    InputEdit, Node, ParseOptions, ParseState, Parser, Point, Query, QueryCursor,
    StreamingIterator, Tree,
};
use tree_sitter_language::LanguageFn;

use crate::editor::change::difference;

/// A larger item is coloured in parts, so that a frame costs the same in a very long routine.
const MAX_ITEM_BYTES: usize = 4 << 10;
/// A parse that reports progress this many times, about a tenth of a second, is given up.
const MAX_PROGRESS_REPORTS: usize = 8_000;

static FOLDS: LazyLock<Query> = LazyLock::new(|| {
    let source = include_str!("../../../tree-sitter-ddlang/queries/folds.scm");
    Query::new(&grammar(), source).expect("a test holds the query to the grammar")
});

/// The grammar in `tree-sitter-ddlang`, which `build.rs` compiles.
#[expect(
    unsafe_code,
    reason = "a tree-sitter grammar is reached through a C function"
)]
pub fn grammar() -> tree_sitter::Language {
    unsafe extern "C" {
        fn tree_sitter_ddlang() -> *const ();
    }
    // SAFETY: tree-sitter generated this function, and it returns a pointer to a static language.
    unsafe { LanguageFn::from_raw(tree_sitter_ddlang) }.into()
}

#[derive(Default)]
pub(super) struct SyntaxTree {
    /// The code that was last parsed, or that was too slow to parse.
    code: String,
    tree: Option<Tree>,
    is_too_slow: bool,
}

impl SyntaxTree {
    /// Parses `code`, reusing all of the last tree that lies outside what has changed.
    pub fn update(&mut self, code: &str) {
        // Trying again at each key would hold up the screen, unless the text has shrunk a lot.
        let is_hopeless = self.is_too_slow && code.len() > self.code.len() / 2;
        if is_hopeless || code == self.code {
            return;
        }
        if let Some(tree) = &mut self.tree {
            tree.edit(&edit_between(&self.code, code));
        }
        self.tree = parse(code, self.tree.as_ref());
        self.is_too_slow = self.tree.is_none();
        code.clone_into(&mut self.code);
    }

    /// Widens `range` to whole top-level items or, inside a large one, to whole statements.
    pub fn items_around(&self, range: Range<usize>) -> Range<usize> {
        let first = self
            .item_at(range.start)
            .map_or(range.start, |item| item.start_byte());
        let last = self.item_at(range.end.saturating_sub(1));
        first..last.map_or(range.end, |item| item.end_byte().max(range.end))
    }

    /// The largest node at `offset` that is small enough to colour whole.
    fn item_at(&self, offset: usize) -> Option<Node<'_>> {
        let mut cursor = self.tree.as_ref()?.walk();
        loop {
            cursor.goto_first_child_for_byte(offset)?;
            let node = cursor.node();
            if node.start_byte() > offset {
                return None;
            }
            if node.byte_range().len() <= MAX_ITEM_BYTES {
                return Some(node);
            }
        }
    }

    /// The nodes that `queries/folds.scm` names, and that reach into `range`.
    pub fn foldable(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let Some(tree) = &self.tree else {
            return Vec::new();
        };
        let mut cursor = QueryCursor::new();
        cursor.set_byte_range(range);
        let mut matches = cursor.matches(&FOLDS, tree.root_node(), self.code.as_bytes());
        let mut nodes = Vec::new();
        while let Some(found) = matches.next() {
            nodes.extend(
                found
                    .nodes_for_capture_index(0)
                    .map(|node| node.byte_range()),
            );
        }
        nodes
    }

    pub fn node_around(&self, range: Range<usize>) -> Option<Range<usize>> {
        let root = self.tree.as_ref()?.root_node();
        let mut node = root.named_descendant_for_byte_range(range.start, range.end)?;
        while node.byte_range() == range {
            node = node.parent()?;
        }
        (node != root).then(|| node.byte_range())
    }
}

fn parse(code: &str, old_tree: Option<&Tree>) -> Option<Tree> {
    let mut parser = Parser::new();
    parser.set_language(&grammar()).ok()?;
    let mut reports = 0;
    let mut on_progress = |_: &ParseState| {
        reports += 1;
        if reports < MAX_PROGRESS_REPORTS {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    let options = ParseOptions::new().progress_callback(&mut on_progress);
    let mut read = |offset: usize, _: Point| code.as_bytes().get(offset..).unwrap_or_default();
    parser.parse_with_options(&mut read, old_tree, Some(options))
}

fn edit_between(old: &str, new: &str) -> InputEdit {
    let (removed, inserted) = difference(old, new);
    InputEdit {
        start_byte: removed.start,
        old_end_byte: removed.end,
        new_end_byte: inserted.end,
        start_position: end_point(&old[..removed.start]),
        old_end_position: end_point(&old[..removed.end]),
        new_end_position: end_point(&new[..inserted.end]),
    }
}

fn end_point(text: &str) -> Point {
    let row = text.bytes().filter(|&byte| byte == b'\n').count();
    let line_start = text.rfind('\n').map_or(0, |line_feed| line_feed + 1);
    Point::new(row, text.len() - line_start)
}
